"""The Inputs sheet, and the rules that blank the workbook and say why when an input cannot be priced."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from actuarial.core import quantities
from actuarial.reports.toolkit import GENERAL, INTEGER, SCIENTIFIC, Book, Column, in_words
from actuarial.text import Text

Gate = Literal["well_formed", "covered", "priced"]
"""Names that are TRUE once the inputs are each in range; the tables cover them; and a premium exists."""

Bounds = tuple[float, float]
RATE: Bounds = (-0.5, 0.99)
SHARE: Bounds = (0, 1)

_MET, _BROKEN = Text("OK"), Text("NOT MET")
_GATES: dict[Gate, Text] = {
    "well_formed": Text("Each input is in its range"),
    "covered": Text("Tables and curves cover the policy"),
    "priced": Text("The policy can be priced"),
}


@dataclass(frozen=True)
class _Rule:
    gate: Gate
    message: str
    value: str
    bounds: Bounds


class Inputs:
    """Each method that adds an input returns what a formula calls it."""

    def __init__(self, book: Book) -> None:
        self.book, self.sheet = book, book.inputs
        self.sheet.banner("warning")
        self._heading: str | None = None
        self._rules: list[_Rule] = []
        self._thresholds: dict[str, tuple[str, float, str]] = {}
        self._lists: list[tuple[str, str, Sequence[float], str, Bounds]] = []

    def part(self, heading: str) -> None:
        """The heading over the next inputs, shown only if there are any."""
        self._heading = heading

    def number(
        self, name: str, label: str, value: float | None, format: str, bounds: Bounds, **options: Any
    ) -> str:
        """An input. The integer format asks for a whole number, and a value of None allows a blank."""
        self._open()
        whole = format == INTEGER
        bounds = holding(bounds, [] if value is None else [value])
        self.sheet.input(name, label, value, format, between=bounds, whole=whole, **options)
        checked = f'IF({name}=INT({name}),{name},"")' if whole else name
        otherwise = '""' if value is not None else f'IF({name}="",1,"")'
        low, high = (in_words(bound, format) for bound in bounds)
        message = Text("{label}: give a number from {low} to {high}.", label=label, low=low, high=high)
        if whole:
            message = Text(
                "{label}: give a whole number from {low} to {high}.", label=label, low=low, high=high
            )
        self.rule("well_formed", message, f"IF(ISNUMBER({name}),{checked},{otherwise})", bounds)
        return name

    def sex(self, name: str, label: Text, value: str | None) -> str:
        """An input that is M or F."""
        self._open()
        self.sheet.input(name, label, value, GENERAL, choices=("M", "F"), note=Text("M or F"))
        message = Text("{label}: give M or F.", label=label)
        self.rule("well_formed", message, f'IF(OR({name}="M",{name}="F"),0,1)')
        return name

    def fixed(self, name: str, label: str, value: float, format: str = INTEGER) -> str:
        """A term of the product that decides which rows and columns exist, so cannot be changed here."""
        self._open()
        self.sheet.value(name, label, value, format, note=Text("fixed"))
        message = Text(
            "{label} shapes the workbook and must stay {value}. Change it in the product file.",
            label=label,
            value=in_words(value, format),
        )
        self.rule("well_formed", message, f'IF(ISNUMBER({name}),{name},"")', (value, value))
        return name

    def day(self, label: str, day: dt.date | None) -> None:
        """A date, if there is one. Formulas read the fixed figures that follow from it."""
        if day:
            self._open()
            self.sheet.value(None, label, day, note=Text("fixed"))

    def threshold(self, name: str, label: str, value: float, format: str = SCIENTIFIC) -> str:
        """A constant of the method, listed last so that no formula hides it."""
        self._thresholds[name] = label, value, format
        return name

    def by_year(self, name: str, label: str, values: Sequence[float], format: str, bounds: Bounds) -> str:
        """One input, or a list by policy year whose last entry goes on. The table that reads it has [year]."""
        if len(values) == 1:
            return self.number(name, label, values[0], format, bounds)
        self._lists.append((name, label, values, format, holding(bounds, values)))
        return f"INDEX([lists.{name}:],MIN([year],ROWS([lists.{name}:])))"

    def column(self, label: str, cells: str, bounds: Bounds, *, blanks: bool = False) -> None:
        """The rule that a range of inputs holds only numbers within the bounds, and blanks if allowed."""
        entries = f"COUNTA({cells})" if blanks else f"ROWS({cells})"
        good = f'COUNTIFS({cells},">="&[low],{cells},"<="&[high])'
        low, high = map(in_words, bounds)
        message = Text(
            "{label}: every entry must be a number from {low} to {high}.", label=label, low=low, high=high
        )
        self.rule("well_formed", message, f'IF({entries}={good},[low],"")', bounds)

    def rule(self, gate: Gate, message: str, value: str, bounds: Bounds = (0, 0)) -> None:
        """Nothing behind the gate is shown unless the formula gives a number within the bounds."""
        self._rules.append(_Rule(gate, message, value, bounds))

    def finish(self) -> None:
        """The thresholds, the lists by policy year, and the Validation sheet."""
        self.sheet.heading(Text("Thresholds of the method"))
        for name, threshold in self._thresholds.items():
            self.sheet.value(name, *threshold)
        if self._lists:
            self._add_lists()
        self._add_validation()

    def _add_validation(self) -> None:
        book, gates = self.book, get_args(Gate)
        rules = sorted(self._rules, key=lambda rule: gates.index(rule.gate))
        purpose = Text(
            "What the inputs must meet. At the first rule that is not met, the workbook shows it and no figure."
        )
        sheet = book.sheet(Text("Validation"), purpose)
        met, broken = book.quote(_MET), book.quote(_BROKEN)
        for place, gate in enumerate(gates):
            last = sum(gates.index(rule.gate) <= place for rule in rules) - 1
            sheet.formula(gate, _GATES[gate], f"[rules.verdict@{last}]={met}", GENERAL)
        lead = book.quote(Text("Not priced. "))
        reason = f"INDEX([rules.message:],MATCH({broken},[rules.verdict:],0))"
        sheet.formula("warning", Text("Warning"), f'IF(priced,"",{lead}&{reason})', GENERAL)
        verdict = f"IF(AND(ISNUMBER([value]),[value]>=[low],[value]<=[high]),{met},{broken})"
        values = [
            f'IF({gates[gates.index(rule.gate) - 1]},{rule.value},"")'
            if rule.gate != gates[0]
            else rule.value
            for rule in rules
        ]
        columns = [
            Column("message", Text("Warning if not met"), [r.message for r in rules]),
            Column("value", Text("Value"), "0", GENERAL, each=values),
            Column("low", Text("Least"), [rule.bounds[0] for rule in rules], GENERAL),
            Column("high", Text("Most"), [rule.bounds[1] for rule in rules], GENERAL),
            Column(
                "verdict",
                Text("Verdict"),
                f'IF([verdict-1]={met},{verdict},"")',
                first=verdict,
                good=_MET,
                bad=_BROKEN,
            ),
        ]
        sheet.table("rules", columns, freeze=0)

    def _open(self) -> None:
        if self._heading:
            self.sheet.heading(self._heading)
        self._heading = None

    def _add_lists(self) -> None:
        purpose = Text("Rates and shares that change with the policy year. The last row goes on.")
        sheet = self.book.sheet(Text("By policy year"), purpose, stage="inputs")
        sheet.banner("warning")
        rows = max(len(values) for _, _, values, _, _ in self._lists)
        columns = [Column("year", quantities.label("policy_year"), range(1, rows + 1), INTEGER)]
        for name, label, values, format, bounds in self._lists:
            padded = [*values, *[values[-1]] * (rows - len(values))]
            columns.append(Column(name, label, padded, format, editable=True, between=bounds))
            self.column(label, f"[lists.{name}:]", bounds)
        sheet.table("lists", columns)


def holding(bounds: Bounds, values: Sequence[float]) -> Bounds:
    """The bounds, widened to take in what the engine has accepted."""
    return min([bounds[0], *values]), max([bounds[1], *values])

"""A workbook in the making."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from actuarial.reports.toolkit.cells import Calculation, Scope
from actuarial.reports.toolkit.sheet import Sheet
from actuarial.reports.toolkit.styles import GENERAL, MONEY
from actuarial.reports.toolkit.values import quoted
from actuarial.results import Source
from actuarial.text import Language, Text, localize

SheetRole = Literal["inputs", "workings", "results"]

CHECKS = Text("Checks")
HOLDS, FAILS, IDLE = Text("OK"), Text("FAILS"), Text("n/a")
ALL_HOLD, SOME_FAIL = Text("All hold"), Text("Some fail")

_LONGEST_PREFIX = 14


@dataclass(frozen=True)
class Identity:
    """Two formulas that must be equal, within `tolerance` times the larger of them and 1."""

    label: str
    left: str
    right: str
    format: str
    tolerance: float
    when: str | None


class Book:
    """What one report says. Sheets come out as About, inputs, workings, results, Checks; empty ones do not."""

    def __init__(self, lang: Language = "en") -> None:
        self.lang = lang
        self.title: str = ""
        self.summary: str = ""
        self.tab = ""
        self.scope = Scope("", Calculation())
        self.facts: list[tuple[str, str]] = []
        self.conventions: list[str] = []
        self.warnings: list[str] = []
        self.sources: list[Source] = []
        self.checks: list[Identity] = []
        self.sections: list[Book] = []
        self.annexes: dict[str, Iterable[object]] = {}
        """The pieces of tables too long for a sheet, by the ending of their file's name, such as "-policies.csv"."""
        self.stages: dict[SheetRole, list[Sheet]] = {"inputs": [], "workings": [], "results": []}
        self._standard: dict[SheetRole, Sheet] = {}

    @property
    def inputs(self) -> Sheet:
        """The Inputs sheet."""
        purpose = Text("Change the yellow cells; the rest follows.")
        return self._standard_sheet("inputs", Text("Inputs"), purpose)

    @property
    def results(self) -> Sheet:
        """The Results sheet."""
        return self._standard_sheet("results", Text("Results"), Text("The main figures."))

    def sheet(self, title: str, purpose: str = "", *, stage: SheetRole = "workings") -> Sheet:
        """Another sheet, after the others of its stage. Keep its title within about 20 characters."""
        sheet = Sheet(title, purpose, self.scope, self.lang)
        self.stages[stage].append(sheet)
        return sheet

    def describe(self, title: str, summary: str = "") -> None:
        """The report's title, and a sentence or two on what it is for."""
        self.title, self.summary = title, summary

    def fact(self, label: str, text: object) -> None:
        """A line of the basis on About."""
        self.facts.append((label, text if isinstance(text, str) else str(text)))

    def convention(self, *texts: str) -> None:
        """Sentences on About that say how the figures are to be read."""
        self.conventions += texts

    def cite(self, sources: Iterable[Source], warnings: Iterable[str] = ()) -> None:
        """Files and warnings for About. `save` passes on those of the result."""
        self.sources += sources
        self.warnings += warnings

    def check(
        self,
        label: str,
        left: str,
        right: str = "0",
        format: str = MONEY,
        *,
        tolerance: float = 1e-8,
        when: str | None = None,
    ) -> None:
        """An identity for the Checks sheet, which must hold as written. It is left idle unless `when`."""
        self.checks.append(Identity(label, left, right, format, tolerance, when))

    def show_checks(self, sheet: Sheet) -> None:
        """Repeat the verdict on this report's checks on another of its sheets."""
        verdict = self.verdict(["_checks"])
        sheet.formula(None, CHECKS, verdict, GENERAL, good=ALL_HOLD, bad=SOME_FAIL)

    def verdict(self, tables: Sequence[str]) -> str:
        """The formula of one verdict on these tables of checks."""
        fails, holds = (
            "+".join(f"COUNTIF([{table}.verdict:],{self.quote(word)})" for table in tables)
            for word in (FAILS, HOLDS)
        )
        some, every, none = map(self.quote, (SOME_FAIL, ALL_HOLD, Text("None applies")))
        return f"IF({fails}>0,{some},IF({holds}>0,{every},{none}))"

    def say(self, text: str) -> str:
        """The text in the book's language."""
        return localize(text, self.lang)

    def quote(self, text: str) -> str:
        """The text in the book's language, as it is written inside a formula."""
        return quoted(self.say(text))

    def section(self, label: str) -> Book:
        """A book within this one, for one report of several.

        Its tabs start with the label, and its defined names with the English label: `savings_55.age`.
        """
        section = Book(self.lang)
        word = re.sub(r"[^a-z0-9]+", "_", label.lower()).strip("_")[:60]
        if not re.match(r"(?![a-z]{1,3}\d|[rc](_|$)|rc$)[a-z]", word):
            word = f"_{word}"
        tab = self.say(label)[:_LONGEST_PREFIX].strip()
        if any(
            other.scope.prefix == f"{word}." or other.tab.lower() == tab.lower() for other in self.sections
        ):
            place = len(self.sections) + 1
            word, tab = f"{word}__{place}", f"{tab[: _LONGEST_PREFIX - 3]} {place}"
        section.title, section.tab, section.annexes = label, tab, self.annexes
        section.scope = Scope(f"{word}.", self.scope.calculation)
        self.sections.append(section)
        return section

    def _standard_sheet(self, stage: SheetRole, title: Text, purpose: Text) -> Sheet:
        if stage not in self._standard:
            self._standard[stage] = Sheet(title, purpose, self.scope, self.lang)
            self.stages[stage].insert(0, self._standard[stage])
        return self._standard[stage]

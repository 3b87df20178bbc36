"""XTbML, the format of the Society of Actuaries' collection: tables by age, and select and ultimate."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from actuarial.core.arrays import Floats
from actuarial.decrements.table import Purpose, Table
from actuarial.errors import InputError
from actuarial.readers import limits
from actuarial.readers.files import first_bytes, read_text
from actuarial.readers.options import ReadOptions
from actuarial.readers.table_sheet import gap_in
from actuarial.text import Text, filled, joined

# By the code of the file's ContentType.
_PURPOSES: dict[str, Purpose] = {
    "78": "annuities",
    "80": "disability",
    **dict.fromkeys(("4", "83", "85"), "death-cover"),
    **dict.fromkeys(("1", "2", "3", "57", "84"), "mortality"),
}
_OTHER_RISKS = {
    "5": Text("voluntary terminations"),
    "8": Text("recoveries from disability"),
    "14": Text("remarriages"),
    "18": Text("premium persistency"),
    "77": Text("accidental deaths"),
    "82": Text("claim terminations"),
}
_NOT_RATES = {"22": Text("an improvement scale"), "50": Text("claim costs"), "86": Text("selection factors")}
_MOST_ELEMENTS = 200_000


@dataclass(frozen=True)
class _TableElement:
    """One <Table> element."""

    element: Element

    @property
    def description(self) -> str:
        return " ".join(self.element.findtext("MetaData/TableDescription", "").split())

    @property
    def axes(self) -> tuple[str, ...]:
        names = self.element.iterfind("MetaData/AxisDef/AxisName")
        # The collection misspells one.
        return tuple((name.text or "").strip().lower().replace("duation", "duration") for name in names)

    @property
    def axes_in_words(self) -> Text:
        return joined(*self.axes, by=filled(" {} ", Text("and"))) or Text("no axis")

    @property
    def durations(self) -> tuple[int, int]:
        """The first and the last that it declares."""
        axis = self.element.findall("MetaData/AxisDef")[-1]
        return _whole(axis.findtext("MinScaleValue")), _whole(axis.findtext("MaxScaleValue"))

    @property
    def is_by_age(self) -> bool:
        """British ultimate tables declare a single duration, beyond the select period."""
        if self.axes == ("age", "duration"):
            return self.durations[0] == self.durations[1] > 1
        return self.axes == ("age",)

    @property
    def is_select(self) -> bool:
        return self.axes == ("age", "duration") and not self.is_by_age


def read_xtbml(path: Path, choice: str | None, reading: ReadOptions) -> Table:
    """The file's table, or the `choice`-th from 1. A select table comes with the ultimate one after it."""
    declared = re.match(rb"<\?xml[^>]*encoding=.((?i:iso-8859|windows|cp)-?[0-9]+)", first_bytes(path))
    text, source = read_text(path, ReadOptions(encoding=declared[1].decode()) if declared else reading)
    try:
        root = _root(text)
        code = next((kind.get("tc", "") for kind in root.iterfind("*/ContentType")), "")
        # A few tables of factors are filed under the rates that they adjust.
        is_factors = re.search(r"(?i)\bfactors\b", root.findtext("*/TableName", ""))
        if code in _NOT_RATES or is_factors:
            raise InputError(
                "it holds {content}, not probabilities. Choose a table of rates.",
                content=_NOT_RATES.get(code, Text("factors")),
            )
        parts = [_TableElement(element) for element in root.iterfind("Table")]
        select, ultimate = _chosen(parts, choice, path.name)
        first_age, qx = _by_age(ultimate)
        _check_join(parts[0], ultimate)
        first_select_age, select_rates = _by_entry(select) if select else (0, None)
    except InputError as error:  # Each message below goes on from the file's name.
        raise InputError("{path}: {reason}", path=path, reason=error) from None
    about = (
        root.findtext(f"ContentClassification/{tag}", "").strip() for tag in ("TableName", "ProviderName")
    )
    return Table(
        path.name if choice is None else f"{path.name}#{choice}",
        first_age,
        qx,
        select=select_rates,
        first_select_age=first_select_age,
        purpose=_PURPOSES.get(code),
        publisher="; ".join(filter(None, about)),
        source=source,
        other_risk=_OTHER_RISKS.get(code),
    )


def _root(text: str) -> Element:
    if text.count("<") > 2 * _MOST_ELEMENTS:
        raise InputError(
            "it is over the limit of {most:,} XML elements. Check that it is a table.", most=_MOST_ELEMENTS
        )
    try:
        root = ElementTree.fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded. Remove them.") from None
    except (ParseError, ValueError) as error:
        raise InputError("it is not well-formed XML ({error}). Download it again.", error=error) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "XTbML" or root.find("Table") is None:
        raise InputError("it is not an XTbML file with a table. Give XTbML, or a CSV file of age,qx.")
    return root


def _chosen(
    parts: list[_TableElement], choice: str | None, file: str
) -> tuple[_TableElement | None, _TableElement]:
    """The select part, if there is one, and the part by age."""
    if not any(part.is_by_age or part.is_select for part in parts):
        raise InputError(
            "its rates go by {axes}. Only tables by age, or by age and duration, can be used.",
            axes=parts[0].axes_in_words,
        )
    if len(parts) > 1 and any("abridged" in part.description.lower() for part in parts):
        raise InputError("it is an abridged table, whose ages go in steps. Give a rate for every age.")
    if choice is None and len(parts) > 1 and not (len(parts) == 2 and parts[0].is_select):
        raise InputError(_choices(parts, file))
    if choice not in (None, *map(str, range(1, len(parts) + 1))):
        raise InputError(
            "it has no table '{choice}'. Give a number from 1 to {count} after the #.",
            choice=choice,
            count=len(parts),
        )
    part, *later = parts[int(choice or 1) - 1 :]
    if part.is_by_age:
        return None, part
    if not part.is_select:
        raise InputError("that table's rates go by {axes}. Choose one by age.", axes=part.axes_in_words)
    ultimate = next((other for other in later if other.is_by_age), None)
    if ultimate is None:
        raise InputError("it has select rates but no ultimate table after them. Choose another table.")
    return part, ultimate


def _choices(parts: list[_TableElement], file: str) -> Text:
    if all(part.element.findtext("MetaData/AxisDef/Increment", "1") != "1" for part in parts):
        request = Text(
            "it holds {count} tables (all go in steps of age, and need a rate for every age). Choose one:",
            count=len(parts),
        )
    else:
        request = Text("it holds {count} tables. Choose one:", count=len(parts))
    lines = [f"{file}#{number}  {part.description[:200]}" for number, part in enumerate(parts[:60], 1)]
    return joined(request, *lines, by="\n  ")


def _by_age(part: _TableElement) -> tuple[int, Floats]:
    rates = _rates(part, part.element)
    ages = sorted(age for age, rate in rates.items() if not math.isnan(rate))
    if not ages:
        raise InputError("the table has no rates. Choose another.")
    for age in ages[1:]:
        if math.isnan(rates.get(age - 1, 0.0)):
            raise InputError("the rate at age {age} is blank, inside the table. Fill it in.", age=age - 1)
    if gap := gap_in(ages):
        raise InputError(gap)
    return ages[0], np.array([rates[age] for age in ages])


def _by_entry(part: _TableElement) -> tuple[int, Floats]:
    """The first age at entry, and the rates by entry age and policy year."""
    first, last = part.durations
    if first > 1 or last < first:
        raise InputError(
            "its select years run from {first} to {last}. They must start at 0 or 1.", first=first, last=last
        )
    axes = part.element.findall("Values/Axis")
    if first == last and all(axis.get("t") is None for axis in axes):
        rows = {age: {first: rate} for age, rate in _rates(part, part.element).items()}
    else:
        rows = {_whole(axis.get("t")): _rates(part, axis) for axis in axes}
        if len(rows) < len(axes) or any(not first <= year <= last for row in rows.values() for year in row):
            raise InputError(
                "its select rates repeat an age, or lie outside the declared years. Correct them."
            )
    ages = sorted(rows)
    if not ages:
        raise InputError("the select table has no rates. Choose another.")
    if gap := gap_in(ages):
        raise InputError(gap)
    select = np.array([[rows[age].get(year, math.nan) for year in range(first, last + 1)] for age in ages])
    # The collection's AM92 is laid out like the rest of its series, with q[39]+1 at 40, but does not say so.
    is_am92 = "AM92" in part.description and rows.get(40, {}).get(2) == 0.000887
    if is_am92 or "q[x-t]+t" in part.description.replace(" ", ""):
        # These rows are by attained age, so a life's later years are further down.
        for year in range(1, select.shape[1]):
            select[:, year] = np.concatenate((select[year:, year], np.full(year, math.nan)))[: len(ages)]
    for age, row in zip(ages, select, strict=True):
        if (np.diff(np.flatnonzero(~np.isnan(row))) > 1).any():
            raise InputError(
                "a select rate for entry at age {age} is blank, inside the table. Fill it in.", age=age
            )
    return ages[0], select


def _check_join(select: _TableElement, ultimate: _TableElement) -> None:
    """A few files list their ultimate rates by age at entry without saying so. The rates then leap."""
    try:
        (first_entry, rates), (first_age, qx) = _by_entry(select), _by_age(ultimate)
    except InputError:
        return  # There is no select table to hold it against.
    period = rates.shape[1]
    same_ages = (first_entry, len(rates)) == (first_age, len(qx)) and len(qx) > period
    if same_ages and np.mean(qx[period:] > 3 * rates[:-period, -1]) > 0.5:
        raise InputError(
            "its ultimate rates leap from the select ones, so they seem to go by age at entry. "
            "Give the table as CSV, with the ultimate rates {period} ages later.",
            period=period,
        )


def _rates(part: _TableElement, within: Element) -> dict[int, float]:
    """The rates under an element by their index, NaN where blank: by age, or by duration under one age's axis."""

    def place(index: int) -> Text:
        if within is part.element:
            return Text("age {age}", age=index)
        return Text("age {age}, duration {duration}", age=within.get("t"), duration=index)

    if part.element.findtext("MetaData/ScalingFactor", "0").strip() not in ("0", "0.0", ""):
        raise InputError("its values are scaled. Give plain probabilities, with a ScalingFactor of 0.")
    rates: dict[int, float] = {}
    for cell in within.iter("Y"):
        index, text = _whole(cell.get("t")), (cell.text or "").strip()
        if index in rates:
            raise InputError("{place} comes twice. Keep one.", place=place(index))
        is_number = re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?", text[:60])
        if text and not (is_number and len(text) <= 60 and 0 <= float(text) <= 1):
            raise InputError(
                "the value '{text}' at {place} is not a probability from 0 to 1. Give qx.",
                text=text[:30],
                place=place(index),
            )
        rates[index] = float(text) if text else math.nan
    return rates


def _whole(text: str | None) -> int:
    if not re.fullmatch("[0-9]{1,3}", (text or "").strip()) or int(text or 0) > limits.AGE:
        raise InputError(
            "'{text}' is not an age or duration from 0 to {most}. Correct it.",
            text=(text or "")[:30],
            most=limits.AGE,
        )
    return int(text or 0)

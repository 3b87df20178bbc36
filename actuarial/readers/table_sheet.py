"""Decrement tables in rows and columns: qx or lx, by sex, select, or with improvement factors."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.decrements.table import Table
from actuarial.errors import InputError
from actuarial.readers.sheet import InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.columns import parse_heading
from actuarial.readers.table_headings import AGE, COLUMNS, column_for, meaning_of, years_in
from actuarial.text import Text

TableColumns = dict[tuple[str, int], str]
"""One table's columns in the sheet, by measure and by the years after the row's age."""

_BASE_YEAR = re.compile(r"(?:base[ _]year|año[ _]base)\W{0,4}([0-9]{4})\b", re.IGNORECASE)
_DERIVED = ("px", "dx", "ex", "tx", "nx", "sx", "cx", "mx", "rx", "life_expectancy")
"""Columns of a life table that follow from its rates."""
_YOUNG = range(5, 56)
_HIGHEST_YOUNG_RATE = 0.03
_DURATION = re.compile(r"(?:q|qx|dur|duration|duracion|year|ano)?[0-9]{1,2}|duration|duracion|ultimate")
_HOLE = Text("the cell is empty, inside the table. Fill it in: a missing rate is never taken for zero.")


def tables_in_sheet(
    location: Location, folder: Path | None, base_year: int | None, reading: ReadOptions
) -> list[Table]:
    """The file's one table, or the men's and the women's."""
    sheet = _read(location, folder, reading)
    for heading in sheet.ignored:
        if _DURATION.fullmatch(parse_heading(heading).key):
            raise InputError(
                "{origin}: the heading '{heading}' suggests a select table. "
                "Head its columns select_1, select_2, ... by age at entry, and qx for the ultimate rate at "
                "the row's own age.",
                origin=sheet.origin,
                heading=heading,
            )
    sheet.note_unread(_DERIVED)
    columns = _columns_by_sex(sheet)
    parts = [(sex, sheet, names) for sex, names in columns.items()]
    if "sex" in sheet:
        if list(columns) != [None]:
            raise InputError(
                "{origin} gives the sex both in headings and in a column. Keep one way.", origin=sheet.origin
            )
        sexes = [sex for sex in "MF" if sex in sheet["sex"]]
        parts = [(sex, sheet.take(sheet["sex"] == sex), columns[None]) for sex in sexes]
    return [
        _table(rows, names, f"{sheet.name}#{sex}" if len(parts) > 1 else sheet.name, sex, base_year)
        for sex, rows, names in parts
    ]


def _read(location: Location, folder: Path | None, reading: ReadOptions) -> InputTable:
    def read(per_mille: bool) -> InputTable:
        options = replace(reading, per_mille=per_mille)
        return read_sheet(location, (AGE, *COLUMNS), options, folder=folder, others=column_for)

    try:
        sheet = read(reading.per_mille)
    except InputError:
        # Rates that mostly exceed 1 and end at exactly 1,000 can only be per mille.
        with suppress(InputError):
            sheet = read(True)
            if _has_per_mille_title(sheet):
                return sheet
            if (rates := _bare_rates(sheet)) and all(q.max() == 1 and np.median(q) > 0.001 for q in rates):
                return sheet
        raise
    titled = _has_per_mille_title(sheet)
    sheet = read(True) if titled else sheet
    if (reading.per_mille or titled) and any(rates.max() <= 0.001 for rates in _bare_rates(sheet)):
        raise InputError(
            "{origin}: no rate is above 1, so they do not seem to be per mille. "
            "Say per mille only in the headings that are so, not in a title or with --per-mille.",
            origin=sheet.origin,
        )
    return sheet


def _has_per_mille_title(sheet: InputTable) -> bool:
    return any(parse_heading(title).shift == 3 for title in sheet.titles)


def _bare_rates(sheet: InputTable) -> list[Floats]:
    """The filled cells of each column of qx whose heading gives no unit."""
    bare = [name for name in sheet.found if name.startswith("qx") and not sheet.has_unit(name)]
    return [rates for name in bare if (rates := sheet[name][~np.isnan(sheet[name])]).size]


def _columns_by_sex(sheet: InputTable) -> dict[str | None, TableColumns]:
    groups: dict[str, TableColumns] = {}
    for name, found in sheet.found.items():
        if meaning := meaning_of(found.heading):
            groups.setdefault(meaning.sex, {})[meaning.measure, meaning.later] = name
    common = groups.pop("", {})
    if "m" in groups:
        # A bare M is the sex that the other columns are not.
        taken = set(groups) - {"m"}
        if len(taken) == 2:
            raise InputError(
                "{origin}: there are three sets of columns by sex. Keep two.", origin=sheet.origin
            )
        groups["F" if taken == {"M"} else "M" if taken else ""] = groups.pop("m")
    if groups and any(measure != "improvement" for measure, _ in common):
        raise InputError(
            "{origin} has rates both by sex and without one. Keep one set in the file.", origin=sheet.origin
        )
    return {sex or None: common | groups[sex] for sex in sorted(groups, reverse=True)} or {None: common}


def _table(sheet: InputTable, names: TableColumns, name: str, sex: Any, base_year: int | None) -> Table:
    sheet = _by_age(sheet)
    ultimate = [key for key in names if key[0] == "qx"] or [key for key in names if key[0] == "lx"]
    if len(ultimate) != 1 and sheet.ignored:
        raise InputError(
            "{origin} needs one column qx or lx among {headings}. Head the rates qx.",
            origin=sheet.origin,
            headings=", ".join(map(repr, sheet.ignored[:12])),
        )
    if len(ultimate) != 1:
        raise InputError("{origin} needs one column qx or lx. Head the rates qx.", origin=sheet.origin)
    [(measure, later)] = ultimate
    column = names[measure, later]
    span = _span(sheet, column)
    qx = sheet[column][span] if measure == "qx" else _from_survivors(sheet, column, span)
    improvement = None
    if ("improvement", 0) in names:
        improvement = sheet[names["improvement", 0]][span][: len(qx)]
        sheet.reject(span.start + np.flatnonzero(np.isnan(improvement)), names["improvement", 0], _HOLE)
        base_year = _base_year(sheet, base_year)
    first_select_age, select = _select(sheet, names, later)
    sheet.check()
    first = int(sheet["age"][0])
    if measure == "qx" and not sheet.has_unit(column):
        _note_high_rates(sheet, qx[np.isin(sheet["age"][span], _YOUNG) & (qx < 1)])
    return Table(
        name,
        first + span.start + later,
        qx,
        improvement=improvement,
        base_year=None if improvement is None else base_year,
        select=select,
        first_select_age=first_select_age,
        sex=sex,
        source=sheet.source,
    )


def _note_high_rates(sheet: InputTable, young: Floats) -> None:
    """Rates in percent or per mille are all below 1 if the table stops young, so nothing else would catch them."""
    if young.size and (median := np.median(young)) > _HIGHEST_YOUNG_RATE:
        sheet.note(
            Text(
                "its rates up to age {age} were read as about {median:.0%} a year. "
                "If they are in percent or per mille, say so in the heading.",
                age=_YOUNG[-1],
                median=median,
            )
        )


def _by_age(sheet: InputTable) -> InputTable:
    """The rows in order of age, which must be consecutive."""
    sheet.reject_repeats("age")
    sheet.check()
    sheet = sheet.take(np.argsort(sheet["age"]))
    ages = sheet["age"].astype(int)
    if gap := gap_in(ages.tolist()):
        sheet.reject(np.argmax(np.diff(ages) > 1) + 1, "age", gap)
    sheet.check()
    return sheet


def gap_in(ages: list[int]) -> Text | None:
    """Why these rising ages are not consecutive."""
    steps = np.diff(ages)
    if (steps == 1).all():
        return None
    at = int(np.argmax(steps != 1))
    usual = int(np.median(steps))
    if usual > 1 and len(steps) > 1:
        return Text(
            "the ages go in steps of {years} years. Give a rate for every age: none is interpolated.",
            years=usual,
        )
    return Text(
        "age {age} is missing, between {before} and {after}. Give a rate for every age.",
        age=ages[at] + 1,
        before=ages[at],
        after=ages[at + 1],
    )


def _span(sheet: InputTable, name: str) -> slice:
    """The rows from a column's first figure to its last. A blank between them is a hole."""
    filled = np.flatnonzero(~np.isnan(sheet[name]))
    if not filled.size:
        raise InputError(
            "{origin}: the column {heading} is empty. Fill it in.",
            origin=sheet.origin,
            heading=sheet.found[name].heading,
        )
    sheet.reject(np.setdiff1d(np.arange(filled[0], filled[-1]), filled), name, _HOLE)
    sheet.check()
    return slice(int(filled[0]), int(filled[-1]) + 1)


def _from_survivors(sheet: InputTable, name: str, span: slice) -> Floats:
    """q(x) = 1 - l(x+1) / l(x). The last l gives no rate, so the table is closed only if l reaches 0."""
    alive = sheet[name][span]
    rising = span.start + 1 + np.flatnonzero(np.diff(alive) > 0)
    sheet.reject(rising, name, Text("there are more survivors than a year before. Correct it."))
    sheet.check()
    alive = alive[: np.count_nonzero(alive) + 1]
    return (alive[:-1] - alive[1:]) / alive[:-1]


def _select(sheet: InputTable, names: TableColumns, ultimate_later: int) -> tuple[int, Floats | None]:
    """The first age at entry, and the rates by entry age and policy year."""
    years = sorted(later for measure, later in names if measure == "select")
    if not years and not ultimate_later:
        return 0, None
    if years != list(range(len(years))) or ultimate_later not in (0, len(years)):
        raise InputError(
            "{origin}: the select years do not follow on. "
            "Head them select_1, select_2, ... with qx, or q[x], q[x]+1, ... "
            "with the ultimate rate last, as qx+2.",
            origin=sheet.origin,
        )
    for year in years:
        _span(sheet, names["select", year])
    select = np.column_stack([sheet[names["select", year]] for year in years])
    filled = np.flatnonzero(~np.isnan(select).all(axis=1))
    return int(sheet["age"][filled[0]]), select[filled[0] : filled[-1] + 1]


def _base_year(sheet: InputTable, given: int | None) -> int:
    """The base year that the file states, in a column, a heading or its title; else the one given."""
    stated = {int(year) for year in sheet["base_year"] if not np.isnan(year)}
    stated |= {int(year) for title in sheet.titles for year in _BASE_YEAR.findall(title)}
    stated |= {year for found in sheet.found.values() for year in years_in(found.heading)}
    if len(stated) > 1:
        raise InputError(
            "{origin} states several base years: {years}. Keep one.",
            origin=sheet.origin,
            years=sorted(stated),
        )
    if not stated and given is None:
        raise InputError(
            "{origin} has improvement factors but no base year, the year that its qx describe. "
            "Add a column base_year, or give base_year in the product file, or --base-year.",
            origin=sheet.origin,
        )
    return stated.pop() if stated else int(given or 0)

"""The scenarios of a closing: a table with a row for each scenario and month, or `Scenario` objects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np

from actuarial.conventions import Extrapolation
from actuarial.core.arrays import Floats, Ints
from actuarial.errors import InputError, suggestion
from actuarial.projection.portfolio.kernel.records import MONTHS
from actuarial.projection.portfolio.scenarios import BASE, BASE_NAME, ONE_VALUE, RANGES, Scenario
from actuarial.readers.curves import read_curve
from actuarial.readers.scenarios import MOST_SCENARIOS, name_key
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.cells import shown
from actuarial.readers.sheet.grid import at_place
from actuarial.text import Text, localize, message_of

Scenarios: TypeAlias = "Location | Scenario | Iterable[Scenario]"
"""A table of scenarios, or the scenarios themselves."""

_LOW_FACTOR = 0.5
"""Below this a factor is more likely the change than the multiple. Halved lapses are a standard stress."""
_HIGH_ADDITION = 0.05
"""Above this an addition to the rates of death or disability is more likely in percentage points."""


def _change(name: str, spanish: str, *aliases: str) -> InputColumn:
    return InputColumn(
        name,
        "rate" if name in ("expense_inflation", "rate_shift", "returns") else "share",
        aliases,
        spanish=spanish,
        required=False,
        low=RANGES[name].low,
        high=RANGES[name].high,
        unit="factor" if name.endswith("_factor") else None,
    )


_CHANGES = (
    _change("mortality_factor", "factor de mortalidad"),
    _change("mortality_addition", "incremento de mortalidad"),
    _change("disability_factor", "factor de invalidez", "factor de incapacidad"),
    _change("disability_addition", "incremento de invalidez", "incremento de incapacidad"),
    _change("lapse_factor", "factor de caídas", "factor de caída", "factor de rescates"),
    _change("lapse_addition", "incremento de caídas", "incremento de caída", "incremento de rescates"),
    _change("mass_lapse", "caída masiva", "caídas masivas", "rescate masivo"),
    _change("expense_factor", "factor de gastos"),
    _change("expense_inflation", "inflación de gastos"),
    InputColumn("curve", "text", spanish="curva", required=False, holds="interest"),
    _change("rate_shift", "desplazamiento", "shift", "desplazamiento de tipos"),
    _change("returns", "rentabilidad", "return", "rendimiento"),
)
COLUMNS = (
    InputColumn("scenario", "text", ("name", "nombre"), spanish="escenario"),
    InputColumn(
        "month", "integer", ("from month", "desde el mes"), spanish="mes", required=False, low=1, high=MONTHS
    ),
    *_CHANGES,
)
_NOTES = (
    *("note", "notes", "comment", "comments", "remarks", "description"),
    *("nota", "notas", "comentario", "comentarios", "observaciones", "descripción"),
)

_EMPTY_ROW = Text(
    "the row sets nothing, since a blank keeps the value of the month before. "
    "To end a change, write a factor of 1 or an addition of 0."
)
_ONE_VALUE = Text(
    "a scenario has one value of this, from the closing date. Give it in month 1, and in later rows "
    "leave it blank or repeat it."
)
_LATE_RETURNS = Text("a scenario's returns must start in month 1. Give one there too.")


def read_valuation_scenarios(
    given: Scenarios,
    *,
    taken: Iterable[str] = (),
    extrapolate: Extrapolation | None = None,
    reading: ReadOptions = DETECT,
) -> tuple[Scenario, ...]:
    """The scenarios in their order. None may have the base's name or one that is `taken`, in either language."""
    if isinstance(given, tuple) and not given:
        return ()
    reserved = {name_key(localize(name, lang)) for name in (BASE_NAME, *taken) for lang in ("en", "es")}
    if isinstance(given, Scenario):
        given = [given]
    if isinstance(given, str | os.PathLike) or hasattr(given, "iloc") or not isinstance(given, Iterable):
        return _read_table(given, reserved, extrapolate, reading)  # type: ignore[arg-type]
    scenarios: list[Any] = list(given)
    _check_objects(scenarios, reserved)
    return tuple(
        replace(each, curve=each.curve and read_curve(each.curve, extrapolate=extrapolate))
        for each in scenarios
    )


def _check_objects(scenarios: Sequence[Any], reserved: set[str]) -> None:
    _check_count("scenarios", len(scenarios))
    seen = set()
    for scenario in scenarios:
        if not isinstance(scenario, Scenario):
            raise InputError(
                "scenarios has a {type} among its items. Give one file, one DataFrame, or Scenario objects.",
                type=type(scenario).__name__,
            )
        key = name_key(scenario.name)
        if not key:
            raise InputError("A scenario has no name. Give it one.")
        if key in reserved:
            raise InputError(at_place("scenarios", _reserved(scenario.name)))
        if key in seen:
            raise InputError("Two scenarios are called '{name}'. Rename one.", name=scenario.name)
        seen.add(key)


def _check_count(origin: object, count: int) -> None:
    if count > MOST_SCENARIOS:
        raise InputError(
            "{origin} has {count:,} scenarios; the limit is {most}. Split it.",
            origin=origin,
            count=count,
            most=MOST_SCENARIOS,
        )


def _reserved(name: str) -> Text:
    return Text("'{name}' is the name of the base or of a stress in the results. Choose another.", name=name)


def _read_table(
    location: Location, reserved: set[str], extrapolate: Extrapolation | None, reading: ReadOptions
) -> tuple[Scenario, ...]:
    sheet = read_sheet(location, COLUMNS, reading, check=False)
    _refuse_unknown_columns(sheet)
    sheet.check()
    months, groups = np.nan_to_num(sheet["month"], nan=1).astype(np.int64), dict[str, list[int]]()
    for row, name in enumerate(sheet["scenario"]):
        groups.setdefault(name_key(name), []).append(row)
    _check_count(sheet.origin, len(groups))
    for key in reserved.intersection(groups):
        sheet.reject(groups[key][0], "scenario", _reserved(sheet["scenario"][groups[key][0]]))
    sheet.reject(~np.any([_is_given(sheet[column.name]) for column in _CHANGES], axis=0), None, _EMPTY_ROW)
    changes = {rows[0]: _changes(sheet, np.array(rows), months) for rows in groups.values()}
    folder = sheet.file.path.parent if sheet.file and sheet.file.path else None
    curve_of = cache(partial(read_curve, folder=folder, extrapolate=extrapolate, reading=reading))
    for row, some in changes.items():
        try:
            some["curve"] = curve_of(some["curve"]) if "curve" in some else None
        except InputError as error:
            sheet.reject(row, "curve", message_of(error))
    sheet.check()
    _note_doubtful_units(sheet)
    return tuple(
        Scenario(sheet["scenario"][row], **some, source=sheet.source) for row, some in changes.items()
    )


def _refuse_unknown_columns(sheet: InputTable) -> None:
    """A change under an unknown heading would leave its scenario milder than it was meant."""
    for heading in sheet.ignored:
        if heading.lower() not in _NOTES:
            raise InputError(
                "{origin}: the column {heading} is not known. {hint} A column of remarks is headed notes.",
                origin=sheet.origin,
                heading=shown(heading),
                hint=suggestion(heading, (column.name for column in COLUMNS)),
            )
    if "curve" in sheet and sheet.has_unit("curve"):
        raise InputError(
            "{origin}: the column {heading} may name curves, so its heading takes no unit. Write 3% in each cell.",
            origin=sheet.origin,
            heading=shown(sheet.found["curve"].heading),
        )


def _is_given(cells: Any) -> Any:
    return cells != "" if cells.dtype == object else ~np.isnan(cells)


def _changes(sheet: InputTable, rows: Ints, months: Ints) -> dict[str, Any]:
    """One scenario's fields, from its rows in any order."""
    rows = rows[np.argsort(months[rows], kind="stable")]
    for at in np.flatnonzero(np.diff(months[rows]) == 0):
        twice = Text(
            "this scenario has month {month} in row {row} too. Join the two rows, or rename one.",
            month=months[rows[at]],
            row=sheet.rows[rows[at]],
        )
        sheet.reject(rows[at + 1], "month", twice)
    changes = {}
    for name in (column.name for column in _CHANGES):
        given = rows[_is_given(sheet[name][rows])]
        if not given.size:
            continue
        values, starts = sheet[name][given], months[given]
        if name in ONE_VALUE:
            sheet.reject(given[(values != values[0]) | (starts[0] > 1)], name, _ONE_VALUE)
            changes[name] = values[0]
        elif name == "returns" and starts[0] > 1:
            sheet.reject(given[0], name, _LATE_RETURNS)
        else:
            changes[name] = _stepped(getattr(BASE, name) or 0.0, values, starts)
    return changes


def _stepped(unchanged: float, values: Floats, starts: Ints) -> Floats:
    """By month, up to the last step. Each value holds from its start, and nothing changes before the first."""
    return np.append(unchanged, values)[np.searchsorted(starts, np.arange(1, starts[-1] + 1), side="right")]


def _note_doubtful_units(sheet: InputTable) -> None:
    for name in ("mortality_factor", "disability_factor", "expense_factor"):
        for value in sheet[name][(sheet[name] > 0) & (sheet[name] < _LOW_FACTOR)][:1]:
            note = Text(
                "{column} multiplies, so {value:g} is a fall of {fall:g}%. For a rise, write {rise:g}.",
                column=name,
                value=value,
                fall=100 * (1 - value),
                rise=1 + value,
            )
            sheet.note(note)
    for name in ("mortality_addition", "disability_addition"):
        for value in sheet[name][np.abs(sheet[name]) > _HIGH_ADDITION][:1]:
            note = Text(
                "{column} is added to the yearly rate itself, so {value:g} is {points:g} percentage points. "
                "For a share of the rate, use the factor.",
                column=name,
                value=value,
                points=100 * value,
            )
            sheet.note(note)

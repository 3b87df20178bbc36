"""A curve from a catalogue name, a flat rate or a file of spot rates."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from actuarial.conventions import Extrapolation
from actuarial.decrements.entry import CatalogueEntry
from actuarial.errors import InputError, suggestion
from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.readers import limits
from actuarial.readers.catalogue import curve_entries, is_bare_name, named
from actuarial.readers.eiopa import is_eiopa, read_eiopa
from actuarial.readers.files import locate
from actuarial.readers.rate_units import USUAL_RATES, note_unusual_rates
from actuarial.readers.sheet import DETECT, InputColumn, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.cells import CellError
from actuarial.readers.sheet.columns import AMBIGUOUS_RATE
from actuarial.readers.sheet.numbers import parse_number, shifted
from actuarial.results import Source
from actuarial.text import Text

CurveLike: TypeAlias = "Curve | Location | float"
"""A curve, a catalogue name, a file or a flat rate."""


COLUMNS = (
    InputColumn(
        "term",
        "term",
        ("terms", "maturity", "tenor", "time", "t", "year", "years", "vencimiento", "año", "años"),
        spanish="plazo",
        help=Text("Years."),
        low=0,
        high=limits.TERM_YEARS - 1,
    ),
    InputColumn(
        "rate",
        "rate",
        (
            *("rates", "spot", "spot rate", "zero rate", "interest rate", "interest"),
            *("tasa", "interés", "tipo de interés", "tasa de interés"),
            *("tipo spot", "tipo al contado", "tipo cupón cero"),
        ),
        spanish="tipo",
        help=Text("Annual effective."),
    ),
)


def read_curve(
    spec: CurveLike,
    *,
    folder: Path | None = None,
    extrapolate: Extrapolation | None = None,
    reading: ReadOptions | None = None,
) -> Curve:
    """The curve of a name (`es-2004`), a flat rate (0.035 or "3.5%") or a file of `term,rate`.

    Terms are in years and rates are annual effective spot rates. A path is relative to `folder`.
    """
    if extrapolate not in (None, "flat-forward"):
        raise InputError("Unknown extrapolation '{extrapolate}'. Use flat-forward.", extrapolate=extrapolate)
    if isinstance(spec, Curve):
        return replace(spec, extrapolate=extrapolate) if extrapolate and isinstance(spec, SpotCurve) else spec
    if (rate := _flat_rate(spec)) is not None:
        return _flat_curve(rate, has_unit=isinstance(spec, str) and bool(parse_number(spec).shift))
    for entry in named(spec, curve_entries()):
        return replace(shipped_curve(entry), extrapolate=extrapolate)
    if is_bare_name(spec, folder):
        hint = suggestion(str(spec), (entry.name for entry in curve_entries()))
        raise InputError(
            "There is no curve '{name}'. {hint} A file or a rate such as 0.035 also serves.",
            name=spec,
            hint=hint,
        )
    if isinstance(spec, str | os.PathLike):
        path, part = locate(spec, folder)
        if is_eiopa(path):
            return read_eiopa(path, part, extrapolate=extrapolate)
    return _spot_curve(spec, folder, extrapolate, reading or DETECT)


def shipped_curve(entry: CatalogueEntry) -> SpotCurve:
    return replace(_spot_curve(entry.path, None, None, DETECT), name=entry.name)


def _flat_curve(rate: float, has_unit: bool) -> FlatCurve:
    curve = FlatCurve(rate)
    if has_unit or USUAL_RATES[0] <= rate <= USUAL_RATES[1]:
        return curve
    note = Text(
        "The interest rate {rate:g} was read as {curve}. If it is a percentage, write {rate:g}%.",
        rate=rate,
        curve=curve.name,
    )
    return replace(curve, source=Source(curve.name, "", notes=(note,)))


def _flat_rate(spec: object) -> float | None:
    """The rate that a number or its text gives. No rate has thousands, so any mark is a decimal mark."""
    if isinstance(spec, str):
        try:
            number = parse_number(spec)
        except CellError:
            return None
        value, shift = min(number.readings.values(), key=abs), number.shift
    elif isinstance(spec, int | float | np.integer | np.floating) and not isinstance(spec, bool):
        value, shift = math.inf if isinstance(spec, int) and abs(spec) > 10**300 else float(spec), 0
    else:
        return None
    if not shift and AMBIGUOUS_RATE <= abs(value) < 100:
        raise InputError(
            "An interest rate of {rate:g} is ambiguous: as a decimal it is {percent:g}%. "
            "Write {decimal} or {rate:g}%.",
            rate=value,
            percent=100 * value,
            decimal=f"{value / 100:g}",
        )
    return shifted(value, shift)


def _spot_curve(
    location: Location, folder: Path | None, extrapolate: Extrapolation | None, reading: ReadOptions
) -> SpotCurve:
    sheet = read_sheet(location, COLUMNS, reading, folder=folder, check=False)
    sheet.reject_repeats("term")
    sheet.check()
    if not sheet["term"].all():
        sheet = sheet.take(sheet["term"] > 0)
        if not len(sheet):
            raise InputError(
                "{origin} has only a rate for term 0, which discounts nothing. Add others.",
                origin=sheet.origin,
            )
        sheet.note(Text("the rate for term 0 discounts nothing, and was left out."))
    note_unusual_rates(sheet, sheet["rate"])
    order = np.argsort(sheet["term"])
    return SpotCurve(
        sheet["term"][order], sheet["rate"][order], extrapolate, name=sheet.name, source=sheet.source
    )

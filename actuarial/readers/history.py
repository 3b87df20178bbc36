"""Histories of spot curves: a column for each term, EIOPA's monthly curves, or the ECB's own downloads."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from actuarial.backtesting.history import History
from actuarial.core.arrays import Floats
from actuarial.errors import InputError, suggestion
from actuarial.rates.nelson_siegel import Compounding
from actuarial.readers import limits
from actuarial.readers.rate_units import check_units, note_unusual_rates
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.text import Text

YEARS = range(1950, 2230)
"""Leaves room, within the dates that bonds may have, for those issued before and due after."""

_ECB_HIGHEST = 999
_COLUMNS = (
    InputColumn("date", "date", ("fecha", "time period", "day", "día", "reference date")),
    InputColumn("curve", "text", ("curva",), required=False),
    InputColumn("key", "text", ("series key",), required=False),
    InputColumn("obs_value", "number", required=False, low=-_ECB_HIGHEST, high=_ECB_HIGHEST),
)
_EIOPA_PARAMETERS = {"eiopa_id", "coupon_freq", "llp", "convergence", "ufr_pct", "alpha", "cra_bp", "va_bp"}
_EIOPA_BASIC = "no_VA"

_ECB_KEY = re.compile(r"YC\.\w\.U2\.EUR\.4F\.(?P<series>\w+)\.\w+\.(?P<measure>\w+)")
_NUMBER = r"\d{1,4}(?:[.,]\d+)?"
_TERM = re.compile(
    rf"(?:(?P<years>{_NUMBER})(?:y|yrs?|years?|a|años?|anos?|$))?(?:(?P<months>{_NUMBER})(?:mo?|months?|mes|meses))?"
    rf"|(?P<weeks>{_NUMBER})(?:w|wks?|weeks?)|y(?P<eiopa>\d{{1,3}})"
)
_PER_YEAR = {"years": 1.0, "months": 12.0, "weeks": 365.25 / 7, "eiopa": 1.0}


def read_history(
    location: Location | History,
    *,
    compounding: Compounding | None = None,
    series: str | None = None,
    trust_units: bool = False,
    reading: ReadOptions = DETECT,
) -> History:
    """The history, as annual effective decimals in order of date.

    Rates compound annually unless told; the ECB's downloads are always continuous percentages. `series` picks
    one of several curves in a file. `trust_units` accepts rates that look a hundred times out.
    """
    if compounding not in (None, "annual", "continuous"):
        raise InputError(
            "Unknown compounding '{compounding}'. Use annual or continuous.", compounding=compounding
        )
    if isinstance(location, History):
        return location
    sheet = read_sheet(location, _COLUMNS, reading, others=_rate_column, tiny_rates=True)
    from_ecb = "obs_value" in sheet or any(_ECB_KEY.fullmatch(name) for name in sheet.found)
    if from_ecb and compounding == "annual":
        raise InputError(
            "{origin}: the ECB's spot rates compound continuously. Leave out --compounding.",
            origin=sheet.origin,
        )
    table, chosen = (_ecb_table if from_ecb else _wide_table)(sheet, series)
    table = _whole_curves(table.sort_index().sort_index(axis=1), sheet)
    judged = not (from_ecb or trust_units)
    if judged:
        note_unusual_rates(sheet, np.median(table, axis=0))
    history = History(
        tuple(table.index.date),
        table.columns.to_numpy(),
        np.expm1(table.to_numpy()) if from_ecb or compounding == "continuous" else table.to_numpy(),
        f"{sheet.name} ({chosen})" if chosen else sheet.name,
        simulated=chosen.lower().startswith("simula"),
        source=sheet.source,
    )
    if judged:
        check_units(history, as_percentages=reading.percent or any(map(sheet.has_unit, sheet.found)))
    return history


def _term(heading: str) -> float | None:
    """The years that 3M, 10Y, 1Y6M, 2.5 or y10 stand for."""
    match = _TERM.fullmatch(re.sub(r"[\s_()\[\]%]|pct", "", heading[:100].lower()))
    parts = {unit: text for unit, text in match.groupdict().items() if text} if match else {}
    years = sum(float(text.replace(",", ".")) / _PER_YEAR[unit] for unit, text in parts.items())
    return years if 0 < years <= limits.TERM_YEARS else None


def _rate_column(heading: str) -> InputColumn | None:
    if key := _ECB_KEY.search(heading):
        return InputColumn(key[0], "number", blank=True, low=-_ECB_HIGHEST, high=_ECB_HIGHEST)
    term = _term(heading)
    return None if term is None else InputColumn(f"{term!r} years", "rate", blank=True)


def _wide_table(sheet: InputTable, series: str | None) -> tuple[pd.DataFrame, str]:
    """Rates by date and term, and the name of the curve that they belong to."""
    terms = {name: _term(found.heading) for name, found in sheet.found.items() if found.column.kind == "rate"}
    if not terms:
        raise InputError(
            "{origin}: no heading is a term. After date, give columns such as 3M, 1Y and 10Y.",
            origin=sheet.origin,
        )
    chosen = _chosen_series(sheet, sorted(set(sheet["curve"])), series)
    sheet.note_unread(_EIOPA_PARAMETERS)
    sheet = sheet.take(sheet["curve"] == chosen)
    table = pd.DataFrame(
        {term: sheet[name] for name, term in terms.items()}, index=pd.DatetimeIndex(sheet["date"])
    )
    _reject_remote_dates(sheet)
    sheet.reject_repeats("date")
    for name in terms:
        lacking = np.isnan(sheet[name]) & table.notna().any(axis=1).to_numpy()
        sheet.reject(lacking, name, Text("the cell is empty. Fill it in, or remove this date or this term."))
    sheet.check()
    return table, chosen


def _ecb_table(sheet: InputTable, series: str | None) -> tuple[pd.DataFrame, str]:
    """The same from the long form (KEY, TIME_PERIOD, OBS_VALUE) or the wide one (a key in each heading)."""
    _reject_remote_dates(sheet)
    sheet.check()
    parts: list[tuple[Any, Floats]] = [(sheet["key"], sheet["obs_value"])] if "obs_value" in sheet else []
    parts += [(name, sheet[name]) for name in sheet.found if _ECB_KEY.fullmatch(name)]
    rows = pd.concat(
        pd.DataFrame({"row": sheet.rows, "date": sheet["date"], "key": key, "rate": rates / 100})
        for key, rates in parts
    )
    keys = {key: _ECB_KEY.search(key) for key in rows["key"].unique()}
    spots = {key: match for key, match in keys.items() if match and _spot_term(match["measure"])}
    if not spots:
        raise InputError(
            "{origin} holds none of the ECB's spot rates. "
            "Download the series whose keys end in SR_ and a term, such as "
            "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y; par yields and forward rates will not do.",
            origin=sheet.origin,
        )
    if others := len(keys) - len(spots):
        sheet.note(Text("{count} series that are not spot rates were not read.", count=others))
    chosen = _chosen_series(sheet, sorted({match["series"] for match in spots.values()}), series)
    terms = {key: _spot_term(match["measure"]) for key, match in spots.items() if match["series"] == chosen}
    rows = rows.assign(term=rows["key"].map(terms)).dropna(subset="term")
    for again in rows[rows.duplicated(["date", "term"])].head(1).itertuples():
        raise InputError(
            "{place}: {key} is given twice for {date:%Y-%m-%d}. Keep one.",
            place=sheet.origin.place(again.row),
            key=again.key,
            date=again.date,
        )
    return rows.pivot(index="date", columns="term", values="rate"), chosen


def _spot_term(measure: str) -> float | None:
    return _term(measure.removeprefix("SR_")) if measure.startswith("SR_") else None


def _reject_remote_dates(sheet: InputTable) -> None:
    dates = sheet["date"]
    outside = (dates < np.datetime64(f"{YEARS[0]}")) | (dates >= np.datetime64(f"{YEARS.stop}"))
    sheet.reject(
        outside,
        "date",
        lambda row: Text(
            "{date} is outside {first} to {last}. Correct it.",
            date=dates[row],
            first=YEARS[0],
            last=YEARS[-1],
        ),
    )


def _chosen_series(sheet: InputTable, found: Sequence[str], series: str | None) -> str:
    """The curve asked for; or the only one; or, of EIOPA's two, the one with no volatility adjustment."""
    if series is not None:
        if not any(found):
            raise InputError(
                "{origin} has no column 'curve' to choose from. Leave out --series.", origin=sheet.origin
            )
        for name in sorted(found, key=lambda name: name != series):
            if name.lower() == series.lower():
                return name
        raise InputError(
            "{origin} has no curve '{series}'. {hint}",
            origin=sheet.origin,
            series=series,
            hint=suggestion(series, found),
        )
    if len(found) == 1:
        return found[0]
    if set(found) != {_EIOPA_BASIC, "with_VA"}:
        names = ", ".join(f"'{name}'" for name in found[:10])
        raise InputError(
            "{origin} holds {count} curves: {names}. Choose one with --series.",
            origin=sheet.origin,
            count=len(found),
            names=names,
        )
    sheet.note(Text("the curve no_VA was read. For the other, give `--series with_VA`."))
    return _EIOPA_BASIC


def _whole_curves(table: pd.DataFrame, sheet: InputTable) -> pd.DataFrame:
    """Without the dates, such as holidays, that lack rates."""
    lacking = table.index[table.isna().any(axis=1)]
    if len(table) - len(lacking) < 2:
        raise InputError(
            "{origin}: fewer than two dates have a rate for every term. Give a longer history.",
            origin=sheet.origin,
        )
    if len(lacking):
        sheet.note(
            Text(
                "dates that lack rates were left out: {count}, the first on {first}.",
                count=len(lacking),
                first=lacking[0].date(),
            )
        )
    return table.drop(lacking)

"""The input files of a CashValue_ME model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.core.arrays import Floats, Ints, Mask
from actuarial.products.keys import MAX_AMOUNT, MAX_YEARS
from actuarial.projection.portfolio.lifelib.cashvalue import LARGEST_SHOCK, CashValue, Spec
from actuarial.readers.lifelib import tables
from actuarial.readers.options import ReadOptions
from actuarial.readers.sheet import InputColumn, InputTable, read_sheet
from actuarial.results import Source
from actuarial.text import Text

_POINTS = (
    tables.ID,
    InputColumn("spec_id"),
    tables.AGE,
    InputColumn("policy_term", "integer"),  # Whole life has a stand-in, such as 9999.
    tables.AMOUNT,
    *tables.IN_FORCE,
    InputColumn("premium_pp", "number", low=0, high=MAX_AMOUNT),
    InputColumn("av_pp_init", "number", low=0, high=MAX_AMOUNT),
)
_SPECS = (
    InputColumn("spec_id"),
    InputColumn("premium_type"),
    InputColumn("has_surr_charge"),
    InputColumn("surr_charge_id", blank=True),
    InputColumn("load_prem_rate", "number", low=0, high=1),
    InputColumn("is_wl"),
)
_DURATION = InputColumn("duration", "integer", low=0, high=1_000)
_SHOCKS = (
    InputColumn("scen_id", "integer"),
    InputColumn("t", "integer", low=0),
    InputColumn("std_norm_rand", "number", low=-LARGEST_SHOCK, high=LARGEST_SHOCK),
)


def read_savings(
    folder: Path, points_file: Path, scenario: int, code: tuple[Source, ...], reading: ReadOptions
) -> CashValue:
    """The inputs, with the returns of that `scen_id`. Points that lifelib could not value soundly are refused."""
    points = tables.first_sheet(points_file, _POINTS, reading)
    products = tables.keyed(folder / "product_spec_table.xlsx", _SPECS, reading)
    deaths, rates = tables.read_bases(folder, reading)
    random = read_sheet(folder / "std_norm_rand.csv", _SHOCKS, reading)
    whole_life = _switch(products, "is_wl")
    specs, charges = _specs(products, folder / "surr_charge_table.xlsx", reading)
    spec = pd.Index(products["spec_id"]).get_indexer(pd.Index(points["spec_id"]))
    points.reject(
        spec < 0,
        "spec_id",
        lambda row: Text(
            "product_spec_table.xlsx has no row for {spec}. Add one.", spec=points["spec_id"][row]
        ),
    )
    age, month = points["age_at_entry"].astype(np.int64), points["duration_mth"].astype(np.int64)
    term = _terms(points, whole_life[spec], _last_age(deaths) - age, month)
    mortality, warnings = tables.mortality(deaths, points, age, term, month, lenient=True)
    curve = tables.curve(rates, points, 12 * term - month + 1)
    shocks = _shocks(random, scenario, points, 12 * term - month + 1)
    points.check()
    sheets = (points, products, charges, deaths, rates, random)
    return CashValue(
        name="CashValue_ME",
        ids=tables.ids(points),
        spec=spec,
        age=age,
        term=term,
        amount=points["sum_assured"],
        count=points["policy_count"],
        month=month,
        premium=points["premium_pp"],
        balance=points["av_pp_init"],
        specs=specs,
        mortality=mortality,
        shocks=shocks,
        curve=curve,
        sources=(*code, *(sheet.source for sheet in sheets if sheet.source)),
        warnings=warnings,
    )


def _one_of(sheet: InputTable, name: str, words: NDArray[Any], first: str, second: str) -> Mask:
    """Which rows have the first word."""
    sheet.reject(
        ~np.isin(words, (first, second)),
        name,
        lambda row: Text(
            "{value} is neither {first} nor {second}. Write one of them.",
            value=sheet[name][row],
            first=first,
            second=second,
        ),
    )
    return words == first


def _switch(sheet: InputTable, name: str) -> Mask:
    return _one_of(sheet, name, np.array([word.upper() for word in sheet[name]]), "TRUE", "FALSE")


def _specs(sheet: InputTable, path: Path, reading: ReadOptions) -> tuple[tuple[Spec, ...], InputTable]:
    """With the table of surrender charges, of which only the columns in use are read."""
    single = _one_of(sheet, "premium_type", sheet["premium_type"], "SINGLE", "LEVEL")
    charged, names = _switch(sheet, "has_surr_charge"), sheet["surr_charge_id"]
    sheet.reject(
        charged & (names == ""),
        "surr_charge_id",
        Text("the product has a surrender charge. Name its column of surr_charge_table.xlsx."),
    )
    sheet.check()
    columns = (InputColumn(name, "number", low=0, high=1) for name in sorted(set(names[charged])))
    table = tables.keyed(path, (_DURATION, *columns), reading)
    order = np.argsort(table["duration"])
    table.reject(
        order[np.diff(table["duration"][order], prepend=-1) > 1],
        "duration",
        Text("the duration before this one has no row. Add it."),
    )
    table.check()
    charges = (table[name][order] if has else np.zeros(1) for name, has in zip(names, charged, strict=True))
    return tuple(map(Spec, single, sheet["load_prem_rate"], charges)), table


def _last_age(sheet: InputTable) -> int:
    """At which whole life matures: that of the first row in which everybody dies, or else of the last row."""
    closed = np.flatnonzero((tables.select_columns(sheet) == 1).all(axis=1))
    return int(sheet["Age"][closed[0] if len(closed) else -1])


def _terms(points: InputTable, whole_life: Mask, years_left: Ints, month: Ints) -> Ints:
    term = np.where(whole_life, years_left, points["policy_term"]).astype(np.int64)
    points.reject(
        (term < 1) | (term > MAX_YEARS),
        "policy_term",
        lambda row: Text(
            "the term is {term} years, and must be from 1 to {most}. Correct it or, for whole life, the age or "
            "mort_table.xlsx.",
            term=term[row],
            most=MAX_YEARS,
        ),
    )
    tables.reject_past_term(points, term, month)
    points.check()
    return term


def _shocks(sheet: InputTable, scenario: int, points: InputTable, months: Ints) -> Floats:
    """By month from 0, as far as there is no gap. Each point needs so many `months` of them."""
    sheet = sheet.take(sheet["scen_id"] == scenario)
    sheet.reject_repeats("t")
    sheet.check()
    order = np.argsort(sheet["t"])
    known = np.count_nonzero(sheet["t"][order] == np.arange(len(order)))
    points.reject(
        months > known,
        "policy_term",
        Text(
            "std_norm_rand.csv has no number for scenario {scenario} and month {month}, which the point "
            "reaches. Extend it.",
            scenario=scenario,
            month=known,
        ),
    )
    return sheet["std_norm_rand"][order[:known]]

"""`tables`: the catalogue of shipped tables and curves, or one table's rates."""

from __future__ import annotations

from typing import Literal

from actuarial.decrements.overview import Catalogue, TableRates
from actuarial.decrements.table import Table
from actuarial.errors import InputError
from actuarial.readers.catalogue import curve_entries, named, table_entries
from actuarial.readers.curves import shipped_curve
from actuarial.readers.sheet import DETECT, Location, ReadOptions
from actuarial.readers.tables import read_tables, shipped_table


def tables(
    name: Location | Table | None = None,
    *,
    sex: Literal["M", "F"] | None = None,
    base_year: int | None = None,
    birth_year: int | None = None,
    reading: ReadOptions = DETECT,
) -> Catalogue | TableRates:
    """The catalogue; or the rates, source and legal status of a shipped table or curve, or of a file.

    A name or file with a table for each sex gives both, unless `sex` chooses. A generational table is shown
    as of its base year, or as it applies to those born in `birth_year`.
    """
    curves = curve_entries() if name is None else tuple(named(name, curve_entries()))
    if name is None or curves:
        if (sex, base_year, birth_year, reading) != (None, None, None, DETECT):
            raise InputError("These options are for a decrement table. Name one, or leave them out.")
        return Catalogue(
            tuple((entry, shipped_table(entry)) for entry in table_entries() if name is None),
            tuple((entry, shipped_curve(entry)) for entry in curves),
        )
    if reading != DETECT and named(name, table_entries()):
        raise InputError(
            "{name} is a shipped table, and these options are for reading a file. Leave them out.", name=name
        )
    found = read_tables(name, base_year=base_year, reading=reading)
    chosen = [table for table in found if sex in (None, table.sex)]
    if not chosen:
        raise InputError(
            "{name} has no table marked for sex {sex}. Leave out --sex.", name=found[0].name, sex=sex
        )
    if birth_year is not None and birth_year not in range(1850, 2301):
        raise InputError(
            "The year of birth {birth_year} is not from 1850 to 2300. Correct --birth-year.",
            birth_year=birth_year,
        )
    if birth_year is not None and any(table.improvement is None for table in chosen):
        raise InputError(
            "{name} is the same for every generation. Leave out --birth-year.", name=chosen[0].name
        )
    return TableRates(tuple(chosen), birth_year)

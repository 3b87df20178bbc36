"""A list of bonds for a back-test. They may be issued and repaid during the history, and need no price."""

from __future__ import annotations

from actuarial.assets.bond import BondList
from actuarial.errors import InputError
from actuarial.readers.bonds import COLUMNS, BondsLike, already_read, bonds_in
from actuarial.readers.sheet import DETECT, Location, ReadOptions, read_sheet

MOST_BONDS = 2_000


def read_past_bonds(location: BondsLike, *, reading: ReadOptions = DETECT) -> BondList:
    """The bonds of a bonds file, without their prices."""
    given = already_read(location)
    return _read_file(location, reading) if given is None else given  # type: ignore[arg-type]


def _read_file(location: Location, reading: ReadOptions) -> BondList:
    sheet = read_sheet(
        location, [column for column in COLUMNS if column.name != "price"], reading, check=False
    )
    if len(sheet) > MOST_BONDS:
        raise InputError(
            "{origin} is over a back-test's limit of {most:,} bonds. Keep the liquid ones.",
            origin=sheet.origin,
            most=MOST_BONDS,
        )
    sheet.reject_repeats("id")
    bonds = bonds_in(sheet, None)
    sheet.check()
    return BondList(tuple(filter(None, bonds)), sheet.source)

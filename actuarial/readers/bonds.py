"""Read a list of bonds, and the nominals already held."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from actuarial.assets.bond import FACE, YEARS, BadTerm, Bond, BondList
from actuarial.assets.day_counts import DAY_COUNTS
from actuarial.core.arrays import Floats
from actuarial.core.calendar import as_date
from actuarial.errors import InputError, suggestion
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.columns import parse_heading
from actuarial.results import Source
from actuarial.text import Text

BondsLike: TypeAlias = "Location | BondList | Sequence[Bond]"

MOST_BONDS = 20_000
HIGHEST_COUPON = 0.2
POSSIBLE_YIELDS = (-0.05, 0.5)

ID = InputColumn("id", "text", ("isin", "bond", "bond id", "bono", "código", "identificador", "referencia"))
NOMINAL = InputColumn(
    "nominal", "number", ("face value", "valor nominal", "importe nominal"), low=0, high=1e15
)
COLUMNS = (
    ID,
    InputColumn("coupon", "rate", ("coupon rate", "cupón", "tipo cupón")),
    InputColumn("maturity", "date", ("maturity date", "vencimiento", "fecha vencimiento")),
    InputColumn("price", "number", ("clean price", "precio", "precio ex cupón", "cotización"), high=999),
    InputColumn(
        "frequency", "integer", ("frecuencia", "periodicidad", "cupones año"), required=False, high=12
    ),
    InputColumn("day_count", "text", ("base", "base cálculo", "convención"), required=False),
    InputColumn("issue_date", "date", ("emisión", "fecha emisión"), required=False),
    InputColumn(
        "first_coupon", "date", ("first coupon date", "primer cupón", "fecha primer cupón"), required=False
    ),
    InputColumn("call_date", "date", ("first call", "fecha call", "amortización anticipada"), required=False),
    InputColumn("rating", "text", ("calificación", "calificación crediticia"), required=False),
    InputColumn("issuer", "text", ("emisor",), required=False),
    InputColumn("issuer_type", "text", ("tipo emisor",), required=False),
    InputColumn("asset_class", "text", ("clase activo",), required=False),
    InputColumn("lot", "number", ("lot size", "lote", "nominal unitario"), required=False),
)
"""A column for each field of `Bond`."""

_OF_HOLDINGS = ("nominal", "cost", "purchase_price", "purchase_date", "portfolio")
_ISSUER_TYPES = {
    "private": ("private", "corporate", "privado", "privada"),
    "public": ("public", "government", "sovereign", "publico", "publica"),
    "spain": ("spain", "spanishpublic", "espana", "publicoespanol"),
}
_DAY_COUNTS = {re.sub(r"\W", "", name): name for name in DAY_COUNTS} | {
    "ACTACTICMA": "ACT/ACT",
    "ACTACTISMA": "ACT/ACT",
    "ACT365F": "ACT/365",
    "ACT365FIXED": "ACT/365",
}


def read_bonds(location: BondsLike, *, date: dt.date | str, reading: ReadOptions = DETECT) -> BondList:
    """The bonds on offer on `date`. Every row that cannot be used is named in one error."""
    date = as_date(date)
    if date.year not in YEARS:
        raise InputError(
            "--date {date} is outside the years {year} to {other_year}. Correct it.",
            date=date,
            year=YEARS[0],
            other_year=YEARS[-1],
        )
    if (given := already_read(location)) is None:
        return _read_file(location, date, reading)  # type: ignore[arg-type]
    if given.checked_on != date:
        _read_file(bonds_frame(given), date, DETECT)
    return replace(given, checked_on=date)


def already_read(location: BondsLike) -> BondList | None:
    """The bonds, where they are given as objects and not as a file."""
    if not isinstance(location, list | tuple):
        return location if isinstance(location, BondList) else None
    if not (location and all(isinstance(bond, Bond) for bond in location)):
        raise InputError("A list of bonds must hold one or more, each an actuarial.Bond.")
    return BondList(tuple(location))


def _read_file(location: Location, date: dt.date, reading: ReadOptions) -> BondList:
    sheet = read_sheet(location, COLUMNS, reading, check=False)
    if len(sheet) > MOST_BONDS:
        raise InputError(
            "{origin} is over the limit of {most_bonds:,} bonds. Keep those you would buy.",
            origin=sheet.origin,
            most_bonds=MOST_BONDS,
        )
    sheet.note_unread(_OF_HOLDINGS)
    sheet.reject_repeats("id")
    bonds = bonds_in(sheet, date)
    reject_impossible_prices(sheet, "price", np.datetime64(date, "D"))
    if len(sheet) and (sheet["price"] < 2).all():
        sheet.reject(
            np.arange(len(sheet)), "price", Text("every price is below 2. Give prices per 100 of nominal.")
        )
    sheet.check()
    return BondList(tuple(filter(None, bonds)), sheet.source, date)


def bonds_frame(bonds: BondList | Sequence[Bond]) -> pd.DataFrame:
    """The bonds as the rows of a bonds file."""
    return pd.DataFrame({field.name: [getattr(bond, field.name) for bond in bonds] for field in fields(Bond)})


def bonds_in(sheet: InputTable, date: dt.date | None, wanted: np.ndarray | None = None) -> list[Bond | None]:
    """The bond of each wanted row of a sheet with some of `COLUMNS`; None where the row is rejected.

    With no date, a bond need not be in issue on any one day.
    """
    wanted = np.ones(len(sheet), dtype=bool) if wanted is None else wanted
    _reject_terms(sheet, date, wanted)
    columns = {column.name: sheet[column.name].tolist() for column in COLUMNS if column.name in sheet}
    bonds: list[Bond | None] = [None] * len(sheet)
    for index in np.flatnonzero(wanted & ~sheet.bad).tolist():
        cells = ((name, values[index]) for name, values in columns.items())
        try:
            bonds[index] = _bond(
                {name: cell for name, cell in cells if cell == cell and cell not in ("", None)}
            )
        except BadTerm as error:
            sheet.reject(index, error.field, error.problem)
    return bonds


def reject_impossible_prices(sheet: InputTable, name: str, dates: np.datetime64 | np.ndarray) -> None:
    """Reject clean prices over a point beyond those of `POSSIBLE_YIELDS`, with coupons taken as continuous."""
    years = np.clip((sheet["maturity"] - dates) / np.timedelta64(1, "D") / 365.25, 0, 400)

    def price_at(rate: float) -> Floats:
        discount = (1 + rate) ** -years
        return FACE * (sheet["coupon"] * (1 - discount) / math.log1p(rate) + discount)

    low, high = POSSIBLE_YIELDS
    sheet.reject(
        (sheet[name] > price_at(low) + 1) | (sheet[name] < price_at(high) - 1),
        name,
        lambda index: (
            f"{sheet[name][index]:g} is impossible: it means a yield outside {low:.0%} to {high:.0%}. "
            "Give the clean price per 100 of nominal, and check the coupon and the maturity."
        ),
    )


def issuer_type(text: str) -> str | None:
    """private, public or spain, from its English or Spanish name; None if it is none of them."""
    key = parse_heading(text).key
    return next((kind for kind, words in _ISSUER_TYPES.items() if key in words), None)


def read_nominals(
    location: Location | Mapping[str, float], bonds: BondList, *, reading: ReadOptions = DETECT
) -> tuple[Floats, Source | None]:
    """The nominal held of each bond, from `id,nominal`. Several purchases of one bond add up."""
    if isinstance(location, Mapping):
        location = pd.DataFrame({"id": list(location), "nominal": list(location.values())})
    sheet = read_sheet(location, (ID, NOMINAL), reading, check=False)
    places = {bond.id: index for index, bond in enumerate(bonds.bonds)}
    sheet.reject(
        np.array([name not in places for name in sheet["id"]], dtype=bool),
        "id",
        lambda index: (
            f"'{sheet['id'][index]}' is not among the bonds, so it has no price. Add it there, or remove it "
            "here if it has matured."
        ),
    )
    sheet.check()
    held = np.bincount([places[name] for name in sheet["id"]], sheet["nominal"], len(places))
    return held.astype(np.float64), sheet.source


def _reject_terms(sheet: InputTable, date: dt.date | None, wanted: np.ndarray) -> None:
    today, coupons = np.datetime64(date, "D"), sheet["coupon"]
    sheet.reject(
        wanted & (coupons > HIGHEST_COUPON),
        "coupon",
        lambda index: (
            f"{coupons[index]:g} is a coupon of {100 * coupons[index]:g}%, above the limit of "
            f"{HIGHEST_COUPON:.0%}. If it is a percentage, write {coupons[index] / 100:g} or give --percent."
        ),
    )
    sheet.reject(
        wanted & (sheet["maturity"] <= today),
        "maturity",
        lambda index: f"it matured on {sheet['maturity'][index]}, and the date is {date}. Remove the row.",
    )
    if "issue_date" in sheet:
        sheet.reject(
            wanted & (sheet["issue_date"] > today),
            "issue_date",
            lambda index: (
                f"it is not issued until {sheet['issue_date'][index]}, after {date}. Remove the row."
            ),
        )


def _bond(terms: dict[str, Any]) -> Bond:
    for name in ("coupon", "maturity"):
        if name not in terms:
            raise BadTerm(terms["id"], name, Text("a bond needs its {name}. Fill it in.", name=name))
    if "frequency" in terms:  # Lists often give a zero-coupon bond the frequency 0.
        terms["frequency"] = int(terms["frequency"]) or int(not terms["coupon"])
    if "day_count" in terms:
        key = re.sub(r"[\W_]", "", re.sub("ACTUAL|REAL", "ACT", terms["day_count"].upper()))
        terms["day_count"] = _DAY_COUNTS.get(key, terms["day_count"])
    if "issuer_type" in terms:
        given, terms["issuer_type"] = terms["issuer_type"], issuer_type(terms["issuer_type"])
        if terms["issuer_type"] is None:
            problem = f"'{given}' is not a type of issuer. {suggestion(given, _ISSUER_TYPES)}"
            raise BadTerm(terms["id"], "issuer_type", problem)
    return Bond(**terms)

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

from actuarial.assets.bond import FACE, FREQUENCIES, YEARS, BadTerm, Bond, BondList
from actuarial.assets.day_counts import DAY_COUNTS
from actuarial.choices import Choices
from actuarial.core.arrays import Floats
from actuarial.core.calendar import as_date
from actuarial.errors import InputError
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.results import Source
from actuarial.text import Text, filled

BondsLike: TypeAlias = "Location | BondList | Sequence[Bond]"

MOST_BONDS = 20_000
HIGHEST_COUPON = 0.2
POSSIBLE_YIELDS = (-0.05, 0.5)

ID = InputColumn(
    "id",
    "text",
    ("isin", "bond", "bond id", "código", "identificador", "referencia"),
    spanish="bono",
    help=Text("An ISIN or any code."),
)
NOMINAL = InputColumn(
    "nominal",
    "number",
    ("face value", "valor nominal", "importe nominal"),
    spanish="nominal",
    help=Text("The face value held."),
    low=0,
    high=1e15,
    unit="money",
)
ISSUER_TYPE = InputColumn(
    "issuer_type",
    spanish="tipo de emisor",
    help=Text("For the legal tests. Spain stands for Spanish public debt."),
    required=False,
    choices=Choices(
        {
            "private": ("privado", "privada", "corporate"),
            "public": ("público", "pública", "government", "sovereign"),
            "spain": ("España", "público español", "Spanish public"),
        }
    ),
    default="private",
)
COLUMNS = (
    ID,
    InputColumn(
        "coupon",
        "rate",
        ("coupon rate", "tipo cupón"),
        spanish="cupón",
        help=Text("The yearly rate, up to {most:.0%}; 0 for a zero-coupon bond.", most=HIGHEST_COUPON),
    ),
    InputColumn(
        "maturity",
        "date",
        ("maturity date", "fecha vencimiento"),
        spanish="vencimiento",
        help=Text("The day on which 100 is repaid."),
    ),
    InputColumn(
        "price",
        "number",
        ("clean price", "precio ex cupón", "cotización"),
        spanish="precio",
        help=Text("Clean, per 100 of nominal, for settlement on the valuation date."),
        high=999,
    ),
    InputColumn(
        "frequency",
        "integer",
        ("periodicidad", "cupones año"),
        spanish="frecuencia",
        help=Text("Coupons a year."),
        required=False,
        high=12,
        choices=Choices.codes(*FREQUENCIES),
        default=Bond.frequency,
    ),
    InputColumn(
        "day_count",
        "text",
        ("base", "convención"),
        spanish="base de cálculo",
        help=Text("How a period's days become a fraction of a year."),
        required=False,
        choices=Choices.codes(*DAY_COUNTS),
        default=Bond.day_count,
    ),
    InputColumn(
        "issue_date",
        "date",
        ("emisión",),
        spanish="fecha de emisión",
        help=Text("The day from which interest runs. Without it, every coupon is regular."),
        required=False,
    ),
    InputColumn(
        "first_coupon",
        "date",
        ("first coupon date", "primer cupón", "fecha primer cupón"),
        help=Text("Needed only for a long first coupon. By default, the first regular date after the issue."),
        required=False,
    ),
    InputColumn(
        "call_date",
        "date",
        ("first call", "fecha call"),
        spanish="amortización anticipada",
        help=Text("The first day on which the issuer may repay. Blank if it is not callable."),
        required=False,
    ),
    InputColumn(
        "rating",
        "text",
        ("calificación crediticia",),
        spanish="calificación",
        help=Text("Such as AA- or Baa1. For limits on shares, and the legal tests."),
        required=False,
    ),
    InputColumn(
        "issuer", spanish="emisor", help=Text("The issuer's name, for limits on shares."), required=False
    ),
    ISSUER_TYPE,
    InputColumn("asset_class", "text", ("clase activo",), help=Text("For limits on shares."), required=False),
    InputColumn(
        "lot",
        "number",
        ("lot size", "lote", "nominal unitario"),
        help=Text("The nominal in which the bond is dealt. Blank for any amount."),
        required=False,
        unit="money",
    ),
)
"""A column for each field of `Bond`."""

_OF_HOLDINGS = ("nominal", "cost", "purchase_price", "purchase_date", "portfolio")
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
            "--date {date} is outside the years {first} to {last}. Correct it.",
            date=date,
            first=YEARS[0],
            last=YEARS[-1],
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
            "{origin} is over the limit of {most:,} bonds. Keep those you would buy.",
            origin=sheet.origin,
            most=MOST_BONDS,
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
        lambda index: Text(
            "{price:g} is impossible: it means a yield outside {low:.0%} to {high:.0%}. "
            "Give the clean price per 100 of nominal, and check the coupon and the maturity.",
            price=sheet[name][index],
            low=low,
            high=high,
        ),
    )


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
        lambda index: Text(
            "'{bond}' is not among the bonds, so it has no price. Add it there, or remove it here if it has matured.",
            bond=sheet["id"][index],
        ),
    )
    sheet.check()
    held = np.bincount([places[name] for name in sheet["id"]], sheet["nominal"], len(places))
    return held.astype(np.float64), sheet.source


def _reject_terms(sheet: InputTable, date: dt.date | None, wanted: np.ndarray) -> None:
    today = np.datetime64(date, "D")
    coupons, maturity, issue = sheet["coupon"], sheet["maturity"], sheet["issue_date"]
    sheet.reject(
        wanted & (coupons > HIGHEST_COUPON),
        "coupon",
        lambda index: Text(
            "{coupon:g} is a coupon of {percent:g}%, above the limit of {most:.0%}. "
            "If it is a percentage, write {decimal} or give --percent.",
            coupon=coupons[index],
            percent=100 * coupons[index],
            most=HIGHEST_COUPON,
            decimal=f"{coupons[index] / 100:g}",
        ),
    )
    matured = Text("it matured on {maturity}, and the date is {date}. Remove the row.")
    sheet.reject(
        wanted & (maturity <= today),
        "maturity",
        lambda index: filled(matured, maturity=maturity[index], date=date),
    )
    unissued = Text("it is not issued until {issue}, after {date}. Remove the row.")
    sheet.reject(
        wanted & (issue > today), "issue_date", lambda index: filled(unissued, issue=issue[index], date=date)
    )


def _bond(terms: dict[str, Any]) -> Bond:
    for name in ("coupon", "maturity"):
        if name not in terms:
            raise BadTerm(terms["id"], name, Text("a bond needs its {column}. Fill it in.", column=name))
    if "frequency" in terms:  # Lists often give a zero-coupon bond the frequency 0.
        terms["frequency"] = int(terms["frequency"]) or int(not terms["coupon"])
    if "day_count" in terms:
        key = re.sub(r"[\W_]", "", re.sub("ACTUAL|REAL", "ACT", terms["day_count"].upper()))
        terms["day_count"] = _DAY_COUNTS.get(key, terms["day_count"])
    if given := terms.get("issuer_type"):
        terms["issuer_type"] = ISSUER_TYPE.meaning(given)
        if terms["issuer_type"] is None:
            problem = Text(
                "'{given}' is not a type of issuer. {hint}", given=given, hint=ISSUER_TYPE.choice_hint(given)
            )
            raise BadTerm(terms["id"], "issuer_type", problem)
    return Bond(**terms)

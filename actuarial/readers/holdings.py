"""Read the assets assigned to an operation: a row for each purchase."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from actuarial.assets.ratings import rating_groups
from actuarial.choices import YES_NO, Choices
from actuarial.errors import InputError
from actuarial.readers import bonds
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.columns import parse_heading
from actuarial.regulation.holdings import DATED_KINDS, EQUITY_KINDS, Holding, Holdings
from actuarial.text import Text

MOST_HOLDINGS = 5_000

_NUMBERS = ("price", "redemption_days", "traded_share", "assumed_return", "government_yield")
_KINDS = Choices(
    {
        "bond": ("renta fija", "bono"),
        "deposit": "depósito",
        "structured": "estructurado",
        "fund": ("fondo garantizado", "guaranteed fund"),
        "money-fund": "fondo monetario",
        "cash": ("tesorería", "efectivo"),
        "equity": ("renta variable", "acciones"),
        "equity-fund": "fondo de renta variable",
        "other": "otro",
    }
)
_UNLIKE_A_BOND: dict[str, dict[str, Any]] = {
    "coupon": {"help": Text("The yearly rate; 0 for a zero-coupon bond. Required for a dated asset.")},
    "maturity": {"help": Text("The day on which 100 is repaid. Required for a dated asset.")},
    "price": {
        "high": 99_999,
        "help": Text("Today's clean price per 100 of nominal. Without it, a bond is valued on the curve."),
    },
    "rating": {"help": Text("Today's, such as AA-, A+/A1 or NR; for a fund, the mean of its holdings.")},
}
_optional = partial(InputColumn, required=False)
COLUMNS = (
    bonds.ID,
    bonds.NOMINAL,
    InputColumn(
        "purchase_price",
        "number",
        ("precio adquisición",),
        spanish="precio de compra",
        help=Text("Clean, per 100 of nominal. For an undated asset, blank is 100."),
        blank=True,
        high=999,
    ),
    InputColumn(
        "purchase_date",
        "date",
        ("fecha adquisición",),
        spanish="fecha de compra",
        help=Text("When it was bought."),
    ),
    *(
        replace(column, required=False, **_UNLIKE_A_BOND.get(column.name, {}))
        for column in bonds.COLUMNS
        if column.name not in ("id", "lot")
    ),
    _optional(
        "kind",
        "text",
        ("tipo activo",),
        help=Text("The first four are the dated assets. A fund is a guaranteed one."),
        choices=_KINDS,
        default="bond",
    ),
    _optional(
        "purchase_rating",
        "text",
        ("rating at purchase", "calificación compra"),
        help=Text("The same as today's unless given."),
    ),
    _optional(
        "related",
        "text",
        ("vinculado",),
        help=Text("Issued by the policyholder or its group."),
        choices=YES_NO,
        default=False,
    ),
    _optional(
        "redemption_days",
        "integer",
        ("días reembolso",),
        help=Text("To be eligible, at most 3 for a guaranteed fund and 1 for an equity fund."),
        low=0,
        high=999,
    ),
    _optional(
        "traded_share",
        "probability",
        ("frecuencia negociación",),
        help=Text("For equity: the share of last quarter's business days on which it traded."),
    ),
    _optional(
        "assumed_return",
        "rate",
        ("rentabilidad asignada",),
        help=Text("For equity: the rate at which its market value grows."),
        low=-0.2,
        high=0.2,
    ),
    _optional(
        "government_yield",
        "rate",
        ("rentabilidad deuda",),
        help=Text("For equity: the yield of government bonds of matching duration, at purchase."),
        low=-0.2,
        high=0.2,
    ),
    _optional(
        "run_in",
        "text",
        ("dotación gradual",),
        help=Text("Assigned for this year's step of the run-in."),
        choices=YES_NO,
        default=False,
    ),
)

_DERIVED = ("cost", "lot", "portfolio")
_MORE_RATINGS = re.compile(r"(rating|calificacion)\d|(rating|calificacion)?(sp|moodys?|fitch|dbrs)(rating)?")


def read_holdings(location: Location | Holdings, *, date: dt.date, reading: ReadOptions = DETECT) -> Holdings:
    """The holdings on the valuation `date`. Every row that cannot be used is named in one error."""
    if isinstance(location, Holdings):
        return location
    sheet = read_sheet(location, COLUMNS, reading, others=_another_rating, check=False)
    if len(sheet) > MOST_HOLDINGS:
        raise InputError(
            "{origin} is over the limit of {most:,} holdings. Merge some.",
            origin=sheet.origin,
            most=MOST_HOLDINGS,
        )
    kinds, issuers, related, run_in = (
        _chosen(sheet, name) for name in ("kind", "issuer_type", "related", "run_in")
    )
    ratings = _ratings(sheet)
    dated = np.isin(kinds, DATED_KINDS)
    terms = bonds.bonds_in(sheet, date, dated)
    _reject_purchases(sheet, date, dated)
    _reject_facts(sheet, date, kinds, dated)
    sheet.check()
    sheet.note_unread(_DERIVED)
    items = (
        Holding(
            id=sheet["id"][row],
            nominal=float(sheet["nominal"][row]),
            purchase_price=_given(sheet["purchase_price"][row]) or 100.0,
            purchase_date=sheet["purchase_date"][row].item(),
            bond=terms[row],
            kind=kinds[row],
            rating=ratings[row],
            purchase_rating=sheet["purchase_rating"][row],
            issuer_type=issuers[row],
            related=related[row],
            run_in=run_in[row],
            **{name: _given(sheet[name][row]) for name in _NUMBERS},
        )
        for row in range(len(sheet))
    )
    return Holdings(tuple(items), sheet.source)


def _given(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _another_rating(heading: str) -> InputColumn | None:
    """A column for each agency is as usual as one that lists them."""
    wanted = _MORE_RATINGS.fullmatch(parse_heading(heading).key)
    return InputColumn(f"rating: {heading}", "text", required=False) if wanted else None


def _chosen(sheet: InputTable, name: str) -> list[Any]:
    """Each row's choice in this column. A row that gives none of them is rejected."""
    column, texts = sheet.declared[name], sheet[name]
    values = [column.meaning(text) for text in texts]
    sheet.reject(
        [row for row, value in enumerate(values) if value is None],
        name,
        lambda row: Text(
            "'{text}' is not understood. {hint}", text=texts[row], hint=column.choice_hint(texts[row])
        ),
    )
    return [column.default if value is None else value for value in values]


def _ratings(sheet: InputTable) -> list[str]:
    """Each row's ratings today. Where others are rated, a row with none is unrated, not unknown."""
    today = [name for name in sheet.found if name == "rating" or name.startswith("rating: ")]
    for name in (*today, "purchase_rating"):
        for row, text in enumerate(sheet[name]):
            try:
                rating_groups(text)
            except InputError as error:
                sheet.reject(row, name, error.message)
    ratings = ["/".join(filter(None, (sheet[name][row] for name in today))) for row in range(len(sheet))]
    sheet.reject(
        np.array(
            [bool(then and not now) for then, now in zip(sheet["purchase_rating"], ratings, strict=True)]
        ),
        "purchase_rating",
        Text("today's rating is needed too. Give it under rating, or NR if it was withdrawn."),
    )
    return [rating or "NR" for rating in ratings] if any(ratings) else ratings


def _reject_purchases(sheet: InputTable, date: dt.date, dated: np.ndarray) -> None:
    bought, prices, issue = sheet["purchase_date"], sheet["purchase_price"], sheet["issue_date"]
    sheet.reject(
        sheet["nominal"] <= 0, "nominal", Text("nothing is held. Give a nominal above 0, or remove the row.")
    )
    sheet.reject(
        bought > np.datetime64(date, "D"),
        "purchase_date",
        lambda row: Text(
            "{bought} is after the valuation on {date}. Remove the row, or correct the date.",
            bought=bought[row],
            date=date,
        ),
    )
    sheet.reject(
        bought < issue,
        "purchase_date",
        lambda row: Text(
            "{bought} is before the issue on {issue}. Correct one.", bought=bought[row], issue=issue[row]
        ),
    )
    sheet.reject(
        (prices <= 0) | (dated & np.isnan(prices)),
        "purchase_price",
        Text("give the clean price paid per 100 of nominal."),
    )
    bonds.reject_impossible_prices(sheet, "purchase_price", bought)
    seen: dict[tuple[Any, ...], int] = {}
    for row, key in enumerate(zip(sheet["id"], bought, sheet["nominal"], np.nan_to_num(prices), strict=True)):
        if seen.setdefault(key, row) != row:
            sheet.reject(
                row,
                "id",
                Text("this repeats row {row}. Remove one, or merge the two.", row=sheet.rows[seen[key]]),
            )


def _reject_facts(sheet: InputTable, date: dt.date, kinds: Sequence[str], dated: np.ndarray) -> None:
    equity = np.isin(kinds, EQUITY_KINDS)
    sheet.reject(sheet["price"] < 0, "price", Text("a price cannot be negative. Give it per 100 of nominal."))
    sheet.reject(
        equity & np.isnan(sheet["price"]),
        "price",
        Text("equity counts at market value. Give its price today per 100 of nominal."),
    )
    sheet.reject(
        ~dated & (np.array(kinds) != "other") & (~np.isnat(sheet["maturity"]) | (sheet["coupon"] > 0)),
        "kind",
        lambda row: Text(
            "{kind} has no coupon or maturity. Clear them, or choose another kind.", kind=kinds[row]
        ),
    )
    bonds.reject_impossible_prices(sheet, "price", np.datetime64(date, "D"))

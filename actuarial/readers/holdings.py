"""Read the assets assigned to an operation: a row for each purchase."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from actuarial.errors import InputError
from actuarial.readers import bonds
from actuarial.readers.sheet import DETECT, InputColumn, InputTable, Location, ReadOptions, read_sheet
from actuarial.readers.sheet.columns import parse_heading
from actuarial.regulation.holdings import DATED_KINDS, EQUITY_KINDS, KINDS, Holding, Holdings, rating_groups
from actuarial.text import Text

MOST_HOLDINGS = 5_000

_NUMBERS = ("price", "redemption_days", "traded_share", "assumed_return", "government_yield")
COLUMNS = (
    bonds.ID,
    bonds.NOMINAL,
    InputColumn("purchase_price", "number", ("precio compra", "precio adquisición"), blank=True, high=999),
    InputColumn("purchase_date", "date", ("fecha compra", "fecha adquisición")),
    *(
        replace(column, required=False, high=99_999 if column.name == "price" else column.high)
        for column in bonds.COLUMNS
        if column.name not in ("id", "lot")
    ),
    InputColumn("kind", "text", ("tipo activo",), required=False),
    InputColumn("purchase_rating", "text", ("rating at purchase", "calificación compra"), required=False),
    InputColumn("related", "text", ("vinculado",), required=False),
    InputColumn("redemption_days", "integer", ("días reembolso",), required=False, low=0, high=999),
    InputColumn("traded_share", "probability", ("frecuencia negociación",), required=False),
    InputColumn("assumed_return", "rate", ("rentabilidad asignada",), required=False, low=-0.2, high=0.2),
    InputColumn("government_yield", "rate", ("rentabilidad deuda",), required=False, low=-0.2, high=0.2),
    InputColumn("run_in", "text", ("dotación gradual",), required=False),
)

_DERIVED = ("cost", "lot", "portfolio")
_MORE_RATINGS = re.compile(r"(rating|calificacion)\d|(rating|calificacion)?(sp|moodys?|fitch|dbrs)(rating)?")
_KINDS = {
    parse_heading(word).key: kind for kind, name in KINDS.items() for word in (kind, name, name.render("es"))
} | {
    "bono": "bond",
    "acciones": "equity",
    "efectivo": "cash",
}
_ANSWERS = dict.fromkeys(("yes", "y", "si", "s", "true", "verdadero", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "falso", "0"), False
)


def read_holdings(location: Location | Holdings, *, date: dt.date, reading: ReadOptions = DETECT) -> Holdings:
    """The holdings on the valuation `date`. Every row that cannot be used is named in one error."""
    if isinstance(location, Holdings):
        return location
    sheet = read_sheet(location, COLUMNS, reading, others=_another_rating, check=False)
    if len(sheet) > MOST_HOLDINGS:
        raise InputError(
            "{origin} is over the limit of {most_holdings:,} holdings. Merge some.",
            origin=sheet.origin,
            most_holdings=MOST_HOLDINGS,
        )
    kinds = _words(sheet, "kind", lambda text: _KINDS.get(parse_heading(text).key), "bond", KINDS)
    issuers = _words(sheet, "issuer_type", bonds.issuer_type, "private", ("private", "public", "spain"))
    related, run_in = (
        _words(sheet, name, lambda text: _ANSWERS.get(parse_heading(text).key), False, ("yes", "no"))
        for name in ("related", "run_in")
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
            sheet["id"][row],
            float(sheet["nominal"][row]),
            _given(sheet["purchase_price"][row]) or 100.0,
            sheet["purchase_date"][row].item(),
            terms[row],
            kinds[row],
            ratings[row],
            sheet["purchase_rating"][row],
            issuers[row],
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


def _words(
    sheet: InputTable, name: str, meaning: Callable[[str], Any], blank: Any, choices: Iterable[str]
) -> list[Any]:
    values = [meaning(text) if text else blank for text in sheet[name]]
    sheet.reject(
        np.array([value is None for value in values], dtype=bool),
        name,
        lambda row: f"'{sheet[name][row]}' is not understood. Choose from: {', '.join(choices)}.",
    )
    return [blank if value is None else value for value in values]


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
    bought, prices = sheet["purchase_date"], sheet["purchase_price"]
    sheet.reject(
        sheet["nominal"] <= 0, "nominal", Text("nothing is held. Give a nominal above 0, or remove the row.")
    )
    sheet.reject(
        bought > np.datetime64(date, "D"),
        "purchase_date",
        lambda row: f"{bought[row]} is after the valuation on {date}. Remove the row, or correct the date.",
    )
    sheet.reject(
        bought < sheet["issue_date"],
        "purchase_date",
        lambda row: f"{bought[row]} is before the issue on {sheet['issue_date'][row]}. Correct one.",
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
        lambda row: f"{kinds[row]} has no coupon or maturity. Clear them, or choose another kind.",
    )
    bonds.reject_impossible_prices(sheet, "price", np.datetime64(date, "D"))

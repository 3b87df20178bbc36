"""The made-up rows that the input workbook starts with."""

from __future__ import annotations

import datetime as dt
from typing import Any

Row = dict[str, Any]

SETTING_ROW: Row = {
    "date": dt.date(2025, 12, 31),
    "discount": "product",
    "test": "duration",
    "rules": "2007",
    "key_terms": "3; 6; 10; 15; 20; 30",
    "general_rate": 0.015,
    "premium_rate": 0.02,
    "max_ria": 0.3,
}

_PRICED = {"sex": "F", "unisex": 0.5, "interest": 0.02}
PRODUCT_ROWS: list[Row] = [
    {"product": "savings", "age": 45, "term": 15, "amount": 40_000, "death": "PASEM2020-rel-1", **_PRICED},
    {"product": "life", "age": 40, "term": 20, "amount": 150_000, "death": "PASEM2020-norel-1", **_PRICED},
    {
        "product": "pension",
        "age": 67,
        "amount": 12_000,
        "issue_year": 2025,
        "death": "PER2020-ind-1",
        **_PRICED,
    },
]
BENEFIT_ROWS: list[Row] = [
    {"product": "savings", "on": "death"},
    {"product": "savings", "on": "maturity"},
    {"product": "life", "on": "death", "timing": "mid-year"},
    {"product": "pension", "on": "survival", "timing": "arrears", "guaranteed": 5},
]
EXPENSE_ROWS: list[Row] = [
    {"product": "savings", "kind": "acquisition", "per_amount": 0.01},
    {"product": "savings", "kind": "administration", "fixed": 30, "inflation": 0.02},
    {"product": "life", "kind": "commission", "per_premium": "30%; 5%"},
]


def policy_rows() -> list[Row]:
    """Ten policies of each product, spread over ages, dates and amounts."""
    rows = []
    for number in range(30):
        product = PRODUCT_ROWS[number % 3]
        issued = dt.date(2014 + number * 7 % 11, 1 + number * 5 % 12, 1 + number * 11 % 28)
        age = product["age"] - 5 + number * 4 % 11
        rows.append(
            {
                "policy_id": f"{number + 1:05d}",
                "product": product["product"],
                "birth_date": dt.date(issued.year - age, 1 + number * 7 % 12, 1 + number * 13 % 28),
                "sex": "MF"[number % 2],
                "issue_date": issued,
                "term": product.get("term"),
                "amount": product["amount"] * (2 + number % 5) // 4,
                "count": 1,
            }
        )
    return rows

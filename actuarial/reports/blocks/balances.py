"""Balances down a table of flows: in present value, which gives RIA, and in cash.

The book must define pv_assets and pv_liabilities, and `surplus` if its amount is protected.
"""

from __future__ import annotations

from typing import Any

from actuarial.reports.blocks.labels import YEARS
from actuarial.reports.toolkit import DECIMAL, Column
from actuarial.text import Text

_CUMULATIVE = Text("Cumulative present value")
_NOTES = {
    "ratio": Text("With the payments scaled to the value of the receipts."),
    "amount": Text("With the surplus taken out today."),
}


def running_balance(key: str, label: Text, receipts: str, payments: str, protect: str | None) -> Column:
    """The present value of receipts less payments so far, from those of each row.

    It ends at zero where the surplus's "ratio" or "amount" is protected, and otherwise at the surplus.
    """
    scale = "*IF(pv_liabilities>0,pv_assets/pv_liabilities,0)" if protect == "ratio" else ""
    net = f"{receipts}-{payments}{scale}"
    first = f"{net}-surplus" if protect == "amount" else net
    note = _NOTES.get(protect or "", "")
    return Column(key, label, f"[{key}-1]+{net}", first=first, group=_CUMULATIVE, note=note)


def span_column(**options: Any) -> Column:
    """For how long each row's balances stand."""
    return Column("span", Text("Until the next"), "[t+1]-[t]", DECIMAL, last="0", unit=YEARS, **options)


def balance_area(table: str, balance: str) -> str:
    """The integral over time of a running balance without its sign. Over pv_assets, it is RIA."""
    return f"SUMPRODUCT(ABS([{table}.{balance}:]),[{table}.span:])"


def cash_balance(key: str, label: Text, rate: str, years: str, **options: Any) -> Column:
    """The balance above with interest at `rate` for `years`, plus the row's [net]."""
    return Column(key, label, f"[{key}-1]*(1+{rate})^{years}+[net]", first="[net]", **options)

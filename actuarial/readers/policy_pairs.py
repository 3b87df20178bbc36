"""Rows that fill both a column and the one that stands in its place.

Extracts often do, and are valued on the usual column, as they were released. A heading that is exactly our name for
the other is meant to be read, so there the two must agree.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from actuarial.core.arrays import Dates, Mask
from actuarial.core.calendar import add_months, whole_months
from actuarial.readers.sheet import InputTable
from actuarial.readers.sheet.values import blanks
from actuarial.text import Text

IN_PLACE_OF = {"maturity_date": "term", "entry_age": "birth_date", "current_amount": "amount"}


def give_way(sheet: InputTable, name: str) -> int:
    """Clear a column, with its bad cells, in the rows that have the usual one. Returns how many good rows had both."""
    usual, found = IN_PLACE_OF[name], sheet.found[name]
    overruled = _filled(sheet[usual])
    both = overruled & _filled(sheet[name])
    is_meant = found.heading == name
    if sheet.problems:
        passed_over = set() if is_meant else set(sheet.rows[overruled].tolist())
        sheet.problems[:] = [
            problem
            for problem in sheet.problems
            if problem.found != found or not (problem.row in passed_over or _for_life(name, problem.quoted))
        ]
    if is_meant and (rows := np.flatnonzero(both & ~sheet.bad)).size:
        problem = Text(
            "this stands in place of {other}, which says otherwise. Clear one of them.", other=usual
        )
        sheet.reject(
            rows[~_agree(name, sheet[name][rows], sheet[usual][rows], sheet["issue_date"][rows])],
            name,
            problem,
        )
    sheet.values[name] = np.where(overruled, blanks(found.column.kind, 1), sheet[name])
    return int(np.count_nonzero(both & ~sheet.bad))


def _agree(name: str, given: NDArray[Any], usual: NDArray[Any], issue: Dates) -> Mask:
    """Cover may end on the anniversary's eve, and an age may be that of the last birthday or of the next."""
    if name == "maturity_date":
        days_early = add_months(issue, 12 * usual.astype(np.int64)) - given
        return np.isin(days_early.astype(np.int64), (0, 1))
    if name == "entry_age":
        return np.isin(given - whole_months(usual, issue) // 12, (0, 1))
    return np.equal(given, usual)


def _for_life(name: str, cell: str) -> bool:
    """Extracts write the year 9999 for whole life."""
    return name == "maturity_date" and "9999" in cell


def _filled(values: NDArray[Any]) -> Mask:
    return ~(np.isnat(values) if values.dtype.kind == "M" else np.isnan(values))

"""Moves of the curve, and the value of flows just after each. The book must hold the input `shock`."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike

from actuarial.immunization.scenarios import CurveMove
from actuarial.reports.blocks.curve import discount_factor
from actuarial.reports.blocks.labels import DISCOUNT, TIME, YEARS
from actuarial.reports.toolkit import DECIMAL, FACTOR, PERCENT, Book, Column, Sheet
from actuarial.text import Text


def add_moves(book: Book, moves: Sequence[CurveMove], times: ArrayLike, shock: float) -> Sheet:
    """The Moves sheet, with a row for each of the table `values`.

    The standard scenarios, made with the size `shock`, follow that input. The user's own can be edited.
    """
    columns = [Column("t", TIME, "[values.t]", DECIMAL, unit=YEARS)]
    for n, move in enumerate(moves):
        key, shifts = f"move_{n}", move.shift(times)
        if isinstance(move.name, Text):
            shift, label = f"shock*[{key}]", Text("Move, in multiples of the size")
            columns.append(Column(key, label, shifts / shock, DECIMAL, group=move.name))
        else:
            shift, label = f"[{key}]", Text("Shift", context="key term")
            columns.append(Column(key, label, shifts, PERCENT, group=move.name, editable=True))
        discount = discount_factor(f"[values.spot]+{shift}")
        columns.append(Column(f"v_{n}", DISCOUNT, discount, FACTOR, group=move.name))
    sheet = book.sheet(Text("Moves"), Text("Each scenario's move of the spot rates."))
    sheet.table("moves", columns)
    return sheet


def values_after(moves: Sequence[CurveMove], amounts: str) -> list[str]:
    """The present value of the amounts after each move."""
    return [f"SUMPRODUCT({amounts},[moves.v_{n}:])" for n in range(len(moves))]

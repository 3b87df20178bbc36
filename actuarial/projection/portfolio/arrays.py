"""The arrays that the kernel takes and fills. Months are counted from issue unless a field says otherwise."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from actuarial.core import quantities
from actuarial.core.arrays import Floats, Ints, Mask

PAD = 12
"""Loops over months take a year at a time, so they may run this far beyond the last, over zeros."""

ONE_DECREMENT, DISABILITY_EXIT, DISABLED_STATE, JOINT, LAST_SURVIVOR = range(5)
"""The models of a contract's lives."""

DEAD = 3
"""The state, after a product's own, in which only guaranteed payments are owed."""

START, END, DEATH = 0, 3, 6
DISABILITY, LAPSE, RESERVE_LAPSED, CERTAIN, EVENTS = range(9, 14)
"""The rows of a policy's probabilities by step. The first three events have a row for each state."""

CAUSES = tuple(quantities.CAUSES)
"""The rows of the monthly totals."""

PREMIUMS, BENEFITS, ADMINISTRATION, ACQUISITION, COMMISSION, HEADS = range(6)
"""The heads of a policy's present values. Collection goes with commission."""

FACTOR, INFLATED, DURATION, CONVEXITY = range(4)
"""The rows of a discount table: v, v times the index of administration costs, t v/(1+i) and t(t+1) v/(1+i)^2."""

VALUES, MONTHLY, EVERYTHING = range(3)
"""How much a projection gives: present values; monthly totals too; durations and the run-off too."""

LEG = np.dtype(
    [
        (name, np.int64)
        for name in ("event", "cause", "head", "unit", "first", "last", "at", "every", "lag", "guaranteed")
    ]
)
"""One row of a stream's amounts, in one state.

For steps j from `first` up to `last`, amounts[at + j] per `unit` (money, the amount or the premium) is paid on `event`.
Runs of `every` steps are paid together, `lag` months after the run starts. `guaranteed` is a step, or -1.
"""


class ScheduleArrays(NamedTuple):
    """A product's cash-flow schedules on one basis.

    `spans[term]` is its first leg, its last, and where in `amounts` its lapses and its shares not lapsed start.
    """

    legs: NDArray[np.void]
    spans: Ints
    amounts: Floats
    steps_per_year: int
    model: int
    uniform: bool
    needs_end: bool
    needs_reserve: bool


class RateArrays(NamedTuple):
    """By life and policy year: the yearly rate, or at constant force the rate of a step.

    They are death, disability and death once disabled; or the deaths of two lives.
    """

    first: Floats
    second: Floats
    third: Floats


class Discounts(NamedTuple):
    """`table[offset, row, k]` discounts a payment k months after the policy's last monthly anniversary.

    With `from_issue`, its first two rows are instead v and ln v from issue to k months and the offset, and each policy
    is discounted on the forward curve seen from its own duration, with `shift` added to the spot rates.
    """

    table: Floats
    year_ends: Floats
    from_issue: bool
    shift: float


class ModelPoints(NamedTuple):
    """Policies of one product. Premiums are yearly amounts for one policy."""

    term: Ints
    life: Ints
    second_life: Ints
    """Rows of `RateArrays.first` and `RateArrays.second`."""
    state: Ints
    month: Ints
    """Whole months gone by. A negative number is business still to be written."""
    offset: Ints
    """The part of a month gone by, as an index of `FRACTIONS`; 0 if none has."""
    amount: Floats
    policy_count: Floats
    charged: Floats
    gross: Floats
    inventory: Floats
    gross_without_lapses: Floats
    zillmer_without_lapses: Floats

    @classmethod
    def unpriced(cls, **columns: Any) -> ModelPoints:
        """Any premium that is not given is zero until it is solved."""
        zeros: dict[str, Any] = dict.fromkeys(cls._fields, np.zeros(len(columns["term"])))
        return cls(**zeros | columns)

    def take(self, which: Mask | Ints) -> ModelPoints:
        return ModelPoints._make([column[which] for column in self])


class Surrender(NamedTuple):
    """The pricing basis without lapses, whose Zillmer reserve a surrender value may follow."""

    layout: ScheduleArrays
    rates: RateArrays
    factors: Floats


class Projected(NamedTuple):
    """What the kernel fills."""

    values: Floats
    """By head, part and policy, for one policy: the part that is money, and the part per unit of gross premium."""
    moments: Floats
    """By policy, times its policy count: money duration and convexity of premiums, then of payments."""
    monthly: Floats
    """By cause and month from the valuation, with the premiums charged."""
    early: Floats
    """By month: the flows, each times the part of a month by which it comes before that month's end."""
    run_off: Floats
    """By year from the valuation: the expected value of benefits and administration less inventory premiums."""


def aligned(*shape: int, month: int) -> Floats:
    """Zeros, placed so that no read of a year from that month straddles two lines of the processor's cache."""
    room = np.zeros(math.prod(shape) + 3)
    start = -(room.ctypes.data // 8 + month) % 4
    return room[start : start + math.prod(shape)].reshape(shape)


FRACTIONS = (np.arange(31) / np.arange(28, 32)[:, None]).ravel()
"""Days gone by over the days in the month, at 31 x (days in the month - 28) + days gone by."""

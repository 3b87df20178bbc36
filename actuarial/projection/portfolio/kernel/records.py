"""The records that the kernel reads and fills.

Month j is a policy month, from issue. Month k counts from the valuation: it holds what is paid after k - 1 months, up
to and including k. Rows have a fixed length inside a record, because numba then counts no references to them.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from actuarial.core import quantities
from actuarial.products.keys import MAX_YEARS

Record = Any
Records = NDArray[np.void]

LONGEST = MAX_YEARS + 2
"""Years of whole life from birth, on a table closed after its last age."""
YEARS = LONGEST + 4
"""With room for loops that run on to the end of a line."""
MONTHS = 12 * YEARS
LINE = 8
"""The figures in a line of the processor's cache. Loops are quickest from the start of one to the end of another."""

ONE_DECREMENT, DISABILITY_EXIT, DISABLED_STATE, JOINT, LAST_SURVIVOR = range(5)
"""The models of a contract's lives."""

DEAD = 3
"""The state, after a product's own, in which only guaranteed payments are owed."""

START, END, DEATH = 0, 3, 6
DISABILITY, LAPSE, EVENTS = 9, 10, 11
"""The rows of a policy's probabilities: in force at a month's start or end, or leaving. Three go by state."""
CHANCES = EVENTS
"""One more row, for a leg's expected share over the states."""

CAUSES = tuple(quantities.CAUSES)
"""The rows of the monthly totals."""

PREMIUMS, BENEFITS, ADMINISTRATION, ACQUISITION, COMMISSION, HEADS = range(6)
"""The heads of a policy's present values. Collection goes with commission."""

MONEY, AMOUNT, LUMP_SUM, PREMIUM, PENSION = range(5)
PREMIUMS_PAID, RESERVE, ACCOUNT, MID_MONTH_ACCOUNT, DEPOSIT, QUANTITIES = range(5, 11)
"""What a leg's shape multiplies. Those of the second line are rolled by month; a deposit is premium less charges."""

COVER, WITH_PREMIUMS, AT_TERM, ANNUITY_DAYS = range(4)
"""What decides the months in which a leg may pay."""

AT_START, AT_END, MID_YEAR, YEAR_END = range(4)
"""When in its month or policy year a leg pays. An annuity has its own `position`."""

NOT_AN_EXPENSE, EXPENSE, RUNNING_COST = range(3)
"""The rows of a scenario's `expenses`. Only running costs, which are no share of a premium, meet inflation."""


def _record(**fields: Any) -> np.dtype[np.void]:
    """The longest fields come first. A record with rows ends on a line, so that each row starts on one."""
    names = sorted(fields, key=lambda name: -np.dtype(fields[name]).itemsize)
    layout: Any = {"names": names, "formats": [fields[name] for name in names]}
    size = np.dtype(layout, align=True).itemsize
    return np.dtype(layout | {"itemsize": size + -size % (8 * LINE) * (size > 8 * MONTHS)}, align=True)


def aligned(count: int, record: np.dtype[np.void]) -> Records:
    """Zeros that start on a line."""
    room = np.zeros(count * record.itemsize + 8 * LINE, np.uint8)
    start = -room.ctypes.data % (8 * LINE)
    return room[start : start + count * record.itemsize].view(record)


def _rows(*count: int) -> tuple[type, tuple[int, ...]]:
    return float, (*count, MONTHS)


POINT = _record(
    amount=float,
    lump_sum=float,
    count=float,
    # Yearly premiums: the one really paid, the tariff's, and the part of that which the provision counts on.
    charged=float,
    gross=float,
    inventory=float,
    balance=float,
    # The policy's own technical rate, or NaN; and the rate from `rate_until` months after issue.
    rate=float,
    rate_after=float,
    rate_until=float,
    # The valuation falls the part `gone` into the month `month`. A negative month is business still to be written.
    gone=float,
    month=np.int32,
    # As in `Timeline`.
    months=np.int32,
    last_part=float,
    # Nothing is valued from this month on.
    horizon=np.int32,
    state=np.int32,
    # Places among the basis's lives, among its shapes by term, and among the renewal premiums.
    life=np.int32,
    second_life=np.int32,
    shape=np.int32,
    renewal=np.int32,
    # Premiums open, and lapses close, periods of so many months, before the month of their end or the term.
    premium_period=np.int32,
    premium_end=np.int32,
    lapse_end=np.int32,
    # The months that start before the first life annuity does.
    deferment=np.int32,
)
"""A model point: `count` equal policies."""

ANNUITY = _record(
    growth=float,
    reversion=float,
    # How far into its policy month each payment falls.
    position=float,
    # The months of the first payment, of the first not yet made by the calendar, and after the last.
    first=int,
    unpaid=int,
    end=int,
    # Payments before `certain_end` are made whoever lives, if the contract is in force as `certain_from` starts.
    certain_from=int,
    certain_end=int,
    first_rise=int,
    calendar=int,
)
"""One annuity of one model point."""

LEG = _record(
    head=int,
    cause=int,
    quantity=int,
    window=int,
    event=int,
    timing=int,
    expense=int,
    # A cover's first month, the month of its end, and the months between payments.
    first=int,
    end=int,
    every=int,
    # Places among the basis's shapes, and among a point's annuities.
    shape=int,
    annuity=int,
    # The part paid in each state. In those that revert it is the policy's own reversion.
    shares=(float, (3,)),
    reverts=(np.int8, (3,)),
    # By calendar month from January, through two years: an annuity's payments.
    payments=(float, (24,)),
    by_term=bool,
    by_state=bool,
    per_premium=bool,
    # Its amounts are its shape times one number of the policy.
    proportional=bool,
    # Its shape never changes.
    level=bool,
    until_start=bool,
    certain=bool,
    less_paid=bool,
    at_least=bool,
)
"""A premium, a benefit or a part of an expense: a shape in time, times a quantity of the policy, paid on an event."""

SHAPE = _record(share=_rows(), money=_rows())
"""By month j: the multiple of the quantity, and any money added. An annuity's money is added at each rise."""

RATES = _record(yearly=(float, (YEARS,)), monthly=(float, (YEARS,)))
"""One life's q by policy year, and the rate of a month at constant force."""

DISCOUNTS = _record(factor=_rows(), duration=_rows(), convexity=_rows(), early=float)
"""By month k, for payments the part `early` of a month before its end: v, t v/(1+i) and t(t+1) v/(1+i)^2."""

EARLY = np.unique(np.minimum(np.arange(32) / np.arange(28, 32)[:, None], 1.0))
"""Every number of days over the days in a month. A curve has `DISCOUNTS` for each."""

TERMS = _record(
    model=int,
    uniform=bool,
    # Which rows the legs need.
    has_ends=bool,
    has_pensions=bool,
    has_history=bool,
    has_lapses=bool,
    has_reserve=bool,
    has_account=bool,
    renewable=bool,
    runs_out=bool,
    premium_charge=float,
    fund_charge=float,
    fixed_charge=float,
    profit_share=float,
    yearly_lapses=(float, (YEARS,)),
    # By the months in a premium period, and by month j.
    lapses=_rows(13),
    # The share not lapsed from issue until month j starts.
    kept=_rows(13),
)
"""A product on one basis."""

INTEREST = _record(own_rates=bool, from_issue=bool, shift=float)
"""Whether a policy's own rate replaces the curve, whether the curve starts at issue, and the shift of either's spot
rates as seen at the valuation. A curve that starts at the valuation comes shifted."""

MORTALITY_RATES, DISABILITY_RATES, LAPSE_RATES = range(3)

SCENARIO = _record(
    # By kind of rate, and by policy month from the one under way: q becomes factor x q + addition.
    factors=_rows(3),
    additions=_rows(3),
    # By that month too: what 1 in an account grows to in a whole month, in place of its share of the forward rate.
    growth=_rows(),
    # By month k.
    expenses=_rows(3),
    changes_rates=(np.int8, (3,)),
    has_returns=bool,
)

RESULT = _record(
    # By head, for one policy: the part that is money, and the part per unit of premium.
    values=(float, (HEADS, 2)),
    # Times the count: money duration and convexity of premiums, then of payments.
    moments=(float, (4,)),
    # At the valuation: the surrender value but for its share of the reserve, and that share.
    surrender=float,
    of_reserve=float,
    # An account's at the term; NaN if it runs out.
    balance=float,
)

TOTALS = _record(
    # By cause and month k, with the premiums charged; and all flows, each times its `early`.
    monthly=_rows(len(CAUSES)),
    early=_rows(),
    # The present values of benefits and administration less inventory premiums, by month k: of the points that share
    # the basis's curve, and of the one under way that has its own.
    owed=_rows(2),
    # By year from the valuation: the expected value of what is still owed then.
    run_off=(float, (YEARS,)),
)

WORK = _record(
    # By month j.
    rates=_rows(3),
    lapses=_rows(),
    events=_rows(EVENTS + 1),
    quantities=_rows(QUANTITIES),
    amounts=_rows(),
    # The pensions paid by a month's start, that day's included, and by its end.
    pensions=_rows(2),
    # By event, then certain: what the reserve provides for. An account keeps its death benefit here.
    costs=_rows(EVENTS + 1),
    # By policy year: a renewed premium over this year's.
    renewals=(float, (YEARS,)),
    pensions_paid=float,
    horizon=int,
    owed_row=int,
)
"""Room for one policy's workings."""

SURVIVORS = _record(living=_rows(), dying=_rows(), life=int, months=int)
"""Of 1 alive at issue: those who start each of the first `months`, and those who die in it."""


class KernelBasis(NamedTuple):
    """`terms` and `interest` hold one record. `rates` is by decrement and life, and `discounts` by `EARLY`.

    The decrements are death, disability and death once disabled; or the deaths of two lives.
    """

    terms: Records
    legs: Records
    shapes: Records
    rates: Records
    interest: Records
    discounts: Records


class PointRun(NamedTuple):
    """One model point under way. `with_due` also values what falls due at the very time of the valuation."""

    terms: Record
    scenario: Record
    point: Record
    work: Record
    result: Record
    totals: Record
    with_due: bool
    measured: bool


ANNIVERSARY, PENSION_DAY, TERM_DAY = range(3)


class PayDays(NamedTuple):
    """`DISCOUNTS` for payments on monthly anniversaries, on an annuity's own day, and on the day the cover ends."""

    anniversary: Record
    pension: Record
    term: Record

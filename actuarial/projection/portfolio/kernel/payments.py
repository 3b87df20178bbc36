"""A leg's probable payments: their present value, and their part in the totals."""

from __future__ import annotations

from typing import NamedTuple

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.amounts import fill_amounts, size_of, window
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.discounting import due_month
from actuarial.projection.portfolio.kernel.records import (
    ADMINISTRATION,
    ANNIVERSARY,
    ANNUITY_DAYS,
    AT_END,
    BENEFITS,
    CHANCES,
    DISABILITY,
    END,
    LAPSE,
    MID_YEAR,
    PENSION_DAY,
    PREMIUMS,
    START,
    TERM_DAY,
    PayDays,
    PointRun,
    Record,
)


class Booking(NamedTuple):
    """Where a leg's payments go, and what 1 of them is in the point's flows and in its provision."""

    cause: int
    expense: int
    moments: int
    cash: float
    booked: float
    is_level: bool


class MonthRange(NamedTuple):
    """A run of months: the first, from issue and from the valuation, and how many."""

    j: int
    k: int
    length: int


@inlined
def position_of(leg: Record, annuity: Record) -> float:
    """How far into its month the leg pays. Claims paid once a year count as at its end."""
    return annuity.position if leg.window == ANNUITY_DAYS else 1.0 if leg.timing >= AT_END else 0.0


@inlined
def in_provision(leg: Record, point: Record) -> float:
    """What 1 of a leg adds to benefits and administration less inventory premiums. Those returned were charged."""
    if leg.head > ADMINISTRATION:
        return 0.0
    if not leg.per_premium:
        return 1.0
    return (
        -point.inventory if leg.head == PREMIUMS else point.charged if leg.head == BENEFITS else point.gross
    )


@inlined
def pay_day(leg: Record, point: Record, j: int, position: float) -> tuple[int, int]:
    """Of month j's payment: its place among the `PayDays`, and its month k.

    A mid-year that has passed gives way to the coming month.
    """
    if leg.timing >= MID_YEAR:
        j = max(j // 12 * 12 + (5 if leg.timing == MID_YEAR else 11), point.month)
    if j + position >= point.months - 1 + point.last_part:
        return TERM_DAY, due_month(point, point.months - 1, point.last_part)
    return PENSION_DAY if 0 < position < 1 else ANNIVERSARY, due_month(point, j, position)


@inlined
def pay_leg(run: PointRun, leg: Record, shape: Record, annuity: Record, days: PayDays) -> None:
    point, work, position = run.point, run.work, position_of(leg, annuity)
    is_past = due_month(point, point.month, position) == 0 and not run.with_due
    start = max(point.month + is_past, annuity.unpaid if leg.window == ANNUITY_DAYS else 0)
    first, end, every = window(leg, point, annuity, start)
    end = min(end, work.horizon)
    if first >= end:
        return
    amounts, size, event = shape.share, size_of(leg, point), leg.event
    is_proportional, by_state = leg.proportional, leg.by_state
    if leg.window == ANNUITY_DAYS:
        size, event = point.amount * leg.payments[0], END if position else START
        is_proportional &= leg.level and annuity.growth == 0
        by_state |= 0 < position < 1 or first < annuity.certain_end
    if not is_proportional:
        fill_amounts(run, leg, shape, annuity, first, end)
        amounts, size = work.amounts, 1.0
    if by_state:
        _fill_chances(run, leg, annuity, first, end)
    chances = work.events[unsigned(CHANCES if by_state else event)]
    cash = size * point.count * (point.charged if leg.per_premium else 1.0)
    booked = size * point.count * in_provision(leg, point) if run.measured else 0.0
    booking = Booking(
        unsigned(leg.cause),
        unsigned(leg.expense),
        0 if leg.head == PREMIUMS else 2,
        cash,
        booked,
        leg.level and is_proportional,
    )
    value, j = 0.0, first
    if every == 1 and leg.timing < MID_YEAR:
        j = max(min(end, point.months - (point.last_part < 1)), first)
        day = days.pension if 0 < position < 1 else days.anniversary
        months = MonthRange(unsigned(first), unsigned(due_month(point, first, position)), unsigned(j - first))
        value = _book_months(run, booking, day, months, amounts, chances)
    while j < end:
        which, k = pay_day(leg, point, j, position)
        together = min(12 - j % 12, end - j) if leg.timing >= MID_YEAR else 1
        probable = 0.0
        for month in range(unsigned(j), unsigned(j + together)):
            probable += amounts[month] * chances[month]
        value += _book_one(run, booking, days[which], unsigned(k), probable)
        j += max(together, every)
    run.result.values[unsigned(leg.head), unsigned(leg.per_premium)] += size * value


@inlined
def _book_months(
    run: PointRun, booking: Booking, day: Record, months: MonthRange, amounts: Floats, chances: Floats
) -> float:
    """Payments in consecutive months. Returns their present value."""
    value, monthly, index = 0.0, run.totals.monthly[booking.cause], run.scenario.expenses[booking.expense]
    level = amounts[months.j] if booking.is_level else 1.0
    cash = booking.cash * level
    for n in range(months.length):
        j, k = months.j + n, months.k + n
        # A row that does not change is not read: the compiler makes a loop for each case.
        probable = chances[j] if booking.is_level else chances[j] * amounts[j]
        probable = probable * index[k] if booking.expense else probable
        value += probable * day.factor[k]
        monthly[k] += cash * probable
    if run.measured:
        duration, convexity, ahead = 0.0, 0.0, booking.cash * day.early
        owed = run.totals.owed[unsigned(run.work.owed_row)]
        for n in range(months.length):
            j, k = months.j + n, months.k + n
            probable = amounts[j] * chances[j] * index[k]
            duration += probable * day.duration[k]
            convexity += probable * day.convexity[k]
            run.totals.early[k] += ahead * probable
            owed[k] += booking.booked * probable * day.factor[k]
        run.result.moments[booking.moments] += booking.cash * duration
        run.result.moments[booking.moments + 1] += booking.cash * convexity
    return level * value


@inlined
def _book_one(run: PointRun, booking: Booking, day: Record, k: int, probable: float) -> float:
    """The same of one payment."""
    probable *= run.scenario.expenses[booking.expense, k]
    run.totals.monthly[booking.cause, k] += booking.cash * probable
    if run.measured:
        run.totals.early[k] += booking.cash * day.early * probable
        run.totals.owed[unsigned(run.work.owed_row), k] += booking.booked * probable * day.factor[k]
        run.result.moments[booking.moments] += booking.cash * probable * day.duration[k]
        run.result.moments[booking.moments + 1] += booking.cash * probable * day.convexity[k]
    return probable * day.factor[k]


@inlined
def share_in(leg: Record, annuity: Record, state: int) -> float:
    return annuity.reversion if leg.reverts[state] else leg.shares[state]


@inlined
def part_of_month(point: Record, j: int, position: float) -> float:
    """A payment's place in the part of month j that is projected: 0 at its start, and 1 at its end."""
    start = point.gone if j == point.month else 0.0
    end = point.last_part if j == point.months - 1 else 1.0
    return min(max(position - start, 0.0) / (end - start), 1.0)


@inlined
def guarantee_of(leg: Record, point: Record, annuity: Record) -> tuple[int, int]:
    """The month from whose start the leg's first payments are certain, and the month in which they no longer are."""
    if leg.window == ANNUITY_DAYS:
        return annuity.certain_from, annuity.certain_end
    return 0, point.months + 1 if leg.certain else 0


@compiled
def _fill_chances(run: PointRun, leg: Record, annuity: Record, first: int, end: int) -> None:
    """The expected share paid in each month, over the states. Within a month it runs in a straight line."""
    point, events, chances = run.point, run.work.events, run.work.events[CHANCES, first:end]
    position = annuity.position if leg.window == ANNUITY_DAYS else 0.0
    for k in range(len(chances)):
        chances[k] = 0.0
    for state in range(1 if leg.event >= DISABILITY else 3):
        share = share_in(leg, annuity, state)
        starts, ends = events[leg.event + state, first:], events[END + state, first:]
        for k in range(len(chances) if share else 0):
            chances[k] += share * (starts[k] + position * (ends[k] - starts[k]) if position else starts[k])
        for j in range(point.month, point.months, max(point.months - 1 - point.month, 1)):
            if position and first <= j < end:  # The first and the last month may be cut short.
                k = j - first
                chances[k] += share * (part_of_month(point, j, position) - position) * (ends[k] - starts[k])
    certain_from, certain_end = guarantee_of(leg, point, annuity)
    if first < certain_end:
        j = certain_from
        owed = 1.0 if j <= point.month else events[START, j] + events[START + 1, j] + events[START + 2, j]
        for j in range(max(certain_from, point.month), min(certain_end, end)):
            events[CHANCES, j] = owed
            owed -= events[LAPSE, j]

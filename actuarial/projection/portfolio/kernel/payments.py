"""A leg's probable payments: their present value, and their part in the totals."""

from __future__ import annotations

from typing import NamedTuple

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.amounts import fill_amounts, size_of, window
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined
from actuarial.projection.portfolio.kernel.discounting import due_month
from actuarial.projection.portfolio.kernel.records import (
    ADMINISTRATION,
    ANNIVERSARY,
    ANNUITY_DAYS,
    AT_END,
    BENEFITS,
    DISABILITY,
    END,
    LAPSE,
    MID_YEAR,
    PENSION_DAY,
    PREMIUMS,
    START,
    TERM_DAY,
    PayDays,
    Record,
    Run,
)


class Booking(NamedTuple):
    """Where a leg's payments go, and what 1 of them is in the point's flows and in its provision."""

    cause: int
    moments: int
    cash: float
    booked: float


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


@compiled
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
def pay_leg(run: Run, leg: Record, shape: Record, annuity: Record, days: PayDays) -> None:
    point, work, position = run.point, run.work, position_of(leg, annuity)
    is_past = due_month(point, point.month, position) == 0 and not run.with_due
    start = max(point.month + is_past, annuity.unpaid if leg.window == ANNUITY_DAYS else 0)
    first, end, every = window(leg, point, annuity, start)
    end = min(end, work.horizon)
    if first >= end:
        return
    amounts, size = shape.share[first:end], size_of(leg, point)
    if not leg.proportional:
        fill_amounts(run, leg, shape, annuity, first, end)
        amounts, size = work.amounts[first:end], 1.0
    if run.scenario.changes_expenses[leg.expense]:
        index, indexed = run.scenario.expenses[leg.expense, first - point.month :], work.amounts[first:end]
        for k in range(len(amounts)):
            indexed[k] = amounts[k] * index[k]
        amounts = indexed
    chances = work.events[leg.event, first:]
    if leg.by_state:
        _fill_chances(run, leg, annuity, first, end)
        chances = work.chances[first:]
    cash = size * point.count * (point.charged if leg.per_premium else 1.0)
    booked = size * point.count * in_provision(leg, point)
    booking = Booking(leg.cause, 0 if leg.head == PREMIUMS else 2, cash, booked)
    value, regular = 0.0, 0
    if every == 1 and leg.timing < MID_YEAR:
        regular = max(min(end, point.months - (point.last_part < 1)) - first, 0)
        day = days.pension if 0 < position < 1 else days.anniversary
        value = _book_months(run, booking, day, due_month(point, first, position), amounts[:regular], chances)
    n = regular
    while n < len(amounts):
        which, k = pay_day(leg, point, first + n, position)
        together = min(12 - (first + n) % 12, len(amounts) - n) if leg.timing >= MID_YEAR else 1
        probable = 0.0
        for month in range(n, n + together):
            probable += amounts[month] * chances[month]
        value += _book_one(run, booking, days[which], k, probable)
        n += max(together, every)
    run.result.values[leg.head, 1 if leg.per_premium else 0] += size * value


@inlined
def _book_months(run: Run, booking: Booking, day: Record, k: int, amounts: Floats, chances: Floats) -> float:
    """Payments in consecutive months from k. Returns their present value."""
    value, factors, monthly = 0.0, day.factor[k:], run.totals.monthly[booking.cause, k:]
    for n in range(len(amounts)):
        probable = amounts[n] * chances[n]
        value += probable * factors[n]
        monthly[n] += booking.cash * probable
    if run.measured:
        duration, convexity, durations, convexities = 0.0, 0.0, day.duration[k:], day.convexity[k:]
        early, owed, ahead = run.totals.early[k:], run.work.owed[k:], booking.cash * day.early
        for n in range(len(amounts)):
            probable = amounts[n] * chances[n]
            duration += probable * durations[n]
            convexity += probable * convexities[n]
            early[n] += ahead * probable
            owed[n] += booking.booked * probable * factors[n]
        run.result.moments[booking.moments] += booking.cash * duration
        run.result.moments[booking.moments + 1] += booking.cash * convexity
    return value


@inlined
def _book_one(run: Run, booking: Booking, day: Record, k: int, probable: float) -> float:
    """The same of one payment."""
    run.totals.monthly[booking.cause, k] += booking.cash * probable
    if run.measured:
        run.totals.early[k] += booking.cash * day.early * probable
        run.work.owed[k] += booking.booked * probable * day.factor[k]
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
def _fill_chances(run: Run, leg: Record, annuity: Record, first: int, end: int) -> None:
    """The expected share paid in each month, over the states. Within a month it runs in a straight line."""
    point, events, chances = run.point, run.work.events, run.work.chances[first:end]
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
            run.work.chances[j] = owed
            owed -= events[LAPSE, j]

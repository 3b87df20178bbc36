"""In which months a leg pays, and how much. `products.amounts` is the plain twin."""

from __future__ import annotations

from actuarial.core.arrays import Floats
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined, unsigned
from actuarial.projection.portfolio.kernel.records import (
    ACCOUNT,
    AMOUNT,
    ANNUITY_DAYS,
    AT_TERM,
    DEATH,
    DISABILITY,
    LAPSE,
    LUMP_SUM,
    PENSION,
    PREMIUM,
    PREMIUMS_PAID,
    RESERVE,
    WITH_PREMIUMS,
    KernelBasis,
    PointRun,
    Record,
    Records,
)


@inlined
def shape_index(leg: Record, point: Record) -> int:
    return leg.shape + (point.shape if leg.by_term else 0)


@inlined
def window(leg: Record, point: Record, annuity: Record, start: int) -> tuple[int, int, int]:
    """The leg's first month from `start` on, the month of its end, and the months between payments."""
    first, end, every = leg.first, min(leg.end, point.deferment) if leg.until_start else leg.end, leg.every
    if leg.window == WITH_PREMIUMS:
        end, every = min(end, point.premium_end, point.months), point.premium_period
    elif leg.window == AT_TERM:
        first, end = point.months, point.months + 1
    elif leg.window == ANNUITY_DAYS:
        first, end = annuity.first, annuity.end
    elif leg.event == LAPSE:  # A lapse ends its month, and is covered if that instant is.
        first, end = max(first - 1, 0), min(end - 1, point.lapse_end, point.months)
    else:
        end = min(end, point.months)
    if first < start:
        first = start if every == 1 else start + (first - start) % every
    return first, end, every


@inlined
def size_of(leg: Record, point: Record) -> float:
    """The number of the policy that the leg's shape multiplies. Premiums are per unit of the yearly one."""
    size = point.amount if leg.quantity == AMOUNT else point.lump_sum if leg.quantity == LUMP_SUM else 1.0
    return size * point.premium_period * (1 / 12) if leg.window == WITH_PREMIUMS else size


@compiled
def fill_amounts(run: PointRun, leg: Record, shape: Record, annuity: Record, first: int, end: int) -> None:
    """What is paid in each of these months if the event happens, into `work.amounts`."""
    point, work, size = run.point, run.work, size_of(leg, run.point)
    if leg.quantity == PENSION:
        _fill_pension(run, leg, shape, annuity, first, end)
        return
    read = first - 1 if leg.window == AT_TERM else first  # What is due at the term is as in the last month.
    amounts, shares = work.amounts[first:end], shape.share[read:]
    if leg.quantity >= PREMIUMS_PAID:
        quantities = work.quantities[leg.quantity, read:]
        for k in range(len(amounts)):
            amounts[k] = shares[k] * quantities[k]
    elif leg.quantity == PREMIUM and run.terms.renewable:
        for k in range(len(amounts)):
            amounts[k] = size * shares[k] * work.renewals[(first + k) // 12]
    else:
        money = shape.money[read:]
        for k in range(len(amounts)):
            amounts[k] = size * shares[k] + money[k]
    for k in range(len(amounts) if leg.at_least else 0):
        amounts[k] = max(amounts[k], point.amount)
    if leg.less_paid:
        pensions = work.pensions[0 if DEATH <= leg.event <= DISABILITY else 1, first:]
        for k in range(len(amounts)):
            amounts[k] = _less_paid(leg, point, amounts[k], pensions[k])


@inlined
def _less_paid(leg: Record, point: Record, whole: float, pensions: float) -> float:
    """Returned premiums have two legs, so that the premium can be solved: the sum per premium, and the pensions."""
    if leg.quantity != PREMIUMS_PAID:
        return max(whole - pensions, 0.0)
    if whole * point.charged <= pensions:
        return 0.0
    return whole if leg.per_premium else -pensions


@compiled
def _fill_pension(run: PointRun, leg: Record, shape: Record, annuity: Record, first: int, end: int) -> None:
    """(amount x share x (1 + growth)^rises + increase x rises) x the calendar month's payments."""
    point, amounts = run.point, run.work.amounts
    rises = max((first - annuity.first_rise) // 12 + 1, 0)
    pension, next_rise = point.amount * (1 + annuity.growth) ** rises, annuity.first_rise + 12 * rises
    j, payments = first, leg.payments
    while j < min(end, point.months):  # A year's months at a time. Those with no payment are never read.
        months, calendar = (
            min(next_rise, j + 12, end, point.months) - j,
            unsigned((annuity.calendar + j) % 12),
        )
        for k in range(unsigned(months)):
            month = unsigned(j) + k
            amounts[month] = (pension * shape.share[month] + rises * shape.money[month]) * payments[
                calendar + k
            ]
        j += months
        if j == next_rise:
            rises, pension, next_rise = rises + 1, pension * (1 + annuity.growth), next_rise + 12
    if j < end:  # Its day comes by the maturity date, although its policy month does not.
        yearly = pension * shape.share[j - 1] + rises * shape.money[j - 1]
        amounts[j] = yearly * payments[(annuity.calendar + j) % 12]


@compiled
def fill_history(run: PointRun, basis: KernelBasis, annuities: Records) -> None:
    """The premiums and pensions paid since issue, by month, for a policy that stays in force."""
    point, work, months = run.point, run.work, run.point.months + 1
    paid, by_start, by_end = work.quantities[PREMIUMS_PAID], work.pensions[0], work.pensions[1]
    for j in range(months):
        paid[j] = by_start[j] = by_end[j] = 0.0
    for j in range(0, min(point.premium_end, point.months), point.premium_period):
        paid[j] = basis.shapes[0].share[j] * point.premium_period / 12
    work.pensions_paid = 0.0
    for index in range(len(basis.legs)):
        leg = basis.legs[index]
        if leg.quantity == PENSION:
            annuity = annuities[leg.annuity]
            fill_amounts(run, leg, basis.shapes[leg.shape], annuity, annuity.first, annuity.end)
            for j in range(annuity.first, annuity.end, leg.every):
                by_end[j] += work.amounts[j]
                by_start[j] -= work.amounts[j] if annuity.position > 0 else 0.0
                if j < annuity.unpaid or j + annuity.position <= point.month + point.gone:
                    work.pensions_paid += work.amounts[j]
    _accumulate(paid[:months])
    _accumulate(by_end[:months])
    for j in range(months):
        by_start[j] += by_end[j]


@inlined
def _accumulate(row: Floats) -> None:
    total = 0.0
    for j in range(len(row)):
        total += row[j]
        row[j] = total


@compiled
def add_surrender_value(run: PointRun, leg: Record, shape: Record) -> None:
    """What a surrender leg pays on the day of the valuation, in any living state unless it names one.

    What falls due that day has been paid. A monthly anniversary has the share of the month just ended.
    """
    point, work = run.point, run.work
    end = min(leg.end, point.deferment) if leg.until_start else leg.end
    if point.state >= len(leg.shares) or not (leg.shares[point.state] and leg.first <= point.month < end):
        return
    j = point.month - 1 if point.gone == 0 and point.month > 0 else point.month
    if leg.quantity == RESERVE:
        run.result.of_reserve += shape.share[j]
        return
    value = size_of(leg, point) * shape.share[j] + shape.money[j]
    if leg.quantity == ACCOUNT:
        value = max(value * point.balance, point.amount if leg.at_least else 0.0)
    elif leg.quantity == PREMIUMS_PAID:
        value *= work.quantities[PREMIUMS_PAID, point.month]
    if leg.less_paid:
        value = _less_paid(leg, point, value, work.pensions_paid)
    run.result.surrender += value * point.charged if leg.per_premium else value

"""A savings account, rolled forward from the valuation. `projection.account` is the plain twin."""

from __future__ import annotations

import math

from actuarial.projection.portfolio.kernel.amounts import fill_amounts, shape_index, window
from actuarial.projection.portfolio.kernel.compiled import compiled, inlined
from actuarial.projection.portfolio.kernel.discounting import due_month
from actuarial.projection.portfolio.kernel.records import (
    ACCOUNT,
    BENEFITS,
    DEATH,
    DEPOSIT,
    MID_MONTH_ACCOUNT,
    KernelBasis,
    PayDays,
    PointRun,
    Record,
)

_SUM, _SHARE, _FLOORED_SHARE, _FLOOR, _PREMIUM, _GROWTH, DEATH_RATE = range(7)
"""Rows of `work.costs`. The death benefit on a balance B is sum + share x B + max(floored share x B, floor)."""


@compiled
def roll_account(
    run: PointRun, basis: KernelBasis, annuity: Record, guarantee: PayDays, market: PayDays
) -> None:
    """Fill each month's balances. The pricing basis's monthly q is in the row `DEATH_RATE`.

    The point's balance is after this month's premium and charges, or `with_due` before them.
    """
    point, terms, work, rows = run.point, run.terms, run.work, run.work.costs
    _fill_cover(run, basis, annuity)
    _fill_growth(run, guarantee, market)
    balance, kept = point.balance, 1 - terms.fund_charge / 12
    work.quantities[ACCOUNT, point.months - 1] = balance  # What matures, if no month is left.
    for j in range(max(point.month, 0), point.months):
        invested = balance
        if j > point.month or run.with_due:
            funded = balance + rows[_PREMIUM, j]
            benefit = rows[_SUM, j] + rows[_SHARE, j] * funded
            if rows[_FLOOR, j]:
                benefit += max(rows[_FLOORED_SHARE, j] * funded, rows[_FLOOR, j])
            invested = (
                funded * kept - terms.fixed_charge / 12 - rows[DEATH_RATE, j] * max(benefit - funded, 0.0)
            )
        if invested < 0 and terms.runs_out:
            work.horizon, run.result.balance = min(work.horizon, j), math.nan
            return
        work.quantities[DEPOSIT, j] = invested - balance
        balance = invested * rows[_GROWTH, j]
        work.quantities[ACCOUNT, j], work.quantities[MID_MONTH_ACCOUNT, j] = balance, (invested + balance) / 2
    run.result.balance = balance


@compiled
def _fill_cover(run: PointRun, basis: KernelBasis, annuity: Record) -> None:
    point, rows, start = run.point, run.work.costs, max(run.point.month, 0)
    for row in range(_PREMIUM + 1):
        months = rows[row, start : point.months]
        for k in range(len(months)):
            months[k] = 0.0
    credited = point.charged * point.premium_period / 12 * (1 - run.terms.premium_charge)
    first, end, every = window(basis.legs[0], point, annuity, start)
    for j in range(first, end, every):
        rows[_PREMIUM, j] = credited * basis.shapes[0].share[j]
    for index in range(len(basis.legs)):
        leg = basis.legs[index]
        first, end, _ = window(leg, point, annuity, start)
        if leg.event != DEATH or leg.head != BENEFITS or first >= end:
            continue
        shape = basis.shapes[shape_index(leg, point)]
        if leg.quantity < ACCOUNT:
            fill_amounts(run, leg, shape, annuity, first, end)
        for j in range(first, end):
            if leg.quantity < ACCOUNT:
                rows[_SUM, j] += run.work.amounts[j] * (point.charged if leg.per_premium else 1.0)
            elif leg.at_least and point.amount > 0:
                rows[_FLOORED_SHARE, j], rows[_FLOOR, j] = shape.share[j], point.amount
            else:
                rows[_SHARE, j] += shape.share[j]


@compiled
def _fill_growth(run: PointRun, guarantee: PayDays, market: PayDays) -> None:
    """The guaranteed rate, or if more the profit share of the market's yearly forward rate or the scenario's return."""
    point, share, growth = run.point, run.terms.profit_share, run.work.costs[_GROWTH]
    known, shared = 0.0, 0.0
    for j in range(max(point.month, 0), point.months):
        growth[j] = _earned(point, guarantee, j)
        part = (point.last_part if j == point.months - 1 else 1.0) - (point.gone if j == point.month else 0.0)
        if not share or part <= 0:
            continue
        earned = _earned(point, market, j)
        if run.scenario.has_returns:
            shared = run.scenario.growth[j - point.month]
            shared = shared if part == 1 else shared**part
        elif abs(earned - known) > 1e-14 or part < 1:
            shared = (1 + share * (earned ** (12 / part) - 1)) ** (part / 12)
            known = earned if part == 1 else 0.0
        growth[j] = max(growth[j], shared)


@inlined
def _earned(point: Record, days: PayDays, j: int) -> float:
    """What 1 grows to in the part of month j that is projected."""
    start = 1.0 if j == point.month else days.anniversary.factor[j - point.month]
    if j == point.months - 1:
        return start / days.term.factor[due_month(point, j, point.last_part)]
    return start / days.anniversary.factor[j + 1 - point.month]

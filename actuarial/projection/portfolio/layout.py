"""A product's premiums, benefits and expenses as the kernel's legs and shapes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from actuarial.products.amounts import CLAIM_TIMINGS, ByStep, Shapes
from actuarial.products.basis import Basis
from actuarial.products.cash_flow_schedule import ArrayGrid
from actuarial.products.product import Product
from actuarial.products.terms import Benefit, Expense
from actuarial.products.timeline import Timeline
from actuarial.projection.portfolio.kernel import records as kernel
from actuarial.projection.portfolio.kernel.records import (
    CAUSES,
    LEG,
    MONTHS,
    SHAPE,
    TERMS,
    YEARS,
    Records,
    aligned,
)

_HEADS = {
    "premium": kernel.PREMIUMS,
    "administration": kernel.ADMINISTRATION,
    "acquisition": kernel.ACQUISITION,
    "commission": kernel.COMMISSION,
    "collection": kernel.COMMISSION,
}
_QUANTITIES = {
    "amount": kernel.AMOUNT,
    "lump_sum": kernel.LUMP_SUM,
    "premiums": kernel.PREMIUMS_PAID,
    "reserve": kernel.RESERVE,
    "account": kernel.ACCOUNT,
}
_EVENTS = {"death": kernel.DEATH, "disability": kernel.DISABILITY, "surrender": kernel.LAPSE}
_TIMINGS = {"year_end": kernel.YEAR_END, "mid_year": kernel.MID_YEAR, "end": kernel.AT_END}
PREMIUM_PERIODS = (1, 2, 3, 4, 6, 12)


class LegTable(NamedTuple):
    """The part of a `KernelBasis` that no life and no curve changes. The premium's leg and shape are the first."""

    terms: Records
    legs: Records
    shapes: Records


class _Leg(NamedTuple):
    """The fields of a `LEG`, and its shapes: one, or one for each term."""

    fields: dict[str, Any]
    shapes: Sequence[tuple[ByStep, ByStep]]


def follows_term(benefit: Benefit) -> bool:
    return benefit.decreasing or benefit.loan_rate is not None


def annuities_of(product: Product) -> list[Benefit]:
    """In the order of a point's `annuities`."""
    return [benefit for benefit in product.benefits if benefit.on == "survival"]


def lay_out(product: Product, basis: Basis, terms: Sequence[int] = ()) -> LegTable:
    """`terms` are in months. A point's `shape` is its place among them, which only a decreasing benefit needs."""
    shapes = _shapes(product)
    legs = [_leg("premium", shapes.payers, shapes.premium_shape(), **_ON_PREMIUMS)]
    for index, benefit in enumerate(product.benefits):
        by_term = terms if follows_term(benefit) else (MONTHS - 1,)
        legs += _benefit_legs(shapes, index, [benefit_shape(product, benefit, months) for months in by_term])
    legs += (leg for expense in basis.expenses for leg in _expense_legs(shapes, expense))
    table, rows = np.zeros(len(legs), LEG), aligned(sum(len(leg.shapes) for leg in legs), SHAPE)
    at = 0
    for record, leg in zip(table, legs, strict=True):
        for name, value in (leg.fields | {"shape": at}).items():
            record[name] = value
        for share, money in leg.shapes:
            rows[at]["share"], rows[at]["money"], at = _padded(share), _padded(money), at + 1
    if product.premium.renewable:
        table["proportional"] &= ~table["per_premium"]
    is_level = (rows["share"][:, 1:-1] == rows["share"][:, :1]).all(axis=1)
    table["level"] = is_level[table["shape"]] & ~table["by_term"]
    return LegTable(_terms(product, basis, table), table, rows)


def benefit_shape(product: Product, benefit: Benefit, months: int = MONTHS - 1) -> tuple[ByStep, ByStep]:
    """By policy month: the multiple of its quantity that a benefit pays, and the money added. See `SHAPE`."""
    amounts = _shapes(product, months).benefit_shape(benefit, benefit.deferred)
    money = amounts.pop("fixed", benefit.increase)
    return _padded(*amounts.values()), _padded(money)


def _shapes(product: Product, months: int = MONTHS - 1) -> Shapes:
    return Shapes(product, ArrayGrid(product, Timeline(months), 12), 12)


def _padded(by_month: ByStep) -> Any:
    return (
        np.append(by_month, np.zeros(MONTHS - len(by_month)))
        if np.ndim(by_month)
        else np.full(MONTHS, by_month, float)
    )


_ON_PREMIUMS = {"window": kernel.WITH_PREMIUMS, "quantity": kernel.PREMIUM, "per_premium": True}


def _leg(cause: str, shares: Sequence[float], shape: ByStep, **fields: Any) -> _Leg:
    """By default it pays at the start of every month, to those in force."""
    defaults = {
        "cause": CAUSES.index(cause),
        "head": _HEADS.get(cause, kernel.BENEFITS),
        "end": MONTHS,
        "every": 1,
        "shares": (*shares, 0, 0)[:3],
        "by_state": shares[0] != 1 or any(shares[1:]),
        "proportional": True,
    }
    return _Leg(defaults | fields, [(shape, 0.0)])


def _benefit_legs(shapes: Shapes, index: int, rows: Sequence[tuple[ByStep, ByStep]]) -> Iterator[_Leg]:
    product, benefit = shapes.product, shapes.product.benefits[index]
    fields = _leg(benefit.on, shapes.shares(benefit), 0.0).fields | {
        "quantity": _QUANTITIES[benefit.of],
        "event": _EVENTS.get(benefit.on, kernel.START),
        "first": 12 * benefit.deferred,
        "end": 12 * (benefit.deferred + benefit.years) if benefit.years else MONTHS,
        "by_term": follows_term(benefit),
        "per_premium": benefit.of == "premiums",
        "proportional": benefit.of in ("amount", "lump_sum") and not (benefit.increase or benefit.less_paid),
        "until_start": benefit.until_start,
        "less_paid": benefit.less_paid,
        "at_least": bool(benefit.at_least),
    }
    if benefit.on == "maturity":
        fields |= {"window": kernel.AT_TERM, "certain": benefit.certain, "proportional": False}
        fields["by_state"] |= benefit.certain
    elif benefit.on == "survival":
        fields |= _annuity_fields(product, index)
    else:
        fields["timing"] = _TIMINGS["end" if benefit.on == "surrender" else CLAIM_TIMINGS[benefit.timing]]
    yield _Leg(fields, rows)
    if benefit.less_paid and benefit.of == "premiums":
        yield _Leg(fields | {"per_premium": False}, rows)


def _annuity_fields(product: Product, index: int) -> dict[str, Any]:
    annuity = product.benefits[index]
    reverts = product.lives == "last-survivor" and not annuity.state
    payments = np.array([1 + (month in annuity.extra_months) for month in range(1, 13)])
    return {
        "quantity": kernel.PENSION,
        "window": kernel.ANNUITY_DAYS,
        "annuity": sum(earlier.on == "survival" for earlier in product.benefits[:index]),
        "every": 12 // annuity.frequency,
        "payments": np.tile(payments, 2) / (annuity.frequency + len(annuity.extra_months)),
        "reverts": (False, reverts and annuity.reversion_on == "either-life", reverts),
        "end": MONTHS,
        "proportional": not (annuity.increase or annuity.extra_months),
    }


def _expense_legs(shapes: Shapes, expense: Expense) -> Iterator[_Leg]:
    kind, sizes = expense.kind, shapes.expense_shape(expense)
    when: dict[str, Any] = {"window": kernel.WITH_PREMIUMS, "expense": kernel.EXPENSE}
    shares, payments = shapes.payers, 1
    if kind == "acquisition":
        when, shares = {"end": 1, "expense": kernel.EXPENSE}, shapes.first_state
    elif kind == "administration":
        when = {"every": 12 // expense.frequency, "expense": kernel.RUNNING_COST}
        shares, payments = shapes.everyone, expense.frequency
    if "fixed" in sizes:
        yield _leg(kind, shares, sizes["fixed"] / payments, quantity=kernel.MONEY, **when)
    if "per_amount" in sizes:
        yield _leg(kind, shares, sizes["per_amount"] / payments, quantity=kernel.AMOUNT, **when)
    if not any(expense.per_premium):
        return
    if kind == "acquisition":
        yield _leg(kind, shares, sizes["per_premium"], quantity=kernel.PREMIUM, per_premium=True, **when)
    else:
        shape = sizes["per_premium"] * shapes.premium_shape()
        end = MONTHS if expense.per_premium[-1] else 12 * len(np.trim_zeros(expense.per_premium, "b"))
        yield _leg(kind, shapes.payers, shape, expense=kernel.EXPENSE, end=end, **_ON_PREMIUMS)


def _terms(product: Product, basis: Basis, legs: Records) -> Records:
    terms = aligned(1, TERMS)
    lapses = np.array(basis.lapses or (0.0,), dtype=float).take(np.arange(YEARS), mode="clip")
    fields = {
        "model": _model(product, basis),
        "uniform": basis.fractional == "uniform",
        "has_ends": (
            (legs["event"] == kernel.LAPSE) | (legs["quantity"] == kernel.PENSION) | legs["certain"]
        ).any(),
        "has_pensions": (legs["quantity"] == kernel.PENSION).any(),
        "has_history": ((legs["quantity"] == kernel.PREMIUMS_PAID) | legs["less_paid"]).any(),
        "has_lapses": lapses.any(),
        "has_reserve": (legs["quantity"] == kernel.RESERVE).any(),
        "renewable": product.premium.renewable,
        "profit_share": basis.profit_share,
        "yearly_lapses": lapses,
    }
    if product.account:
        fields |= product.account.model_dump(exclude={"profit_share"}) | {
            "has_account": True,
            "runs_out": True,
        }
    for name, value in fields.items():
        terms[name] = value
    for period in PREMIUM_PERIODS:
        rates = 1 - (1 - lapses) ** (period / 12) if period < 12 else lapses
        terms["lapses"][0, period, period - 1 :: period] = np.repeat(rates, 12 // period)
        terms["kept"][0, period] = np.cumprod(np.append(1.0, 1 - terms["lapses"][0, period, :-1]))
    return terms


def _model(product: Product, basis: Basis) -> int:
    if product.lives != "single":
        return kernel.JOINT if product.lives == "joint" else kernel.LAST_SURVIVOR
    if "disabled" in product.states:
        return kernel.DISABLED_STATE
    return kernel.DISABILITY_EXIT if basis.disability else kernel.ONE_DECREMENT

"""One policy's premiums, benefits and expenses as arrays by step, before any probability or interest.

Arrays have an entry for each step that starts before the term, and a last one for what is due at the term.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from actuarial.core.arrays import Floats, Ints, Mask
from actuarial.products.amounts import AmountUnit, ByStep, Cause, PaymentRule, ProductAmounts, Timing, Trigger
from actuarial.products.basis import Basis
from actuarial.products.product import Product
from actuarial.products.timeline import Timeline

FIXED, AMOUNT, PREMIUM = range(3)
"""The rows of `Stream.amounts`."""
_ROWS = {"fixed": FIXED, "per_amount": AMOUNT, "per_premium": PREMIUM}


@dataclass(frozen=True, eq=False)
class Stream:
    """One cash flow. If its trigger happens in step j, (1, amount, premium) . amounts[:, j] is paid at times[j]."""

    cause: Cause
    trigger: Trigger
    times: Floats
    amounts: Floats
    shares: Floats
    """The part paid in each state."""
    due: Mask
    """The steps in which it may be paid."""
    position: Floats
    """How far into each step it is paid, from 0 to 1, if it is paid to those in force."""
    guaranteed_from: int | None = None
    """Paid whoever lives, if the contract is in force at the start of this step and is not surrendered later."""
    of_reserve: Floats | None = None
    """A surrender value's share of the reserve at each step's end, until `with_reserve` turns it into money."""
    of_account: Floats | None = None
    """The same of the account, until `with_account`."""
    benefit: int | None = None
    """Its place among the product's benefits."""

    def plus_money(self, money: Floats, **changes: Any) -> Stream:
        amounts = self.amounts.copy()
        amounts[FIXED] += money
        return replace(self, amounts=amounts, **changes)


@dataclass(frozen=True, eq=False)
class CashFlowSchedule:
    """The streams of one policy, and the share of the first state that lapses at each step's end."""

    product: Product
    timeline: Timeline
    steps_per_year: int
    times: Floats
    """The start of each step, in years."""
    streams: tuple[Stream, ...]
    lapses: Floats

    @property
    def term(self) -> int:
        """The policy years, of which the last may be cut short."""
        return self.timeline.years

    @cached_property
    def anniversaries(self) -> Ints:
        """The steps that start each policy year, and the last one."""
        last = len(self.times) - 1
        return np.append(np.arange(0, last, self.steps_per_year), last)

    @property
    def needs_reserve(self) -> bool:
        return any(stream.of_reserve is not None for stream in self.streams)

    def with_reserve(self, reserve: Floats) -> CashFlowSchedule:
        """Put surrender values in money, given the reserve at the start of each step. They are never negative."""
        at_end = np.maximum(np.append(reserve[1:], 0.0), 0.0)
        streams = (
            s if s.of_reserve is None else s.plus_money(s.of_reserve * at_end, of_reserve=None)
            for s in self.streams
        )
        return replace(self, streams=tuple(streams))

    def on_account(self, stream: Stream, balance: Any, amount: float, step: Any = slice(None)) -> Any:
        """What the stream pays of the account, on that balance: its share, or the amount where that is the least."""
        if stream.of_account is None or stream.benefit is None:
            return 0.0
        share = stream.of_account[step] * balance
        return (
            np.maximum(share, amount * stream.due[step])
            if self.product.benefits[stream.benefit].at_least
            else share
        )

    def with_account(self, closing: Floats, running: Mask, amount: float) -> CashFlowSchedule:
        """Put shares of the account in money, given its balance at each step's end. Nothing is due once it runs out."""
        streams = (s.plus_money(self.on_account(s, closing, amount), of_account=None) for s in self.streams)
        return replace(self, streams=tuple(replace(s, amounts=s.amounts * running) for s in streams))

    def with_premiums(self, by_year: Floats) -> CashFlowSchedule:
        """With each policy year's premium that multiple of the first's."""
        scale = np.ones((3, len(self.times)))
        scale[PREMIUM] = by_year.take(np.arange(len(self.times)) // self.steps_per_year, mode="clip")
        return replace(self, streams=tuple(replace(s, amounts=s.amounts * scale) for s in self.streams))

    def less_pensions(self, amount: float, premium: float) -> CashFlowSchedule:
        """Take the pensions paid off each sum that falls by them. The rows hold for this amount and premium."""
        streams = list(self.streams)
        for index, stream in enumerate(streams):
            if stream.benefit is not None and self.product.benefits[stream.benefit].less_paid:
                left = stream.amounts - self.pensions_paid(by_end=stream.trigger == "lapse")
                streams[index] = replace(
                    stream, amounts=left * stream.due * ((1.0, amount, premium) @ left > 0)
                )
        return replace(self, streams=tuple(streams))

    def pensions_paid(self, by_end: bool) -> Floats:
        """As `Stream.amounts`: those paid by each step's start, that day's included, or by its end."""
        paid = np.zeros((3, len(self.times)))
        for pension in (stream for stream in self.streams if stream.cause == "survival"):
            later = 0.0 if by_end or pension.trigger == "start" else pension.amounts
            paid += pension.amounts.cumsum(axis=1) - later
        return paid


def cash_flow_schedule(
    product: Product,
    basis: Basis,
    timeline: Timeline,
    steps_per_year: int | None = None,
    lump_sum: float = 0.0,
) -> CashFlowSchedule:
    """Lay out the product with this basis's expenses and lapses. The premium's stream is first."""
    grid = ArrayGrid(product, timeline, steps_per_year or product.steps_per_year)
    amounts = ProductAmounts(product, grid, grid.m, timeline)
    streams = [grid.stream(PaymentRule("premium", {"per_premium": amounts.premiums}, [], amounts.payers))]
    for index, benefit in enumerate(product.benefits):
        streams += (grid.stream(rule, index, lump_sum) for rule in amounts.benefit(amounts.cover(benefit)))
    expenses = (grid.stream(rule) for expense in basis.expenses for rule in amounts.expense(expense))
    streams += (stream for stream in expenses if stream.cause == "acquisition" or stream.amounts.any())
    lapses = amounts.lapses(basis.lapses) if basis.lapses else np.zeros_like(grid.t)
    return CashFlowSchedule(product, timeline, grid.m, grid.t, tuple(streams), lapses)


def paying_years(product: Product, timeline: Timeline) -> float:
    """Premiums fall due before this policy time. One that is single has the first year to itself."""
    years = min(product.premium_years(timeline.years), timeline.term)
    if timeline.annuity and not product.has_single_premium:
        return min(product.premium.years or timeline.term, timeline.term, timeline.annuity.deferment / 12)
    return years


class ArrayGrid:
    """The `StepGrid` on which amounts come out as arrays."""

    def __init__(self, product: Product, timeline: Timeline, steps_per_year: int) -> None:
        self.m, self.term, self.years = steps_per_year, timeline.term, timeline.years
        self.end, self.paying_years = timeline.months / 12, paying_years(product, timeline)
        self.step = np.arange(timeline.months * self.m // 12 + 1)
        self.t = np.minimum(self.step / self.m, self.term)
        self.year = np.minimum(self.step // self.m + 1, self.years)
        self._position = timeline.annuity.position if timeline.annuity else 0.0

    def stream(self, rule: PaymentRule, benefit: int | None = None, lump_sum: float = 0.0) -> Stream:
        due = self.only_if(rule.conditions, np.ones(len(self.t), dtype=bool))
        rows = self.rows(rule.amounts)
        rows[FIXED] += lump_sum * rule.amounts.get("per_lump_sum", 0.0)
        of_reserve, of_account = (rule.amounts.get(unit) for unit in ("per_reserve", "per_account"))
        times, length = self.time(rule.timing), self.time("end") - self.t
        return Stream(
            rule.cause,
            rule.trigger,
            times,
            amounts=rows * due,
            shares=np.array(rule.shares, dtype=np.float64),
            due=due,
            position=np.divide(times - self.t, length, out=np.zeros_like(length), where=length > 0),
            guaranteed_from=None if rule.guaranteed_from is None else round(rule.guaranteed_from * self.m),
            of_reserve=None if of_reserve is None else of_reserve * due,
            of_account=None if of_account is None else of_account * due,
            benefit=benefit,
        )

    def rows(self, amounts: Mapping[AmountUnit, ByStep]) -> Floats:
        rows = np.zeros((len(_ROWS), len(self.t)))
        for unit in _ROWS.keys() & amounts.keys():
            rows[_ROWS[unit]] = amounts[unit]  # type: ignore[index]
        return rows

    def time(self, timing: Timing) -> Floats:
        if timing == "start":
            return self.t
        if timing in ("end", "during"):
            return np.minimum((self.step + (1 if timing == "end" else self._position)) / self.m, self.term)
        return np.minimum(self.year - (0.5 if timing == "mid_year" else 0.0), self.term)

    def given(self, key: str, value: Any, neutral: Any = None) -> ByStep:
        if not isinstance(value, tuple):
            return value
        return np.array(value).take(self.year - 1, mode="clip") if len(value) > 1 else value[0]

    def dated(self, key: str, months: int) -> ByStep:
        return months

    def shown(self, key: str, value: ByStep) -> ByStep:
        return value

    def running_total(self, key: str, value: ByStep) -> ByStep:
        return np.cumsum(value)

    def only_if(self, conditions: Sequence[ByStep], value: ByStep) -> ByStep:
        return value * reduce(np.logical_and, conditions) if conditions else value

    def least(self, *values: ByStep) -> ByStep:
        return reduce(np.minimum, values)

    def greatest(self, *values: ByStep) -> ByStep:
        return reduce(np.maximum, values)

    def annuity_certain(self, rate: ByStep, years: ByStep) -> ByStep:
        return -np.expm1(-years * np.log1p(rate)) / rate if rate else years

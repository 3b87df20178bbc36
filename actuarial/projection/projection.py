"""A cash-flow schedule, its probabilities and its interest: the engine behind every value of one policy."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.products.amounts import Cause
from actuarial.products.cash_flow_schedule import CashFlowSchedule, Stream
from actuarial.products.terms import Event, ExpenseKind
from actuarial.projection.account import Balances
from actuarial.projection.transitions import Transitions
from actuarial.rates.curve import Curve

BENEFITS: tuple[Cause, ...] = get_args(Event)
EXPENSES: tuple[Cause, ...] = get_args(ExpenseKind)
OUTGO = BENEFITS + EXPENSES
PREMIUMS: tuple[Cause, ...] = ("premium",)


def probability(stream: Stream, transitions: Transitions) -> Floats:
    """By step: the probability that the stream pays, per policy issued, weighted by its share in each state."""
    if (start := stream.guaranteed_from) is not None:
        return transitions.in_force[:, start].sum() - transitions.lapsed_since(start)
    return np.einsum("sj,sj->j", transitions.in_force, transitions.conditional(stream))


@dataclass(frozen=True, eq=False)
class Projection:
    """One policy on one basis. Amounts are in money; all are positive, premiums included."""

    schedule: CashFlowSchedule
    transitions: Transitions
    curve: Curve
    amount: float
    premium: float
    """The gross premium's first yearly amount."""
    account: Balances | None = None

    @cached_property
    def in_force(self) -> Floats:
        """By step: in force, in any state, at its start."""
        return self.transitions.in_force.sum(axis=0)

    @cached_property
    def discount(self) -> Floats:
        """v at the start of each step."""
        return self.curve.discount(self.schedule.times)

    def yearly(self, by_step: Floats) -> Floats:
        """The entries at each anniversary, and at the term."""
        return by_step[..., self.schedule.anniversaries]

    def streams(self, causes: Collection[Cause]) -> list[Stream]:
        return [stream for stream in self.schedule.streams if stream.cause in causes]

    def amounts(self, stream: Stream) -> Floats:
        """By step: what is paid if the trigger happens."""
        return np.array([1.0, self.amount, self.premium]) @ stream.amounts

    def probable(self, stream: Stream) -> Floats:
        """By step: amount x probability, per policy issued."""
        return self.amounts(stream) * probability(stream, self.transitions)

    def by_year(self, by_step: Floats) -> Floats:
        """Sums over each policy year's steps, and a last entry for what is due at the term."""
        return np.add.reduceat(by_step, self.schedule.anniversaries, axis=-1)

    def flows(self, causes: Collection[Cause], time: int = 0) -> CashFlows:
        """Probable flows strictly after the anniversary `time`, per policy then in force, timed from it.

        Cover whose renewal is not guaranteed has flows up to its next renewal only.
        """
        step = self.schedule.anniversaries[time]
        steps = slice(step, step + self.schedule.steps_per_year if self._ends_at_renewal else None)
        times, amounts = [np.empty(0)], [np.empty(0)]
        for stream in self.streams(causes) if self.in_force[step] else ():
            if stream.guaranteed_from is not None and stream.guaranteed_from <= step:
                probable = self.amounts(stream) * (
                    1 - self.transitions.lapsed_since(step) / self.in_force[step]
                )
            else:
                probable = self.probable(stream) / self.in_force[step]
            times.append(stream.times[steps])
            amounts.append(probable[steps])
        return (
            CashFlows(np.concatenate(times), np.concatenate(amounts))
            .after(self.schedule.times[step])
            .merged()
        )

    def values(self, causes: Collection[Cause]) -> Floats:
        """By state and step: the value of these flows at the step's start, just before what is then due.

        Backwards from the term: value = this step's probable payments + v x the next step's probable value.
        """
        transitions = self.transitions
        cost, certain = np.zeros_like(transitions.stay), np.zeros_like(self.discount)
        for stream in self.streams(causes):
            if stream.guaranteed_from is None:
                cost += transitions.conditional(stream) * self._discounted(stream)
            else:
                start, left = stream.guaranteed_from, self._still_guaranteed(stream)
                cost[:, start] += left[start]
                certain[start + 1 :] += left[start + 1 :]
                cost[0, start:-1] -= (transitions.stay[0] * transitions.lapse)[start:-1] * left[start + 1 :]
        values = np.zeros_like(cost)
        for state in range(1, len(cost)):
            values[state] = _roll_back(cost[state], transitions.stay[state])
            cost[0, :-1] += transitions.move[state, :-1] * values[state, 1:]
        goes_on = transitions.stay[0] * (1 - transitions.lapse)
        if self._ends_at_renewal:
            goes_on[self.schedule.anniversaries[1:] - 1] = 0.0
        values[0] = _roll_back(cost[0], goes_on)
        return (values + certain) / self.discount

    def mean(self, by_state: Floats) -> Floats:
        """By step: the mean over the states in force, weighted by their probability; 0 where none is."""
        total = (by_state * self.transitions.in_force).sum(axis=0)
        return np.divide(total, self.in_force, out=np.zeros_like(total), where=self.in_force > 0)

    def owed(self, transitions: Transitions | None = None) -> Floats:
        """By step, per policy issued: the value of guaranteed payments still owed on lives that have died.

        They die on this basis, unless other probabilities are given.
        """
        transitions = transitions or self.transitions
        owed, in_force = np.zeros_like(self.discount), transitions.in_force.sum(axis=0)
        for stream in self.schedule.streams:
            if (start := stream.guaranteed_from) is not None:
                dead = probability(stream, transitions) - in_force
                owed[start:] += (dead * self._still_guaranteed(stream))[start:]
        return owed / self.discount

    @property
    def _ends_at_renewal(self) -> bool:
        return self.schedule.product.premium.guaranteed_renewal is False

    def _discounted(self, stream: Stream) -> Floats:
        return self.amounts(stream) * self.curve.discount(stream.times)

    def _still_guaranteed(self, stream: Stream) -> Floats:
        return np.cumsum(self._discounted(stream)[::-1])[::-1]


def _roll_back(cost: Floats, stay: Floats) -> Floats:
    values, value = [], 0.0
    for paid, stays in zip(cost[::-1].tolist(), stay[::-1].tolist(), strict=True):
        value = paid + stays * value
        values.append(value)
    return np.array(values[::-1])

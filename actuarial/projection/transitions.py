"""The probabilities of moving between a contract's states in each step.

A contract starts in state 0, may move once to a later state (disabled, or one life dead), and never moves back.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from actuarial.core.arrays import Floats
from actuarial.core.calendar import SAME_TIME
from actuarial.decrements.decrement import Life
from actuarial.products.basis import Basis, Fractional
from actuarial.products.cash_flow_schedule import Stream
from actuarial.products.product import Product
from actuarial.products.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Transitions:
    """Arrays by state and step. All but `in_force` are conditional on the state at the step's start."""

    stay: Floats
    """Still in that state at the step's end, before lapses."""
    move: Floats
    """From state 0 to this state, and still in it at the step's end. Row 0 is zero."""
    death: Floats
    """The insured death happens in this state: the only life's, a joint contract's first, or else the last."""
    disability: Floats
    """By step: becoming disabled."""
    death_after_disability: Floats
    """By step: becoming disabled and dying within the step, where the contract goes on after disability."""
    lapse: Floats
    """By step: the share of those still in state 0 that lapses at its end."""
    in_force: Floats
    """In this state at the step's start, per policy issued."""

    def conditional(self, stream: Stream) -> Floats:
        """The expected share of a payment that a step triggers, by the state at its start.

        Between the start and the end of a step it is the straight line, which is exact for uniform deaths of one life.
        """
        trigger, shares = stream.trigger, stream.shares
        if trigger == "start":
            return np.broadcast_to(shares[:, None], self.stay.shape)
        if trigger in ("end", "during"):
            expected = self.stay * shares[:, None]
            expected[0] += shares @ self.move
            if trigger == "during":
                expected = shares[:, None] + stream.position * (expected - shares[:, None])
        elif trigger == "death":
            expected = self.death * shares[:, None]
            expected[0] += self.death_after_disability * shares[-1]
        else:
            expected = np.zeros_like(self.stay)
            expected[0] = (
                self.disability if trigger == "disability" else self.stay[0] * self.lapse * shares[0]
            )
        return expected

    def lapsed_since(self, step: int) -> Floats:
        """By step: those who have lapsed from that step on, before this one starts, per policy issued."""
        lapsed = self.in_force[0] * self.stay[0] * self.lapse
        lapsed[:step] = 0.0
        return np.append(0.0, lapsed[:-1].cumsum())

    def over(self, lapses: Floats) -> Transitions:
        """The first steps only, as many as `lapses` has, with those lapses."""
        cut = Transitions(*(array[..., : len(lapses)] for array in vars(self).values()))
        if not lapses.any():
            return cut
        return replace(cut, lapse=lapses, in_force=_in_force(cut.stay, cut.move, lapses))


def transitions(
    product: Product,
    basis: Basis,
    lives: tuple[Life, ...],
    timeline: Timeline,
    steps_per_year: int | None = None,
) -> Transitions:
    """The probabilities for these lives through the term, without lapses."""
    steps = steps_per_year or product.steps_per_year
    rates = [
        exposed(step_rates(yearly, steps, basis.fractional), basis.fractional, timeline, steps)
        for yearly in yearly_rates(product, basis, lives, timeline.years)
    ]
    return from_step_rates(product, basis, rates)


def exposed(
    rates: Floats, fractional: Fractional, timeline: Timeline, steps: int, elapsed: float = 0.0
) -> Floats:
    """`step_rates` for the time from `elapsed` to the term, and 0 outside it.

    From a to b of a step the rate is (b - a) q' / (1 - a q') if uniform, and 1 - (1 - q')^(b - a) at constant force.
    """
    if not elapsed and timeline.is_whole_years:
        return rates
    last = timeline.months * steps // 12
    first = int(elapsed * steps + SAME_TIME)
    start, end = np.zeros(last), np.ones(last)
    start[first], end[-1] = max(elapsed * steps - first, 0.0), timeline.last_part
    end[:first], whole = 0.0, rates[:last]
    part = (
        (end - start) * whole / (1 - start * whole)
        if fractional == "uniform"
        else 1 - (1 - whole) ** (end - start)
    )
    return np.append(np.where(end - start == 1, whole, part), 0.0)


def from_step_rates(product: Product, basis: Basis, rates: list[Floats]) -> Transitions:
    """The probabilities without lapses, given the `step_rates` of each of the `yearly_rates`."""
    nothing = np.zeros_like(rates[0])
    if product.lives == "single":
        stay, move, death, disability, after = _one_life(basis.fractional, *rates)
    else:
        stay, move, death = _two_lives(rates[0], rates[1], joint=product.lives == "joint")
        disability = after = nothing
    return Transitions(stay, move, death, disability, after, nothing, _in_force(stay, move, nothing))


def yearly_rates(product: Product, basis: Basis, lives: tuple[Life, ...], years: int) -> list[Floats]:
    """q by policy year: each of two lives' death, or one life's death, disability and any death once disabled."""
    death = basis.death.rates(lives[0], years)
    if product.lives != "single":
        return [death, (basis.second_death or basis.death).rates(lives[1], years)]
    disability = np.zeros(years)
    covered = years if basis.disability_until is None else min(years, basis.disability_until - lives[0].age)
    if basis.disability and covered > 0:
        disability[:covered] = basis.disability.rates(lives[0], covered)
    if "disabled" not in product.states:
        return [death, disability]
    return [death, disability, (basis.disabled_death or basis.death).rates(lives[0], years)]


def step_rates(yearly: Floats, steps: int, fractional: Fractional) -> Floats:
    """The rate in the k-th of m steps of a year: q / (m - k q) if uniform, 1 - (1 - q)^(1/m) at constant force."""
    q = yearly[:, None]
    if fractional == "uniform":
        rates = q / (steps - np.arange(steps) * q)
    else:
        with np.errstate(divide="ignore"):
            rates = np.repeat(-np.expm1(np.log1p(-q) / steps), steps, axis=1)
    return np.append(rates, 0.0)


def _one_life(
    fractional: Fractional, death: Floats, disability: Floats, disabled_death: Floats | None = None
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    stay = (1 - death) * (1 - disability)
    deaths, disablements = _split_exits(death, disability, fractional)
    nothing = np.zeros_like(stay)
    if disabled_death is None:
        return stay[None], nothing[None], deaths[None], disablements, nothing
    # Disablement falls at mid-step: active mortality applies before it, disabled mortality after.
    if fractional == "uniform":
        survive = (1 - death / 2) * (1 - disabled_death) / (1 - disabled_death / 2)
    else:
        survive = np.sqrt((1 - death) * (1 - disabled_death))
    move = disability * survive
    stays, moves = np.array([stay, 1 - disabled_death]), np.array([nothing, move])
    return stays, moves, np.array([deaths, disabled_death]), disablements, disablements - move


def _split_exits(death: Floats, disability: Floats, fractional: Fractional) -> tuple[Floats, Floats]:
    """Dependent rates that add up to 1 - (1 - q1)(1 - q2): q1 (1 - q2 / 2), or in proportion to the forces."""
    if fractional == "uniform":
        return death * (1 - disability / 2), disability * (1 - death / 2)
    exits = death + disability - death * disability
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.log1p(-death) / (np.log1p(-death) + np.log1p(-disability))
    share = np.where(np.isnan(share), 1.0, share)  # No exits at all, or certain death.
    return exits * share, exits * (1 - share)


def _two_lives(first: Floats, second: Floats, joint: bool) -> tuple[Floats, Floats, Floats]:
    """The lives are independent."""
    both = (1 - first) * (1 - second)
    nothing = np.zeros_like(both)
    if joint:
        return both[None], nothing[None], (first + second - first * second)[None]
    stay = np.array([both, 1 - first, 1 - second])
    move = np.array([nothing, (1 - first) * second, first * (1 - second)])
    return stay, move, np.array([first * second, first, second])


def _in_force(stay: Floats, move: Floats, lapses: Floats) -> Floats:
    in_force = np.ones_like(stay)
    in_force[0, 1:] = np.cumprod(stay[0] * (1 - lapses))[:-1]
    for state in range(1, len(stay)):
        steps = zip(stay[state].tolist(), (in_force[0] * move[state]).tolist(), strict=True)
        held = accumulate(steps, lambda held, step: held * step[0] + step[1], initial=0.0)
        in_force[state] = list(held)[:-1]
    return np.where(in_force < 1e-200, 0.0, in_force)  # Dividing by less would overflow.

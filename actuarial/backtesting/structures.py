"""Rules for the portfolio that backs one payment, after Soto and Prats. Each gives weights that add up to 1.

Short positions are allowed except in the rules named least. Where several portfolios meet a rule, the one
with the least sum of squared weights is taken; where none does, the nearest.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actuarial.core.arrays import Floats

RUNGS = 8
SAME_DURATION = 1e-7

Allocation = tuple[Floats, bool]
"""The weights, and whether they meet the rule."""


@dataclass(frozen=True)
class BondsOnOffer:
    """The bonds on offer, with H years left to the horizon.

    `durations[s - 1]` is D_s = sum t^s F v / P, and `m_absolute` is sum |t - H| F v / P.
    `maturity_bond` is that bond's place, if it is among them.
    """

    horizon: float
    maturities: Floats
    durations: Floats
    m_absolute: Floats
    maturity_bond: int | None = None

    @classmethod
    def of(
        cls, terms: Floats, values: Floats, horizon: float, maturity_bond: int | None = None
    ) -> BondsOnOffer:
        """From each bond's payment terms and their present values, a row for each bond."""
        shares = values / values.sum(axis=1, keepdims=True)
        durations = np.array([(shares * terms**power).sum(axis=1) for power in (1, 2, 3)])
        m_absolute = (shares * np.abs(terms - horizon)).sum(axis=1)
        return cls(horizon, terms.max(axis=1), durations, m_absolute, maturity_bond)

    def __len__(self) -> int:
        return len(self.maturities)

    @property
    def excess(self) -> Floats:
        """D_1 - H."""
        return self.durations[0] - self.horizon

    def alone(self, bond: int | np.integer) -> Floats:
        """The weights of one bond held alone."""
        weights = np.zeros(len(self))
        weights[bond] = 1.0
        return weights


def naive(offer: BondsOnOffer) -> Allocation:
    """Equal weights."""
    return np.full(len(offer), 1 / len(offer)), True


def maturity(offer: BondsOnOffer) -> Allocation:
    """Mean maturity H."""
    return _most_even(offer.maturities - offer.horizon)


def min_m_absolute(offer: BondsOnOffer) -> Allocation:
    """The bond with the least M-absolute (Nawalkha and Chambers)."""
    return offer.alone(offer.m_absolute.argmin()), True


def bullet(offer: BondsOnOffer) -> Allocation:
    """D_1 = H with the two bonds nearest in duration, or with the maturity bond and the next above H."""
    distance = np.abs(offer.excess)
    if offer.maturity_bond is None:
        return _pair(offer, int(distance.argmin()), distance)
    return _pair(offer, offer.maturity_bond, distance + (offer.excess <= 0) * (distance.max() + 1))


def barbell(offer: BondsOnOffer) -> Allocation:
    """D_1 = H with the longest duration and the shortest, or the maturity bond."""
    first = int(offer.excess.argmin()) if offer.maturity_bond is None else offer.maturity_bond
    return _pair(offer, first, -offer.excess)


def ladder(offer: BondsOnOffer) -> Allocation:
    """D_1 = H with the four bonds on each side of H; one side makes up what the other lacks."""
    order = offer.excess.argsort(kind="stable")
    first = max(min(int((offer.excess < 0).sum()) - RUNGS // 2, len(offer) - RUNGS), 0)
    rungs = order[first : first + RUNGS]
    if offer.maturity_bond is not None and offer.maturity_bond not in rungs:
        rungs[np.abs(offer.excess[rungs]).argmax()] = offer.maturity_bond
    weights = np.zeros(len(offer))
    weights[rungs], met = _most_even(offer.excess[rungs])
    return weights, met


def polynomial_1(offer: BondsOnOffer) -> Allocation:
    """D_1 = H."""
    return _most_even(offer.excess)


def polynomial_2(offer: BondsOnOffer) -> Allocation:
    """D_1 = H and D_2 = H^2."""
    return _most_even(offer.excess, offer.durations[1] - offer.horizon**2)


def min_m_squared(offer: BondsOnOffer) -> Allocation:
    """D_1 = H, long only, with the least M-squared (Fong and Vasicek), which is then D_2 - H^2."""
    return _least(offer, offer.durations[1])


def min_n(offer: BondsOnOffer) -> Allocation:
    """D_1 = H, long only, with the least M-absolute (Balbas and Ibanez)."""
    return _least(offer, offer.m_absolute)


def maturity_bond_alone(offer: BondsOnOffer) -> Allocation:
    """The benchmark: the maturity bond, with its coupons put back into it."""
    assert offer.maturity_bond is not None
    return offer.alone(offer.maturity_bond), True


RULES: dict[str, Callable[[BondsOnOffer], Allocation]] = {
    "naive": naive,
    "maturity": maturity,
    "min-m-absolute": min_m_absolute,
    "bullet": bullet,
    "barbell": barbell,
    "ladder": ladder,
    "polynomial-1": polynomial_1,
    "polynomial-2": polynomial_2,
    "min-m-squared": min_m_squared,
    "min-n": min_n,
}
BENCHMARK = {"maturity-bond": maturity_bond_alone}


def _most_even(*gaps: Floats) -> Allocation:
    """The least sum of squares that brings each gap's weighted mean to zero, by Gram-Schmidt.

    A gap that the earlier conditions leave no freedom to close stays open.
    """
    count = len(gaps[0])
    weights, met = np.full(count, 1 / count), True
    directions = [np.full(count, count**-0.5)]
    for gap in gaps:
        free = gap - sum(direction * (direction @ gap) for direction in directions)
        size, left = float(free @ free) ** 0.5, float(weights @ gap)
        if size > SAME_DURATION:
            weights = weights - free * left / size**2
            directions.append(free / size)
        else:
            met = met and abs(left) <= SAME_DURATION
    return weights / weights.sum(), met


def _pair(offer: BondsOnOffer, first: int, preference: Floats) -> Allocation:
    """D_1 = H with one bond and, of those of another duration, the one lowest in `preference`."""
    excess = offer.excess
    differs = np.abs(excess - excess[first]) > SAME_DURATION
    if not differs.any():
        return offer.alone(first), abs(excess[first]) <= SAME_DURATION
    second = np.where(differs, preference, np.inf).argmin()
    return _balanced(offer, first, second), True


def _balanced(offer: BondsOnOffer, first: int | np.integer, second: int | np.integer) -> Floats:
    excess = offer.excess
    share = excess[second] / (excess[second] - excess[first])
    return share * offer.alone(first) + (1 - share) * offer.alone(second)


def _least(offer: BondsOnOffer, risk: Floats) -> Allocation:
    """A linear program with two equations is solved by two bonds at most, one on each side of H."""
    excess = offer.excess
    below, above = np.flatnonzero(excess <= 0), np.flatnonzero(excess > 0)
    if not (below.size and above.size):
        nearest = np.abs(excess).argmin()
        return offer.alone(nearest), abs(excess[nearest]) <= SAME_DURATION
    shares = excess[above] / (excess[above] - excess[below, None])
    risks = shares * risk[below, None] + (1 - shares) * risk[above]
    row, column = divmod(int(risks.argmin()), above.size)
    return _balanced(offer, below[row], above[column]), True

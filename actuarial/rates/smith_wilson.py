"""The Smith-Wilson curve: exact on the quotes, with forward rates that tend to an ultimate one."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from actuarial.core.arrays import Floats, frozen
from actuarial.errors import InputError
from actuarial.rates.bootstrap import SAME_PRICE, distinct_maturities
from actuarial.rates.curve import Curve
from actuarial.rates.quotes import Quote

LEAST_ALPHA, GREATEST_ALPHA = 0.05, 1.0
CONVERGED = 1e-4
"""EIOPA's rule: the force of interest is within one basis point of the ultimate at the convergence term."""

MOST_DATES = 2_000


@dataclass(frozen=True, eq=False)
class SmithWilsonCurve(Curve):
    """v(t) = (1 + ufr)^-t (1 + sum H(t, u) q), over the quotes' payment times u with weights q.

    H(t, u) = alpha min(t, u) - exp(-alpha max(t, u)) sinh(alpha min(t, u)). EIOPA publishes q as "Qb".
    """

    ufr: float
    alpha: float
    nodes: Floats
    weights: Floats

    def _log_discount(self, times: Floats) -> Floats:
        factors = 1 + _heart(times[..., None], self.nodes, self.alpha) @ self.weights
        if not np.all(factors > 0):
            raise InputError(
                "{name}: Smith-Wilson gives a discount factor below zero, as it can when the last forward "
                "rate is far above the ultimate one. Raise --alpha from {alpha:g}.",
                name=self.name,
                alpha=self.alpha,
            )
        return np.log(factors) - times * math.log1p(self.ufr)

    def forward_gap(self, time: float) -> float:
        """How far the force of interest is from ln(1 + ufr), at a time after the last node."""
        tail = (np.exp(self.alpha * (self.nodes - time)) - np.exp(-self.alpha * (self.nodes + time))) / 2
        level = 1 + (self.alpha * self.nodes - tail) @ self.weights
        return abs(float(self.alpha * (tail @ self.weights) / level)) if level > 0 else 1.0


def convergence_term(last_liquid: float) -> float:
    """EIOPA's usual convergence point: 40 years after the last liquid term, and not before year 60."""
    return max(last_liquid + 40, 60.0)


def smith_wilson(
    quotes: Sequence[Quote],
    ufr: float,
    alpha: float | None = None,
    convergence: float | None = None,
    name: str = "curve",
) -> SmithWilsonCurve:
    """Calibrate to the quotes. Without `alpha`, take the least from 0.05 that converges by `convergence`."""
    distinct = distinct_maturities(quotes)
    nodes = np.unique(np.concatenate([quote.times for quote in distinct]))
    if len(nodes) > MOST_DATES:
        raise InputError(
            "{name}: the quotes pay on {count:,} dates, and Smith-Wilson takes {most:,}. "
            "Use fewer quotes, or smooth them first with `--fit svensson`.",
            name=name,
            count=len(nodes),
            most=MOST_DATES,
        )
    values = np.zeros((len(distinct), len(nodes)))
    for row, quote in zip(values, distinct, strict=True):
        row[np.searchsorted(nodes, quote.times)] = quote.amounts / quote.price * (1 + ufr) ** -quote.times

    def calibrate(speed: float) -> SmithWilsonCurve:
        kernel = values @ _heart(nodes[:, None], nodes, speed) @ values.T
        solution = np.linalg.lstsq(kernel, 1 - values.sum(axis=1), rcond=1e-17)[0]
        return SmithWilsonCurve(ufr, speed, frozen(nodes), frozen(solution @ values), name=name)

    if alpha is None:
        last = float(nodes[-1])
        term = convergence_term(last) if convergence is None else convergence
        if not last < term < math.inf:
            raise InputError(
                "`--convergence {term:g}` must be a term after the last liquid one, {last:g}.",
                term=term,
                last=last,
            )
        alpha = _least_alpha(lambda speed: calibrate(speed).forward_gap(term) - CONVERGED, term)
    curve = calibrate(alpha)
    for quote in quotes:
        if not abs(quote.value(curve) / quote.price - 1) <= SAME_PRICE:
            raise InputError(
                "{name}: Smith-Wilson cannot price '{quote}' with the other quotes, which lie too "
                "close to it. Use fewer quotes, or smooth them first with `--fit svensson`.",
                name=name,
                quote=quote.name,
            )
    return curve


def _least_alpha(excess_gap: Callable[[float], float], term: float) -> float:
    if excess_gap(LEAST_ALPHA) <= 0:
        return LEAST_ALPHA
    for low, high in itertools.pairwise(np.linspace(LEAST_ALPHA, GREATEST_ALPHA, 20).tolist()):
        if excess_gap(high) <= 0:
            return float(brentq(excess_gap, low, high, xtol=1e-10))
    raise InputError(
        "No alpha up to {most:g} brings the forward rate to the ultimate one by year {term:g}. "
        "Give a later --convergence, or --alpha itself.",
        most=GREATEST_ALPHA,
        term=term,
    )


def _heart(times: Floats, nodes: Floats, alpha: float) -> Floats:
    near, far = alpha * np.minimum(times, nodes), alpha * np.maximum(times, nodes)
    return near + np.exp(near - far) * np.expm1(-2 * near) / 2

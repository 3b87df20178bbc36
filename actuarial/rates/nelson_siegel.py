"""Nelson-Siegel and Svensson curves, and their least-squares fit to quotes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from actuarial.conventions import Compounding, FitModel
from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.rates.bootstrap import distinct_maturities
from actuarial.rates.curve import Curve
from actuarial.rates.quotes import Quote

DECAY_RANGE = (0.05, 50.0)
"""The limits, in years, of each tau."""

_DECAYS: dict[FitModel, int] = {"nelson-siegel": 1, "svensson": 2}
_GRID = np.geomspace(0.08, 40.0, 14)
_STARTS = 4


@dataclass(frozen=True, eq=False)
class NelsonSiegelCurve(Curve):
    """Spot rate b0 + b1 g(t/tau1) + b2 h(t/tau1), with Svensson's b3 h(t/tau2) if there is a second tau.

    g(x) = (1 - e^-x) / x and h(x) = g(x) - e^-x. The rate compounds as `compounding` says.
    """

    betas: tuple[float, ...]
    taus: tuple[float, ...]
    compounding: Compounding = "annual"

    def _log_discount(self, times: Floats) -> Floats:
        rates = _loadings(times, self.taus) @ np.array(self.betas)
        if self.compounding == "continuous":
            return -times * rates
        if not np.all(rates > -1):
            raise InputError(
                "{name}: the fitted rate falls below -100%. Try `--fit nelson-siegel`.", name=self.name
            )
        return -times * np.log1p(rates)


def fit_curve(
    quotes: Sequence[Quote], model: FitModel, compounding: Compounding = "annual", name: str = "curve"
) -> NelsonSiegelCurve:
    """The curve with the least sum of squared yield errors (price errors over money durations).

    The problem has several local minima, so it starts from the best few of a grid of taus.
    """
    decays = _DECAYS[model]
    needed, given = 2 + 2 * decays, len(distinct_maturities(quotes))
    if given < needed:
        raise InputError(
            "{name}: a {model} fit has {needed} parameters, but there are only {given} maturities. "
            "Add quotes, or leave out --fit.",
            name=name,
            model=model,
            needed=needed,
            given=given,
        )
    problem = _FitProblem(quotes, compounding)
    lower = [-np.inf] * (2 + decays) + [math.log(DECAY_RANGE[0])] * decays
    upper = [np.inf] * (2 + decays) + [math.log(DECAY_RANGE[1])] * decays
    runs = [
        least_squares(
            problem.errors,
            start,
            bounds=(lower, upper),
            args=(decays,),
            x_scale="jac",
            ftol=1e-7,
            xtol=1e-12,
            gtol=1e-10,
            max_nfev=400,
        )
        for start in problem.starts(decays)
    ]
    converged = [run for run in runs if run.success]
    if not converged:
        raise InputError(
            "{name}: the {model} fit did not converge ({reason}) Look for a mistyped quote, or try the other model.",
            name=name,
            model=model,
            reason=runs[0].message,
        )
    best = min(converged, key=lambda run: run.cost).x
    betas, taus = best[:-decays].tolist(), np.exp(best[-decays:]).tolist()
    return NelsonSiegelCurve(tuple(betas), tuple(taus), compounding, name=name)


def _loadings(times: Floats, taus: Sequence[float] | Floats) -> Floats:
    scaled = [np.maximum(times / tau, 1e-12) for tau in taus]
    slopes = [-np.expm1(-x) / x for x in scaled]
    humps = [slope - np.exp(-x) for slope, x in zip(slopes, scaled, strict=True)]
    return np.stack([np.ones_like(times), slopes[0], *humps], axis=-1)


class _FitProblem:
    """The quotes' flows end to end, so that one trial curve prices them all at once."""

    def __init__(self, quotes: Sequence[Quote], compounding: Compounding) -> None:
        self.annual = compounding == "annual"
        self.times = np.concatenate([quote.times for quote in quotes])
        self.amounts = np.concatenate([quote.amounts for quote in quotes])
        self.owners = np.repeat(np.arange(len(quotes)), [len(quote.times) for quote in quotes])
        self.prices = np.array([quote.price for quote in quotes])
        self.yields = np.array([quote.yield_at(quote.price) for quote in quotes])
        exposures = self.times * self.amounts * (1 + self.yields[self.owners]) ** -self.times
        self.durations = np.bincount(self.owners, exposures) / self.prices
        self.weights = exposures / (self.durations * self.prices)[self.owners]

    def errors(self, parameters: Floats, decays: int) -> Floats:
        """Each quote's yield error in basis points; the parameters are the betas, then ln tau."""
        rates = _loadings(self.times, np.exp(parameters[-decays:])) @ parameters[:-decays]
        rates = np.clip(rates, -0.9, 3.0)  # A wild trial step must not overflow.
        forces = np.log1p(rates) if self.annual else rates
        values = np.bincount(self.owners, self.amounts * np.exp(-forces * self.times))
        return 1e4 * np.log(np.maximum(values / self.prices, 1e-300)) * (1 + self.yields) / self.durations

    def starts(self, decays: int) -> list[Floats]:
        """The best few parameter sets, found by sliding down from the best grid cell for each tau."""
        cells = sorted(
            itertools.permutations(np.log(_GRID).tolist(), decays),
            key=lambda cell: float(np.square(self._linear_fit(np.array(cell))[1]).sum()),
        )
        best_cells = {(axis, cell[axis]): cell for cell in reversed(cells) for axis in range(decays)}
        runs = [
            least_squares(
                lambda logs: self._linear_fit(logs)[1], cell, bounds=np.log(DECAY_RANGE), max_nfev=30
            )
            for cell in sorted(set(best_cells.values()))
        ]
        distinct = {tuple(run.x.round(1)): run for run in sorted(runs, key=lambda run: -run.cost)}
        ranked = sorted(distinct.values(), key=lambda run: run.cost)[:_STARTS]
        return [np.concatenate((self._linear_fit(run.x)[0], run.x)) for run in ranked]

    def _linear_fit(self, log_taus: Floats) -> tuple[Floats, Floats]:
        """Betas and errors for given taus, taking each yield as a weighted mean of spot rates."""
        targets = self.yields if self.annual else np.log1p(self.yields)
        weighted = _loadings(self.times, np.exp(log_taus)) * self.weights[:, None]
        design = np.stack([np.bincount(self.owners, column) for column in weighted.T], axis=1)
        betas = np.linalg.lstsq(design, targets, rcond=1e-8)[0]
        return betas, 1e4 * (design @ betas - targets)

"""A curve gives discount factors; spot and forward rates follow from them.

Times are in years from the valuation. Rates are annual effective, as decimals.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from actuarial.conventions import Extrapolation
from actuarial.core.arrays import Floats, frozen
from actuarial.core.calendar import SAME_TIME
from actuarial.errors import InputError
from actuarial.results import Source
from actuarial.text import Text, filled, joined

Shift = float | Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Curve(ABC):
    """The term structure of interest. A subclass supplies ln v(t), and its last term if it has one."""

    name: str = field(default="curve", kw_only=True)
    source: Source | None = field(default=None, kw_only=True, repr=False)

    @property
    def last_term(self) -> float:
        """The latest time that can be discounted."""
        return math.inf

    @abstractmethod
    def _log_discount(self, times: Floats) -> Floats:
        """ln v(t) for times from 0 to the last term."""

    def require(self, time: float) -> None:
        """Refuse a time beyond the last term."""
        if time > self.last_term + SAME_TIME:
            raise InputError(
                "{name}: the curve ends at {last_term:g} years, but {time:g} years are needed. "
                "Give a longer curve, or extend this one with `--extrapolate flat-forward`.",
                name=self.name,
                last_term=self.last_term,
                time=time,
            )

    def discount(self, times: ArrayLike) -> Floats:
        """v(t): today's value of 1 paid at t."""
        return np.exp(self._log_discount(self._checked(times)))

    def spot(self, times: ArrayLike) -> Floats:
        """i(t) = v(t)^(-1/t) - 1; at t = 0, its limit."""
        checked = np.maximum(self._checked(times), 1e-6)
        return np.expm1(-self._log_discount(checked) / checked)

    def forward(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """(v(start) / v(end))^(1 / (end - start)) - 1."""
        start, end = self._checked(start), self._checked(end)
        if np.any(start == end):
            raise InputError(
                "{name}: a forward rate needs a period. Give an end after the start.", name=self.name
            )
        return np.expm1((self._log_discount(start) - self._log_discount(end)) / (end - start))

    def shifted(self, shift: Shift) -> Curve:
        """The curve with spot rates i(t) + shift, where the shift is a number or a function of t."""
        return _Shifted(self, shift, name=self.name, source=self.source)

    def seen_from(self, time: float) -> Curve:
        """Today's forward curve at a later time: its v(k) is v(time + k) / v(time)."""
        self._checked(time)
        return _Forward(self, time, name=self.name, source=self.source)

    def _checked(self, times: ArrayLike) -> Floats:
        array = np.asarray(times, dtype=np.float64)
        if array.size:
            if not array.min() >= -SAME_TIME:
                raise InputError(
                    "{name}: cannot discount to time {time:g}. Give times from 0 on.",
                    name=self.name,
                    time=array.min(),
                )
            self.require(float(array.max()))
        return array


@dataclass(frozen=True, eq=False)
class FlatCurve(Curve):
    """One rate for every term: v(t) = (1 + rate)^-t."""

    rate: float

    def __post_init__(self) -> None:
        if not -1 < self.rate < 1:
            raise InputError(
                "An interest rate of {rate:g} is not between -1 and 1. Write a decimal: 0.035 for 3.5%.",
                rate=self.rate,
            )
        if self.name == "curve":
            object.__setattr__(self, "name", filled(Text("{:.10g}%"), 100 * self.rate))

    def _log_discount(self, times: Floats) -> Floats:
        return -times * math.log1p(self.rate)


@dataclass(frozen=True, eq=False)
class SpotCurve(Curve):
    """Spot rates at given terms. Discount factors are log-linear between them, and from v(0) = 1.

    With `extrapolate="flat-forward"` the last interval's forward rate goes on for ever.
    """

    terms: Floats
    rates: Floats
    extrapolate: Extrapolation | None = None

    if TYPE_CHECKING:  # Lists may be given, and are held as arrays.

        def __init__(
            self,
            terms: ArrayLike,
            rates: ArrayLike,
            extrapolate: Extrapolation | None = None,
            *,
            name: str = "curve",
            source: Source | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        terms, rates = frozen(self.terms), frozen(self.rates)
        if terms.ndim != 1 or terms.shape != rates.shape or not terms.size:
            raise InputError("{name}: give one rate for each term, and at least one term.", name=self.name)
        if not (np.isfinite(terms).all() and (np.diff(terms, prepend=0.0) > 0).all()):
            raise InputError(
                "{name}: terms must be above 0 and rising. Sort them and remove repeats.", name=self.name
            )
        for index in np.flatnonzero(~(np.abs(rates) < 1))[:1]:
            raise InputError(
                "{name}: the rate {rate:g} at term {term:g} is not between -1 and 1. "
                "Write decimals: 0.035 for 3.5%.",
                name=self.name,
                rate=rates[index],
                term=terms[index],
            )
        if self.extrapolate not in (None, "flat-forward"):
            raise InputError(
                "Unknown extrapolation '{extrapolate}'. Use flat-forward.", extrapolate=self.extrapolate
            )
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "rates", rates)

    @property
    def last_term(self) -> float:
        return math.inf if self.extrapolate else float(self.terms[-1])

    def _log_discount(self, times: Floats) -> Floats:
        knots = np.concatenate(([0.0], self.terms))
        logs = np.concatenate(([0.0], -self.terms * np.log1p(self.rates)))
        last_slope = (logs[-1] - logs[-2]) / (knots[-1] - knots[-2])
        return np.interp(times, knots, logs) + last_slope * np.maximum(times - knots[-1], 0.0)


@dataclass(frozen=True, eq=False)
class SteppedCurve(Curve):
    """`rates[0]` is earned until the time `ends[0]`, `rates[1]` from then until `ends[1]`, and the last for ever."""

    rates: tuple[float, ...]
    ends: tuple[float, ...]

    def __post_init__(self) -> None:
        if self.name == "curve":
            object.__setattr__(self, "name", joined(*(FlatCurve(rate).name for rate in self.rates), by="; "))

    def _log_discount(self, times: Floats) -> Floats:
        starts = np.array((0.0, *self.ends))
        years_at_each = np.clip(times[..., None] - starts, 0.0, np.diff(starts, append=np.inf))
        return -years_at_each @ np.log1p(self.rates)


@dataclass(frozen=True, eq=False)
class _Shifted(Curve):
    base: Curve
    shift: Shift

    @property
    def last_term(self) -> float:
        return self.base.last_term

    def _log_discount(self, times: Floats) -> Floats:
        rates = self.base.spot(times) + (self.shift(times) if callable(self.shift) else self.shift)
        if not np.all(rates > -1):
            raise InputError(
                "{name}: the shift takes a rate to -100% or below. Write one point as 0.01.", name=self.name
            )
        return -times * np.log1p(rates)


@dataclass(frozen=True, eq=False)
class _Forward(Curve):
    base: Curve
    start: float

    @property
    def last_term(self) -> float:
        return self.base.last_term - self.start

    def _log_discount(self, times: Floats) -> Floats:
        return self.base._log_discount(times + self.start) - self.base._log_discount(np.asarray(self.start))

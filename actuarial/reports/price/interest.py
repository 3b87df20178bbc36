"""Interest rates and curves, and the Discount sheet: when each step's payments fall and what 1 is then worth."""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm

import numpy as np

from actuarial.core.calendar import SAME_TIME
from actuarial.products.amounts import Timing
from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.reports.blocks.curve import (
    CURVE_ROW,
    INTERPOLATION,
    add_curve,
    curve_discount,
    curve_row,
    discount_factor,
    spot_rates,
)
from actuarial.reports.blocks.labels import DISCOUNT, YEARS
from actuarial.reports.price.algebra import Ref
from actuarial.reports.price.inputs import RATE, holding
from actuarial.reports.price.model import PROBABILITY, TIME, PricingBook
from actuarial.reports.toolkit import INTEGER, PERCENT
from actuarial.text import Text, joined

_TIMINGS: dict[Timing, Text] = {
    "start": Text("at t"),
    "end": Text("at the step's end"),
    "year_end": Text("at the year's end"),
    "mid_year": Text("at mid-year"),
}
_TIMES = {"end": "[start+1]", "year_end": "INT([start])+1", "mid_year": "INT([start])+1/2"}


@dataclass(frozen=True)
class _RateSource:
    """`key` is the name of a flat rate, or the key of a curve's table."""

    key: str
    label: str
    is_flat: bool


class DiscountSheet:
    """The Discount sheet is filled to its last row whatever the term, so that sums over it meet no blank."""

    def __init__(self, model: PricingBook) -> None:
        self.model, self.inputs, product = model, model.inputs, model.product
        curves = {key: basis.interest for key, basis in product.bases.items()}
        if product.risk_discount:
            curves["risk"] = product.risk_discount
        users: dict[object, list[str]] = {}
        for key, curve in curves.items():
            users.setdefault(key if key == "risk" else _fingerprint(curve), []).append(key)
        self.inputs.part(Text("Interest"))
        self._sources: dict[str, _RateSource] = {}
        for keys in users.values():
            self._sources |= dict.fromkeys(keys, self._add_source(curves[keys[0]], keys))
        self._sources["unlapsed"] = self._sources["basis"]
        self._sources.setdefault("risk", self._sources.get("best_estimate", self._sources["basis"]))

        purpose = Text("The value at issue of 1 paid at each time.")
        rows = model.span * model.steps + 1
        self.grid = grid = model.grid(model.sheet(Text("Discount"), purpose), "clock", rows)
        if model.steps == 1:
            self.step = grid.bare("start", TIME, range(rows), INTEGER, unit=YEARS)
        else:
            self.step = grid.bare("step", Text("Step", context="projection"), range(rows), INTEGER)
            grid.bare("start", TIME, "[step]/steps", model.time_format, unit=YEARS)

    def timing(self, timing: Timing) -> Timing:
        """In yearly steps, the step's end is the year's."""
        return "year_end" if timing == "end" and self.model.steps == 1 else timing

    def when(self, timing: Timing) -> Text:
        return _TIMINGS[self.timing(timing)]

    def time(self, timing: Timing) -> Ref:
        """When a payment is made that the step brings about. The last row has only what is due at its start."""
        timing = self.timing(timing)
        formula = _TIMES.get(timing, "")
        label = joined(Text("Time", context="instant"), _TIMINGS[timing], by=" ")
        format = "0.0" if timing == "mid_year" else self.model.time_format
        return self.grid.bare(timing, label, formula, format, last="[start]", unit=YEARS)

    def flat_rate(self, basis: str) -> str | None:
        """The name of the basis's rate, if it has one for all terms."""
        return self._sources[basis].key if self._sources[basis].is_flat else None

    def discount(self, basis: str, timing: Timing = "start") -> Ref:
        """v at that time of each step."""
        source, timing = self._sources[basis], self.timing(timing)
        key, time = source.key, self.time(timing)
        if source.is_flat:
            formula = discount_factor(key, time)
        else:
            label = joined(CURVE_ROW, _TIMINGS[timing], by=" ")
            place = f'IF(well_formed,{curve_row(key, time)},"")'
            row = self.grid.bare(f"{key}_{timing}_row", label, place, INTEGER, group=source.label)
            formula = curve_discount(key, row, time)
        label, formula = joined(DISCOUNT, _TIMINGS[timing], by=" "), f'IF(well_formed,{formula},"")'
        return self.grid.bare(f"{key}_{timing}", label, formula, PROBABILITY, group=source.label, unit="v")

    def _add_source(self, curve: Curve, keys: list[str]) -> _RateSource:
        prefix = "" if keys[0] == "basis" else f"{keys[0]}_"
        if isinstance(curve, FlatCurve):
            label = self.model.of_basis(Text("Interest rate"), keys)
            unit = Text("annual effective")
            name = self.inputs.number(f"{prefix}interest_rate", label, curve.rate, PERCENT, RATE, unit=unit)
            return _RateSource(name, label, is_flat=True)
        key, label = f"{prefix}curve", self.model.of_basis(Text("Curve"), keys)
        self._add_curve(key, label, curve)
        if np.isfinite(curve.last_term):
            message = Text(
                "The curve {curve} ends at {years:g} years. Shorten the term.",
                curve=curve.name,
                years=curve.last_term,
            )
            self.inputs.rule("covered", message, "years", (1, curve.last_term))
        return _RateSource(key, label, is_flat=False)

    def _add_curve(self, key: str, label: str, curve: Curve) -> None:
        # A fitted curve is given at every time at which a payment can fall, so nothing is interpolated.
        points = lcm(self.model.steps, 2)
        times = np.arange(1, self.model.span * points + 1) / points
        terms, rates = spot_rates(curve, times[times <= curve.last_term + SAME_TIME])
        purpose = joined(curve.name, INTERPOLATION, by=". ")
        if isinstance(curve, SpotCurve) and curve.extrapolate:
            purpose = joined(purpose, Text("The last forward rate goes on."), by=" ")
        sheet = self.model.sheet(label, purpose, stage="inputs")
        bounds = holding(RATE, rates.tolist())
        add_curve(sheet, key, terms, rates, between=bounds, when="well_formed")
        self.inputs.column(label, f"[{key}.rate:]", bounds)
        message = Text("{label}: the terms must rise, and end where they did.", label=label)
        rising = f"SUMPRODUCT(ISNUMBER([{key}.term:])*([{key}.term:]>[{key}.from:]))=ROWS([{key}.term:])"
        self.inputs.rule("well_formed", message, f'IF({rising},[{key}.term@-1],"")', (terms[-1], terms[-1]))


def _fingerprint(curve: Curve) -> object:
    if isinstance(curve, SpotCurve):
        return curve.terms.tobytes(), curve.rates.tobytes(), curve.extrapolate
    return curve.rate if isinstance(curve, FlatCurve) else curve

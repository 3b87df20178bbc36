"""Interest rates and curves, and the Discount sheet: when each step's payments fall and what 1 is then worth."""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm
from typing import Literal

import numpy as np

from actuarial.core.calendar import SAME_TIME
from actuarial.products.amounts import Timing
from actuarial.products.keys import MAX_YEARS
from actuarial.rates.curve import Curve, FlatCurve, SpotCurve, SteppedCurve
from actuarial.reports.blocks.curve import (
    CURVE_ROW,
    INTERPOLATION,
    add_curve,
    curve_discount,
    curve_row,
    discount_factor,
    spot_rates,
    term_format,
)
from actuarial.reports.blocks.labels import DISCOUNT, YEARS
from actuarial.reports.price.algebra import Ref
from actuarial.reports.price.inputs import RATE, holding
from actuarial.reports.price.model import PROBABILITY, TIME, PricingBook
from actuarial.reports.toolkit import FACTOR, INTEGER, PERCENT, Column
from actuarial.text import Text, joined

_TIMINGS: dict[Timing, Text] = {
    "start": Text("at t"),
    "end": Text("at the step's end"),
    "during": Text("on the annuity's day"),
    "year_end": Text("at the year's end"),
    "mid_year": Text("at mid-year"),
}
_TIMES = {
    "during": "([step]+N(payment_day))/steps",
    "year_end": "INT([start])+1",
    "mid_year": "INT([start])+1/2",
}


@dataclass(frozen=True)
class _RateSource:
    """`key` is the name of a flat rate, or the key of a table of rates."""

    key: str
    label: str
    kind: Literal["flat", "stepped", "spot"]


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
        rows = model.step_rows
        self.grid = grid = model.grid(model.sheet(Text("Discount"), purpose), "clock", rows)
        if model.steps == 1:
            self.step = grid.bare("start", TIME, range(rows), INTEGER, unit=YEARS)
        else:
            self.step = grid.bare("step", Text("Step", context="projection"), range(rows), INTEGER)
            grid.bare("start", TIME, self._within_term("[step]/steps"), model.time_format, unit=YEARS)

    def timing(self, timing: Timing) -> Timing:
        """In yearly steps, the step's end is the year's."""
        return "year_end" if timing == "end" and self.model.steps == 1 else timing

    def when(self, timing: Timing) -> Text:
        return _TIMINGS[self.timing(timing)]

    def time(self, timing: Timing) -> Ref:
        """When a payment is made that the step brings about. The last row has only what is due at its start."""
        timing = self.timing(timing)
        formula = "[start+1]" if timing == "end" else self._within_term(_TIMES.get(timing, ""))
        label = joined(Text("Time", context="instant"), _TIMINGS[timing], by=" ")
        format = "0.0" if timing == "mid_year" and self.model.steps == 1 else self.model.time_format
        return self.grid.bare(timing, label, formula, format, last="[start]", unit=YEARS)

    def part_elapsed(self) -> Ref:
        """How far into each step the annuity is paid, from 0 to 1."""
        start, day, end = self.time("start"), self.time("during"), self.time("end")
        formula = f"IF({end}>{start},({day}-{start})/({end}-{start}),0)"
        return self.grid.bare("elapsed", Text("Part of the step before the annuity's day"), formula, FACTOR)

    def flat_rate(self, basis: str) -> str | None:
        """The name of the basis's rate, if it has one for all terms."""
        return self._sources[basis].key if self._sources[basis].kind == "flat" else None

    def discount(self, basis: str, timing: Timing = "start") -> Ref:
        """v at that time of each step."""
        source, timing = self._sources[basis], self.timing(timing)
        key, time = source.key, self.time(timing)
        if source.kind == "flat":
            formula = discount_factor(key, time)
        else:
            label = joined(CURVE_ROW, _TIMINGS[timing], by=" ")
            place = f'IF(well_formed,{curve_row(key, time)},"")'
            row = self.grid.bare(f"{key}_{timing}_row", label, place, INTEGER, group=source.label)
            formula = (curve_discount if source.kind == "spot" else _stepped_discount)(key, row, time)
        label, formula = joined(DISCOUNT, _TIMINGS[timing], by=" "), f'IF(well_formed,{formula},"")'
        return self.grid.bare(f"{key}_{timing}", label, formula, PROBABILITY, group=source.label, unit="v")

    def _within_term(self, time: str) -> str:
        return f"MIN({time},{self.model.term})" if self.model.has_fixed_term else time

    def _add_source(self, curve: Curve, keys: list[str]) -> _RateSource:
        prefix = "" if keys[0] == "basis" else f"{keys[0]}_"
        if isinstance(curve, FlatCurve):
            label = self.model.of_basis(Text("Interest rate"), keys)
            unit = Text("annual effective")
            name = self.inputs.number(f"{prefix}interest_rate", label, curve.rate, PERCENT, RATE, unit=unit)
            return _RateSource(name, label, "flat")
        if isinstance(curve, SteppedCurve):
            key, label = f"{prefix}stepped", self.model.of_basis(Text("Interest rates"), keys)
            self._add_steps(key, label, curve)
            return _RateSource(key, label, "stepped")
        key, label = f"{prefix}curve", self.model.of_basis(Text("Curve"), keys)
        self._add_curve(key, label, curve)
        if np.isfinite(curve.last_term):
            message = Text(
                "The curve {curve} ends at {years:g} years. Shorten the term.",
                curve=curve.name,
                years=curve.last_term,
            )
            self.inputs.rule("covered", message, self.model.term, (0, curve.last_term))
        return _RateSource(key, label, "spot")

    def _add_steps(self, key: str, label: str, curve: SteppedCurve) -> None:
        purpose = Text("Each annual effective rate is earned from its time until the next. The last goes on.")
        starts, bounds = (0.0, *curve.ends), holding(RATE, curve.rates)
        v = "[v-1]*(1+[rate-1])^([from-1]-[from])"
        columns = [
            Column("from", Text("From"), starts, term_format(starts), unit=YEARS),
            Column("rate", Text("Interest rate"), curve.rates, PERCENT, editable=True, between=bounds),
            Column("v", DISCOUNT, f'IF(well_formed,{v},"")', FACTOR, first='IF(well_formed,1,"")'),
        ]
        self.model.sheet(label, purpose, stage="inputs").table(key, columns)
        self.inputs.column(label, f"[{key}.rate:]", bounds)
        self.inputs.column(joined(label, Text("From")), f"[{key}.from:]", (0, MAX_YEARS))

    def _add_curve(self, key: str, label: str, curve: Curve) -> None:
        # A fitted curve is given at every time at which a payment can fall, so nothing is interpolated.
        points = lcm(self.model.steps, 2)
        times, timeline = np.arange(1, self.model.span * points + 1) / points, self.model.timeline
        if timeline.annuity:
            times = np.append(times, (np.arange(len(times)) + timeline.annuity.position) / points)
        if self.model.has_fixed_term:
            times = np.append(times[times < timeline.term], timeline.term)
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


def _stepped_discount(key: str, row: str, time: str) -> str:
    """v at that time: that at which its rate began, carried on at the rate."""
    v, rate, start = (f"INDEX([{key}.{column}:],{row})" for column in ("v", "rate", "from"))
    return f"{v}*(1+{rate})^({start}-{time})"


def _fingerprint(curve: Curve) -> object:
    if isinstance(curve, SteppedCurve):
        return curve.rates, curve.ends
    if isinstance(curve, SpotCurve):
        return curve.terms.tobytes(), curve.rates.tobytes(), curve.extrapolate
    return curve.rate if isinstance(curve, FlatCurve) else curve

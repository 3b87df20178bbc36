"""Interest rates and curves, and the Discount sheet: when each step's payments fall and what 1 is then worth."""

from __future__ import annotations

from dataclasses import dataclass
from math import lcm
from typing import Literal

import numpy as np

from actuarial.rates.curve import Curve, FlatCurve, SpotCurve
from actuarial.reports.price import words
from actuarial.reports.price.algebra import Ref
from actuarial.reports.price.inputs import RATE, Inputs, holding
from actuarial.reports.price.model import PROBABILITY, PricingBook
from actuarial.reports.toolkit import DECIMAL, INTEGER, PERCENT, Column
from actuarial.text import Text, filled, joined

Timing = Literal["start", "end", "year_end", "mid_year"]

_TIMINGS: dict[Timing, Text] = {
    "start": Text("at t"),
    "end": Text("at the step's end"),
    "year_end": Text("at the year's end"),
    "mid_year": Text("at mid-year"),
}
_FINE = "0.00000%"
_SHORT = Text("The curve {} ends at {} years. Shorten the term.")


@dataclass(frozen=True)
class _Shown:
    """`key` is the name of a flat rate, or the key of a curve's table."""

    key: str
    label: str
    is_flat: bool


class Interest:
    """The Discount sheet is filled to its last row whatever the term, so that sums over it meet no blank."""

    def __init__(self, model: PricingBook, inputs: Inputs) -> None:
        self.model, self.inputs, product = model, inputs, model.product
        curves = {key: basis.interest for key, basis in product.bases.items()}
        if product.risk_discount:
            curves["risk"] = product.risk_discount
        users: dict[object, list[str]] = {}
        for key, curve in curves.items():
            users.setdefault(key if key == "risk" else _fingerprint(curve), []).append(key)
        inputs.part(Text("Interest"))
        self._shown = {
            key: shown
            for keys in users.values()
            for shown in [self._show(curves[keys[0]], keys)]
            for key in keys
        }
        self._shown["unlapsed"] = self._shown["basis"]
        self._shown.setdefault("risk", self._shown.get("best_estimate", self._shown["basis"]))

        purpose = Text("The value at issue of 1 paid at each time.")
        rows = model.span * model.steps + 1
        self.grid = grid = model.grid(model.sheet(Text("Discount"), purpose), "clock", rows)
        if model.steps == 1:
            self.step = grid.bare("start", words.TIME, range(rows), INTEGER, unit=words.YEARS)
        else:
            self.step = grid.bare("step", Text("Step", context="projection"), range(rows), INTEGER)
            grid.bare("start", words.TIME, "[step]/steps", model.time_format, unit=words.YEARS)

    def timing(self, timing: Timing) -> Timing:
        """In yearly steps, the step's end is the year's."""
        return "year_end" if timing == "end" and self.model.steps == 1 else timing

    def when(self, timing: Timing) -> Text:
        return _TIMINGS[self.timing(timing)]

    def time(self, timing: Timing) -> Ref:
        """When a payment is made that the step brings about. The last row has only what is due at its start."""
        timing = self.timing(timing)
        formula = {"end": "[start+1]", "year_end": "INT([start])+1", "mid_year": "INT([start])+1/2"}.get(
            timing, ""
        )
        label = joined(Text("Time", context="instant"), _TIMINGS[timing], by=" ")
        format = "0.0" if timing == "mid_year" else self.model.time_format
        return self.grid.bare(timing, label, formula, format, last="[start]", unit=words.YEARS)

    def flat_rate(self, basis: str) -> str | None:
        """The name of the basis's rate, if it has one for all terms."""
        return self._shown[basis].key if self._shown[basis].is_flat else None

    def discount(self, basis: str, timing: Timing = "start") -> Ref:
        """v at that time of each step."""
        shown, timing = self._shown[basis], self.timing(timing)
        key, time = shown.key, self.time(timing)
        if shown.is_flat:
            formula = f"(1+{key})^-{time}"
        else:
            label = joined(Text("Curve's row"), _TIMINGS[timing], by=" ")
            place = f'IF(well_formed,MATCH({time},[{key}.from:],1),"")'
            row = self.grid.bare(f"{key}_{timing}_row", label, place, INTEGER, group=shown.label)
            v, force, term = (f"INDEX([{key}.{column}:],{row})" for column in ("v", "force", "term"))
            formula = f"{v}*EXP({force}*({term}-{time}))"
        label = joined(words.DISCOUNT, _TIMINGS[timing], by=" ")
        return self.grid.bare(
            f"{key}_{timing}",
            label,
            f'IF(well_formed,{formula},"")',
            PROBABILITY,
            group=shown.label,
            unit="v",
        )

    def _show(self, curve: Curve, keys: list[str]) -> _Shown:
        prefix = "" if keys[0] == "basis" else f"{keys[0]}_"
        if isinstance(curve, FlatCurve):
            label = self.model.of_basis(Text("Interest rate"), keys)
            unit = Text("annual effective")
            return _Shown(
                self.inputs.number(f"{prefix}interest_rate", label, curve.rate, PERCENT, RATE, unit=unit),
                label,
                True,
            )
        key, label = f"{prefix}curve", self.model.of_basis(Text("Curve"), keys)
        self._add_curve(key, label, curve)
        if np.isfinite(curve.last_term):
            message = filled(_SHORT, curve.name, f"{curve.last_term:g}")
            self.inputs.rule("covered", message, "years", (1, curve.last_term))
        return _Shown(key, label, False)

    def _add_curve(self, key: str, label: str, curve: Curve) -> None:
        if isinstance(curve, SpotCurve):
            terms, rates = curve.terms, curve.rates
        else:
            # A fitted curve is given at every time at which a payment can fall, so nothing is interpolated.
            points = lcm(self.model.steps, 2)
            terms = np.arange(1, self.model.span * points + 1) / points
            terms = terms[terms <= curve.last_term + 1e-9]
            rates = curve.spot(terms)
        purpose = Text(
            "{}. The force of interest is constant between terms, so discount factors are log-linear."
        )
        purpose = filled(purpose, curve.name)
        if isinstance(curve, SpotCurve) and curve.extrapolate:
            purpose = joined(purpose, Text("The last one goes on."), by=" ")
        sheet = self.model.sheet(label, purpose, stage="inputs")
        bounds = holding(RATE, rates.tolist())
        format = INTEGER if (terms % 1 == 0).all() else DECIMAL
        force = 'IF(well_formed,LN({}/[v])/([term]-[from]),"")'
        columns = [
            Column("term", Text("Term"), terms, format, unit=words.YEARS),
            Column(
                "rate",
                Text("Spot rate"),
                rates,
                _FINE,
                editable=True,
                between=bounds,
                unit=Text("annual effective"),
            ),
            Column("v", words.DISCOUNT, 'IF(well_formed,(1+[rate])^-[term],"")', PROBABILITY, unit="v"),
            Column("from", Text("Term before"), "[term-1]", format, first="0", unit=words.YEARS),
            Column(
                "force",
                Text("Force of interest since then"),
                force.format("[v-1]"),
                _FINE,
                first=force.format("1"),
            ),
        ]
        sheet.table(key, columns)
        self.inputs.column(label, f"[{key}.rate:]", bounds)
        message = Text("{}: the terms must rise, and end where they did.")
        rising = f"SUMPRODUCT(ISNUMBER([{key}.term:])*([{key}.term:]>[{key}.from:]))=ROWS([{key}.term:])"
        self.inputs.rule(
            "well_formed", filled(message, label), f'IF({rising},[{key}.term@-1],"")', (terms[-1], terms[-1])
        )


def _fingerprint(curve: Curve) -> object:
    if isinstance(curve, SpotCurve):
        return curve.terms.tobytes(), curve.rates.tobytes(), curve.extrapolate
    return curve.rate if isinstance(curve, FlatCurve) else curve

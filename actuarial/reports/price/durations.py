"""The Durations sheet: the flows' value and its first two derivatives, on the forward curve seen from t."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from actuarial.core import quantities
from actuarial.products.amounts import Timing
from actuarial.projection.projection import BENEFITS, EXPENSES
from actuarial.reports.blocks.discounted_flows import convexity_factor, duration_factor
from actuarial.reports.blocks.labels import DISCOUNT
from actuarial.reports.price.algebra import Ref, plus, times
from actuarial.reports.price.cash_flow_schedule import StreamColumn
from actuarial.reports.price.model import IN_FORCE, PROBABILITY, SIDES, PricingBook
from actuarial.reports.price.reserves import Reserves
from actuarial.text import Text, joined

_NOTES = (
    Text("Σ F v, over the flows F strictly after t, per policy then in force; v discounts to t."),
    Text(
        "Σ F v k / (1 + i), where k is the years from t and i the spot rate for them: 1 / (1 + i) = v^(1/k)."
    ),
    Text("Σ F v k (k + 1) / (1 + i)²."),
    Text("Σ F (1 + i + e)^-k, where e is the shift."),
)


@dataclass(frozen=True)
class _Measures:
    """Flows that share a side and a time of payment. The columns are by anniversary, per policy in force."""

    side: str
    value: Ref
    duration: Ref
    convexity: Ref
    shifted: Ref
    due: str
    """What is paid at t itself, and so is not in `value`."""


class Durations:
    """Sums run forwards over the probable flows, apart from the recursion behind the reserves."""

    def __init__(self, model: PricingBook, reserves: Reserves) -> None:
        self.model, self.valuation = model, reserves.valuation
        purpose = Text("The flows strictly after t, per policy then in force, on today's forward curve.")
        self.grid = grid = model.by_year(model.sheet(Text("Durations"), purpose), "durations")
        self.in_force = grid.add("in_force", IN_FORCE, reserves.in_force, PROBABILITY)
        self.v = grid.add("v", DISCOUNT, model.at(self.valuation.discount()), PROBABILITY, unit="v(t)")
        members: dict[tuple[str, Timing, str | None], list[StreamColumn]] = {}
        for side, causes in (("benefits", BENEFITS), ("expenses", EXPENSES), ("premiums", ("premium",))):
            for stream in self.valuation.of(causes):
                members.setdefault((side, stream.timing, stream.guaranteed_from), []).append(stream)
        self._parts = [
            self._measures(f"part_{n}", side, streams)
            for n, ((side, _, _), streams) in enumerate(members.items())
        ]

    def total(self, measure: str, *sides: str) -> str:
        """The sum of one of the `_Measures` over the flows of these sides."""
        return plus(*(getattr(part, measure) for part in self._parts if part.side in sides))

    def value(self, flows: Ref, timing: Timing = "start", in_force: str | None = None) -> str:
        """The value at t of the later flows, per policy then in force."""
        return self._sum(flows, timing, in_force or self.in_force, "1")

    def _later(self, column: Ref, timing: Timing) -> str:
        """In yearly steps the range starts at the first flow after t; in finer ones a mask does that."""
        return f"[{column.key}:{int(timing == 'start')}..]" if self.model.steps == 1 else column.all

    def _sum(self, flows: Ref, timing: Timing, in_force: str, weight: str, discounted: bool = True) -> str:
        time = self._later(self.valuation.interest.time(timing), timing)
        factors = [self._later(flows, timing)]
        factors += [self._later(self.valuation.discount(timing), timing)] if discounted else []
        factors += [] if self.model.steps == 1 else [f"--({time}>[t])"]
        factors += [] if weight == "1" else [weight]
        divisor = f"({times(in_force, self.v)})" if discounted else in_force
        return f"IF(AND([t]<years,{self.in_force}>0),SUMPRODUCT({','.join(factors)})/{divisor},0)"

    def _measures(self, key: str, side: str, streams: list[StreamColumn]) -> _Measures:
        valuation, timing, start = self.valuation, streams[0].timing, streams[0].guaranteed_from
        name = SIDES[side]
        if side == "benefits":
            name = joined(
                name, valuation.interest.when(timing), None if start is None else Text("(guaranteed)"), by=" "
            )
        flows, in_force = valuation.total(name, streams), str(self.in_force)
        if start is not None:
            label = Text("In force at t, or when the guarantee began")
            formula = valuation.probabilities.in_force_at(f"MIN([t],{start})")
            in_force = self.grid.add(f"{key}_held", label, formula, PROBABILITY, group=name)
        time = self._later(valuation.interest.time(timing), timing)
        k = f"({time}-[t])"
        if rate := valuation.interest.flat_rate(valuation.key):
            growth = f"(1+{rate})"
        else:
            v = f"({self._later(valuation.discount(timing), timing)}/{self.v})"
            # The mask drops the flow at t itself, but its exponent must still be a number.
            apart = k if self.model.steps == 1 else f"({time}-[t]+({time}=[t]))"
            growth = f"({v}^(-1/{apart}))"
        weighted = partial(self._sum, flows, timing, in_force)
        shifted = weighted(f"({growth}+shift)^-{k}", discounted=False)
        formulas = {
            quantities.label("pv"): self.value(flows, timing, in_force),
            quantities.label("money_duration"): weighted(duration_factor(k, growth)),
            quantities.label("money_convexity"): weighted(convexity_factor(k, growth)),
            Text("Value after the shift"): f'IFERROR({shifted},"")',
        }
        value, duration, convexity, after = (
            self.grid.add(f"{key}_{n}", label, formula, group=name, note=_NOTES[n] if key == "part_0" else "")
            for n, (label, formula) in enumerate(formulas.items())
        )
        due = f"{self.model.at(flows)}/{in_force}" if timing == "start" else "0"
        self._check_by_bumping(name, flows, timing, duration)
        return _Measures(side, value, duration, convexity, after, due)

    def _check_by_bumping(self, name: str, flows: Ref, timing: Timing, duration: Ref) -> None:
        time, v = self.valuation.interest.time(timing).all, self.valuation.discount(timing).all
        growth = f"{v}^(-1/({time}+({time}=0)))"
        bumped = f"SUMPRODUCT({flows.all},({growth}-bump)^-{time}-({growth}+bump)^-{time})/(2*bump)"
        label = Text("Money duration at issue is the slope of the value")
        self.model.book.check(
            joined(label, name, by=": "), duration.first, bumped, tolerance=1e-5, when="priced"
        )

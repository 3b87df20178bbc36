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
        self._is_masked = model.steps > 1 or model.ends_at_renewal
        purpose = Text("The flows strictly after t, per policy then in force, on today's forward curve.")
        self.grid = grid = model.by_year(model.sheet(Text("Durations"), purpose), "durations")
        self.in_force = grid.add("in_force", IN_FORCE, reserves.in_force, PROBABILITY)
        self.v = grid.add("v", DISCOUNT, model.at(self.valuation.discount()), PROBABILITY, unit="v(t)")
        members: dict[tuple[str, Timing, str | None, bool], list[StreamColumn]] = {}
        for side, causes in (("benefits", BENEFITS), ("expenses", EXPENSES), ("premiums", ("premium",))):
            for stream in self.valuation.of(causes):
                is_certain_capital = stream.guaranteed_from is not None and stream.cause == "maturity"
                members.setdefault(
                    (side, stream.timing, stream.guaranteed_from, is_certain_capital), []
                ).append(stream)
        self._parts = [
            self._measures(f"part_{n}", side, streams)
            for n, ((side, *_), streams) in enumerate(members.items())
        ]

    def total(self, measure: str, *sides: str) -> str:
        """The sum of one of the `_Measures` over the flows of these sides."""
        return plus(*(getattr(part, measure) for part in self._parts if part.side in sides))

    def value(self, flows: Ref) -> str:
        """The value at t of the later flows at the steps' starts, per policy then in force."""
        return self._sum([self._later(flows, "start")], "start", self.in_force, "1")

    def _later(self, column: Ref, timing: Timing) -> str:
        """In yearly steps the range starts at the first flow after t; in finer ones a mask does that."""
        return column.all if self._is_masked else f"[{column.key}:{int(timing == 'start')}..]"

    def _until_renewal(self, t: str) -> list[str]:
        """The mask that leaves out the steps after the next renewal, if that is not guaranteed."""
        start = self.valuation.interest.time("start")
        return [f"--({start.all}<{plus(t, '1')})"] if self.model.ends_at_renewal else []

    def _sum(
        self, flows: list[str], timing: Timing, in_force: str, weight: str, discounted: bool = True
    ) -> str:
        time = self._later(self.valuation.interest.time(timing), timing)
        factors = [*flows, self._later(self.valuation.discount(timing), timing)] if discounted else [*flows]
        factors += [f"--({time}>[t])", *self._until_renewal("[t]")] if self._is_masked else []
        factors += [] if weight == "1" else [weight]
        divisor = f"({times(in_force, self.v)})" if discounted else in_force
        total = f"SUMPRODUCT({','.join(factors)})/{divisor}"
        return f"IF(AND([t]<{self.model.term},{self.in_force}>0),{total},0)"

    def _guaranteed(
        self, key: str, name: str, streams: list[StreamColumn], flows: Ref
    ) -> tuple[list[str], str, str]:
        """For payments that only a lapse can stop: the factors of the flows, their divisor, and the part due at t."""
        valuation, probabilities, at = self.valuation, self.valuation.probabilities, self.model.at
        timing, start = streams[0].timing, streams[0].guaranteed_from
        if not (lapses := probabilities.lapses_ahead(streams[0])):
            label = Text("In force at t, or when the guarantee began")
            formula = probabilities.in_force_at(f"MIN([t],{start})")
            held = self.grid.add(f"{key}_held", label, formula, PROBABILITY, group=name)
            return [self._later(flows, timing)], held, f"{at(flows)}/{held}"
        label, since = (
            Text("In force at t, or when the guarantee begins, and never lapsing"),
            f"MAX([t],{start})",
        )
        formula = f"{probabilities.in_force_at(since)}-{probabilities.at_time(lapses, since)}"
        held = self.grid.add(f"{key}_held", label, formula, PROBABILITY, group=name)
        label = joined(name, Text("in full"))
        amounts = valuation.grid.add(f"{key}_in_full", label, plus(*map(valuation.money, streams)))
        ahead = valuation.interest.grid.bare(
            f"{lapses.key.replace('.', '_')}", Text("Lapses from t on"), f"N({lapses})", PROBABILITY
        )  # Arithmetic on a range needs numbers beyond the term, too.
        factors = [self._later(amounts, timing), f"{held}+{self._later(ahead, timing)}"]
        return factors, self.in_force, at(amounts)

    def _measures(self, key: str, side: str, streams: list[StreamColumn]) -> _Measures:
        valuation, timing, start = self.valuation, streams[0].timing, streams[0].guaranteed_from
        name = SIDES[side]
        if side == "benefits":
            name = joined(
                name, valuation.interest.when(timing), None if start is None else Text("(guaranteed)"), by=" "
            )
        flows, in_force = valuation.total(name, streams), str(self.in_force)
        factors, due = [self._later(flows, timing)], f"{self.model.at(flows)}/{in_force}"
        if start is not None:
            factors, in_force, due = self._guaranteed(key, name, streams, flows)
        time = self._later(valuation.interest.time(timing), timing)
        k = f"({time}-[t])"
        if rate := valuation.interest.flat_rate(valuation.key):
            growth = f"(1+{rate})"
        else:
            v = f"({self._later(valuation.discount(timing), timing)}/{self.v})"
            # The mask drops the flow at t itself, but its exponent must still be a number.
            apart = f"({time}-[t]+({time}=[t]))" if self._is_masked else k
            growth = f"({v}^(-1/{apart}))"
        weighted = partial(self._sum, factors, timing, in_force)
        shifted = weighted(f"({growth}+shift)^-{k}", discounted=False)
        formulas = {
            quantities.label("pv"): weighted("1"),
            quantities.label("money_duration"): weighted(duration_factor(k, growth)),
            quantities.label("money_convexity"): weighted(convexity_factor(k, growth)),
            Text("Value after the shift"): f'IFERROR({shifted},"")',
        }
        value, duration, convexity, after = (
            self.grid.add(f"{key}_{n}", label, formula, group=name, note=_NOTES[n] if key == "part_0" else "")
            for n, (label, formula) in enumerate(formulas.items())
        )
        self._check_by_bumping(name, flows, timing, duration)
        return _Measures(side, value, duration, convexity, after, due if timing == "start" else "0")

    def _check_by_bumping(self, name: str, flows: Ref, timing: Timing, duration: Ref) -> None:
        time, v = self.valuation.interest.time(timing).all, self.valuation.discount(timing).all
        growth = f"{v}^(-1/({time}+({time}=0)))"
        factors = [flows.all, *self._until_renewal("0"), f"({growth}-bump)^-{time}-({growth}+bump)^-{time}"]
        bumped = f"SUMPRODUCT({','.join(factors)})/(2*bump)"
        label = Text("Money duration at issue is the slope of the value")
        self.model.book.check(
            joined(label, name, by=": "), duration.first, bumped, tolerance=1e-5, when="priced"
        )

"""The Reserves sheet: by anniversary, looking forward and, by its own calculation, looking back."""

from __future__ import annotations

from actuarial.core import quantities
from actuarial.reports.price.algebra import Ref, minus, plus, times
from actuarial.reports.price.flows import PROVIDED, FlowsSheet
from actuarial.reports.price.model import (
    AGE,
    BALANCE,
    BASES,
    IN_FORCE,
    PER_PREMIUM,
    PROBABILITY,
    RENEWAL,
    RESERVE,
    PricingBook,
)
from actuarial.reports.toolkit import FACTOR, INTEGER, MONEY, SCIENTIFIC
from actuarial.text import Text, joined

_OUTGO = (*PROVIDED, "selling")
_FEWEST = 1e-5
_AHEAD = Text("Value of what is due from t on")
_RESERVES = Text("Prospective reserves")
_BY_STATE = Text("By state")
_BACK = Text("On the pricing basis")
_GUARANTEED = Text("Guaranteed values")
_KINDS = {
    "net": (Text("Net reserve"), ("benefits",)),
    "inventory": (Text("Inventory reserve"), PROVIDED),
    "zillmer": (Text("Zillmer reserve"), PROVIDED),
}
_NOTES = {
    "reserve": Text(
        "Future benefits and expenses less future gross premiums, just before what falls due at t."
    ),
    "retrospective": Text(
        "Past premiums less past outgo, with interest, shared among those in force. Blank where so few are left "
        "that rounding would swamp it."
    ),
    "paid_up": Text("The amount that the Zillmer reserve buys, with its administration, if premiums stop."),
}


class Reserves:
    """`valuation` is the reserving basis, on which the later sheets stand."""

    def __init__(
        self, model: PricingBook, pricing: FlowsSheet, valuation: FlowsSheet, surrender: FlowsSheet
    ) -> None:
        self.model, self.pricing, self.valuation = model, pricing, valuation
        purpose = Text(
            "Per policy in force at t, just before the premium and the payments that then fall due."
        )
        self.grid = grid = model.by_year(model.sheet(Text("Reserves"), purpose), "reserves")
        grid.add("age", AGE, "age+INT([t])" if model.has_fixed_term else "age+[t]", INTEGER)
        in_force = model.at(valuation.in_force)
        self.in_force = grid.add(
            "in_force", IN_FORCE, in_force, PROBABILITY, **model.engine("in_force", money=False)
        )
        means = {key: self._mean(key) for key in valuation.groups}

        def reserve(groups: tuple[str, ...], kind: str) -> str:
            outgo = plus(*(means[key] for key in groups if key in means))
            return minus(outgo, times(pricing.premium(kind), means["annuity"]))

        self.reserve = self._add(
            "reserve", RESERVE, reserve(_OUTGO, "gross"), _RESERVES, note=_NOTES["reserve"], strong=True
        )
        if "reserve_net" in model.result.schedule:
            for kind, (label, groups) in _KINDS.items():
                self._add(f"reserve_{kind}", label, reserve(groups, kind), _RESERVES)
        if len(model.product.states) > 1:
            self._add_states()
        self._look_back(pricing)
        self.surrender = surrender
        if model.product.has_surrender_value:
            label = quantities.label("surrender_value")
            self._add("surrender_value", label, valuation.surrender_value(), _GUARANTEED, first="0")
        if valuation.account:
            self._add("balance", BALANCE, model.at(valuation.account.opening), _GUARANTEED)
        elif model.product.has_surrender_value:
            self._add_paid_up(surrender)
        if model.product.premium.renewable:
            self._add(
                "renewal_premium", RENEWAL, f"IF([t]<{model.term},INDEX([renewals.gross:],[t]+1),0)", ""
            )

    def _add(self, key: str, label: str, formula: str, group: str, **options: object) -> Ref:
        return self.grid.add(key, label, formula, MONEY, group=group, **self.model.engine(key), **options)

    def _weighted(self, valuation: FlowsSheet, by_state: list[str], in_force: str) -> str:
        """The mean over the states in force."""
        if len(by_state) == 1:
            return by_state[0]
        weights = map(self.model.at, valuation.probabilities.by_state)
        return f"({plus(*map(times, weights, by_state))})/{in_force}"

    def _mean(self, key: str) -> Ref:
        valuation = self.valuation
        mean = self._weighted(
            valuation, [self.model.at(column) for column in valuation.values(key)], self.in_force
        )
        formula = f"IF({self.in_force}>0,{plus(mean, valuation.begun() if key == 'benefits' else '0')},0)"
        format, unit = (FACTOR, PER_PREMIUM) if key == "annuity" else (MONEY, "")
        return self.grid.add(key, valuation.groups[key][0], formula, format, group=_AHEAD, unit=unit)

    def _add_states(self) -> None:
        model, valuation = self.model, self.valuation
        for state, name in enumerate(model.product.states):
            key = name.replace("-", "_")
            held = model.at(valuation.probabilities.by_state[state])
            engine = model.engine(f"in_force_{key}", money=False)
            self.grid.add(
                f"in_force_{key}",
                model.of_state(IN_FORCE, state),
                held,
                PROBABILITY,
                group=_BY_STATE,
                **engine,
            )
            formula = valuation.reserve(state, _OUTGO, "gross_premium")
            self._add(f"reserve_{key}", model.of_state(RESERVE, state), formula, _BY_STATE)

    def _look_back(self, pricing: FlowsSheet) -> None:
        model, grid, at = self.model, self.grid, self.model.at
        in_force, ahead = self.in_force, self.reserve
        if pricing is not self.valuation:
            label = joined(IN_FORCE, BASES["basis"])
            in_force = grid.add("priced_in_force", label, at(pricing.in_force), PROBABILITY, group=_BACK)
            by_state = [
                pricing.reserve(state, _OUTGO, "gross_premium") for state in range(len(model.product.states))
            ]
            formula = f"IF({in_force}>0,{self._weighted(pricing, by_state, in_force)},0)"
            ahead = self._add("reserve_pricing", Text("Prospective reserve"), formula, _BACK)
        label = Text("Past premiums less outgo, per policy issued")
        held = grid.add(
            "held", label, minus(at(pricing.accumulated()), pricing.owed(pricing.probabilities)), group=_BACK
        )
        label = Text("Least discounted survival for a retrospective reserve")
        fewest = model.inputs.threshold("fewest", label, _FEWEST)
        formula = f'IF({in_force}*{at(pricing.discount())}<{fewest},"",{held}/{in_force})'
        projection = model.result.contract.project(model.product.pricing)
        clear = projection.yearly(projection.in_force * projection.discount) > 2 * _FEWEST
        expect = model.result.schedule["reserve_retrospective"].astype(object).where(clear, None)
        grid.add(
            "retrospective",
            Text("Retrospective reserve"),
            formula,
            group=_BACK,
            note=_NOTES["retrospective"],
            expect=expect,
            tolerance=100 * model.rounding,
        )
        if model.is_balanced or not model.ends_at_renewal:
            self._check_both_ways(pricing, f"({held}-{in_force}*{ahead})*{at(pricing.discount())}", ahead)

    def _check_both_ways(self, pricing: FlowsSheet, gap: str, ahead: Ref) -> None:
        """A premium that is given or loaded leaves a reserve at issue, which the past flows do not hold."""
        model = self.model
        label, gap = (
            Text("Difference, per policy issued"),
            plus(gap, "0" if model.is_balanced else ahead.first),
        )
        gaps = self.grid.add("gap", label, gap, SCIENTIFIC, group=_BACK)
        if not model.is_balanced:
            label = Text(
                "The retrospective and prospective reserves differ by the reserve at issue: largest gap"
            )
            model.check_gaps(label, gaps)
            return
        model.check_gaps(Text("The retrospective reserve equals the prospective one: largest gap"), gaps)
        label = Text("At issue, premiums are worth what they pay for")
        outgo = plus(*(pricing.values(key)[0].first for key in pricing.groups if key != "annuity"))
        model.book.check(label, f"gross_premium*{pricing.values('annuity')[0].first}", outgo, when="priced")

    def _add_paid_up(self, basis: FlowsSheet) -> None:
        at = self.model.at

        def administration(part: str, label: Text) -> str:
            streams = [stream for stream in basis.of(["administration"]) if part in stream.units]
            return at(basis.values(part, (label, streams))[0]) if streams else "0"

        fixed = administration("fixed", Text("Fixed administration"))
        varying = administration("per_amount", Text("Administration on the amount"))
        label = Text("Cost of the whole amount")
        cost = self.grid.add(
            "cost", label, plus(at(basis.values("benefits")[0]), basis.begun(), varying), group=_GUARANTEED
        )
        formula = f"IF({cost}>0,amount*MAX(0,{minus(at(basis.zillmer()), fixed)})/{cost},0)"
        self._add("paid_up_amount", Text("Paid-up amount"), formula, _GUARANTEED, note=_NOTES["paid_up"])

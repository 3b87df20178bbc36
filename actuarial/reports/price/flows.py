"""A Flows sheet: one basis's probable flows, and their values by recursion from the term backwards."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property

from actuarial.products.basis import Basis
from actuarial.projection.projection import BENEFITS
from actuarial.reports.price import words
from actuarial.reports.price.algebra import Ref, minus, over, plus, times
from actuarial.reports.price.benefits import Promise, Promises
from actuarial.reports.price.interest import Interest, Timing
from actuarial.reports.price.model import PricingBook
from actuarial.reports.price.probabilities import ProbabilitiesSheet
from actuarial.reports.toolkit import FACTOR, MONEY
from actuarial.text import Text, joined

Group = tuple[Text, list[Promise]]

_PROBABLE = Text("Probable flows, per policy issued")
_TOTALS = Text("Sums of probable flows")
_VALUES = Text("Value at t of what is due from t on, if in force")
_PAST = Text("Looking back, per policy issued")
_RECURSION = Text(
    "This step's probable payments, and the next row's value for those who stay, discounted to t."
)


class FlowsSheet:
    """The policy on one basis. Columns are added as the later sheets ask for them."""

    def __init__(
        self,
        model: PricingBook,
        key: str,
        basis: Basis,
        promises: Promises,
        chances: ProbabilitiesSheet,
        interest: Interest,
    ) -> None:
        self.model, self.key, self.promises, self.chances, self.interest = (
            model,
            key,
            promises,
            chances,
            interest,
        )
        self.outgo = promises.outgo(basis)
        self.prefix = "unlapsed_" if key == "unlapsed" else ""
        """Starts the names of the premiums that go with this basis."""
        purpose = Text("Each promise times its probability, in the row of the step that brings it about.")
        title = joined(Text("Flows"), None if key == "basis" else words.BASES[key])
        self.grid = model.by_step(
            model.sheet(title, purpose), f"flows_{key}", f'IF(priced,{promises.grid["t"]},"")'
        )
        self._columns: dict[object, Ref] = {}
        for promise in (promises.premium, *self.outgo):
            formula = times(self.money(promise), chances.probability(promise))
            self.grid.add(
                promise.key, promise.label, formula, group=_PROBABLE, unit=interest.when(promise.timing)
            )

    def of(self, causes: Collection[str]) -> list[Promise]:
        """The promises with these causes."""
        return [promise for promise in (self.promises.premium, *self.outgo) if promise.cause in causes]

    @cached_property
    def groups(self) -> dict[str, Group]:
        """What the reserves tell apart, where the basis has it."""
        groups: dict[str, Group] = {
            "benefits": (words.BENEFITS, self.of(BENEFITS)),
            "administration": (words.CAUSES["administration"], self.of(["administration"])),
            "selling": (
                Text("Other expenses"),
                self.of(["acquisition", "commission", "collection"]),
            ),
            "annuity": (Text("Premium annuity"), [self.promises.premium]),
        }
        return {key: group for key, group in groups.items() if group[1]}

    def discount(self, timing: Timing = "start") -> Ref:
        return self.interest.discount(self.key, timing)

    def money(self, promise: Promise) -> str:
        """What the promise pays, in money."""
        return times(f"{self.prefix}gross_premium" if promise.per_premium else "1", promise.amounts)

    def total(self, label: str, promises: Sequence[Promise]) -> Ref:
        """The column of these promises' probable flows together."""
        if len(promises) == 1:
            return self.grid[promises[0].key]
        return self._once(label, plus(*(self.grid[promise.key] for promise in promises)), _TOTALS)

    def net_value(self, outgo: Sequence[Promise]) -> Ref:
        """The column of each step's premiums less that outgo, valued at issue."""
        timings = dict.fromkeys(promise.timing for promise in outgo)
        paid = [
            times(plus(*(self.grid[p.key] for p in outgo if p.timing == timing)), self.discount(timing))
            for timing in timings
        ]
        label = Text("Premiums less outgo, valued at issue")
        return self._once(label, minus(times(self.grid["premium"], self.discount()), *paid), _PAST)

    def accumulated(self) -> Ref:
        """The column of past premiums less past outgo, with interest."""
        v, net = self.discount(), self.net_value(self.outgo)
        formula = f"([past-1]*{v.before}+{net.before})/{v}"
        return self.grid.add("past", Text("Accumulated to t"), formula, first="0", group=_PAST)

    def values(self, key: str, group: Group | None = None) -> list[Ref]:
        """By state, the columns of a group's value, apart from guaranteed payments that have begun."""
        label, promises = group or self.groups[key]
        states = self.chances.states
        columns = [self.grid[f"value_{key}_{state}"] for state in range(len(states))]
        unit, format = (words.PER_PREMIUM, FACTOR) if key == "annuity" else ("", MONEY)
        for state, name in enumerate(states):
            moved = [
                times(move, column.after) for move, column in zip(self.chances.move, columns, strict=True)
            ]
            later = plus(
                times(self.chances.kept(state), columns[state].after), *(moved if state == 0 else ())
            )
            paid: dict[Timing, list[str]] = {"start": [], self.interest.timing("end"): [later]}
            for promise in promises:
                if promise.guaranteed_from is None:
                    amount = promise.amounts if key == "annuity" else self.money(promise)
                    chance = self.chances.chance(promise.trigger, promise.shares, state)
                    paid.setdefault(promise.timing, []).insert(0, times(amount, chance))
                else:
                    paid["start"].append(f"IF([t]={promise.guaranteed_from},{self._certain(promise)},0)")
            title = joined(label, words.STATES[name] if len(states) > 1 else None)
            note = _RECURSION if not state and key == "benefits" and self.key == "basis" else ""
            self.grid.add(
                f"value_{key}_{state}",
                title,
                self._at_start(paid),
                format,
                group=_VALUES,
                unit=unit,
                note=note,
            )
        return columns

    def begun(self) -> str:
        """By anniversary: the value of guaranteed payments that have begun, which is the same in every state."""
        at = self.model.at
        return plus(*(f"IF([t]>{p.guaranteed_from},{at(self._certain(p))},0)" for p in self._guaranteed))

    def owed(self, chances: ProbabilitiesSheet) -> str:
        """By anniversary, per policy issued: the value of guaranteed payments still owed on those who died."""
        at, terms = self.model.at, []
        for promise in self._guaranteed:
            died = f"{chances.in_force_at(str(promise.guaranteed_from))}-{at(chances.in_force)}"
            terms.append(f"IF([t]>{promise.guaranteed_from},({died})*{at(self._certain(promise))},0)")
        return plus(*terms)

    def reserve(self, state: int, groups: Collection[str], premium: str) -> str:
        """By anniversary: a state's value of these groups, less that of a premium."""
        at = self.model.at
        outgo = [at(self.values(key)[state]) for key in self.groups if key in groups]
        return minus(plus(*outgo, self.begun()), times(premium, at(self.values("annuity")[state])))

    def zillmer(self) -> Ref:
        """The column of the first state's Zillmer reserve, which surrender values follow."""
        outgo = [self.values(key)[0] for key in ("benefits", "administration") if key in self.groups]
        begun = [f"IF([t]>{p.guaranteed_from},{self._certain(p)},0)" for p in self._guaranteed]
        kind = "zillmer" if len(self.groups) > 2 else "gross"
        formula = minus(
            plus(*outgo, *begun), times(f"{self.prefix}{kind}_premium", self.values("annuity")[0])
        )
        return self.grid.add("zillmer", Text("Zillmer reserve"), formula, group=_VALUES)

    @property
    def _guaranteed(self) -> list[Promise]:
        return [promise for promise in self.outgo if promise.guaranteed_from is not None]

    def _certain(self, promise: Promise) -> Ref:
        key = f"left_{promise.key}"
        paid: dict[Timing, list[str]] = {"start": [], self.interest.timing("end"): [self.grid[key].after]}
        paid[promise.timing].insert(0, promise.amounts)
        return self.grid.add(key, promise.label, self._at_start(paid), group=_VALUES)

    def _at_start(self, paid: dict[Timing, list[str]]) -> str:
        later = [
            times(plus(*terms), self.discount(timing)) for timing, terms in paid.items() if timing != "start"
        ]
        return plus(*paid["start"], over(plus(*later), self.discount()))

    def _once(self, label: str, formula: str, group: str) -> Ref:
        if formula not in self._columns:
            self._columns[formula] = self.grid.add(f"sum_{len(self._columns)}", label, formula, group=group)
        return self._columns[formula]

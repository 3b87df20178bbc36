"""A Flows sheet: one basis's probable flows, and their values by recursion from the term backwards."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property

from actuarial.core.quantities import CAUSES
from actuarial.products.amounts import Timing
from actuarial.products.basis import Basis
from actuarial.projection.projection import BENEFITS
from actuarial.reports.price.account import AccountSheet
from actuarial.reports.price.algebra import Ref, minus, over, plus, times
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet, StreamColumn
from actuarial.reports.price.model import BASES, PER_PREMIUM, PROBABILITY, RENEWAL, SIDES, PricingBook
from actuarial.reports.price.probabilities import ProbabilitiesSheet
from actuarial.reports.toolkit import FACTOR, MONEY
from actuarial.text import Text, joined

PROVIDED = ("benefits", "administration")
"""The groups that the inventory and Zillmer reserves provide for."""

_ValuedStreams = tuple[Text, list[StreamColumn]]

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
        schedule: ScheduleSheet,
        probabilities: ProbabilitiesSheet,
        account: AccountSheet | None,
    ) -> None:
        self.model, self.key, self.schedule, self.probabilities = model, key, schedule, probabilities
        self.interest, self.account = schedule.interest, account
        self.outgo = schedule.outgo(basis)
        self.prefix = "unlapsed_" if key == "unlapsed" else ""
        """Starts the names of the premiums that go with this basis."""
        purpose = Text("Each amount times its probability, in the row of the step that brings it about.")
        title = joined(Text("Flows"), None if key == "basis" else BASES[key])
        self.grid = model.by_step(
            model.sheet(title, purpose), f"flows_{key}", f'IF(priced,{schedule.grid["t"]},"")'
        )
        self._columns: dict[object, Ref] = {}
        self.in_force, self.by_state = probabilities.in_force, probabilities.by_state
        if account:
            label, formula = (
                Text("In force, with money in the account"),
                times(self.in_force, account.running),
            )
            self.in_force = self.grid.add("in_force", label, formula, PROBABILITY)
            self.by_state = [self.in_force]
        self._charged = f"{self.prefix}gross_premium"
        if model.product.premium.renewable:
            self._charged = self.grid.add("charged", RENEWAL, f"INDEX([renewals.gross:],{schedule.year})")
        for stream in (schedule.premium, *self.outgo):
            formula = times(self.money(stream), probabilities.probability(stream))
            self.grid.add(
                stream.key, stream.label, formula, group=_PROBABLE, unit=self.interest.when(stream.timing)
            )

    def of(self, causes: Collection[str]) -> list[StreamColumn]:
        """The cash flows with these causes."""
        return [stream for stream in (self.schedule.premium, *self.outgo) if stream.cause in causes]

    @cached_property
    def groups(self) -> dict[str, _ValuedStreams]:
        """What the reserves tell apart, where the basis has it."""
        groups: dict[str, _ValuedStreams] = {
            "benefits": (SIDES["benefits"], self.of(BENEFITS)),
            "administration": (CAUSES["administration"], self.of(["administration"])),
            "selling": (Text("Other expenses"), self.of(["acquisition", "commission", "collection"])),
            "annuity": (Text("Premium annuity"), [self.schedule.premium]),
        }
        return {key: group for key, group in groups.items() if group[1]}

    @property
    def has_expenses(self) -> bool:
        return len(self.groups) > 2

    def discount(self, timing: Timing = "start") -> Ref:
        return self.interest.discount(self.key, timing)

    def money(self, stream: StreamColumn) -> str:
        """What the stream pays, in money."""
        return self.account.paid(stream) if self.account else stream.money(self._charged)

    def surrender_value(self, state: int = 0) -> str:
        """By anniversary after issue: what a policy in that state is paid if it is surrendered then."""
        if not (streams := self.schedule.surrenders(state)):
            return "0"
        label = self.model.of_state(Text("Surrender value at the step's end"), state)
        return self.model.just_before(
            self.grid.add(f"surrendered_{state}", label, plus(*map(self.money, streams)))
        )

    def total(self, label: str, streams: Sequence[StreamColumn]) -> Ref:
        """The column of these streams' probable flows together."""
        if len(streams) == 1:
            return self.grid[streams[0].key]
        return self._once(label, plus(*(self.grid[stream.key] for stream in streams)), _TOTALS)

    def net_value(self, outgo: Sequence[StreamColumn]) -> Ref:
        """The column of each step's premiums less that outgo, valued at issue."""
        timings = dict.fromkeys(stream.timing for stream in outgo)
        paid = [
            times(plus(*(self.grid[s.key] for s in outgo if s.timing == timing)), self.discount(timing))
            for timing in timings
        ]
        label = Text("Premiums less outgo, valued at issue")
        return self._once(label, minus(times(self.grid["premium"], self.discount()), *paid), _PAST)

    def accumulated(self) -> Ref:
        """The column of past premiums less past outgo, with interest."""
        v, net = self.discount(), self.net_value(self.outgo)
        formula = f"([past-1]*{v.before}+{net.before})/{v}"
        return self.grid.add("past", Text("Accumulated to t"), formula, first="0", group=_PAST)

    def values(self, key: str, group: _ValuedStreams | None = None) -> list[Ref]:
        """By state, the columns of a group's value, apart from guaranteed payments that have begun."""
        label, streams = group or self.groups[key]
        states = self.probabilities.states
        columns = [self.grid[f"value_{key}_{state}"] for state in range(len(states))]
        unit, format = (PER_PREMIUM, FACTOR) if key == "annuity" else ("", MONEY)
        for state in range(len(states)):
            moved = [
                times(move, column.after)
                for move, column in zip(self.probabilities.move, columns, strict=True)
            ]
            later = plus(
                times(self.probabilities.kept(state), columns[state].after), *(moved if state == 0 else ())
            )
            if self.model.ends_at_renewal:
                later = f"IF(MOD({self.interest.step}+1,steps)=0,0,{later})" if self.model.steps > 1 else "0"
            at_end = [later]
            paid: dict[Timing, list[str]] = {"start": [], self.interest.timing("end"): at_end}
            for stream in streams:
                if stream.guaranteed_from is None:
                    amount = self._per_premium() if key == "annuity" else self.money(stream)
                    probability = self.probabilities.conditional(stream.trigger, stream.shares, state)
                    paid.setdefault(stream.timing, []).insert(0, times(amount, probability))
                else:
                    paid["start"].append(f"IF([t]={stream.guaranteed_from},{self._certain(stream)},0)")
                    if not state and self.probabilities.lapses_ahead(stream):
                        lost = times(
                            self.probabilities.stay[0], self.probabilities.lapse, self._certain(stream).after
                        )
                        at_end.append(f"IF([t]>={stream.guaranteed_from},-{lost},0)")
            title = self.model.of_state(label, state)
            note = _RECURSION if not state and key == "benefits" and self.key == "basis" else ""
            formula = self._at_start(paid)
            self.grid.add(f"value_{key}_{state}", title, formula, format, group=_VALUES, unit=unit, note=note)
        return columns

    def begun(self, by_step: bool = False) -> str:
        """By anniversary, or by step: the value of guaranteed payments that have begun, the same in every state."""
        at = str if by_step else self.model.at
        return plus(*(f"IF([t]>{s.guaranteed_from},{at(self._certain(s))},0)" for s in self._guaranteed))

    def owed(self, probabilities: ProbabilitiesSheet) -> str:
        """By anniversary, per policy issued: the value of guaranteed payments still owed on those who died."""
        at, terms = self.model.at, []
        for stream in self._guaranteed:
            died = f"{at(probabilities.probability(stream))}-{at(probabilities.in_force)}"
            terms.append(f"IF([t]>{stream.guaranteed_from},({died})*{at(self._certain(stream))},0)")
        return plus(*terms)

    def premium(self, kind: str) -> str:
        """The name of that premium on this basis. With no expenses all but the gross one are the net one."""
        return f"{self.prefix}{kind if self.has_expenses or kind == 'gross' else 'net'}_premium"

    def reserve(self, state: int, groups: Collection[str], premium: str, by_step: bool = False) -> str:
        """By anniversary, or by step: a state's value of these groups, less that of a premium."""
        at = str if by_step else self.model.at
        outgo = [at(self.values(key)[state]) for key in self.groups if key in groups]
        return minus(plus(*outgo, self.begun(by_step)), times(premium, at(self.values("annuity")[state])))

    def zillmer(self, state: int = 0) -> Ref:
        """The column of a state's Zillmer reserve, which its surrender values follow."""
        formula = self.reserve(state, PROVIDED, self.premium("zillmer"), by_step=True)
        label = self.model.of_state(Text("Zillmer reserve"), state)
        return self.grid.add(f"zillmer_{state}", label, formula, group=_VALUES)

    def _per_premium(self) -> str:
        """The premium that falls due, per 1 of the first year's."""
        due = self.schedule.premium.amounts
        if self.model.product.premium.renewable:
            return f"{due}*{self._charged}/gross_premium"
        return times(due, self.account.running if self.account else "1")

    @property
    def _guaranteed(self) -> list[StreamColumn]:
        return [stream for stream in self.outgo if stream.guaranteed_from is not None]

    def _certain(self, stream: StreamColumn) -> Ref:
        key = f"left_{stream.key}"
        paid: dict[Timing, list[str]] = {"start": [], self.interest.timing("end"): [self.grid[key].after]}
        paid.setdefault(stream.timing, []).insert(0, self.money(stream))
        return self.grid.add(key, stream.label, self._at_start(paid), group=_VALUES)

    def _at_start(self, paid: dict[Timing, list[str]]) -> str:
        later = [
            times(plus(*terms), self.discount(timing)) for timing, terms in paid.items() if timing != "start"
        ]
        return plus(*paid["start"], over(plus(*later), self.discount()))

    def _once(self, label: str, formula: str, group: str) -> Ref:
        if formula not in self._columns:
            self._columns[formula] = self.grid.add(f"sum_{len(self._columns)}", label, formula, group=group)
        return self._columns[formula]

"""A Probabilities sheet: each step's transitions, and the probability of each state and event per policy issued."""

from __future__ import annotations

from actuarial.products.amounts import Trigger
from actuarial.products.basis import Basis
from actuarial.reports.price.algebra import Ref, minus, plus, times
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet, StreamColumn
from actuarial.reports.price.model import BASES, DECREMENTS, IN_FORCE, PROBABILITY, PricingBook
from actuarial.reports.price.rates import RatesSheet
from actuarial.text import Text, joined

_RATES = Text("Independent rates in the step")
_STEP = Text("Probabilities in the step, if in force at its start")
_ISSUED = Text("Per policy issued")
_STAYS = Text("Stays")
_EVENTS: dict[Trigger, Text] = {
    "start": Text("Paid at t"),
    "end": Text("Paid at the step's end"),
    "during": Text("Paid on the annuity's day"),
    "death": Text("Dies"),
    "disability": Text("Becomes disabled"),
    "lapse": Text("Lapses", context="verb"),
}
_SPLIT = Text("The dependent rate: this cause's part of the exits, so that the parts add up to all of them.")


class ProbabilitiesSheet:
    """Lists are by state. The contract starts in the first, may move once to another, and never moves back."""

    def __init__(
        self, model: PricingBook, key: str, basis: Basis, rates: RatesSheet, schedule: ScheduleSheet
    ) -> None:
        self.model, self.states, self.interest = model, model.product.states, schedule.interest
        self.uniform = basis.fractional == "uniform"
        purpose = Text("The probabilities of staying in force and of leaving, step by step.")
        title = joined(Text("Probabilities"), None if key == "basis" else BASES[key])
        self.grid = model.by_step(model.sheet(title, purpose), f"probabilities_{key}", schedule.grid["t"])
        self.lapse = schedule.lapses[basis.lapses] if basis.lapses else "0"
        self.disability = self.death_after_disability = "0"
        self.move: list[str] = ["0"] * len(self.states)
        self.stay: list[str] = []
        self.death: list[str] = []
        q: dict[str, Ref] = {}
        columns: dict[Ref, Ref] = {}
        for role, yearly in rates.of(basis).items():
            if yearly not in columns:
                columns[yearly] = self._step_rate(role, yearly, schedule)
            q[role] = columns[yearly]
        if model.product.lives == "single":
            self._one_life(q["death"], q.get("disability"), q.get("disabled_death"))
        else:
            self._two_lives(q["death"], q["second_death"])
        self._negligible = _negligible(model)
        self.by_state = [self._in_force(state) for state in range(len(self.states))]
        self.in_force = self.by_state[0]
        if len(self.states) > 1:
            self.in_force = self._add("in_force", IN_FORCE, plus(*self.by_state), _ISSUED)
        self._probabilities: dict[str, Ref] = {plus(*self.by_state): self.in_force}
        self._probabilities |= {str(column): column for column in self.by_state}
        self._check_exits(key)

    def kept(self, state: int) -> str:
        """The probability of being in the same state at the next step's start."""
        return times(self.stay[state], minus("1", self.lapse) if state == 0 else "1")

    def conditional(self, trigger: Trigger, shares: tuple[str, ...], state: int) -> str:
        """The expected share of a payment that a step brings about, from a state at its start."""
        if trigger == "start":
            return shares[state]
        if trigger == "end":
            moved = map(times, self.move, shares) if state == 0 else ()
            return plus(times(self.stay[state], shares[state]), *moved)
        if trigger == "during":
            elapsed, at_end = self.interest.part_elapsed(), self.conditional("end", shares, state)
            return plus(times(f"1-{elapsed}", shares[state]), times(elapsed, at_end))
        if trigger == "death":
            after = times(self.death_after_disability, shares[-1]) if state == 0 else "0"
            return plus(times(self.death[state], shares[state]), after)
        if state:
            return "0"
        return self.disability if trigger == "disability" else times(self.stay[0], self.lapse, shares[0])

    def probability(self, stream: StreamColumn) -> Ref:
        """The column of the probability, per policy issued, that the amount is paid."""
        if stream.guaranteed_from is None:
            return self._event(stream.trigger, stream.shares, stream.label)
        label, formula = Text("In force at its start"), self.in_force_at(stream.guaranteed_from)
        if lapses := self.lapses_ahead(stream):
            label = Text("In force at its start, and not lapsed since")
            formula = f"{formula}-MAX(0,{self.at_time(lapses, stream.guaranteed_from)}-{lapses})"
        return self._add(stream.key, joined(label, stream.label), formula, _ISSUED)

    def lapses_ahead(self, guaranteed: StreamColumn) -> Ref | None:
        """The column of those who lapse from each step on, if a lapse can end these guaranteed payments."""
        if self.lapse == "0" or not (guaranteed.cause == "maturity" or self.model.product.lapses_in_payment):
            return None
        lapses = self._event("lapse", ("1",) * len(self.states))
        return self._add("lapses_ahead", Text("Lapses from t on"), f"{lapses}+N([lapses_ahead+1])", _ISSUED)

    def in_force_at(self, time: str) -> str:
        """The probability of being in force at that policy time."""
        return self.at_time(self.in_force, time)

    def at_time(self, column: Ref, time: str) -> str:
        """The column's cell for the step that starts at that policy time."""
        return f"INDEX({column.all},{plus(self.model.steps_to(time), '1')})"

    def _event(self, trigger: Trigger, shares: tuple[str, ...], name: str | None = None) -> Ref:
        parts = [
            times(held, self.conditional(trigger, shares, state)) for state, held in enumerate(self.by_state)
        ]
        if (formula := plus(*parts)) not in self._probabilities:
            label = joined(_EVENTS[trigger], name if set(shares) != {"1"} else None)
            self._probabilities[formula] = self._add(
                f"event_{len(self._probabilities)}", label, formula, _ISSUED
            )
        return self._probabilities[formula]

    def _add(self, key: str, label: str, formula: str, group: str = _STEP, **options: str) -> Ref:
        return self.grid.add(key, label, formula, PROBABILITY, group=group, **options)

    def _step_rate(self, role: str, yearly: Ref, schedule: ScheduleSheet) -> Ref:
        rate, note = step_rate(yearly, schedule, self.uniform)
        if self.model.timeline.last_part < 1:
            covered = f"IF({self.interest.step}+1=cover_months,last_part,1)"
            part = self._add("part", Text("Part of the step that is covered"), covered, _RATES)
            rate = f"{part}*{rate}" if self.uniform else f"1-(1-({rate}))^{part}"
        formula = f"IF([t]<{self.model.term},{rate},0)"
        return self._add(f"q_{role}", DECREMENTS[role], formula, _RATES, unit="q", note=note)

    def _one_life(self, death: Ref, disability: Ref | None, disabled_death: Ref | None) -> None:
        stay = self._add(
            "stay",
            self.model.of_state(_STAYS, 0),
            times(f"1-{death}", minus("1", disability or "0")),
            unit="p",
        )
        self.stay, self.death = [stay], [death]
        if disability is None:
            return
        if self.uniform:
            dies = f"{death}*(1-{disability}/2)"
            disabled = f"{disability}*(1-{death}/2)"
        else:
            dies = f"IF(OR({stay}=0,{stay}=1),INT({death}),(1-{stay})*LN(1-{death})/LN({stay}))"
            disabled = f"1-{stay}-[dies]"
        self.death = [self._add("dies", self.model.of_state(_EVENTS["death"], 0), dies, note=_SPLIT)]
        self.disability = self._add("disabled", _EVENTS["disability"], disabled)
        if disabled_death is None:
            return
        if self.uniform:
            survives = f"(1-{death}/2)*(1-{disabled_death})/(1-{disabled_death}/2)"
        else:
            survives = f"SQRT((1-{death})*(1-{disabled_death}))"
        note = Text("Disablement falls at mid-step.")
        label = Text("Becomes disabled and lives")
        self.move[1] = self._add("move", label, f"{disability}*{survives}", note=note)
        label = Text("Becomes disabled and dies")
        self.death_after_disability = self._add("after", label, f"{self.disability}-{self.move[1]}")
        self.stay.append(
            self._add("stay_disabled", self.model.of_state(_STAYS, 1), f"1-{disabled_death}", unit="p")
        )
        self.death.append(disabled_death)

    def _two_lives(self, first: Ref, second: Ref) -> None:
        self.stay = [self._add("stay", self.model.of_state(_STAYS, 0), f"(1-{first})*(1-{second})", unit="p")]
        if len(self.states) == 1:
            label = Text("One or both die")
            self.death = [self._add("dies", label, f"{first}+{second}-{first}*{second}")]
            return
        self.death = [self._add("dies", Text("Both die"), f"{first}*{second}"), first, second]
        for state, (lives, dies) in enumerate(((first, second), (second, first)), 1):
            self.move[state] = self._add(
                f"move_{state}",
                self.model.of_state(Text("Moves", context="verb"), state),
                f"(1-{lives})*{dies}",
            )
            self.stay.append(
                self._add(f"stay_{state}", self.model.of_state(_STAYS, state), f"1-{lives}", unit="p")
            )

    def _in_force(self, state: int) -> Ref:
        formula = plus(times(f"[in_{state}]", self.kept(state)), times("[in_0]", self.move[state]))
        formula = formula.replace("]", "-1]")
        if self._negligible:
            formula = f"IF({formula}<{self._negligible},0,{formula})"
        label = self.model.of_state(IN_FORCE, state)
        return self._add(f"in_{state}", label, formula, _ISSUED, first=str(int(state == 0)))

    def _check_exits(self, key: str) -> None:
        everyone = ("1",) * len(self.states)
        triggers: list[Trigger] = ["death"]
        triggers += ["disability"] if self.disability != "0" and len(self.states) == 1 else []
        triggers += ["lapse"] if self.lapse != "0" else []
        exits = [f"SUM({self._event(trigger, everyone).all})" for trigger in triggers]
        label = Text("Exits and those in force at the term add up to 1")
        total = plus(self.in_force_at(self.model.term), *exits)
        self.model.book.check(self.model.of_basis(label, [key]), total, "1", PROBABILITY, when="priced")


def step_rate(yearly: Ref, schedule: ScheduleSheet, uniform: bool) -> tuple[str, str]:
    """The formula for a whole step's rate, and a note on it."""
    rate = f"INDEX({yearly.all},{schedule.year})"
    if schedule.model.steps == 1:
        return rate, ""
    if uniform:
        note = Text("q / (m - k q) in step k, from 0, of m: exits are uniform over the year.")
        return f"{rate}/(steps-MOD({schedule.interest.step},steps)*{rate})", note
    return f"1-(1-{rate})^(1/steps)", Text("1 - (1 - q)^(1/m): the force is constant.")


def _negligible(model: PricingBook) -> str | None:
    """The probability that the engine takes for zero. Only a steep law of mortality comes near it."""
    if not model.result.schedule["in_force"].between(1e-300, 1e-60).any():
        return None
    return model.inputs.threshold("negligible", Text("Least probability of being in force"), 1e-200)

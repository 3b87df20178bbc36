"""The cheapest portfolio that passes a legal method.

Given its key terms, art. 3.1 is a linear program. But the first and last key terms are those of the first and
last flows, and so depend on which bonds are held: one program is solved for each pair of ends.
"""

from __future__ import annotations

import datetime as dt
import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.conventions import Method
from actuarial.core.arrays import Mask
from actuarial.core.calendar import SAME_TIME
from actuarial.core.checks import Check, all_of
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.model import PortfolioProgram
from actuarial.immunization.optimiser import OptimalPortfolio, optimise
from actuarial.regulation.cash_flow import assess_cash_flow
from actuarial.regulation.conditions import LABEL, LegalConditions
from actuarial.regulation.duration import assess_duration, has_ratios
from actuarial.regulation.eligibility import eligibility
from actuarial.regulation.holdings import Holding
from actuarial.regulation.key_terms import ends_of, fewest_between, lawful_key_terms
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, listed

Ends = tuple[float, float]

_MOST_WORK, _FEWEST_PAIRS = 40_000, 64
"""Where pairs of ends times bonds exceed the first, a spread of pairs is tried: the second number or more."""

_MARGIN, _WIDE_MARGIN = 1e-8, 1e-5
"""By how much each limit is kept, as a share of the problem's size."""

_STAKE = 1e-4
"""The least receipt that may set an end, and the least that holding one for that purpose must save."""


_SMALL_HOLDING = Text("The portfolio passes with a small holding that sets its first or last key term.")


class _Stage(IntEnum):
    """A GROUP of pairs differs only in its first end, so leaving out the two trials that it touches bounds them all.

    A PAIR's answer may not reach its ends, and then has other key terms. STAKED makes it reach them.
    """

    PAIR = 0
    STAKED = 1
    GROUP = 2


@dataclass(frozen=True, eq=False)
class CompliantPortfolio:
    """The optimiser's answer, and the tests that `comply` makes, run on its flows."""

    answer: OptimalPortfolio
    verdicts: tuple[Check, ...]
    notes: tuple[Text, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether the mandate and the law are both met. If not, the answer is the nearest portfolio."""
        return self.answer.feasible and all_of(check.passed for check in self.verdicts) is True


def compliant_portfolio(
    problem: ImmunizationProblem,
    bonds: Sequence[Bond],
    date: dt.date,
    method: Method,
    settings: LegalSettings,
    spain_group: int | None = None,
) -> CompliantPortfolio:
    """The mandate's best portfolio among those that pass, of eligible bonds only.

    `problem.market` must hold the `certain_flows` of `bonds`, in their order.
    """
    flows = Flows(problem.liabilities, problem.premiums, date=date)
    _require_inputs(problem, flows, method, settings)
    barred, notes = _ineligible(bonds, date, method, settings, spain_group)
    search = _Search(problem, flows, method, settings, barred, _MARGIN)
    found = search.best()
    if not found.passed:
        # Either rounding beat the margin, or the only portfolios that pass sit exactly on a limit.
        again = replace(search, margin=_WIDE_MARGIN if found.answer.feasible else 0.0).best()
        found = again if again.passed else found
    return replace(found, notes=(*notes, *found.notes))


def _require_inputs(
    problem: ImmunizationProblem, flows: Flows, method: Method, settings: LegalSettings
) -> None:
    if method == "cash-flow":
        if settings.reinvest is None:
            raise InputError("A legal test has no default reinvestment rate. Give --reinvest, such as 0.02.")
        return
    if not has_ratios(settings.interpretations.sides(flows)[1], problem.curve):
        raise InputError("Duration matching needs payments with a value and a duration above zero.")
    if settings.rules.duration.dynamic:
        if settings.min_surplus is None:
            raise InputError("The 2013 proposal sets no minimum surplus. Give --min-surplus, such as 0.02.")
        if problem.mandate.protect != "ratio" or not settings.interpretations.is_default("premiums"):
            raise InputError(
                "The 2013 proposal protects the surplus ratio, with premiums as receipts. "
                "Leave out --protect and --interpret premiums."
            )


def _ineligible(
    bonds: Sequence[Bond], date: dt.date, method: Method, settings: LegalSettings, spain_group: int | None
) -> tuple[Mask, list[Text]]:
    """A list with no ratings at all cannot be screened. In any other, a bond must be shown to be eligible."""
    if not any(bond.rating for bond in bonds):
        unscreened = Text("The bonds have no ratings, so their eligibility was not assessed.")
        return np.zeros(len(bonds), dtype=bool), [unscreened]
    barred = []
    for bond in bonds:
        try:
            barred.append(
                not eligibility(Holding.bought(bond, 1.0, date), settings, method, spain_group).eligible
            )
        except InputError as error:
            raise InputError("Bond '{id}': {error}", id=bond.id, error=error) from None
    ids = listed([bond.id for bond, out in zip(bonds, barred, strict=True) if out])
    note = Text("Not eligible, so not bought: {ids}.", ids=ids)
    return np.array(barred), [note] if any(barred) else []


@dataclass(frozen=True, eq=False)
class _Search:
    problem: ImmunizationProblem
    flows: Flows
    method: Method
    settings: LegalSettings
    barred: Mask
    margin: float

    def best(self) -> CompliantPortfolio:
        """The answer with no key terms bounds all others, so if it passes it is the best."""
        loose = self._solve(None, _Stage.PAIR)
        has_terms = self.settings.rules.duration.sensitivity or self.settings.key_terms is not None
        if loose.passed or self.method == "cash-flow" or not has_terms:
            return loose
        pairs, spread = self._pairs()
        found = self._cheapest_of(pairs) if loose.answer.feasible else None
        if found is None:
            widest = min(pairs, key=lambda ends: ends[0] - ends[1])
            found = self._solve(widest, _Stage.PAIR if self.settings.key_terms is None else _Stage.STAKED)
            if loose.answer.feasible and not found.passed:
                found = replace(found, notes=self._fewer_key_terms(widest))
        if not spread:
            return found
        note = Text("The bonds allow many first and last key terms; a spread of them was tried, not all.")
        return replace(found, notes=(*found.notes, note))

    def _fewer_key_terms(self, ends: Ends) -> tuple[Text, ...]:
        """Advice for when only the key terms stand in the way, and the default ones are more than need be."""
        rules = self.settings.rules.duration.key_terms
        fewest = fewest_between(*ends, rules)
        if self.settings.key_terms is not None or len(self._key_terms(ends)) <= len(fewest) + 2:
            return ()
        advice = Text(
            "No portfolio passes at the default key terms, one every {gap:g} years. The insurer may choose "
            "fewer, and must file its reasons: try `--key-terms {terms}`.",
            gap=rules.spacing.value,
            terms=",".join(["first", *(f"{term:g}" for term in fewest), "last"]),
        )
        return (advice,)

    def _cheapest_of(self, pairs: Sequence[Ends]) -> CompliantPortfolio | None:
        """Always go on from the lowest bound, so that the first answer that passes is the best."""
        groups: dict[tuple[float, ...], list[Ends]] = {}
        for ends in sorted(pairs):
            groups.setdefault((ends[1], *self._key_terms(ends)[1:]), []).append(ends)
        members = {group[0]: group for group in groups.values()}
        queue = [
            self._bound(ends, _Stage.GROUP if group[1:] else _Stage.PAIR) for ends, group in members.items()
        ]
        heapq.heapify(queue)
        while queue and math.isfinite(queue[0][0]):
            _, stage, ends = heapq.heappop(queue)
            if stage == _Stage.GROUP:
                for pair in members[ends]:
                    heapq.heappush(queue, self._bound(pair, _Stage.PAIR))
                continue
            found = self._solve(ends, stage)
            if found.passed:
                return replace(found, notes=(_SMALL_HOLDING,)) if stage == _Stage.STAKED else found
            if stage == _Stage.PAIR:
                heapq.heappush(queue, self._bound(ends, _Stage.STAKED))
        return None

    def _pairs(self) -> tuple[list[Ends], bool]:
        """The ends that the bonds can give and the key terms allow, and whether some had to be passed over."""
        own = ends_of(*self.settings.interpretations.sides(self.flows))
        firsts, lasts = (times[~self.barred] for times in self.problem.market.spans())
        early = [*np.unique(firsts[firsts < own[0] - SAME_TIME]).tolist(), own[0]]
        late = [own[1], *np.unique(lasts[lasts > own[1] + SAME_TIME]).tolist()]
        pairs = list(filter(self._is_lawful, itertools.product(early, late)))
        if not pairs:
            self._key_terms(own)  # Raises, with the rule that the given key terms break.
        most = max(_MOST_WORK // len(self.problem.market), _FEWEST_PAIRS)
        if len(pairs) <= most:
            return pairs, False
        early, late = (sorted(set(side)) for side in zip(*pairs, strict=True))
        early = _spread(early, max(math.isqrt(most), most // len(late)))
        late = _spread(late, most // len(early))
        return list(filter(self._is_lawful, itertools.product(early, late))), True

    def _is_lawful(self, ends: Ends) -> bool:
        try:
            self._key_terms(ends)
        except InputError:
            return False
        return True

    def _key_terms(self, ends: Ends) -> tuple[float, ...]:
        return lawful_key_terms(self.settings.key_terms, *ends, self.settings.rules.duration.key_terms)

    def _add(self, ends: Ends | None, stage: _Stage, model: PortfolioProgram) -> None:
        conditions, barred = LegalConditions(model, self.flows, self.settings, self.margin), self.barred
        if self.method == "cash-flow" and self.settings.reinvest:
            conditions.require_cash_flow(self.settings.reinvest)
        else:
            conditions.require_duration(self._key_terms(ends) if ends else (), 2 * (stage == _Stage.GROUP))
        if ends:
            firsts, lasts = self.problem.market.spans()
            barred = barred | (firsts < ends[0] - SAME_TIME) | (lasts > ends[1] + SAME_TIME)
            for end, own in zip(ends, ends_of(conditions.premiums, conditions.payments), strict=True):
                if stage == _Stage.STAKED and end != own:
                    conditions.require_receipt(end, _STAKE * model.size)
        model.bar(barred, LABEL)

    def _bound(self, ends: Ends, stage: _Stage) -> tuple[float, _Stage, Ends]:
        """An entry of the queue: the mandate's objective at its least, or infinity if nothing passes."""
        model = PortfolioProgram(self.problem)
        self._add(ends, stage, model)
        objective = model.ria_area if self.problem.mandate.strategy == "min-ria" else model.outlay
        solution = model.program.solve(objective)
        if solution is None:
            return math.inf, stage, ends
        least = sum(np.sum(solution.values[np.asarray(term.variables)] * term.values) for term in objective)
        return float(least) + _STAKE * model.size * (stage == _Stage.STAKED), stage, ends

    def _solve(self, ends: Ends | None, stage: _Stage) -> CompliantPortfolio:
        answer = optimise(self.problem, partial(self._add, ends, stage))
        settings = self.settings
        flows = replace(self.flows, assets=self.problem.market.flows(answer.nominals))
        if self.method == "cash-flow":
            return CompliantPortfolio(answer, assess_cash_flow(flows, settings).verdicts)
        if not self._is_lawful(ends_of(*settings.interpretations.sides(flows))):
            # The given key terms do not fit these flows, so no check can stand on them.
            answer = replace(answer, relaxed=(*answer.relaxed, LABEL))
            settings = replace(settings, key_terms=None)
        return CompliantPortfolio(answer, assess_duration(flows, self.problem.curve, settings).verdicts)


def _spread(times: list[float], count: int) -> list[float]:
    """At most `count` of the times, the two outermost among them."""
    return [times[index] for index in np.unique(np.linspace(0, len(times) - 1, count).round().astype(int))]

"""The answer of `comply`: every test, and all that the financial technical basis shows."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from actuarial.conventions import Method
from actuarial.core.calendar import add_months
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import Check, all_of
from actuarial.core.flows import Flows
from actuarial.immunization.measures import by_side
from actuarial.rates.curve import Curve
from actuarial.regulation.cash_flow import CashFlowMatching
from actuarial.regulation.duration import DurationMatching
from actuarial.regulation.eligibility import Eligibility, yield_share
from actuarial.regulation.equity import RunIn
from actuarial.regulation.general_rate import GeneralProvision
from actuarial.regulation.holdings import Position
from actuarial.regulation.interpretations import CHOICES
from actuarial.regulation.reserving import ReservingRate
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.results import Result, Source
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class MethodResult:
    """One method: its matching tests, the further `conditions` on its use, and the rate that it allows.

    `findings` has the eligibility of each holding.
    """

    matching: CashFlowMatching | DurationMatching
    conditions: tuple[Check, ...]
    findings: tuple[Eligibility, ...]
    reserving: ReservingRate


@dataclass(frozen=True, eq=False)
class Compliance(Result):
    """The legal tests of one operation.

    `flows` holds the assets that count. `receipts` and `payments` are the two sides on which the durations,
    the key terms and RIA are measured: without the payments that equity backs (`equity_backed`).
    `sensitivities` has each side's loss of value for 1, 10 and 100 basis points at each key term.
    """

    kind: ClassVar[str] = "comply"

    settings: LegalSettings
    business: Business
    curve: Curve
    flows: Flows
    positions: tuple[Position, ...]
    proofs: dict[Method, MethodResult]
    surrender: Check
    general: GeneralProvision
    receipts: CashFlows
    payments: CashFlows
    equity_backed: CashFlows
    run_in: RunIn | None
    key_terms: tuple[float, ...]
    sensitivities: pd.DataFrame
    ria: float
    ria_surplus_ratio: float
    sources: tuple[Source, ...] = ()
    notes: tuple[Text, ...] = ()

    @property
    def duration_matching(self) -> DurationMatching | None:
        """Art. 3.1; None if it was not asked for."""
        tested = self.proofs.get("duration")
        return tested.matching if tested and isinstance(tested.matching, DurationMatching) else None

    @property
    def cash_flow_matching(self) -> CashFlowMatching | None:
        """Art. 2.1; None if it was not asked for."""
        tested = self.proofs.get("cash-flow")
        return tested.matching if tested and isinstance(tested.matching, CashFlowMatching) else None

    @property
    def verdicts(self) -> list[tuple[str | None, Check]]:
        """Every test, with its method: None for one that both need, and `general-rate` for art. 33.1.a.2."""
        checks: list[tuple[str | None, Check]] = []
        for method, tested in self.proofs.items():
            checks += [(method, check) for check in (*tested.matching.verdicts, *tested.conditions)]
        return [*checks, (None, self.surrender), *(("general-rate", test) for test in self.general.verdicts)]

    @property
    def failed(self) -> bool:
        """Whether any assessed test failed."""
        return any(check.passed is False for _, check in self.verdicts)

    @property
    def assessed(self) -> bool:
        """Whether at least one method was assessed."""
        return any(tested.matching.passed is not None for tested in self.proofs.values())

    @property
    def ria_warning(self) -> bool:
        """Whether a method is passed with an RIA above the limit."""
        passes = any(tested.matching.passed for tested in self.proofs.values())
        return passes and 12 * self.ria_surplus_ratio > self.settings.ria_months + 1e-9

    @property
    def deadlines(self) -> tuple[dt.date, dt.date] | None:
        """The last days to record this review, and to cure a breach."""
        rules = self.settings.rules.deadlines
        if self.flows.date is None or rules is None:
            return None
        morrow, day = self.flows.date + dt.timedelta(days=1), dt.timedelta(days=1)
        months = rules.record.value
        return add_months(morrow, months) - day, add_months(morrow, months + rules.cure.value) - day

    @property
    def readings(self) -> list[str]:
        """The names of the interpretations that bear on this result."""
        rules, duration = self.settings.rules.duration, "duration" in self.proofs
        applies = {
            "overdraft": "cash-flow" in self.proofs,
            "day-count": "cash-flow" in self.proofs,
            "convexity": duration and bool(rules.convexity_band and rules.convexity_band.value),
            "matched-period": duration and bool(rules.dynamic),
            "split-rating": bool(self.positions),
            "duration-rate": duration and bool(self.positions),
            "equity-backs": duration and any(position.holding.is_equity for position in self.positions),
            "undated-assets": bool(self.general.verdicts),
        }
        for name in ("direction", "difference", "years-affected", "unmoved-liabilities"):
            applies[name] = duration and bool(rules.sensitivity)
        return [name for name in CHOICES if applies.get(name, True)]

    def conditions_met(self, method: Method) -> bool | None:
        """Whether every test that the method's rate depends on is passed."""
        return all_of(check.passed for owner, check in self.verdicts if owner in (method, None))

    @property
    def holdings(self) -> pd.DataFrame:
        """A row for each holding and method: eligibility, the yields, and the measures on the curve."""
        return pd.DataFrame(
            self._holding(position, eligibility, method)
            for method, tested in self.proofs.items()
            for position, eligibility in zip(self.positions, tested.findings, strict=True)
        )

    def _holding(self, position: Position, eligibility: Eligibility, method: Method) -> dict[str, Any]:
        share = yield_share(position.holding, self.settings, method)
        return {
            "method": method,
            "id": position.holding.id,
            "kind": position.holding.kind,
            "nominal": position.holding.nominal,
            "rating": position.holding.rating,
            "eligible": eligibility.eligible,
            "reason": eligibility.reason or None,
            "cost": position.cost,
            "market_value": position.market_value,
            "purchase_yield": position.purchase_yield,
            "share": share,
            "reduced_yield": share * position.purchase_yield,
            "duration": position.receipts.duration(self.curve),
            "convexity": position.receipts.convexity(self.curve),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each test."""
        return pd.DataFrame({"method": method, **check.to_dict()} for method, check in self.verdicts)

    def content(self) -> dict[str, Any]:
        """What `--json` prints."""
        duration, cash_flow = self.duration_matching, self.cash_flow_matching
        sides = {"assets": self.receipts, "liabilities": self.payments}
        return {
            "rules": self.settings.rules.name,
            "legal_texts": self.settings.rules.texts,
            "date": self.flows.date,
            "failed": self.failed,
            **by_side(sides, self.curve, "pv", "duration", "convexity"),
            "ria": self.ria,
            "ria_surplus_ratio": self.ria_surplus_ratio,
            "ria_warning": self.ria_warning,
            "duration_matching": {
                **self._method("duration"),
                "key_terms": duration.trials.to_dict("records") if duration else [],
            },
            "cash_flow_matching": {
                **self._method("cash-flow"),
                "months": cash_flow.ledger.to_dict("records") if cash_flow else [],
            },
            "surrender": self.surrender.to_dict(),
            "general_rate": self.general.to_dict(),
            "holdings": self.holdings.to_dict("records"),
            "readings": {name: self.settings.interpretations[name] for name in self.readings},
        }

    def _method(self, method: Method) -> dict[str, Any]:
        tested = self.proofs.get(method)
        if tested is None:
            return {"passed": None, "tests": [], "conditions": [], "conditions_met": None, "reserving": None}
        return {
            "passed": tested.matching.passed,
            "tests": [check.to_dict() for check in tested.matching.verdicts],
            "conditions": [check.to_dict() for check in tested.conditions],
            "conditions_met": self.conditions_met(method),
            "reserving": tested.reserving.to_dict(),
        }

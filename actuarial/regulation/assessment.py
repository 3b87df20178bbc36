"""Run the legal tests of one operation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from actuarial.core.cash_flows import NO_FLOWS, CashFlows
from actuarial.core.checks import Check
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.measures import ria
from actuarial.rates.curve import Curve
from actuarial.regulation import equity
from actuarial.regulation.cash_flow import assess_cash_flow
from actuarial.regulation.compliance import Compliance, MethodResult
from actuarial.regulation.duration import assess_duration
from actuarial.regulation.eligibility import Eligibility, eligibility, eligibility_verdict, yield_share
from actuarial.regulation.general_rate import general_provision
from actuarial.regulation.holdings import Holding, Position, holdings_date, position_of, total
from actuarial.regulation.key_terms import ends_of, lawful_key_terms
from actuarial.regulation.reserving import Counted, leaving_out, reserving_rate
from actuarial.regulation.rules import SURRENDER, Method, article
from actuarial.regulation.sensitivity import SHOWN_SHIFTS, effects
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.regulation.warnings import cautions
from actuarial.text import Text, filled


@dataclass(frozen=True, eq=False)
class _Case:
    """`flows` holds the assets that count; `admitted` are the positions that are not known to be ineligible."""

    flows: Flows
    curve: Curve
    settings: LegalSettings
    business: Business
    positions: tuple[Position, ...]
    admitted: tuple[Position, ...]

    def screened(self, method: Method) -> tuple[tuple[Eligibility, ...], Check]:
        holdings = [position.holding for position in self.positions]
        findings = tuple(
            eligibility(held, self.settings, method, self.business.spain_group) for held in holdings
        )
        return findings, eligibility_verdict(holdings, findings, self.settings.rules.assets)

    def fixed_income(self, method: Method) -> list[Counted]:
        return [
            self.counted(held, method, held.receipts) for held in self.admitted if not held.holding.is_equity
        ]

    def counted(self, position: Position, method: Method, receipts: CashFlows) -> Counted:
        return Counted(position, receipts, NO_FLOWS, yield_share(position.holding, self.settings, method))


def assess(
    flows: Flows,
    curve: Curve,
    methods: Sequence[Method],
    settings: LegalSettings,
    business: Business,
    holdings: Sequence[Holding] = (),
) -> Compliance:
    """Holdings, where given, take the place of the flows' assets, and only the eligible ones count."""
    case = _case(flows, curve, methods, settings, business, holdings)
    general = general_provision(case.flows, case.positions, curve, settings, business)
    proofs: dict[Method, MethodResult] = {}
    backed, run_in = NO_FLOWS, None
    if "cash-flow" in methods:
        proofs["cash-flow"] = _cash_flow_proof(case, general.provision)
    if "duration" in methods:
        proofs["duration"], backed, run_in = _duration_proof(case, general.provision)
    receipts, payments = settings.readings.sides(replace(case.flows, liabilities=flows.liabilities - backed))
    terms: tuple[float, ...] = ()
    if len(receipts.after(0.0)) or len(payments.after(0.0)):
        terms = lawful_key_terms(
            settings.key_terms, *ends_of(receipts, payments), settings.rules.duration.key_terms
        )
    result = Compliance(
        settings,
        business,
        curve,
        case.flows,
        case.positions,
        proofs,
        _surrender_verdict(case),
        general,
        receipts,
        payments,
        backed,
        run_in,
        terms,
        effects(receipts, payments, curve, terms, SHOWN_SHIFTS, settings.readings),
        ria(receipts, payments, curve),
        ria(receipts, payments, curve, "ratio") if payments.present_value(curve) > 0 else math.nan,
    )
    return replace(result, notes=tuple(cautions(result, flows.assets)))


def _case(
    flows: Flows,
    curve: Curve,
    methods: Sequence[Method],
    settings: LegalSettings,
    business: Business,
    holdings: Sequence[Holding],
) -> _Case:
    name = flows.source.name if flows.source else "The flows"
    if not len(flows.liabilities.merged().after(0.0)):
        raise InputError(
            "{name}: there are no liabilities to match. Fill in the liabilities column.", name=name
        )
    if not holdings:
        if not len(flows.receipts):
            raise InputError(
                "{name}: there are no assets to test. Add an assets column, as `actuarial immunize "
                "--flows` does, or give --holdings.",
                name=name,
            )
        return _Case(flows, curve, settings, business, (), ())
    positions = tuple(position_of(holding, holdings_date(flows.date), curve) for holding in holdings)
    admitted = tuple(
        position
        for position in positions
        if any(
            eligibility(position.holding, settings, method, business.spain_group).eligible is not False
            for method in methods
        )
    )
    counted = replace(flows, assets=total(position.receipts for position in admitted))
    return _Case(counted, curve, settings, business, positions, admitted)


def _cash_flow_proof(case: _Case, general: float) -> MethodResult:
    settings, business = case.settings, case.business
    matching = assess_cash_flow(case.flows, settings)
    findings, eligible = case.screened("cash-flow")
    conditions, counted = [eligible], case.fixed_income("cash-flow")
    if business.leave_out and case.flows.date:
        chosen = leaving_out(counted, business.leave_out, case.flows.date)
        kept = total(item.receipts - item.left_out for item in chosen)
        without = assess_cash_flow(replace(case.flows, assets=kept), settings)
        shown = min(without.verdicts, key=lambda verdict: verdict.passed is not False)
        name = Text("Matching without the receipts left out")
        detail = shown.detail if without.passed is None else filled("{test}.", test=shown.name)
        conditions.append(replace(shown, key="left_out", name=name, article=article("2.3.a"), detail=detail))
        counted = chosen if without.passed else counted
    final = None
    if business.deduct_final_balance and matching.accrual:
        final = float(matching.accrual.months.ends[-1]), matching.final_balance
    rate = reserving_rate("cash-flow", counted, case.flows, settings, business, general, final)
    return MethodResult(matching, tuple(conditions), findings, rate)


def _duration_proof(case: _Case, general: float) -> tuple[MethodResult, CashFlows, equity.RunIn | None]:
    flows, curve, settings, business = case.flows, case.curve, case.settings, case.business
    equities = [held for held in case.admitted if held.holding.is_equity]
    backing = (
        equity.backed_payments(equities, flows.liabilities, curve, flows.date, settings) if flows.date else []
    )
    backed = total(backing)
    matching = assess_duration(replace(flows, liabilities=flows.liabilities - backed), curve, settings)
    counted = case.fixed_income("duration") + [
        case.counted(held, "duration", equity.assumed_receipts(held, payments))
        for held, payments in zip(equities, backing, strict=True)
    ]
    rate = reserving_rate("duration", counted, flows, settings, business, general)
    findings, eligible = case.screened("duration")
    conditions, step = [eligible], None
    if equities and flows.date:
        rules, payments = settings.rules.equity, flows.liabilities.merged()
        reserve = max(rate.provision, 0.0) if business.reserve is None else business.reserve
        conditions += equity.equity_verdicts(equities, payments, curve, flows.date, reserve, business, rules)
        if rules.run_in:
            step = equity.run_in(case.admitted, payments, reserve, rules.run_in.value)
            conditions.append(equity.run_in_verdict(step, rules.run_in))
    return MethodResult(matching, tuple(conditions), findings, rate), backed, step


def _surrender_verdict(case: _Case) -> Check:
    """Art. 36: the surrender values may not exceed the market value of the assigned assets, premiums apart."""
    name = Text("Surrender values against the assets")
    test = Check("surrender", name, SURRENDER)
    if case.business.surrender_value is None:
        return test.lacking(
            Text("The total surrender value was not given (--surrender-value; 0 if there is none).")
        )
    worth = case.flows.assets.present_value(case.curve)
    if case.positions:
        worth = sum(position.market_value for position in case.admitted)
    test = test.judged(case.business.surrender_value, maximum=worth)
    if case.positions and all(
        held.holding.price is not None or not held.holding.bond for held in case.admitted
    ):
        return test
    return replace(test, detail=Text("Assets with no market price are valued on the curve."))

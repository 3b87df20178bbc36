"""Run the legal tests of one operation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from actuarial.conventions import Method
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
from actuarial.regulation.eligibility import Eligibility, eligibility, eligibility_check, yield_share
from actuarial.regulation.general_rate import general_provision
from actuarial.regulation.holdings import Holding, Position, holdings_date, position_of, total
from actuarial.regulation.key_terms import ends_of, lawful_key_terms
from actuarial.regulation.reserving import CountedHolding, leaving_out, reserving_rate
from actuarial.regulation.rules import SURRENDER, article
from actuarial.regulation.sensitivity import SHOWN_SHIFTS, KeyTermShifts
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.regulation.warnings import compliance_warnings
from actuarial.text import Text, filled

_WRITES_ASSETS = "`actuarial immunize --flows`"


@dataclass(frozen=True, eq=False)
class _Operation:
    """`flows` holds the assets that count; `admitted` are the positions that are not known to be ineligible."""

    flows: Flows
    curve: Curve
    settings: LegalSettings
    business: Business
    positions: tuple[Position, ...]
    admitted: tuple[Position, ...]
    eligibilities: dict[Method, tuple[Eligibility, ...]]

    def eligible(self, method: Method) -> Check:
        holdings = [position.holding for position in self.positions]
        return eligibility_check(holdings, self.eligibilities[method], self.settings.rules.assets)

    def fixed_income(self, method: Method) -> list[CountedHolding]:
        return [
            self.counted(held, method, held.receipts) for held in self.admitted if not held.holding.is_equity
        ]

    def counted(self, position: Position, method: Method, receipts: CashFlows) -> CountedHolding:
        return CountedHolding(
            position, receipts, NO_FLOWS, yield_share(position.holding, self.settings, method)
        )


def assess(
    flows: Flows,
    curve: Curve,
    methods: Sequence[Method],
    settings: LegalSettings,
    business: Business,
    holdings: Sequence[Holding] = (),
) -> Compliance:
    """Holdings, where given, take the place of the flows' assets, and only the eligible ones count."""
    _require_both_sides(flows, holdings)
    positions = tuple(position_of(holding, holdings_date(flows.date), curve) for holding in holdings)
    eligibilities = {
        method: tuple(eligibility(holding, settings, method, business.spain_group) for holding in holdings)
        for method in methods
    }
    admitted = tuple(
        position
        for position, *by_method in zip(positions, *eligibilities.values(), strict=True)
        if any(found.eligible is not False for found in by_method)
    )
    counted = replace(flows, assets=total(position.receipts for position in admitted)) if holdings else flows
    operation = _Operation(counted, curve, settings, business, positions, admitted, eligibilities)
    general = general_provision(counted, positions, curve, settings, business)
    tested: dict[Method, MethodResult] = {}
    backed, run_in = NO_FLOWS, None
    if "cash-flow" in methods:
        tested["cash-flow"] = _by_cash_flow(operation, general.provision)
    if "duration" in methods:
        tested["duration"], backed, run_in = _by_duration(operation, general.provision)
    receipts, payments = settings.interpretations.sides(
        replace(counted, liabilities=flows.liabilities - backed)
    )
    terms: tuple[float, ...] = ()
    if len(receipts.after(0.0)) or len(payments.after(0.0)):
        ends = ends_of(receipts, payments)
        terms = lawful_key_terms(settings.key_terms, *ends, settings.rules.duration.key_terms)
    has_ratio = payments.present_value(curve) > 0
    result = Compliance(
        settings=settings,
        business=business,
        curve=curve,
        flows=counted,
        positions=positions,
        proofs=tested,
        surrender=_surrender_check(operation),
        general=general,
        receipts=receipts,
        payments=payments,
        equity_backed=backed,
        run_in=run_in,
        key_terms=terms,
        sensitivities=KeyTermShifts(curve, terms, settings.interpretations).effects(
            receipts, payments, SHOWN_SHIFTS
        ),
        ria=ria(receipts, payments, curve),
        ria_surplus_ratio=ria(receipts, payments, curve, "ratio") if has_ratio else math.nan,
    )
    return replace(result, notes=tuple(compliance_warnings(result, flows.assets)))


def _require_both_sides(flows: Flows, holdings: Sequence[Holding]) -> None:
    name = flows.source.name if flows.source else Text("The flows")
    if not len(flows.liabilities.merged().after(0.0)):
        raise InputError(
            "{name}: there are no liabilities to match. Fill in the liabilities column.", name=name
        )
    if not holdings and not len(flows.receipts):
        raise InputError(
            "{name}: there are no assets to test. Add an assets column, as {command} does, or give --holdings.",
            name=name,
            command=_WRITES_ASSETS,
        )


def _by_cash_flow(operation: _Operation, general: float) -> MethodResult:
    settings, business = operation.settings, operation.business
    matching = assess_cash_flow(operation.flows, settings)
    conditions, counted = [operation.eligible("cash-flow")], operation.fixed_income("cash-flow")
    if business.leave_out and operation.flows.date:
        chosen = leaving_out(counted, business.leave_out, operation.flows.date)
        kept = total(item.receipts - item.left_out for item in chosen)
        without = assess_cash_flow(replace(operation.flows, assets=kept), settings)
        shown = min(without.verdicts, key=lambda check: check.passed is not False)
        name = Text("Matching without the receipts left out")
        detail = shown.detail if without.passed is None else filled("{test}.", test=shown.name)
        conditions.append(replace(shown, key="left_out", name=name, article=article("2.3.a"), detail=detail))
        counted = chosen if without.passed else counted
    final = None
    if business.deduct_final_balance and matching.accrual:
        final = float(matching.accrual.months.ends[-1]), matching.final_balance
    rate = reserving_rate("cash-flow", counted, operation.flows, settings, business, general, final)
    return MethodResult(matching, tuple(conditions), operation.eligibilities["cash-flow"], rate)


def _by_duration(
    operation: _Operation, general: float
) -> tuple[MethodResult, CashFlows, equity.RunIn | None]:
    flows, curve = operation.flows, operation.curve
    settings, business = operation.settings, operation.business
    equities = [held for held in operation.admitted if held.holding.is_equity]
    backing = (
        equity.backed_payments(equities, flows.liabilities, curve, flows.date, settings) if flows.date else []
    )
    backed = total(backing)
    matching = assess_duration(replace(flows, liabilities=flows.liabilities - backed), curve, settings)
    counted = operation.fixed_income("duration") + [
        operation.counted(held, "duration", equity.assumed_receipts(held, payments))
        for held, payments in zip(equities, backing, strict=True)
    ]
    rate = reserving_rate("duration", counted, flows, settings, business, general)
    conditions, step = [operation.eligible("duration")], None
    if equities and flows.date:
        rules, payments = settings.rules.equity, flows.liabilities.merged()
        reserve = max(rate.provision, 0.0) if business.reserve is None else business.reserve
        conditions += equity.equity_checks(equities, payments, curve, flows.date, reserve, business, rules)
        if rules.run_in:
            step = equity.run_in(operation.admitted, payments, reserve, rules.run_in.value)
            conditions.append(equity.run_in_check(step, rules.run_in))
    return MethodResult(matching, tuple(conditions), operation.eligibilities["duration"], rate), backed, step


def _surrender_check(operation: _Operation) -> Check:
    """Art. 36: the surrender values may not exceed the market value of the assigned assets, premiums apart."""
    name = Text("Surrender values against the assets")
    test = Check("surrender", name, SURRENDER)
    if operation.business.surrender_value is None:
        return test.lacking(
            Text("The total surrender value was not given (--surrender-value; 0 if there is none).")
        )
    worth = operation.flows.assets.present_value(operation.curve)
    if operation.positions:
        worth = sum(position.market_value for position in operation.admitted)
    test = test.judged(operation.business.surrender_value, maximum=worth)
    unpriced = any(held.holding.bond and held.holding.price is None for held in operation.admitted)
    if unpriced or not operation.positions:
        return replace(test, detail=Text("Assets with no market price are valued on the curve."))
    return test

"""Run the legal tests of one operation."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from actuarial.cashflows.amounts import NO_FLOWS, CashFlows
from actuarial.cashflows.dates import years_between
from actuarial.cashflows.flows import Flows
from actuarial.errors import InputError, suggestion
from actuarial.immunization.measures import ria
from actuarial.rates.curve import SAME_TIME, Curve
from actuarial.regulation import equity
from actuarial.regulation.cash_flow import assess_cash_flow
from actuarial.regulation.cautions import cautions
from actuarial.regulation.compliance import Compliance, Proof
from actuarial.regulation.duration import assess_duration
from actuarial.regulation.eligibility import Finding, eligibility, yield_share
from actuarial.regulation.holdings import Holding, Position, position_of, total
from actuarial.regulation.key_terms import ends_of, lawful_key_terms
from actuarial.regulation.reserving import Counted, reserving_rate
from actuarial.regulation.rules import SURRENDER, Method, article
from actuarial.regulation.sensitivity import SHOWN_SHIFTS, effects
from actuarial.regulation.settings import Business, Settings
from actuarial.regulation.verdict import Verdict
from actuarial.regulation.wording import sentence
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class _Case:
    """`flows` holds the assets that count; `admitted` are the positions that are not known to be ineligible."""

    flows: Flows
    curve: Curve
    settings: Settings
    business: Business
    positions: tuple[Position, ...]
    admitted: tuple[Position, ...]

    def findings(self, method: Method) -> tuple[Finding, ...]:
        spain = self.business.spain_group
        return tuple(eligibility(held.holding, self.settings, method, spain) for held in self.positions)

    def counted(self, position: Position, method: Method, receipts: CashFlows) -> Counted:
        return Counted(position, receipts, NO_FLOWS, yield_share(position.holding, self.settings, method))


def assess(
    flows: Flows,
    curve: Curve,
    methods: Sequence[Method],
    settings: Settings,
    business: Business,
    holdings: Sequence[Holding] = (),
) -> Compliance:
    """Holdings, where given, take the place of the flows' assets, and only the eligible ones count."""
    case = _case(flows, curve, methods, settings, business, holdings)
    proofs: dict[Method, Proof] = {}
    backed, run_in = NO_FLOWS, None
    if "cash-flow" in methods:
        proofs["cash-flow"] = _cash_flow_proof(case)
    if "duration" in methods:
        proofs["duration"], backed, run_in = _duration_proof(case)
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
    settings: Settings,
    business: Business,
    holdings: Sequence[Holding],
) -> _Case:
    name = flows.source.name if flows.source else "The flows"
    if not len(flows.liabilities.merged().after(0.0)):
        raise InputError(f"{name}: there are no liabilities to match. Fill in the liabilities column.")
    if not holdings:
        if not len(flows.receipts):
            raise InputError(
                f"{name}: there are no assets to test. Add an assets column, as `actuarial immunize --flows` "
                "does, or give --holdings."
            )
        return _Case(flows, curve, settings, business, (), ())
    if flows.date is None:
        raise InputError("Holdings have real dates. Give the valuation's --date, such as 2025-12-31.")
    positions = tuple(position_of(holding, flows.date, curve) for holding in holdings)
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


def _cash_flow_proof(case: _Case) -> Proof:
    settings, business = case.settings, case.business
    tests = (settings.reinvest, settings.rules.cash_flow, settings.readings, settings.mid_month)
    matching = assess_cash_flow(case.flows, *tests)
    findings = case.findings("cash-flow")
    conditions = [_eligibility_verdict(case, findings)]
    counted = [
        case.counted(held, "cash-flow", held.receipts) for held in case.admitted if not held.holding.is_equity
    ]
    if business.leave_out and case.flows.date:
        chosen = _leaving_out(counted, business.leave_out, case.flows.date)
        kept = total(item.receipts - item.left_out for item in chosen)
        without = assess_cash_flow(replace(case.flows, assets=kept), *tests)
        shown = min(without.verdicts, key=lambda verdict: verdict.passed is not False)
        name = Text("Matching without the receipts left out", "Casamiento sin los cobros excluidos")
        detail = shown.detail if without.passed is None else sentence("{test}.", "{test}.", test=shown.name)
        conditions.append(replace(shown, key="left_out", name=name, article=article("2.3.a"), detail=detail))
        counted = chosen if without.passed else counted
    final = None
    if business.deduct_final_balance and matching.accrual:
        final = float(matching.accrual.months.ends[-1]), matching.final_balance
    rate = reserving_rate("cash-flow", counted, case.flows, settings, business, final)
    return Proof(matching, tuple(conditions), findings, rate)


def _leaving_out(counted: Sequence[Counted], choices: Sequence[str], date: dt.date) -> list[Counted]:
    """Each choice is a holding's id, for all its receipts, or `id@date`, for those from that date on."""
    ids = [item.position.holding.id for item in counted]
    since: dict[str, float] = {}
    for choice in choices:
        name, _, day = (
            (choice, "", date.isoformat()) if choice in ids or "@" not in choice else choice.rpartition("@")
        )
        if name not in ids:
            raise InputError(
                f"--leave-out: '{name}' is not a holding that counts. {suggestion(name, ids[:30])}"
            )
        try:
            time = years_between(date, dt.date.fromisoformat(day))
        except ValueError:
            raise InputError(f"--leave-out: '{day}' is not a date. Write {name}@2040-12-31.") from None
        since[name] = min(time, since.get(name, math.inf))
    chosen = []
    for name, item in zip(ids, counted, strict=True):
        late = item.receipts.times >= since.get(name, math.inf) - SAME_TIME
        chosen.append(
            replace(item, left_out=CashFlows(item.receipts.times[late], item.receipts.amounts[late]))
        )
    if not any(len(item.left_out) for item in chosen):
        raise InputError(f"--leave-out {' '.join(choices)}: no receipt falls on or after that date.")
    return chosen


def _duration_proof(case: _Case) -> tuple[Proof, CashFlows, equity.RunIn | None]:
    flows, curve, settings, business = case.flows, case.curve, case.settings, case.business
    equities = [held for held in case.admitted if held.holding.is_equity]
    backing = (
        equity.backed_payments(equities, flows.liabilities, curve, flows.date, settings) if flows.date else []
    )
    backed = total(backing)
    matching = assess_duration(replace(flows, liabilities=flows.liabilities - backed), curve, settings)
    counted = [
        case.counted(held, "duration", held.receipts) for held in case.admitted if not held.holding.is_equity
    ]
    counted += [
        case.counted(held, "duration", equity.assumed_receipts(held, payments))
        for held, payments in zip(equities, backing, strict=True)
    ]
    rate = reserving_rate("duration", counted, flows, settings, business)
    findings = case.findings("duration")
    conditions, step = [_eligibility_verdict(case, findings)], None
    if equities and flows.date:
        rules, payments = settings.rules.equity, flows.liabilities.merged()
        reserve = max(rate.provision, 0.0) if business.reserve is None else business.reserve
        conditions += equity.equity_verdicts(equities, payments, curve, flows.date, reserve, business, rules)
        if rules.run_in:
            step = equity.run_in(case.admitted, payments, reserve, rules.run_in.value)
            conditions.append(equity.run_in_verdict(step, rules.run_in))
    return Proof(matching, tuple(conditions), findings, rate), backed, step


def _eligibility_verdict(case: _Case, findings: Sequence[Finding]) -> Verdict:
    name = Text("Holdings that are not eligible", "Activos no aptos")
    test = Verdict("eligibility", name, case.settings.rules.assets.kinds.article, "count")
    if not findings:
        return test.lacking(
            Text("No holdings were given (--holdings).", "No se ha indicado la cartera (--holdings).")
        )
    test = test.judged(sum(finding.eligible is False for finding in findings), maximum=0)
    outcome = None if test.passed else False
    for position, finding in zip(case.positions, findings, strict=True):
        if finding.eligible is outcome:
            detail = sentence("{id}: {why}.", "{id}: {why}.", id=position.holding.id, why=finding.reason)
            return replace(test, passed=outcome, where=position.holding.id, detail=detail)
    return test


def _surrender_verdict(case: _Case) -> Verdict:
    """Art. 36: the surrender values may not exceed the market value of the assigned assets, premiums apart."""
    name = Text("Surrender values against the assets", "Valores de rescate frente a los activos")
    test = Verdict("surrender", name, SURRENDER)
    if case.business.surrender_value is None:
        return test.lacking(
            Text(
                "The total surrender value was not given (--surrender-value; 0 if there is none).",
                "No se ha indicado el valor total de rescate (--surrender-value; 0 si no lo hay).",
            )
        )
    worth = case.flows.assets.present_value(case.curve)
    if case.positions:
        worth = sum(position.market_value for position in case.admitted)
    test = test.judged(case.business.surrender_value, maximum=worth)
    if case.positions and all(
        held.holding.price is not None or not held.holding.bond for held in case.admitted
    ):
        return test
    return replace(
        test,
        detail=Text(
            "Assets with no market price are valued on the curve.",
            "Los activos sin precio de mercado se valoran con la curva.",
        ),
    )

"""Cash-flow matching (art. 2.1): the month-end balance, and the limits on an overdraft."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial.core.arrays import Floats
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import NOTHING, ROUNDING, Check, all_of
from actuarial.core.flows import Flows
from actuarial.regulation.months import Accrual, Months
from actuarial.regulation.rules import CashFlowRules
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text

_NO_RATE = Text("No reinvestment rate was given (--reinvest), and it has no default.")
_NO_DECEMBER = Text("The operation ends before any 31 December.")
_IN_ADVANCE = Text("The limit does not bind: receipts have come no later than payments, and are no smaller.")


@dataclass(frozen=True, eq=False)
class CashFlowMatching:
    """The verdicts, and the `ledger` behind them: a row for each month, or none if not assessed."""

    verdicts: tuple[Check, ...]
    receipts: CashFlows
    payments: CashFlows
    ledger: pd.DataFrame
    accrual: Accrual | None = None

    @property
    def passed(self) -> bool | None:
        """Whether art. 2.1 is met; None if not assessed."""
        return all_of(verdict.passed for verdict in self.verdicts)

    @property
    def final_balance(self) -> float:
        """The balance at the end of the last month."""
        return self.verdicts[0].figure


def blank_verdicts(rules: CashFlowRules) -> tuple[Check, Check, Check]:
    """The final, monthly and 31 December tests, not yet judged."""
    monthly = Text("Each month, with the two before") if rules.months_alone else Text("Month-end balance")
    return (
        Check("final_balance", Text("Final balance"), rules.final_balance.article),
        Check("monthly_balance", monthly, rules.months.article),
        Check("december_balance", Text("Balance on 31 December"), rules.december_share.article),
    )


def trailing(amounts: Floats, months: int) -> Floats:
    """Each month's amount with those of the months just before it; none is known before time 0."""
    return np.convolve(amounts, np.ones(months))[: len(amounts)]


def overdraft_limits(months: Months, payments: CashFlows, rules: CashFlowRules) -> tuple[Floats, Floats]:
    """The overdraft allowed by three months' payments, and by the year's (NaN but on 31 December)."""
    paid = months.totals(payments)
    years = months.years - months.years[0]
    yearly = rules.december_share.value * np.maximum(np.bincount(years, paid), 0.0)[years]
    return np.maximum(trailing(paid, rules.months.value), 0.0), np.where(months.decembers, yearly, np.nan)


def assess_cash_flow(flows: Flows, settings: LegalSettings) -> CashFlowMatching:
    """Art. 2.1. The operation ends with the month of the last receipt or payment."""
    rules, readings, reinvest = settings.rules.cash_flow, settings.readings, settings.reinvest
    receipts, payments = readings.sides(flows)
    final, monthly, december = blank_verdicts(rules)
    if reinvest is None:
        lacking = tuple(verdict.lacking(_NO_RATE) for verdict in (final, monthly, december))
        return CashFlowMatching(lacking, receipts, payments, pd.DataFrame())
    last_flow = float(np.concatenate(([0.0], receipts.times, payments.times)).max())
    accrual = Accrual.of(last_flow, flows.date, reinvest, rules, readings, settings.mid_month)
    slack = ROUNDING * float(np.abs(payments.amounts).sum())
    ledger = _ledger(receipts, payments, accrual, rules, slack)
    balance = float(ledger["balance"].iloc[-1])
    least = rules.final_balance.value
    final = replace(
        final.judged(balance, least),
        passed=balance >= least - slack,
        where=accrual.months.label(len(ledger) - 1),
    )
    tested = "cover" if rules.months_alone else "balance"
    verdicts = (
        final,
        _over_months(monthly, accrual.months, ledger, tested, "monthly"),
        _over_months(december, accrual.months, ledger, "balance", "december"),
    )
    return CashFlowMatching(verdicts, receipts, payments, ledger, accrual)


def _ledger(
    receipts: CashFlows, payments: CashFlows, accrual: Accrual, rules: CashFlowRules, slack: float
) -> pd.DataFrame:
    months = accrual.months
    net = accrual.accrued(receipts, "receipts") - accrual.accrued(payments, "payments")
    balances = _balances(net, *accrual.growth)
    monthly_limit, december_limit = overdraft_limits(months, payments, rules)
    ledger = pd.DataFrame({"month": np.arange(len(months)) + 1, "time": months.ends})
    if months.date:
        ledger["date"] = months.last_days
    ledger["receipts"], ledger["payments"] = months.totals(receipts), months.totals(payments)
    ledger["rate"], ledger["net"], ledger["balance"] = accrual.rates, net, balances
    if rules.months_alone:
        # The proposal exists to stop early receipts from covering everything, so 2.1.a has no place in it.
        in_advance = np.zeros(len(months), dtype=bool)
        ledger["cover"] = np.where(net < -slack, trailing(net, rules.months.value), net)
        monthly_limit, tested = np.zeros(len(months)), ledger["cover"].to_numpy()
    else:
        in_advance, tested = _paid_in_advance(receipts - payments, months, slack), balances
        ledger["in_advance"] = in_advance
    ledger["monthly_limit"], ledger["december_limit"] = monthly_limit, december_limit
    ledger["monthly_passed"] = in_advance | (tested + monthly_limit >= -slack)
    ledger["december_passed"] = in_advance | ~(balances + december_limit < -slack)
    return ledger


def _balances(net: Floats, growth: Floats, overdraft_growth: Floats) -> Floats:
    """S_m = S_(m-1) g + net_m, with the dearer g where S_(m-1) is negative."""
    balances, balance = np.empty(len(net)), 0.0
    for month, flow in enumerate(net):
        balance = balance * (overdraft_growth if balance < 0 else growth)[month] + flow
        balances[month] = balance
    return balances


def _paid_in_advance(net: CashFlows, months: Months, slack: float) -> NDArray[np.bool_]:
    """Art. 2.1.a: whether receipts, without interest, have come no later and no smaller so far."""
    short = net.times[np.cumsum(net.amounts) < -slack]
    return np.arange(len(months)) < (months.index(short[:1])[0] if short.size else len(months))


def _over_months(verdict: Check, months: Months, ledger: pd.DataFrame, tested: str, limit: str) -> Check:
    """The first month that fails, or else the month with payments that comes nearest to its limit."""
    figures, limits = ledger[tested].to_numpy(), ledger[f"{limit}_limit"].to_numpy()
    failing = np.flatnonzero(~ledger[f"{limit}_passed"].to_numpy())
    candidates = np.flatnonzero(np.isfinite(limits))
    if not candidates.size:
        return replace(verdict, passed=True, detail=_NO_DECEMBER)
    paying = candidates[(limits[candidates] > 0) | (ledger["payments"].to_numpy()[candidates] > 0)]
    candidates = paying if paying.size else candidates[:1]
    shown = int(failing[0] if failing.size else candidates[np.argmin((figures + limits)[candidates])])
    judged = verdict.judged(float(figures[shown]), 0.0 - float(limits[shown]))
    detail = NOTHING
    if failing.size:
        detail = Text("Months that fail: {size}.", size=failing.size)
    elif not judged.passed and "in_advance" in ledger and ledger["in_advance"].iloc[shown]:
        detail = _IN_ADVANCE
    return replace(judged, passed=not failing.size, where=months.label(shown), detail=detail)

"""Cash-flow matching (art. 2.1): the month-end balance, and the limits on an overdraft."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats, Mask
from actuarial.core.cash_flows import CashFlows
from actuarial.core.checks import NOTHING, ROUNDING, Check
from actuarial.core.flows import Flows
from actuarial.regulation.matching import Matching, rounding_allowance, worst_case
from actuarial.regulation.months import Accrual, Months
from actuarial.regulation.rules import CashFlowRules
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text

_NO_RATE = Text("No reinvestment rate was given (--reinvest), and it has no default.")
_NO_DECEMBER = Text("The operation ends before any 31 December.")
_IN_ADVANCE = Text("The limit does not bind: receipts have come no later than payments, and are no smaller.")


@dataclass(frozen=True, eq=False)
class CashFlowMatching(Matching):
    """Art. 2.1, with the balances behind its tests in `ledger`: a row for each month, or none if not assessed."""

    ledger: pd.DataFrame
    accrual: Accrual | None = None

    @property
    def final_balance(self) -> float:
        """The balance at the end of the last month."""
        return self.verdicts[0].figure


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
    rules, (receipts, payments) = settings.rules.cash_flow, settings.interpretations.sides(flows)
    slack = rounding_allowance(payments)
    name = Text("Each month, with the two before") if rules.months_alone else Text("Month-end balance")
    final = Check("final_balance", Text("Final balance"), rules.final_balance.article)
    monthly = Check("monthly_balance", name, rules.months.article)
    december = Check("december_balance", Text("Balance on 31 December"), rules.december_share.article)
    if settings.reinvest is None:
        lacking = tuple(test.lacking(_NO_RATE) for test in (final, monthly, december))
        return CashFlowMatching(lacking, receipts, payments, pd.DataFrame())
    last_flow = float(np.concatenate(([0.0], receipts.times, payments.times)).max())
    accrual = Accrual.of(last_flow, flows.date, settings.reinvest, settings)
    months, table = accrual.months, _by_month(receipts, payments, accrual, rules, slack)
    final = final.judged(float(table["balance"].iloc[-1]), rules.final_balance.value)
    checks = (
        replace(final, passed=final.margin >= -slack, where=months.label(len(months) - 1)),
        _over_months(monthly, months, table, "cover" if rules.months_alone else "balance", "monthly"),
        _over_months(december, months, table, "balance", "december"),
    )
    return CashFlowMatching(checks, receipts, payments, table, accrual)


def _by_month(
    receipts: CashFlows, payments: CashFlows, accrual: Accrual, rules: CashFlowRules, slack: float
) -> pd.DataFrame:
    months = accrual.months
    net = accrual.accrued(receipts, "receipts") - accrual.accrued(payments, "payments")
    balances = _balances(net, *accrual.growth)
    monthly_limit, december_limit = overdraft_limits(months, payments, rules)
    table = pd.DataFrame({"month": np.arange(len(months)) + 1, "time": months.ends})
    if months.date:
        table["date"] = months.last_days
    table["receipts"], table["payments"] = months.totals(receipts), months.totals(payments)
    table["rate"], table["net"], table["balance"] = accrual.rates, net, balances
    if rules.months_alone:
        # The proposal exists to stop early receipts from covering everything, so 2.1.a has no place in it.
        in_advance = np.zeros(len(months), dtype=bool)
        table["cover"] = np.where(net < -slack, trailing(net, rules.months.value), net)
        monthly_limit, tested = np.zeros(len(months)), table["cover"].to_numpy()
    else:
        in_advance, tested = _paid_in_advance(receipts - payments, months, slack), balances
        table["in_advance"] = in_advance
    table["monthly_limit"], table["december_limit"] = monthly_limit, december_limit
    table["monthly_passed"] = in_advance | (tested + monthly_limit >= -slack)
    table["december_passed"] = in_advance | ~(balances + december_limit < -slack)
    return table


def _balances(net: Floats, growth: Floats, overdraft_growth: Floats) -> Floats:
    """S_m = S_(m-1) g + net_m, with the dearer g where S_(m-1) is negative."""
    balances, balance = np.empty(len(net)), 0.0
    for month, flow in enumerate(net):
        balance = balance * (overdraft_growth if balance < 0 else growth)[month] + flow
        balances[month] = balance
    return balances


def _paid_in_advance(net: CashFlows, months: Months, slack: float) -> Mask:
    """Art. 2.1.a: whether receipts, without interest, have come no later and no smaller so far."""
    short = net.times[np.cumsum(net.amounts) < -slack]
    return np.arange(len(months)) < (months.index(short[:1])[0] if short.size else len(months))


def _over_months(test: Check, months: Months, table: pd.DataFrame, tested: str, limit: str) -> Check:
    """The first month that fails, or else the month with payments that comes nearest to its limit."""
    limits, passed = table[f"{limit}_limit"].to_numpy(), table[f"{limit}_passed"].to_numpy()
    limited = np.isfinite(limits)
    if not limited.any():
        return replace(test, passed=True, detail=_NO_DECEMBER)
    paying = limited & ((limits > 0) | (table["payments"].to_numpy() > 0))
    among = paying if paying.any() else np.arange(len(months)) == limited.argmax()
    test, month = worst_case(test, table[tested], 0.0 - limits, np.nan, passed, among)
    detail = NOTHING
    if not test.passed:
        detail = Text("Months that fail: {count}.", count=np.count_nonzero(~passed))
    elif (
        test.margin < -ROUNDING * abs(test.figure)
        and "in_advance" in table
        and table["in_advance"].iloc[month]
    ):
        detail = _IN_ADVANCE
    return replace(test, where=months.label(month), detail=detail)

"""Warnings for whoever signs the legal tests."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator

import numpy as np

from actuarial.core.cash_flows import CashFlows
from actuarial.errors import flag
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.key_terms import asked_between
from actuarial.regulation.months import Months
from actuarial.regulation.rules import METHODS
from actuarial.text import Text, joined, listed


def compliance_warnings(result: Compliance, stated_assets: CashFlows) -> Iterator[Text]:
    """`stated_assets` are those of the flows file, which holdings replace."""
    if result.ria_warning:
        yield Text(
            "The portfolio passes, but its RIA is {ria:.1f} months, above {limit:g}: "
            "the tests let this much interest-rate risk through.",
            ria=12 * result.ria_surplus_ratio,
            limit=result.settings.ria_months,
        )
    yield from _on_the_calendar(result)
    yield from _on_the_key_terms(result)
    yield from _on_the_holdings(result, stated_assets)
    yield from _on_the_rates(result)
    yield from _on_idle_options(result)


def _on_the_calendar(result: Compliance) -> Iterator[Text]:
    matching, date = result.cash_flow_matching, result.flows.date
    morrow = date + dt.timedelta(days=1) if date else None
    if morrow and result.deadlines and (morrow.day, morrow.month % 3) != (1, 1):
        yield Text("The valuation date is not a quarter's end, when the review has to be made.")
    if not (matching and matching.accrual):
        return
    if date is None:
        yield Text(
            "No date is known, so time 0 is taken as a 31 December for the 31 December limit. Give --date."
        )
    table, months = matching.ledger, matching.accrual.months
    yield from _on_rounded_times(matching.receipts + matching.payments, months)
    early = ~table["monthly_passed"] & (table["month"] < result.settings.rules.cash_flow.months.value)
    if months.date and months.last_days[0].month > 1:
        early |= ~table["december_passed"] & (months.years == months.years[0])
    if early.any():
        yield Text("A limit that fails reaches back before the valuation; the flows before it count as zero.")
    if (matching.accrual.overdraft_rates < matching.accrual.rates)[1:][table["balance"][:-1] < 0].any():
        yield Text(
            "The reinvestment rate is negative, so 1.5 times it favours an overdraft. "
            "See `--interpret overdraft=dearer`."
        )


def _on_rounded_times(flows: CashFlows, months: Months) -> Iterator[Text]:
    """Two months typed as 0.17 years is a day into the third, which moves the three-month limit."""
    times = flows.times[flows.times > 0]
    starts = months.starts[months.index(times)]
    slipped = times[times == starts.round(2)]
    if slipped.size:
        yield Text(
            "A time of {time:g} years falls just after a month's end, and counts in the next month. "
            "If the month's end was meant, give four decimals, or dates.",
            time=slipped[0],
        )


def _on_the_key_terms(result: Compliance) -> Iterator[Text]:
    terms, rules = result.key_terms, result.settings.rules.duration.key_terms
    if result.duration_matching and terms and max(len(terms) - 2, 0) < asked_between(terms[-1], rules):
        yield Text(
            "The flows span {span:.4g} years, too few for all the key terms that {article} asks for; "
            "those that fit are used.",
            span=terms[-1] - terms[0],
            article=rules.between.article,
        )


def _on_the_holdings(result: Compliance, stated: CashFlows) -> Iterator[Text]:
    if not result.positions:
        if not len(stated.merged()):
            yield Text("There are no assets: the only receipts are the premiums.")
        return
    barred = [
        position.holding.id
        for index, position in enumerate(result.positions)
        if all(tested.findings[index].eligible is False for tested in result.proofs.values())
    ]
    if barred:
        yield Text("Not eligible, and left out of every test and rate: {ids}.", ids=listed(barred))
    gaps = stated - result.flows.assets
    if len(stated.merged()):
        monthly = Months.until(float(gaps.times.max(initial=0.0)), result.flows.date).totals(gaps)
        if np.abs(monthly).sum() > 1e-6 * np.abs(stated.amounts).sum():
            yield Text(
                "The flows file's assets ({stated:,.2f} in all) differ from the holdings' receipts that "
                "count ({counted:,.2f}). The holdings are used.",
                stated=stated.amounts.sum(),
                counted=result.flows.assets.amounts.sum(),
            )
    called = [held.holding.id for held in result.positions if held.holding.bond and not len(held.receipts)]
    if called:
        yield Text(
            "Callable before they pay anything more, so no receipt counts: {ids}. If a call has lapsed, give the next "
            "call_date, or none.",
            ids=listed(called),
        )
    if any(position.purchase_yield < 0 for position in result.positions):
        yield Text("A purchase yield is negative, so the share that counts raises it instead of cutting it.")


def _on_the_rates(result: Compliance) -> Iterator[Text]:
    for method, tested in result.proofs.items():
        if math.isnan(tested.reserving.rate):
            continue
        if result.conditions_met(method) is False:
            yield Text("{method} is not met, so its reserving rate may not be used.", method=METHODS[method])
            continue
        if unproven := [
            test.name for owner, test in result.verdicts if owner in (method, None) and test.passed is None
        ]:
            yield Text(
                "{method}: its reserving rate also rests on tests that were not assessed: {tests}.",
                method=METHODS[method],
                tests=joined(*unproven, by="; "),
            )
        if method == "duration" and result.business.premium_rate is None:
            yield Text(
                "The duration-matching rate may not exceed the premium rate, which was not given "
                "(--premium-rate)."
            )
    rates = [tested.reserving for tested in result.proofs.values()]
    if any(rate.provision < 0 or rate.general_provision < 0 for rate in rates):
        yield Text("A provision shown is negative. The booked one is floored, policy by policy.")


def _on_idle_options(result: Compliance) -> Iterator[Text]:
    settings, business = result.settings, result.business
    balances = bool(result.cash_flow_matching and result.cash_flow_matching.accrual)
    equity = any(check.key == "equity_share" for _, check in result.verdicts)
    dynamic = bool(result.duration_matching and settings.rules.duration.dynamic)
    rates = [tested.reserving for tested in result.proofs.values()]
    capped = bool(result.positions) and any(not math.isnan(rate.cap) for rate in rates)
    capped |= business.with_profit and business.general_rate is not None
    given_and_used = {
        "reinvest": (settings.reinvest is not None, balances),
        "mid_month": (settings.mid_month, balances),
        "min_surplus": (settings.min_surplus is not None, dynamic),
        "matched_years": (settings.matched_years is not None, dynamic),
        "premium_rate": (business.premium_rate is not None, capped),
        "spain_rating": (business.spain_group is not None, bool(result.positions)),
        "reserve": (business.reserve is not None, equity),
        "start": (business.start is not None, equity),
        "start_reserve": (business.start_reserve is not None, equity),
    }
    idle = [flag(name) for name, (given, used) in given_and_used.items() if given and not used]
    unused = [name for name in settings.interpretations.changed if name not in result.readings]
    idle += [joined(flag("interpret"), name, by=" ") for name in unused]
    if idle:
        yield Text("No test that was run uses {options}.", options=joined(*idle))

"""The summary of `price`."""

from __future__ import annotations

import math

import actuarial
from actuarial.cli.terminal import number, quantity, say, say_shortened, say_table
from actuarial.core.calendar import SAME_TIME
from actuarial.core.quantities import label
from actuarial.products.cash_flow_schedule import paying_years
from actuarial.products.policy import Policy
from actuarial.projection.pricing import ENDS_AT_RENEWAL, own_terms
from actuarial.text import Text, filled, joined

_COLUMNS = {
    "age": label("age"),
    "in_force": label("in_force"),
    "pv_benefits": Text("PV benefits"),
    "pv_expenses": Text("PV expenses"),
    "pv_premiums": Text("PV premiums"),
    "fund": label("fund"),
    "reserve": Text("Reserve", context="short"),
    "balance": label("balance"),
    "renewal_premium": label("renewal_premium"),
    "target_duration": Text("Target D"),
    "target_convexity": Text("Target C"),
}


def summarize(result: actuarial.Pricing) -> None:
    _say_policy(result)
    _say_premiums(result)
    say()
    _say_schedule(result)
    if profit := result.profit:
        say(
            Text(
                "Profit test: present value {value}, margin {margin}, internal rate {rate}",
                value=number(profit.present_value),
                margin=number(profit.margin, spec=".2%"),
                rate=number(profit.internal_rate, spec=".2%"),
            )
        )
    if result.experience is not None:
        say()
        years = result.experience.itertuples(index=False)
        say_table(
            [
                "t",
                Text("Return"),
                Text("Fund earned"),
                _COLUMNS["reserve"],
                label("surplus"),
                Text("Year's gain"),
            ],
            ([t, number(rate, spec=".2%"), *map(number, money)] for t, rate, *money in years),
            left=0,
        )


def _say_policy(result: actuarial.Pricing) -> None:
    product, policy = result.contract.product, result.contract.policy
    lives = (
        joined(Text("age {age}", age=life.age), life.sex and f"({life.sex})", by=" ") for life in policy.lives
    )
    line = Text("{product}: {lives}, {term}, amount {amount:,.2f}, interest {interest}")
    if not product.needs_amount:
        line = Text("{product}: {lives}, {term}, interest {interest}")
    say(
        filled(
            line,
            product=product.name,
            lives=joined(*lives, by=Text(" and ")),
            term=_term(result),
            amount=result.amount,
            interest=product.pricing.interest.name,
        )
    )
    say_own_terms(policy)


def say_own_terms(policy: Policy) -> None:
    """A line for the policy's dates and its own terms, if it has any."""
    dates = (
        (policy.issue_date, Text("issued on {day}")),
        (policy.start_date, Text("first payment on {day}")),
        (policy.interest_until, Text("the rate changes on {day}")),
    )
    if terms := [*(filled(text, day=day) for day, text in dates if day), *own_terms(policy)]:
        say(joined(Text("Policy"), joined(*terms), by=": "))


def _say_premiums(result: actuarial.Pricing) -> None:
    frequency = result.contract.product.premium.frequency
    for kind in result.premium_kinds:
        premium = getattr(result, f"{kind}_premium")
        instalments = Text("({count} payments of {amount:,.2f})", count=frequency, amount=premium / frequency)
        paid = joined(number(premium), _paid(result), instalments if frequency > 1 else None, by=" ")
        say(joined(label(f"{kind}_premium"), paid, by=": "))


def _paid(result: actuarial.Pricing) -> Text:
    contract, years = result.contract, result.premium_years
    if contract.product.has_single_premium:
        return Text("single", context="premium")
    if not contract.product.has_level_premium:
        return Text("in the first year")
    if years == contract.term and contract.is_for_life:
        return Text("a year for life")
    if (paying := paying_years(contract.product, contract.timeline)) < years:
        frequency = contract.product.premium.frequency
        return Text("a year, in {count} payments in all", count=math.ceil(paying * frequency - SAME_TIME))
    return Text("a year for {years}", years=_years(years))


def _term(result: actuarial.Pricing) -> Text:
    if not result.contract.timeline.is_whole_years:
        return Text("until {day}", day=result.contract.policy.maturity_date)
    return Text("whole life") if result.contract.is_for_life else _years(result.contract.term)


def _years(count: int) -> Text:
    return Text("1 year") if count == 1 else Text("{years} years", years=count)


def _say_schedule(result: actuarial.Pricing) -> None:
    product, rows = result.contract.product, result.schedule.to_dict("records")
    shown = [row for row in rows if len(rows) <= 16 or row["t"] <= 5 or row["t"] % 5 == 0 or row is rows[-1]]
    if product.reserving is not product.pricing:
        say(Text("On the reserving basis:"))
    keys = [
        key for key in _COLUMNS if key in rows[0] and (key != "pv_expenses" or product.reserving.expenses)
    ]
    cells = (
        [number(row["t"], spec=".2f" if row["t"] % 1 else ".0f"), *(quantity(row, key) for key in keys)]
        for row in shown
    )
    say_table(["t", *(_COLUMNS[key] for key in keys)], cells, left=0)
    say_shortened(len(rows), len(shown))
    if product.account:
        say(Text("The balance is at the guaranteed rate. The provision is never below it."))
    if product.premium.guaranteed_renewal is False:
        say(ENDS_AT_RENEWAL)
    say()
    say(
        Text(
            "Fund at t = 0 after a shift of {shift:+.2%}: {exact} exact, {approximate} by duration and convexity",
            shift=result.shift,
            exact=number(rows[0]["fund_shifted"]),
            approximate=number(rows[0]["fund_shifted_approx"]),
        )
    )

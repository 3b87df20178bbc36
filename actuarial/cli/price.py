"""The summary of `price`."""

from __future__ import annotations

import actuarial
from actuarial.cli.terminal import number, quantity, say, say_shortened, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, joined

_COLUMNS = {
    "age": label("age"),
    "in_force": label("in_force"),
    "pv_benefits": Text("PV benefits"),
    "pv_expenses": Text("PV expenses"),
    "pv_premiums": Text("PV premiums"),
    "fund": label("fund"),
    "reserve": Text("Reserve", context="short"),
    "target_duration": Text("Target D"),
    "target_convexity": Text("Target C"),
}


def summarize(result: actuarial.Pricing) -> None:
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


def _say_premiums(result: actuarial.Pricing) -> None:
    product, insured = result.contract.product, result.contract.policy
    lives = (
        joined(Text("age {age}", age=life.age), life.sex and f"({life.sex})", by=" ")
        for life in insured.lives
    )
    say(
        Text(
            "{product}: {lives}, {term}, amount {amount:,.2f}, interest {interest}",
            product=product.name,
            lives=joined(*lives, by=Text(" and ")),
            term=_term(result),
            amount=result.amount,
            interest=product.pricing.interest.name,
        )
    )
    years, frequency = result.premium_years, product.premium.frequency
    if product.has_single_premium:
        paid = Text("single", context="premium")
    elif product.premium.renewable:
        paid = Text("in the first year")
    elif years == result.contract.term and result.contract.is_for_life:
        paid = Text("a year for life")
    else:
        paid = Text("a year for {years}", years=_years(years))
    for key in ("net_premium", "inventory_premium", "gross_premium")[: 3 if product.pricing.expenses else 1]:
        premium = getattr(result, key)
        instalments = Text("({count} payments of {amount:,.2f})", count=frequency, amount=premium / frequency)
        say(
            joined(
                label(key),
                joined(number(premium), paid, instalments if frequency > 1 else None, by=" "),
                by=": ",
            )
        )


def _term(result: actuarial.Pricing) -> Text:
    if day := result.contract.policy.maturity_date:
        return Text("until {day}", day=day)
    return Text("whole life") if result.contract.is_for_life else _years(result.contract.term)


def _years(count: int) -> Text:
    return Text("1 year") if count == 1 else Text("{years} years", years=count)


def _say_schedule(result: actuarial.Pricing) -> None:
    product, rows = result.contract.product, result.schedule.to_dict("records")
    shown = [row for row in rows if len(rows) <= 16 or row["t"] <= 5 or row["t"] % 5 == 0 or row is rows[-1]]
    if product.reserving is not product.pricing:
        say(Text("On the reserving basis:"))
    keys = [key for key in _COLUMNS if key != "pv_expenses" or product.reserving.expenses]
    cells = ([row["t"], *(quantity(row, key) for key in keys)] for row in shown)
    say_table(["t", *(_COLUMNS[key] for key in keys)], cells, left=0)
    say_shortened(len(rows), len(shown))
    say()
    say(
        Text(
            "Fund at t = 0 after a shift of {shift:+.2%}: {exact} exact, {approximate} by duration and convexity",
            shift=result.shift,
            exact=number(rows[0]["fund_shifted"]),
            approximate=number(rows[0]["fund_shifted_approx"]),
        )
    )

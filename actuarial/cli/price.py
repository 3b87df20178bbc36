"""`actuarial price`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from actuarial.cli import policy
from actuarial.cli.options import Extrapolate, FlowsOutput, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.projection.pricing import Pricing

_COLUMNS = {
    "t": ("t", "d"),
    "age": ("Age", "d"),
    "in_force": ("In force", ".5f"),
    "pv_benefits": ("PV benefits", ",.2f"),
    "pv_expenses": ("PV expenses", ",.2f"),
    "pv_premiums": ("PV premiums", ",.2f"),
    "fund": ("Fund", ",.2f"),
    "reserve": ("Reserve", ",.2f"),
    "target_duration": ("Target D", ",.4f"),
    "target_convexity": ("Target C", ",.4f"),
}


@reading_flags("percent", "per_mille")
def command(
    product: policy.Product,
    age: Annotated[int | None, typer.Option(help="Age at issue.")] = None,
    sex: policy.Sex = None,
    term: Annotated[int | None, typer.Option(help="Term in years.")] = None,
    amount: policy.Amount = None,
    interest: policy.Interest = None,
    premium: Annotated[
        float | None, typer.Option(help="Solve for the amount that this yearly premium buys.")
    ] = None,
    issue_year: policy.IssueYear = None,
    second_age: Annotated[int | None, typer.Option(help="The second life's age at issue.")] = None,
    second_sex: policy.Sex = None,
    assets: Annotated[
        str | None,
        typer.Option(help="Assets held, for the targets: 2000 at issue, or by year, as 0=2000,3=7500."),
    ] = None,
    shift: Annotated[float, typer.Option(help="Parallel shift of the rates, as a decimal.")] = 0.01,
    returns: Annotated[
        str | None, typer.Option(help="Returns earned in years 1, 2, ..., as 0.03,0.025.")
    ] = None,
    extrapolate: Extrapolate = None,
    close_table: policy.CloseTable = False,
    output: Output = None,
    flows: FlowsOutput = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """Price one policy: premium, flows, reserves and immunization targets."""
    from actuarial.api.price import price

    result = price(
        product,
        age=age,
        sex=sex,
        term=term,
        amount=amount,
        interest=interest,
        premium=premium,
        issue_year=issue_year,
        second_age=second_age,
        second_sex=second_sex,
        assets=None if assets is None else _assets(assets),
        shift=shift,
        returns=() if returns is None else _returns(returns),
        extrapolate=extrapolate,
        close_table=close_table,
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json, flows=flows)


def _assets(text: str) -> dict[int, float]:
    try:
        pairs = (
            [(int(t), float(held)) for t, held in (item.split("=") for item in text.split(","))]
            if "=" in text
            else [(0, float(text))]
        )
    except ValueError:
        pairs = []
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError(
            f"--assets '{text}' cannot be read. Give one amount, or one for each year, as 0=2000,3=7500."
        )
    return dict(pairs)


def _returns(text: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(
            f"--returns '{text}' cannot be read. Give decimals with commas between: 0.03,0.025."
        ) from None


def _summarize(result: Pricing) -> None:
    product, insured = result.contract.product, result.contract.policy
    lives = " and ".join(f"age {life.age}" + (f" ({life.sex})" if life.sex else "") for life in insured.lives)
    term = f"{insured.term} years" if insured.term else "whole life"
    say(
        f"{product.name}: {lives}, {term}, amount {number(result.amount)}, interest {product.pricing.interest.name}"
    )
    frequency = product.premium.frequency
    years = product.premium_years(result.contract.term)
    span = (
        "life" if years == result.contract.term and not insured.term else f"{years} year{'s' * (years > 1)}"
    )
    unit = "single" if product.has_single_premium else f"a year for {span}"
    premiums = {"Net": result.net_premium}
    if product.pricing.expenses:
        premiums |= {"Inventory": result.inventory_premium, "Gross": result.gross_premium}
    for name, value in premiums.items():
        instalment = f" ({frequency} payments of {number(value / frequency)})" if frequency > 1 else ""
        say(f"{name} premium: {number(value)} {unit}{instalment}")

    rows = result.schedule.to_dict("records")
    shown = [row for row in rows if len(rows) <= 16 or row["t"] <= 5 or row["t"] % 5 == 0 or row is rows[-1]]
    say()
    if product.reserving is not product.pricing:
        say("On the reserving basis:")
    columns = {
        key: column for key, column in _COLUMNS.items() if key != "pv_expenses" or product.reserving.expenses
    }
    cells = ([number(row[key], spec) for key, (_, spec) in columns.items()] for row in shown)
    say_table([heading for heading, _ in columns.values()], cells, left=0)
    if len(shown) < len(rows):
        say("-o FILE or --json gives every year.")
    say()
    exact, approximate = number(rows[0]["fund_shifted"]), number(rows[0]["fund_shifted_approx"])
    say(
        f"Fund at t = 0 after a shift of {result.shift:+.2%}: {exact} exact, {approximate} by duration and convexity"
    )
    if profit := result.profit:
        margin, rate = number(profit.margin, ".2%"), number(profit.internal_rate, ".2%")
        say(
            f"Profit test: present value {number(profit.present_value)}, margin {margin}, internal rate {rate}"
        )
    if result.experience is not None:
        say()
        years = result.experience.itertuples(index=False)
        say_table(
            ["t", "Return", "Fund earned", "Reserve", "Surplus", "Year's gain"],
            ([t, number(rate, ".2%"), *map(number, money)] for t, rate, *money in years),
            left=0,
        )

"""`price`: one policy."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated

from actuarial.api import parsers
from actuarial.api.common_options import (
    CloseTable,
    Extrapolate,
    IssueDate,
    IssueYear,
    PricingInterest,
    ProductOption,
    SumInsured,
)
from actuarial.conventions import Sex
from actuarial.errors import InputError
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.projection.pricing import Pricing


@command(
    Text("Price one policy: premium, flows, reserves and immunization targets."),
    reading=("percent", "per_mille"),
    writes_flows=True,
)
def price(
    product: ProductOption,
    *,
    age: Annotated[int | None, Option(Text("The age at issue."), "years")] = None,
    sex: Annotated[Sex | None, Option(Text("Male or female."))] = None,
    term: Annotated[int | None, Option(Text("The policy's term."), "years")] = None,
    amount: SumInsured = None,
    interest: PricingInterest = None,
    premium: Annotated[
        float | None,
        Option(
            Text(
                "Solve for the amount that this yearly gross premium buys. For an account, the premium paid."
            ),
            "money",
            Range(0, 1e15, above=True),
        ),
    ] = None,
    issue_year: IssueYear = None,
    issue_date: IssueDate = None,
    second_age: Annotated[int | None, Option(Text("The second life's age at issue."), "years")] = None,
    second_sex: Annotated[Sex | None, Option(Text("The second life's sex."))] = None,
    assets: Annotated[
        float | Mapping[int, float] | None,
        Option(
            Text(
                "The assets held per policy in force, for the targets: one amount at issue, or by anniversary."
            ),
            parse=parsers.amounts_by_year,
            example="0=2000,3=7500",
        ),
    ] = None,
    shift: Annotated[
        float, Option(Text("A parallel shift of the spot rates."), "rate", Range(-0.2, 0.2))
    ] = 0.01,
    returns: Annotated[
        Sequence[float],
        Option(
            Text("The returns earned in policy years 1, 2, ..."),
            "rate",
            Range(-1, 1, above=True, below=True),
            parse=parsers.numbers,
            example="0.03,0.025",
        ),
    ] = (),
    extrapolate: Extrapolate = None,
    close_table: CloseTable = False,
    reading: ReadOptions = DETECT,
) -> "Pricing":
    """Price one policy: its premiums, probable flows, reserves and immunization targets.

    The product may also be a dict of a product file's keys. The policy's particulars override its `[policy]`.
    """
    from actuarial.projection.contract import Contract, amount_bought
    from actuarial.projection.pricing import price_contract
    from actuarial.readers.products import naming, read_product

    read = read_product(
        product, interest=interest, extrapolate=extrapolate, close_table=close_table, reading=reading
    )
    solves = premium is not None and not read.account
    if solves and amount is not None:
        raise InputError("--premium solves for the amount. Give --amount or --premium, not both.")
    if amount is not None and not read.needs_amount:
        raise InputError("This account pays no sum insured. Leave out --amount.")
    given = {
        "age": age,
        "sex": sex,
        "term": term,
        "amount": (read.sample.amount or 1e6) if solves else amount,
        "premium": None if solves else premium,
        "issue_year": issue_year,
        "issue_date": issue_date,
        "second_age": second_age,
        "second_sex": second_sex,
    }
    with naming(read):
        policy = read.policy(**{key: value for key, value in given.items() if value is not None})
        if premium is not None and solves:
            policy = policy.model_copy(update={"amount": amount_bought(read, policy, premium)})
        held = assets if isinstance(assets, Mapping) else {} if assets is None else {0: assets}
        return price_contract(Contract(read, policy), held, shift, returns)

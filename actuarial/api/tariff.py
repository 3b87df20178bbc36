"""`tariff`: a rate book."""

from collections.abc import Iterable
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
from actuarial.options import Option, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.projection.tariff import Tariff


@command(Text("Write a rate book by age, term and sex."), reading=("percent", "per_mille"))
def tariff(
    product: ProductOption,
    *,
    ages: Annotated[
        Iterable[int], Option(Text("The ages at issue."), parse=parsers.whole_numbers, example="20-65")
    ],
    terms: Annotated[
        Iterable[int] | None,
        Option(
            Text("The terms."),
            "years",
            parse=parsers.whole_numbers,
            example="5,10,20-30",
            default=Text("the sample policy's"),
        ),
    ] = None,
    sex: Annotated[Sex | None, Option(Text("Only this sex."))] = None,
    amount: SumInsured = None,
    interest: PricingInterest = None,
    issue_year: IssueYear = None,
    issue_date: IssueDate = None,
    extrapolate: Extrapolate = None,
    close_table: CloseTable = False,
    reading: ReadOptions = DETECT,
) -> "Tariff":
    """The product's premiums at each age and term, for each sex that its pricing basis tells apart."""
    from actuarial.products.keys import BadKey
    from actuarial.products.policy import SamplePolicy
    from actuarial.projection.tariff import rate_book
    from actuarial.readers.products import naming, read_product

    read = read_product(
        product, interest=interest, extrapolate=extrapolate, close_table=close_table, reading=reading
    )
    given = {"amount": amount, "issue_year": issue_year, "issue_date": issue_date, "sex": sex}
    changes = {key: value for key, value in given.items() if value is not None}
    with naming(read):
        if read.account:
            raise InputError(
                "an account's premium is given, so it has no rate book. Use price with --premium."
            )
        # Checking each value first bounds the book: there are only so many ages and terms.
        every_age = sorted({SamplePolicy.checked({"age": age}).age or 0 for age in ages})
        every_term = sorted(
            {SamplePolicy.checked({"term": term}).term or 0 for term in (() if terms is None else terms)}
        )
        if not every_age:
            raise InputError("the rate book has no ages. Give some in --ages.")
        if read.sample.age is None and read.sample.second_age is not None:
            raise BadKey(("policy", "age"), Text("the second life keeps its age gap from this age. Add it."))
        sample_age = every_age[0] if read.sample.age is None else read.sample.age
        sample = read.policy(
            age=sample_age, term=every_term[-1] if every_term else read.sample.term, **changes
        )
        return rate_book(read, sample, every_age, every_term or [sample.term], sex)

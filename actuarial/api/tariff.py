"""`tariff`: a rate book."""

from __future__ import annotations

from collections.abc import Iterable

from actuarial.decrements.decrement import Sex
from actuarial.errors import InputError
from actuarial.products.keys import BadKey
from actuarial.products.policy import SamplePolicy
from actuarial.projection.tariff import Tariff, rate_book
from actuarial.rates.curve import Extrapolation
from actuarial.readers.bases import InterestSpec
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.products import ProductSpec, naming, read_product
from actuarial.text import Text


def tariff(
    product: ProductSpec,
    *,
    ages: Iterable[int],
    terms: Iterable[int] | None = None,
    sex: Sex | None = None,
    amount: float | None = None,
    interest: InterestSpec | None = None,
    issue_year: int | None = None,
    extrapolate: Extrapolation | None = None,
    close_table: bool = False,
    reading: ReadOptions = DETECT,
) -> Tariff:
    """The product's premiums at each age and term, for each sex that its pricing basis tells apart.

    `terms` and `amount` default to the sample policy's. The other arguments are those of `price`.
    """
    read = read_product(
        product, interest=interest, extrapolate=extrapolate, close_table=close_table, reading=reading
    )
    given = {"amount": amount, "issue_year": issue_year, "sex": sex}
    changes = {key: value for key, value in given.items() if value is not None}
    with naming(read):
        # Checking each value first bounds the book: there are only so many ages and terms.
        every_age = sorted({SamplePolicy.checked({"age": age}).age or 0 for age in ages})
        every_term = sorted(
            {SamplePolicy.checked({"term": term}).term or 0 for term in (() if terms is None else terms)}
        )
        if not every_age:
            raise InputError("the rate book has no ages. Give --ages, such as 20-65.")
        if read.sample.age is None and read.sample.second_age is not None:
            raise BadKey(("policy", "age"), Text("the second life keeps its age gap from this age. Add it."))
        sample_age = every_age[0] if read.sample.age is None else read.sample.age
        sample = read.policy(
            age=sample_age, term=every_term[-1] if every_term else read.sample.term, **changes
        )
        return rate_book(read, sample, every_age, every_term or [sample.term], sex)

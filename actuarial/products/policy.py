"""One policy's particulars."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from actuarial.decrements.decrement import Life, Sex
from actuarial.products.keys import MAX_AMOUNT, Keys, Term, Years

Amount = Annotated[float, Field(gt=0, le=MAX_AMOUNT)]


class _Particulars(Keys):
    sex: Sex | None = None
    term: Term | None = None
    """Years; None is whole life."""
    issue_year: Annotated[int, Field(ge=1850, le=2300)] | None = None
    second_age: Years | None = None
    second_sex: Sex | None = None


class SamplePolicy(_Particulars):
    """A product file's `[policy]`, which flags and policy files complete and override."""

    age: Years | None = None
    amount: Amount | None = None


class Policy(_Particulars):
    """The insured, the term and the amount: a sum insured, or an annuity's yearly amount."""

    age: Years
    amount: Amount

    @property
    def lives(self) -> tuple[Life, ...]:
        first = Life(self.age, self.sex, self.issue_year)
        if self.second_age is None:
            return (first,)
        return first, Life(self.second_age, self.second_sex, self.issue_year)

"""One policy's insured lives, term and amount."""

from __future__ import annotations

from typing import Annotated

from actuarial.choices import SEXES
from actuarial.conventions import Sex
from actuarial.decrements.decrement import Life
from actuarial.products.keys import MAX_AMOUNT, About, CalendarYear, KeyRange, Keys, Term, Years
from actuarial.text import Text

Amount = Annotated[float, KeyRange(0, MAX_AMOUNT, "money", above=True)]


class SamplePolicy(Keys):
    """A product file's `[policy]`, which options and policy files complete and override."""

    sex: Annotated[Sex | None, SEXES, About(Text("Needed where a table is by sex."), "sexo")] = None
    term: Annotated[
        Term | None, About(Text("Years, with an annuity's deferment. By default, whole life."), "duración")
    ] = None
    issue_year: Annotated[
        CalendarYear | None, About(Text("Needed by generational tables, such as PER2020."), "año de emisión")
    ] = None
    second_age: Annotated[
        Years | None, About(Text("The second life's age at issue."), "edad de la segunda cabeza")
    ] = None
    second_sex: Annotated[
        Sex | None, SEXES, About(Text("The second life's sex."), "sexo de la segunda cabeza")
    ] = None
    age: Annotated[Years | None, About(Text("The sample policy's age at issue."), "edad")] = None
    amount: Annotated[
        Amount | None, About(Text("Sum insured, or an annuity's yearly amount."), "capital")
    ] = None


class Policy(SamplePolicy):
    """A policy that can be priced: it has an age and an amount."""

    age: Years
    amount: Amount

    @property
    def lives(self) -> tuple[Life, ...]:
        first = Life(self.age, self.sex, self.issue_year)
        if self.second_age is None:
            return (first,)
        return first, Life(self.second_age, self.second_sex, self.issue_year)

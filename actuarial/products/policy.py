"""One policy's insured lives, dates and amounts, and the terms in which it differs from its product."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import model_validator

from actuarial.choices import SEXES
from actuarial.conventions import Sex
from actuarial.core.calendar import add_months
from actuarial.decrements.decrement import Life
from actuarial.products.keys import (
    MAX_AMOUNT,
    About,
    BadKey,
    CalendarYear,
    Day,
    Frequency,
    KeyRange,
    Keys,
    Money,
    Proportion,
    Rate,
    Term,
    Years,
)
from actuarial.text import Text

Amount = Annotated[float, KeyRange(0, MAX_AMOUNT, "money", above=True)]

_IN_PLACE_OF = {"entry_age": "age", "current_amount": "amount", "maturity_date": "term"}
_DATES = ("issue_date", "maturity_date", "start_date", "interest_until")


class PolicyTerms(Keys):
    """The keys that `[policy]` and a policy file's columns share. A blank means the product's own."""

    interest: Annotated[
        Rate | None,
        About(Text("The policy's technical rate, for the pricing basis and those that take theirs from it.")),
    ] = None
    interest_until: Annotated[
        Day | None, About(Text("The day on which the technical rate ends."), "interés garantizado hasta")
    ] = None
    interest_after: Annotated[Rate | None, About(Text("The rate from then on."), "interés posterior")] = None
    maturity_date: Annotated[
        Day | None,
        About(Text("In place of the term. It need not be an anniversary."), "fecha de vencimiento"),
    ] = None
    entry_age: Annotated[
        Years | None, About(Text("The age at issue, in place of the age or birth date."))
    ] = None
    start_date: Annotated[
        Day | None,
        About(Text("The day of an annuity's first payment. Premiums stop before it."), "inicio de la renta"),
    ] = None
    current_amount: Annotated[
        Amount | None,
        About(
            Text("In place of the amount: the sum or yearly pension in force on the day of the valuation.")
        ),
    ] = None
    lump_sum: Annotated[
        Money | None,
        About(Text('A second sum, paid by a benefit with of = "lump_sum".'), "capital adicional"),
    ] = None
    growth: Annotated[Rate | None, About(Text("The annuity's yearly growth."), "crecimiento de la renta")] = (
        None
    )
    reversion: Annotated[
        Proportion | None, About(Text("The share of the annuity that reverts."), "reversión")
    ] = None
    premium_years: Annotated[Term | None, About(Text("Years of premiums."))] = None
    premium_frequency: Annotated[Frequency | None, About(Text("Premiums a year."))] = None
    mortality_scale: Annotated[
        Annotated[float, KeyRange(0, 20, above=True)] | None,
        About(
            Text("Multiplies every death rate on every basis, for a rated life: 1.5 for 50% more."),
            "factor de agravación",
        ),
    ] = None
    paid_up: Annotated[
        bool | None, About(Text("No more premiums fall due, and the amount is the reduced one."), "reducida")
    ] = None
    balance: Annotated[
        Money | None,
        About(
            Text("An account's balance on the day of the valuation, after that day's premium and charges."),
            "saldo",
        ),
    ] = None


class SamplePolicy(PolicyTerms):
    """A product file's `[policy]`, which options complete and override. A policy file takes nothing from it."""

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
    issue_date: Annotated[
        Day | None,
        About(
            Text("In place of the year. Needed by other dates, and by calendar months."), "fecha de efecto"
        ),
    ] = None
    birth_year: Annotated[
        CalendarYear | None,
        About(
            Text('For generation = "birth". By default, the year of issue less the age.'), "año de nacimiento"
        ),
    ] = None
    second_birth_year: Annotated[
        CalendarYear | None,
        About(Text("The same for the second life."), "año de nacimiento de la segunda cabeza"),
    ] = None
    premium: Annotated[
        Money | None,
        About(Text("An account's premium: the first year's total, or the single one."), "prima de la cuenta"),
    ] = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        for key, other in _IN_PLACE_OF.items():
            if getattr(self, key) is not None and getattr(self, other) is not None:
                self.refuse([key], Text("this stands in place of {other}, which is given too", other=other))
        if self.issue_date and self.issue_year not in (None, self.issue_date.year):
            self.refuse(["issue_year"], Text("the policy was issued on {day}", day=self.issue_date))
        return self

    def without(self, *keys: str) -> Self:
        return self.model_copy(update=dict.fromkeys(keys))

    def changed(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The keys that are given, after these changes. A change displaces the key in whose place it stands.

        Another year of issue moves the dates by as many years. Another age or issue forgets the years of birth.
        """
        keys = self.model_dump(exclude_none=True)
        if (
            self.issue_date
            and isinstance(year := changes.get("issue_year"), int)
            and "issue_date" not in changes
        ):
            months = 12 * (year - self.issue_date.year)
            keys |= {key: add_months(keys[key], months) for key in _DATES if key in keys}
        displaced = [*_IN_PLACE_OF.items(), *(pair[::-1] for pair in _IN_PLACE_OF.items())]
        displaced += [
            ("issue_date", "issue_year"),
            ("age", "birth_year"),
            ("second_age", "second_birth_year"),
        ]
        displaced += [
            (key, year)
            for key in ("issue_year", "issue_date")
            for year in ("birth_year", "second_birth_year")
        ]
        for key, other in displaced:
            if changes.get(key) is not None and changes[key] != getattr(self, key):
                keys.pop(other, None)
        keys = {key: value for key, value in (keys | dict(changes)).items() if value is not None}
        for key in ("entry_age", "current_amount"):  # At issue they are the age and the amount themselves.
            if key in keys and _IN_PLACE_OF[key] not in keys:
                keys[_IN_PLACE_OF[key]] = keys.pop(key)
        return keys


class Policy(SamplePolicy):
    """A policy that can be priced: it has an age and an amount."""

    age: Years
    amount: Amount

    @model_validator(mode="after")
    def _has_its_issue_date(self) -> Self:
        for key in _DATES:
            if getattr(self, key) and not self.issue_date:
                raise BadKey(("issue_date",), Text("{key} is counted from this day. Add it.", key=key))
        return self

    @property
    def year_of_issue(self) -> int | None:
        return self.issue_date.year if self.issue_date else self.issue_year

    @property
    def lives(self) -> tuple[Life, ...]:
        first = Life(self.age, self.sex, self.year_of_issue, self.birth_year)
        if self.second_age is None:
            return (first,)
        return first, Life(self.second_age, self.second_sex, self.year_of_issue, self.second_birth_year)

    def content(self) -> dict[str, Any]:
        """For JSON: the particulars that every policy has, and any others that this one gives."""
        always = {"sex", "term", "issue_year", "second_age", "second_sex", "age", "amount"}
        keys = self.model_dump() | {"issue_year": self.year_of_issue}
        return {key: value for key, value in keys.items() if key in always or value is not None}

"""The benefits, premiums and expenses of a product. docs/products.md describes each key."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial.products.keys import (
    MAX_AMOUNT,
    BadKey,
    Frequency,
    Keys,
    Listed,
    Money,
    Proportion,
    Rate,
    Term,
    Years,
)
from actuarial.text import Text

State = Literal["active", "disabled", "both", "first-only", "second-only"]
"""Who is in force: one life, active or disabled; or two lives, both alive or only one."""

Event = Literal["death", "disability", "maturity", "survival", "surrender"]
ExpenseKind = Literal["acquisition", "commission", "collection", "administration"]

_CLAIM_TIMINGS = ("end-of-year", "mid-year", "end-of-month")
_TIMINGS = {"death": _CLAIM_TIMINGS, "disability": _CLAIM_TIMINGS, "survival": ("advance", "arrears")}
LARGEST_SHARE = {"amount": 1e6, "premiums": 5, "reserve": 2}
_NOT_FOR = {
    "death": "guaranteed reversion reversion_on accelerated",
    "disability": "guaranteed reversion reversion_on state",
    "maturity": "timing frequency deferred guaranteed years reversion reversion_on accelerated decreasing loan_rate",
    "survival": "accelerated decreasing loan_rate",
    "surrender": "timing frequency guaranteed reversion reversion_on accelerated state decreasing loan_rate",
}


class Benefit(Keys):
    """A sum paid on an event, or an annuity paid on survival."""

    on: Event
    share: Annotated[tuple[Annotated[float, Field(ge=0)], ...], Listed, Field(min_length=1)] = (1.0,)
    """By policy year; the last goes on."""
    of: Literal["amount", "premiums", "reserve"] = "amount"
    growth: Rate = 0.0
    increase: Annotated[float, Field(ge=-MAX_AMOUNT, le=MAX_AMOUNT)] = 0.0
    decreasing: bool = False
    loan_rate: Rate | None = None
    timing: Literal["end-of-year", "mid-year", "end-of-month", "advance", "arrears"] | None = None
    frequency: Frequency = 1
    deferred: Years = 0
    years: Term | None = None
    guaranteed: Years = 0
    state: State | None = None
    accelerated: bool = True
    reversion: Proportion | None = None
    reversion_on: Literal["first-life", "either-life"] = "first-life"

    @property
    def is_life_annuity(self) -> bool:
        """An annuity that starts on a known date, unlike one that waits for a disability or a death."""
        return self.on == "survival" and self.state in (None, "active", "both")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        self.refuse(_NOT_FOR[self.on], f"this does not apply to a benefit on {self.on}")
        if self.timing and self.timing not in _TIMINGS[self.on]:
            choices = ", ".join(_TIMINGS[self.on])
            raise BadKey(
                ("timing",),
                Text(
                    "'{timing}' does not apply on {on}. Choose from: {choices}.",
                    timing=self.timing,
                    on=self.on,
                    choices=choices,
                ),
            )
        self._check_amount()
        self._check_conditions()
        return self

    def _check_amount(self) -> None:
        if self.of == "reserve" and self.on != "surrender":
            raise BadKey(
                ("of",), Text("only a surrender value can be a share of the reserve. Use amount or premiums.")
            )
        if self.of == "premiums" and self.on == "survival":
            raise BadKey(("of",), Text("an annuity is a share of the amount. Remove of."))
        if max(self.share) > LARGEST_SHARE[self.of]:
            problem = (
                f"{max(self.share):g} times the {self.of} is not plausible. Write a decimal: 0.9 for 90%."
            )
            raise BadKey(("share",), problem)
        shapes = [key for key in ("growth", "increase", "decreasing") if getattr(self, key)]
        shapes += ["loan_rate"] if self.loan_rate is not None else []
        if self.of != "amount":
            self.refuse(" ".join(shapes), f"a share of the {self.of} follows the {self.of}")
        if len(shapes) > 1:
            self.refuse(shapes[1], f"the amount already changes by {shapes[0]}")
        if self.on != "survival" and self.loan_rate is None:
            self.refuse("frequency", "a lump sum has a frequency only with loan_rate, for the repayments")

    def _check_conditions(self) -> None:
        if self.on == "death" and self.state not in (None, "active", "disabled"):
            self.refuse("state", "with two lives, the key lives says which death is covered")
        if self.on == "disability" and self.accelerated:
            self.refuse(
                "years deferred", "outside these years disability would end the contract and pay nothing"
            )
        if self.state:
            self.refuse("guaranteed reversion", f"this annuity is paid only in the state '{self.state}'")
        if self.on == "survival" and not self.is_life_annuity:
            self.refuse(
                "years deferred growth increase", "this would count from issue, not from the first payment"
            )
        if self.reversion is None:
            self.refuse("reversion_on", "there is no reversion")
        if self.years and self.guaranteed > self.years:
            raise BadKey(
                ("guaranteed",),
                Text(
                    "{guaranteed} years outlast the annuity's {years}. Shorten it.",
                    guaranteed=self.guaranteed,
                    years=self.years,
                ),
            )


class Premium(Keys):
    """How premiums are paid: always in advance."""

    frequency: Frequency = 1
    years: Term | None = None
    single: bool | None = None
    growth: Rate = 0.0
    waiver: bool = False
    """Premiums stop on disability, or on the first death of two lives."""


class Expense(Keys):
    """A yearly cost, or for acquisition a cost at issue: fixed + per_amount x amount + per_premium x premium."""

    kind: ExpenseKind
    fixed: Money = 0.0
    per_amount: Proportion = 0.0
    per_premium: Annotated[tuple[Annotated[float, Field(ge=0, le=1.5)], ...], Listed, Field(min_length=1)] = (
        0.0,
    )
    """By policy year; the last goes on."""
    inflation: Rate = 0.0
    frequency: Frequency = 1

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not self.model_fields_set & {"fixed", "per_amount", "per_premium"}:
            raise BadKey((), Text("this expense has no size. Give fixed, per_amount or per_premium."))
        if self.kind != "administration":
            self.refuse("frequency", f"{self.kind} is paid with the premium")
        if self.kind == "acquisition":
            self.refuse("inflation", "acquisition is paid once, at issue")
            if len(self.per_premium) > 1:
                raise BadKey(
                    ("per_premium",), Text("acquisition is paid once. Give one value, or use commission.")
                )
        if self.inflation and not (self.fixed or self.per_amount):
            self.refuse("inflation", "inflation raises fixed and per_amount only, and there is neither")
        return self

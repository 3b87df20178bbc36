"""The keys of a product's benefits, premiums and expenses."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial.choices import Choices
from actuarial.products.keys import (
    MAX_AMOUNT,
    About,
    BadKey,
    Frequency,
    KeyRange,
    Keys,
    Listed,
    Proportion,
    Rate,
    Term,
    Years,
)
from actuarial.text import Text

State = Literal["active", "disabled", "both", "first-only", "second-only"]
"""Who is in force: one life, active or disabled; or two lives, both alive or only one."""
STATE_WORDS = {
    "active": ("activo", "activa"),
    "disabled": ("inválido", "inválida"),
    "both": ("ambos",),
    "first-only": ("solo el primero", "second dead"),
    "second-only": ("solo el segundo", "first dead"),
}

Event = Literal["death", "disability", "maturity", "survival", "surrender"]
_EVENT_WORDS = {
    "death": "fallecimiento",
    "disability": "invalidez",
    "maturity": "vencimiento",
    "survival": "supervivencia",
    "surrender": "rescate",
}

ExpenseKind = Literal["acquisition", "commission", "collection", "administration"]
_EXPENSE_WORDS = {
    "acquisition": "adquisición",
    "commission": "comisión",
    "collection": "cobro",
    "administration": "administración",
}

_CLAIM_TIMINGS = {"end-of-year": "fin de año", "mid-year": "mitad de año", "end-of-month": "fin de mes"}
_ANNUITY_TIMINGS = {"advance": "prepagable", "arrears": "pospagable"}
LARGEST_SHARE = {"amount": 1e6, "premiums": 5, "reserve": 2}


class OnlyOn:
    """The events whose benefits may have a key."""

    def __init__(self, *events: Event) -> None:
        self.events = events


_CLAIMS = OnlyOn("death", "disability")
_ANNUITIES = OnlyOn("survival")
_TIMED = OnlyOn("death", "disability", "survival")
_NOT_MATURITY = OnlyOn("death", "disability", "survival", "surrender")


class Benefit(Keys):
    """A sum paid on an event, or an annuity paid on survival."""

    on: Annotated[
        Event, Choices(_EVENT_WORDS), About(Text("The event. Survival is an annuity."), "contingencia")
    ]
    share: Annotated[
        tuple[Annotated[float, KeyRange(0, LARGEST_SHARE["amount"])], ...],
        Listed,
        Field(min_length=1),
        About(Text("The multiple that is paid of the amount, the premiums or the reserve."), "proporción"),
    ] = (1.0,)
    of: Annotated[
        Literal["amount", "premiums", "reserve"],
        Choices({"amount": "capital", "premiums": "primas", "reserve": "provisión"}),
        About(
            Text(
                "A lump sum may be a share of the gross premiums paid so far, "
                "and a surrender value of the Zillmer reserve, taken as at least 0."
            ),
            "calculada sobre",
        ),
    ] = "amount"
    timing: Annotated[
        Literal["end-of-year", "mid-year", "end-of-month", "advance", "arrears"] | None,
        Choices(_CLAIM_TIMINGS | _ANNUITY_TIMINGS),
        _TIMED,
        About(
            Text("By default a claim is paid at the year's end, and an annuity in advance."),
            "momento del pago",
        ),
    ] = None
    frequency: Annotated[
        Frequency, _TIMED, About(Text("Annuity payments or loan repayments a year."), "pagos al año")
    ] = 1
    deferred: Annotated[
        Years, _NOT_MATURITY, About(Text("Years from issue until it starts."), "diferimiento")
    ] = 0
    years: Annotated[
        Term | None,
        _NOT_MATURITY,
        About(Text("The most years that it lasts from its start. By default, to the term."), "temporalidad"),
    ] = None
    guaranteed: Annotated[
        Years,
        _ANNUITIES,
        About(
            Text("Years certain: paid in full, if the contract is in force at the start."),
            "años garantizados",
        ),
    ] = 0
    growth: Annotated[
        Rate, About(Text("Compound growth at each anniversary after the benefit starts."), "crecimiento")
    ] = 0.0
    increase: Annotated[
        float,
        KeyRange(-MAX_AMOUNT, MAX_AMOUNT, "money"),
        About(Text("In place of growth: money added each year. It may be negative."), "incremento anual"),
    ] = 0.0
    decreasing: Annotated[
        bool,
        _CLAIMS,
        About(Text("Each year the sum falls by its amount at issue over the term."), "decreciente"),
    ] = False
    loan_rate: Annotated[
        Rate | None,
        _CLAIMS,
        About(Text("The sum follows a loan at this annual effective rate."), "interés del préstamo"),
    ] = None
    state: Annotated[
        State | None,
        Choices(STATE_WORDS),
        OnlyOn("death", "maturity", "survival"),
        About(
            Text("Pay only in this state; by default, in any. The last three are for two lives."), "estado"
        ),
    ] = None
    accelerated: Annotated[
        bool,
        OnlyOn("disability"),
        About(Text("The disability capital ends the contract. If not, the other cover goes on."), "anticipo"),
    ] = True
    reversion: Annotated[
        Proportion | None,
        _ANNUITIES,
        About(Text("The share paid to the second life after the first dies."), "reversión"),
    ] = None
    reversion_on: Annotated[
        Literal["first-life", "either-life"],
        Choices({"first-life": "la primera", "either-life": "cualquiera"}),
        _ANNUITIES,
        About(Text("Whose death reduces the annuity of two lives."), "reversión al fallecer"),
    ] = "first-life"

    @property
    def is_life_annuity(self) -> bool:
        """An annuity that starts on a known date, unlike one that waits for a disability or a death."""
        return self.on == "survival" and self.state in (None, "active", "both")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        for key, field in type(self).model_fields.items():
            if any(isinstance(rule, OnlyOn) and self.on not in rule.events for rule in field.metadata):
                self.refuse([key], Text("this does not apply to a benefit on {event}", event=self.on))
        timings = _ANNUITY_TIMINGS if self.on == "survival" else _CLAIM_TIMINGS
        if self.timing and self.timing not in timings:
            problem = Text(
                "'{timing}' does not apply on {event}. Choose from: {choices}.",
                timing=self.timing,
                event=self.on,
                choices=", ".join(timings),
            )
            raise BadKey(("timing",), problem)
        self._check_amount()
        self._check_conditions()
        return self

    def _check_amount(self) -> None:
        if self.of == "reserve" and self.on != "surrender":
            problem = Text("only a surrender value can be a share of the reserve. Use amount or premiums.")
            raise BadKey(("of",), problem)
        if self.of == "premiums" and self.on == "survival":
            raise BadKey(("of",), Text("an annuity is a share of the amount. Remove of."))
        if (share := max(self.share)) > LARGEST_SHARE[self.of]:
            problem = Text(
                "{share:g} times the {of} is not plausible. Write a decimal: 0.9 for 90%.",
                share=share,
                of=self.of,
            )
            raise BadKey(("share",), problem)
        shapes = [key for key in ("growth", "increase", "decreasing") if getattr(self, key)]
        shapes += ["loan_rate"] if self.loan_rate is not None else []
        if self.of != "amount":
            self.refuse(shapes, Text("a share of the {of} follows the {of}", of=self.of))
        if shapes:
            self.refuse(shapes[1:], Text("the amount already changes by {key}", key=shapes[0]))
        if self.on != "survival" and self.loan_rate is None:
            self.refuse(
                ["frequency"], Text("a lump sum has a frequency only with loan_rate, for the repayments")
            )

    def _check_conditions(self) -> None:
        if self.on == "death" and self.state not in (None, "active", "disabled"):
            self.refuse(["state"], Text("with two lives, the key lives says which death is covered"))
        if self.on == "disability" and self.accelerated:
            reason = Text("outside these years disability would end the contract and pay nothing")
            self.refuse(["years", "deferred"], reason)
        if self.state:
            reason = Text("this annuity is paid only in the state '{state}'", state=self.state)
            self.refuse(["guaranteed", "reversion"], reason)
        if self.on == "survival" and not self.is_life_annuity:
            reason = Text("this would count from issue, not from the first payment")
            self.refuse(["years", "deferred", "growth", "increase"], reason)
        if self.reversion is None:
            self.refuse(["reversion_on"], Text("there is no reversion"))
        if self.years and self.guaranteed > self.years:
            problem = Text(
                "{guaranteed} years outlast the annuity's {years}. Shorten it.",
                guaranteed=self.guaranteed,
                years=self.years,
            )
            raise BadKey(("guaranteed",), problem)


class Premium(Keys):
    """How premiums are paid: always in advance."""

    frequency: Annotated[
        Frequency, About(Text("Premiums a year, in advance."), "primas al año", column="premium_frequency")
    ] = 1
    years: Annotated[
        Term | None,
        About(
            Text(
                "Years of premiums, which may not outlast the cover. By default the term, or an annuity's deferment."
            ),
            "años de pago",
            column="premium_years",
        ),
    ] = None
    single: Annotated[
        bool | None,
        About(
            Text("One premium, at issue. By default only an immediate annuity has it."),
            "prima única",
            column="premium_single",
        ),
    ] = None
    growth: Annotated[
        Rate,
        About(
            Text("Compound growth at each anniversary."), "crecimiento de la prima", column="premium_growth"
        ),
    ] = 0.0
    waiver: Annotated[
        bool,
        About(
            Text("Premiums stop on disability, or at the first death under a last-survivor contract."),
            "exoneración",
            column="premium_waiver",
        ),
    ] = False


class Expense(Keys):
    """A yearly cost, or for acquisition a cost at issue: fixed + per_amount x amount + per_premium x premium."""

    kind: Annotated[
        ExpenseKind,
        Choices(_EXPENSE_WORDS),
        About(
            Text(
                "Acquisition is paid once, at issue; commission and collection with each premium; "
                "administration while in force."
            ),
            "clase",
        ),
    ]
    fixed: Annotated[
        float, KeyRange(0, MAX_AMOUNT, "money"), About(Text("Money a year; for acquisition, once."), "fijo")
    ] = 0.0
    per_amount: Annotated[
        Proportion,
        About(Text("Share of the policy's amount a year; for acquisition, once."), "sobre capital"),
    ] = 0.0
    per_premium: Annotated[
        tuple[Annotated[float, KeyRange(0, 1.5, "share")], ...],
        Listed,
        Field(min_length=1),
        About(
            Text("Share of each gross premium; for acquisition, of the first year's total."), "sobre prima"
        ),
    ] = (0.0,)
    inflation: Annotated[
        Rate, About(Text("At each anniversary, raises all but the share of the premium."), "inflación")
    ] = 0.0
    frequency: Annotated[
        Frequency, About(Text("For administration only: payments a year, in advance."), "pagos al año")
    ] = 1

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not self.model_fields_set & {"fixed", "per_amount", "per_premium"}:
            raise BadKey((), Text("this expense has no size. Give fixed, per_amount or per_premium."))
        if self.kind != "administration":
            self.refuse(["frequency"], Text("{kind} is paid with the premium", kind=self.kind))
        if self.kind == "acquisition":
            self.refuse(["inflation"], Text("acquisition is paid once, at issue"))
            if len(self.per_premium) > 1:
                problem = Text("acquisition is paid once. Give one value, or use commission.")
                raise BadKey(("per_premium",), problem)
        if self.inflation and not (self.fixed or self.per_amount):
            self.refuse(
                ["inflation"], Text("inflation raises fixed and per_amount only, and there is neither")
            )
        return self

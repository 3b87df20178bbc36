"""The keys of a product's benefits, premiums and expenses."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial.choices import Choices
from actuarial.products.keys import (
    MAX_AMOUNT,
    About,
    BadKey,
    CalendarMonth,
    Frequency,
    KeyRange,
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
_QUANTITY_WORDS = {
    "amount": "capital",
    "lump_sum": "capital adicional",
    "premiums": "primas",
    "reserve": "provisión",
    "account": "saldo",
}
LARGEST_SHARE = {"amount": 1e6, "lump_sum": 1e6, "premiums": 5, "reserve": 2, "account": 5}


class OnlyOn:
    """The events whose benefits may have a key."""

    def __init__(self, *events: Event) -> None:
        self.events = events


_CLAIMS = OnlyOn("death", "disability")
_ANNUITIES = OnlyOn("survival")
_LUMP_SUMS = OnlyOn("death", "disability", "maturity", "surrender")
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
        About(Text("The multiple that is paid of the quantity named by `of`."), "proporción"),
    ] = (1.0,)
    of: Annotated[
        Literal["amount", "lump_sum", "premiums", "reserve", "account"],
        Choices(_QUANTITY_WORDS),
        About(
            Text(
                "A capital may be a share of the policy's lump sum, of the gross premiums paid so far or of the "
                "account; and a surrender value also of the Zillmer reserve, taken as at least 0."
            ),
            "calculada sobre",
        ),
    ] = "amount"
    at_least: Annotated[
        Literal["amount"] | None,
        Choices({"amount": "capital"}),
        _LUMP_SUMS,
        About(Text("A share of the account is never less than the policy's amount."), "como mínimo"),
    ] = None
    less_paid: Annotated[
        bool,
        _LUMP_SUMS,
        About(Text("The sum falls by the pensions paid so far, down to 0."), "menos rentas pagadas"),
    ] = False
    timing: Annotated[
        Literal["end-of-year", "mid-year", "end-of-month", "advance", "arrears"] | None,
        Choices(_CLAIM_TIMINGS | _ANNUITY_TIMINGS),
        _TIMED,
        About(
            Text(
                "By default a claim is paid at the year's end (an account's at the month's), and an annuity in advance."
            ),
            "momento del pago",
        ),
    ] = None
    frequency: Annotated[
        Frequency, _TIMED, About(Text("Annuity payments or loan repayments a year."), "pagos al año")
    ] = 1
    extra_months: Annotated[
        tuple[CalendarMonth, ...],
        Listed,
        _ANNUITIES,
        About(
            Text(
                "The calendar months in which a monthly annuity pays twice. The amount is the year's total."
            ),
            "meses de paga extra",
        ),
    ] = ()
    deferred: Annotated[
        Years, _NOT_MATURITY, About(Text("Years from issue until it starts."), "diferimiento")
    ] = 0
    years: Annotated[
        Term | None,
        _NOT_MATURITY,
        About(Text("The most years that it lasts from its start. By default, to the term."), "temporalidad"),
    ] = None
    until_start: Annotated[
        bool,
        OnlyOn("death", "surrender"),
        About(
            Text("It ends when the life annuity starts, whatever day that is."), "hasta el inicio de la renta"
        ),
    ] = False
    certain: Annotated[
        bool,
        OnlyOn("maturity"),
        About(Text("The capital is paid at the term whether or not the insured lives."), "a plazo fijo"),
    ] = False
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
    growth_month: Annotated[
        CalendarMonth | None,
        _ANNUITIES,
        About(
            Text("Growth or increase applies each year from this calendar month, not from the anniversary."),
            "mes de revalorización",
        ),
    ] = None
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
        OnlyOn("death", "maturity", "survival", "surrender"),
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
        self._check_calendar()
        return self

    def _check_amount(self) -> None:
        if self.of == "reserve" and self.on != "surrender":
            problem = Text("only a surrender value can be a share of the reserve. Use amount or premiums.")
            raise BadKey(("of",), problem)
        if self.of != "amount" and self.on == "survival":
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
        if self.of != "account":
            self.refuse(["at_least"], Text("only a share of the account has a least sum"))
        if self.of in ("reserve", "account") and self.less_paid:
            self.refuse(["less_paid"], Text("a share of the {of} follows the {of}", of=self.of))
        if self.of not in ("amount", "lump_sum"):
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
        if self.certain:
            self.refuse(["state"], Text("a certain capital is paid in every state"))
            if self.of not in ("amount", "lump_sum") or self.less_paid:
                problem = Text(
                    "a certain capital is a share of the amount or of the lump sum. Remove certain."
                )
                raise BadKey(("certain",), problem)
        if self.until_start:
            self.refuse(["years"], Text("the benefit already ends when the annuity starts"))
            if self.less_paid:
                raise BadKey(("less_paid",), Text("no pension is paid before the annuity starts. Remove it."))
        if self.state:
            reason = Text("this annuity is paid only in the state '{state}'", state=self.state)
            self.refuse(["guaranteed", "reversion"], reason)
        if self.on == "survival" and not self.is_life_annuity:
            reason = Text("this would count from issue, not from the first payment")
            self.refuse(["years", "deferred"], reason)
        if self.reversion is None:
            self.refuse(["reversion_on"], Text("there is no reversion"))
        if self.years and self.guaranteed > self.years:
            problem = Text(
                "{guaranteed} years outlast the annuity's {years}. Shorten it.",
                guaranteed=self.guaranteed,
                years=self.years,
            )
            raise BadKey(("guaranteed",), problem)

    def _check_calendar(self) -> None:
        if self.extra_months and self.frequency != 12:
            raise BadKey(
                ("extra_months",), Text("only a monthly annuity has extra payments. Set frequency = 12.")
            )
        if len(set(self.extra_months)) < len(self.extra_months):
            raise BadKey(("extra_months",), Text("a month is given twice. Name each once."))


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
    share: Annotated[
        tuple[Annotated[float, KeyRange(0, 1000)], ...],
        Listed,
        Field(min_length=1),
        About(
            Text("In place of growth: each policy year's premium as a multiple of the first's, which is 1."),
            "proporción de la prima",
            column="premium_share",
        ),
    ] = (1.0,)
    frequency_loading: Annotated[
        Annotated[float, KeyRange(0, 0.5, "share")],
        About(
            Text("The share that paying by instalments adds to the gross premium."),
            "recargo por fraccionamiento",
        ),
    ] = 0.0
    renewable: Annotated[
        bool,
        About(Text("Each year's premium is that of one year's cover, at the age then reached."), "renovable"),
    ] = False
    until_age: Annotated[
        Years | None, About(Text("The age at which renewable cover ends."), "renovable hasta la edad")
    ] = None
    guaranteed_renewal: Annotated[
        bool | None,
        About(
            Text("Whether flows and the best estimate run past the next renewal. Renewable cover must say."),
            "renovación garantizada",
        ),
    ] = None

    @property
    def loading(self) -> float:
        """The gross premium over the one that the equivalence principle gives."""
        return 1 + self.frequency_loading * (self.frequency > 1)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.share[0] != 1:
            problem = Text("these are multiples of the first year's premium. Start the list with 1.")
            raise BadKey(("share",), problem)
        if self.growth and len(self.share) > 1:
            self.refuse(["growth"], Text("the amount already changes by {key}", key="share"))
        if not self.renewable:
            self.refuse(["until_age", "guaranteed_renewal"], Text("the cover is not renewable"))
            return self
        changed = self.model_dump(include={"years", "growth", "share", "waiver"}, exclude_defaults=True)
        reason = Text("each year of renewable cover has its own premium")
        self.refuse([*changed, *["single"] * bool(self.single)], reason)
        if self.guaranteed_renewal is None:
            problem = Text("say whether flows run past the next renewal. Give true or false.")
            raise BadKey(("guaranteed_renewal",), problem)
        return self


class Account(Keys):
    """A savings account. It earns the pricing interest, which is its guaranteed rate."""

    premium_charge: Annotated[
        Proportion, About(Text("The share of each premium that is not credited."), "recargo sobre prima")
    ] = 0.0
    fund_charge: Annotated[
        Annotated[float, KeyRange(0, 0.2, "share")],
        About(Text("A yearly share of the balance, taken by twelfths."), "recargo sobre saldo"),
    ] = 0.0
    fixed_charge: Annotated[Money, About(Text("Money a year, taken by twelfths."), "recargo fijo")] = 0.0
    profit_share: Annotated[
        Proportion,
        About(
            Text(
                "On the best estimate it earns this share of the forward rate, if that beats the guarantee."
            ),
            "participación en beneficios",
        ),
    ] = 0.0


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
        tuple[Money, ...],
        Listed,
        Field(min_length=1),
        About(Text("Money a year; for acquisition, once."), "fijo"),
    ] = (0.0,)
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
            for key in ("fixed", "per_premium"):
                if len(getattr(self, key)) > 1:
                    raise BadKey((key,), Text("acquisition is paid once. Give one value, or use commission."))
        if self.inflation and not (any(self.fixed) or self.per_amount):
            self.refuse(
                ["inflation"], Text("inflation raises fixed and per_amount only, and there is neither")
            )
        return self

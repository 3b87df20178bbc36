"""The keys of a product file as a whole, and of its bases and tables."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from actuarial.choices import Choices
from actuarial.conventions import Extrapolation
from actuarial.products.basis import Fractional
from actuarial.products.keys import About, BadKey, CalendarYear, KeyRange, Keys, Listed, Proportion, Years
from actuarial.products.policy import SamplePolicy
from actuarial.products.product import Lives
from actuarial.products.terms import Account, Benefit, Expense, Premium
from actuarial.text import Text


class TableKeys(Keys):
    """A table with its adjustments. A bare name or path stands for `{ table = ... }`."""

    table: Annotated[Any, About(Text("A shipped table or a file."), holds="table")] = None
    M: Annotated[Any, About(Text("In place of one table: the men's."), holds="table")] = None
    F: Annotated[Any, About(Text("In place of one table: the women's."), holds="table")] = None
    law: Annotated[
        Literal["makeham", "gompertz"] | None,
        Choices.codes("makeham", "gompertz"),
        About(Text("In place of a table: a force of mortality of a + b c^age, closed at 130.")),
    ] = None
    a: Annotated[Proportion, About(Text("Makeham's constant. Gompertz's law has none."), required=True)] = 0.0
    b: Annotated[
        float, KeyRange(0, 1, above=True, below=True), About(Text("A law's level."), required=True)
    ] = 0.0
    c: Annotated[
        float, KeyRange(1, 2), About(Text("A law's growth with each year of age."), required=True)
    ] = 1.0
    select_years: Annotated[int, KeyRange(0, 50, "years"), About(Text("A law's select period."))] = 0
    select_factor: Annotated[
        float,
        KeyRange(0.01, 10),
        About(Text("At duration s, a law's force is multiplied by select_factor^(select_years - s).")),
    ] = 1.0
    base_year: Annotated[
        CalendarYear | None, About(Text("The year that a file with an improvement column describes."))
    ] = None
    unisex: Annotated[
        Proportion | None,
        About(
            Text("The men's weight in a blend of the two sexes' rates. By default, by sex."),
            "peso de hombres",
        ),
    ] = None
    scale: Annotated[float, KeyRange(0, 20), About(Text("Multiplies each rate."), "factor de mortalidad")] = (
        1.0
    )
    extra: Annotated[Proportion, About(Text("Added to each rate, after the scale."), "sobremortalidad")] = 0.0
    age_shift: Annotated[
        int,
        KeyRange(-50, 50, "years"),
        About(Text("Years added to the age at which the table is read."), "desplazamiento de edad"),
    ] = 0
    generation: Annotated[
        Literal["issue", "birth"],
        Choices({"issue": "emisión", "birth": "nacimiento"}),
        About(
            Text("A generational table's generation: the year of issue less the age, or the year of birth."),
            "generación",
        ),
    ] = "issue"
    close: Annotated[bool, About(Text("Whoever outlives the last age dies in the next year."))] = False

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        given, select = self.model_fields_set, {"select_years", "select_factor"}
        if given & {"table", "M", "F", "law"} not in ({"table"}, {"M", "F"}, {"law"}):
            raise BadKey((), Text("give either table, or both M and F, or law."))
        if not self.law:
            parameters = ["a", "b", "c", "select_years", "select_factor"]
            self.refuse(parameters, Text("this is a parameter of a law, and there is none"))
            return self
        self.refuse(["base_year", "unisex"], Text("a law has one set of rates"))
        if self.law == "gompertz":
            self.refuse(["a"], Text("Gompertz's law has no constant; Makeham's has"))
        needed = {"a", "b", "c"} if self.law == "makeham" else {"b", "c"}
        if given & select:
            needed |= select
        for key in sorted(needed - given):
            raise BadKey((key,), Text("the law needs this key. Add it."))
        return self


class BasisKeys(Keys):
    """`[basis]`: the pricing assumptions."""

    death: Annotated[
        Any, About(Text("A shipped table or a file."), "tabla de mortalidad", holds="table", required=True)
    ] = None
    interest: Annotated[
        Any,
        About(
            Text("A rate, rates by policy year, a shipped curve or a curve file."),
            "interés técnico",
            holds="interest",
            required=True,
        ),
    ] = None
    extrapolate: Annotated[
        Extrapolation | None,
        Choices.codes("flat-forward"),
        About(Text("Extends the curve beyond its last term.")),
    ] = None
    disability: Annotated[
        Any,
        About(
            Text(
                "Rates of incidence. Disability ends the contract unless a waiver or a benefit needs it to go on."
            ),
            "tabla de invalidez",
            holds="table",
        ),
    ] = None
    disability_until: Annotated[
        Years | None,
        About(
            Text("The age at which disability cover stops. No rate is needed from then on."),
            "invalidez hasta la edad",
        ),
    ] = None
    disabled_death: Annotated[
        Any,
        About(
            Text("Mortality of the disabled, by attained age. Required for a disability annuity."),
            "mortalidad de inválidos",
            holds="table",
        ),
    ] = None
    second_death: Annotated[
        Any,
        About(
            Text("Mortality of the second life. By default, the first's table."),
            "tabla de la segunda cabeza",
            holds="table",
        ),
    ] = None
    fractional: Annotated[
        Fractional,
        Choices({"uniform": "uniforme", "constant-force": "fuerza constante"}),
        About(Text("How deaths fall within each year of age."), "fracción de año"),
    ] = "uniform"
    with_lapses: Annotated[bool, About(Text("Lets the lapse rates enter this basis."))] = False


class ReservingKeys(BasisKeys):
    """`[reserving]`: what differs from `[basis]`."""

    death: Annotated[
        Any,
        About(
            Text("By default, the pricing mortality."),
            "tabla de provisión",
            column="reserving_death",
            holds="table",
        ),
    ] = None
    interest: Annotated[
        Any,
        About(
            Text("By default, the pricing interest."),
            "interés de provisión",
            column="reserving_interest",
            holds="interest",
        ),
    ] = None
    expense: Annotated[tuple[Expense, ...], Listed] | None = None


class BestEstimateKeys(ReservingKeys):
    """`[best_estimate]`: what differs from `[basis]`, for the profit test."""

    death: Annotated[
        Any,
        About(
            Text("The mortality in the profit test. By default, the pricing one."),
            "tabla de mejor estimación",
            column="best_estimate_death",
            holds="table",
        ),
    ] = None
    interest: Annotated[
        Any,
        About(
            Text("The return earned in the profit test. By default, the pricing interest."),
            "rentabilidad esperada",
            column="best_estimate_interest",
            holds="interest",
        ),
    ] = None
    with_lapses: Annotated[bool, About(Text("Lets the lapse rates enter this basis."))] = True
    risk_discount: Annotated[
        Any,
        About(
            Text("Discounts the profits. By default, the return earned."),
            "tasa de descuento",
            holds="interest",
        ),
    ] = None


class LapseKeys(Keys):
    rates: Annotated[
        tuple[Proportion, ...],
        Listed,
        Field(min_length=1),
        About(Text("Yearly lapse rates."), "caídas", column="lapses"),
    ]
    in_payment: Annotated[
        bool | None,
        About(
            Text(
                "Lapses go on after an annuity starts. By default they do for an immediate annuity with a "
                "surrender value."
            ),
            "caídas con la renta en curso",
        ),
    ] = None


class ProductKeys(Keys):
    name: Annotated[str | None, About(Text("Shown in reports. By default, the file's stem."))] = None
    lives: Annotated[
        Lives,
        Choices({"single": "una", "joint": "conjunta", "last-survivor": "último superviviente"}),
        About(
            Text(
                "A joint contract ends at the first death of two, a last-survivor one at the second. "
                "That death is the one covered. Two lives cannot have disability."
            ),
            "cabezas",
        ),
    ] = "single"
    policy: SamplePolicy = Field(default_factory=SamplePolicy)
    basis: BasisKeys
    reserving: ReservingKeys | None = None
    best_estimate: BestEstimateKeys | None = None
    premium: Premium = Field(default_factory=Premium)
    benefit: Annotated[tuple[Benefit, ...], Listed, Field(max_length=50)]
    expense: Annotated[tuple[Expense, ...], Listed, Field(max_length=50)] = ()
    lapses: LapseKeys | None = None
    account: Account | None = None

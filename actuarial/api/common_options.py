"""The options that several commands share."""

import datetime as dt
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, TypeAlias

from actuarial.api import parsers
from actuarial.conventions import RIA_MONTHS, Extrapolation, Method
from actuarial.options import Option, Range
from actuarial.text import Language, Text

if TYPE_CHECKING:
    from actuarial.core.flows import Flows
    from actuarial.readers.bases import InterestSpec
    from actuarial.readers.curves import CurveLike
    from actuarial.readers.products import ProductSpec
    from actuarial.readers.sheet import Location

LanguageOption: TypeAlias = Annotated[
    Language | None,
    Option(Text("The language of messages and workbooks."), default=Text("ACTUARIAL_LANG, or else en")),
]
Threads: TypeAlias = Annotated[
    int | None,
    Option(Text("The threads to use."), "count", Range(1, 256), default=Text("one for each core, up to 8")),
]

# One policy
ProductOption: TypeAlias = Annotated[
    "ProductSpec", Option(Text("A product file, or a shipped product such as savings-55."))
]
SumInsured: TypeAlias = Annotated[
    float | None, Option(Text("The sum insured, or an annuity's yearly amount."), "money")
]
PricingInterest: TypeAlias = Annotated[
    "InterestSpec | None",
    Option(Text("The pricing interest: a rate, a curve's name or a file."), metavar="CURVE"),
]
IssueYear: TypeAlias = Annotated[
    int | None,
    Option(
        Text(
            "The calendar year of issue, for generational tables. It moves the sample's dates by as many years."
        )
    ),
]
IssueDate: TypeAlias = Annotated[
    dt.date | str | None,
    Option(
        Text("The day of issue, for an annuity that follows the calendar."),
        example="2026-03-31",
        metavar="DATE",
    ),
]
CloseTable: TypeAlias = Annotated[
    bool, Option(Text("Whoever outlives a mortality table dies in the next year."))
]

# Flows on a curve
FlowsFile: TypeAlias = Annotated[
    "Flows | Location", Option(Text("A flows file: time or date, liabilities, and any premiums and assets."))
]
MarketCurve: TypeAlias = Annotated[
    "CurveLike", Option(Text("The market rates: a curve's name, a file or a flat rate."), metavar="CURVE")
]
ValuationDate: TypeAlias = Annotated[
    dt.date | str | None, Option(Text("The valuation date."), example="2025-12-31", metavar="DATE")
]
Extrapolate: TypeAlias = Annotated[
    Extrapolation | None,
    Option(
        Text("Carry a curve's last forward rate beyond its last term. Without it, later flows are refused.")
    ),
]
RiaMonths: TypeAlias = Annotated[
    float | None,
    Option(Text("The most RIA that is accepted."), "months", Range(0, 3600), default=f"{RIA_MONTHS:g}"),
]
DealingCost: TypeAlias = Annotated[
    float, Option(Text("The cost of a purchase or sale, as a share of its value."), "rate", Range(0, 0.05))
]

# The legal tests
LegalMethod: TypeAlias = Annotated[Method | None, Option(Text("The legal method of matching."))]
MidMonth: TypeAlias = Annotated[
    bool, Option(Text("Take payments on the 15th and receipts at the month's end."))
]
Interpret: TypeAlias = Annotated[
    Mapping[str, str] | None,
    Option(
        Text("Change an interpretation of the law."),
        parse=parsers.choices_by_name,
        example="direction=up",
        repeated=True,
        metavar="NAME=CHOICE",
    ),
]
MinSurplus: TypeAlias = Annotated[
    float | None,
    Option(
        Text("review-2013: the least surplus, as a share of the assets."), "rate", Range(0, 1, below=True)
    ),
]
MatchedYears: TypeAlias = Annotated[
    float | None,
    Option(Text("review-2013: the initial period."), "years", Range(0.08, 300, below=True), default="2"),
]
SpainRating: TypeAlias = Annotated[
    str | None,
    Option(Text("Spain's rating, for other public debt rated BB or B."), example="A-", metavar="RATING"),
]

"""The Renewals sheet: the equivalence principle within each policy year of renewable cover."""

from __future__ import annotations

from actuarial.core import quantities
from actuarial.reports.price.algebra import minus, plus, times
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.model import AGE, PER_PREMIUM, POLICY_YEAR, PricingBook
from actuarial.reports.price.premiums import NONE_ENOUGH, loaded, present_value
from actuarial.reports.toolkit import FACTOR, INTEGER, MONEY, Sheet
from actuarial.text import Text

_VALUES = Text("Value at issue of the year's flows")


def renewals_sheet(model: PricingBook) -> Sheet | None:
    """The empty sheet, if the cover is renewable."""
    purpose = Text("Each year's premium pays for that year's cover, at the age then reached.")
    return model.sheet(Text("Renewals"), purpose) if model.product.premium.renewable else None


def add_renewals(model: PricingBook, sheet: Sheet, pricing: FlowsSheet) -> None:
    """The table `renewals`, whose column `gross` has each policy year's premium."""
    grid = model.grid(sheet, "renewals", model.span)
    grid.bare("t", POLICY_YEAR, 'IF([t-1]<years,[t-1]+1,"")', INTEGER, first='IF(covered,1,"")')
    grid.add("age", AGE, "age+[t]-1", INTEGER)
    in_year = f"--(INT({pricing.interest.time('start').all})=[t]-1)"
    for stream in (pricing.schedule.premium, *pricing.outgo):
        format, unit = (FACTOR, PER_PREMIUM) if stream.per_premium else (MONEY, "")
        formula = present_value(pricing, stream, stream.amounts, in_year)
        grid.add(stream.key, stream.label, formula, format, unit=unit, group=_VALUES)
    money, on_premium = (
        [grid[s.key] for s in pricing.outgo if s.per_premium == per] for per in (False, True)
    )
    label = Text("Share of the premium left for the cover")
    kept = grid.add(
        "kept", label, f'IF([premium]>0,({minus("[premium]", *on_premium)})/[premium],"")', FACTOR, group=" "
    )
    model.inputs.rule("priced", NONE_ENOUGH, f"MIN({kept.all})", (1e-9, 1))
    message = Text(
        "The first year's cover costs nothing, so later premiums cannot follow from it. Check the table."
    )
    model.inputs.rule("priced", message, f"IF({plus(*(column.first for column in money))}>0,0,1)")
    premium = times(loaded(model), f"({plus(*money)})/([premium]*[kept])")
    grid.add(
        "gross",
        quantities.label("gross_premium"),
        f'IF(priced,IF([premium]>0,{premium},[gross-1]),"")',
        first=f'IF(priced,{premium},"")',
        group=" ",
        note=Text("A year that nobody reaches keeps the premium of the year before."),
        expect=[year.gross for year in model.result.contract.renewals],
        strong=True,
    )
    label = Text("The first year of the renewals has the premium at issue")
    model.book.check(label, grid["gross"].first, "gross_premium", when="priced")

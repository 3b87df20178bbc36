"""`value`: a portfolio at a closing date."""

import datetime as dt
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Annotated

from actuarial.api.common_options import CloseTable, Extrapolate, Threads
from actuarial.conventions import AgeBasis, ValuationMethod
from actuarial.errors import InputError
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.projection.portfolio.valuation import Valuation
    from actuarial.readers.bases import InterestSpec
    from actuarial.readers.product_library import Products
    from actuarial.readers.sheet import Location
    from actuarial.readers.valuation_scenarios import Scenarios


@command(
    Text("Value a portfolio at a closing date: provisions, flows, durations and stresses."),
    reading=("date_order", "m_means", "percent", "per_mille"),
    writes_flows=True,
)
def value(
    policies: Annotated["Location", Option(Text("A CSV, Parquet or Excel file, or sample:policies."))],
    *,
    date: Annotated[dt.date | str, Option(Text("The closing date."), example="2025-12-31", metavar="DATE")],
    products: Annotated["Products", Option(Text("The folder of the product files."), metavar="DIR")] = None,
    curve: Annotated[
        "InterestSpec | None",
        Option(
            Text("Discount on this curve or rate, from the closing date. It never reprices."), metavar="CURVE"
        ),
    ] = None,
    age_basis: Annotated[AgeBasis, Option(Text("The birthday that gives the age at issue."))] = "nearest",
    method: Annotated[
        ValuationMethod, Option(Text("The value between anniversaries; interpolated is ROSSP art. 32.3."))
    ] = "exact",
    best_estimate: Annotated[
        bool, Option(Text("Flows, durations and targets on the best-estimate basis."))
    ] = False,
    stress: Annotated[
        str | Iterable[str],
        Option(
            Text(
                "all, or mortality, longevity, disability, lapses, expenses or rates; "
                "with a size, if not the standard one."
            ),
            example="rates=-0.005",
            repeated=True,
        ),
    ] = (),
    scenarios: Annotated[
        "Scenarios | None",
        Option(Text("A table of your own changes to the bases, or sample:scenarios."), metavar="FILE"),
    ] = None,
    skip_invalid: Annotated[bool, Option(Text("Go on without the bad rows, and list them."))] = False,
    policy: Annotated[
        str | None, Option(Text("Value only this policy, and show its workings."), metavar="ID")
    ] = None,
    per_policy: bool = True,
    by_scenario: bool = False,
    extrapolate: Extrapolate = None,
    close_table: CloseTable = False,
    threads: Threads = None,
    chunk_size: Annotated[int, Option(Text("The most rows valued at a time."), "count", Range(1))] = 50_000,
    scheduler: Annotated[
        str | None, Option(Text("The address of a Dask scheduler."), metavar="ADDRESS")
    ] = None,
    progress: Callable[[int, int | None], None] | None = None,
    reading: ReadOptions = DETECT,
) -> "Valuation":
    """The provisions, flows, durations and targets of a portfolio at the closing date.

    The policies may also be a DataFrame, and `products` a mapping from the names in the file to products.
    `scenarios` may also be a DataFrame or `Scenario` objects. `per_policy=False` keeps only totals, and
    `by_scenario=True` keeps each policy's results under each stress and scenario.
    `progress(rows done, rows expected)` is called after each chunk.
    """
    from actuarial.api.valuation import value_portfolio
    from actuarial.projection.portfolio.settings import ValuationSettings
    from actuarial.projection.portfolio.stresses import parse_stresses
    from actuarial.readers.curves import read_curve
    from actuarial.readers.flows import valuation_date
    from actuarial.readers.product_library import ProductLibrary
    from actuarial.readers.valuation_scenarios import read_valuation_scenarios

    closing_date = valuation_date(date)
    if closing_date is None:
        raise InputError("The closing date is missing. Give it as in `--date 2025-12-31`.")
    if threads is not None and scheduler is not None:
        raise InputError("--threads is for this machine; a cluster's workers have their own. Leave it out.")
    discount = None if curve is None else read_curve(curve, extrapolate=extrapolate, reading=reading)
    stresses = parse_stresses(stress or ())
    own = read_valuation_scenarios(
        () if scenarios is None else scenarios,
        taken=(each.name for each in stresses),
        extrapolate=extrapolate,
        reading=reading,
    )
    if by_scenario and not (stresses or own):
        raise InputError("--by-scenario has nothing to list. Give --stress or --scenarios too.")
    return value_portfolio(
        policies,
        ValuationSettings(
            closing_date, age_basis, method, discount, best_estimate, stresses, own, by_scenario
        ),
        ProductLibrary(products, policies, extrapolate, close_table, reading),
        reading=reading,
        skip_invalid=skip_invalid,
        policy=policy,
        per_policy=per_policy,
        threads=threads,
        chunk_size=chunk_size,
        scheduler=scheduler,
        progress=progress,
    )

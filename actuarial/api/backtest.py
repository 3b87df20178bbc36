"""`backtest`: how immunization strategies would have done over a history of curves."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from actuarial.api import parsers
from actuarial.api.common_options import DealingCost, Extrapolate
from actuarial.conventions import Compounding
from actuarial.errors import InputError, flag
from actuarial.options import Option, Range, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.backtesting.history import History
    from actuarial.backtesting.result import Backtest
    from actuarial.core.flows import Flows
    from actuarial.readers.bonds import BondsLike
    from actuarial.readers.products import ProductSpec
    from actuarial.readers.sheet import Location

SIMULATED = "simulated"

_ASSETS_UNUSED = Text("The flows' assets are not used: each strategy buys its own.")


@command(Text("Compare immunization strategies over past curves."), reading=("date_order", "percent"))
def backtest(
    history: Annotated[
        "Location | History",
        Option(Text("A file of curves by date, an ECB download, or the word simulated.")),
    ],
    *,
    horizons: Annotated[
        Sequence[float],
        Option(
            Text("The windows' lengths, in whole years. A window begins every half-year."),
            parse=parsers.numbers,
            example="1,5",
        ),
    ] = (1, 2, 3),
    start: Annotated[
        dt.date | str | None,
        Option(Text("The first window's date."), default=Text("the first curve's"), metavar="DATE"),
    ] = None,
    bonds: Annotated[
        "BondsLike | None",
        Option(Text("The bonds on offer."), default=Text("a generated market"), metavar="FILE"),
    ] = None,
    dealing_cost: DealingCost = 0.0,
    product: Annotated["ProductSpec | None", Option(Text("Also run this product's sample policy."))] = None,
    liabilities: Annotated[
        "Location | Flows | None", Option(Text("Or the contract in this flows file."), metavar="FILE")
    ] = None,
    date: Annotated[
        dt.date | str | None, Option(Text("The valuation date of flows given by date."), metavar="DATE")
    ] = None,
    compounding: Annotated[
        Compounding | None, Option(Text("The compounding of the history's rates."), default="annual")
    ] = None,
    series: Annotated[str | None, Option(Text("One of a file's curves."), example="with_VA")] = None,
    trust_units: Annotated[
        bool, Option(Text("Accept rates that look a hundred times too large or small."))
    ] = False,
    max_gap: Annotated[
        int | None,
        Option(
            Text("The longest gap between two curves of a window. A longer one would hide a quarter."),
            "days",
            Range(1, 95),
            default=Text("14, or 1.5 times the usual gap if more"),
        ),
    ] = None,
    extrapolate: Extrapolate = None,
    seed: Annotated[
        int | None,
        Option(Text("The seed of the simulated history."), "integer", Range(0, 2**32 - 1), default="1"),
    ] = None,
    years: Annotated[
        int | None, Option(Text("The length of the simulated history."), "years", Range(1, 200), default="20")
    ] = None,
    reading: ReadOptions = DETECT,
    progress: Callable[[int, int], None] | None = None,
) -> "Backtest":
    """Run the portfolio structures of Soto and Prats, and any contract given, through a history of curves.

    `reading.percent` applies to the history alone. `progress(runs done, runs in all)` is called as it goes.
    """
    from actuarial import price, read_flows
    from actuarial.backtesting.history import CurveTimeline, History
    from actuarial.backtesting.result import Experiment
    from actuarial.backtesting.simulation import simulate_history
    from actuarial.core.calendar import as_date
    from actuarial.readers.history import read_history
    from actuarial.readers.past_bonds import read_past_bonds

    if product is not None and liabilities is not None:
        raise InputError("--product and --liabilities each give the contract. Give one of them.")
    if date is not None and liabilities is None:
        raise InputError(
            "--date is the time 0 of --liabilities. To choose the first window's date, give --start."
        )
    of_file = {
        "compounding": compounding,
        "series": series,
        "trust_units": trust_units,
        "percent": reading.percent,
    }
    of_simulation = {name: value for name, value in (("seed", seed), ("years", years)) if value is not None}
    simulated = isinstance(history, str) and history.lower() == SIMULATED
    if simulated or isinstance(history, History):
        for name in filter(of_file.get, of_file):
            raise InputError(
                "{option} says how to read a file, and this history is not one. Leave it out.",
                option=flag(name),
            )
    if simulated:
        curves = simulate_history(**of_simulation)
    else:
        for name in of_simulation:
            raise InputError("{option} is only for the history 'simulated'. Leave it out.", option=flag(name))
        curves = read_history(
            history, compounding=compounding, series=series, trust_units=trust_units, reading=reading
        )
    first = None if start is None else as_date(start, flag("start"))
    timeline = CurveTimeline(curves, start=first, max_gap=max_gap, extrapolate=extrapolate)
    reading = replace(reading, percent=False)
    sources = [curves.source]
    notes: list[Text] = []
    listed = contract = None
    if bonds is not None:
        market = read_past_bonds(bonds, reading=reading)
        listed = (market.source.name if market.source else "bonds", market.bonds)
        sources.append(market.source)
    if product is not None:
        pricing = price(product, reading=reading)
        contract = (pricing.contract.product.name, pricing.flows)
        sources += pricing.sources
        notes += pricing.notes
    elif liabilities is not None:
        flows = read_flows(liabilities, date=date, reading=reading)
        contract = (flows.source.name if flows.source else "flows", flows)
        sources.append(flows.source)
        notes += [_ASSETS_UNUSED] if len(flows.assets) else []
    experiment = Experiment(timeline, horizons, listed, contract, dealing_cost)
    return experiment.run(progress, list(filter(None, sources)), notes)

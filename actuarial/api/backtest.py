"""`backtest`: how immunization strategies would have done over a history of curves."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from actuarial.backtesting.history import History, Timeline
from actuarial.backtesting.result import HORIZONS, Backtest, Experiment, Progress
from actuarial.backtesting.simulation import simulate_history
from actuarial.core.calendar import as_date
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.rates.curve import Extrapolation
from actuarial.readers.flows import read_flows
from actuarial.readers.history import Compounding, read_history
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.readers.past_bonds import read_past_bonds
from actuarial.results import Source
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.readers.bonds import BondsLike
    from actuarial.readers.products import ProductSpec
    from actuarial.readers.sheet import Location

SIMULATED = "simulated"

_ASSETS_UNUSED = Text("The flows' assets are not used: each strategy buys its own.")


def backtest(
    history: Location | History,
    *,
    horizons: Sequence[float] = HORIZONS,
    start: dt.date | str | None = None,
    bonds: BondsLike | None = None,
    dealing_cost: float = 0.0,
    product: ProductSpec | None = None,
    liabilities: Location | Flows | None = None,
    date: dt.date | str | None = None,
    compounding: Compounding | None = None,
    series: str | None = None,
    trust_units: bool = False,
    max_gap: int | None = None,
    extrapolate: Extrapolation | None = None,
    seed: int | None = None,
    years: int | None = None,
    reading: ReadOptions = DETECT,
    progress: Progress | None = None,
) -> Backtest:
    """Run the portfolio structures of Soto and Prats, and any contract given, through a history of curves.

    `history` is a file, a DataFrame, or "simulated" with its `seed` and `years`. Windows of each of `horizons`
    years begin every half-year from `start`. With no `bonds`, a market is generated. `dealing_cost` is a share of
    each amount bought or sold. The contract is a `product`'s sample policy, or the flows `liabilities`, timed
    from `date` if they are dated. `reading.percent` applies to the history alone.
    """
    _check_contract(product, liabilities, date)
    of_file = {
        "compounding": compounding,
        "series": series,
        "trust-units": trust_units,
        "percent": reading.percent,
    }
    if isinstance(history, str) and history.lower() == SIMULATED:
        _refuse(of_file, "says how to read a file, and the simulated history has none")
        given = {name: value for name, value in (("seed", seed), ("years", years)) if value is not None}
        curves = simulate_history(**given)
    else:
        _refuse({"seed": seed is not None, "years": years is not None}, "is only for the history 'simulated'")
        if isinstance(history, History):
            _refuse(of_file, "says how to read a file, and this history has been read")
        curves = read_history(
            history, compounding=compounding, series=series, trust_units=trust_units, reading=reading
        )
    timeline = Timeline(curves, start=_start_date(start), max_gap=max_gap, extrapolate=extrapolate)
    reading = replace(reading, percent=False)
    sources: list[Source | None] = [curves.source]
    notes: list[Text] = []
    listed = contract = None
    if bonds is not None:
        market = read_past_bonds(bonds, reading=reading)
        listed = (market.source.name if market.source else "bonds", market.bonds)
        sources.append(market.source)
    if product is not None:
        from actuarial.api.price import price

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


def _check_contract(product: object, liabilities: object, date: object) -> None:
    if product is not None and liabilities is not None:
        raise InputError("--product and --liabilities each give the contract. Give one of them.")
    if date is not None and liabilities is None:
        raise InputError(
            "--date is the time 0 of --liabilities. To choose the first window's date, give --start."
        )


def _refuse(options: Mapping[str, object], reason: str) -> None:
    for name in filter(options.get, options):
        raise InputError("--{name} {reason}. Leave it out.", name=name, reason=reason)


def _start_date(start: dt.date | str | None) -> dt.date | None:
    try:
        return None if start is None else as_date(start)
    except InputError as error:
        raise InputError("--start {error}", error=error) from None

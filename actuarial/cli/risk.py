"""The summary of `risk`."""

from __future__ import annotations

import math

import actuarial
from actuarial.cli.terminal import number, quantity, say, say_table
from actuarial.core.quantities import label
from actuarial.immunization.dynamic import REBALANCE_CAUSES
from actuarial.text import Text, alternatives, filled, joined

_ROWS = ("pv", "macaulay_duration", "fisher_weil_duration", "duration", "money_duration", "convexity")
_PROTECTED = {
    "redington": Text("No surplus (Redington)"),
    "ratio": Text("Surplus ratio"),
    "amount": Text("Surplus amount"),
}


def summarize(result: actuarial.Risk) -> None:
    has_premiums, has_assets = len(result.flows.premiums) > 0, len(result.flows.assets) > 0
    sides = {"liabilities": Text("Liabilities")}
    if has_assets:
        sides["assets"] = Text("Assets and premiums") if has_premiums else Text("Assets")
    if has_premiums:
        sides |= {"premiums": Text("Premiums"), "net": Text("Target for the fund")}
    say_table(
        (Text("On {curve}", curve=result.curve.name), *sides.values()),
        ([label(row), *(quantity(result.measures[side], row) for side in sides)] for row in _ROWS),
    )
    if has_assets:
        _say_match(result)
    later = Text("After {years:g} years, on {curve}")
    rows = [(row.scenario, row) for row in result.scenarios.itertuples()]
    rows += [(filled(later, years=row.years, curve=row.curve), row) for row in result.ageing.itertuples()]
    say()
    if has_assets:
        cells = ((name, number(row.surplus), number(row.surplus_share, "share")) for name, row in rows)
        say_table((Text("Scenario"), label("surplus"), Text("Of today's assets")), cells)
    else:
        say_table(
            (Text("Scenario"), sides["liabilities"]),
            ((name, number(row.pv_liabilities)) for name, row in rows),
        )


def _say_match(result: actuarial.Risk) -> None:
    rebalancing, cushion, spread = result.dynamic, result.contingent, result.dispersion
    assert result.conditions and rebalancing and cushion
    say()
    say_table(
        (Text("Protecting"), Text("Value"), Text("Duration"), label("convexity"), Text("RIA, years")),
        (
            (
                _PROTECTED[name],
                *(
                    Text("met") if part.passed else Text("not met")
                    for part in (found.value, found.duration, found.convexity)
                ),
                number(result.rias[name], "years"),
            )
            for name, found in result.conditions.items()
        ),
    )
    say()
    dispersion = Text(
        "About {horizon:.2f} years, the assets' M-squared is {squared:.3f} and their M-absolute {absolute:.3f}."
    )
    say(
        filled(
            dispersion,
            horizon=spread.horizon,
            squared=spread.m_squared_assets,
            absolute=spread.m_absolute_assets,
        )
    )
    if math.isnan(time := rebalancing.rebalance_time):
        say(Text("Every flow is matched, so rebalancing never falls due."))
    else:
        day = result.date_at(time)
        when = joined(
            Text("at {years:.2f} years", years=time) if time else Text("now"),
            f"({day})" if day else None,
            by=" ",
        )
        say(
            Text(
                "Rebalancing falls due {when}. Cause: {cause}.",
                when=when,
                cause=REBALANCE_CAUSES[rebalancing.rebalance_cause],
            )
        )
    if math.isnan(rebalancing.first_shortfall_time):
        say(Text("Cash received covers every payment, with no asset sold."))
    else:
        say(Text("Cash first runs short at {years:.2f} years.", years=rebalancing.first_shortfall_time))
    moves = [filled("{:+.3%}", move) for move in (cushion.trigger_up, cushion.trigger_down) if abs(move) > 0]
    used = Text("a parallel move of {moves} uses it up", moves=alternatives(moves)) if moves else None
    say(
        Text(
            "The cushion over the floor is {cushion}.", cushion=joined(number(cushion.cushion), used, by="; ")
        )
    )

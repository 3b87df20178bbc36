"""The summary of `lifelib`."""

from __future__ import annotations

import actuarial
from actuarial.cli.terminal import number, say, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, filled

_LABELS = {
    "pv_premiums": label("pv_premiums"),
    "pv_claims": filled("- {}", Text("PV of claims")),
    "pv_expenses": filled("- {}", label("pv_expenses")),
    "pv_commissions": filled("- {}", Text("PV of commissions")),
    "pv_account": filled("+ {}", Text("PV of investment income less change in accounts")),
    "pv_net": Text("Net present value"),
}


def summarize(result: actuarial.LifelibValuation) -> None:
    count = len(result.points)
    say(
        Text(
            "{model}: {count:,} model points, valued by {engine}",
            model=result.model,
            count=count,
            engine=result.engine,
        )
    )
    say()
    say_table(["", ""], [(_LABELS[name], number(total)) for name, total in result.totals.items()])
    say()
    say(Text("These include month 0; a flows file starts at month 1."))
    if "pv_account" in result.totals:
        say(Text("That file holds the payments on one path of returns, as if they were fixed."))

"""The summary of `lifelib`."""

from __future__ import annotations

import actuarial
from actuarial.cli.terminal import number, say, say_table
from actuarial.core.quantities import label
from actuarial.text import Text, filled

_OUTGO = (Text("PV of claims"), label("pv_expenses"), Text("PV of commissions"))
_LABELS = (label("pv_premiums"), *(filled("- {}", outgo) for outgo in _OUTGO), Text("Net present value"))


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
    say_table(["", ""], zip(_LABELS, map(number, result.totals.values()), strict=True))
    say()
    say(Text("These include month 0; a flows file starts at month 1."))

"""The weights that turn flows into value, duration and convexity, as in `core.cash_flows`.

Durations and convexities are for a parallel move of the annual spot rates i.
"""

from __future__ import annotations

from actuarial.reports.toolkit import FACTOR, Column
from actuarial.text import Text


def duration_factor(time: str, growth: str) -> str:
    """t / (1 + i): a flow's money duration over its present value. `growth` is 1 + i.

    Both are single terms, cells or ranges, in brackets if need be.
    """
    return f"{time}/{growth}"


def convexity_factor(time: str, growth: str) -> str:
    """t (t + 1) / (1 + i)^2: a flow's money convexity over its present value."""
    return f"{time}*({time}+1)/{growth}^2"


def weight_columns(time: str = "[t]") -> list[Column]:
    """duration_weight and convexity_weight, for a table that has the columns v and spot."""
    return [
        Column(
            "duration_weight",
            Text("Duration weight"),
            f"[v]*{duration_factor(time, '(1+[spot])')}",
            FACTOR,
            note=Text("v t / (1 + i): what 1 on this date adds to the money duration."),
        ),
        Column(
            "convexity_weight",
            Text("Convexity weight"),
            f"[v]*{convexity_factor(time, '(1+[spot])')}",
            FACTOR,
            note=Text("v t (t + 1) / (1 + i)^2: what 1 on this date adds to the money convexity."),
        ),
    ]

"""A figure against its limits: a legal test, or a condition that a portfolio was asked to meet."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from actuarial.core.quantities import Unit
from actuarial.text import Text, joined

ROUNDING = 1e-12
"""A figure may pass its limit by this share of its size, so that floating point fails no exact match."""

OUTCOMES = {
    True: Text("passed"),
    False: Text("FAILED"),
    None: Text("not assessed"),
}
NOTHING = Text("")


@dataclass(frozen=True)
class Check:
    """`passed` is None where an input is missing. NaN stands for no figure, or no limit on that side.

    A test made many times shows its first failure or, if none fails, its tightest case; `where` names it,
    and `time` is its date or key term in years. Only a legal test has an `article`.
    """

    key: str
    name: Text
    article: Text = NOTHING
    unit: Unit = "money"
    figure: float = math.nan
    minimum: float = math.nan
    maximum: float = math.nan
    passed: bool | None = None
    where: str = NOTHING
    detail: Text = NOTHING
    time: float = math.nan
    allowance: float = math.nan
    """By how much rounding may take the figure past a limit. By default, `ROUNDING` of its size."""

    @property
    def margin(self) -> float:
        """The distance to the nearer limit; negative outside it."""
        gaps = (self.figure - self.minimum, self.maximum - self.figure)
        return min((gap for gap in gaps if not math.isnan(gap)), default=math.nan)

    @property
    def miss(self) -> float:
        """How far the figure lies outside its limits; 0 if it has passed."""
        return 0.0 if self.passed else -self.margin

    @property
    def title(self) -> Text:
        """The name, after any article."""
        return joined(self.article, self.name, by=": ")

    def judged(self, figure: float, minimum: float = math.nan, maximum: float = math.nan) -> Check:
        """The verdict on a figure that may lie on its limits."""
        measured = replace(self, figure=figure, minimum=minimum, maximum=maximum)
        allowance = ROUNDING * abs(figure) if math.isnan(self.allowance) else self.allowance
        return replace(measured, passed=bool(measured.margin >= -allowance))

    def lacking(self, reason: Text) -> Check:
        """Not assessed, for that reason."""
        return replace(self, passed=None, detail=reason)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {
            "test": self.key,
            "name": self.name,
            "article": self.article,
            "figure": self.figure,
            "minimum": self.minimum,
            "maximum": self.maximum,
            "margin": self.margin,
            "passed": self.passed,
            "where": self.where or None,
            "first_failure": self.where if self.passed is False and self.where else None,
            "detail": self.detail or None,
        }


def all_of(outcomes: Iterable[bool | None]) -> bool | None:
    """False if any fails; else None if any is not assessed, or there are none; else True."""
    found = set(outcomes)
    return False if False in found else True if found == {True} else None

"""A legal test's outcome, with what explains it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from actuarial.text import Text

ROUNDING = 1e-12
"""A figure may pass its limit by this share of its size, so that floating point fails no exact match."""

Unit = Literal["money", "ratio", "share", "count", "years"]
OUTCOMES = {
    True: Text("passed", "cumple"),
    False: Text("FAILED", "NO CUMPLE"),
    None: Text("not assessed", "no evaluado"),
}
NOTHING = Text("", "")


@dataclass(frozen=True)
class Verdict:
    """`passed` is None where an input is missing. NaN stands for no figure, or no limit on that side.

    A test made many times shows its first failure or, if none fails, its tightest case; `where` names it.
    """

    key: str
    name: Text
    article: Text
    unit: Unit = "money"
    figure: float = math.nan
    minimum: float = math.nan
    maximum: float = math.nan
    passed: bool | None = None
    where: str = NOTHING
    detail: Text = NOTHING

    @property
    def margin(self) -> float:
        """The distance to the nearer limit; negative outside it."""
        gaps = (self.figure - self.minimum, self.maximum - self.figure)
        return min((gap for gap in gaps if not math.isnan(gap)), default=math.nan)

    def judged(self, figure: float, minimum: float = math.nan, maximum: float = math.nan) -> Verdict:
        """The verdict on a figure that may lie on its limits."""
        measured = replace(self, figure=figure, minimum=minimum, maximum=maximum)
        return replace(measured, passed=bool(measured.margin >= -ROUNDING * abs(figure)))

    def lacking(self, reason: Text) -> Verdict:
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

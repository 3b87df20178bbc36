"""The scenarios that `--stress` names."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from actuarial.errors import InputError, suggestion
from actuarial.projection.portfolio.scenarios import Scenario
from actuarial.text import Text


class StressedRisk(NamedTuple):
    """A risk's name, the field of a scenario that it sets, its standard sizes, and the range of any other."""

    label: Text
    changes: str
    standard: tuple[float, ...]
    low: float = -1.0
    high: float = 5.0


RISKS = {
    "mortality": StressedRisk(Text("mortality"), "mortality_factor", (0.15,)),
    "longevity": StressedRisk(Text("longevity"), "mortality_factor", (0.20,), low=0.0, high=1.0),
    "disability": StressedRisk(Text("disability"), "disability_factor", (0.35,)),
    "lapses": StressedRisk(Text("lapses"), "lapse_factor", (0.5, -0.5)),
    "expenses": StressedRisk(Text("expenses"), "expense_factor", (0.10,)),
    "rates": StressedRisk(Text("rates"), "rate_shift", (0.01, -0.01), low=-0.2, high=0.2),
}


class Stress(NamedTuple):
    """A relative change of rates or costs; longevity is a fall in mortality; for rates, a parallel shift."""

    risk: str
    size: float

    @property
    def name(self) -> Text:
        if self.risk == "rates":
            return Text("{risk} {points:+g} bp", risk=RISKS[self.risk].label, points=1e4 * self.size)
        return Text("{risk} {percent:+g}%", risk=RISKS[self.risk].label, percent=100 * self.size)

    @property
    def scenario(self) -> Scenario:
        changes: dict[str, Any] = {RISKS[self.risk].changes: 1 + self.size}
        if self.risk in ("longevity", "rates"):
            changes = {RISKS[self.risk].changes: self.size if self.risk == "rates" else 1 - self.size}
        return Scenario(self.name, **changes)


def parse_stresses(words: str | Iterable[str]) -> tuple[Stress, ...]:
    """From `all`, `mortality` or `mortality=0.3`, given apart or with commas between."""
    found = []
    for word in (part for item in ([words] if isinstance(words, str) else words) for part in item.split(",")):
        risk, equals, size = (part.strip() for part in word.lower().partition("="))
        if risk == "all" and not equals:
            found += [Stress(name, size) for name in RISKS for size in RISKS[name].standard]
        elif risk not in RISKS:
            raise InputError(
                "--stress '{word}' is not known. {hint}", word=word, hint=suggestion(risk, ["all", *RISKS])
            )
        else:
            found += [Stress(risk, one) for one in ([_size(risk, size)] if equals else RISKS[risk].standard)]
    return tuple(dict.fromkeys(found))


def _size(risk: str, text: str) -> float:
    _, _, standard, low, high = RISKS[risk]
    with suppress(ValueError):
        size = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        if low <= size <= high:
            return size
    raise InputError(
        "`--stress {risk}={size}`: give the change as a decimal from {low:g} to {high:g}, as in {example}.",
        risk=risk,
        size=text,
        low=low,
        high=high,
        example=f"{risk}={standard[0]:g}",
    )

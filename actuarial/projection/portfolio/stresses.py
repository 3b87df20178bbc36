"""Changes to the valuation bases. Premiums and surrender values stay as they were priced."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from actuarial.errors import InputError, suggestion
from actuarial.text import Text


class StressedRisk(NamedTuple):
    """A risk's name for people, the sizes of its standard stresses, and the range of any other."""

    label: Text
    standard: tuple[float, ...]
    low: float = -1.0
    high: float = 5.0


RISKS = {
    "mortality": StressedRisk(Text("mortality"), (0.15,)),
    "longevity": StressedRisk(Text("longevity"), (0.20,), low=0.0, high=1.0),
    "disability": StressedRisk(Text("disability"), (0.35,)),
    "lapses": StressedRisk(Text("lapses"), (0.5, -0.5)),
    "expenses": StressedRisk(Text("expenses"), (0.10,)),
    "rates": StressedRisk(Text("rates"), (0.01, -0.01), low=-0.2, high=0.2),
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

    def of(self, risk: str) -> float:
        """The change that this stress makes to that risk."""
        if self.risk == "longevity" and risk == "mortality":
            return -self.size
        return self.size if self.risk == risk else 0.0


NO_STRESS = Stress("", 0.0)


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
    _, standard, low, high = RISKS[risk]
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

"""Changes to the valuation bases. Premiums and surrender values stay as they were priced."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from actuarial.errors import InputError, suggestion
from actuarial.text import Text

STANDARD = {
    "mortality": (0.15,),
    "longevity": (0.20,),
    "disability": (0.35,),
    "lapses": (0.5, -0.5),
    "expenses": (0.10,),
    "rates": (0.01, -0.01),
}
_RISKS = {
    str(risk): risk
    for risk in (
        Text("mortality"),
        Text("longevity"),
        Text("disability"),
        Text("lapses"),
        Text("expenses"),
        Text("rates"),
    )
}
_LIMITS = {"longevity": (0.0, 1.0), "rates": (-0.2, 0.2)}


class Stress(NamedTuple):
    """A relative change of rates or costs; longevity is a fall in mortality; for rates, a parallel shift."""

    risk: str
    size: float

    @property
    def name(self) -> Text:
        if self.risk == "rates":
            return Text("{risk} {points:+g} bp", risk=_RISKS[self.risk], points=1e4 * self.size)
        return Text("{risk} {percent:+g}%", risk=_RISKS[self.risk], percent=100 * self.size)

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
            found += [Stress(name, size) for name, sizes in STANDARD.items() for size in sizes]
        elif risk not in STANDARD:
            raise InputError(
                "--stress '{word}' is not known. {hint}", word=word, hint=suggestion(risk, ["all", *STANDARD])
            )
        else:
            found += [Stress(risk, one) for one in ([_size(risk, size)] if equals else STANDARD[risk])]
    return tuple(dict.fromkeys(found))


def _size(risk: str, text: str) -> float:
    low, high = _LIMITS.get(risk, (-1.0, 5.0))
    try:
        size = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        if low <= size <= high:
            return size
    except ValueError:
        pass
    raise InputError(
        "--stress {risk}={text}: give the change as a decimal from {low:g} to {high:g}, as in "
        "{risk}={standard:g}.",
        risk=risk,
        text=text,
        low=low,
        high=high,
        standard=STANDARD[risk][0],
    )

"""The options of `immunize`: which go together, their ranges, and their defaults."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import get_args

from actuarial.core.calendar import SAME_TIME
from actuarial.core.flows import Flows
from actuarial.errors import InputError, flag, suggestion
from actuarial.immunization.assessment import usual_key_terms
from actuarial.immunization.mandate import REDINGTON, Mandate, Strategy
from actuarial.immunization.market import BondMarket
from actuarial.immunization.measures import Protection, rising_terms
from actuarial.regulation.rules import Method

_RANGES = {
    "horizon": (1 / 366, 1000, "years"),
    "period": (1, 120, "months"),
    "duration_band": (0, 100, "years"),
    "surplus": (0, 1e15, "an amount"),
    "budget": (-1e15, 1e15, "an amount"),
    "required_yield": (-0.25, 0.25, "a decimal, such as 0.03 for 3%"),
    "max_ria": (0, 100, "years, such as 0.25 for three months"),
    "segment_ria": (0, 100, "years, such as 0.25 for three months"),
    "lot": (0, 1e12, "a nominal amount"),
    "dealing_cost": (0, 0.05, "a decimal, such as 0.002 for 0.2%"),
}
_ONLY_FOR = {
    "horizon": ("horizon", "dynamic"),
    "period": ("dynamic",),
    "key_terms": ("key-rate",),
    "duration_band": (*REDINGTON, "key-rate", "min-ria"),
}


def choose(
    strategy: Strategy | None, rules: object, test: Method | None, protect: str, law: Mapping[str, object]
) -> tuple[Strategy, Strategy | None, Method | None]:
    """The strategy to name, the one whose own conditions bind, and the legal method.

    A legal method takes the place of the strategy of the same name, and is added to any other.
    """
    for name, value, kind in (
        ("strategy", strategy, Strategy),
        ("test", test, Method),
        ("protect", protect, Protection),
    ):
        if value is not None and value not in get_args(kind):
            raise InputError(
                "--{name} '{value}' is not known. {hint}",
                name=name,
                value=value,
                hint=suggestion(str(value), get_args(kind)),
            )
    if rules is not None or test is not None:
        method: Method = test or ("cash-flow" if strategy == "cash-flow" else "duration")
        return strategy or method, None if strategy == method else strategy, method
    for name in (name for name, value in law.items() if value is not None and value is not False):
        raise InputError(
            "{flag} belongs to a legal test. Give --rules too, or leave it out.", flag=flag(name)
        )
    if strategy is None:
        raise InputError(
            "Give --strategy, one of {get_args}; or --rules for a legal test.",
            get_args=", ".join(get_args(Strategy)),
        )
    return strategy, strategy, None


def refuse_idle(strategy: Strategy | None, options: Mapping[str, object]) -> None:
    """Refuse an option that the strategy would ignore."""
    for name, value in options.items():
        if value is not None and strategy not in _ONLY_FOR[name]:
            raise InputError(
                "{flag} has no effect {value}. Leave it out; it is for --strategy {only_for}.",
                flag=flag(name),
                value=f"on {strategy}" if strategy else "under --rules",
                only_for=" or ".join(_ONLY_FOR[name]),
            )


def check_ranges(options: Sequence[tuple[str, float | None]]) -> None:
    """Refuse a figure that is out of range, or in the wrong unit."""
    for name, value in options:
        low, high, unit = _RANGES[name]
        if value is not None and not low <= value <= high:
            raise InputError(
                "{flag} {value:g} is not between {low:.3g} and {high:g}. Give {unit}.",
                flag=flag(name),
                value=value,
                low=low,
                high=high,
                unit=unit,
            )


def key_rate_terms(
    given: Sequence[float | str] | None, flows: Flows, market: BondMarket
) -> tuple[float, ...]:
    """By default those of `risk`, as far as the bonds reach. The last one stands for all later times."""
    if given is None:
        usual = usual_key_terms(float(flows.liabilities.merged().times[-1]))
        return tuple(term for term in usual if term <= market.times.max() + 0.5) or usual[:1]
    try:
        terms = [float(term) for term in given]
    except ValueError:
        raise InputError(
            "--key-terms '{given}' is not a list of years, such as 1,5,10.", given=",".join(map(str, given))
        ) from None
    return rising_terms(terms, "--key-terms")


def usual_horizon(flows: Flows) -> float:
    """Five years, or the first half of a shorter run, so that some payments are left to match by duration."""
    return min(
        Mandate.horizon, float(max(math.ceil(flows.liabilities.merged().times[-1] / 2 - SAME_TIME), 1))
    )

"""The strategies of `immunize`: which options each takes, and their defaults."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import get_args

from actuarial.conventions import Method, Strategy
from actuarial.core.calendar import SAME_TIME
from actuarial.core.flows import Flows
from actuarial.errors import InputError, flag
from actuarial.immunization.assessment import usual_key_terms
from actuarial.immunization.mandate import REDINGTON, Mandate
from actuarial.immunization.market import BondMarket
from actuarial.immunization.measures import rising_terms
from actuarial.text import Text, alternatives

_ONLY_FOR = {
    "horizon": ("horizon", "dynamic"),
    "period": ("dynamic",),
    "key_terms": ("key-rate",),
    "duration_band": (*REDINGTON, "key-rate", "min-ria"),
}


def choose(
    strategy: Strategy | None, rules: object, test: Method | None, law: Mapping[str, object]
) -> tuple[Strategy, Strategy | None, Method | None]:
    """The strategy to name, the one whose own conditions bind, and the legal method.

    A legal method takes the place of the strategy of the same name, and is added to any other.
    """
    if rules is not None or test is not None:
        method: Method = test or ("cash-flow" if strategy == "cash-flow" else "duration")
        return strategy or method, None if strategy == method else strategy, method
    for name in (name for name, value in law.items() if value is not None and value is not False):
        raise InputError(
            "{flag} belongs to a legal test. Give --rules too, or leave it out.", flag=flag(name)
        )
    if strategy is None:
        raise InputError(
            "Give --strategy, one of {strategies}; or --rules for a legal test.",
            strategies=", ".join(get_args(Strategy)),
        )
    return strategy, strategy, None


def refuse_idle(strategy: Strategy | None, options: Mapping[str, object]) -> None:
    """Refuse an option that the strategy would ignore."""
    for name, value in options.items():
        if value is not None and strategy not in _ONLY_FOR[name]:
            raise InputError(
                "{option} has no effect {case}. Leave it out; it is for the strategy {strategies}.",
                option=flag(name),
                case=Text("on {strategy}", strategy=strategy) if strategy else Text("under --rules"),
                strategies=alternatives(_ONLY_FOR[name]),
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
    return rising_terms(terms, flag("key_terms"))


def usual_horizon(flows: Flows) -> float:
    """Five years, or the first half of a shorter run, so that some payments are left to match by duration."""
    return min(
        Mandate.horizon, float(max(math.ceil(flows.liabilities.merged().times[-1] / 2 - SAME_TIME), 1))
    )

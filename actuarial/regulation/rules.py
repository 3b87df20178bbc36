"""Each rule set's limits and percentages, with the article and the date of the wording."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from actuarial.conventions import RIA_MONTHS as MONTHS_ACCEPTED
from actuarial.conventions import Method
from actuarial.errors import InputError
from actuarial.text import Text

METHODS: dict[Method, Text] = {
    "cash-flow": Text("Cash-flow matching"),
    "duration": Text("Duration matching"),
}

LONGEST = 300
"""The latest flow that can be tested, in years."""

V = TypeVar("V")


@dataclass(frozen=True)
class Limit(Generic[V]):
    """A figure, where it is set, and the year of the text in which it was read.

    A figure that is our own reading has no year, and its `article` says so.
    """

    value: V
    article: Text
    year: int | None

    @property
    def source(self) -> Text:
        """The article, with the year of its text."""
        if self.year is None:
            return self.article
        return Text("{rule}, text of {year}", rule=self.article, year=self.year)


@dataclass(frozen=True)
class CashFlowRules:
    """`payday` is the day of the mid-month simplification. `months_alone` tests each month's own balance."""

    final_balance: Limit[float]
    months: Limit[int]
    december_share: Limit[float]
    overdraft_increase: Limit[float]
    payday: Limit[int]
    months_alone: bool = False


@dataclass(frozen=True)
class KeyTermRules:
    """`between` is (remaining term, key terms needed between the ends): above the first, from the second."""

    shift: Limit[float]
    spacing: Limit[float]
    between: Limit[tuple[tuple[float, int], tuple[float, int]]]


@dataclass(frozen=True)
class SensitivityRules:
    """a / l may be 1 plus or minus `band`; `parameters` are (years affected, limit on a - l)."""

    band: Limit[float]
    parameters: Limit[tuple[tuple[float, float], ...]]


@dataclass(frozen=True)
class DynamicRules:
    """Dynamic immunization of the surplus ratio. Its minimum surplus has no figure, so it is an input."""

    matched_years: Limit[float]
    ria_months: Limit[float]


@dataclass(frozen=True)
class DurationRules:
    """A `band` is the distance allowed from a ratio of 1. A test that the rule set lacks is None."""

    value: Limit[float]
    duration_band: Limit[float]
    key_terms: KeyTermRules
    sensitivity: SensitivityRules | None = None
    convexity_band: Limit[float] | None = None
    dynamic: DynamicRules | None = None


@dataclass(frozen=True)
class YieldShares:
    """The share of a purchase yield that counts: by rating group from 1, then the special cases."""

    groups: tuple[float, ...]
    public_debt: float | None = None
    unrated_fund: float | None = None
    unrated_money_fund: float | None = None
    equity: float | None = None


@dataclass(frozen=True)
class AssetRules:
    """Which assets may be assigned, and how much of their yield counts. `redemption_days` is by kind of fund."""

    kinds: Limit[frozenset[str]]
    purchase_group: Limit[int]
    redemption_days: dict[str, Limit[int]]
    shares: dict[Method, Limit[YieldShares]]
    rate_is_mean_yield: bool = False


@dataclass(frozen=True)
class EquityRules:
    """`run_in` is the share of the gap to fill with 1, 2, ... years left."""

    share_at_start: Limit[float]
    share_ever: Limit[float]
    years_ahead: Limit[int]
    traded_share: Limit[float]
    run_in: Limit[tuple[float, ...]] | None


@dataclass(frozen=True)
class GeneralRateRules:
    """`share` of the mean of past fourth-quarter bond rates, with `weights` from the latest year back."""

    share: Limit[float]
    weights: Limit[tuple[float, ...]]
    published: dict[int, float]


@dataclass(frozen=True)
class Deadlines:
    """The months allowed to record a quarter's review, and the further months to cure a breach."""

    record: Limit[int]
    cure: Limit[int]


@dataclass(frozen=True)
class RuleSet:
    """One body of rules. `texts` says which texts were used, and as they stood when.

    `undated_share` limits the assets left out of the duration, for keeping the rate of the start year.
    """

    name: str
    title: Text
    texts: Text
    cash_flow: CashFlowRules
    duration: DurationRules
    assets: AssetRules
    equity: EquityRules
    general_rate: GeneralRateRules | None = None
    undated_share: Limit[float] | None = None
    deadlines: Deadlines | None = None


def article(number: str) -> Text:
    """An article of the rule set's Orden."""
    return Text("art. {number}", number=number)


def rossp(number: str) -> Text:
    """An article of the Reglamento de Ordenación y Supervisión de los Seguros Privados."""
    return Text("ROSSP art. {number}", number=number)


def _review(section: str) -> Text:
    return Text("review, section {section}", section=section)


def _ours(value: V, rule: Text) -> Limit[V]:
    """A figure that the source does not give."""
    return Limit(value, Text("{rule} (our figure)", rule=rule), None)


SURRENDER = rossp("36")
PREMIUM_RATE = rossp("33.3")
GENERAL_RATE = rossp("33.1")
RIA_MONTHS = Limit(MONTHS_ACCEPTED, _review("6"), 2013)

_KEY_TERMS = KeyTermRules(
    shift=Limit(0.01, article("3.1.c"), 2007),
    spacing=Limit(2.0, article("3.1.c"), 2007),
    between=Limit(((4.0, 1), (6.0, 2)), article("3.1.c"), 2007),
)
_DEBT_AND_CASH = frozenset({"bond", "deposit", "cash"})

ORDEN_2007 = RuleSet(
    name="2007",
    title=Text("Orden EHA/339/2007"),
    texts=Text(
        "Consolidated texts as of April 2026: Orden EHA/339/2007 (BOE-A-2007-3524), "
        "RD 2486/1998 (ROSSP, BOE-A-1998-27047) and RD 1060/2015 (ROSSEAR, BOE-A-2015-13057)."
    ),
    cash_flow=CashFlowRules(
        final_balance=Limit(0.0, article("2.1"), 2007),
        months=Limit(3, article("2.1.c"), 2007),
        december_share=Limit(0.125, article("2.1.c"), 2007),
        overdraft_increase=Limit(0.5, article("2.1.c"), 2007),
        payday=Limit(15, article("2.1.b"), 2007),
    ),
    duration=DurationRules(
        value=Limit(1.0, article("3.1.a"), 2007),
        duration_band=Limit(0.2, article("3.1.b"), 2007),
        key_terms=_KEY_TERMS,
        sensitivity=SensitivityRules(
            band=Limit(0.2, article("3.1.c"), 2007),
            parameters=Limit(((2, 0.0001), (3, 0.0003), (4, 0.0008), (5, 0.0010)), article("3.1.c"), 2007),
        ),
    ),
    assets=AssetRules(
        kinds=Limit(
            _DEBT_AND_CASH | {"structured", "fund", "money-fund", "equity", "equity-fund"},
            article("2.2"),
            2007,
        ),
        purchase_group=Limit(3, article("2.2"), 2007),
        redemption_days={
            "fund": Limit(3, article("2.2"), 2007),
            "equity-fund": Limit(1, article("3.6"), 2026),
        },
        shares={
            "cash-flow": Limit(
                YieldShares((0.95, 0.92, 0.89, 0.80, 0.63), 0.95, 0.89, 0.92), article("2.3, 17"), 2012
            ),
            "duration": Limit(
                YieldShares((0.93, 0.90, 0.87, 0.78, 0.61), 0.93, 0.87, 0.90, 0.93), article("3.4, 17"), 2012
            ),
        },
    ),
    equity=EquityRules(
        share_at_start=Limit(0.25, article("3.2"), 2007),
        share_ever=Limit(0.5, article("3.2"), 2007),
        years_ahead=Limit(10, article("3.2"), 2007),
        traded_share=Limit(0.8, article("3.2"), 2007),
        run_in=Limit((1, 1 / 2, 1 / 3, 1 / 4, 1 / 5), article("3.2"), 2007),
    ),
    undated_share=Limit(0.2, rossp("33.1.a.2"), 2026),
    deadlines=Deadlines(Limit(3, article("2.4, 3.3"), 2007), Limit(3, article("2.4, 3.3"), 2007)),
)

# The 1998 text is known through De la Peña, so an article is cited only as far as he numbers it.
_ORDEN = Text("Orden 1998")
_SHARES_1998 = Limit(YieldShares((0.95, 0.92, 0.89)), article("2.3"), 1998)

ORDEN_1998 = RuleSet(
    name="1998",
    title=Text("Orden of 23 December 1998"),
    texts=Text(
        "Orden of 23 December 1998, replaced in 2007, as set out by J. I. de la Peña in "
        "'La base técnica financiera del modelo inmunizador de seguros de vida en España'."
    ),
    cash_flow=CashFlowRules(
        final_balance=Limit(0.0, _ORDEN, 1998),
        months=Limit(3, _ORDEN, 1998),
        december_share=Limit(0.125, _ORDEN, 1998),
        overdraft_increase=Limit(0.5, _ORDEN, 1998),
        payday=Limit(15, _ORDEN, 1998),
    ),
    duration=DurationRules(
        value=Limit(1.0, article("3"), 1998),
        duration_band=Limit(0.01, article("3"), 1998),
        key_terms=KeyTermRules(
            shift=Limit(0.01, article("3.c"), 1998),
            spacing=Limit(2.0, article("3.c"), 1998),
            between=Limit(((4.0, 1), (6.0, 2)), article("3.c"), 1998),
        ),
        convexity_band=_ours(0.01, article("3.c")),
    ),
    assets=AssetRules(
        kinds=Limit(_DEBT_AND_CASH | {"equity"}, _ORDEN, 1998),
        purchase_group=Limit(3, _ORDEN, 1998),
        redemption_days={},
        shares={"cash-flow": _SHARES_1998, "duration": _SHARES_1998},
        rate_is_mean_yield=True,
    ),
    equity=EquityRules(
        share_at_start=Limit(0.25, article("3.2"), 1998),
        share_ever=Limit(0.5, article("3.2"), 1998),
        years_ahead=Limit(10, article("3.2"), 1998),
        traded_share=Limit(0.8, article("3.2"), 1998),
        run_in=None,
    ),
    general_rate=GeneralRateRules(
        share=Limit(0.6, GENERAL_RATE, 1998),
        weights=Limit((0.5, 0.3, 0.2), GENERAL_RATE, 1998),
        published={1999: 0.0320, 2000: 0.0315, 2001: 0.0315, 2002: 0.0311, 2003: 0.0289},
    ),
)

REVIEW_2013 = replace(
    ORDEN_2007,
    name="review-2013",
    title=Text("The 2013 review's proposal (not law)"),
    texts=Text(
        "Iturricastillo, De la Peña, Moreno and Trigo (2013), 'Una revisión del modelo inmunizador español "
        "para los seguros de vida'; otherwise the Orden EHA/339/2007 as of April 2026."
    ),
    cash_flow=replace(ORDEN_2007.cash_flow, months=Limit(3, _review("3.1"), 2013), months_alone=True),
    duration=DurationRules(
        value=Limit(1.0, _review("6"), 2013),
        duration_band=_ours(0.01, _review("4.2")),
        key_terms=_KEY_TERMS,
        convexity_band=Limit(0.0, _review("4.2"), 2013),
        dynamic=DynamicRules(matched_years=_ours(2.0, _review("4.2")), ria_months=RIA_MONTHS),
    ),
)

RULE_SETS = {rules.name: rules for rules in (ORDEN_2007, ORDEN_1998, REVIEW_2013)}
_OTHER_NAMES = {
    "eha-339-2007": "2007",
    "eha/339/2007": "2007",
    "orden-2007": "2007",
    "orden-1998": "1998",
    "2013": "review-2013",
    "review": "review-2013",
}


def rule_set(name: str | int) -> RuleSet:
    """The rule set of that name, in any letter case."""
    key = str(name).strip().lower()
    key = _OTHER_NAMES.get(key, key)
    if key not in RULE_SETS:
        raise InputError(
            "--rules: '{name}' is not a rule set. Choose from: {rule_sets}.",
            name=name,
            rule_sets=", ".join(RULE_SETS),
        )
    return RULE_SETS[key]

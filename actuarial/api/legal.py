"""The options of the legal tests, as `comply` and `immunize` both take them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence

from actuarial.assets.ratings import rating_groups
from actuarial.conventions import RIA_MONTHS, Method
from actuarial.core.calendar import as_date
from actuarial.errors import InputError, flag
from actuarial.rates.curve import Curve, FlatCurve
from actuarial.regulation.general_rate import rate_from_bond_rates
from actuarial.regulation.holdings import Holdings
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import KeyTerms
from actuarial.regulation.rules import RuleSet, rule_set
from actuarial.regulation.settings import Business, LegalSettings
from actuarial.text import Text


def legal_settings(
    rules: str | int,
    *,
    reinvest: Curve | None = None,
    mid_month: bool = False,
    key_terms: KeyTerms | str | None = None,
    interpret: Mapping[str, str] | None = None,
    ria_months: float | None = None,
    min_surplus: float | None = None,
    matched_years: float | None = None,
) -> LegalSettings:
    """Key terms may be given as typed, '1,3,5'."""
    if isinstance(key_terms, str):
        key_terms = key_terms.split(",")
    return LegalSettings(
        rule_set(rules),
        Interpretations(interpret or {}),
        reinvest=reinvest,
        mid_month=mid_month,
        key_terms=None if key_terms is None else tuple(key_terms),
        ria_months=RIA_MONTHS if ria_months is None else ria_months,
        min_surplus=min_surplus,
        matched_years=matched_years,
    )


def spain_group(rating: str | None) -> int | None:
    """The rating group of Spain's public debt, where it is given."""
    if rating is None:
        return None
    try:
        (group,) = rating_groups(rating)
    except ValueError:
        raise InputError(
            "--spain-rating '{rating}' is not one rating. Write such as A- or Baa1.", rating=rating
        ) from None
    return group


def first_day(start: dt.date | str | None, date: dt.date | None) -> dt.date | None:
    """The operation's first day, where it is given."""
    day = None if start is None else as_date(str(start).partition(" ")[0], flag("start"))
    if day and date and day > date:
        raise InputError(
            "--start {day} is after the valuation on {date}. Give the operation's first day.",
            day=day,
            date=date,
        )
    return day


def general_rate(
    given: Curve | None, bond_rates: Sequence[float] | None, rules: RuleSet, date: dt.date | None
) -> tuple[Curve | None, tuple[Text, ...]]:
    """As given; or, under the 1998 rules, from bond rates or as published for the valuation's year."""
    formula = rules.general_rate
    if bond_rates is not None:
        if formula is None or given:
            raise InputError(
                "--bond-rates gives the general rate under `--rules 1998`, in place of --general-rate."
            )
        return FlatCurve(rate_from_bond_rates(bond_rates, formula)), ()
    if given or not (formula and date and date.year in formula.published):
        return given, ()
    rate = formula.published[date.year]
    note = Text("The general rate is the {rate:.2%} published for {year}.", rate=rate, year=date.year)
    return FlatCurve(rate), (note,)


def require_a_use(
    business: Business, settings: LegalSettings, methods: Sequence[Method], held: Holdings
) -> None:
    """Refuse an option that would seem to have shaped the rate when it had not."""
    if business.start_rate is not None and not settings.rules.undated_share:
        raise InputError("The 1998 rules have one general rate, that of the year. Leave out --start-rate.")
    deducts = business.deduct_final_balance or business.leave_out
    if deducts and settings.rules.assets.rate_is_mean_yield:
        raise InputError(
            "The 1998 rules allow no deduction. Leave out --deduct-final-balance and --leave-out."
        )
    if deducts and not (held.items and settings.reinvest and "cash-flow" in methods):
        raise InputError(
            "A deduction of art. 2.3 belongs to cash-flow matching. It needs --holdings and --reinvest."
        )

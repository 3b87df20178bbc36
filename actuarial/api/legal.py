"""The options of the legal tests, as `comply` and `immunize` both take them."""

from __future__ import annotations

from collections.abc import Mapping

from actuarial.errors import InputError
from actuarial.rates.curve import Curve
from actuarial.regulation.holdings import rating_groups
from actuarial.regulation.interpretations import Interpretations
from actuarial.regulation.key_terms import KeyTerms
from actuarial.regulation.rules import RIA_MONTHS, rule_set
from actuarial.regulation.settings import LegalSettings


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
        reinvest,
        mid_month,
        None if key_terms is None else tuple(key_terms),
        RIA_MONTHS.value if ria_months is None else ria_months,
        min_surplus,
        matched_years,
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

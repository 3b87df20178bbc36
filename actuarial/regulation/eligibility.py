"""Which holdings may be assigned (arts. 2.2, 3.2, 3.6), and the share of each yield that counts (art. 17)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from actuarial.conventions import Method
from actuarial.core.checks import NOTHING, Check
from actuarial.errors import flag
from actuarial.regulation.holdings import Holding
from actuarial.regulation.rules import AssetRules, YieldShares
from actuarial.regulation.settings import LegalSettings
from actuarial.text import Text, filled


@dataclass(frozen=True)
class Eligibility:
    """`eligible` is None where a fact is missing. Such a holding still counts, but nothing shows it may."""

    eligible: bool | None
    reason: Text = NOTHING


def yield_share(holding: Holding, settings: LegalSettings, method: Method) -> float:
    """The share of the purchase yield that counts, by today's ratings; NaN where the law gives none.

    With several ratings it is the mean of their shares.
    """
    shares = settings.rules.assets.shares[method].value
    if holding.is_equity and method == "cash-flow":
        return math.nan
    if holding.is_equity and shares.equity:
        return shares.equity
    if holding.issuer_type != "private" and shares.public_debt:
        return shares.public_debt
    rated = [shares.groups[group - 1] for group in holding.groups if group <= len(shares.groups)]
    if rated:
        return fmean(rated)
    unrated = {"fund": shares.unrated_fund, "money-fund": shares.unrated_money_fund, "cash": 1.0}
    return (None if holding.groups else unrated.get(holding.kind)) or math.nan


def eligibility(
    holding: Holding, settings: LegalSettings, method: Method, spain_group: int | None
) -> Eligibility:
    """The first rule that the holding breaks; else the first that cannot be checked; else eligible."""
    objections = [*_by_kind(holding, settings, method), *_by_rating(holding, settings, method, spain_group)]
    return min(objections, key=lambda objection: objection.eligible is None, default=Eligibility(True))


def eligibility_check(
    holdings: Sequence[Holding], eligibilities: Sequence[Eligibility], rules: AssetRules
) -> Check:
    """Failed at the first ineligible holding; else not assessed at the first that lacks a fact."""
    name = Text("Holdings that are not eligible")
    test = Check("eligibility", name, rules.kinds.article, "count")
    if not eligibilities:
        return test.lacking(Text("No holdings were given (--holdings)."))
    test = test.judged(sum(found.eligible is False for found in eligibilities), maximum=0)
    outcome = None if test.passed else False
    for holding, found in zip(holdings, eligibilities, strict=True):
        if found.eligible is outcome:
            detail = filled("{}: {}.", holding.id, found.reason)
            return replace(test, passed=outcome, where=holding.id, detail=detail)
    return test


def _missing(column: str) -> Eligibility:
    return Eligibility(None, Text("{column} is not given", column=column))


def _by_kind(holding: Holding, settings: LegalSettings, method: Method) -> Iterator[Eligibility]:
    rules = settings.rules
    if holding.kind not in rules.assets.kinds.value:
        yield Eligibility(False, Text("not an eligible class of asset"))
    if holding.related:
        yield Eligibility(False, Text("issued by the policyholder or its group"))
    if holding.is_equity and method == "cash-flow":
        yield Eligibility(False, Text("equity cannot match cash flows"))
    if limit := rules.assets.redemption_days.get(holding.kind):
        most = limit.value
        if holding.redemption_days is None:
            yield _missing("redemption_days")
        elif holding.redemption_days > most:
            yield Eligibility(False, Text("days to redeem exceed {most}", most=most))
    if holding.kind == "equity":
        least = rules.equity.traded_share.value
        if holding.traded_share is None:
            yield _missing("traded_share")
        elif holding.traded_share <= least:
            yield Eligibility(False, Text("traded on no more than {least:.0%} of business days", least=least))


def _by_rating(
    holding: Holding, settings: LegalSettings, method: Method, spain_group: int | None
) -> Iterator[Eligibility]:
    rules = settings.rules.assets
    shares = rules.shares[method].value
    decisive = max if settings.interpretations["split-rating"] == "lowest" else min
    if holding.groups and decisive(holding.groups) > len(shares.groups):
        yield Eligibility(False, Text("now rated below group {group}", group=len(shares.groups)))
    if holding.kind in ("cash", "fund", "money-fund", "equity-fund"):
        return
    if not holding.purchase_groups:
        public = holding.issuer_type != "private" and shares.public_debt
        unknown = public or not (holding.purchase_rating or holding.rating)
        yield _missing("rating") if unknown else Eligibility(False, Text("unrated"))
    elif (group := decisive(holding.purchase_groups)) > rules.purchase_group.value:
        yield from _bought_below_the_line(holding, group, shares, spain_group)


def _bought_below_the_line(
    holding: Holding, group: int, shares: YieldShares, spain_group: int | None
) -> Iterator[Eligibility]:
    """Only public debt may be bought in groups 4 and 5: Spain's, or another's rated no lower than Spain's."""
    if holding.issuer_type == "private" or not shares.public_debt or group > len(shares.groups):
        yield Eligibility(False, Text("bought in rating group {group}", group=group))
    elif holding.issuer_type == "public" and spain_group is None:
        yield _missing(flag("spain_rating"))
    elif holding.issuer_type == "public" and spain_group is not None and group > spain_group:
        yield Eligibility(False, Text("bought in rating group {group}, below Spain", group=group))

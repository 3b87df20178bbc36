"""One policy year by year, as tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from actuarial.projection.contract import Contract
from actuarial.projection.projection import BENEFITS, EXPENSES, OUTGO, PREMIUMS, Projection, probability
from actuarial.projection.reserves import (
    COVERED,
    paid_up_amounts,
    premium_share,
    prospective,
    retrospective,
    surrender_values,
)
from actuarial.projection.targets import Moments, shifted_fund, targets


def schedule(
    contract: Contract, projection: Projection, assets: Mapping[int, float], shift: float
) -> pd.DataFrame:
    """A row for each anniversary t from 0, and one for the term, per policy then in force, on the reserving basis.

    Present values are of flows strictly after t, on the forward curve seen from t.
    """
    years, times = range(contract.term + 1), projection.yearly(projection.schedule.times)
    values, measures = zip(
        *(_anniversary(contract, projection, t, assets.get(t), shift) for t in years), strict=True
    )
    lead = {
        "t": years if contract.timeline.is_whole_years else times,
        "age": times.astype(np.int64) + contract.policy.age,
        "in_force": projection.yearly(projection.in_force),
    }
    parts = (lead, list(values), _reserves(contract, projection), list(measures))
    return pd.concat([pd.DataFrame(part) for part in parts], axis=1)


def _anniversary(
    contract: Contract, projection: Projection, t: int, assets: float | None, shift: float
) -> tuple[dict[str, float], dict[str, Any]]:
    curve = projection.curve.seen_from(min(t, contract.timeline.term))
    benefits, expenses, premiums = (projection.flows(causes, t) for causes in (BENEFITS, EXPENSES, PREMIUMS))
    payments = benefits + expenses
    values = {
        "pv_benefits": benefits.present_value(curve),
        "pv_expenses": expenses.present_value(curve),
        "pv_premiums": premiums.present_value(curve),
    }
    values["fund"] = values["pv_benefits"] + values["pv_expenses"] - values["pv_premiums"]
    if _is_loaded(contract, projection):
        loaded = premium_share(contract.premiums, "inventory") * values["pv_premiums"]
        values["fund_inventory"] = projection.flows(COVERED["inventory"], t).present_value(curve) - loaded
    figures = targets(Moments.of(payments, curve), Moments.of(premiums, curve), assets)
    note = figures.pop("target_note")
    return values, {**figures, **shifted_fund(payments - premiums, curve, shift), "target_note": note}


def _is_loaded(contract: Contract, projection: Projection) -> bool:
    """Whether the provision, with its level inventory premium, differs from the gross premium reserve."""
    premium = contract.product.premium
    return not premium.renewable and (premium.loading > 1 or bool(projection.streams(EXPENSES)))


def _reserves(contract: Contract, projection: Projection) -> dict[str, Any]:
    product, premiums = contract.product, contract.premiums
    pricing = projection if product.reserving is product.pricing else contract.project(product.pricing)
    by_state = prospective(projection, premiums, "gross")
    columns = {"reserve": projection.mean(by_state)}
    if pricing is not projection:
        columns["reserve_pricing"] = pricing.mean(prospective(pricing, premiums, "gross"))
    if _is_loaded(contract, projection) or _is_loaded(contract, pricing):
        for kind in ("net", "inventory", "zillmer"):
            columns[f"reserve_{kind}"] = projection.mean(prospective(projection, premiums, kind))
    if len(product.states) > 1:
        for state, in_force, reserve in zip(
            product.states, projection.transitions.in_force, by_state, strict=True
        ):
            name = state.replace("-", "_")
            columns[f"in_force_{name}"], columns[f"reserve_{name}"] = in_force, reserve
    if product.has_surrender_value:
        columns["surrender_value"] = surrender_values(projection)
        if not product.account:
            columns["paid_up_amount"] = paid_up_amounts(*contract.without_lapses)
    if projection.account:
        columns["balance"] = projection.account.opening
    yearly = {name: projection.yearly(column) for name, column in columns.items()}
    if product.premium.renewable:
        yearly["renewal_premium"] = np.array([*(year.gross for year in contract.renewals), 0.0])
    return {"reserve": yearly.pop("reserve"), "reserve_retrospective": retrospective(pricing), **yearly}


def payments(projection: Projection) -> pd.DataFrame:
    """Probable premiums and payments by cause in each policy year (from 1), per policy issued, not discounted."""
    columns = {"year": np.arange(1, projection.schedule.term + 1)}
    for cause in (*PREMIUMS, *OUTGO):
        if streams := projection.streams((cause,)):
            totals = sum(projection.by_year(projection.probable(stream)) for stream in streams)
            columns["premiums" if cause == "premium" else cause] = into_last_year(np.asarray(totals))
    return pd.DataFrame(columns)


def into_last_year(by_year: np.ndarray) -> np.ndarray:
    """Yearly sums with what is due at the term counted in the last policy year."""
    return np.append(by_year[:-2], by_year[-2:].sum())


def workings(projection: Projection) -> pd.DataFrame:
    """Every possible payment: when it is triggered and paid, its amount, probability and discount factor."""
    parts = []
    for stream in projection.schedule.streams:
        part = pd.DataFrame(
            {
                "cause": stream.cause,
                "from_time": projection.schedule.times,
                "time": stream.times,
                "amount": projection.amounts(stream),
                "probability": probability(stream, projection.transitions),
                "discount": projection.curve.discount(stream.times),
            }
        )
        parts.append(part[(part["amount"] != 0) & (part["probability"] != 0)])
    frame = pd.concat(parts).sort_values("time", kind="stable", ignore_index=True)
    return frame.assign(present_value=frame["amount"] * frame["probability"] * frame["discount"])

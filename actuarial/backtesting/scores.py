"""The two experiments' rows, summed up by strategy."""

from __future__ import annotations

from typing import Any

import pandas as pd

GROUP = ["strategy", "horizon", "maturity_bond"]
MEDIANS = ["concentration", "level_exposure", "slope_exposure", "curvature_exposure"]
WHISKER = 1.5
"""A whisker reaches the last value within this many box lengths of the box."""
RANK_DECIMALS = 10
"""Figures that agree to this many decimals share a rank."""


def window_summary(windows: pd.DataFrame) -> pd.DataFrame:
    """A row for each strategy, horizon and use of the maturity bond, ranked within the horizon."""
    rows = [
        dict(zip(GROUP, key, strict=True)) | _window_figures(group)
        for key, group in windows.groupby(GROUP, sort=False)
    ]
    summary = pd.DataFrame(rows)
    medians = summary["median_deviation"].round(RANK_DECIMALS)
    summary.insert(4, "rank", medians.groupby(summary["horizon"]).rank(method="min").astype(int))
    return summary


def _window_figures(group: pd.DataFrame) -> dict[str, Any]:
    deviations = group["deviation"]
    lower, median, upper = deviations.quantile([0.25, 0.5, 0.75])
    reach = WHISKER * (upper - lower)
    return {
        "median_deviation": median,
        "windows": len(group),
        "lower_whisker": min(lower, deviations[deviations >= lower - reach].min()),
        "lower_quartile": lower,
        "upper_quartile": upper,
        "upper_whisker": max(upper, deviations[deviations <= upper + reach].max()),
        "max_deviation": deviations.max(),
        **{name: group[name].median() for name in MEDIANS},
        "infeasible_windows": int((group["infeasible_rebuilds"] > 0).sum()),
        "rebuilds": int(group["rebuilds"].sum()),
        "infeasible_rebuilds": int(group["infeasible_rebuilds"].sum()),
    }


def with_surplus(paths: pd.DataFrame) -> pd.DataFrame:
    """Add `surplus` = A + I - L, and `surplus_share`: that over the value of the benefits at the run's start."""
    surplus = paths["assets"] + paths["pv_premiums"] - paths["pv_benefits"]
    first = paths.groupby(["strategy", "start"])["pv_benefits"].transform("first")
    return paths.assign(surplus=surplus, surplus_share=surplus / first)


def surplus_summary(paths: pd.DataFrame) -> pd.DataFrame:
    """A row for each strategy, ranked by the median swing: a run's furthest surplus from 0, either way."""
    rows = []
    for strategy, group in paths.groupby("strategy", sort=False):
        shares = group.pivot(index="start", columns="t", values="surplus_share")
        rows.append(
            {
                "strategy": strategy,
                "runs": len(shares),
                "median_swing": shares.abs().max(axis=1).median(),
                "median_final_deviation": shares.iloc[:, -1].abs().median(),
                "median_final_surplus": shares.iloc[:, -1].median(),
                "worst_surplus": shares.min(axis=None),
                "dates": shares.size - len(shares),
                "missed_dates": int(group["missed"].sum()),
            }
        )
    summary = pd.DataFrame(rows)
    summary.insert(1, "rank", summary["median_swing"].round(RANK_DECIMALS).rank(method="min").astype(int))
    return summary

"""What a back-test found."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd

from actuarial.assets.bond import Bond
from actuarial.backtesting import backing, scores
from actuarial.backtesting.exposures import weekly_volatilities
from actuarial.backtesting.history import QUARTER, CurveTimeline, History
from actuarial.backtesting.runoff import Runoff, prepare_runoff
from actuarial.backtesting.warnings import backtest_warnings
from actuarial.backtesting.windows import GAP, Window, holdings, outcomes, schedule_windows
from actuarial.core.arrays import Floats
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.results import Result, Source
from actuarial.text import Text

Progress = Callable[[int, int], None]
"""Told how many runs are done, and how many there are."""

LONGEST_HORIZON = 10
STRATEGY_LABELS = {
    "naive": Text("naive"),
    "maturity": Text("maturity"),
    "min-m-absolute": Text("min-m-absolute"),
    "bullet": Text("bullet"),
    "barbell": Text("barbell"),
    "ladder": Text("ladder"),
    "polynomial-1": Text("polynomial-1"),
    "polynomial-2": Text("polynomial-2"),
    "min-m-squared": Text("min-m-squared"),
    "min-n": Text("min-n"),
    "maturity-bond": Text("maturity-bond"),
    "open": Text("open"),
    "benefit-duration": Text("benefit-duration"),
    "min-ria": Text("min-ria"),
    "cash-flow": Text("cash-flow"),
}
FACTORS = ("level", "slope", "curvature")


@dataclass(frozen=True, eq=False)
class ContractTest:
    """A contract under each strategy: `surplus` has a row for each quarter of each run."""

    name: str
    years: float
    left_out: int
    summary: pd.DataFrame = field(repr=False)
    surplus: pd.DataFrame = field(repr=False)
    holdings: pd.DataFrame = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Its part of what `--json` prints."""
        tables = {name: getattr(self, name).to_dict("records") for name in ("summary", "surplus")}
        return {"name": self.name, "years": self.years, "left_out": self.left_out, **tables}


@dataclass(frozen=True, eq=False)
class Backtest(Result):
    """`windows` has a row for each strategy in each window, and `summary` their medians and ranks."""

    kind: ClassVar[str] = "backtest"

    history: History = field(repr=False)
    bonds: str | None
    """The name of the user's list, or None for the generated market."""
    dealing_cost: float
    volatilities: Floats
    summary: pd.DataFrame = field(repr=False)
    windows: pd.DataFrame = field(repr=False)
    left_out: pd.DataFrame = field(repr=False)
    contract: ContractTest | None
    sources: tuple[Source, ...] = field(repr=False)
    notes: tuple[Text, ...] = field(repr=False)
    _schedule: tuple[Window, ...] = field(repr=False)

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """Each bond held after each dealing in each window. It is long, so is worked out when first asked for."""
        return self._holdings(self._schedule)

    @property
    def latest_holdings(self) -> pd.DataFrame:
        """`holdings` for the latest window alone."""
        latest = max(window.start for window in self._schedule)
        shortest = min(window.horizon for window in self._schedule if window.start == latest)
        return self._holdings([w for w in self._schedule if (w.start, w.horizon) == (latest, shortest)])

    def _holdings(self, schedule: Sequence[Window]) -> pd.DataFrame:
        return pd.DataFrame(row for window in schedule for row in holdings(window, self.dealing_cost))

    def to_frame(self) -> pd.DataFrame:
        """The summary, with the name of the history that it comes from."""
        return self.summary.assign(history=self.history.name)

    def content(self) -> dict[str, Any]:
        """What `--json` prints."""
        history = self.history
        return {
            "history": history.name,
            "simulated": history.simulated,
            "first_date": history.dates[0],
            "last_date": history.dates[-1],
            "curves": len(history.dates),
            "bonds": self.bonds or "generated",
            "dealing_cost": self.dealing_cost,
            "volatilities": dict(zip(FACTORS, self.volatilities.tolist(), strict=True)),
            **{name: getattr(self, name).to_dict("records") for name in ("summary", "left_out", "windows")},
            "contract": self.contract and self.contract.to_dict(),
        }


@dataclass(frozen=True, eq=False)
class Experiment:
    """What to run. The user's bonds and contract each come with a name."""

    timeline: CurveTimeline
    horizons: Sequence[float]
    bonds: tuple[str, Sequence[Bond]] | None = None
    contract: tuple[str, Flows] | None = None
    dealing_cost: float = 0.0

    def __post_init__(self) -> None:
        given = list(self.horizons)
        if not given or len(set(given)) < len(given) or set(given) - set(range(1, LONGEST_HORIZON + 1)):
            raise InputError(
                "--horizons '{given}' must be whole years from 1 to {longest}, each once, such as 1,2,3.",
                given=",".join(f"{horizon:g}" for horizon in given),
                longest=LONGEST_HORIZON,
            )

    def run(
        self, progress: Progress | None = None, sources: Sequence[Source] = (), notes: Sequence[Text] = ()
    ) -> Backtest:
        """Both experiments. `sources` and `notes` are those of the inputs."""
        timeline, horizons = self.timeline, sorted(map(int, self.horizons))
        name, listed = self.bonds or (None, None)
        bonds = listed and [bond for bond in listed if not bond.is_callable]
        timeline.curve(0.0).require(horizons[0])
        schedule, left_out = schedule_windows(
            timeline, [h for h in horizons if h <= timeline.last_term], bonds
        )
        if not schedule:
            raise InputError(self._why_none(horizons[0], left_out))
        runoff = self.contract and prepare_runoff(timeline, *self.contract, bonds)
        tick = _ticker(progress, len(schedule) + (len(runoff.starts) * len(backing.RULES) if runoff else 0))
        volatilities, rows = weekly_volatilities(timeline), []
        for window in schedule:
            rows += outcomes(window, self.dealing_cost, volatilities)
            tick()
        windows = pd.DataFrame(rows)
        summary = scores.window_summary(windows).sort_values(
            ["horizon", "maturity_bond"], ascending=[True, False], kind="stable", ignore_index=True
        )
        omitted = pd.DataFrame(
            [(*key, count) for key, count in sorted(left_out.items())],
            columns=["horizon", "maturity_bond", "reason", "windows"],
        )
        own = backtest_warnings(timeline, horizons, windows, omitted, listed, runoff)
        return Backtest(
            history=timeline.history,
            bonds=name,
            dealing_cost=self.dealing_cost,
            volatilities=volatilities,
            summary=summary,
            windows=windows,
            left_out=omitted,
            contract=_contract_test(runoff, self.dealing_cost, tick) if runoff else None,
            sources=tuple(dict.fromkeys(sources)),
            notes=tuple(dict.fromkeys((*own, *notes))),
            _schedule=tuple(schedule),
        )

    def _why_none(self, horizon: int, left_out: Counter[tuple[float, bool, str]]) -> Text:
        timeline, history = self.timeline, self.timeline.history
        period = Text("from {first} to {last}", first=timeline.start, last=history.dates[-1])
        if not left_out:
            return Text(
                "{name} runs {period}, which is less than the {horizon}-year horizon. Give a longer history.",
                name=history.name,
                period=period,
                horizon=horizon,
            )
        if self.bonds is None or all(reason == GAP for _, _, reason in left_out):
            return Text(
                "{name}: every window {period} crosses a gap of more than {days} days between curves. "
                "Fill in the missing dates, or allow a longer step with --max-gap.",
                name=history.name,
                period=period,
                days=timeline.max_gap,
            )
        return Text(
            "{name}: no window {period} has bonds on offer throughout. Give bonds that were outstanding then, "
            "are not callable and mature within the curves' {years:g} years, or leave out --bonds.",
            name=self.bonds[0],
            period=period,
            years=timeline.last_term,
        )


def _ticker(progress: Progress | None, total: int) -> Callable[[], None]:
    done = itertools.count(1)
    return lambda: progress(next(done), total) if progress else None


def _contract_test(runoff: Runoff, dealing_cost: float, tick: Callable[[], None]) -> ContractTest:
    rows: list[dict[str, Any]] = []
    for strategy, start in itertools.product(backing.RULES, runoff.starts):
        rows += runoff.run(start, strategy, dealing_cost)
        tick()
    held = pd.DataFrame(
        [
            (row["strategy"], row["start"], row["date"], *bond)
            for row in rows
            for bond in row["holdings"].items()
        ],
        columns=["strategy", "start", "date", "id", "nominal"],
    )
    surplus = scores.with_surplus(pd.DataFrame(rows).drop(columns="holdings"))
    summary = scores.surplus_summary(surplus)
    return ContractTest(runoff.name, runoff.quarters * QUARTER, runoff.left_out, summary, surplus, held)

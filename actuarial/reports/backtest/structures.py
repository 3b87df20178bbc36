"""The sheets of the portfolio-structure experiment."""

from __future__ import annotations

from functools import partial

import pandas as pd

from actuarial.backtesting.result import Backtest
from actuarial.backtesting.scores import GROUP
from actuarial.reports.backtest.shared import (
    key_columns,
    labelled,
    labelled_sheet,
    over_blocks,
    strategy_plot,
)
from actuarial.reports.toolkit import DECIMAL, FACTOR, FINE_PERCENT, INTEGER, Book, Column
from actuarial.text import Text

_NOISE = 1e-12
_FOLLOWED = ("bullet", "barbell", "polynomial-2", "maturity-bond")
_DEVIATION = Text("Deviation")
_EXPOSURE = Text("Exposure")
_CONCENTRATION = Text("Concentration")
_EXPOSURES = {
    "level_exposure": Text("Level"),
    "slope_exposure": Text("Slope"),
    "curvature_exposure": Text("Curvature"),
}
_BOX_PARTS = {
    "base": (Text("Lower quartile"), "[score.lower_quartile@{0}]"),
    "low": (Text("To the median"), "[score.median_deviation@{0}]-[score.lower_quartile@{0}]"),
    "high": (Text("From the median"), "[score.upper_quartile@{0}]-[score.median_deviation@{0}]"),
    "down": (Text("Whisker below"), "[score.lower_quartile@{0}]-[score.lower_whisker@{0}]"),
    "up": (Text("Whisker above"), "[score.upper_whisker@{0}]-[score.upper_quartile@{0}]"),
}


def build(book: Book, result: Backtest) -> None:
    """Windows, Holdings, Scores, the ranking on Results, and the box plots."""
    summary = result.summary
    windows = summary[GROUP].merge(result.windows, on=GROUP)  # In the summary's order, a block for each row.
    _windows(book, result, windows)
    _holdings(book, result)
    _scores(book, result)
    _ranking(book, result)
    _boxes(book, result)
    book.check(
        Text("Every window is scored once"), "SUM([score.windows:])", "COUNT([win.deviation:])", INTEGER
    )
    book.check(
        Text("The realised returns give back the final values"),
        "SUMPRODUCT((1+[win.realised:])^[win.horizon:])",
        "SUM([win.final:])",
        FACTOR,
    )


def _windows(book: Book, result: Backtest, rows: pd.DataFrame) -> None:
    final = Text("What 1 invested at the start has become, after dealing costs.")
    promised = Text("The spot rate for the horizon at the start.")
    concentration = Text("The sum of the squared weights of the first portfolio.")
    exposure = Text("|D_s - H^s| at the last rebuild, times the factor's weekly volatility; s is 1, 2 or 3.")
    yearly_return = partial(Column, format=FINE_PERCENT, group=Text("Yearly return"), tolerance=_NOISE)
    rebuilds = partial(Column, format=INTEGER, group=Text("Rebuilds"))
    columns = [
        *key_columns(rows, "strategy", "maturity_bond", "horizon", "start"),
        Column("final", Text("Final value"), rows["final_value"], FACTOR, note=final),
        yearly_return("promised", Text("Promised"), rows["promised"], note=promised),
        yearly_return("realised", Text("Realised"), "[final]^(1/[horizon])-1"),
        yearly_return("deviation", _DEVIATION, "ABS([realised]-[promised])", expect=rows["deviation"]),
        Column("concentration", _CONCENTRATION, rows["concentration"], DECIMAL, note=concentration),
        *(
            Column(key, label, rows[key], FINE_PERCENT, group=_EXPOSURE, note=exposure)
            for key, label in _EXPOSURES.items()
        ),
        rebuilds("rebuilds", Text("All"), rows["rebuilds"]),
        rebuilds("infeasible", Text("Infeasible"), rows["infeasible_rebuilds"]),
    ]
    sheet = labelled_sheet(book, result, Text("Windows"), Text("Each strategy in each window."))
    sheet.table("win", columns, freeze=2)


def _holdings(book: Book, result: Backtest) -> None:
    rows = result.latest_holdings.sort_values(
        ["maturity_bond", "strategy"], ascending=[False, True], kind="stable"
    )
    purpose = Text("The bonds held after each rebuild of the latest window, for 1 invested.")
    labelled_sheet(book, result, Text("Holdings", context="back-test"), purpose).table(
        "held",
        [
            *key_columns(rows, "strategy", "maturity_bond", "date"),
            Column("id", Text("Bond"), rows["id"]),
            Column("nominal", Text("Nominal"), rows["nominal"], FACTOR),
            Column("price", Text("Full price of 1"), rows["price"], FACTOR),
            Column("worth", Text("Value"), "[nominal]*[price]", FACTOR),
        ],
        freeze=2,
    )
    book.check(
        Text("Each first portfolio costs 1, dealing included"),
        "SUMPRODUCT(--([held.date:]=MIN([held.date:])),[held.worth:]+dealing_cost*ABS([held.worth:]))",
        str(len(rows[GROUP].drop_duplicates())),
        FACTOR,
    )


def _scores(book: Book, result: Backtest) -> None:
    summary = result.summary

    def score(key: str, label: Text, template: str, format: str, group: str = "") -> Column:
        """In the template, [d] is the row's deviations. It must give the summary's figure, if that has one."""
        template = template.replace("[d]", "[win.deviation:{rows}]")
        sizes, expect = summary["windows"].tolist(), summary.get(key)
        return over_blocks(sizes, key, label, template, format, expect=expect, tolerance=_NOISE, group=group)

    deviation = partial(score, format=FINE_PERCENT, group=_DEVIATION)
    rank = "1+SUMPRODUCT(([horizon:]=[horizon])*([rounded:]<[rounded]))"
    reach = "whisker*([upper_quartile]-[lower_quartile])"
    lower_whisker = f"MIN([lower_quartile],SMALL([d],1+SUMPRODUCT(--([d]<[lower_quartile]-{reach}))))"
    upper_whisker = f"MAX([upper_quartile],LARGE([d],1+SUMPRODUCT(--([d]>[upper_quartile]+{reach}))))"
    columns = [
        *key_columns(summary, "strategy", "maturity_bond", "horizon"),
        score("windows", Text("Windows"), "COUNT([d])", INTEGER),
        Column("rank", Text("Rank"), rank, INTEGER, expect=summary["rank"]),
        deviation("median_deviation", Text("Median"), "MEDIAN([d])"),
        deviation("lower_whisker", Text("Lower whisker"), lower_whisker),
        deviation("lower_quartile", Text("Lower quartile"), "QUARTILE([d],1)"),
        deviation("upper_quartile", Text("Upper quartile"), "QUARTILE([d],3)"),
        deviation("upper_whisker", Text("Upper whisker"), upper_whisker),
        deviation("max_deviation", Text("Largest"), "MAX([d])"),
        score("hits", Text("On target"), "SUMPRODUCT(--([d]<=on_target))/[windows]", "0%"),
        score("concentration", _CONCENTRATION, "MEDIAN([win.concentration:{rows}])", DECIMAL),
        *(
            score(key, label, f'IFERROR(MEDIAN([win.{key}:{{rows}}]),"")', FINE_PERCENT, _EXPOSURE)
            for key, label in _EXPOSURES.items()
        ),
        score(
            "infeasible_windows", Text("Infeasible windows"), 'COUNTIF([win.infeasible:{rows}],">0")', INTEGER
        ),
        Column("rounded", Text("Median as ranked"), "ROUND([median_deviation],rank_decimals)", FINE_PERCENT),
    ]
    sheet = labelled_sheet(book, result, Text("Scores"), Text("The windows summed up by strategy."))
    sheet.table("score", columns, freeze=2)


def _ranking(book: Book, result: Backtest) -> None:
    summary, sheet = result.summary, book.results
    places = {key: row for row, key in enumerate(summary[GROUP].itertuples(index=False, name=None))}
    rows = summary.groupby(["strategy", "maturity_bond"], sort=False, as_index=False)["rank"].mean()
    rows = rows.sort_values("rank", kind="stable")
    columns = key_columns(rows, "strategy", "maturity_bond")
    for horizon in summary["horizon"].unique().tolist():
        found = [places.get((row.strategy, horizon, row.maturity_bond)) for row in rows.itertuples()]
        group = Text("1-year horizon") if horizon == 1 else Text("{horizon}-year horizon", horizon=horizon)
        for key, label, format in (
            ("median_deviation", Text("Median"), FINE_PERCENT),
            ("rank", Text("Rank"), INTEGER),
        ):
            each = [None if place is None else f"[score.{key}@{place}]" for place in found]
            columns.append(Column(f"{key}_{horizon}", label, '""', format, each=each, group=group))
    sheet.heading(labelled(book, result, Text("Deviation from the promised yearly return")))
    sheet.table("ranking", columns, freeze=0)
    _by_start(book, result)


def _by_start(book: Book, result: Backtest) -> None:
    """The leading strategies' deviations in each window of the longest horizon."""
    summary = result.summary.assign(stop=result.summary["windows"].cumsum())
    longest = summary[summary["horizon"] == summary["horizon"].max()]
    held = bool(longest["maturity_bond"].any())
    rows = longest[(longest["maturity_bond"] == held) & longest["strategy"].isin(_FOLLOWED)]
    plots = [
        strategy_plot("win.deviation", row.strategy, row.stop - row.windows, row.windows)
        for row in rows.itertuples()
    ]
    title = labelled(book, result, _title(longest["horizon"].max(), held))
    book.results.chart(title, "line", "win.start", plots, y_title=_DEVIATION, y_format="0.00%", beside=True)


def _title(horizon: int, held: bool) -> Text:
    years = Text("1 year") if horizon == 1 else Text("{years} years", years=horizon)
    if held:
        return Text("{years}, with maturity bond", years=years)
    return Text("{years}, without maturity bond", years=years)


def _boxes(book: Book, result: Backtest) -> None:
    purpose = Text(
        "Quartiles, median and whiskers of the deviations. Naive would flatten the rest, so is only on Scores."
    )
    charts = book.sheet(Text("Box plots"), purpose, stage="results")
    data = book.sheet(Text("Box data"), Text("What the box plots draw."))
    drawn = result.summary[result.summary["strategy"] != "naive"]
    for place, ((horizon, held), rows) in enumerate(drawn.groupby(["horizon", "maturity_bond"], sort=False)):
        table, title = f"box{place}", _title(horizon, held)
        data.heading(title)
        columns = [
            Column(key, label, "0", FINE_PERCENT, each=[template.format(row) for row in rows.index])
            for key, (label, template) in _BOX_PARTS.items()
        ]
        data.table(table, [*key_columns(rows, "strategy"), *columns], freeze=0)
        title, series = labelled(book, result, title), [f"{table}.{key}" for key in _BOX_PARTS]
        charts.chart(
            title, "box", f"{table}.strategy", series, x_title="", y_title=_DEVIATION, y_format="0.00%"
        )

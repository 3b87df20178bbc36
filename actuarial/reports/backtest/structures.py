"""The sheets of the portfolio-structure experiment."""

from __future__ import annotations

from typing import Any

import pandas as pd

from actuarial.backtesting.result import Backtest
from actuarial.backtesting.scores import GROUP
from actuarial.reports.backtest import words
from actuarial.reports.backtest.words import FINE_PERCENT, labelled, over_blocks
from actuarial.reports.toolkit import DATE, DECIMAL, FACTOR, INTEGER, Book, Column, Plot
from actuarial.text import Text

_NOISE = 1e-12
_FOLLOWED = ("bullet", "barbell", "polynomial-2", "maturity-bond")
_DEVIATION = Text("Deviation")
_EXPOSURE = Text("Exposure")
_CONCENTRATION = Text("Concentration")
_INFEASIBLE = Text("Infeasible")
_REBUILDS = Text("Rebuilds")
_FACTORS = {
    "level": Text("Level"),
    "slope": Text("Slope"),
    "curvature": Text("Curvature"),
}
_NOTES = {
    "final": Text("What 1 invested at the start has become, after dealing costs."),
    "promised": Text("The spot rate for the horizon at the start."),
    "concentration": Text("The sum of the squared weights of the first portfolio."),
    "exposure": Text(
        "|D_s - H^s| at the last rebuild, times the factor's weekly volatility; s is 1, 2 or 3."
    ),
}


def build(book: Book, result: Backtest) -> None:
    """Windows, Dealings, Scores, the ranking on Results, and the box plots."""
    summary = result.summary
    windows = summary[GROUP].merge(result.windows, on=GROUP)  # In the summary's order, a block for each row.
    _windows(book, result, windows)
    _dealings(book, result)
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


def _labels(rows: pd.DataFrame) -> list[Column]:
    return [
        Column("strategy", words.STRATEGY, [words.STRATEGIES[name] for name in rows["strategy"]]),
        Column("held", words.MATURITY_BOND, [words.HELD[held] for held in rows["maturity_bond"]]),
    ]


def _windows(book: Book, result: Backtest, rows: pd.DataFrame) -> None:
    purpose = Text("Each strategy in each window.")
    returns = Text("Yearly return")
    book.sheet(words.WINDOWS, labelled(purpose, result)).table(
        "win",
        [
            *_labels(rows),
            Column("horizon", words.HORIZON, rows["horizon"], INTEGER, unit=words.YEARS),
            Column("start", words.START, rows["start"], DATE),
            Column("final", Text("Final value"), rows["final_value"], FACTOR, note=_NOTES["final"]),
            Column(
                "promised",
                Text("Promised"),
                rows["promised"],
                FINE_PERCENT,
                group=returns,
                note=_NOTES["promised"],
            ),
            Column("realised", Text("Realised"), "[final]^(1/[horizon])-1", FINE_PERCENT, group=returns),
            Column(
                "deviation",
                _DEVIATION,
                "ABS([realised]-[promised])",
                FINE_PERCENT,
                group=returns,
                expect=rows["deviation"],
                tolerance=_NOISE,
            ),
            Column(
                "concentration", _CONCENTRATION, rows["concentration"], DECIMAL, note=_NOTES["concentration"]
            ),
            *(
                Column(
                    key,
                    label,
                    rows[f"{key}_exposure"],
                    FINE_PERCENT,
                    group=_EXPOSURE,
                    note=_NOTES["exposure"],
                )
                for key, label in _FACTORS.items()
            ),
            Column("rebuilds", Text("All"), rows["rebuilds"], INTEGER, group=_REBUILDS),
            Column("infeasible", _INFEASIBLE, rows["infeasible_rebuilds"], INTEGER, group=_REBUILDS),
        ],
        freeze=2,
    )


def _dealings(book: Book, result: Backtest) -> None:
    rows = result.latest_holdings.sort_values(
        ["maturity_bond", "strategy"], ascending=[False, True], kind="stable"
    )
    purpose = Text("The bonds held after each rebuild of the latest window, for 1 invested.")
    book.sheet(Text("Holdings", context="back-test"), labelled(purpose, result)).table(
        "held",
        [
            *_labels(rows),
            Column("date", words.DAY, rows["date"], DATE),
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
    sizes = summary["windows"].tolist()

    def score(key: str, label: Text, template: str, format: str, name: str = "", **options: Any) -> Column:
        each = over_blocks(template.replace("[d]", "[win.deviation:{rows}]"), sizes)
        expect = summary[name] if name else None
        return Column(key, label, "0", format, each=each, expect=expect, tolerance=_NOISE, **options)

    def deviation(key: str, label: Text, template: str) -> Column:
        return score(key, label, template, FINE_PERCENT, key, group=_DEVIATION)

    reach = "whisker*([upper_quartile]-[lower_quartile])"
    purpose = Text("The windows summed up by strategy.")
    book.sheet(Text("Scores"), labelled(purpose, result)).table(
        "score",
        [
            *_labels(summary),
            Column("horizon", words.HORIZON, summary["horizon"], INTEGER, unit=words.YEARS),
            score("windows", words.WINDOWS, "COUNT([d])", INTEGER, "windows"),
            Column(
                "rank",
                words.RANK,
                "1+SUMPRODUCT(([horizon:]=[horizon])*([rounded:]<[rounded]))",
                INTEGER,
                expect=summary["rank"],
            ),
            deviation("median_deviation", words.MEDIAN, "MEDIAN([d])"),
            deviation(
                "lower_whisker",
                Text("Lower whisker"),
                f"MIN([lower_quartile],SMALL([d],1+SUMPRODUCT(--([d]<[lower_quartile]-{reach}))))",
            ),
            deviation("lower_quartile", Text("Lower quartile"), "QUARTILE([d],1)"),
            deviation("upper_quartile", Text("Upper quartile"), "QUARTILE([d],3)"),
            deviation(
                "upper_whisker",
                Text("Upper whisker"),
                f"MAX([upper_quartile],LARGE([d],1+SUMPRODUCT(--([d]>[upper_quartile]+{reach}))))",
            ),
            deviation("max_deviation", Text("Largest"), "MAX([d])"),
            score("hits", Text("On target"), "SUMPRODUCT(--([d]<=on_target))/[windows]", "0%"),
            score(
                "concentration",
                _CONCENTRATION,
                "MEDIAN([win.concentration:{rows}])",
                DECIMAL,
                "concentration",
            ),
            *(
                score(
                    key,
                    label,
                    f'IFERROR(MEDIAN([win.{key}:{{rows}}]),"")',
                    FINE_PERCENT,
                    f"{key}_exposure",
                    group=_EXPOSURE,
                )
                for key, label in _FACTORS.items()
            ),
            score(
                "infeasible",
                Text("Infeasible windows"),
                'COUNTIF([win.infeasible:{rows}],">0")',
                INTEGER,
                "infeasible_windows",
            ),
            Column(
                "rounded", Text("Median as ranked"), "ROUND([median_deviation],rank_decimals)", FINE_PERCENT
            ),
        ],
        freeze=2,
    )


def _ranking(book: Book, result: Backtest) -> None:
    summary, sheet = result.summary, book.results
    places = {key: row for row, key in enumerate(summary[GROUP].itertuples(index=False, name=None))}
    rows = summary.groupby(["strategy", "maturity_bond"], sort=False, as_index=False)["rank"].mean()
    rows = rows.sort_values("rank", kind="stable")
    columns = _labels(rows)
    for horizon in summary["horizon"].unique().tolist():
        found = [places.get((row.strategy, horizon, row.maturity_bond)) for row in rows.itertuples()]
        group = Text("1-year horizon") if horizon == 1 else Text("{horizon}-year horizon", horizon=horizon)
        for key, label, format in (
            ("median_deviation", words.MEDIAN, FINE_PERCENT),
            ("rank", words.RANK, INTEGER),
        ):
            each = [None if place is None else f"[score.{key}@{place}]" for place in found]
            columns.append(Column(f"{key}_{horizon}", label, '""', format, each=each, group=group))
    heading = Text("Deviation from the promised yearly return")
    sheet.heading(labelled(heading, result))
    sheet.table("ranking", columns, freeze=0)
    _by_start(book, result)


def _by_start(book: Book, result: Backtest) -> None:
    """The leading strategies' deviations in each window of the longest horizon."""
    summary = result.summary.assign(stop=result.summary["windows"].cumsum())
    longest = summary[summary["horizon"] == summary["horizon"].max()]
    held = bool(longest["maturity_bond"].any())
    rows = longest[(longest["maturity_bond"] == held) & longest["strategy"].isin(_FOLLOWED)]
    plots = [
        Plot("win.deviation", words.STRATEGIES[row.strategy], rows=range(row.stop - row.windows, row.stop))
        for row in rows.itertuples()
    ]
    title = labelled(_title(longest["horizon"].max(), held), result)
    book.results.chart(title, "line", "win.start", plots, y_title=_DEVIATION, y_format="0.00%", beside=True)


def _title(horizon: int, held: bool) -> Text:
    word, plural = words.HELD[held], "s" * int(horizon > 1)
    return Text("{horizon} year{plural}, {word} maturity bond", horizon=horizon, plural=plural, word=word)


def _boxes(book: Book, result: Backtest) -> None:
    purpose = Text(
        "Quartiles, median and whiskers of the deviations. Naive would flatten the rest, so is only on Scores."
    )
    charts = book.sheet(Text("Box plots"), purpose, stage="results")
    data = book.sheet(Text("Box data"), Text("What the box plots draw."))
    parts = {
        "base": (Text("Lower quartile"), "[score.lower_quartile@{0}]"),
        "low": (
            Text("To the median"),
            "[score.median_deviation@{0}]-[score.lower_quartile@{0}]",
        ),
        "high": (
            Text("From the median"),
            "[score.upper_quartile@{0}]-[score.median_deviation@{0}]",
        ),
        "down": (
            Text("Whisker below"),
            "[score.lower_quartile@{0}]-[score.lower_whisker@{0}]",
        ),
        "up": (
            Text("Whisker above"),
            "[score.upper_whisker@{0}]-[score.upper_quartile@{0}]",
        ),
    }
    drawn = result.summary[result.summary["strategy"] != "naive"]
    for (horizon, held), rows in drawn.groupby(["horizon", "maturity_bond"], sort=False):
        table = f"box_{horizon}_{words.HELD[held]}"
        title = _title(horizon, held)
        data.heading(title)
        columns = [
            Column(key, label, "0", FINE_PERCENT, each=[template.format(row) for row in rows.index])
            for key, (label, template) in parts.items()
        ]
        data.table(table, [_labels(rows)[0], *columns], freeze=0)
        series = [f"{table}.{key}" for key in parts]
        charts.chart(
            labelled(title, result),
            "box",
            f"{table}.strategy",
            series,
            x_title="",
            y_title=_DEVIATION,
            y_format="0.00%",
        )

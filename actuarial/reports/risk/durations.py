"""Values, durations, convexities and key-rate durations."""

from __future__ import annotations

import math

from actuarial.core.quantities import QUANTITIES
from actuarial.immunization.risk import Risk
from actuarial.reports.blocks.discounted_flows import KEY_TERM_SHARES, money_measure
from actuarial.reports.blocks.labels import NUMBER, SURPLUS, TERM, TIME, YEARS
from actuarial.reports.risk.workings import (
    AMOUNTS,
    MEASURES,
    STREAMS,
    measure_cell,
    protection_of,
    sides_of,
    streams_of,
)
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, PERCENT, Book, Column
from actuarial.reports.toolkit.blocks import ChartKind
from actuarial.text import Text, joined

_NEWTON_STEPS = 6


def add_measures(book: Book, result: Risk) -> None:
    """The head of Results: the values, and the table `measures`."""
    streams, sheet, table = streams_of(result), book.results, result.measures
    with_yield = [stream for stream in streams if not math.isnan(table[stream]["macaulay_duration"])]
    _add_yields(book, with_yield)
    if result.conditions:
        sheet.formula("pv_assets", STREAMS["assets"], measure_cell("assets", "pv"))
    sheet.formula("pv_liabilities", STREAMS["liabilities"], measure_cell("liabilities", "pv"))
    if result.conditions:
        sheet.formula("surplus", SURPLUS, "pv_assets-pv_liabilities", strong=True)
        row = list(result.conditions).index(protection_of(result))
        label = Text("Absolute immunization risk (RIA)")
        sheet.formula("ria", label, f"[conditions.ria@{row}]", DECIMAL, unit=YEARS, strong=True)
    sheet.heading(Text("Durations"))
    labels = [QUANTITIES[measure].label for measure in MEASURES]
    formats = [QUANTITIES[measure].format.cell for measure in MEASURES]
    columns = [
        Column(
            stream,
            STREAMS[stream],
            "0",
            formats,
            each=_formulas(stream, stream in with_yield),
            expect=table[stream][list(MEASURES)],
            tolerance=1e-9 * table["liabilities"]["pv"] if stream == "net" else 0.0,
        )
        for stream in streams
    ]
    sheet.table("measures", [Column("name", Text("Measure"), labels), *columns], freeze=0)


def _formulas(stream: str, has_yield: bool) -> list[str]:
    amounts, value = AMOUNTS[stream], measure_cell(stream, "pv")

    def over_value(amount: str) -> str:
        if stream == "net":  # A fund of about nothing has no target.
            return f'IF(ROUND({value}/pv_liabilities,9)>0,{amount}/{value},"")'
        return f'IF({value}=0,"",{amount}/{value})'

    at_yield = f"SUMPRODUCT([values.t:]*{amounts}*(1+[yields.{stream}@-1])^-[values.t:])"
    formulas = {
        "pv": f"SUM([values.{stream}:])",
        "macaulay_duration": f'IFERROR({over_value(at_yield)},"")' if has_yield else '""',
        "fisher_weil_duration": over_value(f"SUMPRODUCT([values.{stream}:],[values.t:])"),
        "duration": over_value(measure_cell(stream, "money_duration")),
        "money_duration": money_measure("duration", amounts),
        "convexity": over_value(measure_cell(stream, "money_convexity")),
        "money_convexity": money_measure("convexity", amounts),
    }
    return [formulas[measure] for measure in MEASURES]


def _add_yields(book: Book, streams: list[str]) -> None:
    if not streams:
        return
    purpose = Text("Newton's steps to the flat yield at which Macaulay's duration is taken.")
    columns = [Column("step", Text("Step"), range(_NEWTON_STEPS + 1), INTEGER)]
    for stream in streams:
        rate, value = f"[{stream}-1]", measure_cell(stream, "pv")
        at_rate = f"{AMOUNTS[stream]}*(1+{rate})^-[values.t:]"
        step = f"LN(SUMPRODUCT({at_rate})/{value})*SUMPRODUCT({at_rate})/SUMPRODUCT({at_rate},[values.t:])"
        weights = f"[values.{stream}:],[values.t:]"
        start = f'IFERROR(SUMPRODUCT({weights},[values.spot:])/SUMPRODUCT({weights}),"")'
        columns.append(
            Column(stream, STREAMS[stream], f'IFERROR((1+{rate})*EXP({step})-1,"")', PERCENT, first=start)
        )
    book.sheet(Text("Yields"), purpose).table("yields", columns)


def add_key_rates(book: Book, result: Risk) -> None:
    """The duration at each key term."""
    table, sides = result.key_rates, sides_of(result)
    columns = [
        Column("n", NUMBER, range(1, len(table) + 1), INTEGER),
        Column("t", TERM, table["term"], GENERAL, unit=YEARS),
    ]
    for side in sides:
        formula = money_measure("duration", f"{AMOUNTS[side]}*{KEY_TERM_SHARES}") + f"/pv_{side}"
        total, label = f"duration_{side}", STREAMS[side]
        columns.append(Column(side, label, formula, DECIMAL, expect=table[side], total=total))
        book.check(
            joined(Text("Key rates add up"), label, by=": "), total, measure_cell(side, "duration"), DECIMAL
        )
    if result.conditions:
        label = Text("Money duration of the surplus")
        columns.append(
            Column("gap", label, "[assets]*pv_assets-[liabilities]*pv_liabilities", total="money_gap")
        )
    title = Text("Key-rate durations")
    sheet = book.sheet(Text("Key rates"), title, stage="results")
    sheet.table("keys", columns, freeze=0)
    sheet.chart(title, "column", "keys.t", [f"keys.{side}" for side in sides], beside=True)


def add_charts(book: Book, result: Risk) -> None:
    """The foot of Results."""
    series = [f"values.{side}" for side in sides_of(result)]
    kind: ChartKind = "column" if len(result.flows.to_frame()) <= 60 else "scatter"
    book.results.chart(Text("Present value of each flow"), kind, "values.t", series, beside=True)
    if result.conditions:
        balance = f"balances.{protection_of(result)}"
        book.results.chart(
            Text("Running balance"), "scatter", "balances.t", [balance], x_title=TIME, beside=True
        )

"""Values, durations, convexities and key-rate durations."""

from __future__ import annotations

import math

from actuarial.immunization.risk import Risk
from actuarial.reports.discounting import TERM, YEARS
from actuarial.reports.risk.workings import LEGS, TIME, VALUE, legs_of
from actuarial.reports.toolkit import DECIMAL, GENERAL, INTEGER, MONEY, PERCENT, Book, Column
from actuarial.reports.toolkit.blocks import ChartKind
from actuarial.text import Text

DURATION = Text("Modified duration")
CONVEXITY = Text("Convexity")

# Formulas elsewhere refer to these rows by position.
_ROWS = (
    ("pv", VALUE, MONEY),
    ("macaulay_duration", Text("Macaulay duration"), DECIMAL),
    ("fisher_weil_duration", Text("Fisher-Weil duration"), DECIMAL),
    ("duration", DURATION, DECIMAL),
    ("money_duration", Text("Money duration"), MONEY),
    ("convexity", CONVEXITY, DECIMAL),
    ("money_convexity", Text("Money convexity"), MONEY),
)
_NEWTON_STEPS = 6


def add_measures(book: Book, result: Risk) -> None:
    """The head of Results: the values, and the table `measures`."""
    legs, sheet, table = legs_of(result), book.results, result.measures
    with_yield = [leg for leg in legs if not math.isnan(table[leg]["macaulay_duration"])]
    _add_yields(book, with_yield)
    if result.conditions:
        sheet.formula("pv_assets", LEGS["assets"], "[measures.assets@0]")
    sheet.formula("pv_liabilities", LEGS["liabilities"], "[measures.liabilities@0]")
    if result.conditions:
        sheet.formula("surplus", Text("Surplus"), "pv_assets-pv_liabilities", strong=True)
        row = list(result.conditions).index(result.settings.protect or "redington")
        label = Text("Absolute immunization risk (RIA)")
        sheet.formula("ria", label, f"[conditions.ria@{row}]", DECIMAL, unit=YEARS, strong=True)
    sheet.heading(Text("Durations"))
    names, labels, formats = zip(*_ROWS, strict=True)
    columns = [
        Column(
            leg,
            LEGS[leg],
            "0",
            formats,
            each=_formulas(leg, leg in with_yield),
            expect=table[leg][list(names)],
            tolerance=1e-9 * table["liabilities"]["pv"] if leg == "net" else 0.0,
        )
        for leg in legs
    ]
    sheet.table("measures", [Column("name", Text("Measure"), labels), *columns], freeze=0)


def _formulas(leg: str, has_yield: bool) -> list[str]:
    values, value = f"[values.{leg}:]", f"[{leg}@0]"

    def per_value(amount: str) -> str:
        if leg == "net":  # A fund of about nothing has no target.
            return f'IF(ROUND({value}/pv_liabilities,9)>0,{amount}/{value},"")'
        return f'IF({value}=0,"",{amount}/{value})'

    at_yield = f"SUMPRODUCT([values.t:]*{values}/[values.v:]*(1+[yields.{leg}@-1])^-[values.t:])"
    return [
        f"SUM({values})",
        f'IFERROR({per_value(at_yield)},"")' if has_yield else '""',
        per_value(f"SUMPRODUCT({values},[values.t:])"),
        per_value(f"[{leg}@4]"),
        f"SUMPRODUCT({values},[values.first:])",
        per_value(f"[{leg}@6]"),
        f"SUMPRODUCT({values},[values.second:])",
    ]


def _add_yields(book: Book, legs: list[str]) -> None:
    if not legs:
        return
    purpose = Text("Newton's steps to the flat yield at which Macaulay's duration is taken.")
    columns = [Column("step", Text("Step"), range(_NEWTON_STEPS + 1), INTEGER)]
    for leg in legs:
        rate = f"[{leg}-1]"
        at_rate = f"[values.{leg}:]/[values.v:]*(1+{rate})^-[values.t:]"
        step = f"LN(SUMPRODUCT({at_rate})/[measures.{leg}@0])*SUMPRODUCT({at_rate})/SUMPRODUCT({at_rate},[values.t:])"
        weights = f"[values.{leg}:],[values.t:]"
        start = f'IFERROR(SUMPRODUCT({weights},[values.i:])/SUMPRODUCT({weights}),"")'
        columns.append(Column(leg, LEGS[leg], f'IFERROR((1+{rate})*EXP({step})-1,"")', PERCENT, first=start))
    book.sheet(Text("Yields"), purpose).table("yields", columns)


def add_key_rates(book: Book, result: Risk) -> None:
    """Each flow's place among the key terms, and the duration at each."""
    purpose = Text("How each flow is shared between two key terms.")
    below, above = "INDEX([keys.term:],[key])", "INDEX([keys.term:],[key]+1)"
    book.sheet(Text("Key weights"), purpose).table(
        "shares",
        [
            Column("t", TIME, "[values.t]", DECIMAL, unit=YEARS),
            Column("key", Text("Key term before"), "MATCH(MAX([t],[keys.term@0]),[keys.term:],1)", INTEGER),
            Column(
                "next",
                Text("Share of the next"),
                f"IF([key]<ROWS([keys.term:]),MAX([t]-{below},0)/({above}-{below}),0)",
                DECIMAL,
            ),
        ],
        rows=len(result.flows.to_frame()),
    )
    table, legs = result.key_rates, [leg for leg in legs_of(result) if leg in ("assets", "liabilities")]
    weights = "([shares.key:]=[n])*(1-[shares.next:])+([shares.key:]=[n]-1)*[shares.next:]"
    columns = [
        Column("n", Text("Number"), range(1, len(table) + 1), INTEGER),
        Column("term", TERM, table["term"], GENERAL, unit=YEARS),
    ]
    for leg in legs:
        formula = f"SUMPRODUCT([values.{leg}:],[values.first:],{weights})/pv_{leg}"
        columns.append(Column(leg, LEGS[leg], formula, DECIMAL, expect=table[leg], total=f"duration_{leg}"))
        label = f"{book.say(Text('Key rates add up'))}: {book.say(LEGS[leg])}"
        book.check(label, f"duration_{leg}", f"[measures.{leg}@3]", DECIMAL)
    if result.conditions:
        label = Text("Money duration of the surplus")
        columns.append(
            Column("gap", label, "[assets]*pv_assets-[liabilities]*pv_liabilities", total="money_gap")
        )
    title = Text("Key-rate durations")
    sheet = book.sheet(Text("Key rates"), title, stage="results")
    sheet.table("keys", columns, freeze=0)
    sheet.chart(title, "column", "keys.term", [f"keys.{leg}" for leg in legs], beside=True)


def add_charts(book: Book, result: Risk) -> None:
    """The foot of Results."""
    legs = [f"values.{leg}" for leg in legs_of(result) if leg in ("assets", "liabilities")]
    kind: ChartKind = "column" if len(result.flows.to_frame()) <= 60 else "scatter"
    book.results.chart(Text("Present value of each flow"), kind, "values.t", legs, beside=True)
    if result.conditions:
        balance = f"balances.{result.settings.protect or 'redington'}"
        book.results.chart(
            Text("Running balance"), "scatter", "balances.t", [balance], x_title=TIME, beside=True
        )

"""Redington's conditions, RIA, dispersion and the loss bounds."""

from __future__ import annotations

import math
from dataclasses import astuple

from actuarial.core import quantities
from actuarial.immunization.measures import grid_step
from actuarial.immunization.risk import Risk
from actuarial.reports.blocks.balances import balance_area
from actuarial.reports.blocks.labels import RIA, YEARS
from actuarial.reports.risk.workings import PROTECTED, STREAMS, measure_cell, protection_of, warn_when_stale
from actuarial.reports.toolkit import DECIMAL, GENERAL, PERCENT, Book, Column, Sheet
from actuarial.text import Text

_MET, _NOT_MET = Text("Met"), Text("Not met")
_ROUNDING = 1e-9
_BOUNDS = {
    "m_squared": Text("Assets at the horizon: M-squared"),
    "m_absolute": Text("Assets at the horizon: M-absolute"),
    "n": Text("Assets at the horizon: N"),
    "m_squared_gaps": Text("Surplus: M-squared of the gaps"),
    "m_squared_net": Text("Surplus: net M-squared"),
    "ria": Text("Surplus: RIA"),
}


def area(balance: str, start: str, end: str) -> str:
    """The integral of |balance| between two times. Half of |b - x| - |a - x| + b - a is the part of [a, b] after x."""

    def after(time: str) -> str:
        return f"ABS([balances.t:]+[balances.span:]-{time})-ABS([balances.t:]-{time})"

    return f"SUMPRODUCT(ABS({balance}),{after(start)}-({after(end)}))/2"


def add_conditions(book: Book, result: Risk) -> None:
    """Each way to immunize, with its three conditions and its RIA."""

    def verdict(measure: str, *, or_more: bool = False) -> str:
        ours, theirs = measure_cell("assets", measure), measure_cell("liabilities", measure)
        short = f"{theirs}-{ours}" if or_more else f"ABS({ours}-{theirs})"
        return f"IF({short}<=tolerance*ABS({theirs}),{book.quote(_MET)},{book.quote(_NOT_MET)})"

    covered, convex = verdict("pv", or_more=True), verdict("convexity", or_more=True)
    verdicts = {  # In the order of PROTECTED.
        "pv": [verdict("pv"), covered, covered],
        "duration": [verdict("duration"), verdict("duration"), verdict("money_duration")],
        "convexity": [convex, convex, verdict("money_convexity", or_more=True)],
    }
    rias = [f"{balance_area('balances', key)}/pv_assets" for key in PROTECTED]
    columns = [
        Column("name", Text("Protecting"), PROTECTED.values()),
        *(
            Column(key, quantities.label(key), "0", each=each, good=_MET, bad=_NOT_MET)
            for key, each in verdicts.items()
        ),
        Column(
            "ria", RIA, "0", DECIMAL, each=rias, unit=YEARS, expect=result.rias.values(), tolerance=_ROUNDING
        ),
    ]
    book.results.heading(Text("Conditions for immunization"))
    book.results.table("conditions", columns, freeze=0)
    book.convention(
        Text("To protect the amount of a surplus, money durations and money convexities are compared.")
    )


def add_segments(book: Book, result: Risk) -> None:
    """RIA by segment."""
    table, balance = result.segments, f"[balances.{protection_of(result)}:]"
    purpose = Text("Where in time the immunization risk lies.")
    sheet = book.sheet(Text("RIA by segment"), purpose, stage="results")
    step = grid_step([*result.flows.to_frame()["time"], *table["to"]])
    sheet.value("grid_step", Text("Step of the flows' grid"), step, DECIMAL, unit=YEARS)
    inside = "(ROUND([values.t:]-[from],8)>0)*(ROUND([values.t:]-[to],8)<=0)"
    sheet.table(
        "segments",
        [
            Column("from", Text("After"), "[to-1]", GENERAL, first="0", unit=YEARS),
            Column("to", Text("Up to"), table["to"], GENERAL, unit=YEARS),
            Column(
                "edge",
                Text("Balances until"),
                "[to]+grid_step",
                DECIMAL,
                unit=YEARS,
                note=Text("The balance struck at a segment's end stands for the step that follows it."),
            ),
            Column(
                "weight",
                Text("Share of the receipts"),
                f"SUMPRODUCT([values.assets:],{inside})/pv_assets",
                PERCENT,
                total="all_receipts",
            ),
            Column(
                "part",
                Text("Contribution"),
                f"{area(balance, '[edge-1]', '[edge]')}/pv_assets",
                DECIMAL,
                first=f"{area(balance, '[from]', '[edge]')}/pv_assets",
                unit=YEARS,
                expect=table["contribution"],
                tolerance=_ROUNDING,
                total="all_segments",
            ),
            Column("ria", RIA, 'IF([weight]>0,[part]/[weight],"")', DECIMAL, unit=YEARS),
        ],
        freeze=0,
    )
    sheet.chart(Text("Contribution to RIA"), "column", "segments.to", ["segments.part"], beside=True)
    book.check(Text("The segments add up to RIA"), "all_segments", "ria", DECIMAL)


def add_dispersion(book: Book, result: Risk) -> None:
    """M-squared and M-absolute of each kind, and the losses that they bound."""
    purpose = Text("How widely the flows lie about the horizon.")
    sheet = book.sheet(Text("Dispersion"), purpose, stage="results")
    net = "[values.assets:]-[values.liabilities:]"
    rows = [(STREAMS["liabilities"], "[values.liabilities:]", "pv_liabilities")]
    expected = [None]
    if result.conditions:
        rows += [
            (STREAMS["assets"], "[values.assets:]", "pv_assets"),
            (Text("Net", context="dispersion"), net, "pv_assets"),
            (Text("Gaps, without sign"), f"ABS({net})", "pv_assets"),
        ]
        expected += astuple(result.dispersion)[1:4]
    squared = [f"SUMPRODUCT({values},([values.t:]-horizon)^2)/{whole}" for _, values, whole in rows]
    absolute = [f"SUMPRODUCT({values},ABS([values.t:]-horizon))/{whole}" for _, values, whole in rows]
    sheet.table(
        "spread",
        [
            Column("name", Text("Flows"), [label for label, _, _ in rows]),
            Column("squared", Text("M-squared"), "0", DECIMAL, each=squared, expect=expected, tolerance=1e-7),
            Column("absolute", Text("M-absolute"), "0", DECIMAL, each=absolute),
        ],
        freeze=0,
    )
    if result.conditions:
        _add_bounds(book, sheet, result, net)


def _add_bounds(book: Book, sheet: Sheet, result: Risk, net: str) -> None:
    sheet.heading(Text("Worst losses, as a share of the assets"))
    sheet.note(
        Text(
            "For moves of the forward rates within the size and the slope on Inputs. Bounds on the surplus are "
            "of first order. A blank bound does not hold for the flows as they were written."
        )
    )
    warn_when_stale(book, sheet, result)
    assets_gap, net_gap = (
        f"shock*ABS(SUMPRODUCT({v},[values.t:]-horizon))/pv_assets" for v in ("[values.assets:]", net)
    )
    parts = {
        "m_squared": ("twist*[spread.squared@1]/2", assets_gap),
        "m_absolute": ("shock*[spread.absolute@1]", "0"),
        "n": ("shock*[spread.absolute@1]/2", assets_gap),
        "m_squared_gaps": ("twist*[spread.squared@3]/2", net_gap),
        "m_squared_net": ("twist*[spread.squared@2]/2", net_gap),
        "ria": ("shock*[conditions.ria@2]", "0"),
    }
    table = result.bounds
    own, gaps = zip(
        *(('""', '""') if math.isnan(row.loss) else parts[row.bound] for row in table.itertuples()),
        strict=True,
    )
    sheet.table(
        "bounds",
        [
            Column("name", Text("Bound"), [_BOUNDS[name] for name in table["bound"]]),
            Column("own", Text("From dispersion"), "0", PERCENT, each=own),
            Column("gap", Text("From the duration gap"), "0", PERCENT, each=gaps),
            Column(
                "loss",
                Text("Loss"),
                'IF([own]="","",[own]+[gap])',
                PERCENT,
                expect=table["loss"],
                tolerance=_ROUNDING,
            ),
        ],
        freeze=0,
    )

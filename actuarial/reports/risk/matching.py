"""Redington's conditions, RIA, dispersion and the loss bounds."""

from __future__ import annotations

import math
from dataclasses import astuple

from actuarial.immunization.measures import grid_step
from actuarial.immunization.risk import Risk
from actuarial.reports.discounting import YEARS
from actuarial.reports.risk.durations import CONVEXITY, DURATION
from actuarial.reports.risk.workings import LEGS, PROTECTED, VALUE, warn_when_stale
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
        return f"ABS([balances.until:]-{time})-ABS([balances.t:]-{time})"

    return f"SUMPRODUCT(ABS({balance}),{after(start)}-({after(end)}))/2"


def add_conditions(book: Book, result: Risk) -> None:
    """Each way to immunize, with its three conditions and its RIA."""
    assert result.conditions

    def verdict(row: int, or_more: bool) -> str:
        ours, theirs = f"[measures.assets@{row}]", f"[measures.liabilities@{row}]"
        short = f"{theirs}-{ours}" if or_more else f"ABS({ours}-{theirs})"
        return f"IF({short}<=tolerance*ABS({theirs}),{book.quote(_MET)},{book.quote(_NOT_MET)})"

    tests = {
        "value": (VALUE, [verdict(0, False), verdict(0, True), verdict(0, True)]),
        "duration": (DURATION, [verdict(3, False), verdict(3, False), verdict(4, False)]),
        "convexity": (CONVEXITY, [verdict(5, True), verdict(5, True), verdict(6, True)]),
    }
    rias = [
        f"SUMPRODUCT(ABS([balances.{name}:]),[balances.until:]-[balances.t:])/pv_assets" for name in PROTECTED
    ]
    book.results.heading(Text("Conditions for immunization"))
    book.results.table(
        "conditions",
        [
            Column("name", Text("Protecting"), PROTECTED.values()),
            *(
                Column(key, label, "0", each=each, good=_MET, bad=_NOT_MET)
                for key, (label, each) in tests.items()
            ),
            Column(
                "ria",
                "RIA",
                "0",
                DECIMAL,
                each=rias,
                unit=YEARS,
                expect=result.rias.values(),
                tolerance=_ROUNDING,
            ),
        ],
        freeze=0,
    )
    book.convention(
        Text("To protect the amount of a surplus, money durations and money convexities are compared.")
    )


def add_segments(book: Book, result: Risk) -> None:
    """RIA by segment."""
    table, balance = result.segments, f"[balances.{result.settings.protect or 'redington'}:]"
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
            Column("ria", "RIA", 'IF([weight]>0,[part]/[weight],"")', DECIMAL, unit=YEARS),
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
    rows = [(LEGS["liabilities"], "[values.liabilities:]", "pv_liabilities")]
    expected = [None]
    if result.conditions:
        rows += [
            (LEGS["assets"], "[values.assets:]", "pv_assets"),
            (Text("Net", context="premium"), net, "pv_assets"),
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

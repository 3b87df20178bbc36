"""What may happen next: scenarios, the passing of time, and the contingent cushion."""

from __future__ import annotations

import math

from actuarial.immunization.dynamic import REBALANCE_CAUSES
from actuarial.immunization.risk import Risk
from actuarial.reports.blocks.labels import RIA, SURPLUS, TIME, YEARS
from actuarial.reports.blocks.scenarios import add_moves, values_after
from actuarial.reports.risk.matching import area
from actuarial.reports.risk.workings import AMOUNTS, STREAMS, sides_of, warn_when_stale
from actuarial.reports.toolkit import DATE, DECIMAL, FINE_PERCENT, GENERAL, PERCENT, Book, Column, Plot, Sheet
from actuarial.text import Text

_SHARE = Text("Over today's assets")
_SURPLUS_COLUMNS = (
    Column("surplus", SURPLUS, 'IF(ISNUMBER([assets]),[assets]-[liabilities],"")'),
    Column("share", _SHARE, 'IF(ISNUMBER([assets]),[surplus]/pv_assets,"")', FINE_PERCENT),
)


def add_scenarios(book: Book, result: Risk) -> None:
    """The values under each move of the curve, and after some years."""
    add_moves(book, result.moves, result.flows.to_frame()["time"], result.settings.shock)
    columns = [Column("name", Text("Scenario"), [move.name for move in result.moves])]
    for side in sides_of(result):
        each = values_after(result.moves, AMOUNTS[side])
        columns.append(Column(side, STREAMS[side], "0", each=each, expect=result.scenarios[f"pv_{side}"]))
    if result.conditions:
        label = Text("Change in the surplus")
        columns += [*_SURPLUS_COLUMNS, Column("change", label, "[surplus]-surplus")]
    else:
        label = Text("Change")
        columns.append(Column("change", label, "[liabilities]-pv_liabilities"))
    purpose = Text("The values just after a move of the curve.")
    sheet = book.sheet(Text("Scenarios"), purpose, stage="results")
    sheet.table("scenarios", columns, freeze=0)
    if len(result.ageing):
        _add_ageing(book, sheet, result)
    sheet.chart(label, "bar", "scenarios.name", ["scenarios.change"], x_title="", beside=True)


def _add_ageing(book: Book, sheet: Sheet, result: Risk) -> None:
    table = result.ageing
    sheet.heading(Text("After some years, on the curve of that day"))
    warn_when_stale(book, sheet, result)
    columns = [
        Column("curve", Text("Curve"), table["curve"]),
        Column("years", TIME, table["years"], GENERAL, unit=YEARS),
        *(Column(side, STREAMS[side], table[f"pv_{side}"]) for side in sides_of(result)),
        *(_SURPLUS_COLUMNS if result.conditions else ()),
    ]
    sheet.table("ageing", columns, freeze=0)


def add_path(book: Book, result: Risk) -> None:
    """Dynamic immunization: its dates, and RIA and the duration gap as time passes."""
    dynamic = result.dynamic
    assert dynamic
    purpose = Text("The match as time passes and rates follow the forwards.")
    sheet = book.sheet(Text("Dynamic"), purpose, stage="results")
    warn_when_stale(book, sheet, result)
    for label, time in (
        (Text("Flows are matched until"), dynamic.matched_until),
        (Text("Rebalancing is advised at"), dynamic.advised_time),
        (Text("Rebalancing falls due at"), dynamic.rebalance_time),
        (Text("RIA passes its limit at"), dynamic.ria_limit_time),
        (Text("Assets must first be sold at"), dynamic.first_shortfall_time),
    ):
        if math.isnan(time):
            sheet.value(None, label, Text("Never"))
        else:
            sheet.value(None, label, time, DECIMAL, unit=YEARS)
    if day := result.date_at(dynamic.rebalance_time):
        sheet.value(None, Text("Date of the rebalancing"), day, DATE)
    sheet.fact(Text("Cause"), REBALANCE_CAUSES[dynamic.rebalance_cause])

    scale = "1" if result.settings.protect == "amount" else 'IF([liabilities]>0,[assets]/[liabilities],"")'
    balance = "[scale]*[balances.liabilities:]-[balances.assets:]"
    gap = "SUMPRODUCT(([values.assets:]-[scale]*[values.liabilities:])*(ROUND([values.t:]-[t],8)>0),[values.t:]-[t])"
    to_come = Text("Value still to come")
    row, today = "MATCH([t],[balances.t:],1)", dynamic.path[0]

    def in_years(key: str, label: Text, amount: str, expect: float) -> Column:
        formula = f'IF(AND([assets]>0,ISNUMBER([scale])),{amount}/[assets],"")'
        return Column(key, label, formula, DECIMAL, unit=YEARS, expect=[expect], tolerance=1e-9)

    columns = [
        Column("t", TIME, [point.time for point in dynamic.path], DECIMAL, unit=YEARS),
        *(Column(s, STREAMS[s], f"INDEX([balances.{s}:],{row})", group=to_come) for s in sides_of(result)),
        Column("share", _SHARE, "[assets]/pv_assets", PERCENT, group=to_come),
        Column("scale", Text("Scale of the liabilities"), scale, DECIMAL),
        in_years("ria", RIA, area(balance, "[t]", "[balances.t@-1]"), today.ria),
        in_years("gap", Text("Duration gap"), gap, today.duration_gap),
    ]
    sheet.table("path", columns, freeze=0)
    title = Text("RIA and the Fisher-Weil duration gap")
    # Once the assets have run out there is no figure, and Excel would draw the blank as a perfect match.
    rows = range(sum(not math.isnan(point.ria) for point in dynamic.path))
    plots = [Plot(key, rows=rows) for key in ("path.ria", "path.gap")]
    sheet.chart(title, "scatter", "path.t", plots, y_title=YEARS, beside=True)


def add_cushion(book: Book, result: Risk) -> None:
    """Contingent immunization, on Results."""
    found, settings, sheet = result.contingent, result.settings, book.results
    assert found
    sheet.heading(Text("Contingent immunization"))
    warn_when_stale(book, sheet, result)
    label = Text("Cost of the guaranteed floor")
    if settings.floor_rate is None:
        sheet.value("floor_share", Text("Guaranteed share of the liabilities"), settings.floor, PERCENT)
        sheet.formula("floor_cost", label, "floor_share*pv_liabilities", expect=found.floor_cost)
    else:
        sheet.value(None, Text("Guaranteed return"), settings.floor_rate, PERCENT)
        sheet.value("floor_cost", label, found.floor_cost)
    sheet.formula("cushion", Text("Cushion"), "pv_assets-floor_cost", strong=True)
    for label, move in (
        (Text("Rise of rates that uses it up"), found.trigger_up),
        (Text("Fall of rates that uses it up"), found.trigger_down),
    ):
        sheet.value(None, label, Text("None") if math.isnan(move) else move, PERCENT)

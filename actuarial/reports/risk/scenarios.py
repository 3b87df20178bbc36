"""What may happen next: scenarios, the passing of time, and the contingent cushion."""

from __future__ import annotations

import math

from actuarial.immunization.risk import Risk
from actuarial.reports.discounting import YEARS
from actuarial.reports.risk.matching import area
from actuarial.reports.risk.workings import LEGS, TIME, warn_when_stale
from actuarial.reports.toolkit import DATE, DECIMAL, FACTOR, GENERAL, PERCENT, Book, Column, Plot, Sheet
from actuarial.text import Text

_SURPLUS = Text("Surplus")
_SHARE = Text("Over today's assets")
_FINE = "0.0000%"
_NEVER = Text("Never")
_STANDARD = (
    "shock",
    "-shock",
    "shock*[place]",
    "-shock*[place]",
    "2*shock*(1-ABS([place]))",
    "-2*shock*(1-ABS([place]))",
)
_CAUSES = {
    "conditions": Text("The conditions are not met"),
    "unmatched-flow": Text("The first unmatched flow"),
    "duration-drift": Text("The durations drift apart"),
    "none": Text("Every flow is matched"),
}


def add_scenarios(book: Book, result: Risk) -> None:
    """The values under each move of the curve, and after some years."""
    _add_moves(book, result)
    table, count = result.scenarios, len(result.moves)
    values = {
        "assets": "SUMPRODUCT([flows.assets:]+[flows.premiums:],[moves.v_{}:])",
        "liabilities": "SUMPRODUCT([flows.liabilities:],[moves.v_{}:])",
    }
    columns = [Column("name", Text("Scenario"), [move.name for move in result.moves])]
    for leg in list(values)[0 if result.conditions else 1 :]:
        each = [values[leg].format(index) for index in range(count)]
        columns.append(Column(leg, LEGS[leg], "0", each=each, expect=table[f"pv_{leg}"]))
    if result.conditions:
        columns += [
            Column("surplus", _SURPLUS, "[assets]-[liabilities]"),
            Column("share", _SHARE, "[surplus]/pv_assets", _FINE),
        ]
    label = Text("Change in the surplus") if result.conditions else Text("Change")
    columns.append(
        Column("change", label, "[surplus]-surplus" if result.conditions else "[liabilities]-pv_liabilities")
    )
    purpose = Text("The values just after a move of the curve.")
    sheet = book.sheet(Text("Scenarios"), purpose, stage="results")
    sheet.table("scenarios", columns, freeze=0)
    if len(result.ageing):
        _add_ageing(book, sheet, result)
    sheet.chart(label, "bar", "scenarios.name", ["scenarios.change"], x_title="", beside=True)


def _add_moves(book: Book, result: Risk) -> None:
    times = result.flows.to_frame()["time"]
    place = "2*([t]-[t@0])/([t@-1]-[t@0])-1" if len(times) > 1 else "0"
    note = Text("From -1 at the first flow to 1 at the last.")
    columns = [
        Column("t", TIME, "[values.t]", DECIMAL, unit=YEARS),
        Column("place", Text("Place"), place, DECIMAL, note=note),
    ]
    for index, move in enumerate(result.moves):
        own = not isinstance(move.name, Text)
        shift = move.shift(times) if own else _STANDARD[index]
        factor = f"(1+[values.i]+[s_{index}])^-[t]"
        columns += [
            Column(
                f"s_{index}", Text("Shift", context="key term"), shift, PERCENT, group=move.name, editable=own
            ),
            Column(f"v_{index}", Text("Discount"), factor, FACTOR, group=move.name),
        ]
    purpose = Text("Each scenario's move of the spot rates.")
    book.sheet(Text("Moves"), purpose).table("moves", columns, rows=len(times))


def _add_ageing(book: Book, sheet: Sheet, result: Risk) -> None:
    table = result.ageing
    sheet.heading(Text("After some years, on the curve of that day"))
    warn_when_stale(book, sheet, result)
    columns = [
        Column("curve", Text("Curve"), table["curve"]),
        Column("years", TIME, table["years"], GENERAL, unit=YEARS),
    ]
    if result.conditions:
        columns.append(Column("assets", LEGS["assets"], table["pv_assets"]))
    columns.append(Column("liabilities", LEGS["liabilities"], table["pv_liabilities"]))
    if result.conditions:
        columns += [
            Column("surplus", _SURPLUS, 'IF(ISNUMBER([assets]),[assets]-[liabilities],"")'),
            Column("share", _SHARE, 'IF(ISNUMBER([assets]),[surplus]/pv_assets,"")', _FINE),
        ]
    sheet.table("ageing", columns, freeze=0)


def add_path(book: Book, result: Risk) -> None:
    """Dynamic immunization: its dates, and RIA and the duration gap as time passes."""
    outlook = result.dynamic
    assert outlook
    purpose = Text("The match as time passes and rates follow the forwards.")
    sheet = book.sheet(Text("Dynamic"), purpose, stage="results")
    warn_when_stale(book, sheet, result)
    for label, time in (
        (Text("Flows are matched until"), outlook.matched_until),
        (Text("Rebalancing is advised at"), outlook.advised_time),
        (Text("Rebalancing falls due at"), outlook.rebalance_time),
        (Text("RIA passes its limit at"), outlook.ria_limit_time),
        (Text("Assets must first be sold at"), outlook.first_shortfall_time),
    ):
        sheet.value(
            None, label, _NEVER if math.isnan(time) else time, DECIMAL, unit="" if math.isnan(time) else YEARS
        )
    if day := result.date_at(outlook.rebalance_time):
        sheet.value(None, Text("Date of the rebalancing"), day, DATE)
    sheet.fact(Text("Cause"), _CAUSES[outlook.rebalance_cause])

    scale = "1" if result.settings.protect == "amount" else 'IF([liabilities]>0,[assets]/[liabilities],"")'
    balance = "[scale]*[balances.liabilities:]-[balances.assets:]"
    gap = "SUMPRODUCT(([values.assets:]-[scale]*[values.liabilities:])*(ROUND([values.t:]-[t],8)>0),[values.t:]-[t])"
    defined = 'IF(AND([assets]>0,ISNUMBER([scale])),{}/[assets],"")'
    to_come = Text("Value still to come")
    row = "MATCH([t],[balances.t:],1)"
    sheet.table(
        "path",
        [
            Column("t", TIME, [stage.time for stage in outlook.path], DECIMAL, unit=YEARS),
            *(
                Column(leg, LEGS[leg], f"INDEX([balances.{leg}:],{row})", group=to_come)
                for leg in ("assets", "liabilities")
            ),
            Column("share", _SHARE, "[assets]/pv_assets", PERCENT, group=to_come),
            Column("scale", Text("Scale of the liabilities"), scale, DECIMAL),
            Column(
                "ria",
                "RIA",
                defined.format(area(balance, "[t]", "[balances.t@-1]")),
                DECIMAL,
                unit=YEARS,
                expect=[outlook.path[0].ria],
                tolerance=1e-9,
            ),
            Column(
                "gap",
                Text("Duration gap"),
                defined.format(gap),
                DECIMAL,
                unit=YEARS,
                expect=[outlook.path[0].duration_gap],
                tolerance=1e-9,
            ),
        ],
        freeze=0,
    )
    title = Text("RIA and the Fisher-Weil duration gap")
    # Once the assets have run out there is no figure, and Excel would draw the blank as a perfect match.
    rows = range(sum(not math.isnan(stage.ria) for stage in outlook.path))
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

"""Native charts."""

from __future__ import annotations

from typing import Any

import numpy as np

from actuarial.reports.toolkit.blocks import Chart, ChartKind, Column, Plot
from actuarial.reports.toolkit.cells import CellRun
from actuarial.reports.toolkit.sheet import Sheet
from actuarial.reports.toolkit.styles import DATE, FONT, GREY, NAVY, PALETTE, RULE
from actuarial.reports.toolkit.values import one_line
from actuarial.text import localize

WIDTH, NARROW, HEIGHT, GAP = 540, 420, 310, 10
"""In pixels. Charts are narrow when they stand three abreast."""

_TYPES: dict[ChartKind, dict[str, str]] = {
    "line": {"type": "line"},
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "box": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "area": {"type": "area"},
    "scatter": {"type": "scatter", "subtype": "straight"},
    "points": {"type": "scatter"},
}
_SMALL = {"name": FONT, "size": 9, "color": GREY, "bold": False}
_MOST_LABELS = 12


def draw(workbook: Any, sheet: Sheet, chart: Chart, columns: dict[CellRun, Column], width: int) -> Any:
    """The XlsxWriter chart. `columns` gives each run's label and format."""

    def run(key: str) -> CellRun:
        table, _, column = key.partition(".")
        return sheet.scope.column(table, column)

    def say(text: str) -> str:
        # XlsxWriter takes a name that starts with = or holds ! for a reference to a cell.
        return one_line(localize(text, sheet.lang)).replace("!", "\uff01").replace("=", "\u200b=")

    drawn = {chart.kind: workbook.add_chart(_TYPES[chart.kind])}
    plots = chart.plots[:3] + chart.plots[4:] if chart.kind == "box" else chart.plots
    for place, plot in enumerate(plots):
        kind = plot.kind or chart.kind
        series = {
            "name": say(plot.label or columns[run(plot.y)].label),
            "categories": _cells(run(plot.x or chart.x), plot.rows),
            "values": _cells(run(plot.y), plot.rows),
            **_look(kind, plot, place),
        }
        if kind == "box":
            series |= _box(place, [run(plot.y) for plot in chart.plots[3:]])
        # The points of one scatter chart share its axes, whether they are joined or not.
        home = chart.kind if _TYPES[kind]["type"] == _TYPES[chart.kind]["type"] else kind
        if home not in drawn:
            drawn[home] = workbook.add_chart(_TYPES[home])
        drawn[home].add_series(series)
    main = drawn.pop(chart.kind)
    for other in drawn.values():
        main.combine(other)

    x, y = run(chart.x), run(chart.plots[0].y)
    across = _axis(say(columns[x].label if chart.x_title is None else chart.x_title), _format(columns[x], x))
    up = _axis(say(chart.y_title or ""), chart.y_format or _format(columns[y], y))
    up |= {"line": {"none": True}, "major_gridlines": {"visible": True, "line": {"color": RULE}}}
    if _TYPES[chart.kind]["type"] != "scatter" and not np.isnan(x.numbers).all():
        step = -(-len(chart.plots[0].rows or x) // _MOST_LABELS)
        across |= {"interval_unit": step, "interval_tick": step, "text_axis": True}
    main.set_x_axis(up if chart.kind == "bar" else across)
    main.set_y_axis(across | {"reverse": True} if chart.kind == "bar" else up)
    main.set_title(
        {"name": say(chart.title), "name_font": _SMALL | {"size": 12, "color": NAVY, "bold": True}}
    )
    alone = len(plots) == 1 or chart.kind == "box"
    main.set_legend({"none": True} if alone else {"position": "bottom", "font": _SMALL})
    main.set_chartarea({"border": {"color": RULE}})
    main.set_size({"width": width, "height": HEIGHT})
    return main


def _cells(run: CellRun, rows: range | None) -> list[Any]:
    rows = rows or range(len(run))
    return [run.sheet, run.top + rows[0], run.left, run.top + rows[-1], run.left]


def _look(kind: ChartKind, plot: Plot, place: int) -> dict[str, Any]:
    colour = PALETTE[place % len(PALETTE)]
    if kind == "points":
        marker = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"color": colour}}
        return {"line": {"none": True}, "marker": marker}
    if kind in ("line", "scatter"):
        dashed = plot.dashed or place >= len(PALETTE)
        line = {"color": colour, "width": 2, "dash_type": "dash" if dashed else "solid"}
        return {"line": line, "marker": {"type": "none"}}
    return {"fill": {"color": colour}, "border": {"none": True}, "gap": 60}


def _box(place: int, whiskers: list[CellRun]) -> dict[str, Any]:
    """An unseen column up to the box, its two halves, and an unseen one that makes room for the upper whisker."""
    look: dict[str, Any] = {"fill": {"none": True}}
    if place in (1, 2):
        look = {"fill": {"color": "#BBD3EA"}, "border": {"color": NAVY}}
    if place in (0, 2):
        whisker = whiskers[place // 2]
        side = "plus" if place else "minus"
        cells = whisker.scope.resolve(f"[{whisker.key}:]", whisker.table).address(None)(0)
        look["y_error_bars"] = {
            "type": "custom",
            "direction": side,
            f"{side}_values": f"={cells}",
            f"{side}_data": np.nan_to_num(whisker.numbers).tolist(),
            "line": {"color": NAVY},
        }
    return look


def _axis(title: str, number_format: str) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _SMALL,
        "num_font": _SMALL,
        "num_format": number_format,
        "label_position": "low",
        "line": {"color": GREY},
        "major_gridlines": {"visible": False},
    }


def _format(column: Column, run: CellRun) -> str:
    """An axis needs fewer decimals than its column."""
    own = column.formats[0]
    largest = np.abs(np.nan_to_num(run.numbers)).max()
    if "y" in own:
        return "yyyy-mm" if own == DATE else own
    if "%" in own:
        return "0.0%" if largest >= 0.01 else "0.00%" if largest >= 0.001 else own
    if largest >= 100:
        return "#,##0" if "," in own else "0"
    return "General" if np.all(np.nan_to_num(run.numbers) % 1 == 0) or largest < 10 else "0.0"

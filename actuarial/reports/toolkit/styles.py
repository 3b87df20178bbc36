"""The look of every workbook: number formats, colours and cell styles."""

from __future__ import annotations

import re
from typing import Any

from actuarial.core.quantities import FORMATS
from actuarial.reports.toolkit.values import Value
from actuarial.text import Text, filled

MONEY = FORMATS["money"].cell
WHOLE = FORMATS["count"].cell
INTEGER = FORMATS["integer"].cell
DECIMAL = FORMATS["ratio"].cell
FACTOR = FORMATS["factor"].cell
PERCENT = FORMATS["rate"].cell
FINE_PERCENT = FORMATS["share"].cell
SCIENTIFIC = "0.0E+00"
DATE = "yyyy-mm-dd"
GENERAL = "General"

FONT = "Calibri"
NAVY, INK, GREY, RULE, MIST = "#1F3A5F", "#1F2933", "#66727F", "#D9DFE6", "#EAF0F6"
PALETTE = ("#1F5C99", "#E08A1E", "#2E9A78", "#C2453D", "#7B61A8", "#5FB0D9", "#8A6A4A", "#8793A0", "#D36FA6")
GOOD = {"font_color": "#17663F", "bg_color": "#E2F3E8"}
BAD = {"font_color": "#A61C1C", "bg_color": "#FCE4E2"}

_BASE = {"font_name": FONT, "font_size": 10, "font_color": INK, "valign": "vcenter"}
_RULED = {"bottom": 1, "bottom_color": RULE}
_HEAD = {"bg_color": NAVY, "font_color": "#FFFFFF", "text_wrap": True}
_BAND = {"font_color": NAVY, "bg_color": "#D3DFEC", "left": 2, "left_color": "#FFFFFF"}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"font_size": 16, "bold": True, "font_color": NAVY},
    "subtitle": {"font_color": GREY},
    "heading": {"font_size": 11, "bold": True, "font_color": NAVY, "bottom": 2, "bottom_color": NAVY},
    "note": {},
    "warning": {"bold": True, "font_color": BAD["font_color"]},
    "cell": _RULED,
    "aside": {**_RULED, "font_color": GREY, "font_size": 9, "align": "left", "indent": 1},
    "link": {**_RULED, "font_color": PALETTE[0], "underline": 1},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E0", "border": 1, "border_color": "#E3D9AE"},
    "strong": {**_RULED, "bold": True, "bg_color": MIST},
    "group": {**_BAND, "bold": True, "align": "center"},
    "header": {**_HEAD, "bold": True, "valign": "bottom"},
    "unit": {"bg_color": MIST, "font_color": GREY, "font_size": 9, "italic": True},
    "total": {"bold": True, "bg_color": MIST, "top": 1, "top_color": NAVY},
}


class Styles:
    """Hands out one XlsxWriter format for each style and its variations."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[Any, Any] = {}

    def __call__(self, style: str, **changes: Any) -> Any:
        key = (style, *changes.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(_BASE | _STYLES[style] | changes)
        return self._formats[key]


def in_words(figure: float, number_format: str = GENERAL) -> Text:
    """A figure for a sentence, as a user would type it into a cell of that format."""
    if "%" in number_format:
        return filled(Text("{:,.12g}%"), 100 * figure)
    return filled("{:,.0f}" if abs(figure) >= 10_000 else "{:g}", figure)


def shown_width(value: Value, number_format: str) -> int:
    """About how many characters a value takes on the screen."""
    if not isinstance(value, float):
        return 0 if value is None else len(str(value))
    if "y" in number_format or "E+" in number_format:
        return len(number_format) + 1
    if number_format == GENERAL:
        return len(f"{value:.9g}")
    decimals = re.search(r"\.([0#]+)", number_format)
    kind = "%" if "%" in number_format else "f"
    return len(f"{value:,.{len(decimals[1]) if decimals else 0}{kind}}")

"""Recalculate workbooks with LibreOffice, as written and with changed inputs.

    written, dearer = excel.recalculate(path, (path, {"interest_rate": 0.05, "Curve!B7": 0.01}))
    excel.assert_sound(path, written)            # stored values are the recalculated ones, with no errors
    dearer["net_premium"], dearer["checks"], dearer.column("Flows", "Payment")
    excel.assert_translated(english_path, spanish_path, data=["a user's own words"])

LibreOffice is slow to start, so give one call all the workbooks of a test module.
"""

import copy
import csv
import datetime as dt
import math
import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from xml.parsers import expat
from xml.sax.saxutils import escape, unescape

import pytest
from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple, rows_from_range

_ALWAYS_RECALCULATE = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""
_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
_EVERY_SHEET = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,true,false,false,-1"
"""A UTF-8 file for each sheet, with text in quotes and numbers as shown. It takes half as long as an .xlsx."""
_EVERY_DIGIT = """<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<numFmts><numFmt numFmtId="164" formatCode="0.0000000000000000E+00"/></numFmts><fonts><font/></fonts>
<fills><fill/></fills><borders><border/></borders><cellStyleXfs><xf numFmtId="164"/></cellStyleXfs>
<cellXfs><xf numFmtId="164" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""
_SETTINGS = {"LC_ALL": "C.UTF-8", "SC_NO_THREADED_CALCULATION": "1"}
"""On a copy without its looks, LibreOffice 7.4's threads can report a circular reference where there is none."""
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_SAME_IN_SPANISH = (
    "actuarial total nominal ratio balance factor final general base error real variable control normal "
    "horizontal material individual natural original principal capital legal fiscal plan sector rating "
    "zillmer makeham gompertz fisher weil macaulay redington nelson siegel svensson smith wilson lifelib "
    "orden rossp rossear eiopa bullet barbell unisex"
)


class ErrorValue(str):
    """A cell that shows #VALUE! or the like."""


def _plain(xml):
    return unescape(xml, {"&quot;": '"', "&apos;": "'", "&#10;": "\n"})


def _text(xml):
    return _plain("".join(re.findall(r"<t(?: [^>]*)?>([^<]*)</t>", xml)))


def _parts(archive):
    """Each sheet's file, and each defined name's sheet and cell."""
    index = archive.read("xl/workbook.xml").decode()
    sheets = [_plain(name) for name in re.findall(r'<sheet name="([^"]*)"', index)]
    names = re.findall(
        r'<definedName [^>]*?\bname="([^"]*)"[^>]*>([^<]*)<', index.replace("<definedName ", "<definedName  ")
    )
    files = {name: f"xl/worksheets/sheet{place}.xml" for place, name in enumerate(sheets, 1)}
    return files, {name: _plain(address) for name, address in names if not name.startswith("_xlnm")}


def _split(address):
    sheet, _, cell = address.rpartition("!")
    return sheet.strip("'"), cell.replace("$", "")


class Values:
    """The values stored in a workbook. Dates are serial numbers, and blanks and "" are None."""

    def __init__(self, path):
        self.sheets, self.formulas = {}, {}
        with zipfile.ZipFile(path) as archive:
            files, self.names = _parts(archive)
            shared = archive.read("xl/sharedStrings.xml").decode()
            strings = [_text(item) for item in re.findall(r"<si>(.*?)</si>", shared, re.DOTALL)]
            for sheet, file in files.items():
                cells = self.sheets[sheet] = {}
                for cell, attributes, body in _CELL.findall(archive.read(file).decode()):
                    if formula := re.search(r"<f[^>]*>([^<]*)", body):
                        self.formulas[sheet, cell] = _plain(formula[1])
                    if stored := re.search(r"<v>([^<]+)</v>", body):
                        kind = re.search(r' t="(\w+)"', attributes)
                        cells[cell] = self._value(kind[1] if kind else "n", stored[1], strings)

    @staticmethod
    def _value(kind, stored, strings):
        if kind == "s":
            return strings[int(stored)] or None
        return {"n": float, "b": lambda v: v == "1", "e": ErrorValue, "str": _plain}[kind](stored)

    def printed(self, stem):
        """The same workbook with the values that LibreOffice printed to STEM-SHEET.csv."""
        other = copy.copy(self)
        other.sheets = {sheet: {} for sheet in self.sheets}
        for sheet, cells in other.sheets.items():
            with Path(f"{stem}-{sheet}.csv").open(encoding="utf-8", newline="") as file:
                for row, line in enumerate(csv.reader(file, quoting=csv.QUOTE_NONNUMERIC), 1):
                    for column, value in enumerate(line, 1):
                        if value != "":
                            cell = f"{get_column_letter(column)}{row}"
                            failed = isinstance(value, str) and (sheet, cell) in self.formulas
                            cells[cell] = ErrorValue(value) if failed and _ERROR.fullmatch(value) else value
        return other

    def __getitem__(self, where):
        """The value of a defined name, or of "Sheet!B7"."""
        sheet, cell = _split(self.names.get(where, where))
        return self.sheets[sheet].get(cell)

    def find(self, sheet, text, occurrence=0):
        """The row and column, from 1, of a cell that holds the text."""
        return [coordinate_to_tuple(c) for c, value in self.sheets[sheet].items() if value == text][
            occurrence
        ]

    def addresses(self, sheet, heading, occurrence=0):
        """The "Sheet!B7" of each number or formula under a heading, down to the first gap."""
        row, column = self.find(sheet, heading, occurrence)
        found, letter = [], get_column_letter(column)
        for below in range(row + 1, 1_048_577):
            cell = f"{letter}{below}"
            value = self.sheets[sheet].get(cell)
            if (sheet, cell) in self.formulas or isinstance(value, float):
                found.append(f"{sheet}!{cell}")
            elif below > row + 1:
                return found

    def column(self, sheet, heading, occurrence=0):
        """The values at those addresses, a total included."""
        return [self[address] for address in self.addresses(sheet, heading, occurrence)]

    @property
    def errors(self):
        """Every cell that shows an error value."""
        return [
            f"{sheet}!{cell} {value}"
            for sheet, cells in self.sheets.items()
            for cell, value in cells.items()
            if isinstance(value, ErrorValue)
        ]


def _typed(cell, value):
    if isinstance(value, dt.date):
        value = (value - dt.date(1899, 12, 30)).days
    if value is None:
        return f'<c r="{cell}"/>'
    if isinstance(value, str):
        return f'<c r="{cell}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return f'<c r="{cell}"><v>{float(value)!r}</v></c>'


def _bare(sheet):
    """A sheet's cells without their stored results, so that none is taken on trust, and without their looks."""
    cells = sheet.partition("</sheetData>")[0]
    cells = re.sub(r'<cols>.*</cols>| s="\d+"|(?<=</f>)<v>[^<]*</v>', "", cells)
    return f"{cells}</sheetData></worksheet>"


def _prepare(source, target, changes):
    """Copy a workbook with new inputs."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        files, names = _parts(old)
        edited = {file: _bare(old.read(file).decode()) for file in files.values()}
        for where, value in changes.items():
            sheet, cell = _split(names.get(where, where))
            text = edited[files[sheet]]
            assert f'<c r="{cell}"' in text, f"no such cell: {where}"
            start, end = _CELL.match(text, text.index(f'<c r="{cell}"')).span()
            edited[files[sheet]] = text[:start] + _typed(cell, value) + text[end:]
        edited["xl/styles.xml"] = _EVERY_DIGIT
        for file in old.namelist():
            new.writestr(file, edited.get(file) or old.read(file))


@cache
def _profile():
    folder = tempfile.TemporaryDirectory(prefix="libreoffice-")
    (Path(folder.name) / "user").mkdir()
    (Path(folder.name) / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    return folder


def recalculate(*jobs):
    """The Values of each job: a workbook's path, or (path, {defined name or "Sheet!B7": new value})."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if not program:
        pytest.skip("LibreOffice (Debian's libreoffice-calc) is not installed, so nothing can recalculate")
    pairs = [job if isinstance(job, tuple) else (job, {}) for job in jobs]
    with tempfile.TemporaryDirectory() as name:
        copies = [Path(name, f"{place}.xlsx") for place in range(len(pairs))]
        for (source, changes), target in zip(pairs, copies, strict=True):
            _prepare(source, target, changes)
        profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
        command = [program, profile, "--headless", "--convert-to", _EVERY_SHEET, "--outdir", name, *copies]
        subprocess.run(command, check=True, capture_output=True, timeout=1800, env=os.environ | _SETTINGS)
        stored = {source: Values(source) for source in {source for source, _ in pairs}}
        return [stored[source].printed(Path(name, str(place))) for place, (source, _) in enumerate(pairs)]


def assert_opens(path):
    """What Excel would offer to repair or would draw wrongly, and LibreOffice lets pass."""
    stored = Values(path)
    with zipfile.ZipFile(path) as archive:
        for file in archive.namelist():
            expat.ParserCreate().Parse(content := archive.read(file), True)
            # Excel draws text as zero, and numbers the points 1, 2, 3... if any x is text.
            for cells in re.findall(rb"<c:(?:val|xVal|yVal)><c:\w+Ref><c:f>([^<]*)<", content):
                sheet, corners = _split(_plain(cells.decode()))
                for (cell,) in rows_from_range(corners):
                    value = stored.sheets[sheet].get(cell)
                    is_gap = value is None and (sheet, cell) not in stored.formulas
                    assert is_gap or isinstance(value, float), f"{file} draws {sheet}!{cell}, which is text"
    return stored


def assert_sound(path, recalculated=None):
    """The workbook has formulas, each stores what LibreOffice makes of it, and none gives an error."""
    stored = assert_opens(path)
    recalculated = recalculated or recalculate(path)[0]
    assert stored.formulas, "the workbook has no formulas"
    assert not recalculated.errors, recalculated.errors[:10]
    # Where large figures cancel, what is left is rounding, which differs between programs.
    noise = 1e-13 * max(
        (abs(v) for cells in stored.sheets.values() for v in cells.values() if isinstance(v, float)),
        default=0,
    )
    wrong = []
    for (sheet, cell), formula in stored.formulas.items():
        ours, theirs = stored.sheets[sheet].get(cell), recalculated.sheets[sheet].get(cell)
        if isinstance(ours, float) and isinstance(theirs, float):
            if math.isclose(ours, theirs, rel_tol=1e-8, abs_tol=max(noise, 1e-11)):
                continue
        elif ours == theirs:
            continue
        wrong.append(f"{sheet}!{cell} ={formula} stores {ours!r} but gives {theirs!r}")
    assert not wrong, f"{len(wrong)} cells differ: " + "\n".join(wrong[:10])


def _phrases(path):
    values = Values(path)
    found = {
        *values.sheets,
        *(v for cells in values.sheets.values() for v in cells.values() if isinstance(v, str)),
    }
    found |= {text for formula in values.formulas.values() for text in re.findall(r'"([^"]*)"', formula)}
    with zipfile.ZipFile(path) as archive:
        for file in archive.namelist():
            if file.startswith("xl/charts/chart"):
                found |= {
                    _plain(t) for t in re.findall(r"<(?:a:t|c:v)>([^<]*)<", archive.read(file).decode())
                }
    return found


def assert_translated(english, spanish, data=()):
    """No phrase is the same in both workbooks, but for codes, file names and the user's `data`."""
    same = []
    for phrase in _phrases(english) & _phrases(spanish):
        rest = phrase
        for own in sorted(map(str, data), key=len, reverse=True):
            rest = rest.replace(own, " ")
        rest = re.sub(r"\S*(\d|_|\.\w)\S*", " ", rest)
        if set(map(str.lower, re.findall(r"[A-Za-z][a-z]{2,}", rest))) - set(_SAME_IN_SPANISH.split()):
            same.append(phrase)
    assert not same, f"not translated: {sorted(same)}"

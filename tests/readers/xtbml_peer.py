"""Compares our reading of the Society of Actuaries' collection with pymort's."""

import re
from importlib.resources import files
from pathlib import Path

import numpy as np
from pymort import MortXML

from actuarial import InputError, read_table

REASONS = {
    "not by age (by duration, week, month or calendar year)": "rates go by",
    "ages in steps": "in steps",
    "not rates (improvement scales, selection factors, claim costs)": "not probabilities",
    "a value outside 0 to 1": "is not a probability",
    "a hole": "is blank|is missing",
    "ultimate rates listed by age at entry": "leap",
    "select rates with no ultimate table": "no ultimate table",
}


def collection():
    return sorted(Path(str(files("pymort") / "table_xml")).glob("t*.xml"))


def outcome(path):
    """How the file fares. Whatever is read is first held against pymort, rate by rate."""
    try:
        _compare(read_table(path), _peer(path), 0)
    except InputError as error:
        if "Choose one:" not in str(error):
            return f"refused: {_reason(error)}"
        return _outcome_of_choices(path)
    return "read"


def _outcome_of_choices(path):
    parts, reasons = _peer(path), []
    for index in range(len(parts)):
        try:
            _compare(read_table(f"{path}#{index + 1}"), parts, index)
        except InputError as error:
            reasons.append(_reason(error))
    return f"refused: {reasons[0]}" if len(reasons) == len(parts) else "read once a table is chosen"


def _peer(path):
    return MortXML(path.read_text("utf-8-sig")).Tables


def _reason(error):
    [reason, *_] = [name for name, words in REASONS.items() if re.search(words, str(error))] or [str(error)]
    return reason


def _compare(table, parts, index):
    ours = dict(enumerate(table.qx.tolist(), table.first_age))
    if table.select is None:
        assert ours == parts[index].Values["vals"].to_dict()
        return
    ultimate = next(part for part in parts[index + 1 :] if part.Values.index.nlevels == 1)
    assert ours == ultimate.Values["vals"].to_dict()
    about = parts[index].MetaData
    first, by_attained_age = about.AxisDefs[1].MinScaleValue, "q[x-t]+t" in about.TableDescription
    by_attained_age |= "(AM92)" in about.TableDescription
    theirs = {}
    for key, rate in parts[index].Values["vals"].items():
        age, duration = key if isinstance(key, tuple) else (key, first)
        entry = age - (duration - first) * by_attained_age
        if entry >= table.first_select_age:
            theirs[entry - table.first_select_age, duration - first] = rate
    assert theirs == {cell: rate for cell, rate in np.ndenumerate(table.select) if not np.isnan(rate)}

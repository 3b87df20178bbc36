"""Runs a model's own formulas through modelx, on which lifelib is built."""

from __future__ import annotations

import sys
import uuid
import warnings
from contextlib import closing, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from actuarial.core.arrays import Floats
from actuarial.errors import InputError
from actuarial.projection.portfolio.kernel.records import CAUSES
from actuarial.projection.portfolio.lifelib.result import LifelibValuation, result_tables
from actuarial.readers.files import source_of
from actuarial.results import Source
from actuarial.text import Text

INSTALL = "pip install 'actuarial-alm[lifelib]'"

_COLUMNS = ["Premiums", "Claims", "Expenses", "Commissions", "Net Cashflow"]
_CAUSES = ("premium", "death", "administration", "commission")
_CLAIMS = {"Death": "DEATH", "Surrender": "LAPSE", "Maturity": "MATURITY"}
"""A savings model's claims: the column of `result_pv`, and the `kind` of `claims`."""
_WARNING = Text("These figures come from the model's own formulas, run by lifelib.")


class _Output(NamedTuple):
    """`values` by point and `flows` by month have the rows of `_COLUMNS`. Savings have `account` before the net."""

    ids: pd.Index
    values: Floats
    flows: Floats
    by_cause: dict[str, Floats]
    account: Floats | None = None


def run_model(folder: Path, code: tuple[Source, ...], points: Path | None = None) -> LifelibValuation:
    """The model's `result_pv` and `result_cf`, on other `points` if given. This runs the Python code in the folder."""
    try:
        import modelx
    except ImportError:
        raise InputError("--run-model needs lifelib. Install it with: {command}", command=INSTALL) from None
    files = [*sorted(folder.glob("*.xlsx")), *folder.glob("std_norm_rand.csv"), *([points] if points else [])]
    sources = (*code, *map(source_of, dict.fromkeys(files)))
    try:
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.simplefilter("ignore")
            with closing(modelx.read_model(folder, name=f"model_{uuid.uuid4().hex}")) as model:
                if points:
                    read = pd.read_csv if points.suffix.lower() == ".csv" else pd.read_excel
                    model.Projection.model_point_table = read(points, index_col=0)
                output = _output(model.Projection)
    except Exception as error:  # The user's formulas may raise anything.
        reason = " ".join(str(error).split("\n\n")[0].split())[:300]
        raise InputError(
            "{folder}: lifelib could not run the model ({kind}: {reason}). "
            "Check that its Projection.result_pv() and result_cf() work.",
            folder=folder,
            kind=type(error).__name__,
            reason=reason,
        ) from None
    _check(folder, output)
    monthly = np.zeros((len(CAUSES), output.flows.shape[1]))
    for cause, flows in output.by_cause.items():
        monthly[CAUSES.index(cause)] = flows
    tables = result_tables(output.ids.map(str), output.values, monthly, output.account)
    return LifelibValuation(folder.resolve().name, "lifelib", *tables, None, sources, (_WARNING,))


def _output(space: Any) -> _Output:
    by_point, flows = space.result_pv(), space.result_cf()[_COLUMNS].to_numpy(float, copy=True).T
    by_cause = dict(zip(_CAUSES, flows[:-1], strict=True))
    if "Change in AV" not in by_point:
        values = by_point[[f"PV {name}" for name in _COLUMNS]].to_numpy(float).T
        return _Output(by_point.index, values, flows, by_cause)
    months = range(flows.shape[1])
    for name, kind in _CLAIMS.items():
        by_cause[name.lower()] = np.array([sum(space.claims(t, kind)) for t in months], float)
    flows[1] = sum(by_cause[name.lower()] for name in _CLAIMS)
    account = np.array([sum(space.inv_income(t) - space.av_change(t)) for t in months], float)
    by_point = by_point.assign(
        Claims=by_point[list(_CLAIMS)].sum(axis=1, skipna=False),
        Account=by_point["Investment Income"] - by_point["Change in AV"],
    )
    values = by_point[[*_COLUMNS[:-1], "Account", _COLUMNS[-1]]].to_numpy(float).T
    return _Output(by_point.index, values, np.insert(flows, -1, account, axis=0), by_cause, account)


def _check(folder: Path, output: _Output) -> None:
    for table in (output.values, output.flows):
        if not np.isfinite(table).all():
            raise InputError(
                "{folder}: some of the model's results are not numbers. Look for a missing input.",
                folder=folder,
            )
        net = table[0] - table[1:4].sum(axis=0) + table[4:-1].sum(axis=0)
        if not np.allclose(net, table[-1], rtol=0, atol=1e-9 * np.abs(table).max()):
            raise InputError(
                "{folder}: the net cash flow is not premiums less claims, expenses and commissions, so a "
                "flow would be lost. Count every flow in one of those four.",
                folder=folder,
            )

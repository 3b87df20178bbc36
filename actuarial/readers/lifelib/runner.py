"""Runs a model's own formulas through modelx, on which lifelib is built."""

from __future__ import annotations

import sys
import uuid
import warnings
from contextlib import closing, redirect_stdout
from pathlib import Path

import numpy as np

from actuarial.errors import InputError
from actuarial.projection.portfolio.kernel.records import CAUSES
from actuarial.projection.portfolio.lifelib.result import LifelibValuation, result_tables
from actuarial.readers.files import source_of
from actuarial.results import Source
from actuarial.text import Text

INSTALL = "pip install 'actuarial-alm[lifelib]'"

_CAUSE_OF = {
    "Premiums": "premium",
    "Claims": "death",
    "Expenses": "administration",
    "Commissions": "commission",
}
_COLUMNS = [*_CAUSE_OF, "Net Cashflow"]
_WARNING = Text("These figures come from the model's own formulas, run by lifelib.")


def run_model(folder: Path, code: tuple[Source, ...]) -> LifelibValuation:
    """The model's `result_pv` and `result_cf`. This runs the Python code in the folder."""
    try:
        import modelx
    except ImportError:
        raise InputError("--run-model needs lifelib. Install it with: {command}", command=INSTALL) from None
    try:
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.simplefilter("ignore")
            with closing(modelx.read_model(folder, name=f"model_{uuid.uuid4().hex}")) as model:
                by_point = model.Projection.result_pv()[[f"PV {name}" for name in _COLUMNS]]
                values = by_point.to_numpy(float).T
                flows = model.Projection.result_cf()[_COLUMNS].to_numpy(float).T
    except Exception as error:  # The user's formulas may raise anything.
        reason = " ".join(str(error).split("\n\n")[0].split())[:300]
        raise InputError(
            "{folder}: lifelib could not run the model ({kind}: {reason}). "
            "Check that its Projection.result_pv() and result_cf() work.",
            folder=folder,
            kind=type(error).__name__,
            reason=reason,
        ) from None
    for table in (values, flows):
        if not np.isfinite(table).all():
            raise InputError(
                "{folder}: some of the model's results are not numbers. Look for a missing input.",
                folder=folder,
            )
        if not np.allclose(
            table[0] - table[1:4].sum(axis=0), table[4], rtol=0, atol=1e-9 * np.abs(table).max()
        ):
            raise InputError(
                "{folder}: the net cash flow is not premiums less claims, expenses and commissions, so a "
                "flow would be lost. Count every flow in one of those four.",
                folder=folder,
            )
    monthly = np.zeros((len(CAUSES), flows.shape[1]))
    monthly[[CAUSES.index(cause) for cause in _CAUSE_OF.values()]] = flows[:4]
    tables = result_tables(by_point.index.map(str), values, monthly)
    sources = (*code, *(source_of(path) for path in sorted(folder.glob("*.xlsx"))))
    return LifelibValuation(folder.resolve().name, "lifelib", *tables, None, sources, (_WARNING,))

"""Runs a model's own formulas through modelx, on which lifelib is built."""

from __future__ import annotations

import sys
import uuid
import warnings
from contextlib import closing, redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd

from actuarial.errors import InputError
from actuarial.projection.portfolio.arrays import CAUSES
from actuarial.projection.portfolio.basicterm import PRESENT_VALUES, LifelibValuation
from actuarial.projection.portfolio.monthly import monthly_frame
from actuarial.readers.files import source_of
from actuarial.results import Source
from actuarial.text import Text

INSTALL = "pip install 'actuarial-alm[lifelib]'"

_COLUMNS = ["Premiums", "Claims", "Expenses", "Commissions", "Net Cashflow"]
_CAUSES = ("premium", "death", "administration", "commission")
_NOTE = Text("These figures come from the model's own formulas, run by lifelib.")


def run_model(folder: Path, code: tuple[Source, ...]) -> LifelibValuation:
    """The model's `result_pv` and `result_cf`. This runs the Python code in the folder."""
    try:
        import modelx
    except ImportError:
        raise InputError("--run-model needs lifelib. Install it with: {install}", install=INSTALL) from None
    try:
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.simplefilter("ignore")
            with closing(modelx.read_model(folder, name=f"model_{uuid.uuid4().hex}")) as model:
                by_point = model.Projection.result_pv()[[f"PV {name}" for name in _COLUMNS]]
                values, flows = (
                    by_point.to_numpy(float).T,
                    model.Projection.result_cf()[_COLUMNS].to_numpy(float).T,
                )
    except Exception as error:  # The user's formulas may raise anything.
        reason = " ".join(str(error).split("\n\n")[0].split())[:300]
        raise InputError(
            "{folder}: lifelib could not run the model ({name}: {reason}). "
            "Check that its Projection.result_pv() and result_cf() work.",
            folder=folder,
            name=type(error).__name__,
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
    monthly[[CAUSES.index(cause) for cause in _CAUSES]] = flows[:4]  # type: ignore[arg-type]
    points = pd.DataFrame(
        {"point_id": by_point.index.map(str), **dict(zip(PRESENT_VALUES, values, strict=True))}
    )
    by_month = monthly_frame(monthly, np.zeros(flows.shape[1]), first=0)
    sources = (*code, *(source_of(path) for path in sorted(folder.glob("*.xlsx"))))
    return LifelibValuation(folder.resolve().name, "lifelib", points, by_month, None, sources, (_NOTE,))

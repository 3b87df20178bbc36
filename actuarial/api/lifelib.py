"""`lifelib`: the inputs of a BasicTerm model on our engine."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

from actuarial.errors import InputError
from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.basicterm import LifelibValuation, value_model
from actuarial.readers.files import FilePath
from actuarial.readers.lifelib.formulas import inspect_model
from actuarial.readers.lifelib.inputs import read_inputs
from actuarial.readers.lifelib.runner import INSTALL
from actuarial.readers.lifelib.runner import run_model as run_through_lifelib
from actuarial.readers.options import DETECT, ReadOptions


def lifelib(
    model: FilePath, *, run_model: bool = False, threads: int | None = None, reading: ReadOptions = DETECT
) -> LifelibValuation:
    """Value the inputs in the folder of a BasicTerm_M or BasicTerm_ME model, as lifelib would.

    A model whose formulas have been edited is refused. `run_model` runs the folder's own code through lifelib instead.
    """
    folder = Path(model).expanduser()
    found = inspect_model(folder)
    if run_model:
        if threads is not None or reading != DETECT:
            raise InputError(
                "With --run-model lifelib reads and runs the model itself. Leave out the other options."
            )
        return run_through_lifelib(folder, found.sources)
    if found.model is None:
        extra = "" if find_spec("modelx") else f", after: {INSTALL}"
        raise InputError(
            "{folder} is not lifelib's BasicTerm_M or BasicTerm_ME as published: {changes}. "
            "Our engine would ignore the change. To run the model's own Python code through lifelib, give "
            "--run-model{extra}.",
            folder=folder,
            changes=found.changes,
            extra=extra,
        )
    with workers.threads(threads) as pool:
        return value_model(read_inputs(folder, found.model, found.sources, reading), pool)

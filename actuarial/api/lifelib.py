"""`lifelib`: the inputs of a BasicTerm model on our engine."""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from actuarial.api.common_options import Threads
from actuarial.errors import InputError
from actuarial.options import Option, command
from actuarial.readers.options import DETECT, ReadOptions
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.projection.portfolio.lifelib.result import LifelibValuation
    from actuarial.results import FilePath


@command(
    Text("Value the inputs of a lifelib term model, and hand its flows to risk, immunize and comply."),
    writes_flows=True,
)
def lifelib(
    model: Annotated[
        "FilePath", Option(Text("The folder of a BasicTerm_M or BasicTerm_ME model."), metavar="MODEL_DIR")
    ],
    *,
    run_model: Annotated[
        bool, Option(Text("Run the folder's own code through lifelib: for edited formulas."))
    ] = False,
    threads: Threads = None,
    reading: ReadOptions = DETECT,
) -> "LifelibValuation":
    """Value a model's inputs as lifelib would. A model whose formulas have been edited is refused."""
    from actuarial.projection.portfolio import workers
    from actuarial.projection.portfolio.lifelib.basicterm import value_model
    from actuarial.readers.lifelib import runner
    from actuarial.readers.lifelib.formulas import inspect_model
    from actuarial.readers.lifelib.inputs import read_inputs

    folder = Path(model).expanduser()
    found = inspect_model(folder)
    if run_model:
        if threads is not None or reading != DETECT:
            raise InputError(
                "With --run-model lifelib reads and runs the model itself. Leave out the other options."
            )
        return runner.run_model(folder, found.sources)
    if found.model is None:
        extra = "" if find_spec("modelx") else Text(", after: {install}", install=runner.INSTALL)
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

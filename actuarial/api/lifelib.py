"""`lifelib`: the inputs of a BasicTerm or CashValue model on our engine."""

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
    Text(
        "Value the inputs of a lifelib term or savings model, and hand its flows to risk, immunize and comply."
    ),
    writes_flows=True,
)
def lifelib(
    model: Annotated[
        "FilePath",
        Option(Text("The folder of a BasicTerm_M, BasicTerm_ME or CashValue_ME model."), metavar="MODEL_DIR"),
    ],
    *,
    points: Annotated[
        "FilePath | None",
        Option(
            Text("Model points in place of the model's own, such as its model_point_10000.xlsx."),
            metavar="FILE",
        ),
    ] = None,
    run_model: Annotated[
        bool, Option(Text("Run the folder's own code through lifelib: for edited formulas."))
    ] = False,
    threads: Threads = None,
    reading: ReadOptions = DETECT,
) -> "LifelibValuation":
    """Value a model's inputs as lifelib would. A model whose formulas have been edited is refused."""
    from actuarial.projection.portfolio import workers
    from actuarial.projection.portfolio.lifelib import basicterm, cashvalue
    from actuarial.readers.lifelib import runner
    from actuarial.readers.lifelib.formulas import SAVINGS, inspect_model
    from actuarial.readers.lifelib.inputs import read_inputs
    from actuarial.readers.lifelib.savings import read_savings

    folder = Path(model).expanduser()
    table = None if points is None else Path(points).expanduser()
    found = inspect_model(folder)
    if run_model:
        if threads is not None or reading != DETECT:
            raise InputError(
                "With --run-model lifelib reads and runs the model itself. Leave out the other options."
            )
        return runner.run_model(folder, found.sources, table)
    if found.model is None:
        extra = "" if find_spec("modelx") else Text(", after: {install}", install=runner.INSTALL)
        raise InputError(
            "{folder} is not lifelib's BasicTerm_M, BasicTerm_ME or CashValue_ME as published: {changes}. "
            "Our engine would ignore the change. To run the model's own Python code through lifelib, give "
            "--run-model{extra}.",
            folder=folder,
            changes=found.changes,
            extra=extra,
        )
    table = table or folder / found.points
    with workers.threads(threads) as pool:
        if found.model == SAVINGS:
            savings = read_savings(folder, table, found.scenario, found.sources, reading)
            return cashvalue.value_model(savings, pool)
        return basicterm.value_model(read_inputs(folder, found.model, found.sources, reading, table), pool)

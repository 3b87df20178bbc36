"""The projection of CashValue_ME's 10,000 points, warm: ours, with monthly totals, and lifelib's `result_pv()` alone.

python benchmarks/savings.py      Needs the [lifelib] extra, and about 4 GB for lifelib.
"""

import time
import warnings
from pathlib import Path

import lifelib
import modelx
import numba
import numpy as np
from projection import timed

from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.lifelib.cashvalue import CashValue, value_model
from actuarial.projection.portfolio.lifelib.result import LifelibValuation
from actuarial.readers.lifelib.savings import read_savings
from actuarial.readers.options import DETECT

FOLDER = Path(lifelib.__file__).parent / "libraries" / "savings" / "CashValue_ME"
ROUNDS = 3


def ours(model: CashValue) -> LifelibValuation:
    """From the inputs' arrays to the table by point and the monthly totals; nothing is kept between runs."""
    with workers.threads(None) as pool:
        return value_model(model, pool)


def main() -> None:
    warnings.simplefilter("ignore")
    peer = modelx.read_model(FOLDER)
    space = peer.Projection
    space.model_point_table = space.model_point_10000
    model = read_savings(FOLDER, FOLDER / "model_point_10000.xlsx", space.scen_id, (), DETECT)
    rounds = []
    for _ in range(ROUNDS):  # They take turns, since a shared machine's speed drifts.
        seconds = timed(lambda: ours(model).totals["pv_net"], 11)[0]
        peer.clear_all()
        start = time.perf_counter()
        truth = space.result_pv()["Net Cashflow"].to_numpy()
        rounds.append((seconds, time.perf_counter() - start))
    net, (seconds, theirs) = ours(model).points["pv_net"].to_numpy(), np.median(rounds, axis=0)
    print(f"{len(net):,} points, {numba.get_num_threads()} threads")
    print(f"{'engine':18}{'seconds':>10}{'x lifelib':>11}{'net present value':>22}")
    for name, taken, values in (("actuarial", seconds, net), ("lifelib", theirs, truth)):
        print(f"{name:18}{taken:10.4f}{theirs / taken:11,.1f}{values.sum():22,.2f}")
    gap = (np.abs(net - truth) / np.maximum(np.abs(truth), 1.0)).max()
    print(f"The largest relative difference in a point's net value is {gap:.1e}.")
    if not gap <= 1e-9:
        raise SystemExit("actuarial does not agree with lifelib")


if __name__ == "__main__":
    main()

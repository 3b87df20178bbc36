"""The projection of 100,000 BasicTerm_ME points, warm, with monthly totals: ours, lifelib, lifeflow and a bare loop.

python benchmarks/projection.py      Needs the [lifelib] extra; lifeflow is timed if it is installed.
"""

import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pandas as pd

from actuarial.projection.portfolio import workers
from actuarial.projection.portfolio.lifelib.assumptions import INFLATION, LAPSES
from actuarial.projection.portfolio.lifelib.basicterm import BasicTerm, value_model
from actuarial.readers.lifelib.inputs import read_inputs
from actuarial.readers.options import DETECT

COPIES = 10
POINTS = 10_000 * COPIES
ROUNDS = 5


def timed(run: Callable[[], float], repeats: int, before: Callable[[], object] = bool) -> tuple[float, float]:
    """The median seconds after one run to warm up, and the net present value."""
    seconds = []
    for _ in range(repeats + 1):
        before()
        start = time.perf_counter()
        net = run()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[1:]), net


def copy_model(folder: Path) -> Path:
    import lifelib

    lifelib.create("basiclife", str(folder / "basiclife"))
    return folder / "basiclife" / "BasicTerm_ME"


def lifelib_timer(folder: Path) -> Callable[[], tuple[float, float]]:
    """Its present values alone, with no reading and no monthly totals."""
    import modelx

    warnings.simplefilter("ignore")
    model = modelx.read_model(folder)
    space = model.Projection
    space.model_point_table = pd.concat([space.model_point_table] * COPIES, ignore_index=True)
    return lambda: timed(lambda: space.result_pv()["PV Net Cashflow"].sum(), 1, model.clear_all)


def ours(model: BasicTerm) -> float:
    """From the inputs' arrays to the table by point and the monthly totals; nothing is kept between runs."""
    with workers.threads(None) as pool:
        return value_model(model, pool).totals["pv_net"]


def monthly_inputs(model: BasicTerm) -> tuple[Any, ...]:
    months = np.arange(int((12 * model.term - model.month).max()) + 1)
    lapses = np.array(LAPSES)[np.minimum(np.arange(model.term.max() + 1), len(LAPSES) - 1)]
    death, lapse = (1 - (1 - rates) ** (1 / 12) for rates in (model.mortality, lapses))
    premium = np.around(model.amount * model.premium_rate, 2)
    return death, lapse, premium, model.curve.discount(months / 12), 5 * (1 + INFLATION) ** (months / 12)


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def _loop(age, term, amount, count, month, premium, lasting, dying, v, upkeep, parts):  # noqa: ANN001, ANN202
    totals, values = np.zeros((parts, 4, len(v))), np.zeros((len(age), 4))
    for part in numba.prange(parts):
        paid, claims, costs, commission = totals[part, 0], totals[part, 1], totals[part, 2], totals[part, 3]
        for i in range(part * len(age) // parts, (part + 1) * len(age) // parts):
            first, life, a, b, c, d = max(month[i], 0), np.uint64(age[i]), 0.0, 0.0, 0.0, 0.0
            m, t, each = np.uint64(first), np.uint64(first - month[i]), count[i] / lasting[life, first]
            fee, cover = each * premium[i], each * amount[i]
            for k in range(np.uint64(max(12 * term[i] - first, 0))):
                alive, dead = lasting[life, m + k], cover * dying[life, m + k]
                paid[t + k] += fee * alive
                claims[t + k] += dead
                costs[t + k] += each * alive * upkeep[t + k]
                a, b, c = a + alive * v[t + k], b + dead * v[t + k], c + alive * upkeep[t + k] * v[t + k]
            for k in range(np.uint64(max(12 - first, 0))):
                commission[t + k] += fee * lasting[life, m + k]
                d += lasting[life, m + k] * v[t + k]
            new = 300 * count[i] * (first == 0)
            costs[t] += new
            values[i, 0], values[i, 1], values[i, 2], values[i, 3] = (
                fee * a,
                b,
                each * c + new * v[t],
                fee * d,
            )
    return values, totals.sum(axis=0)


def bare_loop(model: BasicTerm) -> float:
    """A threaded, vectorised loop that knows this one product, over a table of survivors by entry age and month."""
    death, lapse, premium, v, upkeep = monthly_inputs(model)
    year = np.arange(12 * model.term.max() + 1) // 12
    q = death[np.arange(model.age.max() + 1)[:, None] + year, np.minimum(year, 5)]
    staying = (1 - q) * (1 - lapse[year])
    lasting = staying.cumprod(axis=1) / staying
    columns = model.age, model.term, model.amount, model.count, model.month, premium
    values, _ = _loop(*columns, lasting, lasting * q, v, upkeep, numba.get_num_threads())
    return float(np.einsum("ij->j", values) @ (1, -1, -1, -1))


def with_lifeflow(model: BasicTerm) -> float:
    """Its grids start at month 1, so month t of lifelib is its t + 1. Rates are looked up by entry age and month."""
    import lifeflow
    import polars

    death, lapse, premium, v, upkeep = monthly_inputs(model)
    lead, span = max(-model.month.min(), 0), 2 * len(v)
    year = np.clip((np.arange(span) - lead) // 12, 0, model.term.max())
    issued = np.arange(span) >= lead
    by_age = death[np.arange(model.age.max() + 1)[:, None] + year, np.minimum(year, 5)] * issued
    columns = {
        "left": 12 * model.term - model.month,
        "at": model.month + lead,
        "d": model.month,
        "P": premium,
    }
    columns |= {"life": model.age * span + columns["at"], "S": model.amount, "C": model.count}
    book, line = lifeflow.Portfolio(polars.DataFrame(columns)), lifeflow.Timeline("left")
    dying = lifeflow.Hypothesis(by_age.ravel(), line, "life")
    lapsing = lifeflow.Hypothesis(lapse[year] * issued, line, "at")
    # Its split of the exits is not lifelib's, so only its survivors are used.
    staying = lifeflow.Inforce([dying, lapsing]).compute_all(book)[0]
    alive = lifeflow.Flow(lambda C, d, t: C * (d + t >= 1), line).grid(book)[:, 1:] * staying[:, :-1]
    month = model.month[:, None] + np.arange(alive.shape[1])
    paid = alive * premium[:, None]
    claims = alive * dying.grid(book)[:, 1:] * model.amount[:, None]
    flows = paid, claims, alive * (upkeep[: alive.shape[1]] + 300 * (month == 0)), paid * (month < 12)
    results = [(flow @ v[: alive.shape[1]], flow.sum(axis=0)) for flow in flows]
    return float(np.array([values.sum() for values, _ in results]) @ (1, -1, -1, -1))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = copy_model(Path(scratch))
        sample = read_inputs(folder, "BasicTerm_ME", (), DETECT)
        again = np.tile(np.arange(len(sample.ids)), COPIES)
        names = ("ids", "age", "term", "amount", "count", "month", "premium_rate")
        model = replace(sample, **{name: getattr(sample, name)[again] for name in names})
        engines = {
            "actuarial": lambda: timed(lambda: ours(model), 21),
            "bare numba loop": lambda: timed(lambda: bare_loop(model), 21),
            "lifeflow": lambda: timed(lambda: with_lifeflow(model), 1),
            "lifelib": lifelib_timer(folder),
        }
        if not find_spec("lifeflow"):
            del engines["lifeflow"]
        # They take turns, since a shared machine's speed drifts.
        rounds = np.array([[run() for run in engines.values()] for _ in range(ROUNDS)])
    results = dict(zip(engines, np.median(rounds, axis=0), strict=True))
    theirs, truth = results["lifelib"]
    print(f"{POINTS:,} points, {numba.get_num_threads()} threads")
    print(f"{'engine':18}{'seconds':>10}{'x lifelib':>11}{'net present value':>22}")
    for name, (seconds, net) in results.items():
        print(f"{name:18}{seconds:10.4f}{theirs / seconds:11,.1f}{net:22,.2f}")
        if abs(net / truth - 1) > 1e-9:
            raise SystemExit(f"{name} does not agree with lifelib")


if __name__ == "__main__":
    main()

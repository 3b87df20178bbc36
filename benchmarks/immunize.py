"""2,000 bonds against 600 monthly payments: python benchmarks/immunize.py [STRATEGY ...]

Each strategy runs in a process of its own, from CSV files to the rechecked answer. `solver` is the time
inside HiGHS, and `ours` all the rest but imports. Peak memory is the whole process's (Linux).
"""

import datetime as dt
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from actuarial.api.immunize import immunize
from actuarial.assets.bond import Bond
from actuarial.rates.curve import SpotCurve

DATE = dt.date(2025, 12, 31)
CURVE = SpotCurve(np.array([1, 5, 10, 30, 60]), np.array([0.02, 0.026, 0.03, 0.034, 0.035]))
CASES = {
    "cash-flow": {"reinvest": 0.01},
    "duration": {},
    "horizon": {"horizon": 10},
    "dynamic": {"period": 3},
    "key-rate": {},
    "min-ria": {},
}


def write_inputs(folder: Path) -> None:
    """Yearly and half-yearly bonds out to 50 years, due on the 15th or at a month's end, at small spreads."""
    chance, rows = np.random.default_rng(5), []
    for index in range(2000):
        month_end = (pd.Timestamp(DATE) + pd.DateOffset(months=index % 600 + 1)).date()
        maturity = month_end.replace(day=15) if chance.random() < 0.5 else month_end
        bond = Bond(
            f"B{index}", int(chance.integers(0, 40)) / 800, maturity, None, int(chance.choice([1, 2]))
        )
        price = bond.flows(DATE).present_value(CURVE.shifted(chance.uniform(0, 0.002))) - bond.accrued(DATE)
        rows.append((bond.id, bond.coupon, maturity, round(price, 4), bond.frequency))
    columns = ["id", "coupon", "maturity", "price", "frequency"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "bonds.csv", index=False)
    times = np.arange(1, 601) / 12
    flows = {
        "time": times,
        "liabilities": 1e6 * np.exp(-((times / 30) ** 2)),
        "premiums": 1e5 * (times <= 10),
    }
    pd.DataFrame(flows).to_csv(folder / "flows.csv", index=False)


def measure(folder: Path, strategy: str) -> None:
    started = time.perf_counter()
    result = immunize(
        folder / "flows.csv",
        bonds=folder / "bonds.csv",
        curve=CURVE,
        date=DATE,
        strategy=strategy,
        **CASES[strategy],
    )
    solver = result.answer.solver_seconds
    ours = time.perf_counter() - started - solver
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{strategy:10} {result.status:8} {solver:9.2f} {ours:7.2f} {ours / solver:12.2f} {megabytes:8.0f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--in"]:
        measure(Path(sys.argv[2]), sys.argv[3])
        sys.exit()
    with tempfile.TemporaryDirectory() as name:
        write_inputs(Path(name))
        print("strategy   status   solver, s ours, s  ours/solver  peak MB", flush=True)
        for strategy in sys.argv[1:] or CASES:
            subprocess.run([sys.executable, __file__, "--in", name, strategy], check=True)

"""2,000 bonds against 600 monthly payments: python benchmarks/immunize.py [CASE ...]

Each case runs in a process of its own, imports apart. Times are in seconds.

- `read`: the two CSV files, read and checked once.
- `solver`: the time inside HiGHS.
- `ours`: all the rest of `immunize`: dating the coupons, building the program, and rechecking the answer.

`solver` and `ours` are from the quickest of three calls. Peak memory is the whole process's (Linux).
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

from actuarial import Bond, SpotCurve, immunize, read_bonds, read_flows

DATE = dt.date(2025, 12, 31)
CURVE = SpotCurve(np.array([1, 5, 10, 30, 60]), np.array([0.02, 0.026, 0.03, 0.034, 0.035]))
CASES = {
    "cash-flow": {"strategy": "cash-flow", "reinvest": 0.01},
    "duration": {"strategy": "duration"},
    "horizon": {"strategy": "horizon", "horizon": 10},
    "dynamic": {"strategy": "dynamic", "period": 3},
    "key-rate": {"strategy": "key-rate"},
    "min-ria": {"strategy": "min-ria"},
    "ria-cap": {"strategy": "horizon", "max_ria": 0.25, "max_share": {"bond": 0.02}},
    "lots": {"strategy": "cash-flow", "lot": 1000},
}


def write_inputs(folder: Path) -> None:
    """Yearly and half-yearly bonds out to 50 years, due on the 15th or at a month's end, at small spreads."""
    random, rows = np.random.default_rng(5), []
    for index in range(2000):
        month_end = (pd.Timestamp(DATE) + pd.DateOffset(months=index % 600 + 1)).date()
        maturity = month_end.replace(day=15) if random.random() < 0.5 else month_end
        bond = Bond(
            f"B{index}", int(random.integers(0, 40)) / 800, maturity, frequency=int(random.choice([1, 2]))
        )
        price = bond.flows(DATE).present_value(CURVE.shifted(random.uniform(0, 0.002))) - bond.accrued(DATE)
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


def measure(folder: Path, case: str) -> None:
    started = time.perf_counter()
    flows, bonds = read_flows(folder / "flows.csv", date=DATE), read_bonds(folder / "bonds.csv", date=DATE)
    read, calls = time.perf_counter() - started, []
    for _ in range(3):
        started = time.perf_counter()
        result = immunize(flows, bonds=bonds, curve=CURVE, **CASES[case])
        calls.append((time.perf_counter() - started, result.answer.solver_seconds))
    whole, solver = min(calls)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    figures = (read, solver, whole - solver, (whole - solver) / solver, (read + whole - solver) / solver)
    print(f"{case:10}{result.status:8}", *(f"{figure:12.3f}" for figure in figures), f"{megabytes:12.0f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--in"]:
        measure(Path(sys.argv[2]), sys.argv[3])
        sys.exit()
    with tempfile.TemporaryDirectory() as name:
        write_inputs(Path(name))
        headings = ("read", "solver", "ours", "ours/solver", "with read", "peak MB")
        print(" " * 18, *(f"{heading:>12}" for heading in headings), flush=True)
        for case in sys.argv[1:] or CASES:
            subprocess.run([sys.executable, __file__, "--in", name, case], check=True)

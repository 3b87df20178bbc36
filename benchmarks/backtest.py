"""A back-test's time against the history's length, and beside lifelib's BasicTerm_ME on 200,000 points.

python benchmarks/backtest.py

Times are processor seconds. Ours are whole commands on daily files, start-up and reading included;
lifelib's is `result_pv()` alone.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import lifelib
import modelx
import pandas as pd

import actuarial
from actuarial.backtesting.simulation import simulate_history

POINTS = 200_000
LENGTHS = (10, 20, 40, 80)
RUNS = {
    "the paper's experiment": [],
    "with its workbook": ["-o", "backtest.xlsx"],
    "with a contract too": ["--product", "savings-55"],
    "with a contract and the workbook": ["--product", "savings-55", "-o", "backtest.xlsx"],
}


def lifelib_seconds() -> float:
    model = modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "basiclife" / "BasicTerm_ME")
    points = model.Projection.model_point_table
    many = pd.concat([points] * (POINTS // len(points)))
    model.Projection.model_point_table = many.set_axis(pd.RangeIndex(1, POINTS + 1, name=points.index.name))
    start = time.process_time()
    model.Projection.result_pv()
    return time.process_time() - start


def command_seconds(words: list[str], folder: str) -> float:
    before = sum(os.times()[2:4])
    subprocess.run([sys.executable, "-m", "actuarial", *words], check=True, capture_output=True, cwd=folder)
    return sum(os.times()[2:4]) - before


def experiment_seconds(years: int, product: str | None = None) -> float:
    start = time.process_time()
    actuarial.backtest("simulated", years=years, product=product)
    return time.process_time() - start


def main() -> None:
    experiment_seconds(1, "savings-55")  # Imports are not part of the growth.
    for years in LENGTHS:
        paper, both = experiment_seconds(years), experiment_seconds(years, product="savings-55")
        runs = 2 * (years - 5) + 1  # The five-year contract starts every half-year.
        print(
            f"{years:3} years: the paper's experiment {1000 * paper / years:4.0f} ms a year, "
            f"the contract {1000 * (both - paper) / runs:4.0f} ms for each of {runs} runs"
        )
    with tempfile.TemporaryDirectory() as folder:
        simulate_history(20).to_frame().to_csv(Path(folder, "history.csv"), index=False)
        ours = {
            name: command_seconds(["backtest", "history.csv", *words], folder) for name, words in RUNS.items()
        }
    peer = lifelib_seconds()
    print(f"lifelib, {POINTS:,} points: {peer:.2f} s. Twenty years of daily curves (limit 1):")
    for name, seconds in ours.items():
        print(f"  {name:34} {seconds:6.2f} s, ratio {seconds / peer:.2f}")


if __name__ == "__main__":
    main()

"""`price` beside importing pandas, and a rate book beside one `price`: whole commands, in one run.

python benchmarks/pricing.py
"""

from __future__ import annotations

import statistics
import subprocess
import sys
import tempfile
import time

REPEATS = 11
BOOK = ["--ages", "20-69", "--terms", "1-20"]  # 2,000 cells on a table for each sex.
UNISEX_BOOK = ["--ages", "20-69", "--terms", "1-40"]


def actuarial(*words: str) -> list[str]:
    return [sys.executable, "-m", "actuarial", *words]


PAIRS = {
    "price savings-55 / import pandas (limit 3)": (
        actuarial("price", "savings-55"),
        [sys.executable, "-c", "import pandas"],
    ),
    "tariff / price, endowment (limit 2)": (
        actuarial("tariff", "endowment", *BOOK),
        actuarial("price", "endowment"),
    ),
    "tariff / price, monthly with expenses (limit 2)": (
        actuarial("tariff", "term-pasem2020", *UNISEX_BOOK),
        actuarial("price", "term-pasem2020"),
    ),
    "tariff to a workbook / price, endowment": (
        actuarial("tariff", "endowment", *BOOK, "-o", "rates.xlsx"),
        actuarial("price", "endowment"),
    ),
}


def seconds(command: list[str], folder: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, cwd=folder)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for label, commands in PAIRS.items():
            runs = [[seconds(command, folder) for command in commands] for _ in range(REPEATS)]
            ours, peer = (statistics.median(times) for times in zip(*runs, strict=True))
            print(f"{label}: {ours:.3f} s / {peer:.3f} s = {ours / peer:.2f}")


if __name__ == "__main__":
    main()

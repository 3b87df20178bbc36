"""Write a made-up portfolio, in force at 2025-12-31, on the shipped products.

python workbooks/make_policies.py                        the sample, workbooks/samples/policies.csv
python workbooks/make_policies.py book.csv --rows 1000000 [--seed 1] [--product term-pasem2020]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from actuarial.reports.files import staged

DATE = np.datetime64("2025-12-31")
SAMPLE = Path(__file__).parent / "samples" / "policies.csv"
SAMPLE_ROWS = 200
PIECE_ROWS = 250_000


class Line(NamedTuple):
    """A line of business. A term of 0 is whole life, and `oldest` is then the most years since issue."""

    weight: int
    group: str
    ages: tuple[int, int]
    terms: tuple[int, ...]
    amount: int
    oldest: int = 0
    other_state: str = ""


LINES = {
    "annuity-per2020": Line(22, "annuities", (65, 78), (0,), 9_000, 15),
    "annuity-reversionary": Line(6, "annuities", (66, 76), (0,), 11_000, 15, "second-only"),
    "annuity-temporary": Line(6, "annuities", (55, 63), (5, 10), 12_000),
    "endowment-pasem2020": Line(28, "savings", (30, 55), (10, 15, 20, 25), 40_000),
    "pure-endowment": Line(8, "savings", (35, 55), (10, 15, 20), 30_000),
    "whole-life": Line(5, "protection", (45, 65), (0,), 20_000, 25),
    "term-pasem2020": Line(16, "protection", (20, 59), (10, 15, 20), 120_000),
    "term-loan": Line(5, "protection", (28, 45), (15, 20, 25), 140_000),
    "disability-annuity": Line(4, "protection", (30, 44), (15, 20), 12_000, 0, "disabled"),
}


def portfolio(rows: int, seed: int = 1, product: str | None = None, first_id: int = 1) -> pd.DataFrame:
    """Policies spread over their terms, of one product or of all the lines."""
    random = np.random.default_rng([seed, first_id])
    names = np.array([product] if product else list(LINES))
    weights = np.array([LINES[name].weight for name in names])
    chosen = random.choice(names, rows, p=weights / weights.sum())
    parts = [_line(random, name, np.flatnonzero(chosen == name)) for name in names]
    frame = pd.concat(parts).sort_index()
    frame.insert(0, "policy_id", pd.Series(np.arange(first_id, first_id + rows)).astype(str).str.zfill(8))
    if product and not LINES[product].other_state:
        return frame.loc[:, :"amount"]
    return frame


def _line(random: np.random.Generator, name: str, index: np.ndarray) -> pd.DataFrame:
    line, rows = LINES[name], len(index)
    term = random.choice(line.terms, rows)
    issue = DATE - random.integers(0, 365 * np.where(term > 0, term, line.oldest))
    birth = issue - random.integers(366 * line.ages[0], 365 * line.ages[1], rows)
    female = random.random(rows) < 0.5
    couple = np.full(rows, name == "annuity-reversionary")
    columns = {
        "product": name,
        "birth_date": birth,
        "sex": np.where(female, "F", "M"),
        "issue_date": issue,
        "term": pd.arrays.IntegerArray(term, term == 0),
        "amount": 100 * np.ceil(line.amount * random.lognormal(0, 0.4, rows) / 100).astype(int),
        "group": line.group,
        "state": np.where(random.random(rows) < 0.2, line.other_state, ""),
        "second_birth_date": np.where(
            couple, birth + random.integers(-1_000, 1_500, rows), np.datetime64("NaT")
        ),
        "second_sex": np.where(couple, np.where(female, "M", "F"), ""),
    }
    return pd.DataFrame(columns, index=index)


def pieces(rows: int, seed: int, product: str | None) -> Iterator[pd.DataFrame]:
    for start in range(0, rows, PIECE_ROWS):
        yield portfolio(min(PIECE_ROWS, rows - start), seed, product, start + 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, default=SAMPLE, help="a .csv or .parquet file")
    parser.add_argument("--rows", type=int, default=SAMPLE_ROWS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--product", choices=LINES)
    given = parser.parse_args()
    if given.rows < 1 or given.seed < 0:
        parser.error("--rows must be 1 or more, and --seed 0 or more")
    if given.file == SAMPLE:
        portfolio(given.rows, given.seed, given.product).to_csv(SAMPLE, index=False, lineterminator="\n")
        return
    with staged([given.file]) as stage:
        stage.write_pieces(given.file, pieces(given.rows, given.seed, given.product))


if __name__ == "__main__":
    main()

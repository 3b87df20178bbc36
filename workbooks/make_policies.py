"""Write a made-up portfolio of a Spanish insurer, in force at 2025-12-31, on the shipped products.

python workbooks/make_policies.py                        the sample, workbooks/samples/policies.csv
python workbooks/make_policies.py book.csv --rows 1000000 [--seed 1] [--product term-pasem2020]
"""

import argparse
import datetime as dt
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from actuarial import read_table
from actuarial.core.calendar import add_months, whole_months
from actuarial.readers.policy_columns import COLUMNS
from actuarial.reports.files import staged

DATE = np.datetime64("2025-12-31")
SAMPLE = Path(__file__).parent / "samples" / "policies.csv"
SAMPLE_ROWS = 200
PIECE_ROWS = 250_000

MARKET_RATES = {2000: 0.05, 2005: 0.034, 2012: 0.046, 2015: 0.018, 2021: 0.005, 2023: 0.03, 2026: 0.027}
"""Made up, after the shape of Spanish bond yields."""


class Policies:
    """The rows of one line while they are drawn. Each method fills some columns."""

    def __init__(self, random: np.random.Generator, line: "Line", rows: int) -> None:
        self.random, self.rows = random, rows
        self.term = random.choice(line.terms, rows)
        self.issue = DATE - random.integers(0, 365 * np.where(self.term > 0, self.term, line.oldest))
        self.birth = self.issue - random.integers(366 * line.ages[0], 365 * line.ages[1], rows)
        self.female = random.random(rows) < 0.5
        self.amount = 100 * np.ceil(line.amount * random.lognormal(0, 0.4, rows) / 100).astype(int)
        self.age = (whole_months(self.birth, self.issue) + 6) // 12
        self.months = whole_months(self.issue, DATE.astype(dt.date))
        self.columns: dict[str, pd.Series] = {}
        self.put("birth_date", self.birth)
        self.put("sex", np.where(self.female, "F", "M"))
        self.put("issue_date", self.issue)
        self.put("term", self.term, self.term > 0)
        self.put("amount", self.amount)

    def put(self, name: str, values: np.ndarray, among: np.ndarray | None = None) -> None:
        column = pd.Series(values, dtype="Int64" if values.dtype.kind == "i" else None)
        self.columns[name] = column if among is None else column.where(among)

    def clear(self, name: str, among: np.ndarray) -> None:
        self.columns[name] = self.columns[name].mask(among)

    def some(self, share: float) -> np.ndarray:
        return self.random.random(self.rows) < share

    def any_of(self, *values: object) -> np.ndarray:
        return self.random.choice(np.array(values), self.rows)

    @property
    def market_rate(self) -> np.ndarray:
        """The same for all the policies sold on one day."""
        day = self.issue.astype(int)
        level = np.interp(1970 + day / 365.25, list(MARKET_RATES), list(MARKET_RATES.values()))
        return np.round(level + 0.0015 * np.sin(day / 37) + 0.0005 * np.sin(day / 3), 4)

    @property
    def guaranteed_rate(self) -> np.ndarray:
        """A savings tariff's: 60% of the market's, in steps of a quarter of a point."""
        return np.ceil(0.6 * self.market_rate * 400) / 400

    def days_rate(self) -> None:
        self.put("interest", self.market_rate)

    def tariff_rate(self) -> None:
        self.put("interest", self.guaranteed_rate)

    def stepped_rate(self) -> None:
        """The day's rate lasts as long as the bonds that were bought."""
        stepped = self.some(0.6)
        self.put("interest_until", add_months(self.issue, 12 * self.any_of(10, 15, 20, 30)), stepped)
        self.put("interest_after", np.minimum(self.guaranteed_rate, 0.01), stepped)

    def current_pension(self) -> None:
        growth = self.any_of(0, 0.01, 0.015, 0.02)
        januaries = (DATE.astype("M8[Y]") - self.issue.astype("M8[Y]")).astype(int)
        self.put("growth", growth)
        self.put("current_amount", np.round(self.amount * (1 + growth) ** januaries, 2))
        del self.columns["amount"]

    def retirement(self) -> None:
        month = add_months(self.birth, 12 * self.any_of(63, 65, 65, 67)).astype("M8[M]")
        self.put("start_date", (month + 1).astype("M8[D]") - 1)

    def spouse(self) -> None:
        self.put("state", np.full(self.rows, "second-only"), self.some(0.2) & (self.months > 24))
        self.put("second_birth_date", self.birth + self.random.integers(-1_000, 1_500, self.rows))
        self.put("second_sex", np.where(self.female, "M", "F"))
        self.put("reversion", self.any_of(0.5, 0.6, 0.75, 1))

    def lump_sum(self) -> None:
        self.put("lump_sum", self.amount * self.any_of(2, 5, 10))

    def refunded_premium(self) -> None:
        """The line's amount is the premium, and the pension nearly all the interest on it."""
        self.put("premium", self.amount.astype(float))
        self.put("amount", np.ceil(0.96 * self.market_rate * self.amount).astype(int))

    def falling_refund(self) -> None:
        """The premium is about that of an annuity certain to age 97."""
        certain = (1 - (1 + self.market_rate) ** (self.age - 97.0)) / self.market_rate
        self.put("premium", np.round(1.06 * certain * self.amount, -2))

    def entry_age(self) -> None:
        """The oldest system kept no birth dates."""
        old = self.months > 12 * 18
        self.put("entry_age", self.age, old)
        self.clear("birth_date", old)

    def matures_in_september(self) -> None:
        """The first one after the whole years, when a school year starts."""
        year = add_months(self.issue, 12 * self.term + 4).astype("M8[Y]")
        self.put("maturity_date", (year.astype("M8[M]") + 8).astype("M8[D]"))
        del self.columns["term"]

    def matures_at_67(self) -> None:
        self.put("maturity_date", add_months(self.birth, np.full(self.rows, 12 * 67)))

    def instalments(self) -> None:
        self.put("premium_frequency", self.any_of(2, 4, 12, 12), self.some(0.5))

    def limited_premiums(self) -> None:
        self.put("premium_years", self.any_of(10, 15, 25), self.some(0.7))

    def rated(self) -> None:
        self.put("mortality_scale", self.any_of(1.25, 1.5, 2), self.some(0.15))

    def paid_up(self) -> None:
        """The sum is cut to the share of the premiums that was paid."""
        stopped = self.some(0.15) & (self.months > 48)
        paid = self.random.uniform(0.5, 0.9, self.rows) * self.months / (12 * self.term)
        self.put("paid_up", np.full(self.rows, "yes"), stopped)
        self.put("amount", np.where(stopped, np.ceil(paid * self.amount).astype(int), self.amount))

    def disabled(self) -> None:
        self.put("state", np.full(self.rows, "disabled"), self.some(0.2))

    def renewal_premium(self) -> None:
        """This year's: about the unisex risk premium, with the commission and the fixed cost."""
        men, women = (read_table("PASEM2020-norel-1", sex=sex).qx for sex in ("M", "F"))
        rating = self.columns["mortality_scale"].fillna(1).to_numpy()
        risk = rating * ((men + women) / 2)[self.age + self.months // 12] * self.amount
        self.put("premium", np.round((risk + 15) / 0.75 * self.random.uniform(0.95, 1.15, self.rows), 2))

    def account(self, sum_insured: np.ndarray | None, frequency: int = 12) -> None:
        """The line's amount is the yearly premium. The balance is about what those paid have grown to."""
        paid = (self.months * frequency // 12 + 1) / frequency
        growth = (1 + self.guaranteed_rate - 0.005) ** (self.months / 24)
        self.put("premium", self.amount.astype(float))
        self.put(
            "balance", np.round(self.amount * paid * growth * self.random.uniform(0.94, 0.99, self.rows), 2)
        )
        if sum_insured is None:
            del self.columns["amount"]
        else:
            self.put("amount", sum_insured)

    def pias(self) -> None:
        self.account(np.full(self.rows, 600))

    def ppa(self) -> None:
        self.account(None, frequency=1)

    def universal_life(self) -> None:
        self.account(self.amount * self.any_of(10, 20, 25))


class Line(NamedTuple):
    """A line of business. With a term of 0 none is given, and `oldest` is the most years since issue."""

    weight: int
    group: str
    ages: tuple[int, int]
    terms: tuple[int, ...]
    amount: int
    oldest: int = 0
    features: tuple[Callable[[Policies], None], ...] = ()


P = Policies
LINES = {
    "annuity-per2020": Line(7, "annuities", (65, 78), (0,), 9_000, 15, (P.days_rate,)),
    "annuity-14": Line(
        8, "annuities", (60, 70), (0,), 11_000, 20, (P.days_rate, P.stepped_rate, P.current_pension)
    ),
    "annuity-refund": Line(8, "annuities", (65, 80), (0,), 70_000, 14, (P.days_rate, P.refunded_premium)),
    "annuity-falling-refund": Line(
        3, "annuities", (65, 78), (0,), 5_000, 12, (P.days_rate, P.falling_refund)
    ),
    "annuity-lump-sum": Line(
        3, "annuities", (65, 78), (0,), 5_000, 14, (P.days_rate, P.stepped_rate, P.lump_sum)
    ),
    "annuity-retirement": Line(
        5, "annuities", (42, 60), (0,), 7_000, 20, (P.days_rate, P.stepped_rate, P.retirement)
    ),
    "annuity-reversionary": Line(4, "annuities", (66, 76), (0,), 11_000, 15, (P.days_rate, P.spouse)),
    "annuity-temporary": Line(2, "annuities", (55, 63), (5, 10), 12_000, 0, (P.days_rate,)),
    "endowment-pasem2020": Line(
        10,
        "savings",
        (30, 55),
        (10, 15, 20, 25),
        40_000,
        0,
        (P.tariff_rate, P.entry_age, P.instalments, P.paid_up),
    ),
    "pure-endowment": Line(3, "savings", (35, 55), (10, 15, 20), 30_000, 0, (P.tariff_rate,)),
    "term-fixed": Line(
        2, "savings", (28, 42), (12, 15, 18), 20_000, 0, (P.tariff_rate, P.matures_in_september)
    ),
    "pias": Line(7, "savings", (30, 55), (10, 15), 1_800, 0, (P.tariff_rate, P.pias)),
    "ppa": Line(5, "savings", (35, 52), (0,), 1_200, 14, (P.tariff_rate, P.matures_at_67, P.ppa)),
    "universal-life": Line(3, "savings", (28, 48), (15, 20, 25), 2_400, 0, (P.tariff_rate, P.universal_life)),
    "term-renewable": Line(
        17, "protection", (25, 56), (0,), 90_000, 12, (P.rated, P.instalments, P.renewal_premium)
    ),
    "term-pasem2020": Line(5, "protection", (20, 59), (10, 15, 20), 120_000),
    "term-loan": Line(3, "protection", (28, 45), (15, 20, 25), 140_000, 0, (P.rated,)),
    "whole-life": Line(
        3, "protection", (45, 65), (0,), 20_000, 25, (P.tariff_rate, P.limited_premiums, P.rated)
    ),
    "disability-annuity": Line(2, "protection", (30, 44), (15, 20), 12_000, 0, (P.disabled,)),
}


def portfolio(rows: int, seed: int = 1, product: str | None = None, first_id: int = 1) -> pd.DataFrame:
    """Policies spread over their terms, of one product or of all the lines, with the columns that they use."""
    random = np.random.default_rng([seed, first_id])
    names = [product] if product else list(LINES)
    weights = np.array([LINES[name].weight for name in names])
    chosen = random.choice(len(names), rows, p=weights / weights.sum())
    parts = [_line(random, name, np.flatnonzero(chosen == number)) for number, name in enumerate(names)]
    frame = pd.concat(parts).sort_index().drop(columns=["group"] if product else [])
    frame["policy_id"] = pd.Series(np.arange(first_id, first_id + rows)).astype(str).str.zfill(8)
    return frame[[column.name for column in COLUMNS if column.name in frame]]


def _line(random: np.random.Generator, name: str, index: np.ndarray) -> pd.DataFrame:
    line = LINES[name]
    policies = Policies(random, line, len(index))
    for feature in line.features:
        feature(policies)
    return pd.DataFrame(policies.columns).assign(product=name, group=line.group).set_index(index)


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

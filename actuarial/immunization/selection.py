"""The portfolio that `immunize` chose, and how it stands."""

from __future__ import annotations

import datetime as dt
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from actuarial.assets.bond import Bond
from actuarial.conventions import Strategy
from actuarial.core.checks import Check
from actuarial.core.flows import Flows
from actuarial.immunization import measures
from actuarial.immunization.assessment import scenario_table
from actuarial.immunization.frontier import frontier
from actuarial.immunization.mandate import ImmunizationProblem
from actuarial.immunization.optimiser import OptimalPortfolio
from actuarial.immunization.recheck import cash_balances, outlay, portfolio_yield
from actuarial.immunization.scenarios import standard_scenarios
from actuarial.results import Result, Source
from actuarial.text import Text


@dataclass(frozen=True, eq=False)
class Immunization(Result):
    """The bonds to hold. Unless `feasible`, they are only the nearest portfolio, and `failures` says why.

    `flows` has the liabilities and premiums as given, and the bonds' certain flows as its assets.
    """

    kind: ClassVar[str] = "immunize"

    strategy: Strategy
    feasible: bool
    failures: tuple[Text, ...]
    date: dt.date
    flows: Flows = field(repr=False)
    bonds: tuple[Bond, ...] = field(repr=False)
    problem: ImmunizationProblem = field(repr=False)
    answer: OptimalPortfolio = field(repr=False)
    findings: tuple[Check, ...] = field(repr=False)
    legal_test: Text | None = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    notes: tuple[Text, ...] = field(repr=False)

    @property
    def status(self) -> str:
        """`optimal`, or `nearest` where no portfolio is feasible."""
        return "optimal" if self.feasible else "nearest"

    @property
    def cost(self) -> float:
        """The market value of the holdings, with accrued interest and before dealing costs."""
        return float(self.answer.nominals @ self.problem.market.prices)

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """A row for each bond held: `id`, `nominal`, `cost` and its `share` of the whole."""
        nominals = self.answer.nominals
        costs = nominals * self.problem.market.prices
        return self._by_bond(nominals > 0, nominal=nominals, cost=costs, share=costs / (self.cost or 1.0))

    @cached_property
    def trades(self) -> pd.DataFrame:
        """A row for each bond dealt in. `trade` and its `value` are negative for a sale."""
        held, nominals = self.problem.held, self.answer.nominals
        values = (nominals - held) * self.problem.market.prices
        fees = np.abs(values) * self.problem.mandate.dealing_cost
        columns = {"held": held, "trade": nominals - held, "nominal": nominals, "value": values}
        return self._by_bond(nominals != held, **columns, dealing_cost=fees)

    @property
    def failed(self) -> bool:
        return not self.feasible

    @property
    def conditions(self) -> pd.DataFrame:
        """Each condition, rechecked from the flows."""
        return pd.DataFrame([_condition(check) for check in self.findings])

    @cached_property
    def balances(self) -> pd.DataFrame:
        """The flows at each instant, and the `cash` in hand after them."""
        frame = replace(self.flows, causes={}).to_frame()
        frame["assets"] = frame.get("assets", 0.0)
        net = self.flows.receipts - self.flows.liabilities
        return frame.assign(cash=cash_balances(net, self.problem.mandate.reinvest, frame["time"].to_numpy()))

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """The surplus after each of the standard moves of the curve."""
        return scenario_table(self.flows, self.problem.curve, standard_scenarios(self.flows))

    @cached_property
    def frontier(self) -> pd.DataFrame:
        """The least `cost` for each `ria`, leaving aside lots, budget and legal tests. It solves when first read."""
        problem = replace(self.problem, mandate=replace(self.problem.mandate, strategy=self.strategy))
        return pd.DataFrame(frontier(problem), columns=["ria", "cost"])

    @cached_property
    def figures(self) -> dict[str, float]:
        """The headline figures. Those of the `assets` include future premiums; those of the `bonds` do not."""
        flows, problem, curve = self.flows, self.problem, self.problem.curve
        sides = {"assets": flows.receipts, "liabilities": flows.liabilities, "bonds": flows.assets}
        values = measures.by_side(sides, curve, "pv")
        surplus = values["pv_assets"] - values["pv_liabilities"]
        return {
            "cost": self.cost,
            "dealing_costs": float(self.trades["dealing_cost"].sum()),
            "outlay": outlay(problem, self.answer.nominals),
            "yield": portfolio_yield(flows.assets, self.cost),
            **values,
            "pv_premiums": flows.premiums.present_value(curve),
            "fund": (flows.liabilities - flows.premiums).present_value(curve),
            "surplus": surplus,
            "surplus_ratio": measures.share(surplus, values["pv_assets"]),
            **measures.by_side(sides, curve, "duration", "convexity"),
            **problem.bond_targets(values["pv_assets"] if self.feasible else problem.least_value),
            "ria": measures.ria(flows.receipts, flows.liabilities, curve, problem.mandate.protect),
        }

    def to_frame(self) -> pd.DataFrame:
        """A holdings file: each bond held, as bought on the date, with its terms."""
        held = [
            asdict(bond) for bond, nominal in zip(self.bonds, self.answer.nominals, strict=True) if nominal
        ]
        terms = pd.DataFrame(held, columns=[term.name for term in fields(Bond)]).drop(columns="id")
        bought = self.holdings[["id", "nominal", "cost"]].assign(
            purchase_price=terms["price"], purchase_date=self.date
        )
        return bought.join(terms).assign(portfolio=self.status)

    def content(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "strategy": self.strategy,
            "legal_test": self.legal_test,
            "date": self.date,
            "feasible": self.feasible,
            "status": self.status,
            "failures": self.failures,
            "protect": self.problem.mandate.protect,
            "horizon": self.problem.mandate.matched_years,
            **self.figures,
            "optimality_gap": self.answer.gap,
            "holdings": self.holdings.to_dict("records"),
            "trades": self.trades.to_dict("records"),
            "conditions": [_condition(check) for check in self.findings],
            "scenarios": self.scenarios.to_dict("records"),
        }

    def _by_bond(self, shown: np.ndarray, **columns: np.ndarray) -> pd.DataFrame:
        frame = pd.DataFrame({"id": [bond.id for bond in self.bonds], **columns})
        return frame[shown].reset_index(drop=True)


def _condition(check: Check) -> dict[str, Any]:
    """A row of `conditions`."""
    return {
        "condition": check.key,
        "name": check.title,
        "figure": check.figure,
        "minimum": check.minimum,
        "maximum": check.maximum,
        "met": check.passed is True,
        "miss": check.miss,
        "time": check.time,
        "where": check.where or None,
    }

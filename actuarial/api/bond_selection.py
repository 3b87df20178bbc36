"""The work of `immunize` once its inputs are read: check them, solve, and recheck the answer."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from actuarial.assets.bond import Bond
from actuarial.conventions import Method, Strategy
from actuarial.core.calendar import SAME_TIME
from actuarial.core.checks import Check
from actuarial.core.flows import Flows
from actuarial.errors import InputError
from actuarial.immunization.failures import failure
from actuarial.immunization.mandate import ImmunizationProblem, Mandate
from actuarial.immunization.market import BondMarket
from actuarial.immunization.optimiser import OptimalPortfolio, optimise
from actuarial.immunization.program import SolverError
from actuarial.immunization.recheck import recheck
from actuarial.immunization.selection import Immunization
from actuarial.immunization.warnings import portfolio_warnings
from actuarial.rates.curve import Curve
from actuarial.regulation.compliant_portfolio import compliant_portfolio
from actuarial.regulation.rules import METHODS
from actuarial.regulation.settings import LegalSettings
from actuarial.results import Source
from actuarial.text import Text, joined

_UNMET = Text("No portfolio of eligible bonds meets the legal test with these key terms and options.")


class LegalTest(NamedTuple):
    """The legal method that the bonds must pass."""

    method: Method
    settings: LegalSettings
    spain_group: int | None


def select_bonds(
    flows: Flows,
    curve: Curve,
    bonds: tuple[Bond, ...],
    market: BondMarket,
    mandate: Mandate,
    *,
    strategy: Strategy,
    legal_test: LegalTest | None,
    sources: tuple[Source, ...],
    notes: Sequence[Text],
) -> Immunization:
    """The best portfolio under the mandate and any legal test; or, failing that, the nearest."""
    date = flows.date
    assert date is not None
    if mandate.cash_until or mandate.strategy == "dynamic":
        flows = _on_paydays(flows, market)
    problem = ImmunizationProblem(flows.liabilities.merged(), flows.premiums.merged(), curve, market, mandate)
    if legal_test is None:
        answer, legal_checks, title = optimise(problem), [], None
    else:
        compliant = compliant_portfolio(problem, bonds, date, *legal_test)
        answer, notes = compliant.answer, (*notes, *compliant.notes)
        legal_checks = [replace(check, key=f"law.{check.key}") for check in compliant.verdicts]
        title = joined(legal_test.settings.rules.title, METHODS[legal_test.method], by=": ")
    checks = (*recheck(problem, answer.nominals), *legal_checks)
    failures = _failures(problem, answer, checks, date)
    return Immunization(
        strategy=strategy,
        feasible=not failures,
        failures=failures,
        date=date,
        flows=replace(flows, assets=market.flows(answer.nominals), source=None),
        bonds=bonds,
        problem=problem,
        answer=answer,
        findings=checks,
        legal_test=title,
        sources=sources,
        notes=(*notes, *portfolio_warnings(problem, bonds, answer)),
    )


def check_flows(flows: Flows, *curves: Curve) -> None:
    """Refuse flows that outlast a curve, or have the wrong sign."""
    for curve in curves:
        curve.require(float(np.concatenate(([0.0], flows.liabilities.times, flows.premiums.times)).max()))
    name = flows.source.name if flows.source else "flows"
    for column, side in (("liabilities", flows.liabilities), ("premiums", flows.premiums)):
        value = side.present_value(curves[0])
        if not 0 <= value < 1e18 or (column == "liabilities" and value < 1e-9):
            raise InputError(
                "{name}: the column '{column}' is worth {value:g}. Give positive amounts.",
                name=name,
                column=column,
                value=value,
            )


def bond_market(bonds: Sequence[Bond], date: dt.date, *curves: Curve) -> BondMarket:
    """The bonds' certain flows, refused if they outlast a curve."""
    market = BondMarket.of(bonds, date)
    if not market.times.size:
        raise InputError("Every bond can be called before it pays anything. Add bonds with certain flows.")
    last = int(market.times.argmax())
    for curve in curves:
        if market.times[last] > curve.last_term + SAME_TIME:
            raise InputError(
                "{name}: the curve ends at {last_term:g} years, but bond '{id}' pays until {time:g}. "
                "Remove the longer bonds, or extend the curve with `--extrapolate flat-forward`.",
                name=curve.name,
                last_term=curve.last_term,
                id=bonds[market.payers[last]].id,
                time=market.times[last],
            )
    return market


def _on_paydays(flows: Flows, market: BondMarket) -> Flows:
    return replace(
        flows,
        liabilities=market.on_paydays(flows.liabilities),
        premiums=market.on_paydays(flows.premiums),
        causes={name: market.on_paydays(side) for name, side in flows.causes.items()},
    )


def _failures(
    problem: ImmunizationProblem, answer: OptimalPortfolio, findings: Sequence[Check], date: dt.date
) -> tuple[Text, ...]:
    """The recheck has the last word on what is met. An answer that the solver passed and it fails is refused."""
    failed = [finding for finding in findings if not finding.passed]
    messages = tuple(failure(finding, problem, answer.nominals, date) for finding in failed)
    if answer.feasible and any(not finding.key.startswith("law.") for finding in failed):
        raise SolverError(
            "The solver's answer failed the recheck, so it is not given. "
            "{message} Look for amounts, prices or limits of an extreme size.",
            message=messages[0],
        )
    return messages or ((_UNMET,) if "law" in answer.relaxed else ())

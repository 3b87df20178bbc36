"""The summary of `comply`."""

from __future__ import annotations

import math
from collections.abc import Sequence

import actuarial
from actuarial.cli.terminal import number, say, say_table
from actuarial.core.checks import OUTCOMES, Check
from actuarial.core.quantities import Unit
from actuarial.errors import InputError
from actuarial.regulation.general_rate import START_RATE
from actuarial.regulation.reserving import ReservingRate
from actuarial.regulation.rules import METHODS
from actuarial.text import Text, filled, joined


def summarize(result: actuarial.Compliance) -> None:
    when = Text("at {date}", date=result.flows.date) if result.flows.date else None
    say(joined(result.settings.rules.title, when, Text("on the curve {name}", name=result.curve.name)))
    for method, tested in result.proofs.items():
        say(filled("\n{}: {}", METHODS[method], OUTCOMES[tested.matching.passed]))
        _say_checks((*tested.matching.verdicts, *tested.conditions))
        if method == "duration" and result.key_terms:
            terms = joined(*(number(term, spec=".4g") for term in result.key_terms), by="; ")
            _say_indented(Text("Key terms: {terms}", terms=terms))
        _say_rate(tested.reserving)
    say()
    say(Text("For either method"))
    _say_checks([result.surrender])
    if result.general.verdicts:
        say(filled("\n{}: {}", START_RATE, OUTCOMES[result.general.passed]))
        _say_checks(result.general.verdicts)
        if years := result.general.start_rate_years:
            _say_indented(
                Text(
                    "The provision at the general rate takes the start year's rate for {years:.4g} years.",
                    years=years,
                )
            )
    say()
    say(
        Text(
            "RIA: {scaled} months against payments scaled to the assets' value (limit {limit:g}); {unscaled} unscaled.",
            scaled=number(12 * result.ria_surplus_ratio, "months"),
            limit=result.settings.ria_months,
            unscaled=number(12 * result.ria, "months"),
        )
    )
    broken = {owner for owner, check in result.verdicts if check.passed is False}
    met = [
        method for method, tested in result.proofs.items() if tested.matching.passed and method not in broken
    ]
    if met and broken & set(result.proofs):
        say(
            Text(
                "The law asks for one method only. To file the one that passes, add `--test {method}`.",
                method=met[0],
            )
        )
    chosen = (f"{name}={result.settings.interpretations[name]}" for name in result.readings)
    say(Text("Interpretations (--interpret): {choices}", choices=", ".join(chosen)))


def conclude(result: actuarial.Compliance) -> None:
    if not (result.failed or result.assessed):
        checks = (check for tested in result.proofs.values() for check in tested.matching.verdicts)
        reasons = dict.fromkeys(check.detail for check in checks if check.passed is None)
        raise InputError("No method could be assessed. {reasons}", reasons=joined(*reasons, by=" "))


def _say_indented(text: str) -> None:
    say(filled("  {}", text))


def _say_checks(checks: Sequence[Check]) -> None:
    """A row for each; then the reason for each that is not passed, or that its figures do not explain."""
    headings = (Text("Test"), Text("Rule"), Text("Verdict"), Text("Figure"), Text("Limit"), Text("Margin"))
    rows = (
        (
            check.name,
            check.article,
            OUTCOMES[check.passed],
            number(check.figure, check.unit),
            _limit(check),
            number(check.margin, check.unit),
        )
        for check in checks
    )
    say_table(headings, rows, left=3)
    said = set()
    for check in checks:
        if check.passed is False and (check.where or check.detail):
            where = check.where and Text("first fails at {where}.", where=check.where)
            _say_indented(joined(check.name, joined(where, check.detail, by=" "), by=": "))
        elif check.passed is None and check.detail not in said:
            said.add(check.detail)
            _say_indented(Text("Not assessed: {reason}", reason=check.detail))
        elif check.passed and check.detail and not check.margin >= 0:
            _say_indented(joined(check.name, check.detail, by=": "))


def _limit(check: Check) -> str:
    low, high = number(check.minimum, check.unit), number(check.maximum, check.unit)
    if math.isnan(check.maximum):
        return "-" if math.isnan(check.minimum) else filled(">= {}", low)
    return filled("<= {}", high) if math.isnan(check.minimum) else Text("{low} to {high}", low=low, high=high)


def _say_rate(rate: ReservingRate) -> None:
    rows: list[tuple[Text, float, Unit]] = [
        (Text("Maximum reserving rate"), rate.rate, "share"),
        (Text("Provision at that rate"), rate.provision, "money"),
        (Text("Provision at the general rate"), rate.general_provision, "money"),
        (Text("Cost of a breach"), rate.breach_cost, "money"),
    ]
    known = [
        (filled("  {}", label), number(value, unit)) for label, value, unit in rows if not math.isnan(value)
    ]
    if known:
        say_table(("", ""), known)
    if math.isnan(rate.rate) and rate.counted:
        _say_indented(Text("No reserving rate: {reason}", reason=rate.detail))
    elif rate.counted and math.isnan(rate.general_provision):
        _say_indented(Text("For the cost of a breach, give --general-rate."))

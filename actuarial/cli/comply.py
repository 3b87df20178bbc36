"""`actuarial comply`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuarial.cli import legal
from actuarial.cli.options import Extrapolate, Json, Lang, Output, finish
from actuarial.cli.reading import reading_flags
from actuarial.cli.terminal import number, say, say_table
from actuarial.errors import InputError
from actuarial.readers.options import DETECT, ReadOptions

if TYPE_CHECKING:
    from actuarial.regulation.compliance import Compliance
    from actuarial.regulation.reserving import ReservingRate


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


@reading_flags("date_order", "percent")
def command(
    flows: Annotated[str, typer.Argument(help="A flows file: liabilities, and any premiums and assets.")],
    curve: Annotated[str, _flag("--curve", "Market rates: a curve's name, a file or a flat rate.")],
    date: Annotated[str | None, _flag("--date", "The valuation date, as 2025-12-31.")] = None,
    test: legal.Test = None,
    rules: Annotated[str, _flag("--rules", "2007, 1998 or review-2013.")] = "2007",
    key_terms: Annotated[str | None, _flag("--key-terms", "Years, as 1,3,5 or first,3,5,last.")] = None,
    reinvest: Annotated[
        str | None, _flag("--reinvest", "The reinvestment rate, or a curve. No default.")
    ] = None,
    mid_month: legal.MidMonth = False,
    interpret: legal.Interpret = None,
    ria_months: legal.RiaMonths = None,
    min_surplus: legal.MinSurplus = None,
    matched_years: legal.MatchedYears = None,
    holdings: Annotated[
        str | None, _flag("--holdings", "The assigned assets, a row for each purchase.")
    ] = None,
    spain_rating: legal.SpainRating = None,
    general_rate: Annotated[
        str | None, _flag("--general-rate", "The rate, or curve, after a breach.")
    ] = None,
    start_rate: Annotated[
        float | None, _flag("--start-rate", "The general rate of the policies' first year (ROSSP 33.1.a.2).")
    ] = None,
    bond_rates: Annotated[
        str | None, _flag("--bond-rates", "1998: three years' bond rates, latest first.")
    ] = None,
    premium_rate: Annotated[float | None, _flag("--premium-rate", "The rate of the premiums' basis.")] = None,
    with_profit: Annotated[bool, _flag("--with-profit", "Cap both methods at the premium rate.")] = False,
    deduct_final_balance: Annotated[
        bool, _flag("--deduct-final-balance", "The deduction of art. 2.3.b.")
    ] = False,
    leave_out: Annotated[
        list[str] | None, _flag("--leave-out", "Art. 2.3.a: a holding's ID, or ID@DATE. May be repeated.")
    ] = None,
    surrender_value: Annotated[
        float | None, _flag("--surrender-value", "All policies' surrender value.")
    ] = None,
    reserve: Annotated[float | None, _flag("--reserve", "Equity: the booked mathematical reserve.")] = None,
    start: Annotated[str | None, _flag("--start", "Equity: the operation's first day.")] = None,
    start_reserve: Annotated[
        float | None, _flag("--start-reserve", "Equity: the reserve on that day.")
    ] = None,
    extrapolate: Extrapolate = None,
    output: Output = None,
    lang: Lang = "en",
    as_json: Json = False,
    reading: ReadOptions = DETECT,
) -> None:
    """The Spanish legal tests of a match, and the financial technical basis.

    Exits 1 if any assessed test fails, and 2 if no method could be assessed.
    """
    from actuarial.api.comply import comply

    result = comply(
        flows,
        curve=curve,
        date=date,
        test=test,
        rules=rules,
        key_terms=key_terms,
        reinvest=reinvest,
        mid_month=mid_month,
        interpret=legal.interpretations(interpret),
        ria_months=ria_months,
        min_surplus=min_surplus,
        matched_years=matched_years,
        holdings=holdings,
        spain_rating=spain_rating,
        general_rate=general_rate,
        start_rate=start_rate,
        bond_rates=_rates(bond_rates),
        premium_rate=premium_rate,
        with_profit=with_profit,
        deduct_final_balance=deduct_final_balance,
        leave_out=leave_out or (),
        surrender_value=surrender_value,
        reserve=reserve,
        start=start,
        start_reserve=start_reserve,
        extrapolate=extrapolate,
        reading=reading,
    )
    finish(result, _summarize, output=output, lang=lang, as_json=as_json)
    if result.failed:
        raise typer.Exit(1)
    if not result.assessed:
        open_tests = (test for proof in result.proofs.values() for test in proof.matching.verdicts)
        reasons = dict.fromkeys(test.detail for test in open_tests if test.passed is None)
        raise InputError(f"No method could be assessed. {' '.join(reasons)}")


def _rates(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--bond-rates '{text}' is not a list of rates. Write 0.045,0.05,0.052.") from None


def _summarize(result: Compliance) -> None:
    from actuarial.core.checks import OUTCOMES
    from actuarial.regulation.general_rate import START_RATE
    from actuarial.regulation.rules import METHODS

    when = f", at {result.flows.date}" if result.flows.date else ""
    say(f"{result.settings.rules.title}{when}, on the curve {result.curve.name}")
    for method, proof in result.proofs.items():
        say(f"\n{METHODS[method]}: {OUTCOMES[proof.matching.passed]}")
        legal.say_verdicts((*proof.matching.verdicts, *proof.conditions))
        if method == "duration" and result.key_terms:
            say(f"  Key terms: {', '.join(f'{term:.4g}' for term in result.key_terms)}")
        _say_rate(proof.reserving)
    say("\nFor either method")
    legal.say_verdicts([result.surrender])
    if result.general.verdicts:
        say(f"\n{START_RATE}: {OUTCOMES[result.general.passed]}")
        legal.say_verdicts(result.general.verdicts)
        if years := result.general.start_rate_years:
            say(f"  The provision at the general rate takes the start year's rate for {years:.4g} years.")
    say(
        f"\nRIA: {number(12 * result.ria_surplus_ratio, '.1f')} months against payments scaled to the assets' "
        f"value (limit {result.settings.ria_months:g}); {number(12 * result.ria, '.1f')} unscaled."
    )
    broken = {owner for owner, verdict in result.verdicts if verdict.passed is False}
    met = [
        method for method, proof in result.proofs.items() if proof.matching.passed and method not in broken
    ]
    if met and broken & set(result.proofs):
        say(
            f"The law asks for one method only. To file {METHODS[met[0]].lower()} alone, add --test {met[0]}."
        )
    readings = result.settings.readings
    say("Readings (--interpret): " + ", ".join(f"{name}={readings[name]}" for name in result.readings))


def _say_rate(rate: ReservingRate) -> None:
    rows = [
        ("  Maximum reserving rate", rate.rate, ".4%"),
        ("  Provision at that rate", rate.provision, ",.2f"),
        ("  Provision at the general rate", rate.general_provision, ",.2f"),
        ("  Cost of a breach", rate.breach_cost, ",.2f"),
    ]
    known = [(label, number(value, spec)) for label, value, spec in rows if not math.isnan(value)]
    if known:
        say_table(("", ""), known)
    if math.isnan(rate.rate) and rate.counted:
        say(f"  No reserving rate: {rate.detail}")
    elif rate.counted and math.isnan(rate.general_provision):
        say("  For the cost of a breach, give --general-rate.")

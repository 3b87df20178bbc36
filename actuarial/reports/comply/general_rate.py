"""The provision at the general rate, and the tests for keeping the start year's rate (ROSSP art. 33.1)."""

from __future__ import annotations

from actuarial.core.checks import OUTCOMES
from actuarial.rates.curve import FlatCurve
from actuarial.regulation.compliance import Compliance
from actuarial.regulation.general_rate import in_duration
from actuarial.regulation.rules import PREMIUM_RATE
from actuarial.reports.blocks.checks import CheckFormulas
from actuarial.reports.blocks.discounted_flows import present_value
from actuarial.reports.blocks.labels import DISCOUNT, NUMBER, PRESENT_VALUE, TIME, YEARS
from actuarial.reports.comply.holdings import counted_by_position
from actuarial.reports.comply.inputs import flow_times, limit_input
from actuarial.reports.comply.shared import HOLDING, MARKET_VALUE, OWED, noise, value_at
from actuarial.reports.toolkit import DECIMAL, FACTOR, INTEGER, PERCENT, Book, Column, Sheet
from actuarial.text import Text

GENERAL_PROVISION = Text("Provision at the general rate")


def add(book: Book, result: Compliance) -> dict[str, CheckFormulas]:
    """The General rate sheet, which defines `general_provision`; and the verdicts of art. 33.1.a.2."""
    business, (amounts, times) = result.business, OWED
    if business.general_rate is None:
        return {}
    purpose = Text("The provision after a breach.")
    sheet = book.sheet(Text("General rate"), purpose)
    discounts = (
        f"(1+general_rate)^-{times}" if isinstance(business.general_rate, FlatCurve) else "[flows.general:]"
    )
    formulas = {} if business.start_rate is None else _tests(book, sheet, result)
    start_rate_applies = bool(formulas and result.positions)
    formula, note = f"SUMPRODUCT({amounts}*{'[kept.v:]' if start_rate_applies else discounts})", ""
    if business.with_profit:
        formula, note = f"MAX({formula},{value_at('premium_rate', OWED)})", PREMIUM_RATE
    expect, slack = result.general.provision, noise(result)
    sheet.formula(
        "general_provision",
        GENERAL_PROVISION,
        formula,
        expect=expect,
        tolerance=slack,
        note=note,
        strong=True,
    )
    if start_rate_applies:
        _discounts(book, sheet, result)
    return formulas


def _tests(book: Book, sheet: Sheet, result: Compliance) -> dict[str, CheckFormulas]:
    limit, duration = result.settings.rules.undated_share, result.general.verdicts[0]
    if limit is None or duration.passed is None:
        return {}
    label = Text("General rate of the start year")
    sheet.input("start_rate", label, result.business.start_rate, PERCENT, note=limit.article)
    formulas = {}
    value, timed = present_value("[flows.assets:]"), present_value("[flows.assets:],[values.t:]")
    if result.positions:
        _holdings(sheet, result)
        value, timed = "SUM([dated.pv:])", "SUM([dated.timed:])"
        limit_input(book, "undated_share", Text("Assets left out of the duration"), limit)
        share = (
            "(1+undated_share)"
            if result.settings.interpretations["undated-assets"] == "literal"
            else "undated_share"
        )
        formulas["start_rate_undated"] = CheckFormulas(
            "SUMIF([dated.in:],0,[dated.market:])", maximum=f"{share}*SUM([dated.market:])"
        )
    timed += "+" + present_value("[flows.premiums:],[values.t:]")
    value += "+" + present_value("[flows.premiums:]")
    label, term = Text("Duration of the receipts, not modified"), f"IFERROR(MAX(({timed})/({value}),0),0)"
    sheet.formula("receipts_term", label, term, DECIMAL, expect=duration.figure, unit=YEARS)
    label = Text("Duration of the payments, not modified")
    term = present_value("[flows.owed:],[values.t:]") + "/" + present_value("[flows.owed:]")
    sheet.formula("payments_term", label, term, DECIMAL, expect=duration.minimum, unit=YEARS)
    return {"start_rate_duration": CheckFormulas("receipts_term", "payments_term"), **formulas}


def _holdings(sheet: Sheet, result: Compliance) -> None:
    """A holding that the Orden does not admit has no rows on Asset flows, so its two sums are fixed figures."""
    positions, counted = result.positions, counted_by_position(result)
    dated = [held.receipts * float(in_duration(held)) for held in positions]
    values = [flows.present_values(result.curve) for flows in dated]

    def summed(key: str, label: Text, factors: str, figures: list[float]) -> Column:
        formula = f"SUMPRODUCT(--([held.n:]=[n]),{factors})"
        each = [formula if held in counted and in_duration(held) else None for held in positions]
        return Column(key, label, figures, each=each, expect=figures)

    note = Text("1 if its maturity and amounts are certain.")
    sheet.table(
        "dated",
        [
            Column("n", NUMBER, "[asset.n]", INTEGER),
            Column("id", HOLDING, "[asset.id]"),
            Column("market", MARKET_VALUE, "[worth.market]"),
            Column(
                "in",
                Text("In the duration"),
                [int(in_duration(held)) for held in positions],
                INTEGER,
                note=note,
            ),
            summed("pv", PRESENT_VALUE, "[held.pv:]", [float(value.sum()) for value in values]),
            summed(
                "timed",
                Text("Value times term"),
                "[held.pv:],[held.t:]",
                [float(flows.times @ value) for flows, value in zip(dated, values, strict=True)],
            ),
        ],
        freeze=0,
    )


def _discounts(book: Book, sheet: Sheet, result: Compliance) -> None:
    long_enough, within = (f"[general_tests.verdict@{row}]={book.quote(OUTCOMES[True])}" for row in (0, 1))
    label = Text("At the start year's rate")
    formula = f"IF({within},IF({long_enough},[flows.t@-1],receipts_term),0)"
    sheet.formula("start_rate_years", label, formula, DECIMAL, unit=YEARS)
    sheet.table(
        "kept",
        [
            Column("t", TIME, "[flows.t]", DECIMAL, unit=YEARS),
            Column("u", label, "MIN([t],start_rate_years)", DECIMAL, unit=YEARS),
            Column("v", DISCOUNT, "(1+start_rate)^-[u]*(1+general_rate)^([u]-[t])", FACTOR),
        ],
        rows=len(flow_times(result)),
        freeze=0,
    )

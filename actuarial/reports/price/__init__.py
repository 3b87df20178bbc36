"""The pricing workbook: the engine's calculation for one policy, again, in live formulas."""

from __future__ import annotations

from dataclasses import replace

from actuarial.projection.pricing import Pricing
from actuarial.reports.price import about, earned, profit, results
from actuarial.reports.price.account import add_accounts
from actuarial.reports.price.cash_flow_schedule import ScheduleSheet
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.interest import DiscountSheet
from actuarial.reports.price.model import PricingBook
from actuarial.reports.price.premiums import add_premiums
from actuarial.reports.price.probabilities import ProbabilitiesSheet
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.price.renewals import add_renewals, renewals_sheet
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.price.targets import TargetsSheet, add_shift
from actuarial.reports.price.term import add_policy, add_term
from actuarial.reports.toolkit import Book
from actuarial.text import Text


def build(book: Book, result: Pricing) -> None:
    """Lay out only what the product needs, from its tables' rates to its targets."""
    model, product = PricingBook(book, result), result.contract.product
    about.describe(book, result)
    add_policy(model)
    rates = RatesSheet(model)
    interest = DiscountSheet(model)
    add_shift(model)
    schedule = ScheduleSheet(model, interest)
    add_term(model, rates, schedule)

    bases = dict(product.bases)
    if schedule.surrender_basis not in bases:
        bases[schedule.surrender_basis] = replace(product.pricing, lapses=())
    probabilities: dict[object, ProbabilitiesSheet] = {}
    for key, basis in bases.items():
        if (same := rates.fingerprint(basis)) not in probabilities:
            probabilities[same] = ProbabilitiesSheet(model, key, basis, rates, schedule)
    accounts = add_accounts(model, rates, schedule)
    purpose = Text(
        "The equivalence principle: amount x probability x discount factor, summed for each cash flow."
    )
    if product.account:
        purpose = Text("The premium is given. The other premiums leave out the level cost of some expenses.")
    premium_sheet = model.sheet(Text("Premium"), purpose)
    renewals = renewals_sheet(model)
    valuations = {
        key: FlowsSheet(
            model, key, basis, schedule, probabilities[rates.fingerprint(basis)], accounts.get(key)
        )
        for key, basis in bases.items()
    }
    pricing, surrender = valuations["basis"], valuations[schedule.surrender_basis]
    reserving = valuations.get("reserving", pricing)
    for valuation in dict.fromkeys((pricing, surrender)):
        add_premiums(model, premium_sheet, valuation)
    if renewals:
        add_renewals(model, renewals, pricing)

    reserves = Reserves(model, pricing, reserving, surrender)
    results.add_results(model, reserves, TargetsSheet(model, reserves).grid)
    if result.profit:
        profit.add_profit(model, result.profit, reserves, valuations["best_estimate"])
    if result.experience is not None:
        earned.add_earned(model, result.experience, reserves)
    model.finish()

"""The pricing workbook: the engine's calculation for one policy, again, in live formulas."""

from __future__ import annotations

from dataclasses import replace

from actuarial.projection.pricing import Pricing
from actuarial.reports.price import about, earned, profit, results
from actuarial.reports.price.benefits import Promises
from actuarial.reports.price.flows import FlowsSheet
from actuarial.reports.price.inputs import Inputs
from actuarial.reports.price.interest import Interest
from actuarial.reports.price.model import PricingBook
from actuarial.reports.price.premiums import add_premiums
from actuarial.reports.price.probabilities import ProbabilitiesSheet
from actuarial.reports.price.rates import RatesSheet
from actuarial.reports.price.reserves import Reserves
from actuarial.reports.price.targets import add_shift, add_targets
from actuarial.reports.price.term import add_policy, add_term
from actuarial.reports.toolkit import Book


def build(book: Book, result: Pricing) -> None:
    """Lay out only what the product needs, from its tables' rates to its targets."""
    model, product = PricingBook(book, result), result.contract.product
    about.describe(book, result)
    inputs = Inputs(model)
    add_policy(model, inputs)
    rates = RatesSheet(model, inputs)
    interest = Interest(model, inputs)
    add_shift(model, inputs)
    promises = Promises(model, inputs, interest)
    add_term(model, inputs, rates, promises)

    bases = dict(product.bases)
    if promises.surrender_basis not in bases:
        bases[promises.surrender_basis] = replace(product.pricing, lapses=())
    chances: dict[object, ProbabilitiesSheet] = {}
    for key, basis in bases.items():
        if (same := rates.fingerprint(basis)) not in chances:
            chances[same] = ProbabilitiesSheet(model, key, basis, rates, promises)
    premium_sheet = book.sheet(*about.PREMIUM_SHEET)
    valuations = {
        key: FlowsSheet(model, key, basis, promises, chances[rates.fingerprint(basis)], interest)
        for key, basis in bases.items()
    }
    pricing, surrender = valuations["basis"], valuations[promises.surrender_basis]
    reserving = valuations.get("reserving", pricing)
    for valuation in dict.fromkeys((pricing, surrender)):
        add_premiums(model, inputs, premium_sheet, valuation)

    reserves = Reserves(model, inputs, pricing, reserving, surrender)
    targets = add_targets(model, inputs, reserves)
    results.add_results(model, reserves, targets)
    if result.profit:
        profit.add_profit(model, inputs, result.profit, reserves, valuations["best_estimate"])
    if result.experience is not None:
        earned.add_earned(model, inputs, result.experience, reserves)
    inputs.finish()
    model.finish()

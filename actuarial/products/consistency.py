"""The rules that a product's keys must meet together."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn

from actuarial.products.basis import Basis
from actuarial.products.keys import BadKey
from actuarial.products.terms import Benefit
from actuarial.text import Text

if TYPE_CHECKING:
    from actuarial.products.product import Product


def check_product(product: Product) -> None:
    """Raise a `BadKey` for the first key that makes no sense beside the others."""
    if all(benefit.on == "surrender" for benefit in product.benefits):
        raise BadKey(("benefit",), Text("add a [[benefit]] on death, disability, maturity or survival."))
    for name, basis in product.bases.items():
        _check_basis(product, name, basis)
    for index, benefit in enumerate(product.benefits):
        _check_benefit(product, index, benefit)
        _check_beside_annuity(product, index, benefit)
    _check_premium(product)
    _check_lapses(product)
    if product.account:
        _check_account(product)
    if product.premium.renewable:
        _check_renewable(product)


def _check_premium(product: Product) -> None:
    if product.has_single_premium:
        reason = Text("an immediate annuity has a single premium")
        if product.premium.single:
            reason = Text("the premium is single")
        for key in product.premium.model_dump(exclude={"single"}, exclude_defaults=True):
            problem = Text("{reason}. Remove {key}, or set single = false.", reason=reason, key=key)
            raise BadKey(("premium", key), problem)
    elif "waiver" not in product.premium.model_fields_set and any(
        benefit.state in ("first-only", "second-only") for benefit in product.benefits
    ):
        problem = Text(
            "a benefit waits for the first death. Say whether premiums then stop: waiver = true or false."
        )
        raise BadKey(("premium", "waiver"), problem)
    if product.premium.waiver and product.lives == "joint":
        problem = Text("a joint contract already ends at the first death. Remove waiver.")
        raise BadKey(("premium", "waiver"), problem)


def _check_basis(product: Product, name: str, basis: Basis) -> None:
    def refuse(key: str, problem: Text) -> NoReturn:
        raise BadKey((name, key), problem)

    needs_disability = "disabled" in product.states or any(b.on == "disability" for b in product.benefits)
    disability_annuity = any(b.on == "survival" and b.state == "disabled" for b in product.benefits)
    if product.lives != "single" and (basis.disability or needs_disability):
        refuse(
            "disability",
            Text("two lives with disability are not supported. Price that cover as its own product."),
        )
    if needs_disability and not basis.disability:
        refuse("disability", Text("the product covers disability. Name a table of its rates."))
    if basis.disability_until is not None and not basis.disability:
        refuse("disability_until", Text("there is no disability table. Add one, or remove this key."))
    if basis.disability and basis.disability.close:
        refuse(
            "disability",
            Text("closing this table would invent rates. End the cover with disability_until."),
        )
    if disability_annuity and not basis.disabled_death:
        refuse(
            "disabled_death",
            Text("a disability annuity needs the disabled lives' mortality. Name a table."),
        )
    if basis.disabled_death and "disabled" not in product.states:
        refuse("disabled_death", Text("disability ends this contract. Remove this key."))
    if basis.second_death and product.lives == "single":
        refuse("second_death", Text("there is one life. Set lives, or remove this key."))


def _check_benefit(product: Product, index: int, benefit: Benefit) -> None:
    if benefit.state and benefit.state not in product.states:
        problem = Text(
            "this contract is never in the state '{state}'. Choose from: {states}.",
            state=benefit.state,
            states=", ".join(product.states),
        )
        raise BadKey(("benefit", index, "state"), problem)
    if benefit.reversion is not None and product.lives != "last-survivor":
        problem = Text('this needs a survivor. Set lives = "last-survivor".')
        raise BadKey(("benefit", index, "reversion"), problem)
    if benefit.on == "disability" and benefit.accelerated and "disabled" in product.states:
        problem = Text(
            "this benefit ends the contract, but a waiver or another benefit needs it to go on. "
            "Set accelerated = false."
        )
        raise BadKey(("benefit", index, "accelerated"), problem)
    if benefit.of == "account" and not product.account:
        raise BadKey(("benefit", index, "of"), Text("the product has no account. Add [account]."))


def _check_beside_annuity(product: Product, index: int, benefit: Benefit) -> None:
    for key in ("less_paid", "until_start"):
        if getattr(benefit, key) and not product.life_annuities:
            problem = Text("the product has no life annuity. Add one, or remove {key}.", key=key)
            raise BadKey(("benefit", index, key), problem)
    in_full = all(a.reversion in (None, 1) and not a.state for a in product.benefits if a.on == "survival")
    if benefit.less_paid and not in_full:
        problem = Text(
            "the pensions paid would depend on when the first life died or became disabled, which is not followed. "
            "Remove less_paid, or pay one annuity in full in every state."
        )
        raise BadKey(("benefit", index, "less_paid"), problem)


def _check_lapses(product: Product) -> None:
    if product.in_payment is not None and not product.life_annuities:
        problem = Text("the product has no life annuity. Add one, or remove {key}.", key="in_payment")
        raise BadKey(("lapses", "in_payment"), problem)
    if product.in_payment and not product.has_surrender_value:
        problem = Text(
            "nobody gives up a pension for nothing. Add a benefit on surrender, or remove in_payment."
        )
        raise BadKey(("lapses", "in_payment"), problem)


def _check_account(product: Product) -> None:
    if product.lives != "single" or any(basis.disability for basis in product.bases.values()):
        problem = Text("an account covers one life, with no disability. Price that cover as its own product.")
        raise BadKey(("account",), problem)
    if not any(benefit.of == "account" for benefit in product.benefits):
        raise BadKey(("account",), Text('no benefit pays the account. Give one of = "account".'))
    for index, benefit in enumerate(product.benefits):
        if benefit.on == "survival" or benefit.of == "reserve" or benefit.certain:
            problem = Text(
                "an account pays no annuity, no certain capital and no share of the reserve. Remove this benefit."
            )
            raise BadKey(("benefit", index), problem)
    for key in ("renewable", "frequency_loading"):
        if getattr(product.premium, key):
            raise BadKey(("premium", key), Text("an account's premium is given. Remove {key}.", key=key))


def _check_renewable(product: Product) -> None:
    if len(product.states) > 1:
        problem = Text(
            "renewable cover ends at its first claim, but this contract goes on. Remove renewable."
        )
        raise BadKey(("premium", "renewable"), problem)
    for index, benefit in enumerate(product.benefits):
        if benefit.on not in ("death", "disability") or benefit.of == "premiums" or benefit.deferred:
            problem = Text(
                "renewable cover pays only a capital on death or disability, from its first year. "
                "Change this benefit, or remove renewable."
            )
            raise BadKey(("benefit", index), problem)

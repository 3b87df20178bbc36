"""Words that several sheets share."""

from __future__ import annotations

from actuarial.text import Text

TIME = Text("Time t", "Momento t")
YEARS = Text("years", "años")
AGE = Text("Age", "Edad")
POLICY_YEAR = Text("Policy year", "Año de póliza")
IN_FORCE = Text("In force", "En vigor")
RESERVE = Text("Reserve", "Provisión matemática")
PREMIUMS = Text("Premiums", "Primas")
BENEFITS = Text("Benefits", "Prestaciones")
EXPENSES = Text("Expenses", "Gastos")
DISCOUNT = Text("Discount factor", "Factor de descuento")
PER_PREMIUM = Text("per 1 of premium", "por unidad de prima")
TARGET_DURATION = Text("Target duration", "Duración objetivo")

BASES = {
    "basis": Text("pricing", "tarifa"),
    "reserving": Text("reserving", "provisión"),
    "best_estimate": Text("best estimate", "mejor estim."),
    "unlapsed": Text("no lapses", "sin caídas"),
    "risk": Text("profit discount", "descuento del beneficio"),
}
CAUSES = {
    "premium": PREMIUMS,
    "death": Text("Death", "Fallecimiento"),
    "disability": Text("Disability", "Invalidez"),
    "maturity": Text("Maturity", "Vencimiento"),
    "survival": Text("Annuity", "Renta"),
    "surrender": Text("Surrender", "Rescate"),
    "acquisition": Text("Acquisition", "Adquisición"),
    "commission": Text("Commission", "Comisión"),
    "collection": Text("Collection", "Cobro"),
    "administration": Text("Administration", "Administración"),
}
DECREMENTS = {
    "death": Text("Mortality", "Mortalidad"),
    "disability": Text("Disability", "Invalidez"),
    "disabled_death": Text("Mortality of the disabled", "Mortalidad de inválidos"),
    "second_death": Text("Mortality of the second life", "Mortalidad de la segunda cabeza"),
}
STATES = {
    "active": Text("active", "activo"),
    "disabled": Text("disabled", "inválido"),
    "both": Text("both alive", "viven ambos"),
    "first-only": Text("first life only", "solo la primera"),
    "second-only": Text("second life only", "solo la segunda"),
}
PREMIUM_KINDS = {
    "net": Text("Net premium", "Prima pura"),
    "inventory": Text("Inventory premium", "Prima de inventario"),
    "zillmer": Text("Zillmer premium", "Prima de Zillmer"),
    "gross": Text("Gross premium", "Prima de tarifa"),
}

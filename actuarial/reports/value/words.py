"""The closing's labels."""

from actuarial.text import Text

LABELS = {
    "policy_id": Text("Policy", "Póliza"),
    "product": Text("Product", "Producto"),
    "group": Text("Group", "Grupo"),
    "policies": Text("Rows valued", "Filas valoradas"),
    "count": Text("Number of policies", "Número de pólizas"),
    "age": Text("Age at issue", "Edad de entrada"),
    "gross_premium": Text("Gross premium", "Prima de tarifa"),
    "inventory_premium": Text("Inventory premium", "Prima de inventario"),
    "pv_benefits": Text("PV of benefits", "VA de prestaciones"),
    "pv_administration": Text("PV of administration", "VA de gastos de administración"),
    "pv_premiums": Text("PV of inventory premiums", "VA de primas de inventario"),
    "provision_unfloored": Text("Provision before floors", "Provisión antes de mínimos"),
    "unearned_premium": Text("Of which unearned premium", "De la cual, prima no consumida"),
    "surrender_value": Text("Surrender value", "Valor de rescate"),
    "zero_floor": Text("Raised to zero", "Ajuste hasta cero"),
    "surrender_floor": Text("Raised to the surrender value", "Ajuste hasta el valor de rescate"),
    "provision": Text("Provision", "Provisión matemática"),
    "best_estimate": Text("Best estimate", "Mejor estimación"),
    "flow_payments": Text("PV of payments", "VA de los pagos"),
    "flow_premiums": Text("PV of premiums charged", "VA de las primas cobradas"),
    "fund": Text("Fund", "Fondo"),
    "benefit_duration": Text("Duration of payments", "Duración de los pagos"),
    "premium_duration": Text("Duration of premiums", "Duración de las primas"),
    "benefit_convexity": Text("Convexity of payments", "Convexidad de los pagos"),
    "premium_convexity": Text("Convexity of premiums", "Convexidad de las primas"),
    "money_duration": Text("Money duration", "Duración monetaria"),
    "money_convexity": Text("Money convexity", "Convexidad monetaria"),
    "target_duration": Text("Target duration", "Duración objetivo"),
    "target_convexity": Text("Least convexity", "Convexidad mínima"),
    "target_note": Text("Remark", "Observación"),
}
CAUSES = {
    "premiums": Text("Premiums", "Primas"),
    "death": Text("Death", "Fallecimiento"),
    "disability": Text("Disability", "Invalidez"),
    "maturity": Text("Maturity", "Vencimiento"),
    "survival": Text("Annuities", "Rentas"),
    "surrender": Text("Surrender", "Rescate"),
    "acquisition": Text("Acquisition", "Adquisición"),
    "commission": Text("Commission", "Comisiones"),
    "collection": Text("Collection", "Cobro"),
    "administration": Text("Administration", "Administración"),
}
STATUSES = {
    "expired": Text("Expired", "Vencidas"),
    "not yet issued": Text("Not yet issued", "Aún no emitidas"),
    "rejected": Text("Rejected", "Rechazadas"),
}
CLOSING_DATE = Text("Closing date", "Fecha de cierre")
NO_GROUP = Text("(no group)", "(sin grupo)")
YEAR = Text("Year", "Año")
TIME = Text("Time", "Plazo")
CAUSE = Text("Cause", "Causa")

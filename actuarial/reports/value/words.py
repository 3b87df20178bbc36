"""The closing's labels."""

from actuarial.text import Text

LABELS = {
    "policy_id": Text("Policy"),
    "product": Text("Product"),
    "group": Text("Group"),
    "policies": Text("Rows valued"),
    "count": Text("Number of policies"),
    "age": Text("Age at issue"),
    "gross_premium": Text("Gross premium"),
    "inventory_premium": Text("Inventory premium"),
    "pv_benefits": Text("PV of benefits"),
    "pv_administration": Text("PV of administration"),
    "pv_premiums": Text("PV of inventory premiums"),
    "provision_unfloored": Text("Provision before floors"),
    "unearned_premium": Text("Of which unearned premium"),
    "surrender_value": Text("Surrender value"),
    "zero_floor": Text("Raised to zero"),
    "surrender_floor": Text("Raised to the surrender value"),
    "provision": Text("Provision"),
    "best_estimate": Text("Best estimate"),
    "flow_payments": Text("PV of payments"),
    "flow_premiums": Text("PV of premiums charged"),
    "fund": Text("Fund"),
    "benefit_duration": Text("Duration of payments"),
    "premium_duration": Text("Duration of premiums"),
    "benefit_convexity": Text("Convexity of payments"),
    "premium_convexity": Text("Convexity of premiums"),
    "money_duration": Text("Money duration"),
    "money_convexity": Text("Money convexity"),
    "target_duration": Text("Target duration"),
    "target_convexity": Text("Least convexity"),
    "target_note": Text("Remark"),
}
CAUSES = {
    "premiums": Text("Premiums"),
    "death": Text("Death"),
    "disability": Text("Disability"),
    "maturity": Text("Maturity"),
    "survival": Text("Annuities"),
    "surrender": Text("Surrender"),
    "acquisition": Text("Acquisition"),
    "commission": Text("Commission"),
    "collection": Text("Collection"),
    "administration": Text("Administration"),
}
STATUSES = {
    "expired": Text("Expired"),
    "not yet issued": Text("Not yet issued"),
    "rejected": Text("Rejected"),
}
CLOSING_DATE = Text("Closing date")
NO_GROUP = Text("(no group)")
YEAR = Text("Year")
TIME = Text("Time")
CAUSE = Text("Cause")

"""Print the figures of the files named, through the public functions alone: python figures.py FILE ..."""

import json
import math
import sys
from pathlib import Path

import actuarial

HERE = Path(__file__).parent
DATE = "2025-12-31"
MARKET = {"curve": HERE / "curve.csv", "date": DATE, "extrapolate": "flat-forward"}


def numbers(content, prefix=""):
    found = ((key, value) for key, value in content.items() if isinstance(value, int | float))
    return {prefix + key: float(value) for key, value in found if math.isfinite(value)}


def of_compliance(result):
    content = result.to_dict()
    found = numbers(content, "comply.") | numbers(content["duration_matching"], "comply.")
    for holding in content["holdings"]:
        if holding["method"] == "duration":
            found |= numbers(holding, f"{holding['kind']} {holding['id']}.")
    return found


def of_workbook(path):
    result = actuarial.run(path)
    # Equally cheap portfolios may differ, so of one that is bought only the cost counts.
    found = numbers(result.steps["value"].to_dict(), "value.") | {"cost": result.steps["immunize"].cost}
    for name, pricing in result.prices.items():
        content = pricing.to_dict()
        found |= numbers(content | (content.get("profit") or {}), f"{name}.")
    return found | (of_compliance(result.steps["comply"]) if path.stem.startswith("filled") else {})


def figures(name):
    path = HERE / name
    if name.startswith("products"):
        return numbers(actuarial.price(path).to_dict())
    if name.startswith("policies"):
        return numbers(actuarial.value(path, date=DATE).to_dict())
    if name.startswith("flows"):
        causes = {cause: flows.amounts.sum() for cause, flows in actuarial.read_flows(path).causes.items()}
        return numbers(actuarial.risk(path, **MARKET).to_dict() | causes)
    if name.startswith("holdings"):
        return of_compliance(actuarial.comply(HERE / "flows.csv", holdings=path, **MARKET))
    return of_workbook(path)


if __name__ == "__main__":
    print(json.dumps({name: figures(name) for name in sys.argv[1:]}, indent=1))

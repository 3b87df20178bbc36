"""Life insurance liabilities and the assets that back them.

The names in `__all__` are the public interface. Each is imported when first used, so that start-up is quick.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from actuarial.version import __version__

_HOMES = {
    "price": "api.price",
    "tariff": "api.tariff",
    "tables": "api.tables",
    "curve": "api.curve",
    "value": "api.value",
    "lifelib": "api.lifelib",
    "risk": "api.risk",
    "immunize": "api.immunize",
    "comply": "api.comply",
    "backtest": "api.backtest",
    "init": "api.init",
    "run": "api.run",
    "save": "reports.output",
    "read_bonds": "readers.bonds",
    "read_curve": "readers.curves",
    "read_flows": "readers.flows",
    "read_product": "readers.products",
    "read_table": "readers.tables",
    "Bond": "assets.bond",
    "CashFlows": "core.cash_flows",
    "Curve": "rates.curve",
    "FlatCurve": "rates.curve",
    "Flows": "core.flows",
    "InputError": "errors",
    "ReadOptions": "readers.options",
    "SpotCurve": "rates.curve",
    "Table": "decrements.table",
}

__all__ = ["__version__"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'actuarial' has no attribute '{name}'")
    return getattr(import_module(f"actuarial.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)

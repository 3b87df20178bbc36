"""Life insurance liabilities and the assets that back them.

The names in `__all__` are the public interface. Each is imported when first used, so that start-up is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from actuarial.version import __version__ as __version__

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
    "Result": "results",
    "Pricing": "projection.pricing",
    "Tariff": "projection.tariff",
    "Scenario": "projection.portfolio.scenarios",
    "Catalogue": "decrements.overview",
    "TableRates": "decrements.overview",
    "CurveView": "rates.view",
    "Valuation": "projection.portfolio.valuation",
    "LifelibValuation": "projection.portfolio.lifelib.result",
    "Risk": "immunization.risk",
    "Immunization": "immunization.selection",
    "Compliance": "regulation.compliance",
    "Backtest": "backtesting.result",
    "Run": "api.workflow",
}
_COMMANDS = tuple(name for name, home in _HOMES.items() if home == f"api.{name}")

if TYPE_CHECKING:  # The same names, for type checkers and editors. A test holds the two lists together.
    from actuarial.api.backtest import backtest as backtest
    from actuarial.api.comply import comply as comply
    from actuarial.api.curve import curve as curve
    from actuarial.api.immunize import immunize as immunize
    from actuarial.api.init import init as init
    from actuarial.api.lifelib import lifelib as lifelib
    from actuarial.api.price import price as price
    from actuarial.api.risk import risk as risk
    from actuarial.api.run import run as run
    from actuarial.api.tables import tables as tables
    from actuarial.api.tariff import tariff as tariff
    from actuarial.api.value import value as value
    from actuarial.api.workflow import Run as Run
    from actuarial.assets.bond import Bond as Bond
    from actuarial.backtesting.result import Backtest as Backtest
    from actuarial.core.cash_flows import CashFlows as CashFlows
    from actuarial.core.flows import Flows as Flows
    from actuarial.decrements.overview import Catalogue as Catalogue
    from actuarial.decrements.overview import TableRates as TableRates
    from actuarial.decrements.table import Table as Table
    from actuarial.errors import InputError as InputError
    from actuarial.immunization.risk import Risk as Risk
    from actuarial.immunization.selection import Immunization as Immunization
    from actuarial.projection.portfolio.lifelib.result import LifelibValuation as LifelibValuation
    from actuarial.projection.portfolio.scenarios import Scenario as Scenario
    from actuarial.projection.portfolio.valuation import Valuation as Valuation
    from actuarial.projection.pricing import Pricing as Pricing
    from actuarial.projection.tariff import Tariff as Tariff
    from actuarial.rates.curve import Curve as Curve
    from actuarial.rates.curve import FlatCurve as FlatCurve
    from actuarial.rates.curve import SpotCurve as SpotCurve
    from actuarial.rates.view import CurveView as CurveView
    from actuarial.readers.bonds import read_bonds as read_bonds
    from actuarial.readers.curves import read_curve as read_curve
    from actuarial.readers.flows import read_flows as read_flows
    from actuarial.readers.options import ReadOptions as ReadOptions
    from actuarial.readers.products import read_product as read_product
    from actuarial.readers.tables import read_table as read_table
    from actuarial.regulation.compliance import Compliance as Compliance
    from actuarial.reports.output import save as save
    from actuarial.results import Result as Result

    __all__: list[str]
else:
    __all__ = ["__version__", *_HOMES]

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'actuarial' has no attribute '{name}'")
        return getattr(import_module(f"actuarial.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)

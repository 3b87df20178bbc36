"""The choices and defaults that an option and a calculation both need. Importing them loads no library."""

from typing import Literal

Sex = Literal["M", "F"]
AgeBasis = Literal["nearest", "last", "next"]
ValuationMethod = Literal["exact", "interpolated"]

Compounding = Literal["annual", "continuous"]
FitModel = Literal["nelson-siegel", "svensson"]
Extrapolation = Literal["flat-forward"]
Extension = Literal["flat-forward", "smith-wilson", "fit"]
"""The ways in which `curve` extrapolates."""

Strategy = Literal["cash-flow", "duration", "horizon", "dynamic", "key-rate", "min-ria"]
Protection = Literal["ratio", "amount"]
"""What is protected of a surplus: its ratio to the assets, or its amount."""
Method = Literal["cash-flow", "duration"]
"""A legal method of matching."""

RIA_MONTHS = 4.0
"""The most RIA that Iturricastillo, De La Peña, Moreno and Trigo (2013) would accept, in months."""
TOLERANCE = 1e-4
"""The relative difference within which two values or durations count as equal."""

"""The labels that most workbooks use."""

from actuarial.core.quantities import label
from actuarial.text import Text

YEARS = Text("years")
TIME = Text("Time")
NUMBER = Text("Number")
TERM = label("term")
SPOT = label("spot")
DISCOUNT = label("discount")
PRESENT_VALUE = label("pv")

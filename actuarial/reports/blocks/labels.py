"""The labels that most workbooks use."""

from actuarial.core.quantities import label
from actuarial.text import Text

YEARS = Text("years")
TIME = Text("Time")
NUMBER = Text("Number")
RECEIPTS = Text("Receipts")
PAYMENTS = Text("Payments")
TERM = label("term")
SPOT = label("spot")
DISCOUNT = label("discount")
PRESENT_VALUE = label("pv")
CONVEXITY = label("convexity")
SURPLUS = label("surplus")
RIA = label("ria")

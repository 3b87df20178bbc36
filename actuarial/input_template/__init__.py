"""The input workbook's sheets and fields, which `init` writes and `run` reads."""

from actuarial.input_template.benefits import BENEFITS, EXPENSES
from actuarial.input_template.closing import BONDS, CURVE, HOLDINGS, POLICIES, SETTINGS
from actuarial.input_template.products import PRODUCTS
from actuarial.text import Text

GUIDE = Text("Start")
PAGES = (SETTINGS, PRODUCTS, BENEFITS, EXPENSES, POLICIES, CURVE, BONDS, HOLDINGS)

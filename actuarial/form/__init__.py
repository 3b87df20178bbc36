"""The input workbook's sheets and fields, which `init` writes and `run` reads."""

from actuarial.form.benefits import BENEFITS, EXPENSES
from actuarial.form.closing import BONDS, CURVE, HOLDINGS, POLICIES, SETTINGS
from actuarial.form.products import PRODUCTS
from actuarial.text import Text

GUIDE = Text("Start", "Inicio")
PAGES = (SETTINGS, PRODUCTS, BENEFITS, EXPENSES, POLICIES, CURVE, BONDS, HOLDINGS)

"""How well assets match liabilities, and the portfolio that matches them."""

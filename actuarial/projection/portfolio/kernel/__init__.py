"""The compiled projection: each policy on its own, by months, on one basis and under one scenario.

Pricing, reserving, scenarios and lifelib's models all call `entry.project`, and differ only in its arguments.
The plain engine is its oracle, and states the formulas.
"""

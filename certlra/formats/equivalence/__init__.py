"""Writes the queries that make a formula with quantifiers equivalent to one without. It is trusted.

It knows nothing of the solver or its terms. Read `stages`, `queries` and `printing` in that order.
"""

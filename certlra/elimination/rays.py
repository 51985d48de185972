"""A direction in which some rows gain slack without end, and no row loses any."""

from math import gcd, lcm

from certlra.simplex.bounds import BoundId
from certlra.simplex.simplex import Simplex
from certlra.support.budget import Budget
from certlra.terms.linear import SparseRow
from certlra.terms.rational import MINUS_ONE, ZERO


def widest_ray(rows: list[SparseRow], budget: Budget) -> SparseRow:
    """A whole d with `row · d <= 0` for each row, strictly for as many as can be. It may be empty.

    A conflict among the strict ones shows that its rows add up to zero, so that each stays level.
    """
    simplex = Simplex(budget)
    variables = sorted({variable for row in rows for variable in row})
    columns = {variable: int(simplex.add_variable({})) for variable in variables}
    level: dict[int, BoundId] = {}  # by slack
    falling: dict[int, BoundId] = {}
    for row in rows:
        slack = simplex.add_variable({columns[v]: c for v, c in row.items()})
        level[slack] = simplex.bounds.add_pair(slack, ZERO, False)
        falling[slack] = simplex.bounds.add_pair(slack, MINUS_ONE, False)
        simplex.bounds.rank(slack)
    while falling:
        for bound in (level | falling).values():
            simplex.assert_bound(bound)
        solution = simplex.solution if simplex.is_feasible() else None
        if solution is not None:
            rates = {v: solution.value(column, 0) for v, column in columns.items()}
            scale = lcm(*[rate.denominator for rate in rates.values()])
            ray = {v: rate.numerator * scale // rate.denominator for v, rate in rates.items()}
            content = gcd(*ray.values())
            return {v: rate // content for v, rate in ray.items() if rate != 0}
        for bound in simplex.conflict.to_list():
            falling.pop(simplex.bounds.slots[bound] >> 1, None)
        simplex.undo_to(0)
    return {}

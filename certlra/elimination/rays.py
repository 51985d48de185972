"""A direction in which some rows gain slack without end, and no row loses any."""

from math import gcd, lcm

from certlra.elimination.pointed_cube import PointedCube
from certlra.simplex.bounds import BoundId
from certlra.simplex.simplex import Simplex
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, SparseRow, TermIndex
from certlra.terms.rational import MINUS_ONE, ZERO


def follow_ray(pointed: PointedCube, budget: Budget) -> TermIndex | None:
    """Far enough along a ray, every row that gains slack holds. So those can be dropped.

    Each integer becomes its value at the start of the ray, plus a multiple of the distance,
    which is returned. It is limited only from below.
    """
    cube = pointed.cube
    rows = [part for row in cube.rows.values() if (part := cube.open_part(row.term))]
    ray = widest_ray(rows, budget)
    if not ray:
        return None
    level = [row for row in rows if sum(c * ray.get(v, 0) for v, c in row.items()) == 0]
    constrained = {index for row in level for index in row}
    distance = pointed.helper(ZERO)
    cube.end_lemma()
    meanings: dict[TermIndex, Linear] = {}
    for index in list(cube.open)[:-1]:
        row = {distance: ray[index]} if index in ray else {}
        if index in constrained and index in ray:
            row[pointed.helper(pointed.model.numbers.get(index, ZERO))] = 1
        if index in ray or index not in constrained:
            meanings[index] = Linear(row, 0, 1)
    settled = [row for index, value in meanings.items() for row in cube.settle(index, value, 1)]
    for fact in settled:
        cube.add(pointed.row_with(fact.literal, meanings))
    cube.end_lemma()
    return distance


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

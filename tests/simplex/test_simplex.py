"""The simplex under random pushes and pops. Every result is verified with Fractions."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlra.simplex import simplex as simplex_module
from certlra.simplex.bounds import NO_BOUND, UPPER
from certlra.simplex.free_variables import FreeVariableElimination
from certlra.simplex.matrix import BELOW, END
from certlra.simplex.simplex import Simplex
from certlra.simplex.words import LIMIT, PRODUCT_LIMIT, can_multiply
from certlra.support.budget import Budget
from certlra.terms.rational import Rational
from support.problems import WORD_BOUNDARIES
from support.reaching import must_reach, reached

SCALES = {
    "small": [1, 1, 2, 3],
    "words": [1, 2, *WORD_BOUNDARIES],
    "beyond floats": [1, 3, 10**17 + 1, 10**400],
}


def fraction(value):
    return Fraction(value.numerator, value.denominator)


def random_simplex(random, sizes):
    simplex = Simplex(Budget())
    structurals = [simplex.add_variable({}) for _ in range(5)]
    for _ in range(7):
        chosen = random.sample(structurals, random.randint(2, 4))
        simplex.add_variable({v: random.choice(sizes) * random.choice([1, -1]) for v in chosen})
    for variable in range(12):
        for _ in range(3):
            value = Rational(random.randint(-3, 3), random.choice(sizes))
            simplex.bounds.add_pair(variable, value, random.random() < 0.5)
        simplex.bounds.rank(variable)
    return simplex


def over_structurals(simplex, coefficients):
    total = {}
    for variable, factor in coefficients.items():
        for structural, coefficient in simplex.definitions.row(variable).items():
            total[structural] = total.get(structural, 0) + factor * coefficient
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


def assert_invariants(simplex):
    tableau, matrix, bounds = simplex.tableau, simplex.tableau.matrix, simplex.bounds
    rows = {v: tableau.exact_row(v) for v in range(5) if tableau.is_basic[v]}
    for variable, row in rows.items():
        assert over_structurals(simplex, row.coefficients) == {variable: row.scale}
        if variable not in tableau.wide_rows:
            height = max(row.scale, *map(abs, row.coefficients.values()))
            assert height <= tableau.heights[variable] < LIMIT
    for column in range(12):
        linked, entry = [], matrix.tops[column]
        while entry != END:
            linked.append(matrix.row_of(entry))
            entry = matrix.cells[entry + BELOW]
        assert sorted(linked) == [v for v, row in rows.items() if column in row.coefficients]
        assert len(linked) == matrix.column_sizes[column]
        if not tableau.is_basic[column]:
            in_force = [b for b in bounds.in_force[2 * column : 2 * column + 2] if b != NO_BOUND]
            assert not any(bounds.cuts_off(bound, simplex.resting[column]) for bound in in_force)


def assert_conflict(simplex, asserted):
    bounds, conflict = simplex.bounds, simplex.conflict.to_list()
    assert set(conflict) <= set(asserted)
    assert all(simplex.multiplier(index) > 0 for index in range(len(conflict)))
    weights = {
        b: simplex.multiplier(i) * (1 if b & 1 == UPPER else -1) for i, b in enumerate(conflict)
    }
    assert over_structurals(simplex, {bounds.slots[b] >> 1: w for b, w in weights.items()}) == {}
    total = sum(weight * fraction(bounds.values[bound]) for bound, weight in weights.items())
    assert total < 0 or (total == 0 and any(bounds.deltas[bound] for bound in conflict))


def assert_solution(simplex, asserted):
    bounds, solution = simplex.bounds, simplex.solution
    values = [fraction(solution.value(v, solution.inverse_delta())) for v in range(5)]
    for bound in asserted:
        definition = simplex.definitions.row(bounds.slots[bound] >> 1)
        excess = sum(c * values[v] for v, c in definition.items()) - fraction(bounds.values[bound])
        excess *= 1 if bound & 1 == UPPER else -1
        assert excess < 0 or (excess == 0 and bounds.deltas[bound] == 0)


def exercise(random, sizes):
    simplex, asserted, marks = random_simplex(random, sizes), [], []
    for _ in range(30):
        bound = random.randrange(2, 74)
        opposite = simplex.bounds.in_force[simplex.bounds.slots[bound] ^ 1]
        if opposite != NO_BOUND and simplex.bounds.cuts_off(opposite, bound):
            continue
        marks.append(simplex.mark())
        asserted.append(bound)
        simplex.assert_bound(bound)
        if random.random() < 0.5 and len(asserted) < 6:
            continue
        if random.random() < 0.1:
            simplex.reset_basis()
        if simplex.is_feasible():
            assert_solution(simplex, asserted)
            reached("a solution")
        else:
            assert_conflict(simplex, asserted)
            reached("a conflict")
            keep = random.randrange(len(marks))
            simplex.undo_to(marks[keep])
            del marks[keep:], asserted[keep:]
        assert_invariants(simplex)


@pytest.mark.parametrize("scale", SCALES)
@must_reach("a solution", "a conflict")
@given(random=st.randoms(use_true_random=True))
def test_conflicts_and_solutions_are_exact(scale, random):
    exercise(random, SCALES[scale])


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("threshold", ["SPARSE_ROUNDS", "PATIENCE", "MANY_SUSPECTS"])
@must_reach("a solution", "a conflict")
@given(random=st.randoms(use_true_random=True))
def test_the_methods_for_large_problems_work_on_small_ones(threshold, scale, random):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simplex_module, threshold, -1000)
        exercise(random, SCALES[scale])


def test_products_are_guarded_at_the_boundary():
    words = [0, 1, *[word for word in WORD_BOUNDARIES if word < LIMIT], PRODUCT_LIMIT]
    for left in words:
        for right in words:
            assert can_multiply(left, right) == (left * right <= PRODUCT_LIMIT)


def test_a_cycle_of_free_variables_is_eliminated_to_one_row():
    rows = {~i: {i: 1, (i + 1) % 50: -1} for i in range(50)}
    elimination = FreeVariableElimination()
    elimination.run(rows, set())
    ((slack, row),) = rows.items()
    assert row == {~i: -1 for i in range(50) if ~i != slack}
    values = {key: Rational(1) for key in row}
    elimination.complete(values)
    gaps = [
        fraction(values.get(i, Rational(0)) - values.get((i + 1) % 50, Rational(0)))
        for i in range(50)
    ]
    assert sorted(gaps) == [-49] + [1] * 49
    assert elimination.reduce({~slack: 1, (~slack + 1) % 50: -1}) == row

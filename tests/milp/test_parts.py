"""The parts of branch and cut, each against what it must keep."""

from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.standing import Standing
from certlra.formats.sources import source_of
from certlra.lp.dual_pivots import FEASIBLE
from certlra.milp.combination import RefutedError
from certlra.milp.cutting import find_cuts
from certlra.milp.domain import NO_REASON
from certlra.milp.frontier import Frontier
from certlra.milp.model import sign_of
from certlra.milp.presolve import presolved
from certlra.milp.root import quick_root
from certlra.milp.safe_cuts import common_denominator
from certlra.session.replay import queries
from certlra.smt.optimise import integer_programs
from certlra.support.budget import Budget
from certlra.terms.rational import ZERO, Rational
from support.mixed_programs import knapsacks, mixed_program
from support.reaching import must_reach, reached
from support.solving import exact


def model_of(text):
    context = next(queries(source_of("problem.lp", text, Budget()), Budget()))
    objective = context.stack.objectives()[0]
    program = integer_programs.IntegerProgram(context.terms, Budget(), True, False)
    model = program._model(context.literals(), objective.cost)
    return model, program._incumbent(model, Standing(objective, ZERO), 0)


def small_program(random):
    """Six integers from 0 to 2, in rows that a point satisfies."""
    point, rows = [random.randint(0, 2) for _ in range(6)], []
    for size, relation in [
        (6, "<="),
        (6, "<="),
        (6, "<="),
        (5, "<="),
        (4, "<="),
        (3, "<="),
        (2, "="),
    ]:
        row = {i: random.choice([1, 1, -1, 2, 3, -5, 17]) for i in random.sample(range(6), size)}
        limit = sum(c * point[i] for i, c in row.items()) + (relation == "<=") * random.randint(
            0, 9
        )
        rows.append(" ".join(f"{c:+} x{i}" for i, c in row.items()) + f" {relation} {limit}")
    cost = " ".join(f"{random.choice([-3, -2, 1, 4]):+} x{i}" for i in range(6))
    bounds = "".join(f" x{i} <= 2\n" for i in range(6))
    return (
        f"Min\n {cost}\nSt\n "
        + "\n ".join(rows)
        + f"\nBounds\n{bounds}General\n x0 x1 x2 x3 x4 x5\nEnd\n"
    )


def satisfies(point, row, side, limit):
    value = sum(c * point[column] for column, c in row.coefficients().items())
    return limit is None or sign_of(side) * (value - exact(limit.value)) <= 0


def points_of(model):
    slots = range(len(model.limits))
    return [
        point
        for point in product(range(3), repeat=model.columns)
        if all(satisfies(point, model.row_of(s >> 1), s & 1, model.limits[s]) for s in slots)
    ]


def solutions_of(model):
    solutions = [model.solution([Rational(value) for value in point]) for point in points_of(model)]
    return sorted([exact(each[variable]) for variable in sorted(each)] for each in solutions)


@must_reach("smaller", "cut")
@given(st.randoms(use_true_random=True))
def test_presolve_and_cuts_keep_just_the_whole_points(random):
    model, incumbent = model_of(small_program(random))
    smaller = presolved(model, incumbent, Budget())
    assert solutions_of(smaller) == solutions_of(model)
    if 0 < smaller.columns < model.columns:
        reached("smaller")
    points = points_of(smaller)
    for cut in find_cuts(quick_root(smaller, Budget()).relaxation, Budget()):
        reached("cut")
        assert all(satisfies(point, cut.row, cut.side, cut.limit) for point in points)


def test_a_big_m_is_tightened(monkeypatch):
    monkeypatch.setattr(integer_programs, "MOST_SMALL_ENTRIES", 0)
    text = "Min\n x + y\nSt\n x - 1000000 y <= 0\nBounds\n x <= 7.5\nBinary\n y\nEnd\n"
    (row,) = presolved(*model_of(text), Budget()).rows
    assert row.form.coefficients == [2, -15]


def test_presolve_may_refute(monkeypatch):
    monkeypatch.setattr(integer_programs, "MOST_SMALL_ENTRIES", 0)
    text = "Min\n x\nSt\n x - 2 y = 0\n x - 2 z = 1\nBounds\n x <= 90\nGeneral\n x y z\nEnd\n"
    with pytest.raises(RefutedError):
        presolved(*model_of(text), Budget())


def test_a_relaxation_goes_back_to_a_snapshot():
    relaxation = quick_root(model_of(mixed_program(knapsacks, 0))[0], Budget()).relaxation
    start, bounds = relaxation.snapshot(), []
    for column in [*range(relaxation.columns)] * 2:
        relaxation.domain.tighten(2 * column, 0.0, NO_REASON)
        assert relaxation.solve(float("inf")) == FEASIBLE
        assert relaxation.objective() == pytest.approx(relaxation.cost_of_point(), 1e-5)
        bounds.append(relaxation.bound())
        relaxation.domain.undo(0)
        relaxation.restore(start)
    assert bounds[: relaxation.columns] == bounds[relaxation.columns :]
    assert max(bounds) > relaxation.bound() + 0.1


def test_the_frontier_gives_the_least_bound_with_its_basis():
    random, frontier, held = Random(0), Frontier(70), {}
    for node in range(200):
        held[node] = random.random(), [random.randrange(4) for _ in range(70)]
        frontier.add(node, held[node][0], vec[i64](held[node][1]))
        while held and random.random() < 0.4:
            assert frontier.least() == min(held.values())[0]
            assert min(held.values()) == (held.pop(frontier.take())[0], list(frontier.statuses()))


@pytest.mark.parametrize(
    ("values", "denominator"),
    [([], 1), ([0.0, -3.0], 1), ([1 / 3, -5 / 14, 0.1 + 0.2], 210), ([2**0.5], 0), ([1 / 1009], 0)],
)
def test_common_denominators(values, denominator):
    assert common_denominator(vec[float](values), 1000.0) == denominator

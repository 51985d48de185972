"""Our floating-point guide. A poor basis would cost only time, so the answers cannot show it."""

from random import Random

import pytest

from certlra.lp import guide, solving
from certlra.lp.dual_simplex import DualSimplex
from certlra.lp.float_program import FloatProgram
from certlra.lp.program import BASIC, Program
from certlra.lp.vertex import Vertex
from certlra.support.budget import Budget
from certlra.terms.rational import Rational


def bounded_program(random, height, width):
    """It has a point, and multipliers that bound its cost. Limits of every kind occur."""
    rows = [
        {j: random.choice([-70, -3, -1, 1, 2, 500]) for j in random.sample(range(width), 5)}
        for _ in range(height)
    ]
    point = [random.randint(-3, 3) for _ in range(width)]
    point += [sum(c * point[j] for j, c in row.items()) for row in rows]
    limits, cost = [], dict.fromkeys(range(width), 0)
    for value, row in zip(point, [{j: 1} for j in range(width)] + rows, strict=True):
        above, below = (random.choice([None, None, 0, 1, 5]) for _ in range(2))
        limits.append(None if above is None else Rational(value + above))
        limits.append(None if below is None else Rational(value - below))
        price = random.randint(0 if above is None else -3, 0 if below is None else 3)
        for j, c in row.items():
            cost[j] += price * c
    return Program(width, rows, limits, {j: c for j, c in cost.items() if c != 0})


def proposal_for(program, start=None, most_work=10**7):
    start = start or program.slack_basis()
    return DualSimplex(FloatProgram(program), start, most_work, Budget()).propose()


def is_optimal(program, statuses):
    vertex = Vertex(program, statuses, Budget())
    faults = vertex.violated_limits(vertex.point()) or vertex.improving(vertex.prices(program.cost))
    return not faults and not vertex.was_singular


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("height", "width"), [(6, 9), (30, 12), (90, 120)])
def test_the_basis_is_exactly_optimal(seed, height, width):
    program = bounded_program(Random(seed), height, width)
    proposal = proposal_for(program)
    assert not proposal.seems_infeasible
    assert is_optimal(program, proposal.statuses)


@pytest.mark.parametrize("seed", range(8))
def test_any_statuses_will_do_for_a_start(seed):
    random = Random(seed)
    program = bounded_program(random, 15, 20)
    start = [random.choice([0, 1, 2, BASIC, BASIC]) for _ in range(program.size())]
    assert is_optimal(program, proposal_for(program, start).statuses)


@pytest.mark.parametrize("seed", range(8))
def test_the_culprit_refutes_an_infeasible_program(monkeypatch, seed):
    program = bounded_program(Random(seed), 20, 25)
    point = solving.solve(program, Budget()).point
    least = sum(c * point.numerators[j] for j, c in program.cost.items())
    program.rows.append(program.cost)
    program.limits += [Rational(least // point.denominator - 1), None]
    monkeypatch.delattr(guide, "propose")
    monkeypatch.delattr(Program, "elastic")
    outcome = solving.solve(program, Budget())
    assert outcome.point is None
    assert program.is_refuted_by(outcome.prices.numerators)


def test_it_gives_up_when_its_work_is_spent():
    assert proposal_for(bounded_program(Random(0), 30, 40), most_work=3000) is None


def test_it_gives_up_on_an_unbounded_program():
    zero = Rational(0)
    program = Program(2, [{0: 1, 1: -1}], [None, zero, None, zero, zero, None], {0: -1})
    assert proposal_for(program) is None

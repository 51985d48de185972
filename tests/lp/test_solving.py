"""Linear programs, with a guide that is right, wrong or missing."""

from fractions import Fraction
from math import inf
from random import Random
from threading import Event
from time import sleep

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlra import Reals, Solver, sat
from certlra.lp import guide, proposing, solving
from certlra.lp.dixon import DixonLifting
from certlra.lp.factors import PRIME, Factors
from certlra.lp.float_program import FloatProgram
from certlra.lp.program import Program, Proposal
from certlra.smt import engine
from certlra.smt.optimise import linear_programs
from certlra.support.budget import Budget
from certlra.terms import rational
from support.reaching import must_reach, reached

randoms = st.randoms(use_true_random=True)
HONEST = guide.propose
ROUTES = [
    {"MOST_OWN_WORK": proposing.MOST_OWN_WORK},
    {"MOST_OWN_WORK": 4000},  # HiGHS takes over on the way
    {"MOST_OWN_ROWS": 0},
    {"MOST_OWN_ROWS": 0, "LEAST_INTERIOR_ENTRIES": 0},
]


def program(random, size, tiny=0):
    """Constraints and an objective. With `tiny`, some numbers differ by less than floats show."""
    variables = Reals([f"x{i}" for i in range(size)])

    def number():
        return Fraction(random.randint(-9, 9), random.choice([1, 1, 10])) + tiny * random.randint(
            -2, 2
        )

    rows = [v >= 0 for v in variables if random.random() < 0.9]
    rows += [v <= 5 for v in variables if random.random() < 0.8]
    for _ in range(size):
        term = sum(number() * v for v in random.sample(variables, min(size, 4)))
        side = random.choice([0, 0, 1, 3]) + tiny * random.randint(-2, 2)
        rows.append(term == side if random.random() < 0.15 else term <= side)
    return rows, sum(number() * v for v in variables)


def outcome(rows, objective):
    solver = Solver()
    solver.add(rows)
    solver.maximize(objective)
    result = solver.check()
    return (result.optima[0].status, result.optima[0].value) if result == sat else (result.status,)


def by_the_tableau(rows, objective):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linear_programs, "solve_as_program", lambda *_: None)
        return outcome(rows, objective)


def guided(propose, rows, objective, **limits):
    """Unless the limits say otherwise, our own simplex gives up at once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solving, "MOST_UNGUIDED_ENTRIES", 0)
        for name, limit in ({"MOST_OWN_WORK": 0} | limits).items():
            patch.setattr(proposing, name, limit)
        patch.setattr(guide, "propose", lambda *given: reached("the guide") or propose(*given))
        return outcome(rows, objective)


@must_reach("the guide", "optimal")
@given(randoms, st.sampled_from([0, Fraction(1, 10**14), Fraction(1, 10**40)]))
def test_every_route_gives_the_same_answer(random, tiny):
    rows, objective = program(random, random.randint(2, 8), tiny)
    expected = by_the_tableau(rows, objective)
    assert outcome(rows, objective) == expected
    for limits in ROUTES:
        assert guided(HONEST, rows, objective, **limits) == expected
    reached(expected[0])


@must_reach("the guide")
@given(randoms)
def test_a_wrong_guide_changes_no_answer(random):
    def liar(sketch, *others):
        honest = HONEST(sketch, *others)
        size = random.choice([len(sketch.uppers)] * 5 + [0, 1])
        wrong = [random.randrange(4) for _ in range(size)]
        mixed = [random.choice([right] * 4 + [3, 1]) for right in honest.statuses]
        statuses = random.choice([wrong, mixed])
        culprit = random.randrange(-1, len(statuses)) if len(statuses) > 1 else -1
        return Proposal(statuses, honest.seems_infeasible != (random.random() < 0.4), culprit)

    rows, objective = program(random, random.randint(2, 7))
    assert guided(liar, rows, objective) == by_the_tableau(rows, objective)


@must_reach("optimal", "unsat")
@given(randoms)
def test_numbers_that_floats_cannot_hold_change_no_answer(random):
    def number():
        exponent = random.choice([0] * 12 + [40, -40, 330, -330])
        return random.randint(-3, 3) * Fraction(10) ** exponent

    variables = Reals("a b c d")
    rows = [v >= -abs(number()) for v in variables] + [v <= abs(number()) for v in variables[1:]]
    rows += [sum(number() * v for v in variables) <= number() for _ in range(3)]
    objective = sum(number() * v for v in variables)
    expected = by_the_tableau(rows, objective)
    assert guided(HONEST, rows, objective, **ROUTES[0]) == expected
    reached(expected[0])


@pytest.mark.parametrize(
    ("rows", "columns", "length", "cost", "expected"),
    [
        (1100, 1100, 20, {0: 1}, True),
        (1100, 1100, 20, {}, False),
        (1100, 1100, 5, {0: 1}, False),
        (1100, 5000, 20, {0: 1}, False),
    ],
)
def test_the_interior_point_method_gets_what_is_large_and_not_wide(
    monkeypatch, rows, columns, length, cost, expected
):
    matrix = [dict.fromkeys(range(length), 1)] * rows
    monkeypatch.setattr(guide, "propose", lambda rounded, start, budget, by_interior: by_interior)
    large = Program(columns, matrix, [None] * (2 * (rows + columns)), cost)
    assert proposing.first_proposal(large, Budget()) is expected


@must_reach("the import")
def test_without_the_guide_the_answer_is_the_same(monkeypatch):
    def missing():
        reached("the import")
        raise ImportError

    rows, objective = program(Random(1), 12)
    monkeypatch.setattr(guide, "_highs", missing)
    monkeypatch.setattr(solving, "MOST_PIVOTS", 2)
    assert guided(HONEST, rows, objective) == by_the_tableau(rows, objective)


def test_a_basis_that_is_singular_only_modulo_the_prime():
    x, y = Reals("x y")
    rows = [x >= 0, y >= 0, (PRIME + 1) * x + y <= 2, x + y >= 1, x + y <= Fraction(3, 2)]
    assert outcome(rows, (PRIME + 1) * x + 2 * y) == by_the_tableau(rows, (PRIME + 1) * x + 2 * y)


@must_reach("regular")
@given(randoms, st.sampled_from([3, 2**31, 10**30]), st.booleans())
def test_lifting_solves_square_systems(random, largest, transposed):
    size = random.randint(1, 12)
    rows = [
        {
            j: random.randint(1, largest) * random.choice([1, -1])
            for j in {i, *random.sample(range(size), size // 2)}
        }
        for i in range(size)
    ]
    factors = Factors(rows, size, Budget())
    if factors.inverses.size == size:
        if transposed:
            rows = [{i: row[j] for i, row in enumerate(rows) if j in row} for j in range(size)]
        right = [random.randint(-(largest**2), largest**2) for _ in rows]
        solution = DixonLifting(rows, right, factors, transposed).solve(Budget())
        values = [Fraction(n, solution.denominator) for n in solution.numerators]
        assert [sum(c * values[j] for j, c in row.items()) for row in rows] == right
        reached("regular")


def test_numbers_long_enough_for_flint(build, write):
    base = 3**4000
    lines = [
        f"{base + 1}x + {base}y <= {base + 5}",
        f"{base - 7}x + {2 * base + 1}y <= {base + 11}",
    ]
    result = build.run("solve", write("\n".join([*lines, "maximize 2x + 3y"]), "long.lra"))
    determinant = (base + 1) * (2 * base + 1) - base * (base - 7)
    x = Fraction((base + 5) * (2 * base + 1) - base * (base + 11), determinant)
    y = Fraction((base + 1) * (base + 11) - (base - 7) * (base + 5), determinant)
    assert determinant > rational.GIANT
    assert result.stdout == f"optimal {2 * x + 3 * y}\n"


@pytest.mark.parametrize("strict", [False, True])
def test_a_hard_conjunction_is_handed_over(monkeypatch, strict):
    results, real = [], linear_programs.solve_as_program
    monkeypatch.setattr(engine, "WORK_BEFORE_HANDING_OVER", 0)
    monkeypatch.setattr(
        linear_programs, "solve_as_program", lambda *a: results.append(real(*a)) or results[-1]
    )
    random, variables = Random(3), Reals([f"x{i}" for i in range(30)])
    rows = [
        sum(random.randint(-9, 9) * v for v in variables) <= random.randint(-9, 0)
        for _ in range(50)
    ]
    solver = Solver()
    solver.add(rows, variables[0] < 10**9 if strict else True)
    assert solver.check() == sat
    assert [result is None for result in results] == [strict]


def test_the_guide_needs_no_numpy_and_leaves_highspy_usable(build, write):
    import subprocess
    import sys

    code = """
import sys
from certlra import Reals, Solver
xs = Reals([f"x{i}" for i in range(1200)])
solver = Solver()
solver.add([a + 2 * b <= 3 for a, b in zip(xs, xs[1:] + xs[:1])])
solver.maximize(sum(xs))
print(solver.check().optima[0].value, "highspy._core" in sys.modules, "numpy" in sys.modules)
import highspy
print(highspy.Highs().getNumCol())
"""
    output = subprocess.check_output(
        [sys.executable, "-P", "-c", code], env=build.environment, text=True
    )
    assert output == "1200 True False\n0\n"


def test_a_thread_that_dies_at_birth_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(guide._thread, "start_new_thread", lambda *_: None)
    monkeypatch.setattr(guide, "MOST_POLLS_TO_START", 0)
    with pytest.raises(MemoryError):
        guided(HONEST, *program(Random(1), 12))


def test_ctrl_c_stops_the_interior_point_method(monkeypatch):
    """The first step of the method waits until Ctrl-C has been seen."""
    seen, solvers, choose = Event(), [], guide._choose_interior_point

    class Interrupted:
        deadline = inf

        def poll(self):
            seen.set()
            raise KeyboardInterrupt

    def choose_and_wait(core, solver, at_step):
        def wait_and_step(*arguments):
            seen.wait()
            while solver.getOptionValue("time_limit")[1] > 0:
                sleep(0.001)
            at_step(*arguments)

        solvers.append(solver)
        solver.setOptionValue("presolve", "off")
        choose(core, solver, wait_and_step)

    monkeypatch.setattr(guide, "_choose_interior_point", choose_and_wait)
    limits = [None, rational.ZERO] * 2 + [rational.ONE, None] * 2
    small = Program(2, [{0: 1, 1: 2}, {0: 2, 1: 1}], limits, {0: -1, 1: -1})
    with pytest.raises(KeyboardInterrupt):
        guide.propose(FloatProgram(small), [], Interrupted(), True)
    assert solvers[0].getModelStatus().name == "kInterrupt"

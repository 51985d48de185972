"""Activities, duals and reduced costs."""

import random
from fractions import Fraction

import highspy
import pytest

from certlra import If, Int, Not, Reals, SelfCheckError, Solver, load, parse
from certlra.analysis import sensitivity
from certlra.terms.model import Valuation
from certlra.terms.rational import Rational
from support.builds import ROOT

x, y = Reals("x y")


def random_program(draw, has_integers):
    """With so many digits that its duals are unique."""

    def number(low, high):
        return f"{draw.uniform(low, high):+.4f}"

    def row():
        return " ".join(f"{number(-5, 5)} x{column}" for column in range(5))

    rows = [f"r{i}: {row()} {draw.choice(['<= 1', '>= -2', '<= 3'])}" for i in range(4)]
    bounds = [f"{number(-4, -1)} <= x{column} <= {number(1, 4)}" for column in range(5)]
    lines = [draw.choice(["Minimize", "Maximize"]), row(), "Subject To", *rows, f"e: {row()} = 0"]
    return "\n".join([*lines, "Bounds", *bounds, *["General x0 x1"] * has_integers, "End\n"])


@pytest.mark.parametrize("seed", range(16))
def test_they_are_those_of_highs(write, seed):
    has_integers = seed % 2
    path = write(random_program(random.Random(seed), has_integers), "problem.lp")
    result, theirs = load(path).check(), highspy.Highs()
    theirs.silent()
    theirs.readModel(str(path))
    for column in range(2 * has_integers):
        value = float(result.model[f"x{column}"])
        theirs.changeColIntegrality(column, highspy.HighsVarType.kContinuous)
        theirs.changeColBounds(column, value, value)
    theirs.run()
    found, rows, columns = theirs.getSolution(), theirs.getLp().row_names_, list(result.model)
    for ours, names, values in [
        (result.activities(), rows, found.row_value),
        (result.duals(), rows, found.row_dual),
        (result.reduced_costs(), columns, found.col_dual),
    ]:
        assert list(ours) == names
        assert [float(value) for value in ours.values()] == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "name", "activities", "duals", "costs"),
    [
        ("min\n x + y\nst\n r: 2 <= x + 2 y <= 5\nend", "p.lp", {"r": 2}, {"r": "1/2"}, ["1/2", 0]),
        ("max\n x + y\nst\n r: 2 <= x + 2 y <= 5\nend", "p.lp", {"r": 5}, {"r": 1}, [0, -1]),
        ("max\n x\nst\n r: x + 1 <= 5\n 2 x <= 9\nend", "p.lp", {"r": 4, "line 5": 8}, {"r": 1, "line 5": 0}, [0]),
        ("max\n x\nst\n r: x <= 5\n s: x <= 5\nend", "p.lp", {"r": 5, "s": 5}, {"r": 1, "s": 0}, [0]),
        ("max\n 0 x + 3\nst\n r: x = 5\n s: 0 x <= 1\nend", "p.lp", {"r": 5, "s": 0}, {"r": 0, "s": 0}, [0]),
        ("max\n n\nst\n r: 2 n <= 5\ngeneral\n n\nend", "p.lp", {"r": 4}, {"r": 0}, [1]),
        ("x >= 0\ny >= 0\n2 <= x + 2y <= 5\nmaximize x", "p.lra", {"line 3": 5}, {"line 3": 1}, [0, -2]),
        (
            "(declare-const x Real)(declare-const y Real)(assert (or (<= x 1) (= x 4)))\n"
            "(assert (! (and (not (> (+ x y) 6)) (< (- y x) 9)) :named r))(maximize (+ x x y))",
            "p.smt2", {"r": 6, "r #2": -2}, {"r": 1, "r #2": 0}, [1, 0],
        ),
    ],
)  # fmt: skip
def test_rows_of_each_shape(write, text, name, activities, duals, costs):
    result = load(write(text + "\n", name)).check()
    assert result.activities() == activities
    assert result.duals() == {row: Fraction(dual) for row, dual in duals.items()}
    assert list(result.reduced_costs().values()) == list(map(Fraction, costs))


def test_constraints_that_are_built():
    solver, cap, (floor,) = Solver(), Not(x > 3), parse("1 <= y")
    solver.add(cap, floor)
    solver.add(x + y <= 2 * Int("n"), name="link")
    solver.add(Int("n") <= 9)
    solver.maximize(2 * x - y - Int("n"))
    result = solver.check()
    assert (result.activities()["link"], result.activities()[cap]) == (0, 3)
    duals = result.duals()
    assert 2 == duals[cap] + duals["link"] == result.reduced_costs()["x"] + duals["link"]
    assert duals[floor] == 1 + duals["link"]


def test_a_term_that_is_not_linear_has_no_row():
    solver = Solver()
    solver.add(If(x > 0, x, y) <= 1, name="cap")
    with pytest.raises(ValueError, match="cap has a term that is no multiple of a variable"):
        solver.check().activities()


def test_wrong_figures_do_not_get_past_the_checker(monkeypatch):
    solver, find = load(ROOT / "tests" / "cases" / "furniture.lp"), sensitivity.Sensitivity._duals

    def nearly(*arguments):
        return {
            limit: dual * Rational(10**9 + 1, 10**9) for limit, dual in find(*arguments).items()
        }

    first, second = solver.check(), solver.check()
    monkeypatch.setattr(sensitivity.Sensitivity, "_duals", nearly)
    with pytest.raises(SelfCheckError, match="comb"):
        first.duals()
    monkeypatch.setattr(Valuation, "number", lambda *_: Rational(1))
    with pytest.raises(SelfCheckError, match="is false"):
        second.activities()

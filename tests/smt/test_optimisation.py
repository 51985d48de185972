"""Objectives in SMT-LIB. `solve` has checked each claim, and Z3 confirms the values."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import integer_problems
from support.problems import DECLARATIONS, REALS, asserting, generators, pigeons, z3_answer
from support.reaching import must_reach, reached

XY = "(declare-const x Real)(declare-const y Real)(declare-const n Int)"


def confirm(answer_of, formulas, goal, sense, lines):
    """Ask Z3 the plain questions that settle what was printed."""
    if lines[0] == "unsat":
        assert answer_of(formulas) == "unsat"
        reached("infeasible")
        return
    value = lines[2][len(goal) + 3 : -1]
    better = ">" if sense == "maximize" else "<"
    if value.endswith(("oo", "oo)")):
        far = "1000000000000" + "0" * 100 if better == ">" else f"(- 1{'0' * 112})"
        assert answer_of([*formulas, f"({better} {goal} {far})"]) == "sat"
        reached("unbounded")
    elif "epsilon" in value:
        limit = value[3 : value.index(" (* (- 1) eps" if better == ">" else " epsilon")]
        assert answer_of([*formulas, f"({better}= {goal} {limit})"]) == "unsat"
        near = f"({'-' if better == '>' else '+'} {limit} 0.{'0' * 60}1)"
        assert answer_of([*formulas, f"({better} {goal} {near})"]) == "sat"
        reached("approached")
    else:
        assert answer_of([*formulas, f"(= {goal} {value})"]) == "sat"
        assert answer_of([*formulas, f"({better} {goal} {value})"]) == "unsat"
        reached("optimal")


def optimised(pipe, declarations, formulas, sense, goal):
    script = f"{declarations}{asserting(formulas)}({sense} {goal})(check-sat)(get-objectives)"
    lines = pipe.ask(script)
    assert lines[0] in ("sat", "unsat"), lines
    return lines


@must_reach("infeasible", "unbounded", "approached", "optimal")
@given(generators, st.sampled_from(["minimize", "maximize"]))
def test_rationals(pipe, generator, sense):
    box = [f"({generator.random.choice(['<', '<='])} (- 5.0) {v} 7.0)" for v in REALS]
    weak = [generator.row().replace("(< ", "(<= ").replace("(> ", "(>= ") for _ in range(5)]
    for formulas in ([generator.formula(2) for _ in range(3)] + box[1:], weak, weak[:2] + box):
        goal = " ".join(generator.term(2).split())
        confirm(
            z3_answer, formulas, goal, sense, optimised(pipe, DECLARATIONS, formulas, sense, goal)
        )


@must_reach("unbounded", "optimal")
@given(st.randoms(use_true_random=True), st.sampled_from(["minimize", "maximize"]))
def test_integers(pipe, random, sense):
    formulas = [integer_problems.formula(random, 1) for _ in range(3)]
    formulas += random.sample(
        ["(<= (- 9) i 9)", "(<= (- 9) j 9)", "(<= 0 k 30)", "(< 0.0 x 2.5)"], 3
    )
    goal = integer_problems.term(random, 2)
    goal = random.choice([goal, f"(+ x (to_real {goal}))"])
    lines = optimised(pipe, integer_problems.DECLARED, formulas, sense, goal)
    confirm(integer_problems.z3_answer_or_discard, formulas, goal, sense, lines)


@pytest.mark.parametrize(
    ("script", "objectives"),
    [
        (
            "(assert (<= (+ x y) 4))(assert (<= 0 y x))(maximize y)(minimize (- y x))",
            ["y 2.0", "(- y x) 0.0"],
        ),
        (
            "(assert (or (<= x 1) (= x 5)))(assert (<= y x))(maximize x)(maximize y)",
            ["x 5.0", "y 5.0"],
        ),
        ("(assert (< x 3))(maximize x)(maximize y)", ["x (+ 3.0 (* (- 1) epsilon))"]),
        ("(assert (> x 3))(minimize x)", ["x (+ 3.0 epsilon)"]),
        ("(assert (<= x 3))(maximize x)(minimize y)", ["x 3.0", "y (* (- 1) oo)"]),
        ("(assert (= (mod n 3) 1))(maximize n)", ["n oo"]),
        ("(assert (or (< (ite (>= (mod n 4) 1) 0 1) 6) (< x 0)))(minimize n)", ["n (* (- 1) oo)"]),
        ("(assert (< (* 2 n) 7))(maximize n)", ["n 3"]),
        ("(assert (<= 0 x 1))(push)(maximize x)(pop)(minimize 2.5)", ["2.5 (/ 5.0 2.0)"]),
    ],
)
def test_get_objectives(pipe, script, objectives):
    lines = pipe.ask(f"{XY}{script}(check-sat)(get-objectives)")
    assert lines == ["sat", "(objectives", *[f" ({line})" for line in objectives], ")"]


def test_the_model_is_the_optimal_one_and_the_solver_goes_on(pipe):
    script = f"{XY}(assert (<= 0 n 9))(push)(maximize n)(check-sat)(get-value (n))"
    script += "(check-sat-assuming ((< n 5)))(get-value (n))(pop)(assert (< n 1))(check-sat)"
    assert pipe.ask(script) == ["sat", "((n 9))", "sat", "((n 4))", "sat"]


@pytest.mark.slow
def test_on_a_timeout_the_best_model_is_verified_and_called_not_optimal(build, write, tmp_path):
    hard = pigeons(13).replace("(assert (or ", "(assert (or (<= x 1) ")
    path = write(
        f"{XY}{hard}(assert (<= x 2))(maximize x)(check-sat)(get-objectives)(get-value (x))"
    )
    result = build.run("solve", path, "--timeout", "2", "--json", "--proof", tmp_path / "proof")
    answer, objectives, values = map(json.loads, result.stdout.splitlines())
    assert answer == {
        "query": 1,
        "answer": "unknown",
        "checked": True,
        "reason": "timeout",
        "best": "feasible 1",
        "bound": "2",
        "gap": "1",
    }
    assert ("(x (interval 1.0 2.0))" in objectives["response"], values["response"]) == (
        True,
        "((x 1.0))",
    )
    assert ("not proved optimal" in result.stderr, result.returncode) == (True, 3)
    checked = build.check(path, tmp_path / "proof")
    assert (checked.stdout, checked.returncode) == (
        "unknown: bound 2, feasible 1, which is not proved optimal\n",
        3,
    )


def test_fourier_motzkin_takes_no_objective_and_no_integer(build, write):
    for script, cause in (("(maximize x)", "no objective"), ("(assert (< n 0))", "of rationals")):
        result = build.run("solve", write(f"{XY}{script}(check-sat)"), "--engine", "fm")
        assert (cause in result.stderr, result.returncode) == (True, 2)

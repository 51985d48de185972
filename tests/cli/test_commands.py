"""The responses to SMT-LIB's commands."""

import pytest
from pysmt.environment import Environment
from pysmt.logics import QF_LRA
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import REAL

from support.checking import verdict
from support.problems import crowded_jobs

X = "(declare-const x Real)(declare-const p Bool)"


def test_print_success(pipe):
    script = f'(set-option :print-success true){X}(push 1)(assert p)(check-sat)(echo "a""b")(pop 1)'
    script += (
        "(set-option :frobnicate 1)(get-option :print-success)(set-option :print-success false)"
    )
    expected = ["success"] * 5 + ["sat", '"a""b"', "success", "unsupported", "true"]
    assert pipe.ask(script + "(assert p)") == expected


def test_get_model_lists_what_is_declared_and_in_scope(pipe):
    script = f"{X}(declare-const |a b| Real)(declare-const |let| Bool)(define-const two Real 2)"
    script += "(push)(declare-const gone Real)(pop)(assert (and p (= (* 3 x) (- two))))"
    assert pipe.ask(script + "(check-sat)(get-model)") == [
        "sat",
        "(",
        "  (define-fun x () Real (- (/ 2.0 3.0)))",
        "  (define-fun p () Bool true)",
        "  (define-fun |a b| () Real 0.0)",
        "  (define-fun |let| () Bool false)",
        ")",
    ]


def test_get_value_and_get_assignment(pipe):
    script = f"{X}(assert (and (= x 2) (or (! (> x 5) :named big) (! p :named other))))(check-sat)"
    assert pipe.ask(
        script + "(get-value (x (ite p (+ x  0.5) 0) (xor p big)))(get-assignment)"
    ) == [
        "sat",
        "((x 2.0) ((ite p (+ x 0.5) 0) (/ 5.0 2.0)) ((xor p big) true))",
        "((big false) (other true))",
    ]


def test_cores_name_only_what_the_proof_uses(pipe):
    script = (
        X + "(declare-const q Bool)(assert (! (> x 0) :named |is positive|))(assert (=> p (< x 0)))"
    )
    script += "(assert (! (< x 9) :named idle))(check-sat-assuming (q (not (not p))))"
    assert pipe.ask(script + "(get-unsat-core)(get-unsat-assumptions)(check-sat)") == [
        "unsat",
        "(|is positive|)",
        "((not (not p)))",
        "sat",
    ]


def test_contradictory_assumptions(pipe):
    script = f"{X}(check-sat-assuming (p (> x 0) (not p)))(get-unsat-assumptions)"
    assert pipe.ask(script + "(check-sat-assuming (true false))(get-unsat-assumptions)") == [
        "unsat",
        "(p (not p))",
        "unsat",
        "(false)",
    ]


def test_get_proof_gives_a_certificate(build, write):
    problem = crowded_jobs(3) + "(check-sat)(get-proof)"
    answer, header, section = build.run("solve", write(problem)).stdout.split("\n", 2)
    assert (answer, header) == ("unsat", '"certlra 1')
    assert verdict(problem, section.removesuffix('"\n')) == "verified: unsat"


def test_get_info_and_get_assertions(pipe):
    script = f"(set-option :produce-assertions true){X}(assert (or  p))(push 3)(assert p)(pop 1)"
    script += "(get-assertions)(get-info :name)(get-info :assertion-stack-levels)(get-info :colour)"
    assert pipe.ask(script) == [
        "((or p))",
        '(:name "certlra")',
        "(:assertion-stack-levels 2)",
        "unsupported",
    ]


@pytest.mark.parametrize(
    "script",
    [
        "(get-model)",
        "(assert false)(check-sat)(get-value (x))",
        "(check-sat)(assert p)(get-model)",
        "(check-sat)(get-unsat-core)",
        "(push)(assert false)(check-sat)(pop)(get-proof)",
        "(check-sat)(get-info :reason-unknown)",
    ],
)
def test_a_request_with_no_answer_is_an_error_that_does_not_end_the_script(build, write, script):
    result = build.run("solve", write(f'{X}{script}(echo "on")'))
    assert "must follow a query that was answered" in result.stdout.splitlines()[-2]
    assert (result.stdout.splitlines()[-1], result.returncode) == ('"on"', 0)


def test_nothing_after_exit_is_read(build, write):
    result = build.run("solve", write("(check-sat)(exit)(check-sat) ) |"))
    assert (result.stdout, result.returncode) == ("sat\n", 0)


def test_an_answer_comes_before_any_more_input(build):
    with build.start("solve", "-") as process:
        process.stdin.write("(check-sat)")
        process.stdin.flush()
        assert process.stdout.readline() == "sat\n"


def test_pysmt_drives_the_pipe(build, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", build.environment["PYTHONPATH"])
    with Environment() as environment:
        f = environment.formula_manager
        x, y, p = f.Symbol("x", REAL), f.Symbol("y y", REAL), f.Symbol("p")
        solver = SmtLibSolver(build.command("solve", "-"), environment, QF_LRA)
        base = f.And(
            f.LT(x, y), f.Iff(p, f.GT(x, f.Real(0))), f.Equals(f.Plus(x, y), f.Real((-1, 3)))
        )
        solver.add_assertion(base)
        solver.push()
        solver.add_assertion(p)
        assert solver.solve() is False
        solver.pop()
        assert solver.solve() is True
        model = solver.get_model()
        assert model.get_value(base).is_true()
        assert model.get_py_value(x) + model.get_py_value(y) == f.Real((-1, 3)).constant_value()
        solver.exit()
        solver.solver.wait()

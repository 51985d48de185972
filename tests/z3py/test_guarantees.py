"""Every answer is checked, nothing recurses or blows up, and a solver outlasts what goes wrong."""

import pickle
import subprocess
import sys

import pytest

import certlra.z3 as z3
import certlra_check
from certlra import SelfCheckError
from certlra.session import answers, certifier
from certlra.z3.problems import ProblemWriter
from support.builds import ROOT

x, y = z3.Ints("x y")
p = z3.Bool("p")


def pigeons(solver, count=14):
    places = z3.IntVector("place", count)
    solver.add(z3.Distinct(places), *[z3.And(each > 0, each < count) for each in places])


def test_it_does_not_import_z3_or_what_is_slow_to_load():
    program = "import sys; from certlra.z3 import *; solve(Int('x') == 1); print(*sys.modules)"
    paths = {"PYTHONPATH": f"{ROOT}:{ROOT / 'checker'}"}
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=paths)
    answer, modules = run.stdout.splitlines()
    assert answer == "[x = 1]"
    assert {"z3", "ctypes", "dataclasses", "lark", "highspy"}.isdisjoint(modules.split())


@pytest.mark.parametrize("kind", [z3.Solver, z3.Optimize])
def test_a_wrong_model_is_never_returned(monkeypatch, kind):
    solver = kind()
    solver.add(x > 5)
    wrong = ["query 1 sat\n", "value 5 |x|\n", "end\n"]
    monkeypatch.setattr(answers, "model_section", lambda *_: iter(wrong))
    with pytest.raises(SelfCheckError):
        solver.check()
    with pytest.raises(z3.Z3Exception):
        solver.model()
    monkeypatch.undo()
    assert solver.check() == z3.sat and solver.model()[x].as_long() > 5


def test_the_certificate_of_each_check_stands_alone():
    solver = z3.Optimize()
    solver.add(x > 0)
    solver.push()
    solver.add(x < 0)
    assert solver.check() == z3.unsat
    refutation = solver.certificate()
    solver.pop()
    solver.add(y >= x)
    solver.minimize(x)
    solver.minimize(y)
    assert solver.check(x > 2) == z3.sat
    for certificate, claim in (
        (refutation, "unsat"),
        (solver.certificate(), "optimal 3, optimal 3"),
    ):
        queries = certlra_check.Script("problem").queries(certificate.problem)
        verdicts = certlra_check.verify_lines(queries, certificate.text.split("\n"))
        assert list(verdicts) == [("verified", claim)]


def test_enumeration_hands_the_checker_each_clause_once(monkeypatch):
    texts, hand_on = [], certifier.Certifier.hand_on
    monkeypatch.setattr(
        certifier.Certifier, "hand_on", lambda self, text: (texts.append(text), hand_on(self, text))
    )
    solver = z3.Solver()
    solver.add(x >= 0, x < 30)
    while solver.check() == z3.sat:
        solver.add(x != solver.model()[x])
    assert (len(texts), "".join(texts).count("(assert ")) == (31, 32)


@pytest.mark.parametrize("step", [lambda e: e + 1, lambda e: 1 - (0 - e)], ids=["left", "right"])
def test_deep_expressions(step):
    depth, term = 3 * sys.getrecursionlimit(), x
    for _ in range(depth):
        term = step(term)
    solver = z3.Solver()
    solver.add(term == 0)
    assert solver.check() == z3.sat and solver.model()[x].as_long() == -depth
    assert solver.model().eval(term).as_long() == 0
    assert z3.simplify(z3.substitute(term, (x, y))).eq(depth + y)
    assert "..." in str(term) and term in {term} and z3.parse_smt2_string(solver.sexpr())


def test_shared_parts_are_written_once():
    term, writer = x, ProblemWriter()
    for _ in range(200):
        term = z3.If(p, term, term + term)
        writer.state("assert", term > 0)
    assert len("".join(writer.commands)) < 200 * 200
    assert len(term.sexpr()) < 200 * 100 and len(str(term).split("\n")) <= 201
    solver = z3.Solver()
    solver.add(z3.Not(p), x == 1)
    assert solver.check() == z3.sat and solver.model().eval(term).as_long() == 2**200


def test_a_shared_part_is_defined_again_after_its_level_is_popped():
    total, solver = z3.Sum(z3.IntVector("n", 20)), z3.Solver()
    for limit, expected in ((0, z3.unsat), (2, z3.sat)):
        solver.push()
        solver.add(total > 0, total < limit)
        assert solver.check() == expected
        solver.pop()


def test_an_expression_is_not_pickled():
    with pytest.raises(TypeError, match="sexpr"):
        pickle.dumps(x + 1)


def test_a_solver_goes_on_after_a_refusal():
    solver = z3.Solver()
    solver.add(x == 1)
    assert solver.check() == z3.sat
    with pytest.raises(z3.Z3Exception):
        solver.add(y * y > x)
    solver.push()
    solver.add(z3.Distinct(z3.IntVector("n", 1001)))
    with pytest.raises(z3.Z3Exception):
        solver.check()
    solver.pop()
    assert (solver.check(y == 2), str(solver.model())) == (z3.sat, "[x = 1, y = 2]")


@pytest.mark.parametrize("kind", [z3.Solver, z3.Optimize])
def test_a_timeout_gives_unknown_and_the_solver_goes_on(kind):
    solver = kind()
    solver.set("timeout", 20)
    solver.push()
    pigeons(solver)
    assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "timeout")
    solver.pop()
    solver.set(timeout=0)
    assert solver.check(x == 1) == z3.sat
    assert solver.statistics().num_checks == 2


def test_a_stopped_search_keeps_its_best_model_between_the_bounds():
    optimiser, places = z3.Optimize(), z3.IntVector("place", 30)
    optimiser.add(z3.Distinct(places), *[z3.And(each > 0, each <= x) for each in places])
    handle, budget = optimiser.minimize(x), optimiser._script.budget
    poll = budget.poll

    def stop_once_there_is_a_model():
        standing = optimiser._script._pair[0].context.solver.standing
        if standing is not None and standing.best is not None and not optimiser._is_cancelled:
            optimiser.interrupt()
        poll()

    budget.poll = stop_once_there_is_a_model
    assert (optimiser.check(), optimiser.reason_unknown()) == (z3.unknown, "canceled")
    assert handle.upper().eq(optimiser.model()[x]) and not handle.lower().eq(handle.upper())


def test_a_value_of_a_declared_sort_can_be_blocked():
    sort = z3.DeclareSort("Thing")
    one, other = z3.Consts("one other", sort)
    solver, seen = z3.Solver(), set()
    solver.add(one != other)
    for _ in range(4):
        assert solver.check() == z3.sat
        assert solver.model()[one] not in seen
        seen.add(solver.model()[one])
        solver.add(one != solver.model()[one])


def test_files_with_objectives_and_a_priority(write):
    text = """(set-option :opt.priority box) (declare-const x Int) (declare-const a Real)
    (assert (and (<= 0 x 4) (= a (/ x 2)) (= (rem x (- 3)) (- 1)) ((_ divisible 2) x)))
    (push 1) (assert false) (pop 1) (assert-soft (< a 1) :weight 0.5) (maximize a) (check-sat)"""
    optimiser = z3.Optimize()
    optimiser.from_file(write(text))
    assert [optimiser.check() for _ in range(3)] == [z3.sat, z3.sat, z3.unsat]
    assert str(optimiser.objectives()) == "[If(a < 1, 0, 1/2), -a]"

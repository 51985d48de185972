import re
from fractions import Fraction

import pytest
import z3

from certlra.cli import progress
from certlra.cli.arguments import parse
from certlra.cli.project import project
from certlra.explain.cells import Cutter, starting_cells
from certlra.formats.textbook import printing
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError
from support.quantified import eliminating

STRIDE = "int n, low, high\nlow <= 3n + 1 <= high\nx > n or x < low\nx >= low"
VERIFIED = "# Verified: the constraints imply"


def z3_output(script):
    context = z3.Context()
    return z3.Z3_eval_smtlib2_string(context.ref(), script)


@pytest.fixture
def run(write, capsys):
    def printed(text, *flags, name="problem.lra"):
        assert project(parse(["project", str(write(text, name)), *map(str, flags)])) == 0
        return capsys.readouterr().out

    return printed


def test_both_directions_are_stored_for_the_checker(build, write, tmp_path):
    saved = [tmp_path / "claims.smt2", tmp_path / "claims.cert"]
    problem = write(STRIDE, "problem.lra")
    result = build.run("project", problem, "--keep", "low,high", "--to", "smt2", "--save", *saved)
    assert (result.stdout, result.stderr) == ("(<= (- low (* 3 (div (+ high 2) 3))) (- 2))\n", "")
    assert f"(define-const result! Bool {result.stdout.strip()})\n" in saved[0].read_text()
    assert build.check(*saved).stdout == "verified: unsat\n" * 2
    answers = z3_output(saved[0].read_text())
    assert answers.split() == ["unsat", "unsat"]


@pytest.mark.parametrize(
    "text", [STRIDE, "int k\nx = 7k\n0 <= k <= 9\nk != 4 or x > 30", "int k\nk <= x < k + 1/2"]
)
def test_the_output_is_a_problem_with_the_same_projection(run, text):
    keep = "low,high" if "low" in text else "x"
    once = run(text, "--keep", keep)
    assert VERIFIED in once
    assert run(once, "--keep", keep) == once


def test_keep_and_eliminate(run, capsys):
    text = "0 < x < y < z or z < -1"
    assert run(text, "--eliminate", "x, y").startswith("z < -1 or z > 0\n")
    assert run(text, "--keep", "").startswith("true\n")
    assert run("x > 0 or x > 1").startswith("x > 0\n")
    with pytest.raises(InputError, match="--eliminate: 'w' is not a variable of"):
        run(text, "--eliminate", "w")
    with pytest.raises(SystemExit):
        run(text, "--eliminate", "x", "--keep", "y")
    assert "at most one of --keep and --eliminate" in capsys.readouterr().err


def test_a_script_that_pops_every_assertion_gets_a_warning(write, capsys):
    problem = write("(declare-const x Real)(push)(assert (> x 0))(apply qe)(pop)")
    project(parse(["project", str(problem), "--to", "smt2"]))
    printed = capsys.readouterr()
    assert (printed.out, "no assertion is in force" in printed.err) == ("true\n", True)


def test_the_witness_of_a_quantifier(run):
    script = "(declare-const a Int)(assert (forall ((n Int)) (distinct a (* 2 n))))"
    output = run(script, "--witness", name="problem.smt2")
    assert output.startswith("int a\na % 2 = 1\n")
    assert output.endswith("the forall on line 1 is false:\n#   n!2 = \u230aa/2\u230b\n")


def test_the_witness_in_smtlib_is_a_solution(run):
    declarations = "(declare-const a Real)(declare-const n Int)"
    bound = "(declare-const x Real)(declare-const i Int)(declare-const q Bool)(declare-const u Int)"
    formula = "(and (= q (> x 0)) (ite q (< x a) (> x a)) (= (mod i 3) 1) (< n i x 9))"
    script = f"{declarations}{bound}(assert {formula})"
    output = run(script, "--keep", "a,n", "--to", "smt2", "--witness", name="problem.smt2")
    result, definitions = output.split("\n", 1)
    assert definitions.endswith("; any value of u\n")
    query = f"{declarations}{definitions}(assert (and {result} (not {formula})))(check-sat)"
    assert z3_output(query) == "unsat\n"


def test_the_witness_in_textbook_notation(run):
    lines = run("x > 1 or x < -1\na = x\ny > x\ny > 0", "--keep", "a", "--witness").split("#\n")[1]
    assert re.fullmatch(
        "# A solution, wherever the result holds:\n#   if a [<>] -?1\n"
        r"(#     y = max\(1, a \+ 1\)\n#     x = a\n)#   else\n\1",
        lines,
    )
    assert run("x < a < x", "--keep", "a", "--witness").count("#   there is none\n") == 1


def test_progress_and_the_time_limit(run, write, capsys, monkeypatch):
    with pytest.raises(OutOfTimeError):
        run(STRIDE, "--keep", "low", "--timeout", "1e-9")
    monkeypatch.setattr(progress, "Budget", lambda seconds: Budget(seconds, between_reports=0))
    monkeypatch.setattr(progress.Progress, "reporter", lambda self: self._show)
    project(parse(["project", str(write("x = a\nx < 0 or x > 1", "p.lra")), "--keep", "a"]))
    shown = capsys.readouterr().err
    assert all(f"\r{phase}, 2 cases, " in shown for phase in ("shortening", "proving", "checking"))
    assert shown.endswith("\r\x1b[K")


def test_a_result_that_only_sharing_keeps_short(run, monkeypatch):
    monkeypatch.setattr(printing, "LONGEST_LINE", 1000)
    lets = "".join(f"(let ((p (xor p (or (> a {i}) (and p (< b {i})))))) " for i in range(60))
    script = "(declare-const a Real)(declare-const b Real)(declare-const p Bool)"
    script += f"(assert {lets}p{')' * 60})"
    monkeypatch.setattr("certlra.quantifiers.covering.WORK_OF_SHORTENING", 0)
    with pytest.raises(GaveUpError, match="past the limit of 1,000 characters"):
        run(script, name="problem.smt2")
    assert len(run(script, "--to", "smt2", name="problem.smt2")) < 4 * len(script)


def area(corners):
    edges = zip(corners, [*corners[1:], corners[0]], strict=True)
    return abs(sum(a * d - b * c for (a, b), (c, d) in edges)) / 2


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("(or (and (< 0 x 1) (< 0 y 1)) (and (<= 1 x) (<= 0 y) (<= (+ x y) 3)))", 3),
        ("(and (<= 0 y (to_int x)) (<= 0 x 3.5))", Fraction(9, 2)),
        ("(<= (+ (abs x) (abs y)) 2)", 8),
    ],
)
def test_the_cells_of_a_region_have_its_area(formula, expected):
    context = eliminating(
        f"(declare-const x Real)(declare-const y Real)(assert {formula})", []
    ).context
    axes = [term.lone_variable() for term in context.declared().values()]
    view = starting_cells((Fraction(-4),) * 2, (Fraction(5),) * 2, [False, False])
    cells = Cutter(context.terms, context.stack.literals[0], axes).cells(view)
    assert sum(area(cell.corners) for cell in cells) == 81
    assert sum(area(cell.corners) for cell in cells if cell.is_inside) == expected


@pytest.mark.parametrize(
    ("text", "marks", "words"),
    [
        ("0 <= x < z\nz < y <= 1", {"area": 1, "thin": 0, "dot": 0}, "x - y &lt; 0"),
        ("int x, y, k\n0 <= x <= 2\n0 <= y <= 2\nx + y = 2k", {"dot": 5, "thin": 0}, "% 2 = 0"),
        ("int x\n0 <= x <= 2\nx <= y < 4", {"thin": 3, "dot": 3, "hole": 3}, "y &lt; 4"),
        ("x = y\n0 <= x < 1", {"thin": 1, "dot": 1, "hole": 1}, "dashed"),
        ("int x, y\n0 <= x <= y <= 5000", {"dot": 0}, "too close together"),
        ("int k\nk <= x < k + 1/2\n0 <= x <= y <= 50000", {"area": 1}, "this is a part of it"),
        ("x < y < x", {"thin": 0, "dot": 0}, "false"),
    ],
)
def test_the_picture(run, tmp_path, text, marks, words, monkeypatch):
    monkeypatch.setattr("certlra.explain.cells.MOST_CELLS", 300)
    run(text, "--keep", "x,y", "--html", tmp_path / "region.html")
    page = (tmp_path / "region.html").read_text("utf-8")
    assert {kind: page.count(f'class="{kind}"') for kind in marks} == marks
    assert words in page


def test_a_picture_needs_two_numbers(run, tmp_path):
    with pytest.raises(InputError, match="exactly two numeric variables"):
        run("x < y", "--keep", "x", "--html", tmp_path / "region.html")

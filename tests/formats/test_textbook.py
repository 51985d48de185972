from fractions import Fraction

import pytest
import z3

from certlra import And, Implies, InputError, Not, Or, Real, Reals, parse, prove
from certlra.formats.sources import load
from certlra.support.budget import Budget
from support.builds import ROOT

CASES = sorted(ROOT.glob("tests/cases/*.lra"))
RATIONAL = [p for p in CASES if "\nint " not in p.read_text() and "maximize" not in p.read_text()]
x, y, z = Reals("x y z")


def expected(path):
    return path.read_text().split("\n")[0].removeprefix("# expect: ")


@pytest.mark.parametrize("engine", ["simplex", "fm"])
@pytest.mark.parametrize("path", RATIONAL, ids=lambda path: path.stem)
def test_cases(build, tmp_path, path, engine):
    result = build.run("solve", path, "--engine", engine, "--proof", tmp_path / "certificate")
    if (path.stem, engine) == ("boolean-structure", "fm"):
        assert f"{path}:2:1: --engine fm takes only conjunctions" in result.stderr
        assert result.returncode == 2
        return
    assert (result.stdout, result.returncode) == (expected(path) + "\n", 0)
    checked = build.run("check", path, tmp_path / "certificate")
    assert checked.stdout == f"verified: {expected(path)}\n"
    assert "about the SMT-LIB translation" in checked.stderr


def test_the_certificate_is_about_the_translation(build, write):
    problem = ROOT / "proofs" / "v1" / "fourier-motzkin.lra"
    translation = write(build.run("convert", problem, "--to", "smt2").stdout)
    assert build.check(translation, problem.with_suffix(".cert")).stdout == "verified: unsat\n"


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_z3_gives_every_translation_its_answer(path):
    optimizer = z3.Optimize()
    optimizer.from_string(
        load(str(path), Budget(), to_solve=False)
        .text.replace("(check-sat)", "")
        .replace("(get-objectives)", "")
    )
    answer = str(optimizer.check())
    if optimizer.objectives():
        answer = f"optimal {abs(optimizer.model().eval(optimizer.objectives()[0]).as_fraction())}"
    assert answer == expected(path)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("3x + (1/4)y <= 5", 12 * x + y <= 20),
        ("1/4x >= .5", x >= 2),
        ("x/2/3 - -y - z = 0.1", x / 6 + y - z == Fraction(1, 10)),
        ("-2(x + y)/4 > +z", -x - y > 2 * z),
        ("x -1 == 2 * 3", x == 7),
        ("0 <= x < y = 1", And(x >= 0, x < y, y == 1)),
        ("x > 0 or y > 0 and not z > 0", Or(x > 0, And(y > 0, z <= 0))),
        ("x > 0 implies y > 0 => z > 0", Implies(x > 0, Implies(y > 0, z > 0))),
        ("(x > 0 -> false) iff (y) != 0", (x <= 0) == (y != 0)),
        (
            "\u00ac(x \u2264 1 \u2227 y \u2260 2) \u2192 z \u2265 3 \u2228 false",
            Implies(Not(And(x <= 1, y != 2)), z >= 3),
        ),
        ("2\u00d7x\u00a0\u2212\u00a03\u00b7y\t< 0  # a comment, 1,5", 2 * x < 3 * y),
        (
            "xy + order + 2 e3 + gr\u00f6\u00dfe_1 + x' > 0",
            sum(Reals("xy order gr\u00f6\u00dfe_1 x'")) + 2 * Real("e3") > 0,
        ),
        ("(" * 3000 + "x" + ")" * 3000 + " > 0", x > 0),
        ("x <= 0\n# a comment\nor y > 0 implies z > 0\nor false", Or(x <= 0, y <= 0, z > 0)),
    ],
    ids=range(14),
)
def test_meaning(text, meaning):
    (formula,) = parse(text)
    assert prove(formula == meaning)
    (printed,) = parse(str(formula))
    assert prove(printed == meaning)


def test_floors_and_remainders():
    (formula,) = parse("-x % 3 + 2\u230a(y + 1)/2\u230b = 1")
    assert prove(formula == ((-x) % 3 + 2 * ((y + 1) // 2) == 1))
    assert not prove(formula == (-(x % 3) + 2 * ((y + 1) // 2) == 1))


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("x + ~<= 3", "expected a number, a variable or '(', found '<='"),
        ("x <=~", "expected a number, a variable or '(', found the end of the line"),
        ("(x + 1 <= 3~", "expected an operator or ')', found the end of the line"),
        ("x <= 3~)", "expected an operator or the end of the line, found ')'"),
        ("x <= 1 ~000", "expected an operator or the end of the line, found '000'"),
        ("x =~< 3", "expected a number"),
        ("~x + 1", "expected a comparison"),
        ("x > 0 and ~y", "expected a comparison"),
        ("1 + (~x > 0) > 0", "expected a term"),
        ("x ~y > 0", "x*y is not linear"),
        ("1~/x > 0", "1/x is not linear"),
        ("x~/(2 - 2) > 0", "division by zero"),
        ("x~^2 > 0", "a power is not linear"),
        ("x~\u00b2 > 0", "a power is not linear"),
        ("x <= ~1,5", "a comma in a number"),
        ("x <= ~2e3", "an exponent or a variable?"),
        ("x ~!= y != z", "in a chain is ambiguous"),
        ("~or x > 0", "there is no formula before this 'or'"),
        ("x ~% y = 0", "is not linear"),
        ("x ~% 0 = 0", "division by zero"),
        ("\u230ax ~= 0", "expected an operator or '\u230b'"),
        ("x ~$ 3", "'$' has no meaning here"),
        ("~ite > 0", "cannot name a variable"),
        ("int x ~y", "expected ',' or the end of the line"),
        ("int ~and", "expected a variable"),
        ("~maximize x", "an objective is no formula"),
    ],
)
def test_errors(marked, cause):
    with pytest.raises(InputError) as raised:
        parse("# first\n\n" + marked.replace("~", ""))
    assert str(raised.value).startswith(f"<text>:3:{marked.index('~') + 1}: ")
    assert cause in str(raised.value)


def test_an_error_points_at_its_place(build, write):
    path = write("x > 0\r\nx + * y > 0\r\n".encode("utf-16"), "PROBLEM.LRA")
    result = build.run("solve", path)
    assert result.stderr.endswith(
        ":2:5: expected a number, a variable or '(', found '*'\n  x + * y > 0\n      ^\n"
    )
    assert result.returncode == 2


def test_an_empty_file_is_not_called_satisfiable(build, write):
    result = build.run("solve", write("# nothing\n", "empty.lra"))
    assert (
        result.stderr.endswith("empty.lra: the file holds no formula\n"),
        result.returncode,
    ) == (True, 2)

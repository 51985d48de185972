import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra import And, Or, Reals, implied_equalities, interpolate, parse, project, prove
from certlra.elimination import fourier_motzkin
from certlra.formats.translation import smtlib_text, variables_of
from support.builds import ROOT
from support.problems import conjunction
from support.reaching import must_reach, reached

NAMES = ["x0", "x1", "x2", "x3"]
x, y, z = Reals("x y z")
randoms = st.randoms(use_true_random=True)


def to_z3(formulas):
    text = f"(assert {smtlib_text(And(formulas))})"
    return z3.And(z3.parse_smt2_string(text, decls={name: z3.Real(name) for name in NAMES}))


def feasible(formulas):
    return not prove(False, given=formulas)


@pytest.mark.parametrize("pruning", [0, 60])
@must_reach("several rows")
@given(random=randoms)
def test_a_projection_is_exact_and_has_no_redundant_row(pruning, random):
    formulas, kept = (
        conjunction(random, 4, random.randint(2, 8), "<>LLLGGG="),
        random.sample(NAMES, 2),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fourier_motzkin, "ROWS_BEFORE_PRUNING", pruning)
        result = project(formulas, Reals(kept))
    rows = result.formulas
    reached("several rows" if len(rows) > 1 else "at most one row")
    assert result.certificate.verify()
    assert set(variables_of(rows)) <= set(kept)
    assert not any(prove(row, given=rows[:i] + rows[i + 1 :]) for i, row in enumerate(rows))
    # Z3's other tactic for quantifiers, qsat, does not end on some of these.
    shadow = z3.Tactic("qe")(
        z3.Exists([z3.Real(n) for n in NAMES if n not in kept], to_z3(formulas))
    )
    solver = z3.SimpleSolver()
    solver.add(to_z3(rows) != shadow.as_expr())
    assert solver.check() == z3.unsat


def test_the_project_command(build, tmp_path):
    saved = [tmp_path / "claims.smt2", tmp_path / "claims.cert"]
    result = build.run(
        "project", ROOT / "tests/cases/triangle-rational.lra", "--keep", "x", "--save", *saved
    )
    assert result.stdout.startswith("2/3 <= x <= 2\n")
    assert [str(row) for row in parse(result.stdout)] == ["2/3 <= x and x <= 2"]
    assert build.check(*saved).stdout == "verified: unsat\n" * 2


@pytest.mark.parametrize(
    ("text", "keep", "rows", "status"),
    [
        ("x < y", "x", "true\n", 0),
        ("x < y < x", "x", "false\n", 0),
        ("x = y + z\nz = 1\n0 < y", "x, y", "x > 1\nx - y = 1\n", 0),
        ("x < 0", "w", "", 2),
        ("x != y", "x", "true\n", 0),
        ("x < 0 or x > y > 1", "x", "x < 0 or x > 1\n", 0),
    ],
)
def test_projections_at_the_edges(build, write, text, keep, rows, status):
    result = build.run("project", write(text, "problem.lra"), "--keep", keep)
    assert (result.stdout.split("\n#")[0], result.returncode) == (rows, status)
    assert result.stderr.startswith("error: ") == (status == 2)


def test_implied_equalities():
    found = implied_equalities(parse((ROOT / "tests/cases/implied-equalities.lra").read_text()))
    assert (list(map(str, found.formulas)), found.certificate.verify()) == (
        ["x = 1", "y = 0"],
        True,
    )
    assert list(map(str, implied_equalities([x <= y, y <= z, z <= x, x != 0]).formulas)) == [
        "x - z = 0",
        "y - z = 0",
    ]
    assert implied_equalities([x <= y, x < 0]).formulas == []
    with pytest.raises(ValueError, match="contradict each other"):
        implied_equalities([x < x])


@must_reach("a tight inequality", "a loose inequality")
@given(randoms)
def test_no_implied_equality_is_missed(random):
    formulas = conjunction(random, 3, 3, "LLG=")
    formulas.append(
        sum(f._operands[0] - f._operands[1] for f in formulas if f._operator == "<=") + 0 * x >= 0
    )
    if feasible(formulas):
        equalities = implied_equalities(formulas).formulas
        for formula in formulas:
            tight = formula._operands[0] == formula._operands[1]
            is_implied = bool(prove(tight, given=formulas))
            assert is_implied == bool(prove(tight, given=equalities))
            if formula._operator != "=":
                reached("a tight inequality" if is_implied else "a loose inequality")


@must_reach("consistent", "each consistent alone")
@given(randoms)
def test_interpolants(random):
    first = conjunction(random, 4, 5, "<>LG=")
    if random.random() < 0.7:  # most random rows contradict each other with no help from the rest
        first = [row for count, row in enumerate(first, 1) if feasible(first[:count])]
    second = conjunction(random, 3, 3, "<>LG=")
    if feasible(first + second):
        with pytest.raises(ValueError, match="do not contradict"):
            interpolate(first, second)
        reached("consistent")
        return
    reached("each consistent alone" if feasible(first) and feasible(second) else "one absurd")
    result = interpolate(first, second)
    assert set(variables_of(result.formulas)) <= set(variables_of(first)) & set(
        variables_of(second)
    )
    assert prove(result.formulas[0], given=first)
    assert not feasible(result.formulas + second)
    assert result.certificate.text.count("unsat") == 2


def test_only_conjunctions_are_taken():
    with pytest.raises(ValueError, match="x < 0 or x > 1 is not a conjunction"):
        interpolate([y > 0], Or(x < 0, x > 1))
    with pytest.raises(TypeError, match="expected a variable"):
        project([x < y], [x + y])

"""Solvers that start from a file."""

import gzip
from decimal import Decimal
from fractions import Fraction

import pytest

from certlra import Bool, InputError, Int, Real, decimals, load
from certlra.formats import sources
from certlra.session.certified import solved
from certlra.support.budget import Budget
from support.builds import ROOT

FROZEN, CASES = ROOT / "proofs" / "v1", ROOT / "tests" / "cases"
FILES = [
    *FROZEN.glob("*"),
    *ROOT.glob("tests/formats/clients/*"),
    *ROOT.glob("tests/formats/written/gurobi-*"),
    CASES / "push-pop-several-levels.smt2",
    CASES / "every-structure.mps",
]


@pytest.mark.parametrize(
    "path", sorted(p for p in FILES if p.suffix != ".cert"), ids=lambda p: p.name
)
def test_each_query_has_the_answer_that_the_command_gives(path):
    try:
        claims = solved(sources.load(str(path), Budget()), Budget())[1]
    except InputError as error:
        with pytest.raises(InputError) as refusal:
            load(path)
        assert str(refusal.value) == str(error)
        return
    for query, claim in enumerate(claims, 1):
        result = load(path, query=query).check()
        if claim in ("sat", "unsat", "infeasible"):
            assert result == claim.replace("infeasible", "unsat")
        else:
            assert (
                ", ".join(f"{o.status} {o.value}".removesuffix(" None") for o in result.optima)
                == claim
            )


def test_a_compressed_program_takes_more_constraints(write):
    solver = load(write(gzip.compress((FROZEN / "blend.mps").read_bytes()), "blend.mps.gz"))
    assert dict(solver.check().model) == {"OATS": 7, "SOY": 2}
    solver.push()
    solver.add(Real("SOY") >= Real("extra") + 1, name="taste")
    solver.add(Real("extra") == 2)
    result = solver.check()
    assert (result.optima[0].value, result.duals()["taste"]) == (Fraction(39, 10), Fraction(2, 5))
    assert result.certificate.verify()
    assert solver.check(Real("SOY") >= 5).core[0] == "SOY <= 4"
    solver.pop()
    assert solver.check().optima[0].value == Fraction(7, 2)


def test_what_a_file_has_settled_cannot_be_changed(write):
    solver = load(
        write("(declare-const n Int)(define-const p Bool (> n 0))(push)(assert (! p :named up))")
    )
    for change, message in [
        (solver.pop, "the stack has 0"),
        (lambda: solver.add(Real("n") > 0), "both a Real and an Int"),
        (lambda: solver.add(Bool("p")), "the file gives it another meaning"),
        (lambda: solver.add(Int("n") > 0, name="up"), "already a constraint named"),
    ]:
        with pytest.raises(ValueError, match=message):
            change()
    assert solver.check(Int("n") < 2).model["n"] == 1


@pytest.mark.parametrize(
    ("query", "message"), [(None, "has 2 queries: choose"), (3, "no query 3"), (0, "no query 0")]
)
def test_one_of_several_queries_must_be_chosen(query, message):
    with pytest.raises(ValueError, match=message):
        load(FROZEN / "cases.smt2", query=query)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        load(tmp_path / "absent.lp")


def test_a_solution_has_the_files_own_names(write, tmp_path):
    result = load(write("max\n ite + 2\nst\n 3 ite <= 1\nend\n", "p.lp")).check()
    result.save_solution(tmp_path / "out")
    assert (tmp_path / "out").read_text() == f"=obj= 2.{'3' * 24}\nite 0.{'3' * 25}\n"


def test_decimals():
    assert decimals({"x": Fraction(2, 3), "p": True}, 3) == {"x": Decimal("0.667")}
    assert [str(decimals(value)) for value in (1200, Fraction(-1, 8), 0, 10**400)] == [
        "1200",
        "-0.125",
        "0",
        "1E+400",
    ]


def test_a_value_of_a_declared_sort_is_a_number(write):
    path = write("(declare-sort U 0)(declare-const u U)(declare-const v U)(assert (distinct u v))")
    model = load(path).check().model
    assert (model["u"], model["v"]) == (0, 1)

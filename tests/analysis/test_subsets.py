"""Irreducible infeasible subsets."""

import random

import pytest

from certlra import Ints, Or, Reals, SelfCheckError, Solver, load
from certlra.analysis import subsets
from certlra.session.context import Context
from certlra.terms.model import Valuation
from support.builds import ROOT

CHAIN = ROOT / "tests" / "cases" / "conflict-longer-than-forty-rows.lp"


def require_irreducible(subset):
    """Apart from the certificate, by evaluating the user's own formulas."""
    solver = Solver()
    solver.add(subset.members)
    assert solver.check() == "unsat"
    for left_out, model in enumerate(subset.models):
        assert [model[f] for f in subset.members] == [
            i != left_out for i in range(len(subset.members))
        ]
    assert len(subset.models) == len(subset.members)
    assert subset.certificate.verify()


@pytest.mark.parametrize("kind", ["real", "integer", "boolean"])
@pytest.mark.parametrize("seed", range(4))
def test_random_systems(kind, seed):
    draw, solver = random.Random(seed), Solver()
    variables = Ints("a b c") if kind == "integer" else Reals("a b c d e f g h i j k")

    def row():
        term, limit = sum(draw.randint(-6, 6) * each for each in variables), draw.randint(-9, 4)
        return draw.choice([term <= limit, term < limit, -term >= -limit])

    while (result := solver.check()) == "sat":
        solver.add(
            [
                Or(row(), row()) if kind == "boolean" and draw.random() < 0.1 else row()
                for _ in range(9)
            ]
        )
    require_irreducible(result.iis())


def test_a_long_conflict_needs_one_search(monkeypatch):
    searches, search = [], Context.search
    monkeypatch.setattr(Context, "search", lambda *given: searches.append(given) or search(*given))
    subset = load(CHAIN).check().iis()
    assert subset.members[:45] == [f"after{count}" for count in range(1, 46)]
    assert (len(subset.members), subset.members[-1], len(searches)) == (47, "t0 >= 0", 1)


def test_wholeness_is_never_left_out(write):
    text = "min\n x\nst\n odd: 2 x - 2 y = 1\n cap: x + y <= 9\ngeneral\n x y\nend\n"
    assert load(write(text, "p.lp")).check().iis().members == ["odd"]


def test_a_script_with_labels_levels_functions_and_assumptions(write):
    script = """(declare-const c1 Real)(declare-fun f (Real) Real)(push)(assert (< c1 0))(pop)
    (assert (or (! (> c1 5) :named high) true))(assert-soft (! (> c1 7) :named higher))(reset-assertions)
    (declare-const c1 Real)(declare-fun f (Real) Real)(assert (or (! (= c1 5) :named five) true))
    (check-sat (! (> (f 5) 0) :named up))(assert (! five :named is-five))(assert (> c1 0))
    (assert (< (f c1) 0))
    (check-sat up)"""
    subset = load(write(script), query=2).check().iis()
    assert subset.members == ["is-five", "line 5", "line 6"]
    assert subset.certificate.verify()


def test_a_false_model_does_not_get_past_the_checker(monkeypatch):
    def zeros(terms, formulas):
        return {position: Valuation(terms) for position in range(len(formulas))}

    monkeypatch.setattr(subsets, "models_of_all_but_one", zeros)
    with pytest.raises(SelfCheckError, match="is false"):
        load(CHAIN).check().iis()

"""Starting over in another order, when branching dives."""

import pytest

from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.smt import solver
from certlra.smt.integers.rounds import IntegerSolver
from certlra.support.budget import Budget

THIN = """(declare-const x Int)(declare-const y Int)(declare-const p Bool)
(assert (or (and p (<= 27 (+ (* 11 x) (* 13 y)) {})) (and (not p) (<= 28 (+ (* 11 x) (* 13 y)) 44))))
(assert (<= (- 10) (- (* 7 x) (* 9 y)) 4))(check-sat)"""


@pytest.mark.parametrize(("limit", "answer"), [(45, "unsat"), (48, "sat")])
def test_a_search_that_always_dives_is_left_to_finish_in_the_end(monkeypatch, limit, answer):
    dives, script = [], THIN.format(limit)
    monkeypatch.setattr(IntegerSolver, "is_diving", lambda self: dives.append(self) or True)
    (context,) = queries(Source("problem", script), Budget())
    evidence = context.decide()
    assert evidence.claim() == answer
    assert checked(script, [evidence], Budget()).verify()
    assert len(set(dives)) == len(dives) <= solver.MOST_ORDERS
    assert answer == "sat" or len(dives) == solver.MOST_ORDERS

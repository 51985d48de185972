"""Nests of ites over constants."""

from random import Random

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.smt.preprocess import ladders, tabulation, tree_proofs, value_tables
from certlra.support.budget import Budget
from support.machines import machine


def z3_answer(script):
    solver = z3.SimpleSolver()
    solver.from_string(script)
    return str(solver.check())


@pytest.mark.parametrize("small", [1, 3])
@given(st.randoms(use_true_random=True), st.sampled_from(["Int", "Real"]))
def test_even_the_smallest_nests(small, random, sort):
    script = machine(random, sort, random.randint(1, 4), random.randint(2, 9))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tabulation, "SMALL_TREE", small)
        patch.setattr(tabulation, "FEWEST_COMPARISONS", 1)
        patch.setattr(ladders, "BAND", random.choice([1, 2, 4]))
        patch.setattr(tree_proofs, "LANDMARK_SPACING", random.choice([1, 2, 6]))
        patch.setattr(tree_proofs, "FEWEST_LEAVES_PAST_LANDMARK", 2)
        patch.setattr(value_tables, "BANDS_IN_GROUP", random.choice([1, 2]))
        patch.setattr(value_tables, "FEWEST_VALUES_TO_GROUP", random.choice([3, 32]))
        (context,) = queries(Source("problem", script + "(check-sat)"), Budget())
        evidence = context.decide()
    assert evidence.claim() == z3_answer(script)
    assert checked(script + "(check-sat)", [evidence], Budget()).verify()


@pytest.mark.parametrize("seed", range(4))
def test_large_nests(pipe, seed):
    script = machine(Random(seed), "Int", 8, 20)
    assert pipe.ask(script + "(check-sat)") == [z3_answer(script)]

"""With numbers too large for floats, a sharpened simplex needs no `confirm` to be right."""

from hypothesis import given
from hypothesis import strategies as st

from certlra.simplex.simplex import Simplex
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE
from certlra.terms.rational import Rational
from support.reaching import must_reach, reached

WORD = 2**256


@must_reach("sat", "unsat")
@given(st.randoms(use_true_random=True))
def test_check_leaves_every_bound_exactly_met(random):
    simplex = Simplex(Budget())
    simplex.sharpen()
    columns = [simplex.add_variable({}) for _ in range(4)]
    rows = [{c: random.choice([-1, 1, 2]) for c in random.sample(columns, 2)} for _ in range(6)]
    sums = [({c: 1}, c) for c in columns] + [(row, simplex.add_variable(row)) for row in rows]
    random.shuffle(sums)
    for row, variable in sums:
        limit = Rational(sum(row.values()) * WORD + random.randint(-2, 2))
        bound = simplex.bounds.add_whole_pair(variable, limit) + random.randint(0, 1)
        simplex.bounds.rank(variable)
        simplex.assert_bound(bound)
        if simplex.check() != SATISFIABLE:
            reached("unsat")
            return
        pivots = simplex.pivots
        assert (simplex.seems_to_hold(bound), simplex.seems_to_hold(bound ^ 1)) == (True, False)
        assert (simplex.confirm(), simplex.pivots) == (SATISFIABLE, pivots)
    reached("sat")

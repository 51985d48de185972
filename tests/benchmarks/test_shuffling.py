from random import Random

import z3

from benchmarks.shuffling import shuffled

SCRIPT = """(set-info :source |a (b; c|) ; (assert false)
(declare-const x Int)(declare-const |y z| Int)(declare-const p Bool)
(assert (or p (< (- x |y z| 1) (+ x x 3)) (> x 7)))(assert (and (not p) (< |y z| x 9)))(assert (> x 2))
(check-sat)
"""


def test_a_shuffled_script_says_the_same_in_another_order():
    copies = {shuffled(SCRIPT, Random(seed)) for seed in range(8)}
    assert len(copies) == 8
    for copy in copies:
        assert copy.startswith("( set-info :source |a (b; c| )\n") and copy.endswith(
            "( check-sat )\n"
        )
        original, other = (z3.And(*z3.parse_smt2_string(text)) for text in (SCRIPT, copy))
        assert z3.Solver().check(original != other) == z3.unsat

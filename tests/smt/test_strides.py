"""Integer ites whose branches differ by multiples of a stride."""

import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.support.budget import Budget
from support.reaching import must_reach, reached


def wrapped(term, modulus, times):
    """A term that is not negative, less the modulus until it is below it, at most some times."""
    if times == 0:
        return term
    return (
        f"(ite (< {term} {modulus}) {term} {wrapped(f'(- {term} {modulus})', modulus, times - 1)})"
    )


def decided(script):
    evidence, factored, conflicts = [], 0, 0
    for context in queries(Source("problem", script), Budget()):
        evidence.append(context.decide())
        factored = max(factored, len(context.solver.engine.encoder.strides.solutions))
        conflicts = context.solver.statistics()["conflicts"]
    assert checked(script, evidence, Budget()).verify()
    return [each.claim() for each in evidence], factored, conflicts


def test_sums_that_wrap_around_in_different_orders_are_equal_with_little_search():
    names = [f"x{i}" for i in range(8)]
    lines = [f"(declare-const {x} Int)(assert (<= 0 {x} 255))" for x in names]
    for prefix, order in [("a", names), ("b", names[::-1])]:
        lines.append(f"(define-fun {prefix}0 () Int {order[0]})")
        for i in range(1, len(order)):
            total = wrapped(f"(+ {prefix}{i - 1} {order[i]})", 256, 1)
            lines.append(f"(define-fun {prefix}{i} () Int {total})")
    claims, factored, conflicts = decided("".join(lines) + "(assert (distinct a7 b7))(check-sat)")
    assert (claims, factored) == (["unsat"], 14)
    assert conflicts < 500


@must_reach("sat", "unsat", "factored")
@given(st.randoms(use_true_random=True))
def test_random_wrapping_terms_over_several_queries(random):
    names = ["x", "y", "z"]
    script = "".join(f"(declare-const {x} Int)(assert (<= 0 {x} 9))" for x in names)
    script += random.choice(["", "(assert (= x (+ y 1)))", "(assert (= z (- (* 2 y) x)))"])
    oracle, expected = z3.SimpleSolver(), []
    for number in range(3):
        for part in "st":
            term = f"(+ (* {random.choice([1, 2, 4, -3])} {random.choice(names)}) {random.choice(names)})"
            term = wrapped(term, random.choice([4, 8, 12]), random.randint(0, 3))
            other = f"(ite (< y 5) {term} (+ {term} (* 8 {random.choice(names)})))"
            script += f"(define-fun {part}{number} () Int {random.choice([term, other])})"
            names.append(f"{part}{number}")
        relation = random.choice(["=", "<", "distinct"])
        script += f"(assert ({relation} {random.choice(names[3:])} {random.choice(names)}))"
        oracle.reset()
        oracle.from_string(script.replace("(check-sat)", ""))
        expected.append(str(oracle.check()))
        script += "(check-sat)"
    claims, factored, _ = decided(script)
    assert claims == expected
    for case in claims + ["factored"] * (factored > 0):
        reached(case)

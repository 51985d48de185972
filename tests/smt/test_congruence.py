"""Congruence closure within the search: Z3's answers, and the work that it saves."""

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from support.reaching import must_reach, reached
from support.solving import answered
from support.stacks import stacked

SIGNATURES = {
    "f": (["U"], "U"),
    "g": (["U", "U"], "U"),
    "h": (["Bool", "U"], "U"),
    "p": (["U"], "Bool"),
    "q": (["U", "Int"], "Bool"),
    "m": (["U"], "Int"),
    "n": (["Int"], "Int"),
}
LEAVES = {"U": ["a", "b", "c"], "Int": ["i", "j", "k"], "Bool": ["r", "(p a)"]}
DECLARATIONS = "(declare-sort U 0)" + "".join(
    [f"(declare-fun {name} ({' '.join(ins)}) {out})" for name, (ins, out) in SIGNATURES.items()]
    + [f"(declare-const {name} {sort})" for sort in ("U", "Int") for name in LEAVES[sort]]
    + ["(declare-const r Bool)"]
)


def term(random, sort, depth):
    kind = random.choice("llfffi" if depth > 0 else "l")
    if kind == "l":
        return random.choice(LEAVES[sort])
    if kind == "i":
        branches = " ".join(term(random, sort, depth - 1) for _ in range(2))
        return f"(ite {atom(random, depth - 1)} {branches})"
    head = random.choice([name for name in SIGNATURES if SIGNATURES[name][1] == sort])
    return f"({head} {' '.join(term(random, each, depth - 1) for each in SIGNATURES[head][0])})"


def atom(random, depth):
    """Arithmetic is rare, so that integers are often symbolic, or cease to be."""
    sort = random.choice(["U", "U", "U", "Int", "Bool"])
    if random.random() < 0.04:
        return f"({random.choice('<=')} {term(random, 'Int', depth)} {random.randint(0, 1)})"
    return f"(= {term(random, sort, depth)} {term(random, sort, max(depth - 1, 0))})"


def assertion(random):
    atoms = [atom(random, random.randint(0, 2)) for _ in range(random.randint(1, 3))]
    literals = [f"(not {each})" if random.random() < 0.35 else each for each in atoms]
    return f"(assert (or false {' '.join(literals)}))"


def z3_answer(script):
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.from_string(DECLARATIONS + script)
    return str(solver.check())


def solved(script):
    answer, statistics = answered(f"{script}(check-sat)", "problem.smt2")
    return answer.status, statistics


@must_reach("sat", "unsat")
@given(st.randoms(use_true_random=True))
def test_checked_answers_as_assertions_come_and_go(pipe, random):
    actions = ["a", "c", *random.choices("aaapoc", k=8), "c"]
    script, in_force = stacked(actions, lambda: "".join(assertion(random) for _ in range(6)))
    expected = [z3_answer(assertions) for assertions in in_force]
    assert pipe.ask(DECLARATIONS + script) == expected
    reached(expected[-1])


def test_arithmetic_may_come_to_terms_that_were_only_equated(pipe):
    script = f"{DECLARATIONS}(assert (= (n i) j))(assert (= i k))(check-sat)"
    script += "(push)(assert (< (n k) j))(check-sat)(pop)(assert (< (n k) i))(check-sat)"
    assert pipe.ask(script) == ["sat", "unsat", "sat"]


def test_names_of_elements_may_come_back_as_integers(pipe):
    script = f"{DECLARATIONS}(assert (p a))"
    for sort, formula in [("U", "true"), ("Int", "(< x y)"), ("U", "true"), ("Int", "(< 4 y)")]:
        script += f"(push)(declare-const x {sort})(declare-const y {sort})"
        script += f"(assert (= x y))(assert {formula})(check-sat)(pop)"
    assert pipe.ask(script) == ["sat", "unsat", "sat", "sat"]


@pytest.mark.parametrize(
    "assertions",
    [
        "(= (f (f (f a))) a) (= (f (f (f (f (f a))))) a) (distinct (f a) a)",
        "(= a b) (= i j) (q (g a b) i) (not (q (g b a) j))",
        "(= (n i) j) (= (n k) i) (= i k) (distinct (n j) k)",
        "(= r (p a)) (= a b) (distinct (h r a) (h (p b) b))",
    ],
)
def test_equalities_need_no_pivot(assertions):
    status, statistics = solved(f"{DECLARATIONS}(assert (and {assertions}))")
    assert (status, statistics["pivots"]) == ("unsat", 0)


def test_a_chain_of_diamonds_is_not_walked_path_by_path():
    script = "(declare-sort U 0)"
    script += "".join(f"(declare-const {name}{i} U)" for name in "xyz" for i in range(15))
    for i in range(14):
        ways = [f"(and (= x{i} {middle}{i}) (= {middle}{i} x{i + 1}))" for middle in "yz"]
        script += f"(assert (or {' '.join(ways)}))"
    status, statistics = solved(f"{script}(assert (distinct x0 x14))")
    assert status == "unsat"
    assert statistics["conflicts"] < 2**11

"""What spares the search for functions its lemmas and its decisions."""

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.formats.sources import Source
from certlra.session import certified
from certlra.smt import functions
from certlra.support.budget import Budget
from support.reaching import must_reach, reached
from support.solving import answered

DECLARATIONS = "(declare-fun f (Int) Int)(declare-fun p (Int) Bool)" + "".join(
    f"(declare-const x{i} Int)(declare-const b{i} Bool)" for i in range(30)
)


def solved(assertions):
    answer, statistics = answered(f"{DECLARATIONS}{assertions}(check-sat)", "problem.smt2")
    return answer.status, statistics


@pytest.fixture
def lemmas(monkeypatch):
    """How many pairs each round has."""
    counts, examine = [], functions.Functions.examine

    def counting(self, candidate):
        found = examine(self, candidate)
        counts.append(len(found) if isinstance(found, dict) else 0)
        return found

    monkeypatch.setattr(functions.Functions, "examine", counting)
    return counts


@pytest.mark.parametrize(
    "template",
    [
        "(assert (= (f x{0}) {0}))(assert (>= x{0} 0))",
        "(assert (= (f (+ x{0} x{1})) {0}))(assert (<= (- 9999) x{0} 9999))",
        "(assert (= x{0} (f (ite b{0} x{1} (- x{1})))))(assert (distinct (f x{1}) (f x{0})))",
        "(assert (or b{0} (= (f x0) {0})))(assert b{0})",
    ],
)
def test_arguments_that_meet_by_accident_need_no_lemma(lemmas, template):
    assert solved("".join(template.format(i, i + 15) for i in range(12)))[0] == "sat"
    assert sum(lemmas) == 0


def test_an_argument_does_not_walk_through_a_table(lemmas):
    table = "".join(f"(assert (= (f {i}) 0))" for i in range(100))
    assert solved(f"{table}(assert (<= 0 x0 99))(assert (> (f x0) 0))")[0] == "unsat"
    assert len(lemmas) < 12


def test_a_definition_that_nothing_needs_is_not_decided():
    named = "".join(f"(assert (= b{i} (or (< x{i} 0) (= (f x{i}) 1))))" for i in range(30))
    status, statistics = solved(named + "(assert b0)")
    assert (status, statistics["variables"] < 10) == ("sat", True)


def formula(random, depth):
    def number():
        x, y, b = (random.randrange(4) for _ in range(3))
        shapes = [
            f"x{x}",
            f"(f x{x})",
            f"(f (+ x{x} x{y}))",
            f"(ite b{b} x{x} 1)",
            f"(div x{x} 2)",
            "1",
        ]
        return random.choice(shapes)

    if depth > 0 and random.random() < 0.7:
        head = random.choice(["and", "or", "xor", "=", "=>"])
        return f"({head} {formula(random, depth - 1)} {formula(random, depth - 1)})"
    comparison = f"({random.choice(['=', '<', 'distinct'])} {number()} {number()})"
    return random.choice([f"b{random.randrange(5)}", f"(p {number()})", comparison, comparison])


@must_reach("sat", "unsat")
@given(st.randoms(use_true_random=True))
def test_definitions_in_any_order_and_in_cycles(random):
    named = [f"(= b{random.randrange(5)} {formula(random, 2)})" for _ in range(5)]
    bounds = [f"(<= 0 x{i} {random.choice([1, 2, 99])})" for i in range(4)]
    others = [formula(random, 1) for _ in range(random.randint(2, 8))]
    assertions = "".join(f"(assert {each})" for each in named + bounds + others)
    status, _ = solved(assertions)
    peer = z3.SimpleSolver()
    peer.from_string(DECLARATIONS + assertions)
    assert status == str(peer.check())
    reached(status)


def test_disequalities_wait_until_a_model_breaks_one():
    hashes = " ".join(f"(f x{i})" for i in range(30))
    status, statistics = solved(f"(assert (distinct {hashes} 7))")
    assert (status, statistics["variables"]) == ("sat", 0)
    narrow = "".join(f"(assert (<= 0 (f x{i}) 3))" for i in range(5))
    assert solved(f"(assert (distinct {hashes})){narrow}")[0] == "unsat"


def test_an_objective_after_the_functions_are_popped():
    script = "(assert (= b0 (< x0 5)))(push)(assert (p x0))(check-sat)(pop)(maximize x0)(check-sat)"
    assert certified.solved(Source("problem", DECLARATIONS + script), Budget())[1] == [
        "sat",
        "unbounded",
    ]


def test_a_clause_that_the_values_satisfy_takes_one_decision():
    atoms = [" ".join(f"(> (f x{i}) (+ x{j} 1))" for j in range(8)) for i in range(20)]
    clauses = [f"(assert (or {each} (<= x{i} x29)))" for i, each in enumerate(atoms)]
    status, statistics = solved("".join(clauses))
    assert (status, statistics["decisions"], statistics["pivots"]) == ("sat", 20, 0)

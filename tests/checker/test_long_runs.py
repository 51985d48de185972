"""Memory follows what is live, and forgetting the rest changes no query."""

import pytest

from certlra_check import Script, verify_section
from certlra_check.readers import scope

NAMES = [f"v{i}" for i in range(40)]
LONG = f"(+ {' '.join(NAMES)})"
PRELUDE = (
    "".join(f"(declare-const {name} Int)" for name in NAMES)
    + f"(define-const total Int (+ {LONG} 1))(declare-const x Int)"
    + "(define-fun above ((a Int) (b Int)) Bool (> a b))(assert (above total 0))"
)
ONES = [f"value 1 |{name}|" for name in NAMES]


def is_sat(query, *values):
    lines = [f"query {query.number} sat", *ONES, *[f"value {value}" for value in values], "end"]
    return verify_section(query, lines)[0] == "verified"


@pytest.mark.parametrize(
    "turn",
    [
        "(push)(assert {})(check-sat)(pop)",
        "(push)(declare-const y Int)(push 2)(assert {})(check-sat)(pop 2)(assert (< 0 1))(pop)",
        "(check-sat {})",
    ],
)
def test_many_queries_on_one_stack(turn):
    """Each is checked only once all have been read."""
    wishes = [f"(and (above (+ {LONG} x) (+ total {i})) (< x {i + 3}))" for i in range(250)]
    queries = list(Script("problem").queries(PRELUDE + "".join(map(turn.format, wishes))))
    assert max(query.problems[0].terms.size() for query in queries) < 300
    assert len({id(query.problems[0].terms) for query in queries}) < 10
    for i, query in list(enumerate(queries))[::7]:
        assert [is_sat(query, f"{i + k} |x|") for k in (1, 2, 3)] == [False, True, False]


def test_what_certificates_declare_is_forgotten():
    sizes = []
    for query in Script("problem").queries("(assert false)" + "(check-sat)" * 300):
        steps = [f"bool p |{query.number}|", "assume 1 false"]
        verdict = verify_section(query, [f"query {query.number} unsat", *steps, "end"])
        assert verdict == ("verified", "unsat")
        sizes.append(query.problems[0].terms.size())
    assert max(sizes) < 220


@pytest.mark.parametrize("term", ["(above {} 0)", f"(let ((a (+ {LONG} {{}}))) true)"])
def test_calls_and_long_sums_are_forgotten_though_they_make_no_node(term):
    script, turns = Script("problem"), [f"(push)(assert {term.format(i)})(pop)" for i in range(300)]
    list(script.queries(PRELUDE + "".join(turns)))
    extent = script._state._scope.extent()
    assert extent.calls + extent.sums < 250


def test_a_let_leaves_no_name_behind():
    script = Script("problem")
    list(script.queries("(assert (let ((a true) (b true)) (let ((a b)) a)))"))
    assert script._state._scope.bound == {}


GLOBAL = "(set-option :global-declarations true)"
CHURN = "(push)(assert (or " + " ".join(f"(< x {i})" for i in range(100, 200)) + "))(pop)"


@pytest.mark.parametrize(
    "script",
    [
        f"{PRELUDE}(define-const five Bool (= x 5))",
        f"{PRELUDE}(push)(define-const five Bool (= (+ x total) 46))",
        f"{PRELUDE}(check-sat-assuming ((! (= x 5) :named five)))",
        f"{GLOBAL}{PRELUDE}(push)(define-const five Bool (= x 5))(pop)",
        f"{GLOBAL}{PRELUDE}(define-const five Bool (= x 5))(reset-assertions)",
        f"{PRELUDE}{CHURN}(reset-assertions){PRELUDE}(define-const five Bool (= x 5))",
        f"{PRELUDE}(push)(assert (above x 4))(pop){CHURN}(define-const five Bool (and (< x 6) (above x 4)))",
        f"{PRELUDE}(define-const five Bool (and (< x 5.5) (< 4.5 x)))",
    ],
)
def test_nothing_live_is_forgotten(monkeypatch, script):
    monkeypatch.setattr(scope, "GARBAGE_TO_IGNORE", -(10**6))  # so it collects at every chance
    *_, query = Script("problem").queries(f"{script}{CHURN}(assert five){CHURN}(check-sat)")
    assert [is_sat(query, f"{x} |x|") for x in (4, 5, 6)] == [False, True, False]
    whole = verify_section(query, [f"query {query.number} sat", *ONES, "value 11/2 |x|", "end"])
    assert "not whole" in whole[1]


def test_a_copied_table_knows_its_integers(monkeypatch):
    monkeypatch.setattr(scope, "GARBAGE_TO_IGNORE", -(10**6))
    text = "(declare-const n Int)(declare-const r Real)(assert (< n 1))(assert (<= n 0))"
    (query,) = Script("problem").queries(f"{text}(assert (< r 1))(assert (<= r 0))(check-sat)")
    below, at_most, real_below, real_at_most = query.problems[0].formulas
    assert (below == at_most, real_below == real_at_most) == (True, False)

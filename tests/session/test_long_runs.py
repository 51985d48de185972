"""In a long run, the table of terms follows what is live."""

import random

from certlra.formats.smtlib import symbols
from certlra.formats.sources import Source
from certlra.session import context
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.support.budget import Budget

LIVE = """(declare-const x Real)(declare-const n Int)(declare-const p Bool)
(declare-fun f (Int) Bool)(define-fun near ((a Real)) Bool (< (- x 9) a (+ x 9)))
(define-const half Int (div n 2))(assert (! (xor p (ite (< x 0) p (= n 3))) :named label))
(assert (<= 0 (! (ite p x (+ n 0.5)) :named chosen) 20))(assert (and (near 1) (<= 0 n 20)))"""


def run(script):
    """The claims, which are checked, and the greatest size of the table."""
    session, certifier = Session(Budget(), Budget()), Certifier("run", script, Budget())
    session.admit_functions()
    queries = session.queries(Source("run", script))
    found = [(session.answer(certifier).settled().claim(), len(at.terms.items)) for at in queries]
    return [claim for claim, _ in found], max(size for _, size in found)


def test_dead_terms_are_freed_and_the_answers_stay(monkeypatch):
    draw, script = random.Random(1), "(push)(declare-const gone Real)(pop)" + LIVE
    for count in range(160):
        if count == 20:
            script += "(push)(assert (f half))"
        if count == 90:
            script += "(pop)(assert-soft (> n 5) :weight 2)(assert-soft p)(maximize half)"
        atoms = " ".join(f"(> (+ x y) {count}.{digit})" for digit in range(1, 9))
        last = "(not (f 1))" if count < 90 else "label"
        script += f"""(push)(declare-const y Real)(assert (or {atoms}))(assert (near 1))
            (check-sat (> chosen {draw.randint(0, 30)}) (< half {draw.randint(1, 4)}) {last})(pop)"""
    expected, most_without = run(script)
    monkeypatch.setattr(context, "TOLERATED_DEAD_TERMS", 0)
    claims, most = run(script)
    assert claims == expected
    assert {"sat", "unsat", "infeasible"} < set(claims)
    assert 4 * most < most_without


def test_constants_that_are_kept_packed_mean_the_same(monkeypatch):
    script = LIVE + "(check-sat (= half 1) p (> x 2))(check-sat (< 0 n 1))(check-sat (< 0 x 1))"
    for count in range(40):
        script += f"(push)(assert (or (> x {count}.5) (> (+ x n) {count})))(check-sat)(pop)"
    monkeypatch.setattr(context, "TOLERATED_DEAD_TERMS", 0)
    expected = run(script)
    monkeypatch.setattr(symbols, "MOST_UNPACKED", 0)
    assert run(script) == expected
    assert expected[0][:3] == ["sat", "unsat", "sat"]

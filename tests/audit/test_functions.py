"""Claims about scripts with functions, sorts and quantifiers."""

import pytest

from certlra.audit.auditor import Auditor
from certlra.formats.sources import Source

SCRIPT = """(declare-sort U 0)(declare-const u U)(declare-const v U)(declare-const n Int)
(declare-fun size (U) Int)(declare-fun holds (Int Bool) Bool)
(assert (< (size u) (size v) n))
(assert (holds n true))
(assert (= (div n 0) 4))
"""
Z3 = """sat ((declare-fun U!val!0 () U)(define-fun u () U U!val!0)(define-fun v () U U!val!1)
(define-fun n () Int 3)(define-fun size ((x!0 U)) Int (ite (= x!0 U!val!1) 2 (- 1)))
(define-fun k!0 ((x!0 Int)) Bool (let ((a!1 (= x!0 3))) (or a!1 (not true))))
(define-fun holds ((x!0 Int) (x!1 Bool)) Bool (and (k!0 x!0) x!1))
(define-fun div0 ((x!0 Int) (x!1 Int)) Int 4))"""
STANDARD = Z3.replace("U!val!0)", "(as @U_0 U))").replace("U!val!1", "(as @U_1 U)")
AXIOM = "(assert (forall ((e U)) (> (size e) 0)))"
VERIFIED = "the checker verifies its model"
BROKEN = "its model breaks an assertion"


@pytest.mark.parametrize(
    ("more", "output", "verdict", "reason"),
    [
        ("", Z3, "confirmed", VERIFIED),
        ("", STANDARD, "confirmed", VERIFIED),
        ("", Z3.replace(" 2 (- 1)", " 3 (- 1)"), "refuted", BROKEN),
        ("", Z3.replace("v () U U!val!1", "v () U U!val!0"), "refuted", BROKEN),
        ("", Z3.replace("(= x!0 3)", "(= x!0 4)"), "refuted", BROKEN),
        ("", Z3.replace("Int 4)", "Int 5)"), "refuted", BROKEN),
        (
            "",
            Z3.replace(" 2 (- 1)", " 0.5 0"),
            "refuted",
            "its model gives 'size' a value of the wrong sort",
        ),
        (
            "",
            Z3.replace("(k!0 x!0)", "(holds x!0 x!1)"),
            "confirmed",
            f"{VERIFIED}, with the values that it leaves out",
        ),
        ("", "sat ((n 3))", "confirmed", f"{VERIFIED}, with the values that it leaves out"),
        (
            "(assert (exists ((i Int)) (> i n)))",
            Z3,
            "confirmed",
            f"{VERIFIED}, with the values that it leaves out",
        ),
        ("", "unsat", "refuted", "there is a model"),
        ("(assert (= u v))", "unsat", "confirmed", "by a certificate"),
        (f"{AXIOM}(assert (= u v))", "unsat", "confirmed", "by a certificate"),
        (f"{AXIOM}(assert (= u v))", Z3, "refuted", "it is unsat, by a certificate"),
        (AXIOM, "unsat", "undecided", "a quantifier"),
        (AXIOM, Z3, "undecided", "a quantifier"),
    ],
)
def test_verdicts(write, more, output, verdict, reason):
    source = Source("problem.smt2", f"{SCRIPT}{more}(check-sat)")
    (finding,) = Auditor(60, 0).saved(source, str(write(output, "answer")))
    assert finding.verdict == verdict
    assert reason in finding.reason if verdict == "undecided" else reason == finding.reason

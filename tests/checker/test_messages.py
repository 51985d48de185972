"""Whole messages, which programs may have come to rely on."""

import pytest

from certlra_check import InputError, Script, verify_files
from support.checking import verdict

DECLARED = "(declare-const x Real)(declare-const n Int)(declare-const p Bool)\n"
TERMS = "real x |x|; bool p |p|; atom lt 1 x < 0; atom le 1 x <= 0; atom eq 1 x = 0"
MALFORMED = "is malformed or not supported in this form"
NO_SHAPE = "is malformed, undeclared or outside linear arithmetic"


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            "comb 1 1 lt 1 lt -1 le => false",
            "comb: the multiplier of the inequality le is negative",
        ),
        (
            "comb 7 1 lt => le; comb 8 -1 7 => false",
            "comb: the multiplier of the inequality le is negative",
        ),
        ("comb 1 1 z => false", "comb: 'z' is not a declared formula"),
        (
            "assume 1 false; resolve 2 : 1; comb 3 1 2 => false",
            "comb: false is not an inequality or an equality",
        ),
        (
            "comb 1 1 lt 1 le slack z",
            "comb: expected premises, '=>', a conclusion and no negative slack",
        ),
        (
            "atom a 1 x <= 0; atom b 1 x = 0; define 1 a : -b a",
            "define: this is not a defining clause of the term before ':'",
        ),
        ("xor a x p", "xor: expected Bool, found Real"),
        ("xor a p x", "xor: expected Bool, found Real"),
        ("ite a x p p", "ite: expected Bool, found Real"),
        ("ite a p p x", "ite: expected Bool, found Real"),
        ("ite a p p p p", "ite: this line is malformed or names no rule"),
        ("end a", "end: this line is malformed or names no rule"),
        ("ray 1 |x|", "ray: '1' is not a new name"),
        ("assume", "assume: '' is not a new step number"),
        (
            "abcdefghijklmnopqrstuvwxyz a",
            "abcdefghijklmnopqrst: this line is malformed or names no rule",
        ),
    ],
)
def test_steps(steps, message):
    line = verdict(DECLARED + "(assert false)(check-sat)", f"query 1 unsat; {TERMS}; {steps}; end")
    assert line == f"rejected: line {7 + steps.count(';')}: {message}"


def test_a_missing_integer():
    line = verdict(DECLARED + "(assert (< n 0))(check-sat)", "query 1 sat; end")
    assert line == "rejected: line 2: end: 'n' has no value of sort Int"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(assert p) )", "2:12: ')' is unmatched or outside a command"),
        ("()", f"2:1: the command '' {MALFORMED}"),
        ("((exit))", f"2:1: the command '' {MALFORMED}"),
        ("(declare-fun a ())", f"2:1: the command 'declare-fun' {MALFORMED}"),
        ("(declare-const a Real Real)", f"2:1: the command 'declare-const' {MALFORMED}"),
        ("(define-const a Real 1 2)", f"2:1: the command 'define-const' {MALFORMED}"),
        ("(define-fun f ((a Real)) Real 1 2)", f"2:1: the command 'define-fun' {MALFORMED}"),
        ("(define-sort S () Real Int)", f"2:1: the command 'define-sort' {MALFORMED}"),
        (
            "(define-sort S () Real)(define-sort S () Int)",
            "2:24: the sort 'S' is already declared",
        ),
        ("(push 2)(pop 1 1)", f"2:9: the command 'pop' {MALFORMED}"),
        ("(reset-assertions 1)", f"2:1: the command 'reset-assertions' {MALFORMED}"),
        ("(check-sat-assuming (p) (p))", f"2:1: the command 'check-sat-assuming' {MALFORMED}"),
        ("(push (1))", "2:1: expected a number of levels, and no more popped than pushed"),
        ("(push \u0663)", "2:1: expected a number of levels, and no more popped than pushed"),
        ("(assert (not ()))", "2:14: '()' is malformed, undeclared or outside linear arithmetic"),
        ("(assert (let))", f"2:9: 'let' {NO_SHAPE}"),
        ("(assert (let ((a p))))", f"2:9: 'let' {NO_SHAPE}"),
        ("(assert (let ((a p)) a a))", f"2:9: 'let' {NO_SHAPE}"),
        ("(assert (let a a))", "2:9: expected a list"),
        ("(assert (let (a p) a))", "2:9: expected a list of 2 items"),
        ("(assert (let (()) p))", "2:9: expected a list of 2 items"),
        ("(assert (let ((a)) p))", "2:9: expected a list of 2 items"),
        ("(assert (let ((a p (b p))) a))", "2:9: expected a list of 2 items"),
        ("(assert (not (let (a p)) a))", "2:14: expected a list of 2 items"),
        ("(assert (< (- p) 0))", "2:12: expected Real, found Bool"),
        ("(assert (< (+ n n p) 0))", "2:12: expected Real, found Bool"),
        ("(assert (!))", f"2:9: '!' {NO_SHAPE}"),
        ("(define-fun f (a) Bool p)", "2:1: expected a list of 2 items"),
        ("(define-fun f ((a Int Int)) Bool p)", "2:1: expected a list of 2 items"),
        ("(assert (and (not p) z))", "2:9: 'z' is not a declared constant"),
        ("(assert (+ (- x) 1))", "2:1: expected Bool, found Real"),
        ("(assert (>= x))", "2:9: >= cannot take 1 arguments"),
        ("(assert (> x))", "2:9: > cannot take 1 arguments"),
        ("(assert (< 0 (mod p 0)))", "2:14: expected Real, found Bool"),
    ],
)
def test_scripts(text, message):
    with pytest.raises(InputError) as caught:
        list(Script("problem").queries(DECLARED + text))
    assert str(caught.value) == f"problem:{message}"


def test_a_problem_that_cannot_be_decoded(write):
    damaged = str(write(b"\x1f\x8b" + bytes(20)))
    with pytest.raises(InputError, match=r":1:1: damaged file: "):
        list(verify_files(damaged, str(write("certlra 1", "proof"))))

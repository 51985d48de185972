"""Uninterpreted functions: reading them, congruence, and their entries in a model."""

import pytest

from certlra_check import InputError, Script
from support.checking import verdict

DECLARED = """
(declare-const x Real)(declare-const y Real)(declare-const n Int)(declare-const p Bool)
(declare-fun f (Real) Real)(declare-fun g (Int Real) Int)(declare-fun holds (Bool) Bool)
"""
TERMS = (
    "real x |x|; real y |y|; int n |n|; bool p |p|; sum zero; sum one 1;"
    "realfun f |f|; intfun g |g|; intfun holds |holds|;"
    "apply fx f x; apply fy f y; apply gx g n x; apply gy g one y;"
    "atom xy 1 x -1 y = 0; atom n1 1 n = 1; atom fs 1 fx -1 fy = 0; atom gs 1 gx -1 gy = 0;"
)
ASSERTED = "(assert (< (f (+ x x)) 1))(assert (< (g n x) 1))(assert (holds p))"
OK = "end: no step proves false"
NOT_DEFINING = "not a defining clause"
NOT_IN_FORCE = "not an assertion in force"


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("sum s 2 x; apply a f s; atom b 1 a < 1; assume 1 b", OK),
        ("realfun h |f|; sum s 2 x; apply a h s; atom b 1 a < 1; assume 1 b", OK),
        ("intfun h |f|; sum s 2 x; apply a h s; atom b 1 a < 1; assume 1 b", NOT_IN_FORCE),
        ("realfun h |h|; sum s 2 x; apply a h s; atom b 1 a < 1; assume 1 b", NOT_IN_FORCE),
        ("sum s 2 x; apply a f s; atom b 1 a <= 0; assume 1 b", NOT_IN_FORCE),
        ("atom b 1 fx < 1; assume 1 b", NOT_IN_FORCE),
        ("atom b 1 gx <= 0; assume 1 b", OK),
        ("apply a g x n; atom b 1 a <= 0; assume 1 b", NOT_IN_FORCE),
        ("realfun h |g|; apply a h n x; atom b 1 a < 1; assume 1 b", NOT_IN_FORCE),
        ("ite i p one zero; apply a holds i; atom b 1 a >= 1; assume 1 b", OK),
        ("ite i p zero one; apply a holds i; atom b 1 a >= 1; assume 1 b", NOT_IN_FORCE),
        ("congruence c fx fy; define 1 c : -xy fs", OK),
        ("congruence c fy fx; define 1 c : fs false -xy", OK),
        ("congruence c gx gy; define 1 c : -n1 -xy gs", OK),
        ("congruence c fx fx; define 1 c : true", OK),
        ("realfun h |f|; apply a h y; congruence c fx a; define 1 c : -xy fs", OK),
        ("apply a g n y; atom e 1 a -1 gx = 0; congruence c gx a; define 1 c : -xy e", OK),
        ("congruence c fx fy; define 1 c : fs", NOT_DEFINING),
        ("congruence c fx fy; define 1 c : -xy", NOT_DEFINING),
        ("congruence c fx fy; define 1 c : xy -fs", NOT_DEFINING),
        ("congruence c fx fy; define 1 c : -xy gs", NOT_DEFINING),
        ("congruence c gx gy; define 1 c : -xy gs", NOT_DEFINING),
        ("congruence c gx gy; define 1 c : -n1 gs", NOT_DEFINING),
        ("define 1 fx : -xy fs", NOT_DEFINING),
        ("define 1 f : -xy fs", NOT_DEFINING),
        ("realfun h |h|; apply a h y; congruence c fx a", "different functions"),
        ("intfun h |f|; apply a h y; congruence c fx a", "different functions"),
        ("apply a f x y; congruence c fx a", "numbers of arguments"),
        ("apply a f x y; congruence c a fx", "numbers of arguments"),
        ("congruence c fx y", "'y' is not a declared application"),
        ("sum s 1 fx; congruence c s fy", "'s' is not a declared application"),
        ("congruence c fx", "malformed"),
        ("congruence c fx fy fy", "malformed"),
        ("apply a f", "malformed"),
        ("apply a x y", "'x' is not a declared function"),
        ("apply a f p", "'p' is not a declared numeric term"),
        ("apply a f f", "'f' is not a declared numeric term"),
        ("congruence c fx fy; assume 1 c", "'c' is not a declared formula"),
        ("congruence c fx fy; real c |c|", "not a new name"),
        ("real f |f|", "not a new name"),
        ("intfun x |x|", "not a new name"),
        ("intfun h h", "between bars"),
        ("entry 1 2 |f|", "not a new name"),
    ],
)
def test_steps(steps, reason):
    line = verdict(f"{DECLARED}{ASSERTED}(check-sat)", f"query 1 unsat; {TERMS} {steps}; end")
    assert reason in line


SAT, FALSE = "verified: sat", "of those in force is false"
MISSING, MALFORMED = "has no entry for some arguments", "expected a value, and one or more"


@pytest.mark.parametrize(
    ("formula", "entries", "reason"),
    [
        ("(= (f x) 0.75)", "entry 3/4 1/2 |f|", SAT),
        ("(= (f x) (f y) 3)", "entry 3 3/6 |f|; entry 9 1 |f|; entry 9 1/2 |other|", SAT),
        ("(= (f (f x)) 4)", "entry 3 1/2 |f|; entry 4 3 |f|", SAT),
        ("(= (g n x) 2)", "entry 4/2 7 1/2 |g|; entry 1/2 1/2 7 |g|", SAT),
        ("(and (holds p) (not (holds false)))", "entry 1 1 |holds|; entry 0 0 |holds|", SAT),
        ("(and (holds p) (not (holds false)))", "entry 5 1 |holds|; entry -5 0 |holds|", SAT),
        ("(= ((as f Real) x) 3)", "entry 3 1/2 |f|", SAT),
        ("(= (f x) 3)", "entry 2 1/2 |f|", FALSE),
        ("(distinct (f x) (f y))", "entry 3 1/2 |f|", FALSE),
        ("(holds p)", "entry 0 1 |holds|", FALSE),
        ("(distinct (f x) (f y))", "entry 3 1/2 |f|; entry 4 2/4 |f|", MALFORMED),
        ("(= (f x) 3)", "entry 3 |f|", MALFORMED),
        ("(= (f x) 3)", "entry |f|", MALFORMED),
        ("(= (f x) 3)", "entry 3 1 |f|", MISSING),
        ("(= (f x) 3)", "entry 3 1/2 1/2 |f|", MISSING),
        ("(= (f x) 3)", "entry 3 1/2 |g|; value 3 |f|", MISSING),
        ("(= (g n x) 2)", "entry 2 1/2 7 |g|", MISSING),
        ("(< (g n x) 2)", "entry 1/2 7 1/2 |g|", "'g' has a value that is not whole"),
        ("(holds p)", "entry 3/2 1 |holds|", "'holds' has a value that is not whole"),
        ("(holds p)", "entry true 1 |holds|", "not an integer or a fraction"),
        ("(= (f x) 3)", "entry 3 1/2", "between bars"),
        ("(= (f x) 3)", "entry 3 1/2 |f| 1", "between bars"),
    ],
)
def test_models(formula, entries, reason):
    values = "value 1/2 |x|; value 2/4 |y|; value 7 |n|; value true |p|"
    problem = f"{DECLARED}(assert {formula})(check-sat)"
    assert reason in verdict(problem, f"query 1 sat; {values}; {entries}; end")


@pytest.mark.parametrize(
    ("ray", "reason"),
    [
        ("ray 1 |y|", "verified: unbounded"),
        ("ray 1 |y|; ray 1 |x|", "an argument of 'f' moves along the ray"),
        ("ray 1 |y|; ray -1 |x|", "an argument of 'f' moves along the ray"),
        ("ray 1 |f|", "the ray does not improve the objective"),
    ],
)
def test_rays(ray, reason):
    problem = f"{DECLARED}(maximize (+ y (f x)))(check-sat)"
    model = "value 0 |x|; value 0 |y|; entry 1 0 |f|"
    assert reason in verdict(problem, f"query 1 unbounded; {model}; {ray}; end")


@pytest.mark.parametrize(
    ("commands", "entries"),
    [
        ("(define-fun twice ((a Real)) Real (f (f a)))(assert (= (twice 1) 3))", "2 1 |f|;3 2 |f|"),
        ("(push)(declare-fun h (Int) Int)(pop)(declare-fun h (Int) Bool)(assert (h 2))", "1 2 |h|"),
        ("(define-sort S () Int)(declare-fun |a 1| (S) S)(assert (= (|a 1| 2) 3))", "3 2 |a 1|"),
        ("(declare-fun abs (Int) Int)(assert (= (abs 1) -1))", "-1 1 |abs|"),
        (
            "(declare-const |a\n| Int)(declare-fun |a\r| (Int) Int)(assert (= (|a\r| 1) 2))",
            "2 1 |a\\n|2|",
        ),
    ],
)
def test_scripts(commands, entries):
    section = f"query 1 sat; entry {entries.replace(';', '; entry ')}; end"
    assert verdict(f"{DECLARED}{commands}(check-sat)", section) == SAT


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        ("(assert (< (f) 0))", "expected 1 arguments"),
        ("(assert (< (f x y) 0))", "expected 1 arguments"),
        ("(assert (< f 0))", "'f' is not a declared constant"),
        ("(assert (< (f p) 0))", "expected Real, found Bool"),
        ("(assert (< (g x x) 0))", "expected Int, found Real"),
        ("(assert (< (g (f n) x) 0))", "expected Int, found Real"),
        ("(assert (holds 1))", "expected Bool, found Real"),
        ("(assert (g n x))", "expected Bool, found Real"),
        ("(assert (< (holds p) 1))", "expected Real, found Bool"),
        ("(assert (let ((f 1)) (< (f x) 0)))", "'f' is malformed"),
        ("(define-fun h ((a Bool)) Real (f a))", "expected Real, found Bool"),
        ("(define-fun h ((a Int)) Int (f a))", "expected Int, found Real"),
        ("(define-fun h ((a Int)) Int (abs a))(declare-fun abs (Int) Int)", "already declared"),
        ("(push)(declare-fun h (Int) Bool)(pop)(assert (h 1))", "'h' is malformed"),
        ("(declare-fun x (Int) Int)", "already declared"),
        ("(declare-fun + (Int) Int)", "already declared"),
        ("(set-logic QF_UFLIA)(declare-fun abs (Int) Int)", "already has a meaning"),
        ("(declare-fun h (Text) Int)", "'Text' is undeclared"),
        ("(declare-fun h (Int) Text)", "'Text' is undeclared"),
        ("(declare-fun 1 (Int) Int)", "expected a symbol"),
        ("(declare-fun h (Int) Int Int)", "'declare-fun' is malformed"),
    ],
)
def test_refusals(commands, message):
    with pytest.raises(InputError, match=message):
        list(Script("problem").queries(DECLARED + commands))

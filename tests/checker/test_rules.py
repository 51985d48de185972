"""For each rule, tiny certificates to accept and to reject.

A step is judged by whether the checker gets past it. Whole refutations come last.
"""

import pytest

from support.checking import verdict

PROBLEM = """
(declare-const x Real)(declare-const y Real)
(declare-const p Bool)(declare-const q Bool)(declare-const r Bool)
(assert (<= (- (* 2 x) y) 1))
(assert (<= (- (* 4 y) (* 2 x)) 6))
(assert (or p q))
(assert (not p))
(check-sat)
"""
TERMS = (
    "real x |x|; real y |y|; bool p |p|; bool q |q|; bool r |r|;"
    "atom h1 2 x -1 y <= 1; atom h2 -2 x 4 y <= 6; and neither -p -q;"
    "atom le 1 x <= 0; atom lt 1 x < 0; atom ge 1 x >= 0; atom gt 1 x > 0;"
    "atom eq 1 x = 0; atom one 1 x = 1; atom same 1 x -1 y = 0; atom y0 1 y = 0;"
)
OK = "end: no step proves false"
CONTRADICTION = "the sum is no contradiction"
BOUND = "the bound or strictness"
NOT_DEFINING = "not a defining clause"

ASSUME = [
    ("assume 1 h1", OK),
    ("assume 1 -neither", OK),
    ("atom a 4 x -2 y <= 2; assume 1 a", OK),
    ("atom a 1/2 y -1 x >= -1/2; assume 1 a", OK),
    ("atom a 2 x -1 y > 1; assume 1 -a", OK),
    ("and a -q true -p -q; assume 1 -a", OK),
    ("atom a 2 x -1 y < 1; assume 1 a", "not an assertion in force"),
    ("atom a 2 x -1 y <= 0; assume 1 a", "not an assertion in force"),
    ("atom a -2 x 1 y <= -1; assume 1 a", "not an assertion in force"),
    ("assume 1 -h1", "not an assertion in force"),
    ("assume 1 p", "not an assertion in force"),
    ("assume 1 false", "not an assertion in force"),
    ("assume 1", "not an assertion in force"),
    ("assume 1 h1 h2", "not an assertion in force"),
    ("assume 1 :", "not an assertion in force"),
    ("assume 1 h1 : h2", "not an assertion in force"),
    ("real z |z|; atom a 2 z -1 y <= 1; assume 1 a", "not an assertion in force"),
    ("assume 1 nothing", "not a declared formula"),
    ("assume 1 x", "not a declared formula"),
]
DEFINE = [
    ("define 1 neither : -neither -p r", NOT_DEFINING),
    ("and w p q r le lt ge true; define 1 w : w -p -q -r -le -lt -ge", OK),
    ("and w p q r le lt ge true; define 1 w : -w false r", OK),
    ("and w p q r le lt ge true; define 1 w : -w r q", NOT_DEFINING),
    ("and a p q r; define 1 a : -a q; define 2 a : a -p -q -r; define 3 a : -r a -q -p", OK),
    ("and a p q; define 1 a : a q", NOT_DEFINING),
    ("and a p q; define 1 a : -a r", NOT_DEFINING),
    ("and a p q; define 1 a : -a -p", NOT_DEFINING),
    ("and a p q r; define 1 a : a -p -q", NOT_DEFINING),
    (
        "xor a p q; define 1 a : -a p q; define 2 a : -a -p -q; define 3 a : a -p q; define 4 a : a p -q",
        OK,
    ),
    ("xor a -q p; define 1 a : a p q; define 2 a : -a -p q", OK),
    ("xor a p q; define 1 a : a p q", NOT_DEFINING),
    ("xor a p q; define 1 a : -a -p q", NOT_DEFINING),
    (
        "ite a p q r; define 1 a : -a -p q; define 2 a : -a p r; define 3 a : a -p -q; define 4 a : a p -r",
        OK,
    ),
    ("ite a p q r; define 1 a : -a p q", NOT_DEFINING),
    ("ite a -p q r; define 1 a : -a -p q", NOT_DEFINING),
    ("define 1 eq : eq -le -ge; define 2 eq : -eq le; define 3 eq : -eq -lt", OK),
    ("define 1 eq : eq -le", NOT_DEFINING),
    ("define 1 eq : -eq lt", NOT_DEFINING),
    (
        "ite v p x y; atom a 1 v -1 x = 0; atom b 1 y -1 v = 0; define 1 v : -p a; define 2 v : p b",
        OK,
    ),
    ("sum s 2 x 1; ite v -p s y; atom a 1 v -2 x = 1; define 1 v : p a", OK),
    ("ite v p x y; atom a 1 v -1 x = 0; define 1 v : p a", NOT_DEFINING),
    ("ite v p x y; atom a 1 v -1 x = 0; define 1 v : a", NOT_DEFINING),
    ("ite v p x y; ite u p y x; atom a 1 u -1 x = 0; define 1 v : -p a", NOT_DEFINING),
    ("and a p q; define 1 a :", NOT_DEFINING),
    ("and a p q; define 1 a -a q", NOT_DEFINING),
    ("and a p q; define 1 neither : -a q", NOT_DEFINING),
    ("and a p q; define 1 a p : -a q", NOT_DEFINING),
    ("and a p q; define 1 : -a q", NOT_DEFINING),
    ("and a p q r le ge; define 1 a : -a p; define 2 a : -a lt", NOT_DEFINING),
    ("xor a p -q; define 1 a : -a -p q; define 2 a : a -p -q", OK),
    ("xor a p -q; define 1 a : a -p q", NOT_DEFINING),
    ("and a true -p; define 1 a : -a -p", OK),
    ("and a true -p; define 1 a : -p", NOT_DEFINING),
    ("sum s 1 x 1 y; define 1 s : p", NOT_DEFINING),
    ("define 1 le : -le ge", NOT_DEFINING),
    ("define 1 p : p", NOT_DEFINING),
    ("define 1 le : le", NOT_DEFINING),
    ("define 1 nothing :", NOT_DEFINING),
    ("define 1", NOT_DEFINING),
]
COMB = [
    ("atom g 1 x 1 y <= 4; comb 1 1 h1 1/2 h2 => g", OK),
    ("atom g 1 x 1 y <= 5; comb 1 1 h1 1/2 h2 => g slack 1", OK),
    ("atom g 1 x 1 y < 5; comb 1 1 h1 1/2 h2 => g slack 1", OK),
    ("atom g 1 x 1 y <= 3; comb 1 1 h1 1/2 h2 => g slack 1", BOUND),
    ("atom g 1 x 1 y <= 3; comb 1 1 h1 1/2 h2 => g slack -1", "negative slack"),
    ("atom g 1 x 1 y <= 5; comb 1 1 h1 1/2 h2 => g", BOUND),
    ("atom g 1 x 1 y < 4; comb 1 1 h1 1/2 h2 => g", BOUND),
    ("atom g 1 x 1 y = 4; comb 1 1 h1 1/2 h2 => g", BOUND),
    ("atom g 1 x 2 y <= 4; comb 1 1 h1 1/2 h2 => g", "coefficients"),
    ("comb 1 1 lt 1 ge => false", OK),
    ("comb 1 1 -le 1 le => false", OK),
    ("comb 1 1 lt => le; comb 2 1 lt => -ge", OK),
    ("comb 1 1 le 1 ge => false", CONTRADICTION),
    ("comb 1 1 -lt 1 -gt => false", CONTRADICTION),
    ("comb 1 0 lt => false", CONTRADICTION),
    ("comb 1 1 le 1 ge 0 lt => false", CONTRADICTION),
    ("comb 1 => false", CONTRADICTION),
    ("comb 1 => false slack 1", CONTRADICTION),
    ("comb 1 1 lt => false", "coefficients"),
    ("comb 1 1 lt -1 le => false", "is negative"),
    ("comb 1 1 eq -1 one => false", OK),
    ("comb 1 -1 eq 1 one => false", CONTRADICTION),
    ("comb 1 1 eq -1 same => y0; comb 2 -1 eq => ge", OK),
    ("comb 1 1 le => eq", BOUND),
    ("comb 1 1 eq => lt", BOUND),
    ("comb 1 1 eq => one slack 1", BOUND),
    ("comb 1 1 -eq 1 ge => false", "not an inequality or an equality"),
    ("comb 1 1 eq => -one", "not an inequality or an equality"),
    ("comb 1 1 p => false", "not an inequality or an equality"),
    ("comb 1 1 le => p", "not an inequality or an equality"),
    ("assume 1 h1; assume 2 h2; atom g 1 x 1 y <= 4; comb 3 1 1 1/2 2 => g; resolve 4 g : 3", OK),
    ("assume 1 h1; atom g 1 x 1 y <= 4; comb 3 1 1 1/2 h2 => g; resolve 4 g : 3", "no conflict"),
    ("comb 1 1 lt => le; comb 2 1 1 1 gt => false; resolve 3 -lt -gt : 2", OK),
    ("comb 1 1 lt => le; comb 2 1 1 1 gt => false; resolve 3 -gt : 2", "no conflict"),
    ("comb 1 1.0 lt 1 ge => false", "not an integer or a fraction"),
    ("comb 1 1e0 lt 1 ge => false", "not an integer or a fraction"),
    ("comb 1 1/0 lt 1 ge => false", "not an integer or a fraction"),
    ("comb 1 1/-1 lt 1 ge => false", "not an integer or a fraction"),
    (f"atom a {10**20 + 3} x <= -6; comb 1 1 a {10**20} ge => false", "coefficients"),
    ("resolve 1 le -le : 9", "there is no step"),
    ("define 1 eq : -eq le; comb 2 1 1 => le", "not an inequality or an equality"),
    ("define 1 eq : le -eq; comb 2 1 1 => le; resolve 3 le -eq : 2", OK),
    ("comb 1 1 eq 1 lt => false slack", "expected premises"),
    ("comb 1 1 lt => le lack 0", "expected premises"),
    ("comb 1 1 lt => le 1 lt slack 0", "expected premises"),
    ("comb 1 1 lt 1 le", "expected premises"),
    ("comb 1 1 le 1 eq -1 eq => eq", BOUND),
    ("comb 1 1 le 1 eq -1 eq => le; comb 2 1 -lt => ge; comb 3 1 -gt => le", OK),
    ("comb 1 1 -lt 1 -gt 1 lt 1 ge => false", OK),
    ("comb 1 1/1x lt 1 ge => false", "not an integer or a fraction"),
    ("comb 1 /1 lt 1 ge => false", "not an integer or a fraction"),
    ("comb 1 a slack 0", "expected premises"),
    ("comb 1", "expected premises"),
    ("comb 1 1 lt 1 ge false", "expected premises"),
    ("comb 1 1 lt 1 => false", "expected premises"),
]
UNITS = "assume 1 -neither; assume 2 -p; define 3 neither : neither p q;"
RESOLVE = [
    (UNITS + "resolve 4 q : 1 2 3", OK),
    (UNITS + "resolve 4 q r : 2 3 1", OK),
    (UNITS + "resolve 4 q : 1 1 2 3 2", OK),
    (UNITS + "resolve 4 q : 3 1 2", "hint 3 leaves two literals open"),
    (UNITS + "resolve 4 q : 1 2", "no conflict"),
    (UNITS + "resolve 4 -q : 1 2 3", "no conflict"),
    (UNITS + "resolve 4 q : 1 2 3; resolve 5 r : 1 2 3", "no conflict"),
    (UNITS + "resolve 4 :", "no conflict"),
    (UNITS + "resolve 4 q q : 1 2 3; resolve 5 -r q : 4", OK),
    (UNITS + "resolve 4 q q : 1 2 3; resolve 5 : 4 4", "no conflict"),
    (UNITS + "resolve 4 q r q : 1 2 3; resolve 5 : 4", "hint 4 leaves two literals open"),
    (UNITS + "resolve 4 q false : 1 2 3; resolve 5 q : 4", OK),
    (UNITS + "define 4 neither : neither false p q; resolve 5 q : 1 2 4", OK),
    ("and t; define 1 t : true; resolve 2 : 1", "no conflict"),
    ("atom a 0 x <= 0; comb 1 1 a 1 lt 1 gt => false; resolve 2 -lt -gt : 1", OK),
    (UNITS + "resolve 4", "no conflict"),
    (UNITS + "resolve 4 : 4", "there is no step '4'"),
    (UNITS + "resolve 4 q : 1 2 -1", "there is no step '-1'"),
    (UNITS + "resolve 4 q : 1 2 3 99", "there is no step '99'"),
    (UNITS + "drop 2; resolve 4 q : 1 2 3", "there is no step '2'"),
    (UNITS + "drop 2 2", "there is no step '2'"),
    (UNITS + "resolve 4 --p : 2", "'--p' is not a declared formula"),
    (UNITS + "resolve 4 -true : 2", "'-true' is not a declared formula"),
    (UNITS + "resolve 4 -false : 2", "'-false' is not a declared formula"),
    (UNITS + "drop 7", "there is no step '7'"),
    (UNITS + "resolve 3 q : 1 2 3", "not a new step number"),
    (UNITS + "resolve -4 q : 1 2 3", "not a new step number"),
]
DECLARE = [
    ("bool a |", "between bars"),
    ("bool a ab|", "between bars"),
    ("bool p |q|", "not a new name"),
    ("atom x 1 x <= 0", "not a new name"),
    ("and false p", "not a new name"),
    ("and -a p", "not a new name"),
    ("and 7 p", "not a new name"),
    ("and a a", "not a declared formula"),
    ("atom a 1 p <= 0", "not a declared numeric term"),
    ("atom a 1 x != 0", "malformed"),
    ("xor a p q r", "malformed"),
    ("ite a p x q", "expected Real, found Bool"),
    ("real z |z| more", "between bars"),
    ("real z|z| |", "not a new name"),
    ("atom a 0", "malformed"),
    ("atom a <= 0; assume 1 h1", OK),
    ("truth a 1 x <= 0", "malformed"),
    ("floor a x y", "malformed"),
    ("or a p q r", "malformed"),
    ("real z z", "between bars"),
    ("option trust true", "names no rule"),
    ("hole h", "names no rule"),
    ("value 1 |x|", "not a new name"),
]


@pytest.mark.parametrize(("steps", "reason"), ASSUME + DEFINE + COMB + RESOLVE + DECLARE)
def test_step(steps, reason):
    line = verdict(PROBLEM, f"query 1 unsat; {TERMS} {steps}; end")
    assert line.startswith("rejected: line ")
    assert reason in line


CLASH = "real x |x|; atom lt 1 x < 0; atom gt 1 x > 0;"
REFUTATION = CLASH + "assume 1 lt; assume 2 gt; comb 3 1 1 1 2 => false; end"


@pytest.mark.parametrize(
    ("commands", "query", "accepted"),
    [
        ("(assert (> x 0))", 1, True),
        ("(push 1)(assert (> x 0))", 1, True),
        ("(push 2)(assert (> x 0))(push 1)(pop 1)", 1, True),
        ("(check-sat)(assert (> x 0))", 2, True),
        ("(push 1)(assert (> x 0))(pop 1)", 1, False),
        ("(push 2)(assert (> x 0))(pop 1)", 1, False),
        ("(check-sat-assuming ((> x 0)))", 2, False),
        ("(assert (> x 0))(reset-assertions)", 1, False),
        ("(assert (> x 0))(reset)", 1, False),
        ("; (assert (> x 0))\n", 1, False),
        ('(set-info :source "a""b) (assert (> x 0)) (echo ")', 1, False),
        ("(set-info :source |) (assert (> x 0)) (echo |)", 1, False),
        ("(define-fun positive () Bool (> x 0))", 1, False),
    ],
)
def test_only_what_is_in_force_can_be_assumed(commands, query, accepted):
    problem = f"(declare-const x Real)(assert (< x 0)){commands}(check-sat)"
    line = verdict(problem, f"query {query} unsat; {REFUTATION}")
    assert line == "verified: unsat" if accepted else "not an assertion in force" in line


def test_a_contradiction_under_an_open_assumption_is_not_final():
    problem = "(declare-const x Real)(assert (< x 0))(check-sat)"
    line = verdict(problem, f"query 1 unsat; {CLASH} assume 1 lt; comb 2 1 1 1 gt => false; end")
    assert line == "rejected: line 7: end: no step proves false"


def test_a_valid_step_may_follow_the_contradiction():
    problem = "(declare-const x Real)(assert (< x 0))(assert (> x 0))(check-sat)"
    section = "query 1 unsat;" + REFUTATION.replace("end", "assume 4 lt; end")
    assert verdict(problem, section) == "verified: unsat"


def test_a_bad_step_after_the_contradiction_still_rejects():
    problem = "(declare-const x Real)(assert (< x 0))(assert (> x 0))(check-sat)"
    line = verdict(problem, "query 1 unsat;" + REFUTATION.replace("end", "define 4 lt : lt; end"))
    assert line == "rejected: line 8: define: this is not a defining clause of the term before ':'"

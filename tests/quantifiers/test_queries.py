"""The trusted writer: its queries are unsat only for a right result, about the script as it is."""

import pytest

import certlra_check
from certlra import And, Bool, Certificate, InputError, Ints, Or, Reals, SelfCheckError
from certlra.expressions import as_formula, as_term
from certlra.formats.equivalence.queries import Choice, Claim, script
from certlra.formats.equivalence.stages import Staging
from certlra.formats.sources import Source
from certlra.session.certified import solved
from certlra.support.budget import Budget
from support.quantified import eliminating, result_of

a, x, y = Reals("a x y")
n, i = Ints("n i")
TRUE = as_formula(True)
A, X = "(declare-const a Real)", "(declare-const x Real)"
TWO_INTERVALS = f"{A}{X}(assert (or (<= 0 x 1) (< 3 x 4)))(assert (= a (* 2 x)))"
LOW, HIGH = And(a >= 0, a <= 2), And(a > 6, a < 8)
HALF = [[Choice(TRUE, [(x, a / 2)])]]


def written(text, result, witness, keep=("a",), helpers=(), is_universal=False):
    staging = Staging(Source("p.smt2", text).lexer(), keep, is_universal)
    return script(staging, {staging.whole: Claim(result, witness, list(helpers))})


def answers(problem):
    """The checker's, so where one is `sat` no certificate can ever be accepted for `unsat`."""
    return solved(Source("saved.smt2", problem), Budget())[1]


@pytest.mark.parametrize(
    ("result", "witness", "expected"),
    [
        (Or(LOW, HIGH), HALF, ["unsat", "unsat"]),
        (LOW, HALF, ["sat", "unsat"]),
        (Or(LOW, And(a >= 6, a < 8)), HALF, ["unsat", "sat"]),
        (Or(And(a >= 0, a < 2), HIGH), HALF, ["sat", "unsat"]),
        (Or(LOW, HIGH), [[Choice(TRUE, [(x, a)])]], ["unsat", "sat"]),
        (Or(LOW, HIGH), [[Choice(a <= 2, [(x, a / 2)])]], ["unsat", "sat"]),
        (Or(LOW, HIGH), [], ["unsat", "sat"]),
    ],
    ids=["right", "disjunct dropped", "bound loosened", "bound tightened", "wrong witness", "partial witness", "no witness"],
)  # fmt: skip
def test_only_the_right_claim_is_unsat_both_ways(result, witness, expected):
    assert answers(written(TWO_INTERVALS, result, witness)) == expected


def test_the_same_for_every_x():
    text, witness = f"{A}{X}(assert (=> (<= 0 x 1) (< x a)))", [[Choice(TRUE, [(x, as_term(1))])]]
    found = [answers(written(text, r, witness, is_universal=True)) for r in (a > 1, a >= 1, a > 2)]
    assert found == [["unsat", "unsat"], ["sat", "unsat"], ["unsat", "sat"]]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("(or (and (>= a 0.0) (<= a 2.0)) (and (> a 6.0) (< a 8.0)))", "(and (>= a 0.0) (<= a 2.0))"),
        ("2.0)) (and (> a 6.0)", "2.0)) (and (>= a 6.0)"),
        ("Real (/ a 2.0)", "Real (/ a 3.0)"),
        ("(< 3 x 4)", "(< 3 x 5)"),
    ],
    ids=["disjunct dropped", "bound loosened", "wrong witness", "another problem"],
)  # fmt: skip
def test_a_stored_certificate_is_rejected_for_a_changed_claim(old, new):
    stored = eliminating(TWO_INTERVALS, ["a"]).run().certificate
    assert stored.verify()
    assert stored.problem.count(old) == 1
    assert not Certificate(stored.problem.replace(old, new), stored.text).verify()


@pytest.mark.parametrize("damage", ["result", "witness"])
def test_a_fault_of_the_solver_gives_no_result(damage):
    work = eliminating(TWO_INTERVALS, ["a"])
    claim = work._claim

    def damaged(stage, phrasing):
        found = claim(stage, phrasing)
        return Claim(LOW, found.witness, []) if damage == "result" else Claim(found.result, [], [])

    work._claim = damaged
    with pytest.raises(SelfCheckError, match="rejected"):
        work.run()


@pytest.mark.parametrize(
    ("result", "values"),
    [
        (And(x >= 0, a == 2 * x), []),  # the result is the formula itself
        (TRUE, [(x, x + 1)]),  # no x is equal to these, so the second query would be unsat
        (TRUE, [(x, y + 1), (y, x + 1)]),
        (TRUE, [(i, as_term(1) / 2)]),
        (TRUE, [(i, a)]),
        (TRUE, [(Bool("q"), ~Bool("q"))]),
        (Bool("problem!"), []),
        (Bool("same"), []),
    ],
)
def test_the_checker_refuses_a_claim_that_is_out_of_scope_or_of_the_wrong_sort(result, values):
    text = f"{A}{X}(declare-const y Real)(declare-const i Int)(declare-const q Bool)"
    text += "(define-fun same () Bool (= a (* 2 x)))(assert (and (>= x 0) same))"
    problem = written(text, result, [[Choice(TRUE, values)]])
    with pytest.raises(certlra_check.InputError):
        list(certlra_check.Script("saved.smt2").queries(problem))


@pytest.mark.parametrize(
    ("witness", "helpers"),
    [
        ([[Choice(TRUE, [(x, a), (x, a + 1)])]], []),
        ([[Choice(TRUE, [(x, a)])], [Choice(TRUE, [(x, a + 1)])]], []),
        ([[Choice(TRUE, [(a, as_term(1))])]], []),
        ([], ["-3"]),
    ],
    ids=["twice", "in two lists", "kept", "a helper that is a number"],
)
def test_a_witness_sets_only_its_own_variables_and_each_once(witness, helpers):
    with pytest.raises(ValueError, match=r"may not set|could have a meaning"):
        written(TWO_INTERVALS, TRUE, witness, helpers=helpers)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (f"{X}(assert (> x 0))(push 2)(assert false)(pop 1){A}(assert (> a x))(check-sat)(assert false)", "a > 0"),
        (f"(push)(declare-const a Int)(assert (= a 1))(pop){A}(assert (< 0 a 1))", "0 < a < 1"),
        (f"(set-option :global-declarations true)(push){A}{X}(assert false)(pop)(assert (< 1 x a))", "a > 1"),
        (f"{A}(assert false)(reset){X}{A}(assert (< 1 x a))(exit)(assert false)", "a > 1"),
        (f"{X}(assert false)(reset-assertions){A}(assert (< 1 a))", "a > 1"),
        (f"{A}{X}(assert (< 1 x a))(minimize x)(assert-soft false)(check-sat-assuming (false))", "a > 1"),
        (f"{A}{X}(define-fun above ((a Real)) Bool (> a x))(assert (! (above a) :named up))(assert (=> up (> x 2)))", "a > 2"),
        ("(define-sort N () Int)(declare-const i N)(declare-fun a () N)(assert (= a (* 2 i)))", "a % 2 = 0"),
        (f"{A}(declare-fun f (Real) Real)(declare-sort U 0)(declare-const v (Array Int Int))(assert (> a 0))", "a > 0"),
        (f"{A}(declare-const result! Real)(declare-const |problem!!| Bool)(assert (and problem!! (< 0 result! a)))", "a > 0"),
        (f"{A}(declare-const |x y| Real)(declare-const ?0 Real)(assert (or (< 0 |x y| ?0 a) (< a (- 1))))", "a < -1 or a > 0"),
        # Quantifiers, and the names that they hide.
        (f"{A}(assert (and (> a 0) (exists ((a Real)) (< a 0))))", "a > 0"),
        (f"{A}{X}(assert (= x 1))(assert (let ((b x)) (forall ((x Real)) (=> (< x b) (< x a)))))", "a >= 1"),
        (f"{A}(assert (let ((a (+ a 1))) (let ((a (* 2 a))) (exists ((x Real)) (< 0 x a)))))", "a > -1"),
        (f"{A}(assert (let ((a 0) (p (exists ((x Real)) (< 5 x a)))) (and p (= a 0))))", "a > 5"),
        (f"{A}(assert (exists ((x Real)) (exists ((x Real) (y Real)) (< 0 x y a))))", "a > 0"),
        (f"{A}(assert (exists ((x Real)) (and (= x a) (forall ((x Real)) (or (< x 3) (> x a))))))", "a < 3"),
        (f"{A}(assert (xor (exists ((x Real)) (< 0 x a)) (forall ((x Real)) (or (< x a) (> x 1)))))", "0 < a <= 1"),
        (f"{A}(assert (> (ite (exists ((x Real)) (< 0 x a)) a 7) 5))", "a <= 0 or a > 5"),
        (f"{A}(define-fun p () Bool (forall ((q Bool)) (! (or q (> a 2)) :pattern (q))))(assert p)", "a > 2"),
        (f"{A}(assert (let ((exists (> a 1))) exists))", "a > 1"),
    ],
)  # fmt: skip
def test_the_queries_are_about_the_script(text, result):
    assert result_of(text, ["a"]) == result


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(declare-fun f (Real) Real)(assert (> (f a) 0))", "uninterpreted functions are not"),
        ("(assert (> (/ a 0) 0))", "division by zero is not supported"),
        (f"{X}(assert (> (* a x) 0))", "not linear"),
        ("(assert (exists ((x Real)) (> (* a x) 0)))", "not linear"),
        ("(assert (exists ((v (Array Int Int))) true))", "outside linear arithmetic"),
        ("(declare-sort U 0)(assert (exists ((u U)) true))", "outside linear arithmetic"),
        ("(define-fun-rec f ((x Real)) Real (+ (f x) 1))", "outside linear arithmetic"),
        ("(define-fun f ((a Real)) Bool (exists ((x Real)) (< 0 x a)))", "function with parameters"),
        ("(assert (< a -3))(declare-const -3 Real)", "another meaning until it is declared"),
        ("(declare-const i Int)(define-sort Int () Real)", "another meaning until it is declared"),
    ],
)  # fmt: skip
def test_what_has_no_projection_is_refused_at_its_place(text, cause):
    with pytest.raises(InputError, match=rf"^p.smt2:2:\d+: .*{cause}"):
        result_of(f"{A}\n{text}", ["a", "-3"])


def test_a_name_that_hides_an_operator_of_the_result():
    text = "(declare-const mod Int)(declare-const i Int)(assert (= mod (* 2 i)))"
    assert result_of(text, ["i"]) == "true"
    with pytest.raises(InputError, match=r"^p.smt2: .* needs the operator 'mod'"):
        result_of(text, ["mod"])


def test_deep_terms():
    nest = "(let ((x (+ x 1))) " * 2000 + "(exists ((y Real)) (< x y a))" + ")" * 2000
    assert result_of(f"{A}{X}(assert (= x 0))(assert {nest})", ["a"]) == "a > 2000"

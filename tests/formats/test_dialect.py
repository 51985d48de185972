"""Scripts in Z3's dialect. Each answer also shows that the checker reads alike."""

import re
from pathlib import Path

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.explain.explanation import explanations
from certlra.formats.sources import Source, load, source_of
from certlra.session.certified import solved
from certlra.session.driver import Session
from certlra.session.stored import verdicts
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from support.dialect import DECLARED, FACTS, TRUE_FORMULAS, Dialect

randoms = st.randoms(use_true_random=True)


def claims(script):
    return solved(Source("problem", script), Budget())[1]


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("clients").glob("*.smt2")), ids=lambda path: path.stem
)
def test_scripts_from_clients(path):
    stated = dict(re.findall(r"^; (expect|objectives): (.*)", path.read_text(), re.MULTILINE))
    source = load(str(path), Budget())
    if stated["expect"] == "refused":
        with pytest.raises(InputError):
            solved(source, Budget())
        return
    optimum = stated.get("objectives")
    expected = [f"optimal {optimum}"] if optimum else stated["expect"].split()
    lines = solved(source, Budget())[0].split("\n")
    assert [tuple(v) for v in verdicts(str(path), None, lines)] == [
        ("verified", e) for e in expected
    ]


@pytest.mark.parametrize("formula", TRUE_FORMULAS)
def test_each_form_has_its_meaning(pipe, formula):
    script = f"{DECLARED}{FACTS}(check-sat {formula})(check-sat p (not {formula}))"
    assert pipe.ask(script) == ["sat", "unsat"]


@pytest.mark.parametrize("name", ["rem", "^", "**", "implies", "iff", "if", "as", "~"])
def test_a_script_may_have_its_own_meaning_for_a_name(name):
    own = f"(define-fun {name} ((a Int) (b Int)) Int (+ a b))"
    assert claims(f"(set-logic ALL){own}(check-sat (distinct ({name} 7 2) 9))") == ["unsat"]
    assert claims(f"(declare-const {name} Int)(check-sat (= {name} 2))") == ["sat"]


def test_a_column_keeps_a_name_that_only_the_dialect_has():
    source = source_of("a.lp", "Minimize\n rem + if\nSubject To\n rem >= 2\nEnd\n", Budget())
    assert {"value 2 |rem|", "value 0 |if|"} <= set(solved(source, Budget())[0].split("\n"))


def test_a_script_goes_on_after_a_request_of_another_solver(pipe):
    script = f"{DECLARED}(assert p)(apply (then simplify))(check-sat (not p))(get-interpolants a b)"
    assert pipe.ask(script + "(check-sat)") == ["unsupported", "unsat", "unsupported", "sat"]


def test_a_definition_is_linear_or_not_at_each_call():
    script = f"{DECLARED}(define-fun f ((a Int) (b Int)) Int (+ (rem a b) (^ b b) (** a 1)))"
    assert claims(f"{script}{FACTS}(check-sat (distinct ((as f Int) i 2) -2))") == ["unsat"]
    with pytest.raises(InputError, match="not linear"):
        claims(f"{script}(check-sat (= (f i j) 0))")


@pytest.mark.parametrize(
    ("script", "place", "cause"),
    [
        ("(assert (iff i j))", "i j", "expected sort Bool"),
        ("(assert (= (rem x 2) 0))", "x", "expected sort Int"),
        ("(assert (= (^ 2 i) 0))", "i", "no whole constant"),
        ("(assert (= (^ 4 0.5) 0))", "0.5", "no whole constant"),
        ("(assert (= (^ 0 0) 1))", "0) 1", "zero to the power"),
        ("(assert (= (^ 2 -1) 0))", "-1", "negative exponent"),
        ("(assert (= (** 0.5 -1) 0))", "-1", "negative exponent"),
        ("(assert (= (^ 2 99999999999) 0))", "999", "400,000 bits"),
        ("(assert (= (^ 3 300000) 0))", "300", "400,000 bits"),
        ("(assert (= (as x Int) 0))", "x", "expected sort Int"),
        ("(assert (= ((as + Int) x 1) 0))", "+", "expected sort Int"),
        ("(assert (= (as 1 Int) 0))", "1", "expected a symbol"),
        ("(assert (as p))", "(as p", "expected (as name sort)"),
        ("(assert ((as p Bool) q))", "p Bool", "takes no arguments"),
        ("(assert ((_ at-most 1 2) p))", "((_", "expected ((_ at-most bound)"),
        ("(assert ((_ pble 1 2) p q))", "(_", "a bound and 2 coefficients"),
        ("(assert ((_ pble) p))", "(_", "a bound and 1 coefficient"),
        ("(assert ((_ pble 1 0.5) p))", "0.5", "expected an integer"),
        ("(assert ((_ pble (- -1) 1) p))", "(- ", "expected an integer"),
        ("(assert ((_ at-least 1) p x))", "x", "expected sort Bool"),
        ("(assert (! p :named a q))", "q", "expected an attribute"),
        ("(assert-soft x)", "x", "expected sort Bool"),
        ("(assert-soft p :weight x)", "x", "must be a constant"),
        ("(assert-soft p :weight true)", "true", "must be a constant"),
        ("(assert-soft p :weight 1 :dweight 2)", ":dw", "given twice"),
        ("(assert-soft p :id)", ":id", "needs a value"),
        ("(assert-soft p :id ||)", "||", "cannot be empty"),
        ("(assert-soft p :id (a))", "(a)", "expected a symbol"),
        ("(assert-soft p :upper 2)", ":upper", "takes only :weight and :id"),
        ("(minimize x :lower 2)", ":lower", "takes only :id"),
        ("(maximize x j)", "j", "takes only :id"),
        ("(check-sat x)", "x", "expected sort Bool"),
        ("(set-logic QF_LIA)(define-sort Int () Real)", "Int", "belongs to the logic"),
        (
            "(set-logic QF_IDL)(define-fun |mod| ((a Int) (b Int)) Int a)",
            "|mod",
            "belongs to the logic",
        ),
        (
            "(set-logic QF_LIRA)(define-fun is_int ((a Real)) Bool p)",
            "is_int",
            "belongs to the logic",
        ),
        ("(set-logic ALL)(define-fun abs ((a Int)) Int a)", "abs", "belongs to the logic"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(script, place, cause):
    with pytest.raises(InputError) as refusal:
        claims(f"{DECLARED}\n{script}")
    assert str(refusal.value).startswith(f"problem:2:{script.index(place) + 1}: ")
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    "start", ["", "(set-logic QF_LRA)", "(set-logic QF_LIA)(reset)", "(set-logic QF_UF)"]
)
def test_a_logic_with_no_integers_leaves_their_names_free(start):
    script = "(define-sort Int () Real)(declare-const mod Int)(check-sat (= (* 2 mod) 1))"
    assert claims(start + script) == ["sat"]


def test_a_constant_may_have_the_name_of_a_function_of_the_logic():
    """The translation of textbook notation, and the API, declare such constants."""
    start = "(set-logic QF_LIRA)(declare-const mod Int)"
    assert claims(f"{start}(check-sat (> mod 1))") == ["sat"]
    with pytest.raises(InputError, match="takes no arguments"):
        claims(f"{start}(check-sat (> (mod 3 2) 1))")


def test_a_factor_may_be_deep_but_not_past_the_limit():
    def product(count):
        nest = "".join(f"(ite (< x {k}) {k} " for k in range(count)) + "0.5" + ")" * count
        source = Source("problem", f"{DECLARED}(assert (> (* {nest} i) 0))(check-sat)")
        return next(Session(Budget(), Budget()).queries(source))

    assert len(product(1500).literals()) == 1
    with pytest.raises(InputError, match="10,000 ites in a factor"):
        product(10_001)


def test_soft_constraints_go_with_their_level_and_groups_keep_their_place():
    script = f"""{DECLARED}(assert (<= 0 i 9))
        (assert-soft (> i 3) :id a)(minimize i)(check-sat)
        (push)(assert-soft (< i 3) :weight 5 :id |a|)(assert-soft false :dweight 0.5)(check-sat)
        (pop)(check-sat)(assert-soft true :weight (- 2))(assert-soft p :weight -3)(check-sat)
        (reset-assertions)(assert-soft false :id a)(check-sat-using (then simplify smt))"""
    assert claims(script) == [
        "optimal 0, optimal 4",
        "optimal 1, optimal 0, optimal 1/2",
        "optimal 0, optimal 4",
        "optimal 0, optimal 4, optimal -3",
        "optimal 1",
    ]


def test_objectives_are_listed_by_their_ids(pipe):
    script = f"""{DECLARED}(assert (<= 2 i 9))(assert-soft false :weight 3 :id wish)
        (assert-soft false)(minimize i :id |a b|)(assert-soft false :weight 0.5 :id half)
        (check-sat)(get-objectives)"""
    assert pipe.ask(script)[2:-1] == [" (wish 3)", " ( 1)", " (|a b| 2)", " (half (/ 1.0 2.0))"]


@given(randoms)
def test_formulas_beside_z3(random):
    script, context = Dialect(random).script(), z3.Context()
    assert claims(script) == z3.Z3_eval_smtlib2_string(context.ref(), script).split(), script


@given(randoms)
def test_soft_constraints_beside_z3(random):
    """Z3 reads the script, and its plain solver judges. Its optimiser can miss an optimum."""
    script = Dialect(random).soft_script()
    optimiser = z3.Optimize(ctx=z3.Context())
    optimiser.from_string(script)
    judge = z3.Solver(ctx=optimiser.ctx)
    judge.add(optimiser.assertions())
    ours = re.findall(r"optimal ([-\d/]+)", claims(script + "(check-sat)")[0])
    assert len(ours) == len(optimiser.objectives()) > 0
    for cost, text in zip(optimiser.objectives(), ours, strict=True):
        least = z3.RealVal(text, optimiser.ctx)
        assert (judge.check(cost < least), judge.check(cost == least)) == (z3.unsat, z3.sat), script
        judge.add(cost == least)


def test_each_form_can_be_explained():
    queries = "".join(f"(check-sat (not {formula}))" for formula in TRUE_FORMULAS)
    script = f"{DECLARED}{FACTS}{queries}(assert-soft q :weight 3)(check-sat)"
    found = explanations(Source("problem", script), None, "simplex", Budget())
    assert [e.answer for e in found] == ["unsat"] * len(TRUE_FORMULAS) + ["optimal 3"]

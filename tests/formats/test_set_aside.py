"""Sorts, quantifiers and other theories, from the text to the response."""

import re

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.formats.sources import Source
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.session.replay import queries
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, InputError
from support.builds import interpreted_build
from support.checking import solved_text
from support.foreign import ALL, DECLARED, ILL_FORMED, SET_ASIDE, SOME
from support.reaching import must_reach, reached

SIGNATURES = {
    "next": (["U"], "U"),
    "pick": (["Int", "Bool"], "U"),
    "size": (["U"], "Int"),
    "link": (["U", "U"], "Bool"),
}
FOREIGN = {"*": (["Int", "Int"], "Int"), "div": (["Int", "Int"], "Int"), "hue": (["U"], "Light")}
LEAVES = {"U": "uvw", "Int": "mn01", "Bool": "pq", "Light": ["c", "red", "green"]}
PREAMBLE = (
    "(declare-sort U 0)(declare-datatype Light ((red) (green)))(declare-const c Light)"
    + "".join(f"(declare-const {name} U)" for name in "uvw")
    + "(declare-const m Int)(declare-const n Int)(declare-const p Bool)(declare-const q Bool)"
    + "".join(f"(declare-fun {f} ({' '.join(ins)}) {out})" for f, (ins, out) in SIGNATURES.items())
    + "(declare-fun hue (U) Light)"
)


def term(random, sort, depth, is_foreign):
    functions = SIGNATURES | FOREIGN if is_foreign else SIGNATURES
    kind = random.choice("lffi" + "cccq" * (sort == "Bool") if depth > 0 else "l")
    if kind == "l":
        return random.choice(LEAVES[sort])
    if kind == "q" and is_foreign:  # the bound variable hides a constant
        binder, variable = (
            random.choice(["forall", "exists"]),
            random.choice(["u U", "p Bool", "c Light"]),
        )
        return f"({binder} (({variable})) {term(random, 'Bool', depth - 1, True)})"
    if kind == "f":
        head = random.choice([name for name in functions if functions[name][1] == sort])
        sorts = functions[head][0]
    elif kind == "i":
        head, sorts = "ite", ["Bool", sort, sort]
    else:
        compared = random.choice(["U", "U", "Int", "Bool", "Light" if is_foreign else "U"])
        heads = ["and", "or", "=>"] if compared == "Bool" else ["=", "=", "distinct"]
        head, sorts = random.choice(heads), [compared] * 2
    return f"({head} {' '.join(term(random, each, depth - 1, is_foreign) for each in sorts)})"


def assertions(random, count, is_foreign):
    formulas = [term(random, "Bool", random.randint(1, 3), is_foreign) for _ in range(count)]
    return "".join(f"(assert {random.choice(['%s', '(not %s)']) % each})" for each in formulas)


def z3_answer(script):
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(rlimit=1_000_000)
    solver.from_string(script)
    return str(solver.check())


@must_reach("sat", "unsat")
@given(st.randoms(use_true_random=True))
def test_declared_sorts_against_z3(pipe, random):
    asserted = assertions(random, random.randint(3, 14), False)
    expected = z3_answer(PREAMBLE + asserted)
    answer, *lines = pipe.ask(
        f"{PREAMBLE}{asserted}(check-sat){'(get-model)' * (expected == 'sat')}"
    )
    assert answer == expected
    reached(answer)
    if answer == "sat":
        model = re.sub(r"\(as @U_(\d+) U\)", r"\1", "".join(lines[1:-1]))
        assert z3_answer(f"(define-sort U () Int){model}{asserted}") == "sat"


@must_reach("sat", "unsat", "unknown")
@given(st.randoms(use_true_random=True))
def test_what_is_set_aside_never_contradicts_z3(pipe, random):
    script = PREAMBLE + assertions(random, random.randint(1, 9), True)
    (answer,) = pipe.ask(script + "(check-sat)")
    assert answer == "unknown" or z3_answer(script) in (answer, "unknown")
    reached(answer)


@pytest.mark.parametrize(("commands", "subject"), SET_ASIDE)
def test_a_model_of_the_rest_is_no_answer(commands, subject):
    with pytest.raises(GaveUpError, match=f"set aside: .*{re.escape(subject)}"):
        solved_text(f"{DECLARED}{commands}(check-sat)")


@pytest.mark.parametrize(
    ("commands", "cause"), [*ILL_FORMED, ("(assert (match c ((red p))))", "no case for 'green'")]
)
def test_errors(commands, cause):
    with pytest.raises(InputError, match=f"^problem:10:.*{re.escape(cause)}"):
        solved_text(DECLARED + commands)


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        ("(declare-sort U 0)(declare-const u U)", "the sort 'U' is outside linear arithmetic"),
        ("(assert (forall ((i Int)) (> i 0)))", "a quantifier is outside linear arithmetic"),
        (
            "(declare-const s String)(assert (= s s))",
            "'s': the sort String is outside linear arithmetic",
        ),
        ("(define-fun-rec r () Int 1)", "'define-fun-rec' is outside linear arithmetic"),
        ("(assert (> (* n n) 0))", "this product is not linear"),
        ("(assert (> (^ n 2) 0))", "this power is not linear"),
        ("(assert (> (/ 1 n) 0))", "this division is not linear"),
        ("(assert (> (mod n 0) 0))", "division by zero is not supported"),
    ],
)
def test_a_command_that_takes_no_functions_sets_nothing_aside(commands, cause):
    with pytest.raises(InputError, match=cause):
        list(queries(Source("problem", f"(declare-const n Int){commands}(check-sat)"), Budget()))


@pytest.mark.starts_processes
def test_unknown_names_what_was_set_aside_and_where(write):
    lines = [DECLARED.replace("\n", ""), *[f"(assert {ALL})"] * 5, "(assert (> (* m n) 0))"]
    problem = write("\n".join([*lines, "(maximize m)(check-sat)(get-info :reason-unknown)"]))
    run = interpreted_build().run("solve", problem)
    assert (run.stdout, run.returncode) == ("unknown\n(:reason-unknown incomplete)\n", 3)
    assert "a quantifier (lines 2, 3, 4 and 2 more); a product of variables (line 7)" in run.stderr


def test_a_model_has_abstract_values(pipe):
    script = """(declare-sort U 0)(declare-sort |a b| 1)(declare-const u U)(declare-const v U)
        (declare-const box (|a b| Int))(declare-const s String)(declare-const n Int)
        (declare-fun size (U) Int)(assert (= (size v) (div 3 0) 7))(assert (= (size u) n 0))
        (check-sat)(get-model)(get-value ((ite (= u v) u v)))(get-value (s))(eval (* n n))"""
    *lines, string, product = pipe.ask(script)
    assert lines == [
        "sat",
        "(",
        "  (define-fun u () U (as @U_0 U))",
        "  (define-fun v () U (as @U_1 U))",
        "  (define-fun box () (|a b| Int) (as |@(a b Int)_0| (|a b| Int)))",
        "  (define-fun n () Int 0)",
        "  (define-fun size ((x!0 U)) Int (ite (= x!0 (as @U_1 U)) 7 0))",
        "  (define-fun div0 ((x!0 Int) (x!1 Int)) Int (ite (and (= x!0 3) (= x!1 0)) 7 0))",
        ")",
        "(((ite (= u v) u v) (as @U_1 U)))",
    ]
    assert "'s' has no value, since the sort String is set aside" in string
    assert "a product of variables is set aside" in product


def test_a_refused_command_numbers_no_witness():
    """The checker never sees it, and must give later ones the same names."""
    session = Session(Budget(), Budget())
    session.admit_functions()
    with pytest.raises(InputError, match="'oops' is not declared"):
        list(session.run(Source("problem", f"{DECLARED}(assert (and {SOME} oops))").lexer()))
    next(session.queries(Source("problem", f"(assert {SOME})(check-sat)")))
    certifier = Certifier("problem", f"{DECLARED}(assert {SOME})(check-sat)", Budget())
    assert session.answer(certifier).status == "sat"


def test_a_quantifier_has_no_value(pipe):
    assert "has no value in a model" in pipe.ask(f"{DECLARED}(check-sat)(eval {SOME})")[1]

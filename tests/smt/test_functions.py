"""Uninterpreted functions: Z3's answers, models that Z3 accepts, and refusals elsewhere."""

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from support.builds import interpreted_build
from support.reaching import must_reach, reached
from support.stacks import stacked

SIGNATURES = {
    "f": (["Int"], "Int"),
    "g": (["Int", "Int"], "Int"),
    "h": (["Real"], "Real"),
    "k": (["Bool", "Real"], "Int"),
    "p": (["Int"], "Bool"),
    "q": (["Real", "Bool"], "Bool"),
}
LEAVES = {"Int": ["i", "j", "0", "1"], "Real": ["x", "y", "0.5", "1.0"], "Bool": ["a", "true"]}
DECLARATIONS = "".join(
    [f"(declare-fun {name} ({' '.join(ins)}) {out})" for name, (ins, out) in SIGNATURES.items()]
    + ["(declare-const i Int)(declare-const j Int)(declare-const a Bool)"]
    + ["(declare-const x Real)(declare-const y Real)(assert (<= 0 i j 1))(assert (<= x y x))"]
)
CLASH = "(declare-fun f (Real) Real)(declare-const x Real)(assert (= x 1))(assert (< (f x) (f 1)))"
REFUSAL = "1:78: uninterpreted functions are not supported by this command"


def term(random, sort, depth):
    kind = random.choice("lfffoi" if depth > 0 else "l")
    if kind == "l":
        return random.choice(LEAVES[sort])
    if kind == "f":
        head = random.choice([name for name in SIGNATURES if SIGNATURES[name][1] == sort])
        sorts = SIGNATURES[head][0]
    elif kind == "i":
        head, sorts = "ite", ["Bool", sort, sort]
    elif sort == "Bool":
        head, sorts = random.choice(["=", "<", "distinct"]), [random.choice(["Int", "Real"])] * 2
    else:
        head, sorts = random.choice("+-"), [sort, sort]
    return f"({head} {' '.join(term(random, each, depth - 1) for each in sorts)})"


def assertion(random):
    sort, depth = random.choice(list(LEAVES)), random.randint(1, 3)
    relation = random.choice(["=", "distinct", "xor" if sort == "Bool" else "<"])
    return f"(assert ({relation} {term(random, sort, depth)} {term(random, sort, 1)}))"


def z3_answer(script):
    solver = z3.SimpleSolver()
    solver.from_string(script)
    return str(solver.check())


@must_reach("sat", "unsat", "congruence")
@given(st.randoms(use_true_random=True))
def test_answers_and_models(pipe, random):
    assertions = "".join(assertion(random) for _ in range(random.randint(4, 12)))
    expected, probe = z3_answer(DECLARATIONS + assertions), term(random, "Int", 2)
    requests = f"(eval {probe})(get-model)" if expected == "sat" else "(get-proof)"
    answer, *lines = pipe.ask(f"{DECLARATIONS}{assertions}(check-sat){requests}")
    assert answer == expected
    reached(answer)
    if answer == "sat":
        model = "".join(lines[2:-1])
        assert z3_answer(f"{model}{assertions}(assert (= {probe} {lines[0]}))") == "sat"
    elif any(line.startswith("congruence ") for line in lines):
        reached("congruence")


@given(st.randoms(use_true_random=True))
def test_push_and_pop(pipe, random):
    script, in_force = stacked(random.choices("aaaapocc", k=30), lambda: assertion(random))
    expected = [z3_answer(DECLARATIONS + assertions) for assertions in in_force]
    assert pipe.ask(DECLARATIONS + script) == expected


def test_a_name_may_come_back_with_another_sort(pipe):
    script = "(declare-const i Int)(assert (<= 1 i 1))"
    for sort, formula in [
        ("Bool", "(and (f i) (f 1))"),
        ("Int", "(and (= (f i) 2) (= (f 1) 3))"),
        ("Int", "(= (f i) (f 1) 3)"),
        ("Real", "(< 0 (f i) (f 1) 1)"),
        ("Bool", "(xor (f i) (f 1))"),
    ]:
        script += f"(push)(declare-fun f (Int) {sort})(assert {formula})(check-sat)(pop)"
    assert pipe.ask(script) == ["sat", "unsat", "sat", "unsat", "unsat"]


def test_a_model_has_a_table_for_each_function(pipe):
    script = """(declare-fun f (Int Bool) Real)(declare-fun |p q| (Real) Bool)
        (declare-fun unused (Int) Int)(assert (= (f (- 1) true) 0.5))(assert (|p q| 2))
        (check-sat)(get-model)(get-value ((f (- 1) true) (f 7 true) (|p q| 2.0)))"""
    assert pipe.ask(script) == [
        "sat",
        "(",
        "  (define-fun f ((x!0 Int) (x!1 Bool)) Real"
        " (ite (and (= x!0 (- 1)) (= x!1 true)) (/ 1.0 2.0) 0.0))",
        "  (define-fun |p q| ((x!0 Real)) Bool (ite (= x!0 2.0) true false))",
        "  (define-fun unused ((x!0 Int)) Int 0)",
        ")",
        "(((f (- 1) true) (/ 1.0 2.0)) ((f 7 true) 0.0) ((|p q| 2.0) true))",
    ]


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("(assert (> (f 1 2) 0))", "'f' takes 1 argument, not 2"),
        ("(assert (> (f true) 0))", "expected sort Real, found Bool"),
        ("(assert (> f 0))", "the function 'f' needs arguments"),
        ("(minimize x)(check-sat)", "a query with objectives cannot have uninterpreted functions"),
    ],
)
def test_errors(pipe, ending, cause):
    assert cause in pipe.ask(CLASH + ending)[0]


@pytest.mark.starts_processes
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["export", "--to", "vipr", "-o", "proof.vipr"], REFUSAL),
        (["project", "--keep", "x"], REFUSAL),
        (["solve", "--engine", "fm"], "comparisons with no functions"),
    ],
)
def test_what_cannot_take_functions_says_so(write, arguments, cause):
    problem, answer = write(CLASH + "(check-sat)"), write("unsat", "answer")
    run = interpreted_build().run(arguments[0], problem, *arguments[1:], cwd=answer.parent)
    assert (run.returncode, cause in run.stderr) == (2, True), run.stderr

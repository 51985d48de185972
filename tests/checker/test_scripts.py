"""What the checker's own reader takes and refuses, beyond the errors that it shares with the solver."""

import pytest

from certlra_check import InputError, Script
from certlra_check.kernel.nodes import TRUE

PRELUDE = "(declare-const x Real)(declare-const n Int)(declare-const p Bool)\n"
SUM = "(+ " + " ".join(f"(div n {i})" for i in range(2, 36)) + ")"
OPERANDS = {
    "not": "p",
    "ite": "p p p",
    "abs": "n",
    "to_real": "n",
    "to_int": "x",
    "is_int": "x",
    "mod": "n 2",
}
OPERANDS |= dict.fromkeys(["and", "or", "=>", "xor", "=", "distinct"], "p p")
OPERANDS |= dict.fromkeys(["<", "<=", "+", "-", "*", "/", "div"], "n 2")
FIXED = ["not", "ite", "abs", "to_real", "to_int", "is_int", "mod"]


def reading(text):
    return list(Script("problem").queries(f"{PRELUDE}{text}(check-sat)"))


def using(term):
    return f"(assert (let ((unused {term})) p))"


def misuses():
    for name, text in OPERANDS.items():
        words = text.split()
        for i, word in enumerate(words):
            yield using(
                f"({name} {' '.join([*words[:i], 'x' if word == 'p' else 'p', *words[i + 1 :]])})"
            )
        if name not in ("and", "or"):
            yield using(f"({name})")
        if name in FIXED:
            yield using(f"({name} {text} {words[-1]})")
        if name not in ("and", "or", "+", "-", "*", "distinct", "xor"):
            yield using(f"({name} {' '.join(words[:-1])})")


@pytest.mark.parametrize(
    "text",
    [
        *misuses(),
        *map(
            using,
            [
                "(< p p)",
                "(div n 0.5)",
                "1.x",
                "(sin n 2)",
                "(X n 2)",
                "(! p)",
                "(! p :named 1)",
                "(! p :named (a))",
            ],
        ),
        *map(using, ["((_ divides 2) n)", "((_ divisible 2.0) n)", "((_ divisible 2) p)"]),
        "(define-const i Int x)",
        "(define-const i Int p)",
        "(define-const r Real p)",
        "(define-fun f ((a Int)) Int a)" + using("(f 0.5)"),
        "(define-fun f ((a Real)) Int a)" + using("(f x)"),
        "(define-fun f ((a Bool)) Bool p)" + using("(f x)"),
        "(define-fun f ((a Bool)) Bool p)" + using("f"),
        "(declare-const abs Real)" + using("(abs x)"),
        "(define-const 1 Real 2)",
        "(define-fun 1 ((a Real)) Real 2)",
        "(define-fun f ((1 Real)) Real 2)",
        "(define-sort 1 () Real)",
        "(define-sort S (1) Real)",
        "(define-sort |Real| () Bool)",
        "(declare-const a,b Real)",
        "(declare-const (a) Real)",
        "(declare-const a ())",
        "(declare-fun)",
        "(declare-fun a)",
        "(declare-fun a ())",
        "((assert p))",
        "(push 1 1)",
        "(push 1.0)",
        "(push 1)(reset-assertions)(pop 1)",
        "(reset-assertions)(assert p)(reset-assertions)(pop 1)",
        "(reset-assertions)(declare-const a Bool)(reset-assertions)(assert a)",
        "(reset)(declare-const a Bool)(reset-assertions)(assert a)",
        "(define-sort S () Real)(reset-assertions)(declare-const a S)",
        "(reset-assertions)(define-sort S () Real)(reset-assertions)(declare-const a S)",
        "(reset)(declare-const a Bool)(set-option :global-declarations true)",
        "(reset)(define-sort S () Real)(set-option :global-declarations true)",
        "(reset)(asert :global-declarations true)",
        "(echo |)",
    ],
)
def test_refused(text):
    with pytest.raises(InputError, match=r"^problem:2:\d+: "):
        reading(text)


@pytest.mark.parametrize(
    "text",
    [
        *[using(f"({name} {text})") for name, text in OPERANDS.items()],
        *map(
            using,
            [
                "(! p :flag)",
                "(|not| p)",
                "(let ((a p)) |a|)",
                "(let ((Xa p)) Xa)",
                "(div n 2 2)",
                "(* x)",
            ],
        ),
        "(define-fun Xf ((a Int) (b Int)) Int (+ (* a b) (div a b) (mod a b) (to_int (/ a b))))"
        + using("(Xf n 2)"),
        "(define-fun f ((a Real)) Real (+ (* x a x) (/ x (- a 1)) (div n n) (mod n n)))",
        "(define-fun f ((a Real) (b Bool)) Real (ite b (* a a) 0))(define-fun g ((a Real)) Real (* x (f 0 p) (f x p)))",
        "(define-fun f ((a Real)) Real 3)(declare-const |3| Real)",
        f"(define-const i Int (* 2 {SUM}))(assert (< (div (* 1 {SUM}) 2) i))",
        "(define-sort |S| (|T|) T)(declare-const a (S |Bool|))(declare-const b (|S| Int))(assert a)",
        "(define-sort S (T) |T|)(define-const |a| (S Bool) p)(define-fun |f| ((|b| Bool)) Bool b)(assert (f a))",
        "(assert (and p (< (! x :named |a|) a) (! p :named b) b))",
        '(set-option :a 1)(echo "a")(get-info :name)(get-option :a)(get-model)(get-assignment)',
        "(define-fun f () Bool p)(assert f)",
        using(f"(* (- {SUM} {SUM} 1) x)"),
        "(get-assertions)(get-proof)(get-unsat-assumptions)(get-objectives)",
        "(reset)(set-option :global-declarations true)(push)(define-sort S () Real)(pop)(declare-const a S)",
        "(reset-assertions)(reset-assertions)(declare-const a Real)(push)(pop)(assert (or false true))",
    ],
)
def test_taken(text):
    assert len(reading(text)) == 1


@pytest.mark.parametrize("resets", [1, 2])
def test_reset_assertions_leaves_none(resets):
    assert (
        reading("(assert true)(assert false)(reset-assertions)" * resets)[0].problems[0].formulas
        == []
    )


def test_a_call_in_a_definition_leaves_no_wrong_value_behind():
    text = "(define-fun f ((a Real)) Real (* a 3))(define-fun g ((a Real)) Real (f 2))"
    formulas = reading(text + "(assert (= (f 2) 6))(assert true)")[0].problems[0].formulas
    assert formulas[0] == formulas[1]


@pytest.mark.parametrize(
    "text",
    [
        "(assert (let ((a 1)) (= (+ (let ((a 2)) a) a) 3)))",
        "(assert (and (let ((x 2)) (= x 2)) (= (- x x) 0) (= (let ((n 1) (m n)) (- m n)) (- n 1))))",
        "(define-fun f ((a Int)) Int 12)(define-fun g ((ab Int)) Int ab)(assert (= (f 1) (g 12) 12))",
        f"(declare-fun f (Int) Int)(assert (= (f (+ {SUM} 0)) (f {SUM})))",
        "(define-fun f ((a Bool)) Bool a)(assert (and (f true) (not (f false))))",
        f"(define-fun f ((a Int)) Int a)(assert (= (f (+ {SUM} 1)) (- (f (+ {SUM} 2)) 1)))",
        f"(assert (= (+ 1 {SUM} {SUM}) (+ (* 2 {SUM}) 1) (- 0 (- {SUM}) (- 0 {SUM} 1))))",
    ],
)
def test_these_read_as_true(text):
    assert reading(text)[0].problems[0].formulas == [TRUE]


def test_nested_long_sums_come_out_in_order():
    """The unused sums spread the numbers of the stand-ins, so that a set has them out of order."""
    level = "(+ (let (" + "".join(f"(u{i} (+ s 1))" for i in range(30)) + ") s) "
    nest = f"(let ((s {SUM})) (+ (to_int x) {level * 100}0{')' * 100}))"
    (objective,) = reading(f"(minimize {nest})")[0].problems[0].objectives
    assert [monomial.coefficient for monomial in objective.form.monomials] == [100] * 34 + [1]


def test_a_file_is_read_whole_however_many_pieces_it_comes_in(write):
    assert len(list(Script(str(write(" " * 2_200_000 + "(check-sat)"))).queries())) == 1


def test_nothing_after_exit_is_read():
    assert len(reading("(check-sat)(exit)(check-sat)(nonsense")) == 1


def test_a_continued_script_counts_its_lines():
    script = Script("problem")
    list(script.queries("(push)\n\n"))
    with pytest.raises(InputError, match=r"^problem:3:1: "):
        list(script.queries("(pop 2)"))


def test_only_the_end_of_a_name_makes_it_mps():
    assert len(list(Script("a.mps.smt2").queries("(check-sat)"))) == 1


@pytest.mark.parametrize(
    "term",
    [
        f"(* 2 {SUM})",
        f"(+ 0 {SUM} {SUM})",
        f"(- (+ (div n 35) {SUM} {SUM}) (div n 35))",
        f"(let ((s {SUM})) (/ (+ {'(+ s ' * 200}0{')' * 200}) 100))",
    ],
)
def test_a_long_objective_is_in_the_problems_own_variables(term):
    (objective,) = reading(f"(minimize {term})")[0].problems[0].objectives
    unknowns = [monomial.unknown for monomial in objective.form.monomials]
    assert unknowns == sorted(unknowns)
    assert [monomial.coefficient for monomial in objective.form.monomials] == [2] * 34


@pytest.mark.parametrize("name", ["a.mps", "A.MPS", "a.mps.gz", "a.mps.bz2", "a.mps.xz"])
def test_the_names_of_mps_files(name):
    assert len(list(Script(name).queries("ENDATA"))) == 1


def test_reset_assertions_leaves_no_objective():
    assert reading("(maximize x)(minimize x)(reset-assertions)")[0].problems[0].objectives == []


def test_a_string_ends_at_its_own_quotation_mark():
    assert len(reading('(echo "a")(check-sat)(echo "b")')) == 2


def test_a_push_of_nothing_is_no_level():
    assert len(reading("(push)(push 0)(assert p)(pop 0)")[0].problems[0].formulas) == 1

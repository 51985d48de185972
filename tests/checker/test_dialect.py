"""Forms beyond the standard. Each is sugar for what the checker read already."""

import pytest

from certlra_check import InputError, Script, verify_files
from certlra_check.kernel.linear import ZERO_FORM
from certlra_check.kernel.models import nodes_in
from support.checking import verdict

PRELUDE = (
    "(declare-const x Real)(declare-const n Int)(declare-const p Bool)(declare-const q Bool)\n"
)
P, Q = "(ite p 1 0)", "(ite q 1 0)"
LONG = "(+ " + " ".join(f"(div n {i})" for i in range(2, 36)) + ")"


def problems(text):
    return list(Script("problem").queries(text))[-1].problems


def stated(problem):
    """Its formulas and objectives, with the nodes that their numbers stand for."""
    objectives = [(objective.form, objective.maximises) for objective in problem.objectives]
    forms = [ZERO_FORM, *[form for form, _ in objectives]]
    marks = [nodes_in(problem.terms, problem.formulas, form) for form in forms]
    nodes = {n: problem.terms.node(n) for used in marks for n in range(len(used)) if used[n]}
    return problem.formulas, objectives, nodes


@pytest.mark.parametrize(
    ("sugar", "plain"),
    [
        ("(implies p q (< x 0))", "(=> p q (< x 0))"),
        ("(implies p q)", "(=> p q)"),
        ("(iff p q)", "(= p q)"),
        ("(iff p q (< x 0))", "(= p q (< x 0))"),
        ("(if p x n)", "(ite p x n)"),
        ("(rem n 3)", "(mod n 3)"),
        ("(rem n 1)", "(mod n 1)"),
        ("(rem n -3)", "(- (mod n 3))"),
        ("(^ 2 10)", "1024"),
        ("(** -3 3)", "-27"),
        ("(** 5 0)", "1"),
        ("(^ 0 2)", "0"),
        ("(^ 1.5 2)", "2.25"),
        ("(^ -1.5 -3)", "(/ -8 27)"),
        ("(^ 0.5 -1)", "2"),
        ("(^ x 1)", "x"),
        ("(^ -1 1000000000001)", "-1"),
        ("(^ 2 399999)", "(* (^ 2 199999) (^ 2 200000))"),
        ("(to_int (/ (* 2 n) 2))", "n"),
        ("(~ x)", "(- x)"),
        ("(xor p)", "p"),
        ("2.", "2"),
        ("-3/12", "-0.25"),
        (f"(* {P} 3)", f"(+ {P} {P} {P})"),
        (f"(* {P} (+ {LONG} 1))", f"(ite p (+ {LONG} 1) 0)"),
        (f"(^ (- {LONG} {LONG} 0.5) -1)", "-2"),
        ("(and p (< 0 (as n Int)))", "(and p (< 0 n))"),
        ("and", "true"),
        ("(or or p)", "p"),
        ("(let ((and p)) and)", "p"),
        ("(distinct x)", "true"),
        ("(as n Int)", "n"),
        ("(as |n| Real)", "n"),
        ("(as true Bool)", "true"),
        ("((as + Int) n 1 1)", "(+ n 2)"),
        ("((_ at-most 1) p q)", f"(<= (+ {P} {Q}) 1)"),
        ("((_ at-least 1) p q)", f"(>= (+ {P} {Q}) 1)"),
        ("((_ at-least 1))", "false"),
        ("((_ pble 4 3 2) p q)", f"(<= (+ (* 3 {P}) (* 2 {Q})) 4)"),
        ("((_ pbge -1 (- 3) 2) p (not q))", f"(>= (+ (* -3 {P}) (* 2 (ite q 0 1))) -1)"),
        ("((_ pbeq 2 1 1) p q)", f"(= (+ {P} {Q}) 2)"),
        (f"(* {P} x)", "(ite p x 0)"),
        ("(* (+ x 1) (ite p 2 0.5))", "(ite p (+ (* 2 x) 2) (/ (+ x 1) 2))"),
        (f"(* (/ (+ {P} (* 3 {Q}) 5) 2) x)", "(/ (+ (ite p x 0) (* 3 (ite q x 0)) (* 5 x)) 2)"),
        ("(* (ite p (ite q 2 3) 4) x)", "(ite p (ite q (* 2 x) (* 3 x)) (* 4 x))"),
        ("(* (ite p 4 (ite q 2 3)) x)", "(ite p (* 4 x) (ite q (* 2 x) (* 3 x)))"),
        (f"(* {P} {Q})", f"(ite p {Q} 0)"),
        (f"(* (ite p x 0) {Q})", "(ite q (ite p x 0) 0)"),
    ],
)
def test_terms(sugar, plain):
    (problem,) = problems(f"{PRELUDE}(assert (= {sugar} {plain}))(assert true)(check-sat)")
    assert problem.formulas[0] == problem.formulas[1]


@pytest.mark.parametrize(
    ("sugar", "plain"),
    [
        ("(check-sat p (not q))", "(check-sat-assuming (p (not q)))"),
        ("(assert p)(check-sat-using smt)", "(assert p)(check-sat)"),
        ("(check-sat-using (then simplify smt) :print_model true)", "(check-sat)"),
        (
            "(set-option :config |opt.priority=lex|)(set-option :config a=b)(set-option :a opt.priority)(check-sat)",
            "(check-sat)",
        ),
        (
            "(apply simplify)(simplify x)(get-interpolant a p)(get-interpolants a b)(check-sat)",
            "(check-sat)",
        ),
        ("(get-difficulty)(get-learned-literals)(get-unsat-core-lemmas)(check-sat)", "(check-sat)"),
        ("(define-fun f ((a Int)) Int (+ (rem a n) (^ a n) (** a n)))(check-sat)", "(check-sat)"),
        ("(eval x :completion true)(check-sat)", "(check-sat)"),
        ("(maximize x :id goal)(check-sat)", "(maximize x)(check-sat)"),
        (
            "(assert-soft p)(assert-soft q :dweight 0.5)(check-sat)",
            "(minimize (+ (ite p 0 1) (* 0.5 (ite q 0 1))))(check-sat)",
        ),
        (
            "(assert-soft p :id a :weight (- 2))(maximize x)(assert-soft q :id 7)(assert-soft q :weight 3 :id |a|)(check-sat)",
            "(minimize (+ (* -2 (ite p 0 1)) (* 3 (ite q 0 1))))(maximize x)(minimize (ite q 0 1))(check-sat)",
        ),
        (
            "(assert-soft p)(assert-soft q)(check-sat)",
            "(minimize (+ (ite p 0 1) (ite q 0 1)))(check-sat)",
        ),
        (
            "(assert-soft p)(push)(assert-soft q)(pop)(check-sat)",
            "(minimize (ite p 0 1))(check-sat)",
        ),
        ("(set-option :opt.priority pareto)(maximize x)(check-sat)", "(maximize x)(check-sat)"),
        (
            "(set-option :opt.priority box)(maximize x)(maximize n)(set-option :opt.priority lex)(check-sat)",
            "(maximize x)(maximize n)(check-sat)",
        ),
        (
            "(set-option :global-negate false)(set-option :solve-int-as-bv 0)(set-option :a (b))(check-sat)",
            "(check-sat)",
        ),
        (
            "(define-fun f ((a Int)) Int (+ (^ a a) (** a a) (rem n a)))(assert (< (f 2) 0))(check-sat)",
            "(assert (< (+ 8 (mod n 2)) 0))(check-sat)",
        ),
        (
            "(define-fun rem ((a Int) (b Int)) Int b)(assert (< (rem 1 n) 0))(check-sat)",
            "(assert (< n 0))(check-sat)",
        ),
        (
            "(define-fun as ((a Int) (b Int)) Int b)(assert (< (as 1 n) 0))(check-sat)",
            "(assert (< n 0))(check-sat)",
        ),
    ],
)
def test_commands(sugar, plain):
    (first,), (second,) = problems(PRELUDE + sugar), problems(PRELUDE + plain)
    assert stated(first) == stated(second)


def using(term):
    return f"(assert (let ((unused {term})) p))"


MALFORMED_TERMS = {
    "(iff x x)": "expected Bool",
    "(~ x x)": "cannot take 2",
    "1/0": "division by zero",
    "1/": "not a declared constant",
    "1/2.0": "not a declared constant",
    "1/x": "not a declared constant",
    "(iff p)": "cannot take 1",
    "(implies p)": "cannot take 1",
    "(if p x x x)": "cannot take 4",
    "(distinct)": "cannot take 0",
    "(rem n 2 2)": "cannot take 3",
    "(^ 2 n)": "not linear",
    "(^ 2 2 2)": "cannot take 3",
    "(** 2 2 2)": "cannot take 3",
    "(^ p 1)": "expected Real",
    "(^ 4 0.5)": "expected Int",
    "(^ 0 0)": "division by zero",
    "(^ 0 -1)": "division by zero",
    "(^ 2 -1)": "is ambiguous",
    "(** 0.5 -1)": "is negative",
    "(^ 3 300000)": "past the limit",
    "(^ 0.5 -99999999999999)": "past the limit",
    "(^ 2 99999999999999)": "past the limit",
    "(^ 0.5 99999999999999)": "past the limit",
    "(as x Int)": "expected Int",
    "(as p Real)": "expected Real",
    "(as 1 Int)": "expected a symbol",
    "(as n Int Int)": "is malformed",
    "(sa n n)": "is malformed",
    "((as + Bool) n 1)": "expected Bool",
    "((as + Int Int) n 1)": "with indexes",
    "((_ at-most) p)": "with indexes",
    "((X at-most 1) p)": "with indexes",
    "((_ (at-most) 1) p)": "with indexes",
    "((_ at-most 1) x)": "expected Bool",
    "((_ at-most 1 1) p)": "cannot take these",
    "((_ at-most 1.0) p)": "expected an integer",
    "((_ at-most n) p)": "expected an integer",
    "((_ at-most (1 1)) p)": "expected an integer",
    "((_ at-most (- (1))) p)": "expected an integer",
    "((_ pble 1 1) p q)": "cannot take these",
    "((_ pblt 1 1) p)": "is unknown",
    "((_ divisible -1) n)": "cannot take these",
    "((_ divisible 0) n)": "division by zero",
    "((_ divisible 2 2) n)": "cannot take these",
    "((_ divisible 2) n n)": "cannot take these",
}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *[(using(term), cause) for term, cause in MALFORMED_TERMS.items()],
        ("(check-sat x)", "expected Bool"),
        ("(check-sat-using)", "is malformed"),
        ("(minimize)", "is malformed"),
        ("(minimize x :lower 0)", "expected :id"),
        ("(minimize x :id)", "with a value"),
        ("(assert-soft)", "is malformed"),
        ("(assert-soft x)", "expected Bool"),
        ("(assert-soft p :weight n)", "not linear"),
        ("(assert-soft p :weight 1 :dweight 2)", "once"),
        ("(assert-soft p :id (a))", "expected a symbol"),
        ("(assert-soft p :id ||)", "may not be empty"),
        ("(assert-soft p :id 1.5)", "expected a symbol"),
        ("(set-logic QF_LIA QF_LRA)", "is malformed"),
        ("(set-logic (QF_LIA))", "expected a symbol"),
        (
            "(set-option :opt.priority pareto)(maximize x)(assert-soft p)",
            "'pareto' is not supported",
        ),
        ("(set-option :opt.priority (box))(maximize x)(maximize n)", "is not supported"),
        ("(set-option :opt.priority box box)(maximize x)(maximize n)", "is not supported"),
        ("(set-option :smt.arith.ignore_int true)", "changes the question"),
        ("(set-option :SMT.arith.ignore-int true)", "changes the question"),
        ("(set-option :solve-real-as-int true)", "changes the question"),
        ("(set-option :solve-int-as-bv 8)", "changes the question"),
        ("(set-option :opt.priority Xbox)(maximize x)(maximize n)", "is not supported"),
        ("(set-option :config opt.priority=lexX)", "set the priority with"),
        ("(define-fun + ((a Int) (b Int)) Int a)", "already declared"),
        ("(set-option :solver.slice true)", "changes the question"),
        ("(set-option :config opt.priority=box)", "set the priority with"),
        ("(set-option :global-negate true)", "changes the question"),
        ("(set-option :global-decls true)", "before any declaration"),
        ("(define-fun f ((a Int)) Int (as a Int))(declare-const as Int)", "already declared"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(InputError, match=rf"^problem:2:\d+: .*{cause}"):
        problems(f"{PRELUDE}{text}(check-sat)")


def test_a_factor_with_too_many_ites():
    def product(count):
        return f"{PRELUDE}(minimize (* x (+ {''.join(f'(ite p {i + 1} 0)' for i in range(count))})))(check-sat)"

    assert len(problems(product(10_000))[0].objectives[0].form.monomials) == 10_000
    with pytest.raises(InputError, match="past the limit of 10,000 ites"):
        problems(product(10_001))


@pytest.mark.parametrize(
    ("logic", "has"),
    [
        ("QF_LRA", ""),
        ("QF_RDL", ""),
        ("QF_LIA", "Int abs div mod"),
        ("QF_UFIDL", "Int abs div mod"),
        ("|QF_LIRA|", "Int abs div mod is_int to_int to_real"),
        ("ALL", "Int abs div mod is_int to_int to_real"),
        ("ALL)(reset", ""),
    ],
)
def test_a_script_may_not_redefine_what_its_logic_has(logic, has):
    names = ["abs", "div", "mod", "rem", "is_int", "to_int", "to_real", "Int"]
    commands = {
        "Int": "(define-sort Int () Real)",
        "a constant": "(declare-const div Int)",
        "S": "(define-sort S () Real)",
        "a sort": "(define-sort div () Real)",
    }
    commands |= {
        name.replace("Int", "a function"): f"(define-fun {name} ((a Real)) Real a)"
        for name in names
    }
    for name, command in commands.items():
        text = f"(set-logic {logic}){command}(check-sat)"
        if name in has.split():
            with pytest.raises(InputError, match=f"'{name}' already has a meaning in this logic"):
                problems(text)
        else:
            assert len(problems(text)) == 1


RANGE = "(declare-const x Real)(assert (>= x 3))(minimize x)(maximize x)(check-sat)"
LEAST = "query 1 optimal 3; value 3 |x|; real x |x|; atom a 1 x >= 3; assume 1 a; assume 2 -a; resolve 3 : 1 2; end"
UNBOUNDED = "query 1 unbounded; value 3 |x|; ray 1 |x|; end"
HELD = "query 1 optimal 3; value 3 |x|; real x |x|; atom e 1 x = 3; atom b 1 x > 3; assume 1 e; assume 2 b; comb 3 1 1 1 2 => false; end"


@pytest.mark.parametrize("value", ["box", "|box|", '"box"'])
def test_under_box_each_objective_stands_alone(value):
    box = f"(set-option :opt.priority {value}){RANGE}"
    assert verdict(box, f"{LEAST};{UNBOUNDED}") == "verified: optimal 3, unbounded"
    assert "is false" in verdict(RANGE, f"{LEAST};{UNBOUNDED}")
    held = f"{LEAST};{HELD}"
    assert verdict(RANGE, held) == "verified: optimal 3, optimal 3"
    assert verdict(box, held).endswith(
        "in force for the query (under :opt.priority box, each objective stands alone)"
    )
    assert verdict(f"(set-option :opt.priority box)(reset){RANGE}", held).startswith("verified")


def test_under_box_every_objective_needs_its_section():
    box = "(set-option :opt.priority box)" + RANGE.replace(
        "(minimize x)(maximize x)", "(maximize x)(minimize x)"
    )
    assert verdict(box, f"{UNBOUNDED};{LEAST}") == "verified: unbounded, optimal 3"
    assert "expected 'query 1'" in verdict(box, UNBOUNDED)
    assert verdict(box, "query 1 feasible 4; value 4 |x|; end").startswith("unknown: feasible 4,")
    assert (
        verdict("(assert false)" + box, "query 1 infeasible; assume 1 false; end")
        == "verified: infeasible"
    )


@pytest.mark.parametrize(
    ("spellings", "names"),
    [
        ([b"|a\nb|", b"|a\rb|", b"|a\r\nb|"], ["a\\nb", "a\\nb|2", "a\\nb|3"]),
        ([b"|a\r\nb|", b"|c\nd|", b"|a\nb|"], ["a\\nb", "c\\nd", "a\\nb|2"]),
        ([b"caf\xe9", "café".encode(), b"cafe"], ["café", "café|2", "cafe"]),
    ],
)
def test_symbols_that_differ_in_any_byte_are_different(write, spellings, names):
    declared = b"(push)(declare-const %s Int)(pop)" % spellings[0]
    declared += b"".join(
        b"(declare-const %s Int)(assert (= %s %d))" % (s, s, i) for i, s in enumerate(spellings)
    )
    values = "".join(f"value {i} |{name}|\n" for i, name in enumerate(names))
    files = (
        write(declared + b"(check-sat)"),
        write(f"certlra 1\nquery 1 sat\n{values}end\n", "proof"),
    )
    assert list(verify_files(*map(str, files))) == [("verified", "sat")]


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
def test_every_kind_of_line_end_counts_as_one(end):
    script = Script("problem")
    list(script.queries(f"(push){end}{end}"))
    with pytest.raises(InputError, match=r"^problem:4:2: "):
        list(script.queries(f"; a comment{end} (pop 2)"))

"""Sorts, quantifiers and other theories: what is accepted, and that no false model is."""

import pytest

from certlra_check import InputError, Script
from support.checking import solved_text, verdict
from support.foreign import ALL, CONGRUENT, DECLARED, ILL_FORMED, REALS, SAT, SET_ASIDE, UNSAT

NO_MODEL = "no model can be checked"
NOT_IN_FORCE = "not an assertion in force"
OK = "end: no step proves false"


@pytest.mark.parametrize("commands", UNSAT + CONGRUENT + SAT)
def test_the_solvers_certificate_is_accepted(commands):
    problem = f"{DECLARED}{commands}(check-sat)"
    claim = "sat" if commands in SAT else "infeasible" if "minimize" in commands else "unsat"
    assert verdict(problem, solved_text(problem).partition("\n")[2]) == f"verified: {claim}"


@pytest.mark.parametrize("commands", [commands for commands, _ in SET_ASIDE])
def test_no_model_is_accepted(commands):
    assert NO_MODEL in verdict(f"{DECLARED}{commands}(check-sat)", "query 1 sat; end")


@pytest.mark.parametrize("opaque", [f"(assert {ALL})(maximize m)", "(maximize (* m n))"])
@pytest.mark.parametrize(
    "section",
    [
        "feasible 0; value 0 |m|",
        "unbounded; value 0 |m|; ray 1 |m|",
        "optimal 0; assume 1 false; value 0 |m|",
        "approached 0; assume 1 false; value 0 |m|",
    ],
)
def test_no_claim_with_a_model_is_accepted(opaque, section):
    problem = f"{DECLARED}{opaque}(assert false)(check-sat)"
    assert NO_MODEL in verdict(problem, f"query 1 {section}; end")


@pytest.mark.parametrize("priority", ["lex", "box"])
def test_a_later_objective_is_opaque_too(priority):
    problem = f"(set-option :opt.priority {priority}){DECLARED}(minimize 0)(minimize (* m n))"
    first = "query 1 optimal 0; assume 1 false; end"
    line = verdict(problem + "(check-sat)", f"{first}; query 1 feasible 0; end")
    assert NO_MODEL in line


def test_values_for_opaque_names_do_not_help():
    model = "value 1 |m|; entry 2 1 1 ||* Int|"
    line = verdict(f"{DECLARED}(assert (= (* m m) 2))(check-sat)", f"query 1 sat; {model}; end")
    assert "since '|* Int' is set aside" in line


def test_an_assumption_may_have_skolem_constants():
    problem = f"{DECLARED}(check-sat-assuming ((exists ((i Int)) (> i 3))))"
    assert verdict(problem, "query 1 sat; value 4 ||(bound |i| 1) Int|; end") == "verified: sat"
    assert "is false" in verdict(problem, "query 1 sat; value 3 ||(bound |i| 1) Int|; end")


POSITIVE = "atom g 1 t > 0; assume 1 g"
MN = "int m |m|; int n |n|; "
WITNESS = "(assert (exists ((i Int)) (> i 0)))"
IN_CALL = "(define-fun g ((k Int)) Bool (exists ((i Int)) (> i 0)))(assert (g m))"
OF_CALL = "intfun h ||(bound |i| 1 |g|) Int Int|"


@pytest.mark.parametrize(
    ("commands", "steps", "reason"),
    [
        ("(assert (> (* m n) 0))", MN + "intfun h ||* Int|; apply t h m n", OK),
        ("(assert (> (* m n) 0))", MN + "intfun h ||* Int|; apply t h m m", NOT_IN_FORCE),
        ("(assert (> (* m x) 0))", MN + "real x |x|; realfun h ||* Real|; apply t h m x", OK),
        (
            "(assert (> (* m x) 0))",
            MN + "real x |x|; intfun h ||* Int|; apply t h m x",
            NOT_IN_FORCE,
        ),
        (
            "(assert (> (* x m) 0))",
            MN + "real x |x|; intfun h ||* Int|; apply t h x m",
            NOT_IN_FORCE,
        ),
        ("(assert (> (/ m n) 0))", MN + "realfun h ||/ Real|; apply t h m n", OK),
        ("(assert (> (/ m n) 0))", MN + "intfun h ||/ Real|; apply t h m n", NOT_IN_FORCE),
        ("(assert (> (div m 0) 0))", MN + "intfun h |div|0|; apply t h m", OK),
        ("(assert (> (mod m 0) 0))", MN + "intfun h |div|0|; apply t h m", NOT_IN_FORCE),
        ("(assert (> (div m n) 0))", MN + "intfun h |div|0|; apply t h m", NOT_IN_FORCE),
        (WITNESS, "int t ||(bound |i| 1) Int|", OK),
        (WITNESS, "int t |i|", NOT_IN_FORCE),
        (f"(push){WITNESS}(pop){WITNESS}", "int t ||(bound |i| 2) Int|", OK),
        (f"(push){WITNESS}(pop){WITNESS}", "int t ||(bound |i| 1) Int|", NOT_IN_FORCE),
        ("(assert (exists ((m Int)) (> m 0)))", "int t |m|", NOT_IN_FORCE),
        (IN_CALL, f"{MN}{OF_CALL}; apply t h m", OK),
        (IN_CALL, f"{MN}{OF_CALL}; apply t h n", NOT_IN_FORCE),
        (IN_CALL + WITNESS, "int t ||(bound |i| 1) Int|", OK),
        (
            "(assert (> (str.len s) 0))",
            "int s |||s| String|; intfun h ||str.len String Int|; apply t h s",
            OK,
        ),
        (
            "(assert (> (str.len s) 0))",
            "int s |s|; intfun h ||str.len String Int|; apply t h s",
            NOT_IN_FORCE,
        ),
    ],
)
def test_names(commands, steps, reason):
    problem = f"{DECLARED}{REALS}{commands}(check-sat)"
    assert reason in verdict(problem, f"query 1 unsat; {steps}; {POSITIVE}; end")


@pytest.mark.parametrize("commands", [commands for commands, _ in ILL_FORMED])
def test_refusals(commands):
    assert list(Script("problem").queries(DECLARED)) == []
    with pytest.raises(InputError, match=r"^problem:10:"):
        list(Script("problem").queries(DECLARED + commands))


@pytest.mark.parametrize(
    "commands",
    [
        "(assert (< 0 (g 1.0) 1))",
        "(assert (< 0 (g (/ 2 2)) 1))",
        "(assert (< 0 (g (to_real m)) 1))",
        "(assert (< 0 (g (* 0 (fp.to_real f))) 1))",
        "(define-const one Real 1)(assert (< 0 (g one) 1))",
        "(set-logic UFLRA)(assert (< 0 (g 1) 1))",
        "(set-logic QF_RDL)(assert (< 0 (g 1) 1))",
    ],
)
def test_a_whole_number_that_may_be_a_real_decides_no_sort(commands):
    """If `g` were taken at Int, these would be refuted."""
    with pytest.raises(InputError, match="ambiguous"):
        list(Script("problem").queries(f"{DECLARED}(declare-fun g (par (T) (T) T)){commands}"))


def test_the_name_of_an_indexed_sort_may_be_quoted():
    problem = f"{DECLARED}(declare-const z (_ |BitVec| 8))(assert (= z b))(assert false)(check-sat)"
    assert verdict(problem, "query 1 unsat; assume 1 false; end") == "verified: unsat"

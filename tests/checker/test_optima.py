"""Claims about objectives."""

from fractions import Fraction

import pytest

from support.checking import verdict

DECLARED = "(declare-const x Real)(declare-const y Real)(declare-const n Int)"
TINY = Fraction(1, 10**30)


def bound(limit, value, rival):
    """Refute `x rival value` from the assertion `x limit`."""
    return f"real x |x|; atom a 1 x {limit}; atom b 1 x {rival} {value}; assume 1 a; assume 2 b; comb 3 1 1 1 2 => false"


def judged(script, *sections):
    text = "; ".join(f"query 1 {section}; end" for section in sections)
    return verdict(f"{DECLARED}{script}(check-sat)", text)


CLOSED, OPEN = "(assert (<= x 3))(maximize x)", "(assert (< x 3))(maximize x)"


def test_an_optimum():
    assert (
        judged(CLOSED, f"optimal 3; value 3 |x|; {bound('<= 3', 3, '>')}") == "verified: optimal 3"
    )


@pytest.mark.parametrize(
    ("section", "reason"),
    [
        (f"optimal 2; value 2 |x|; {bound('<= 3', 2, '>')}", "no contradiction"),
        (f"optimal 3; value 2 |x|; {bound('<= 3', 3, '>')}", "does not have the value claimed"),
        (f"optimal 2; value 2 |x|; {bound('<= 3', 3, '>')}", "not an assertion in force"),
        (
            f"optimal {3 - TINY}; value {3 - TINY} |x|; {bound('<= 3', 3 - TINY, '>')}",
            "no contradiction",
        ),
        (
            f"optimal {3 + TINY}; value 3 |x|; {bound('<= 3', 3 + TINY, '>')}",
            "does not have the value",
        ),
        (f"optimal {3 + TINY}; value {3 + TINY} |x|; {bound('<= 3', 3 + TINY, '>')}", "is false"),
        ("optimal 3; value 3 |x|", "no step proves false"),
        (f"optimal 3; {bound('<= 3', 3, '>')}", "has no value"),
        (f"optimal; value 3 |x|; {bound('<= 3', 3, '>')}", "expected 'query 1'"),
        (f"optimal 3; value 2 |x|; ray 1 |x|; {bound('<= 3', 3, '>')}", "value lines only"),
        (f"approached 3; value 3 |x|; ray -1 |x|; {bound('<= 3', 3, '>=')}", "no contradiction"),
        (f"infeasible; {bound('<= 3', 3, '>')}", "not an assertion in force"),
        ("sat; value 3 |x|", "expected 'query 1'"),
        ("unbounded; value 0 |x|; ray 1 |x|", "is false"),
        ("unbounded; value 0 |x|; ray -1 |x|", "does not improve"),
        ("unbounded; value 0 |x|", "does not improve"),
        ("feasible 2; value 1 |x|", "does not have the value"),
    ],
)
def test_false_claims_about_a_bound_that_is_attained(section, reason):
    assert reason in judged(CLOSED, section)
    assert judged(CLOSED, section).startswith("rejected")


@pytest.mark.parametrize(
    ("section", "outcome"),
    [
        (
            f"approached 3; value 3 |x|; ray -1 |x|; {bound('< 3', 3, '>=')}",
            "verified: approached 3",
        ),
        (f"approached 3; value 3 |x|; ray 1 |x|; {bound('< 3', 3, '>=')}", "is false"),
        (f"approached 3; value 3 |x|; {bound('< 3', 3, '>=')}", "is false"),
        (
            f"approached 4; value 3 |x|; ray -1 |x|; {bound('< 3', 4, '>=')}",
            "does not have the value",
        ),
        (f"optimal 3; value 3 |x|; {bound('< 3', 3, '>')}", "is false"),
        ("feasible 2; value 2 |x|", "unknown: feasible 2, which is not proved optimal"),
    ],
)
def test_a_bound_that_is_not_attained(section, outcome):
    assert outcome in judged(OPEN, section)


@pytest.mark.parametrize(
    ("script", "values", "outcome"),
    [
        ("(assert (<= x y))(maximize x)", "ray 1 |x|; ray 1 |y|", "verified: unbounded"),
        ("(assert (<= x y))(maximize x)", f"ray 1 |x|; ray {1 - TINY} |y|", "is false"),
        ("(assert (<= x y))(minimize x)", "ray 1 |x|; ray 1 |y|", "does not improve"),
        ("(assert (or (< x 1) (> x 9)))(maximize x)", "ray 1 |x|", "verified: unbounded"),
        ("(maximize (ite (< x 9) x 0))", "ray 1 |x|", "does not improve"),
        ("(assert (= (* 2 n) x))(maximize x)", "ray 1 |x|; ray 1/2 |n|", "whole steps"),
        ("(assert (= (* 2 n) x))(maximize x)", "ray 2 |x|; ray 1 |n|", "verified: unbounded"),
        ("(assert (= (mod n 2) 0))(maximize n)", "ray 1 |n|", "whole steps"),
        ("(assert (= (mod n 2) 0))(maximize n)", "ray 2 |n|", "verified: unbounded"),
    ],
)
def test_rays(script, values, outcome):
    assert outcome in judged(script, f"unbounded; value 0 |x|; value 0 |y|; value 0 |n|; {values}")


def test_near_a_point_an_integer_stays_and_a_floor_may_fall():
    section = f"approached 3; value 3 |x|; ray -1 |x|; value 0 |n|; {bound('< 3', 3, '>=')}"
    assert judged("(assert (= (to_int x) 2))" + OPEN, section) == "verified: approached 3"
    assert "is false" in judged("(assert (= (to_int x) 3))" + OPEN, section)
    assert "not whole" in judged("(assert (>= n 0))" + OPEN, section + "; ray 1 |n|")


def test_later_objectives_hold_the_earlier_at_their_optima():
    script = "(assert (<= x 3))(assert (<= (+ x y) 4))(maximize x)(maximize y)"
    first = f"optimal 3; value 3 |x|; value 0 |y|; {bound('<= 3', 3, '>')}"
    steps = "real x |x|; real y |y|; atom a 1 x 1 y <= 4; atom b 1 y > 1; atom c 1 x = 3;"
    steps += "assume 1 a; assume 2 b; assume 3 c; comb 4 1 1 1 2 -1 3 => false"
    second = f"optimal 1; value 3 |x|; value 1 |y|; {steps}"
    assert judged(script, first, second) == "verified: optimal 3, optimal 1"
    assert "expected 'query 1'" in judged(script, first)
    assert "is false" in judged(
        script, first, "unbounded; value 0 |x|; value 0 |y|; ray -1 |x|; ray 1 |y|"
    )


def test_an_objective_goes_with_its_level_and_cannot_be_assumed():
    assert judged("(push)(maximize x)(pop)", "sat") == "verified: sat"
    assert "expected 'query 1'" in judged("", "unbounded; value 0 |x|; ray 1 |x|")


@pytest.mark.parametrize(
    ("assertion", "values", "is_verified"),
    [
        ("(= (to_int (/ x 2)) n)", "value 1/3 |x|; value 0 |n|; ray 2 |x|; ray 1 |n|", True),
        ("(= (to_int (/ x 2)) n)", "value 1/3 |x|; value 0 |n|; ray 2 |x|; ray 2 |n|", False),
        ("(= (to_int (+ x 0.5)) n)", "value 0 |x|; value 0 |n|; ray 1 |x|; ray 1 |n|", True),
        ("(= (to_int (- x)) n)", "value 0 |x|; value 0 |n|; ray 1 |x|; ray -1 |n|", True),
        ("(= (to_int (- x)) n)", "value 0 |x|; value -1 |n|; ray 1 |x|; ray -1 |n|", False),
        ("(= (to_int y) 0)", "value 0 |x|; value 1/2 |y|; ray 1 |x|", True),
        ("(= (to_int y) 0)", "value 0 |x|; value 0 |y|; ray 1 |x|", True),
        ("(>= x 0)", "value 0 |x|; ray true |x|", False),
    ],
)
def test_floors_along_a_ray(assertion, values, is_verified):
    line = judged(f"(assert {assertion})(maximize x)", f"unbounded; {values}")
    assert line.startswith("verified" if is_verified else "rejected")


@pytest.mark.parametrize(
    ("assertion", "ray", "is_verified"),
    [
        ("(< 0 x)", "-1", True),
        ("(< x 0)", "-1", False),
        ("(= (to_int x) 2)", "-1/2", True),
        ("(= (to_int (- 3 x)) 0)", "-1/2", True),
    ],
)
def test_near_a_point_the_point_counts_before_the_ray(assertion, ray, is_verified):
    section = f"approached 3; value 3 |x|; ray {ray} |x|; {bound('< 3', 3, '>=')}"
    line = judged(f"(assert {assertion}){OPEN}", section)
    assert line.startswith("verified" if is_verified else "rejected")


def test_a_constant_objective_has_its_own_value():
    assert judged("(maximize 3)", "optimal 3; assume 1 false") == "verified: optimal 3"
    assert "does not have the value" in judged("(maximize 3)", "optimal 5; assume 1 false")


def test_a_model_alone_proves_no_optimum():
    first = f"optimal 3; value 3 |x|; {bound('<= 3', 3, '>')}"
    line = judged(CLOSED + "(maximize y)", first, "feasible 1; value 3 |x|; value 1 |y|")
    assert line == "unknown: optimal 3, feasible 1, which is not proved optimal"


def test_a_value_that_is_approached_needs_its_refutation():
    """Here x tends to 2 from below, and can be better than 2."""
    assert "no step proves false" in judged(OPEN, "approached 2; value 2 |x|; ray -1 |x|")


@pytest.mark.parametrize(
    ("section", "outcome"),
    [
        ("feasible 2; value 2 |x|; value 0 |y|", "unknown: feasible 2,"),
        (
            f"approached 3; value 3 |x|; value 0 |y|; ray -1 |x|; {bound('< 3', 3, '>=')}",
            "verified: approached 3",
        ),
        ("unbounded; value 0 |x|; value 0 |y|; ray 1 |y|", "does not improve"),
    ],
)
def test_a_claim_is_about_the_first_objective(section, outcome):
    assert outcome in judged(OPEN + "(maximize y)", section)


@pytest.mark.parametrize("claim", ["unsat", "infeasible"])
def test_a_problem_with_an_objective_and_no_solution(claim):
    assert judged("(assert false)(maximize x)", f"{claim}; assume 1 false") == f"verified: {claim}"


@pytest.mark.parametrize(
    ("assertion", "ray"),
    [
        ("(= (to_int (/ x 2)) 1)", "-1"),
        ("(= (ite (< x 3) (/ x 2) 0) (/ x 2))", "-2"),
        ("(= (ite (< x 3) (/ (+ x 1) 2) 0) (/ (+ x 1) 2))", "-1"),
        ("(= (ite (< x 3) x 0) x)", "-2/2"),
        ("(= (ite (> x 3) 0 (- x 3)) (- x 3))", "-1/2"),
    ],
)
def test_floors_and_choices_near_a_point(assertion, ray):
    section = f"approached 3; value 3 |x|; ray {ray} |x|; {bound('< 3', 3, '>=')}"
    assert judged(f"(assert {assertion}){OPEN}", section) == "verified: approached 3"


def test_a_whole_ray_need_not_be_in_lowest_terms():
    assert judged("(maximize n)", "unbounded; value 4/2 |n|; ray 6/3 |n|") == "verified: unbounded"


NONE_ABOVE_3 = f"bound 3; {bound('<= 3', 3, '>')}"


@pytest.mark.parametrize(
    ("script", "sections", "shown"),
    [
        (CLOSED, [NONE_ABOVE_3, "unknown"], "bound 3, which is not proved to be reached"),
        (CLOSED, [NONE_ABOVE_3, "feasible 2; value 2 |x|"], "bound 3, feasible 2, which is not proved optimal"),
        (CLOSED, [NONE_ABOVE_3, "feasible 3; value 3 |x|"], "bound 3, feasible 3, which is not proved optimal"),
        (CLOSED, [f"bound 7/2; {bound('<= 3', '7/2', '>')}", "unknown"], "bound 7/2, which is not proved to be reached"),
        (CLOSED + "(minimize y)", [NONE_ABOVE_3, "unknown"], "bound 3, which is not proved to be reached"),
        ("(assert (>= x 3))(minimize x)", [f"bound 2; {bound('>= 3', 2, '<')}", "unknown"], "bound 2, which is not proved to be reached"),
        ("(assert false)(minimize x)", ["bound 9; assume 1 false", "unknown"], "bound 9, which is not proved to be reached"),
        ("(maximize 1)" + CLOSED, ["optimal 1; value 0 |x|; assume 1 false", NONE_ABOVE_3, "unknown"], "optimal 1, bound 3, which is not proved to be reached"),
        ("(set-option :opt.priority box)" + CLOSED + "(minimize y)", [NONE_ABOVE_3, "feasible 2; value 2 |x|"], "bound 3, feasible 2, which is not proved optimal"),
    ],
)  # fmt: skip
def test_a_bound_is_shown_and_settles_nothing(script, sections, shown):
    assert judged(script, *sections) == f"unknown: {shown}"


@pytest.mark.parametrize(
    ("script", "sections", "reason"),
    [
        (CLOSED, [f"bound {3 - TINY}; {bound('<= 3', 3 - TINY, '>')}", "unknown"], "no contradiction"),
        (CLOSED, [f"bound 2; {bound('<= 3', 3, '>')}", "unknown"], "not an assertion in force"),
        (OPEN, [f"bound 3; {bound('< 3', 3, '>=')}", "unknown"], "not an assertion in force"),
        ("(assert (<= x 3))(minimize x)", [NONE_ABOVE_3, "unknown"], "not an assertion in force"),
        ("(maximize y)" + CLOSED, [NONE_ABOVE_3, "unknown"], "not an assertion in force"),
        (CLOSED, ["bound 3", "unknown"], "no step proves false"),
        (CLOSED, [f"bound; {bound('<= 3', 3, '>')}", "unknown"], "expected 'query 1'"),
        (CLOSED, [NONE_ABOVE_3 + "; value 3 |x|", "unknown"], "line 8: value"),
        (CLOSED, [NONE_ABOVE_3 + "; ray 3 |x|", "unknown"], "line 8: ray"),
        ("(assert (<= x 3))", [NONE_ABOVE_3, "unknown"], "and sat, unsat or unknown"),
        (CLOSED, [NONE_ABOVE_3], "expected 'query 1' and feasible V or unknown"),
        (CLOSED, [NONE_ABOVE_3, NONE_ABOVE_3, "unknown"], "and feasible V or unknown"),
        (CLOSED, [NONE_ABOVE_3, f"optimal 3; value 3 |x|; {bound('<= 3', 3, '>')}"], "and feasible V or unknown"),
        (CLOSED, [NONE_ABOVE_3, "feasible 4; value 4 |x|"], "is false"),
    ],
)  # fmt: skip
def test_false_or_misplaced_bounds(script, sections, reason):
    assert reason in judged(script, *sections)
    assert judged(script, *sections).startswith("rejected")

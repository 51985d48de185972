"""Far optima, and what the search for an optimum has to show when it stops short."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from certlra.certificate.standing import ProvedBound, Standing
from certlra.certificate.writer import refutation_section
from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.smt.optimise import descent
from certlra.support.budget import Budget
from certlra.support.errors import OutOfTimeError
from certlra.terms.objectives import OPTIMAL
from certlra.terms.rational import ZERO, Rational
from support.checking import verdict
from support.problems import pigeons

DECLARED = "(declare-const n Int)(declare-const x Real)"
# 1 is found at once and the relaxation allows 5, but only 3 is quick to prove.
HARD = (
    f"(declare-const x Real){pigeons(12).replace('(assert (or ', '(assert (or (<= x 1) ')}"
    "(declare-const p Bool)(assert (<= x 5))(assert (or p (<= x 2)))(assert (or (not p) (<= x 3)))"
)


class Stopping(Budget):
    """It raises an error at the first poll at which a condition holds."""

    condition = error = None

    def poll(self):
        if self.condition is not None and self.condition():
            raise self.error


def context_of(script, budget=None):
    return next(queries(Source("problem", f"{script}(check-sat)"), budget or Budget()))


def exact(number):
    return Fraction(number.numerator, number.denominator)


def verified_bound(context, formulas, goal, bound):
    """Its value, once the checker has refuted anything better."""
    value, better = exact(bound.value), ">" if bound.objective.maximises else "<"
    limit = f"(/ (- {max(value.numerator, 0)} {max(-value.numerator, 0)}) {value.denominator})"
    section = "".join(refutation_section(1, context.terms, bound.proof, "unsat"))
    problem = f"{formulas}(assert ({better} {goal} {limit}))(check-sat)"
    assert verdict(problem, section.strip()) == "verified: unsat"
    return value


@pytest.mark.parametrize(
    ("script", "claim"),
    [
        ("(assert (<= 1 n 1000000))(assert (= (mod n 7) 3))(maximize n)", "optimal 999995"),
        ("(assert (<= (- 1000000) n 0))(assert (= (mod n 7) 3))(minimize n)", "optimal -999996"),
        (
            "(assert (or (<= 0 n 99) (<= 200 n 7654321)))(assert (= (mod n 10) 4))(maximize (* 2.5 n))",
            "optimal 19135785",
        ),
        (
            "(assert (<= 0 x 12345678.9))(assert (<= (- x (to_int x)) 0.25))(maximize x)",
            "optimal 49382713/4",
        ),
        (
            "(assert (< x (+ n 0.5)))(assert (= (mod n 9) 2))"
            "(assert (or (< n 5000000) (< x 17)))(maximize x)",
            "approached 9999995/2",
        ),
        (
            "(assert (= (mod n 7) 3))(assert (or (<= 0 n 1000000) (> n 100000000)))(maximize n)",
            "unbounded",
        ),
        (
            "(assert (<= 1 n 100000000))(assert-soft (= (mod n 7) 3))(maximize n)",
            "optimal 0, optimal 99999994",
        ),
    ],
)
def test_a_far_optimum_takes_few_queries(script, claim):
    budget = Stopping()
    context = context_of(DECLARED + script, budget)
    budget.condition = lambda: context.solver.statistics().get("variables", 0) > 400
    budget.error = OutOfTimeError
    evidence = context.decide()
    assert evidence.claim() == claim
    assert checked(f"{DECLARED}{script}(check-sat)", [evidence], Budget()).verify()


@pytest.mark.parametrize(
    ("error", "reason"), [(OutOfTimeError, "timeout"), (KeyboardInterrupt, "interrupted")]
)
def test_a_search_that_is_stopped_has_a_point_and_a_bound(monkeypatch, error, reason):
    monkeypatch.setattr(descent, "FIRST_PATIENCE", 10)
    budget = Stopping()
    context = context_of(f"{HARD}(maximize x)", budget)
    budget.condition = lambda: context.solver.statistics().get("conflicts", 0) > 800
    budget.error = error
    evidence = context.decide()
    assert (evidence.claim(), evidence.reason) == ("feasible 1", reason)
    prover = context.solver.standing.prover
    assert verified_bound(context, HARD, "x", prover.proved_bound()) == 3 == prover.estimate()


def test_the_relaxation_gives_a_bound_before_there_is_a_point():
    formulas = f"(declare-const x Real){pigeons(12)}(assert (<= (* 2 x) 5))"
    budget = Stopping()
    context = context_of(f"{formulas}(maximize x)", budget)
    budget.condition = lambda: context.solver.statistics().get("conflicts", 0) > 50
    budget.error = OutOfTimeError
    with pytest.raises(OutOfTimeError):
        context.decide()
    bound = context.solver.standing.prover.proved_bound()
    assert verified_bound(context, formulas, "x", bound) == Fraction(5, 2)


def test_a_gap_ends_a_search_that_could_not_finish():
    context = context_of(f"{HARD}(maximize x)")
    context.solver.gap = Rational(5, 2)
    evidence = context.decide()
    assert (evidence.claim(), evidence.reason) == ("feasible 1", "gap")
    assert verified_bound(context, HARD, "x", context.solver.standing.bound) == Fraction(7, 2)


def test_gaps_and_pauses_against_brute_force(monkeypatch):
    monkeypatch.setattr(descent, "FIRST_PATIENCE", 1)
    monkeypatch.setattr(descent, "LEAST_EFFORT", 2)
    reasons = set()
    for seed in range(40):
        random = Random(seed)
        a, b, c, d = (random.randint(1, 9) for _ in range(4))
        sign, gap = random.choice([1, -1]), Fraction(random.choice([0, 1, 5]), 20)
        formulas = (
            "(declare-const i Int)(declare-const j Int)(assert (<= 0 i 60))(assert (<= 0 j 60))"
            f"(assert (or (<= 90 (+ (* {a} i) j) 200) (= (mod (+ i j) 11) {b})))"
            f"(assert (= (mod (+ i (* 2 j)) 5) {c % 5}))"
        )
        goal = f"(- (* {c} i) (* {d}.5 j) 100)"
        best = sign * max(
            sign * (c * i - Fraction(2 * d + 1, 2) * j - 100)
            for i, j in product(range(61), repeat=2)
            if (90 <= a * i + j <= 200 or (i + j) % 11 == b) and (i + 2 * j) % 5 == c % 5
        )
        script = f"{formulas}({'maximize' if sign > 0 else 'minimize'} {goal})"
        context = context_of(script)
        context.solver.gap = Rational(gap.numerator, gap.denominator)
        evidence = context.decide()
        value = exact(evidence.optima[0].value)
        reasons.add(evidence.reason)
        if evidence.reason == "gap":
            bound = verified_bound(context, formulas, goal, context.solver.standing.bound)
            assert sign * value <= sign * best <= sign * bound <= sign * value + gap * abs(value)
        else:
            assert value == best
            assert checked(f"{script}(check-sat)", [evidence], Budget()).verify()
    assert reasons == {"", "gap"}


def test_it_goes_on_from_the_point_and_the_bound_of_another_search():
    formulas = f"{DECLARED}(assert (or (<= n 3) (<= 7 n 9)))"
    context = context_of(f"{formulas}(maximize n)")
    solver, (objective,) = context.solver, context.stack.objectives()
    point = solver.check([objective.held_at(context.terms, Rational(9))])
    proof = solver.check([objective.rival(context.terms, Rational(9), OPTIMAL)])
    standing = Standing(objective, ZERO)
    standing.best = point
    standing.prover = descent.LatestBound(ProvedBound(objective, Rational(9), proof))
    optimum = descent.Descent(solver, [], standing).run()
    assert (optimum.claim(), optimum.model, optimum.proof) == ("optimal 9", point, proof)


def test_only_the_last_objective_has_the_gap():
    context = context_of(
        f"{DECLARED}(assert (<= 1 n 9))(assert (<= 1 x 2))(maximize n)(minimize x)"
    )
    context.solver.gap = Rational(100)
    assert context.decide().claims()[0] == "optimal 9"


def test_a_model_that_is_given_is_the_point_to_beat():
    budget = Stopping()
    context = context_of(f"{DECLARED}(assert (<= 1 n 9))(maximize n)", budget)
    solver, (objective,) = context.solver, context.stack.objectives()
    solver.start = solver.check([objective.held_at(context.terms, Rational(4))])
    budget.condition, budget.error = lambda: True, OutOfTimeError
    assert (context.decide().claim(), solver.start) == ("feasible 4", None)

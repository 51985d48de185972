"""Branch and cut gives verified answers, whatever the floats do."""

from fractions import Fraction
from itertools import product
from random import Random

import highspy
import pytest

from certlra.lp.dual_pivots import GIVEN_UP
from certlra.milp import proposals, relaxation, root, solving
from certlra.smt import engine
from support.highs import highs_status
from support.mixed_programs import (
    FAMILIES,
    knapsacks,
    locations,
    lots,
    medleys,
    mixed_program,
    partitions,
)
from support.solving import answered


def claim_of(text, name="problem.lp"):
    answer, statistics = answered(text, name)
    return answer.evidence.claim(), statistics


def assert_highs_agrees(path, claim):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.readModel(str(path))
    highs.run()
    outcome, *value = claim.split()
    assert outcome == highs_status(highs)
    if value:
        assert float(Fraction(value[0])) == pytest.approx(highs.getObjectiveValue(), 1e-5, 1e-5)


@pytest.fixture
def tree_alone(monkeypatch):
    """With no cuts and no heuristics, even a small program needs a tree."""
    monkeypatch.setattr(solving, "MOST_CUT_ROUNDS", 0)
    for method in ("_dive", "_search_near"):
        monkeypatch.setattr(solving.BranchAndCut, method, lambda *_: None)


@pytest.mark.parametrize("family", FAMILIES)
def test_highs_agrees(write, family):
    cuts = 0
    for seed in range(5):
        text = mixed_program(family, seed)
        claim, statistics = claim_of(text)
        assert_highs_agrees(write(text, "problem.lp"), claim)
        cuts += statistics.get("cuts", 0)
    assert cuts > 0


@pytest.mark.parametrize("family", FAMILIES)
def test_the_tree_alone_finds_the_same_optima(request, family):
    texts = [mixed_program(family, seed) for seed in range(5, 11)]
    expected = [claim_of(text)[0] for text in texts]
    request.getfixturevalue("tree_alone")
    found = [claim_of(text) for text in texts]
    assert [claim for claim, _ in found] == expected
    assert sum(statistics.get("nodes", 0) for _, statistics in found) > len(texts)


def noisy_duals(monkeypatch):
    random, add_weight = Random(0), relaxation.Relaxation._add_weight

    def add_wrong_weight(self, vectors, variable, weight):
        add_weight(self, vectors, variable, weight * random.uniform(0.5, 1.5))

    monkeypatch.setattr(relaxation.Relaxation, "_add_weight", add_wrong_weight)


def boastful_bounds(monkeypatch):
    """Nodes are then closed that have better points."""
    bound = relaxation.Relaxation.bound
    monkeypatch.setattr(
        relaxation.Relaxation, "bound", lambda self: (b := bound(self)) + abs(b) / 5
    )


def failing_simplex(monkeypatch):
    solve = relaxation.Relaxation.solve

    def solve_only_the_root(self, *limits):
        return solve(self, *limits) if self.domain.size() == 0 else GIVEN_UP

    monkeypatch.setattr(relaxation.Relaxation, "solve", solve_only_the_root)


@pytest.mark.parametrize("fault", [noisy_duals, boastful_bounds, failing_simplex])
def test_wrong_floats_cost_only_time(request, monkeypatch, fault):
    texts = [mixed_program(f, seed) for f in (knapsacks, lots, partitions) for seed in range(3)]
    expected = [claim_of(text)[0] for text in texts]
    request.getfixturevalue("tree_alone")
    fault(monkeypatch)
    found = [claim_of(text) for text in texts]
    assert [claim for claim, _ in found] == expected
    assert any(counts["exact-bases"] > 3 for _, counts in found)


@pytest.mark.parametrize("family", [knapsacks, locations])
def test_highs_may_propose_the_basis_and_the_point(monkeypatch, tree_alone, family):
    text, taken = mixed_program(family, 0), []
    expected, offer = claim_of(text)[0], proposals.offer_near
    monkeypatch.setattr(root, "MOST_QUICK_WORK", 0)
    monkeypatch.setattr(proposals, "FIRST_TURN_WORK", 1)
    monkeypatch.setattr(proposals, "offer_near", lambda *given: taken.append(offer(*given)))
    assert claim_of(text)[0] == expected
    assert taken[0]


def test_a_wrong_proposal_is_not_taken(monkeypatch, tree_alone):
    text = mixed_program(knapsacks, 0)
    expected = claim_of(text)[0]
    monkeypatch.setattr(proposals, "FIRST_POINT_WORK", 0)
    monkeypatch.setattr(proposals.guide, "propose_point", lambda *_: ([1.0] * 20, True))
    monkeypatch.setattr(proposals, "FIRST_TURN_WORK", 1)
    assert claim_of(text)[0] == expected


@pytest.mark.parametrize("power", [12, 19, 40, 75, 400])
def test_numbers_of_any_size(power):
    """Against every subset. Floats cannot tell these costs apart, nor hold the largest."""
    random, items = Random(power), range(11)
    gains = [random.randint(3, 5) * 10**power + random.randint(0, 9) for _ in items]
    rows = [[random.randint(1, 9) * 10**power + random.randint(0, 9) for _ in items] for _ in "ab"]
    room = 25 * 10**power + 20

    def written(row):
        return " + ".join(f"{number} x{item}" for item, number in enumerate(row))

    def value(row, taken):
        return sum(number for number, is_taken in zip(row, taken, strict=True) if is_taken)

    text = "".join(f"int x{item}\n0 <= x{item} <= 1\n" for item in items)
    text += "".join(f"{written(row)} <= {room}\n" for row in rows) + f"maximize {written(gains)}"
    subsets = product([0, 1], repeat=len(items))
    best = max(value(gains, s) for s in subsets if all(value(row, s) <= room for row in rows))
    assert claim_of(text, "problem.lra")[0] == f"optimal {best}"


@pytest.mark.parametrize("sort", ["Int", "Real"])
@pytest.mark.parametrize("shape", ["(ite {} {} 0)", "(ite (not {}) 0 {})", "(* (ite {} 1 0) {})"])
def test_choices_by_boolean_variables_are_columns(sort, shape):
    random, items = Random(3), range(12)
    weights, gains = ([random.randint(2, 40) for _ in items] for _ in "wg")

    def total(numbers):
        return "(+ " + " ".join(shape.format(f"p{i}", numbers[i]) for i in items) + ")"

    script = "".join(f"(declare-const p{i} Bool)" for i in items) + f"(declare-const gain {sort})"
    script += f"(assert (<= {total(weights)} 100))(assert (= gain {total(gains)}))"
    script += "(assert (<= (+ " + " ".join(f"(ite p{i} 1 0)" for i in items) + ") 12))"
    best = [0] * 101
    for weight, gain in zip(weights, gains, strict=True):
        best = [max(best[r], best[r - weight] + gain if r >= weight else 0) for r in range(101)]
    claim, statistics = claim_of(script + "(maximize gain)(check-sat)", "problem.smt2")
    assert (claim, "conflicts" in statistics) == (f"optimal {best[100]}", False)


def cover(most_cost, commands=""):
    """The least cost of covering the edges of a 17-cycle and its chords is 12."""
    names = [f"x{i}" for i in range(17)]
    script = "".join(f"(declare-const {x} Int)(assert (<= 0 {x} 1))" for x in names)
    for i, step in product(range(17), (1, 2)):
        script += f"(assert (>= (+ {names[i]} {names[(i + step) % 17]}) 1))"
    total = f"(+ {' '.join(names)})"
    return script + f"(assert (<= {total} {most_cost})){commands.format(total)}(check-sat)"


@pytest.mark.parametrize(("most_cost", "claim"), [(11, "unsat"), (12, "sat")])
def test_a_query_with_no_objective_is_handed_over(monkeypatch, most_cost, claim):
    monkeypatch.setattr(engine.Engine, "_solution", lambda _: None)
    monkeypatch.setattr(engine, "FIRST_PATIENCE", 0)
    found, statistics = claim_of(cover(most_cost), "problem.smt2")
    assert (found, "nodes" in statistics) == (claim, True)


@pytest.mark.parametrize(
    ("commands", "claim"),
    [
        ("(minimize {})", "optimal 12"),
        ("(minimize 3)", "optimal 3"),
        ("(minimize (+ (/ {} 8) 0.5))", "optimal 2"),
        ("(minimize {})(minimize (+ x0 x1 x3 x6))", "optimal 12, optimal 1"),
        ("(set-option :opt.priority box)(minimize {0})(maximize {0})", "optimal 12, optimal 15"),
        ("(assert (= (mod {0} 5) 4))(minimize {0})", "optimal 14"),
        ("(declare-const y Real)(assert (>= y {}))(maximize y)", "unbounded"),
        ("(declare-const y Real)(assert (> y {}))(minimize y)", "approached 12"),
    ],
)
def test_objectives_in_scripts(commands, claim):
    assert claim_of(cover(15, commands), "problem.smt2")[0] == claim


@pytest.mark.slow
def test_integers_with_no_limits_do_not_walk_for_ever():
    assert claim_of(mixed_program(medleys, 220))[0].startswith("optimal")

"""The evidence that a branch and cut leaves: an optimum, a refutation, or a point and a bound."""

from math import floor, inf, log10
from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import StepId
from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import BoundProver, ProvedBound
from certlra.certificate.trimming import TrimmedProof
from certlra.lp.factors import NONE
from certlra.milp.activity import Activity, exact_activity
from certlra.milp.combination import RefutedError
from certlra.milp.course import Course
from certlra.milp.incumbent import Incumbent, cleared
from certlra.milp.model import BREAKDOWNS, IntegerModel, rounded
from certlra.milp.solving import BranchAndCut
from certlra.milp.tree import ROOT, Tree
from certlra.milp.tree_proof import TreeProof
from certlra.support.budget import Budget
from certlra.terms.model import Valuation
from certlra.terms.objectives import FEASIBLE, OPTIMAL
from certlra.terms.rational import Rational

# A stopped search proves the bound that takes up to a fifth of its time to prove and to check.
WORK_PER_WORD: Final = 1000  # of the log
LEAST_PROOF_WORDS: Final = 100_000
FIRST_NODES: Final = 15
MOST_GROWTH: Final = 8
BISECTIONS: Final = 30
BOUND_DIGITS: Final = 8


@final
class IntegerProgramSolver(BoundProver):
    def __init__(self, model: IntegerModel, incumbent: Incumbent, budget: Budget) -> None:
        self.incumbent = incumbent
        self.standing = incumbent.standing
        self.budget = budget
        self.course = Course(incumbent, True)
        self.search = BranchAndCut(model, self.course, budget)
        self.exact_solves: i64 = 0

    def any_point(self, most_work: i64) -> Valuation | TrimmedProof | None:
        """None if the work runs out. Raises AbandonedError unless most integers have few values."""
        course, incumbent = self.course, self.incumbent
        course.most_work, incumbent.is_content = most_work, True
        try:
            is_closed, tree = self.search.run(), course.tree
            if incumbent.cost is not None or not is_closed or tree is None:
                return self.standing.best
            step, _ = self._refutation(tree, None)
        except RefutedError as error:
            step = error.args[0]
        return self.standing.best or incumbent.cutoffs.proof(step, None)

    def optimum(self) -> ObjectiveEvidence | TrimmedProof:
        """FEASIBLE only within the gap. Raises AbandonedError if another method must be used."""
        incumbent, value = self.incumbent, None
        try:
            is_closed = self.search.run()
            tree, value = self.course.tree, incumbent.cost
            assert tree is not None
            if not is_closed:
                target = incumbent.target()
                assert target is not None
                goal = _affordable(tree, self.course.least_bound(), FIRST_NODES)
                value = self._lesser(self._bound_at(tree, goal))
                value = target if value < target else value
            step, value = self._refutation(tree, value)
        except RefutedError as error:
            step, value = error.args[0], incumbent.cost
        proof, best, cost = incumbent.cutoffs.proof(step, value), self.standing.best, incumbent.cost
        if best is None or value is None or cost is None:
            return proof
        if value < cost:
            self.standing.bound = self._proved(value, proof)
            return ObjectiveEvidence(self.standing.objective, FEASIBLE, best)
        optimum = ObjectiveEvidence(self.standing.objective, OPTIMAL, best)
        optimum.proof = proof
        return optimum

    def statistics(self) -> dict[str, int]:
        course = self.course
        return {"nodes": course.nodes(), "cuts": course.cuts, "exact-bases": self.exact_solves}

    def estimate(self) -> float | None:
        least, cost = self.course.least_cost(), self.incumbent.cost
        least = least if cost is None else min(least, rounded(cost))
        if abs(least) == inf:
            return None
        return -least if self.standing.objective.maximises else least

    def proved_bound(self) -> ProvedBound | None:
        try:
            return self._affordable_bound()
        except BREAKDOWNS:
            return None

    def _affordable_bound(self) -> ProvedBound | None:
        """Each proof shows how many nodes the next one has room for."""
        tree = self.course.tree
        if tree is None or tree.bounds[ROOT] == -inf:
            return None
        least = min(self.course.least_bound(), self.incumbent.threshold(tree.model.cost))
        log, first = tree.model.log, tree.model.log.size
        most_words = LEAST_PROOF_WORDS + self.course.work() // WORK_PER_WORD
        nodes = min(FIRST_NODES, most_words // (tree.model.size() + 1))
        while (goal := _affordable(tree, least, nodes)) != inf:
            before = log.size
            step, value = self._refutation(tree, self._lesser(self._bound_at(tree, goal)))
            room = (most_words - (log.size - first)) // (log.size - before + 1)
            if room < 2 or _nodes_needed(tree, least) <= nodes or nodes >= tree.size():
                break
            nodes = (nodes + 1) * min(room, MOST_GROWTH)
        else:
            return None
        assert value is not None
        return self._proved(value, self.incumbent.cutoffs.proof(step, value))

    def _refutation(self, tree: Tree, value: Rational | None) -> tuple[StepId, Rational | None]:
        prover = TreeProof(tree, self.incumbent, value, self.budget)
        step = prover.refutation()
        self.exact_solves += prover.multipliers.exact_solves
        return step, prover.value

    def _lesser(self, bound: Rational) -> Rational:
        cost = self.incumbent.cost
        return bound if cost is None or bound < cost else cost

    def _bound_at(self, tree: Tree, goal: float) -> Rational:
        """A cost that is clearly within a bound on the goal: an attainable or a short one."""
        cost = tree.model.cost
        safe = goal - 2.0 * (cleared(goal) - goal)
        if cost.row is None:
            return cost.offset
        if (least := _least_in_box(tree.model)) is not None and rounded(least) >= safe:
            return cost.at_goal(least)
        value = safe * rounded(cost.scale) + rounded(cost.offset)
        unit = _power_of_ten(floor(log10(max(abs(value), 1e-9))) + 1 - BOUND_DIGITS)
        if cost.row.is_integer and not cost.scale < unit:
            return cost.at_goal(Rational(floor(safe) + 1))
        numerator, denominator = safe.as_integer_ratio()
        return Rational((cost.at_goal(Rational(numerator, denominator)) / unit).floor()) * unit

    def _proved(self, cost: Rational, proof: TrimmedProof) -> ProvedBound:
        objective = self.standing.objective
        return ProvedBound(objective, -cost if objective.maximises else cost, proof)


def _least_in_box(model: IntegerModel) -> Rational | None:
    """The bound on the goal that the limits of the columns give alone."""
    row, sign, activity = model.cost.row, model.cost.sign, Activity()
    if row is None:
        return None
    activity.measure(row, float(sign), model.bounds())
    return exact_activity(model, row, sign) if activity.missing == 0 else None


def _power_of_ten(exponent: int) -> Rational:
    power: int = 10 ** abs(exponent)
    return Rational(power) if exponent >= 0 else Rational(1, power)


def _affordable(tree: Tree, most: float, nodes: i64) -> float:
    """The greatest bound, up to `most`, that takes no more nodes to prove."""
    low, high = tree.bounds[ROOT], most
    for node in range(tree.size()):
        if tree.children.at(node) == NONE:
            high = min(high, tree.bounds[node])
    if high == inf or high <= low or _nodes_needed(tree, high) <= nodes:
        return high
    for _ in range(BISECTIONS):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _nodes_needed(tree, middle) <= nodes else (low, middle)
    return low


def _nodes_needed(tree: Tree, bound: float) -> i64:
    count: i64 = 1
    for node in range(tree.size()):
        if tree.bounds[node] < bound:
            count += 2
    return count

"""The root of a search: its relaxation, and what the reduced costs there fix for good."""

from math import floor, inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_pivots import FEASIBLE, INFEASIBLE
from certlra.lp.pivoting import AbandonedError
from certlra.lp.program import AT_LOWER, BASIC
from certlra.lp.proposing import guided_proposal
from certlra.milp.implications import WantedLimit
from certlra.milp.incumbent import Incumbent, cleared
from certlra.milp.model import IntegerModel
from certlra.milp.multipliers import Multipliers
from certlra.milp.points import WHOLE, find_fractional
from certlra.milp.relaxation import Relaxation
from certlra.milp.tightening import Tightening
from certlra.milp.tree import ROOT, Tree
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.terms.rational import Rational

FIXING_MARGIN: Final = 1e-3  # as a share of the gap
MOST_QUICK_WORK: Final = 100_000_000
WORK_PER_ENTRY: Final = 200


@final
class Root:
    """A solved relaxation of a model. `tree` has just the root, with the proof of its bound."""

    def __init__(self, relaxation: Relaxation, is_last: bool = False) -> None:
        self.relaxation = relaxation
        self.model = relaxation.model
        self.tree = Tree(self.model)
        self.is_feasible = True
        verdict = relaxation.solve(inf)
        if verdict == FEASIBLE and is_last:
            verdict = relaxation.polish(inf)
        if verdict == INFEASIBLE:
            self.is_feasible = False
            self.tree.raise_bound(ROOT, inf, self.tree.ray(relaxation))
        elif verdict == FEASIBLE:
            self.tree.raise_bound(ROOT, relaxation.bound(), self.tree.duals(relaxation))
        self.bound = self.tree.bounds[ROOT]
        self.point = relaxation.point()
        self.statuses = list(relaxation.basis.statuses)
        self.work = relaxation.work() + WORK_PER_ENTRY * self.model.entries()
        self.reduced = self.point[: self.model.columns]
        for column in range(self.model.columns):
            self.reduced[column] = relaxation.reduced_cost(column)

    def fractional(self) -> i64:
        found = Stack()
        find_fractional(self.relaxation, self.model.integer_columns(), WHOLE, found)
        return found.size

    def fixings(self, incumbent: Incumbent) -> dict[int, int]:
        """By slot, the limits that the reduced costs put on the integers of a better point."""
        model, found = self.model, {}
        gap = (cleared(incumbent.threshold(model.cost)) - self.bound) * (1.0 + FIXING_MARGIN)
        for column in model.integer_columns():
            slot = 2 * column + i64(self.reduced[column] < 0.0)
            start, old = model.limits[slot ^ 1], model.limits[slot]
            if start is not None and self.reduced[column] != 0.0 and 0.0 <= gap < inf:
                distance = gap / abs(self.reduced[column])
                if distance < (1e9 if old is None else abs(old.rounded - start.rounded)):
                    steps = floor(distance) if self.reduced[column] > 0.0 else -floor(distance)
                    found[int(slot)] = start.value.numerator + steps
        return found

    def fixed_share(self, incumbent: Incumbent) -> float:
        """Of the integers."""
        model, count = self.model, 0
        for slot, value in self.fixings(incumbent).items():
            count += int(value == model.limit(slot ^ 1).value.numerator)
        return count / max(len(model.integer_columns()), 1)

    def fixed_model(self, incumbent: Incumbent, budget: Budget) -> IntegerModel:
        """With those limits, as far as they can be proved."""
        model, cutoff = self.model.whole_copy(), incumbent.inequality(self.model)
        fixings = self.fixings(incumbent)
        if cutoff is None or not fixings:
            return model
        tightening = Tightening(model, budget)
        tightening.fills_only = True
        tightening.propagate(cutoff)
        implications, multipliers = tightening.implications, Multipliers(self.tree, model, budget)
        multipliers.measure_rows()
        goals: list[WantedLimit] = [
            implications.goal(at, Rational(value)) for at, value in fixings.items()
        ]
        margin = 0.25 * FIXING_MARGIN * (cleared(incumbent.threshold(model.cost)) - self.bound)
        if not multipliers.imply(implications, goals, self.tree.reasons.at(ROOT), cutoff, margin):
            return self.model
        result = self.model.whole_copy()
        tightening = Tightening(result, budget)
        for goal in goals:
            tightening.impose(goal.slot, implications.proved(goal))
        return result


def quick_root(model: IntegerModel, budget: Budget) -> Root | None:
    """By our own simplex. None if that takes long, or finds no bound."""
    statuses = [AT_LOWER] * model.columns + [BASIC] * len(model.rows)
    relaxation = Relaxation(model, statuses, budget, MOST_QUICK_WORK)
    root = Root(relaxation)
    relaxation.lift_work_limit()
    return None if root.bound == -inf else root


def guided_root(model: IntegerModel, budget: Budget) -> Root:
    """From HiGHS's basis. Raises AbandonedError if the relaxation seems unbounded."""
    statuses = guided_proposal(model.relaxation(model.limits), budget).statuses
    if len(statuses) != model.size():
        statuses = [AT_LOWER] * model.columns + [BASIC] * len(model.rows)
    root = Root(Relaxation(model, statuses, budget))
    if root.bound == -inf:
        raise AbandonedError
    return root

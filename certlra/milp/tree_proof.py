"""Proves, from a tree, that no point has a cost below a value.

A node whose bound reaches the value is a leaf, and is one COMB step. Any other is one RESOLVE step
over its children and those of its inferences that they use. A child that does not use its branch
settles its parent alone. Where the floats were wrong about a leaf, its relaxation is solved
exactly, and the tree grows from there. That may find a better point, which lowers the value.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import NO_STEP, StepId
from certlra.lp.factors import NONE
from certlra.lp.pivoting import AbandonedError
from certlra.lp.program import Vector
from certlra.lp.solving import solve
from certlra.milp.combination import RefutedError
from certlra.milp.domain import LARGEST_BOUND, Reason
from certlra.milp.implications import LimitProver, WantedLimit
from certlra.milp.incumbent import Incumbent, threshold
from certlra.milp.literals import supposed, weak
from certlra.milp.model import Inequality, ProvedLimit, Slot, sign_of
from certlra.milp.multipliers import ATTEMPTS, Multipliers
from certlra.milp.tightening import Tightening
from certlra.milp.tree import ROOT, Node, Tree
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.terms.ranges import UPPER
from certlra.terms.rational import Rational

MOST_EXACT_BRANCHES: Final = 5000
NODES_PER_POLL: Final = 16
FIXING_MARGIN: Final = 0.01  # as a share of the node's gap: a guess, which a finer attempt mends


@final
class _Frame:
    """A node on the path. `used` has the places on the trail that its `hints` rest on."""

    def __init__(self, node: Node, start: i64) -> None:
        self.node = node
        self.start = start  # of its bounds on the trail
        self.hints: list[StepId] = []
        self.used: list[int] = []
        self.children_done: i64 = 0


@final
class TreeProof:
    """With no value, the tree must show that there is no point at all."""

    def __init__(
        self, tree: Tree, incumbent: Incumbent, value: Rational | None, budget: Budget
    ) -> None:
        self.tree = tree
        self.incumbent = incumbent
        self.value = value
        self.budget = budget
        self.model = tree.model.whole_copy()
        self.cutoff: Inequality | None = None
        self.threshold = inf
        self.implications = LimitProver(self.model)
        self.multipliers = Multipliers(tree, self.model, budget)
        self.suppositions: dict[int, ProvedLimit] = {}
        self.literals: dict[StepId, int] = {}  # by the step of a supposition
        self.stamps = Stack()  # by place: the latest node that used it
        self.placed: list[ProvedLimit] = []  # by place
        self.nodes: i64 = 0
        self.exact_branches: i64 = 0

    def refutation(self) -> StepId:
        try:
            self._follow_value()
            if self.cutoff is not None:  # the limits of the columns may be enough
                self.implications.start_from(self.cutoff)
                if (direct := self.implications.refute()) != NO_STEP:
                    return direct
            tightening = Tightening(self.model, self.budget)
            tightening.fills_only = True  # so that rounded multipliers find their limits
            tightening.propagate(self.cutoff)
            self.multipliers.measure_rows()
            return self._walk()
        except RefutedError as error:
            step: StepId = error.args[0]
            return step

    def _follow_value(self) -> None:
        if self.value is not None:
            self.cutoff = self.incumbent.cutoffs.inequality(self.model, self.value)
            self.threshold = threshold(self.model.cost, self.value)

    def _walk(self) -> StepId:
        tree, path = self.tree, [self._enter(ROOT)]
        while True:
            frame = path[-1]
            if not frame.hints:
                self._try_as_leaf(frame)
            if frame.children_done < 2:
                path.append(self._enter(tree.children.at(frame.node) + frame.children_done))
                continue
            step = self._leave(path.pop())
            if not path:
                return step
            parent = path[-1]
            if frame.start in frame.used:
                frame.used.remove(frame.start)
                parent.hints.append(step)
                parent.used += frame.used
                parent.children_done += 1
            else:
                parent.hints, parent.used, parent.children_done = [step], frame.used, 2

    def _enter(self, node: Node) -> _Frame:
        self.nodes += 1
        if self.nodes % NODES_PER_POLL == 0:
            self.budget.poll()
        tree, frame = self.tree, _Frame(node, self.implications.trail.size)
        if node != ROOT:
            self._suppose(tree.branch_slots.at(node), tree.branch_bounds[node])
        for index in range(tree.first_inferences.at(node), tree.last_inferences.at(node)):
            self._suppose(tree.inferred_slots.at(index), tree.inferred_bounds[index])
        return frame

    def _suppose(self, slot: Slot, bound: float) -> None:
        place, limit = self.implications.trail.size, self._supposition(slot, int(bound))
        if place == self.stamps.size:
            self.stamps.push(NONE)
            self.placed.append(limit)
        self.placed[place] = limit
        self.implications.suppose(slot, limit)

    def _supposition(self, slot: Slot, bound: int) -> ProvedLimit:
        model, key = self.model, bound * 2 * int(self.model.columns) + int(slot)
        limit = self.suppositions.get(key)
        if limit is None:
            row = model.row_of(slot >> 1)
            limit = self.suppositions[key] = supposed(model, row, slot & 1, Rational(bound))
            self.literals[limit.step] = weak(model, row, slot & 1, limit.value)
        return limit

    def _try_as_leaf(self, frame: _Frame) -> None:
        """Afterwards it has its step, or else it has children."""
        tree, node, implications = self.tree, frame.node, self.implications
        has_children = tree.children.at(node) != NONE
        if has_children and tree.bounds[node] < self.threshold:
            return
        implications.used.size = 0
        step = self._by_reason(node, ATTEMPTS - i64(has_children))
        if step == NO_STEP and not has_children:
            step = self._by_exact_solve(node)
        if step != NO_STEP:
            frame.hints, frame.used, frame.children_done = [step], implications.used.to_list(), 2

    def _margin(self, node: Node) -> float:
        cutoff = self.cutoff
        if cutoff is None:
            return 0.0
        return self.tree.bounds[node] - float(sign_of(cutoff.side)) * cutoff.limit.rounded

    def _by_reason(self, node: Node, attempts: i64) -> StepId:
        total, reason = self.implications.total, self.tree.reasons.at(node)
        for attempt in range(attempts):
            if self.multipliers.add_up(total, reason, self.cutoff, self._margin(node), attempt):
                step = self.implications.refute()
                if step != NO_STEP:
                    return step
        return NO_STEP

    def _by_exact_solve(self, node: Node) -> StepId:
        """NO_STEP if the node has been branched on."""
        implications, model = self.implications, self.model
        self.multipliers.exact_solves += 1
        solution = solve(model.relaxation(implications.limits), self.budget)
        point, prices = solution.point, solution.prices
        if prices is None:
            raise AbandonedError
        step = self._by_prices(prices, point is not None)
        if step != NO_STEP:
            return step
        assert point is not None
        for column in model.integer_columns():
            if point.numerators[column] % point.denominator != 0:
                bound = point.numerators[column] // point.denominator
                self.exact_branches += 1
                if self.exact_branches > MOST_EXACT_BRANCHES or abs(bound) > LARGEST_BOUND:
                    raise AbandonedError
                self.tree.branch(node, 2 * column + UPPER, float(bound))
                return NO_STEP
        values = [Rational(number, point.denominator) for number in point.numerators]
        self.incumbent.offer(model.solution(values))
        self.value = self.incumbent.cost
        self._follow_value()
        step = self._by_prices(prices, True)
        assert step != NO_STEP
        return step

    def _by_prices(self, prices: Vector, has_goal: bool) -> StepId:
        if has_goal and self.cutoff is None:
            return NO_STEP
        self.multipliers.add_prices(
            self.implications.total, prices, self.cutoff if has_goal else None
        )
        return self.implications.refute()

    def _leave(self, frame: _Frame) -> StepId:
        """Its step. `used` is left with each place that the step's clause has, once."""
        tree, node, implications, stamps = (
            self.tree,
            frame.node,
            self.implications,
            self.stamps.items,
        )
        first = frame.start + i64(node != ROOT)
        earlier: list[int] = []
        self._stamp(frame.used, node, first, earlier)
        hints = frame.hints
        while implications.trail.size > first:
            end = implications.trail.size
            last = tree.first_inferences.at(node) + end - 1 - first
            reason, start = tree.inferred_reasons.at(last), end - 1
            while start > first and tree.inferred_reasons.at(last - (end - start)) == reason:
                start -= 1
            goals = [self._goal(place) for place in range(start, end) if stamps[place] == node]
            implications.retract(start)
            if goals:
                self._imply(node, reason, goals)
                hints = implications.hints + hints
                self._stamp(implications.used.to_list(), node, first, earlier)
        implications.retract(frame.start)
        frame.used = earlier
        if len(hints) == 1:
            return hints[0]
        clause = [self.literals[self.placed[place].step] ^ 1 for place in earlier]
        return self.model.log.resolve(clause, hints)

    def _stamp(self, places: list[int], node: Node, first: i64, earlier: list[int]) -> None:
        stamps = self.stamps.items
        for place in places:
            if stamps[place] != node:
                stamps[place] = node
                if place < first:
                    earlier.append(place)

    def _goal(self, place: i64) -> WantedLimit:
        slot, value = self.implications.trail.at(place), self.placed[place].value
        return WantedLimit(
            slot, value, self._supposition(slot ^ 1, value.numerator + sign_of(slot & 1))
        )

    def _imply(self, node: Node, reason: Reason, goals: list[WantedLimit]) -> None:
        implications, margin = self.implications, -FIXING_MARGIN * self._margin(node)
        implications.used.size, implications.hints = 0, []
        if not self.multipliers.imply(implications, goals, reason, self.cutoff, margin):
            for goal in goals:
                implications.hints.append(self._by_exact_denial(goal))

    def _by_exact_denial(self, goal: WantedLimit) -> StepId:
        """The relaxation, with the goal denied, leaves no better point."""
        implications = self.implications
        size, used = implications.trail.size, implications.used
        implications.suppose(goal.slot ^ 1, goal.denial)
        solution = solve(self.model.relaxation(implications.limits), self.budget)
        step: StepId = NO_STEP
        if solution.prices is not None:
            step = self._by_prices(solution.prices, solution.point is not None)
        if step == NO_STEP:
            raise AbandonedError
        implications.retract(size)
        places = [place for place in used.to_list() if place < size]
        used.size = 0
        for place in places:
            used.push(place)
        return step

"""Branch and bound in floating point (Land and Doig 1960; Dakin 1965).

It plunges from a node until both children are closed, and then takes the node with the least bound.
It proves nothing: the tree keeps a reason for each decision, and the proof is made afterwards.
"""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.dual_pivots import CUT_OFF, GIVEN_UP, INFEASIBLE
from certlra.lp.factors import NONE
from certlra.lp.pivoting import AbandonedError
from certlra.milp.branching import ReliabilityBranching
from certlra.milp.domain import LARGEST_BOUND, NO_REASON, Reason, branch_bound
from certlra.milp.frontier import Frontier
from certlra.milp.incumbent import Incumbent, cleared
from certlra.milp.points import WHOLE, find_fractional, offer_near
from certlra.milp.relaxation import Relaxation, SimplexState
from certlra.milp.tree import ROOT, Node, Tree
from certlra.support.arrays import Stack
from certlra.support.budget import Budget

BARELY_FRACTIONAL: Final = 1e-11
NODES_PER_POLL: Final = 16
WORK_PER_NODE: Final = 2000
MOST_BRANCHES_PER_COLUMN: Final = 300  # on one path. More, and the search is walking, not halving
FIXING_MARGIN: Final = 1e-6  # as a share of the gap, for the rounding of the multipliers


@final
class TreeSearch:
    """`path` leads from the root to the node whose bounds the domain has.

    `current` and `sibling` are the open nodes that are not in the frontier. They are children of
    the node that was last branched on, whose relaxation `start` holds.
    """

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, budget: Budget) -> None:
        self.relaxation = relaxation
        self.domain = relaxation.domain
        self.model = relaxation.model
        self.incumbent = incumbent
        self.budget = budget
        self.tree = Tree(self.model)
        self.frontier = Frontier(relaxation.basis.size)
        self.branching = ReliabilityBranching(relaxation, self.tree)
        self.integers = self.model.integer_columns()
        self.threshold = inf
        self.current: Node = ROOT
        self.sibling: Node = NONE
        self.start: SimplexState | None = None
        self.path = Stack()
        self.path_sizes = Stack()  # of the trail, before each node's bounds
        self.depths = Stack()  # by node
        self.depths.push(0)
        self.candidates = Stack()
        self.nodes: i64 = 0
        self._work_before = relaxation.work()
        self._branches_on = [0] * self.model.columns

    def work(self) -> i64:
        return self.relaxation.work() - self._work_before + WORK_PER_NODE * self.nodes

    def least_bound(self) -> float:
        """Of the open nodes."""
        least = self.frontier.least()
        for node in (self.current, self.sibling):
            if node != NONE:
                least = min(least, self.tree.bounds[node])
        return least

    def run(self, most_work: i64, enough: float) -> None:
        """Until every node is closed, there is a better point, or the least bound is enough."""
        found, self.threshold = self.incumbent.count, self.incumbent.threshold(self.model.cost)
        while self.least_bound() < min(enough, self.threshold):
            if self.work() > most_work or self.incumbent.count > found:
                return
            if self.current == NONE:
                self._jump()
            elif self.tree.bounds[self.current] >= min(enough, self.threshold):
                self._set_aside(self.current)
                self._turn_to_sibling()
            else:
                self._solve(self.current)

    def _jump(self) -> None:
        self.current = self.frontier.take()
        self._go_to(self.tree.parents.at(self.current))
        self.relaxation.load(self.frontier.statuses())
        self.start = None

    def _set_aside(self, node: Node) -> None:
        if node != NONE and self.tree.bounds[node] < self.threshold:
            start = self.start
            statuses = self.relaxation.basis.statuses if start is None else start.statuses
            self.frontier.add(node, self.tree.bounds[node], statuses)

    def _turn_to_sibling(self) -> None:
        self.current, self.sibling, start = self.sibling, NONE, self.start
        if self.current != NONE and start is not None:
            self._go_to(self.tree.parents.at(self.current))
            self.relaxation.restore(start)

    def _go_to(self, node: Node) -> None:
        tree, domain, path, between = self.tree, self.domain, self.path, self.candidates
        between.size = 0
        while self.depths.at(node) >= path.size or path.at(self.depths.at(node)) != node:
            between.push(node)
            node = tree.parents.at(node)
        while path.size > self.depths.at(node) + 1:
            self._branches_on[tree.branch_slots.at(path.pop()) >> 1] -= 1
            domain.undo(self.path_sizes.pop())
        while between.size > 0:
            node = between.pop()
            self._enter(node)
            for index in range(tree.first_inferences.at(node), tree.last_inferences.at(node)):
                domain.tighten(
                    tree.inferred_slots.at(index), tree.inferred_bounds[index], NO_REASON
                )
        domain.skip_propagation()

    def _enter(self, node: Node) -> None:
        self.path.push(node)
        self.path_sizes.push(self.domain.size())
        if node != ROOT:
            slot = self.tree.branch_slots.at(node)
            self.domain.tighten(slot, self.tree.branch_bounds[node], NO_REASON)
            self._branches_on[slot >> 1] += 1
            if self._branches_on[slot >> 1] > MOST_BRANCHES_PER_COLUMN:
                raise AbandonedError

    def _solve(self, node: Node) -> None:
        """The relaxation is that of its parent."""
        self.nodes += 1
        if self.nodes % NODES_PER_POLL == 0:
            self.budget.poll()
        tree, domain, relaxation = self.tree, self.domain, self.relaxation
        slot, before, distance = tree.branch_slots.at(node), relaxation.objective(), 0.0
        if node != ROOT:
            distance = abs(relaxation.value(slot >> 1) - tree.branch_bounds[node])
        self._enter(node)
        first = domain.size()
        is_open = self._propagate(node, first)
        if node != ROOT:
            self.branching.inferences.observe(slot, float(domain.size() - first + 1))
        if is_open:
            is_open = self._bound(node, first)
            if node != ROOT and tree.bounds[node] != inf:
                self.branching.observe(slot, min(distance, 1.0), relaxation.objective() - before)
        while is_open and domain.changed.size > 0:
            is_open = self._bound(node, first)
        if is_open and self._has_candidates(node):
            self._branch(node)
        else:
            self._turn_to_sibling()

    def _propagate(self, node: Node, first: i64) -> bool:
        """Whether the node is still open."""
        conflict = self.domain.propagate()
        self.tree.note_inferences(node, self.domain, first)
        if conflict != NO_REASON:
            self.tree.raise_bound(node, inf, conflict)
        return conflict == NO_REASON

    def _bound(self, node: Node, first: i64) -> bool:
        """Solve the relaxation, and infer from its reduced costs. Whether the node stays open."""
        relaxation, threshold = self.relaxation, self.threshold
        verdict = relaxation.solve(cleared(threshold))
        bound = inf if verdict == INFEASIBLE else relaxation.bound()
        if bound < threshold and (verdict == CUT_OFF or relaxation.cost_of_point() >= threshold):
            verdict = relaxation.polish(inf)
            bound = inf if verdict == INFEASIBLE else relaxation.bound()
        reason = self.tree.ray(relaxation) if verdict == INFEASIBLE else self.tree.duals(relaxation)
        self.tree.raise_bound(node, bound, reason)
        if bound >= threshold or verdict == GIVEN_UP:  # the proof then solves it exactly
            return False
        if threshold != inf and bound != -inf:
            self._fix_by_reduced_costs(cleared(threshold) - bound, reason)
        if not self._propagate(node, first):
            return False
        if not self._is_point_cut_off():
            relaxation.solve(inf)
        return True

    def _fix_by_reduced_costs(self, gap: float, reason: Reason) -> None:
        """No column can move so far that it uses up the gap (Crowder, Johnson and Padberg 1983)."""
        relaxation, domain = self.relaxation, self.domain
        gap *= 1.0 + FIXING_MARGIN
        for column in self.integers:
            width = domain.upper(column) - domain.lower(column)
            if width > 0.0:
                cost = relaxation.reduced_cost(column)
                if abs(cost) * width > gap:
                    domain.limit_distance(2 * column + i64(cost < 0.0), gap / abs(cost), reason)

    def _is_point_cut_off(self) -> bool:
        domain, changed = self.domain, self.domain.changed
        for index in range(changed.size):
            column = changed.at(index)
            value = self.relaxation.value(column)
            if value > domain.upper(column) + WHOLE or value < domain.lower(column) - WHOLE:
                return True
        return False

    def _has_candidates(self, node: Node) -> bool:
        """If none is fractional, the point is offered. An inexact one may not close the node."""
        relaxation, tree = self.relaxation, self.tree
        find_fractional(relaxation, self.integers, WHOLE, self.candidates)
        if self.candidates.size > 0:
            return True
        if offer_near(self.model, relaxation.point(), self.incumbent, self.budget):
            self.threshold = self.incumbent.threshold(self.model.cost)
        if tree.bounds[node] < self.threshold:
            if relaxation.polish(inf) == INFEASIBLE:
                tree.raise_bound(node, inf, tree.ray(relaxation))
            else:
                tree.raise_bound(node, relaxation.bound(), tree.duals(relaxation))
        if tree.bounds[node] < self.threshold:
            find_fractional(relaxation, self.integers, BARELY_FRACTIONAL, self.candidates)
        return self.candidates.size > 0

    def _branch(self, node: Node) -> None:
        tree, branching = self.tree, self.branching
        self._set_aside(self.sibling)
        self.sibling = NONE
        start = self.start = self.relaxation.snapshot()
        find_fractional(self.relaxation, self.integers, WHOLE, self.candidates)
        if self.candidates.size == 0:
            find_fractional(self.relaxation, self.integers, 0.0, self.candidates)
        if self.candidates.size == 0:
            self.current = NONE
            return
        slot = branching.choose(self.candidates, start, cleared(self.threshold), self.nodes)
        value = self.relaxation.value(slot >> 1)
        if abs(value) > LARGEST_BOUND:
            raise AbandonedError
        first = tree.branch(node, slot, branch_bound(slot, value))
        self.depths.push(self.path.size)
        self.depths.push(self.path.size)
        self.current, self.sibling = first, first + 1
        if branching.closing != NO_REASON:
            tree.raise_bound(first, branching.closing_bound, branching.closing)
            self.current, self.sibling = first + 1, NONE

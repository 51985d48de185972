"""The record of a branch-and-bound tree, in flat arrays: all that its proof is later made from."""

from math import inf
from typing import Final, TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.lp.factors import NONE
from certlra.lp.float_vectors import SparseVectors
from certlra.milp.domain import NO_REASON, Domain, Reason
from certlra.milp.model import IntegerModel, Slot, sign_of
from certlra.milp.relaxation import Relaxation
from certlra.support.arrays import Stack

Node: TypeAlias = i64

ROOT: Final = 0


@final
class Tree:
    """The children of a node are `children[node]` and the one after it.

    A node adds to its parent's bounds its branch, and then its inferences. Within those, its
    `reason` seems to show that the goal is at least its `bound`, which is infinite if it is empty.
    A node that has not been solved has the reason and the bound of its parent.
    """

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.parents = Stack()
        self.children = Stack()
        self.branch_slots = Stack()
        self.branch_bounds = vec[float]()
        self.reasons = Stack()
        self.bounds = vec[float]()
        self.first_inferences = Stack()
        self.last_inferences = Stack()  # one past it
        self.inferred_slots = Stack()
        self.inferred_bounds = vec[float]()
        self.inferred_reasons = Stack()
        self.multipliers = SparseVectors()  # weights by variable, for rows alone
        self.has_goal = vec[bool]()  # by multipliers: whether they are to be added to the cutoff
        self._add(NONE, NONE, 0.0, NO_REASON, -inf)

    def size(self) -> i64:
        return self.parents.size

    def branch(self, node: Node, slot: Slot, bound: float) -> Node:
        """Returns the first child, which has this bound. The second has the opposite one."""
        first, reason = self.size(), self.reasons.at(node)
        self.children.items[node] = first
        self._add(node, slot, bound, reason, self.bounds[node])
        self._add(node, slot ^ 1, bound + float(sign_of(slot & 1)), reason, self.bounds[node])
        return first

    def duals(self, relaxation: Relaxation) -> Reason:
        relaxation.add_duals(self.multipliers)
        self.has_goal = append(self.has_goal, True)
        return ~(self.multipliers.count() - 1)

    def ray(self, relaxation: Relaxation) -> Reason:
        relaxation.add_ray(self.multipliers)
        self.has_goal = append(self.has_goal, False)
        return ~(self.multipliers.count() - 1)

    def raise_bound(self, node: Node, bound: float, reason: Reason) -> None:
        if bound >= self.bounds[node]:
            self.bounds[node], self.reasons.items[node] = bound, reason

    def note_inferences(self, node: Node, domain: Domain, first: i64) -> None:
        """All that the trail has from this place on. No other node's may come between two calls."""
        if self.first_inferences.at(node) == self.last_inferences.at(node):
            self.first_inferences.items[node] = self.inferred_slots.size
        noted = self.inferred_slots.size - self.first_inferences.at(node)
        for place in range(first + noted, domain.size()):
            self.inferred_slots.push(domain.slots.at(place))
            self.inferred_reasons.push(domain.reasons.at(place))
            self.inferred_bounds = append(self.inferred_bounds, domain.new_bounds[place])
        self.last_inferences.items[node] = self.inferred_slots.size

    def _add(self, parent: Node, slot: Slot, branch: float, reason: Reason, bound: float) -> None:
        self.parents.push(parent)
        self.children.push(NONE)
        self.branch_slots.push(slot)
        self.branch_bounds = append(self.branch_bounds, branch)
        self.reasons.push(reason)
        self.bounds = append(self.bounds, bound)
        self.first_inferences.push(0)
        self.last_inferences.push(0)

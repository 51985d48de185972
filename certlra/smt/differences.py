"""Difference logic: `x - y <= c` is an edge of weight c, and a conflict is a negative cycle.

Each node keeps a potential that meets every edge in force, so a new edge that it meets costs
nothing, and neither does backtracking (Cotton and Maler 2006). A new edge that it breaks lowers
potentials outward from its head, and closes a negative cycle if that reaches its tail. We lower
them breadth first, as Moore (1959) does: that needs no heap, and finds short cycles.

A cycle is a Farkas lemma whose multipliers are all 1.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId, Bounds
from certlra.support.arrays import Lists, Stack, WordMap
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, UNSATISFIABLE, Satisfiability
from certlra.terms.rational import common_divisor
from certlra.terms.table import TRUE, TermLit64, Terms

# A weight is `value · scale · MOST_NODES + deltas`. A cycle has too few δs to outweigh a unit.
MOST_NODES: Final = 1 << 16
LARGEST_VALUE: Final = 1 << 28  # once it is scaled
LOWEST_POTENTIAL: Final = -(1 << 62)
ORIGIN: Final = 0  # the node for zero, which makes a difference of a lone variable
WORK_FOR_EACH_EDGE: Final = 500  # on average. Past that, the simplex is the better bet


@final
class DifferenceGraph:
    """Its edges are the simplex's bounds, under their own numbers."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds
        self.tails = vec[i64]()  # by edge. It says `potential[head] <= potential[tail] + weight`
        self.heads = vec[i64]()
        self.weights = vec[i64]()
        self.tightest = vec[BoundId]([NO_BOUND] * len(bounds.in_force))  # by slot
        self.history = Stack()  # for each edge in force: the one that it beat, itself, its place
        self.outgoing = Lists()  # by node
        self.potentials = vec[i64]()
        self.parents = vec[BoundId]()  # by node: the edge that lowered it last
        self.is_queued = vec[bool]()
        self.queue = Stack()
        self.lowered = Stack()  # nodes, each with the potential that it had
        self.allowance: i64 = WORK_FOR_EACH_EDGE * WORK_FOR_EACH_EDGE
        self.cycle = Stack()
        self._add_node()

    def take_atoms(self, terms: Terms, labels: vec[TermLit64]) -> bool:
        """False unless each is a difference, and the numbers are small. `labels` is by bound."""
        bounds, nodes, scale = self.bounds, WordMap(ORIGIN), 1
        for value in bounds.values:
            scale *= value.denominator // common_divisor(scale, value.denominator)
            if scale >= LARGEST_VALUE:
                return False
        for bound in range(len(labels)):
            ends, weight = [ORIGIN, ORIGIN], i64(0)
            if labels[bound] != TRUE:  # as it is for a value that is no atom
                form, value = terms.of(labels[bound]).form, bounds.values[bound]
                scaled = value.numerator * (scale // value.denominator)
                if form.coefficients not in ([1], [1, -1]) or abs(scaled) >= LARGEST_VALUE:
                    return False
                for position in range(len(form.variables)):
                    if nodes.get(form.variables[position]) == ORIGIN:
                        nodes.set(form.variables[position], self._add_node())
                    ends[position] = nodes.get(form.variables[position])
                weight = i64(scaled) * MOST_NODES + bounds.deltas[bound]
            self.heads = append(self.heads, ends[bound & 1])
            self.tails = append(self.tails, ends[(bound & 1) ^ 1])
            self.weights = append(self.weights, weight if bound & 1 == UPPER else -weight)
        return len(self.potentials) < MOST_NODES

    def is_met(self, edge: BoundId) -> bool:
        reach = self.potentials[self.tails[edge]] + self.weights[edge]
        return self.potentials[self.heads[edge]] <= reach

    def add(self, edge: BoundId, place: i64) -> Satisfiability:
        """Put in force an edge from a place on the trail, unless it closes a negative `cycle`.

        After UNDECIDED the graph is of no more use.
        """
        slot = self.bounds.slots[edge]
        beaten = self.tightest[slot]
        self.allowance += WORK_FOR_EACH_EDGE
        if beaten != NO_BOUND and self.weights[beaten] <= self.weights[edge]:
            return SATISFIABLE
        outcome = SATISFIABLE if self.is_met(edge) else self._lower_from(edge)
        if outcome == SATISFIABLE:
            self.tightest[slot] = edge
            self.outgoing.push(self.tails[edge], edge)
            self.history.push(beaten)
            self.history.push(edge)
            self.history.push(place)
        return outcome

    def backtrack(self, trail_size: i64) -> None:
        history = self.history
        while history.size > 0 and history.at(history.size - 1) >= trail_size:
            history.pop()
            edge = history.pop()
            self.tightest[self.bounds.slots[edge]] = history.pop()
            self.outgoing.end[self.tails[edge]] -= 1

    def _lower_from(self, new_edge: BoundId) -> Satisfiability:
        potentials, heads, weights, queue = self.potentials, self.heads, self.weights, self.queue
        edges, start = self.outgoing.pool, self.tails[new_edge]
        queue.size = self.lowered.size = 0
        self._lower(new_edge, potentials[start] + weights[new_edge])
        taken: i64 = 0
        while taken < queue.size:
            node = queue.at(taken)
            taken += 1
            self.is_queued[node] = False
            potential = potentials[node]
            self.allowance -= self.outgoing.size(node) + 1
            if self.allowance < 0 or potential < LOWEST_POTENTIAL:
                return UNDECIDED
            for position in range(self.outgoing.start[node], self.outgoing.end[node]):
                edge = edges[position]
                if potential + weights[edge] < potentials[heads[edge]]:
                    if heads[edge] == start:
                        self._close_cycle(edge, new_edge)
                        return UNSATISFIABLE
                    self._lower(edge, potential + weights[edge])
        return SATISFIABLE

    def _lower(self, edge: BoundId, potential: i64) -> None:
        node = self.heads[edge]
        self.lowered.push(self.potentials[node])
        self.lowered.push(node)
        self.potentials[node], self.parents[node] = potential, edge
        if not self.is_queued[node]:
            self.is_queued[node] = True
            self.queue.push(node)

    def _close_cycle(self, edge: BoundId, new_edge: BoundId) -> None:
        """Trace it back from its last edge, and put the potentials back as they were."""
        self.cycle.size = 0
        self.cycle.push(edge)
        while edge != new_edge:
            edge = self.parents[self.tails[edge]]
            self.cycle.push(edge)
        while self.lowered.size > 0:
            node = self.lowered.pop()
            self.potentials[node], self.is_queued[node] = self.lowered.pop(), False

    def _add_node(self) -> i64:
        self.outgoing.add_list()
        self.potentials = append(self.potentials, 0)
        self.parents = append(self.parents, NO_BOUND)
        self.is_queued = append(self.is_queued, False)
        return len(self.potentials) - 1

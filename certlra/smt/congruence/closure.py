"""Congruence closure that can be undone, with a proof forest (Nieuwenhuis and Oliveras 2007)."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.trail import IS_FALSE, IS_TRUE, Trail
from certlra.smt.congruence.nodes import NO_FUNCTION, NO_NODE, NOT_POSITIVE, Node, Nodes
from certlra.support.arrays import Stack
from certlra.terms.hashing import mixed

BY_CONGRUENCE: Final = -1  # in place of the literal that is the reason for an edge
NO_LITERAL: Final = -1
END: Final = -1
HEAVY: Final = 1 << 40


@final
class _Table:
    """Items under digests, which leave in the reverse of the order in which they came."""

    def __init__(self) -> None:
        self.heads = vec[i64]([END] * 256)
        self.words = Stack()  # for each entry: its item, the next in its chain, and its digest

    def first(self, digest: i64) -> i64:
        return self.heads[digest & (len(self.heads) - 1)]

    def add(self, digest: i64, item: i64) -> None:
        words = self.words
        if words.size > len(self.heads):
            self._grow()
        words.push(item)
        words.push(self.first(digest))
        words.push(digest)
        self.heads[digest & (len(self.heads) - 1)] = words.size - 3

    def cut_to(self, size: i64) -> None:
        heads, words = self.heads, self.words.items
        for entry in range(self.words.size - 3, size - 1, -3):
            heads[words[entry + 2] & (len(heads) - 1)] = words[entry + 1]
        self.words.size = size

    def _grow(self) -> None:
        self.heads = vec[i64]([END] * (4 * len(self.heads)))
        words = self.words.items
        for entry in range(0, self.words.size, 3):
            words[entry + 1] = self.first(words[entry + 2])
            self.heads[words[entry + 2] & (len(self.heads) - 1)] = entry


@final
class Closure:
    """The classes of nodes that the literals taken in make equal.

    Each class is a ring through `nexts`, and a tree through `targets`. An edge of the tree is an
    equality that was given, or a congruence. Old signatures are left to go stale.
    """

    def __init__(self, nodes: Nodes, trail: Trail) -> None:
        self.nodes = nodes
        self.trail = trail
        self.roots = vec[Node]()
        self.nexts = vec[Node]()
        self.weights = vec[i64]()  # by root: about the work of moving its class
        self.constants = vec[Node]()  # by root: the one in its class, or NO_NODE
        self.targets = vec[Node]()
        self.reasons = vec[Lit]()  # for the edge to its target
        self.signatures = _Table()  # applications, by function and the roots of their arguments
        self.pending = Stack()  # pairs of congruent nodes
        self.merges = Stack()  # the root that was absorbed, and the two ends of the new edge
        self.implied = Stack()  # literals whose sides are in one class
        # After a failure: a false equality within a class, or else two constants in one.
        self.broken: Lit = NO_LITERAL
        self.clash = Stack()

    def take_new_nodes(self) -> None:
        """At level 0."""
        nodes = self.nodes
        for node in range(len(self.roots), len(nodes.meanings)):
            self.roots, self.nexts = append(self.roots, node), append(self.nexts, node)
            self.weights = append(self.weights, HEAVY if node <= NOT_POSITIVE else 1)
            is_constant = nodes.meanings[node].is_constant()
            self.constants = append(self.constants, node if is_constant else NO_NODE)
            self.targets, self.reasons = append(self.targets, NO_NODE), append(self.reasons, 0)
            if nodes.functions[node] != NO_FUNCTION:
                for position in range(nodes.starts[node], nodes.starts[node + 1]):
                    self.weights[self.roots[nodes.arguments[position]]] += 1
                self._file_application(node)

    def take_new_literal(self, literal: Lit) -> None:
        """At level 0, for one that is unassigned."""
        self.take_new_nodes()
        left, right = self.roots[self.nodes.lefts[literal]], self.roots[self.nodes.rights[literal]]
        self.weights[left] += 1
        self.weights[right] += 1
        self.examine(literal)

    def equate(self, literal: Lit) -> bool:
        """False if that is a contradiction, and so for the next two."""
        nodes = self.nodes
        return self._merge(nodes.lefts[literal], nodes.rights[literal], literal) and self.close()

    def examine(self, literal: Lit) -> bool:
        """An equality that has just become false, or whose sides may have just met."""
        if self.roots[self.nodes.lefts[literal]] != self.roots[self.nodes.rights[literal]]:
            return True
        if self.trail.values[literal] == IS_FALSE:
            self.broken = literal
            return False
        self.implied.push(literal)
        return True

    def close(self) -> bool:
        pending = self.pending
        while pending.size > 0:
            if not self._merge(pending.pop(), pending.pop(), BY_CONGRUENCE):
                return False
        return True

    def push_mark(self, marks: Stack) -> None:
        marks.push(self.merges.size)
        marks.push(self.signatures.words.size)

    def pop_mark(self, marks: Stack) -> None:
        """Go back to how things were when it was pushed."""
        self.signatures.cut_to(marks.pop())
        size, merges, targets = marks.pop(), self.merges, self.targets
        self.pending.size = self.implied.size = 0
        while merges.size > size:
            one, other, absorbed = merges.pop(), merges.pop(), merges.pop()
            targets[one if targets[one] == other else other] = NO_NODE
            root = self.roots[absorbed]
            self._splice(absorbed, root)
            self._relabel(absorbed, absorbed)
            self.weights[root] -= self.weights[absorbed]
            if self.constants[root] == self.constants[absorbed]:
                self.constants[root] = NO_NODE

    def _merge(self, one: Node, other: Node, reason: Lit) -> bool:
        absorbed, root = self.roots[one], self.roots[other]
        if absorbed == root:
            return True
        if self.weights[absorbed] > self.weights[root]:
            one, other, absorbed, root = other, one, root, absorbed
        self._add_edge(one, other, reason)
        self.merges.push(absorbed)
        self.merges.push(one)
        self.merges.push(other)
        self._relabel(absorbed, root)
        self.weights[root] += self.weights[absorbed]
        is_consistent = self._join_constants(absorbed, root) and self._revisit(absorbed)
        self._splice(absorbed, root)
        return is_consistent

    def _add_edge(self, node: Node, target: Node, reason: Lit) -> None:
        """The edges on the way from the node to the top of its tree are turned round."""
        targets, reasons = self.targets, self.reasons
        while node != NO_NODE:
            following, its_reason = targets[node], reasons[node]
            targets[node], reasons[node] = target, reason
            node, target, reason = following, node, its_reason

    def _relabel(self, member: Node, root: Node) -> None:
        roots, nexts = self.roots, self.nexts
        while roots[member] != root:
            roots[member] = root
            member = nexts[member]

    def _splice(self, one: Node, other: Node) -> None:
        """Join two rings, or part them again."""
        nexts = self.nexts
        nexts[one], nexts[other] = nexts[other], nexts[one]

    def _join_constants(self, absorbed: Node, root: Node) -> bool:
        constants = self.constants
        if constants[root] == NO_NODE:
            constants[root] = constants[absorbed]
        elif constants[absorbed] != NO_NODE:
            self.broken, self.clash.size = NO_LITERAL, 0
            self.clash.push(constants[absorbed])
            self.clash.push(constants[root])
            return False
        return True

    def _revisit(self, absorbed: Node) -> bool:
        """The atoms and applications over a class that has a new root."""
        literals, parents, values = self.nodes.literals, self.nodes.parents, self.trail.values
        member = absorbed
        while True:
            for slot in range(literals.start[member], literals.end[member]):
                literal = literals.pool[slot]
                if values[literal] != IS_TRUE and not self.examine(literal):
                    return False
            for slot in range(parents.start[member], parents.end[member]):
                self._file_application(parents.pool[slot])
            member = self.nexts[member]
            if member == absorbed:
                return True

    def _file_application(self, node: Node) -> None:
        nodes, roots = self.nodes, self.roots
        digest = mixed(0, nodes.functions[node])
        for position in range(nodes.starts[node], nodes.starts[node + 1]):
            digest = mixed(digest, roots[nodes.arguments[position]])
        words, entry = self.signatures.words.items, self.signatures.first(digest)
        while entry != END:
            other = words[entry]
            if words[entry + 2] == digest and self._are_congruent(node, other):
                if roots[other] != roots[node]:
                    self.pending.push(node)
                    self.pending.push(other)
                return
            entry = words[entry + 1]
        self.signatures.add(digest, node)

    def _are_congruent(self, one: Node, other: Node) -> bool:
        nodes, roots = self.nodes, self.roots
        if nodes.functions[one] != nodes.functions[other]:
            return False
        arguments, offset = nodes.arguments, nodes.starts[other] - nodes.starts[one]
        for position in range(nodes.starts[one], nodes.starts[one + 1]):
            if roots[arguments[position]] != roots[arguments[position + offset]]:
                return False
        return True

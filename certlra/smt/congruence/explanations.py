"""Explains what congruence closure finds, as a clause and as notes from which to prove it.

The notes are *paths*, each its length and then its nodes. A node is doubled, and has one added if
the edge that leads to it is a congruence. The first path is the one that the clause is about. The
others join the arguments of those congruences.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.trail import IS_TRUE
from certlra.certificate.log import ProofLog, StepId
from certlra.smt.congruence.closure import BY_CONGRUENCE, NO_LITERAL, Closure
from certlra.smt.congruence.nodes import NO_NODE, NOT_POSITIVE, Node, pair_key
from certlra.smt.congruence.proofs import PathProver
from certlra.smt.congruence.shortcuts import Shortcuts
from certlra.support.arrays import Stack

LONG_PATH: Final = 6  # nodes
FEW_ATOMS: Final = 4  # on a node that is bypassed. A hub would get a shortcut for every two


@final
class Explainer:
    """Each public method leaves a clause in `clause`, and returns its step."""

    def __init__(
        self, closure: Closure, shortcuts: Shortcuts, log: ProofLog, clause: Stack
    ) -> None:
        self.closure = closure
        self.nodes = closure.nodes
        self.log = log
        self.clause = clause
        self.prover: i64 = log.enlist(PathProver(self.nodes, log))
        self.shortcuts = shortcuts
        self._path = Stack()  # nodes, with the reason for each edge between its two
        self._waiting = Stack()  # pairs of arguments
        self._stamp: i64 = 0
        self._visits = vec[i64]()  # by node: the stamp of the last walk that met it
        self._places = vec[i64]()  # by node: where it may be in `_path`
        self._step_stamp: i64 = 0
        self._opened = vec[i64]()  # by node: the last step that explained the edge to its target
        self._listed = vec[i64]()  # by literal: the last step whose clause holds it

    def equality(self, literal: Lit) -> StepId:
        """For one whose sides are in one class. It comes first in the clause."""
        self._begin(literal)
        left, right = self.nodes.lefts[literal], self.nodes.rights[literal]
        self._walk(right, left)
        if right <= NOT_POSITIVE:
            self._path.push(literal ^ 1)  # the path goes on to a contradiction
            self._path.push(right ^ 1)
        return self._finish()

    def clash(self, one: Node, other: Node) -> StepId:
        """For two constants in one class."""
        self._begin(NO_LITERAL)
        self._walk(one, other)
        return self._finish()

    def _begin(self, literal: Lit) -> None:
        while len(self._visits) < len(self.closure.roots):
            self._visits, self._opened = append(self._visits, 0), append(self._opened, 0)
            self._places = append(self._places, 0)
            self.shortcuts.literals.add_list()
        while len(self._listed) < len(self.nodes.lefts):
            self._listed = append(self._listed, 0)
        self._step_stamp += 1
        self.clause.size = self._path.size = 0
        if literal != NO_LITERAL:
            self._list(literal)

    def _list(self, literal: Lit) -> None:
        if self._listed[literal] != self._step_stamp:
            self._listed[literal] = self._step_stamp
            self.clause.push(literal)

    def _finish(self) -> StepId:
        step, waiting = self.log.defer_with_notes(self.prover), self._waiting
        self._note_path()
        while waiting.size > 0:
            self._join_arguments(waiting.pop(), waiting.pop())
            self._note_path()
        return step

    def _join_arguments(self, one: Node, other: Node) -> None:
        """By their own equality, if that is true."""
        literal: Lit = self.nodes.by_sides.get(pair_key(one, other), NO_LITERAL)
        if literal != NO_LITERAL and self.closure.trail.values[literal] == IS_TRUE:
            self._path.push(one)
            self._path.push(literal)
            self._path.push(other)
            return
        self._walk(one, other)
        if literal == NO_LITERAL:
            self.shortcuts.miss(one, other)

    def _walk(self, start: Node, end: Node) -> None:
        """Make `_path` the way between two nodes of one tree."""
        targets, reasons, visits = self.closure.targets, self.closure.reasons, self._visits
        path = self._path
        self._stamp += 1
        node = end
        while node != NO_NODE:
            visits[node] = self._stamp
            node = targets[node]
        while visits[start] != self._stamp:
            path.push(start)
            path.push(reasons[start])
            start = targets[start]
        low = path.size
        path.push(end)
        while end != start:
            path.push(reasons[end])
            end = targets[end]
            path.push(end)
        words, high = path.items, path.size - 1
        while low < high:
            words[low], words[high] = words[high], words[low]
            low, high = low + 1, high - 1
        if path.size >= 2 * LONG_PATH - 1:
            self._shorten()

    def _shorten(self) -> None:
        """From each node on, take the true shortcut that leads furthest.

        If it is still long, each two edges in a row could do with one.
        """
        words, size = self._path.items, self._path.size
        places, shortcuts = self._places, self.shortcuts.literals
        lefts, rights, values = self.nodes.lefts, self.nodes.rights, self.closure.trail.values
        for place in range(0, size, 2):
            places[words[place]] = place
        read: i64 = 0
        write: i64 = 0
        while read < size - 1:
            node, reason, following = words[read], words[read + 1], read + 2
            for slot in range(shortcuts.start[node], shortcuts.end[node]):
                literal = shortcuts.pool[slot]
                other = lefts[literal] ^ rights[literal] ^ node
                is_ahead = following < places[other] < size and words[places[other]] == other
                if is_ahead and values[literal] == IS_TRUE:
                    reason, following = literal, places[other]
            words[write + 1], words[write + 2] = reason, words[following]
            read, write = following, write + 2
        self._path.size = write + 1
        if write >= 2 * LONG_PATH - 2:
            for place in range(0, write - 2, 4):
                is_given = BY_CONGRUENCE not in (words[place + 1], words[place + 3])
                if is_given and self.nodes.literals.size(words[place + 2]) <= FEW_ATOMS:
                    self.shortcuts.miss(words[place], words[place + 4])

    def _note_path(self) -> None:
        """And empty it."""
        log, words, size = self.log, self._path.items, self._path.size
        log.add((size + 1) >> 1)
        log.add(2 * words[0])
        for place in range(1, size, 2):
            if words[place] == BY_CONGRUENCE:
                log.add(2 * words[place + 1] + 1)
                self._open(words[place - 1], words[place + 1])
            else:
                log.add(2 * words[place + 1])
                self._list(words[place] ^ 1)
        self._path.size = 0

    def _open(self, one: Node, other: Node) -> None:
        """Queue the arguments of a congruence."""
        lower = one if self.closure.targets[one] == other else other
        if self._opened[lower] == self._step_stamp:
            return
        self._opened[lower] = self._step_stamp
        starts, arguments = self.nodes.starts, self.nodes.arguments
        offset = starts[other] - starts[one]
        for position in range(starts[one], starts[one + 1]):
            if arguments[position] != arguments[position + offset]:
                self._waiting.push(arguments[position])
                self._waiting.push(arguments[position + offset])

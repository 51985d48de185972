"""Proves a lemma of congruence closure from its notes, once a refutation is known to use it.

A path is a COMB step, which adds up its equalities. A congruence is a DEFINE step.
"""

from typing import TypeAlias, final

from mypy_extensions import i64

from certlra.certificate.log import LazyProver, ProofLog, StepId
from certlra.smt.congruence.nodes import NOT_POSITIVE, POSITIVE, Nodes
from certlra.terms.rational import MINUS_ONE, ONE, Rational
from certlra.terms.table import AT_MOST, EQUAL, TermLit

Path: TypeAlias = tuple[int, ...]  # as in the notes, which `explanations` describes
Pair: TypeAlias = tuple[int, int]  # of nodes, the lower first


def _pair(one: int, other: int) -> Pair:
    return (one, other) if one < other else (other, one)


def _ends(path: Path) -> Pair:
    return _pair(path[0] >> 1, path[len(path) - 1] >> 1)


def _edge(path: Path, at: int) -> Path:
    """The one that leads to a node, as a path."""
    low, high = _pair(path[at - 1] >> 1, path[at] >> 1)
    return 2 * low, 2 * high + (path[at] & 1)


@final
class PathProver(LazyProver):
    """The search explains one thing many times, so each step is made once."""

    def __init__(self, nodes: Nodes, log: ProofLog) -> None:
        self.nodes = nodes
        self.terms = nodes.terms
        self.log = log
        self._lemmas: dict[tuple[Path, ...], int] = {}
        self._sums: dict[Path, int] = {}
        self._congruences: dict[Pair, int] = {}
        self._equalities: dict[Pair, TermLit] = {}

    def prove(self, key: i64) -> StepId:
        log, paths = self.log, list[Path]()
        position, end = log.first_note(key), log.end(key)
        while position < end:
            following = position + 1 + log.word(position)
            paths.append(tuple([int(log.word(at)) for at in range(position + 1, following)]))
            position = following
        notes = tuple(paths)
        if notes not in self._lemmas:
            self._lemmas[notes] = self._lemma(paths)
        return self._lemmas[notes]

    def _lemma(self, paths: list[Path]) -> StepId:
        """By a walk that puts the step of each path after the steps of its parts."""
        by_ends = {_ends(path): path for path in paths[1:]}
        clause = [self._equality(_ends(paths[0]))]
        hints: list[StepId] = []
        seen: set[Path] = set()
        waiting: list[Path | int] = [paths[0]]
        while waiting:
            path = waiting.pop()
            if isinstance(path, int):
                hints.append(path)
            elif path not in seen:
                seen.add(path)
                if len(path) > 2:
                    waiting.append(int(self._sum(path)))
                    waiting.extend([_edge(path, at) for at in range(1, len(path))])
                elif path[1] & 1 == 1:
                    waiting.append(int(self._congruence(_ends(path))))
                    waiting.extend([by_ends[pair] for pair in self._arguments(_ends(path))])
                else:
                    clause.append(self._premise(_ends(path)) ^ 1)
        return self.log.resolve(clause, hints)

    def _sum(self, path: Path) -> StepId:
        """Its edges imply that its ends are equal."""
        if path not in self._sums:
            stops = [word >> 1 for word in path]
            premises, multipliers = list[TermLit](), list[Rational]()
            direction = self._is_as_written(stops[0], stops[len(stops) - 1])
            for at in range(1, len(stops)):
                edge = _pair(stops[at - 1], stops[at])
                is_forward = self._is_as_written(stops[at - 1], stops[at]) == direction
                premises.append(self._premise(edge))
                multipliers.append(ONE if is_forward or edge[0] <= NOT_POSITIVE else MINUS_ONE)
            self._sums[path] = self.log.comb(premises, multipliers, self._equality(_ends(path)))
        return self._sums[path]

    def _is_as_written(self, one: int, other: int) -> bool:
        """Whether their difference, and not its negation, is the row of their equality."""
        first, second = self.nodes.meanings[one], self.nodes.meanings[other]
        if first.is_constant() and second.is_constant():
            return first.offset().compare(second.offset()) > 0
        return second.is_constant() or 0 < first.lone_variable() < second.lone_variable()

    def _congruence(self, edge: Pair) -> StepId:
        if edge not in self._congruences:
            first, second = [int(self.nodes.meanings[node].lone_variable()) for node in edge]
            clause = [self._equality(pair) ^ 1 for pair in self._arguments(edge)]
            name = self.terms.congruence(first, second)
            self._congruences[edge] = self.log.define(name, [*clause, self._equality(edge)])
        return self._congruences[edge]

    def _arguments(self, edge: Pair) -> list[Pair]:
        """Those that differ."""
        starts, arguments = self.nodes.starts, self.nodes.arguments
        places = range(starts[edge[0] + 1] - starts[edge[0]])
        lefts = [int(arguments[starts[edge[0]] + place]) for place in places]
        rights = [int(arguments[starts[edge[1]] + place]) for place in places]
        return [_pair(lefts[at], rights[at]) for at in places if lefts[at] != rights[at]]

    def _premise(self, edge: Pair) -> TermLit:
        if edge[0] > NOT_POSITIVE:
            return self._equality(edge)
        at_most_zero = self.terms.compare(AT_MOST, self.nodes.meanings[edge[1]])
        return at_most_zero ^ 1 if edge[0] == POSITIVE else at_most_zero

    def _equality(self, pair: Pair) -> TermLit:
        if pair not in self._equalities:
            meanings = self.nodes.meanings
            self._equalities[pair] = self.terms.relate(meanings[pair[0]], EQUAL, meanings[pair[1]])
        return self._equalities[pair]

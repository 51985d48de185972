"""Formulas as `approximate` in ConstructiveGoals.v makes them."""

from collections.abc import Generator

from certlra.coq.syntax import PROP, CoqTerm, apply
from certlra.formats.smtlib.operators import Operators
from certlra.support.traversal import evaluate, parts_first
from certlra.terms.table import TRUE

SHOWN, GIVEN, PREMISE = "shown", "given", "premise"
CONNECTIVES = ("Not", "And", "Or", "Implies", "Iff")
Place = tuple[CoqTerm, str]


def with_propositions(roots: list[CoqTerm]) -> set[CoqTerm]:
    """The formulas at and below these that hold a proposition of unknown truth."""
    found: set[CoqTerm] = set()
    for node in parts_first(roots, lambda node: node.parts if node.kind in CONNECTIVES else []):
        if node.sort == PROP or not found.isdisjoint(node.parts):
            found.add(node)
    return found


class Approximation:
    def __init__(self, operators: Operators, roots: list[CoqTerm]) -> None:
        self.operators = operators
        self.open = with_propositions(roots)
        self.made: dict[Place, CoqTerm] = {}

    def of(self, node: CoqTerm, side: str) -> CoqTerm:
        return evaluate((node, side), self._make)

    def _make(self, place: Place) -> Generator[Place, CoqTerm, CoqTerm]:
        node, side = place
        if node not in self.open:
            return node
        if node.kind == "Variable":
            return CoqTerm("Assumed", TRUE, [node]) if side == PREMISE else node
        if place not in self.made:
            across = PREMISE if side == SHOWN else SHOWN
            if node.kind == "Iff":  # which is defined as two implications
                halves = node.parts, node.parts[::-1]
                parts = []
                for premise, conclusion in halves:
                    sides = (yield premise, across), (yield conclusion, side)
                    parts.append(apply(self.operators, "Implies", *sides))
            else:
                parts = [(yield node.parts[0], across if node.kind in ("Not", "Implies") else side)]
                for part in node.parts[1:]:
                    parts.append((yield part, side))
            kind = "And" if node.kind == "Iff" else node.kind
            self.made[place] = apply(self.operators, kind, *parts)
        return self.made[place]

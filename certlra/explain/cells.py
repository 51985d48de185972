"""Cuts a part of the plane into cells on which a formula is constant, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from certlra.analysis.claims import fraction, rational
from certlra.elimination.implicants import replaced
from certlra.explain.picture import Plane, Point, clip, opposite
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex, constant
from certlra.terms.model import Valuation
from certlra.terms.table import CHOICE, FLOOR, TermLit, Terms

MOST_CELLS = 12_000
Corners = list[Point]  # of a convex polygon, a segment or a point, without its own boundary


class TooFineError(Exception):
    """The view holds too many cells."""


@dataclass
class Cell:
    corners: Corners
    is_inside: bool

    def touches(self, point: Point) -> bool:
        """Whether the point is in it, or on its boundary."""
        edges = zip(self.corners, [*self.corners[1:], self.corners[0]], strict=True)
        turns = [(c - a) * (point[1] - b) - (d - b) * (point[0] - a) for (a, b), (c, d) in edges]
        spans = zip(point, zip(*self.corners, strict=True), strict=True)
        is_near = all(min(span) <= value <= max(span) for value, span in spans)
        return is_near and (min(turns) >= 0 or max(turns) <= 0)


def centre(corners: Corners) -> Point:
    x, y = (sum(values, Fraction(0)) / len(corners) for values in zip(*corners, strict=True))
    return x, y


def starting_cells(low: Point, high: Point, are_discrete: list[bool]) -> list[Corners]:
    """The view, or the lines or the points of it at which some of its axes are whole."""
    counts = [high[axis] - low[axis] if are_discrete[axis] else 1 for axis in (0, 1)]
    if counts[0] * counts[1] > MOST_CELLS:
        raise TooFineError
    across, up = (
        [(Fraction(n), Fraction(n)) for n in range(ceil(low[axis]), floor(high[axis]) + 1)]
        if are_discrete[axis]
        else [(low[axis], high[axis])]
        for axis in (0, 1)
    )
    boxes = [[(a, c), (b, c), (b, d), (a, d)] for a, b in across for c, d in up]
    return [list(dict.fromkeys(box)) for box in boxes]


class Cutter:
    def __init__(self, terms: Terms, formula: TermLit, axes: list[TermIndex]) -> None:
        self.terms = terms
        self.formula = formula
        self.axes = axes

    def cells(self, pieces: list[Corners]) -> list[Cell]:
        """Terms are taken parts first, so that each is linear on a cell by the time it cuts it."""
        points = [piece for piece in pieces if len(piece) == 1]
        pieces = [piece for piece in pieces if len(piece) > 1]
        for index in self.terms.visit([self.formula], WordMap(0)):
            term = self.terms.items[index]
            if term.is_atom():
                pieces = [
                    p for piece in pieces for p in _cut(piece, self._on(piece, term.excess()))
                ]
            elif term.kind == FLOOR:
                pieces = [p for piece in pieces for p in self._steps(piece, term.branches[0])]
            if len(pieces) > MOST_CELLS:
                raise TooFineError
        return [Cell(each, self._at(centre(each)).truth(self.formula)) for each in pieces + points]

    def _at(self, point: Point) -> Valuation:
        model = Valuation(self.terms)
        model.numbers = dict(zip(self.axes, map(rational, point), strict=True))
        return model

    def _on(self, piece: Corners, term: Linear) -> Plane:
        model = self._at(centre(piece))
        while inner := [index for index in term.coefficients if index not in self.axes]:
            part = self.terms.items[inner[0]]
            if part.kind == CHOICE:
                meaning = part.branches[0 if model.truth(part.parts[0]) else 1]
            else:
                meaning = constant(rational(Fraction(model.number(part.branches[0]).floor())))
            term = replaced(term, {inner[0]: meaning})
        a, b = (Fraction(term.coefficients.get(axis, 0), term.denominator) for axis in self.axes)
        return a, b, fraction(term.offset())

    def _steps(self, piece: Corners, argument: Linear) -> list[Corners]:
        """Cut where the argument of a floor is whole."""
        a, b, c = self._on(piece, argument)
        heights = [a * x + b * y + c for x, y in piece]
        if max(heights) - min(heights) > MOST_CELLS // 10:
            raise TooFineError
        pieces = [piece]
        for whole in range(floor(min(heights)) + 1, ceil(max(heights))):
            pieces += _cut(pieces.pop(), (a, b, c - whole))
        return pieces


def _cut(piece: Corners, plane: Plane) -> list[Corners]:
    """Below a line, on it, and above it, if it passes through."""
    heights = [plane[0] * x + plane[1] * y + plane[2] for x, y in piece]
    if not min(heights) < 0 < max(heights):
        return [piece]
    below, above = clip(piece, plane), clip(piece, opposite(plane))
    return [list(dict.fromkeys(each)) for each in (below, clip(below, opposite(plane)), above)]

"""The region where a result over two variables holds, as a web page."""

from fractions import Fraction
from html import escape

from certlra.analysis.claims import fraction
from certlra.analysis.elimination import VerifiedClaims
from certlra.elimination.implicants import replaced
from certlra.explain.cells import Cell, Cutter, TooFineError, centre, starting_cells
from certlra.explain.drawing import region_figure
from certlra.explain.page import document
from certlra.explain.picture import (
    MOST_LINES,
    Boundary,
    Picture,
    Plane,
    Point,
    box_around,
    clip,
    crossings,
    opposite,
    plane_of,
)
from certlra.explain.shadow import OF_ANY_RESULT
from certlra.formats.smtlib.printing import printable
from certlra.formats.text import tidied
from certlra.formats.textbook.printing import lines_of, text_of
from certlra.session.context import Context
from certlra.support.arrays import WordMap
from certlra.support.errors import InputError
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import AND, FLOOR, NUMBER, TermLit, Terms

MOST_DOTS = 100  # along an axis
MOST_CROSSING_LINES = 60  # that the view is chosen by
LEAST_SPAN = 12  # of a view that shows a periodic region, so that the pattern is seen


def require_plane(context: Context, keep: list[str]) -> None:
    if len(keep) != 2 or not all(isinstance(context.symbols.value(name), Linear) for name in keep):
        raise InputError("--html draws a plane, so exactly two numeric variables must be kept")


def region_page(name: str, found: VerifiedClaims, keep: list[str]) -> str:
    text = "\n".join(lines_of(found.whole().result))
    parts = [f"<h2>The projection on {escape(printable(tidied(' and '.join(keep))))}</h2>"]
    parts += [_Plot(found, keep).figure(), f"<pre>{escape(text)}</pre>"]
    return document(name, "\n".join([*parts, f"<p>{' '.join(OF_ANY_RESULT)}</p>"]))


class _Plot:
    def __init__(self, found: VerifiedClaims, keep: list[str]) -> None:
        self.found = found
        self.terms = terms = found.context.terms
        values = [found.context.symbols.value(name) for name in keep]
        self.axes = [value.lone_variable() for value in values if isinstance(value, Linear)]
        self.names = [printable(tidied(name)) for name in keep]
        indexes = terms.visit([found.literal], WordMap(0))
        self.atoms = [index for index in indexes if terms.items[index].is_atom()]
        self.floors = [index for index in indexes if terms.items[index].kind == FLOOR]

    def figure(self) -> str:
        (low, high), note = self._view(), ""
        while True:
            are_whole = [self.terms.items[axis].is_integer for axis in self.axes]
            are_sparse = [high[axis] - low[axis] <= MOST_DOTS for axis in (0, 1)]
            are_discrete = [a and b for a, b in zip(are_whole, are_sparse, strict=True)]
            if are_discrete == are_whole or not self.floors:
                try:
                    cutter = Cutter(self.terms, self.found.literal, self.axes)
                    cells = cutter.cells(starting_cells(low, high, are_discrete))
                    break
                except TooFineError:
                    pass
            low, high = self._nearer(low, high)
            note = " It is too fine to be shown whole, and this is a part of it."
        if are_discrete != are_whole:
            note += " The integers are too close together to be drawn one by one."
        picture = Picture((self.names[0], self.names[1]), low, high, [], [], None)
        picture.boundaries = self._boundaries(low, high)
        return region_figure(picture, *_marks(cells), note)

    def _view(self) -> tuple[Point, Point]:
        """Around the corners of the region, as they would be if nothing were rounded."""
        planes = [plane for index in self.atoms if any((plane := self._smooth(index))[:2])]
        points = crossings(planes[:MOST_CROSSING_LINES])
        corners = [point for point in points if self._is_corner(point)] if not self.floors else []
        low, high = box_around(corners if len(corners) > 1 else [*points, self._inner_point()])
        spans = [high[axis] - low[axis] for axis in (0, 1)]
        least = [
            LEAST_SPAN if self.floors else 4 * self.terms.items[i].is_integer for i in self.axes
        ]
        x, y = (max(least[axis] - spans[axis], Fraction(0)) / 2 for axis in (0, 1))
        return (low[0] - x, low[1] - y), (high[0] + x, high[1] + y)

    def _smooth(self, atom: TermIndex) -> Plane:
        term = self.terms.items[atom].excess()
        for index in reversed(self.floors):
            term = replaced(term, {index: self.terms.items[index].branches[0]})
        return plane_of(term, self.axes)

    def _is_corner(self, point: Point) -> bool:
        """Whether the region and its outside both come near."""
        (x, y), step = point, Fraction(1, 10**9)
        box = starting_cells((x - step, y - step), (x + step, y + step), [False, False])
        cells = Cutter(self.terms, self.found.literal, self.axes).cells(box)
        return len({cell.is_inside for cell in cells}) == 2

    def _inner_point(self) -> Point:
        model = self.found.context.search([self.found.literal])
        if not isinstance(model, Valuation):
            return Fraction(0), Fraction(0)
        x, y = (fraction(model.number(Linear({axis: 1}, 0, 1))) for axis in self.axes)
        return x, y

    def _nearer(self, low: Point, high: Point) -> tuple[Point, Point]:
        (x, y), across, up = self._inner_point(), (high[0] - low[0]) / 4, (high[1] - low[1]) / 4
        across, up = (max(across, up), min(across, up) * 2)[:: 1 if across >= up else -1]
        return (x - across, y - up), (x + across, y + up)

    def _boundaries(self, low: Point, high: Point) -> list[Boundary]:
        """Of the comparisons that are straight lines, unless they are many."""
        terms, boundaries = self.terms, []
        view = [low, (high[0], low[1]), high, (low[0], high[1])]
        for literal in _comparisons(terms, self.found.literal):
            atom = terms.of(literal)
            if all(terms.items[index].kind == NUMBER for index in atom.form.variables):
                a, b, c = plane_of(atom.excess(), self.axes)
                is_raised = atom.is_integer and literal & 1 == 1  # it reads as the next integer
                plane = a, b, c - is_raised
                segment = sorted(set(clip(clip(view, plane), opposite(plane))))
                label = text_of(self.found.phrasing.formula(literal))
                boundaries.append(Boundary(label, segment, [], literal & 1 > is_raised, False))
        return boundaries if len(boundaries) <= MOST_LINES else []


def _comparisons(terms: Terms, formula: TermLit) -> list[TermLit]:
    """With the signs that they are printed with."""
    seen: dict[TermLit, None] = {}
    waiting = [formula]
    while waiting:
        if (literal := waiting.pop()) not in seen:
            seen[literal], term = None, terms.of(literal)
            waiting += [part ^ (literal & 1 if term.kind == AND else 0) for part in term.parts]
    return sorted(literal for literal in seen if terms.of(literal).is_atom())


def _marks(cells: list[Cell]) -> tuple[list[list[Point]], list[Point]]:
    """The cells of the region that no larger one shows, and the points that it just leaves out."""
    inside = [cell for cell in cells if cell.is_inside]
    areas = [cell for cell in inside if len(cell.corners) > 2]
    lines = [cell for cell in inside if len(cell.corners) == 2]
    ends = {corner for cell in lines for corner in cell.corners}
    shown = [
        cell.corners
        for cell in inside
        if len(cell.corners) > 2 or not any(area.touches(centre(cell.corners)) for area in areas)
    ]
    points = [cell.corners[0] for cell in cells if len(cell.corners) == 1 and not cell.is_inside]
    return shown, [point for point in points if point in ends]

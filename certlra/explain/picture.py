"""The geometry of a problem in two variables, in exact arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from certlra.analysis.claims import fraction
from certlra.certificate.facts import Prover
from certlra.certificate.log import ProofLog
from certlra.explain.wording import Wording
from certlra.formats.smtlib.printing import printable
from certlra.session.context import Context
from certlra.smt.conjunction import Conjunction
from certlra.smt.preprocess.conjuncts import is_plain
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.rational import ZERO
from certlra.terms.table import EQUAL, FALSE

MOST_LINES = 24
Point = tuple[Fraction, Fraction]
Plane = tuple[Fraction, Fraction, Fraction]  # a·x + b·y + c <= 0


@dataclass
class Boundary:
    label: str
    segment: list[Point]
    side: list[Point]  # the part of the view where the comparison holds, if it is a half-plane
    is_strict: bool
    in_conflict: bool


@dataclass
class Picture:
    axes: tuple[str, str]
    low: Point
    high: Point
    boundaries: list[Boundary]
    region: list[Point]  # where a conjunction holds
    point: Point | None


def picture_of(
    context: Context,
    wording: Wording,
    conjunction: Conjunction | None,
    model: Valuation | None,
    used: set[int],
) -> Picture | None:
    """`used` holds the indexes of the atoms that a refutation adds up."""
    terms = context.terms
    literals = [c.literal for a in context.in_force() for c in a.comparisons]
    if conjunction is not None:
        literals = [f.literal for f in conjunction.facts] + [
            d.literal for d in conjunction.disequalities
        ]
    literals = [literal for literal in dict.fromkeys(literals) if literal > FALSE]
    variables = sorted({v for literal in literals for v in terms.of(literal).form.variables})
    if len(variables) != 2 or len(literals) > MOST_LINES or not is_plain(terms, variables):
        return None
    prover = Prover(terms, ProofLog())
    planes = [plane_of(prover.fact(literal, 0).term, variables) for literal in literals]
    point = None
    if model is not None:
        point = (
            fraction(model.numbers.get(variables[0], ZERO)),
            fraction(model.numbers.get(variables[1], ZERO)),
        )
    low, high = box_around(crossings(planes) + ([point] if point else []))
    view = [low, (high[0], low[1]), high, (low[0], high[1])]
    region, boundaries = view if conjunction and model else [], []
    for literal, plane in zip(literals, planes, strict=True):
        is_equality, side = terms.of(literal).kind == EQUAL, clip(view, plane)
        if not (is_equality and literal & 1):
            region = (
                clip(clip(region, plane), opposite(plane)) if is_equality else clip(region, plane)
            )
        segment = sorted(set(clip(side, opposite(plane))))
        related = {
            literal >> 1,
            *(s >> 1 for s in (terms.conjuncts(terms.of(literal)) if is_equality else [])),
        }
        boundaries.append(
            Boundary(
                wording.text(literal),
                segment,
                [] if is_equality else side,
                literal & 1 == 1,
                bool(related & used),
            )
        )
    names = [printable(terms.items[variable].name) for variable in variables]
    return Picture((names[0], names[1]), low, high, boundaries, region, point)


def plane_of(term: Linear, variables: list[int]) -> Plane:
    a, b = (Fraction(term.coefficients.get(variable, 0)) for variable in variables)
    return a, b, Fraction(term.constant)


def opposite(plane: Plane) -> Plane:
    return -plane[0], -plane[1], -plane[2]


def crossings(planes: list[Plane]) -> list[Point]:
    """Those of the lines, or, if they are parallel, their nearest points to the origin."""
    return [
        ((b * f - c * e) / (a * e - b * d), (c * d - a * f) / (a * e - b * d))
        for (a, b, c), (d, e, f) in combinations(planes, 2)
        if a * e != b * d
    ] or [(-a * c / (a * a + b * b), -b * c / (a * a + b * b)) for a, b, c in planes]


def box_around(points: list[Point]) -> tuple[Point, Point]:
    xs, ys = zip(*points, strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    across, down = (width or height or 4) / Fraction(3), (height or width or 4) / Fraction(3)
    return (min(xs) - across, min(ys) - down), (max(xs) + across, max(ys) + down)


def clip(polygon: list[Point], plane: Plane) -> list[Point]:
    """The part of a convex polygon within a half-plane."""
    heights = [plane[0] * x + plane[1] * y + plane[2] for x, y in polygon]
    kept = []
    for index, (x, y) in enumerate(polygon):
        (last_x, last_y), last, height = polygon[index - 1], heights[index - 1], heights[index]
        if last * height < 0:
            part = last / (last - height)
            kept.append((last_x + part * (x - last_x), last_y + part * (y - last_y)))
        if height <= 0:
            kept.append((x, y))
    return kept

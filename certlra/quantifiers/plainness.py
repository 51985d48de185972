"""Chooses the shortest of some ways to write a result."""

from typing import Final

from certlra.elimination.floors import plainer
from certlra.elimination.implicants import Implicant, depending_on, replaced
from certlra.quantifiers.expansion import Expansion, irredundant
from certlra.quantifiers.intervals import Intervals
from certlra.quantifiers.parts import Spine
from certlra.quantifiers.pool import fused, sides_of, weight
from certlra.quantifiers.searches import Oracle, WorkAllowance
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.table import AND, CHOICE, FALSE, FLOOR, ITE, TRUE, XOR, TermLit, Terms

MOST_CUBES: Final = 24  # in a normal form that is worth a try
MOST_TERMS: Final = 400  # in a result of which one is tried
MOST_INTERVALS: Final = 60
TOLERANCE_FOR_INTERVALS: Final = (
    5  # they may be this many times as long, as floors are hard to read
)


def plainest(terms: Terms, conjuncts: list[TermLit], allowance: WorkAllowance) -> TermLit:
    """A formula that is equivalent to a conjunction: itself, or a normal form that is shorter."""
    conjuncts = [plainer(terms, x) for x in Spine(terms, terms.conjunction(conjuncts)).conjuncts]
    if FALSE in conjuncts:
        return FALSE
    oracle = Oracle(terms, [], allowance)
    conjuncts = irredundant(terms, conjuncts, oracle)
    sides = [side for conjunct in conjuncts for side in sides_of(terms, conjunct)]
    best = terms.conjunction(fused(terms, sides, oracle))
    intervals = Intervals(terms, best)
    if intervals.find() and len(intervals.cubes) <= MOST_INTERVALS:
        expansion = Expansion(terms, [], intervals.cubes, intervals.points, allowance)
        listed = factored(terms, expansion.shortened())
        if weight(terms, listed) <= TOLERANCE_FOR_INTERVALS * weight(terms, best):
            return listed
    indexes = terms.visit(conjuncts, WordMap(0))
    compound = {i for i in indexes if terms.items[i].kind in (AND, XOR, ITE, CHOICE)}
    if not compound or len(indexes) > MOST_TERMS:
        return best
    opened = depending_on(terms, compound, best)
    disjunctive = _normal_form(terms, best, opened, allowance)
    conjunctive = _normal_form(terms, best ^ 1, opened, allowance)
    if disjunctive is not None:
        cubes = factored(terms, disjunctive)
        best = cubes if weight(terms, cubes) <= weight(terms, best) else best
    if conjunctive is not None:
        clauses = terms.conjunction([terms.conjunction(cube) ^ 1 for cube in conjunctive])
        best = clauses if weight(terms, clauses) < weight(terms, best) else best
    return best


def factored(terms: Terms, cubes: list[list[TermLit]]) -> TermLit:
    """Their disjunction, with the literals that all of them share taken out."""
    shared = [x for x in cubes[0] if all(x in cube for cube in cubes)] if cubes else []
    rests = [terms.conjunction([x for x in cube if x not in shared]) for cube in cubes]
    return terms.conjunction([*shared, terms.disjunction(rests)])


def _normal_form(
    terms: Terms, formula: TermLit, opened: set[TermIndex], allowance: WorkAllowance
) -> list[list[TermLit]] | None:
    """The cubes of a disjunctive one, unless they are many or hard to find."""
    oracle = Oracle(terms, [formula], allowance)
    cubes: list[list[TermLit]] = []
    points: list[Valuation] = []
    denials: list[TermLit] = []
    while isinstance(found := oracle.ask(denials), Valuation) and len(cubes) < MOST_CUBES:
        cubes.append(_cube(Implicant(found, formula, opened)))
        points.append(found)
        denials.append(terms.conjunction(cubes[-1]) ^ 1)
    if not isinstance(found, list):
        return None
    return Expansion(terms, [], cubes, points, allowance).shortened()


def _cube(implicant: Implicant) -> list[TermLit]:
    """With no ite left."""
    terms = implicant.terms
    meanings: dict[TermIndex, Linear] = {}
    for index in implicant.numeric:
        term = terms.items[index]
        if term.kind == FLOOR:
            meanings[index] = terms.floor(replaced(term.branches[0], meanings))
        else:
            meanings[index] = replaced(implicant.branch(index), meanings)
    cube = implicant.others.copy()
    for literal in implicant.atoms:
        atom = terms.of(literal)
        cube.append(terms.compare(atom.kind, replaced(atom.excess(), meanings)) ^ (literal & 1))
    return [x for x in dict.fromkeys([plainer(terms, x) for x in cube]) if x != TRUE]

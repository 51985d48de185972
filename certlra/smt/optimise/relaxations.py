"""Linear programs read off the search's trail: over all of it, or over what no decision led to."""

from math import gcd, lcm

from certlra.certificate.optima import ObjectiveEvidence
from certlra.smt.engine import Engine
from certlra.smt.polyhedron import Polyhedron
from certlra.terms.linear import TermIndex, variable
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, OPTIMAL, UNBOUNDED, Objective
from certlra.terms.ranges import Limit, Range, ranges_of
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import CHOICE, FLOOR, NUMBER, Terms


def forced_ranges(engine: Engine) -> list[Range]:
    """Of the atoms that the last query's assumptions force."""
    search = engine.search
    return ranges_of(
        engine.terms, engine.theory.needed_literals(search.trail, search.assumed_levels)
    )


def least_relaxed_cost(engine: Engine, objective: Objective) -> Rational | None:
    """Over the rationals, within the forced ranges. It is unproved."""
    terms = engine.terms
    polyhedron = Polyhedron(terms, forced_ranges(engine), engine.search.budget)
    cost = engine.encoder.substitution.reduced(objective.cost)
    if not polyhedron.is_feasible() or polyhedron.minimise(cost) is not None:
        return None
    point = Valuation(terms)
    point.numbers = polyhedron.columns.values(True)
    return point.known_number(cost)


def best_nearby(engine: Engine, objective: Objective, model: Valuation) -> ObjectiveEvidence:
    """The best point that keeps the search's atoms, and if need be its model's integers."""
    terms, search = engine.terms, engine.search
    ranges = ranges_of(terms, engine.theory.needed_literals(search.trail, search.trail.level))
    cost = engine.encoder.substitution.reduced(objective.cost)
    polyhedron = Polyhedron(terms, ranges, search.budget)
    ray = polyhedron.minimise(cost)
    if ray is not None:
        optimum = ObjectiveEvidence(objective, UNBOUNDED, model)
        moved = {v: model.numbers.get(v, ZERO) + ray.get(v, ZERO) for v in model.numbers | ray}
        end, stretch = engine.model(moved), lcm(*[r.denominator for r in ray.values()])
        optimum.aim(model, end, stretch)
        optimum.aim(model, end, stretch * _stretch_for_floors(optimum.ray))
        return optimum
    if polyhedron.columns.integers.size > 0 and not _ends_at_whole_point(polyhedron):
        polyhedron = Polyhedron(terms, _with_integers_of(terms, model, ranges), search.budget)
        polyhedron.minimise(cost)
    optimum = ObjectiveEvidence(objective, OPTIMAL, engine.model(polyhedron.columns.values()))
    limit = engine.model(polyhedron.columns.values(True))
    if limit.known_number(objective.term).compare(optimum.value) != 0:
        optimum.outcome = APPROACHED
        optimum.aim(limit, optimum.model, 1)
    return optimum


def _stretch_for_floors(ray: Valuation) -> int:
    """A factor that makes every floor move in whole steps, though the search had no use for it.

    The step of a term is a multiple of its grain, whichever branches are taken.
    """
    grains: dict[TermIndex, Rational] = {}
    stretch = 1
    for index, term in enumerate(ray.terms.items):
        if term.kind == NUMBER:
            grains[index] = ray.numbers.get(index, ZERO)
        elif term.kind == CHOICE or term.kind == FLOOR:
            steps = [
                branch.coefficient(v) * grains.get(v, ZERO)
                for branch in term.branches
                for v in branch.variables()
            ]
            denominator: int = lcm(*[step.denominator for step in steps])
            grains[index] = Rational(gcd(*[step.numerator for step in steps]), denominator)
            if term.kind == FLOOR:
                stretch = lcm(stretch, denominator)
    return stretch


def _ends_at_whole_point(polyhedron: Polyhedron) -> bool:
    """Whether the integers are whole at its optimum, and stay put as δ vanishes."""
    columns, items = polyhedron.columns, polyhedron.columns.terms.items
    values, limits = columns.values(), columns.values(True)
    moves = any(items[v].is_integer and limits[v].compare(values[v]) != 0 for v in values)
    return not moves and not columns.fractional(values)


def _with_integers_of(terms: Terms, model: Valuation, ranges: list[Range]) -> list[Range]:
    kept = [each for each in ranges if not each.form.is_integer]
    for index in sorted({v for each in ranges for v in each.form.variables}):
        if terms.items[index].is_integer:
            kept.append(Range(terms.form_of(variable(index))))
            kept[-1].upper = kept[-1].lower = Limit(model.numbers.get(index, ZERO), False)
    return kept

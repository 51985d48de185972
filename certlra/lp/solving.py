"""Solves a program: a basis from a guide, refined while that helps, then exact pivots.

Checking a floating-point basis in exact arithmetic is the way of QSopt_ex (Applegate, Cook, Dash
and Espinoza 2007). Where that raises the precision to mend a basis, this uses iterative refinement.
"""

from typing import Final

from certlra.lp.pivoting import pivot_to_the_end
from certlra.lp.program import BasisStatus, Program, ProgramSolution, Proposal, Vector
from certlra.lp.proposing import first_proposal, refined_proposal
from certlra.lp.vertex import Vertex
from certlra.support.budget import Budget

MOST_UNGUIDED_ENTRIES: Final = 30  # a smaller program takes only a few exact pivots
MOST_REFINEMENTS: Final = 8
MOST_PIVOTS: Final = 500  # each factorises afresh, so a long way is better gone by the tableau


def solve(program: Program, budget: Budget) -> ProgramSolution:
    """Raises AbandonedError if the optimum is far from every basis proposed."""
    if program.entries() <= MOST_UNGUIDED_ENTRIES:
        return _finish(program, [], False, budget)
    proposal = first_proposal(program, budget)
    if proposal.seems_infeasible:
        refutation = _refute(program, proposal, budget)
        if refutation is not None:
            return refutation
    return _finish(program, proposal.statuses, not proposal.seems_infeasible, budget)


def _refute(program: Program, proposal: Proposal, budget: Budget) -> ProgramSolution | None:
    """Farkas multipliers, or None if there is a point."""
    prices = _by_culprit(program, proposal, budget) or _by_elastic_program(program, budget)
    return None if prices is None else ProgramSolution(None, prices, None)


def _by_culprit(program: Program, proposal: Proposal, budget: Budget) -> Vector | None:
    """From the culprit's row of the tableau."""
    if proposal.culprit < 0:
        return None
    row = Vertex(program, proposal.statuses, budget).prices({proposal.culprit: 1})
    row.numerators[proposal.culprit] -= row.denominator
    for numerators in (row.numerators, [-numerator for numerator in row.numerators]):
        if program.is_refuted_by(numerators):
            return Vector(numerators, row.denominator)
    return None


def _by_elastic_program(program: Program, budget: Budget) -> Vector | None:
    elastic = program.elastic()
    outcome = _finish(elastic, first_proposal(elastic, budget).statuses, False, budget)
    point, prices = outcome.point, outcome.prices
    assert point is not None and prices is not None
    if not any(point.numerators[program.columns : elastic.columns]):
        return None
    kept = prices.numerators[: program.columns] + prices.numerators[elastic.columns :]
    return Vector(kept, prices.denominator)


def _finish(
    program: Program, statuses: list[BasisStatus], may_refute: bool, budget: Budget
) -> ProgramSolution:
    is_guided = len(statuses) == program.size()
    vertex = Vertex(program, statuses if is_guided else program.slack_basis(), budget)
    point = vertex.point()
    for _ in range(MOST_REFINEMENTS if is_guided else 0):
        prices = vertex.prices(program.cost)
        if not vertex.violated_limits(point) and not vertex.improving(prices):
            return ProgramSolution(point, prices, None)
        proposal = refined_proposal(vertex, point, prices)
        if proposal.seems_infeasible and may_refute:
            refutation, may_refute = _refute(program, proposal, budget), False
            if refutation is not None:
                return refutation
        if len(proposal.statuses) != program.size():
            break
        refined = Vertex(program, proposal.statuses, budget)
        if refined.statuses == vertex.statuses:
            break
        vertex, point = refined, refined.point()
    return pivot_to_the_end(vertex, point, MOST_PIVOTS)

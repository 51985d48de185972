"""Chooses who proposes a basis: our own dual simplex, or HiGHS's simplex or interior-point method.

HiGHS has a presolver and sparser solves, but a small program is done before it has loaded. Every
limit here counts work and not time, so the choice is the same in each run.
"""

from typing import Final

from certlra.lp import guide
from certlra.lp.dual_simplex import DualSimplex
from certlra.lp.float_program import FloatProgram
from certlra.lp.program import AT_LOWER, BASIC, BasisStatus, Program, Proposal, Vector
from certlra.lp.vertex import Vertex
from certlra.support.budget import Budget

MOST_OWN_ROWS: Final = 1000
MOST_OWN_WORK: Final = 10_000_000  # a few times what it costs to load HiGHS
LEAST_INTERIOR_ENTRIES: Final = 20_000
MOST_INTERIOR_COLUMNS_PER_ROW: Final = 4


def first_proposal(program: Program, budget: Budget) -> Proposal:
    if len(program.rows) > MOST_OWN_ROWS:
        return guided_proposal(program, budget)
    rounded = FloatProgram(program)
    simplex = DualSimplex(rounded, program.slack_basis(), MOST_OWN_WORK, budget)
    return simplex.propose() or guide.propose(rounded, simplex.statuses(), budget, False)


def guided_proposal(program: Program, budget: Budget) -> Proposal:
    return guide.propose(FloatProgram(program), [], budget, _suits_interior_point(program))


def refined_proposal(vertex: Vertex, point: Vector, prices: Vector) -> Proposal:
    """From a vertex that is nearly optimal, so that few pivots are left at any size."""
    program, rounded = vertex.program, FloatProgram(vertex.program)
    rounded.magnify(vertex, point, prices)
    proposal = DualSimplex(rounded, vertex.statuses, MOST_OWN_WORK, vertex.budget).propose()
    if proposal is not None:
        return proposal
    rounded.make_rows_columns()
    start = vertex.statuses + [AT_LOWER] * len(program.rows)
    proposal = guide.propose(rounded, start, vertex.budget, False)
    statuses = _merged(program, proposal.statuses) if len(proposal.statuses) == len(start) else []
    return Proposal(statuses, proposal.seems_infeasible)


def _suits_interior_point(program: Program) -> bool:
    """It takes a few dozen steps at any size, where the simplex takes a few for each row.

    But each of its steps works on every column, so it loses on a program that is small or wide.
    It also leaves no basis if there is no point, which is all that a program with no cost asks.
    """
    is_wide = program.columns > MOST_INTERIOR_COLUMNS_PER_ROW * len(program.rows)
    return program.entries() >= LEAST_INTERIOR_ENTRIES and not is_wide and len(program.cost) > 0


def _merged(program: Program, statuses: list[BasisStatus]) -> list[BasisStatus]:
    """In a magnified program, a row's variable is basic if its column or its equation is."""
    merged = statuses[: program.size()]
    for row, status in enumerate(statuses[program.size() :]):
        if status == BASIC:
            merged[program.columns + row] = BASIC
    return merged

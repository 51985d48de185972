"""One round of cuts: those that cut deepest and are far from parallel join the relaxation."""

from typing import Final

from mypy_extensions import i64

from certlra.lp.float_vectors import Dense, filled
from certlra.lp.program import BASIC, BasisStatus
from certlra.milp.mir import Cut
from certlra.milp.model import Inequality, sign_of
from certlra.milp.relaxation import Relaxation
from certlra.milp.safe_cuts import SafeCuts
from certlra.milp.separation import Separation
from certlra.support.budget import Budget
from certlra.terms.ranges import UPPER

MOST_CUTS: Final = 200
MOST_PARALLELISM: Final = 0.7
MOST_SEPARATION_WORK: Final = 50_000_000
SHORT_CUT: Final = 30  # entries
MOST_DENSITY: Final = 0.1
LEAST_ROOM: Final = 1000  # entries that one round may add, besides half as many as the rows have
HALVING_LENGTH: Final = 100.0  # of a cut, at which it counts for half


def find_cuts(relaxation: Relaxation, budget: Budget) -> list[Inequality]:
    separation = Separation(relaxation)
    separation.from_rows(MOST_SEPARATION_WORK)
    budget.poll()
    separation.from_tableau()
    model, point = relaxation.model, separation.point
    relaxation.domain.work += separation.rounding.work + 50 * model.entries()
    safe = SafeCuts(model, separation.bounds, point)
    longest = SHORT_CUT + int(MOST_DENSITY * float(model.columns))
    room = LEAST_ROOM + sum([int(row.size()) for row in model.rows if not row.is_cut]) // 2
    cuts = sorted([cut for cut in separation.cuts if len(cut.columns) <= longest], key=_rank)
    chosen: list[Cut] = []
    found: list[Inequality] = []
    dense = filled(model.columns, 0.0)
    for cut in cuts:
        if len(found) == MOST_CUTS or room < 0:
            break
        for position in range(len(cut.columns)):
            dense[cut.columns[position]] = cut.values[position] / cut.norm
        is_new = all(_cosine(other, dense) < MOST_PARALLELISM for other in chosen)
        for column in cut.columns:
            dense[column] = 0.0
        inequality = safe.proved(cut) if is_new else None
        if inequality is not None and _is_violated(inequality, point):
            budget.poll()
            chosen.append(cut)
            found.append(inequality)
            room -= inequality.row.size()
            relaxation.domain.work += 1000 * (inequality.row.size() + len(cut.rows))
    return found


def with_cuts(
    relaxation: Relaxation, cuts: list[Inequality], most_age: i64, budget: Budget
) -> Relaxation:
    """A relaxation with the same basis, less the cuts that have been slack for more rounds."""
    old, basis = relaxation.model, relaxation.basis
    kept: list[int] = []
    for index, row in enumerate(old.rows):
        row.age = row.age + 1 if row.is_cut and basis.statuses[old.columns + index] == BASIC else 0
        if row.age <= most_age:
            kept.append(index)
    model = old.copy(kept)
    statuses: list[BasisStatus] = [basis.statuses[column] for column in range(old.columns)]
    statuses += [basis.statuses[old.columns + index] for index in kept]
    for cut in cuts:
        cut.row.is_cut = True
        is_upper = cut.side == UPPER
        model.add_row(cut.row, cut.limit if is_upper else None, None if is_upper else cut.limit)
        statuses.append(BASIC)
    return Relaxation(model, statuses, budget)


def _rank(cut: Cut) -> float:
    """A sparse cut is cheaper, at every node and in every step of the proof."""
    return -cut.efficacy / (1.0 + float(len(cut.columns)) / HALVING_LENGTH)


def _cosine(cut: Cut, unit: Dense) -> float:
    columns, values, total = cut.columns, cut.values, 0.0
    for position in range(len(columns)):
        total += values[position] * unit[columns[position]]
    return total / cut.norm


def _is_violated(inequality: Inequality, point: Dense) -> bool:
    excess = inequality.row.value_at(point) - inequality.limit.rounded
    return float(sign_of(inequality.side)) * excess > 1e-6 * inequality.row.height

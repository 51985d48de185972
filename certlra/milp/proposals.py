"""When to ask HiGHS for a point: once if we are slow to find any, and then at growing intervals."""

from typing import Final, final

from mypy_extensions import i64

from certlra.lp.float_program import FloatProgram
from certlra.lp.float_vectors import filled
from certlra.milp import guide
from certlra.milp.incumbent import Incumbent
from certlra.milp.model import IntegerModel, rounded
from certlra.milp.points import offer_near
from certlra.support.budget import Budget

FIRST_POINT_WORK: Final = 100_000_000
FIRST_TURN_WORK: Final = 1_000_000_000
TURN_GROWTH: Final = 4
NODES_GROWTH: Final = 10
FIRST_NODES: Final = 30
MOST_NODES: Final = 1_000_000
FIRST_POINT_NODES: Final = 200  # times as many, while there is no point


@final
class Proposals:
    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self.incumbent = incumbent
        self.budget = budget
        self.has_asked = False
        self.next_turn: i64 = FIRST_TURN_WORK
        self.nodes = FIRST_NODES
        self.has_ended = False  # HiGHS has found all that it will

    def ensure_point(self, model: IntegerModel, work: i64) -> None:
        if self.incumbent.cost is None and work >= FIRST_POINT_WORK and not self.has_asked:
            self._ask(model)

    def improve(self, model: IntegerModel, work: i64) -> None:
        self.ensure_point(model, work)
        if work >= self.next_turn and not self.has_ended:
            self._ask(model)
            self.next_turn *= TURN_GROWTH
            self.nodes = min(self.nodes * NODES_GROWTH, MOST_NODES)

    def _ask(self, model: IntegerModel) -> None:
        model, best = model.without_cuts(), self.incumbent.point
        program = FloatProgram(model.relaxation(model.limits))
        start = [rounded(best[variable]) for variable in model.variables if variable in best]
        integers = [int(column) for column in model.integer_columns()]
        nodes = self.nodes if start else self.nodes * FIRST_POINT_NODES
        self.has_asked = True
        found, self.has_ended = guide.propose_point(program, integers, start, nodes, self.budget)
        if found:
            point = filled(model.columns, 0.0)
            for column in range(model.columns):
                point[column] = found[column]
            offer_near(model, point, self.incumbent, self.budget)

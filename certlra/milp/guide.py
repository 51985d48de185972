"""Asks HiGHS for a point. Nothing that it says is believed. This module stays interpreted."""

from certlra.lp import guide
from certlra.support.budget import Budget
from certlra.support.notation import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certlra.lp.float_program import FloatProgram

SHARE_OF_TIME = 0.6  # of what is left, so that there is some for a bound


def propose_point(
    rounded: "FloatProgram", integers: list[int], start: list[float], nodes: int, budget: Budget
) -> tuple[list[float], bool]:
    """The best within so many nodes, or with no start the first, and whether it seems optimal.

    The list is empty if there is no point.
    """

    def ask(core: Any) -> tuple[list[float], bool]:
        solver = guide.loaded(core, rounded)
        for column in integers:
            solver.changeColIntegrality(column, core.HighsVarType.kInteger)
        solver.setOptionValue("mip_rel_gap", 0.0)
        solver.setOptionValue("mip_max_nodes", nodes)
        if start:
            solution = core.HighsSolution()
            solution.col_value = start
            solver.setSolution(solution)
        else:
            solver.setOptionValue("mip_max_improving_sols", 1)
        guide.run(core, solver, budget, False, SHARE_OF_TIME)
        found = solver.getSolution()
        has_ended = solver.getModelStatus().name in ("kOptimal", "kInfeasible")
        return list(found.col_value) if found.value_valid else [], has_ended

    return guide.consulted(ask) or ([], False)

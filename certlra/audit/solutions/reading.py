"""Tells which solver wrote a file, and joins a solution file with the log of the same run."""

import re
from dataclasses import replace
from fractions import Fraction

from certlra.audit.solutions import cbc, glpk, gurobi, highs, miplib, scip
from certlra.audit.solutions.reported import (
    EITHER,
    FEASIBLE,
    INFEASIBLE,
    NEARLY_OPTIMAL,
    OPTIMAL,
    UNBOUNDED,
    UNKNOWN,
    UNSTATED,
    WITH_VALUE,
    ReportedSolution,
)
from certlra.formats.programs.problem import FormatError, StatedProgram
from certlra.formats.text import tidied
from certlra.support.errors import InputError

READERS = (
    miplib.read,
    gurobi.read_json,
    gurobi.read_sol,
    gurobi.read_log,
    cbc.read_solution,
    cbc.read_log,
    scip.read,
    glpk.read_plain,
    glpk.read_report,
    glpk.read_log,
    highs.read_raw,
    highs.read_report,
)
# For each status, those that say more about the same run.
REFINEMENTS = {
    UNKNOWN: (*WITH_VALUE, EITHER, INFEASIBLE, UNBOUNDED),
    UNSTATED: (OPTIMAL, NEARLY_OPTIMAL, FEASIBLE, UNBOUNDED),
    FEASIBLE: (NEARLY_OPTIMAL,),
    EITHER: (INFEASIBLE, UNBOUNDED),
}
# What a copy from a terminal or a web page brings along.
COLOURS, NO_BREAK_SPACE = re.compile(r"\x1b\[[0-9;]*m"), "\u00a0"
LOG_PRECISION = Fraction(1, 10**7)


def read_solution(name: str, text: str, program: StatedProgram) -> ReportedSolution:
    text = COLOURS.sub("", tidied(text))
    if not any(NO_BREAK_SPACE in column for column in program.indexes):
        text = text.replace(NO_BREAK_SPACE, " ")
    text = "\n".join(line.rstrip() for line in text.split("\n"))
    try:
        for reader in READERS:
            solution = reader(text, program)
            if solution is not None:
                strangers = sorted(set(solution.values or ()).difference(program.indexes))
                if strangers:
                    raise FormatError(
                        f"the problem has no column {strangers[0]!r}, so this is about another"
                        " problem, or the solver read this one differently"
                    )
                return solution
    except FormatError as error:
        raise InputError(f"{name}: {error}") from None
    raise InputError(
        f"{name}: this is neither a solution file nor a log of CBC, GLPK, Gurobi, HiGHS or SCIP"
    )


def joined(first: ReportedSolution, second: ReportedSolution) -> ReportedSolution | None:
    """All that two reports say. None if they cannot be of one run."""
    if first.values is None and second.values is not None:
        first, second = second, first
    status = second.status if second.status in REFINEMENTS.get(first.status, ()) else first.status
    if status != second.status and status not in REFINEMENTS.get(second.status, ()):
        return None
    if status not in WITH_VALUE:
        return ReportedSolution(status, remark=second.remark)
    one, other = first.objective, second.objective
    if one is not None and other is not None and abs(one - other) > LOG_PRECISION * (1 + abs(one)):
        return None
    if second.values not in (None, first.values):
        return None
    bounded = second if first.bound is None else first
    return replace(
        first,
        status=status,
        objective=other if one is None else one,
        bound=bounded.bound,
        bound_precision=bounded.bound_precision,
        gap=second.gap if first.gap is None else first.gap,
        default_gap=max(first.default_gap, second.default_gap),
    )

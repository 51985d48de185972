"""Gurobi's `.sol` and `.json` files, and its log."""

import json
import re
from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.audit.solutions.reported import (
    EITHER,
    FEASIBLE,
    INFEASIBLE,
    NUMBER,
    OPTIMAL,
    UNBOUNDED,
    UNKNOWN,
    UNSTATED,
    WITH_VALUE,
    ReportedSolution,
    finite,
    last,
    listed_values,
    number,
    reported,
    status_of,
)
from certlra.formats.programs.problem import FormatError, StatedProgram

DEFAULT_GAP = Fraction(1, 10**4)
CODES = {"2": OPTIMAL, "3": INFEASIBLE, "4": EITHER, "5": UNBOUNDED}
LOG_STATUSES = {
    "infeasible or unbounded": EITHER,
    "^optimal": OPTIMAL,
    "infeasible": INFEASIBLE,
    "unbounded": UNBOUNDED,
    "reached|interrupted": FEASIBLE,
}
OUTCOME = (
    r"^(Optimal (?:objective|solution found).*|Model is (?:infeasible|unbounded).*"
    r"|(?:Infeasible|Unbounded).* model|\w[\w ]* limit reached|Solve interrupted)$"
)


def read_sol(text: str, program: StatedProgram) -> ReportedSolution | None:
    if not re.search(r"^# (Objective value =|Solution for model)", text, re.MULTILINE):
        return None
    solution = reported(UNSTATED, last(r"^# Objective value = *(\S+)", text))
    solution.default_gap = DEFAULT_GAP
    solution.values = _constant(program) | listed_values(text, program)
    return solution


def read_json(text: str, program: StatedProgram) -> ReportedSolution | None:
    if not re.match(r'\s*\{\s*"SolutionInfo"', text):
        return None
    try:
        record = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
        info = {key: str(value) for key, value in record["SolutionInfo"].items()}
        listed = [(entry.get("VarName"), str(entry["X"])) for entry in record.get("Vars", [])]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise FormatError("this is not a whole JSON solution of Gurobi's") from None
    stopped = FEASIBLE if info.get("SolCount", "0") != "0" else UNKNOWN
    status = CODES.get(info.get("Status", ""), stopped)
    solution = reported(status, info.get("ObjVal"), info.get("ObjBound"))
    solution.gap, solution.default_gap = finite(info.get("MIPGap")), DEFAULT_GAP
    # Where variables have tags, the file lists only those, and by their tags.
    if solution.status in WITH_VALUE and listed and "VTag" not in record["Vars"][0]:
        solution.values = _constant(program) | {str(name): number(word) for name, word in listed}
    return solution


def read_log(text: str, _: StatedProgram) -> ReportedSolution | None:
    if "Gurobi Optimizer version" not in text:
        return None
    text = text.rpartition("Gurobi Optimizer version")[2]  # a log file is appended to
    said = last(OUTCOME, text) or ""
    objective = last(r"^(?:Best|Optimal) objective +([^\s,]+)", text)
    bound = last(r"^Best objective .*, best bound ([^\s,]+)", text)
    solution = reported(status_of(said, LOG_STATUSES), objective, bound)
    solution.gap, solution.default_gap = finite(last(rf"tolerance ({NUMBER})", said)), DEFAULT_GAP
    return solution


def _constant(program: StatedProgram) -> dict[str, Fraction]:
    """Gurobi writes an objective's constant as a fixed column, which its solutions then lack."""
    index = program.indexes.get("Constant")
    limits = [] if index is None else program.columns[index].comparisons()
    return {"Constant": fraction(limits[0][1])} if limits and limits[0][0] == "=" else {}

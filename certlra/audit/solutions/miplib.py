"""The solution files of MIPLIB, which `certlra solve` writes too."""

from certlra.audit.solutions.reported import (
    INFEASIBLE,
    UNSTATED,
    ReportedSolution,
    listed_values,
    reported,
)
from certlra.formats.programs.problem import FormatError, StatedProgram


def read(text: str, program: StatedProgram) -> ReportedSolution | None:
    first = next((line.split() for line in text.split("\n") if line and line[0] != "#"), [])
    if first == ["=infeas="]:
        return ReportedSolution(INFEASIBLE)
    if first[:1] != ["=obj="]:
        return None
    if len(first) != 2:
        raise FormatError("expected one number after =obj=")
    solution = reported(UNSTATED, first[1])
    solution.values = listed_values(text, program)
    del solution.values["=obj="]
    return solution

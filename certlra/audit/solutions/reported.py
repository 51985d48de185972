"""What a solver reports about a linear program, and what the readers of its files share."""

import re
from dataclasses import dataclass
from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.formats.programs.problem import INFINITY, FormatError, StatedProgram, exact_decimal

OPTIMAL, INFEASIBLE, UNBOUNDED, UNKNOWN = "optimal", "infeasible", "unbounded", "unknown"
EITHER = "infeasible or unbounded"
NEARLY_OPTIMAL = "nearly optimal"  # it stopped at a gap that it was given
FEASIBLE = "feasible"  # it stopped at some other limit, with a point
UNSTATED = "solution"  # the format has a point, and no place for a status
WITH_VALUE = (OPTIMAL, NEARLY_OPTIMAL, FEASIBLE, UNSTATED)
NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


@dataclass
class ReportedSolution:
    status: str
    objective: Fraction | None = None
    values: dict[str, Fraction] | None = None  # of its point. A column that is left out is zero
    precision: Fraction = Fraction(0)  # the relative error that printing alone gives the values
    bound: Fraction | None = None  # no point is better than this, it says
    bound_precision: Fraction = Fraction(0)  # the absolute error that printing gives the bound
    gap: Fraction | None = None  # the relative MIP gap that it states
    default_gap: Fraction = Fraction(0)  # at which this solver stops unless it is told otherwise
    remark: str = ""  # on why there is nothing to judge


def reported(status: str, objective: str | None, bound: str | None = None) -> ReportedSolution:
    """Solvers print a value even with no point, so it counts only with a status that has one."""
    value = finite(objective) if status in WITH_VALUE else None
    if value is None and status in (NEARLY_OPTIMAL, FEASIBLE):
        return ReportedSolution(UNKNOWN, remark="the solver stopped with no point")
    return ReportedSolution(status, value, bound=None if value is None else finite(bound))


def status_of(text: str, statuses: dict[str, str]) -> str:
    """That of the first pattern that is in the text."""
    matches = (s for pattern, s in statuses.items() if re.search(pattern, text.strip().lower()))
    return next(matches, UNKNOWN)


def last(pattern: str, text: str) -> str | None:
    """The one group of the last match, as a log tells first of what is later superseded."""
    matches: list[str] = re.findall(pattern, text, re.MULTILINE)
    return matches[-1] if matches else None


def number(word: str) -> Fraction:
    return fraction(exact_decimal(word))


def listed_values(text: str, program: StatedProgram) -> dict[str, Fraction]:
    """From lines of a name and a value, among comments."""
    values = {}
    for place, line in enumerate(text.split("\n"), 1):
        words = line.strip().rsplit(maxsplit=1)
        if words and not (line.startswith("#") and words[0] not in program.indexes):
            if len(words) != 2:
                raise FormatError(f"line {place}: expected a name and a value")
            values[words[0]] = number(words[1])
    return values


def finite(word: str | None) -> Fraction | None:
    """None for what solvers print in place of a number that they do not have."""
    if word is None or word.lower().lstrip("+-") in ("", "inf", "infinity", "infinite", "nan"):
        return None
    value = number(word)
    return value if abs(value) < INFINITY.numerator else None


def percentage(word: str | None) -> Fraction | None:
    value = finite(word)
    return None if value is None else value / 100

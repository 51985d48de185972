"""Adds Boolean structure to a program, with the checks and the wording that both formats share."""

from itertools import pairwise

from certlra.formats.programs.problem import Constraint, FormatError, StatedProgram, is_finite
from certlra.formats.programs.structures import (
    Alternatives,
    Condition,
    Structure,
    function_of,
    indicated,
    ordered_set,
    zero_or,
)
from certlra.support.notation import Final, TypeAlias
from certlra.terms.linear import constant, variable
from certlra.terms.rational import Rational

FUNCTIONS: Final = ("MAX", "MIN", "ABS", "AND", "OR")
Member: TypeAlias = tuple[int, Rational | None]  # of a set: a column, and its weight


def make_semi_continuous(problem: StatedProgram, index: int) -> None:
    """Its bounds, which are final, become one of two alternatives."""
    column = problem.columns[index]
    text = f"{column.name} = 0, or {_limits_text(column)}"
    _add(problem, "", column.line, text, zero_or(index, _conditions(column)))
    column.lower = column.upper = None


def require_switch(value: Rational) -> Rational:
    if value.denominator != 1 or value.numerator not in (0, 1):
        raise FormatError(f"an indicator's value is 0 or 1, and not {value}")
    return value


def add_indicator(problem: StatedProgram, row: Constraint, index: int, value: Rational) -> None:
    """The row is not among the program's own."""
    text = f"if {problem.columns[index].name} = {value} then {_limits_text(row)}"
    _add(problem, "", row.line, text, indicated(index, value.numerator == 1, _conditions(row)))


def add_ordered_set(
    problem: StatedProgram, name: str, line: int, width: int, members: list[Member]
) -> None:
    columns = [column for column, _ in members]
    if len(set(columns)) < len(columns):
        raise FormatError("this set names one variable twice")
    weighted = [(weight, column) for column, weight in members if weight is not None]
    if weighted:
        if len(weighted) < len(members):
            raise FormatError("only some members of this set have a weight: give one to each")
        weighted.sort(key=lambda member: member[0])
        columns = [column for _, column in weighted]
    if width == 2 and any(a[0].compare(b[0]) == 0 for a, b in pairwise(weighted)):
        raise FormatError("two members of this set have one weight, so their order is unknown")
    names = ", ".join(problem.columns[column].name for column in columns)
    _add(problem, name, line, f"SOS{width} of {names}", ordered_set(columns, width))


def add_function(
    problem: StatedProgram, name: str, line: int, function: str, parts: list[int | Rational]
) -> None:
    """The parts are the result and then the operands. Each is a column or a number."""
    numbers = [part for part in parts if isinstance(part, Rational)]
    if len(parts) < 2 or (function == "ABS" and len(parts) > 2):
        count = "one operand" if function == "ABS" else "at least one operand"
        raise FormatError(f"{function} takes a result and {count}")
    if not isinstance(parts[0], int) or (numbers and function not in ("MAX", "MIN")):
        raise FormatError("only an operand of MAX or MIN may be a number")
    if not all(is_finite(number) for number in numbers):
        raise FormatError(f"an operand of {function} is infinite: leave it out")
    result, *names = [problem.columns[p].name if isinstance(p, int) else str(p) for p in parts]
    operands = [variable(p) if isinstance(p, int) else constant(p) for p in parts[1:]]
    text = f"{result} = {function}({', '.join(names)})"
    _add(problem, name, line, text, function_of(function, parts[0], operands))


def _add(
    problem: StatedProgram, name: str, line: int, text: str, demands: list[Alternatives]
) -> None:
    problem.structures.append(Structure(f"{name}: {text}" if name else text, line, demands))


def _conditions(constraint: Constraint) -> list[Condition]:
    return [(constraint.term(), relation, limit) for relation, limit in constraint.comparisons()]


def _limits_text(constraint: Constraint) -> str:
    name = constraint.name or "the row"
    texts = [f"{name} {relation} {limit}" for relation, limit in constraint.comparisons()]
    return " and ".join(texts) or f"{name} is free"

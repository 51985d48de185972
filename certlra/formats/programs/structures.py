"""What a program may demand besides rows and bounds, as Boolean structure over its own columns."""

from certlra.support.notation import TypeAlias, final
from certlra.terms.linear import Linear, difference, negated, variable
from certlra.terms.rational import ONE, ZERO, Rational

Condition: TypeAlias = tuple[Linear, str, Rational]  # a term over columns, <=, = or >=, a limit
Alternatives: TypeAlias = list[list[Condition]]  # in at least one of these, every condition holds


@final
class Structure:
    """It holds if each of its demands does. `text` says what it is, for a person."""

    def __init__(self, text: str, line: int, demands: list[Alternatives]) -> None:
        self.text = text
        self.line = line
        self.demands = demands


def zero_or(column: int, conditions: list[Condition]) -> list[Alternatives]:
    """For a semi-continuous or semi-integer column, whose bounds are the conditions."""
    return [[[_equals(column, ZERO)], conditions]]


def indicated(column: int, is_on: bool, conditions: list[Condition]) -> list[Alternatives]:
    """The column is 0 or 1, and the conditions hold when it has the given one of those values."""
    active, idle = (ONE, ZERO) if is_on else (ZERO, ONE)
    return [[[_equals(column, idle)], [_equals(column, active), *conditions]]]


def ordered_set(columns: list[int], width: int) -> list[Alternatives]:
    """The columns that are not zero lie within a run of `width` neighbours.

    This is Beale and Tomlin's branching: on one side of the middle, all are zero, and so on in
    each half. It takes n log n conditions, where a demand for each pair would take n².
    """
    demands, runs = [], [[_equals(column, ZERO) for column in columns]]
    while runs:
        run = runs.pop()
        if len(run) > width:
            before = len(run) // 2
            after = before + width - 1
            demands.append([run[:before], run[after:]])
            runs += [run[before:], run[:after]]
    return demands


def extreme(result: int, operands: list[Linear], is_greatest: bool) -> list[Alternatives]:
    """The result is the greatest or the least of the operands."""
    gaps = [difference(variable(result), operand) for operand in operands]
    beyond, within = (">=", "<=") if is_greatest else ("<=", ">=")
    return [[[(gap, beyond, ZERO) for gap in gaps]], [[(gap, within, ZERO)] for gap in gaps]]


def function_of(name: str, result: int, operands: list[Linear]) -> list[Alternatives]:
    """`result = name(operands)`, for MAX, MIN, ABS, AND or OR. The last two are over 0 and 1."""
    if name == "ABS":
        return extreme(result, [operands[0], negated(operands[0])], True)
    demands = extreme(result, operands, name in ("MAX", "OR"))
    if name in ("AND", "OR"):
        demands += [[[(term, "=", ZERO)], [(term, "=", ONE)]] for term in operands]
    return demands


def _equals(column: int, value: Rational) -> Condition:
    return variable(column), "=", value

"""Expressions to SMT-LIB text."""

from collections import Counter
from collections.abc import Collection, Sequence

from certlra.expressions import Expression, Term, parts_first
from certlra.formats.smtlib.printing import number_text, symbol_text
from certlra.terms.rational import Rational
from certlra.traversal import render, separated


def variables_of(expressions: Sequence[Expression]) -> dict[str, str]:
    """The sort of each variable, in order of appearance."""
    sorts: dict[str, str] = {}
    for part in parts_first(expressions):
        if part._operator == "variable":
            add_sort(sorts, part._name, "Real" if isinstance(part, Term) else "Bool")
    return sorts


def add_sort(sorts: dict[str, str], name: str, sort: str) -> None:
    if sorts.setdefault(name, sort) != sort:
        raise ValueError(f"{name!r} is the name of both a Real and a Bool")


def declarations(sorts: dict[str, str]) -> str:
    return "".join(f"(declare-const {symbol_text(name)} {sort})\n" for name, sort in sorts.items())


def smtlib_text(expression: Expression, integers: Collection[str] = ()) -> str:
    """A compound part that is used more than once is bound by a let."""
    parts = parts_first([expression])
    uses = Counter(id(operand) for part in parts for operand in part._operands if operand._operands)
    shared = [part for part in parts if uses[id(part)] > 1]
    prefix = "?"
    while shared and any(part._name.startswith(prefix) for part in parts):
        prefix += "?"
    names: dict[int, str] = {}

    def layout(part: Expression) -> list[str | Expression]:
        if id(part) in names:
            return [names[id(part)]]
        if part._operands:
            return [f"({part._operator} ", *separated(" ", part._operands), ")"]
        if part._value is not None:
            return [number_text(Rational(part._value.numerator, part._value.denominator))]
        if part._operator != "variable":
            return [part._operator]
        symbol = symbol_text(part._name)
        return [f"(to_real {symbol})" if part._name in integers else symbol]

    bindings = []
    for part in shared:
        bindings.append(f"(let (({prefix}{len(names)} {render(part, layout)})) ")
        names[id(part)] = f"{prefix}{len(names)}"
    return "".join(bindings) + render(expression, layout) + ")" * len(shared)

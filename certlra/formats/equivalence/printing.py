"""Expressions as SMT-LIB that any solver reads: what is whole has sort Int, and the rest Real."""

from collections import Counter

from certlra.expressions import Expression, Remainder, Term, subexpressions
from certlra.formats.smtlib.printing import number_text, symbol_text
from certlra.support.traversal import render
from certlra.terms.rational import Rational

LARGEST_REPEATED = 24  # a shared part with more nodes than this is bound by a let
Use = tuple[Expression, bool]  # and whether a Real is wanted there


def sorted_text(expression: Expression, is_real: bool = False) -> str:
    parts = subexpressions([expression])
    uses = Counter(id(operand) for part in parts for operand in _written(part))
    prefix = "?" * (1 + max(len(part._name) - len(part._name.lstrip("?")) for part in parts))
    whole: set[int] = set()
    sizes: dict[int, int] = {}
    names: dict[int, str] = {}

    def layout(use: Use) -> list[str | Use]:
        part, wants_real = use
        operator, operands, is_whole = part._operator, _written(part), id(part) in whole
        if part._value is not None:
            number = Rational(part._value.numerator, part._value.denominator)
            return [number_text(number, not wants_real)]
        if is_whole and wants_real:
            return ["(to_real ", (part, False), ")"]
        if id(part) in names or not operands:
            leaf = symbol_text(part._name) if operator == "variable" else operator
            return [names.get(id(part), leaf)]
        if isinstance(part, Remainder) and is_whole:
            operator = "mod"
        elif isinstance(part, Remainder):
            operands = part._operands
        elif operator == "to_int" and _is_division(operands[0], whole):
            operator, operands = "div", operands[0]._operands
        numbers = [operand for operand in operands if isinstance(operand, Term)]
        are_real = operator in ("/", "to_int") or any(id(each) not in whole for each in numbers)
        pieces = [piece for operand in operands for piece in (" ", (operand, are_real))]
        return [f"({operator}", *pieces, ")"]

    bindings = []
    for part in parts:
        if _is_whole(part, whole):
            whole.add(id(part))
        sizes[id(part)] = 1 + sum(sizes[id(operand)] for operand in _written(part))
        if uses[id(part)] > 1 and sizes[id(part)] > LARGEST_REPEATED:
            bindings.append(f"(let (({prefix}{len(names)} {render((part, False), layout)})) ")
            names[id(part)], sizes[id(part)] = f"{prefix}{len(names)}", 1
    return "".join(bindings) + render((expression, is_real), layout) + ")" * len(bindings)


def _written(part: Expression) -> tuple[Expression, ...]:
    return part.arguments() if isinstance(part, Remainder) else part._operands


def _is_whole(part: Expression, whole: set[int]) -> bool:
    if part._value is not None:
        return part._value.denominator == 1
    if isinstance(part, Term) and part._operator in ("+", "-", "*", "ite"):
        return all(id(each) in whole for each in part._operands if isinstance(each, Term))
    return part._is_integer or part._operator == "to_int"


def _is_division(part: Expression, whole: set[int]) -> bool:
    """Of an integer by a positive one, so that `div` rounds it down."""
    is_of_integers = part._operator == "/" and all(id(each) in whole for each in part._operands)
    return is_of_integers and (part._operands[1]._value or 0) > 0

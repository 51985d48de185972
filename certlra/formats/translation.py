"""Expressions to SMT-LIB text."""

from collections import Counter
from collections.abc import Sequence

from certlra.expressions import Expression, Term, subexpressions
from certlra.formats.smtlib.printing import number_text, symbol_text
from certlra.support.traversal import render, separated
from certlra.terms.rational import Rational

SORT_NAMES = {"Real": "a Real", "Int": "an Int", "Bool": "a Bool"}


def variables_of(expressions: Sequence[Expression]) -> dict[str, str]:
    """The sort of each variable and function, in order of appearance.

    That of a function is those of its arguments and its value, with spaces between them.
    """
    sorts: dict[str, str] = {}
    for part in subexpressions(expressions):
        if part._operator == "variable":
            sort = "Int" if part._is_integer else "Real" if isinstance(part, Term) else "Bool"
            add_sort(sorts, part._name, part._sort or sort)
        elif part._operator == "apply":
            add_sort(sorts, part._name, " ".join([*part._domain, part._sort]))
    return sorts


def add_sort(sorts: dict[str, str], name: str, sort: str) -> None:
    if sorts.setdefault(name, sort) != sort:
        both = dict.fromkeys(
            s for s in (*SORT_NAMES, sorts[name], sort) if s in (sort, sorts[name])
        )
        first, second = map(_described, both)
        raise ValueError(f"{name!r} is the name of both {first} and {second}")


def is_function(sort: str) -> bool:
    return " " in sort


def smtlib_sort(sort: str) -> str:
    """An uninterpreted one becomes Int, which changes no answer where there are no quantifiers."""
    return sort if sort in SORT_NAMES else "Int"


def logic(text: str) -> str:
    """The command that names the logic of a text of ours."""
    functions = "UF" if "(declare-fun " in text else ""
    has_integers = any(sign in text for sign in (" Int)", "(Int", " Int ", "(to_int "))
    return f"(set-logic QF_{functions}{'LIRA' if has_integers else 'LRA'})\n"


def declarations(sorts: dict[str, str]) -> str:
    return "".join(_declaration(symbol_text(name), sort) for name, sort in sorts.items())


def smtlib_text(expression: Expression) -> str:
    """A compound part that is used more than once is bound by a let."""
    parts = subexpressions([expression])
    uses = Counter(id(operand) for part in parts for operand in part._operands if operand._operands)
    shared = [part for part in parts if uses[id(part)] > 1]
    prefix = "?"
    while shared and any(part._name.startswith(prefix) for part in parts):
        prefix += "?"
    names: dict[int, str] = {}

    def layout(part: Expression) -> list[str | Expression]:
        if id(part) in names:
            return [names[id(part)]]
        if part._operator == "to_int":
            return ["(to_real (to_int ", part._operands[0], "))"]
        if part._operator == "apply":
            return _application(part)
        if part._operands:
            return [f"({part._operator} ", *separated(" ", part._operands), ")"]
        if part._value is not None:
            return [number_text(Rational(part._value.numerator, part._value.denominator))]
        if part._operator != "variable":
            return [part._operator]
        symbol = symbol_text(part._name)
        return [f"(to_real {symbol})" if part._is_integer else symbol]

    bindings = []
    for part in shared:
        bindings.append(f"(let (({prefix}{len(names)} {render(part, layout)})) ")
        names[id(part)] = f"{prefix}{len(names)}"
    return "".join(bindings) + render(expression, layout) + ")" * len(shared)


def _described(sort: str) -> str:
    *domain, value = sort.split()
    if domain:
        return f"a function from {', '.join(domain)} to {value}"
    return SORT_NAMES.get(sort, f"an element of {sort}")


def _declaration(symbol: str, sort: str) -> str:
    *domain, value = map(smtlib_sort, sort.split())
    if domain:
        return f"(declare-fun {symbol} ({' '.join(domain)}) {value})\n"
    return f"(declare-const {symbol} {value})\n"


def _application(part: Expression) -> list[str | Expression]:
    """Every term is written as a Real. An argument for an Int is known to be whole."""
    pieces: list[str | Expression] = ["(", symbol_text(part._name)]
    for operand, sort in zip(part._operands, part._domain, strict=True):
        pieces += [" (to_int ", operand, ")"] if sort == "Int" else [" ", operand]
    return ["(to_real ", *pieces, "))"] if part._is_integer else [*pieces, ")"]

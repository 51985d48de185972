"""Uninterpreted functions and sorts."""

from collections.abc import Callable
from typing import Any

from certlra.expressions import (
    Bool,
    Element,
    Expression,
    Formula,
    Int,
    Real,
    Term,
    as_element,
    as_formula,
    as_term,
    checked_name,
)
from certlra.formats.smtlib.builder import OPERATORS
from certlra.formats.translation import SORT_NAMES
from certlra.support.traversal import parts_first

Maker = Callable[[str], Expression]  # of variables, which stands for their sort
KEEP_WHOLE = ("+", "-", "*", "ite")


class Sort:
    """Things of which nothing is known but whether two are equal. A call makes a variable."""

    def __init__(self, name: str) -> None:
        if not isinstance(name, str) or not name.isidentifier() or name in SORT_NAMES:
            raise ValueError(f"{name!r} cannot name a new sort: choose an identifier of its own")
        self._name = name

    def __call__(self, name: str) -> Element:
        return Element("variable", name=checked_name(name), sort=self._name)

    def __repr__(self) -> str:
        return self._name


class FunctionSymbol:
    def __init__(self, name: str, sorts: list[str]) -> None:
        self._name = name
        *self._domain, self._sort = sorts

    def __call__(self, *arguments: object) -> Any:
        """A Term, a Formula or an Element, as the sort of the value is."""
        if len(arguments) != len(self._domain):
            raise TypeError(f"{self} is given {len(arguments)} arguments")
        kind = {"Real": Term, "Int": Term, "Bool": Formula}.get(self._sort, Element)
        operands = map(_argument, arguments, self._domain)
        application = kind("apply", *operands, name=self._name, sort=self._sort)
        application._domain, application._is_integer = tuple(self._domain), self._sort == "Int"
        return application

    def __repr__(self) -> str:
        return f"{self._name}({', '.join(self._domain)}) -> {self._sort}"


def Function(name: str, *sorts: Maker) -> FunctionSymbol:
    """The sorts of the arguments and then of the value are each Real, Int, Bool or a Sort."""
    if checked_name(name) in OPERATORS:
        raise ValueError(f"{name!r} is an operator, and cannot name a function")
    if len(sorts) < 2:
        raise ValueError(f"{name!r} needs the sorts of its arguments and then of its value")
    return FunctionSymbol(name, [_name_of(sort) for sort in sorts])


def _name_of(sort: Maker) -> str:
    if isinstance(sort, Sort):
        return sort._name
    if sort not in (Real, Int, Bool):
        raise TypeError(f"a sort is Real, Int, Bool or a Sort, not {sort!r}")
    return sort.__name__


def _argument(value: object, sort: str) -> Expression:
    if sort == "Bool":
        return as_formula(value)
    if sort not in SORT_NAMES:
        return as_element(value, sort)
    term = as_term(value)
    if sort == "Int" and not _is_whole(term):
        raise TypeError(f"expected an integer, and {term} may be none. math.floor makes one")
    return term


def _is_whole(term: Term) -> bool:
    """By the way that it is written."""
    parts = parts_first([term], _numeric_operands)
    return all(
        part._operator in (*KEEP_WHOLE, "to_int")
        or part._is_integer
        or (part._value is not None and part._value.denominator == 1)
        for part in parts
    )


def _numeric_operands(term: Term) -> list[Term]:
    operands = term._operands if term._operator in KEEP_WHOLE else ()
    return [operand for operand in operands if isinstance(operand, Term)]

"""Terms and formulas as a person builds them, kept as they were written."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn, overload

from certlra.support.traversal import parts_first, render, separated

Number = int | Fraction | Decimal
# SMT-LIB keeps these names for itself, even between bars.
BUILT_IN = {
    "true",
    "false",
    "not",
    "and",
    "or",
    "xor",
    "ite",
    "distinct",
    "=>",
    "<=",
    ">=",
    *"+-*/<=>",
}


class Expression:
    """An operator of SMT-LIB with its operands, or else a leaf: `variable`, `number`, `true`.

    The operator `apply` stands for the uninterpreted function of that name.
    """

    __slots__ = ("_domain", "_is_integer", "_name", "_operands", "_operator", "_sort", "_value")

    def __init__(
        self,
        operator: str,
        *operands: Expression,
        name: str = "",
        value: Fraction | None = None,
        sort: str = "",
    ) -> None:
        self._operator = operator
        self._operands = operands
        self._name = name
        self._value = value  # of a term with no variables
        self._is_integer = False  # of a variable or an application
        self._sort = sort  # of an element or an application
        self._domain: tuple[str, ...] = ()  # the sorts that an application's function takes

    def __hash__(self) -> int:
        return id(self)

    def __repr__(self) -> str:
        return render(self, textbook_layout)

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{_excerpt(self)} is not a Python bool. Write And(0 <= x, x <= 1) for a chain, "
            "And, Or, Not and If for Python's keywords, and model[formula] for its value"
        )


class Term(Expression):
    """A linear term over rationals and integers."""

    __slots__ = ()
    __hash__ = Expression.__hash__

    def __add__(self, other: Term | Number) -> Term:
        return _arithmetic("+", self, as_term(other))

    def __radd__(self, other: Number) -> Term:
        term = as_term(other)
        return self if term._value == 0 else term + self  # sum() starts from 0

    def __sub__(self, other: Term | Number) -> Term:
        return _arithmetic("-", self, as_term(other))

    def __rsub__(self, other: Number) -> Term:
        return as_term(other) - self

    def __mul__(self, other: Term | Number) -> Term:
        return _arithmetic("*", self, as_term(other))

    def __rmul__(self, other: Number) -> Term:
        return as_term(other) * self

    def __truediv__(self, other: Term | Number) -> Term:
        return _arithmetic("/", self, as_term(other))

    def __rtruediv__(self, other: Number) -> Term:
        return as_term(other) / self

    def __floordiv__(self, other: Term | Number) -> Term:
        return (self / other).__floor__()

    def __mod__(self, other: Term | Number) -> Term:
        return self - other * (self // other)

    def __floor__(self) -> Term:
        return Term("to_int", self) if self._value is None else as_term(self._value // 1)

    def __pow__(self, other: object) -> NoReturn:
        raise TypeError(f"a power of {self} is not linear. Give it a variable of its own")

    def __neg__(self) -> Term:
        return Term("-", self) if self._value is None else as_term(-self._value)

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return If(self >= 0, self, -self) if self._value is None else as_term(abs(self._value))

    def __le__(self, other: Term | Number) -> Formula:
        return Formula("<=", self, as_term(other))

    def __lt__(self, other: Term | Number) -> Formula:
        return Formula("<", self, as_term(other))

    def __ge__(self, other: Term | Number) -> Formula:
        return Formula(">=", self, as_term(other))

    def __gt__(self, other: Term | Number) -> Formula:
        return Formula(">", self, as_term(other))

    def __eq__(self, other: Term | Number) -> Formula:  # type: ignore[override]
        return Formula("=", self, as_term(other))

    def __ne__(self, other: Term | Number) -> Formula:  # type: ignore[override]
        return Formula("distinct", self, as_term(other))


class Remainder(Term):
    """`t - k*floor(t/k)` for a positive k, which is shown as `t % k`."""

    __slots__ = ()

    def __init__(self, dividend: Term, modulus: int) -> None:
        super().__init__("-", dividend, modulus * (dividend // modulus))

    def arguments(self) -> tuple[Expression, Expression]:
        return self._operands[0], self._operands[1]._operands[0]


class Extremum(Term):
    """`If(s >= t, s, t)` or `If(s <= t, s, t)`, which is shown as `max(s, t)` or `min(s, t)`."""

    __slots__ = ()

    def __init__(self, is_maximum: bool, first: Term, second: Term) -> None:
        super().__init__("ite", first >= second if is_maximum else first <= second, first, second)

    def layout(self) -> list[str | Expression]:
        """A nest of maxima, or of minima, is one list."""
        relation, members = self._operands[0]._operator, list[Expression]()
        first: Expression = self
        while isinstance(first, Extremum) and first._operands[0]._operator == relation:
            members.append(first._operands[2])
            first = first._operands[1]
        name = "max(" if relation == ">=" else "min("
        return [name, *separated(", ", [first, *reversed(members)]), ")"]


class Formula(Expression):
    """A constraint: a comparison, a Boolean variable, or a combination of them."""

    __slots__ = ()
    __hash__ = Expression.__hash__

    def __and__(self, other: Formula | bool) -> Formula:
        return And(self, other)

    def __or__(self, other: Formula | bool) -> Formula:
        return Or(self, other)

    def __xor__(self, other: Formula | bool) -> Formula:
        return Formula("xor", self, as_formula(other))

    def __invert__(self) -> Formula:
        return Not(self)

    def __eq__(self, other: Formula | bool) -> Formula:  # type: ignore[override]
        return Formula("=", self, as_formula(other))

    def __ne__(self, other: Formula | bool) -> Formula:  # type: ignore[override]
        return self ^ other


class Element(Expression):
    """A thing of an uninterpreted sort."""

    __slots__ = ()
    __hash__ = Expression.__hash__

    def __eq__(self, other: Element) -> Formula:  # type: ignore[override]
        return Formula("=", self, as_element(other, self._sort))

    def __ne__(self, other: Element) -> Formula:  # type: ignore[override]
        return Distinct(self, other)


Formulas = Formula | bool | Iterable[Formula | bool]
Terms = Term | Number | Iterable[Term | Number]


def Real(name: str) -> Term:
    """A rational variable. Variables with the same name are the same."""
    return Term("variable", name=checked_name(name))


def Int(name: str) -> Term:
    variable = Real(name)
    variable._is_integer = True
    return variable


def Bool(name: str) -> Formula:
    return Formula("variable", name=checked_name(name))


def Reals(names: str | Iterable[str]) -> list[Term]:
    return [Real(name) for name in _split(names)]


def Ints(names: str | Iterable[str]) -> list[Term]:
    return [Int(name) for name in _split(names)]


def Bools(names: str | Iterable[str]) -> list[Formula]:
    return [Bool(name) for name in _split(names)]


def And(*formulas: Formulas) -> Formula:
    return _junction("and", as_formulas(formulas), "true")


def Or(*formulas: Formulas) -> Formula:
    return _junction("or", as_formulas(formulas), "false")


def Not(formula: Formula | bool) -> Formula:
    return Formula("not", as_formula(formula))


def Implies(premise: Formula | bool, conclusion: Formula | bool) -> Formula:
    return Formula("=>", as_formula(premise), as_formula(conclusion))


def Sum(*terms: Terms) -> Term:
    addends = [as_term(term) for term in _members(terms)]
    values = [addend._value for addend in addends if addend._value is not None]
    if len(values) == len(addends):
        return as_term(sum(values))
    return Term("+", *addends) if len(addends) > 1 else addends[0]


def Distinct(*items: Terms | Element | Iterable[Element]) -> Formula:
    """No two of some terms, or of some elements of one sort, are equal."""
    members = _members(items)
    sort = next((member._sort for member in members if isinstance(member, Element)), "")
    operands = [as_element(member, sort) if sort else as_term(member) for member in members]
    return Formula("distinct", *operands) if len(operands) > 1 else Formula("true")


@overload
def If(condition: Formula | bool, then: Element, otherwise: Element) -> Element: ...
@overload
def If(condition: Formula | bool, then: Formula, otherwise: Formula | bool) -> Formula: ...
@overload
def If(condition: Formula | bool, then: bool, otherwise: Formula) -> Formula: ...
@overload
def If(condition: Formula | bool, then: Term | Number, otherwise: Term | Number) -> Term: ...
def If(condition: Formula | bool, then: object, otherwise: object) -> Expression:
    if isinstance(then, Element):
        other = as_element(otherwise, then._sort)
        return Element("ite", as_formula(condition), then, other, sort=then._sort)
    if isinstance(then, Formula | bool):
        return Formula("ite", as_formula(condition), as_formula(then), as_formula(otherwise))
    return Term("ite", as_formula(condition), as_term(then), as_term(otherwise))


def as_term(value: object) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, Formula | bool):
        raise TypeError(f"{value} is a formula, not a number. Write If({value}, 1, 0) to count it")
    if isinstance(value, numbers.Rational):
        return Term("number", value=Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal) and value.is_finite():
        return Term("number", value=Fraction(value))
    if isinstance(value, numbers.Real):
        raise TypeError(
            f'the float {value} is not exact. Write Fraction("{value}") or Fraction(n, d)'
        )
    raise TypeError(f"expected a term, an int or a Fraction, found {value!r}")


def as_formula(value: object) -> Formula:
    if isinstance(value, bool):
        return Formula("true" if value else "false")
    if not isinstance(value, Formula):
        raise TypeError(f"expected a formula such as x <= 1, found {value!r}")
    return value


def as_formulas(items: Iterable[Formulas]) -> list[Formula]:
    """Each item is a formula or a collection of them."""
    return [as_formula(formula) for formula in _members(items)]


def as_element(value: object, sort: str) -> Element:
    if not isinstance(value, Element) or value._sort != sort:
        raise TypeError(f"expected an element of the sort {sort}, found {value!r}")
    return value


def subexpressions(roots: Sequence[Expression]) -> list[Expression]:
    """Every expression at or below some others, once, and after its operands."""
    return parts_first(roots, lambda expression: expression._operands)


def checked_name(name: str) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the name of a variable is a string, not {name!r}")
    if name in BUILT_IN:
        raise ValueError(f"{name!r} is an operator, and cannot name a variable")
    if any(character in "|\\\r" or "\ud800" <= character <= "\udfff" for character in name):
        raise ValueError(f"{name!r} cannot name a variable: SMT-LIB has no way to write it")
    return name


def _members(items: Iterable[object]) -> list[object]:
    groups = [
        item if isinstance(item, Iterable) and not isinstance(item, str) else [item]
        for item in items
    ]
    return [member for group in groups for member in group]


def _split(names: str | Iterable[str]) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else names


def _junction(operator: str, formulas: list[Formula], neutral: str) -> Formula:
    if len(formulas) < 2:
        return formulas[0] if formulas else Formula(neutral)
    return Formula(operator, *formulas)


def _arithmetic(operator: str, left: Term, right: Term) -> Term:
    first, second = left._value, right._value
    if second is None and (operator == "/" or (operator == "*" and first is None)):
        product = _excerpt(Term(operator, left, right))
        raise TypeError(f"{product} is not linear. Multiply or divide by a number, such as 2 * x")
    if operator == "/" and second == 0:
        raise ZeroDivisionError("division by zero")
    if first is None or second is None:
        return Term(operator, left, right)
    if operator in "+-":
        return as_term(first + second if operator == "+" else first - second)
    return as_term(first * second if operator == "*" else first / second)


# How tightly each operator binds in textbook notation, and how it is written.
INFIX = {
    "=>": (1, " implies "),
    "or": (2, " or "),
    "and": (3, " and "),
    "xor": (0, " iff not "),
    **{relation: (5, f" {relation} ") for relation in ("<=", "<", ">=", ">", "=")},
    "distinct": (5, " != "),
    "+": (6, " + "),
    "-": (6, " - "),
    "*": (7, "*"),
    "/": (7, "/"),
}


def _excerpt(expression: Expression) -> str:
    return render(expression, textbook_layout, 60)


def _binding(expression: Expression) -> int:
    operator, operands, value = expression._operator, expression._operands, expression._value
    if value is not None:
        return 6 if value < 0 or value.denominator != 1 else 9
    if operator == "distinct" and len(operands) > 2:
        return 9
    if operator == "=" and isinstance(operands[0], Formula):
        return 0
    return 4 if operator == "not" else INFIX.get(operator, (9, ""))[0]


def textbook_layout(expression: Expression) -> list[str | Expression]:
    operator, operands, binding = expression._operator, expression._operands, _binding(expression)

    def operand(index: int, least: int) -> list[str | Expression]:
        part = operands[index]
        return [part] if _binding(part) >= least else ["(", part, ")"]

    if isinstance(expression, Extremum):
        return expression.layout()
    if isinstance(expression, Remainder):
        return [*operand(0, 7), " % ", expression.arguments()[1]]
    if not operands:
        leaves = {"variable": expression._name, "number": str(expression._value)}
        return [leaves.get(operator, operator)]
    if operator in ("ite", "apply") or (operator == "distinct" and len(operands) > 2):
        name = {"ite": "If", "distinct": "Distinct"}.get(operator, expression._name)
        return [name, "(", *separated(", ", operands), ")"]
    if operator == "to_int":
        return ["floor(", operands[0], ")"]
    if len(operands) == 1:
        return ["not " if operator == "not" else "-", *operand(0, 7)]
    if operator == "*" and (operands[0]._value or 0) > 0 and operands[1]._name.isidentifier():
        gap = " " if operands[1]._name[0] in "eE" else ""  # 2e1 would look like a number
        return [*operand(0, 9), gap, operands[1]]
    separator = " iff " if (operator, binding) == ("=", 0) else INFIX[operator][1]
    pieces = operand(0, binding if binding >= 6 else binding + 1)
    for index in range(1, len(operands)):
        pieces += [separator, *operand(index, 7 if operator == "xor" else binding + 1)]
    return pieces

"""Expressions, with z3py's operators and coercions. Two that are equal are one object."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary

from certlra.z3 import operators as op
from certlra.z3.sorts import (
    BOOL,
    IDS,
    INT,
    INTERNING,
    REAL,
    ArithSortRef,
    AstRef,
    DatatypeSortRef,
    FuncDeclRef,
    SortRef,
    declaration,
    item_at,
)
from certlra.z3.z3types import Z3Exception, outside_the_logic

Number = int | Fraction
# What a term's value hangs on: nothing, only the conditions of Ifs among numbers, or unknowns.
GROUND, CHOICE_OF_NUMBERS, OPEN = 0, 1, 2
LARGE = 1000  # where counting the size of an expression stops


class ExprRef(AstRef):
    """Made only by `node`."""

    _kind: int
    _sort: SortRef
    _args: tuple[ExprRef, ...]
    _payload: Any  # a number, a declaration, a bound with coefficients, or else 0
    _size: int  # as a tree
    _openness: int

    __hash__ = AstRef.__hash__

    def __eq__(self, other: object) -> Any:
        return False if other is None else node(op.EQ, BOOL, pair(self, other))

    def __ne__(self, other: object) -> Any:
        return True if other is None else node(op.DISTINCT, BOOL, pair(self, other))

    def __bool__(self) -> bool:
        """An equation is true if its sides are written alike, so that expressions can be keys."""
        if self._kind == op.EQ:
            return self._args[0] is self._args[1]
        if self._kind != op.TRUE and self._kind != op.FALSE:
            raise Z3Exception(
                "a symbolic expression is not a Python bool. "
                "Write And, Or, Not and If for Python's keywords, or evaluate it in a model"
            )
        return self._kind == op.TRUE

    def sort(self) -> SortRef:
        return self._sort

    def sort_kind(self) -> int:
        return self._sort._kind

    def kind(self) -> int:
        return self._kind

    def decl(self) -> FuncDeclRef:
        kind, payload = self._kind, self._payload
        if isinstance(payload, FuncDeclRef):
            return payload
        domain = tuple(argument._sort for argument in self._args)
        name = self._sort._name if kind == op.NUMERAL else op.SPELLINGS[kind][0]
        return declaration(
            "if" if kind == op.ITE else name, domain, self._sort, kind, None, payload
        )

    def params(self) -> list[int]:
        return self.decl().params()

    def num_args(self) -> int:
        return len(self._args)

    def arg(self, idx: int) -> Any:
        return item_at(self._args, idx)

    def children(self) -> list[Any]:
        return list(self._args)

    def update(self, *args: object) -> Any:
        """The same operator, with other operands."""
        return self.decl()(*args)

    def py_value(self) -> bool | int | float | None:
        return {op.TRUE: True, op.FALSE: False}.get(self._kind)

    def sexpr(self) -> str:
        from certlra.z3.smtlib import Writer

        return Writer().with_lets(self)

    def __repr__(self) -> str:
        from certlra.z3.printing import shown

        return shown(self)


class DatatypeRef(ExprRef):
    pass


class BoolRef(ExprRef):
    """In a sum or a product, a formula counts as 1 or 0."""

    def __add__(self, other: Any) -> Any:
        addend = cast(other, INT) if isinstance(other, BoolRef) else other
        return cast(self, INT) + addend

    __radd__ = __add__

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, int) and other == 0:
            return numeral(0, INT)
        return choice(self, cast(other, INT) if isinstance(other, BoolRef) else other, 0)

    __rmul__ = __mul__

    def __and__(self, other: object) -> Any:
        return node(op.AND, BOOL, (self, cast(other, BOOL)))

    def __or__(self, other: object) -> Any:
        return node(op.OR, BOOL, (self, cast(other, BOOL)))

    def __xor__(self, other: object) -> Any:
        return node(op.XOR, BOOL, (self, cast(other, BOOL)))

    def __invert__(self) -> Any:
        return node(op.NOT, BOOL, (self,))


class ArithRef(ExprRef):
    def is_int(self) -> bool:
        return self._sort is INT

    def is_real(self) -> bool:
        return self._sort is REAL

    def __add__(self, other: object) -> Any:
        return arithmetic(op.ADD, self, other)

    def __radd__(self, other: object) -> Any:
        return arithmetic(op.ADD, other, self)

    def __sub__(self, other: object) -> Any:
        return arithmetic(op.SUB, self, other)

    def __rsub__(self, other: object) -> Any:
        return arithmetic(op.SUB, other, self)

    def __mul__(self, other: object) -> Any:
        if isinstance(other, BoolRef):
            return choice(other, self, 0)
        return arithmetic(op.MUL, self, other)

    def __rmul__(self, other: object) -> Any:
        return arithmetic(op.MUL, other, self)

    def __truediv__(self, other: object) -> Any:
        return arithmetic(op.DIV, self, other)

    def __rtruediv__(self, other: object) -> Any:
        return arithmetic(op.DIV, other, self)

    def __mod__(self, other: object) -> Any:
        return arithmetic(op.MOD, self, other)

    def __rmod__(self, other: object) -> Any:
        return arithmetic(op.MOD, other, self)

    def __pow__(self, other: object) -> Any:
        return arithmetic(op.POWER, self, other)

    def __rpow__(self, other: object) -> Any:
        return arithmetic(op.POWER, other, self)

    def __neg__(self) -> Any:
        return node(op.MINUS, self._sort, (self,))

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return choice(self > 0, self, -self)

    def __le__(self, other: object) -> Any:
        return node(op.LE, BOOL, pair(self, other))

    def __lt__(self, other: object) -> Any:
        return node(op.LT, BOOL, pair(self, other))

    def __ge__(self, other: object) -> Any:
        return node(op.GE, BOOL, pair(self, other))

    def __gt__(self, other: object) -> Any:
        return node(op.GT, BOOL, pair(self, other))


class IntNumRef(ArithRef):
    _payload: int

    def as_long(self) -> int:
        return self._payload

    def as_string(self) -> str:
        return str(self._payload)

    def as_binary_string(self) -> str:
        if self._payload < 0:
            raise Z3Exception(f"{self} is negative, and has no binary string")
        return f"{self._payload:b}"

    def py_value(self) -> int:
        return self._payload

    def __repr__(self) -> str:
        return str(self._payload)


class RatNumRef(ArithRef):
    _payload: Number

    def numerator(self) -> Any:
        return numeral(self._payload.numerator, INT)

    def denominator(self) -> Any:
        return numeral(self._payload.denominator, INT)

    def numerator_as_long(self) -> int:
        return self._payload.numerator

    def denominator_as_long(self) -> int:
        return self._payload.denominator

    def is_int_value(self) -> bool:
        return self._payload.denominator == 1

    def as_long(self) -> int:
        if not self.is_int_value():
            raise Z3Exception(f"{self._payload} is not an integer")
        return self._payload.numerator

    def as_fraction(self) -> Fraction:
        return Fraction(self._payload)

    def as_string(self) -> str:
        return str(self._payload)

    def as_decimal(self, prec: int) -> str:
        """Cut after some places, and then marked with a `?` if anything is lost."""
        value = self._payload
        if value.denominator == 1:
            return str(value)
        digits, rest = divmod(abs(value.numerator) * 10**prec, value.denominator)
        whole, places = divmod(digits, 10**prec)
        text = f"{'-' * (value < 0)}{whole}.{str(places).zfill(prec) if prec else ''}"
        return text + "?" if rest else text.rstrip("0")

    def py_value(self) -> float:
        return float(self._payload)


_nodes: WeakValueDictionary[object, ExprRef] = WeakValueDictionary()


def node(kind: int, sort: SortRef, args: tuple[ExprRef, ...], payload: Any = 0) -> Any:
    """The operands have the sorts that the operator takes."""
    key = (kind, sort._id, payload, *[argument._id for argument in args])
    made = _nodes.get(key)
    if made is None:
        made = _class_for(kind, sort)()
        size, openness, digest = 1, GROUND, hash((kind, sort._hash, payload))
        for argument in args:
            size += argument._size
            digest = hash((digest, argument._hash))
            if argument._openness > openness:
                openness = argument._openness
        if kind == op.UNINTERPRETED:
            openness = OPEN
        elif kind == op.ITE and openness != GROUND:
            openness = max(CHOICE_OF_NUMBERS, args[1]._openness, args[2]._openness)
        elif openness == CHOICE_OF_NUMBERS and kind in (op.IDIV, op.MOD, op.TO_INT):
            openness = OPEN
        made._id, made._hash, made._kind, made._sort = next(IDS), digest, kind, sort
        made._args, made._payload = args, payload
        made._size, made._openness = size if size < LARGE else LARGE, openness
        with INTERNING:
            made = _nodes.setdefault(key, made)
    return made


def _class_for(kind: int, sort: SortRef) -> type[ExprRef]:
    if sort is BOOL:
        return BoolRef
    if kind == op.NUMERAL:
        return IntNumRef if sort is INT else RatNumRef
    if sort is INT or sort is REAL:
        return ArithRef
    return DatatypeRef if isinstance(sort, DatatypeSortRef) else ExprRef


TRUE: BoolRef = node(op.TRUE, BOOL, ())
FALSE: BoolRef = node(op.FALSE, BOOL, ())


def truth(value: object) -> BoolRef:
    return TRUE if value else FALSE


def numeral(value: Number, sort: SortRef) -> Any:
    return node(op.NUMERAL, sort, (), value.numerator if value.denominator == 1 else value)


def number_of(value: object, sort: SortRef) -> Number:
    """A float is the decimal that it prints as. Where only an Int will do, it loses its places."""
    if isinstance(value, int):
        return value
    try:
        number = Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise Z3Exception(f"expected a number, found {value!r}") from None
    if sort is INT and number.denominator != 1 and not isinstance(value, float):
        raise Z3Exception(f"expected an integer, found {value}")
    return int(number) if sort is INT else number


def cast(value: object, sort: SortRef) -> Any:
    if isinstance(value, ExprRef):
        if value._sort is sort:
            return value
        if sort is REAL and value._sort is INT:
            return node(op.TO_REAL, REAL, (value,))
        if value._sort is BOOL and isinstance(sort, ArithSortRef):
            return node(op.ITE, sort, (value, numeral(1, sort), numeral(0, sort)))
        raise Z3Exception(f"expected sort {sort}, found {value}, of sort {value._sort}")
    if sort is INT or sort is REAL:
        return numeral(number_of(value, sort), sort)
    if sort is BOOL and isinstance(value, bool):
        return truth(value)
    raise Z3Exception(f"expected an expression of sort {sort}, found {value!r}")


def of_one_sort(values: Sequence[object]) -> tuple[ExprRef, ...]:
    """The expressions among the values choose the sort: Real before Int, and Int before Bool."""
    sorts = [value._sort for value in values if isinstance(value, ExprRef)]
    if not sorts:
        return of_one_sort([_literal(value) for value in values])
    sort = REAL if REAL in sorts else INT if INT in sorts else sorts[0]
    return tuple([cast(value, sort) for value in values])


def pair(left: object, right: object) -> tuple[ExprRef, ...]:
    """As `of_one_sort`, but beside an expression a float is a Real."""
    if isinstance(left, ArithRef):  # the commonest cases, for speed
        if type(right) is int:
            return left, node(op.NUMERAL, left._sort, (), right)
        if isinstance(right, ArithRef) and left._sort is right._sort:
            return left, right
    if isinstance(left, ExprRef) or isinstance(right, ExprRef):
        left, right = (_literal(v) if isinstance(v, float) else v for v in (left, right))
    return of_one_sort((left, right))


def _literal(value: object) -> Any:
    if isinstance(value, str):
        raise outside_the_logic(f"the string {value!r}")
    if isinstance(value, bool):
        return truth(value)
    return cast(value, INT if hasattr(value, "__index__") else REAL)


def arithmetic(kind: int, left: object, right: object) -> Any:
    operands = pair(left, right)
    sort = operands[0]._sort
    if kind == op.MOD and sort is not INT:
        raise Z3Exception(f"% takes integers, and {operands[0]} is of sort {sort}")
    return node(op.IDIV if kind == op.DIV and sort is INT else kind, sort, operands)


def choice(condition: object, then: object, otherwise: object) -> Any:
    branches = pair(then, otherwise)
    return node(op.ITE, branches[0]._sort, (cast(condition, BOOL), *branches))


def applied(function: FuncDeclRef, given: Sequence[object]) -> Any:
    values, domain, kind = spread(given), function._domain, function._kind
    if kind in (op.AND, op.OR, op.ADD, op.MUL, op.DISTINCT) and domain and values:
        domain = domain[:1] * len(values)
    if len(values) != len(domain):
        raise Z3Exception(f"{function} is given {len(values)} arguments, and takes {len(domain)}")
    payload = function if kind in (op.UNINTERPRETED, op.CONSTRUCTOR) else function._payload
    return node(kind, function._sort, tuple(map(cast, values, domain)), payload)


def spread(args: Sequence[Any]) -> Sequence[Any]:
    """One collection stands for its members."""
    if len(args) != 1 or isinstance(args[0], ExprRef | str) or not isinstance(args[0], Iterable):
        return args
    return list(args[0])


def expression_of(value: object) -> ExprRef:
    if not isinstance(value, ExprRef):
        raise Z3Exception(f"expected an expression, found {value!r}")
    return value

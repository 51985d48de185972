"""The functions that make sorts, constants and expressions. Each ignores its context."""

from collections.abc import Iterable, Sequence
from itertools import count
from math import prod
from typing import Any

from certlra.z3 import operators as op
from certlra.z3.expressions import (
    FALSE,
    ArithRef,
    BoolRef,
    ExprRef,
    cast,
    choice,
    node,
    number_of,
    numeral,
    of_one_sort,
    spread,
    truth,
)
from certlra.z3.sorts import (
    BOOL,
    INT,
    MAIN_CONTEXT,
    REAL,
    ArithSortRef,
    Context,
    DatatypeSortRef,
    FuncDeclRef,
    SortRef,
    declaration,
    declared_sort,
)
from certlra.z3.z3types import Z3Exception

Name = str | int
Names = str | Iterable[Name]
Ctx = Context | None
_fresh = count()


def main_ctx() -> Context:
    return MAIN_CONTEXT


def BoolSort(ctx: Ctx = None) -> SortRef:
    return BOOL


def IntSort(ctx: Ctx = None) -> SortRef:
    return INT


def RealSort(ctx: Ctx = None) -> SortRef:
    return REAL


def DeclareSort(name: Name, ctx: Ctx = None) -> SortRef:
    return declared_sort(_symbol(name))


def EnumSort(name: str, values: Iterable[str], ctx: Ctx = None) -> tuple[SortRef, list[Any]]:
    sort = DatatypeSortRef(_symbol(name), map(_symbol, values))
    if not sort._members:
        raise Z3Exception(f"the enumeration {name} needs at least one value")
    return sort, [member() for member in sort._members]


def Function(name: Name, *sig: Any) -> FuncDeclRef:
    sorts = tuple(map(_sort, spread(sig)))
    if not sorts:
        raise Z3Exception(f"the function {name} needs the sorts of its arguments and its value")
    return declaration(_symbol(name), sorts[:-1], sorts[-1])


def FreshFunction(*sig: Any) -> FuncDeclRef:
    return _unshared(Function(f"f!{next(_fresh)}", *sig))


def Const(name: Name, sort: SortRef) -> Any:
    return node(op.UNINTERPRETED, sort, (), declaration(_symbol(name), (), _sort(sort)))


def Consts(names: Names, sort: SortRef) -> list[Any]:
    return [Const(name, sort) for name in (names.split(" ") if isinstance(names, str) else names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    return _unshared(Function(f"{prefix}!{next(_fresh)}", sort))()


def Bool(name: Name, ctx: Ctx = None) -> Any:
    return Const(name, BOOL)


def Int(name: Name, ctx: Ctx = None) -> Any:
    return Const(name, INT)


def Real(name: Name, ctx: Ctx = None) -> Any:
    return Const(name, REAL)


def Bools(names: Names, ctx: Ctx = None) -> list[Any]:
    return Consts(names, BOOL)


def Ints(names: Names, ctx: Ctx = None) -> list[Any]:
    return Consts(names, INT)


def Reals(names: Names, ctx: Ctx = None) -> list[Any]:
    return Consts(names, REAL)


def BoolVector(prefix: str, sz: int, ctx: Ctx = None) -> list[Any]:
    return Bools(_numbered(prefix, sz))


def IntVector(prefix: str, sz: int, ctx: Ctx = None) -> list[Any]:
    return Ints(_numbered(prefix, sz))


def RealVector(prefix: str, sz: int, ctx: Ctx = None) -> list[Any]:
    return Reals(_numbered(prefix, sz))


def FreshBool(prefix: str = "b", ctx: Ctx = None) -> Any:
    return FreshConst(BOOL, prefix)


def FreshInt(prefix: str = "x", ctx: Ctx = None) -> Any:
    return FreshConst(INT, prefix)


def FreshReal(prefix: str = "b", ctx: Ctx = None) -> Any:
    return FreshConst(REAL, prefix)


def BoolVal(val: object, ctx: Ctx = None) -> BoolRef:
    return truth(val)


def IntVal(val: object, ctx: Ctx = None) -> Any:
    return numeral(number_of(val, INT), INT)


def RealVal(val: object, ctx: Ctx = None) -> Any:
    return numeral(number_of(val, REAL), REAL)


def RatVal(a: object, b: object, ctx: Ctx = None) -> Any:
    if number_of(b, REAL) == 0:
        return RealVal(a) / RealVal(b)
    return RealVal(RealVal(a).as_fraction() / number_of(b, REAL))


Q = RatVal


def And(*args: Any) -> Any:
    return node(op.AND, BOOL, _formulas(args))


def Or(*args: Any) -> Any:
    return node(op.OR, BOOL, _formulas(args))


def Not(a: object, ctx: Ctx = None) -> Any:
    return node(op.NOT, BOOL, (cast(a, BOOL),))


def mk_not(a: BoolRef) -> Any:
    return a._args[0] if isinstance(a, BoolRef) and a._kind == op.NOT else Not(a)


def Implies(a: object, b: object, ctx: Ctx = None) -> Any:
    return node(op.IMPLIES, BOOL, (cast(a, BOOL), cast(b, BOOL)))


def Xor(a: object, b: object, ctx: Ctx = None) -> Any:
    return node(op.XOR, BOOL, (cast(a, BOOL), cast(b, BOOL)))


def If(a: object, b: object, c: object, ctx: Ctx = None) -> Any:
    return choice(a, b, c)


def Distinct(*args: Any) -> Any:
    values = spread(args)
    if not _has_expression(values):
        raise Z3Exception("Distinct needs an expression among its arguments")
    return node(op.DISTINCT, BOOL, of_one_sort(values))


def Sum(*args: Any) -> Any:
    values = spread(args)
    return _numeric(op.ADD, values) if _has_expression(values) else sum(values)


def Product(*args: Any) -> Any:
    values = spread(args)
    return _numeric(op.MUL, values) if _has_expression(values) else prod(values)


def Abs(arg: Any) -> Any:
    return choice(arg > 0, arg, -arg)


def ToReal(a: ExprRef) -> Any:
    return cast(a if isinstance(a, BoolRef) else _term_of(INT, a), REAL)


def ToInt(a: ExprRef) -> Any:
    return node(op.TO_INT, INT, (_term_of(REAL, a),))


def IsInt(a: ExprRef) -> Any:
    return node(op.IS_INT, BOOL, (_term_of(REAL, a),))


def AtMost(*args: Any) -> Any:
    """The formulas, and then the bound."""
    return _cardinality(op.AT_MOST, spread(args))


def AtLeast(*args: Any) -> Any:
    return _cardinality(op.AT_LEAST, spread(args))


def PbLe(args: Iterable[tuple[object, int]], k: int) -> Any:
    """Each formula comes with its coefficient."""
    return _weighted(op.PB_LE, list(args), k)


def PbGe(args: Iterable[tuple[object, int]], k: int) -> Any:
    return _weighted(op.PB_GE, list(args), k)


def PbEq(args: Iterable[tuple[object, int]], k: int, ctx: Ctx = None) -> Any:
    return _weighted(op.PB_EQ, list(args), k)


def _symbol(name: Name) -> str:
    if not isinstance(name, str | int):
        raise Z3Exception(f"a name is a string or an integer, not {name!r}")
    return name if isinstance(name, str) else f"k!{name}"


def _sort(sort: object) -> SortRef:
    if not isinstance(sort, SortRef):
        raise Z3Exception(f"expected a sort such as IntSort(), found {sort!r}")
    return sort


def _unshared(function: FuncDeclRef) -> FuncDeclRef:
    """It differs even from one that the program gives the same name."""
    return FuncDeclRef(function._name, function._domain, function._sort, function._kind)


def _numbered(prefix: str, size: int) -> list[str]:
    return [f"{prefix}__{index}" for index in range(size)]


def _has_expression(values: Sequence[object]) -> bool:
    return any(isinstance(value, ExprRef) for value in values)


def _formulas(args: Sequence[Any]) -> tuple[ExprRef, ...]:
    if args and isinstance(args[-1], Context):
        args = args[:-1]
    return tuple([cast(value, BOOL) for value in spread(args)])


def _numeric(kind: int, values: Sequence[object]) -> Any:
    terms = of_one_sort(values)
    if not isinstance(terms[0]._sort, ArithSortRef):
        terms = tuple([cast(term, INT) for term in terms])
    return node(kind, terms[0]._sort, terms)


def _term_of(sort: SortRef, value: object) -> ArithRef:
    if not isinstance(value, ArithRef) or value._sort is not sort:
        raise Z3Exception(f"expected an expression of sort {sort}, found {value!r}")
    return value


def _whole(value: Any) -> int:
    if not hasattr(value, "__index__"):
        raise Z3Exception(f"a bound or a coefficient is a Python integer, not {value!r}")
    return int(value)


def _cardinality(kind: int, values: Sequence[object]) -> Any:
    if len(values) < 2:
        raise Z3Exception(f"{op.SPELLINGS[kind][1]} takes some formulas and then a bound")
    formulas = tuple([cast(value, BOOL) for value in values[:-1]])
    return node(kind, BOOL, formulas, (_whole(values[-1]),))


def _weighted(kind: int, pairs: list[tuple[object, int]], bound: int) -> Any:
    formulas = tuple([cast(formula, BOOL) for formula, _ in pairs])
    weights, bound = [_whole(weight) for _, weight in pairs], _whole(bound)
    if kind == op.PB_EQ and not pairs and bound != 0:
        return FALSE
    if kind != op.PB_EQ and all(weight == 1 for weight in weights):
        return node(op.AT_MOST if kind == op.PB_LE else op.AT_LEAST, BOOL, formulas, (bound,))
    return node(kind, BOOL, formulas, (bound, *weights))

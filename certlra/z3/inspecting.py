"""What kind of thing a value is, which may be asked of any value, and what version this is."""

from collections.abc import Callable

from certlra import __version__
from certlra.z3 import operators as op
from certlra.z3.expressions import ArithRef, BoolRef, ExprRef, IntNumRef, RatNumRef
from certlra.z3.sorts import INT, REAL, ArithSortRef, AstRef, Context, FuncDeclRef, SortRef

Test = Callable[[object], bool]


def _is_a(kind: type) -> Test:
    return lambda value: isinstance(value, kind)


def _applies(kind: int) -> Test:
    return lambda value: isinstance(value, ExprRef) and value._kind == kind


def _has_sort(sort: SortRef) -> Test:
    return lambda value: isinstance(value, ExprRef) and value._sort is sort


is_ast, is_func_decl = _is_a(AstRef), _is_a(FuncDeclRef)
is_sort, is_arith_sort = _is_a(SortRef), _is_a(ArithSortRef)
is_expr = is_app = _is_a(ExprRef)
is_bool, is_arith = _is_a(BoolRef), _is_a(ArithRef)
is_int, is_real = _has_sort(INT), _has_sort(REAL)
is_int_value, is_rational_value = _is_a(IntNumRef), _is_a(RatNumRef)
is_true, is_false = _applies(op.TRUE), _applies(op.FALSE)
is_and, is_or, is_not = _applies(op.AND), _applies(op.OR), _applies(op.NOT)
is_implies, is_eq, is_distinct = _applies(op.IMPLIES), _applies(op.EQ), _applies(op.DISTINCT)
is_le, is_lt, is_ge, is_gt = _applies(op.LE), _applies(op.LT), _applies(op.GE), _applies(op.GT)
is_add, is_sub, is_mul = _applies(op.ADD), _applies(op.SUB), _applies(op.MUL)
is_div, is_idiv, is_mod = _applies(op.DIV), _applies(op.IDIV), _applies(op.MOD)
is_to_real, is_to_int, is_is_int = _applies(op.TO_REAL), _applies(op.TO_INT), _applies(op.IS_INT)


def is_const(a: object) -> bool:
    return isinstance(a, ExprRef) and not a._args


def is_app_of(a: object, k: int) -> bool:
    return _applies(k)(a)


def eq(a: AstRef, b: AstRef) -> bool:
    return a.eq(b)


def Z3_get_ast_id(ctx: Context, a: AstRef) -> int:
    """Programs from before `get_id` call the C interface for it."""
    return a.get_id()


def get_version_string() -> str:
    return __version__


def get_full_version() -> str:
    return f"certlra {__version__}"


def get_version() -> tuple[int, ...]:
    return (*[int(part) for part in __version__.split(".")[:3]], 0)

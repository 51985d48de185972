"""`simplify` and `substitute`. The rules also evaluate an expression whose leaves are values."""

import operator
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import floor
from typing import Any

from certlra.support.traversal import parts_first
from certlra.z3 import operators as op
from certlra.z3.expressions import (
    FALSE,
    TRUE,
    ExprRef,
    expression_of,
    node,
    numeral,
    spread,
    truth,
)
from certlra.z3.polynomials import Polynomial, comparison, product
from certlra.z3.sorts import BOOL, INT, REAL, ArithSortRef, FuncDeclRef
from certlra.z3.z3types import Z3Exception

Operands = Sequence[ExprRef]
Rule = Callable[[ExprRef, Operands], ExprRef]  # is given an expression and its new operands
COUNTS = {
    op.AT_MOST: operator.le,
    op.PB_LE: operator.le,
    op.AT_LEAST: operator.ge,
    op.PB_GE: operator.ge,
    op.PB_EQ: operator.eq,
}


def simplify(a: ExprRef, *arguments: object, **keywords: object) -> Any:
    if arguments or keywords:
        warnings.warn("the options of simplify have no effect in certlra", stacklevel=2)
    return rewritten(expression_of(a), simplified)


def substitute(t: ExprRef, *m: Any) -> Any:
    """Replace the first of each pair by the second, all at once."""
    results: dict[int, ExprRef] = {}
    is_one_pair = len(m) == 1 and isinstance(m[0], tuple) and m[0] and isinstance(m[0][0], ExprRef)
    for each in m if is_one_pair else spread(m):
        if not isinstance(each, tuple) or len(each) != 2:
            raise Z3Exception(f"expected a pair of expressions, found {each!r}")
        old, new = map(expression_of, each)
        if old._sort is not new._sort:
            raise Z3Exception(f"{new} cannot replace {old}, which is of sort {old._sort}")
        results[old._id] = new
    for part in parts_first([expression_of(t)], lambda e: () if e._id in results else e._args):
        if part._id not in results:
            results[part._id] = rebuilt(part, [results[operand._id] for operand in part._args])
    return results[t._id]


def rewritten(root: ExprRef, rule: Rule) -> Any:
    """Apply a rule to every part, the innermost first."""
    results: dict[int, ExprRef] = {}
    for part in parts_first([root], _operands):
        results[part._id] = rule(part, [results[operand._id] for operand in _operands(part)])
    return results[root._id]


def rebuilt(old: ExprRef, operands: Operands) -> Any:
    return node(old._kind, old._sort, tuple(operands), old._payload)


def is_value(expression: ExprRef) -> bool:
    """Two values that are not the same object are not equal."""
    if isinstance(expression._payload, FuncDeclRef):
        return expression._payload._index is not None
    return expression._kind in (op.NUMERAL, op.TRUE, op.FALSE)


def simplified(old: ExprRef, operands: Operands) -> Any:
    """The operands are simplified already."""
    kind = old._kind
    if kind == op.UNINTERPRETED:
        return rebuilt(old, operands)
    if kind == op.ITE:
        return _choice(*operands)
    if old._sort is BOOL:
        return _formula(old, operands)
    return _term(old, operands) if operands else old


def _operands(whole: ExprRef) -> Operands:
    """A loop builds a long sum or junction on its left, and it is taken as one."""
    kind, later = whole._kind, list[ExprRef]()
    while kind in (op.ADD, op.AND, op.OR) and whole._args and whole._args[0]._kind == kind:
        later += reversed(whole._args[1:])
        whole = whole._args[0]
    return [*whole._args, *reversed(later)]


def _formula(old: ExprRef, operands: Operands) -> Any:
    kind = old._kind
    if kind in (op.AND, op.OR):
        return _junction(kind, operands)
    if kind == op.NOT:
        return _negation(operands[0])
    if kind == op.IMPLIES:
        return _junction(op.OR, [operands[1], _negation(operands[0])])
    if kind == op.EQ:
        return _equation(*operands)
    if kind == op.XOR or (kind == op.DISTINCT and len(operands) == 2):
        return _negation(_equation(*operands))
    if kind in (op.LE, op.GE):
        return comparison(kind, *operands)
    if kind in (op.GT, op.LT):
        return _negation(comparison(op.LE, *(operands if kind == op.GT else operands[::-1])))
    if kind == op.DISTINCT and len({each._id for each in operands}) < len(operands):
        return FALSE
    if kind == op.DISTINCT and (len(operands) == 1 or all(map(is_value, operands))):
        return TRUE
    if kind == op.IS_INT and is_value(operands[0]):
        return truth(operands[0]._payload.denominator == 1)
    if kind in COUNTS and all(map(is_value, operands)):
        bound, *weights = old._payload
        pairs = zip(operands, weights or [1] * len(operands), strict=True)
        return truth(COUNTS[kind](sum(weight for each, weight in pairs if each is TRUE), bound))
    return rebuilt(old, operands)


def _negation(formula: ExprRef) -> Any:
    if is_value(formula):
        return truth(formula is FALSE)
    return formula._args[0] if formula._kind == op.NOT else node(op.NOT, BOOL, (formula,))


def _junction(kind: int, operands: Operands) -> Any:
    neutral, decisive = (TRUE, FALSE) if kind == op.AND else (FALSE, TRUE)
    flat = [part for each in operands for part in (each._args if each._kind == kind else [each])]
    parts = {part._id: part for part in flat if part is not neutral}
    if decisive._id in parts or any(p._kind == op.NOT and p._args[0]._id in parts for p in flat):
        return decisive
    if len(parts) < 2:
        return next(iter(parts.values()), neutral)
    return node(kind, BOOL, tuple(parts.values()))


def _equation(left: ExprRef, right: ExprRef) -> Any:
    if left is right or (is_value(left) and is_value(right)):
        return truth(left is right)
    if isinstance(left._sort, ArithSortRef):
        return comparison(op.EQ, left, right)
    for value, other in ((left, right), (right, left)):
        if value is TRUE or value is FALSE:
            return other if value is TRUE else _negation(other)
    return node(op.EQ, BOOL, (left, right))


def _choice(condition: ExprRef, then: ExprRef, otherwise: ExprRef) -> Any:
    if is_value(condition) or then is otherwise:
        return otherwise if condition is FALSE else then
    if then is TRUE:
        return _junction(op.OR, [condition, otherwise])
    if then is FALSE:
        return _junction(op.AND, [_negation(condition), otherwise])
    if otherwise is TRUE:
        return _junction(op.OR, [_negation(condition), then])
    if otherwise is FALSE:
        return _junction(op.AND, [condition, then])
    return node(op.ITE, then._sort, (condition, then, otherwise))


def _term(old: ExprRef, operands: Operands) -> Any:
    kind, sort, first, last = old._kind, old._sort, operands[0], operands[-1]
    if kind in (op.ADD, op.SUB, op.MINUS):
        total = Polynomial(sort)
        for index, operand in enumerate(operands):
            total.add(operand, -1 if kind == op.MINUS or (kind == op.SUB and index > 0) else 1)
        return total.term()
    if kind == op.MUL:
        return product(sort, operands)
    if kind == op.TO_REAL:
        return Polynomial(INT).add(first).to_real().term()
    if kind == op.TO_INT and is_value(first):
        return numeral(floor(first._payload), INT)
    if kind == op.POWER and is_value(last):
        return _power(old, first, last)
    if kind not in op.QUOTIENTS or not is_value(last) or last._payload == 0:
        return rebuilt(old, operands)
    divisor = last._payload
    if kind == op.DIV:
        return Polynomial(REAL).add(first, 1 / Fraction(divisor)).term()
    if is_value(first):  # the remainder is never negative
        remainder = first._payload % abs(divisor)
        return numeral(
            remainder if kind == op.MOD else (first._payload - remainder) // divisor, INT
        )
    if divisor == 1:
        return numeral(0, INT) if kind == op.MOD else first
    return rebuilt(old, operands)


def _power(old: ExprRef, base: ExprRef, exponent: ExprRef) -> Any:
    count = exponent._payload
    if count == 1:
        return base
    is_rational = is_value(base) and count.denominator == 1
    if is_rational and (count > 0 or (base._payload != 0 and (count == 0 or old._sort is REAL))):
        return numeral(Fraction(base._payload) ** count, old._sort)
    return rebuilt(old, (base, exponent))

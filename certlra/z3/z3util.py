"""The one helper of z3py's that programs often import from here."""

from certlra.z3 import operators as op
from certlra.z3.expressions import ExprRef, expression_of
from certlra.z3.smtlib import declarations_in


def get_vars(f: ExprRef) -> list[ExprRef]:
    """The constants of an expression, in order of appearance."""
    found = declarations_in([expression_of(f)])
    return [each() for each in found if each._kind == op.UNINTERPRETED and not each._domain]

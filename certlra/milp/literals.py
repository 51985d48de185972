"""The literals that say limits, and the small steps between them.

No atom here is rounded by the table of terms, so its row is just as it is written. The checker
takes `s <= 7/2`, `s <= 3` and the negation of `s >= 4` for one literal, if s is whole.
"""

from mypy_extensions import i64

from certlra.certificate.facts import tautology
from certlra.certificate.log import StepId
from certlra.milp.model import IntegerModel, ModelRow, ProvedLimit, sign_of
from certlra.terms.ranges import UPPER
from certlra.terms.rational import Rational
from certlra.terms.table import AT_LEAST, AT_MOST, TermLit


def weak(model: IntegerModel, row: ModelRow, side: i64, value: Rational) -> TermLit:
    return model.terms.atom(AT_MOST if side == UPPER else AT_LEAST, row.form, value, False)


def strict(model: IntegerModel, row: ModelRow, side: i64, value: Rational) -> TermLit:
    return weak(model, row, side ^ 1, value) ^ 1


def supposed(model: IntegerModel, row: ModelRow, side: i64, value: Rational) -> ProvedLimit:
    return ProvedLimit(value, tautology(model.log, weak(model, row, side, value)))


def denial(model: IntegerModel, row: ModelRow, side: i64, value: Rational) -> ProvedLimit:
    """The supposed limit on the other side that holds where this one fails."""
    if row.is_integer:
        return supposed(model, row, side ^ 1, Rational(value.numerator + sign_of(side)))
    limit = ProvedLimit(value, tautology(model.log, weak(model, row, side, value) ^ 1))
    limit.is_strict = True
    return limit


def restated(
    model: IntegerModel, row: ModelRow, side: i64, value: Rational, hints: list[StepId]
) -> ProvedLimit:
    """A limit, from steps that leave no other case."""
    return ProvedLimit(value, model.log.resolve([weak(model, row, side, value)], hints))


def whole_limit(side: i64, value: Rational) -> Rational:
    """The tightest with the same whole values."""
    return Rational(value.floor() if side == UPPER else value.ceiling())


def is_tighter(side: i64, value: Rational, other: Rational) -> bool:
    return value < other if side == UPPER else other < value


def tightens(side: i64, value: Rational, old: ProvedLimit | None) -> bool:
    return old is None or is_tighter(side, value, old.value)

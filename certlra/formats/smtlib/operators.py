"""The built-in operators of the Core, Ints and Reals theories, and what is built from them."""

from typing import Any, Final, final

from mypy_extensions import i64

from certlra.formats.smtlib.builder import (
    ADDITION,
    COMPARISON,
    CONDITIONAL,
    CONJUNCTION,
    DISJUNCTION,
    MULTIPLICATION,
    NEGATION,
    NO_FUNCTIONS,
    OPERATORS,
    THE_FUNCTION,
    OperandError,
    Operator,
    TermBuilder,
)
from certlra.formats.smtlib.products import bounded, power, product_with_choice
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.support.limits import MOST_DISTINCT_ARGUMENTS, past_limit
from certlra.terms.assertions import Comparison
from certlra.terms.linear import (
    Linear,
    constant,
    difference,
    negated,
    plus_multiple,
    scaled,
    variable,
)
from certlra.terms.long_sums import LongSums
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import MINUS_ONE, ONE, ZERO, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, FALSE, TRUE, TermLit64, TermNode, Terms

Value = int | Linear

TRUTH_VALUES: Final[dict[str, Value]] = {
    "true": TRUE,
    "false": FALSE,
    "|true|": TRUE,
    "|false|": FALSE,
    "and": TRUE,  # z3py writes these for a conjunction or a disjunction of nothing
    "or": FALSE,
    "|and|": TRUE,
    "|or|": FALSE,
}
MOST_KNOWN_LITERALS: Final = 10_000


def sort_of(value: Value) -> str:
    if isinstance(value, Linear):
        return "Int" if value.has_int_sort else "Real"
    return "Bool"


def fits(value: Value, sort: str) -> bool:
    """An Int may stand wherever a Real may."""
    return sort_of(value) == sort or (sort == "Real" and isinstance(value, Linear))


def sort_mismatch(sort: str, value: Value) -> str:
    """A numeral has no sort of its own in a logic of rationals."""
    is_numeral = isinstance(value, Linear) and value.is_constant()
    return f"expected sort {sort}, found {'Real' if is_numeral else sort_of(value)}"


def _formula(values: list[Value], index: i64) -> TermLit64:
    value = values[index]
    if isinstance(value, Linear):
        raise OperandError(index, sort_mismatch("Bool", value))
    return value


def _number(values: list[Value], index: i64) -> Linear:
    value = values[index]
    if not isinstance(value, Linear):
        raise OperandError(index, "expected sort Real, found Bool")
    return value


def _require_integers(values: list[Value]) -> None:
    for index, value in enumerate(values):
        if not fits(value, "Int"):
            raise OperandError(index, sort_mismatch("Int", value))


def _are_integers(values: list[Value]) -> bool:
    """Of those that are numeric."""
    return not any(isinstance(value, Linear) and not value.has_int_sort for value in values)


def _numeral(token: str) -> Rational | None:
    """`3` or `0.5`, or as some solvers have it, `-3`, `2.` or `1/4`."""
    if token.isdigit() and token.isascii():
        return Rational(int(token))
    whole, mark, rest = token.removeprefix("-").partition("/" if "/" in token else ".")
    if not (token.isascii() and whole.isdigit() and (rest.isdigit() or not rest)):
        return None
    if mark == "/":
        return Rational(int(token.partition("/")[0]), int(rest)) if rest.strip("0") else None
    return Rational(int(token.replace(".", "")), 10 ** len(rest))


@final
class Operators(TermBuilder[Value]):
    """Builds the solver's own terms, in normal form, and checks their sorts."""

    def __init__(self, terms: Terms, budget: Budget) -> None:
        self.terms = terms
        self.budget = budget
        self.sums = LongSums()
        self.takes_notes = False
        self.notes: list[Comparison] = []
        self.notes_before_macro = 0
        self.admits_functions = False
        self.literals = TRUTH_VALUES.copy()
        self._total = PackedSum()
        self._parts = Stack()

    def variable(self, name: str, sort: str) -> Value:
        if sort == "Bool":
            return self.terms.boolean(name)
        return self.terms.integer(name) if sort == "Int" else self.terms.real(name)

    def literal(self, token: str) -> Value | None:
        value = self.literals.get(token)
        if value is None:
            number = _numeral(token)
            if number is not None:
                is_int = "." not in token and "/" not in token
                if len(self.literals) > MOST_KNOWN_LITERALS:
                    self.literals = TRUTH_VALUES.copy()
                value = self.literals[token] = constant(number).with_sort(is_int)
        return value

    def apply(self, name: str, values: list[Value]) -> Value:
        return self.operate(OPERATORS[name], values)

    def operate(self, operator: Operator, values: list[Value]) -> Value:
        group, name = operator.group, operator.name
        if group == NEGATION:
            return int(_formula(values, 0) ^ 1)
        if group == CONJUNCTION:
            return int(self._conjunction(values, 0))
        if group == DISJUNCTION:  # every operand of => but the last is negated once already
            return int(self._conjunction(values, len(values) if name == "or" else 1) ^ 1)
        if group == COMPARISON:
            return int(self._chain(name, values))
        if group == ADDITION:
            return self._sum(values, -1 if name == "-" else 1)
        if group == MULTIPLICATION:
            return self._product(values).with_sort(_are_integers(values))
        result = self._ite(values) if group == CONDITIONAL else self._other(name, values)
        if not isinstance(result, Linear):
            return result
        is_int = name == "to_int" or (_are_integers(values) and name != "/" and name != "to_real")
        return result.with_sort(is_int)

    def application(self, function: str, sort: str, values: list[Value]) -> Value:
        if not self.admits_functions:
            raise OperandError(THE_FUNCTION, NO_FUNCTIONS)
        arguments = [self._argument(value) for value in values]
        if sort == "Bool":
            return self.terms.predicate(function, arguments)
        return self.terms.application(function, sort == "Int", arguments).with_sort(sort == "Int")

    def is_divisible(self, value: Value, divisor: int) -> Value:
        _require_integers([value])
        return self._is_whole(self._quotient([value, constant(Rational(divisor))]))

    def call_key(self, values: list[Value]) -> object:
        return tuple([value.key() if isinstance(value, Linear) else value for value in values])

    def misfit(self, value: Value, sort: str) -> str:
        return "" if fits(value, sort) else sort_mismatch(sort, value)

    def coerced(self, value: Value, sort: str) -> Value:
        return value.with_sort(sort == "Int") if isinstance(value, Linear) else value

    def finished(self, value: Value) -> Value:
        if not isinstance(value, Linear):
            return value
        return self.sums.unfold(value).with_sort(value.has_int_sort)

    def packed(self, value: Value) -> object:
        """A numeric variable is kept as its node, which the table holds anyway."""
        return self.terms.items[value.lone_variable()] if isinstance(value, Linear) else value

    def unpacked(self, kept: Any) -> Value:
        if isinstance(kept, TermNode):
            term = variable(i64(kept.index))
            term.has_int_sort = kept.is_integer
            return term
        value: Value = kept
        return value

    def begin_macro(self) -> bool:
        self.notes_before_macro = len(self.notes)
        return True

    def sample(self, sort: str) -> Value:
        return TRUE if sort == "Bool" else constant(ONE).with_sort(sort == "Int")

    def end_macro(self) -> None:
        del self.notes[self.notes_before_macro :]

    def _is_whole(self, term: Linear) -> int:
        term = self.sums.unfold(term)
        return self.terms.compare(EQUAL, difference(term, self.terms.floor(term)))

    def _argument(self, value: Value) -> Linear:
        if isinstance(value, Linear):
            return self.sums.unfold(value)
        return self.terms.choice(value, constant(ONE), constant(ZERO))

    def _conjunction(self, values: list[Value], negations: i64) -> TermLit64:
        """Of the formulas, with that many of the last ones negated."""
        parts, first_negated = self._parts, len(values) - negations
        parts.size = 0
        for index in range(i64(len(values))):
            parts.push(_formula(values, index) ^ (1 if index >= first_negated else 0))
        return self.terms.conjunction_of(parts)

    def _other(self, name: str, values: list[Value]) -> Value:
        if name == "/":
            return self._quotient(values)
        if name == "to_real":
            return _number(values, 0)
        if name == "xor":
            return self._parity(values)
        if name == "distinct":
            return self._distinct(values)
        if name == "abs":
            term = self.sums.unfold(_number(values, 0))
            return self.terms.choice(
                self.terms.compare(AT_LEAST, term), term, scaled(term, MINUS_ONE)
            )
        if name == "div" or name == "mod":
            return self._euclidean(values, name == "mod")
        if name == "rem":
            remainder = self._euclidean(values, True)
            return remainder if self._divisor(values, 1).numerator > 0 else negated(remainder)
        if name == "^" or name == "**":
            base, exponent = _number(values, 0), _number(values, 1)
            return power(name, self.sums.unfold(base), self.sums.unfold(exponent))
        if name == "to_int":
            return self.terms.floor(self.sums.unfold(_number(values, 0)))
        assert name == "is_int"
        return self._is_whole(_number(values, 0))

    def _chain(self, name: str, values: list[Value]) -> TermLit64:
        if len(values) == 2:
            return self._relation(name, values, 0, 1)
        chain = [int(self._relation(name, values, i - 1, i)) for i in range(1, len(values))]
        return self.terms.conjunction(chain)

    def _relation(self, name: str, values: list[Value], left: i64, right: i64) -> TermLit64:
        is_equality = name == "=" or name == "distinct"
        if is_equality and not isinstance(values[left], Linear):
            return self.terms.xor(_formula(values, left), _formula(values, right)) ^ (name == "=")
        first = self.sums.unfold(_number(values, left))
        second = self.sums.unfold(_number(values, right))
        kind = EQUAL if is_equality else AT_MOST if name == "<=" or name == ">" else AT_LEAST
        literal = self.terms.relate(first, kind, second)
        if name == "<" or name == ">" or name == "distinct":
            literal ^= 1
        if self.takes_notes:
            self.notes.append(Comparison(first, name, second, literal))
        return literal

    def _distinct(self, values: list[Value]) -> int:
        if len(values) > MOST_DISTINCT_ARGUMENTS:
            cause = past_limit(MOST_DISTINCT_ARGUMENTS, "arguments of distinct")
            raise OperandError(MOST_DISTINCT_ARGUMENTS, cause)
        pairs: list[int] = []
        for right in range(len(values)):
            self.budget.poll()
            pairs.extend([self._relation("distinct", values, left, right) for left in range(right)])
        return self.terms.conjunction(pairs)

    def _parity(self, values: list[Value]) -> int:
        parity = _formula(values, 0)
        for index in range(1, len(values)):
            parity = self.terms.xor(parity, _formula(values, index))
        return parity

    def _ite(self, values: list[Value]) -> Value:
        condition = _formula(values, 0)
        if not isinstance(values[1], Linear):
            return self.terms.ite(condition, _formula(values, 1), _formula(values, 2))
        then, otherwise = _number(values, 1), _number(values, 2)
        return self.terms.choice(condition, self.sums.unfold(then), self.sums.unfold(otherwise))

    def _sum(self, values: list[Value], sign: int) -> Linear:
        self._total.clear()
        for index in range(len(values)):
            signed = index > 0 or len(values) == 1
            self._total.add(self.sums.fold(_number(values, index)), sign if signed else 1, 1)
        total = self._total.result()
        total.has_int_sort = _are_integers(values)
        return total

    def _scaled(self, term: Linear, numerator: int, denominator: int) -> Linear:
        self._total.clear()
        self._total.add(self.sums.fold(term), numerator, denominator)
        return self._total.result()

    def _product(self, values: list[Value]) -> Linear:
        product = _number(values, 0)
        for index in range(1, len(values)):
            factor = _number(values, index)
            if product.is_constant() or not self.sums.unfold(factor).is_constant():
                product, factor = factor, product
            factor = self.sums.unfold(factor)
            if factor.is_constant():
                product = self._scaled(product, factor.constant, factor.denominator)
            else:  # the two have changed places
                product = product_with_choice(
                    self.terms, factor, self.sums.unfold(product), index, self.budget
                )
            product = bounded(product, index)
        return product

    def _quotient(self, values: list[Value]) -> Linear:
        quotient = _number(values, 0)
        for index in range(1, len(values)):
            factor = ONE / self._divisor(values, index)
            quotient = bounded(self._scaled(quotient, factor.numerator, factor.denominator), index)
        return quotient

    def _euclidean(self, values: list[Value], gives_remainder: bool) -> Linear:
        """The remainder is never negative, whatever the signs."""
        _require_integers(values)
        result = self.sums.unfold(_number(values, 0))
        for index in range(1, len(values)):
            divisor = self._divisor(values, index)
            sign = ONE if divisor.numerator > 0 else MINUS_ONE
            quotient = scaled(self.terms.floor(scaled(result, sign / divisor)), sign)
            result = plus_multiple(result, -divisor, quotient) if gives_remainder else quotient
        return result

    def _divisor(self, values: list[Value], index: int) -> Rational:
        divisor = self.sums.unfold(_number(values, index))
        if not divisor.is_constant():
            raise OperandError(index, "this division is not linear: the divisor holds a variable")
        if divisor.constant == 0:
            raise OperandError(index, "division by zero is not supported")
        return divisor.offset()

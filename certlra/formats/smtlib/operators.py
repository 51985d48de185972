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
    NOT_ADMITTED,
    OPERATORS,
    THE_FUNCTION,
    OperandError,
    Operator,
    TermBuilder,
)
from certlra.formats.smtlib.printing import printable
from certlra.formats.smtlib.products import bounded, is_whole, power, product_with_choice
from certlra.formats.smtlib.sorts import is_arithmetic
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
# The function of the dividend that each operator is where the divisor is zero.
BY_ZERO: Final = {"/": "/|0", "div": "div|0", "mod": "mod|0"}


def sort_of(value: Value) -> str:
    if isinstance(value, Linear):
        return value.other_sort or ("Int" if value.has_int_sort else "Real")
    return "Bool"


def fits(value: Value, sort: str) -> bool:
    """An Int may stand wherever a Real may."""
    found = sort_of(value)
    return found == sort or (sort == "Real" and found == "Int")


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
        super().__init__()
        self.terms = terms
        self.budget = budget
        self.sums = LongSums()
        self.takes_notes = False
        self.notes: list[Comparison] = []
        self.notes_before_macro = 0
        self.subjects: dict[str, str] = {}  # what each opaque name is about
        self.literals = TRUTH_VALUES.copy()
        self._total = PackedSum()
        self._parts = Stack()

    def variable(self, name: str, sort: str) -> Value:
        if sort == "Bool":
            return self.terms.boolean(name)
        if not (self.admits_functions or is_arithmetic(sort)):
            raise OperandError(THE_FUNCTION, NOT_ADMITTED)
        return self._of_sort(
            self.terms.real(name) if sort == "Real" else self.terms.integer(name), sort
        )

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
            return int(self._formula(values, 0) ^ 1)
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
        if not isinstance(result, Linear) or result.other_sort:
            return result
        is_int = name == "to_int" or (_are_integers(values) and name != "/" and name != "to_real")
        return result.with_sort(is_int)

    def application(self, function: str, sort: str, values: list[Value]) -> Value:
        if not self.admits_functions:
            raise OperandError(THE_FUNCTION, NO_FUNCTIONS)
        arguments = [self._argument(value) for value in values]
        if sort == "Bool":
            return self.terms.predicate(function, arguments)
        return self._of_sort(self.terms.application(function, sort != "Real", arguments), sort)

    def opaque(self, words: list[str], subject: str, values: list[Value]) -> Value:
        name, sort = self._opaque_name(words), words[len(words) - 1]
        self.subjects[name] = subject
        return self.application(name, sort, values) if values else self.variable(name, sort)

    def make_plain(self, words: list[str]) -> None:
        """Let a model give any value to the opaque constant with these words."""
        del self.subjects[self._opaque_name(words)]

    def is_made_up(self, name: str) -> bool:
        """Whether a name in the table is opaque, or was so until `make_plain`."""
        return name in self.subjects or name.startswith("|(bound |")

    def sort_of(self, value: Value) -> str:
        return sort_of(value)

    def is_divisible(self, value: Value, divisor: int) -> Value:
        self._require_integers([value])
        if divisor == 0:
            raise OperandError(1, "division by zero is not supported")
        return self._is_whole(self._quotient([value, constant(Rational(divisor))]))

    def call_key(self, values: list[Value]) -> object:
        return tuple([value.key() if isinstance(value, Linear) else value for value in values])

    def misfit(self, value: Value, sort: str) -> str:
        return "" if fits(value, sort) else self._mismatch(sort, value)

    def coerced(self, value: Value, sort: str) -> Value:
        return value.with_sort(sort != "Real") if isinstance(value, Linear) else value

    def finished(self, value: Value) -> Value:
        if not isinstance(value, Linear):
            return value
        return self.sums.unfold(value).with_sort(value.has_int_sort)

    def packed(self, value: Value) -> object:
        """A numeric variable is kept as its node, which the table holds anyway."""
        if isinstance(value, Linear) and not value.other_sort:
            return self.terms.items[value.lone_variable()]
        return value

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
        if sort == "Bool":
            return TRUE
        sample = constant(ONE).with_sort(sort != "Real")
        return sample if is_arithmetic(sort) else sample.with_other_sort(sort)

    def end_macro(self) -> None:
        del self.notes[self.notes_before_macro :]

    def _of_sort(self, term: Linear, sort: str) -> Linear:
        """For a variable, an application or an ite. A name may have had another sort before."""
        if is_arithmetic(sort):
            if len(self.terms.elements) > 0:
                self.terms.elements.discard(term.lone_variable())
            return term.with_sort(sort == "Int")
        self.terms.elements.add(term.lone_variable())
        return term.with_other_sort(sort)

    def _opaque_name(self, words: list[str]) -> str:
        return self.names.of("|" + " ".join(words))

    def _nonlinear(self, name: str, operands: list[Linear], is_integer: bool) -> Linear:
        subject = (
            "a product of variables" if name in ("*", "^") else "a division that is not linear"
        )
        term = self.opaque([name, "Int" if is_integer else "Real"], subject, list(operands))
        assert isinstance(term, Linear)
        return term

    def _mismatch(self, sort: str, value: Value) -> str:
        """A numeral has no sort of its own in a logic of rationals."""
        is_numeral = isinstance(value, Linear) and value.is_constant() and not value.other_sort
        found = "Real" if is_numeral else self.sorts.shown(sort_of(value))
        return printable(f"expected sort {self.sorts.shown(sort)}, found {found}")

    def _formula(self, values: list[Value], index: i64) -> TermLit64:
        value = values[index]
        if isinstance(value, Linear):
            raise OperandError(index, self._mismatch("Bool", value))
        return value

    def _number(self, values: list[Value], index: i64) -> Linear:
        value = values[index]
        if not isinstance(value, Linear) or value.other_sort:
            raise OperandError(index, self._mismatch("Real", value))
        return value

    def _like(self, values: list[Value], index: i64, first: Linear) -> Linear:
        """A value that must be a number if `first` is, and otherwise of its sort."""
        if not first.other_sort:
            return self.sums.unfold(self._number(values, index))
        value = values[index]
        if not isinstance(value, Linear) or value.other_sort != first.other_sort:
            raise OperandError(index, self._mismatch(first.other_sort, value))
        return value

    def _require_integers(self, values: list[Value]) -> None:
        for index, value in enumerate(values):
            if not fits(value, "Int"):
                raise OperandError(index, self._mismatch("Int", value))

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
            parts.push(self._formula(values, index) ^ (1 if index >= first_negated else 0))
        return self.terms.conjunction_of(parts)

    def _other(self, name: str, values: list[Value]) -> Value:
        if name == "/":
            return self._quotient(values)
        if name == "to_real":
            return self._number(values, 0)
        if name == "xor":
            return self._parity(values)
        if name == "distinct":
            return self._distinct(values)
        if name == "abs":
            term = self.sums.unfold(self._number(values, 0))
            return self.terms.choice(
                self.terms.compare(AT_LEAST, term), term, scaled(term, MINUS_ONE)
            )
        if name == "div" or name == "mod" or name == "rem":
            return self._euclidean(name, values)
        if name == "^" or name == "**":
            return self._power(name, values)
        if name == "to_int":
            return self.terms.floor(self.sums.unfold(self._number(values, 0)))
        assert name == "is_int"
        return self._is_whole(self._number(values, 0))

    def _chain(self, name: str, values: list[Value]) -> TermLit64:
        if len(values) == 2:
            return self._relation(name, values, 0, 1)
        chain = [int(self._relation(name, values, i - 1, i)) for i in range(1, len(values))]
        return self.terms.conjunction(chain)

    def _relation(self, name: str, values: list[Value], left: i64, right: i64) -> TermLit64:
        is_equality = name == "=" or name == "distinct"
        value = values[left]
        if is_equality and not isinstance(value, Linear):
            return self.terms.xor(self._formula(values, left), self._formula(values, right)) ^ (
                name == "="
            )
        first = value if is_equality and isinstance(value, Linear) else self._number(values, left)
        first, second = self.sums.unfold(first), self._like(values, right, first)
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
        parity = self._formula(values, 0)
        for index in range(1, len(values)):
            parity = self.terms.xor(parity, self._formula(values, index))
        return parity

    def _ite(self, values: list[Value]) -> Value:
        condition = self._formula(values, 0)
        then = values[1]
        if not isinstance(then, Linear):
            return self.terms.ite(condition, self._formula(values, 1), self._formula(values, 2))
        choice = self.terms.choice(condition, self.sums.unfold(then), self._like(values, 2, then))
        return self._of_sort(choice, then.other_sort) if then.other_sort else choice

    def _sum(self, values: list[Value], sign: int) -> Linear:
        self._total.clear()
        for index in range(len(values)):
            signed = index > 0 or len(values) == 1
            self._total.add(self.sums.fold(self._number(values, index)), sign if signed else 1, 1)
        total = self._total.result()
        total.has_int_sort = _are_integers(values)
        return total

    def _scaled(self, term: Linear, numerator: int, denominator: int) -> Linear:
        self._total.clear()
        self._total.add(self.sums.fold(term), numerator, denominator)
        return self._total.result()

    def _product(self, values: list[Value]) -> Linear:
        product = self._number(values, 0)
        for index in range(1, len(values)):
            factor = self._number(values, index)
            if product.is_constant() or not self.sums.unfold(factor).is_constant():
                product, factor = factor, product
            factor = self.sums.unfold(factor)
            if factor.is_constant():
                product = self._scaled(product, factor.constant, factor.denominator)
            else:  # the two have changed places
                product = self._product_of_unknowns(factor, self.sums.unfold(product), index)
            product = bounded(product, index)
        return product

    def _product_of_unknowns(self, left: Linear, right: Linear, index: int) -> Linear:
        terms = self.terms
        product = product_with_choice(terms, left, right, index, self.budget)
        if product is not None:
            return product
        if not self.admits_functions:
            raise OperandError(index, "this product is not linear: two factors hold variables")
        return self._nonlinear("*", [left, right], is_whole(terms, left) and is_whole(terms, right))

    def _power(self, name: str, values: list[Value]) -> Linear:
        base = self.sums.unfold(self._number(values, 0))
        exponent = self.sums.unfold(self._number(values, 1))
        is_product = exponent.is_constant() and exponent.denominator == 1 and exponent.constant > 1
        if is_product and self.admits_functions and not base.is_constant():
            return self._nonlinear("^", [base, exponent], is_whole(self.terms, base))
        return power(name, base, exponent)

    def _quotient(self, values: list[Value]) -> Linear:
        quotient = self._number(values, 0)
        for index in range(1, len(values)):
            divisor = self.sums.unfold(self._number(values, index))
            if divisor.is_constant() and divisor.constant != 0:
                factor = ONE / divisor.offset()
                quotient = self._scaled(quotient, factor.numerator, factor.denominator)
            else:
                quotient = self._other_division("/", self.sums.unfold(quotient), divisor, index)
            quotient = bounded(quotient, index)
        return quotient

    def _euclidean(self, name: str, values: list[Value]) -> Linear:
        """The remainder of `mod` is never negative. That of `rem` has the sign of the divisor."""
        self._require_integers(values)
        result = self.sums.unfold(self._number(values, 0))
        for index in range(1, len(values)):
            term = self.sums.unfold(self._number(values, index))
            if not term.is_constant() or term.constant == 0:
                result = self._other_division(name, result, term, index)
                continue
            divisor = term.offset()
            sign = ONE if divisor.numerator > 0 else MINUS_ONE
            quotient = scaled(self.terms.floor(scaled(result, sign / divisor)), sign)
            result = quotient if name == "div" else plus_multiple(result, -divisor, quotient)
            result = negated(result) if name == "rem" and divisor.numerator < 0 else result
        return result

    def _other_division(self, name: str, dividend: Linear, divisor: Linear, index: int) -> Linear:
        """By zero, or by a term that holds a variable."""
        if self.admits_functions:
            if divisor.is_constant() and name in BY_ZERO:
                return self.terms.application(BY_ZERO[name], name != "/", [dividend])
            return self._nonlinear(name, [dividend, divisor], name != "/")
        if divisor.is_constant():
            raise OperandError(index, "division by zero is not supported by this command")
        raise OperandError(index, "this division is not linear: the divisor holds a variable")

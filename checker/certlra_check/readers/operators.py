"""SMT-LIB's operators, in terms of the kernel's few."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import (
    MINUS_ONE,
    ONE_FORM,
    PLUS_ONE,
    ZERO_FORM,
    LinearForm,
    Ratio,
    number_form,
    weighted_sum,
)
from certlra_check.kernel.nodes import Formula, FunctionSymbol
from certlra_check.kernel.notation import Callable, Final, final
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, EQUAL, GREATER, LESS, Relation, Terms
from certlra_check.readers.choices import distributed
from certlra_check.readers.limits import (
    MOST_DISTINCT_ARGUMENTS,
    MOST_PRODUCT_BITS,
    require_at_most,
)
from certlra_check.readers.long_sums import Folded, LongSums, Numeric, spelling
from certlra_check.readers.names import Names
from certlra_check.readers.sorts import Sort, Sorts

PRODUCT_BITS: Final = "bits in a product or a quotient"


@final
class Element:
    """A term of a sort other than Bool, Int and Real, with the integer that stands for it."""

    def __init__(self, code: LinearForm, sort: Sort) -> None:
        self.code = code
        self.sort = sort


Value = Formula | LinearForm | Folded | Element  # what an expression stands for


def as_formula(value: Value) -> Formula:
    """A value that must be of sort Bool."""
    if not isinstance(value, int):
        raise _misfit("Bool", value)
    return value


def as_numeric(value: Value) -> Numeric:
    """A value that must be of sort Real or Int."""
    if isinstance(value, (int, Element)):
        raise _misfit("Real", value)
    return value


def as_element(value: Value, sort: Sort) -> Element:
    """A value that must be of this sort, which is not Bool, Int or Real."""
    if not isinstance(value, Element) or value.sort.text != sort.text:
        raise _misfit(sort.text, value)
    return value


def _misfit(expected: str, value: Value) -> InvalidError:
    """The error for a value of the wrong sort."""
    found = value.sort.text if isinstance(value, Element) else "Real"
    message = f"expected {expected}, found {'Bool' if isinstance(value, int) else found}"
    return InvalidError(message if message.isprintable() else ascii(message))


@final
class Operators:
    """One method for each operator. It is given as many arguments as the tables below allow."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.sums = LongSums()
        self.names = Names()
        self.sorts = Sorts()

    def form(self, value: Value) -> LinearForm:
        """A numeric value as the kernel takes it."""
        return self.sums.expanded(as_numeric(value))

    def require_whole(self, value: Value) -> None:
        """Refuse a value that is not of sort Int."""
        if not self.terms.is_whole(self.form(value)):
            raise InvalidError("expected Int, found Real")

    def number(self, value: Value) -> Ratio:
        """A value that must be a number, in lowest terms."""
        form = self.form(value)
        if not form.is_number():
            raise InvalidError("this is not linear")
        return Ratio(form.constant, form.denominator)

    def whole_number(self, value: Value) -> int:
        """A value that must be a whole number."""
        self.require_whole(value)
        return self.number(value).numerator

    # The Core theory

    def negation(self, values: list[Value]) -> Value:
        """(not a)"""
        return -as_formula(values[0])

    def conjunction(self, values: list[Value]) -> Value:
        """(and a b ...)"""
        return self.terms.conjunction([as_formula(value) for value in values])

    def disjunction(self, values: list[Value]) -> Value:
        """(or a b ...) is "not all are false"."""
        return -self.terms.conjunction([-as_formula(value) for value in values])

    def implication(self, values: list[Value]) -> Value:
        """(=> a ... z) groups to the right, so it is false only if z alone is false."""
        premises = [as_formula(value) for value in values[:-1]]
        return -self.terms.conjunction([*premises, -as_formula(values[-1])])

    def exclusive_or(self, values: list[Value]) -> Value:
        """(xor a b ...) groups to the left."""
        result = as_formula(values[0])
        for value in values[1:]:
            result = self.terms.xor(result, as_formula(value))
        return result

    def equivalence(self, values: list[Value]) -> Value:
        """(iff a b ...) is = on formulas."""
        return self.equal([as_formula(value) for value in values])

    def if_then_else(self, values: list[Value]) -> Value:
        """(ite c a b), of any sort."""
        condition, then, otherwise = as_formula(values[0]), values[1], values[2]
        if isinstance(then, int):
            return self.terms.bool_ite(condition, then, as_formula(otherwise))
        if isinstance(then, Element):
            other = as_element(otherwise, then.sort)
            return Element(self.terms.numeric_ite(condition, then.code, other.code), then.sort)
        return self.terms.numeric_ite(condition, self.form(then), self.form(otherwise))

    def distinct(self, values: list[Value]) -> Value:
        """(distinct a b ...) says that no two are equal."""
        require_at_most(len(values), MOST_DISTINCT_ARGUMENTS, "arguments of distinct")
        differences = [
            -self._related(later, EQUAL, earlier)
            for position, later in enumerate(values)
            for earlier in values[:position]
        ]
        return self.terms.conjunction(differences)

    # Comparisons

    def equal(self, values: list[Value]) -> Value:
        """(= a b ...), of any sort."""
        return self._chain(values, EQUAL)

    def less(self, values: list[Value]) -> Value:
        """(< a b ...)"""
        return self._chain(values, LESS)

    def at_most(self, values: list[Value]) -> Value:
        """(<= a b ...)"""
        return self._chain(values, AT_MOST)

    def at_least(self, values: list[Value]) -> Value:
        """(>= a b ...)"""
        return self._chain(values, AT_LEAST)

    def greater(self, values: list[Value]) -> Value:
        """(> a b ...)"""
        return self._chain(values, GREATER)

    def pseudo_boolean(
        self, weights: list[int], values: list[Value], relation: Relation, bound: int
    ) -> Value:
        """The weights of the formulas that are true, added up, stand in the relation to a bound."""
        parts = [(Ratio(-bound, 1), ONE_FORM)]
        for weight, value in zip(weights, values, strict=True):
            is_true = self.terms.numeric_ite(as_formula(value), ONE_FORM, ZERO_FORM)
            parts.append((Ratio(weight, 1), is_true))
        return self.terms.compare(weighted_sum(parts), relation)

    def _chain(self, values: list[Value], relation: Relation) -> Formula:
        """Each value stands in the relation to the next."""
        if len(values) == 2:
            return self._related(values[0], relation, values[1])
        links = [self._related(values[i - 1], relation, values[i]) for i in range(1, len(values))]
        return self.terms.conjunction(links)

    def _related(self, left: Value, relation: Relation, right: Value) -> Formula:
        """The formula `left relation right`. Only = applies to other things than numbers."""
        if relation is EQUAL and isinstance(left, int):
            return -self.terms.xor(left, as_formula(right))
        if relation is EQUAL and isinstance(left, Element):
            return self.terms.compare(left.code.minus(as_element(right, left.sort).code), EQUAL)
        difference = self.sums.difference(as_numeric(left), as_numeric(right))
        return self.terms.compare(difference, relation)

    # Arithmetic

    def plus(self, values: list[Value]) -> Value:
        """(+ a b ...)"""
        return self._first_plus_others(values, PLUS_ONE)

    def minus(self, values: list[Value]) -> Value:
        """(- a) is the negative of a, and (- a b ...) takes the others from a."""
        if len(values) == 1:
            return self._scaled(as_numeric(values[0]), MINUS_ONE)
        return self._first_plus_others(values, MINUS_ONE)

    def _first_plus_others(self, values: list[Value], weight: Ratio) -> Numeric:
        """a + weight·(b + c + ...)"""
        first = as_numeric(values[0])
        if len(values) == 2:
            return self.sums.plus(first, weight, as_numeric(values[1]))
        return self.sums.plus_each(first, weight, [as_numeric(value) for value in values[1:]])

    def times(self, values: list[Value]) -> Value:
        """(* a b ...) groups to the left."""
        factors = [as_numeric(value) for value in values]
        product = factors[0]
        for factor in factors[1:]:
            product = self._product(product, factor)
            _require_bounded(product)
        return product

    def _product(self, left: Numeric, right: Numeric) -> Numeric:
        """It is linear if a factor is a number, or failing that a choice of constants."""
        if spelling(left).is_number():  # this test only spares expanding a long factor
            return self._scaled(right, self.number(left))
        if self.form(right).is_number():
            return self._scaled(left, self.number(right))
        first, second = self.form(left), self.form(right)
        product = distributed(self.terms, first, second) or distributed(self.terms, second, first)
        if product is None:
            is_whole = self.terms.is_whole(first) and self.terms.is_whole(second)
            return self._opaque("*", [first, second], is_whole)
        return product

    def power(self, values: list[Value]) -> Value:
        """(^ b e), for a whole number e. Unless e is positive, b is a number.

        Solvers differ on 0 to the power 0, and on whether a whole b to a negative power is rounded.
        """
        exponent = self.whole_number(values[1])
        if exponent == 1:
            return as_numeric(values[0])
        form = self.form(values[0])
        if exponent > 1 and not form.is_number():
            return self._opaque("^", [form, self.form(values[1])], self.terms.is_whole(form))
        base = self.number(values[0]) if exponent > 0 else _reciprocal(self._divisor(values[0]))
        if exponent < 0 and self.terms.is_whole(form):
            raise InvalidError("a whole number to a negative power is ambiguous: write a quotient")
        # A number of n bits is at least 2^(n-1), so this is tested before it can fill the memory.
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        require_at_most((bits - 1) * abs(exponent), MOST_PRODUCT_BITS, PRODUCT_BITS)
        power = number_form(
            Ratio(base.numerator ** abs(exponent), base.denominator ** abs(exponent))
        )
        _require_bounded(power)
        return power

    def natural_power(self, values: list[Value]) -> Value:
        """(** b e) is (^ b e), where e is not negative."""
        if self.whole_number(values[1]) < 0:
            raise InvalidError("the exponent of ** is negative")
        return self.power(values)

    def divided(self, values: list[Value]) -> Value:
        """(/ a b ...) groups to the left."""
        self.sorts.has_reals = True
        operands = [as_numeric(value) for value in values]
        quotient = operands[0]
        for operand in operands[1:]:
            if self._is_divisor(operand):
                quotient = self._scaled(quotient, _reciprocal(self.number(operand)))
            else:
                quotient = self._other_division("/", quotient, operand)
            _require_bounded(quotient)
        return quotient

    def absolute(self, values: list[Value]) -> Value:
        """(abs a) is a if a >= 0, and else -a."""
        form = self.form(values[0])
        is_not_negative = self.terms.compare(form, AT_LEAST)
        return self.terms.numeric_ite(is_not_negative, form, form.negated())

    # Integers

    def to_real(self, values: list[Value]) -> Value:
        """(to_real a) is a."""
        self.sorts.has_reals = True
        return as_numeric(values[0])

    def to_int(self, values: list[Value]) -> Value:
        """(to_int a) is the floor of a."""
        return self.terms.floor(self.form(values[0]))

    def is_int(self, values: list[Value]) -> Value:
        """(is_int a) says that a is its own floor."""
        form = self.form(values[0])
        return self.terms.compare(form.minus(self.terms.floor(form)), EQUAL)

    def divisible(self, value: Value, divisor: LinearForm) -> Value:
        """((_ divisible k) a) says that a / k is an integer."""
        return self.is_int([self._scaled(as_numeric(value), _reciprocal(self._divisor(divisor)))])

    def div(self, values: list[Value]) -> Value:
        """(div a b ...) groups to the left."""
        operands = [as_numeric(value) for value in values]
        quotient = operands[0]
        for operand in operands[1:]:
            if self._is_divisor(operand):
                quotient = self._euclidean_quotient(quotient, self.number(operand))
            else:
                quotient = self._other_division("div", quotient, operand)
            _require_bounded(quotient)
        return quotient

    def mod(self, values: list[Value]) -> Value:
        """(mod a k) is a - k·(div a k)."""
        dividend = as_numeric(values[0])
        if not self._is_divisor(values[1]):
            return self._other_division("mod", dividend, values[1])
        divisor = self.number(values[1])
        quotient = self._euclidean_quotient(dividend, divisor)
        remainder = self.sums.plus(dividend, divisor.negated(), quotient)
        _require_bounded(remainder)
        return remainder

    def rem(self, values: list[Value]) -> Value:
        """(rem a k) is (mod a k) with the sign of k, as in Z3."""
        if not self._is_divisor(values[1]):
            return self._other_division("rem", values[0], values[1])
        remainder = self.mod(values)
        return remainder if self.number(values[1]).numerator > 0 else self.minus([remainder])

    def _euclidean_quotient(self, dividend: Numeric, divisor: Ratio) -> Numeric:
        """The q with 0 <= a - k·q < |k|. It is the floor of a / |k|, negated if k is negative."""
        self.require_whole(dividend)
        if divisor.denominator != 1:
            raise InvalidError("expected Int, found Real")
        ratio = self._scaled(dividend, Ratio(1, abs(divisor.numerator)))
        floor = self.terms.floor(self.form(ratio))
        return floor if divisor.numerator > 0 else floor.negated()

    def _scaled(self, term: Numeric, factor: Ratio) -> Numeric:
        """factor·term."""
        return self.sums.plus(ZERO_FORM, factor, term)

    def _is_divisor(self, value: Value) -> bool:
        """Whether it is a number other than zero."""
        form = self.form(value)
        return form.is_number() and form.constant != 0

    def _other_division(self, name: str, dividend: Value, divisor: Value) -> LinearForm:
        """By zero, it is some function of the dividend, as the standard says. Else it is opaque."""
        is_integer = name != "/"
        if is_integer:
            self.require_whole(dividend)
            self.require_whole(divisor)
        if self.form(divisor).is_number() and name != "rem":  # which the standard does not have
            by_zero = FunctionSymbol(f"{name}|0", is_integer)
            return self.terms.application(by_zero, [self.form(dividend)])
        return self._opaque(name, [self.form(dividend), self.form(divisor)], is_integer)

    def _opaque(self, operator: str, operands: list[LinearForm], is_whole: bool) -> LinearForm:
        """An uninterpreted function in place of an operator that is not linear here."""
        name = self.names.of_opaque([operator, "Int" if is_whole else "Real"])
        return self.terms.application(FunctionSymbol(name, is_whole), operands)

    def _divisor(self, value: Value) -> Ratio:
        """A value that must be a number other than zero."""
        number = self.number(value)
        if number.numerator == 0:
            raise InvalidError("division by zero")
        return number


def _reciprocal(number: Ratio) -> Ratio:
    """One over a number that is not zero."""
    if number.numerator < 0:
        return Ratio(-number.denominator, -number.numerator)
    return Ratio(number.denominator, number.numerator)


def _require_bounded(term: Numeric) -> None:
    """A few nested products can make a number that fills the memory."""
    form = spelling(term)
    bits = max(form.constant.bit_length(), form.denominator.bit_length())
    for monomial in form.monomials:
        bits = max(bits, monomial.coefficient.bit_length())
    require_at_most(bits, MOST_PRODUCT_BITS, PRODUCT_BITS)


@final
class Operator:
    """A meaning, and its number of arguments: that many, or with `or_more` at least that many."""

    def __init__(
        self, meaning: Callable[[Operators, list[Value]], Value], count: int, or_more: bool = False
    ) -> None:
        self.meaning = meaning
        self.count = count
        self.or_more = or_more

    def applied(self, operators: Operators, name: str, values: list[Value]) -> Value:
        """Its value on these arguments. The name is for messages."""
        if len(values) < self.count or (len(values) > self.count and not self.or_more):
            raise InvalidError(f"{name} cannot take {len(values)} arguments")
        return self.meaning(operators, values)


# No script may declare these names.
RESERVED_OPERATORS: Final = {
    "not": Operator(Operators.negation, 1),
    "and": Operator(Operators.conjunction, 0, or_more=True),
    "or": Operator(Operators.disjunction, 0, or_more=True),
    "=>": Operator(Operators.implication, 2, or_more=True),
    "xor": Operator(Operators.exclusive_or, 1, or_more=True),
    "ite": Operator(Operators.if_then_else, 3),
    "distinct": Operator(Operators.distinct, 1, or_more=True),
    "=": Operator(Operators.equal, 2, or_more=True),
    "<": Operator(Operators.less, 2, or_more=True),
    "<=": Operator(Operators.at_most, 2, or_more=True),
    ">=": Operator(Operators.at_least, 2, or_more=True),
    ">": Operator(Operators.greater, 2, or_more=True),
    "+": Operator(Operators.plus, 1, or_more=True),
    "-": Operator(Operators.minus, 1, or_more=True),
    "*": Operator(Operators.times, 1, or_more=True),
    "/": Operator(Operators.divided, 2, or_more=True),
}
# A script may give these names a meaning of its own.
OTHER_OPERATORS: Final = {
    "abs": Operator(Operators.absolute, 1),
    "to_real": Operator(Operators.to_real, 1),
    "to_int": Operator(Operators.to_int, 1),
    "is_int": Operator(Operators.is_int, 1),
    "div": Operator(Operators.div, 2, or_more=True),
    "mod": Operator(Operators.mod, 2),
    "rem": Operator(Operators.rem, 2),
    "^": Operator(Operators.power, 2),
    "**": Operator(Operators.natural_power, 2),
    "~": Operator(Operators.minus, 1),
    "implies": Operator(Operators.implication, 2, or_more=True),
    "iff": Operator(Operators.equivalence, 2, or_more=True),
    "if": Operator(Operators.if_then_else, 3),
}
OPERATORS: Final = RESERVED_OPERATORS | OTHER_OPERATORS

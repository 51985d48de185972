"""Builds the terms of SMT-LIB in the shape in which they were written, for the term reader.

A numeric ite, abs, div, mod or to_int becomes a variable, with formulas that fix its value. A
power of constants becomes its value, and a product with a choice of constants is distributed.
"""

from functools import reduce
from itertools import combinations, pairwise

from certlra.analysis.claims import fraction
from certlra.coq.syntax import (
    INTEGER,
    NO_LITERAL,
    REAL,
    RELATIONS,
    CoqTerm,
    apply,
    number,
    quotient,
    truth,
)
from certlra.coq.unknowns import UnknownsBuilder
from certlra.formats.smtlib.operators import Operators, sort_of
from certlra.formats.smtlib.products import choices_in
from certlra.terms.linear import Linear
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import TRUE


class CoqBuilder(UnknownsBuilder):
    """It is given only terms that the solver's own builder has accepted."""

    def __init__(self, operators: Operators) -> None:
        super().__init__(operators)
        self.variables: dict[int, CoqTerm] = {}  # those that stand for a choice or a floor
        self.definitions: dict[CoqTerm, list[CoqTerm]] = {}
        self.choices: dict[int, list[CoqTerm]] = {}  # the condition and the branches of each
        self.macros_defined = 0

    def literal(self, token: str) -> CoqTerm | None:
        value = self.operators.literal(token)
        if isinstance(value, Linear):
            return self.coerced(self._constant(value.offset()), sort_of(value))
        return None if value is None else truth(value == TRUE)

    def truth_as_number(self, formula: CoqTerm) -> CoqTerm:
        return self._ite(formula, number(1), number(0))

    def is_divisible(self, value: CoqTerm, divisor: int) -> CoqTerm:
        return self._apply("=", self._divide("mod", value, number(divisor)), number(0))

    def call_key(self, values: list[CoqTerm]) -> object:
        """Calls share a term if they have the very same arguments, and no definition parts them."""
        return self.macros_defined, *values

    def begin_macro(self) -> bool:
        self.macros_defined += 1
        return False

    def note_name(self, value: CoqTerm, name: str) -> None:
        value.name = value.name or name

    def apply(self, name: str, values: list[CoqTerm]) -> CoqTerm:
        if name in ("and", "or", "not"):
            return self._apply(name.title(), *values)
        if name == "=>" and len(values) == 2:
            return self._apply("Implies", *values)
        if name == "=>":  # as one disjunction, which is how the certificate knows it
            return self._apply(
                "Or", *[self._apply("Not", value) for value in values[:-1]], values[-1]
            )
        if name == "xor":
            return reduce(
                lambda left, right: self._apply("Not", self._relate("=", left, right)), values
            )
        if name in RELATIONS:
            return self._apply("And", *[self._relate(name, *pair) for pair in pairwise(values)])
        if name == "distinct":
            equalities = [self._relate("=", *pair) for pair in combinations(values, 2)]
            return self._apply("And", *[self._apply("Not", equality) for equality in equalities])
        if name == "is_int":
            return self._apply("=", values[0], self._floor(values[0], number(1)))
        sorts = {self.sort_of(value) for value in values} - {"Bool"}
        if name == "ite":
            result = self._ite(*values)
        else:
            result = self._arithmetic(name, values)
            sorts = {"Int"} if name == "to_int" else {"Real"} if name in ("/", "to_real") else sorts
        return self.coerced(result, max(sorts, default="Bool"))  # an Int beside a Real is one

    def _apply(self, kind: str, *parts: CoqTerm) -> CoqTerm:
        return apply(self.operators, kind, *parts)

    def _constant(self, value: Rational) -> CoqTerm:
        return quotient(self.operators, fraction(value))

    def _fold(self, kind: str, parts: list[CoqTerm]) -> CoqTerm:
        return reduce(lambda left, right: self._apply(kind, left, right), parts)

    def _relate(self, relation: str, left: CoqTerm, right: CoqTerm) -> CoqTerm:
        return self._apply(relation if isinstance(left.value, Linear) else "Iff", left, right)

    def _arithmetic(self, name: str, parts: list[CoqTerm]) -> CoqTerm:
        first = parts[0]
        if name == "abs":
            return self._ite(self._apply(">=", first, number(0)), first, self._apply("Opp", first))
        if name == "to_int":
            return self._floor(first, number(1))
        if name in ("/", "div", "mod", "rem"):
            return reduce(lambda left, right: self._divide(name, left, right), parts)
        if name in ("^", "**"):
            if (count := parts[1].term.constant) == 1:
                return first
            if not first.term.is_constant():
                return self._nonlinear(name, *parts)
            return quotient(self.operators, fraction(first.term.offset()) ** count)
        if name == "*":
            return reduce(self._multiply, parts)
        if name == "-" and len(parts) == 1:
            return self._apply("Opp", first)
        return self._fold("Sub" if name == "-" else "Add", parts)

    def _multiply(self, left: CoqTerm, right: CoqTerm) -> CoqTerm:
        if left.term.is_constant() or right.term.is_constant():
            return self._apply("Mul", left, right)
        choices = choices_in(self.operators.terms, left.term)
        if choices is None:
            if (choices := choices_in(self.operators.terms, right.term)) is None:
                return self._nonlinear("*", left, right)
            left, right = right, left
        products: dict[int, CoqTerm] = {}
        for index in choices:
            condition, *branches = self.choices[index]
            then, otherwise = [
                self._distributed(branch.term, right, products) for branch in branches
            ]
            products[index] = self._ite(condition, then, otherwise)
        return self._distributed(left.term, right, products)

    def _distributed(self, factor: Linear, term: CoqTerm, products: dict[int, CoqTerm]) -> CoqTerm:
        pairs = [(factor.coefficient(index), products[index]) for index in factor.coefficients]
        pairs += [(factor.offset(), term)] if factor.constant else []
        addends = [
            part if weight.compare(ONE) == 0 else self._apply("Mul", self._constant(weight), part)
            for weight, part in pairs
        ]
        return self._fold("Add", addends or [number(0)])

    def _ite(self, condition: CoqTerm, then: CoqTerm, otherwise: CoqTerm) -> CoqTerm:
        value = self.operators.apply("ite", [condition.value, then.value, otherwise.value])
        tests = [condition, self._apply("Not", condition)]
        if not isinstance(value, Linear):
            sides = [
                CoqTerm("And", NO_LITERAL, [test, side])
                for test, side in zip(tests, (then, otherwise), strict=True)
            ]
            return CoqTerm("Or", value, sides)
        for branch in (then, otherwise):
            if branch.term.key() == value.key():
                return branch
        variable, is_new = self._stand_in(value, "ite")
        if is_new:
            self.choices[min(value.coefficients)] = [condition, then, otherwise]
            equalities = [self._apply("=", variable, branch) for branch in (then, otherwise)]
            self.definitions[variable] = [
                CoqTerm("Implies", NO_LITERAL, list(pair))
                for pair in zip(tests, equalities, strict=True)
            ]
        return variable

    def _divide(self, name: str, dividend: CoqTerm, divisor: CoqTerm) -> CoqTerm:
        if not divisor.term.is_constant() or divisor.term.constant == 0:
            return self._nonlinear(name, dividend, divisor)
        if name == "/":
            return self._apply("Mul", dividend, self._apply("Inv", divisor))
        size = number(abs(divisor.term.constant))
        result = self._floor(dividend, size)
        if name != "div":
            result = self._apply("Sub", dividend, self._apply("Mul", size, result))
        return result if name == "mod" or divisor.term.constant > 0 else self._apply("Opp", result)

    def _floor(self, dividend: CoqTerm, size: CoqTerm) -> CoqTerm:
        """Of a quotient by a positive whole number."""
        ratio = self._apply("Mul", dividend, self._apply("Inv", size))
        value = self.operators.terms.floor(ratio.term)
        if value.is_constant():
            return number(value.constant)
        if value.key() == ratio.term.key():
            return dividend if size.term.constant == 1 else ratio
        variable, is_new = self._stand_in(value, "floor")
        if is_new:
            low = variable if size.term.constant == 1 else self._apply("Mul", size, variable)
            high = self._apply("Add", low, size)
            self.definitions[variable] = [
                self._apply("<=", low, dividend),
                self._apply("<", dividend, high),
            ]
        return variable

    def _stand_in(self, value: Linear, stem: str) -> tuple[CoqTerm, bool]:
        index = min(value.coefficients)
        is_new = index not in self.variables or self.variables[index].domain != value.other_sort
        if is_new:
            sort = INTEGER if self.operators.terms.items[index].is_integer else REAL
            name = f"{stem}{len(self.variables) + 1}"
            self.variables[index] = CoqTerm(
                "Variable", value, [], name, sort, domain=value.other_sort
            )
        return self.variables[index], is_new

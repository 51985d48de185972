"""Values for variables and functions, and the values of terms under them."""

from typing import TYPE_CHECKING, TypeAlias, final

from certlra.support.arrays import WordMap
from certlra.terms.forms import Form
from certlra.terms.linear import Linear, TermIndex, coefficient_in, variable_in
from certlra.terms.rational import ZERO, Rational, common_divisor, times
from certlra.terms.table import (
    AND,
    APPLICATION,
    AT_LEAST,
    AT_MOST,
    CHOICE,
    FLOOR,
    ITE,
    XOR,
    TermLit,
    TermLit64,
    TermNode,
    Terms,
)

if TYPE_CHECKING:
    from fractions import Fraction

# The name of a function, and the values of its arguments as a certificate writes them.
Call: TypeAlias = tuple[str, str]
FunctionTable: TypeAlias = list[tuple[list[Rational], Rational]]  # arguments, and the value there


@final
class Valuation:
    """`truths` and `numbers` are by term index. What has no value is false or zero.

    Until there are `entries`, an application has a value of its own, as a variable has.
    """

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.truths: dict[TermIndex, bool] = {0: True}
        self.numbers: dict[TermIndex, Rational] = {}
        self.entries: dict[Call, Rational] | None = None
        self._evaluated = WordMap(0)
        self._numerator = 0  # of the sum that is being taken
        self._denominator = 1

    def truth(self, literal: TermLit) -> bool:
        self._evaluate([literal])
        return self._known_truth(literal)

    def number(self, term: Linear) -> Rational:
        self._evaluate([2 * index for index in term.variables()])
        return self.known_number(term)

    def call(self, application: TermNode) -> Call:
        for argument in application.branches:
            self._evaluate([2 * index for index in argument.variables()])
        return self._known_call(application)

    def tables(self) -> dict[str, FunctionTable]:
        """The entries, by the name of their function, and in the order of their arguments."""
        tables: dict[str, FunctionTable] = {}
        for (name, arguments), value in (self.entries or {}).items():
            point = [Rational(*map(int, word.split("/"))) for word in arguments.split()]
            tables.setdefault(name, []).append((point, value))
        return {name: sorted(table, key=_point_of) for name, table in tables.items()}

    def known_number(self, term: Linear) -> Rational:
        """The value of a term from `numbers` as it stands."""
        self._numerator, self._denominator = term.constant, 1
        if term.pack():
            for word in term.monomials:
                self._add(coefficient_in(word), variable_in(word))
        else:
            for index, coefficient in term.coefficients.items():
                self._add(coefficient, index)
        return Rational(self._numerator, self._denominator * term.denominator)

    def _add(self, coefficient: int, index: TermIndex) -> None:
        value = self.numbers.get(index)
        if value is None or value.numerator == 0:
            return
        addend = times(coefficient, value.numerator)
        if value.denominator != self._denominator:
            common = common_divisor(self._denominator, value.denominator)
            addend = times(addend, self._denominator // common)
            self._numerator = times(self._numerator, value.denominator // common)
            self._denominator *= value.denominator // common
        self._numerator += addend

    def _known_truth(self, literal: TermLit64) -> bool:
        return self.truths.get(literal >> 1, False) != (literal & 1 == 1)

    def _known_call(self, application: TermNode) -> Call:
        values = [str(self.known_number(argument)) for argument in application.branches]
        return application.name, " ".join(values)

    def _evaluate(self, literals: list[TermLit]) -> None:
        entries = self.entries
        for index in self.terms.visit(literals, self._evaluated):
            term = self.terms.items[index]
            kind, parts = term.kind, term.parts
            if kind == AND:
                self.truths[index] = all(self._known_truth(part) for part in parts)
            elif kind >= AT_MOST:
                sign = self._compare(term.form, term.bound)
                self.truths[index] = sign == 0 or kind == (AT_MOST if sign < 0 else AT_LEAST)
            elif kind == XOR:
                self.truths[index] = self._known_truth(parts[0]) != self._known_truth(parts[1])
            elif kind == ITE:
                taken = parts[1 if self._known_truth(parts[0]) else 2]
                self.truths[index] = self._known_truth(taken)
            elif kind == CHOICE:
                branch = term.branches[0 if self._known_truth(parts[0]) else 1]
                self.numbers[index] = self.known_number(branch)
            elif kind == FLOOR:
                self.numbers[index] = Rational(self.known_number(term.branches[0]).floor())
            elif kind == APPLICATION and entries is not None:
                self.numbers[index] = entries.get(self._known_call(term), ZERO)

    def _compare(self, form: Form, bound: Rational) -> int:
        """A number with the sign of `form - bound`."""
        self._numerator, self._denominator = 0, 1
        for position, index in enumerate(form.variables):
            self._add(form.coefficients[position], index)
        return times(self._numerator, bound.denominator) - times(bound.numerator, self._denominator)


def _point_of(entry: tuple[list[Rational], Rational]) -> list["Fraction"]:
    from fractions import Fraction

    return [Fraction(value.numerator, value.denominator) for value in entry[0]]

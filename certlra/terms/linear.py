"""Linear expressions: integer coefficients over one denominator."""

from math import gcd
from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from certlra.terms.hashing import digest_of, mixed
from certlra.terms.rational import HALF_WORD, Rational, rational_of, times

TermIndex: TypeAlias = int  # a term's position in the table. A Linear's variables are these
# Whole coefficients by variable, none of them zero. What numbers the variables is up to its holder.
SparseRow: TypeAlias = dict[int, int]
# A variable and a coefficient of a size below HALF_WORD, in one word. They sort by variable.
Monomial: TypeAlias = i64

NOT_PACKED: Final = -1


def monomial(variable: i64, coefficient: i64) -> Monomial:
    return variable * (2 * HALF_WORD) + coefficient


def variable_in(word: Monomial) -> i64:
    return (word + HALF_WORD) >> 32


def coefficient_in(word: Monomial) -> i64:
    return ((word + HALF_WORD) & (2 * HALF_WORD - 1)) - HALF_WORD


def add_row(row: SparseRow, factor: int, other: SparseRow) -> None:
    """Add to a row, in place, a multiple of another. The factor is not zero."""
    for variable, coefficient in other.items():
        total = row.get(variable, 0) + times(factor, coefficient)
        if total == 0:
            del row[variable]
        else:
            row[variable] = total


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Linear:
    """(Σ coefficients[v]·v + constant) / denominator. Made by a Sum, and never changed.

    It is in lowest terms, the denominator is positive, and no coefficient is zero.

    The coefficients have two layouts, and each is made from the other on demand: a dict, and if
    they are small, packed `monomials`, which take a fraction of the time and the memory.
    """

    def __init__(self, coefficients: SparseRow | None, constant: int, denominator: int) -> None:
        self._row = coefficients
        self.monomials = vec[Monomial]()  # to be read once `pack` has succeeded
        # No coefficient is larger. It is HALF_WORD if they do not fit in monomials.
        self.height: i64 = 0 if coefficients is None else NOT_PACKED
        self.constant = constant
        self.denominator = denominator
        self.has_int_sort = False  # as SMT-LIB sees it, which only the reader cares about
        self.other_sort = ""  # likewise, that of an integer which only stands for a value

    @property
    def coefficients(self) -> SparseRow:
        row = self._row
        if row is None:
            row = self._row = {}
            for word in self.monomials:
                row[variable_in(word)] = coefficient_in(word)
        return row

    def pack(self) -> bool:
        """Whether `monomials` has the coefficients."""
        if self.height == NOT_PACKED:
            self._pack_row()
        return self.height < HALF_WORD

    def size(self) -> i64:
        """How many variables it has."""
        row = self._row
        return len(self.monomials) if row is None else len(row)

    def is_constant(self) -> bool:
        return self.size() == 0

    def variables(self) -> list[TermIndex]:
        row = self._row
        return [variable_in(word) for word in self.monomials] if row is None else list(row)

    def lone_variable(self) -> i64:
        """The variable, if the term is just one. Otherwise 0, which is the index of none."""
        if self.constant != 0 or self.denominator != 1 or self.size() != 1 or not self.pack():
            return 0
        return variable_in(self.monomials[0]) if coefficient_in(self.monomials[0]) == 1 else 0

    def coefficient(self, variable: TermIndex) -> Rational:
        return Rational(self.coefficients[variable], self.denominator)

    def offset(self) -> Rational:
        return rational_of(self.constant, self.denominator)

    def with_sort(self, is_int: bool) -> "Linear":
        if self.has_int_sort == is_int:
            return self
        copy = Linear(self._row, self.constant, self.denominator)
        copy.monomials, copy.height, copy.has_int_sort = self.monomials, self.height, is_int
        return copy

    def with_other_sort(self, sort: str) -> "Linear":
        copy = Linear(self._row, self.constant, self.denominator)
        copy.monomials, copy.height = self.monomials, self.height
        copy.has_int_sort, copy.other_sort = True, sort
        return copy

    def ratio_to(self, other: "Linear") -> Rational:
        """The r with `self = r · other`, constants apart. The two are parallel and not constant."""
        variable = next(iter(self.coefficients))
        return self.coefficient(variable) / other.coefficient(variable)

    def factor_to_cancel(self, variable: TermIndex, other: "Linear") -> Rational:
        """The f for which `self + f · other` is free of a variable that both hold."""
        return -self.coefficient(variable) / other.coefficient(variable)

    def key(self) -> object:
        return frozenset(self.coefficients.items()), self.constant, self.denominator

    def digest(self) -> i64:
        """The same for equal terms, whatever the order of their variables."""
        total = mixed(mixed(0, digest_of(self.denominator)), digest_of(self.constant))
        if self.pack():
            for word in self.monomials:
                total ^= mixed(0, word)
        else:
            for variable, coefficient in self.coefficients.items():
                total ^= mixed(mixed(0, variable), digest_of(coefficient))
        return total

    def equals(self, other: "Linear") -> bool:
        if self.constant != other.constant or self.denominator != other.denominator:
            return False
        if self.size() != other.size():
            return False
        if self.size() <= 1 and self.pack() and other.pack():
            return self.size() == 0 or self.monomials[0] == other.monomials[0]
        return self.coefficients == other.coefficients

    def _pack_row(self) -> None:
        row = self.coefficients
        words = vec[Monomial]([0] * len(row))
        height: i64 = 0
        for position, variable in enumerate(row):
            coefficient = row[variable]
            if not -HALF_WORD < coefficient < HALF_WORD:
                self.height = HALF_WORD
                return
            words[position] = monomial(variable, coefficient)
            height = max(height, abs(i64(coefficient)))
        self.monomials, self.height = words, height


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Sum:
    """Accumulates multiples of linear expressions. Nothing may be added after `result`."""

    def __init__(self) -> None:
        self.coefficients: SparseRow = {}
        self.constant = 0
        self.denominator = 1

    def add(self, term: Linear, numerator: int = 1, denominator: int = 1) -> None:
        """Add `term · numerator / denominator`, where the denominator is positive."""
        if numerator == 0:
            return
        denominator *= term.denominator
        if denominator != self.denominator:
            self._widen(denominator)
            numerator = times(numerator, self.denominator // denominator)
        self.constant += times(term.constant, numerator)
        if 0 <= term.height < HALF_WORD:
            for word in term.monomials:
                self._add_to(variable_in(word), times(coefficient_in(word), numerator))
        else:
            add_row(self.coefficients, numerator, term.coefficients)

    def add_multiple(self, term: Linear, factor: Rational) -> None:
        self.add(term, factor.numerator, factor.denominator)

    def add_variable(self, index: TermIndex, factor: Rational) -> None:
        numerator = factor.numerator
        if factor.denominator != self.denominator:
            self._widen(factor.denominator)
            numerator *= self.denominator // factor.denominator
        numerator += self.coefficients.pop(index, 0)
        if numerator != 0:
            self.coefficients[index] = numerator

    def result(self) -> Linear:
        if self.denominator == 1:
            return Linear(self.coefficients, self.constant, 1)
        common: int = gcd(self.denominator, self.constant, *self.coefficients.values())
        if common != 1:
            self.coefficients = {v: c // common for v, c in self.coefficients.items()}
            self.constant, self.denominator = self.constant // common, self.denominator // common
        return Linear(self.coefficients, self.constant, self.denominator)

    def _add_to(self, variable: TermIndex, amount: int) -> None:
        total = self.coefficients.get(variable, 0) + amount
        if total == 0:
            del self.coefficients[variable]
        else:
            self.coefficients[variable] = total

    def _widen(self, denominator: int) -> None:
        if self.denominator % denominator != 0:
            factor: int = denominator // gcd(denominator, self.denominator)
            self.coefficients = {v: times(c, factor) for v, c in self.coefficients.items()}
            self.constant *= factor
            self.denominator *= factor


def constant(value: Rational) -> Linear:
    return Linear(None, value.numerator, value.denominator)


def variable(index: i64) -> Linear:
    term = Linear(None, 0, 1)
    term.monomials, term.height = vec[Monomial]([monomial(index, 1)]), 1
    return term


def scaled(term: Linear, factor: Rational) -> Linear:
    total = Sum()
    total.add_multiple(term, factor)
    return total.result()


def negated(term: Linear) -> Linear:
    return Linear({v: -c for v, c in term.coefficients.items()}, -term.constant, term.denominator)


def shifted(term: Linear, amount: Rational) -> Linear:
    total = Sum()
    total.add(term)
    total.add(constant(amount))
    return total.result()


def difference(left: Linear, right: Linear) -> Linear:
    total = Sum()
    total.add(left)
    total.add(right, -1)
    return total.result()


def plus_multiple(term: Linear, factor: Rational, other: Linear) -> Linear:
    total = Sum()
    total.add(term)
    total.add_multiple(other, factor)
    return total.result()

"""The left sides of atoms, each made once."""

from math import gcd
from typing import Final, TypeAlias, final

from mypy_extensions import i64, mypyc_attr

from certlra.support.arrays import Stack
from certlra.terms.hashing import ABSENT, HashChains, digest_of, mixed
from certlra.terms.linear import Linear, TermIndex, coefficient_in, monomial, variable_in
from certlra.terms.rational import HALF_WORD

FormIndex: TypeAlias = int  # forms are numbered in the order in which they are made

# The coefficients of most forms, which share these lists.
BOUND: Final = [1]
DIFFERENCE: Final = [1, -1]


@final
@mypyc_attr(acyclic=True)
class Form:
    """The left side of atoms: coprime integers, the first positive, on increasing variables."""

    def __init__(
        self, index: FormIndex, variables: list[TermIndex], coefficients: list[int]
    ) -> None:
        self.index = index
        self.variables = variables
        self.coefficients = coefficients
        self.is_integer = False  # every variable is

    def linear(self) -> Linear:
        return Linear({v: self.coefficients[i] for i, v in enumerate(self.variables)}, 0, 1)


@final
class Forms:
    """Both ways of finding a form add it if it is new, and they give it the same digest."""

    def __init__(self) -> None:
        self.items: list[Form] = []
        self._chains = HashChains()

    def of_monomials(self, words: Stack) -> Form:
        """They are those of a form."""
        digest: i64 = 0
        for position in range(words.size):
            digest = mixed(digest, words.at(position))
        index = self._chains.first(digest)
        while index != ABSENT:
            if _has_monomials(self.items[index], words):
                return self.items[index]
            index = self._chains.following(index)
        variables = [0] * words.size
        for position in range(words.size):
            variables[position] = variable_in(words.at(position))
        return self._add(digest, variables, _coefficients(words))

    def of_term(self, term: Linear) -> Form:
        """The one that a term with some variable is a multiple of, apart from its constant."""
        variables = sorted(term.coefficients)
        coefficients = [term.coefficients[index] for index in variables]
        content = gcd(*coefficients) if coefficients[0] > 0 else -gcd(*coefficients)
        coefficients = [coefficient // content for coefficient in coefficients]
        digest: i64 = 0
        for position, number in enumerate(coefficients):
            small = i64(number) if abs(number) < HALF_WORD else digest_of(number) % HALF_WORD
            digest = mixed(digest, monomial(variables[position], small))
        index = self._chains.first(digest)
        while index != ABSENT:
            form = self.items[index]
            if form.variables == variables and form.coefficients == coefficients:
                return form
            index = self._chains.following(index)
        return self._add(digest, variables, coefficients)

    def _add(self, digest: i64, variables: list[TermIndex], coefficients: list[int]) -> Form:
        form = Form(self._chains.add(digest), variables, coefficients)
        self.items.append(form)
        return form


def _has_monomials(form: Form, words: Stack) -> bool:
    if len(form.variables) != words.size:
        return False
    for position in range(words.size):
        word = words.at(position)
        if form.variables[position] != int(variable_in(word)):
            return False
        if form.coefficients[position] != int(coefficient_in(word)):
            return False
    return True


def _coefficients(words: Stack) -> list[int]:
    if words.size == 1:
        return BOUND
    if words.size == 2 and coefficient_in(words.at(0)) + coefficient_in(words.at(1)) == 0:
        return DIFFERENCE
    coefficients = [0] * words.size
    for position in range(words.size):
        coefficients[position] = coefficient_in(words.at(position))
    return coefficients

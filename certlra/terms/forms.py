"""The left sides of atoms, each made once."""

from math import gcd
from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from certlra.support.arrays import Stack
from certlra.terms.hashing import ABSENT, HashChains, digest_of, mixed
from certlra.terms.linear import Linear, coefficient_in, monomial, variable_in
from certlra.terms.rational import HALF_WORD

FormIndex: TypeAlias = int  # forms are numbered in the order in which they are made

RECENT_LISTS: Final = 64
NO_COEFFICIENTS: Final[list[int]] = []


@final
@mypyc_attr(acyclic=True)
class Form:
    """The left side of atoms: coprime integers, the first positive, on increasing variables."""

    def __init__(self, index: FormIndex, variables: vec[i64], coefficients: list[int]) -> None:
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
        self._recent = [NO_COEFFICIENTS] * RECENT_LISTS  # by digest, for later forms to share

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
        variables = words.items[: words.size]
        for position in range(words.size):
            variables[position] = variable_in(words.at(position))
        return self._add(digest, variables, self._coefficients(words))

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
            if list(form.variables) == variables and form.coefficients == coefficients:
                return form
            index = self._chains.following(index)
        return self._add(digest, vec[i64](variables), coefficients)

    def _coefficients(self, words: Stack) -> list[int]:
        digest: i64 = 0
        for position in range(words.size):
            digest = mixed(digest, coefficient_in(words.at(position)))
        coefficients = self._recent[digest % RECENT_LISTS]
        if not _has_coefficients(coefficients, words):
            coefficients = self._recent[digest % RECENT_LISTS] = [0] * words.size
            for position in range(words.size):
                coefficients[position] = coefficient_in(words.at(position))
        return coefficients

    def _add(self, digest: i64, variables: vec[i64], coefficients: list[int]) -> Form:
        form = Form(self._chains.add(digest), variables, coefficients)
        self.items.append(form)
        return form


def _has_coefficients(coefficients: list[int], words: Stack) -> bool:
    if len(coefficients) != words.size:
        return False
    return all(coefficients[at] == int(coefficient_in(words.at(at))) for at in range(words.size))


def _has_monomials(form: Form, words: Stack) -> bool:
    if not _has_coefficients(form.coefficients, words):
        return False
    return all(form.variables[at] == variable_in(words.at(at)) for at in range(words.size))

"""What an elimination leaves behind: conditions, values, and the reasons why those suffice."""

from typing import final

from certlra.terms.linear import Linear, TermIndex, plus_multiple, scaled
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, TermLit, Terms


@final
class Lemma:
    """Where `needs` hold and the variables have these values, `gives` hold too.

    A value may depend on the variables after it, and on those of later lemmas.
    """

    def __init__(
        self, needs: list[TermLit], values: dict[TermIndex, Linear], gives: list[TermLit]
    ) -> None:
        self.needs = needs
        self.values = values
        self.gives = gives


@final
class SolvedCase:
    """A conjunction over kept variables, under which a formula has a solution.

    `truths` are the solution's Booleans. The lemmas are in the order of elimination, so read
    backwards they lead from the condition to some atoms of the formula. From there `gates` lead to
    the formula: each is a defining clause, whose first literal follows from those before.
    """

    def __init__(self, condition: list[TermLit], lemmas: list[Lemma]) -> None:
        self.condition = condition
        self.lemmas = lemmas
        self.truths: list[TermLit] = []
        self.gates: list[list[TermLit]] = []

    def values(self) -> list[tuple[TermIndex, Linear]]:
        """Each depends only on the kept variables and on those before it."""
        return [pair for lemma in self.lemmas for pair in lemma.values.items()][::-1]

    def size(self) -> int:
        """In comparisons and values."""
        steps = sum(len(lemma.needs) + len(lemma.values) for lemma in self.lemmas)
        return len(self.condition) + len(self.truths) + steps


def greatest(terms: Terms, candidates: list[Linear]) -> Linear:
    return _extreme(terms, AT_LEAST, candidates)


def least(terms: Terms, candidates: list[Linear]) -> Linear:
    return _extreme(terms, AT_MOST, candidates)


def midpoint(first: Linear, second: Linear) -> Linear:
    return scaled(plus_multiple(first, ONE, second), Rational(1, 2))


def _extreme(terms: Terms, kind: int, candidates: list[Linear]) -> Linear:
    best = candidates[0]
    for candidate in candidates[1:]:
        best = terms.choice(terms.relate(best, kind, candidate), best, candidate)
    return best

"""Clauses that say what a compound term means, as in Tseitin's encoding (1968).

A *clause* is a set of formulas, and is true when at least one of them is. Read the clause
[-a, -b, c] as "a and b imply c". A clause is *valid* if every assignment makes it true.

A definition builds its term from the parts that it is given. So its clauses are valid whatever
those parts are, and whatever the normal form makes of the term. It introduces no new variable.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, LinearForm
from certlra_check.kernel.nodes import FALSE, Formula, FunctionSymbol
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import AT_LEAST, EQUAL, LESS, Terms

MOST_FORMULAS_TO_SEARCH: Final = 16

Clause = tuple[Formula, ...]  # order and repetition make no difference


def as_clause(formulas: list[Formula]) -> Clause:
    """The clause of these formulas. FALSE adds nothing to a clause, and is left out."""
    if any(formula == FALSE for formula in formulas):
        return tuple([formula for formula in formulas if formula != FALSE])
    return tuple(formulas)


def _is_within(some: list[Formula], others: list[Formula]) -> bool:
    """Whether each of some formulas, apart from FALSE, is one of the others."""
    return all(formula == FALSE or any(formula == other for other in others) for formula in some)


def _equality(terms: Terms, left: LinearForm, right: LinearForm) -> Formula:
    """The formula `left = right`."""
    return terms.compare(left.minus(right), EQUAL)


class Definition:
    """Some valid clauses about a compound term, or about a pair of them."""

    def __init__(self) -> None:
        self._kept: set[frozenset[Formula]] | None = None  # all of its clauses

    def clauses(self) -> list[list[Formula]]:
        """Each is true under every assignment."""
        raise NotImplementedError

    def has(self, formulas: list[Formula]) -> bool:
        """Whether these make one of its clauses. For speed alone, many or long ones are kept."""
        if self._kept is None:
            clauses = self.clauses()
            if sum(len(own) for own in clauses) <= MOST_FORMULAS_TO_SEARCH:
                return any(
                    _is_within(own, formulas) and _is_within(formulas, own) for own in clauses
                )
            self._kept = {frozenset(as_clause(own)) for own in clauses}
        return frozenset(as_clause(formulas)) in self._kept


@final
class AndDefinition(Definition):
    """`term` is the conjunction of the parts."""

    def __init__(self, terms: Terms, parts: list[Formula]) -> None:
        super().__init__()
        self._parts = tuple(parts)
        self.term = terms.conjunction(parts)

    def clauses(self) -> list[list[Formula]]:
        """The term implies each part, and all the parts together imply the term."""
        clauses = [[-self.term, part] for part in self._parts]
        from_all_parts = [-part for part in self._parts]
        from_all_parts.append(self.term)
        clauses.append(from_all_parts)
        return clauses


@final
class BoolIteDefinition(Definition):
    """`term` is the formula "if condition, then `then`, else `otherwise`"."""

    def __init__(self, terms: Terms, condition: Formula, then: Formula, otherwise: Formula) -> None:
        super().__init__()
        self._condition = condition
        self._then = then
        self._otherwise = otherwise
        self.term = terms.bool_ite(condition, then, otherwise)

    def clauses(self) -> list[list[Formula]]:
        """In each case, the term and that case's branch imply each other."""
        return [
            [-self._condition, -self.term, self._then],
            [-self._condition, -self._then, self.term],
            [self._condition, -self.term, self._otherwise],
            [self._condition, -self._otherwise, self.term],
        ]


@final
class XorDefinition(Definition):
    """`term` is true when exactly one of `left` and `right` is."""

    def __init__(self, terms: Terms, left: Formula, right: Formula) -> None:
        super().__init__()
        self._left = left
        self._right = right
        self.term = terms.xor(left, right)

    def clauses(self) -> list[list[Formula]]:
        """The four rows of its truth table."""
        return [
            [-self._left, -self._right, -self.term],
            [-self._left, self._right, self.term],
            [self._left, -self._right, self.term],
            [self._left, self._right, -self.term],
        ]


@final
class NumericIteDefinition(Definition):
    """`term` is the number "if condition, then `then`, else `otherwise`"."""

    def __init__(
        self, terms: Terms, condition: Formula, then: LinearForm, otherwise: LinearForm
    ) -> None:
        super().__init__()
        self._terms = terms
        self._condition = condition
        self._then = then
        self._otherwise = otherwise
        self.term = terms.numeric_ite(condition, then, otherwise)
        self._equalities: tuple[Formula, Formula] | None = None  # from their first use

    def clauses(self) -> list[list[Formula]]:
        """In each case, the term equals that case's branch."""
        if self._equalities is None:
            self._equalities = (
                _equality(self._terms, self.term, self._then),
                _equality(self._terms, self.term, self._otherwise),
            )
        equals_then, equals_otherwise = self._equalities
        return [[-self._condition, equals_then], [self._condition, equals_otherwise]]


@final
class FloorDefinition(Definition):
    """`term` is the greatest integer that is not above `argument`."""

    def __init__(self, terms: Terms, argument: LinearForm) -> None:
        super().__init__()
        self._terms = terms
        self._argument = argument
        self.term = terms.floor(argument)

    def clauses(self) -> list[list[Formula]]:
        """What the floor leaves over is at least 0, and is less than 1."""
        left_over = self._argument.minus(self.term)
        return [
            [self._terms.compare(left_over, AT_LEAST)],
            [self._terms.compare(left_over.minus(ONE_FORM), LESS)],
        ]


@final
class CongruenceDefinition(Definition):
    """Two applications of one function: to the arguments `left`, and to the arguments `right`."""

    def __init__(
        self,
        terms: Terms,
        function: FunctionSymbol,
        left: list[LinearForm],
        right: list[LinearForm],
    ) -> None:
        super().__init__()
        if len(left) != len(right):
            raise InvalidError("these applications differ in their numbers of arguments")
        self._terms = terms
        self._function = function
        self._left = left
        self._right = right

    def clauses(self) -> list[list[Formula]]:
        """Some argument differs, or the values are equal (Ackermann 1954).

        If none differs, both terms are the value of one function at one list of numbers.
        """
        pairs = zip(self._left, self._right, strict=True)
        some_argument_differs = [-_equality(self._terms, left, right) for left, right in pairs]
        left_value = self._terms.application(self._function, self._left)
        right_value = self._terms.application(self._function, self._right)
        return [[*some_argument_differs, _equality(self._terms, left_value, right_value)]]

"""The variables of the simplex, each defined as a sum of structural ones."""

from typing import TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.words import LIMIT
from certlra.terms.linear import SparseRow
from certlra.terms.rational import approximate

SimplexVar: TypeAlias = i64  # a structural variable or a slack, counted from 0


@final
class Definitions:
    """A structural variable is defined as itself. Any other is called a slack.

    The terms of variable v are at the positions from `starts[v]` up to `starts[v + 1]`.
    """

    def __init__(self) -> None:
        self.is_structural = vec[bool]()
        self.is_wide = vec[bool]()  # some coefficient is not a word
        self.starts = vec[i64]([0])
        self.variables = vec[SimplexVar]()
        self.words = vec[i64]()  # zero for a coefficient that is in `large`
        self.large: dict[int, int] = {}  # by position
        self.floats = vec[float]()

    def add_term(self, structural: SimplexVar, coefficient: int) -> None:
        """To the definition of the next variable."""
        if -LIMIT < coefficient < LIMIT:
            self.words = append(self.words, coefficient)
            self.floats = append(self.floats, float(i64(coefficient)))
        else:
            self.large[len(self.words)] = coefficient
            self.words = append(self.words, 0)
            self.floats = append(self.floats, approximate(coefficient, 1))
        self.variables = append(self.variables, structural)

    def add_variable(self) -> SimplexVar:
        """A slack for the terms added since the last, or with none a structural variable."""
        variable = len(self.is_structural)
        first = self.starts[variable]
        self.is_structural = append(self.is_structural, first == len(self.variables))
        if self.is_structural[variable]:
            self.add_term(variable, 1)
        self.is_wide = append(self.is_wide, False)
        for position in range(first, len(self.words)):
            if self.words[position] == 0:
                self.is_wide[variable] = True
        self.starts = append(self.starts, len(self.variables))
        return variable

    def coefficient(self, position: i64) -> int:
        word = self.words[position]
        return int(word) if word != 0 else self.large[position]

    def row(self, variable: SimplexVar) -> SparseRow:
        positions = range(self.starts[variable], self.starts[variable + 1])
        return {self.variables[position]: self.coefficient(position) for position in positions}

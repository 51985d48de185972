"""A conjunction of rows that is being changed, with a record of why each change can be undone."""

from typing import Final, final

from certlra.certificate.facts import EQUALS, WEAK, Fact, Prover
from certlra.certificate.log import NO_STEP
from certlra.elimination.cases import Lemma
from certlra.simplex.row_set import RowSet
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, SparseRow, TermIndex
from certlra.terms.table import EQUAL, FALSE, TRUE, TermLit

# A lemma is proved by a search, whose work is the product of the cases of its values.
MOST_CASES_IN_LEMMA: Final = 8
# The three rows that a form may have.
LOWER: Final = 0
UPPER: Final = 1
FIXED: Final = 2


@final
class Cube:
    """Some point meets every row that is ever added, so none contradicts another.

    A variable is *open* until it is given a value. The rows as they were when the current lemma
    began follow from those that it needs, and from its values.
    """

    def __init__(self, prover: Prover) -> None:
        self.prover = prover
        self.terms = prover.terms
        self.rows: dict[int, Fact] = {}  # by three times the form, plus one of the three kinds
        self.open: dict[TermIndex, dict[int, Fact]] = {}  # the rows that hold each
        self.equalities: dict[int, Fact] = {}  # those that hold an open variable
        self.lemmas: list[Lemma] = []
        self.needs: dict[TermLit, None] = {}
        self.gives: list[TermLit] = []
        self._values: dict[TermIndex, Linear] = {}
        self._made: set[TermLit] = set()  # since the lemma began
        self._cases = 1

    def open_part(self, term: Linear) -> SparseRow:
        return {v: c for v, c in term.coefficients.items() if v in self.open}

    def has(self, row: Fact) -> bool:
        return self.rows.get(self._key(row)) is row

    def add(self, literal: TermLit) -> None:
        """Of parallel rows the tighter is kept, and two that meet become an equality."""
        assert literal != FALSE
        if literal == TRUE:
            return
        row = self.prover.fact(literal, NO_STEP)
        key = self._key(row)
        first = key - key % 3
        known = self.rows.get(first + FIXED) or self.rows.get(key)
        if known is not None and (known.relation == EQUALS or not _is_tighter(row, known)):
            self.needs[known.literal] = None
        elif row.relation != EQUALS and _meets(row, self.rows.get(first + 1 - key % 3)):
            self.add(self.terms.compare(EQUAL, row.term))
        else:
            for other in [first + LOWER, first + UPPER] if row.relation == EQUALS else [key]:
                if other in self.rows:
                    self.remove(self.rows[other])
            self._insert(key, row)

    def remove(self, row: Fact) -> None:
        """It must follow from what has been added and settled by the end of the lemma."""
        key = self._key(row)
        del self.rows[key]
        self.equalities.pop(key, None)
        for index in row.term.coefficients:
            if index in self.open:
                del self.open[index][key]
        self.needs.pop(row.literal, None)
        if row.literal in self._made:
            self._made.remove(row.literal)
        else:
            self.gives.append(row.literal)

    def settle(self, index: TermIndex, value: Linear, cases: int) -> list[Fact]:
        """Give a variable its value, and return its rows. Rows that imply those must be added."""
        if self._values and self._cases * cases > MOST_CASES_IN_LEMMA:
            self.end_lemma()
        rows = list(self.open[index].values())
        for row in rows:
            self.remove(row)
        del self.open[index]
        self._values[index] = value
        self._cases *= cases
        return rows

    def prune(self, budget: Budget) -> None:
        """Remove the rows that others imply, even over the rationals."""
        rows = list(self.rows.values())
        kept = {row.literal: None for row in RowSet(rows, budget).without_redundancy()}
        for row in rows:
            if row.literal not in kept:
                self.remove(row)
        if len(kept) < len(rows):
            self.needs.update(kept)

    def pass_through(self, formulas: list[TermLit]) -> None:
        """End the lemma. It needs these as well, and the next gives them."""
        self.needs.update(dict.fromkeys(formulas))
        self.end_lemma()
        self.gives += formulas

    def end_lemma(self) -> None:
        self.lemmas.append(Lemma(list(self.needs), self._values, self.gives))
        self.needs, self._values, self.gives, self._made, self._cases = {}, {}, [], set(), 1

    def _key(self, row: Fact) -> int:
        form = self.terms.of(row.literal).form
        side = UPPER if row.term.coefficients[form.variables[0]] > 0 else LOWER
        return 3 * form.index + (FIXED if row.relation == EQUALS else side)

    def _insert(self, key: int, row: Fact) -> None:
        self.rows[key] = row
        self.needs[row.literal] = None
        self._made.add(row.literal)
        for index in row.term.coefficients:
            if index in self.open:
                self.open[index][key] = row
                if row.relation == EQUALS:
                    self.equalities[key] = row


def _is_tighter(row: Fact, other: Fact) -> bool:
    return (row.term.offset().compare(other.term.offset()) or row.relation - other.relation) > 0


def _meets(row: Fact, opposite: Fact | None) -> bool:
    if opposite is None or row.relation != WEAK or opposite.relation != WEAK:
        return False
    return row.term.offset().compare(-opposite.term.offset()) == 0

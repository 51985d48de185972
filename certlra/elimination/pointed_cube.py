"""An implicant as a cube of linear rows, and a point that meets them."""

from typing import final

from certlra.certificate.facts import EQUALS, STRICT, Prover
from certlra.certificate.log import NO_STEP
from certlra.elimination.cube import Cube
from certlra.elimination.implicants import Implicant, replaced
from certlra.terms.linear import Linear, TermIndex, shifted, variable
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, CHOICE, EQUAL, FLOOR, TRUE, TermLit, Terms


@final
class Helpers:
    """Integer variables of the witness's own. Every case may use the same ones, in order."""

    def __init__(self, terms: Terms, mark: str) -> None:
        self.terms = terms
        self.mark = mark  # that no other name ends with after a number
        self.made: list[TermIndex] = []
        self.first = 0  # those before it belong to another part of the formula

    def nth(self, count: int) -> TermIndex:
        if self.first + count == len(self.made):
            name = f"k{len(self.made) + 1}{self.mark}"
            self.made.append(self.terms.integer(name).lone_variable())
        return self.made[self.first + count]


@final
class PointedCube:
    """The rows are true in the model, where open variables may be moved to keep them so.

    Apart from the open variables, the rows hold only terms that are over kept variables.
    """

    def __init__(self, implicant: Implicant, prover: Prover, helpers: Helpers) -> None:
        self.implicant = implicant
        self.model = implicant.model
        self.terms = implicant.terms
        self.cube = Cube(prover)
        self.helpers = helpers
        self.helpers_used = 0
        self.conditions: list[TermLit] = []  # over kept variables, and no rows
        self._state()

    def holds(self, literal: TermLit) -> bool:
        """Of an inequality. The model's own truth values would not follow a move."""
        row = self.cube.prover.fact(literal, NO_STEP)
        return self.model.number(row.term).numerator < (0 if row.relation == STRICT else 1)

    def helper(self, value: Rational) -> TermIndex:
        """A new open integer."""
        index = self.helpers.nth(self.helpers_used)
        self.helpers_used += 1
        self.cube.open[index], self.model.numbers[index] = {}, value
        return index

    def row_with(self, literal: TermLit, meanings: dict[TermIndex, Linear]) -> TermLit:
        row = self.cube.prover.fact(literal, NO_STEP)
        term = replaced(row.term, meanings)
        if row.relation == STRICT:
            return self.terms.compare(AT_LEAST, term) ^ 1
        return self.terms.compare(EQUAL if row.relation == EQUALS else AT_MOST, term)

    def _state(self) -> None:
        """Each ite becomes the branch that is taken, and each floor a new integer."""
        implicant, cube, terms = self.implicant, self.cube, self.terms
        meanings: dict[TermIndex, Linear] = {}
        for index in implicant.numeric:
            term = terms.items[index]
            if term.kind == CHOICE:
                meanings[index] = replaced(implicant.branch(index), meanings)
            elif term.kind == FLOOR:
                meanings[index] = self._floor(replaced(term.branches[0], meanings))
            else:
                cube.open[index] = {}
        for literal in implicant.atoms:
            self._add_atom(literal, meanings)
        for literal in implicant.others:
            self._add_atom(literal, {})
        cube.gives += implicant.atoms + implicant.others
        cube.needs.update(dict.fromkeys(self.conditions))
        if meanings:
            cube.needs.update(dict.fromkeys(implicant.truths))
            cube.end_lemma()

    def _floor(self, argument: Linear) -> Linear:
        if self.terms.is_integer(argument) or not self._is_open(argument):
            return self.terms.floor(argument)
        whole = variable(self.helper(Rational(self.model.number(argument).floor())))
        self.cube.add(self.terms.relate(whole, AT_MOST, argument))
        self.cube.add(self.terms.relate(shifted(whole, ONE), AT_MOST, argument) ^ 1)
        return whole

    def _add_atom(self, literal: TermLit, meanings: dict[TermIndex, Linear]) -> None:
        """A disequality over open variables becomes the side that the model is on."""
        terms, atom = self.terms, self.terms.of(literal)
        if not atom.is_atom():
            self.conditions.append(literal)
        elif atom.kind != EQUAL or literal & 1 == 0:
            has_meanings = any(index in meanings for index in atom.form.variables)
            self.cube.add(self.row_with(literal, meanings) if has_meanings else literal)
        elif self._is_open(excess := replaced(atom.excess(), meanings)):
            is_above = self.model.number(excess).numerator > 0
            self.cube.add(terms.compare(AT_MOST if is_above else AT_LEAST, excess) ^ 1)
        elif (disequality := terms.compare(EQUAL, excess) ^ 1) != TRUE:
            self.conditions.append(disequality)

    def _is_open(self, term: Linear) -> bool:
        return any(index in self.cube.open for index in term.coefficients)

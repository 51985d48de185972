"""Term-ite lifting: turns an atom over a numeric ite into a case split.

Lifting can blow up, and the alternative is a variable with two defining clauses, so `select`
chooses for each ite. Kim, Somenzi and Jin (2009) study that trade. Their cofactoring and
theory propagation on the cases are not done here.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from certlra.certificate.log import LazyProver, ProofLog, StepId
from certlra.smt.preprocess.rewriting import Rewrite, rewritten
from certlra.support.arrays import WordMap
from certlra.terms.linear import TermIndex, difference, shifted, variable
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import MINUS_ONE
from certlra.terms.table import (
    AT_LEAST,
    CHOICE,
    EQUAL,
    FALSE,
    FLOOR,
    TRUE,
    TermLit64,
    TermNode,
    Terms,
)

LONGEST_ATOM: Final = 3  # each case of a longer one would need a long row of its own
CONSTANT_LEAVES: Final = 64
MANY_LEAVES: Final = CONSTANT_LEAVES + 1
NO_CHOICE: Final = -1


@final
@mypyc_attr(acyclic=True)
class Case:
    """The clause `escape or outcome`, and a step for it in the presence of one more literal."""

    def __init__(self, escape: TermLit64, outcome: TermLit64, step: StepId) -> None:
        self.escape = escape
        self.outcome = outcome
        self.step = step


@final
class IteLifting(LazyProver):
    """A choice is either lifted out of every atom or is a variable of the simplex, never both.

    No atom holds two lifted choices, so the cases do not multiply.
    """

    def __init__(self, terms: Terms, log: ProofLog, enabled: bool) -> None:
        self.terms = terms
        self.log = log
        self.enabled = enabled
        self.lifted = WordMap(0)  # 1 for each choice that is
        self.leaves = WordMap(MANY_LEAVES)  # for small trees of choices between constants
        self.total = PackedSum()
        self.number: i64 = 0
        self.number = log.enlist(self)

    def select(self, new_terms: list[TermIndex], uses: WordMap, variables: list[TermIndex]) -> bool:
        """Lift the new choices where that copies nothing, or only a few constants.

        None of `variables` is lifted. False if a new term needs a variable for a choice that has
        been lifted already.
        """
        if not self.enabled:
            return True
        candidates: list[TermIndex] = []
        blocked = set(variables)
        for index in new_terms:
            term = self.terms.items[index]
            if term.is_atom():
                self._block_if_crowded(term.form.variables, blocked)
            elif term.kind == FLOOR:
                blocked.update(term.branches[0].variables())
            elif term.kind == CHOICE:
                self._count_leaves(index, term)
                for branch in term.branches:
                    if branch.size() > 1:
                        self._block_if_crowded(vec[i64](branch.variables()), blocked)
                if uses.get(index) == 1 or self.leaves.get(index) < MANY_LEAVES:
                    candidates.append(index)
        if any(self.lifted.get(index) == 1 for index in blocked):
            return False
        for index in candidates:
            if index not in blocked:
                self.lifted.set(index, 1)
        return True

    def choice_to_lift(self, atom: TermNode) -> i64:
        if not self.lifted.is_empty():
            for index in atom.form.variables:
                if self.lifted.get(index) == 1:
                    return index
        return NO_CHOICE

    def _block_if_crowded(self, variables: vec[i64], blocked: set[TermIndex]) -> None:
        if len(variables) < 2:
            return
        choices = [index for index in variables if self.terms.items[index].kind == CHOICE]
        if len(choices) > 1 or len(variables) > LONGEST_ATOM:
            blocked.update(choices)

    def _count_leaves(self, index: TermIndex, choice: TermNode) -> None:
        count: i64 = 0
        for branch in choice.branches:
            if branch.is_constant():
                count += 1
            else:
                for inner in branch.variables():
                    count += self.leaves.get(inner)
        if count < MANY_LEAVES:
            self.leaves.set(index, count)

    def definition(self, choice: TermIndex) -> list[Case]:
        """The two defining clauses of a choice or a floor."""
        if self.terms.items[choice].kind == FLOOR:
            return floor_cases(self.terms, self.log, choice)
        return [branch_case(self.terms, self.log, choice, side) for side in range(2)]

    def cases(self, literal: TermLit64, choice: TermIndex) -> list[Case]:
        """What an atom's literal implies in each branch. The steps also hold its negation."""
        cases: list[Case] = []
        atom, term = self.terms.of(literal), self.terms.items[choice]
        for side in range(2):
            target = rewritten(self.terms, atom, {choice: term.branches[side]}, self.total)
            if target ^ (literal & 1) != TRUE:
                step = self.log.defer(self.number, 2 * literal + side)
                cases.append(Case(term.parts[0] ^ side ^ 1, target ^ (literal & 1), step))
        return cases

    def prove(self, key: i64) -> StepId:
        literal = key >> 1
        choice = self.choice_to_lift(self.terms.of(literal))
        case = branch_case(self.terms, self.log, choice, key & 1)
        rewrite = Rewrite(self.terms, literal & ~1, {choice: case.outcome})
        hints = [int(case.step), rewrite.prove(self.log, literal & 1)]
        return self.log.resolve([literal ^ 1, case.escape, rewrite.target ^ (literal & 1)], hints)


def branch_case(terms: Terms, log: ProofLog, choice: TermIndex, side: i64) -> Case:
    """The defining clause that a choice equals one branch, unless the other is taken."""
    term = terms.items[choice]
    escape = term.parts[0] ^ side ^ 1
    equality = terms.relate(variable(choice), EQUAL, term.branches[side])
    return Case(escape, equality, log.define(choice, [escape, equality]))


def floor_cases(terms: Terms, log: ProofLog, floor: TermIndex) -> list[Case]:
    """The defining clauses that what a floor leaves over is at least 0, and less than 1."""
    part = difference(terms.items[floor].branches[0], variable(floor))
    sides = [terms.compare(AT_LEAST, t) for t in (part, shifted(part, MINUS_ONE))]
    return [Case(FALSE, s, log.define(floor, [s])) for s in (sides[0], sides[1] ^ 1)]

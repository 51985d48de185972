"""The simplex as a theory of the search: atoms are bounds, and conflicts are COMB steps."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.arith.bounds import NO_BOUND
from certlra.arith.simplex import Simplex
from certlra.arrays import Stack, stack_of
from certlra.budget import Budget
from certlra.cdcl.search import Search
from certlra.cdcl.theory import Theory
from certlra.cdcl.trail import Trail
from certlra.certificate.log import COMB, ProofLog
from certlra.smt.columns import Columns
from certlra.terms.table import AT_LEAST, FALSE, Term


@final
class Arithmetic(Theory):
    def __init__(self, log: ProofLog, budget: Budget) -> None:
        super().__init__()
        self.log = log
        self.simplex = Simplex(budget)
        self.columns = Columns(self.simplex)
        self.new_atoms: list[Term] = []
        self.new_literals: list[int] = []
        self.bound_of = vec[i64]()  # by literal of the search
        self.literal_of = vec[i64]()  # by bound
        self.label_of = vec[i64]()  # by bound: its literal in the term table
        self.is_wanted = vec[bool]()  # by literal: whether a clause of the problem holds it
        self.taken: i64 = 0  # how much of the trail the simplex has
        self.marks = Stack()  # for each bound asserted: its place on the trail, the mark before it

    def add_atom(self, atom: Term, literal: i64) -> None:
        """Make a new positive literal of the search stand for an inequality, after `link`."""
        self.new_atoms.append(atom)
        self.new_literals.append(literal)
        while len(self.bound_of) < literal + 2:
            self.bound_of = append(self.bound_of, NO_BOUND)
            self.is_wanted = append(self.is_wanted, False)

    def link(self, search: Search) -> None:
        """Give the new atoms their bounds."""
        first_new = len(self.simplex.bounds.values)
        while len(self.literal_of) < first_new:  # some values that the simplex adds are no atoms
            self.literal_of, self.label_of = append(self.literal_of, 0), append(self.label_of, 0)
        variables = self.columns.add([atom.form for atom in self.new_atoms])
        for index, atom in enumerate(self.new_atoms):
            flip = 1 if atom.kind == AT_LEAST else 0
            upper = self.simplex.bounds.add_pair(variables[index], atom.bound, flip == 1)
            for side in range(2):
                literal: i64 = self.new_literals[index] ^ flip ^ side
                self.bound_of[literal] = upper + side
                self.literal_of = append(self.literal_of, literal)
                self.label_of = append(self.label_of, search.derivations.label(literal))
        self.new_atoms, self.new_literals = [], []
        for variable in sorted(set(variables)):
            self._chain(search, variable, first_new)

    def _chain(self, search: Search, variable: i64, first_new: i64) -> None:
        """Let each bound imply the next weaker one, so that one bound settles the other atoms."""
        self.simplex.bounds.rank(variable)
        uppers = self.simplex.bounds.uppers[variable]
        for index in range(1, len(uppers)):
            tighter, weaker = uppers[index - 1], uppers[index]
            if max(tighter, weaker) >= first_new:
                self._start_lemma(stack_of([tighter, weaker + 1]))
                self.log.add_number(1)
                self.log.add_number(1)
                search.add_clause(self.lemma, self.lemma_step)

    def check(self, trail: Trail) -> bool:
        simplex, literals, bound_of = self.simplex, trail.literals, self.bound_of
        for index in range(self.taken, trail.size):
            literal = literals[index]
            if literal < len(bound_of) and bound_of[literal] != NO_BOUND:
                self.marks.push(simplex.mark())
                self.marks.push(index)
                simplex.assert_bound(bound_of[literal])
        self.taken = trail.size
        return simplex.check() or self._explain()

    def confirm(self) -> bool:
        return self.simplex.confirm() or self._explain()

    def backtrack(self, trail_size: i64) -> None:
        marks = self.marks
        while marks.size > 0 and marks.at(marks.size - 1) >= trail_size:
            marks.pop()
            self.simplex.undo_to(marks.pop())
        self.taken = min(self.taken, trail_size)

    def choose(self, literal: i64) -> i64:
        """Decide an atom the way that the current values have it, which needs no pivot."""
        if literal >= len(self.bound_of) or self.bound_of[literal] == NO_BOUND:
            return literal
        # A side that no clause wants would only shut out alternatives that a pivot can still reach.
        stays = not self.is_wanted[literal ^ 1] or self.simplex.seems_to_hold(
            self.bound_of[literal]
        )
        return literal if stays else literal ^ 1

    def wants_restart(self) -> bool:
        return self.simplex.is_stale()

    def restart(self) -> None:
        self.simplex.reset_basis()

    def _explain(self) -> bool:
        self._start_lemma(self.simplex.conflict)
        for index in range(self.simplex.conflict.size):
            self.log.add_number(self.simplex.multiplier(index))
        return False

    def _start_lemma(self, bounds: Stack) -> None:
        """Say that some bounds cannot all hold. The caller adds their multipliers to the log."""
        self.lemma.size = 0
        self.lemma_step = self.log.begin(COMB, bounds.size + 1)
        self.log.add(FALSE)
        for index in range(bounds.size):
            self.lemma.push(self.literal_of[bounds.at(index)] ^ 1)
            self.log.add(self.label_of[bounds.at(index)])
        self.log.add_number(1)

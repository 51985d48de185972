"""Branch and cut: what to do when the search has a rational solution, and integers are wanted.

Most rounds split or cut on the estimates alone. At growing intervals a round is exact, and looks at
the lattice. The Omega test comes last, with a growing allowance, and makes the whole complete.
"""

from typing import Final, TypeAlias, final

from certlra.certificate.facts import Prover
from certlra.certificate.log import NO_STEP
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.primal import Primal
from certlra.smt.encoder import Encoder
from certlra.smt.integers.branching import Branching
from certlra.smt.integers.cuts import GomoryCuts
from certlra.smt.integers.rounding import Rounding
from certlra.support.errors import GaveUpError
from certlra.terms.linear import SparseRow, TermIndex
from certlra.terms.ranges import Range, ranges_of
from certlra.terms.rational import Rational
from certlra.terms.table import TermLit

Values: TypeAlias = dict[TermIndex, Rational]

LATTICE_INTERVAL: Final = 4  # rounds at first. It grows with their number
LATTICE_SLOWING: Final = 20
LONGEST_HERMITE_COEFFICIENT: Final = 14  # bits. Longer ones slow every later pivot
# With huge numbers, a round on the lattice is dear, and a dive may never reach a limit.
HUGE_LATTICE_INTERVAL: Final = 34
HUGE_DIVE: Final = 60  # rounds at first
DIVE_SLOWING: Final = 10
LONG_DIVE: Final = 300  # rounds
FIRST_OMEGA_ROUND: Final = 1000
OMEGA_ROWS_PER_ROUND: Final = 10
MOST_OMEGA_ROWS: Final = 5_000_000  # as the engine


@final
class IntegerSolver:
    def __init__(self, encoder: Encoder, keeps_rows: bool) -> None:
        self.encoder = encoder
        self.terms = encoder.terms
        self.budget = encoder.search.budget
        self.theory = encoder.theory
        self.prover = Prover(self.terms, encoder.log)
        self.branching = Branching(encoder)
        self.cuts = GomoryCuts(self.theory, self.prover)
        self.primal: Primal | None = None  # for an objective, to split at the relaxed optimum
        self.keeps_rows = keeps_rows
        self.work = self.theory.integer_work
        self.rounds = 0  # in this query
        self.next_lattice = 0
        self.next_omega = FIRST_OMEGA_ROUND
        self.next_restart = HUGE_DIVE

    def begin_query(self) -> None:
        self.rounds, self.next_lattice, self.next_omega = 0, 0, FIRST_OMEGA_ROUND
        self.next_restart = HUGE_DIVE

    def is_diving(self) -> bool:
        """Whether the splits have just gone on long, with few conflicts to learn from."""
        conflicts = self.encoder.search.learner.conflicts
        return self.rounds == LONG_DIVE and conflicts < 2 * LONG_DIVE

    def solution(self) -> Values | None:
        """After the search says SAT: values, whole where need be, that satisfy the atoms in use.

        After None, the search must go on. It has a new decision or lemma, an exact check to make,
        or a fresh start.
        """
        theory = self.theory
        self.work.rounds += 1
        if not theory.uses_simplex:
            return self._omega(MOST_OMEGA_ROWS)
        self.budget.poll()
        self.rounds += 1
        if theory.simplex.sharp is not None and self.rounds >= self.next_restart:
            self.next_restart = self.rounds + HUGE_DIVE + self.rounds // DIVE_SLOWING
            self.encoder.search.backtrack(0)
            theory.simplex.reset_basis()
            return None
        if theory.is_exact:
            return self._exact_round(theory.columns.values())
        theory.insists = not self._quick_round()
        return None

    def _quick_round(self) -> bool:
        primal = self.primal
        if primal is not None:
            primal.descend()
            primal.steer_repairs()
        columns = self.theory.seemingly_fractional()
        if not columns or self.rounds >= min(self.next_lattice, self.next_omega):
            return False
        column = self.branching.choose(columns)
        if self.rounds % 2 == 0:
            clause, step = self.cuts.lemma(column)
            if clause and (not self.keeps_rows or self.terms.of(clause[0]).is_integer):
                self.encoder.add_lemma(clause, step)
                return True
        return self.branching.at_estimate(column)

    def _exact_round(self, values: Values) -> Values | None:
        fractional = self.theory.columns.fractional(values)
        if not fractional:
            return values
        if self.rounds >= self.next_omega:
            self.next_omega = 2 * self.rounds
            try:
                return self._omega(self.rounds * OMEGA_ROWS_PER_ROUND)
            except GaveUpError:
                pass
        form: SparseRow = {}
        if self.rounds >= self.next_lattice:
            interval = HUGE_LATTICE_INTERVAL if self.theory.simplex.sharp else LATTICE_INTERVAL
            self.next_lattice = self.rounds + interval + self.rounds // LATTICE_SLOWING
            found, form = self._lattice_round(values)
            if found is not None:
                return found
        form = form or {fractional[self.branching.random(len(fractional))]: 1}
        self.branching.at_value(form, values)
        return None

    def _lattice_round(self, values: Values) -> tuple[Values | None, SparseRow]:
        """A solution, or else perhaps a form that is worth a split."""
        self.work.lattice_rounds += 1
        ranges = ranges_of(self.terms, self._needed_literals())
        rounding = Rounding(self.terms, ranges, values, self.budget)
        fixed = [i for i, each in enumerate(ranges) if each.form.is_integer and each.is_fixed()]
        fixed.sort(key=lambda index: len(ranges[index].form.variables))
        form = rounding.impose(fixed)
        if form:
            return None, form
        found = rounding.rounded(values)
        if found is None and (centre := rounding.unit_cube_test()) is not None:
            found = rounding.rounded(centre)
        if found is None and self.work.lattice_rounds % 2 == 0:
            form = rounding.thinnest_form()
            found = rounding.rounded(values) if form else None
        return found, form or ({} if found else self._hermite_form(values))

    def _hermite_form(self, values: Values) -> SparseRow:
        """A form that shows that no whole point meets the rows that are tight at the values.

        Splitting on it is the method of cuts from proofs (Dillig, Dillig and Aiken 2009).
        """
        simplex, bounds = self.theory.simplex, self.theory.simplex.bounds
        tight: list[tuple[bool, int, SimplexVar]] = []
        for column in self.theory.columns.with_forms():
            if not simplex.tableau.is_basic[column] and not bounds.is_free(column):
                form, reached = self.theory.columns.form(column), simplex.tight_bounds(column)
                if form.is_integer and reached:
                    tight.append((len(reached) == 1, len(form.variables), column))
        ranges = [Range(self.theory.columns.form(column)) for _, _, column in sorted(tight)]
        found = Rounding(self.terms, ranges, values, self.budget).impose(list(range(len(ranges))))
        is_short = all(c.bit_length() <= LONGEST_HERMITE_COEFFICIENT for c in found.values())
        return found if is_short else {}

    def _omega(self, most_rows: int) -> Values | None:
        from certlra.integers.derivations import Derivation, prove
        from certlra.integers.omega import OmegaTest

        self.work.omega_tests += 1
        facts = [self.prover.fact(literal, NO_STEP) for literal in self._needed_literals()]
        variables = {variable for fact in facts for variable in fact.term.coefficients}
        rationals = {v for v in variables if not self.terms.items[v].is_integer}
        if rationals and self.keeps_rows:
            raise GaveUpError("the Omega test would derive rows over rationals")
        result = OmegaTest(rationals, most_rows, self.budget).decide(facts)
        if not isinstance(result, Derivation):
            return result
        clause, step = prove(self.prover, result, self.budget)
        self.encoder.add_lemma(clause, step)
        return None

    def _needed_literals(self) -> list[TermLit]:
        trail = self.encoder.search.trail
        return self.theory.needed_literals(trail, trail.level)

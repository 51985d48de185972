"""Linear arithmetic as the theory of DPLL(T), after Dutertre and de Moura (2006).

Each atom is a pair of bounds in the simplex. A conflict or a theory propagation is a Farkas lemma,
which is logged as a COMB step.
"""

from typing import TYPE_CHECKING, Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.search import Search
from certlra.cdcl.theory import Theory
from certlra.cdcl.trail import UNASSIGNED, Level, Trail
from certlra.certificate.log import COMB, ProofLog
from certlra.simplex.bound_propagation import BoundPropagation
from certlra.simplex.bounds import NO_BOUND, BoundId, Slot
from certlra.simplex.definitions import SimplexVar
from certlra.simplex.simplex import Simplex
from certlra.smt.columns import Columns
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, UNSATISFIABLE, Satisfiability
from certlra.terms.table import AT_LEAST, FALSE, TermLit, TermLit64, TermNode, Terms

if TYPE_CHECKING:
    from certlra.smt.differences import DifferenceGraph

PIVOTS_BEFORE_GRAPH: Final = 300  # an easier problem is not worth making one
WHOLE_WITHIN: Final = 1e-6
NEVER: Final = 1 << 62
SPARSE_ROUNDS_FOR_INTEGERS: Final = 10  # cuts and splits make the tableau dense anyway


@final
class IntegerWork:
    """Counts kept for the search for integers, which is loaded only if it is needed."""

    def __init__(self) -> None:
        self.rounds = 0
        self.splits = 0
        self.cuts = 0
        self.lattice_rounds = 0
        self.omega_tests = 0

    def statistics(self) -> dict[str, int]:
        return {
            "splits": self.splits,
            "cuts": self.cuts,
            "lattice-rounds": self.lattice_rounds,
            "omega-tests": self.omega_tests,
        }


@final
class ArithmeticTheory(Theory):
    """After `link`, `bound_of` and `literal_of` are inverse, and both respect negation.

    The bounds asserted in the simplex are those of the trail's first `taken` literals. They never
    cross, since unit propagation over the bound axioms would have found that conflict first.

    While there is a `graph`, it takes the simplex's place until the final check.
    """

    def __init__(self, terms: Terms, log: ProofLog, budget: Budget) -> None:
        super().__init__()
        self.log = log
        self.simplex = Simplex(budget)
        self.columns = Columns(terms, self.simplex)
        self.uses_simplex = True  # if not, the bounds are only kept
        self.insists = False  # on an exact `final_check` next, though integers seem fractional
        self.is_exact = False  # the last `final_check` was
        self.integer_work = IntegerWork()
        self.propagation = BoundPropagation(self.simplex)
        self.propagates = False  # there are bounds on integers
        self.reasons = Stack()
        self.multipliers = Stack()
        self.new_atoms: list[TermNode] = []
        self.new_literals = Stack()
        self.bound_of = vec[BoundId]()  # by literal of the search
        self.literal_of = vec[Lit]()  # by bound
        self.label_of = vec[TermLit64]()  # by bound: its literal in the term table
        self.is_wanted = vec[bool]()  # by literal: whether a clause of the problem holds it
        self.taken: i64 = 0  # how much of the trail the simplex has
        self.marks = Stack()  # for each bound asserted: its place on the trail, the mark before it
        self.graph: DifferenceGraph | None = None
        self.in_graph: i64 = 0  # how much of the trail the graph has
        self.graph_due: i64 = NEVER  # after so many pivots

    def add_atom(self, atom: TermNode, literal: Lit) -> None:
        """Make a new positive literal of the search stand for an inequality, after `link`."""
        self.new_atoms.append(atom)
        self.new_literals.push(literal)
        while len(self.bound_of) < literal + 2:
            self.bound_of = append(self.bound_of, NO_BOUND)
            self.is_wanted = append(self.is_wanted, False)

    def link(self, search: Search) -> None:
        """Give the new atoms their bounds."""
        if not self.new_atoms:
            return
        first_new = len(self.simplex.bounds.values)
        self.graph, self.graph_due = None, self.simplex.pivots + PIVOTS_BEFORE_GRAPH + first_new
        while len(self.literal_of) < first_new:  # some values that the simplex adds are no atoms
            self.literal_of, self.label_of = append(self.literal_of, 0), append(self.label_of, 0)
        variables = self.columns.add([atom.form for atom in self.new_atoms])
        for index, atom in enumerate(self.new_atoms):
            flip = 1 if atom.kind == AT_LEAST else 0
            if atom.is_integer:
                upper = self.simplex.bounds.add_whole_pair(variables[index], atom.bound)
                self.propagation.register(upper)
                self.propagates = self.uses_simplex
                self.simplex.sparse_rounds = SPARSE_ROUNDS_FOR_INTEGERS
            else:
                upper = self.simplex.bounds.add_pair(variables[index], atom.bound, flip == 1)
            for side in range(2):
                literal: Lit = self.new_literals.at(index) ^ flip ^ side
                self.bound_of[literal] = upper + side
                self.literal_of = append(self.literal_of, literal)
                self.label_of = append(self.label_of, search.derivations.label(literal))
        self.new_atoms, self.new_literals.size = [], 0
        for variable in sorted(set(variables)):
            self._add_bound_axioms(search, variable, first_new)

    def _add_bound_axioms(self, search: Search, variable: SimplexVar, first_new: BoundId) -> None:
        """Let each bound imply the next weaker one, so that one bound settles the other atoms.

        These binary clauses do what the paper calls unate propagation.
        """
        self.simplex.bounds.rank(variable)
        uppers, clash = self.simplex.bounds.uppers, self.reasons
        for index in range(uppers.start[variable] + 1, uppers.end[variable]):
            tighter, weaker = uppers.pool[index - 1], uppers.pool[index]
            if max(tighter, weaker) >= first_new:
                clash.size = 0
                clash.push(tighter)
                clash.push(weaker + 1)
                self._start_lemma(clash)
                self.log.add_number(1)
                self.log.add_number(1)
                search.add_lemma(self.lemma, self.lemma_step, True)

    def check(self, trail: Trail) -> Satisfiability:
        graph = self.graph
        if graph is not None:
            answer = self._check_differences(graph, trail)
            if answer != UNDECIDED:
                return answer
            self.graph = None
        self._assert_bounds(trail)
        if self.propagates and self._finds_propagations(trail):
            return SATISFIABLE  # they are cheaper than pivots, and the search will ask again
        return self._explained(self.simplex.check()) if self.uses_simplex else SATISFIABLE

    def _check_differences(self, graph: "DifferenceGraph", trail: Trail) -> Satisfiability:
        literals, bound_of = trail.literals, self.bound_of
        for index in range(self.in_graph, trail.size):
            literal = literals[index]
            if literal < len(bound_of) and bound_of[literal] != NO_BOUND:
                answer = graph.add(bound_of[literal], index)
                if answer == UNSATISFIABLE:
                    self._start_lemma(graph.cycle)
                    for _ in range(graph.cycle.size):
                        self.log.add_number(1)
                if answer != SATISFIABLE:
                    self.in_graph = index
                    return answer
        self.in_graph = trail.size
        return SATISFIABLE

    def _assert_bounds(self, trail: Trail) -> None:
        simplex, literals, bound_of = self.simplex, trail.literals, self.bound_of
        for index in range(self.taken, trail.size):
            literal = literals[index]
            if literal < len(bound_of) and bound_of[literal] != NO_BOUND:
                self.marks.push(simplex.mark())
                self.marks.push(index)
                simplex.assert_bound(bound_of[literal])
                if self.propagates and simplex.mark() != self.marks.at(self.marks.size - 2):
                    self.propagation.notice(bound_of[literal])
        self.taken = trail.size

    def next_propagation(self, trail: Trail) -> bool:
        found = self.propagation.found
        while found.size > 0:
            side, bound = found.pop(), found.pop()
            if trail.values[self.literal_of[bound]] == UNASSIGNED:
                self.propagation.reasons(bound, side, self.reasons, self.multipliers)
                self._start_lemma(self.reasons)
                for index in range(self.multipliers.size):
                    self.log.add_number(self.multipliers.at(index))
                return True
        return False

    def final_check(self, trail: Trail) -> Satisfiability:
        """While integers seem fractional the search is not over, and certainty can wait."""
        if self.graph is not None:
            self._assert_bounds(trail)
            answer = self._explained(self.simplex.check())
            if answer != SATISFIABLE:
                return answer
        self.is_exact = self.uses_simplex and (self.insists or not self.seemingly_fractional())
        self.insists = False
        return self._explained(self.simplex.confirm()) if self.is_exact else SATISFIABLE

    def seemingly_fractional(self) -> list[SimplexVar]:
        reals = self.simplex.estimates.reals
        found: list[SimplexVar] = []
        for index in range(self.columns.integers.size):
            size = abs(reals[self.columns.integers.at(index)])
            if size < 1e9 and WHOLE_WITHIN < size - float(i64(size)) < 1.0 - WHOLE_WITHIN:
                found.append(self.columns.integers.at(index))
        return found

    def needed_literals(self, trail: Trail, level: Level) -> list[TermLit]:
        """The tightest atoms, true up to a level, that clauses of the problem hold."""
        bounds = self.simplex.bounds
        tightest: dict[Slot, BoundId] = {}
        for index in range(trail.level_starts.at(level) if level < trail.level else trail.size):
            literal = trail.literals[index]
            if literal < len(self.bound_of) and self.is_wanted[literal]:
                bound = self.bound_of[literal]
                slot = bounds.slots[bound]
                if slot not in tightest or bounds.cuts_off(bound, tightest[slot]):
                    tightest[slot] = bound
        return [self.label_of[bound] for bound in tightest.values()]

    def backtrack(self, trail_size: i64) -> None:
        marks = self.marks
        while marks.size > 0 and marks.at(marks.size - 1) >= trail_size:
            marks.pop()
            self.simplex.undo_to(marks.pop())
        self.taken = min(self.taken, trail_size)
        if self.graph is not None:
            self.graph.backtrack(trail_size)
            self.in_graph = min(self.in_graph, trail_size)

    def choose_phase(self, literal: Lit) -> Lit:
        """Decide an atom the way that the current values have it, which needs no pivot."""
        if literal >= len(self.bound_of) or self.bound_of[literal] == NO_BOUND:
            return literal
        # A side that no clause wants would only shut out alternatives that a pivot can still reach.
        if not self.is_wanted[literal ^ 1]:
            return literal
        return literal if self.seems_to_hold(self.bound_of[literal]) else literal ^ 1

    def seems_to_hold(self, bound: BoundId) -> bool:
        graph = self.graph
        return self.simplex.seems_to_hold(bound) if graph is None else graph.is_met(bound)

    def wants_restart(self) -> bool:
        return self.simplex.is_stale() or self.simplex.pivots >= self.graph_due

    def restart(self) -> None:
        if self.simplex.is_stale():
            self.simplex.reset_basis()
        if self.simplex.pivots >= self.graph_due:
            from certlra.smt.differences import DifferenceGraph

            graph, self.graph_due, self.in_graph = DifferenceGraph(self.simplex.bounds), NEVER, 0
            if graph.take_atoms(self.columns.terms, self.label_of):
                self.graph = graph

    def _finds_propagations(self, trail: Trail) -> bool:
        self.propagation.search()
        found = self.propagation.found
        for index in range(0, found.size, 2):
            if trail.values[self.literal_of[found.at(index)]] == UNASSIGNED:
                return True
        found.size = 0
        return False

    def _explained(self, answer: Satisfiability) -> Satisfiability:
        """Pass on the simplex's answer, with its conflict, if it has one, as the lemma."""
        if answer == UNSATISFIABLE:
            self._start_lemma(self.simplex.conflict)
            for index in range(self.simplex.conflict.size):
                self.log.add_number(self.simplex.multiplier(index))
        return answer

    def _start_lemma(self, bounds: Stack) -> None:
        """Say that some bounds cannot all hold. The caller adds their multipliers to the log."""
        self.lemma.size = 0
        self.lemma_step = self.log.begin(COMB, bounds.size + 1)
        self.log.add(FALSE)
        for index in range(bounds.size):
            self.lemma.push(self.literal_of[bounds.at(index)] ^ 1)
            self.log.add(self.label_of[bounds.at(index)])
        self.log.add_number(1)

"""One DPLL(T) search, with its simplex, encoder and proof log.

It is incremental by selector literals, also called activation literals (Eén and Sörensson 2003).
The clauses of a pushed level hold the negation of its selector. A query assumes the selectors in
force, and a pop makes one false for good.
"""

from typing import TYPE_CHECKING, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.search import Search
from certlra.certificate.log import NO_STEP, ProofLog, StepId
from certlra.certificate.trimming import TrimmedProof
from certlra.simplex.simplex import UNLIMITED
from certlra.smt.arithmetic import ArithmeticTheory
from certlra.smt.encoder import NONE, Encoder, Goal
from certlra.smt.preprocess.ite_lifting import IteLifting
from certlra.support.arrays import stack_of
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, Satisfiability
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.rational import Rational
from certlra.terms.table import AT_MOST, FALSE, TRUE, TermLit, Terms

if TYPE_CHECKING:
    from certlra.smt.integers.rounds import IntegerSolver
    from certlra.smt.preprocess.postponed import Postponed

FIRST_PATIENCE: Final = 100  # rounds of the search for integers
PATIENCE_GROWTH: Final = 8
WORK_BEFORE_HANDING_OVER: Final = 5_000_000  # about as long as loading the guide takes


@final
class StartOver:
    """Why an engine has no answer. It is spent, and the query must be put again in this way."""


WITH_MORE_CAUTION: Final = StartOver()  # it does not admit a new formula
AS_PROGRAM: Final = StartOver()  # the tableau has worked long on a plain conjunction
AS_INTEGER_PROGRAM: Final = StartOver()  # so has branching. Only this leaves the engine of use
IN_ANOTHER_ORDER: Final = StartOver()  # branching seems lost under the first Boolean choices


@final
class Core:
    """Literals that cannot all hold, and the step for the clause of their negations."""

    def __init__(self, hopes: list[TermLit], step: StepId) -> None:
        self.hopes = hopes
        self.step = step


@final
class Scope:
    """Assertions of one level, which hold while `selector` is assumed."""

    def __init__(self, level: int, selector: Lit) -> None:
        self.level = level
        self.selector = selector
        self.variables = 1


@final
class Engine:
    """The levels of `scopes` increase. Equalities are solved only before any variable is made.

    A selector is `true` in the proof, since its clauses are used only while it is assumed.
    """

    def __init__(self, terms: Terms, budget: Budget, lifts: bool, method: str) -> None:
        self.terms = terms
        self.log = ProofLog()
        self.theory = ArithmeticTheory(terms, self.log, budget)
        self.theory.uses_simplex = method != "omega"
        self.search = Search(self.theory, self.log, budget)
        self.encoder = Encoder(self.search, self.theory, IteLifting(terms, self.log, lifts))
        self.integers: IntegerSolver | None = None
        self.keeps_rows = False
        self.postponed: Postponed | None = None
        self.patience = FIRST_PATIENCE
        self.scopes: list[Scope] = []
        self.dead_variables = 0  # made for formulas that are no longer in force

    def __del__(self) -> None:
        """The log and its provers hold each other, and the command collects no cycles."""
        self.log.provers.clear()

    def serve_functions(self, mistakes: int) -> None:
        """Equip it for functions and sorts. Its models are then only candidates, for `Functions`.

        `mistakes` is for `SymbolicTerms`.
        """
        from certlra.cdcl.guidance import ValueGuide
        from certlra.smt.congruence.theory import EqualityTheory
        from certlra.smt.outlook import ArithmeticOutlook
        from certlra.smt.preprocess.postponed import Postponed
        from certlra.smt.preprocess.symbolic import SymbolicTerms

        search, encoder = self.search, self.encoder
        self.postponed = Postponed(self.terms, self.log)
        encoder.equivalences = self.postponed.equivalences
        symbolic = SymbolicTerms(self.terms, mistakes)
        search.theory = encoder.equalities = EqualityTheory(self.theory, symbolic, search.trail)
        search.decisions.guide = ValueGuide(ArithmeticOutlook(encoder))

    def has_mistaken_a_term(self) -> bool:
        """Whether that is why it does not admit a formula. If not, it has lifted a choice."""
        return self.encoder.equalities is not None and self.encoder.equalities.symbolic.is_outdated

    def size(self) -> int:
        return len(self.search.trail.levels)

    def admit(self, literals: list[TermLit]) -> bool:
        """Ask before `add`. If not, the engine is spent, and a more cautious one is needed."""
        return self.encoder.admit(literals)

    def add(self, literals: list[TermLit], first_index: int, level: int) -> None:
        """Assert admitted formulas, numbered from `first_index`, at the highest level so far."""
        self.search.backtrack(0)
        facts = self.encoder.conjuncts(self._assume(literals, first_index))
        if level == 0:
            is_first = first_index == 0 and self.size() == 0
            if self.size() == 0 and not self.keeps_rows:
                for fact in facts:
                    if not self.encoder.is_symbolic(self.terms.of(fact.literal)):
                        self.encoder.substitution.solve(fact.literal, fact.step)
            if self.postponed is not None and is_first:
                self._add_all_but_postponed(facts, self.postponed)
            else:
                self.encoder.add(facts, NONE)
            return
        if not self.scopes or self.scopes[-1].level != level:
            self.scopes.append(Scope(level, self.search.add_variable(TRUE)))
        before = self.size()
        self.encoder.add(facts, self.scopes[-1].selector)
        self.scopes[-1].variables += self.size() - before

    def add_theorems(self, theorems: dict[TermLit, StepId]) -> bool:
        """Formulas that hold at every level, with their steps. False if they are not admitted."""
        if not self.admit(list(theorems)):
            return False
        self.search.backtrack(0)
        before = self.size()
        self.encoder.add([Goal([], formula, step) for formula, step in theorems.items()], NONE)
        if self.scopes:  # they are of little use once it is popped
            self.scopes[-1].variables += self.size() - before
        return True

    def pop_to(self, level: int) -> None:
        while self.scopes and self.scopes[-1].level > level:
            scope = self.scopes.pop()
            self.search.backtrack(0)
            self.search.add_clause(stack_of([scope.selector ^ 1]), NO_STEP)
            self.dead_variables += scope.variables

    def check(
        self,
        assumptions: list[TermLit],
        first_index: int,
        may_hand_over: bool = False,
        may_reorder: bool = False,
    ) -> Valuation | TrimmedProof | StartOver:
        """Decide the assertions with some assumptions, which are numbered from `first_index`."""
        if not self.admit(assumptions):
            return WITH_MORE_CAUTION
        assumed = self._begin_query(assumptions, first_index)
        if isinstance(assumed, TrimmedProof):
            return assumed
        is_conjunction = self.search.decisions.relevancy.words.size == 0
        last_round = UNLIMITED
        if may_hand_over and is_conjunction:
            last_round = self.theory.integer_work.rounds + self.patience
            if not self.terms.has_integers:
                self.theory.simplex.most_work = WORK_BEFORE_HANDING_OVER
        found = self._solve(assumed, UNLIMITED, last_round, may_reorder and not is_conjunction)
        if found is None:
            return AS_PROGRAM
        return TrimmedProof(self.log, found.step) if isinstance(found, Core) else found

    def attempt(
        self, assumptions: list[TermLit], first_index: int, effort: int
    ) -> Valuation | TrimmedProof | None:
        """As `check`, for assumptions that it is sure to admit. None if the effort runs out."""
        is_admitted = self.admit(assumptions)
        assert is_admitted
        assumed = self._begin_query(assumptions, first_index)
        if isinstance(assumed, TrimmedProof):
            return assumed
        found = self._solve_within(assumed, effort)
        return TrimmedProof(self.log, found.step) if isinstance(found, Core) else found

    def hope_for(
        self, hopes: list[TermLit], assumptions: list[TermLit], first_index: int, effort: int
    ) -> Valuation | Core | None:
        """As `attempt`, for assumptions that have a model, and inequalities that may have none.

        Those are over the simplex's own variables.
        """
        self.search.backtrack(0)
        hoped = [self.encoder.atom_literal(hope) for hope in hopes]
        assumed = self._begin_query(assumptions, first_index)
        assert not isinstance(assumed, TrimmedProof)
        for literal in hoped:
            assumed.setdefault(literal, NO_STEP)
        found = self._solve_within(assumed, effort)
        if isinstance(found, Core):
            self.log.is_transient[found.step] = False  # no clause of the search keeps it
        return found

    def add_row(self, inequality: TermLit, step: StepId) -> None:
        """One over the simplex's own variables, which is to hold in all later queries."""
        self.search.backtrack(0)
        self.encoder.add([Goal([], inequality, step)], NONE)

    def effort(self) -> int:
        """A measure of the work so far that is the same in every run."""
        return int(self.search.learner.conflicts) + self.theory.integer_work.rounds

    def aim_at(self, cost: Linear) -> None:
        """Give the terms in a cost their meaning, and let it steer the search for integers.

        If the engine lifts, the cost must be over declared variables alone.
        """
        self.search.backtrack(0)
        self.drop_aim()
        is_admitted = self.admit([self.terms.compare(AT_MOST, cost)])
        assert is_admitted
        cost = self.encoder.substitution.reduced(cost)
        self.encoder.define(vec[i64](cost.variables()))
        self.encoder.add([], NONE)
        self.theory.link(self.search)
        if self.terms.has_integers and not cost.is_constant():
            from certlra.simplex.primal import Primal

            objective = self.theory.columns.add_objective(cost)
            self._integers().primal = Primal(self.theory.simplex, objective)

    def drop_aim(self) -> None:
        self.theory.simplex.rules.has_reduced_costs = False
        if self.integers is not None:
            self.integers.primal = None

    def statistics(self) -> dict[str, int]:
        search, simplex = self.search, self.theory.simplex
        has_integer_work = self.terms.has_integers or self.integers is not None
        return {
            "conflicts": search.learner.conflicts,
            "decisions": search.decisions.count,
            "propagations": search.trail.propagations,
            "restarts": search.restarts.count,
            "pivots": simplex.pivots,
            "row-operations": simplex.tableau.row_operations,
            "wide-row-operations": simplex.tableau.wide_operations,
            "variables": self.size(),
            **(self.theory.integer_work.statistics() if has_integer_work else {}),
        }

    def _add_all_but_postponed(self, facts: list[Goal], postponed: "Postponed") -> None:
        assert self.encoder.equalities is not None
        postponed.choose(
            {fact.literal: fact.step for fact in facts}, self.encoder.equalities.symbolic
        )
        self.encoder.add([fact for fact in facts if not postponed.holds(fact.literal)], NONE)
        for clause, step in postponed.disequalities.items():
            self.encoder.tell_closure(Goal([], clause, step))

    def _begin_query(
        self, assumptions: list[TermLit], first_index: int
    ) -> dict[Lit, StepId] | TrimmedProof:
        """What the search is to assume, with no limit on its work, or an outright refutation."""
        self.search.backtrack(0)
        before = self.size()
        assumed = {scope.selector: NO_STEP for scope in self.scopes}
        for fact in self._assume(assumptions, first_index):
            fact = self.encoder.substituted(fact)
            if fact.literal == FALSE:
                return TrimmedProof(self.log, fact.step)
            if fact.literal != TRUE:
                assumed[self.encoder.literal(fact.literal)] = fact.step
        self.encoder.add([], NONE)
        self.dead_variables += self.size() - before + 1
        self.theory.link(self.search)
        self.theory.simplex.most_work = self.search.most_conflicts = UNLIMITED
        if self.integers is not None:
            self.integers.begin_query()
        return assumed

    def _solve_within(self, assumed: dict[Lit, StepId], effort: int) -> Valuation | Core | None:
        self.search.budget.poll()  # a short search does not
        self.search.most_conflicts = self.search.learner.conflicts + effort
        found = self._solve(assumed, self.effort() + effort, UNLIMITED, False)
        assert not isinstance(found, StartOver)
        return found

    def _solve(
        self, assumed: dict[Lit, StepId], most_effort: int, last_round: int, may_reorder: bool
    ) -> Valuation | Core | StartOver | None:
        """None if the effort runs out, or the search or the simplex reaches its limit."""
        while (answer := self._search(assumed)) == SATISFIABLE:
            values = self._solution()
            if values is not None:
                return self.model(values)
            if self.effort() >= most_effort:
                return None
            if self.theory.integer_work.rounds >= last_round:
                self.patience *= PATIENCE_GROWTH
                return AS_INTEGER_PROGRAM
            if may_reorder and self._integers().is_diving():
                return IN_ANOTHER_ORDER
        if answer == UNDECIDED:
            return None
        log, step = self.log, self.search.refutation
        clause = range(log.first_literal(step), log.after_literals(step))
        return Core([int(log.word(position)) ^ 1 for position in clause], step)

    def _search(self, assumed: dict[Lit, StepId]) -> Satisfiability:
        """Run it, and give congruence closure the atoms for which that stops it."""
        answer, equalities = self.search.solve(assumed), self.encoder.equalities
        while answer == UNDECIDED and equalities is not None and equalities.shortcuts.wanted:
            self.search.backtrack(0)
            while equalities.shortcuts.wanted:
                equalities.shortcuts.add(self.encoder.literal(equalities.shortcuts.wanted.pop()))
            answer = self.search.solve(assumed)
        return answer

    def _solution(self) -> dict[TermIndex, Rational] | None:
        """After the search says SAT. None if it must go on, for the sake of the integers."""
        theory = self.theory
        if theory.uses_simplex and theory.columns.integers.size == 0:
            return theory.columns.values()
        if self.integers is None and theory.is_exact:
            values = theory.columns.values()
            if not theory.columns.fractional(values):
                return values
        return self._integers().solution()

    def _integers(self) -> "IntegerSolver":
        """Many problems never need it, and loading it takes a tenth of a small run."""
        if self.integers is None:
            from certlra.smt.integers.rounds import IntegerSolver

            self.integers = IntegerSolver(self.encoder, self.keeps_rows)
        return self.integers

    def _assume(self, literals: list[TermLit], first_index: int) -> list[Goal]:
        return [
            Goal([], literal, self.log.assume(literal, first_index + offset))
            for offset, literal in enumerate(literals)
        ]

    def model(self, values: dict[TermIndex, Rational]) -> Valuation:
        """These values, with the search's own for the Booleans."""
        model = Valuation(self.terms)
        for index in self.encoder.booleans:
            model.truths[index] = self.search.is_true(self.encoder.variables.get(index))
        model.numbers = values
        if self.encoder.equalities is not None:
            values.update(self.encoder.equalities.values())
        self.encoder.substitution.complete(model)
        return model

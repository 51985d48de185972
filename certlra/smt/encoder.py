"""Turns formulas into clauses (CNF), each with the step that proves it.

This is the Tseitin encoding (Tseitin 1968), in the Plaisted-Greenbaum form (Plaisted and Greenbaum
1986): a variable implies its formula only in the polarities in which clauses use it. Unlike there,
a formula gets a variable only if it is shared or sits among other alternatives. Otherwise its
definition is written straight into the clause that holds it.

In the proof, a Tseitin variable is the formula itself, so its clauses are `define` steps.
"""

from typing import TYPE_CHECKING, Final, final

from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

from certlra.cdcl.clauses import Lit
from certlra.cdcl.relevancy import NO_OWNER
from certlra.cdcl.search import Search
from certlra.certificate.log import DEFINE, NO_STEP, RESOLVE, StepId
from certlra.smt.arithmetic import ArithmeticTheory
from certlra.smt.preprocess.ite_lifting import NO_CHOICE, Case, IteLifting
from certlra.smt.preprocess.substitution import Substitution
from certlra.smt.preprocess.tabulation import Tabulation
from certlra.support.arrays import Stack, WordMap, stack_of
from certlra.terms.linear import TermIndex
from certlra.terms.table import (
    AND,
    AT_LEAST,
    AT_MOST,
    BOOL,
    CHOICE,
    EQUAL,
    FALSE,
    FLOOR,
    ITE,
    TRUE,
    XOR,
    TermLit,
    TermLit64,
    TermNode,
)

if TYPE_CHECKING:
    from certlra.smt.congruence.theory import EqualityTheory
    from certlra.smt.preprocess.equivalences import Equivalences
    from certlra.smt.preprocess.linearisation import Linearisation
    from certlra.smt.preprocess.strides import Strides

NONE: Final = -1
HUGE: Final = 1 << 50  # a float cannot tell a larger bound from the next
LONGEST_GUARD: Final = 3  # a longer one is not copied into each clause of a definition


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class Goal:
    """The clause `guard or literal`, proved by `step`, or a tautology if that is NO_STEP."""

    def __init__(self, guard: list[TermLit], literal: TermLit64, step: StepId) -> None:
        self.guard = guard
        self.literal = literal
        self.step = step


@final
class Encoder:
    """Once `add` has returned, no goal is waiting, and each `defined` literal has its clauses.

    The atoms that the theory gets hold no solved variable and no lifted choice.
    """

    def __init__(self, search: Search, theory: ArithmeticTheory, lifting: IteLifting) -> None:
        self.terms = lifting.terms
        self.log = lifting.log
        self.search = search
        self.theory = theory
        self.lifting = lifting
        self.substitution = Substitution(self.terms, self.log)
        self.strides: Strides | None = None
        self.linearisation: Linearisation | None = None
        self.finds_strides = False  # and indicators and equal quotients
        self.has_objective = False
        self.uses = WordMap(0)  # by term index: how many terms it is directly below
        self.tabulation = Tabulation(self.terms, self.log, self.uses, search.budget)
        self.variables = WordMap(NONE)  # by term index: its positive literal in the search
        self.defined = WordMap(0)  # the literals and choices whose definitions are made or queued
        self.booleans: list[TermIndex] = []  # the declared ones that have variables
        self.goals: list[Goal] = []
        self.definitions: list[Goal] = []  # kept apart, since they take no selector
        self.equalities: EqualityTheory | None = None
        self.equivalences: Equivalences | None = None
        self.named: list[Goal] = []  # the definitions that those give
        self.unbound: dict[TermIndex, list[Goal]] = {}  # equalities of nests with no variable yet
        self.selector: Lit = NONE
        self.owner: Lit = NO_OWNER  # of the clauses being made
        self.goals_done: i64 = 0
        self.waiting = Stack()
        self.clause = Stack()
        self.hints = Stack()

    def admit(self, literals: list[TermLit]) -> bool:
        """Count the uses of terms in formulas that are about to be encoded, and plan by them.

        False if they need a variable for a choice that has been lifted, or arithmetic on a symbolic
        term. The encoder is then spent.
        """
        new_terms = self.terms.visit(literals, self.uses)
        arguments: list[TermIndex] = []
        if self.equalities is not None:
            self.equalities.symbolic.take(new_terms)
            if self.equalities.symbolic.is_outdated:
                return False
            arguments = self.equalities.choices_to_define(new_terms)
        if self.finds_strides and self.terms.has_integers:
            new_terms += self._factor(new_terms)
        variables = self._linearise(new_terms) if self.finds_strides else []
        if not self.lifting.select(new_terms, self.uses, variables + arguments):
            return False
        self.tabulation.select(new_terms)
        self.define(vec[i64](variables))
        return True

    def conjuncts(self, facts: list[Goal]) -> list[Goal]:
        """Split goals with no guard at every conjunction."""
        found: list[Goal] = []
        seen = WordMap(0)
        waiting = facts[::-1]
        while waiting:
            fact = waiting.pop()
            if seen.get(fact.literal) == 0:
                seen.set(fact.literal, 1)
                term = self.terms.of(fact.literal)
                if term.kind == AND and fact.literal & 1 == 0:
                    self._split(fact, term, waiting)
                else:
                    found.append(fact)
        return found

    def add(self, facts: list[Goal], selector: Lit) -> None:
        """Add clauses that make the facts hold whenever the selector, if there is one, is true.

        The list is emptied.
        """
        facts.reverse()
        self.selector, self.goals = selector, facts
        self.owner = NO_OWNER if selector == NONE else selector
        self._drain()
        self.selector = NONE
        while self.definitions or self.named:
            while self.named:
                goal = self.named.pop()
                self.owner = self.literal(goal.guard[0] ^ 1)
                self.goals.append(goal)
                self._drain()
            definitions, self.definitions = self.definitions, []
            for goal in definitions:
                self.owner = self.literal(goal.literal) if goal.step == NO_STEP else NO_OWNER
                self.goals.append(goal)
                self._drain()

    def substituted(self, goal: Goal) -> Goal:
        literal = self.substitution.apply(goal.literal)
        if literal == goal.literal:
            return goal
        if literal == TRUE:
            return Goal(goal.guard, TRUE, NO_STEP)
        return self._replaced(goal, goal.guard, literal, self.substitution.bridge(goal.literal))

    def literal(self, literal: TermLit64) -> Lit:
        """The search's literal for a formula. It implies the formula once `add` has returned."""
        positive = self.variables.get(literal >> 1)
        if positive == NONE:
            positive = self._add_variable(literal & ~1)
            if self.equalities is not None:
                self._add_to_closure(self.equalities, self.terms.of(literal), positive)
            if self.terms.of(literal).kind in (AT_MOST, AT_LEAST):  # at first, only if it holds
                self.search.decisions.saved_phases[positive >> 1] = positive ^ (literal & 1) ^ 1
        if self.defined.get(literal) == 0:
            self.defined.set(literal, 1)
            term = self.terms.of(literal)
            if self._is_gate(term):
                self.definitions.append(Goal([literal ^ 1], literal, NO_STEP))
            elif term.kind == AT_MOST or term.kind == AT_LEAST:
                self.theory.is_wanted[positive ^ (literal & 1)] = True
            elif (known := self.equivalences) is not None and literal >> 1 in known.by_variable:
                implied, step = known.implied(literal)
                self.named.append(Goal([literal ^ 1], implied, step))
        return positive ^ (literal & 1)

    def atom_literal(self, literal: TermLit64) -> Lit:
        """The search's literal for an inequality over the simplex's variables, in no clause."""
        positive = self.variables.get(literal >> 1)
        return (self._add_variable(literal & ~1) if positive == NONE else positive) ^ (literal & 1)

    def add_lemma(self, clause: list[TermLit], step: StepId) -> None:
        """Add a clause of such inequalities, during the search."""
        literals = stack_of(list({int(self.atom_literal(literal)): None for literal in clause}))
        self.theory.link(self.search)
        self.search.add_lemma(literals, step, False)

    def tell_closure(self, disequality: Goal) -> None:
        """Give a proved one to congruence closure alone, if that has both of its sides."""
        goal = self.substituted(disequality)
        term, equalities = self.terms.of(goal.literal), self.equalities
        if equalities is not None and equalities.has_sides_of(term) and not self._is_lifted(term):
            positive = self.variables.get(goal.literal >> 1)
            if positive == NONE:
                positive = self._add_variable(goal.literal ^ 1)
                self._add_to_closure(equalities, term, positive)
            self.search.add_clause(stack_of([positive ^ 1]), goal.step)

    def define(self, variables: vec[i64]) -> None:
        """Queue the definitions of the choices and floors among some numeric terms."""
        for index in variables:
            kind = self.terms.items[index].kind
            if (kind == CHOICE or kind == FLOOR) and self.defined.get(2 * index) == 0:
                self.defined.set(2 * index, 1)
                for goal in self.unbound.pop(index, []):
                    self._split(goal, self.terms.of(goal.literal), self.definitions)
                if self.tabulation.roots.get(index) == 1:
                    table = self.tabulation.table(index)
                    values, step = list(table.by_value), table.step_to_some_value()
                    self.definitions.append(Goal(values[1:], values[0], step))
                    continue
                for case in self.lifting.definition(index):
                    guard = [] if case.escape == FALSE else [case.escape]
                    self.definitions.append(Goal(guard, case.outcome, case.step))

    def is_symbolic(self, term: TermNode) -> bool:
        """Whether it is an equality that congruence closure decides alone."""
        return self.equalities is not None and self.equalities.symbolic.holds_sides_of(term)

    def _add_to_closure(self, equalities: "EqualityTheory", term: TermNode, literal: Lit) -> None:
        if term.is_atom() and not self._is_lifted(term):
            if abs(term.bound.numerator) > HUGE * term.bound.denominator:
                self.theory.simplex.sharpen()
            choices = equalities.choices_to_define(equalities.add_atom(term, literal))
            self.define(vec[i64]([c for c in choices if self.lifting.lifted.get(c) == 0]))

    def _factor(self, new_terms: list[TermIndex]) -> list[TermIndex]:
        """Solve for the choices that have strides. Return the terms that this brings in."""
        strides = self.strides
        if strides is None:
            from certlra.smt.preprocess.strides import Strides

            strides = self.strides = Strides(self.terms, self.log)
        equalities: list[TermLit] = []
        for choice in strides.factor(new_terms):
            fact = strides.equalities[choice]
            self.substitution.solve_for(choice, fact.literal, fact.step)
            equalities.append(fact.literal)
        return self.terms.visit(equalities, self.uses)

    def _linearise(self, new_terms: list[TermIndex]) -> list[TermIndex]:
        """Queue the lemmas that this finds. Return the terms that need their definitions."""
        linearisation, items = self.linearisation, self.terms.items
        if linearisation is None:
            if not any(CHOICE <= items[index].kind <= FLOOR for index in new_terms):
                return []
            from certlra.smt.preprocess.linearisation import Linearisation

            linearisation = Linearisation(self.substitution, self.uses, self.search.budget)
            self.linearisation = linearisation
        relations = linearisation.relate(new_terms, self.has_objective)
        self.definitions += [Goal(guard, atom, step) for guard, atom, step in relations.lemmas]
        return relations.variables

    def _drain(self) -> None:
        while self.goals:
            self.goals_done += 1
            if self.goals_done & 1023 == 0:
                self.search.budget.poll()
            goal = self.substituted(self.goals.pop())
            if goal.literal != TRUE:
                self._expand(goal)

    def _expand(self, goal: Goal) -> None:
        literal, term = goal.literal, self.terms.of(goal.literal)
        if goal.step != NO_STEP and not self._may_open(literal, len(goal.guard)):
            self._start_clause(goal.guard)
            self.clause.push(literal)
            self._emit(goal.step)
        elif self.tabulation.covers(term):
            self._tabulate(goal, term)
        elif term.kind == XOR or term.kind == ITE or self._is_lifted(term):
            for case in self._cases(literal, term):
                guard = [*goal.guard, case.escape]
                self.goals.append(self._replaced(goal, guard, case.outcome, case.step))
        elif literal & 1 == 0:
            self._split(goal, term, self.goals)
        else:
            self._add_disjunction(goal)

    def _tabulate(self, goal: Goal, equality: TermNode) -> None:
        """The goal is a definition. If the nest has or gets a variable, it binds that too."""
        nest = equality.form.variables[0]
        table = self.tabulation.table(nest)
        if goal.literal & 1 == 1:
            for leaf in table.leaves_with(goal.literal ^ 1):
                self.goals.append(Goal(goal.guard, leaf.guard ^ 1, table.step_from_guard(leaf)))
            return
        self._start_clause(goal.guard)
        for leaf in table.leaves_with(goal.literal):
            self.clause.push(leaf.guard)
        self._emit(table.step_to_guards(goal.literal))
        if self.defined.get(2 * nest) == 1:
            self._split(goal, equality, self.goals)
        else:
            self.unbound.setdefault(nest, []).append(goal)

    def _may_open(self, literal: TermLit64, guard_size: i64) -> bool:
        """Whether to write out the definition of a literal in place of a variable for it."""
        term, index = self.terms.of(literal), literal >> 1
        if guard_size > LONGEST_GUARD or not self._is_gate(term) or self.tabulation.covers(term):
            return False
        return self.uses.get(index) <= 1 and self.variables.get(index) == NONE

    def _is_gate(self, term: TermNode) -> bool:
        if term.kind == EQUAL and not self.is_symbolic(term):
            return True
        return AND <= term.kind <= ITE or self._is_lifted(term)

    def _is_lifted(self, term: TermNode) -> bool:
        return term.is_atom() and self.lifting.choice_to_lift(term) != NO_CHOICE

    def _split(self, goal: Goal, conjunction: TermNode, goals: list[Goal]) -> None:
        parts, log = self.terms.conjuncts(conjunction), self.log
        for index in range(len(parts) - 1, -1, -1):
            part: TermLit64 = parts[index]
            step = log.begin(DEFINE, 2)
            log.add(goal.literal ^ 1)
            log.add(part)
            log.add(goal.literal >> 1)
            goals.append(self._replaced(goal, goal.guard, part, step))

    def _replaced(self, goal: Goal, guard: list[TermLit], literal: TermLit64, step: StepId) -> Goal:
        """Resolve a goal with a step that takes its literal to another. The guard may grow."""
        if goal.step == NO_STEP:
            return Goal(guard, literal, step)
        resolvent = self.log.begin(RESOLVE, len(guard) + 1)
        for other in guard:
            self.log.add(other)
        self.log.add(literal)
        self.log.add(step)
        self.log.add(goal.step)
        return Goal(guard, literal, resolvent)

    def _cases(self, literal: TermLit, term: TermNode) -> list[Case]:
        if term.is_atom():
            return self.lifting.cases(literal, self.lifting.choice_to_lift(term))
        condition, last = term.parts[0], term.parts[len(term.parts) - 1]
        outcomes = [term.parts[1] if term.kind == ITE else last ^ 1, last]
        cases: list[Case] = []
        for side in range(2):
            escape, outcome = condition ^ side ^ 1, outcomes[side] ^ (literal & 1)
            step = self.log.define(literal >> 1, [literal ^ 1, escape, outcome])
            cases.append(Case(escape, outcome, step))
        return cases

    def _add_disjunction(self, goal: Goal) -> None:
        step, clause = self._flatten(goal), self.clause
        gates: i64 = 0
        gate: TermLit64 = 0
        for index in range(len(goal.guard), clause.size):
            if self._may_open(clause.at(index), clause.size - 1):
                gates, gate = gates + 1, clause.at(index)
        if gates == 1:
            self.goals.append(
                Goal([other for other in clause.to_list() if other != gate], gate, step)
            )
        else:
            self._emit(step)

    def _flatten(self, goal: Goal) -> StepId:
        """Make one clause of a disjunction and the unshared ones within it, and return its step."""
        log, waiting = self.log, self.waiting
        self._start_clause(goal.guard)
        if goal.step != NO_STEP:
            self.hints.push(goal.step)
        waiting.push(goal.literal)
        while waiting.size > 0:
            literal = waiting.pop()
            parts = self.terms.conjuncts(self.terms.of(literal))
            self.hints.push(log.begin(DEFINE, len(parts) + 1))
            log.add(literal ^ 1)
            for part in parts:
                inner: TermLit64 = part ^ 1
                log.add(inner)
                if inner & 1 == 1 and self.terms.of(inner).kind == AND and self._may_open(inner, 0):
                    waiting.push(inner)
                else:
                    self.clause.push(inner)
            log.add(literal >> 1)
        return self._derive_clause()

    def _start_clause(self, guard: list[TermLit]) -> None:
        self.clause.size = 0
        for literal in guard:
            self.clause.push(literal)

    def _derive_clause(self) -> StepId:
        """The step for the clause, from the hints, the last first. A lone hint is that step."""
        if self.hints.size == 1:
            return self.hints.pop()
        step = self.log.begin(RESOLVE, self.clause.size)
        for index in range(self.clause.size):
            self.log.add(self.clause.at(index))
        while self.hints.size > 0:
            self.log.add(self.hints.pop())
        return step

    def _emit(self, step: StepId) -> None:
        """Substitute in the clause, and hand it to the search."""
        clause, literals = self.clause, self.clause.items
        self.hints.push(step)
        for index in range(clause.size):
            rewritten = self.substitution.apply(literals[index])
            if rewritten == TRUE:
                self.hints.size = 0
                return
            if rewritten != literals[index]:
                self.hints.push(self.substitution.bridge(literals[index]))
                literals[index] = rewritten
        step = self._derive_clause()
        size, clause.size = clause.size, 0
        for index in range(size):
            if literals[index] != FALSE:
                clause.push(self.literal(literals[index]))
        if self.selector != NONE:
            clause.push(self.selector ^ 1)
        if self.search.add_clause(clause, step):
            self.search.decisions.relevancy.add_clause(clause, self.owner)

    def _add_variable(self, label: TermLit64) -> Lit:
        literal, term = self.search.add_variable(label), self.terms.of(label)
        self.variables.set(label >> 1, literal)
        if term.kind == BOOL:
            self.booleans.append(label >> 1)
        elif not self._is_gate(term):
            if term.kind != EQUAL:
                self.theory.add_atom(term, literal)
            self.define(term.form.variables)
        return literal

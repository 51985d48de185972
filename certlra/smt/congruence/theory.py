"""Congruence closure and arithmetic, side by side as the search's theory.

They exchange nothing but the literals on the trail. So the closure is complete only for symbolic
terms. Elsewhere it prunes, and `Functions` supplies the lemmas that are still missing.
"""

from typing import final

from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.cdcl.theory import Theory
from certlra.cdcl.trail import UNASSIGNED, Trail
from certlra.smt.arithmetic import ArithmeticTheory
from certlra.smt.congruence.closure import NO_LITERAL, Closure
from certlra.smt.congruence.explanations import Explainer
from certlra.smt.congruence.nodes import NO_NODE, NOT_POSITIVE, POSITIVE, Nodes
from certlra.smt.congruence.shortcuts import Shortcuts
from certlra.smt.preprocess.symbolic import SymbolicTerms, equates_two_terms
from certlra.support.arrays import Stack
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, UNSATISFIABLE, Satisfiability
from certlra.terms.linear import TermIndex, constant
from certlra.terms.rational import Rational
from certlra.terms.table import APPLICATION, AT_MOST, CHOICE, EQUAL, TermNode


@final
class EqualityTheory(Theory):
    """The closure has the trail's first `taken` literals.

    `check` is UNDECIDED while shortcuts are wanted. The caller makes them at level 0.
    """

    def __init__(self, arithmetic: ArithmeticTheory, symbolic: SymbolicTerms, trail: Trail) -> None:
        super().__init__()
        self.lemma = arithmetic.lemma
        self.arithmetic = arithmetic
        self.symbolic = symbolic
        self.terms = symbolic.terms
        self.nodes = Nodes(self.terms)
        self.closure = Closure(self.nodes, trail)
        self.shortcuts = Shortcuts(self.nodes, symbolic)
        self.explainer = Explainer(self.closure, self.shortcuts, arithmetic.log, self.lemma)
        self.taken: i64 = 0
        self.next_implied: i64 = 0
        self.marks = Stack()  # those of the closure, each followed by what was taken by then

    def has_sides_of(self, term: TermNode) -> bool:
        """Whether it is an equality of two terms that have nodes."""
        if not equates_two_terms(term):
            return False
        return all(self.nodes.of_terms.get(side) != NO_NODE for side in term.form.variables)

    def choices_to_define(self, new_terms: list[TermIndex]) -> list[TermIndex]:
        """Those that are arguments of new applications, and are symbolic or stand for formulas."""
        items, found = self.terms.items, list[TermIndex]()
        for index in new_terms:
            if items[index].kind == APPLICATION:
                lones = [items[argument.lone_variable()] for argument in items[index].branches]
                found += [int(term.index) for term in lones if self._is_plain_choice(term)]
        return found

    def add_atom(self, atom: TermNode, literal: Lit) -> list[TermIndex]:
        """At level 0, for a new variable of the search. Return the terms that got nodes."""
        nodes, variables = self.nodes, atom.form.variables
        if equates_two_terms(atom):
            nodes.equate(literal, nodes.of_term(variables[0]), nodes.of_term(variables[1]))
            self.closure.take_new_literal(literal)
        elif atom.kind == EQUAL and len(variables) == 1:
            nodes.equate(literal, nodes.of_term(variables[0]), nodes.of_sum(constant(atom.bound)))
            self.closure.take_new_literal(literal)
        elif self._denies_predicate(atom):
            sign = nodes.add_sign_of(self.terms.items[variables[0]])
            nodes.equate(literal, sign, NOT_POSITIVE)
            nodes.equate(literal ^ 1, sign, POSITIVE)
            self.closure.take_new_nodes()
        new_terms, nodes.new_terms.size = nodes.new_terms.to_list(), 0
        return new_terms

    def values(self) -> dict[TermIndex, Rational]:
        """After the search says SAT: for the symbolic terms, one number for each class."""
        numbers: dict[int, Rational] = {}
        values: dict[TermIndex, Rational] = {}
        for node, meaning in enumerate(self.nodes.meanings):
            if (index := meaning.lone_variable()) and self.symbolic.holds(index):
                values[index] = numbers.setdefault(self.closure.roots[node], Rational(len(numbers)))
        return values

    def check(self, trail: Trail) -> Satisfiability:
        if not self._take_literals(trail):
            closure = self.closure
            if closure.broken != NO_LITERAL:
                self.lemma_step = self.explainer.equality(closure.broken)
            else:
                self.lemma_step = self.explainer.clash(closure.clash.at(0), closure.clash.at(1))
            return UNSATISFIABLE
        if len(self.shortcuts.wanted) > 0:
            return UNDECIDED
        if self._has_propagation(trail):
            return SATISFIABLE  # that is cheaper than pivots, and the search will ask again
        return self._passed_on(self.arithmetic.check(trail))

    def next_propagation(self, trail: Trail) -> bool:
        if self._has_propagation(trail):
            self.lemma_step = self.explainer.equality(self.closure.implied.at(self.next_implied))
            return True
        is_found = self.arithmetic.next_propagation(trail)
        self.lemma_step = self.arithmetic.lemma_step
        return is_found

    def final_check(self, trail: Trail) -> Satisfiability:
        return self._passed_on(self.arithmetic.final_check(trail))

    def backtrack(self, trail_size: i64) -> None:
        self.arithmetic.backtrack(trail_size)
        while self.taken > trail_size:
            self.taken, self.next_implied = self.marks.pop(), 0
            self.closure.pop_mark(self.marks)

    def wants_restart(self) -> bool:
        return self.arithmetic.wants_restart()

    def restart(self) -> None:
        self.arithmetic.restart()

    def _is_plain_choice(self, term: TermNode) -> bool:
        if term.kind != CHOICE:
            return False
        return self.symbolic.holds(i64(term.index)) or all(b.is_constant() for b in term.branches)

    def _denies_predicate(self, atom: TermNode) -> bool:
        if atom.kind != AT_MOST or len(atom.form.variables) != 1 or atom.bound.numerator != 0:
            return False
        term = self.terms.items[atom.form.variables[0]]
        return atom.is_integer and term.kind == APPLICATION and term.name in self.terms.predicates

    def _take_literals(self, trail: Trail) -> bool:
        """False at a contradiction."""
        closure, lefts, first = self.closure, self.nodes.lefts, self.taken
        if trail.level > 0 and first < trail.size:
            closure.push_mark(self.marks)
            self.marks.push(first)
        self.taken = trail.size
        if not closure.close():
            return False
        for index in range(first, trail.size):
            literal = trail.literals[index]
            if literal >= len(lefts):
                continue
            if lefts[literal] != NO_NODE:
                if not closure.equate(literal):
                    return False
            elif lefts[literal ^ 1] != NO_NODE and not closure.examine(literal ^ 1):
                return False
        return True

    def _has_propagation(self, trail: Trail) -> bool:
        """They go in the order found, so that each may serve to explain the later ones."""
        implied = self.closure.implied
        while self.next_implied < implied.size:
            if trail.values[implied.at(self.next_implied)] == UNASSIGNED:
                return True
            self.next_implied += 1
        self.next_implied = implied.size = 0
        return False

    def _passed_on(self, answer: Satisfiability) -> Satisfiability:
        self.lemma_step = self.arithmetic.lemma_step
        return answer

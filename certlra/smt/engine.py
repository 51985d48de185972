"""One search with its simplex, encoder and proof log."""

from typing import final

from certlra.arrays import stack_of
from certlra.budget import Budget
from certlra.cdcl.search import Search
from certlra.certificate.log import NO_STEP, ProofLog
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.arithmetic import Arithmetic
from certlra.smt.encoder import NONE, Encoder, Goal
from certlra.smt.lifting import Lifting
from certlra.terms.model import Model
from certlra.terms.table import FALSE, REAL, TRUE, Terms


@final
class Frame:
    """Assertions of one level, which hold while `selector` is assumed."""

    def __init__(self, level: int, selector: int) -> None:
        self.level = level
        self.selector = selector
        self.variables = 1


@final
class Engine:
    """A selector is `true` in the proof, since its clauses are used only while it is assumed."""

    def __init__(self, terms: Terms, budget: Budget, lifts: bool) -> None:
        self.terms = terms
        self.log = ProofLog()
        self.theory = Arithmetic(self.log, budget)
        self.search = Search(self.theory, self.log, budget)
        self.encoder = Encoder(self.search, self.theory, Lifting(terms, self.log, lifts))
        self.frames: list[Frame] = []
        self.dead_variables = 0  # made for formulas that are no longer in force

    def size(self) -> int:
        return len(self.search.trail.levels)

    def add(self, literals: list[int], first_index: int, level: int) -> None:
        """Assert formulas, numbered from `first_index`, at the highest level so far."""
        self.search.backtrack(0)
        facts = self.encoder.conjuncts(self._assume(literals, first_index))
        if level == 0:
            if self.size() == 0:
                for fact in facts:
                    self.encoder.substitution.solve(fact.literal, fact.step)
            self.encoder.add(facts, NONE)
            return
        if not self.frames or self.frames[-1].level != level:
            self.frames.append(Frame(level, self.search.add_variable(TRUE)))
        before = self.size()
        self.encoder.add(facts, self.frames[-1].selector)
        self.frames[-1].variables += self.size() - before

    def pop_to(self, level: int) -> None:
        while self.frames and self.frames[-1].level > level:
            frame = self.frames.pop()
            self.search.backtrack(0)
            self.search.add_clause(stack_of([frame.selector ^ 1]), NO_STEP)
            self.dead_variables += frame.variables

    def check(self, assumptions: list[int], first_index: int) -> Model | TrimmedProof:
        self.search.backtrack(0)
        before = self.size()
        assumed = {frame.selector: NO_STEP for frame in self.frames}
        for fact in self._assume(assumptions, first_index):
            fact = self.encoder.substituted(fact)
            if fact.literal == FALSE:
                return TrimmedProof(self.log, fact.step)
            if fact.literal != TRUE:
                assumed[self.encoder.literal(fact.literal)] = fact.step
        self.encoder.add([], NONE)
        self.dead_variables += self.size() - before + 1
        self.theory.link(self.search)
        refutation = self.search.solve(assumed)
        return self._model() if refutation == NO_STEP else TrimmedProof(self.log, refutation)

    def statistics(self) -> dict[str, int]:
        search, simplex = self.search, self.theory.simplex
        return {
            "conflicts": search.learner.conflicts,
            "decisions": search.decisions.count,
            "propagations": search.trail.propagations,
            "restarts": search.restarts.count,
            "pivots": simplex.pivots,
            "row-operations": simplex.tableau.row_operations,
            "wide-row-operations": simplex.tableau.wide_operations,
            "variables": self.size(),
        }

    def _assume(self, literals: list[int], first_index: int) -> list[Goal]:
        self.encoder.count_uses(literals)
        return [
            Goal([], literal, self.log.assume(literal, first_index + offset))
            for offset, literal in enumerate(literals)
        ]

    def _model(self) -> Model:
        model, items = Model(self.terms), self.terms.items
        for index in self.encoder.booleans:
            model.truths[index] = self.search.is_true(self.encoder.variables.get(index))
        for index, value in self.theory.columns.values().items():
            if index >= 0 and items[index].kind == REAL:
                model.numbers[index] = value
        self.encoder.substitution.complete(model)
        return model

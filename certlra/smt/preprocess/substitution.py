"""Gaussian elimination: solves short asserted equalities, and substitutes them into every atom."""

from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import NO_STEP, LazyProver, ProofLog, StepId
from certlra.smt.preprocess.rewriting import Rewrite, rewritten
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, Sum, TermIndex, constant
from certlra.terms.linear import variable as term_of
from certlra.terms.model import Valuation
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import times
from certlra.terms.table import APPLICATION, EQUAL, FALSE, NUMBER, TermLit, TermLit64, Terms

LONGEST_EQUALITY: Final = 4  # longer ones would make other atoms longer


@final
class Substitution(LazyProver):
    """No equality in `solved` mentions a solved variable other than its own."""

    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.terms = terms
        self.log = log
        self.solved: dict[TermIndex, TermLit] = {}  # by variable: its equality
        self.steps: dict[TermLit, StepId] = {}  # by equality: the step that proves it
        self.users: dict[TermIndex, list[TermIndex]] = {}  # those solved in terms of a variable
        self.targets = WordMap(-1)  # by term index
        self.solutions: dict[TermIndex, Linear] = {}  # of the solved variables met by `apply`
        self.bridges = WordMap(NO_STEP)  # by literal
        self.total = PackedSum()
        self.number: i64 = 0
        self.number = log.enlist(self)

    def solve(self, literal: TermLit, step: StepId) -> None:
        """Use a proved literal if it is a suitable equality, and no atom is rewritten yet."""
        if literal & 1 or not self._solvable_for(literal) or not self.targets.is_empty():
            return
        if self._mentions_solved(literal):
            literal, step = self._derive(Rewrite(self.terms, literal, self.solved), step)
            if not self._solvable_for(literal):
                return
        variables = self._solvable_for(literal)
        chosen = variables[-1]
        for variable in variables:
            if len(self.users.get(variable, [])) < len(self.users.get(chosen, [])):
                chosen = variable
        self._eliminate(chosen, literal, step)

    def solve_for(self, variable: TermIndex, equality: TermLit, step: StepId) -> bool:
        """At any time, for a variable that no atom rewritten so far has held.

        False if the equalities solved before it leave this one of no use for that.
        """
        if self._mentions_solved(equality):
            equality, step = self._derive(Rewrite(self.terms, equality, self.solved), step)
        form = self.terms.of(equality).form
        if variable not in form.variables:
            return False
        if form.is_integer and abs(form.linear().coefficients[variable]) != 1:
            return False
        self._eliminate(variable, equality, step)
        return True

    def apply(self, literal: TermLit64) -> TermLit64:
        if len(self.solved) == 0 or not self.terms.of(literal).is_atom():
            return literal
        target = self.targets.get(literal >> 1)
        if target < 0:
            target = literal & ~1
            if self._mentions_solved(target):
                atom = self.terms.of(literal)
                for variable in atom.form.variables:
                    if variable in self.solved and variable not in self.solutions:
                        self.solutions[variable] = self._solution(variable)
                target = rewritten(self.terms, atom, self.solutions, self.total)
            self.targets.set(literal >> 1, target)
        return target ^ (literal & 1)

    def bridge(self, literal: TermLit64) -> StepId:
        """The step for: a literal implies the other one, not TRUE, that `apply` made of it."""
        if self.bridges.get(literal) == NO_STEP:
            self.bridges.set(literal, self.log.defer(self.number, literal))
        return self.bridges.get(literal)

    def prove(self, key: i64) -> StepId:
        rewrite = Rewrite(self.terms, key & ~1, self.solved)
        hints = [self.steps[equality] for equality in rewrite.equalities]
        hints.append(rewrite.prove(self.log, key & 1))
        return self.log.resolve([key ^ 1, self.apply(key)], hints)

    def reduced(self, term: Linear) -> Linear:
        """An equal term with no solved variable."""
        total = Sum()
        total.add(term)
        for variable in [v for v in term.coefficients if v in self.solved]:
            excess = self.terms.of(self.solved[variable]).excess()
            total.add_multiple(excess, term.factor_to_cancel(variable, excess))
        return total.result()

    def complete(self, model: Valuation) -> None:
        """Give the solved variables their values."""
        for variable in self.solved:
            model.numbers[variable] = model.known_number(self._solution(variable))

    def _solution(self, index: TermIndex) -> Linear:
        equality = self.terms.of(self.solved[index])
        variables, coefficients = equality.form.variables, equality.form.coefficients
        own = coefficients[list(variables).index(index)]
        sign = 1 if own > 0 else -1
        self.total.clear()
        self.total.add(constant(equality.bound), sign, abs(own))
        for position, other in enumerate(variables):
            if other != index:
                self.total.add(term_of(other), times(-sign, coefficients[position]), abs(own))
        return self.total.result()

    def _solvable_for(self, literal: TermLit) -> list[TermIndex]:
        """An integer qualifies only if the equality makes it whole whenever the others are."""
        term, items = self.terms.of(literal), self.terms.items
        form = term.form
        if term.kind != EQUAL or len(form.variables) > LONGEST_EQUALITY:
            return []
        if not all(items[variable].kind in (NUMBER, APPLICATION) for variable in form.variables):
            return []
        if not form.is_integer:
            return [variable for variable in form.variables if not items[variable].is_integer]
        if term.bound.denominator != 1:
            return []
        return [v for i, v in enumerate(form.variables) if abs(form.coefficients[i]) == 1]

    def _mentions_solved(self, atom: TermLit) -> bool:
        return any(variable in self.solved for variable in self.terms.of(atom).form.variables)

    def _derive(self, rewrite: Rewrite, step: StepId) -> tuple[TermLit, StepId]:
        if rewrite.target <= FALSE:
            return rewrite.target, step
        hints = [step] + [self.steps[equality] for equality in rewrite.equalities]
        return rewrite.target, self.log.resolve(
            [rewrite.target], [*hints, rewrite.prove(self.log, 0)]
        )

    def _eliminate(self, variable: TermIndex, equality: TermLit, step: StepId) -> None:
        self._record(variable, equality, step)
        for user in self.users.pop(variable, []):
            earlier = self.solved[user]
            if variable in self.terms.of(earlier).form.variables:
                rewrite = Rewrite(self.terms, earlier, {variable: equality})
                self._record(user, *self._derive(rewrite, self.steps[earlier]))

    def _record(self, variable: TermIndex, equality: TermLit, step: StepId) -> None:
        self.solved[variable], self.steps[equality] = equality, step
        for other in self.terms.of(equality).form.variables:
            if other != variable:
                self.users.setdefault(other, []).append(variable)

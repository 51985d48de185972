"""Fourier-Motzkin elimination (Fourier 1826; Motzkin 1936).

It removes variables from a conjunction by adding up pairs of its rows. Equalities go first, by
Gaussian elimination. Each inequality then has a history: a set of the inequalities that it is a sum
of. After k variables are gone, a sum of more than k + 1 is implied by other rows, which is
Chernikov's rule (Chernikov 1965; also Kohler 1967). Of two parallel rows only the tighter is kept,
with the intersection of their histories. With its own history it could later fail the rule where
the row that it replaced would have passed, and rows would be lost.
"""

from typing import Final, final

from certlra.certificate.facts import EQUALS, STRICT, Fact, Prover
from certlra.simplex.row_set import RowSet
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError
from certlra.terms.linear import TermIndex
from certlra.terms.model import Valuation
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import FALSE, TRUE, TermLit

MOST_ROWS: Final = 20_000
MOST_PAIRS: Final = 20_000_000
ROWS_BEFORE_PRUNING: Final = 60  # by the simplex, in a projection


@final
class EliminationRow:
    def __init__(self, fact: Fact, history: int) -> None:
        self.fact = fact
        self.history = history  # one bit for each inequality


@final
class FourierMotzkin:
    """Eliminates every variable but those to keep. Then `contradiction` or `remaining` is set."""

    def __init__(
        self,
        prover: Prover,
        facts: list[Fact],
        keep: set[TermIndex],
        budget: Budget,
        keeps_shadows: bool = False,
    ) -> None:
        self.prover = prover
        self.keep = keep
        self.budget = budget
        self.contradiction: Fact | None = None
        self.remaining: list[Fact] = []
        self.stages: list[
            tuple[TermIndex, list[Fact]]
        ] = []  # each variable, with the facts that bind it
        self.shadows: list[list[TermLit]] = []  # if they are wanted: the rows before each stage
        self.keeps_shadows = keeps_shadows
        self.rows: dict[int, EliminationRow] = {}  # by form and side
        self.eliminated = 0  # since the histories began
        self._run(facts)

    def model(self) -> Valuation:
        """With nothing kept and no contradiction: values by back-substitution."""
        model = Valuation(self.prover.terms)
        for variable, facts in reversed(self.stages):
            model.numbers[variable] = _value_within(variable, facts, model)
        return model

    def _run(self, facts: list[Fact]) -> None:
        self._start_histories(self._solve_equalities(facts))
        while self.contradiction is None and (variable := self._cheapest_variable()) >= 0:
            self._eliminate(variable)
            if self.keep and len(self.rows) > ROWS_BEFORE_PRUNING:
                self._start_histories(RowSet(self._facts(), self.budget).without_redundancy())
        self.remaining += self._facts()

    def _facts(self) -> list[Fact]:
        return [row.fact for row in self.rows.values()]

    def _note_shadow(self, facts: list[Fact]) -> None:
        if self.keeps_shadows:
            self.shadows.append([fact.literal for fact in self.remaining + facts])

    def _solve_equalities(self, facts: list[Fact]) -> list[Fact]:
        """Return the inequalities that are left. Equalities over kept variables go last."""
        while equalities := [fact for fact in facts if fact.relation == EQUALS]:
            self.budget.poll()
            usable = [
                fact for fact in equalities if not self.keep.issuperset(fact.term.coefficients)
            ]
            equality = min(usable or equalities, key=lambda fact: len(fact.term.coefficients))
            variable = max(
                [v for v in equality.term.coefficients if v not in self.keep or not usable]
            )
            self._note_shadow(facts)
            self.stages.append((variable, [equality]))
            if not usable:
                self.remaining.append(equality)
            facts = [
                self._substituted(fact, variable, equality)
                for fact in facts
                if fact is not equality
            ]
        return facts

    def _substituted(self, fact: Fact, variable: TermIndex, equality: Fact) -> Fact:
        if variable not in fact.term.coefficients:
            return fact
        factor = fact.term.factor_to_cancel(variable, equality.term)
        return self.prover.combine([fact, equality], [ONE, factor])

    def _start_histories(self, facts: list[Fact]) -> None:
        self.rows, self.eliminated = {}, 0
        for fact in facts:
            self._add(fact, -1)
        for index, row in enumerate(self.rows.values()):
            row.history = 1 << index

    def _add(self, fact: Fact, history: int) -> None:
        if fact.literal == FALSE:
            self.contradiction = fact
        elif fact.literal != TRUE:
            form = self.prover.terms.of(fact.literal).form
            key = 2 * form.index + (fact.term.coefficients[form.variables[0]] > 0)
            row = self.rows.setdefault(key, EliminationRow(fact, history))
            row.history &= history
            if (
                fact.term.offset().compare(row.fact.term.offset())
                or fact.relation - row.fact.relation
            ) > 0:
                row.fact = fact

    def _cheapest_variable(self) -> TermIndex:
        """The one that adds the fewest rows, or -1. One that is bounded on one side adds none."""
        counts: dict[TermIndex, list[int]] = {}
        for row in self.rows.values():
            for variable, coefficient in row.fact.term.coefficients.items():
                if variable not in self.keep:
                    counts.setdefault(variable, [0, 0])[1 if coefficient > 0 else 0] += 1
        growth = [(sides[0] * sides[1] - sides[0] - sides[1], v) for v, sides in counts.items()]
        return min(growth)[1] if growth else -1

    def _eliminate(self, variable: TermIndex) -> None:
        """Afterwards no row holds the variable, and the rows are the projection of those before."""
        self._note_shadow(self._facts())
        keys = [key for key, row in self.rows.items() if variable in row.fact.term.coefficients]
        rows = [self.rows.pop(key) for key in keys]
        uppers = [row for row in rows if row.fact.term.coefficients[variable] > 0]
        lowers = [row for row in rows if row.fact.term.coefficients[variable] < 0]
        self.stages.append((variable, [row.fact for row in rows]))
        self.eliminated += 1
        for upper in uppers:
            self.budget.poll()
            if len(self.rows) > MOST_ROWS or len(uppers) * len(lowers) > MOST_PAIRS:
                name = self.prover.terms.items[variable].name
                raise GaveUpError(
                    f"Fourier-Motzkin blew up: eliminating {name!r} pairs {len(uppers):,} "
                    f"upper bounds with {len(lowers):,} lower ones"
                )
            for lower in lowers:
                history = upper.history | lower.history
                if self.contradiction is None and history.bit_count() <= self.eliminated + 1:
                    weights = [
                        -lower.fact.term.coefficient(variable),
                        upper.fact.term.coefficient(variable),
                    ]
                    self._add(self.prover.combine([upper.fact, lower.fact], weights), history)


def _value_within(variable: TermIndex, facts: list[Fact], model: Valuation) -> Rational:
    """The plainest value that meets some facts, once their other variables have values."""
    lowers: list[Rational] = []
    uppers: list[Rational] = []
    excluded: list[Rational] = []
    for fact in facts:
        coefficient = fact.term.coefficient(variable)
        limit = -model.known_number(fact.term) / coefficient
        if fact.relation == EQUALS:
            return limit
        (uppers if coefficient.numerator > 0 else lowers).append(limit)
        if fact.relation == STRICT:
            excluded.append(limit)
    lowers.sort()
    uppers.sort()
    ends = lowers[-1:] + uppers[:1]
    whole = [
        Rational(end.numerator // end.denominator + step) for end in ends for step in (0, 1, -1)
    ]
    for value in [ZERO, *ends, *whole]:
        outside = (lowers and value < lowers[-1]) or (uppers and uppers[0] < value)
        if not outside and all(value.compare(limit) != 0 for limit in excluded):
            return value
    return (ends[0] + ends[1]) / Rational(2)

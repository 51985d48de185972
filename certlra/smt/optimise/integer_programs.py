"""Hands a conjunction of rows over integers and rationals to branch and cut.

A floor is a column with its two defining rows. A choice between two numbers by a Boolean variable
is tied to that variable's *indicator*, which is the choice between 1 and 0.
"""

from typing import Final, final

from certlra.certificate.log import ProofLog, StepId
from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.lp.pivoting import AbandonedError
from certlra.milp.answering import IntegerProgramSolver
from certlra.milp.incumbent import Cutoffs, Incumbent
from certlra.milp.literals import restated, whole_limit
from certlra.milp.model import BREAKDOWNS, Cost, IntegerModel, ModelRow, ProvedLimit
from certlra.smt.preprocess.conjuncts import all_conjuncts
from certlra.smt.preprocess.indicators import Indicators
from certlra.smt.preprocess.inferences import Inferences
from certlra.smt.preprocess.ite_lifting import floor_cases
from certlra.support.budget import Budget
from certlra.terms.linear import (
    Linear,
    TermIndex,
    constant,
    negated,
    variable,
)
from certlra.terms.model import Valuation
from certlra.terms.objectives import Objective
from certlra.terms.ranges import LOWER, UPPER, Range, ranges_of
from certlra.terms.rational import ONE, ZERO
from certlra.terms.table import (
    BOOL,
    CHOICE,
    EQUAL,
    FLOOR,
    NUMBER,
    TRUE,
    TermLit,
    TermNode,
    Terms,
)

MOST_SMALL_ENTRIES: Final = 30  # the search's proof of such a program is quick, and easier to read
FIRST_TURN_WORK: Final = 100_000_000
TURN_GROWTH: Final = 8
MOST_TURNS: Final = 10


@final
class IntegerProgram:
    """For one query. `steps` has the literal of each row, once the formulas have been read."""

    def __init__(self, terms: Terms, budget: Budget, adds_choices: bool, keeps_rows: bool) -> None:
        self.terms = terms
        self.adds_choices = adds_choices
        self.keeps_rows = keeps_rows
        self.log = ProofLog()
        self.budget = budget
        self.indicators = Indicators(Inferences(terms, self.log, budget))
        self.steps: dict[TermLit, StepId] = {}
        self.columns: dict[TermIndex, bool] = {}  # whether each is whole
        self.truths: dict[TermIndex, TermIndex] = {}  # by indicator
        self.waiting: list[TermIndex] = []
        self.entries = 0
        self.solver: IntegerProgramSolver | None = None
        self.is_worth_more_work = False  # after `decide` has given None

    def optimise(
        self, formulas: list[TermLit], standing: Standing
    ) -> ObjectiveEvidence | TrimmedProof | None:
        """None if the formulas are no program for branch and cut, or if that gives up."""
        try:
            model, start = self._model(formulas, standing.objective.cost), standing.best
            incumbent = self._incumbent(model, standing, len(formulas))
            if start is not None:
                incumbent.offer({v: start.number(variable(v)) for v in model.variables})
            self.solver = standing.prover = IntegerProgramSolver(model, incumbent, self.budget)
            return self.solver.optimum()
        except BREAKDOWNS:
            return None

    def decide(self, formulas: list[TermLit], turn: int) -> Valuation | TrimmedProof | None:
        """With no objective, and with more work at each turn."""
        try:
            model = self._model(formulas, constant(ZERO))
            standing = Standing(Objective(_steering_cost(model), False), ZERO)
            incumbent = self._incumbent(model, standing, len(formulas))
            self.solver = IntegerProgramSolver(model, incumbent, self.budget)
            found = self.solver.any_point(FIRST_TURN_WORK * TURN_GROWTH ** min(turn, MOST_TURNS))
        except BREAKDOWNS:
            return None
        self.is_worth_more_work = True
        return found

    def statistics(self) -> dict[str, int]:
        return {} if self.solver is None else self.solver.statistics()

    def _model(self, formulas: list[TermLit], cost: Linear) -> IntegerModel:
        """Raises AbandonedError if the search is the better method, as where two limits cross."""
        self.waiting, self.entries = cost.variables(), cost.size()
        for conjunct in all_conjuncts(self.terms, self.log, formulas):
            self._add_row(conjunct.literal, conjunct.step)
        while self.waiting:
            index = self.waiting.pop()
            if index not in self.columns:
                self._add_column(index)
        if not any(self.columns.values()) or self.entries <= MOST_SMALL_ENTRIES:
            raise AbandonedError
        variables = sorted(self.columns)
        model = IntegerModel(self.terms, self.log, variables, [self.columns[v] for v in variables])
        for each in ranges_of(self.terms, list(self.steps)):
            row = ModelRow(model, each.form)
            upper, lower = (
                self._limit(model, row, each, UPPER),
                self._limit(model, row, each, LOWER),
            )
            if upper is not None and lower is not None and upper.value < lower.value:
                raise AbandonedError
            if row.size() > 1:
                model.add_row(row, upper, lower)
            else:
                model.limits[2 * row.columns[0] + UPPER] = upper
                model.limits[2 * row.columns[0] + LOWER] = lower
        return model

    def _incumbent(self, model: IntegerModel, standing: Standing, rival_index: int) -> Incumbent:
        model.cost = Cost(model, standing.objective.cost, [], [])
        cutoffs = Cutoffs(self.terms, self.log, standing, rival_index)
        # VIPR can discharge the rival from what follows about integers, but not about rationals.
        cutoffs.may_limit_rationals = not self.keeps_rows
        return Incumbent(cutoffs, standing, self.truths)

    def _limit(
        self, model: IntegerModel, row: ModelRow, within: Range, side: int
    ) -> ProvedLimit | None:
        given = within.limit(side)
        if given is None:
            return None
        step, atom = self.steps[given.literal], self.terms.of(given.literal)
        if given.literal & 1 == 1:
            return restated(model, row, side, given.value, [step])
        if row.is_integer and given.value.denominator != 1 and atom.kind != EQUAL:
            return restated(model, row, side, whole_limit(side, given.value), [step])
        limit = ProvedLimit(given.value, step)
        limit.is_equality = atom.kind == EQUAL
        if row.is_integer and given.value.denominator != 1:
            limit.value = whole_limit(side, given.value)  # so the two cross
        return limit

    def _add_row(self, literal: TermLit, step: StepId) -> None:
        atom = self.terms.of(literal)
        if not atom.is_atom() or (literal & 1 == 1 and not atom.is_integer):
            raise AbandonedError
        self.steps[literal] = step
        self.waiting += list(atom.form.variables)
        self.entries += len(atom.form.variables) if len(atom.form.variables) > 1 else 0

    def _add_column(self, index: TermIndex) -> None:
        term = self.terms.items[index]
        self.columns[index] = term.is_integer
        if term.kind == FLOOR:
            for case in floor_cases(self.terms, self.log, index):
                self._add_row(case.outcome, case.step)
        elif term.kind == CHOICE and self.terms.of(term.parts[0]).kind == BOOL:
            self._add_choice(index, term)
        elif term.kind != NUMBER:
            raise AbandonedError

    def _add_choice(self, index: TermIndex, term: TermNode) -> None:
        if not all(branch.is_constant() for branch in term.branches):
            raise AbandonedError
        condition = term.parts[0]
        indicator = self.terms.choice(condition, constant(ONE), constant(ZERO)).variables()[0]
        if indicator == index:
            self.columns[index], self.truths[index] = True, condition >> 1
            extremes = self.indicators.extremes_of(index)
            self._add_row(extremes.upper.literal, extremes.upper.step)
            self._add_row(extremes.lower.literal, extremes.lower.step)
        elif self.adds_choices:
            self._add_row(*self.indicators.equality(index, indicator, TRUE))
        else:
            raise AbandonedError


def _steering_cost(model: IntegerModel) -> Linear:
    """Where a row over most columns has one limit, it is likely a cost, and worth minimising."""
    longest, cost = (model.columns + 1) // 2 - 1, constant(ZERO)
    for index, row in enumerate(model.rows):
        slot = 2 * (model.columns + index)
        has_upper, has_lower = model.limits[slot] is not None, model.limits[slot + 1] is not None
        if row.size() > longest and has_upper != has_lower:
            longest = row.size()
            cost = row.form.linear() if has_upper else negated(row.form.linear())
    return cost

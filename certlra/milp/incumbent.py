"""The best point so far, and the proved limit on the cost that it gives."""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.facts import tautology
from certlra.certificate.log import LazyProver, ProofLog, StepId
from certlra.certificate.standing import Standing
from certlra.certificate.trimming import TrimmedProof
from certlra.milp.combination import RefutedError
from certlra.milp.literals import restated, strict
from certlra.milp.model import Cost, Inequality, IntegerModel, ProvedLimit, rounded
from certlra.terms.linear import TermIndex, shifted
from certlra.terms.model import Valuation
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import AT_LEAST, FALSE, TermLit, Terms

TIE: Final = 1e-11  # a bound that is this share short of the best cost is taken to reach it
CLEARANCE: Final = 1e-6
RELATIVE_CLEARANCE: Final = 1e-10


@final
class Cutoffs(LazyProver):
    """Steps for `cost < V`. They follow from the rival, which is known only at the end."""

    def __init__(self, terms: Terms, log: ProofLog, standing: Standing, index: int) -> None:
        self.terms = terms
        self.log = log
        self.cost = standing.objective.cost
        self.index = index  # of the rival, among the formulas
        self.number = log.enlist(self)
        self.values: list[Rational] = []
        self.steps: list[StepId] = []
        self.rival = ZERO
        self.may_limit_rationals = True

    def inequality(self, model: IntegerModel, value: Rational) -> Inequality | None:
        """That the model's cost is below a value. It is strict, or else rounded.

        If that cost is a constant, this gives None or raises RefutedError.
        """
        cost, log, row = model.cost, self.log, model.cost.row
        if row is None and cost.offset < value:
            return None
        if not self.values or self.values[-1].compare(value) != 0:
            self.steps.append(log.defer(self.number, len(self.values)))
            self.values.append(value)
        if self.cost.is_constant():
            raise RefutedError(self.steps[-1])
        steps = [self.steps[-1], *cost.steps]
        given = self.terms.form_of(self.cost).linear()
        scale = self.cost.ratio_to(given)
        scale = scale if scale.numerator > 0 else -scale
        multipliers = [each / cost.scale for each in [scale, *cost.multipliers]]
        if row is None:
            raise RefutedError(log.derive(steps, multipliers, FALSE))
        side: i64 = UPPER if cost.sign > 0 else LOWER
        sign, goal = Rational(cost.sign), cost.goal_of(value)
        step = log.derive(steps, multipliers, strict(model, row, side, sign * goal))
        if row.is_integer:
            whole = sign * Rational(goal.ceiling() - 1)
            return Inequality(row, side, restated(model, row, side, whole, [step]))
        limit = ProvedLimit(sign * goal, step)
        limit.is_strict = True
        return Inequality(row, side, limit)

    def proof(self, refutation: StepId, rival: Rational | None) -> TrimmedProof:
        """From `cost < rival`, which must imply each cutoff that the refutation uses."""
        self.rival = rival or ZERO
        for step in self.steps:
            self.log.reopen(step)
        return TrimmedProof(self.log, refutation)

    def prove(self, key: i64) -> StepId:
        log, value = self.log, self.values[key]
        step = log.assume(self._below(self.rival), self.index)
        if value.compare(self.rival) == 0 or self.cost.is_constant():
            return step
        wanted = self._below(value)
        absurd = log.derive([step, tautology(log, wanted ^ 1)], [ONE, ONE], FALSE)
        return log.resolve([wanted], [absurd])

    def _below(self, value: Rational) -> TermLit:
        return self.terms.compare(AT_LEAST, shifted(self.cost, -value), False) ^ 1


@final
class Incumbent:
    """`truths` has, for the indicator of each Boolean variable, that variable."""

    def __init__(
        self, cutoffs: Cutoffs, standing: Standing, truths: dict[TermIndex, TermIndex]
    ) -> None:
        self.cutoffs = cutoffs
        self.standing = standing
        self.truths = truths
        self.cost: Rational | None = None
        self.point: dict[TermIndex, Rational] = {}
        self.count: i64 = 0  # of improvements
        self.is_content = False  # with any point

    def offer(self, point: dict[TermIndex, Rational]) -> bool:
        """A solution of the program as it was given. Whether it is the best so far."""
        model = Valuation(self.cutoffs.terms)
        model.numbers = point.copy()
        for indicator, boolean in self.truths.items():
            model.truths[boolean] = point[indicator].numerator != 0
        cost = model.known_number(self.cutoffs.cost)
        if self.cost is not None and not cost < self.cost:
            return False
        self.cost, self.point, self.standing.best = cost, point, model
        self.count += 1
        return True

    def inequality(self, model: IntegerModel) -> Inequality | None:
        """What a better point satisfies."""
        return None if self.cost is None else self.cutoffs.inequality(model, self.cost)

    def threshold(self, cost: Cost) -> float:
        if self.cost is None:
            return inf
        return -inf if self.is_content else threshold(cost, self.cost)

    def enough(self, cost: Cost) -> float:
        """The goal from which a bound is within the gap that was asked for."""
        target = self.target()
        if target is None:
            return inf
        goal = rounded(cost.goal_of(target))
        return min(cleared(goal), cleared(threshold(cost, target)))

    def target(self) -> Rational | None:
        """The least bound on the cost that is within the gap, if one was asked for."""
        cost, gap = self.cost, self.standing.gap
        if cost is None or gap.numerator == 0:
            return None
        return cost - gap * (cost if cost.numerator > 0 else -cost)


def threshold(cost: Cost, value: Rational) -> float:
    """The least bound on the goal that seems to leave no point whose cost is below a value."""
    exact = cost.goal_of(value)
    goal = rounded(exact)
    tie = goal - TIE * (1.0 + abs(goal))
    if cost.row is None or not cost.row.is_integer:
        return tie
    return min(tie, cleared(rounded(Rational(exact.ceiling() - 1))))


def cleared(goal: float) -> float:
    """So far above it that rounding errors do not account for the difference."""
    return goal + CLEARANCE + RELATIVE_CLEARANCE * abs(goal)

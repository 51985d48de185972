"""Tightens the limits of columns by the rows, exactly (Brearley, Mitra and Williams 1975)."""

from math import inf
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.log import NO_STEP
from certlra.milp.activity import Activity, exact_activity
from certlra.milp.combination import RefutedError
from certlra.milp.implications import LimitProver, WantedLimit
from certlra.milp.literals import tightens, whole_limit
from certlra.milp.model import Inequality, IntegerModel, ModelRow, ProvedLimit, Slot, sign_of
from certlra.support.budget import Budget
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import Rational

MOST_PASSES: Final = 30
LEAST_GAIN: Final = 0.05  # as a share of the range. Less, and limits could creep for ever
LEAST_RANGE: Final = 1e-3
FEW_VALUES: Final = 1000.0
LARGEST_LIMIT: Final = 1e9  # a larger one would harm the simplex more than it helps
LONGEST_DENOMINATOR: Final = 1 << 24
GRID: Final = 1 << 16
NEARLY: Final = 1e-9


@final
class Tightening:
    """Changes the model in place. Its methods raise RefutedError if two limits cross."""

    def __init__(self, model: IntegerModel, budget: Budget) -> None:
        self.model = model
        self.budget = budget
        self.bounds = model.bounds()[: 2 * model.columns]
        self.implications = LimitProver(model)
        self.activity = Activity()
        self.fills_only = False  # so it leaves the limits that there are, and takes any size
        self.changes: i64 = 0
        self.changed_at = vec[i64]([0] * model.columns)  # the count of changes after its latest

    def impose(self, slot: Slot, limit: ProvedLimit) -> None:
        """A limit of a column or a row, if it is tighter."""
        model, total = self.model, self.implications.total
        if not tightens(slot & 1, limit.value, model.limits[slot]):
            return
        model.limits[slot], other = limit, model.limits[slot ^ 1]
        if slot < 2 * model.columns:
            self.changes += 1
            self.bounds[slot], self.changed_at[slot >> 1] = limit.rounded, self.changes
        if other is not None and tightens(slot & 1, limit.value, other):
            total.clear()
            total.add(slot >> 1, 1)
            total.add(slot >> 1, -1)
            raise RefutedError(total.refutation())

    def propagate(self, cutoff: Inequality | None) -> None:
        model = self.model
        seen_at = vec[i64]([-1] * len(model.rows))
        for _ in range(MOST_PASSES):
            self.budget.poll()
            before = self.changes
            for index in range(len(model.rows)):
                if self._has_changed(model.rows[index], seen_at[index]):
                    seen_at[index] = self.changes
                    for side in (UPPER, LOWER):
                        limit = model.limits[2 * (model.columns + index) + side]
                        if limit is not None:
                            self.infer(Inequality(model.rows[index], side, limit))
            if cutoff is not None:
                self.infer(cutoff)
            if self.changes == before:
                return

    def infer(self, inequality: Inequality) -> None:
        """All that one inequality says about its columns."""
        activity, row, sign = self.activity, inequality.row, sign_of(inequality.side)
        activity.measure(row, float(sign), self.bounds)
        right = float(sign) * inequality.limit.rounded
        slack, error = right - activity.least, NEARLY * (activity.size + abs(right))
        if activity.missing > 1 or slack - error >= activity.widest:
            return
        if activity.missing == 0 and slack <= error:
            self.implications.start_from(inequality)
            if self._exact_slack(inequality).numerator < 0:
                step = self.implications.refute()
                assert step != NO_STEP
                raise RefutedError(step)
        positions = [activity.unbounded] if activity.missing == 1 else list(range(row.size()))
        positions = [at for at in positions if self._may_gain(row, sign, at, slack - error)]
        if not positions:
            return
        exact = self._exact_slack(inequality)
        goals: list[WantedLimit] = []
        for position in positions:
            slot = 2 * row.columns[position] + i64(float(sign) * row.values[position] < 0.0)
            value = self._implied(slot, exact / Rational(sign * row.form.coefficients[position]))
            if tightens(slot & 1, value, self.model.limits[slot]):
                goals.append(self.implications.goal(slot, value))
        if goals:
            self.implications.start_from(inequality)
            self.establish(goals)

    def establish(self, goals: list[WantedLimit]) -> None:
        """Impose goals, if they follow from the sum that `implications` has."""
        if self.implications.imply(goals):
            for goal in goals:
                self.impose(goal.slot, self.implications.proved(goal))
        self.implications.hints.clear()

    def _has_changed(self, row: ModelRow, since: i64) -> bool:
        changed_at = self.changed_at
        return any(changed_at[column] > since for column in row.columns)

    def _exact_slack(self, inequality: Inequality) -> Rational:
        sign, value = sign_of(inequality.side), inequality.limit.value
        return (value if sign > 0 else -value) - exact_activity(self.model, inequality.row, sign)

    def _may_gain(self, row: ModelRow, sign: int, position: i64, slack: float) -> bool:
        column, value = row.columns[position], float(sign) * row.values[position]
        slot = 2 * column + i64(value < 0.0)
        old, start = self.bounds[slot], self.bounds[slot ^ 1]
        new = slack / value + (0.0 if abs(start) == inf else start)
        if abs(old) == inf:
            return self.fills_only or abs(new) < LARGEST_LIMIT
        gain, width = old - new if value > 0.0 else new - old, abs(old - start)
        if self.fills_only or width == 0.0 or abs(new) >= LARGEST_LIMIT:
            return False
        if self.model.is_integer[column]:
            return gain > 0.0 and (width < FEW_VALUES or gain > LEAST_GAIN * min(width, abs(old)))
        if slack <= 0.0 and width != inf:
            return True
        return gain > LEAST_GAIN * min(width, 1.0 + abs(old)) and width > LEAST_RANGE

    def _implied(self, slot: Slot, distance: Rational) -> Rational:
        """The limit that is so far from the other one, or a short number just beyond it."""
        start = self.model.limits[slot ^ 1]
        value = distance if start is None else start.value + distance
        if self.model.is_integer[slot >> 1]:
            return whole_limit(slot & 1, value)
        if value.denominator <= LONGEST_DENOMINATOR or distance.numerator == 0:
            return value
        return whole_limit(slot & 1 ^ 1, value * Rational(GRID)) / Rational(GRID)

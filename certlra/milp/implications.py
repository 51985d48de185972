"""Proves what a sum of rows implies, given limits on its columns: nothing is left, or new limits.

Each column that is left in the sum is cancelled by one of its limits, so any multipliers will do,
however they were rounded (Neumaier and Shcherbina 2004).
"""

from math import inf
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.log import NO_STEP, StepId
from certlra.lp.factors import NONE
from certlra.milp.combination import ExactSum
from certlra.milp.literals import denial, restated, supposed
from certlra.milp.model import Inequality, IntegerModel, ProvedLimit, Slot, sign_of
from certlra.support.arrays import Stack
from certlra.terms.rational import Rational, approximate

MOST_DIRECT_GOALS: Final = 6  # from a row that has no other column
WAYS: Final = 8
ROUNDING: Final = 1e-12  # of a sum of floats, as a share of the sizes of its terms


@final
class WantedLimit:
    """A limit that is to be proved, and a supposed one that holds where it fails."""

    def __init__(self, slot: Slot, value: Rational, denial: ProvedLimit) -> None:
        self.slot = slot
        self.value = value
        self.denial = denial
        self.step: StepId = NO_STEP  # its clause has the limit, though not as its first literal


@final
class LimitProver:
    """`limits` are the model's, apart from the supposed ones on the trail.

    Each method that succeeds adds to `used` the places on the trail that its steps rest on.
    """

    def __init__(self, model: IntegerModel) -> None:
        self.model = model
        self.total = ExactSum(model)
        self.limits = model.limits
        self.trail = Stack()  # slots
        self.replaced: list[ProvedLimit | None] = []  # by place
        self.earlier = Stack()  # by place: the one before it with the same slot
        self.places = vec[i64]([NONE] * (2 * model.columns))  # by slot: its latest
        self.used = Stack()
        self.hints: list[StepId] = []  # for goals under supposed limits, in the order of their use
        self._is_kept = vec[bool]([False] * model.columns)

    def suppose(self, slot: Slot, limit: ProvedLimit) -> None:
        if self.limits is self.model.limits:
            self.limits = self.limits[:]
        self.replaced.append(self.limits[slot])
        self.earlier.push(self.places[slot])
        self.limits[slot], self.places[slot] = limit, self.trail.size
        self.trail.push(slot)

    def retract(self, size: i64) -> None:
        while self.trail.size > size:
            slot = self.trail.pop()
            self.limits[slot], self.places[slot] = self.replaced.pop(), self.earlier.pop()

    def goal(self, slot: Slot, value: Rational) -> WantedLimit:
        model = self.model
        return WantedLimit(slot, value, denial(model, model.row_of(slot >> 1), slot & 1, value))

    def proved(self, goal: WantedLimit) -> ProvedLimit:
        """Once `imply` has succeeded, with an empty trail."""
        row = self.model.row_of(goal.slot >> 1)
        return restated(self.model, row, goal.slot & 1, goal.value, [goal.step])

    def refute(self) -> StepId:
        """The step by which `total` leaves no point, or NO_STEP."""
        used = self.used.size
        if self._cancel([]) and self.total.is_absurd():
            return self.total.refutation()
        self.used.size = used
        return NO_STEP

    def imply(self, goals: list[WantedLimit]) -> bool:
        """Give each goal its step, from `total`, which is spent.

        One step for each would take the square of the length. So the sum is first cut down to the
        columns of the goals, and those are divided among ever shorter rows.
        """
        used, hints = self.used.size, len(self.hints)
        if self._imply_one(goals[0]) if len(goals) == 1 else self._imply_many(goals):
            return True
        self.used.size = used
        del self.hints[hints:]
        return False

    def _imply_one(self, goal: WantedLimit) -> bool:
        if not self._bears_on(goal):
            return False
        self.total.cancel(goal.slot >> 1, goal.denial)
        goal.step = self.refute()
        self.hints.append(goal.step)
        return goal.step != NO_STEP

    def _imply_many(self, goals: list[WantedLimit]) -> bool:
        """Its depth is the logarithm of their number."""
        if not all([self._bears_on(goal) for goal in goals]) or not self._cancel(goals):
            return False
        short = self.total.plain_conclusion()
        assert short is not None
        if self.limits is not self.model.limits:  # a hint keeps its clause out of the later ones
            self.hints.append(short.limit.step)
            short.limit = supposed(self.model, short.row, short.side, short.limit.value)
        share = 1 if len(goals) <= MOST_DIRECT_GOALS else (len(goals) + WAYS - 1) // WAYS
        for first in range(0, len(goals), share):
            self.start_from(short)
            if not self.imply(goals[first : first + share]):
                return False
        return True

    def start_from(self, inequality: Inequality) -> None:
        self.total.clear()
        self.total.add_row(inequality.row, inequality.limit, sign_of(inequality.side))

    def _bears_on(self, goal: WantedLimit) -> bool:
        return self.total.estimate(goal.slot >> 1) * float(sign_of(goal.slot & 1)) > 0.0

    def _cancel(self, goals: list[WantedLimit]) -> bool:
        """Every column but those of the goals. False if a limit is missing."""
        total, is_kept = self.total, self._is_kept
        for goal in goals:
            is_kept[goal.slot >> 1] = True
        if self.trail.size > 0:
            self._weaken(self._spare(goals))
        has_limits = True
        for index in range(total.touched.size):
            column = total.touched.at(index)
            weight = total.estimate(column)
            if weight != 0.0 and not is_kept[column]:
                slot = 2 * column + i64(weight > 0.0)
                limit = self.limits[slot]
                if limit is None:
                    has_limits = False
                    break
                total.cancel(column, limit)
                if self.places[slot] != NONE:
                    self.used.push(self.places[slot])
        for goal in goals:
            is_kept[goal.slot >> 1] = False
        return has_limits

    def _spare(self, goals: list[WantedLimit]) -> float:
        """By how much the sum could be weaker, and still do."""
        total, exact = self.total, self.total.right()
        right = approximate(exact.numerator, exact.denominator)
        excess, size = -right, abs(right)
        for index in range(total.touched.size):
            column = total.touched.at(index)
            weight = total.estimate(column)
            if weight != 0.0:
                limit = self.limits[2 * column + i64(weight > 0.0)]
                if limit is None:
                    return 0.0
                excess += weight * limit.rounded
                size += abs(weight * limit.rounded)
        least = inf if goals else 0.0
        for goal in goals:
            limit = self.limits[goal.slot ^ 1]
            assert limit is not None
            least = min(
                least, total.estimate(goal.slot >> 1) * (goal.denial.rounded - limit.rounded)
            )
        return excess + least - ROUNDING * (size + least)

    def _weaken(self, spare: float) -> None:
        """Use the model's own limits where there is room, the latest on the trail first.

        The clause is then shorter, and may need no proof of some inferences, or of some branches.
        """
        total = self.total
        for place in range(self.trail.size - 1, -1, -1):
            slot = self.trail.at(place)
            weight = total.estimate(slot >> 1)
            if weight != 0.0 and i64(weight > 0.0) == slot & 1 and self.places[slot] == place:
                own, local = self.model.limits[slot], self.limits[slot]
                if own is not None and local is not None and not self._is_kept[slot >> 1]:
                    loss = weight * (local.rounded - own.rounded)
                    if loss < spare:
                        spare -= loss
                        total.cancel(slot >> 1, own)

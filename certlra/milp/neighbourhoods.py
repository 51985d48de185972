"""Small programs in which a better point is likely, made by fixing most of the integers.

An integer may be fixed if a relaxation has it whole, as in RENS (Berthold 2014), and at the value
that the incumbent has, as in RINS (Danna, Rothberg and Le Pape 2005). Those with the largest
reduced costs are fixed first. How many are left free follows how hard the last such program was.
"""

from math import floor
from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import NO_STEP
from certlra.lp.float_vectors import Dense
from certlra.milp.incumbent import Incumbent
from certlra.milp.model import IntegerModel, ProvedLimit
from certlra.milp.points import WHOLE, distance_from_whole
from certlra.milp.root import Root
from certlra.support.noise import as_share, next_noise
from certlra.terms.ranges import LOWER, UPPER
from certlra.terms.rational import Rational

FIRST_FREE_SHARE: Final = 0.1
MOST_FREE_SHARE: Final = 0.6
GROWTH: Final = 1.6


@final
class Neighbourhoods:
    def __init__(self) -> None:
        self.free_share = FIRST_FREE_SHARE
        self.count: i64 = 0
        self.failures: i64 = 0  # since the last that had a better point
        self.work: i64 = 0
        self._noise: i64 = 1

    def next(self, root: Root, point: Dense, incumbent: Incumbent) -> IntegerModel | None:
        """Its new limits have no steps, so nothing may be proved from it."""
        model = root.model.whole_copy()
        best = incumbent.point if self.count > 0 else {}
        self.count += 1
        integers, bounds = model.integer_columns(), model.bounds()
        ranked: list[tuple[float, int, int]] = []
        for column in integers:
            whole = floor(point[column] + 0.5)
            is_within = bounds[2 * column + LOWER] <= whole <= bounds[2 * column + UPPER]
            agrees = not best or best[model.variables[column]].numerator == whole
            if is_within and agrees and distance_from_whole(point[column]) <= WHOLE:
                cost = (abs(root.reduced[column]) + 1e-9) * (1.0 + self._random())
                ranked.append((-cost, column, whole))
        if len(ranked) < (1.0 - MOST_FREE_SHARE) * float(len(integers)):
            self.record(False, True, 0)
            return None
        for _, fixed, value in sorted(ranked)[
            : int((1.0 - self.free_share) * float(len(integers)))
        ]:
            limit = ProvedLimit(Rational(value), NO_STEP)
            model.limits[2 * fixed + UPPER] = model.limits[2 * fixed + LOWER] = limit
        return model

    def record(self, has_improved: bool, is_exhausted: bool, work: i64) -> None:
        self.work += work
        self.failures = 0 if has_improved else self.failures + 1
        if not is_exhausted:
            self.free_share /= GROWTH
        elif not has_improved:
            self.free_share = min(self.free_share * GROWTH, MOST_FREE_SHARE)

    def _random(self) -> float:
        self._noise = next_noise(self._noise)
        return as_share(self._noise)

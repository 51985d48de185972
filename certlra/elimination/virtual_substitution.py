"""Eliminates variables from an implicant, along the way that a model shows.

A variable with few limits goes as in Fourier-Motzkin, which loses nothing. One with many goes by
virtual substitution (Loos and Weispfenning 1993) of a single test point: the limit that is tightest
in the model (model-based projection: Komuravelli, Gurfinkel and Chaki 2014; Bjørner and Janota
2015). So the case that comes out holds in the model, and there are only finitely many.

Integers go after rationals, with the devices of the Omega test (Pugh 1991). A limit is
rounded if no open variable is left under the floor. Failing that, the model chooses between the
dark shadow and one of the splinters, which are Cooper's test points (Cooper 1972). Before it comes
to that, the rows that some ray escapes are dropped.
"""

from math import gcd
from typing import Final, final

from certlra.certificate.facts import STRICT, Fact
from certlra.elimination.cases import SolvedCase
from certlra.elimination.equalities import solve
from certlra.elimination.floors import (
    is_over_integers,
    plainer,
)
from certlra.elimination.limits import VariableLimit, limits_on, value_between
from certlra.elimination.order import cheapest_variable, is_exact
from certlra.elimination.pointed_cube import PointedCube
from certlra.elimination.rays import follow_ray
from certlra.elimination.shadows import can_round, shadow
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, TermIndex, difference, shifted, variable
from certlra.terms.rational import Rational
from certlra.terms.table import EQUAL, TermLit

MOST_PAIRS: Final = 64  # of limits, for Fourier-Motzkin
MOST_EXTRA_ROWS: Final = 100  # likewise, beyond those of the implicant
NEW_ROWS_BEFORE_PRUNING: Final = 20


@final
class Projection:
    def __init__(self, pointed: PointedCube, budget: Budget) -> None:
        self.pointed = pointed
        self.model = pointed.model
        self.terms = pointed.terms
        self.cube = pointed.cube
        self.budget = budget
        self.has_tried_ray = False
        self.most_rows = len(self.cube.rows) + MOST_EXTRA_ROWS

    def case(self) -> SolvedCase:
        cube = self.cube
        pruned = len(cube.rows)
        while cube.open:
            self.budget.poll()
            if cube.equalities:
                solve(self.pointed, next(iter(cube.equalities.values())))
            elif self._is_worth_a_ray(index := cheapest_variable(cube)):
                self.has_tried_ray = True
                if (distance := follow_ray(self.pointed, self.budget)) is not None:
                    self._eliminate(distance)
            else:
                self._eliminate(index)
            pruned = min(pruned, len(cube.rows))
            if len(cube.rows) > pruned + pruned // 4 + NEW_ROWS_BEFORE_PRUNING:
                cube.prune(self.budget)
                pruned = len(cube.rows)
        for fact in list(cube.rows.values()):
            if (literal := plainer(self.terms, fact.literal)) != fact.literal and cube.has(fact):
                cube.end_lemma()
                cube.remove(fact)
                cube.add(literal)
        cube.prune(self.budget)
        cube.end_lemma()
        rows = [row.literal for row in cube.rows.values()]
        case = SolvedCase(list(dict.fromkeys(rows + self.pointed.conditions)), cube.lemmas)
        case.truths, case.gates = self.pointed.implicant.truths, self.pointed.implicant.gates
        return case

    def _is_worth_a_ray(self, index: TermIndex) -> bool:
        """Once, when only integers are open, and the cheapest of them is not cheap."""
        cube = self.cube
        if self.has_tried_ray or not all(self.terms.items[each].is_integer for each in cube.open):
            return False
        uppers = sum(1 for row in cube.open[index].values() if row.term.coefficients[index] > 0)
        lowers = len(cube.open[index]) - uppers
        return lowers * uppers > lowers + uppers or not is_exact(cube, index)

    def _eliminate(self, index: TermIndex) -> None:
        cube, is_integer = self.cube, self.terms.items[index].is_integer
        lowers, uppers = limits_on(index, list(cube.open[index].values()))
        pairs = len(lowers) * len(uppers)
        is_affordable = pairs <= MOST_PAIRS and len(cube.rows) + pairs <= self.most_rows
        if is_affordable or min(len(lowers), len(uppers)) <= 1:
            rows = [shadow(cube, low, high, is_integer) for low in lowers for high in uppers]
            if not is_integer or all(self.pointed.holds(row) for row in rows):
                self._settle(index, lowers, uppers, rows)
                return
        if self._ways(lowers, is_integer) <= self._ways(uppers, is_integer):
            self._take_test_point(index, lowers, uppers)
        else:
            self._take_test_point(index, uppers, lowers)

    def _ways(self, side: list[VariableLimit], is_integer: bool) -> int:
        """How many test points a side has."""
        return sum(
            x.term.denominator if is_integer and not can_round(self.cube, x) else 1 for x in side
        )

    def _take_test_point(
        self, index: TermIndex, side: list[VariableLimit], opposite: list[VariableLimit]
    ) -> None:
        terms, is_integer = self.terms, self.terms.items[index].is_integer
        tightest = side[0]
        for limit in side[1:]:
            if self._is_tighter(limit, tightest, is_integer):
                tightest = limit
        if is_integer and not can_round(self.cube, tightest):
            self._splinter(index, tightest)
            return
        point = tightest.rounded(terms) if is_integer else tightest
        rows = [
            limit.admits(terms, point.term, limit.is_strict and not point.is_strict)
            for limit in side
            if limit is not tightest
        ]
        rows += [x.admits(terms, point.term, x.is_strict or point.is_strict) for x in opposite]
        others = opposite if point.is_strict else []
        self._settle(index, *((others, [point]) if point.is_upper else ([point], others)), rows)

    def _is_tighter(self, limit: VariableLimit, other: VariableLimit, is_integer: bool) -> bool:
        """In the model. A tie goes to a strict limit, or for an integer to one that can round."""
        if is_integer:
            gap = self._nearest_integer(limit) - self._nearest_integer(other)
        else:
            gap = self.model.number(limit.term).compare(self.model.number(other.term))
        if gap == 0:
            return can_round(self.cube, limit) if is_integer else limit.is_strict
        return (gap < 0) == limit.is_upper

    def _nearest_integer(self, limit: VariableLimit) -> int:
        value = self.model.number(limit.term)
        if limit.is_upper:
            return value.ceiling() - 1 if limit.is_strict else value.floor()
        return value.floor() + 1 if limit.is_strict else value.ceiling()

    def _splinter(self, index: TermIndex, limit: VariableLimit) -> None:
        """Move an integer up to its tightest limit, and fix the slack that is left there."""
        terms, whole = self.terms, Rational(self._nearest_integer(limit))
        if is_over_integers(terms, limit.term):
            self.model.numbers[index] = whole
            point = shifted(limit.term, whole - self.model.number(limit.term))
            self.cube.add(terms.relate(variable(index), EQUAL, point))
            return
        self.cube.end_lemma()  # the slack could be any fraction, so round the kept parts first
        rows = self.cube.open[index].values()
        while mixed := [row for row in rows if not is_over_integers(terms, row.term)]:
            self._round_kept_part(mixed[0])
        self.cube.end_lemma()

    def _round_kept_part(self, row: Fact) -> None:
        part = self.cube.open_part(row.term)
        content = gcd(*part.values())
        left = Linear({v: c // content for v, c in part.items()}, 0, 1)
        right = difference(left, Linear(row.term.coefficients, row.term.constant, content))
        limit = VariableLimit(right, True, row.relation == STRICT).rounded(self.terms)
        self.cube.remove(row)
        self.cube.add(limit.admits(self.terms, left, False))

    def _settle(
        self,
        index: TermIndex,
        lowers: list[VariableLimit],
        uppers: list[VariableLimit],
        rows: list[TermLit],
    ) -> None:
        terms, is_integer = self.terms, self.terms.items[index].is_integer
        value, cases = value_between(terms, is_integer, lowers, uppers)
        self.cube.settle(index, value, cases)
        if is_integer and not all(terms.is_integer(limit.term) for limit in lowers + uppers):
            # With these to start from, and to aim at, neither proof has anything to branch on.
            highs = [limit.rounded(terms) for limit in uppers]
            lows = [limit.rounded(terms).term for limit in lowers]
            self.cube.pass_through([x.admits(terms, low, False) for x in highs for low in lows])
        for row in rows:
            self.cube.add(row)

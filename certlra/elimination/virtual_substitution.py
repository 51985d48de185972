"""Eliminates variables from an implicant, along the way that a model shows.

A variable with few limits goes as in Fourier-Motzkin, which loses nothing. One with many goes by
virtual substitution (Loos and Weispfenning 1993) of a single test point: the limit that is tightest
in the model (model-based projection: Komuravelli, Gurfinkel and Chaki 2014; Bjørner and Janota
2015). So the case that comes out holds in the model, and there are only finitely many.

Integers go after rationals, with the devices of the Omega test (Pugh 1991). Equalities are solved
by Euclid's algorithm, so that only kept variables are ever asked to be divisible. A limit is
rounded if no open variable is left under the floor. Failing that, the model chooses between the
dark shadow and one of the splinters, which are Cooper's test points (Cooper 1972). Before it comes
to that, the rows that some ray escapes are dropped.
"""

from math import gcd
from typing import Final, final

from certlra.certificate.facts import EQUALS, STRICT, Fact, Prover
from certlra.certificate.log import NO_STEP
from certlra.elimination.cases import SolvedCase
from certlra.elimination.cube import MOST_CASES_IN_LEMMA, Cube
from certlra.elimination.floors import (
    as_integer,
    is_over_integers,
    nearest_residue,
    plainer,
    wholeness,
)
from certlra.elimination.implicants import Implicant, replaced
from certlra.elimination.limits import VariableLimit, limits_on, solved_for, value_between
from certlra.elimination.order import cheapest_variable, is_exact
from certlra.elimination.rays import widest_ray
from certlra.elimination.shadows import can_round, shadow
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, TermIndex, difference, shifted, variable
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, CHOICE, EQUAL, FLOOR, TRUE, TermLit, Terms

MOST_PAIRS: Final = 64  # of limits, for Fourier-Motzkin
MOST_EXTRA_ROWS: Final = 100  # likewise, beyond those of the implicant
NEW_ROWS_BEFORE_PRUNING: Final = 20


@final
class Helpers:
    """Integer variables of the witness's own. Every case may use the same ones, in order."""

    def __init__(self, terms: Terms, mark: str) -> None:
        self.terms = terms
        self.mark = mark  # that no other name ends with after a number
        self.made: list[TermIndex] = []
        self.first = 0  # those before it belong to another part of the formula

    def nth(self, count: int) -> TermIndex:
        if self.first + count == len(self.made):
            name = f"k{len(self.made) + 1}{self.mark}"
            self.made.append(self.terms.integer(name).lone_variable())
        return self.made[self.first + count]


@final
class Projection:
    """The rows of the cube are true in the model, where open variables may be moved to keep it so.

    Apart from the open variables, the rows hold only terms that are over kept variables.
    """

    def __init__(
        self, implicant: Implicant, prover: Prover, helpers: Helpers, budget: Budget
    ) -> None:
        self.implicant = implicant
        self.model = implicant.model
        self.terms = implicant.terms
        self.cube = Cube(prover)
        self.helpers = helpers
        self.helpers_used = 0
        self.has_tried_ray = False
        self.budget = budget
        self.conditions: list[TermLit] = []  # over kept variables, and no rows
        self._state()
        self.most_rows = len(self.cube.rows) + MOST_EXTRA_ROWS

    def case(self) -> SolvedCase:
        cube = self.cube
        pruned = len(cube.rows)
        while cube.open:
            self.budget.poll()
            if cube.equalities:
                self._solve(next(iter(cube.equalities.values())))
            elif self._is_worth_a_ray(index := cheapest_variable(cube)):
                self.has_tried_ray = True
                self._follow_ray()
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
        case = SolvedCase(list(dict.fromkeys(rows + self.conditions)), cube.lemmas)
        case.truths, case.gates = self.implicant.truths, self.implicant.gates
        return case

    def _state(self) -> None:
        """Each ite becomes the branch that is taken, and each floor a new integer."""
        implicant, cube, terms = self.implicant, self.cube, self.terms
        meanings: dict[TermIndex, Linear] = {}
        for index in implicant.numeric:
            term = terms.items[index]
            if term.kind == CHOICE:
                meanings[index] = replaced(implicant.branch(index), meanings)
            elif term.kind == FLOOR:
                meanings[index] = self._floor(replaced(term.branches[0], meanings))
            else:
                cube.open[index] = {}
        for literal in implicant.atoms:
            self._add_atom(literal, meanings)
        for literal in implicant.others:
            self._add_atom(literal, {})
        cube.gives += implicant.atoms + implicant.others
        cube.needs.update(dict.fromkeys(self.conditions))
        if meanings:
            cube.needs.update(dict.fromkeys(implicant.truths))
            cube.end_lemma()

    def _floor(self, argument: Linear) -> Linear:
        if self.terms.is_integer(argument) or not self._is_open(argument):
            return self.terms.floor(argument)
        whole = variable(self._helper(Rational(self.model.number(argument).floor())))
        self.cube.add(self.terms.relate(whole, AT_MOST, argument))
        self.cube.add(self.terms.relate(shifted(whole, ONE), AT_MOST, argument) ^ 1)
        return whole

    def _add_atom(self, literal: TermLit, meanings: dict[TermIndex, Linear]) -> None:
        """A disequality over open variables becomes the side that the model is on."""
        terms, atom = self.terms, self.terms.of(literal)
        if not atom.is_atom():
            self.conditions.append(literal)
        elif atom.kind != EQUAL or literal & 1 == 0:
            has_meanings = any(index in meanings for index in atom.form.variables)
            self.cube.add(self._replaced(literal, meanings) if has_meanings else literal)
        elif self._is_open(excess := replaced(atom.excess(), meanings)):
            is_above = self.model.number(excess).numerator > 0
            self.cube.add(terms.compare(AT_MOST if is_above else AT_LEAST, excess) ^ 1)
        elif (disequality := terms.compare(EQUAL, excess) ^ 1) != TRUE:
            self.conditions.append(disequality)

    def _replaced(self, literal: TermLit, meanings: dict[TermIndex, Linear]) -> TermLit:
        row = self.cube.prover.fact(literal, NO_STEP)
        term = replaced(row.term, meanings)
        if row.relation == STRICT:
            return self.terms.compare(AT_LEAST, term) ^ 1
        return self.terms.compare(EQUAL if row.relation == EQUALS else AT_MOST, term)

    def _is_open(self, term: Linear) -> bool:
        return any(index in self.cube.open for index in term.coefficients)

    def _helper(self, value: Rational) -> TermIndex:
        index = self.helpers.nth(self.helpers_used)
        self.helpers_used += 1
        self.cube.open[index], self.model.numbers[index] = {}, value
        return index

    def _solve(self, equality: Fact) -> None:
        terms, row = self.terms, self.cube.open_part(equality.term)
        ranks = [
            (abs(c) if terms.items[v].is_integer else 0, len(self.cube.open[v]), -v)
            for v, c in row.items()
        ]
        index = -min(ranks)[2]
        value, divisor = solved_for(index, equality.term), abs(row[index])
        if not terms.items[index].is_integer or terms.is_integer(value):
            self._substitute(index, value, value, 1)
        elif all(coefficient % divisor == 0 for coefficient in row.values()):
            self._substitute(index, value, as_integer(terms, value), MOST_CASES_IN_LEMMA)
            whole = {v: -c // row[index] for v, c in row.items() if v != index}
            self.cube.add(wholeness(terms, difference(value, Linear(whole, 0, 1))))
        else:  # a step of Euclid's algorithm, which leaves the other coefficients smaller
            multiples = {v: (c - nearest_residue(c, divisor)) // row[index] for v, c in row.items()}
            others = Linear({v: c for v, c in multiples.items() if c != 0 and v != index}, 0, 1)
            total = self.model.numbers.get(index, ZERO) + self.model.number(others)
            value = difference(variable(self._helper(total)), others)
            self._substitute(index, value, value, 1)

    def _substitute(self, index: TermIndex, term: Linear, value: Linear, cases: int) -> None:
        """The value is equal to the term, but is written as an integer if the variable is one."""
        for row in self.cube.settle(index, value, cases):
            self.cube.add(self._replaced(row.literal, {index: term}))

    def _is_worth_a_ray(self, index: TermIndex) -> bool:
        """Once, when only integers are open, and the cheapest of them is not cheap."""
        cube = self.cube
        if self.has_tried_ray or not all(self.terms.items[each].is_integer for each in cube.open):
            return False
        uppers = sum(1 for row in cube.open[index].values() if row.term.coefficients[index] > 0)
        lowers = len(cube.open[index]) - uppers
        return lowers * uppers > lowers + uppers or not is_exact(cube, index)

    def _follow_ray(self) -> None:
        """Far enough along a ray, every row that gains slack holds. So those can be dropped.

        Each integer becomes its value at the start of the ray, plus a multiple of the distance.
        """
        cube = self.cube
        rows = [part for row in cube.rows.values() if (part := cube.open_part(row.term))]
        ray = widest_ray(rows, self.budget)
        if not ray:
            return
        level = [row for row in rows if sum(c * ray.get(v, 0) for v, c in row.items()) == 0]
        constrained = {index for row in level for index in row}
        distance = self._helper(ZERO)
        cube.end_lemma()
        meanings: dict[TermIndex, Linear] = {}
        for index in list(cube.open)[:-1]:
            row = {distance: ray[index]} if index in ray else {}
            if index in constrained and index in ray:
                row[self._helper(self.model.numbers.get(index, ZERO))] = 1
            if index in ray or index not in constrained:
                meanings[index] = Linear(row, 0, 1)
        settled = [row for index, value in meanings.items() for row in cube.settle(index, value, 1)]
        for fact in settled:
            cube.add(self._replaced(fact.literal, meanings))
        cube.end_lemma()
        self._settle(distance, *limits_on(distance, list(cube.open[distance].values())), [])

    def _eliminate(self, index: TermIndex) -> None:
        cube, is_integer = self.cube, self.terms.items[index].is_integer
        lowers, uppers = limits_on(index, list(cube.open[index].values()))
        pairs = len(lowers) * len(uppers)
        is_affordable = pairs <= MOST_PAIRS and len(cube.rows) + pairs <= self.most_rows
        if is_affordable or min(len(lowers), len(uppers)) <= 1:
            rows = [shadow(cube, low, high, is_integer) for low in lowers for high in uppers]
            if not is_integer or all(self.model.truth(row) for row in rows):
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

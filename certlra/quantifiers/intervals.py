"""A formula about one integer, with floors, as intervals and remainders.

A floor is within a known distance of a line. So outside a stretch near the root of each comparison,
that is either constant or periodic, and the formula is found by trying one period.
"""

from math import lcm
from typing import Final, final

from certlra.elimination.floors import wholeness
from certlra.elimination.implicants import replaced
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, BOOL, CHOICE, FLOOR, NUMBER, TermLit, Terms

MOST_POINTS: Final = 5_000  # that are tried


@final
class Intervals:
    """Each cube comes with a point."""

    def __init__(self, terms: Terms, formula: TermLit) -> None:
        self.terms = terms
        self.formula = formula
        self.variable = 0
        self.period = 1
        self.cubes: list[list[TermLit]] = []
        self.points: list[Valuation] = []

    def find(self) -> bool:
        """False if the formula is of another kind, or has too many points to try."""
        stretches = self._stretches()
        if stretches is None:
            return False
        if sum(high - low + 1 + self.period for low, high in stretches) > MOST_POINTS:
            return False
        start: int | None = None
        for low, high in stretches:
            if start is None or start < low:
                self._periodic(start, low - 1)
                start = low
            self._runs(start, high)
            start = max(start, high + 1)
        self._periodic(start, None)
        return True

    def _stretches(self) -> list[tuple[int, int]] | None:
        items, indexes = self.terms.items, self.terms.visit([self.formula], WordMap(0))
        kinds = [items[index].kind for index in indexes]
        if kinds.count(NUMBER) != 1 or FLOOR not in kinds or BOOL in kinds or CHOICE in kinds:
            return None
        self.variable = indexes[kinds.index(NUMBER)]
        lines: dict[TermIndex, Linear] = {}
        errors: dict[TermIndex, Rational] = {}
        stretches = [(0, 0)]
        for index in indexes:
            term = items[index]
            if term.kind != FLOOR and not term.is_atom():
                continue
            exact = term.excess() if term.is_atom() else term.branches[0]
            line, error = replaced(exact, lines), ZERO
            for inner, coefficient in exact.coefficients.items():
                error += Rational(abs(coefficient), exact.denominator) * errors.get(inner, ZERO)
            slope = Rational(line.coefficients.get(self.variable, 0), line.denominator)
            if term.kind == FLOOR:
                lines[index], errors[index] = line, error + ONE
                self.period = lcm(self.period, slope.denominator)
            elif slope.numerator != 0:
                ends = sorted([(end - line.offset()) / slope for end in (error, -error)])
                stretches.append((ends[0].floor(), ends[1].ceiling()))
        return sorted(stretches) if items[self.variable].is_integer else None

    def _runs(self, low: int, high: int) -> None:
        start = low
        for value in range(low, high + 2):
            if value > high or not self._holds(value):
                if start < value:
                    self._add(start, value - 1, start, 1)
                start = value + 1

    def _periodic(self, low: int | None, high: int | None) -> None:
        if low is not None and high is not None and high - low < self.period:
            self._runs(low, high)
            return
        first = low if low is not None else (high or 0) - self.period + 1
        pattern = [self._holds(first + offset) for offset in range(self.period)]
        left = pattern.copy()
        for step in range(1, self.period + 1):  # a short step covers many remainders at once
            for offset in range(step if self.period % step == 0 else 0):
                if all(pattern[offset::step]) and any(left[offset::step]):
                    left[offset::step] = [False] * (self.period // step)
                    self._add(low, high, first + offset, step)

    def _add(self, low: int | None, high: int | None, value: int, step: int) -> None:
        terms = self.terms
        cube = [wholeness(terms, Linear({self.variable: 1}, -value, step))] if step > 1 else []
        for kind, end in ((AT_LEAST, low), (AT_MOST, high)):
            if end is not None:
                cube.append(terms.compare(kind, Linear({self.variable: 1}, -end, 1)))
        self.cubes.append(cube)
        self.points.append(self._at(value))

    def _holds(self, value: int) -> bool:
        return self._at(value).truth(self.formula)

    def _at(self, value: int) -> Valuation:
        point = Valuation(self.terms)
        point.numbers[self.variable] = Rational(value)
        return point

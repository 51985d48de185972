"""Proves that a form which equals one constant equals no other, with few steps for many pairs.

The constants are sorted into small bands, and the thresholds between the bands imply each other in
turn, as in the ladder, or order, encoding. Two constants of one band clash directly. These steps
are in the proof alone, and the search never sees them.
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.certificate.log import COMB, NO_STEP, ProofLog, StepId
from certlra.support.arrays import Stack, WordMap
from certlra.terms.rational import Rational
from certlra.terms.table import AT_LEAST, FALSE, Form, TermLit, TermLit64, Terms

BAND: Final = 4  # constants
UNKNOWN: Final = -1


@final
class Ladder:
    """Band k lies from threshold k up to threshold k + 1. The first and the last have one each."""

    def __init__(self, terms: Terms, log: ProofLog, form: Form, values: list[Rational]) -> None:
        self.terms = terms
        self.log = log
        self.limits = sorted(values)[::BAND]
        self.last_band: i64 = len(self.limits) - 1
        self.thresholds = Stack()  # each `form >= limit`
        self.rungs = Stack()  # by threshold: the step that it implies the one before
        for limit in self.limits:
            self.thresholds.push(terms.atom(AT_LEAST, form, limit, False))
            self.rungs.push(NO_STEP)
        self.bands = WordMap(UNKNOWN)  # by equality
        # By equality: the step that it implies its threshold. By its negation: that of the next.
        self.confinements = WordMap(NO_STEP)
        self.clashes: dict[int, int] = {}  # by pair of equalities

    def band(self, equality: TermLit64) -> i64:
        low = self.bands.get(equality)
        if low == UNKNOWN:
            value, low, high = self.terms.of(equality).bound, 0, self.last_band
            while low < high:
                middle = (low + high + 1) >> 1
                low, high = (low, middle - 1) if value < self.limits[middle] else (middle, high)
            self.bands.set(equality, low)
        return low

    def outside(self, first: i64, last: i64) -> list[TermLit]:
        """The clause that the form is in none of a run of bands."""
        below = [int(self.thresholds.at(first) ^ 1)] if first > 0 else []
        return [*below, self.thresholds.at(last + 1)] if last < self.last_band else below

    def confine(self, equality: TermLit64, first: i64, last: i64, hints: Stack) -> None:
        """Add hints that lead from an equality to the thresholds of a run of bands around it."""
        band = self.band(equality)
        if band > 0:
            hints.push(self._confinement(equality, 0))
        if band < self.last_band:
            hints.push(self._confinement(equality, 1))
        self._spread(band, band, first - 1, last + 1, hints)

    def exclude(self, equality: TermLit64, others: Stack, hints: Stack) -> None:
        """Add hints that lead from an equality to the negation of each of some others."""
        if others.size > 2:
            band = self.band(equality)
            self.confine(equality, band, band, hints)
            self.exclude_outside(band, band, others, hints)
        for index in range(others.size):
            if others.size <= 2 or self.band(others.at(index)) == self.band(equality):
                hints.push(self._clash(equality, others.at(index)))

    def exclude_outside(self, first: i64, last: i64, equalities: Stack, hints: Stack) -> None:
        """The same, from the thresholds of a run of bands, for the equalities not in it."""
        lowest, highest = first, last
        for index in range(equalities.size):
            band = self.band(equalities.at(index))
            lowest, highest = min(lowest, band), max(highest, band)
        self._spread(first, last, lowest, highest, hints)
        for index in range(equalities.size):
            band = self.band(equalities.at(index))
            if band < first or band > last:
                hints.push(self._confinement(equalities.at(index), 1 if band < first else 0))

    def _spread(self, first: i64, last: i64, lowest: i64, highest: i64, hints: Stack) -> None:
        """From the thresholds of one run of bands, settle those inside a wider run."""
        for threshold in range(first, max(lowest, 0) + 1, -1):
            hints.push(self._rung(threshold))
        for threshold in range(last + 2, min(highest, self.last_band) + 1):
            hints.push(self._rung(threshold))

    def _rung(self, threshold: i64) -> StepId:
        if self.rungs.at(threshold) == NO_STEP:
            lower = self.thresholds.at(threshold - 1)
            self.rungs.items[threshold] = self._comb(self.thresholds.at(threshold), 1, lower ^ 1, 1)
        return self.rungs.at(threshold)

    def _confinement(self, equality: TermLit64, side: i64) -> StepId:
        step = self.confinements.get(equality ^ side)
        if step == NO_STEP:
            threshold = self.thresholds.at(self.band(equality) + side)
            step = self._comb(equality, 2 * side - 1, threshold ^ side ^ 1, 1)
            self.confinements.set(equality ^ side, step)
        return step

    def _clash(self, one: TermLit64, other: TermLit64) -> StepId:
        if self.terms.of(other).bound < self.terms.of(one).bound:
            one, other = other, one
        pair = int(one << 32 | other)
        if pair not in self.clashes:
            self.clashes[pair] = self._comb(one, 1, other, -1)
        return self.clashes[pair]

    def _comb(self, one: TermLit64, weight: i64, other: TermLit64, other_weight: i64) -> StepId:
        step = self.log.begin(COMB, 3)
        self.log.add(FALSE)
        self.log.add(one)
        self.log.add(other)
        self.log.add_number(1)
        self.log.add_number(weight)
        self.log.add_number(other_weight)
        return step


@final
class Ladders:
    """One for each form, made when it is first wanted, over the constants listed by then."""

    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.terms = terms
        self.log = log
        self.is_listed = WordMap(0)  # by equality
        self.values: dict[Form, list[Rational]] = {}
        self.ladders: dict[Form, Ladder] = {}

    def note(self, equality: TermLit64) -> None:
        if self.is_listed.get(equality) == 0:
            self.is_listed.set(equality, 1)
            atom = self.terms.of(equality)
            self.values.setdefault(atom.form, []).append(atom.bound)
            self.ladders.pop(atom.form, None)

    def of(self, equality: TermLit64) -> Ladder:
        form = self.terms.of(equality).form
        if form not in self.ladders:
            self.ladders[form] = Ladder(self.terms, self.log, form, self.values[form])
        return self.ladders[form]

"""Shortens a disjunction of cubes, after Espresso's expand and irredundant (Brayton et al. 1984).

A cube loses each literal that it can do without. Two cubes become one if the literals that both
imply make a cube that is still within the disjunction, as with the envelope of polyhedra (Bemporad,
Fukuda and Torrisi 2001). That is also how intervals merge.

Most questions are answered by points that are known to be inside or outside. Each is kept as a
*mask*, with a bit for each literal of the pool that is true there.
"""

from typing import Final, final

from certlra.quantifiers.pool import fused, pool_of, sides_of, weight
from certlra.quantifiers.searches import Oracle, WorkAllowance
from certlra.terms.model import Valuation
from certlra.terms.table import TermLit, Terms

LITERALS_PER_WORK: Final = 4
MASKS_PER_WORK: Final = 50


@final
class Region:
    """A cube within the disjunction. Every literal that it must keep to cover is in the mask."""

    def __init__(self, literals: list[TermLit], mask: int) -> None:
        self.literals = literals
        self.mask = mask


@final
class Expansion:
    """Only what holds within a context matters. Each cube comes with a point that is in both."""

    def __init__(
        self,
        terms: Terms,
        context: list[TermLit],
        cubes: list[list[TermLit]],
        points: list[Valuation],
        allowance: WorkAllowance,
    ) -> None:
        self.terms = terms
        self.cubes = [[side for x in cube for side in sides_of(terms, x)] for cube in cubes]
        self.points = points
        self.allowance = allowance
        self.pool = pool_of(terms, self.cubes)
        self.bits = {literal: 1 << place for place, literal in enumerate(self.pool)}
        denials = [terms.conjunction(cube) ^ 1 for cube in cubes]
        self.anywhere = Oracle(terms, context, allowance)
        self.outside = Oracle(terms, context + denials, allowance)
        self.outsiders: list[int] = []  # what is false at points outside the disjunction

    def shortened(self) -> list[list[TermLit]]:
        regions: list[Region] = []
        for cube, point in zip(self.cubes[::-1], self.points[::-1], strict=True):
            mask = 0 if self.allowance.is_spent() else self._mask(point)
            if not any(self._contains(region, cube, mask) for region in regions):
                regions.append(Region(self._prime(cube), mask))
        merged: list[Region] = []
        for region in regions:
            for other in merged.copy():
                if (both := self._merged(region, other)) is not None:
                    merged.remove(other)
                    region = both
            merged.append(region)
        cubes = {self.terms.conjunction(each.literals) ^ 1: each.literals for each in merged}
        needed = irredundant(self.terms, list(cubes), self.anywhere)
        return [fused(self.terms, cubes[denial], self.anywhere) for denial in needed]

    def _mask(self, point: Valuation) -> int:
        self.allowance.work -= len(self.pool) // LITERALS_PER_WORK
        return self._mask_of([literal for literal in self.pool if point.truth(literal)])

    def _mask_of(self, literals: list[TermLit]) -> int:
        mask = 0
        for literal in literals:
            mask |= self.bits[literal]
        return mask

    def _contains(self, region: Region, cube: list[TermLit], mask: int) -> bool:
        if mask == 0 or self._mask_of(region.literals) & ~mask != 0:
            return False
        if not self.anywhere.excludes([*cube, self.terms.conjunction(region.literals) ^ 1]):
            return False
        region.mask &= mask
        return True

    def _within(self, mask: int) -> list[TermLit] | None:
        """Some of these literals, whose cube is within the disjunction, if any are known to."""
        self.allowance.work -= 1 + len(self.outsiders) // MASKS_PER_WORK
        if self.allowance.is_spent() or any(mask & false == 0 for false in self.outsiders):
            return None
        found = self.outside.ask([x for x in self.pool if mask & self.bits[x] != 0])
        if isinstance(found, Valuation):
            self.outsiders.append(~self._mask(found))
        return found if isinstance(found, list) else None

    def _prime(self, cube: list[TermLit]) -> list[TermLit]:
        """It is within the disjunction. Its longest literals are the first to go."""
        for _, literal in sorted([(-weight(self.terms, x), x) for x in cube]):
            if literal in cube and not self.allowance.is_spent():
                fewer = self._within(self._mask_of(cube) & ~self.bits[literal])
                cube = cube if fewer is None else fewer
        return cube

    def _merged(self, first: Region, second: Region) -> Region | None:
        while (cube := self._within(first.mask & second.mask)) is not None:
            denial = self.terms.conjunction(cube) ^ 1
            for region in (first, second):
                found = self.anywhere.ask([*region.literals, denial])
                if found is None:
                    return None
                if isinstance(found, Valuation):
                    region.mask &= self._mask(found)
                    break
            else:
                cube = self._prime(cube)
                is_shorter = len(cube) <= len(first.literals) + len(second.literals)
                return Region(cube, first.mask & second.mask) if is_shorter else None
        return None


def irredundant(terms: Terms, conjuncts: list[TermLit], oracle: Oracle) -> list[TermLit]:
    """Without those that the others imply, for the oracle. The longest are the first to go."""
    needed = dict.fromkeys(conjuncts)
    for _, conjunct in sorted([(-weight(terms, each), each) for each in needed]):
        if not oracle.allowance.is_spent():
            others = [other for other in needed if other != conjunct]
            if oracle.excludes([conjunct ^ 1, *others]):
                del needed[conjunct]
    return list(needed)

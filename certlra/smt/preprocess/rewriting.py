"""Eliminates variables from an atom by equalities, and proves that with a COMB step."""

from typing import final

from certlra.certificate.log import ProofLog, StepId
from certlra.terms.linear import Linear, Sum, TermIndex, constant, variable
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import MINUS_ONE, ONE, Rational
from certlra.terms.table import AT_MOST, EQUAL, FALSE, TRUE, TermLit, TermNode, Terms


def rewritten(
    terms: Terms, atom: TermNode, solutions: dict[TermIndex, Linear], total: PackedSum
) -> TermLit:
    """The target of a `Rewrite`, with none of the work for its proof."""
    total.clear()
    for position, index in enumerate(atom.form.variables):
        total.add(solutions.get(index) or variable(index), atom.form.coefficients[position], 1)
    total.add(constant(atom.bound), -1, 1)
    return terms.compare(atom.kind, total.result())


@final
class Rewrite:
    """Where the equalities hold, the atom `source` is equivalent to `target`.

    In terms of each atom's excess: source + Σ multipliers[i] · equalities[i] = ratio · target.
    """

    def __init__(self, terms: Terms, source: TermLit, solved: dict[TermIndex, TermLit]) -> None:
        """`solved` gives an equality for each variable to eliminate, free of the others."""
        atom = terms.of(source)
        excess, total = atom.excess(), Sum()
        total.add(excess)
        self.kind = atom.kind
        self.source = source
        self.equalities: list[TermLit] = []
        self.multipliers: list[Rational] = []
        for index in atom.form.variables:
            if index in solved:
                other = terms.of(solved[index]).excess()
                multiplier = excess.factor_to_cancel(index, other)
                total.add_multiple(other, multiplier)
                self.equalities.append(solved[index])
                self.multipliers.append(multiplier)
        result = total.result()
        self.target = terms.compare(atom.kind, result)
        self.ratio = result.offset()
        if not result.is_constant():
            form = terms.of(self.target).form
            self.ratio = result.coefficient(form.variables[0]) / Rational(form.coefficients[0])

    def prove(self, log: ProofLog, negated: int) -> StepId:
        """The step for: source and the equalities imply target, or the same for both negated.

        What is implied must not be TRUE.
        """
        source, target = self.source ^ negated, self.target ^ negated
        if self.kind != EQUAL:
            size = self.ratio if self.ratio.numerator > 0 else -self.ratio
            sign = ONE if (self.kind == AT_MOST) != (negated == 1) else MINUS_ONE
            return self._comb(log, [source, target ^ 1], [ONE, size], sign, FALSE)
        if negated:
            return self._comb(log, [self.target], [self.ratio], MINUS_ONE, self.source)
        return self._comb(log, [source], [ONE / self.ratio], ONE / self.ratio, target)

    def _comb(
        self,
        log: ProofLog,
        atoms: list[TermLit],
        weights: list[Rational],
        factor: Rational,
        goal: TermLit,
    ) -> StepId:
        if atoms[-1] == TRUE:
            atoms, weights = atoms[:-1], weights[:-1]
        multipliers = [factor * multiplier for multiplier in self.multipliers]
        return log.comb(atoms + self.equalities, weights + multipliers, goal)

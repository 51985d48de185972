"""Reads Gomory cuts off the tableau, to be added to the search as lemmas."""

from typing import Final, final

from certlra.certificate.facts import Prover
from certlra.certificate.log import NO_STEP, StepId
from certlra.integers.gomory import GomoryCut
from certlra.simplex.bounds import UPPER
from certlra.simplex.definitions import SimplexVar
from certlra.smt.arithmetic import ArithmeticTheory
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import TermLit

LONGEST_COEFFICIENT: Final = 10  # bits. A cut with longer ones costs more than it saves


@final
class GomoryCuts:
    def __init__(self, theory: ArithmeticTheory, prover: Prover) -> None:
        self.theory = theory
        self.simplex = theory.simplex
        self.prover = prover

    def lemma(self, column: SimplexVar) -> tuple[list[TermLit], StepId]:
        """The clause and step of a cut from an integer's row, or an empty clause for none."""
        cut = self._cut(column) if self.simplex.tableau.is_basic[column] else None
        if cut is None or not cut.facts:
            return [], NO_STEP
        row = cut.row.result()
        form = self.prover.terms.form_of(row)
        if max([c.bit_length() for c in form.coefficients]) > LONGEST_COEFFICIENT:
            return [], NO_STEP
        self.theory.integer_work.cuts += 1
        return cut.prove(self.prover, row)

    def _cut(self, column: SimplexVar) -> GomoryCut | None:
        simplex, columns, bounds = self.simplex, self.theory.columns, self.simplex.bounds
        row, value = simplex.tableau.exact_row(column), ZERO
        for other, coefficient in row.coefficients.items():
            value += Rational(coefficient, row.scale) * bounds.values[simplex.resting[other]]
        if value.denominator == 1:
            return None
        cut = GomoryCut(columns.form(column).linear(), value)
        for other, coefficient in row.coefficients.items():
            rate, form = Rational(coefficient, row.scale), columns.form(other)
            rest, tight = bounds.values[simplex.resting[other]], simplex.tight_bounds(other)
            if tight:
                bound = tight[0]
                fact = self.prover.fact(self.theory.label_of[bound], NO_STEP)
                cut.add(fact, -rate if bound & 1 == UPPER else rate, form.is_integer)
            elif form.is_integer and rate.denominator == 1 and rest.denominator == 1:
                cut.absorb(form.linear(), rest, rate.numerator)
            else:
                return None
        return cut

"""Takes out what the branches of an integer ite have in common, where that reveals a stride.

Arithmetic that wraps around is written `ite(c, x, x - 4096)`. As `x + 4096·ite(c, 0, -1)`, its
remainder modulo 4096 is in the coefficients, where rounding a bound can use it. Otherwise the
search finds that out anew for each combination of branches.
"""

from typing import Final, final

from certlra.certificate.facts import Fact, Prover
from certlra.certificate.log import ProofLog, StepId
from certlra.smt.preprocess.ite_lifting import branch_case
from certlra.terms.linear import Linear, Sum, TermIndex, difference, scaled, variable
from certlra.terms.rational import ONE, Rational, common_divisor
from certlra.terms.table import CHOICE, EQUAL, TermLit, TermNode, Terms

SMALLEST_STRIDE: Final = 4  # a smaller one is more often a counter's step than a modulus
LONGEST_BASE: Final = 64  # it is copied into every atom that holds the ite


@final
class Strides:
    """A choice that is factored equals `base + stride·k`, for a new choice k.

    Neither the base nor a branch of k holds a choice that is factored.
    """

    def __init__(self, terms: Terms, log: ProofLog) -> None:
        self.prover = Prover(terms, log)
        self.terms = terms
        self.solutions: dict[TermIndex, Linear] = {}
        self.equalities: dict[TermIndex, Fact] = {}

    def factor(self, new_terms: list[TermIndex]) -> list[TermIndex]:
        """Return those that now have one of the `equalities`. Parts come before their terms."""
        factored: list[TermIndex] = []
        for index in new_terms:
            term = self.terms.items[index]
            if term.kind == CHOICE and term.is_integer and self._factor(index, term):
                factored.append(index)
        return factored

    def _factor(self, index: TermIndex, choice: TermNode) -> bool:
        if choice.branches[0].is_constant() or choice.branches[1].is_constant():
            return False
        then, otherwise = self._reduced(choice.branches[0]), self._reduced(choice.branches[1])
        gap = difference(then, otherwise)
        stride = abs(gap.constant)
        for coefficient in gap.coefficients.values():
            stride = common_divisor(stride, coefficient)
        if stride < SMALLEST_STRIDE:
            return False
        remainders = {
            v: c % stride if v in gap.coefficients else c for v, c in then.coefficients.items()
        }
        base = Linear({v: c for v, c in remainders.items() if c}, then.constant % stride, 1)
        if not 0 < base.size() <= LONGEST_BASE:
            return False
        counts = [scaled(difference(each, base), Rational(1, stride)) for each in (then, otherwise)]
        count = self.terms.choice(choice.parts[0], counts[0], counts[1])
        total = Sum()
        total.add(base)
        total.add(count, stride)
        self.solutions[index] = solution = total.result()
        equality = self.terms.relate(variable(index), EQUAL, solution)
        cases = [
            self._case(index, count.lone_variable(), stride, side, equality) for side in (0, 1)
        ]
        step = self.prover.log.resolve([equality], cases)
        self.equalities[index] = self.prover.fact(equality, step)
        return True

    def _reduced(self, term: Linear) -> Linear:
        if not self.solutions:
            return term
        total = Sum()
        total.add(term)
        for index in term.variables():
            if index in self.solutions:
                change = difference(self.solutions[index], variable(index))
                total.add_multiple(change, term.coefficient(index))
        return total.result()

    def _case(
        self, choice: TermIndex, count: TermIndex, stride: int, side: int, equality: TermLit
    ) -> StepId:
        """The step that the equality holds unless the other branch is taken."""
        own, counted = self._branch(choice, side), self._branch(count, side)
        ratio = own.term.coefficient(choice) / counted.term.coefficient(count)
        facts, multipliers = [own, counted], [ONE, Rational(-stride) * ratio]
        for index in self.terms.items[choice].branches[side].variables():
            if index in self.equalities:
                facts.append(self.equalities[index])
                multipliers.append(own.term.factor_to_cancel(index, facts[-1].term))
        hints = [int(fact.step) for fact in facts]
        hints.append(self.prover.imply(facts, multipliers).step)
        escape = self.terms.items[choice].parts[0] ^ side ^ 1
        return self.prover.log.resolve([escape, equality], hints)

    def _branch(self, choice: TermIndex, side: int) -> Fact:
        case = branch_case(self.terms, self.prover.log, choice, side)
        return self.prover.fact(case.outcome, case.step)

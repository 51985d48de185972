"""Short proofs of inequalities that hold whatever the variables are."""

from typing import final

from certlra.certificate.facts import Prover
from certlra.certificate.log import NO_STEP, ProofLog, StepId
from certlra.smt.preprocess.ite_lifting import branch_case
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, TermIndex, difference, negated, scaled, variable
from certlra.terms.rational import Rational
from certlra.terms.table import AT_LEAST, AT_MOST, FALSE, TRUE, TermLit, Terms


@final
class Addend:
    """A literal that compares `term` with zero, at the scale at which it is to be added.

    Over integers the literal is rounded, so it may say more than that.
    """

    def __init__(self, term: Linear, literal: TermLit, step: StepId) -> None:
        self.term = term
        self.literal = literal
        self.step = step

    def times(self, factor: Rational) -> "Addend":
        return Addend(scaled(self.term, factor), self.literal, self.step)


@final
class Inferences:
    """A goal is proved by refuting its negation: the variables cancel in their sum with it."""

    def __init__(self, terms: Terms, log: ProofLog, budget: Budget) -> None:
        self.terms = terms
        self.log = log
        self.prover = Prover(terms, log)
        self.budget = budget

    def goal(self, term: Linear, is_strict: bool) -> Addend:
        """`term < 0` or `term <= 0`, with no step yet."""
        self.budget.poll()
        literal = self.terms.compare(AT_LEAST if is_strict else AT_MOST, term) ^ is_strict
        return Addend(term, literal, NO_STEP)

    def by_sum(self, goal: Addend, premises: list[Addend]) -> Addend:
        if goal.literal != TRUE:
            goal.step = self.log.resolve([goal.literal], self._hints(goal, premises))
        return goal

    def by_cases(
        self,
        goal: Addend,
        choice: TermIndex,
        premises: list[list[Addend]],
        reasons: list[list[int]],
    ) -> Addend:
        """For each side of a choice that the goal holds: the premises, besides its equality.

        A premise that holds only on that side has NO_STEP, and the side's `reasons` lead to it.
        """
        cases: list[StepId] = []
        for side, branch in enumerate(self.terms.items[choice].branches):
            case = branch_case(self.terms, self.log, choice, side)
            equality = Addend(difference(variable(choice), branch), case.outcome, case.step)
            rows = [equality.times(goal.term.coefficient(choice)), *premises[side]]
            hints = reasons[side] + self._hints(goal, rows)
            cases.append(self.log.resolve([goal.literal, case.escape], hints))
        goal.step = self.log.resolve([goal.literal], cases)
        return goal

    def by_one_slack(
        self, goal: Addend, rows: list[Addend], tight: list[TermLit], clash: StepId
    ) -> Addend:
        """The goal is the sum of rows over integers, plus one.

        `tight` says of each row that it has no slack, and `clash` that those cannot all hold.
        """
        hints = [int(row.step) for row in rows]
        for index, row in enumerate(rows):
            slack = Addend(row.term, tight[index] ^ 1, NO_STEP)
            hints.append(self._conflict(goal, [*rows[:index], slack, *rows[index + 1 :]]))
        goal.step = self.log.resolve([goal.literal], [*hints, clash])
        return goal

    def _hints(self, goal: Addend, premises: list[Addend]) -> list[int]:
        hints = [int(row.step) for row in premises if row.step != NO_STEP]
        return [*hints, self._conflict(goal, premises)]

    def _conflict(self, goal: Addend, premises: list[Addend]) -> StepId:
        rows = [Addend(negated(goal.term), goal.literal ^ 1, NO_STEP)]
        rows += [row for row in premises if row.literal != TRUE]
        weights = [row.term.ratio_to(self.prover.fact(row.literal, NO_STEP).term) for row in rows]
        return self.log.comb([row.literal for row in rows], weights, FALSE)

"""Problems made from a program, each solved and then verified by the checker.

Every function raises OutOfTimeError or GaveUpError if it gets no answer.
"""

from dataclasses import dataclass
from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.audit.requirements import (
    Demand,
    Point,
    Requirement,
    coefficients_of,
    numeral,
    objective_text,
    products,
    total_text,
    wholeness,
)
from certlra.formats.programs.problem import StatedProgram
from certlra.formats.sources import Source
from certlra.session.certified import NO_FILE
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.objectives import OPTIMAL

FEWEST_ROUNDED_DIGITS = 6
LAST_DIGIT_SHARE = Fraction(9, 10)  # rounding errs by half a unit, and cutting off by nearly one
DOUBLE_PRECISION = Fraction(1, 10**15)  # as 0.1 + 0.2 is written 0.30000000000000004


@dataclass
class VariantOutcome:
    optima: list[Fraction]  # of the objectives in turn, as far as they have one
    values: Point | None  # of the columns and then the slacks. None if there is no solution


@dataclass
class LeastMiss:
    """The least total by which a point misses the requirements of an infeasible program."""

    total: Fraction
    missed: list[Requirement]  # at one such point
    optimum: Fraction | None  # among those points


@dataclass
class Variants:
    program: StatedProgram
    requirements: list[Requirement]

    def relaxed_optimum(self, budget: Budget) -> VariantOutcome:
        """With no wholeness and no Boolean structure. No point of the program is better."""
        rows = [each.text() for each in self.requirements if len(each.alternatives) == 1]
        return self._solve(rows, [self._aim()], budget, has_integers=False)

    def repaired(self, point: Point, budget: Budget) -> Point | None:
        """The best exact solution with the whole values and the alternatives nearest a point's."""
        requirements = self.requirements + wholeness(self.program, point)
        rows = [demand.text() for each in requirements for demand in each.nearest(point)]
        return self._solve(rows, [self._aim()], budget, has_integers=False).values

    def better_than(self, value: Fraction, budget: Budget) -> Point | None:
        """A solution that beats a value. If there is none, the value is a bound.

        The question is an ordinary program, with one more row.
        """
        relation = ">=" if self.program.maximises else "<="
        cutoff = f"({relation} {objective_text(self.program)} {numeral(value)})"
        rows = [*(each.text() for each in self.requirements), cutoff]
        outcome = self._solve(rows, [self._aim()], budget, settles_for_point=True)
        if outcome.values is None or outcome.optima == [value]:
            return None
        term = self.program.objective.term()
        if sum(products(coefficients_of(term), outcome.values), fraction(term.offset())) == value:
            raise GaveUpError("the search found only a point that is as good")
        return outcome.values

    def least_miss(self, budget: Budget) -> LeastMiss | None:
        """By elastic programming: each gets a slack. None if no slack helps."""
        first = len(self.program.columns)
        slacks = [f"x{first + index}" for index in range(len(self.requirements))]
        rows = [f"(>= {slack} 0.0)" for slack in slacks]
        rows += map(_loosened, self.requirements, slacks)
        aims = [f"(minimize {total_text(slacks)})", self._aim()]
        outcome = self._solve(rows, aims, budget, slacks=len(slacks))
        if outcome.values is None:
            return None
        used = zip(self.requirements, outcome.values[first:], strict=True)
        optimum = outcome.optima[1] if len(outcome.optima) > 1 else None
        return LeastMiss(outcome.optima[0], [each for each, slack in used if slack], optimum)

    def is_feasible_unrounded(self, point: Point | None, budget: Budget) -> bool:
        """Whether some change within the last digit of each long decimal gives it a solution.

        This is the test of Oettli and Prager (1964), where each column has the point's sign, or
        else the sign that its bounds suggest.
        """
        if point is None:
            uppers = enumerate(column.upper for column in self.program.columns)
            negative = {j for j, upper in uppers if upper is not None and upper.numerator <= 0}
        else:
            negative = {j for j, value in enumerate(point) if value < 0}
        demands = [d for each in self.requirements for case in each.alternatives for d in case]
        if not any(_blur(c) for d in demands for c in [d.limit, *d.coefficients.values()]):
            return False
        rows = [each.text(lambda d: _unrounded(d, negative)) for each in self.requirements]
        return self._solve(rows, [], budget).values is not None

    def _aim(self) -> str:
        sense = "maximize" if self.program.maximises else "minimize"
        return f"({sense} {objective_text(self.program)})"

    def _solve(
        self,
        rows: list[str],
        aims: list[str],
        budget: Budget,
        has_integers: bool = True,
        slacks: int = 0,
        settles_for_point: bool = False,
    ) -> VariantOutcome:
        are_whole = [has_integers and column.is_integer for column in self.program.columns]
        lines = [
            f"(declare-const n{index} Int)(define-const x{index} Real (to_real n{index}))"
            if is_whole
            else f"(declare-const x{index} Real)"
            for index, is_whole in enumerate(are_whole + [False] * slacks)
        ]
        text = "\n".join([*lines, *(f"(assert {row})" for row in rows), *aims, "(check-sat)"])
        session = Session(budget, budget)
        context = next(session.queries(Source(NO_FILE, text)))
        certifier = Certifier(NO_FILE, text, budget)
        certifier.keeps_best = False
        answer = session.answer(certifier)
        evidence = answer.evidence if settles_for_point and answer.evidence else answer.settled()
        model = evidence.result
        if not isinstance(model, Valuation):
            return VariantOutcome([], None)
        variables = [term for term in context.declared().values() if isinstance(term, Linear)]
        optima = [fraction(each.value) for each in evidence.optima if each.outcome == OPTIMAL]
        return VariantOutcome(optima, [fraction(model.number(term)) for term in variables])


def _loosened(requirement: Requirement, slack: str) -> str:
    return requirement.text(lambda demand: demand.text(slack))


def _unrounded(demand: Demand, negative: set[int]) -> str:
    blurs = {column: _blur(c) for column, c in demand.coefficients.items()}
    parts = [
        f"(* {numeral(-blur if column in negative else blur)} x{column})"
        for column, blur in blurs.items()
        if blur
    ]
    return demand.text(total_text([numeral(_blur(demand.limit)), *parts]))


def _blur(value: Fraction) -> Fraction:
    """How far a number from a file may be from what was meant. Zero for a short or whole one."""
    if pow(10, value.denominator.bit_length(), value.denominator) != 0:
        return Fraction(0)  # it is no decimal, so we computed it
    unit = Fraction(1)
    while (value / unit).denominator != 1:
        unit /= 10
    if unit == 1 or abs(value / unit) < 10 ** (FEWEST_ROUNDED_DIGITS - 1):
        return Fraction(0)
    return max(LAST_DIGIT_SHARE * unit, DOUBLE_PRECISION * abs(value))

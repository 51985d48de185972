"""What can be proved about a program's optimum in the time: all of it, or a point and a bound."""

from contextlib import suppress
from fractions import Fraction

from certlra.analysis.claims import fraction, rational
from certlra.audit.evidence import AuditedQuery, bound_section
from certlra.audit.points import MeasuredPoint
from certlra.audit.requirements import Point
from certlra.audit.solutions.reported import INFEASIBLE, OPTIMAL
from certlra.audit.variants import Variants
from certlra.certificate.writer import unknown_section
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation

UNANSWERED = (OutOfTimeError, GaveUpError)


class Enclosure:
    """The checker has verified that some solution has the value `best`, and none beats `bound`."""

    def __init__(self, query: AuditedQuery, variants: Variants) -> None:
        self.query = query
        self.variants = variants
        self.sign = -1 if variants.program.maximises else 1  # times a value is a cost
        self.status = ""  # optimal, infeasible or unbounded, if that is proved
        self.cause = ""  # why it is not, if that is something other than time
        self.best: Fraction | None = None
        self.bound: Fraction | None = None
        self.model: Valuation | None = None  # that has the value `best`
        self.section = ""  # of a certificate for the status, or else for the best point
        self.bound_section = ""  # for the bound that the search proved before it stopped

    def start_from(self, point: MeasuredPoint, budget: Budget) -> None:
        """Take the solver's point, or an exact solution near it."""
        if point.violation == 0:
            self._offer(point.values)
        elif point.is_tolerable:
            with suppress(*UNANSWERED):
                self._offer(self.variants.repaired(point.values, budget))

    def search(self) -> None:
        """For the status, within the context's budget, as `solve` would."""
        self.query.context.solver.start = self.model
        answer = self.query.attempt()
        evidence, self.cause = answer.evidence, answer.cause
        if evidence is not None and evidence.settles_query():
            self.status, self.section = evidence.claim().split()[0], answer.section
            is_optimal = self.status == OPTIMAL
            self.best = self.bound = fraction(evidence.optima[0].value) if is_optimal else None
            return
        if answer.bound is not None:
            self.bound, self.bound_section = fraction(answer.bound.value), bound_section(answer)
        if evidence is not None:
            self._offer_model(evidence.optima[0].model)

    def sections(self) -> str:
        """Of a certificate for the file."""
        if not self.bound_section:
            return self.section
        return self.bound_section + (self.section or unknown_section(self.query.number))

    def narrow(self, claimed: list[Fraction], budget: Budget) -> None:
        """Try the relaxation if there is no bound, and then each claimed one from the weakest."""
        with suppress(*UNANSWERED):
            if self.bound is None:
                relaxed = self.variants.relaxed_optimum(budget)
                if relaxed.values is None:
                    self.status = INFEASIBLE
                    return
                self.bound = next(iter(relaxed.optima), None)
            for value in sorted(claimed, key=lambda value: self.sign * value):
                if self.is_bound(value) is None:
                    rival = self.variants.better_than(value, budget)
                    self._offer(rival)
                    self.bound = value if rival is None else self.bound
        if self.best is not None and self.best == self.bound:
            self.status = OPTIMAL

    def is_bound(self, value: Fraction) -> bool | None:
        """Whether no solution beats a value. None if that is open."""
        if self.bound is not None and self.sign * self.bound >= self.sign * value:
            return True
        is_beaten = self.best is not None and self.sign * self.best < self.sign * value
        return False if is_beaten or self.status else None

    def is_reached(self, value: Fraction) -> bool | None:
        """Whether some solution is as good as a value. None if that is open."""
        if self.best is not None and self.sign * self.best <= self.sign * value:
            return True
        if self.bound is not None and self.sign * self.bound > self.sign * value:
            return False
        return self.status != INFEASIBLE if self.status else None

    def _offer(self, point: Point | None) -> None:
        if point is None:
            return
        context = self.query.context
        model, declared = Valuation(context.terms), context.declared()
        for column, value in zip(self.variants.program.columns, point, strict=True):
            variable = declared[column.name]
            assert isinstance(variable, Linear)
            model.numbers[min(variable.coefficients)] = rational(value)
        self._offer_model(model)

    def _offer_model(self, model: Valuation) -> None:
        """The checker verifies it against the file itself."""
        value = fraction(model.number(self.query.context.stack.objectives()[0].term))
        if self.best is None or self.sign * value < self.sign * self.best:
            self.section = self.query.section_for_model(model)
            self.best, self.model = value, model

"""Judges each part of a floating-point answer to a linear program: status, point, value, bound."""

from contextlib import suppress
from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.audit.claimed import Allowance, ValueClaim
from certlra.audit.enclosure import UNANSWERED, Enclosure
from certlra.audit.evidence import queries_of
from certlra.audit.figures import Figures
from certlra.audit.findings import (
    CONFIRMED,
    REFUTED,
    UNDECIDED,
    Finding,
    brief,
    no_certificate,
    shown,
)
from certlra.audit.points import MeasuredPoint, measure
from certlra.audit.requirements import is_continuous, requirements_of
from certlra.audit.solutions.reported import (
    EITHER,
    INFEASIBLE,
    NEARLY_OPTIMAL,
    OPTIMAL,
    UNBOUNDED,
    UNKNOWN,
    UNSTATED,
    WITH_VALUE,
    ReportedSolution,
)
from certlra.audit.variants import LeastMiss, Variants
from certlra.formats.sources import Source
from certlra.support.budget import Budget

SPARE_SHARE = 1 / 3  # of the time, which the search for the optimum leaves for a bound
Ruling = tuple[str, str]  # a verdict and its reason


def judge_program(
    source: Source, solution: ReportedSolution, allowance: Allowance, budget: Budget, seconds: float
) -> Finding:
    """The seconds are shared out among the searches, each of which polls the budget."""
    if solution.status == UNKNOWN:
        return Finding(UNDECIDED, UNKNOWN, solution.remark or "there is nothing to judge")
    return _ProgramJudge(source, solution, allowance, budget).finding(seconds)


class _ProgramJudge:
    def __init__(
        self, source: Source, said: ReportedSolution, allowance: Allowance, budget: Budget
    ) -> None:
        assert source.program is not None
        self.program = program = source.program
        self.said = said
        self.allowance = allowance
        self.budget = budget
        self.tolerance_text = f"the tolerance {brief(allowance.tolerance)}"
        self.variants = Variants(program, requirements_of(program))
        self.truth = Enclosure(next(queries_of(source, budget)), self.variants)
        self.figures = Figures()
        self.point: MeasuredPoint | None = None
        if said.values is not None:
            values = [said.values.get(name, Fraction(0)) for name in program.file_names()]
            tolerance = allowance.tolerance + said.precision
            self.point = measure(program, self.variants.requirements, values, tolerance)
            self.figures.add_point(self.point)

    def finding(self, seconds: float) -> Finding:
        truth, said, point = self.truth, self.said, self.point
        self._enclose(seconds)
        is_infeasible = truth.status == INFEASIBLE
        verdict, reason = self._rule_on_infeasible() if is_infeasible else self._rule("the optimum")
        if verdict != REFUTED and point is not None and not point.is_tolerable:
            verdict, reason = REFUTED, f"its point is infeasible by more than {self.tolerance_text}"
        words = said.status + ("" if said.objective is None else f" {float(said.objective):.15g}")
        exact = {name: str(value) for name, value in self.figures.values.items()}
        return Finding(verdict, words, reason, self.figures.lines, exact, truth.sections())

    def _enclose(self, seconds: float) -> None:
        """A continuous program has no relaxation to keep time for, and gains nothing by a start."""
        truth, point, budget, claim = self.truth, self.point, self.budget, self._value_claim()
        is_linear = is_continuous(self.program)
        spare = 0 if is_linear else seconds * SPARE_SHARE
        budget.renew(seconds - spare)
        if point is not None and (point.violation == 0 or not is_linear):
            truth.start_from(point, budget)
        truth.search()
        if truth.status:
            budget.deadline += spare
        elif not is_linear:
            budget.renew(spare)
            limits = [] if claim is None else [claim.near, claim.bound]
            truth.narrow([each for each in limits if each is not None], budget)

    def _value_claim(self) -> ValueClaim | None:
        if self.said.objective is None and self.point is None:
            return None
        optimum = self.truth.best if self.truth.status == OPTIMAL else None
        return ValueClaim(self.program, self.said, self.point, self.allowance, optimum)

    def _rule(self, title: str) -> Ruling:
        truth, claim, figures = self.truth, self._value_claim(), self.figures
        if truth.status == OPTIMAL and truth.best is not None:
            figures.add_optimum(title, truth.best, self.said.objective, self.point)
        elif not truth.status:
            figures.add_enclosure(truth)
        if claim is None or (truth.status == UNBOUNDED and self.said.status == OPTIMAL):
            return self._rule_on_status()
        if truth.status == UNBOUNDED:
            figures.lines.append("it is unbounded, by a certificate")
        figures.add_gap(claim, truth)
        self._note_missing_constant(claim)
        return self._rule_on_value(claim)

    def _rule_on_status(self) -> Ruling:
        said, truth = self.said.status, self.truth
        if truth.status:
            agrees = said == truth.status or (said == EITHER and truth.status != OPTIMAL)
            return CONFIRMED if agrees else REFUTED, f"it is {truth.status}, by a certificate"
        has_solution, has_bound = truth.best is not None, truth.bound is not None
        if said == INFEASIBLE and has_solution:
            return REFUTED, "it has a solution, by a certificate"
        if has_bound and (said == UNBOUNDED or (said == EITHER and has_solution)):
            return REFUTED, "it has a bound, by a certificate"
        return UNDECIDED, no_certificate(truth.cause)

    def _rule_on_value(self, claim: ValueClaim) -> Ruling:
        """Each test gives None where it is open. One that fails refutes, whatever is open."""
        said, truth = self.said, self.truth
        is_reached = truth.is_reached(claim.reached)
        is_near = claim.near is None or truth.is_bound(claim.near)
        is_bounded = claim.bound is None or truth.is_bound(claim.bound)
        if is_reached is False and said.status == OPTIMAL:
            return REFUTED, f"the gap is above {self.tolerance_text}"
        if is_reached is False:
            return REFUTED, "no solution is that good"
        if is_near is False and (said.status != UNSTATED or self.allowance.gap is not None):
            return REFUTED, f"the gap is above {claim.gap_text or self.tolerance_text}"
        if is_bounded is False and said.bound is not None:
            return REFUTED, f"a solution beats its bound {float(said.bound):.15g}"
        if not claim.is_consistent:
            return REFUTED, "that is not the objective at its point"
        feasible = "there is a solution as good" if self.point is None else "its point is feasible"
        if self.point is not None and self.point.violation:
            feasible += f" within {self.tolerance_text}"
        if is_near is False:
            self.figures.lines.append("to judge that, add its log as another --answer, or --gap")
            return UNDECIDED, f"{feasible} and is not optimal, but the file has no status"
        unproved = no_certificate(truth.cause)
        if is_reached is None:
            return UNDECIDED, unproved if self.point is None else f"{feasible}, but {unproved}"
        if is_near is None or is_bounded is None:
            part = "the optimum" if is_near is None else "its bound"
            return UNDECIDED, f"{feasible}, but for {part} {unproved}"
        if claim.near is None:
            silence = "no size for its gap" if said.status == NEARLY_OPTIMAL else "no optimum"
            return CONFIRMED, f"{feasible}, and it claims {silence}"
        return CONFIRMED, self._closeness(claim)

    def _closeness(self, claim: ValueClaim) -> str:
        is_optimal = self.truth.is_bound(claim.optimal)
        if not is_optimal:
            return f"it is {'not optimal, but ' * (is_optimal is False)}within {claim.gap_text}"
        if self.truth.status and self.figures.is_exact():
            return "exactly, by a certificate"
        return f"it is approximate, within {self.tolerance_text}"

    def _rule_on_infeasible(self) -> Ruling:
        is_rounded, miss = False, None
        claims_solution = self.said.status in WITH_VALUE
        with suppress(*UNANSWERED):
            point = None if self.point is None else self.point.values
            is_rounded = self.variants.is_feasible_unrounded(point, self.budget)
            if is_rounded or claims_solution:
                miss = self.variants.least_miss(self.budget)
        if miss is not None:
            self.figures.add_miss(miss, is_rounded)
        if miss is None or not (is_rounded and claims_solution and self._is_slight(miss)):
            return self._rule_on_status()
        # The value is judged against the feasible problem that is nearest to the file's.
        self.truth.status = UNBOUNDED if miss.optimum is None else OPTIMAL
        self.truth.best = self.truth.bound = miss.optimum
        verdict, reason = self._rule("with that miss, the optimum")
        size = brief(miss.total)
        written = f"as written it is infeasible, but only by rounded data, which miss by {size}"
        return verdict, f"{written}. Apart from that, {reason}"

    def _is_slight(self, miss: LeastMiss) -> bool:
        limits = [abs(d.limit) for each in miss.missed for case in each.alternatives for d in case]
        return miss.total <= self.allowance.tolerance * max([Fraction(1), *limits])

    def _note_missing_constant(self, claim: ValueClaim) -> None:
        """Some readers of LP files drop it in silence."""
        constant = fraction(self.program.objective.term().offset())
        if constant and self.point is not None and not claim.is_consistent:
            distance = abs(self.point.objective - constant - claim.value)
            if distance <= claim.error + claim.blur:
                self.figures.lines.append(f"its value leaves out the constant {shown(constant)}")

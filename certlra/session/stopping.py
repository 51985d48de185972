"""The answer to a query with objectives, whose search or whose check may be stopped."""

from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import ProvedBound, Standing
from certlra.session.answers import GAP, INCOMPLETE, INTERRUPTED, SAT, TIMEOUT, Answer, Evidence
from certlra.session.certifier import Certifier
from certlra.session.context import Context
from certlra.support.budget import HeldInterrupt, take_interrupt
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.support.notation import Callable
from certlra.terms.objectives import FEASIBLE, OPTIMAL

STOPS = (OutOfTimeError, GaveUpError, KeyboardInterrupt)


class StoppableQuery:
    """It gives the first of these that is not stopped. Only the first has a deadline.

    1. What the search ends with.
    2. The optima that are proved, and for the next objective the best model and the best bound.
    3. The best model for the first objective, which is quick to check.
    """

    def __init__(self, certifier: Certifier, query: int, context: Context) -> None:
        self.certifier = certifier
        self.query = query
        self.context = context
        self.objectives = context.stack.objectives()
        self.reason = ""
        self.cause = ""
        self.most_optima = len(self.objectives)  # that there is time to check
        self.sections_begun = 0
        self.is_check_cut_short = False

    def answer(self, decide: Callable[[], Evidence]) -> Answer:
        context, certifier = self.context, self.certifier
        context.optima, context.solver.standing = [], None
        deadlines = {each: each.deadline for each in (certifier.budget, context.solver.budget)}
        try:
            with HeldInterrupt():
                answer = self._unless_stopped(lambda: self._as_found(decide))
                for budget in deadlines:
                    budget.renew(None)
                answer = answer or self._unless_stopped(self._with_bound) or self._model_alone()
                if certifier.outlives_interrupt and take_interrupt():  # too late for this answer
                    certifier.was_interrupted = True
                return answer
        finally:
            for budget, deadline in deadlines.items():
                budget.deadline = deadline

    def _unless_stopped(self, attempt: Callable[[], Answer | None]) -> Answer | None:
        try:
            return attempt()
        except OutOfTimeError:
            self.reason = self.reason if self.reason == INTERRUPTED else TIMEOUT
        except GaveUpError as error:
            self.reason, self.cause = self.reason or INCOMPLETE, str(error)
        except KeyboardInterrupt:
            self._note_interrupt()
        return None

    def _note_interrupt(self) -> None:
        """With nothing to show, Ctrl-C ends the run as it does for any other query."""
        standing = self.context.solver.standing
        has_headway = standing is not None and (standing.best or standing.prover or standing.bound)
        if not (self.certifier.outlives_interrupt and (self.context.optima or has_headway)):
            raise KeyboardInterrupt
        self.reason, self.certifier.was_interrupted = INTERRUPTED, True

    def _as_found(self, decide: Callable[[], Evidence]) -> Answer | None:
        evidence = self.certifier.solved(decide)
        self.reason = evidence.reason
        if evidence.reason not in ("", GAP):
            return None
        standing = self._standing(len(evidence.optima) - 1) if evidence.reason else None
        try:
            return self._checked(evidence, None if standing is None else standing.bound)
        except STOPS:
            self.most_optima, self.is_check_cut_short = max(0, self.sections_begun - 1), True
            raise

    def _with_bound(self) -> Answer:
        proved = [each for each in self.context.optima if each.outcome != FEASIBLE]
        proved = proved[: min(self.most_optima, len(self.objectives) - 1)]
        if not self.context.options.are_objectives_independent():
            proved = [each for each in proved if each.outcome == OPTIMAL]
        for each in self.context.optima[len(proved) :]:
            each.proof = None  # the bound's will need its memory
        standing, bound = self._standing(len(proved)), None
        if standing is not None:
            bound = standing.bound
            if standing.prover is not None and (bound is None or self.is_check_cut_short):
                bound = standing.prover.proved_bound() or bound
        return self._checked(self._best_after(proved), bound)

    def _model_alone(self) -> Answer:
        return self._checked(self._best_after([]), None)

    def _standing(self, position: int) -> Standing | None:
        standing = self.context.solver.standing
        is_its_own = standing is not None and standing.objective is self.objectives[position]
        return standing if is_its_own else None

    def _best_after(self, proved: list[ObjectiveEvidence]) -> Evidence | None:
        """Some optima, and the best model for the next objective that keeps to them."""
        context, objective = self.context, self.objectives[len(proved)]
        models = [each.model for each in context.optima[max(0, len(proved) - 1) :]]
        standing = context.solver.standing
        if standing is not None and standing.best is not None:
            keeps_to_them = standing.objective in self.objectives[len(proved) :]
            models += [standing.best] if keeps_to_them else []
        if not models:
            return None
        best = min(reversed(models), key=lambda model: model.number(objective.cost))
        optima = [*proved, ObjectiveEvidence(objective, FEASIBLE, best)]
        is_box = context.options.are_objectives_independent()
        evidence = context.evidence(optima[0 if is_box else -1].model)
        evidence.optima, evidence.reason = optima, self.reason
        return evidence

    def _checked(self, evidence: Evidence | None, bound: ProvedBound | None) -> Answer:
        if evidence is None and bound is None:
            return self.certifier.unanswered(self.query, self.reason, self.cause)
        answer = self._answer_of(evidence, bound)
        self.certifier.checked(self.query, answer, self.context.terms, self._watch)
        gap = answer.gap()
        if answer.reason == GAP and gap is not None and not self.context.solver.gap < gap:
            answer.status = SAT
        return answer

    def _answer_of(self, evidence: Evidence | None, bound: ProvedBound | None) -> Answer:
        """A bound that the best model reaches is the proof of an optimum."""
        if evidence is not None and bound is not None:
            last = evidence.optima[-1]
            if last.objective is self.objectives[-1] and last.value.compare(bound.value) == 0:
                optimum = ObjectiveEvidence(last.objective, OPTIMAL, last.model)
                optimum.proof = bound.proof
                evidence.optima, evidence.reason = [*evidence.optima[:-1], optimum], ""
                return Answer(evidence, "")
        answer = Answer(evidence, self.reason, self.cause)
        answer.bound = bound
        return answer

    def _watch(self, piece: str) -> None:
        """The checker has verified every section before the latest that is begun."""
        self.sections_begun += piece.startswith("query ")

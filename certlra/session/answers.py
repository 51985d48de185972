"""What the search finds about a query, and what may be said of it once that is checked."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Final, final

from certlra.certificate.standing import ProvedBound, relative_gap
from certlra.certificate.trimming import TrimmedProof
from certlra.certificate.writer import model_section, refutation_section, unknown_section
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, UNBOUNDED, Objective
from certlra.terms.rational import Rational
from certlra.terms.table import TermLit, Terms

if TYPE_CHECKING:
    from certlra.certificate.optima import ObjectiveEvidence

MANY_TERMS: Final = 100_000
SAT: Final = "sat"
UNSAT: Final = "unsat"
UNKNOWN: Final = "unknown"
# Why an answer is unknown, in the words of SMT-LIB.
TIMEOUT: Final = "timeout"
INCOMPLETE: Final = "incomplete"
INTERRUPTED: Final = "interrupted"
GAP: Final = "gap"  # the search came as near to the optimum as it was asked to


@final
class Evidence:
    """A model or a refutation, which is not to be believed until the checker has seen it.

    A model of a query with objectives needs `optima`: one for each objective in turn, up to the
    first that has no optimum. Independent objectives each have one, up to the first that is only
    FEASIBLE.
    """

    def __init__(
        self,
        terms: Terms,
        result: Valuation | TrimmedProof,
        formulas: list[TermLit],
        objectives: list[Objective],
    ) -> None:
        self.terms = terms
        self.result = result
        self.formulas = formulas  # whose variables a model is to list
        self.objectives = objectives
        self.are_objectives_independent = False
        self.optima: list[ObjectiveEvidence] = []
        self.reason = ""  # why the search stopped short of an optimum
        self.minimal_core: list[int] | None = None  # if the refutation was made for one
        self.is_last_use = False  # nothing will be asked of the terms once this is written

    def claims(self) -> list[str]:
        """In the words of the certificate."""
        if not self.objectives:
            return [SAT if isinstance(self.result, Valuation) else UNSAT]
        return [optimum.claim() for optimum in self.optima] or ["infeasible"]

    def claim(self) -> str:
        return ", ".join(self.claims())

    def core(self) -> list[int]:
        """The indexes of the formulas in force that a refutation uses."""
        assert isinstance(self.result, TrimmedProof)
        return self.result.core() if self.minimal_core is None else self.minimal_core

    def settles_query(self) -> bool:
        """A point that is only known to be feasible does not."""
        return not self.optima or self.optima[-1].outcome != FEASIBLE

    def of_model_alone(self) -> "Evidence | None":
        """That the model is feasible, if its own section shows only points along a ray."""
        model = self.result
        outcomes = [optimum.outcome for optimum in self.optima if optimum.model is model]
        if APPROACHED not in outcomes and UNBOUNDED not in outcomes:
            return None
        from certlra.certificate.optima import ObjectiveEvidence

        assert isinstance(model, Valuation)
        model.number(self.objectives[0].term)
        evidence = Evidence(self.terms, model, self.formulas, self.objectives)
        evidence.optima = [ObjectiveEvidence(self.objectives[0], FEASIBLE, model)]
        return evidence

    def is_large_model(self) -> bool:
        is_model = isinstance(self.result, Valuation) and not self.objectives
        return is_model and len(self.terms.items) > MANY_TERMS

    def section(self, query: int, bound: ProvedBound | None = None) -> Iterator[str]:
        """All of the certificate that is about the query, in pieces that end with whole lines.

        The bound is for the objective that is only FEASIBLE.
        """
        result = self.result
        if isinstance(result, TrimmedProof):
            yield from refutation_section(query, self.terms, result, self.claim())
        elif not self.objectives:
            yield from model_section(query, result, self.formulas)
        else:
            terms = [objective.term for objective in self.objectives]
            literals = self.formulas + [2 * v for term in terms for v in term.coefficients]
            for optimum in self.optima:
                if bound is not None and optimum.outcome == FEASIBLE:
                    yield from bound.section(query, self.terms)
                yield from optimum.section(query, literals)


@final
class Answer:
    """The verdict on one query. An unknown one has evidence if a model was found on the way.

    `bound` is for the objective at which the search stopped, and may come with no evidence.
    """

    def __init__(self, evidence: Evidence | None, reason: str, cause: str = "") -> None:
        self.evidence = evidence
        self.reason = reason  # why the query is not settled, if it is not
        self.cause = cause  # what the engine said, if it gave up
        self.bound: ProvedBound | None = None
        self.is_checked = False
        self.section = ""  # its part of the certificate, if the certifier keeps that
        self.status = UNKNOWN
        if evidence is not None and evidence.settles_query():
            self.status = SAT if isinstance(evidence.result, Valuation) else UNSAT

    def gap(self) -> Rational | None:
        """Between the best model and the bound, relative to the former. None if it is infinite."""
        evidence, bound = self.evidence, self.bound
        if evidence is None or bound is None:
            return None
        return relative_gap(evidence.optima[-1].value, bound.value)

    def claims(self) -> list[str]:
        """In the words and the order of the certificate."""
        evidence, bound = self.evidence, self.bound
        claims = [] if evidence is None else evidence.claims()
        return claims if bound is None else [*claims[:-1], bound.claim(), *claims[-1:]]

    def pieces(self, query: int, terms: Terms) -> Iterator[str]:
        """Of its part of the certificate."""
        evidence, bound = self.evidence, self.bound
        if evidence is not None:
            yield from evidence.section(query, bound)
            return
        if bound is not None:
            yield from bound.section(query, terms)
        yield unknown_section(query)

    def settled(self) -> Evidence:
        """For a caller that has no use for unknown, which is raised."""
        evidence = self.evidence
        if evidence is None or not evidence.settles_query():
            raise GaveUpError(self.cause) if self.cause else OutOfTimeError()
        return evidence

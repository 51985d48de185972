"""What is known about an objective, with the evidence, and its section of a certificate."""

from collections.abc import Iterator
from typing import final

from certlra.certificate.trimming import TrimmedProof
from certlra.certificate.writer import step_lines, value_lines
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, UNBOUNDED, Objective
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import TermLit


@final
class ObjectiveEvidence:
    """`model` satisfies the formulas. So does `start + t·ray`, for small t or for large t."""

    def __init__(self, objective: Objective, outcome: str, model: Valuation) -> None:
        self.objective = objective
        self.outcome = outcome
        self.model = model
        self.start = model
        self.value = model.known_number(objective.term)  # at the start
        self.ray = Valuation(model.terms)
        self.proof: TrimmedProof | None = None  # that no rival exists

    def aim(self, start: Valuation, end: Valuation, stretch: int) -> None:
        self.start, self.value = start, start.known_number(self.objective.term)
        for index in start.numbers | end.numbers:
            step = end.numbers.get(index, ZERO) - start.numbers.get(index, ZERO)
            self.ray.numbers[index] = step * Rational(stretch)

    def claim(self) -> str:
        return UNBOUNDED if self.outcome == UNBOUNDED else f"{self.outcome} {self.value}"

    def section(self, query: int, literals: list[TermLit]) -> Iterator[str]:
        """The literals reach every variable that needs a value."""
        yield f"query {query} {self.claim()}\n"
        yield from value_lines(self.start, literals)
        if self.outcome in (APPROACHED, UNBOUNDED):
            yield from value_lines(self.ray, literals, "ray")
        proof = self.proof
        if proof is not None:
            yield from step_lines(self.model.terms, proof)
        yield "end\n"

"""How far the search for an optimum has got, and what can be proved if it stops there."""

from collections.abc import Iterator
from typing import Final, final

from certlra.certificate.trimming import TrimmedProof
from certlra.certificate.writer import refutation_section
from certlra.terms.model import Valuation
from certlra.terms.objectives import Objective
from certlra.terms.rational import Rational
from certlra.terms.table import Terms

BOUND: Final = "bound"  # the claim that no point is better than a value


def relative_gap(value: Rational, bound: Rational) -> Rational | None:
    """|value - bound| / |value|. None if that is infinite."""
    distance = value - bound
    if value.numerator == 0:
        return distance if distance.numerator == 0 else None
    ratio = distance / value
    return -ratio if ratio.numerator < 0 else ratio


@final
class ProvedBound:
    """No point is better than `value`: the proof refutes `objective.rival(value, OPTIMAL)`."""

    def __init__(self, objective: Objective, value: Rational, proof: TrimmedProof) -> None:
        self.objective = objective
        self.value = value
        self.proof = proof

    def claim(self) -> str:
        return f"{BOUND} {self.value}"

    def section(self, query: int, terms: Terms) -> Iterator[str]:
        return refutation_section(query, terms, self.proof, self.claim())


class BoundProver:
    """A search, as seen by those who may stop it. Values are the objective's own, not its cost."""

    def estimate(self) -> float | None:
        """The bound so far, unproved, for a line of progress."""
        raise NotImplementedError

    def proved_bound(self) -> ProvedBound | None:
        """The best whose proof is quick to check, beside the time that the search has taken.

        It may be asked for after any exception from the search, and after the search has ended.
        """
        raise NotImplementedError


@final
class Standing:
    """The searches for one objective keep this up to date.

    With a `gap` g, a search may stop once it can prove a bound B with |V - B| <= g·|V|, where V is
    the value of `best`. It then gives FEASIBLE evidence, and leaves B in `bound`.
    """

    def __init__(self, objective: Objective, gap: Rational) -> None:
        self.objective = objective
        self.gap = gap
        self.best: Valuation | None = None
        self.prover: BoundProver | None = None
        self.bound: ProvedBound | None = None

"""One proof, put together from the refutations of many small searches.

By the deduction theorem, a refutation of some formulas is a proof that their conjunction is false:
each step that depends on one of them gains the negation of the conjunction.
"""

from typing import final

from certlra.certificate.log import ASSUME, COMB, DERIVE, RESOLVE, ProofLog, StepId
from certlra.certificate.trimming import TrimmedProof
from certlra.quantifiers.searches import Enumerator
from certlra.support.budget import Budget
from certlra.support.errors import SelfCheckError
from certlra.terms.table import FALSE, TRUE, TermLit, Terms


@final
class Deduction:
    """Its methods return *hints*: steps by which unit propagation does what each says."""

    def __init__(self, terms: Terms, budget: Budget) -> None:
        self.terms = terms
        self.budget = budget
        self.log = ProofLog()
        self._denials: dict[TermLit, StepId] = {}  # by conjunction

    def assume(self, formulas: list[TermLit]) -> list[int]:
        return [self.log.assume(formula, index) for index, formula in enumerate(formulas)]

    def split(self, parts: list[TermLit]) -> list[int]:
        """From their conjunction to each."""
        whole = self.terms.conjunction(parts)
        others = [part for part in parts if part not in (whole, TRUE) and whole != FALSE]
        return [self.log.define(whole >> 1, [part, whole ^ 1]) for part in others]

    def join(self, parts: list[TermLit]) -> list[int]:
        """From each to their conjunction."""
        whole = self.terms.conjunction(parts)
        if whole <= FALSE or whole in parts:
            return []
        return [self.log.define(whole >> 1, [whole, *[part ^ 1 for part in self._parts(whole)]])]

    def conclude(self, clause: list[TermLit], hints: list[int]) -> list[int]:
        """A clause whose negation the hints refute. A tautology would propagate nothing."""
        literals = set(clause)
        if TRUE in literals or any(literal ^ 1 in literals for literal in clause):
            return []
        return [self.log.resolve(clause, hints)]

    def imply(self, premises: list[TermLit], conclusions: list[TermLit]) -> list[int]:
        """From the premises to each conclusion. Raises SelfCheckError if one does not follow."""
        known = {TRUE, *premises}
        wanted = [conclusion for conclusion in conclusions if conclusion not in known]
        if not wanted:
            return []
        denial = self.terms.conjunction(wanted) ^ 1
        return self.exclude([*premises, denial], None) + self.split(wanted)

    def exclude(self, formulas: list[TermLit], refutation: TrimmedProof | None) -> list[int]:
        """From all but one of some formulas to the negation of the last, or from all to false."""
        whole = self.terms.conjunction(formulas)
        if whole == FALSE:
            return []
        if whole not in self._denials:
            proof = refutation or self._refutation(formulas)
            self._denials[whole] = self._adopt(proof, whole)
        return [self._denials[whole], *self.join(formulas)]

    def _parts(self, conjunction: TermLit) -> list[TermLit]:
        return [int(part) for part in self.terms.of(conjunction).parts]

    def _refutation(self, formulas: list[TermLit]) -> TrimmedProof:
        search = Enumerator(self.terms, formulas, self.budget)
        search.solver.lifts = False  # a nest of maxima would be compared in every order
        found = search.check()
        if not isinstance(found, TrimmedProof):
            raise SelfCheckError("a step of the elimination does not follow from those before it")
        return found

    def _adopt(self, proof: TrimmedProof, whole: TermLit) -> StepId:
        """The step for the negation of the conjunction of what a refutation may assume."""
        source, log = proof.log, self.log
        copies: list[int] = []
        depends: list[bool] = []
        for step in range(proof.steps.size):
            rule, first = source.rule(step), source.first_literal(step)
            if rule == ASSUME:
                copies.append(self._supposing(source.word(first), whole))
                depends.append(True)
                continue
            middle, end = source.after_literals(step), source.end(step)
            named = range(source.first_reference(step), source.end_of_references(step))
            stride = source.stride(step)
            depends.append(any(depends[source.word(place)] for place in named[::stride]))
            gains = rule == RESOLVE and depends[step]  # a sum takes it from its premises
            copies.append(log.begin(rule, middle - first + (1 if gains else 0)))
            for position in range(first, middle):
                log.add(source.word(position))
            if gains:
                log.add(whole ^ 1)
            for position in range(middle, end):
                if rule == RESOLVE or (rule == DERIVE and (position - middle) & 1 == 1):
                    log.add(copies[source.word(position)])
                elif rule == COMB or rule == DERIVE:
                    log.add_number(source.number(position))
                else:
                    log.add(source.word(position))
        return copies[-1]

    def _supposing(self, formula: TermLit, whole: TermLit) -> StepId:
        """The clause that the conjunction implies one of its formulas, which comes first."""
        log = self.log
        if formula != whole:
            return log.define(whole >> 1, [formula, whole ^ 1])
        positive = formula & ~1  # no rule gives a tautology outright
        same = self.terms.ite(positive, TRUE, FALSE)
        ways = [[positive ^ 1, same], [same ^ 1, positive]]
        return log.resolve([formula, formula ^ 1], [log.define(same >> 1, way) for way in ways])

"""An irreducible infeasible subset (IIS) of a problem's formulas, with evidence for both words.

This is the deletion filter (Chinneck and Dravnieks 1991). Each refutation on the way also drops the
formulas that it does not use. A formula that has to stay leaves a model of the others.
"""

from dataclasses import dataclass

from certlra.analysis.circuits import models_of_all_but_one
from certlra.analysis.snapshot import Snapshot
from certlra.certificate.trimming import TrimmedProof
from certlra.session.answers import INCOMPLETE, INTERRUPTED, TIMEOUT, Evidence
from certlra.session.certified import Certificate, checked
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, OutOfTimeError, SelfCheckError
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.rational import Rational

STOPS = {OutOfTimeError: TIMEOUT, GaveUpError: INCOMPLETE, KeyboardInterrupt: INTERRUPTED}


@dataclass
class Subset:
    """The certificate's first query has all the members, and each later one leaves one out.

    If the search was stopped, `reason` says why, and some members have no model.
    """

    members: list[int]  # the indexes of formulas
    models: dict[int, dict[str, Rational | str]]  # by member: of all the others
    reason: str
    certificate: Certificate


def infeasible_subset(snapshot: Snapshot, core: list[int]) -> Subset:
    """Within a known core. Raises if the search is stopped before it has refuted that again."""
    context = snapshot.context
    formulas = [context.stack.literals[index] for index in core]
    names_used = [context.terms.items[i].name for i in context.terms.visit(formulas, WordMap(0))]
    if context.symbols.recursive or any(map(context.operators.is_made_up, names_used)):
        raise GaveUpError("the conflict holds a quantifier, or something else that is set aside")
    search, reason = _DeletionFilter(snapshot, core), ""
    try:
        search.run()
    except tuple(STOPS) as stop:
        reason = STOPS[type(stop)]
    prefix, members = "c", search.members
    while any(name.startswith(prefix) for name in snapshot.context.symbols.names):
        prefix += "!"
    names = {member: f"{prefix}{count}" for count, member in enumerate(members, 1)}
    text, terms = snapshot.defining(names), snapshot.context.terms
    found = [Evidence(terms, search.proof, [], [])]
    for left_out in [None, *sorted(search.models)]:
        rest = [member for member in members if member != left_out]
        text += f"(check-sat-assuming ({' '.join(names[member] for member in rest)}))\n"
        if left_out is not None:
            found.append(Evidence(terms, search.models[left_out], search.formulas(rest), []))
    certificate = checked(text, found, Budget())
    return Subset(members, search.values(), reason, certificate)


class _DeletionFilter:
    """`proof` refutes the members, and uses each of them."""

    def __init__(self, snapshot: Snapshot, core: list[int]) -> None:
        self.context = snapshot.context
        self.literals = self.context.literals()
        self.models: dict[int, Valuation] = {}
        proof = self.context.search(self.formulas(core))
        if not isinstance(proof, TrimmedProof):
            raise SelfCheckError("the core of a refutation has a model")
        self.proof, self.members = proof, [core[position] for position in proof.core()]

    def formulas(self, members: list[int]) -> list[int]:
        return [self.literals[member] for member in members]

    def run(self) -> None:
        """A refutation costs more than a model, so after each, twice as many are left out."""
        self._try_linear_algebra()
        count = 1
        while left_out := [member for member in self.members if member not in self.models][:count]:
            rest = sorted(set(self.members).difference(left_out))
            result = self.context.search(self.formulas(rest))
            if isinstance(result, TrimmedProof):
                self.proof, self.members = result, [rest[position] for position in result.core()]
                self._try_linear_algebra()
                count *= 2
                continue
            result.entries = result.entries or {}
            broken = [member for member in left_out if not result.truth(self.literals[member])]
            if len(broken) == 1 or count == 1:
                self.models[(broken or left_out)[0]] = result
            count = 1

    def _try_linear_algebra(self) -> None:
        found = models_of_all_but_one(self.context.terms, self.formulas(self.members))
        self.models |= {self.members[position]: model for position, model in found.items()}

    def values(self) -> dict[int, dict[str, Rational | str]]:
        """Of the variables that the members have."""
        context = self.context
        used = set(context.terms.visit(self.formulas(self.members), WordMap(0)))
        variables = {
            name: term
            for name, term in context.declared().items()
            if (term.lone_variable() if isinstance(term, Linear) else term >> 1) in used
        }
        return {
            member: context.declared_values(model, variables, numbers_abstract=True)
            for member, model in self.models.items()
        }

"""Why a goal is open, and the facts that might close it."""

from certlra.coq.syntax import BOOLEAN, INTEGER, PROP, CoqTerm, smtlib_text
from certlra.coq.tactic.congruence import congruences
from certlra.coq.tactic.constructive import with_propositions
from certlra.coq.tactic.facts import (
    INJECTIONS,
    SUMBOOL,
    bounding_facts,
    cases,
    defining_facts,
    exposure,
)
from certlra.coq.tactic.formulas import Formulas
from certlra.coq.tactic.products import wrong_products
from certlra.coq.tactic.request import Request, Subterm
from certlra.formats.smtlib.printing import number_text
from certlra.session.answers import Evidence
from certlra.support.budget import Budget
from certlra.support.traversal import parts_first
from certlra.terms.model import Valuation

MOST_SHOWN = 8  # opaque terms in a message
UNDECIDED = "the goal follows only by cases on propositions that may not be decidable:"
SUBSETS = ("Specif.sig", "Specif.sig2", "Specif.sigT", "Specif.sigT2")


class Failure:
    def __init__(self, request: Request, formulas: Formulas) -> None:
        self.request = request
        self.formulas = formulas
        self.compound = [term for term in formulas.leaves.values() if not _variable_in(term)]
        self.definitions = {term: defining_facts(term) for term in self.compound}
        self.opaque = [term for term in self.compound if not self.definitions[term]]

    def counterexample(
        self, given: list[CoqTerm], goal: CoqTerm, evidence: Evidence, budget: Budget
    ) -> list[str]:
        from certlra.session.certified import checked

        model = evidence.result
        assert isinstance(model, Valuation)
        checked(self._problem(given, goal), [evidence], budget)  # Coq will check nothing
        unread = [datum.parts[0] for datum in self.request.data if _may_constrain(datum.parts[0])]
        if wrong_products(self.formulas, model, [*given, goal]):
            unread += self.formulas.products.values()
        for node, term in self.formulas.leaves.items():  # as where `zify` has failed
            if (
                term.name in INJECTIONS
                and model.number(node.term).numerator < INJECTIONS[term.name]
            ):
                unread.append(term)
        values = self._values(model, given)
        messages = [_message(terms + unread, values) for terms in (self.opaque, self.compound)]
        return ["open", *messages, *self._facts()]

    def undecided(self, goal: CoqTerm) -> list[str]:
        held = with_propositions([goal])
        terms = [term for node, term in self.formulas.leaves.items() if node in held]
        message = f"{UNDECIDED} {_listed(terms)}"
        return ["open", message, message, *self._facts()]

    def _facts(self) -> list[str]:
        facts = [fact for found in self.definitions.values() for fact in found]
        facts += [fact for term in self.opaque for fact in bounding_facts(term)]
        facts += [fact for datum in self.request.data for fact in cases(datum)]
        facts += map(exposure, self._injected_integers())
        return list(dict.fromkeys(facts + congruences(self.opaque)))

    def _injected_integers(self) -> list[Subterm]:
        nodes, leaves = self.formulas.nodes.values(), self.formulas.leaves
        below = parts_first([n for n in nodes if n.kind == "Whole"], lambda node: node.parts)
        return [leaves[n] for n in below if n in leaves and leaves[n].name not in ("", "?")]

    def _values(self, model: Valuation, given: list[CoqTerm]) -> str:
        values = []
        for node, term in self.formulas.leaves.items():
            if node.sort in (PROP, BOOLEAN):
                value = str(model.truth(node.literal))
                value = value.lower() if node.sort == BOOLEAN else value
            else:
                value = str(model.number(node.term))
            shown = _variable_in(term) or term
            if node not in given and shown.kind != "fresh" and not self.definitions.get(term):
                values.append(f"{{{shown}}} = {value}")
        return ", ".join(values)

    def _problem(self, given: list[CoqTerm], goal: CoqTerm) -> str:
        """In SMT-LIB, as it was written but for the products, which are expanded."""
        terms, sorts = self.formulas.operators.terms, {PROP: "Bool", INTEGER: "Int"}
        names = {node.name: sorts.get(node.sort, "Real") for node in self.formulas.leaves}
        for index in self.formulas.polynomials.monomials:
            names[terms.items[index].name] = "Int" if terms.items[index].is_integer else "Real"

        def special(node: CoqTerm) -> str:
            if node.sort == BOOLEAN:
                return f"(> {node.name} 0)"
            if node.kind not in ("Mul", "Power"):
                return ""
            addends = [
                f"(* {number_text(node.term.coefficient(index))} {terms.items[index].name})"
                for index in node.term.coefficients
            ]
            return f"(+ {' '.join(addends)} {number_text(node.term.offset())})"

        lines = [f"(declare-const {name} {sort})" for name, sort in names.items()]
        lines += [f"(assert {smtlib_text(node, special)})" for node in given]
        return "\n".join([*lines, f"(assert (not {smtlib_text(goal, special)}))(check-sat)"])


def _variable_in(term: Subterm) -> Subterm | None:
    """The variable that it is, or that it injects into Z with the same value."""
    inner = term.parts[0] if term.name in INJECTIONS else term
    return inner if inner.kind in ("variable", "fresh") else None


def _may_constrain(kind: Subterm) -> bool:
    """Whether a type that is no proposition is about values, as `Fin.t n` is."""
    has_values = any(part.sort != "?" for part in kind.parts)
    return kind.name != SUMBOOL and (has_values or kind.name in SUBSETS)


def _listed(terms: list[Subterm]) -> str:
    shown = [f"{{{term}}}" for term in list(dict.fromkeys(terms))]
    more = len(shown) - MOST_SHOWN
    return ", ".join(shown[:MOST_SHOWN]) + (f", and {more} more" if more > 0 else "")


def _message(opaque: list[Subterm], values: str) -> str:
    if not opaque:
        return "the goal does not follow." + (f" Counterexample: {values}" if values else "")
    start = f"the goal does not follow if these terms are taken as opaque: {_listed(opaque)}."
    return start + (f" It then fails for: {values}" if values else "")

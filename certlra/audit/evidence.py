"""Certified answers about one query of the problem under audit."""

from collections.abc import Iterator
from dataclasses import dataclass

from certlra.certificate.optima import ObjectiveEvidence
from certlra.formats.smtlib.commands import OBJECTIVES
from certlra.formats.smtlib.printing import printable
from certlra.formats.sources import Source
from certlra.formats.trees import Tree, parse_trees, script_text
from certlra.session.answers import Answer, Evidence
from certlra.session.certified import NO_FILE
from certlra.session.certifier import Certifier
from certlra.session.context import Context
from certlra.session.driver import Session, Turn
from certlra.support.budget import Budget
from certlra.terms.assertions import Assertion
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.objectives import FEASIBLE

MOST_VALUES = 12


@dataclass
class AuditedQuery:
    source: Source
    number: int
    context: Context
    certifier: Certifier

    def attempt(self) -> Answer:
        """Our own answer, which may be unknown."""
        return self.certifier.certify_best(self.number, self.context.decide, self.context)

    def settle(self) -> tuple[Evidence, str]:
        """Our own answer, and its section. Raises if there is none in time."""
        answer = self.attempt()
        return answer.settled(), answer.section

    def section_for(self, evidence: Evidence) -> str:
        """Raises SelfCheckError if the checker rejects it."""
        return self.certifier.confirm(self.number, evidence).section

    def section_for_model(self, model: Valuation) -> str:
        """It claims no optimum. Raises SelfCheckError if the checker rejects the model."""
        evidence = self.context.evidence(model)
        if evidence.objectives:
            first = evidence.objectives[0]
            model.number(first.term)
            evidence.objectives = [first]
            evidence.optima = [ObjectiveEvidence(first, FEASIBLE, model)]
        return self.section_for(evidence)

    def require_model_of(self, model: Valuation, indexes: list[int]) -> None:
        """Have the checker verify that a model satisfies some of the formulas in force."""
        certifier = Certifier(NO_FILE, _weakened(self.source, self.number, indexes), Budget())
        certifier.confirm(self.number, Evidence(model.terms, model, self.context.literals(), []))


def queries_of(source: Source, budget: Budget) -> Iterator[AuditedQuery]:
    """The budget limits only our own search: a solver's model is worth checking at any time."""
    session, certifier = (
        Session(Budget(), budget, True),
        Certifier(source.name, source.text, Budget()),
    )
    session.admit_functions()
    for context in session.queries(source):
        yield AuditedQuery(source, session.query, context, certifier)


def bound_section(answer: Answer) -> str:
    """Of an answer whose bound, if it has one, is for the first objective."""
    section, end, _ = answer.section.partition("\nend\n")
    return "" if answer.bound is None else section + end


def tree_of(turn: Turn) -> list[Tree]:
    return list(parse_trees(turn.command.text(0))[0])


def _weakened(source: Source, query: int, kept: list[int]) -> str:
    """The script up to a query, where only some formulas in force bind, and no objective does.

    The other terms stay, each beside `true` in a disjunction, since they may define labels.
    """
    session, script = Session(Budget(), Budget()), list[list[Tree]]()
    session.admit_functions()
    places: dict[Assertion, tuple[list[Tree], int]] = {}
    for turn in session.run(source.lexer()):
        tree, context = tree_of(turn), session.context
        script.append(tree)
        if turn.name == "assert":
            places[context.stack.assertions[-1]] = tree, 1
        elif turn.name == "assert-soft":
            tree[:] = ["assert", ["or", "true", tree[1]]]
        elif turn.name in OBJECTIVES:
            tree[:] = ["assert", ["or", "true", ["<=", tree[1], "0"]]]
        elif session.query == query:
            listed, first = (tree[1], 0) if turn.name == "check-sat-assuming" else (tree, 1)
            assert isinstance(listed, list)
            for position, assumption in enumerate(context.assumed, first):
                places[assumption] = listed, position
            break
    in_force = session.context.in_force()
    for index in set(range(len(in_force))).difference(kept):
        parent, position = places[in_force[index]]
        parent[position] = ["or", "true", parent[position]]
    return script_text([*script])


def values_text(context: Context, model: Valuation, among: set[int] | None = None) -> str:
    """Of the functions, and of the declared variables or those with some indexes."""
    variables = {
        name: term
        for name, term in context.declared().items()
        if among is None
        or (term.lone_variable() if isinstance(term, Linear) else term >> 1) in among
    }
    texts = context.declared_values(model, variables)
    values = [f"{printable(name)} = {text}" for name, text in texts.items()]
    more = [f"and {len(values) - MOST_VALUES:,} more"] if len(values) > MOST_VALUES else []
    return ", ".join(values[:MOST_VALUES] + more) or "no variables"

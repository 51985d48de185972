"""Splits formulas that are conjunctions of comparisons, with a step for each part."""

from collections.abc import Iterable, Iterator
from typing import final

from certlra.certificate.log import ProofLog, StepId
from certlra.support.errors import NotConjunctionError
from certlra.terms.linear import TermIndex
from certlra.terms.table import AND, FALSE, NUMBER, TRUE, TermLit, Terms


@final
class Conjunct:
    """`origin` is the index of the first formula that holds it."""

    def __init__(self, literal: TermLit, step: StepId, origin: int) -> None:
        self.literal = literal
        self.step = step
        self.origin = origin


def is_plain(terms: Terms, variables: Iterable[TermIndex]) -> bool:
    """Whether each is a declared rational variable."""
    for index in variables:
        if terms.items[index].kind != NUMBER or terms.items[index].is_integer:
            return False
    return True


def are_conjunctions(terms: Terms, formulas: list[TermLit]) -> bool:
    """Of atoms and their negations, over any terms."""
    seen, waiting = {TRUE}, formulas[:]
    while waiting:
        literal = waiting.pop()
        term = terms.of(literal)
        if not term.is_atom() and literal not in seen:
            if term.kind != AND or literal & 1 == 1:
                return False
            seen.add(literal)
            waiting += list(term.parts)
    return True


def conjuncts_of(terms: Terms, log: ProofLog, formulas: list[TermLit]) -> list[Conjunct]:
    """Each is FALSE, or an atom over plain variables or its negation, and comes once."""
    found: list[Conjunct] = []
    for conjunct in all_conjuncts(terms, log, formulas):
        term = terms.of(conjunct.literal)
        is_row = term.is_atom() and is_plain(terms, term.form.variables)
        if conjunct.literal != FALSE and not is_row:
            raise NotConjunctionError(conjunct.origin)
        found.append(conjunct)
    return found


def all_conjuncts(terms: Terms, log: ProofLog, formulas: list[TermLit]) -> Iterator[Conjunct]:
    """Of whatever kind, each once."""
    seen = {TRUE}
    for origin, formula in enumerate(formulas):
        waiting = [(formula, log.assume(formula, origin))]
        while waiting:
            literal, step = waiting.pop()
            if literal in seen:
                continue
            seen.add(literal)
            term = terms.of(literal)
            if term.kind == AND and literal & 1 == 0:
                for part in reversed(list(term.parts)):
                    opened = log.define(literal >> 1, [literal ^ 1, part])
                    waiting.append((part, log.resolve([part], [step, opened])))
            else:
                yield Conjunct(literal, step, origin)

"""Tells the simplex how the choices and the floors of new formulas are related."""

from typing import final

from certlra.certificate.log import ProofLog
from certlra.smt.preprocess.indicators import Indicators
from certlra.smt.preprocess.inferences import Inferences, Row
from certlra.smt.preprocess.quotients import Quotients
from certlra.smt.preprocess.substitution import Substitution
from certlra.support.arrays import WordMap
from certlra.terms.linear import TermIndex
from certlra.terms.table import FLOOR, Terms


@final
class Relations:
    """What the encoder has to do, beyond the equalities that the substitution has been given."""

    def __init__(self) -> None:
        self.variables: list[TermIndex] = []  # to be defined, and not to be lifted
        self.bounds: list[Row] = []


@final
class Linearisation:
    def __init__(
        self, terms: Terms, log: ProofLog, substitution: Substitution, uses: WordMap
    ) -> None:
        self.terms = terms
        self.uses = uses
        inferences = Inferences(terms, log)
        self.indicators = Indicators(inferences, substitution)
        self.quotients = Quotients(inferences, substitution)

    def relate(self, new_terms: list[TermIndex], has_objective: bool) -> Relations:
        """The indicators that this brings in join the new terms."""
        relations, indicators, items = Relations(), self.indicators, self.terms.items
        for index in new_terms:
            if items[index].kind == FLOOR and self.quotients.solves_floor(index):
                relations.variables.append(index)
        chosen = indicators.summed(new_terms, has_objective)
        for index in new_terms if self.quotients.extremes else []:
            is_simple = indicators.leaves.get(index, 0) == 2
            if is_simple and self.quotients.is_bit_test(items[index].parts[0]):
                chosen.add(index)
        if chosen and has_objective:
            self.terms.has_integers = True  # so that a bound on the cost is rounded
        kept = indicators.replace(sorted(chosen))
        if kept:
            new_terms += self.terms.visit([2 * index for index in kept], self.uses)
            fresh = set(new_terms)
            for index in kept:
                if index in fresh and indicators.by_condition.get(items[index].parts[0]) == index:
                    self.quotients.solves_indicator(index)
                extremes = indicators.extremes_of(index)
                relations.bounds += [extremes.lower, extremes.upper]
        relations.variables += kept
        return relations

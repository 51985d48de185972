"""Tells the simplex how the choices and the floors of new formulas are related."""

from typing import final

from certlra.certificate.log import StepId
from certlra.smt.preprocess.indicators import Indicators
from certlra.smt.preprocess.inferences import Inferences
from certlra.smt.preprocess.quotients import Quotients
from certlra.smt.preprocess.substitution import Substitution
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.terms.linear import TermIndex
from certlra.terms.table import FLOOR, XOR, TermLit


@final
class Relations:
    """What the encoder has to do, beyond the equalities that the substitution has been given."""

    def __init__(self) -> None:
        self.variables: list[TermIndex] = []  # to be defined, and not to be lifted
        # Each is the clause of some literals and an atom, with its step.
        self.lemmas: list[tuple[list[TermLit], TermLit, StepId]] = []


@final
class Linearisation:
    def __init__(self, substitution: Substitution, uses: WordMap, budget: Budget) -> None:
        self.terms = substitution.terms
        self.uses = uses
        inferences = Inferences(self.terms, substitution.log, budget)
        self.indicators = Indicators(inferences)
        self.substitution = substitution
        self.quotients = Quotients(inferences, substitution)
        self.aliases: list[TermIndex] = []  # XORs with a bit test, not yet linked

    def relate(self, new_terms: list[TermIndex], has_objective: bool) -> Relations:
        """The indicators that this brings in join the new terms."""
        relations, indicators, items = Relations(), self.indicators, self.terms.items
        for index in new_terms:
            if items[index].kind == FLOOR and self.quotients.solves_floor(index):
                relations.variables.append(index)
        chosen = indicators.summed(new_terms, has_objective)
        if chosen and has_objective:
            self.terms.has_integers = True  # so that a bound on the cost is rounded
        if self.quotients.extremes:
            chosen.update(self._bit_tests(new_terms))
        kept = indicators.replace(sorted(chosen), self.substitution)
        for link in self._links(kept):
            relations.lemmas.append(([link ^ 1], *indicators.linked_by(link)))
        if kept:
            new_terms += self.terms.visit([2 * index for index in kept], self.uses)
            fresh = set(new_terms)
            for index in kept:
                if index in fresh and indicators.by_condition.get(items[index].parts[0]) == index:
                    self.quotients.solves_indicator(index)
                extremes = indicators.extremes_of(index)
                for row in (extremes.lower, extremes.upper):
                    relations.lemmas.append(([], row.literal, row.step))
        relations.variables += kept
        return relations

    def _bit_tests(self, new_terms: list[TermIndex]) -> list[TermIndex]:
        """The choices between two constants that test a bit. Aliases of such tests are noted."""
        found: list[TermIndex] = []
        for index in new_terms:
            term = self.terms.items[index]
            if term.kind == XOR and any(self.quotients.is_bit_test(part) for part in term.parts):
                self.aliases.append(index)
                self.uses.set(index, 2)  # so that it has a variable, which a link can rest on
            elif self.indicators.leaves.get(index) == 2 and self.quotients.is_bit_test(
                term.parts[0]
            ):
                found.append(index)
        return found

    def _links(self, kept: list[TermIndex]) -> list[TermLit]:
        """Both literals of each alias that now has an indicator. Its other part is given one."""
        links: list[TermLit] = []
        waiting, self.aliases = self.aliases, []
        for index in waiting:
            parts = self.terms.items[index].parts
            if any(part in self.indicators.by_condition for part in parts):
                for part in parts:
                    self.indicators.indicator_of(part, kept)
                links += [2 * index, 2 * index + 1]
            else:
                self.aliases.append(index)
        return links

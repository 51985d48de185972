"""Takes a formula apart into conjuncts that share no eliminated variable (miniscoping)."""

from typing import final

from certlra.certificate.trimming import TrimmedProof
from certlra.elimination.cases import SolvedCase
from certlra.elimination.implicants import below
from certlra.terms.linear import TermIndex
from certlra.terms.table import AND, FALSE, TRUE, TermLit, Terms


@final
class Spine:
    """The conjuncts of a formula, and the conjunctions above them, with parts first."""

    def __init__(self, terms: Terms, formula: TermLit) -> None:
        self.conjuncts: list[TermLit] = []
        self.gates: list[TermLit] = []
        seen, waiting = {TRUE}, [formula]
        while waiting:
            literal = waiting.pop()
            if literal not in seen:
                seen.add(literal)
                if terms.of(literal).kind == AND and literal & 1 == 0:
                    self.gates.append(literal)
                    waiting += parts_of(terms, literal)[::-1]
                else:
                    self.conjuncts.append(literal)
        self.gates.sort()


@final
class Component:
    """Some conjuncts. Once it is solved, they imply the condition of one of its cases.

    That is, within the conjuncts that have no eliminated variable. The refutation, if there is one,
    shows it, and may assume the formulas that are `refuted`.
    """

    def __init__(self, conjuncts: list[TermLit]) -> None:
        self.conjuncts = conjuncts
        self.cases: list[SolvedCase] = []
        self.witness: list[SolvedCase] = []  # enough of them to cover the rest
        self.refuted: list[TermLit] = []
        self.refutation: TrimmedProof | None = None


@final
class Solution:
    """The result says that the formula has a solution. `context` has the conjuncts of no part."""

    def __init__(self, formula: TermLit, context: list[TermLit], parts: list[Component]) -> None:
        self.formula = formula
        self.context = context
        self.parts = parts
        self.result = TRUE
        self.helpers: list[TermIndex] = []


def no_solution(formula: TermLit, conjuncts: list[TermLit], proof: TrimmedProof | None) -> Solution:
    part = Component(conjuncts)
    part.refuted, part.refutation = conjuncts, proof
    solution = Solution(formula, [], [part])
    solution.result = FALSE
    return solution


def parts_of(terms: Terms, literal: TermLit) -> list[TermLit]:
    return [int(part) for part in terms.of(literal).parts]


def independent_parts(
    terms: Terms, conjuncts: list[TermLit], opened: set[TermIndex]
) -> list[Component]:
    """Of the conjuncts that are opened, which have an eliminated variable."""
    leaders = list(range(len(conjuncts)))  # a union-find forest
    owners: dict[TermIndex, int] = {}
    for position, conjunct in enumerate(conjuncts):
        waiting = [conjunct >> 1]
        while waiting:
            index = waiting.pop()
            if index in owners:
                leaders[_root(leaders, owners[index])] = position
            elif index in opened:
                owners[index] = position
                waiting += below(terms, index)
    groups: dict[int, list[TermLit]] = {}
    for position, conjunct in enumerate(conjuncts):
        if conjunct >> 1 in opened:
            groups.setdefault(_root(leaders, position), []).append(conjunct)
    return [Component(group) for group in groups.values()]


def _root(leaders: list[int], member: int) -> int:
    while leaders[member] != member:
        leaders[member] = leaders[leaders[member]]
        member = leaders[member]
    return member

"""Refutations of the two queries that make a solution's result equivalent to its formula."""

from certlra.certificate.trimming import TrimmedProof
from certlra.elimination.cases import SolvedCase
from certlra.quantifiers.deduction import Deduction
from certlra.quantifiers.parts import Component, Solution, Spine, parts_of
from certlra.support.budget import Budget
from certlra.terms.linear import Linear, TermIndex, variable
from certlra.terms.table import EQUAL, FALSE, TRUE, TermLit, Terms


def nothing_lost(terms: Terms, solution: Solution, budget: Budget) -> TrimmedProof:
    """Of the formula with the negation of the result."""
    deduction = Deduction(terms, budget)
    hints = deduction.assume([solution.formula, solution.result ^ 1])
    for gate in reversed(Spine(terms, solution.formula).gates):
        hints += deduction.split(parts_of(terms, gate))
    known = solution.context.copy()
    for part in solution.parts:
        denials = _denials(terms, part.cases)
        known.append(terms.conjunction(denials) ^ 1)
        premises = [each ^ 1 for each in solution.context + part.conjuncts]
        steps = deduction.split(denials) + deduction.exclude(part.refuted, part.refutation)
        hints += deduction.conclude([known[-1], *premises], steps)
    hints += deduction.imply(known, [solution.result])
    return TrimmedProof(deduction.log, deduction.log.resolve([], hints))


def nothing_added(terms: Terms, solution: Solution, budget: Budget) -> TrimmedProof:
    """Of the result and the witness, with the negation of the formula."""
    deduction = Deduction(terms, budget)
    hints = deduction.assume([solution.result, solution.formula ^ 1])
    if solution.result != FALSE:
        covers = [terms.conjunction(_denials(terms, part.witness)) ^ 1 for part in solution.parts]
        hints += deduction.imply([solution.result], solution.context)
        for part, cover in zip(solution.parts, covers, strict=True):
            hints += deduction.imply([solution.result], [cover])
            hints += _solving(deduction, part, cover)
        for gate in Spine(terms, solution.formula).gates:
            hints += deduction.join(parts_of(terms, gate))
    return TrimmedProof(deduction.log, deduction.log.resolve([], hints))


def _denials(terms: Terms, cases: list[SolvedCase]) -> list[TermLit]:
    return [terms.conjunction(case.condition) ^ 1 for case in cases]


def _solving(deduction: Deduction, part: Component, cover: TermLit) -> list[int]:
    """Hints from the formula that some case holds, by the part's witness, to its conjuncts."""
    terms, log = deduction.terms, deduction.log
    goal = terms.conjunction(part.conjuncts)
    backwards = deduction.join(_denials(terms, part.witness))
    rest = TRUE
    for case in reversed(part.witness):
        deduction.budget.poll()
        condition = terms.conjunction(case.condition)
        settings = case.truths + _equalities(terms, case.values())
        setting = terms.conjunction(settings)
        choice = terms.ite(condition, setting, rest)
        steps = deduction.split(case.condition) + deduction.split(settings)
        if choice != setting:
            steps.insert(0, log.define(choice >> 1, [condition ^ 1, choice ^ 1, setting]))
            backwards.append(log.define(choice >> 1, [condition, choice ^ 1, rest]))
        steps += _following(deduction, case) + deduction.join(part.conjuncts)
        backwards += deduction.conclude([goal, condition ^ 1, choice ^ 1], steps)
        rest = choice
    solved = deduction.conclude([goal, cover ^ 1], deduction.assume([rest]) + backwards[::-1])
    return solved + deduction.split(part.conjuncts)


def _following(deduction: Deduction, case: SolvedCase) -> list[int]:
    """Hints from the condition and the values of a case to the formula that it solves."""
    known = set(case.condition + case.truths)
    hints: list[int] = []
    for lemma in reversed(case.lemmas):
        settings = _equalities(deduction.terms, list(lemma.values.items()))
        wanted = [row for row in lemma.gives if row not in known]
        hints += deduction.imply(lemma.needs + settings, wanted)
        known.update(wanted)
    return hints + [deduction.log.define(clause[0] >> 1, clause) for clause in case.gates]


def _equalities(terms: Terms, values: list[tuple[TermIndex, Linear]]) -> list[TermLit]:
    return [terms.relate(variable(index), EQUAL, value) for index, value in values]

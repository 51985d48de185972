"""Farkas multipliers for the constraints as the user wrote them."""

from fractions import Fraction

from certlra.analysis import farkas
from certlra.analysis.claims import fraction, whole_scale
from certlra.api.problems import load, stopping_plainly
from certlra.certificate.facts import Fact
from certlra.expressions import Formula
from certlra.session.certified import checked
from certlra.smt.conjunction import Conjunction
from certlra.terms.assertions import Comparison
from certlra.terms.linear import difference
from certlra.terms.table import FALSE

Label = str | Formula
NEEDS_DISEQUALITY = "the contradiction needs a disequality, which has no multiplier"


def multipliers_of(constraints: list[tuple[Label, Formula]]) -> dict[Label, Fraction]:
    """The smallest whole multipliers of one contradiction among the comparisons."""
    labelled = comparisons_of(constraints)
    formulas = [formula for _, formula in labelled]
    with stopping_plainly(formulas, None) as budget:
        context, problem = load(formulas, budget)
        conjunction = Conjunction(context.terms, context.stack.literals)
        weights = farkas.multipliers(conjunction, budget)
        if not weights:
            raise ValueError(NEEDS_DISEQUALITY)
        evidence = context.evidence(farkas.refutation(conjunction, weights))
        checked(problem + "(check-sat)\n", [evidence], budget)
    found = {label: Fraction(0) for label, _ in labelled}
    for index, weight in weights.items():
        fact, origin = conjunction.facts[index], conjunction.origins[index]
        comparisons = context.stack.assertions[origin].comparisons
        scale = _scale(fact, comparisons[-1]) if comparisons else Fraction(1)
        found[labelled[origin][0]] = fraction(weight) * scale
    factor = whole_scale(found.values())
    return {label: multiplier * factor for label, multiplier in found.items()}


def _scale(fact: Fact, written: Comparison) -> Fraction:
    """The factor that takes a comparison as written to the fact that it became."""
    term = difference(written.left, written.right)
    is_equality = written.relation in ("=", "distinct")
    if fact.literal == FALSE:
        if is_equality and term.constant == 0:
            raise ValueError(NEEDS_DISEQUALITY)
        return Fraction(-1 if is_equality and term.constant < 0 else 1)
    scale = fraction(fact.term.ratio_to(term))
    return scale if is_equality else abs(scale)


def comparisons_of(constraints: list[tuple[Label, Formula]]) -> list[tuple[Label, Formula]]:
    """The parts of an And stand for themselves, since it has no one multiplier."""
    found = []
    waiting = constraints[::-1]
    while waiting:
        label, formula = waiting.pop()
        if formula._operator == "and":
            waiting += [(p, p) for p in reversed(formula._operands) if isinstance(p, Formula)]
            continue
        inner = formula
        while inner._operator == "not" and isinstance(inner._operands[0], Formula):
            inner = inner._operands[0]
        is_compound = any(isinstance(operand, Formula) for operand in inner._operands)
        if is_compound or len(inner._operands) > 2:
            raise ValueError(f"{formula} is not a comparison, and so has no multiplier")
        found.append((label, formula))
    return found

"""The derivation of each row in the shadow of a conjunction."""

from certlra.analysis.claims import denials, formula_of
from certlra.expressions import Formula
from certlra.quantifiers.conjunctions import Shadow
from certlra.session.certified import checked
from certlra.session.context import Context
from certlra.support.budget import Budget


def derivations(
    context: Context, problem: str, shadow: Shadow, budget: Budget
) -> tuple[list[Formula], str]:
    """The rows, and a verified certificate with a section for each, in which it is derived."""
    if not shadow.rows:
        return [], ""
    formulas = [formula_of(context.terms, row) for row in shadow.rows]
    found = [context.evidence(shadow.derivation(row)) for row in shadow.rows]
    names = context.symbols.variable_names
    symbols = {name: symbol for symbol, name in names.items() if name != symbol}
    return formulas, checked(problem + denials(formulas, symbols), found, budget).text

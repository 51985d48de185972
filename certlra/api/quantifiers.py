"""Quantifier elimination."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from certlra.analysis.elimination import Eliminating
from certlra.analysis.witnesses import any_value, closed_forms
from certlra.api.problems import load, stopping_plainly
from certlra.expressions import Expression, Formula, Formulas, Term, as_formulas
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.sources import Source
from certlra.formats.translation import variables_of
from certlra.session.certified import NO_FILE, Certificate
from certlra.support.digits import long_numbers

Variables = Term | Formula | Iterable[Term | Formula]


@dataclass(frozen=True, eq=False)
class Equivalent:
    """A formula with no quantifier, and a verified certificate that it is equivalent.

    The witness has a term over the other variables for each quantified one, by name. After `exists`
    it is a solution wherever the formula holds, and after `forall` a counterexample wherever not.
    """

    formula: Formula
    witness: dict[str, Expression] = field(repr=False)
    certificate: Certificate = field(repr=False)

    def smtlib(self) -> str:
        """The formula as one SMT-LIB term."""
        with long_numbers():
            return sorted_text(self.formula)


def exists(
    variables: Variables, constraints: Formulas, *, timeout: float | None = None
) -> Equivalent:
    """Where some values of the variables meet all the constraints."""
    return _eliminated(variables, constraints, False, timeout)


def forall(
    variables: Variables, constraints: Formulas, *, timeout: float | None = None
) -> Equivalent:
    """Where all values of the variables meet all the constraints."""
    return _eliminated(variables, constraints, True, timeout)


def _eliminated(
    variables: Variables, constraints: Formulas, is_universal: bool, timeout: float | None
) -> Equivalent:
    bound = list(variables) if isinstance(variables, Iterable) else [variables]
    for variable in bound:
        if not isinstance(variable, Term | Formula) or variable._operator != "variable":
            raise TypeError(f"expected a variable to eliminate, found {variable!r}")
    formulas = as_formulas([constraints])
    witness = {variable._name: any_value(variable) for variable in bound}
    keep = [name for name in variables_of([*formulas, *bound]) if name not in witness]
    with stopping_plainly(formulas, timeout) as budget:
        context, problem = load(formulas, budget)
        found = Eliminating(Source(NO_FILE, problem), context, keep, budget, is_universal).run()
        claim = found.whole()
        return Equivalent(claim.result, witness | closed_forms(claim), found.certificate)

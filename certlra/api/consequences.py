"""Projections, implied equalities and interpolants, and formulas from text."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from certlra.analysis import farkas
from certlra.analysis.claims import denials, formula_of
from certlra.analysis.elimination import Eliminating
from certlra.api.problems import LOGIC, load, stopping_plainly
from certlra.expressions import And, Formula, Formulas, Not, Term, as_formula, as_formulas
from certlra.formats.sources import Source
from certlra.formats.translation import declarations, smtlib_text, variables_of
from certlra.session.certified import NO_FILE, Certificate, refute_all
from certlra.smt.conjunction import Conjunction
from certlra.support.digits import long_numbers
from certlra.support.errors import InputError
from certlra.terms.model import Valuation
from certlra.terms.table import FALSE


@dataclass(frozen=True, eq=False)
class Consequences:
    """Formulas, and a verified certificate that they follow from the constraints."""

    formulas: list[Formula]
    certificate: Certificate = field(repr=False)


def parse(text: str) -> list[Formula]:
    """The formulas of a text in textbook notation."""
    from certlra.formats.textbook.reader import read_textbook

    with long_numbers():
        problem = read_textbook("<text>", text)
    if problem.objectives:
        cause = "an objective is no formula: give it to Solver.minimize or Solver.maximize"
        raise InputError(f"<text>:{min(problem.objectives)}:1: {cause}")
    return list(problem.formulas.values())


def project(
    constraints: Formulas, keep: Iterable[Term], *, timeout: float | None = None
) -> Consequences:
    """All that a conjunction says about some variables alone, with no redundant row."""
    formulas, variables = as_formulas([constraints]), list(keep)
    for variable in variables:
        if (
            not isinstance(variable, Term)
            or variable._operator != "variable"
            or variable._is_integer
        ):
            raise TypeError(f"expected a variable to keep, and a rational one, found {variable!r}")
    with stopping_plainly(formulas, timeout) as budget:
        context, problem = load(formulas, budget)
        Conjunction(context.terms, context.stack.literals).forbid_disequalities()
        names = [variable._name for variable in variables]
        found = Eliminating(Source(NO_FILE, problem), context, names, budget).run()
        result = found.whole().result
        rows = result._operands if result._operator in ("and", "true") else [result]
        return Consequences([as_formula(row) for row in rows], found.certificate)


def implied_equalities(constraints: Formulas, *, timeout: float | None = None) -> Consequences:
    """A basis of the equalities that a feasible conjunction implies."""
    formulas = as_formulas([constraints])
    with stopping_plainly(formulas, timeout) as budget:
        context, problem = load(formulas, budget)
        conjunction = Conjunction(context.terms, context.stack.literals)
        if not isinstance(context.decide().result, Valuation):
            raise ValueError("the constraints contradict each other, and so imply every equality")
        facts = farkas.implied_equalities(conjunction, budget)
        found = [formula_of(context.terms, fact) for fact in facts]
        return Consequences(
            found, refute_all(problem + denials(found or [as_formula(True)]), budget)
        )


def interpolate(first: Formulas, second: Formulas, *, timeout: float | None = None) -> Consequences:
    """One comparison, over shared variables, that follows from `first` and contradicts `second`."""
    left, right = as_formulas([first]), as_formulas([second])
    with stopping_plainly(left + right, timeout) as budget:
        context, _ = load(left + right, budget)
        conjunction = Conjunction(context.terms, context.stack.literals)
        conjunction.forbid_disequalities()
        weights = farkas.multipliers(conjunction, budget)
        if not weights:
            raise ValueError("the two conjunctions do not contradict each other")
        own = {i: weight for i, weight in weights.items() if conjunction.origins[i] < len(left)}
        facts = [conjunction.facts[index] for index in own]
        if not facts or facts[0].literal != FALSE:
            facts = [conjunction.prover.combine(facts, list(own.values()))]
        interpolant = formula_of(context.terms, facts[0])
        problem = LOGIC + declarations(variables_of(left + right))
        for premises, last in ((left, Not(interpolant)), (right, interpolant)):
            problem += f"(check-sat-assuming ({smtlib_text(And(premises))} {smtlib_text(last)}))\n"
        return Consequences([interpolant], refute_all(problem, budget))

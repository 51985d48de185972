"""States a linear program in a context, with no text in between."""

from certlra.formats.programs.problem import StatedProgram
from certlra.formats.programs.structures import Structure
from certlra.formats.smtlib.symbols import DECLARED
from certlra.session.context import Context
from certlra.terms.assertions import Assertion, Comparison
from certlra.terms.linear import Linear, constant
from certlra.terms.objectives import Objective
from certlra.terms.rational import Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, TermLit, Terms


def state_program(context: Context, problem: StatedProgram) -> None:
    terms, indexes, variables = context.terms, [], []
    for column in problem.columns:
        variable = terms.integer(column.name) if column.is_integer else terms.real(column.name)
        context.symbols.add(column.name, variable, DECLARED)
        variables.append(variable)
        indexes.append(variable.variables()[0])
    for count, constraint in enumerate(problem.rows + problem.columns):
        if count % 1024 == 1023:
            context.reader.budget.poll()
        place = count - len(problem.rows)
        term = variables[place] if place >= 0 else _over_terms(constraint.term(), indexes)
        for relation, limit in constraint.comparisons():
            literal = _compared(terms, term, relation, limit)
            assertion = Assertion(literal, constraint.line)
            if context.operators.takes_notes:
                assertion.text = f"{constraint.name or 'the row'} {relation} {limit}"
                assertion.comparisons = [Comparison(term, relation, constant(limit), literal)]
            context.add(assertion)
    for structure in problem.structures:
        context.add(_assertion_of(context, structure, indexes))
    term = _over_terms(problem.objective.term(), indexes)
    context.add_objective(Objective(term, problem.maximises, problem.objective.name))


def _assertion_of(context: Context, structure: Structure, indexes: list[int]) -> Assertion:
    terms = context.terms
    demands: list[TermLit] = []
    comparisons: dict[TermLit, Comparison] = {}
    for alternatives in structure.demands:
        context.reader.budget.poll()
        choices: list[TermLit] = []
        for conditions in alternatives:
            literals: list[TermLit] = []
            for over_columns, relation, limit in conditions:
                term = _over_terms(over_columns, indexes)
                literal = _compared(terms, term, relation, limit)
                literals.append(literal)
                comparisons[literal] = Comparison(term, relation, constant(limit), literal)
            choices.append(terms.conjunction(literals))
        demands.append(terms.disjunction(choices))
    assertion = Assertion(terms.conjunction(demands), structure.line)
    if context.operators.takes_notes:
        assertion.text, assertion.comparisons = structure.text, list(comparisons.values())
    return assertion


def _compared(terms: Terms, term: Linear, relation: str, limit: Rational) -> TermLit:
    kind = EQUAL if relation == "=" else AT_MOST if relation == "<=" else AT_LEAST
    return terms.relate(term, kind, constant(limit))


def _over_terms(term: Linear, indexes: list[int]) -> Linear:
    coefficients = {indexes[column]: c for column, c in term.coefficients.items()}
    return Linear(coefficients, term.constant, term.denominator)

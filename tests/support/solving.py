"""One query, answered in this process."""

from fractions import Fraction

from certlra.formats.sources import source_of
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.terms.rational import Rational


def answered(text, name="problem.lp", budget=None, gap=0):
    """The checked answer to the first query, and the solver's statistics."""
    budget, source = budget or Budget(), source_of(name, text, Budget())
    session = Session(Budget(), budget)
    session.admit_functions()
    context = next(session.queries(source))
    session.gap = Rational(*Fraction(gap).as_integer_ratio())
    answer = session.answer(Certifier(source.name, source.text, budget))
    assert answer.is_checked or (answer.evidence is None and answer.bound is None)
    return answer, context.solver.statistics()


def exact(number):
    return Fraction(number.numerator, number.denominator)

"""For comparisons that only just contradict each other, the models of all smaller sets at once.

The multipliers at a vertex pick out an irreducible subset (Gleeson and Ryan 1990). Its rows, with
their constants, are then independent. So without any one of them, all the others can be tight.
"""

from importlib import import_module

from certlra.certificate.facts import STRICT
from certlra.smt.conjunction import Conjunction
from certlra.support.errors import NotConjunctionError
from certlra.terms.linear import Linear, shifted
from certlra.terms.model import Valuation
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import TermLit, Terms

FEWEST_ROWS = 10  # below which searching is quicker than loading FLINT
MOST_ENTRIES = 1_000_000  # the matrix is dense, and nothing stops its elimination


def models_of_all_but_one(terms: Terms, formulas: list[TermLit]) -> dict[int, Valuation]:
    """By the position of the formula that is left out. There may be some, or none."""
    rows = _rows(terms, formulas) if len(formulas) >= FEWEST_ROWS else []
    variables = sorted({index for row in rows for index in row.variables()})
    count, width = len(rows), len(variables) + 1
    if not 0 < count <= width or count * (width + count) > MOST_ENTRIES:
        return {}
    # Solve A·x + c·s = e for each unit vector e. Then x/s makes all rows zero but one.
    matrix = import_module("flint").fmpz_mat(count, width + count)
    columns = {index: column for column, index in enumerate(variables)}
    for position, row in enumerate(rows):
        for index, coefficient in row.coefficients.items():
            matrix[position, columns[index]] = coefficient
        matrix[position, width - 1], matrix[position, width + position] = row.constant, 1
    reduced = matrix.rref()[0].tolist()
    pivots = [next(column for column, entry in enumerate(line) if entry) for line in reduced]
    if pivots[-1] != width - 1:
        return {}
    models = {}
    for position in range(count):
        *point, scale = [int(line[width + position]) for line in reduced]
        if scale != 0:
            model = models[position] = Valuation(terms)
            for pivot, value in zip(pivots, point, strict=False):
                model.numbers[variables[pivot]] = Rational(value, scale)
    return models


def _rows(terms: Terms, formulas: list[TermLit]) -> list[Linear]:
    """For each formula, a term that makes it true by being zero. Empty if some formula has none."""
    try:
        conjunction = Conjunction(terms, formulas)
    except NotConjunctionError:
        return []
    if conjunction.disequalities or conjunction.origins != list(range(len(formulas))):
        return []
    return [shifted(f.term, ONE) if f.relation == STRICT else f.term for f in conjunction.facts]

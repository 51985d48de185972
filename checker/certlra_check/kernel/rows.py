"""Comparisons, as the rule `comb` adds them up.

The normal form scales a comparison, and may round it. Multipliers are meant for the comparison as
the certificate wrote it. So that spelling is kept here, beside the formula that it is equal to.

This is also how rounding enters a proof. For an integer x, the rows 2x - 7 <= 0 and x - 3 <= 0 have
the same formula. So one step may conclude the first, and the next may use the second.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm
from certlra_check.kernel.notation import final
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, GREATER, LESS, Relation, Terms


@final
class Comparison:
    """`form relation 0` as it was written. It is true exactly when `formula` is."""

    def __init__(self, terms: Terms, form: LinearForm, relation: Relation) -> None:
        self.form = form
        self.relation = relation
        self.formula = terms.compare(form, relation)


@final
class Row:
    """A comparison or its negation, turned to read `form < 0`, `form <= 0` or `form = 0`.

    It is true exactly when `formula` is.
    """

    def __init__(self, comparison: Comparison, is_negated: bool) -> None:
        form, relation, formula = comparison.form, comparison.relation, comparison.formula
        if is_negated:
            relation, formula = opposite(relation), -formula
        if relation is GREATER:
            form, relation = form.negated(), LESS
        elif relation is AT_LEAST:
            form, relation = form.negated(), AT_MOST
        self.form = form
        self.relation = relation
        self.formula = formula


def opposite(relation: Relation) -> Relation:
    """The relation that holds exactly when this one does not. An equality has none."""
    if relation is LESS:
        return AT_LEAST
    if relation is AT_MOST:
        return GREATER
    if relation is AT_LEAST:
        return LESS
    if relation is GREATER:
        return AT_MOST
    raise InvalidError("a disequality has no row")

"""The formula for each thing that an MPS file can state besides plain limits."""

from certlra_check.files import let_signals_in
from certlra_check.kernel.linear import ONE_FORM, LinearForm, Ratio, number_form
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, EQUAL, Terms


def zero_or_within(terms: Terms, column: LinearForm, limits: list[Formula]) -> Formula:
    """A semi-continuous or semi-integer column is 0, or is within its limits."""
    return _some_of(terms, [terms.compare(column, EQUAL), terms.conjunction(limits)])


def indicated_limits(
    terms: Terms, column: LinearForm, value: Ratio, limits: list[Formula]
) -> Formula:
    """The column is 1 - value, or it is the value and the limits hold. The value is 0 or 1."""
    on = number_form(value)
    is_on = terms.compare(column.minus(on), EQUAL)
    is_off = terms.compare(column.minus(ONE_FORM.minus(on)), EQUAL)
    return _some_of(terms, [is_off, terms.conjunction([is_on, *limits])])


def special_ordered_set(terms: Terms, members: list[LinearForm], kind: int) -> Formula:
    """No two members that are `kind` or more places apart are both other than 0.

    So in a set of kind 1 at most one is not 0, and in a set of kind 2 at most two neighbours.
    """
    zeros = [terms.compare(member, EQUAL) for member in members]
    return terms.conjunction(_one_side_is_zero(terms, zeros, kind))


def _one_side_is_zero(terms: Terms, zeros: list[Formula], kind: int) -> list[Formula]:
    """Formulas that say: of any two of `zeros` that are `kind` or more apart, one is true.

    Cut the list into a left side, a gap of kind - 1 places, and a right side. A place on the left
    is at least `kind` from any on the right, so all of one side must be true. Every other pair
    lies within the left and the gap, or within the gap and the right. Those lists are about half
    as long, so the recursion is shallow.
    """
    let_signals_in()
    if len(zeros) <= kind:
        return []
    middle = len(zeros) // 2
    left, gap, right = zeros[:middle], zeros[middle : middle + kind - 1], zeros[middle + kind - 1 :]
    return [
        _some_of(terms, [terms.conjunction(left), terms.conjunction(right)]),
        *_one_side_is_zero(terms, left + gap, kind),
        *_one_side_is_zero(terms, gap + right, kind),
    ]


def result_of_function(
    terms: Terms, function: str, result: LinearForm, operands: list[LinearForm]
) -> Formula:
    """result = function(operands), where the function is MAX, MIN, ABS, AND or OR.

    A maximum is at least every operand, and at most some operand. A minimum is the reverse.
    ABS of x is the maximum of x and -x. The operands of OR and AND are each 0 or 1, and over
    those, OR is the maximum and AND is the minimum.
    """
    if function == "ABS":
        operands = [operands[0], operands[0].negated()]
    at_least = [terms.compare(result.minus(operand), AT_LEAST) for operand in operands]
    at_most = [terms.compare(result.minus(operand), AT_MOST) for operand in operands]
    every, some = (at_most, at_least) if function in ("MIN", "AND") else (at_least, at_most)
    formulas = [terms.conjunction(every), _some_of(terms, some)]
    if function in ("AND", "OR"):
        formulas += [_is_zero_or_one(terms, operand) for operand in operands]
    return terms.conjunction(formulas)


def _is_zero_or_one(terms: Terms, form: LinearForm) -> Formula:
    """form = 0 or form = 1."""
    is_one = terms.compare(form.minus(ONE_FORM), EQUAL)
    return _some_of(terms, [terms.compare(form, EQUAL), is_one])


def _some_of(terms: Terms, formulas: list[Formula]) -> Formula:
    """At least one of the formulas: they are not all false."""
    return -terms.conjunction([-formula for formula in formulas])

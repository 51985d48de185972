"""Products with a choice of constants, which are linear in each branch.

A *choice of constants* is a form whose every unknown is an ite, with branches that are numbers or
choices of constants themselves. Two identities multiply one by any term t:

    (Σ a·N + b)·t  =  Σ a·(N·t) + b·t
    (ite c p q)·t  =  (ite c p·t q·t)
"""

from certlra_check.kernel.linear import LinearForm, NodeNumber, Ratio, weighted_sum
from certlra_check.kernel.nodes import NumericIte
from certlra_check.kernel.terms import Terms
from certlra_check.readers.limits import MOST_ITES_IN_A_FACTOR, require_at_most


def distributed(terms: Terms, choice: LinearForm, term: LinearForm) -> LinearForm | None:
    """choice·term, or None if the first factor is not a choice of constants."""
    ites = _ites_in(terms, choice)
    if ites is None:
        return None
    require_at_most(len(ites), MOST_ITES_IN_A_FACTOR, "ites in a factor")
    products: dict[NodeNumber, LinearForm] = {}  # N·term, for each ite N
    for number in sorted(ites):  # inner ones come first
        ite = ites[number]
        then, otherwise = _times(ite.then, term, products), _times(ite.otherwise, term, products)
        products[number] = terms.numeric_ite(ite.condition, then, otherwise)
    return _times(choice, term, products)


def _ites_in(terms: Terms, form: LinearForm) -> dict[NodeNumber, NumericIte] | None:
    """The unknowns of a form and of their branches, and so on, or None if one is not an ite."""
    ites: dict[NodeNumber, NumericIte] = {}
    waiting = [monomial.unknown for monomial in form.monomials]
    while waiting:
        number = waiting.pop()
        node = terms.node(number)
        if not isinstance(node, NumericIte):
            return None
        if number not in ites:
            ites[number] = node
            waiting += [m.unknown for m in node.then.monomials + node.otherwise.monomials]
    return ites


def _times(
    choice: LinearForm, term: LinearForm, products: dict[NodeNumber, LinearForm]
) -> LinearForm:
    """The first identity, given each N·t."""
    denominator = choice.denominator
    parts = [(Ratio(m.coefficient, denominator), products[m.unknown]) for m in choice.monomials]
    return weighted_sum([*parts, (Ratio(choice.constant, denominator), term)])

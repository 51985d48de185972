"""The kernel's forms and nodes: their arithmetic beside Fraction's, and when two are equal."""

from fractions import Fraction
from itertools import product
from math import gcd
from random import Random

import pytest

from certlra_check.kernel import nodes
from certlra_check.kernel.linear import LinearForm, Monomial, Ratio, weighted_sum
from certlra_check.kernel.scratch import Tally


def form(constant=0, denominator=1, **coefficients):
    monomials = tuple(Monomial(c, " xyz".index(name)) for name, c in coefficients.items())
    return LinearForm(monomials, constant, denominator)


def random_part(random):
    coefficients = {x: random.choice([-6, -2, -1, 1, 2, 3]) for x in "xyz" if random.random() < 0.4}
    weight = Ratio(random.randint(-2, 2), random.choice([1, 1, 2, 6]))
    return weight, form(random.randint(-4, 4), random.choice([1, 1, 2, 4, 9]), **coefficients)


def as_fractions(parts):
    """The constant, and then the coefficients of x, y and z."""
    total = [Fraction(0)] * 4
    for weight, linear in parts:
        factor = Fraction(weight.numerator, weight.denominator * linear.denominator)
        for monomial in [Monomial(linear.constant, 0), *linear.monomials]:
            total[monomial.unknown] += factor * monomial.coefficient
    return total


def test_sums_are_right_and_have_one_spelling():
    random, tally, numbers = Random(0), Tally(), 0
    for _ in range(400):
        parts = [random_part(random) for _ in range(random.randrange(6))]
        expected, total = as_fractions(parts), weighted_sum(parts)
        assert as_fractions([(Ratio(1, 1), total)]) == expected
        assert [m.unknown for m in total.monomials] == [x for x in (1, 2, 3) if expected[x]]
        coefficients = [monomial.coefficient for monomial in total.monomials]
        assert gcd(total.constant, total.denominator, *coefficients) == 1
        one_by_one = form()
        for weight, linear in parts:
            one_by_one = one_by_one.plus(weight, linear)
        assert one_by_one == total
        assert hash(one_by_one) == hash(total)
        number = tally.number(parts, 3)
        assert (number is not None) == total.is_number()
        if number is not None:
            assert Fraction(number.numerator, number.denominator) == expected[0]
            numbers += 1
        assert tally.number([*parts, (Ratio(-1, 1), total)], 3).numerator == 0
    assert numbers > 20


def test_a_tally_grows_with_its_table():
    tally = Tally()
    for highest in range(1, 20):
        last = LinearForm((Monomial(1, highest),), 0, 1)
        assert tally.number([(Ratio(1, 1), last)], highest) is None


def different_things():
    """Each differs from some other in just one part."""
    forms = [form(), form(1), form(1, 2), form(x=1), form(y=1), form(x=2), form(x=1, y=1)]
    forms += [form(x=1, y=2), form(x=1, z=1)]
    few, pairs = forms[:2], list(product("fg", [False, True]))
    return [
        *forms,
        *map(nodes.BoolVariable, "fg"),
        *[nodes.NumericVariable(*pair) for pair in pairs],
        *map(nodes.AtMostZero, forms),
        *map(nodes.Floor, forms),
        *map(nodes.And, [(), (2, 3), (2, -3), (2, 3, 4)]),
        *[nodes.BoolIte(*parts) for parts in product([2, 3], repeat=3)],
        *[nodes.NumericIte(*parts) for parts in product([2, 3], few, few)],
        *[
            nodes.Application(nodes.FunctionSymbol(*pair), arguments)
            for pair in pairs
            for arguments in [few[:1], few[1:], few, few[::-1]]
        ],
    ]


def test_things_are_equal_only_if_all_their_parts_are():
    """A table compares two nodes only if their hashes are the same, so it would hide a fault."""
    for i, one in enumerate(different_things()):
        copies = different_things()
        assert [one == other for other in copies] == [j == i for j in range(len(copies))]
        assert hash(one) == hash(copies[i])


@pytest.mark.parametrize(
    "node",
    [
        lambda a, b: nodes.And((a, b)),
        lambda a, b: nodes.BoolIte(a, b, 2),
        lambda a, b: nodes.BoolIte(2, a, b),
        lambda a, b: nodes.AtMostZero(form(a, x=b)),
        lambda a, b: nodes.AtMostZero(LinearForm((Monomial(1, a), Monomial(-1, b)), 0, 1)),
        lambda a, b: nodes.NumericIte(a, form(b), form()),
        lambda a, b: nodes.NumericIte(2, form(a), form(b)),
    ],
)
def test_like_nodes_have_different_hashes(node):
    assert len({hash(node(a, b)) for a in range(2, 22) for b in range(22, 42)}) == 400

"""The table and the packed sums, against plain fractions, on both sides of a word's limits."""

import random
from fractions import Fraction

import pytest

from certlra.terms.hashing import ABSENT, HashChains
from certlra.terms.linear import Linear, Sum, scaled
from certlra.terms.model import Valuation
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import HALF_WORD, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, Terms

SIZES = [1, 1, 1, 2, 3, 6, 46_341, HALF_WORD - 1, HALF_WORD, 2**61, 2**64 + 1]


def number(draw):
    return draw.choice(SIZES[: draw.choice([6, 6, 11])]) * draw.choice([1, -1])


def linear(draw, variables):
    chosen = draw.sample(variables, draw.randint(0, 3))
    total = Sum()
    total.add(Linear({v: number(draw) for v in chosen}, number(draw), 1), 1, abs(number(draw)))
    return total.result()


def value_of(term, point):
    total = term.constant + sum(c * point[v] for v, c in term.coefficients.items())
    return Fraction(total) / term.denominator


def test_a_packed_sum_is_the_plain_one():
    draw, packed, layouts = random.Random(1), PackedSum(), set()
    for _ in range(3000):
        plain = Sum()
        packed.clear()
        for _ in range(draw.randint(0, 4)):
            addend = linear(draw, [-2, -1, 1, 2]), number(draw), abs(number(draw))
            plain.add(*addend)
            packed.add(*addend)
        layouts.add(packed.wide is None)
        found, expected = packed.result(), plain.result()
        assert found.digest() == expected.digest()
        assert found.equals(expected)
        assert found.key() == expected.key()
    assert layouts == {True, False}


@pytest.mark.parametrize("sort", ["real", "integer"])
def test_an_atom_has_the_meaning_of_its_comparison_at_any_scale(sort):
    draw, terms = random.Random(2), Terms()
    variables = [getattr(terms, sort)(name).variables()[0] for name in "xyz"]
    for _ in range(1500):
        left, right = linear(draw, variables), linear(draw, variables)
        kind, factor = draw.choice([AT_MOST, AT_LEAST, EQUAL]), Rational(abs(number(draw)), 7)
        atom = terms.relate(left, kind, right)
        assert atom == terms.relate(scaled(left, factor), kind, scaled(right, factor))
        point = {
            v: Fraction(draw.randint(-2, 2), 1 if sort == "integer" else draw.randint(1, 4))
            for v in variables
        }
        model = Valuation(terms)
        model.numbers = {v: Rational(x.numerator, x.denominator) for v, x in point.items()}
        excess = value_of(left, point) - value_of(right, point)
        assert model.truth(atom) == {AT_MOST: excess <= 0, AT_LEAST: excess >= 0}.get(
            kind, excess == 0
        )
        assert str(model.number(left)) == str(value_of(left, point))


def test_a_conjunction_is_the_set_of_its_parts():
    draw, terms, made = random.Random(3), Terms(), {}
    literals = [terms.boolean(f"p{index}") ^ (index & 1) for index in range(200)]
    for _ in range(1000):
        size = draw.choice([3, 200])
        parts = draw.choices(literals[:size], k=draw.randint(1, size))
        gate = terms.conjunction(parts)
        assert made.setdefault(frozenset(parts), gate) == gate
        assert sorted(set(parts)) == (list(terms.of(gate).parts) or [gate])


def test_chains_find_every_item_as_they_grow():
    draw, chains, digests = random.Random(4), HashChains(), []
    for _ in range(40):
        for _ in range(draw.randint(0, 60)):
            digests.append(draw.randrange(20) << draw.choice([0, 12]))
            assert chains.add(digests[-1]) == len(digests) - 1
        for digest in range(20):
            found = [chains.first(digest)]
            while found[-1] != ABSENT:
                found.append(chains.following(found[-1]))
            assert found[-2::-1] == [item for item, own in enumerate(digests) if own == digest]

import operator
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from certlra.terms.linear import Sum, constant, variable
from certlra.terms.long_sums import LongSums
from certlra.terms.rational import Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, Terms


def rational(value):
    return Rational(value.numerator, value.denominator)


@given(st.fractions(), st.fractions().filter(bool))
def test_rationals_agree_with_fractions(left, right):
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert str(operation(rational(left), rational(right))) == str(operation(left, right))
    assert (rational(left) < rational(right)) == (left < right)


@given(st.randoms(use_true_random=True))
def test_folded_sums_unfold_to_the_plain_sum(random):
    sums, pool = LongSums(), [(variable(i), {i: Fraction(1)}) for i in range(40)]
    for _ in range(12):
        total, expected = Sum(), {}
        for term, meaning in random.sample(pool, 30) + pool[-2:]:
            factor = Fraction(random.randint(-2, 2), random.randint(1, 2))
            total.add_multiple(sums.fold(term), rational(factor))
            expected = {v: expected.get(v, 0) + factor * meaning.get(v, 0) for v in range(40)}
        pool.append((total.result(), expected))
    plain = sums.unfold(pool[-1][0])
    found = {v: Fraction(c, plain.denominator) for v, c in plain.coefficients.items()}
    assert found == {v: c for v, c in pool[-1][1].items() if c}


def test_multiples_of_an_atom_are_one_term():
    terms = Terms()
    x, y = terms.real("x"), terms.real("y")

    def atom(kind, factor):
        total = Sum()
        for term, weight in ((y, -4), (x, 6), (constant(Rational(1)), 1)):
            total.add_multiple(term, Rational(weight) * factor)
        return terms.compare(kind, total.result())

    assert (
        atom(AT_MOST, Rational(1)) == atom(AT_MOST, Rational(2, 7)) == atom(AT_LEAST, Rational(-3))
    )
    assert atom(EQUAL, Rational(1)) == atom(EQUAL, Rational(-1, 2)) != atom(AT_MOST, Rational(1))
    term = terms.of(atom(AT_MOST, Rational(1)))
    assert (term.form.coefficients, str(term.bound)) == ([3, -2], "-1/2")

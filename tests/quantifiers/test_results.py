"""What a person is shown."""

from types import SimpleNamespace

import pytest

from certlra import And, Bool, Distinct, If, Implies, Ints, Or, Reals, exists, forall, prove
from certlra.elimination import virtual_substitution
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.textbook.printing import lines_of
from certlra.quantifiers import covering
from support.quantified import z3_opinion

a, b, x, y = Reals("a b x y")
m, n, i, j, k = Ints("m n i j k")
p, q = Bool("p"), Bool("q")


@pytest.mark.parametrize(
    ("variables", "formulas", "lines"),
    [
        (x, [Or(And(x >= 0, x <= 1), And(x >= 1, x < 2), And(x > 5, x < 6)), a == x], "0 <= a < 2 or 5 < a < 6"),
        (x, [Or(x < 0, x > 0), a == x], "a != 0"),
        (x, [a <= x, x <= b, x != 0], "a - b <= 0; a < 0 or b > 0"),
        (x, [x >= 0, x != 0, a == x], "a > 0"),
        (x, [Or(x >= 1, x >= 2, x >= 3), a >= x, a >= 0], "a >= 1"),
        # Two triangles make one square.
        ([x, y], [a == x, b == y, Or(And(x >= 0, x <= y, y <= 1), And(y >= 0, y <= x, x <= 1))], "0 <= a <= 1; 0 <= b <= 1"),
        (x, [a == If(x >= 0, x + 1, x - 1)], "a < -1 or a >= 1"),
        (x, [b == abs(a) + x, x >= 0], "b - a >= 0; b + a >= 0"),
        (q, [q == (a > 0), q == p], "(p and a > 0) or (not p and a <= 0)"),
        ([q, x], [If(q, x > a, x < b), x == 0], "a < 0 or b > 0"),
        (i, [n == 2 * i + 1], "n % 2 = 1"),
        ([i, j], [n == 6 * i + 4 * j], "n % 2 = 0"),
        (i, [2 * n == 3 * i + 1], "n % 3 = 2"),
        (i, [m < 2 * i, 2 * i <= n], "m - 2*⌊n/2⌋ <= -1"),
        (i, [i >= 3, 2 * i <= n], "n >= 6"),
        ([i, j], [n == 3 * i + 5 * j, i >= 0, j >= 0], "n = 0 or (n >= 3 and n != 4 and n != 7)"),
        ([i, j, k], [Distinct(i, j, k), *[And(m <= v, v <= n) for v in (i, j, k)]], "m - n <= -2"),
        (i, [a == i], "a - ⌊a⌋ = 0"),
        (i, [a <= i, i <= b], "a - ⌊b⌋ <= 0"),
        (x, [n < x, x < m], "n - m <= -1"),
        (x, [x // 1 == n, x >= 0, 2 * x < 5], "0 <= n <= 2"),
        (x, [x < a, x > a], "false"),
        (x, [], "true"),
    ],
)  # fmt: skip
def test_plain_results(variables, formulas, lines):
    assert "; ".join(map(str.strip, lines_of(exists(variables, formulas).formula))) == lines


def test_independent_parts_are_not_multiplied_out():
    kept, bound = Reals([f"a{i}" for i in range(20)]), Reals([f"x{i}" for i in range(20)])
    pairs = zip(kept, bound, strict=True)
    result = exists(bound, [And(Or(u < 0, u > 1), v == u) for v, u in pairs])
    assert lines_of(result.formula) == [f"{v} < 0 or {v} > 1" for v in kept]


@pytest.mark.parametrize(
    "formulas",
    [
        [3 * i - 2 * j >= m, 2 * i - 3 * j <= 0, 2 * i + 3 * j <= 4, 3 * i + 2 * j >= -4],  # splinters
        [3 * i + 5 * j >= m, 5 * i - 3 * j >= n, 2 * j - 3 * i >= m, 7 * j - 2 * i >= n],  # a ray
        [2 * i - 3 * j >= m, 2 * i - 3 * j <= n, 5 * i + 3 * j >= n, 3 * i >= 2 * j],  # and a strip
        [i >= m, i >= n, i >= 0, i <= m + 2, i <= n + 3, 2 * i <= 5, j == 0],
    ],
)  # fmt: skip
@pytest.mark.parametrize("pairs", [0, 64])
def test_integers_with_no_exact_shadow(formulas, pairs, monkeypatch):
    monkeypatch.setattr(virtual_substitution, "MOST_PAIRS", pairs)
    monkeypatch.setattr(covering, "WORK_OF_SHORTENING", 0)
    kept, bound = dict.fromkeys("mn", "Int"), dict.fromkeys("ij", "Int")
    text = sorted_text(And(formulas))
    problem = SimpleNamespace(kept=kept, bound=bound, sorts=kept | bound, text=text)
    assert z3_opinion(problem, exists([i, j], formulas).smtlib()) != "differs"


def test_a_splinter_beside_a_rational_is_rounded_first(monkeypatch):
    monkeypatch.setattr(covering, "WORK_OF_SHORTENING", 0)
    formulas = [3 * i - 2 * j >= a, 2 * i - 3 * j <= 0, 2 * i + 3 * j < b, 3 * i + 2 * j >= -4]
    result = exists([i, j], [*formulas, b <= 2]).formula
    # Of the points that the other rows leave, (0, 0) and (-1, 0) are the best.
    best = Or(And(a <= 0, b > 0), And(a <= -3, b > -2))
    assert prove(result == And(best, b <= 2))


def test_a_witness_is_over_the_other_variables_alone():
    formula = And(Or(x > a + 1, x < b - 1), y == x + 1, y <= 0, q == (x > -2), i > x)
    result = exists([x, y, q, i, j], formula)
    assert list(result.witness) == ["x", "y", "q", "i", "j"]
    values = [v == result.witness[str(v)] for v in (x, y, q, i, j)]
    assert prove(formula, given=[result.formula, *values])
    assert not any(name in str(result.witness["y"]) for name in "xyq")


def test_forall_gives_a_counterexample():
    formula = Implies(And(x >= 0, x <= 1), a + x < b)
    result = forall(x, formula)
    assert (str(result.formula), result.smtlib()) == ("a - b < -1", "(< (- a b) (- 1.0))")
    assert prove(~formula, given=[~result.formula, x == result.witness["x"]])
    assert result.certificate.verify()


def test_alternations_go_from_the_inside_out():
    assert str(forall(i, exists(j, Or(i == 2 * j, i == 2 * j + 1)).formula).formula) == "true"
    assert str(exists(j, forall(i, Or(i == 2 * j, i == 2 * j + 1)).formula).formula) == "false"
    assert str(forall(i, exists(j, And(i <= 3 * j, 3 * j <= i + n)).formula).formula) == "n >= 2"


def test_mistakes_and_limits(monkeypatch):
    with pytest.raises(TypeError, match="expected a variable to eliminate"):
        exists([x + 1], x > 0)
    with pytest.raises(ValueError, match="both a Real and an Int"):
        exists(Ints("x"), x > 0)
    many = Or([And(x == value, a == 2 * x) for value in range(5)])
    with pytest.raises(TimeoutError):
        exists(x, many, timeout=1e-9)
    monkeypatch.setattr(covering, "MOST_CASES", 4)
    with pytest.raises(MemoryError, match="past the limit of 4 cases"):
        exists(x, many)
    monkeypatch.setattr(covering, "MOST_SIZE", 5)
    with pytest.raises(MemoryError, match="past the limit of 5 comparisons and values"):
        exists(x, many)

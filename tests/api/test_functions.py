"""Sum, Distinct, values that index a list, and uninterpreted functions and sorts."""

import copy
import math
import pickle
import random
from fractions import Fraction

import pytest
import z3

from certlra import (
    Bool,
    Distinct,
    Function,
    If,
    Int,
    Ints,
    Not,
    Or,
    Real,
    Solver,
    Sort,
    Sum,
    load,
    project,
    prove,
    sat,
    unsat,
)

m, n, k = Ints("m n k")
x, p = Real("x"), Bool("p")
Person = Sort("Person")
ann, bob = Person("ann"), Person("bob")
f = Function("f", Int, Int)
boss = Function("boss", Person, Person)
likes = Function("likes", Person, Bool, Real, Bool)


def checked(*formulas):
    solver = Solver()
    solver.add(*formulas)
    return solver.check()


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (Sum(), "0"),
        (Sum([1, 2], Fraction(1, 2)), "7/2"),
        (Sum(m), "m"),
        (2 * Sum([m, n], 1, k - 1), "2*(m + n + 1 + (k - 1))"),
        (Distinct(), "true"),
        (Distinct([m]), "true"),
        (Distinct(m, 1), "m != 1"),
        (Not(Distinct([m, n], k)), "not Distinct(m, n, k)"),
        (2 * f(m + 1) <= f(f(0)), "2f(m + 1) <= f(f(0))"),
        (likes(If(p, ann, boss(bob)), True, m), "likes(If(p, ann, boss(bob)), true, m)"),
        (likes, "likes(Person, Bool, Real) -> Bool"),
    ],
)
def test_printing(expression, text):
    assert repr(expression) == text


def test_sum_and_distinct():
    bounds = [v >= 0 for v in (m, n, k)]
    assert checked(bounds, Distinct(m, n, k), Sum(m, n, k) <= 2) == unsat
    model = checked(bounds, Distinct(m, n, k), Sum(m, n, k) <= 3).model
    assert sorted(model.values()) == [0, 1, 2]
    assert (model[Sum(m, n, k)], model[Distinct(m, n, k)], model[Distinct(m, n, m)]) == (
        3,
        True,
        False,
    )


def test_a_whole_value_indexes_a_list_and_is_a_fraction_still():
    model = checked(n == 2, 2 * x == 1).model
    assert ["abc"[model[n]], "abc"[model["n"]], "abc"[model[2 * x]]] == ["c", "c", "b"]
    assert list(range(model[n])) == [0, 1]
    for value in (model[n], copy.deepcopy(model[n]), pickle.loads(pickle.dumps(model[n]))):
        assert (repr(value), value / 4, hash(value)) == ("Fraction(2, 1)", Fraction(1, 2), hash(2))
    with pytest.raises(TypeError):
        "abc"[model[x]]


def test_a_model_has_the_values_of_functions():
    formulas = [f(n) == 7, n == -1, likes(ann, n < 0, x), 2 * x == 1, boss(ann) != ann]
    result = checked(formulas)
    model = result.model
    assert model["f(-1)"] == 7 and model[f"likes({model[ann]}, true, 1/2)"] is True
    assert all(model[formula] for formula in formulas)
    assert (model[f(5)], model[likes(ann, False, 0)]) == (0, False)
    assert result.certificate.verify() and "QF_UFLIRA" in result.certificate.problem


def test_proofs_cores_and_subsets():
    assert prove(boss(ann) == boss(bob), given=[ann == bob])
    assert not prove(ann == bob, given=[boss(ann) == boss(bob)])
    assert prove(f(math.floor(x)) == f(n // 2), given=[2 * x == n])
    solver = Solver()
    for name, formula in {"a": f(m) > f(n), "b": k > 0, "c": m == n}.items():
        solver.add(formula, name=name)
    subset = solver.check().iis()
    assert subset.members == ["a", "c"] and subset.models[1][f(m) > f(n)]


def test_a_function_outlives_its_level_and_joins_a_file(write):
    solver = load(write("(declare-const n Int)(assert (= n 3))(check-sat)"))
    solver.push()
    solver.add(f(n) == 1)
    assert solver.check(f(3) == 2) == unsat
    solver.pop()
    assert dict(solver.check(f(n) == 2).model) == {"n": 3, "f(3)": 2}


def with_objective(before, after):
    solver = Solver()
    solver.add(before)
    solver.minimize(n)
    return solver.check(after)


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda: f(x), TypeError, "x may be none"),
        (lambda: f(n / 2), TypeError, "may be none"),
        (lambda: f(If(p, 1, Fraction(1, 2))), TypeError, "may be none"),
        (lambda: f(1, 2), TypeError, r"f\(Int\) -> Int is given 2"),
        (lambda: boss(1), TypeError, "an element of the sort Person"),
        (lambda: ann == Sort("Cat")("tom"), TypeError, "an element of the sort Person"),
        (lambda: Distinct(1, ann), TypeError, "an element of the sort Person"),
        (lambda: n == ann, TypeError, "expected a term"),
        (lambda: Sum(p, 1), TypeError, "is a formula"),
        (lambda: Function("g", int, Int), TypeError, "a sort is Real"),
        (lambda: Function("g", Int), ValueError, "needs the sorts"),
        (lambda: Function("to_int", Real, Real), ValueError, "is an operator"),
        (lambda: Sort("Int"), ValueError, "cannot name a new sort"),
        (
            lambda: checked(f(0) == Int("f")),
            ValueError,
            "both an Int and a function from Int to Int",
        ),
        (
            lambda: checked(Person("n") == ann, n > 0),
            ValueError,
            "both an Int and an element of Person",
        ),
        (lambda: checked(f(0) == Int("f(0)")), ValueError, "could not tell"),
        (lambda: with_objective(f(n) > 0, True), ValueError, "takes no objective"),
        (lambda: with_objective(True, f(n) > 0), ValueError, "takes no objective"),
        (lambda: checked(f(0) > 0, f(0) < 0).multipliers(), ValueError, "'f' is uninterpreted"),
        (lambda: checked(f(0) > 0).activities(), ValueError, "'f' is uninterpreted"),
        (lambda: project([x <= f(0)], [x]), ValueError, "'f' is uninterpreted"),
        (lambda: checked(Distinct(x, x, x + 1)).multipliers(), ValueError, "not a comparison"),
    ],
)
def test_what_is_refused(action, error, message):
    with pytest.raises(error, match=message):
        action()


def random_clauses(seed, numbers, people, step, leader, knows, either, distinct):
    rng = random.Random(seed)

    def person(depth=2):
        return leader(person(depth - 1)) if depth and rng.random() < 0.5 else rng.choice(people)

    def number(depth=2):
        if depth and rng.random() < 0.6:
            return step(number(depth - 1), person(1))
        return rng.choice(numbers) + rng.randrange(2)

    atoms = [
        lambda: person() == person(),
        lambda: distinct(person(), person(), person()),
        lambda: number() < number(),
        lambda: number() == number(),
        lambda: knows(person(), number() > 0) == (number() > 0),
    ]
    return [either([rng.choice(atoms)() for _ in range(rng.randint(1, 2))]) for _ in range(12)]


def test_random_problems_agree_with_z3():
    sort, whole, truth = z3.DeclareSort("Person"), z3.IntSort(), z3.BoolSort()
    ours = (
        [m, n],
        [ann, bob],
        Function("g", Int, Person, Int),
        boss,
        Function("h", Person, Bool, Bool),
    )
    functions = (
        z3.Function("g", whole, sort, whole),
        z3.Function("boss", sort, sort),
        z3.Function("h", sort, truth, truth),
    )
    answers = set()
    for seed in range(30):
        peer = z3.Solver()
        peer.add(
            random_clauses(
                seed, z3.Ints("m n"), z3.Consts("ann bob", sort), *functions, z3.Or, z3.Distinct
            )
        )
        clauses = random_clauses(seed, *ours, Or, Distinct)
        result = checked(clauses)
        assert result == str(peer.check())
        assert result == unsat or all(result.model[clause] for clause in clauses)
        answers.add(result.status)
    assert answers == {sat, unsat}

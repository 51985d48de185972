"""Sums of ites over constants, and floors that are one quotient."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
import z3

from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.support.budget import Budget


def decided(script):
    """The checked claims, the conflicts, and how many terms were solved for at the end."""
    evidence = []
    for context in queries(Source("problem", script), Budget()):
        evidence.append(context.decide())
        conflicts = context.solver.statistics()["conflicts"]
        engine = context.solver.engine
    assert checked(script, evidence, Budget()).verify()
    solved = 0 if engine is None else len(engine.encoder.substitution.solved)
    return [each.claim() for each in evidence], conflicts, solved


def total(terms):
    return f"(+ 0 {' '.join(terms)})"


def declared(sort, names):
    return "".join(f"(declare-const {name} {sort})" for name in names)


def number(value):
    return str(value) if value >= 0 else f"(- {-value})"


def nested(base, times):
    return f"{'(div ' * times}w{f' {base})' * times}"


@pytest.mark.parametrize(
    ("base", "digit"),
    [
        (2, "(ite (= (mod (div w {unit}) 2) 1) {unit} 0)"),
        (2, "(ite (= (mod {nested} 2) 0) 0 {unit})"),
        (2, "(* {unit} (ite (> (mod (div w {unit}) 2) 0) 1 0))"),
        (2, "(ite (>= (mod w {next}) {unit}) {unit} 0)"),
        (2, "(ite (= (div (mod w {next}) {unit}) 1) {unit} 0)"),
        (2, "(* {unit} (div (mod w {next}) {unit}))"),
        (10, "(* {unit} (mod (div w {unit}) 10))"),
        (10, "(* {unit} (mod {nested} 10))"),
    ],
)
def test_a_number_is_the_sum_of_its_digits_with_little_search(base, digit):
    digits = [
        digit.format(unit=base**i, next=base ** (i + 1), nested=nested(base, i)) for i in range(24)
    ]
    script = f"(declare-const w Int)(assert (distinct w {total(digits)}))"
    script += f"(assert (<= 0 w {base**24}))(check-sat)(assert (< w {base**24}))(check-sat)"
    claims, conflicts, _ = decided(script)
    assert claims == ["sat", "unsat"]
    assert conflicts < 100


@pytest.mark.parametrize("alias", ["(= {b} (= {bit} 1))", "(xor {b} (< {bit} 1))"])
def test_bits_may_have_names(alias):
    names = [f"b{i}" for i in range(20)]
    script = declared("Bool", names) + f"(declare-const w Int)(assert (<= 0 w {2**20 - 1}))"
    for i, name in enumerate(names):
        script += f"(assert {alias.format(b=name, bit=f'(mod (div w {2**i}) 2)')})"
    bits = total(f"(ite {name} {2**i} 0)" for i, name in enumerate(names))
    claims, conflicts, _ = decided(f"{script}(check-sat)(assert (distinct w {bits}))(check-sat)")
    assert claims == ["sat", "unsat"]
    assert conflicts < 200


@pytest.mark.parametrize(
    "item",
    [
        "(ite {c} {w} 0)",
        "(ite (not {c}) 0 {w})",
        "(ite {c} 0 {w})",
        "(* {w} (ite {c} 1 0))",
        "(* 2 (ite {c} (/ {w} 2) 0))",
        "(- (ite {c} (+ {w} 7) 7) 7)",
    ],
)
def test_a_knapsack_takes_little_search_however_it_is_written(item):
    random, names = Random(5), [f"c{i}" for i in range(26)]
    weights, values = ([random.randint(10, 99) for _ in names] for _ in range(2))
    best = [0] * 701
    for weight, value in zip(weights, values, strict=True):
        best = [max(b, best[i - weight] + value if i >= weight else 0) for i, b in enumerate(best)]
    load, gain = (
        total(item.format(c=c, w=w) for c, w in zip(names, row, strict=True))
        for row in (weights, values)
    )
    script = declared("Bool", [*names, "p"]) + f"(assert (<= {load} 700))(assert (xor p c0 c1))"
    claims, conflicts, _ = decided(f"{script}(maximize {gain})(check-sat)")
    assert claims == [f"optimal {best[-1]}"]
    assert conflicts < 500


def random_tree(random, names, depth):
    """Its text, and its value as a function of the Booleans."""
    if depth == 0:
        value = Fraction(random.randint(-3, 9), random.choice([1, 1, 1, 2]))
        return f"(/ {number(value.numerator)} {value.denominator})", lambda truths: value
    name, sign = random.choice(names), random.random() < 0.5
    (a, first), (b, second) = (
        random_tree(random, names, random.choice([0, 0, depth - 1])) for _ in range(2)
    )
    text = f"(ite {name if sign else f'(not {name})'} {a} {b})"
    return text, lambda truths: (first if truths[name] == sign else second)(truths)


def weighted_problem(seed):
    """Queries with and without objectives over sums of trees, and their answers by brute force."""
    random, names = Random(seed), [f"c{i}" for i in range(6)]
    points = [dict(zip(names, row, strict=True)) for row in product([False, True], repeat=6)]
    script = declared("Bool", names) + declared(random.choice(["Int", "Real"]), ["n"])
    expected = []
    for _ in range(3):
        load, gain = ([random_tree(random, names, 3) for _ in range(4)] for _ in range(2))
        limit, (a, b) = random.randint(6, 20), random.sample(names, 2)
        script += f"(assert (<= {total(text for text, _ in load)} {limit}))(assert (or {a} {b}))"
        points = [p for p in points if sum(f(p) for _, f in load) <= limit and (p[a] or p[b])]
        sense = random.choice([None, "minimize", "maximize"])
        if sense is None:
            script += "(check-sat)"
            expected.append("sat" if points else "unsat")
            continue
        script += f"(push)({sense} {total(text for text, _ in gain)})(check-sat)(pop)"
        gains = [sum(f(p) for _, f in gain) for p in points]
        best = (min if sense == "minimize" else max)(gains, default=None)
        expected.append("infeasible" if best is None else f"optimal {best}")
    return script, expected


def test_random_sums_of_choices_against_brute_force():
    seen = set()
    for seed in range(40):
        script, expected = weighted_problem(seed)
        claims, _, solved = decided(script)
        assert claims == expected, script
        seen.update([claim.split()[0] for claim in claims] + ["solved"] * (solved > 0))
    assert seen == {"sat", "unsat", "optimal", "infeasible", "solved"}


def random_digits(random, known):
    """An integer term over known ones, with divisors that often make equal quotients."""
    term, other, divisor = random.choice(known), random.choice(known), random.choice([2, 2, 4, 3])
    remainder = f"(mod {term} {divisor})"
    test = f"({random.choice(['=', '<', '>='])} {random.choice([remainder, term])} {random.randrange(3)})"
    return random.choice(
        [
            f"(div {term} {number(random.choice([divisor, -divisor]))})",
            f"(div (+ {term} (* {number(random.choice([1, -1, 2, 4]))} {other}) {random.randrange(5)}) {divisor})",
            f"(div (mod {term} {2 * divisor}) {divisor})",
            f"(div (- 5 (mod {term} 4)) 2)",
            f"(to_int (/ (+ x {term}) {divisor}))",
            remainder,
            f"(ite {test} {random.randrange(3)} {random.randrange(3)})",
            f"(ite {test} (+ {other} 4) {other})",
        ]
    )


def digit_problem(seed):
    random, known = Random(seed), ["v", "w", "w", "(to_int x)"]
    script = declared("Int", "vw") + "(declare-const x Real)(assert (< (- 3) x 4))"
    script += "(assert (<= (- 9) v 9))(assert (<= (- 20) w 40))"
    script += random.choice(["", "", "(assert (= w (+ (* 2 v) 1)))", "(assert (= x (/ w 8)))"])
    expected = []
    for _ in range(3):
        for _ in range(4):
            known.append(random_digits(random, known))
        left, right = (total(random.sample(known[2:], 3)) for _ in range(2))
        script += f"(assert ({random.choice(['=', '<', 'distinct'])} {left} {right}))"
        oracle = z3.SimpleSolver()
        oracle.from_string(script.replace("(check-sat)", ""))
        expected.append(str(oracle.check()))
        script += "(check-sat)"
    return script, expected


def test_random_quotients_against_z3():
    seen = set()
    for seed in range(40):
        script, expected = digit_problem(seed)
        claims, _, solved = decided(script)
        assert claims == expected, script
        seen.update(claims + ["solved"] * (solved > 1))
    assert seen == {"sat", "unsat", "solved"}

"""Families of problems to project. Each is an SMT-LIB script, and the variables that it keeps."""

from collections.abc import Callable
from itertools import combinations, pairwise
from random import Random

Problem = tuple[str, list[str]]


def _script(sorts: dict[str, str], formulas: list[str]) -> str:
    lines = [f"(declare-const {name} {sort})" for name, sort in sorts.items()]
    return "\n".join([*lines, *(f"(assert {formula})" for formula in formulas), ""])


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{index}" for index in range(count)]


def _number(value: int) -> str:
    return f"(- {-value})" if value < 0 else str(value)


def _sum(random: Random, names: list[str], width: int, height: int) -> str:
    factors = [factor for factor in range(-height, height + 1) if factor]
    parts = [f"(* {_number(random.choice(factors))} {n})" for n in random.sample(names, width)]
    return f"(+ {' '.join(parts)})"


def _clauses(random: Random, names: list[str], count: int, height: int) -> list[str]:
    def atom() -> str:
        relation = random.choice(["<=", "<=", "<", ">=", ">=", ">", "=", "distinct"])
        return f"({relation} {_sum(random, names, 2, height)} {_number(random.randint(-9, 9))})"

    return [f"(or {atom()} {atom()})" for _ in range(count)]


def polyhedron(random: Random, size: int) -> Problem:
    """Sparse rows around the origin, seen in three dimensions."""
    names = _names("x", 3 + 2 * size)
    rows = [f"(<= {_sum(random, names, 3, 9)} {random.randint(1, 20)})" for _ in names * 3]
    return _script(dict.fromkeys(names, "Real"), rows), names[:3]


def rational_clauses(random: Random, size: int) -> Problem:
    names = _names("x", 3 + 2 * size)
    clauses = _clauses(random, names, 3 * len(names), 5)
    return _script(dict.fromkeys(names, "Real"), clauses), names[:3]


def integer_clauses(random: Random, size: int) -> Problem:
    names = _names("x", 3 + size)
    clauses = _clauses(random, names, 2 * len(names), 3)
    return _script(dict.fromkeys(names, "Int"), clauses), names[:2]


def mixed_clauses(random: Random, size: int) -> Problem:
    names = _names("x", 3 + size)
    sorts = {name: ("Real", "Int")[index % 2] for index, name in enumerate(names)}
    return _script(sorts, _clauses(random, names, 2 * len(names), 3)), names[:2]


def coins(random: Random, size: int) -> Problem:
    """Frobenius's problem: the amounts that some coins can pay."""
    values = random.sample(range(3 * size, 9 * size + 3), 3)
    names = _names("n", len(values))
    total = " ".join(f"(* {value} {name})" for value, name in zip(values, names, strict=True))
    formulas = [f"(= amount (+ {total}))", *(f"(>= {name} 0)" for name in names)]
    return _script(dict.fromkeys(["amount", *names], "Int"), formulas), ["amount"]


def job_shop(random: Random, size: int) -> Problem:
    """The deadlines that can be met, as the lengths of two tasks vary."""
    jobs, machines, keep = 2 + size, 3, ["deadline", "p", "q"]
    lengths = {f"s{j}_{m}": str(random.randint(1, 9)) for j in range(jobs) for m in range(machines)}
    lengths |= dict(zip(random.sample(sorted(lengths), 2), keep[1:], strict=True))
    formulas = ["(>= p 0)", "(>= q 0)"]
    for job in range(jobs):
        tasks = [f"s{job}_{machine}" for machine in random.sample(range(machines), machines)]
        ends = ["0", *(f"(+ {task} {lengths[task]})" for task in tasks)]
        formulas += [f"(<= {a} {b})" for a, b in zip(ends, [*tasks, "deadline"], strict=True)]
    for machine in range(machines):
        for a, b in combinations([f"s{job}_{machine}" for job in range(jobs)], 2):
            formulas.append(f"(or (<= (+ {a} {lengths[a]}) {b}) (<= (+ {b} {lengths[b]}) {a}))")
    return _script(dict.fromkeys([*keep, *lengths], "Real"), formulas), keep


def thermostat(random: Random, size: int) -> Problem:
    """The first and the last temperature of a run, with a disturbance at each step."""
    levels, noise = _names("t", 4 * size + 1), _names("d", 4 * size)
    gain, loss = random.randint(2, 5), random.randint(1, 3)
    formulas = [f"(<= 0 {levels[0]} 40)", *(f"(<= 0 {each} 0.5)" for each in noise)]
    for now, then, extra in zip(levels, levels[1:], noise, strict=False):
        formulas.append(
            f"(= {then} (+ {extra} (ite (< {now} 20) (+ {now} {gain}) (- {now} {loss}))))"
        )
    return _script(dict.fromkeys(levels + noise, "Real"), formulas), [levels[0], levels[-1]]


def counter(random: Random, size: int) -> Problem:
    """The inputs of a loop over integers that lead to a small output."""
    names, modulus = _names("v", 2 * size + 1), random.randint(2, 3)
    formulas = [f"(<= 0 {names[-1]} limit)"]
    for now, then in pairwise(names):
        steps = f"(div {now} {modulus}) (+ {now} {random.randint(1, 5)})"
        formulas.append(f"(= {then} (ite (= (mod {now} {modulus}) 0) {steps}))")
    return _script(dict.fromkeys([*names, "limit"], "Int"), formulas), [names[0], "limit"]


def pigeons(random: Random, size: int) -> Problem:
    """The ranges that have room for some different integers, each with an offset."""
    names = _names("h", 2 + size)
    formulas = [f"(<= (+ low {random.randint(0, 2)}) {name} high)" for name in names]
    formulas.append(f"(distinct {' '.join(names)})")
    return _script(dict.fromkeys(["low", "high", *names], "Int"), formulas), ["low", "high"]


def game(random: Random, size: int) -> Problem:
    """Quantifiers that alternate, over two parameters."""
    names = ["a", "b", *_names("m", 1 + size)]
    formula = f"(and {' '.join(_clauses(random, names, len(names), 4))})"
    for turn, name in enumerate(reversed(names[2:])):
        quantifier, connective = [("exists", "and"), ("forall", "=>")][turn % 2]
        formula = f"({quantifier} (({name} Real)) ({connective} (<= (- 2) {name} 2) {formula}))"
    return _script(dict.fromkeys(names[:2], "Real"), [formula]), names[:2]


FAMILIES: list[Callable[[Random, int], Problem]] = [
    polyhedron,
    rational_clauses,
    integer_clauses,
    mixed_clauses,
    coins,
    job_shop,
    thermostat,
    counter,
    pigeons,
    game,
]

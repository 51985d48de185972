"""Problems that tests share."""

from fractions import Fraction
from operator import eq, ge, gt, le, lt, ne

import z3
from hypothesis import strategies as st

from certlra import Reals

REALS = ["x", "y", "z", "w"]
BOOLS = ["p", "q", "r"]
DECLARATIONS = "".join(
    [f"(declare-const {name} Real)" for name in REALS]
    + [f"(declare-const {name} Bool)" for name in BOOLS]
)
WORD_BOUNDARIES = [
    2**power + step for power in (15, 30, 31, 32, 61, 62, 63, 64) for step in (-1, 0, 1)
]


def numeral(value):
    value = Fraction(value)
    text = f"{abs(value.numerator)}.0"
    text = text if value.denominator == 1 else f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


class Generator:
    """Random SMT-LIB text. Earlier terms come back, so that formulas share structure."""

    def __init__(self, random, large):
        self.random, self.large = random, large
        self.old_terms, self.old_formulas = list(REALS), list(BOOLS)

    def number(self):
        pick = self.random.random()
        if self.large and pick < 0.5:
            return numeral(self.random.choice(WORD_BOUNDARIES) * self.random.choice([1, -1]))
        return numeral(Fraction(self.random.randint(-4, 4), 1 if pick < 0.85 else 3))

    def term(self, depth):
        kind = self.random.choice("vvno" + ("++-**ii" if depth > 0 else ""))
        if kind in "vo":
            return self.random.choice(REALS if kind == "v" else self.old_terms)
        if kind == "n":
            return self.number()
        first = {"*": self.number, "i": lambda: self.formula(depth - 1)}.get(kind, lambda: "")()
        count = {"*": 1, "i": 2}.get(kind) or self.random.randint(2, 3)
        operands = " ".join(self.term(depth - 1) for _ in range(count))
        return self._remember(self.old_terms, f"({kind.replace('i', 'ite')} {first} {operands})")

    def atom(self, depth):
        relation = self.random.choice(["<=", "<", ">=", ">", "=", "=", "distinct"])
        operands = " ".join(self.term(depth) for _ in range(self.random.choice([2, 2, 2, 3])))
        return f"({relation} {operands})"

    def formula(self, depth):
        connectives = ["and", "or", "or", "not", "=>", "xor", "=", "ite", "let"]
        kind = self.random.choice(
            ["old", "atom", "atom", "atom"] + (connectives if depth > 0 else [])
        )
        if kind == "old":
            return self.random.choice(self.old_formulas)
        if kind == "atom":
            return self._remember(self.old_formulas, self.atom(min(depth + 1, 2)))
        if kind == "let":
            bindings = " ".join(f"({name} {self.term(1)})" for name in self.random.sample(REALS, 2))
            return f"(let ({bindings}) {self.formula(depth - 1)})"
        count = {"not": 1, "ite": 3}.get(kind) or self.random.randint(2, 3)
        operands = " ".join(self.formula(depth - 1) for _ in range(count))
        return self._remember(self.old_formulas, f"({kind} {operands})")

    def row(self):
        products = " ".join(f"(* {self.number()} {name})" for name in REALS)
        return f"({self.random.choice(['<=', '<', '>=', '>', '='])} (+ {products}) {self.number()})"

    def _remember(self, memory, text):
        if len(text) < 200:
            memory.append(text)
        return text


generators = st.builds(Generator, st.randoms(use_true_random=True), st.booleans())


def z3_answer(formulas):
    solver = z3.SimpleSolver()
    solver.from_string(DECLARATIONS + asserting(formulas))
    return str(solver.check())


def asserting(formulas):
    return "".join(f"(assert {formula})\n" for formula in formulas)


def pigeons(count):
    """More pigeons than holes: unsat, and hard for resolution."""
    holes = range(count - 1)
    lines = [f"(declare-const p{i}h{j} Bool)" for i in range(count) for j in holes]
    lines += [f"(assert (or {' '.join(f'p{i}h{j}' for j in holes)}))" for i in range(count)]
    pairs = [(i, k) for i in range(count) for k in range(i)]
    lines += [f"(assert (not (and p{i}h{j} p{k}h{j})))" for i, k in pairs for j in holes]
    return "\n".join(lines) + "\n"


def crowded_jobs(count):
    """Jobs of length one that do not fit their time: unsat, and it takes search and pivots."""
    lines = [f"(declare-const s{i} Real)(assert (< 0 s{i} {count - 1}))" for i in range(count)]
    pairs = [(i, k) for i in range(count) for k in range(i)]
    lines += [f"(assert (or (>= (- s{i} s{k}) 1) (>= (- s{k} s{i}) 1)))" for i, k in pairs]
    return "\n".join(lines) + "\n"


def conjunction(random, variables, rows, relations):
    """Formulas of the API. In `relations`, L is <=, G is >= and ! is !=."""
    operators = {"<": lt, ">": gt, "L": le, "G": ge, "=": eq, "!": ne}
    names = Reals([f"x{i}" for i in range(variables)])
    formulas = []
    for _ in range(rows):
        term = sum(
            random.randint(-3, 3) * v
            for v in random.sample(names, random.randint(1, min(3, variables)))
        )
        formulas.append(
            operators[random.choice(relations)](
                term, Fraction(random.randint(-3, 3), random.randint(1, 2))
            )
        )
    return formulas

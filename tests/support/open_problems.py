"""Random problems with functions and a declared sort, or with an objective and no optimum."""

from support import integer_problems
from support.problems import DECLARATIONS, Generator, asserting

SIGNATURES = {
    "f": (["Int"], "Int"),
    "g": (["U", "Int"], "U"),
    "h": (["Real"], "Real"),
    "k": (["Bool", "U"], "Int"),
    "p": (["U"], "Bool"),
    "q": (["Int", "Bool"], "Bool"),
}
LEAVES = {"Int": ["i", "j", "1"], "Real": ["x", "y", "0.5"], "Bool": ["a"], "U": ["u", "v"]}
DECLARED = "(declare-sort U 0)" + "".join(
    [f"(declare-fun {name} ({' '.join(ins)}) {out})" for name, (ins, out) in SIGNATURES.items()]
    + [f"(declare-const {n} {s})" for s, names in LEAVES.items() for n in names if n.isalpha()]
)


def _term(random, sort, depth):
    kind = random.choice("lfffoi" if depth > 0 else "l")
    if kind == "f":
        head = random.choice([name for name in SIGNATURES if SIGNATURES[name][1] == sort])
        sorts = SIGNATURES[head][0]
    elif kind == "i":
        head, sorts = "ite", ["Bool", sort, sort]
    elif kind == "l" or sort == "U":
        return random.choice(LEAVES[sort])
    elif sort == "Bool":
        head, sorts = "=", [random.choice(["Int", "U"])] * 2
    else:
        head, sorts = random.choice("+-"), [sort, sort]
    return f"({head} {' '.join(_term(random, each, depth - 1) for each in sorts)})"


def with_functions(random):
    sorts = ["Int", "U", "Bool", *["Real"] * random.randint(0, 1)]
    formulas = ["(<= 0 i j i 1)", "(= u v)", *["(<= x y x)"] * ("Real" in sorts)]
    for sort in random.choices(sorts, k=random.randint(3, 9)):
        sides = [_term(random, sort, random.randint(1, 2)) for _ in range(2)]
        formulas.append(f"({random.choice(['=', 'distinct'])} {' '.join(sides)})")
    return f"{DECLARED}{asserting(formulas)}(check-sat)"


def with_objective(random):
    sense = random.choice(["maximize", "minimize"])
    if random.random() < 0.4:
        formulas = [integer_problems.formula(random, 2) for _ in range(2)]
        objective = integer_problems.term(random, 1)
        return f"{integer_problems.DECLARED}{asserting(formulas)}({sense} {objective})(check-sat)"
    formulas = [Generator(random, False).formula(2) for _ in range(2)]
    formulas += random.sample(["(< (- 3) x 2)", "(< (to_int y) x)", "(< (- x 1) y (abs x))"], 2)
    objective = random.choice(["x", "(+ x y)", "(- y (to_int x))"])
    return f"{DECLARATIONS}{asserting(formulas)}({sense} {objective})(check-sat)"

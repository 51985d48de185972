"""Random formulas with variables to eliminate, and Z3's opinion of a result."""

import z3

from certlra.analysis.elimination import Eliminating
from certlra.formats.sources import Source
from certlra.formats.textbook.printing import lines_of
from certlra.session.replay import before_first_query
from certlra.support.budget import Budget

SORTS = {"rationals": ["Real"], "integers": ["Int"], "both": ["Real", "Int"]}


def number(value):
    return f"(- {-value})" if value < 0 else str(value)


class RandomFormula:
    """In SMT-LIB, with every connective, strict bounds, disequalities, ite, mod, div and floors."""

    def __init__(self, random, domain):
        self.random = random
        self.kept = {f"y{i}": random.choice(SORTS[domain]) for i in range(random.randint(1, 3))}
        self.bound = {f"x{i}": random.choice(SORTS[domain]) for i in range(random.randint(1, 3))}
        if domain == "both":
            self.kept["y0"], self.bound["x0"] = random.sample(SORTS[domain], 2)
        self.has_floors = domain == "both"
        for variables, name in ((self.kept, "p"), (self.bound, "q")):
            if random.random() < 0.2:
                variables[name] = "Bool"
        self.sorts = self.kept | self.bound
        parts = [self.formula(random.randint(0, 2)) for _ in range(random.randint(2, 4))]
        self.text = f"(and {' '.join(parts)})"

    def declarations(self, sorts):
        return "".join(f"(declare-const {name} {sort})\n" for name, sort in sorts.items())

    def script(self):
        return f"{self.declarations(self.sorts)}(assert {self.text})\n"

    def having(self, *sorts):
        return [name for name, sort in self.sorts.items() if sort in sorts]

    def formula(self, depth):
        random = self.random
        if depth == 0:
            return self.atom()
        operator = random.choice(["and", "and", "or", "or", "or", "not", "=>", "xor", "=", "ite"])
        count = {"not": 1, "ite": 3}.get(operator, 2)
        parts = [self.formula(random.randint(0, depth - 1)) for _ in range(count)]
        return f"({operator} {' '.join(parts)})"

    def atom(self):
        random = self.random
        if self.having("Bool") and random.random() < 0.15:
            return random.choice(self.having("Bool"))
        if self.having("Int") and random.random() < 0.1:
            modulus = random.randint(2, 4)
            return f"(= (mod {self.linear('Int')} {modulus}) {random.randrange(modulus)})"
        relation = random.choice(["<", "<=", "<=", ">", ">=", ">=", "=", "distinct"])
        return f"({relation} {self.term()} {number(random.randint(-6, 6))})"

    def term(self):
        random, term = self.random, self.linear("Int", "Real")
        chance = random.random()
        if chance < 0.08:
            return f"(ite {self.atom()} {term} {self.linear('Int', 'Real')})"
        if chance < 0.14 and self.having("Int"):
            return f"(+ {term} (div {self.linear('Int')} {random.randint(2, 3)}))"
        if chance < 0.18 and self.has_floors:
            return f"(+ {term} (to_int {random.choice(self.having('Real'))}))"
        return term

    def linear(self, *sorts):
        names = self.having(*sorts)
        names = self.random.sample(names, min(len(names), self.random.choice([1, 2, 2, 3])))
        factors = [1, 1, 1, -1, -1, 2, -2, 3, -3]
        parts = [f"(* {number(self.random.choice(factors))} {name})" for name in names]
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"


def in_z3(sorts, text):
    makers = {"Real": z3.Real, "Int": z3.Int, "Bool": z3.Bool}
    variables = {name: makers[sort](name) for name, sort in sorts.items()}
    return z3.parse_smt2_string(f"(assert {text})", decls=variables)[0], variables


def decided(*formulas):
    """Within a limit on work, and not on time."""
    solver = z3.Solver()
    solver.set("rlimit", 300_000)
    solver.add(*formulas)
    return solver.check(), solver


def z3_opinion(problem, result, points=6):
    """`differs`, `equivalent`, or `no point found` if Z3 cannot decide the quantified question.

    The result is read with the kept variables alone. Z3 is asked for a solution outside it, for a
    point of it with no solution, and then for a solution at some points of it.
    """
    formula, variables = in_z3(problem.sorts, problem.text)
    claimed = in_z3(problem.kept, result)[0]
    bound, kept = ([variables[name] for name in names] for names in (problem.bound, problem.kept))
    verdicts = [decided(formula, z3.Not(claimed))[0]]
    verdicts.append(decided(claimed, z3.ForAll(bound, z3.Not(formula)))[0])
    if z3.sat in verdicts:
        return "differs"
    if verdicts == [z3.unsat, z3.unsat]:
        return "equivalent"
    inside = [claimed]
    for _ in range(points):
        verdict, solver = decided(*inside)
        if verdict == z3.sat:
            point = z3.And([each == solver.model().eval(each, True) for each in kept])
            if decided(formula, point)[0] == z3.unsat:
                return "differs"
            inside.append(z3.Not(point))
    return "no point found"


def eliminating(script, keep):
    source, budget = Source("p.smt2", script), Budget()
    context, _ = before_first_query(source, budget, admits_quantifiers=True)
    return Eliminating(source, context, keep, budget)


def result_of(script, keep):
    """Its lines in textbook notation, with `;` between them."""
    return "; ".join(map(str.strip, lines_of(eliminating(script, keep).run().whole().result)))

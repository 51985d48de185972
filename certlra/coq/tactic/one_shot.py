"""`certlra tactic` with no `--serve`: one goal, for a plugin and a library of an earlier release.

The request has a line for each distinct subterm: the short name of its head or else ?, and the line
numbers of its arguments. A last line has those of the hypotheses and the conclusion. The reply is:

    proof           then the subterms and the hypotheses to which the term on the last line applies
    absurd          the same, for a proof of False
    counterexample  then lines of a subterm and its value
    error           then the cause
"""

from collections.abc import Generator

from certlra.certificate.reading import Section
from certlra.coq.reification import Reification
from certlra.coq.spelling import NOTATION
from certlra.coq.steps import CoqRefutation
from certlra.coq.syntax import (
    INTEGER,
    PROP,
    RATIONAL,
    REAL,
    CoqTerm,
    apply,
    number,
    smtlib_text,
    truth,
)
from certlra.coq.tactic.qualifying import qualified
from certlra.formats.smtlib.builder import OperandError
from certlra.session.certified import checked
from certlra.session.context import Context
from certlra.support.budget import Budget
from certlra.support.traversal import evaluate
from certlra.terms.assertions import Assertion
from certlra.terms.model import Valuation

SMTLIB_SORTS = {REAL: "Real", RATIONAL: "Real", INTEGER: "Int", PROP: "Bool"}
CONNECTIVES = {"and": "And", "or": "Or", "not": "Not", "iff": "Iff", "->": "Implies"}
COMPARISONS = {
    **{
        f"R{name}": (sign, REAL)
        for name, sign in (("le", "<="), ("lt", "<"), ("ge", ">="), ("gt", ">"))
    },
    **{
        f"Z.{name}": (sign, INTEGER)
        for name, sign in (("le", "<="), ("lt", "<"), ("ge", ">="), ("gt", ">"))
    },
    **{"Qle": ("<=", RATIONAL), "Qlt": ("<", RATIONAL), "Qeq": ("=", RATIONAL)},
}
OPERATIONS = {
    REAL: {
        "Rplus": "Add",
        "Rminus": "Sub",
        "Rmult": "Mul",
        "Ropp": "Opp",
        "Rinv": "Inv",
        "Rdiv": "Div",
    },
    RATIONAL: {
        "Qplus": "Add",
        "Qminus": "Sub",
        "Qmult": "Mul",
        "Qopp": "Opp",
        "Qinv": "Inv",
        "Qdiv": "Div",
    },
    INTEGER: {"Z.add": "Add", "Z.sub": "Sub", "Z.mul": "Mul", "Z.opp": "Opp"},
}
INJECTIONS = {REAL: "IZR", RATIONAL: "inject_Z"}
Place = tuple[int, str]  # a subterm of the goal, and the sort in which it is read


def respond(request: str, budget: Budget) -> str:
    *lines, last = request.strip().split("\n")
    goal = _TacticGoal([line.split() for line in lines], budget)
    *hypotheses, conclusion = map(int, last.split())
    return goal.decide(hypotheses, conclusion)


class _Reification(Reification):
    encodings = Reification.encodings | {RATIONAL: (4, 3)}  # as that library has it


class _TacticGoal:
    def __init__(self, subterms: list[list[str]], budget: Budget) -> None:
        self.heads = [words[0] for words in subterms]
        self.arguments = [[int(word) for word in words[1:]] for words in subterms]
        self.budget = budget
        self.context = Context(budget, budget)
        self.context.solver.finds_strides = False
        self.nodes: dict[Place, CoqTerm] = {}
        self.variables: dict[CoqTerm, int] = {}  # with the subterm that each stands for

    def decide(self, hypotheses: list[int], conclusion: int) -> str:
        goal = evaluate((conclusion, PROP), self._read)
        is_opaque = goal.kind == "Variable"
        if is_opaque:
            goal, self.variables, self.nodes = truth(False), {}, {}
        if any(variable.sort == PROP for variable in self.variables):
            return "error\nthe goal mixes arithmetic with other propositions\n"
        given = [evaluate((hypothesis, PROP), self._read) for hypothesis in hypotheses]
        for literal in [*[node.literal for node in given], goal.literal ^ 1]:
            self.context.add(Assertion(literal))
        evidence = self.context.decide()
        result = evidence.result
        if isinstance(result, Valuation):
            checked(self._problem(given, goal), [evidence], self.budget)  # Coq will check nothing
            return self._counterexample(result, given)
        section = "".join(evidence.section(1))  # Coq's kernel is the checker of this
        used = [index for index in result.core() if index < len(given)]
        term, variables = self._proof(section, [given[index] for index in used], goal)
        subterms = " ".join(str(self.variables[variable]) for variable in variables)
        return "\n".join(
            ["absurd" if is_opaque else "proof", subterms, " ".join(map(str, used)), term, ""]
        )

    def _problem(self, given: list[CoqTerm], goal: CoqTerm) -> str:
        lines = [f"(declare-const {v.name} {SMTLIB_SORTS[v.sort]})" for v in self.variables]
        lines += [f"(assert {smtlib_text(node)})" for node in given]
        return "\n".join([*lines, f"(assert (not {smtlib_text(goal)}))(check-sat)"])

    def _counterexample(self, model: Valuation, given: list[CoqTerm]) -> str:
        values = [
            f"{subterm} {model.truth(v.literal) if v.sort == PROP else model.number(v.term)}\n"
            for v, subterm in sorted(self.variables.items(), key=lambda item: item[1])
            if v not in given
        ]
        return "counterexample\n" + "".join(values)

    def _proof(self, text: str, given: list[CoqTerm], goal: CoqTerm) -> tuple[str, list[CoqTerm]]:
        """A function from the variables and the hypotheses to the goal."""
        variables = list(self.variables)
        data = _Reification(self.context.terms, variables)
        refutation = CoqRefutation(data)
        hypotheses = NOTATION.listed("hypothesis", [refutation.hypothesis(node) for node in given])
        conclusion = refutation.hypothesis(goal, is_denied=True)
        table, steps = refutation.pieces(Section(self.context.terms, {}, text.splitlines()[:-1]))
        certificate = refutation.certificate(table, steps)
        trees = data.environment({variable: variable.name for variable in variables})
        environment = f"(environment_of {' '.join(trees)})"
        binders = "".join(f"fun ({variable.name} : {variable.sort}) => " for variable in variables)
        # The data is written twice and not named by a let. Coq would copy the value of a let for
        # each implicit argument in its scope, which is quadratic.
        data_text = f"{hypotheses} {conclusion} {certificate}"
        checked_text = f"(@eq_refl bool true <: @eq bool (proves {data_text}) true)"
        start = "fun h g c (ok : @eq bool (proves h g c) true) =>"
        proof = f"({start} {binders}soundness h g c ok {environment}) {data_text} {checked_text}"
        return qualified(proof), variables

    def _read(self, place: Place) -> Generator[Place, CoqTerm, CoqTerm]:
        if place not in self.nodes:
            kind, sort, places = self._shape(*place)
            parts = []
            for part in places:
                parts.append((yield part))
            self.nodes[place] = self._combine(place, kind, sort, parts)
        return self.nodes[place]

    def _shape(self, index: int, sort: str) -> tuple[str, str, list[Place]]:
        """Its kind, the sort of its parts, and those parts. The kind is empty for a leaf."""
        head, arguments = self.heads[index], self.arguments[index]
        kind, inner = (
            CONNECTIVES.get(head, "") if sort == PROP else OPERATIONS[sort].get(head, ""),
            sort,
        )
        if sort == PROP and head in COMPARISONS:
            kind, inner = COMPARISONS[head]
        elif sort == PROP and head == "eq" and self.heads[arguments[0]] in (REAL, INTEGER):
            kind, inner, arguments = "=", self.heads[arguments[0]], arguments[1:]
        elif head == INJECTIONS.get(sort):
            kind, inner = "Whole", INTEGER
        return kind, inner, [(argument, inner) for argument in arguments] if kind else []

    def _combine(self, place: Place, kind: str, sort: str, parts: list[CoqTerm]) -> CoqTerm:
        operators = self.context.operators
        try:
            if kind == "Div":
                return apply(operators, "Mul", parts[0], apply(operators, "Inv", parts[1]))
            if kind:
                return apply(operators, kind, *parts, sort=sort)
        except OperandError:
            pass  # what is not linear is a variable
        return self._constant(*place) or self._variable(*place)

    def _constant(self, index: int, sort: str) -> CoqTerm | None:
        head, arguments = self.heads[index], self.arguments[index]
        if sort == PROP:
            return truth(head == "True") if head in ("True", "False") else None
        if sort == INTEGER:
            whole = self._integer(index)
            return None if whole is None else number(whole)
        if sort == REAL and head == "Q2R":
            head, arguments = self.heads[arguments[0]], self.arguments[arguments[0]]
        elif sort == REAL:
            return None
        pair = [self._integer(argument) for argument in arguments] if head == "Qmake" else []
        if not pair or pair[0] is None or pair[1] is None or (sort, pair[1]) == (REAL, 1):
            return None
        return number(pair[0], pair[1])

    def _integer(self, index: int) -> int | None:
        """The value of a numeral of Z or of positive."""
        sign, value, weight = 1, 0, 1
        if self.heads[index] in ("Zpos", "Zneg"):
            sign, index = (1 if self.heads[index] == "Zpos" else -1), self.arguments[index][0]
        while self.heads[index] in ("xO", "xI"):
            value, weight = value + weight * (self.heads[index] == "xI"), 2 * weight
            index = self.arguments[index][0]
        return {"Z0": 0, "xH": sign * (value + weight)}.get(self.heads[index])

    def _variable(self, index: int, sort: str) -> CoqTerm:
        name = f"x{index}"
        node = CoqTerm(
            "Variable",
            self.context.operators.variable(name, SMTLIB_SORTS[sort]),
            name=name,
            sort=sort,
        )
        self.variables[node] = index
        return node

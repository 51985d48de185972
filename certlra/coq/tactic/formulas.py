"""Reads the subterms of a goal as formulas and terms. What is not arithmetic becomes a variable.

The checker's meaning of each result is convertible with the subterm.
"""

from collections.abc import Generator

from certlra.coq.syntax import (
    BOOLEAN,
    INTEGER,
    PROP,
    REAL,
    RELATIONS,
    CoqTerm,
    apply,
    number,
    truth,
)
from certlra.coq.tactic.constants import constant_value, numeral
from certlra.coq.tactic.polynomials import Polynomials, TooLargeError
from certlra.coq.tactic.request import Subterm
from certlra.formats.smtlib.builder import OperandError
from certlra.formats.smtlib.operators import Operators
from certlra.support.traversal import evaluate
from certlra.terms.linear import TermIndex
from certlra.terms.table import AT_MOST

SPELLINGS = {
    "And": "Logic.and Datatypes.andb",
    "Or": "Logic.or Datatypes.orb",
    "Not": "Logic.not Datatypes.negb",
    "Iff": "Logic.iff Bool.eqb",
    "Implies": "Datatypes.implb",
    "True": "Logic.True Datatypes.true",
    "False": "Logic.False Datatypes.false",
    "Holds": "Datatypes.is_true",
    "<=": "Z.le Z.leb QArith_base.Qle Rdefinitions.Rle",
    "<": "Z.lt Z.ltb QArith_base.Qlt RbaseSymbolsImpl.Rlt",
    ">=": "Z.ge Z.geb Rdefinitions.Rge",
    ">": "Z.gt Z.gtb Rdefinitions.Rgt",
    "=": "Z.eq Z.eqb QArith_base.Qeq",
    "Add": "Z.add QArith_base.Qplus RbaseSymbolsImpl.Rplus",
    "Sub": "Z.sub QArith_base.Qminus Rdefinitions.Rminus",
    "Mul": "Z.mul QArith_base.Qmult RbaseSymbolsImpl.Rmult",
    "Opp": "Z.opp QArith_base.Qopp RbaseSymbolsImpl.Ropp",
    "Inv": "QArith_base.Qinv RinvImpl.Rinv",
    "Div": "QArith_base.Qdiv Rdefinitions.Rdiv",
    "Whole": "QArith_base.inject_Z Rdefinitions.IZR",
    "Fraction": "Rdefinitions.Q2R",
    "Square": "RIneq.Rsqr",
    "Kept": "TacticLemmas.kept",
}
KINDS = {name: kind for kind, names in SPELLINGS.items() for name in names.split()}
POWERS = {"Z.pow", "Z.pow_pos", "QArith_base.Qpower", "Rpow_def.pow", "Rfunctions.powerRZ"}
NUMBERS = {"RbaseSymbolsImpl.R0": 0, "RbaseSymbolsImpl.R1": 1}
Reading = Generator[Subterm, CoqTerm, CoqTerm]


class Formulas:
    def __init__(self, operators: Operators) -> None:
        self.operators = operators
        self.polynomials = Polynomials(operators.terms)
        self.nodes: dict[Subterm, CoqTerm] = {}
        self.leaves: dict[CoqTerm, Subterm] = {}  # the variables
        self.products: dict[CoqTerm, Subterm] = {}  # those that are not linear
        self.unknowns: dict[TermIndex, CoqTerm] = {}  # the numeric variables

    def read(self, term: Subterm) -> CoqTerm:
        return self.nodes.get(term) or evaluate(term, self._read)

    def multiply(self, left: CoqTerm, right: CoqTerm) -> CoqTerm:
        return CoqTerm("Mul", self.polynomials.product(left.term, right.term), [left, right])

    def _read(self, term: Subterm) -> Reading:
        kind, operands = _shape(term)
        parts = []
        for operand in operands:
            parts.append(self.nodes.get(operand) or (yield operand))
        try:
            node = self._combine(term, kind, parts) if kind else self._constant(term)
        except (OperandError, TooLargeError):
            node = None
        node = self.nodes[term] = node or self._variable(term)
        return node

    def _combine(self, term: Subterm, kind: str, parts: list[CoqTerm]) -> CoqTerm | None:
        if kind in ("True", "False"):
            return truth(kind == "True")
        if kind == "Kept":
            return parts[0]
        if kind == "Holds":
            return apply(self.operators, "Equally", parts[0], truth(True))
        if kind == "Inv":
            return self._inverse(term.parts[0])
        if kind not in ("Mul", "Div", "Square", "Power"):
            sort = term.parts[-1].sort if kind in RELATIONS else ""
            return apply(self.operators, kind, *parts, sort=sort)
        if kind == "Power":
            node = self._power(term, parts[0])
        else:
            parts = [parts[0], self._inverse(term.parts[1]) if kind == "Div" else parts[-1]]
            node = self.multiply(*parts)
        if node and sum(not part.term.is_constant() for part in parts) + (kind == "Power") > 1:
            self.products[node] = term
        return node

    def _inverse(self, divisor: Subterm) -> CoqTerm:
        """Unless it is a number, it is a variable, also where no subterm is just that."""
        node = self.nodes[divisor]
        if node.term.is_constant() and node.term.constant != 0:
            return apply(self.operators, "Inv", node)
        inverse = divisor.inverse()
        return self.nodes.get(inverse) or self.nodes.setdefault(inverse, self._variable(inverse))

    def _power(self, term: Subterm, base: CoqTerm) -> CoqTerm | None:
        exponent = constant_value(term.parts[1])
        if exponent is None:
            return None
        if exponent == 0 or (exponent < 0 and term.sort == INTEGER):
            return number(int(exponent == 0))
        value = self.polynomials.power(base.term, abs(exponent))
        power = CoqTerm("Power", value, [base], numbers=(abs(exponent),))
        return power if exponent > 0 else apply(self.operators, "Inv", power)

    def _constant(self, term: Subterm) -> CoqTerm | None:
        if term.name == "QArith_base.Qmake":
            top, bottom = constant_value(term.parts[0]), numeral(term.parts[1])
            return None if top is None or bottom is None else number(top, bottom)
        whole = NUMBERS.get(term.name, numeral(term))
        return None if whole is None else number(whole)

    def _variable(self, term: Subterm) -> CoqTerm:
        name, terms = f"x{len(self.leaves)}", self.operators.terms
        node = CoqTerm("Variable", 0, name=name, sort=term.sort)
        if term.sort == PROP:
            node.value = terms.boolean(name)
        elif term.sort == BOOLEAN:
            node.value = terms.compare(AT_MOST, terms.real(name)) ^ 1
        else:
            node.value = terms.integer(name) if term.sort == INTEGER else terms.real(name)
            self.unknowns[node.term.lone_variable()] = node
        self.leaves[node] = term
        return node


def _shape(term: Subterm) -> tuple[str, list[Subterm]]:
    """Its kind, which is empty for a leaf, and the parts to be read."""
    if term.kind == "implies":
        return "Implies", term.parts
    if term.name == "Logic.eq":
        sort = term.parts[1].sort
        kind = "Equally" if sort == BOOLEAN else "=" if sort in (INTEGER, REAL) else ""
        return kind, term.parts[1:] if kind else []
    if term.name in POWERS:
        return ("Power", term.parts[:1]) if constant_value(term.parts[1]) is not None else ("", [])
    kind = KINDS.get(term.name, "")
    return kind, term.parts if kind else []

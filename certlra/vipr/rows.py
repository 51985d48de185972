"""A query as a mixed-integer program, and the lines of a VIPR file about its rows."""

from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.certificate.facts import Prover
from certlra.certificate.log import NO_STEP, ProofLog
from certlra.formats.smtlib.symbols import DECLARED
from certlra.session.context import Context
from certlra.support.errors import InputError
from certlra.terms.assertions import Assertion
from certlra.terms.linear import Linear, difference, negated
from certlra.terms.table import AND, EQUAL, FALSE, TRUE

SENSES = {"<=": "L", ">=": "G", "=": "E"}
Cited = tuple[int, int]  # a constraint's index, and the sign that turns it into `term <= 0`


class Rows:
    """`given` holds, for each literal that a row of the problem implies, that row."""

    def __init__(self, name: str, context: Context) -> None:
        self.name = name
        self.terms = context.terms
        self.prover = Prover(context.terms, ProofLog())
        declared = [(n, t) for n, t in context.symbols.with_role(DECLARED) if isinstance(t, Linear)]
        self.names = ["_".join(name.split()).replace("%", "_") or "_" for name, _ in declared]
        self.columns = {min(term.coefficients): i for i, (_, term) in enumerate(declared)}
        self.given: dict[int, tuple[int, Linear, str]] = {}
        self.cited: dict[int, Cited] = {}
        self.known_rows: dict[int, Linear] = {}
        self.constraints: list[str] = []
        self.derivations: list[str] = []
        rows = [
            row
            for assertion in context.in_force()
            for row in self._comparisons(assertion.literal, assertion)
        ]
        rows.sort(key=lambda row: not _is_bound(row[1]))
        self.bounds = sum(1 for _, term, _ in rows if _is_bound(term))
        for index, (literal, term, relation) in enumerate(rows):
            self.constraints.append(f"C{index} {self.text(SENSES[relation], term)}")
            atom = self.terms.of(literal)
            for implied in [literal, *(self.terms.conjuncts(atom) if atom.kind == EQUAL else [])]:
                self.given.setdefault(implied, (index, term, relation))

    def sparse(self, term: Linear) -> str:
        if not self.columns.keys() >= term.coefficients.keys():
            raise InputError(f"{self.name}: VIPR has no ite, div, mod or to_int")
        pairs = sorted((self.columns[v], term.coefficient(v)) for v in term.coefficients)
        return f"{len(pairs)}" + "".join(f"  {column} {value}" for column, value in pairs)

    def text(self, sense: str, term: Linear) -> str:
        return f"{sense} {-term.offset()}  {self.sparse(term)}"

    def derive(self, constraint: str, reason: str) -> int:
        index = len(self.constraints) + len(self.derivations)
        self.derivations.append(f"D{index} {constraint}  {{ {reason} }} -1")
        return index

    def row(self, literal: int) -> Linear:
        if literal not in self.known_rows:
            self.known_rows[literal] = self.prover.fact(literal, NO_STEP).term
        return self.known_rows[literal]

    def sign(self, literal: int) -> int:
        """By which its constraint, as it is stated, is its row."""
        if literal == FALSE:
            return 1
        return (
            -1
            if self.row(literal).coefficients[self.terms.of(literal).form.variables[0]] < 0
            else 1
        )

    def stated(self, literal: int) -> str:
        return self.text(*self._natural(literal))

    def cite(self, literal: int) -> Cited:
        """A literal that is not given is an assumption, and must be one side of a split."""
        if literal not in self.cited:
            sense, natural = self._natural(literal)
            reason = self._reason(literal, sense, natural) if literal in self.given else "asm"
            self.cited[literal] = self.derive(self.text(sense, natural), reason), self.sign(literal)
        return self.cited[literal]

    def _natural(self, literal: int) -> tuple[str, Linear]:
        """A sense, and a term whose first coefficient is positive."""
        row, is_turned = self.row(literal), self.sign(literal) < 0
        sense = "E" if self.terms.of(literal).kind == EQUAL else "G" if is_turned else "L"
        return sense, negated(row) if is_turned else row

    def _reason(self, literal: int, sense: str, natural: Linear) -> str:
        index, term, _ = self.given[literal]
        scale = natural.ratio_to(term)
        if (term.offset() * scale).compare(natural.offset()) == 0:
            return f"lin 1  {index} {scale}"
        scaled = f"{sense} {-fraction(term.offset() * scale)}  {self.sparse(natural)}"
        return f"rnd 1  {self.derive(scaled, f'lin 1  {index} {scale}')} 1"

    def _comparisons(self, literal: int, assertion: Assertion) -> list[tuple[int, Linear, str]]:
        written, parts, waiting = assertion.comparisons, set(), [literal]
        while waiting:
            part = waiting.pop()
            if part & 1 == 0 and self.terms.of(part).kind == AND:
                waiting += self.terms.of(part).parts
            else:
                parts.add(part)
        literals = {c.literal for c in written}
        is_same = parts - {TRUE} == literals - {TRUE} or FALSE in parts & literals
        if not is_same or any(c.relation not in SENSES for c in written):
            is_strict = is_same and any(c.relation in ("<", ">") for c in written)
            found = "a strict inequality" if is_strict else "Boolean structure"
            cause = f"VIPR takes only conjunctions of <=, >= and =, and this has {found}"
            raise InputError(f"{self.name}:{assertion.line}:1: {cause}")
        return [(c.literal, difference(c.left, c.right), c.relation) for c in written]


def _is_bound(term: Linear) -> bool:
    return [Fraction(c, term.denominator) for c in term.coefficients.values()] == [1]

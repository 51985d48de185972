"""Writes a refutation as data for the checker in `theories`.

That checker has fewer forms. A COMB step there only refutes literals, so one with a conclusion or
with steps for premises becomes such a lemma and a resolution. An equality needs no definition.
"""

from fractions import Fraction
from math import lcm

from certlra.analysis.claims import fraction
from certlra.certificate.log import NO_STEP
from certlra.certificate.reading import Section, Step
from certlra.coq.reification import Reification
from certlra.coq.spelling import POSITIVE, WHOLE
from certlra.coq.syntax import NO_LITERAL, CoqTerm
from certlra.terms.linear import Linear
from certlra.terms.table import AT_LEAST, EQUAL, FALSE, TRUE

PIECE = 200  # items of a list
FIRST_KEY = (1 << 24) + 1  # of the hypotheses, unless one is chosen: beyond the number of any atom
Clause = tuple[int, list[int]] | None  # a step's number and literals, or none if it is trivial


class ForeignTermError(Exception):
    """A step defines a numeric term that is not in the problem, so not in the theorem."""


def _is_tautology(clause: list[int]) -> bool:
    return not set(clause).isdisjoint(literal ^ 1 for literal in clause)


class CoqRefutation:
    def __init__(self, data: Reification, first_key: int = FIRST_KEY) -> None:
        self.data = data
        self.spelling = data.spelling
        self.terms = data.terms
        self.steps: list[str] = []
        self.facts: dict[frozenset[int], int] = {}  # by clause: the hypothesis that is it
        self.next_key = first_key

    def hypothesis(self, node: CoqTerm, is_denied: bool = False) -> str:
        """A formula with its key. That of the definition of a name is the name's own atom."""
        key, self.next_key = self.next_key, self.next_key + 1
        if node.kind == "Iff" and node.value == NO_LITERAL:
            key = self.data.positions[node.parts[0]]
        else:
            clause, last = [], node
            while last.kind == "Implies" and last.value == NO_LITERAL:  # a defining clause
                clause.append(last.parts[0].literal ^ 1)
                last = last.parts[1]
            clause.append(last.literal ^ is_denied)
            self.facts.setdefault(frozenset(clause) - {FALSE}, key)
        written = self.data.formula(node)
        return self.spelling.pair(f"{POSITIVE} formula", self.spelling.positive(key), written)

    def pieces(self, section: Section) -> tuple[list[str], list[str]]:
        """Of the table and of the steps, once every hypothesis is written."""
        clauses: dict[int, Clause] = {}
        for step in section.steps:
            clauses[id(step)] = found = self._step(section, step, clauses)
            if found is not None and not found[1]:
                break
        in_pieces = self.spelling.in_pieces
        return in_pieces("formula", self.data.table, PIECE), in_pieces("step", self.steps, PIECE)

    def certificate(self, table: list[str], steps: list[str]) -> str:
        """From those pieces, or from names for them."""
        first, listed = self.spelling.positive(self.data.first_atom), self.spelling.listed
        lists = listed("(Datatypes.list formula)", table), listed("(Datatypes.list step)", steps)
        return f"(Build_certificate {first} {' '.join(lists)})"

    def _step(self, section: Section, step: Step, clauses: dict[int, Clause]) -> Clause:
        clause = [
            c for c in dict.fromkeys(section.literals[w] for w in step.literals) if c != FALSE
        ]
        if TRUE in clause:
            return None
        if step.rule == "assume":
            return self._define(self.facts[frozenset(clause)], clause)
        if step.rule == "resolve":
            return self._resolve(clause, [clauses[id(hint)] for hint in step.hints])
        if step.rule == "comb":
            return self._comb(section, step, clauses)
        return self._definition(section, step, clause)

    def _emit(self, text: str, clause: list[int]) -> Clause:
        self.steps.append(text)
        return len(self.steps), clause

    def _define(self, fact: int, clause: list[int]) -> Clause:
        return self._emit(
            f"Define {self.spelling.positive(fact)} {self.data.clause(clause)}", clause
        )

    def _resolve(self, clause: list[int], hints: list[Clause]) -> Clause:
        if _is_tautology(clause):
            return None
        numbers = [self.spelling.positive(hint[0]) for hint in hints if hint is not None]
        listed = self.spelling.listed(POSITIVE, numbers)
        return self._emit(f"Resolve {self.data.clause(clause)} {listed}", clause)

    def _definition(self, section: Section, step: Step, clause: list[int]) -> Clause:
        if _is_tautology(clause):
            return None
        if step.defined in section.sums or step.defined in section.congruences:
            if frozenset(clause) not in self.facts:
                raise ForeignTermError
            return self._define(self.facts[frozenset(clause)], clause)
        whole = section.literals[step.defined]
        term = self.terms.of(whole)
        if term.kind != EQUAL:
            return self._define(self.data.literal(whole) >> 1, clause)
        others = [literal ^ 1 for literal in clause if literal >> 1 != whole >> 1]
        is_upper = [(self.terms.of(side).kind == AT_LEAST) == (side & 1 == 1) for side in others]
        if whole in clause:  # neither side of the disequality is open
            weights = [Fraction(-1 if upper else 1) for upper in is_upper]
            return self._sum([(Fraction(1), whole ^ 1), *zip(weights, others, strict=True)])
        return self._sum([(Fraction(-1 if is_upper[0] else 1), whole), (Fraction(1), others[0])])

    def _comb(self, section: Section, step: Step, clauses: dict[int, Clause]) -> Clause:
        conclusion, weighted, hints = section.literals[step.literals[0]], [], []
        rows = [(weight, p if isinstance(p, str) else p.literals[0]) for weight, p in step.premises]
        if conclusion != FALSE:
            sign = -1 if self.terms.of(conclusion).kind == EQUAL else 1
            term = section.rows[step.literals[0]][0]
            scale = self._scale(term, conclusion)
            weighted.append((abs(scale), conclusion ^ 1))
            rows = [(weight * (sign if scale > 0 else 1), word) for weight, word in rows]
        for weight, word in rows:
            literal = section.literals[word]
            if literal == FALSE and word in [p for _, p in step.premises]:
                return None
            if literal > FALSE:
                weighted.append((weight * self._scale(section.rows[word][0], literal), literal))
        lemma = self._sum(weighted)
        clause = [] if lemma is None else lemma[1]
        for _, premise in step.premises:
            earlier = None if isinstance(premise, str) else clauses[id(premise)]
            if isinstance(premise, Step) and earlier is not None:
                literal = section.literals[premise.literals[0]]
                clause = [c for c in clause if c != literal ^ 1] + [
                    c for c in earlier[1] if c != literal
                ]
                hints.append(earlier)
        return self._resolve(list(dict.fromkeys(clause)), [*hints, lemma]) if hints else lemma

    def _scale(self, written: Linear, literal: int) -> Fraction:
        """From a row of the certificate to that of its literal, with coprime coefficients."""
        return fraction(written.ratio_to(self.data.prover.fact(literal, NO_STEP).term))

    def _sum(self, weighted: list[tuple[Fraction, int]]) -> Clause:
        """Each weight is for coprime coefficients, and the table's rows are multiples of those."""
        scaled = [(weight / self.terms.of(c).bound.denominator, c) for weight, c in weighted]
        whole = lcm(*(weight.denominator for weight, _ in scaled))
        kinds, spelling = f"{WHOLE} {POSITIVE}", self.spelling
        pairs = [
            spelling.pair(kinds, spelling.whole(int(weight * whole)), self.data.spelled(literal))
            for weight, literal in scaled
        ]
        listed = spelling.listed(f"(Datatypes.prod {kinds})", pairs)
        return self._emit(f"Comb {listed}", [literal ^ 1 for _, literal in weighted])

"""Takes the functions and the declared sorts out of a refutation, as the checker knows neither.

An application becomes a variable. An element of a declared sort, or the truth of a predicate, gets
an integer code from Codes.v. What links the two, and congruence, are hypotheses that the theorem
does not have. Each comes with its proof.
"""

from dataclasses import replace

from certlra.certificate.reading import Section
from certlra.coq.data_module import DataModule
from certlra.coq.printing import Printer
from certlra.coq.spelling import NOTATION
from certlra.coq.steps import ForeignTermError
from certlra.coq.syntax import INTEGER, NO_LITERAL, PROP, CoqTerm, apply, number
from certlra.formats.smtlib.operators import Operators
from certlra.support.traversal import parts_first
from certlra.terms.linear import Linear, TermIndex, variable

TRUTHS = ""  # in place of a declared sort, for the applications of predicates
IN_RANGE = "eq_refl eq_refl"  # that two positions are before the limit


class Abstraction:
    def __init__(self, operators: Operators, printer: Printer, formulas: list[CoqTerm]) -> None:
        self.operators = operators
        self.printer = printer
        self.copies: dict[CoqTerm, CoqTerm] = {}
        self.texts: dict[CoqTerm, str] = {}  # the variables, and what each stands for in Coq
        self.lemmas: list[tuple[CoqTerm, str]] = []  # with their proofs
        self.elements: dict[str, list[str]] = {}  # by sort
        self.codes: dict[CoqTerm, tuple[str, int]] = {}  # the name of its coding, and its position
        self.applications: dict[TermIndex, tuple[CoqTerm, CoqTerm]] = {}  # and its variable
        self._equalities: dict[tuple[CoqTerm, ...], CoqTerm] = {}
        roots = [*printer.statement.variables, *formulas]
        for node in parts_first(roots, lambda node: node.parts):
            self.copies[node] = self._copy(node)

    def codings(self, module: DataModule) -> list[tuple[str, str, str]]:
        """The name of each, its type, and the proof that it may be assumed."""
        found = []
        for index, (domain, texts) in enumerate(self.elements.items()):
            tree = NOTATION.tree("", dict(enumerate(texts, 1)), texts[0])
            arguments = f"{module.define('elements', f'lookup {texts[0]} {tree}')} {len(texts) + 1}"
            kind, lemma = ("coding", "can_code") if domain else ("indicating", "can_indicate")
            found.append((f"c{index}", f"{kind} {arguments}", f"{lemma} {arguments}"))
        return found

    def add_congruences(self, section: Section) -> None:
        for pair in dict.fromkeys(section.congruences.values()):
            if not all(index in self.applications for index in pair):
                raise ForeignTermError
            self._add_congruence(*[self.applications[index] for index in pair])

    def _copy(self, node: CoqTerm) -> CoqTerm:
        if node.kind == "Variable":
            return self._variable(node, node)
        if node.kind == "Apply":
            return (
                self._predicate(node) if node.sort == PROP else self._application(node, node.term)
            )
        copy = replace(node, parts=[self.copies[part] for part in node.parts])
        if node.kind != "=" or not node.parts[0].domain:
            return copy
        if (sides := tuple(node.parts)) not in self._equalities:
            self._equalities[sides] = self._named(node, copy, self._faithful(*sides))
        return self._equalities[sides]

    def _application(self, node: CoqTerm, term: Linear) -> CoqTerm:
        value = CoqTerm("Variable", term, sort=INTEGER if node.sort == PROP else node.sort)
        self.applications[term.lone_variable()] = node, value
        return self._variable(node, value)

    def _predicate(self, node: CoqTerm) -> CoqTerm:
        """To the solver, it holds where an integer is positive."""
        index = self.operators.terms.of(node.literal).form.variables[0]
        value = self._application(node, variable(index))
        coding, position = self.codes[node]
        holds = apply(self.operators, "<", number(0), value, sort=INTEGER)
        return self._named(node, holds, f"(indicates {coding} {position} eq_refl)")

    def _variable(self, node: CoqTerm, copy: CoqTerm) -> CoqTerm:
        text = self.printer.scoped(node, copy.sort if copy.sort != PROP else INTEGER)
        if node.domain or (node.sort == PROP and node.kind == "Apply"):
            peers = self.elements.setdefault(node.domain or TRUTHS, [])
            peers.append(text)
            coding = f"c{list(self.elements).index(node.domain or TRUTHS)}"
            self.codes[node] = coding, len(peers)
            text = f"({'code' if node.domain else 'indicator'} {coding} {len(peers)})"
        self.texts[copy] = text
        return copy

    def _named(self, node: CoqTerm, meaning: CoqTerm, proof: str) -> CoqTerm:
        name = CoqTerm("Variable", NO_LITERAL, sort=PROP, stands_for=meaning.literal)
        self.texts[name] = self.printer.scoped(node, INTEGER)
        self.lemmas.append((CoqTerm("Iff", NO_LITERAL, [name, meaning]), proof))
        return name

    def _faithful(self, left: CoqTerm, right: CoqTerm) -> str:
        coding, first = self.codes[left]
        return f"(faithful {coding} {first} {self.codes[right][1]} {IN_RANGE})"

    def _add_congruence(self, one: tuple[CoqTerm, CoqTerm], other: tuple[CoqTerm, CoqTerm]) -> None:
        (first, value), (second, other_value), printer = one, other, self.printer
        assert first.function is not None
        binders, proof, premises = [], f"(@eq_refl _ {printer.names[first.function]})", []
        sorts = printer.statement.functions[first.function]
        for i, (left, right, sort) in enumerate(zip(first.parts, second.parts, sorts, strict=True)):
            sides = self.copies[left], self.copies[right]
            premises.append(apply(self.operators, "=", *sides, sort=sort))
            if left.domain:
                texts = [self.texts[side] for side in sides]
                proof = f"(congruent {proof} (proj2 {self._faithful(left, right)} h{i}))"
            else:
                texts = [printer.scoped(side, sort) for side in (left, right)]
                proof = f"(congruent {proof} h{i})"
            binders.append(f"(h{i} : {' = '.join(texts)})")
        if first.domain:
            proof = f"proj1 {self._faithful(first, second)} {proof}"
        elif first.sort == PROP:
            (coding, position), later = self.codes[first], self.codes[second][1]
            proof = f"same_indicator {coding} {position} {later} {IN_RANGE} {proof}"
        lemma = apply(self.operators, "=", value, other_value, sort=value.sort)
        for premise in reversed(premises):
            lemma = CoqTerm("Implies", NO_LITERAL, [premise, lemma])
        self.lemmas.append((lemma, f"(fun {' '.join(binders)} => {proof})"))

"""Terms in the user's own names, at the scale that the user wrote them in."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from certlra.analysis.claims import fraction, rational
from certlra.explain.extent import TERMINAL, Extent
from certlra.formats.smtlib.operators import BY_ZERO
from certlra.formats.smtlib.printing import printable
from certlra.formats.sources import Source
from certlra.session.context import Context
from certlra.support.traversal import render, separated
from certlra.terms.assertions import Assertion, Comparison
from certlra.terms.linear import Linear, difference, scaled
from certlra.terms.table import (
    AND,
    APPLICATION,
    AT_LEAST,
    AT_MOST,
    BOOL,
    CHOICE,
    EQUAL,
    FALSE,
    FLOOR,
    ITE,
    NUMBER,
    TRUE,
    TermNode,
)

SIGNS = {AT_MOST: ("<=", ">"), AT_LEAST: (">=", "<"), EQUAL: ("=", "!=")}
# What people call an opaque term, within the name that a certificate has for it.
SHORT_NAME = re.compile(r'\|(?:\(bound )?\|([^|]*)\||\|(".*"|\([^)]*\)|\S+) ', re.DOTALL)
Piece = str | int | Linear


@dataclass(frozen=True)
class PrintedRow:
    """A comparison in three columns."""

    left: str
    relation: str
    right: str

    def __str__(self) -> str:
        return f"{self.left} {self.relation} {self.right}"


class Wording:
    def __init__(self, source: Source, context: Context, extent: Extent = TERMINAL) -> None:
        self.extent = extent
        self.lines = source.original_lines
        self.terms = context.terms
        self.is_made_up = context.operators.is_made_up
        self.written: dict[int, Linear] = {}  # by the index of an atom: left side minus right side
        self.rounded: set[int] = set()  # the literals that are tighter than they were written
        asserted = [c for a in context.in_force() for c in a.comparisons]
        for comparison in asserted + context.operators.notes:
            term = difference(comparison.left, comparison.right)
            if self.terms.of(comparison.literal).form.is_integer:
                self._note_rounding(comparison, term)
            if not self.terms.of(comparison.literal).is_integer:
                self.written.setdefault(comparison.literal >> 1, term)
        for index, term in list(self.written.items()):
            if (
                self.terms.items[index].kind == EQUAL
                and not self.terms.items[index].form.is_integer
            ):
                for side in self.terms.conjuncts(self.terms.items[index]):
                    self.written.setdefault(side >> 1, term)

    def _note_rounding(self, comparison: Comparison, term: Linear) -> None:
        literal, atom = comparison.literal, self.terms.of(comparison.literal)
        if term.constant % gcd(*term.coefficients.values()) != 0:
            sides = self.terms.conjuncts(atom) if atom.kind == EQUAL else [literal, literal ^ 1]
            self.rounded.update(sides)
        elif atom.kind != EQUAL:
            self.rounded.add(literal ^ ("=" in comparison.relation))  # the strict side

    def origin(self, assertion: Assertion) -> str:
        text = (
            assertion.text or self.text(assertion.literal)
            if self.lines is None
            else self.lines[assertion.line - 1].partition("#")[0].strip()
        )
        longest = self.extent.source_characters
        text = text if len(text) <= longest else text[: longest - 3] + "..."
        name = f" ({assertion.names[0]})" if assertion.names else ""
        return printable(f"line {assertion.line}{name}: {text}")

    def scale(self, literal: int, term: Linear, relation: str) -> Fraction:
        """The factor that takes a row of the certificate to the row as the user wrote it."""
        if term.is_constant() or literal >> 1 not in self.written:
            return Fraction(1)
        factor = fraction(self.written[literal >> 1].ratio_to(term))
        return factor if relation == "=" else abs(factor)

    def row(self, term: Linear, relation: str, factor: Fraction) -> PrintedRow:
        term = scaled(term, rational(factor))
        return PrintedRow(
            self.text(Linear(term.coefficients, 0, term.denominator)), relation, str(-term.offset())
        )

    def text(self, item: int | Linear) -> str:
        """A formula or a numeric term."""
        extent = self.extent
        longest = extent.formula_characters if isinstance(item, int) else extent.term_characters
        return printable(render(item, self._layout, longest))

    def clause(self, literals: list[int]) -> str:
        return (
            " or ".join(self._bracketed_text(literal, len(literals)) for literal in literals)
            or "false"
        )

    def _bracketed_text(self, literal: int, count: int) -> str:
        return (
            f"({self.text(literal)})"
            if count > 1 and self._is_compound(literal)
            else self.text(literal)
        )

    def _is_compound(self, literal: int) -> bool:
        return AND <= self.terms.of(literal).kind < ITE

    def _layout(self, item: int | Linear) -> list[Piece]:
        if isinstance(item, Linear):
            return self._sum_layout(item)
        term, negated = self.terms.of(item), item & 1
        if item <= FALSE:
            return ["true" if item == TRUE else "false"]
        if term.is_atom():
            return self._atom_layout(item, term)
        if term.kind == BOOL:
            return ["not " * negated + self._name(term)]
        if term.kind == ITE:
            return ["not " * negated + "If(", *separated(", ", list(term.parts)), ")"]
        is_and = term.kind == AND
        word = (" or " if negated else " and ") if is_and else (" iff " if negated else " xor ")
        pieces: list[Piece] = []
        for part in [part ^ negated if is_and else part for part in term.parts]:
            pieces += [word, "(", part, ")"] if self._is_compound(part) else [word, part]
        return pieces[1:]

    def _atom_layout(self, literal: int, atom: TermNode) -> list[Piece]:
        lone = self.terms.items[atom.form.variables[0]]
        is_truth = lone.kind == APPLICATION and lone.name in self.terms.predicates
        if (
            is_truth
            and len(atom.form.variables) == 1
            and atom.is_integer
            and not atom.bound.numerator
        ):
            return ["" if literal & 1 else "not ", atom.form.linear()]
        if atom.is_integer and literal & 1:
            return [atom.form.linear(), f" >= {atom.bound.numerator + 1}"]
        excess, first = atom.excess(), atom.form.variables[0]
        term = self.written.get(literal >> 1, excess)
        flipped = term.coefficients[first] < 0 and atom.kind != EQUAL
        kind = (AT_MOST + AT_LEAST - atom.kind) if flipped else atom.kind
        left = Linear(term.coefficients, 0, term.denominator)
        return [left, f" {SIGNS[kind][literal & 1]} {-term.offset()}"]

    def _name(self, term: TermNode) -> str:
        """A witness has the name of its variable, with a prime."""
        found = SHORT_NAME.match(term.name) if self.is_made_up(term.name) else None
        if found is None:
            return term.name
        name = re.sub(r"^\(_ is \|(.*)\|\)$", r"is-\1", found[2]) if found[2] else found[1]
        return name + ("'" if term.name.startswith("|(bound ") else "")

    def _application_layout(self, application: TermNode) -> list[Piece]:
        name, arguments = self._name(application), list[Piece](application.branches)
        if name in BY_ZERO.values():
            name, arguments = name.removesuffix("|0"), [*arguments, "0"]
        if name in ("*", "/", "^") and len(arguments) == 2:
            return ["(", arguments[0], f") {name} (", arguments[1], ")"]
        return [name + "(", *separated(", ", arguments), ")"]

    def _sum_layout(self, term: Linear) -> list[Piece]:
        pieces: list[Piece] = []
        for index in sorted(term.coefficients):
            coefficient, variable = fraction(term.coefficient(index)), self.terms.items[index]
            size = abs(coefficient)
            sign = (" - " if coefficient < 0 else " + ") if pieces else "-" * (coefficient < 0)
            factor = "" if size == 1 else str(size) if size.denominator == 1 else f"({size})"
            joins = (
                variable.kind == NUMBER
                and variable.name[:1].isalpha()
                and variable.name[0] not in "eE"
            )
            pieces.append(sign + factor + ("" if joins or not factor else " "))
            if variable.kind == CHOICE:
                pieces += ["If(", variable.parts[0], ", ", *separated(", ", variable.branches), ")"]
            elif variable.kind == FLOOR:
                pieces += ["floor(", variable.branches[0], ")"]
            elif variable.kind == APPLICATION:
                pieces += self._application_layout(variable)
            else:
                pieces.append(self._name(variable))
        offset = fraction(term.offset())
        if not pieces:
            return [str(offset)]
        return [*pieces, f" {'-' if offset < 0 else '+'} {abs(offset)}"] if offset else pieces

"""Writes formulas, and the table of their normal forms, as data for the checker in `theories`."""

from certlra.certificate.facts import Prover
from certlra.certificate.log import NO_STEP, ProofLog
from certlra.coq.spelling import NOTATION, POSITIVE, WHOLE, Spelling
from certlra.coq.syntax import (
    BOOLEAN,
    INTEGER,
    NO_LITERAL,
    PROP,
    RATIONAL,
    REAL,
    RELATIONS,
    CoqFunction,
    CoqTerm,
)
from certlra.support.traversal import render, separated
from certlra.terms.linear import Linear, TermIndex
from certlra.terms.table import AND, BOOL, EQUAL, ITE, TRUE, XOR, Terms

Monomial = tuple[TermIndex, ...]
Place = tuple[CoqTerm, str]  # a term, and the sort in which it is read
INJECTED = {"Whole": INTEGER, "Fraction": RATIONAL}


class Reification:
    """Atoms are numbered: true, the propositions among the variables, and then the table's."""

    # The unknown at position i is the variable `a·i + b` of a row, as Terms.v has it.
    encodings = {INTEGER: (2, 0), REAL: (4, 1), RATIONAL: (8, 3), BOOLEAN: (8, 7)}  # noqa: RUF012

    def __init__(
        self, terms: Terms, variables: list[CoqTerm], spelling: Spelling = NOTATION
    ) -> None:
        self.terms = terms
        self.spelling = spelling
        self.prover = Prover(terms, ProofLog())
        self.positions: dict[CoqTerm, int] = {}
        self.by_sort: dict[str, dict[int, CoqTerm]] = {}
        self.atoms = {TRUE >> 1: 1}  # by index of term
        self.columns: dict[TermIndex, int] = {}  # its variable in a row
        self.monomials: dict[TermIndex, Monomial] = {}  # of the variables that stand for products
        self.functions: dict[CoqFunction, int] = {}  # their positions, in the terms of a model
        self.parameters: dict[CoqFunction, list[str]] = {}
        for variable in variables:
            self._add_variable(variable)
        self.first_atom = self.next_atom = len(self.by_sort.get(PROP, {})) + 2
        self.table: list[str] = []

    def add_functions(self, parameters: dict[CoqFunction, list[str]]) -> None:
        self.parameters = parameters
        self.functions = {function: i for i, function in enumerate(parameters, 1)}

    def reserve_atoms(self, count: int) -> int:
        """Before the table has any. Return the number of the first."""
        self.first_atom = self.next_atom = self.first_atom + count
        return self.first_atom - count

    def placed(self, sort: str, names: dict[CoqTerm, str]) -> dict[int, str]:
        return {position: names[node] for position, node in self.by_sort.get(sort, {}).items()}

    def environment(self, names: dict[CoqTerm, str]) -> list[str]:
        """The arguments of `environment_of`."""
        defaults = {REAL: "R0", RATIONAL: "0%Q", INTEGER: "0%Z", PROP: "True"}
        return [NOTATION.tree(s, self.placed(s, names), default) for s, default in defaults.items()]

    def formula(self, root: CoqTerm, is_named: bool = True) -> str:
        """With `is_named`, each part has the literal of its normal form."""

        def layout(place: Place) -> list[str | Place]:
            node = place[0]
            pieces = self._pieces(*place)
            has_name = node.sort == BOOLEAN or (node.parts and node.kind not in ("Not", "Assumed"))
            if is_named and has_name and isinstance(node.value, int) and node.value != NO_LITERAL:
                return [f"(Named {self.spelled(node.value)} ", *pieces, ")"]
            return pieces

        return render((root, ""), layout)

    def term(self, root: CoqTerm, sort: str) -> str:
        return render((root, sort), lambda place: self._pieces(*place))

    def literal(self, literal: int) -> int:
        if literal >> 1 not in self.atoms:
            self._declare(literal >> 1)
        return 2 * self.atoms[literal >> 1] + (literal & 1)

    def spelled(self, literal: int) -> str:
        return self.spelling.positive(self.literal(literal))

    def clause(self, literals: list[int]) -> str:
        return self.spelling.listed(POSITIVE, [self.spelled(literal) for literal in literals])

    def _add_variable(self, variable: CoqTerm) -> None:
        peers = self.by_sort.setdefault(variable.sort, {})
        position = self.positions[variable] = len(peers) + 1 + (variable.sort == PROP)
        peers[position] = variable
        if variable.sort != PROP:
            value, (factor, offset) = variable.value, self.encodings[variable.sort]
            term = value if isinstance(value, Linear) else self.terms.of(value).excess()
            self.columns[min(term.coefficients)] = factor * position + offset
        elif variable.value != NO_LITERAL:
            self.atoms[variable.literal >> 1] = position

    def _pieces(self, node: CoqTerm, sort: str) -> list[str | Place]:
        kind = node.kind
        if not node.parts:
            return [self._leaf(node, sort)]
        if node.function is not None:
            return self._application(node, node.function, sort)
        inner = node.sort if kind in RELATIONS else INJECTED.get(kind, sort)
        parts = [(part, inner) for part in node.parts]
        if kind == "Assumed":
            return [parts[0]]
        if kind in ("And", "Or") and len(parts) > 2:
            return [f"(joined {kind} [", *separated("; ", parts), "])"]
        start = f"Compare In{inner} {RELATIONS[kind]}" if kind in RELATIONS else kind
        end = f" {self.spelling.positive(node.numbers[0])})" if kind == "Power" else ")"
        return [f"({start} ", *separated(" ", parts), end]

    def _application(self, node: CoqTerm, function: CoqFunction, sort: str) -> list[str | Place]:
        pieces: list[str | Place] = []
        for part, kind in zip(node.parts, self.parameters[function], strict=True):
            pieces += ["; ", (part, kind)] if kind == REAL else ["; ", "Whole ", (part, kind)]
        pieces = [f"(Apply {self.functions[function]} [", *pieces[1:], "])"]
        if node.sort == PROP:
            return ["(Compare InZ Less (Number 0 1) ", *pieces, ")"]
        return pieces if node.sort == sort else ["(Whole ", *pieces, ")"]

    def _leaf(self, node: CoqTerm, sort: str) -> str:
        positive = self.spelling.positive
        if node.kind == "Number":
            numerator, denominator = node.numbers
            return f"(Number {self.spelling.whole_argument(numerator)} {positive(denominator)})"
        if node.kind != "Variable":
            return f"(Atom {positive(1)})" if node.kind == "True" else "Falsehood"
        position = positive(self.positions[node])
        if node.sort in (PROP, BOOLEAN):
            return f"(Atom {position})" if node.sort == PROP else f"(Flag {position})"
        return f"(Unknown {position})" if node.sort == sort else f"(Whole (Unknown {position}))"

    def _declare(self, root: int) -> None:
        """The table gets the Boolean terms at and below one, parts first."""
        waiting = [root]
        while waiting:
            term = self.terms.items[waiting[-1]]
            missing = [part >> 1 for part in term.parts if part >> 1 not in self.atoms]
            if missing:
                waiting += missing
            elif (index := waiting.pop()) not in self.atoms:
                self.table.append(self._body(index))
                self.atoms[index], self.next_atom = self.next_atom, self.next_atom + 1

    def _body(self, index: int) -> str:
        term = self.terms.items[index]
        parts = [part for part in term.parts]
        if term.kind == AND:
            return f"All {self.clause(parts)}"
        if term.kind == XOR:
            left, right = self.spelled(parts[0]), self.spelled(parts[1] ^ 1)
            return f"Iff (of_literal {left}) (of_literal {right})"
        if term.kind == ITE:
            otherwise = [parts[0] ^ 1, parts[2]]
            return f"Or (All {self.clause(parts[:2])}) (All {self.clause(otherwise)})"
        if term.kind == BOOL:
            return "Falsehood"  # no hypothesis mentions it, so any value will do
        return self._row("Zero" if term.kind == EQUAL else "AtMost", 2 * index)

    def _row(self, sign: str, literal: int) -> str:
        """In whole numbers, as the table has it."""
        row, spelling = self.prover.fact(literal, NO_STEP).term, self.spelling
        entries = sorted(
            (sorted(map(self._column, self.monomials.get(index, (index,)))), coefficient)
            for index, coefficient in row.coefficients.items()
        )
        entries = [([], row.constant), *entries] if row.constant else entries
        if all(len(factors) <= 1 for factors, _ in entries):
            form, kind = "Row", POSITIVE
            keys = [spelling.positive(factors[0] if factors else 1) for factors, _ in entries]
        else:
            form, kind = "Polynomial", "monomial"
            keys = [spelling.listed(POSITIVE, [*map(spelling.positive, m)]) for m, _ in entries]
        pairs = [
            spelling.pair(f"{kind} {WHOLE}", key, spelling.whole(coefficient))
            for key, (_, coefficient) in zip(keys, entries, strict=True)
        ]
        return f"{form} {sign} {spelling.listed(f'(Datatypes.prod {kind} {WHOLE})', pairs)}"

    def _column(self, index: int) -> int:
        """A variable of the certificate's own is some integer that the hypotheses do not bind."""
        return self.columns.setdefault(index, 2 * (len(self.positions) + index + 1))

"""The solver's terms as expressions that a person can read, and that have the same normal form."""

from fractions import Fraction

from certlra.analysis.claims import RELATIONS, fraction, weighted_sum
from certlra.elimination.floors import is_over_integers
from certlra.expressions import (
    And,
    Extremum,
    Formula,
    If,
    Not,
    Or,
    Remainder,
    Term,
    as_formula,
    as_term,
)
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear, TermIndex, plus_multiple, variable
from certlra.terms.rational import Rational
from certlra.terms.table import (
    AND,
    AT_LEAST,
    AT_MOST,
    BOOL,
    CHOICE,
    FALSE,
    FLOOR,
    ITE,
    NUMBER,
    TRUE,
    XOR,
    TermLit,
    TermNode,
    Terms,
)

MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<"}
Place = tuple[int, list[int], list[int], bool, Fraction, int]  # in a list of formulas


class Phrasing:
    """`symbols` has the script's own spelling of a variable, where that is not its name."""

    def __init__(self, terms: Terms, symbols: dict[str, str]) -> None:
        self.terms = terms
        self.symbols = symbols
        self._visits = WordMap(0)
        self._formulas: dict[TermLit, Formula] = {TRUE: as_formula(True), FALSE: as_formula(False)}
        self._numbers: dict[TermIndex, Term] = {}
        self._sums: dict[object, Term] = {}
        self._sides: dict[int, tuple[Term, Fraction, int]] = {}  # by form
        self._places: dict[TermLit, Place] = {}

    def formula(self, literal: TermLit) -> Formula:
        self._prepare([literal])
        return self._formula(literal)

    def number(self, term: Linear) -> Term:
        self._prepare([2 * index for index in term.variables()])
        return self._sum(term)

    def _prepare(self, literals: list[TermLit]) -> None:
        """Parts first, so that nothing recurses. An atom waits to be asked for."""
        for index in self.terms.visit(literals, self._visits):
            term = self.terms.items[index]
            if term.kind in (NUMBER, CHOICE, FLOOR):
                self._numbers[index] = self._numeric(term)
            elif term.kind in (BOOL, AND, XOR, ITE):
                for literal in (2 * index, 2 * index + 1):
                    self._formulas[literal] = self._gate(literal)

    def _formula(self, literal: TermLit) -> Formula:
        if literal not in self._formulas:
            self._formulas[literal] = self._comparison(literal)
        return self._formulas[literal]

    def _gate(self, literal: TermLit) -> Formula:
        term, sign = self.terms.of(literal), literal & 1
        parts = list(term.parts)
        if term.kind == AND:
            parts = sorted([part ^ sign for part in parts], key=self._place)
            self._places[literal] = self._place(parts[0])
            if not sign:
                parts.sort(key=lambda part: self.terms.of(part).kind in (AND, XOR, ITE))
            return (Or if sign else And)([self._formula(part) for part in parts])
        if term.kind == XOR:
            return self._formula(parts[0]) == self._formula(parts[1] ^ 1 ^ sign)
        if sign:
            return Not(self._formulas[literal ^ 1])
        if term.kind == ITE:
            return Formula("ite", *map(self._formula, parts))
        return Formula("variable", name=self.symbols.get(term.name, term.name))

    def _place(self, literal: TermLit) -> Place:
        """Short comparisons come first, lower bounds before upper ones, and intervals in order."""
        atom = self.terms.of(literal)
        if not atom.is_atom():
            return self._places.get(literal, (0, [], [], False, Fraction(0), literal))
        form, relation = atom.form, self._formula(literal)._operator
        variables, bound = list(form.variables), fraction(atom.bound)
        is_hole, is_upper = relation == "distinct", relation in ("<=", "<")
        return len(variables), variables, form.coefficients, is_hole, bound, is_upper

    def _comparison(self, literal: TermLit) -> Formula:
        atom, sign = self.terms.of(literal), literal & 1
        relation, bound = RELATIONS[atom.kind][sign], fraction(atom.bound)
        if atom.is_integer and sign:
            relation, bound = ">=", bound + 1
        if atom.form.index not in self._sides:
            parts, offset = self._parts(atom.form.linear())
            factor = 1 if parts[0][0] > 0 else -1
            left = weighted_sum([(factor * coefficient, part) for coefficient, part in parts])
            self._sides[atom.form.index] = left, offset, factor
        left, offset, factor = self._sides[atom.form.index]
        relation = relation if factor > 0 else MIRRORED.get(relation, relation)
        return Formula(relation, left, as_term(factor * (bound - offset)))

    def _numeric(self, term: TermNode) -> Term:
        if term.kind == NUMBER:
            leaf = Term("variable", name=self.symbols.get(term.name, term.name))
            leaf._is_integer = term.is_integer
            return leaf
        if term.kind == FLOOR:
            return self._sum(term.branches[0]).__floor__()
        condition, (then, otherwise) = term.parts[0], term.branches
        for test, first, second in ((condition, then, otherwise), (condition ^ 1, otherwise, then)):
            for kind in (AT_LEAST, AT_MOST) if self.terms.of(condition).is_atom() else ():
                if self.terms.relate(first, kind, second) == test:
                    return Extremum(kind == AT_LEAST, self._sum(first), self._sum(second))
        return If(self._formula(condition), self._sum(then), self._sum(otherwise))

    def _sum(self, term: Linear) -> Term:
        """Over one denominator, unless only the constant needs it."""
        key = term.key()
        if key not in self._sums:
            row, divisor = term.coefficients, term.denominator
            parts, offset = self._parts(Linear(row, term.constant, 1))
            if all(coefficient % divisor == 0 for coefficient, _ in parts):
                parts, offset, divisor = [(c / divisor, x) for c, x in parts], offset / divisor, 1
            if parts and parts[0][0] < 0:
                parts.sort(key=lambda part: part[0] < 0)
            if offset != 0:
                is_first = bool(parts) and parts[0][0] < 0 < offset
                constant = Fraction(1 if offset > 0 else -1), as_term(abs(offset))
                parts.insert(0 if is_first else len(parts), constant)
            total = weighted_sum(parts)
            self._sums[key] = total if divisor == 1 else total / divisor
        return self._sums[key]

    def _parts(self, term: Linear) -> tuple[list[tuple[Fraction, Term]], Fraction]:
        """The multiples in a whole sum, and its constant. A floor may be told as a remainder."""
        remainders: list[tuple[Fraction, Term]] = []
        for index in sorted(term.coefficients, reverse=True):
            floor, coefficient = self.terms.items[index], term.coefficients.get(index, 0)
            if floor.kind != FLOOR or coefficient == 0:
                continue
            argument = floor.branches[0]
            gap = plus_multiple(argument, Rational(-1), variable(index))
            rest = plus_multiple(term, Rational(coefficient), gap)
            is_plainer = rest.denominator == 1 and rest.size() < term.size() - 1
            if is_plainer and is_over_integers(self.terms, argument):
                dividend = self._sum(Linear(argument.coefficients, argument.constant, 1))
                share = Fraction(-coefficient, argument.denominator)
                remainders.insert(0, (share, Remainder(dividend, argument.denominator)))
                term = rest
        row = term.coefficients
        parts = [(Fraction(row[index]), self._numbers[index]) for index in sorted(row)]
        return parts + remainders, Fraction(term.constant)

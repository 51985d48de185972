"""The table of terms, shared by hash-consing.

A formula is a `TermLit`, so negation is a bit and makes no term, as in an and-inverter graph. A
numeric term is a Linear over the indexes of NUMBER, CHOICE, FLOOR and APPLICATION terms. The parts
of a term have lower indexes, and no term is ever removed.

The table must never identify two terms that the normal form in docs/certificates.md keeps apart.
"""

from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i32, i64, mypyc_attr, u8

from certlra.support.arrays import Stack, WordMap
from certlra.terms.forms import Form as Form
from certlra.terms.forms import FormIndex as FormIndex
from certlra.terms.forms import Forms
from certlra.terms.hashing import ABSENT, HashChains, digest_of, mixed
from certlra.terms.linear import Linear, TermIndex, coefficient_in, constant, variable, variable_in
from certlra.terms.packed_sum import PackedSum
from certlra.terms.rational import ZERO, Rational, common_divisor, rational_of, times

# A formula: twice a TermIndex, plus one for its negation. The search's own literals are `Lit`.
TermLit: TypeAlias = int
TermLit64: TypeAlias = i64  # the same number, where a hot loop holds it in a machine word

TRUE: Final = 0
FALSE: Final = 1

CONSTANT: Final = 0
BOOL: Final = 1
NUMBER: Final = 2  # a declared variable, rational or integer
AND: Final = 3
XOR: Final = 4
ITE: Final = 5
CHOICE: Final = 6  # the ite whose branches are numeric
FLOOR: Final = 7
APPLICATION: Final = 8  # of an uninterpreted function
CONGRUENCE: Final = 9  # no term, but the name of a clause about two applications
AT_MOST: Final = 10
AT_LEAST: Final = 11
EQUAL: Final = 12

NO_FORM: Final = Form(-1, vec[i64](), [])
NO_BRANCHES: Final[list[Linear]] = []


@final
@mypyc_attr(acyclic=True)
class TermNode:
    """It takes 64 bytes when compiled, as what no kind has together shares a field."""

    def __init__(
        self, kind: i64, label: str | Rational, operands: list[Linear] | Form, is_integer: bool
    ) -> None:
        self.index: i32 = 0  # in its table
        self._kind = u8(kind)
        # A numeric term whose value is whole, or an atom `s <= c` whose negation is `s >= c + 1`.
        self.is_integer = is_integer
        self.parts = vec[TermLit64]()  # the literals directly below it
        self._label = label
        self._operands = operands

    @property
    def kind(self) -> i64:
        return i64(self._kind)

    @property
    def name(self) -> str:
        """Of a BOOL or a NUMBER, or of the function of an APPLICATION."""
        return "" if isinstance(self._label, Rational) else self._label

    @property
    def branches(self) -> list[Linear]:
        """Of a CHOICE, or the arguments of a FLOOR or an APPLICATION."""
        return NO_BRANCHES if isinstance(self._operands, Form) else self._operands

    @property
    def form(self) -> Form:
        """An atom compares its form with its bound."""
        return self._operands if isinstance(self._operands, Form) else NO_FORM

    @property
    def bound(self) -> Rational:
        return self._label if isinstance(self._label, Rational) else ZERO

    def is_atom(self) -> bool:
        return self.kind >= AT_MOST

    def excess(self) -> Linear:
        """`form - bound`, for an atom."""
        form, scale = self.form, self.bound.denominator
        coefficients = {v: times(form.coefficients[i], scale) for i, v in enumerate(form.variables)}
        return Linear(coefficients, -self.bound.numerator, scale)

    def push_below(self, indexes: Stack) -> None:
        """The terms that it is made of."""
        for part in self.parts:
            indexes.push(part >> 1)
        for index in self.form.variables:
            indexes.push(index)
        for branch in self.branches:
            if branch.pack():
                for word in branch.monomials:
                    indexes.push(variable_in(word))
            else:
                for index in branch.coefficients:
                    indexes.push(index)


@final
class Terms:
    def __init__(self) -> None:
        self.items: list[TermNode] = []
        self.forms = Forms()
        self.has_integers = False
        self.has_functions = False
        self.predicates: set[str] = set()  # the functions that were last applied as Boolean ones
        # The integer variables, applications and ites that stand for values of another sort, and
        # so are only compared for equality. It is a hint, on which no proof may rest.
        self.elements: set[TermIndex] = set()
        self._chains = HashChains()
        self._sides: dict[TermNode, vec[TermLit64]] = {}  # of the equalities asked for
        self._total = PackedSum()
        self._parts = Stack()  # of the gate that is being made
        self._waiting = Stack()
        self._add(0, TermNode(CONSTANT, "", NO_BRANCHES, False))

    def discard(self) -> None:
        """Free the terms, whoever still holds the table. It is of no more use."""
        self.items.clear()
        self.forms.items.clear()

    def of(self, literal: TermLit64) -> TermNode:
        return self.items[literal >> 1]

    def boolean(self, name: str) -> TermLit:
        return 2 * self._named(BOOL, name, False, NO_BRANCHES)

    def real(self, name: str) -> Linear:
        return variable(self._named(NUMBER, name, False, NO_BRANCHES))

    def integer(self, name: str) -> Linear:
        self.has_integers = True
        term = variable(self._named(NUMBER, name, True, NO_BRANCHES))
        term.has_int_sort = True
        return term

    def application(self, function: str, is_integer: bool, arguments: list[Linear]) -> Linear:
        self.has_functions, self.has_integers = True, self.has_integers or is_integer
        self.predicates.discard(function)
        return variable(self._named(APPLICATION, function, is_integer, arguments))

    def predicate(self, function: str, arguments: list[Linear]) -> TermLit:
        """A Boolean function is an integer one, which holds where it is positive."""
        value = self.application(function, True, arguments)
        self.predicates.add(function)
        return self.compare(AT_MOST, value) ^ 1

    def congruence(self, first: TermIndex, second: TermIndex) -> TermIndex:
        """Of two applications of one function."""
        self._parts.size = 0
        self._parts.push(2 * first)
        self._parts.push(2 * second)
        return self._gate(CONGRUENCE, self._parts) >> 1

    def is_integer(self, term: Linear) -> bool:
        if term.denominator != 1:
            return False
        if term.pack():
            return all(self.items[variable_in(word)].is_integer for word in term.monomials)
        return all(self.items[index].is_integer for index in term.coefficients)

    def floor(self, term: Linear) -> Linear:
        if term.is_constant():
            return constant(Rational(term.offset().floor()))
        if self.is_integer(term):
            return term
        self.has_integers = True
        return variable(self._named(FLOOR, "", True, [term]))

    def conjunction(self, literals: list[TermLit]) -> TermLit:
        self._parts.size = 0
        for literal in literals:
            self._parts.push(literal)
        return self.conjunction_of(self._parts)

    def disjunction(self, literals: list[TermLit]) -> TermLit:
        self._parts.size = 0
        for literal in literals:
            self._parts.push(literal ^ 1)
        return self.conjunction_of(self._parts) ^ 1

    def conjunction_of(self, literals: Stack) -> TermLit64:
        """The stack is left in disorder."""
        _sort(literals)
        parts = literals.items
        previous: TermLit64 = TRUE
        count: i64 = 0
        for position in range(literals.size):
            literal = parts[position]
            if literal == FALSE:
                return FALSE
            if literal != previous:
                parts[count] = previous = literal
                count += 1
        literals.size = count
        return previous if count <= 1 else self._gate(AND, literals)

    def xor(self, left: TermLit64, right: TermLit64) -> TermLit:
        negated = (left ^ right) & 1
        left, right = min(left, right) & ~1, max(left, right) & ~1
        if left == right:
            return FALSE ^ negated
        if left == TRUE:
            return right ^ 1 ^ negated
        self._parts.size = 0
        self._parts.push(left)
        self._parts.push(right)
        return self._gate(XOR, self._parts) ^ negated

    def ite(self, condition: TermLit64, then: TermLit64, otherwise: TermLit64) -> TermLit:
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == TRUE or then == otherwise:
            return then
        self._parts.size = 0
        self._parts.push(condition)
        self._parts.push(then)
        self._parts.push(otherwise)
        return self._gate(ITE, self._parts)

    def choice(self, condition: TermLit64, then: Linear, otherwise: Linear) -> Linear:
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        first, second = then.digest(), otherwise.digest()
        if condition == TRUE or (first == second and then.equals(otherwise)):
            return then
        digest = mixed(mixed(mixed(CHOICE, condition), first), second)
        index = self._chains.first(digest)
        while index != ABSENT:
            term = self.items[index]
            is_like = term.kind == CHOICE and term.parts[0] == condition
            if is_like and term.branches[0].equals(then) and term.branches[1].equals(otherwise):
                return variable(index)
            index = self._chains.following(index)
        # In a rational problem, a choice among whole constants is not worth the integer search.
        is_integer = self.has_integers and self.is_integer(then) and self.is_integer(otherwise)
        term = TermNode(CHOICE, "", [then, otherwise], is_integer)
        term.parts = vec[TermLit64]([condition])
        return variable(self._add(digest, term))

    def compare(self, kind: i64, term: Linear, rounds: bool = True) -> TermLit:
        """The formula `term <= 0`, `term >= 0` or `term = 0`.

        Without `rounds`, an atom over integers keeps its bound, so that it can conclude a COMB
        step. The checker takes it for the rounded one.
        """
        self._total.clear()
        self._total.add(term, 1, 1)
        return self._compare_total(kind, rounds)

    def relate(self, left: Linear, kind: i64, right: Linear) -> TermLit64:
        """The formula `left <= right`, `left >= right` or `left = right`."""
        self._total.clear()
        self._total.add(left, 1, 1)
        self._total.add(right, -1, 1)
        return self._compare_total(kind, True)

    def form_of(self, term: Linear) -> Form:
        """The form that a term with some variable is a multiple of, apart from its constant."""
        return self.of(self.compare(EQUAL, term)).form

    def atom(self, kind: i64, form: Form, bound: Rational, rounds: bool = True) -> TermLit:
        """`form <= bound`, `form >= bound` or `form = bound`.

        With `rounds`, an inequality over integers has its bound tightened to a whole number. As the
        coefficients are coprime, that also makes the GCD test: the two sides of an equality with a
        fractional bound contradict each other.
        """
        return self._rounded_atom(kind, form, bound.numerator, bound.denominator, rounds)

    def at_most(self, form: Form, limit: int) -> TermLit:
        """For an integer form."""
        return self._atom(AT_MOST, form, limit, 1, True)

    def conjuncts(self, term: TermNode) -> vec[TermLit64]:
        """The parts of an AND, or the two inequalities that make an EQUAL. Not to be changed."""
        if term.kind == AND:
            return term.parts
        sides = self._sides.get(term)
        if sides is None:
            upper = self.atom(AT_MOST, term.form, term.bound)
            lower = self.atom(AT_LEAST, term.form, term.bound)
            sides = self._sides[term] = vec[TermLit64]([upper, lower])
        return sides

    def visit(self, literals: list[TermLit], visits: WordMap) -> list[TermIndex]:
        """Count a visit to the term of each literal, and on its first, to each term below it.

        Return the indexes of the terms visited for the first time, parts first.
        """
        found: list[TermIndex] = []
        waiting = self._waiting
        waiting.size = 0
        for position in range(len(literals) - 1, -1, -1):
            waiting.push(literals[position] >> 1)
        while waiting.size > 0:
            index = waiting.pop()
            if index < 0:
                found.append(~index)
                continue
            count = visits.get(index)
            visits.set(index, count + 1)
            if count == 0:
                waiting.push(~index)
                self.items[index].push_below(waiting)
        return found

    def applications_in(self, literals: list[TermLit]) -> list[TermIndex]:
        """Each comes after those in its arguments."""
        found = self.visit(literals, WordMap(0)) if self.has_functions else []
        return [index for index in found if self.items[index].kind == APPLICATION]

    def _compare_total(self, kind: i64, rounds: bool) -> TermLit64:
        total, known = self._total, len(self.forms.items)
        if total.wide is None:
            total.drop_zeros()
            if total.monomials.size == 0:
                return _compare_constant(kind, total.constant)
            _sort(total.monomials)
            divisor = coefficient_in(total.monomials.at(0))
            divisor = total.content(divisor) if divisor > 0 else -total.content(-divisor)
            total.divide(divisor)
            form = self.forms.of_monomials(total.monomials)
            offset, content = total.constant, int(divisor)
        else:
            term = total.result()
            if term.is_constant():
                return _compare_constant(kind, term.constant)
            form, offset = self.forms.of_term(term), term.constant
            content = term.coefficients[form.variables[0]] // form.coefficients[0]
        if form.index == known and self.has_integers:
            form.is_integer = all(self.items[index].is_integer for index in form.variables)
        if content < 0 and kind != EQUAL:
            kind = AT_LEAST if kind == AT_MOST else AT_MOST
        numerator, denominator = offset if content < 0 else -offset, abs(content)
        if denominator != 1:
            common = common_divisor(numerator, denominator)
            numerator, denominator = numerator // common, denominator // common
        return self._rounded_atom(kind, form, numerator, denominator, rounds)

    def _rounded_atom(
        self, kind: i64, form: Form, numerator: int, denominator: int, rounds: bool
    ) -> TermLit64:
        if not (form.is_integer and rounds) or kind == EQUAL:
            return self._atom(kind, form, numerator, denominator, False)
        if kind == AT_MOST:
            return self._atom(AT_MOST, form, numerator // denominator, 1, True)
        return self._atom(AT_MOST, form, (numerator - 1) // denominator, 1, True) ^ 1

    def _atom(
        self, kind: i64, form: Form, numerator: int, denominator: int, is_integer: bool
    ) -> TermLit64:
        digest = mixed(mixed(kind << 32, form.index), digest_of(numerator))
        digest = mixed(digest, digest_of(denominator))
        index = self._chains.first(digest)
        while index != ABSENT:
            term = self.items[index]
            is_like = term.form is form and term.kind == kind and term.is_integer == is_integer
            bound = term.bound
            if is_like and bound.numerator == numerator and bound.denominator == denominator:
                return 2 * index
            index = self._chains.following(index)
        term = TermNode(kind, rational_of(numerator, denominator), form, is_integer)
        return 2 * self._add(digest, term)

    def _named(self, kind: i64, name: str, is_integer: bool, arguments: list[Linear]) -> i64:
        """A variable, a floor or an application."""
        digest = mixed(kind, digest_of(hash(name) >> 4))
        for argument in arguments:
            digest = mixed(digest, argument.digest())
        index = self._chains.first(digest)
        while index != ABSENT:
            term = self.items[index]
            is_like = term.kind == kind and term.name == name and term.is_integer == is_integer
            if is_like and _are_equal(term.branches, arguments):
                return index
            index = self._chains.following(index)
        return self._add(digest, TermNode(kind, name, arguments, is_integer))

    def _gate(self, kind: i64, parts: Stack) -> TermLit64:
        digest = kind << 32
        for position in range(parts.size):
            digest = mixed(digest, parts.at(position))
        index = self._chains.first(digest)
        while index != ABSENT:
            term = self.items[index]
            if term.kind == kind and _has_parts(term, parts):
                return 2 * index
            index = self._chains.following(index)
        term = TermNode(kind, "", NO_BRANCHES, False)
        term.parts = parts.items[: parts.size]
        return 2 * self._add(digest, term)

    def _add(self, digest: i64, term: TermNode) -> i64:
        term.index = i32(len(self.items))
        self.items.append(term)
        return self._chains.add(digest)


def _compare_constant(kind: i64, number: int) -> TermLit64:
    return TRUE if number == 0 or kind == (AT_MOST if number < 0 else AT_LEAST) else FALSE


def _are_equal(first: list[Linear], second: list[Linear]) -> bool:
    return len(first) == len(second) and all(first[i].equals(second[i]) for i in range(len(first)))


def _has_parts(term: TermNode, parts: Stack) -> bool:
    if len(term.parts) != parts.size:
        return False
    return all(term.parts[position] == parts.at(position) for position in range(parts.size))


def _sort(stack: Stack) -> None:
    """Shell's method with Knuth's gaps, which on a short stack is insertion sort."""
    words, size = stack.items, stack.size
    if size == 2:
        words[0], words[1] = min(words[0], words[1]), max(words[0], words[1])
        return
    gap: i64 = 1
    while 9 * gap < size:
        gap = 3 * gap + 1
    while gap > 0:
        for start in range(gap, size):
            word, position = words[start], start
            while position >= gap and words[position - gap] > word:
                words[position] = words[position - gap]
                position -= gap
            words[position] = word
        gap //= 3

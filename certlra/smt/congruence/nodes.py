"""The terms that congruence closure knows, and the atoms that equate them."""

from typing import Final, TypeAlias, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.cdcl.clauses import Lit
from certlra.support.arrays import Lists, Stack, WordMap
from certlra.terms.linear import Linear, TermIndex, constant, variable
from certlra.terms.rational import ONE, ZERO
from certlra.terms.table import APPLICATION, TermNode, Terms

Node: TypeAlias = i64

NO_NODE: Final = -1
NO_FUNCTION: Final = -1
# A node may stand for whether an application is positive. It is then equated with one of these.
POSITIVE: Final = 0
NOT_POSITIVE: Final = 1


def pair_key(one: Node, other: Node) -> int:
    return int(min(one, other) << 32 | max(one, other))


@final
class Nodes:
    """Nothing here changes as the search goes. A node comes after its arguments."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.meanings: list[Linear] = []
        self.functions = vec[i64]()
        self.starts = vec[i64]([0])  # the arguments of node n end where those of n + 1 start
        self.arguments = vec[Node]()
        self.parents = Lists()  # by node: the applications to it
        self.literals = Lists()  # by node: those that equate it with another
        self.lefts = vec[Node]()  # by literal: what it equates when it is true, or NO_NODE
        self.rights = vec[Node]()
        self.by_sides: dict[int, int] = {}  # those literals, by `pair_key`
        self.of_terms = WordMap(NO_NODE)
        self.new_terms = Stack()  # that have got nodes, for the caller to take
        self._of_sums: dict[object, int] = {}
        self._function_numbers: dict[tuple[str, bool, int, bool], int] = {}
        self._add(constant(ONE), NO_FUNCTION)
        self._add(constant(ZERO), NO_FUNCTION)

    def of_term(self, index: TermIndex) -> Node:
        waiting = [index]
        while waiting:
            term = self.terms.items[waiting[-1]]
            if self.of_terms.get(waiting[-1]) != NO_NODE:
                waiting.pop()
            elif missing := self._missing_arguments(term):
                waiting += missing
            else:
                self.new_terms.push(waiting[-1])
                self.of_terms.set(waiting.pop(), self._add_term(term, False))
        return self.of_terms.get(index)

    def of_sum(self, term: Linear) -> Node:
        """Any linear term. One that is no lone variable is not looked into."""
        if lone := term.lone_variable():
            return self.of_term(lone)
        key = term.key()
        if key not in self._of_sums:
            self._of_sums[key] = self._add(term, NO_FUNCTION)
        return self._of_sums[key]

    def add_sign_of(self, application: TermNode) -> Node:
        for index in self._missing_arguments(application):
            self.of_term(index)
        return self._add_term(application, True)

    def equate(self, literal: Lit, left: Node, right: Node) -> None:
        while len(self.lefts) <= literal | 1:
            self.lefts, self.rights = append(self.lefts, NO_NODE), append(self.rights, NO_NODE)
        self.lefts[literal], self.rights[literal] = left, right
        self.by_sides[pair_key(left, right)] = literal
        self.literals.push(left, literal)
        self.literals.push(right, literal)

    def _missing_arguments(self, term: TermNode) -> list[TermIndex]:
        if term.kind != APPLICATION:
            return []
        lones = [int(argument.lone_variable()) for argument in term.branches]
        return [lone for lone in lones if lone != 0 and self.of_terms.get(lone) == NO_NODE]

    def _add_term(self, term: TermNode, is_sign: bool) -> Node:
        if term.kind != APPLICATION:
            return self._add(variable(int(term.index)), NO_FUNCTION)
        key = term.name, term.is_integer, len(term.branches), is_sign
        function = self._function_numbers.setdefault(key, len(self._function_numbers))
        for argument in [self.of_sum(branch) for branch in term.branches]:
            self.arguments = append(self.arguments, argument)
            self.parents.push(argument, len(self.meanings))
        return self._add(variable(int(term.index)), function)

    def _add(self, meaning: Linear, function: i64) -> Node:
        self.meanings.append(meaning)
        self.functions = append(self.functions, function)
        self.starts = append(self.starts, len(self.arguments))
        self.parents.add_list()
        self.literals.add_list()
        return len(self.meanings) - 1

"""SMT-LIB expressions to terms: names, let, defined functions and annotations.

Expressions may nest far deeper than Python's calls can. So the method that reads a group is a
generator: where it would call itself on a part, it yields that part. `read` then reads the part,
leaves its value on top of `_values`, and resumes the generator.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Final, final

from certlra_check.files import WORK_BETWEEN_SIGNALS, let_signals_in
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, LinearForm
from certlra_check.kernel.nodes import FALSE, TRUE
from certlra_check.kernel.terms import Relation, Terms
from certlra_check.readers.functions import DeclaredFunction, DefinedFunction, Function
from certlra_check.readers.limits import (
    MOST_DIGITS_IN_PROBLEM,
    MOST_EXPANDED_TERMS,
    require_at_most,
)
from certlra_check.readers.long_sums import spelling
from certlra_check.readers.operators import (
    OPERATORS,
    RESERVED_OPERATORS,
    Operators,
    Value,
    applied,
    as_formula,
    as_numeric,
)
from certlra_check.readers.sexpressions import Group, Item, exactly, items_of, symbol_of
from certlra_check.readers.sorts import Sort, Sorts

NUMERAL: Final = re.compile(r"(-?[0-9]+)(?:\.([0-9]*)|/([0-9]+))?")
# z3py prints a conjunction or a disjunction of nothing as the bare operator.
TRUTH_VALUES: Final = {"true": TRUE, "false": FALSE, "and": TRUE, "or": FALSE}
# Z3's pseudo-Boolean operators: those that count, and those that take a weight for each formula.
COUNTING: Final = {"at-most": Relation.AT_MOST, "at-least": Relation.AT_LEAST}
WEIGHING: Final = {"pble": Relation.AT_MOST, "pbge": Relation.AT_LEAST, "pbeq": Relation.EQUAL}
# Whether one of these is linear depends on the arguments of each call of the function it is in.
PRODUCTS: Final = frozenset(["*", "/", "div", "mod", "rem", "^", "**"])


@lru_cache(maxsize=4096)
def numeral(token: str) -> LinearForm:
    """The number that a token such as 3, 0.25, 2., 1/4 or -3 spells."""
    require_at_most(len(token), MOST_DIGITS_IN_PROBLEM, "characters in a number")
    match = NUMERAL.fullmatch(token)
    if match is None:
        raise InvalidError(f"{token!r} is not a declared constant")
    decimals = match[2] or ""
    denominator = int(match[3]) if match[3] else 10 ** len(decimals)
    if denominator == 0:
        raise InvalidError("division by zero")
    return LinearForm({}, int(match[1] + decimals), denominator)


def _integer(index: Item) -> int:
    """The index of an operator: 3, -3 or (- 3)."""
    words = [index] if isinstance(index, str) else exactly(2, index)
    spelled = "".join([word if isinstance(word, str) else "()" for word in words])
    if (len(words) == 2 and words[0] != "-") or not spelled.removeprefix("-").isdigit():
        raise InvalidError("expected an integer as the index of an operator")
    return numeral(spelled).constant


def some_value_of(sort: Sort) -> Value:
    """A value of this sort, for where only the sort matters."""
    return TRUE if sort is Sort.BOOL else ONE_FORM


@final
class ExpressionReader:
    """Knows what each name means. A name that is bound by let or by a call hides a declared one."""

    def __init__(self, terms: Terms) -> None:
        self.operators = Operators(terms)
        self.sorts = Sorts()
        self.declared: dict[str, Value | Function] = {}  # in order
        self.names_of_logic: frozenset[str] = frozenset()
        self.place = 0  # the start of the group being read, for messages
        self._bound: dict[str, Value | None] = {}  # None is as good as absent
        self._values: list[Value] = []
        self._is_trial = False  # a function's body is being read for its sorts alone
        # A body is read anew at each call. Built-in names in it must keep their meaning till then.
        self._pinned: set[str] = set()
        self._open_calls = 0
        self._groups_read = 0

    def declare(self, name: str, meaning: Value | Function) -> None:
        """Give a meaning to a name that has none."""
        is_built_in = name in TRUTH_VALUES or name in RESERVED_OPERATORS or name in self._pinned
        if name in self.declared or is_built_in or self._is_trial:
            raise InvalidError(f"{name!r} is already declared, or is named inside a function")
        self.declared[name] = meaning

    def declare_function(self, name: str, function: DeclaredFunction) -> None:
        """Give a name to an uninterpreted function."""
        self._require_no_operator_of_logic(name)
        self.declare(name, function)

    def define_function(self, name: str, function: DefinedFunction) -> None:
        """Try the body before its name exists, which also rules out recursion."""
        self._require_no_operator_of_logic(name)
        values = [some_value_of(sort) for sort in function.parameter_sorts]
        self._bound = dict(zip(function.parameter_names, values, strict=True))
        self._is_trial = True
        self.of_sort(function.sort, self.read(function.body))
        self._bound = {}
        self._is_trial = False
        self.declare(name, function)

    def _require_no_operator_of_logic(self, name: str) -> None:
        """A function may not take such a name. A constant may, since it could not be misread."""
        if name in self.names_of_logic and name in OPERATORS:
            raise InvalidError(f"{name!r} already has a meaning in this logic")

    def of_sort(self, sort: Sort, value: Value) -> Value:
        """A value that must be of this sort. An Int may stand for a Real."""
        if sort is Sort.BOOL:
            return as_formula(value)
        if sort is Sort.INT:
            self.operators.require_whole(value)
        return as_numeric(value)

    def read(self, expression: Item) -> Value:
        """The value of an expression."""
        unfinished = [(self.place, iter([expression]))]
        groups_in_calls = 0
        while unfinished:
            self.place, parts = unfinished[-1]
            part = next(parts, None)
            if part is None:
                unfinished.pop()
            elif isinstance(part, str):
                self._values.append(self._token(part))
            else:
                unfinished.append((part.start, self._group(part.items)))
                if self._open_calls > 0:
                    groups_in_calls += 1
                    what = "terms from expanding definitions"
                    require_at_most(groups_in_calls, MOST_EXPANDED_TERMS, what)
                self._groups_read += 1
                if self._groups_read % WORK_BETWEEN_SIGNALS == 0:
                    let_signals_in()
        return self._values.pop()

    def _meaning(self, name: str) -> Value | Function | None:
        """What the script has made a name mean here, if anything."""
        bound = self._bound.get(name)
        return self.declared.get(name) if bound is None else bound

    def _token(self, token: str) -> Value:
        """A constant's name, or a number. `-3` is a name only if the script has made it one."""
        if token[0] not in "0123456789":
            name = token.strip("|")
            meaning = self._meaning(name)
            if meaning is not None and not isinstance(meaning, Function):
                return meaning
            if name in TRUTH_VALUES:
                return TRUTH_VALUES[name]
            if self._is_trial:
                self._pinned.add(token)
        return numeral(token)

    def _group(self, items: list[Item]) -> Iterator[Item]:
        """The generator that reads a group of this shape."""
        head = items[0] if items and isinstance(items[0], str) else "()"
        if head == "let" and len(items) == 3:
            return self._let(items[1], items[2])
        if head == "!" and len(items) > 2 and items[-1] != ":named":
            return self._annotated(items[1], items[2:])
        if head == "as" and len(items) == 3 and self._meaning(head) is None:
            return self._qualified(items, None)
        if items and isinstance(items[0], Group):
            operator = items[0].items
            if len(operator) == 3 and operator[0] == "as":
                return self._qualified(operator, items[1:])
            return self._indexed(operator, items[1:])
        return self._application(head, items[1:])

    def _let(self, bindings: Item, body: Item) -> Iterator[Item]:
        """(let ((name term) ...) body). All the terms are read before any name is bound."""
        pairs = [exactly(2, binding) for binding in items_of(bindings)]
        for pair in pairs:
            yield pair[1]
        names = [symbol_of(pair[0]) for pair in pairs]
        inner = dict(zip(names, self._take_values(len(pairs)), strict=True))
        if len(inner) != len(pairs):
            raise InvalidError("let binds a name twice")
        hidden = {name: self._bound.get(name) for name in names}
        self._bound.update(inner)
        yield body
        self._bound.update(hidden)

    def _annotated(self, term: Item, attributes: list[Item]) -> Iterator[Item]:
        """(! term attribute ...) is the term. `:named` declares a name for it."""
        yield term
        labels = [attributes[i + 1] for i, word in enumerate(attributes) if word == ":named"]
        for label in labels:
            self.declare(symbol_of(label), self._values[-1])

    def _qualified(self, identifier: list[Item], arguments: list[Item] | None) -> Iterator[Item]:
        """(as name sort) is the constant, and ((as name sort) argument ...) the application."""
        name, sort = identifier[1], self.sorts.sort_of(identifier[2])
        symbol = symbol_of(name)
        if self._is_trial:
            self._pinned.add("as")
        if arguments is None:
            yield name
        else:
            yield from self._application(symbol, arguments)
        self.of_sort(sort, self._values[-1])

    def _indexed(self, operator: list[Item], arguments: list[Item]) -> Iterator[Item]:
        """((_ name index ...) argument ...)"""
        if len(operator) < 3 or operator[0] != "_" or isinstance(operator[1], Group):
            raise InvalidError("expected an operator with indexes, such as (_ divisible 3)")
        name, first, others = (
            operator[1],
            _integer(operator[2]),
            [_integer(i) for i in operator[3:]],
        )
        yield from arguments
        values = self._take_values(len(arguments))
        if name == "divisible" and first >= 0 and not others and len(values) == 1:
            value = self.operators.divisible(values[0], LinearForm({}, first, 1))
        elif name in COUNTING and not others:
            value = self.operators.pseudo_boolean([1] * len(values), values, COUNTING[name], first)
        elif name in WEIGHING and len(others) == len(values):
            value = self.operators.pseudo_boolean(others, values, WEIGHING[name], first)
        else:
            raise InvalidError(f"the operator {name!r} is unknown, or cannot take these arguments")
        self._values.append(value)

    def _application(self, head: str, arguments: list[Item]) -> Iterator[Item]:
        """(head argument ...), where the head is a function or an operator."""
        name = head.strip("|")
        meaning = self._meaning(name)
        is_operator = meaning is None and name in OPERATORS
        if not is_operator and not isinstance(meaning, Function):
            raise InvalidError(f"{head!r} is malformed, undeclared or outside linear arithmetic")
        for argument in arguments:  # noqa: UP028 - compiled `yield from` is slow
            yield argument
        values = self._take_values(len(arguments))
        if isinstance(meaning, DefinedFunction):
            self._require_fitting(meaning, values)
            yield from self._call(meaning, values)
        elif isinstance(meaning, DeclaredFunction):
            self._require_fitting(meaning, values)
            self._values.append(meaning.applied_to(self.operators, values))
        elif self._is_trial:
            self._pinned.add(name)
            self._values.append(applied(self.operators, "+" if name in PRODUCTS else name, values))
        else:
            self._values.append(applied(self.operators, name, values))

    def _require_fitting(self, function: Function, values: list[Value]) -> None:
        """Refuse arguments that are not of the number and the sorts of a function's parameters."""
        if len(values) != len(function.parameter_sorts):
            raise InvalidError(f"expected {len(function.parameter_sorts)} arguments")
        for sort, value in zip(function.parameter_sorts, values, strict=True):
            self.of_sort(sort, value)

    def _call(self, function: DefinedFunction, values: list[Value]) -> Iterator[Item]:
        """Read the body with the parameters bound to these values, and nothing else bound."""
        if self._is_trial:
            self._values.append(some_value_of(function.sort))
            return
        key = tuple([v if isinstance(v, int) else spelling(v).key() for v in values])
        if key not in function.results:
            callers_bindings, self._bound = self._bound, {}
            self._bound.update(zip(function.parameter_names, values, strict=True))
            self._open_calls += 1
            yield function.body
            self._open_calls -= 1
            self._bound = callers_bindings
            function.results[key] = self.of_sort(function.sort, self._values.pop())
        self._values.append(function.results[key])

    def _take_values(self, count: int) -> list[Value]:
        """Remove the values of the last parts that were read, and return them in order."""
        first = len(self._values) - count
        values = self._values[first:]
        del self._values[first:]
        return values

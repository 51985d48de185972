"""The shapes of what is outside linear arithmetic: opaque functions, quantifiers and match.

Each is read as a term that has its value when the opaque names in it mean what they should. So a
model of the script gives one of the reading, and to refute the reading is to refute the script.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.nodes import TRUE
from certlra_check.kernel.notation import final
from certlra_check.readers.functions import Constructor, OpaqueFunction, opaque_function
from certlra_check.readers.numerals import integer_index
from certlra_check.readers.operators import Element, Value, as_formula
from certlra_check.readers.scope import Scope
from certlra_check.readers.sexpressions import (
    CLOSE,
    OPEN,
    Group,
    Item,
    Scanner,
    is_foreign_literal,
    items_of,
    symbol_of,
    without_bars,
)
from certlra_check.readers.shapes import Shape, malformed
from certlra_check.readers.sorts import Sort


def opaque_value(scope: Scope, name: Item, values: list[Value], wanted: Sort | None) -> Value:
    """The value of a name or of (_ name index ...), at some arguments or at none."""
    function = _function_named(scope, name, values)
    if function is not None:
        return function.applied_to(scope.operators, values, wanted)
    if isinstance(name, Group):
        operator = name.items()[1]
        raise InvalidError(f"the operator {operator!r} is unknown, or cannot take these arguments")
    raise malformed(name) if values else InvalidError(f"{name!r} is not a declared constant")


def _function_named(scope: Scope, name: Item, values: list[Value]) -> OpaqueFunction | None:
    """The script's own, or else a tester, or else a theory's."""
    is_symbol = isinstance(name, str) and not is_foreign_literal(name)
    if is_symbol and (meaning := scope.meaning(without_bars(str(name)))) is not None:
        return meaning if isinstance(meaning, OpaqueFunction) else None
    from certlra_check.readers.theories import literal, operator  # most runs never need them

    if isinstance(name, str) and is_foreign_literal(name):
        return literal(name)
    if isinstance(name, str):
        symbol = without_bars(name)
        scope.note_built_in(symbol)
        if symbol.startswith("is-"):  # as it was written before version 2.6
            return _tester(scope, symbol.removeprefix("is-"))
        return operator(symbol, [], values)
    words = name.items()
    if len(words) < 3 or words[0] != "_" or isinstance(words[1], Group):
        raise InvalidError("expected an operator with indexes, such as (_ divisible 3)")
    if len(words) == 3 and words[1] == "is":
        return _tester(scope, symbol_of(words[2]))
    return operator(words[1], [integer_index(word) for word in words[2:]], values)


def _tester(scope: Scope, name: str) -> OpaqueFunction | None:
    """That of the constructor with this name, if there is one."""
    constructor = scope.declared.get(name)
    return constructor.tester if isinstance(constructor, Constructor) else None


@final
class OpaqueCall(Shape):
    """(name argument ...), where the name can only be that of an opaque function."""

    def __init__(
        self, scanner: Scanner, start: int, outer: Shape | None, name: Item, wanted: Sort | None
    ) -> None:
        super().__init__(scanner, start, outer)
        self._name = name
        self._wanted = wanted

    def resumed(self, scope: Scope) -> Value | None:
        if not self.scanner.takes(CLOSE):
            return None
        if not self.values:
            raise malformed(self._name if isinstance(self._name, str) else "_")
        return opaque_value(scope, self._name, self.values, self._wanted)


@final
class Quantified(Shape):
    """(forall ((name sort) ...) body), or the same with exists, is its body at *witnesses*.

    These are opaque, and mean a counterexample to the forall, or an example for the exists, if
    there is one. The body at them is then true exactly if the whole is, as with Hilbert's epsilon.
    In a defined function, they depend on the arguments of the call, and on nothing else.
    """

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None, scope: Scope) -> None:
        super().__init__(scanner, start, outer)
        variables = scope.sorted_variables(scanner.item()) if scanner.peek() == OPEN else {}
        if not variables or scanner.peek() == CLOSE:
            raise InvalidError("expected a list of variables, and then a formula")
        frame, operators = scope.frame, scope.operators
        witnesses: list[Value] = []
        names: list[str] = []  # of those whose sorts have every value that a model may give
        for name, sort in variables.items():
            frame.witnesses += 1
            owner = "" if frame.function is None else f" |{frame.function.name}|"
            sorts = [] if frame.function is None else frame.function.parameter_sorts
            head = f"(bound |{name}| {frame.witnesses}{owner})"
            witness = opaque_function(operators, head, sorts, sort)
            witnesses.append(witness.applied_to(operators, frame.arguments))
            names += [] if sort.is_foreign else [witness.name]
        frame.quantifiers[start] = names
        self._names = list(variables)
        self._hidden = scope.bind(self._names, witnesses)
        scope.open_quantifiers += 1

    def resumed(self, scope: Scope) -> Value | None:
        if not self.values:
            return None
        if not self.scanner.takes(CLOSE):
            raise InvalidError("expected a list of variables, and then a formula")
        scope.open_quantifiers -= 1
        scope.unbind(self._names, self._hidden)
        return as_formula(self.values[0])


def skolem_constants(formula: Item, quantifiers: dict[int, list[str]]) -> list[str]:
    """The witnesses in a formula in force that need not be opaque, given each quantifier's.

    They are those of an exists that only helps to make the formula true, or of a forall whose
    falsity only helps, where no other kind of quantifier is around it. If the formula is true with
    any values for them, it is true with the values that they were meant to have.
    """
    names: list[str] = []
    waiting = [(formula, True)]  # each part, and whether it is its truth that helps
    while waiting:
        part, is_positive = waiting.pop()
        if isinstance(part, str):
            continue
        head, *rest = part.items()
        if part.start in quantifiers and head == ("exists" if is_positive else "forall"):
            names += quantifiers[part.start]
            waiting.append((rest[1], is_positive))
        elif head in ("and", "or"):
            waiting += [(each, is_positive) for each in rest]
        elif head == "not":
            waiting.append((rest[0], not is_positive))
        elif head == "=>":
            waiting += [(each, not is_positive) for each in rest[:-1]]
            waiting.append((rest[-1], is_positive))
        elif head == "let":
            waiting.append((rest[1], is_positive))
        elif head == "!":
            waiting.append((rest[0], is_positive))
    return names


@final
class Match(Shape):
    """(match subject ((pattern body) ...)) is a nest of ites, whose last case needs no test.

    The variables of a pattern are bound to what the selectors give.
    """

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None) -> None:
        super().__init__(scanner, start, outer)
        self._tests: list[Value] = []
        self._names: list[str] = []
        self._hidden: list[Value | None] = []

    def resumed(self, scope: Scope) -> Value | None:
        scanner = self.scanner
        if self.values:
            # After the subject, the list of cases opens. After a body, its case closes.
            self._take(CLOSE if self._tests else OPEN)
            scope.unbind(self._names, self._hidden)
            if self._tests and scanner.takes(CLOSE):
                self._take(CLOSE)
                return self._nest(scope)
            self._take(OPEN)
            self._require_item()
            self._begin_case(scope, scanner.item())
        self._require_item()
        return None

    def _take(self, parenthesis: int) -> None:
        """It must be next."""
        if not self.scanner.takes(parenthesis):
            raise malformed("match")

    def _require_item(self) -> None:
        """One must be next."""
        if self.scanner.peek() == CLOSE:
            raise malformed("match")

    def _begin_case(self, scope: Scope, pattern: Item) -> None:
        """A pattern is a constructor of the subject's datatype with variables, or one variable."""
        subject, operators = self.values[0], scope.operators
        words = [pattern] if isinstance(pattern, str) else items_of(pattern)
        if not isinstance(subject, Element) or not words:
            raise malformed("match")
        names, parts = [symbol_of(word) for word in words], self.values[:1]
        constructor = scope.declared.get(names[0])
        if isinstance(constructor, Constructor) and constructor.sort.head == subject.sort.head:
            self._tests.append(constructor.tester.applied_to(operators, [subject], None))
            parts = [each.applied_to(operators, [subject], None) for each in constructor.selectors]
            if names.pop(0) in scope.bound:  # solvers differ on whether that hides the constructor
                raise malformed("match")
        elif isinstance(pattern, str):
            self._tests.append(TRUE)
        else:
            raise malformed("match")
        if len(names) != len(parts):
            raise malformed("match")
        used = [position for position, name in enumerate(names) if name != "_"]
        self._names = [names[position] for position in used]
        self._hidden = scope.bind(self._names, [parts[position] for position in used])

    def _nest(self, scope: Scope) -> Value:
        """The value, once `values` has the subject and then every body."""
        value = self.values[-1]
        for case in range(len(self._tests) - 2, -1, -1):
            value = scope.operators.if_then_else([self._tests[case], self.values[case + 1], value])
        return value

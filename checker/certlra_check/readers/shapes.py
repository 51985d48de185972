"""The shapes that a group in an expression can have, and how each is read.

Expressions may nest far deeper than Python's calls can. So a shape does not call for the value of a
part. It stops, with the part next at its scanner, and is resumed once that value is in `values`.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, EQUAL
from certlra_check.readers.functions import (
    DeclaredFunction,
    DefinedFunction,
    of_sort,
    opaque_formula,
    some_value_of,
)
from certlra_check.readers.long_sums import spelling
from certlra_check.readers.numerals import integer_index
from certlra_check.readers.operators import OPERATORS, Element, Operator, Value
from certlra_check.readers.scope import Frame, Scope
from certlra_check.readers.sexpressions import (
    CLOSE,
    OPEN,
    Item,
    Scanner,
    scanner_of,
    symbol_of,
)
from certlra_check.readers.sorts import Sort

# Z3's pseudo-Boolean operators: those that count, and those that take a weight for each formula.
COUNTING: Final = {"at-most": AT_MOST, "at-least": AT_LEAST}
WEIGHING: Final = {"pble": AT_MOST, "pbge": AT_LEAST, "pbeq": EQUAL}
INDEXED: Final = frozenset(["divisible", *COUNTING, *WEIGHING])
# Whether one of these is linear depends on the arguments of each call of the function it is in.
PRODUCTS: Final = frozenset(["*", "div", "mod", "rem", "^", "**"])
NOT_A_BINDING: Final = "expected a list of 2 items"


def malformed(head: str) -> InvalidError:
    """The error for a group that has none of the shapes."""
    return InvalidError(f"{head!r} is malformed, undeclared or outside linear arithmetic")


class Shape:
    """A group that is being read. It opens at `start`, and its value is wanted by `outer`."""

    def __init__(self, scanner: Scanner, start: int, outer: "Shape | None") -> None:
        self.scanner = scanner
        self.start = start
        self.outer = outer
        self.values: list[Value] = []

    def resumed(self, scope: Scope) -> Value | None:
        """Read on, to the group's end and its value, or else to a part whose value is needed."""
        raise NotImplementedError


@final
class Operation(Shape):
    """(operator argument ...)"""

    def __init__(
        self, scanner: Scanner, start: int, outer: Shape | None, name: str, operator: Operator
    ) -> None:
        super().__init__(scanner, start, outer)
        self._name = name
        self._operator = operator

    def resumed(self, scope: Scope) -> Value | None:
        if not self.scanner.takes(CLOSE):
            return None
        scope.note_built_in(self._name)
        if scope.is_trial and self._name in PRODUCTS:
            return OPERATORS["+"].applied(scope.operators, "+", self.values)
        return self._operator.applied(scope.operators, self._name, self.values)


@final
class IndexedOperation(Shape):
    """((_ name index ...) argument ...), for one of INDEXED."""

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None, head: list[Item]) -> None:
        super().__init__(scanner, start, outer)
        self._name = str(head[1])
        self._indexes = [integer_index(index) for index in head[2:]]

    def resumed(self, scope: Scope) -> Value | None:
        if not self.scanner.takes(CLOSE):
            return None
        name, first, others, values = self._name, self._indexes[0], self._indexes[1:], self.values
        if name == "divisible" and first >= 0 and not others and len(values) == 1:
            return scope.operators.divisible(values[0], LinearForm((), first, 1))
        if name in COUNTING and not others:
            return scope.operators.pseudo_boolean([1] * len(values), values, COUNTING[name], first)
        if name in WEIGHING and len(others) == len(values):
            return scope.operators.pseudo_boolean(others, values, WEIGHING[name], first)
        raise InvalidError(f"the operator {name!r} is unknown, or cannot take these arguments")


@final
class DeclaredCall(Shape):
    """(function argument ...), for an uninterpreted function."""

    def __init__(
        self, scanner: Scanner, start: int, outer: Shape | None, function: DeclaredFunction
    ) -> None:
        super().__init__(scanner, start, outer)
        self._function = function

    def resumed(self, scope: Scope) -> Value | None:
        if not self.scanner.takes(CLOSE):
            return None
        self._function.require_fitting(scope.operators, self.values)
        return self._function.applied_to(scope.operators, self.values)


@final
class DefinedCall(Shape):
    """(function argument ...) is the body, with the parameters bound and nothing else bound."""

    def __init__(
        self, scanner: Scanner, start: int, outer: Shape | None, function: DefinedFunction
    ) -> None:
        super().__init__(scanner, start, outer)
        self._function = function
        self._key: object = None
        self._callers_bindings: dict[str, Value] = {}
        self._callers_frame: Frame | None = None  # while the body is being read

    def resumed(self, scope: Scope) -> Value | None:
        function = self._function
        if self._callers_frame is not None:
            scope.bound, scope.frame = self._callers_bindings, self._callers_frame
            scope.open_calls -= 1
            scope.calls[self._key] = of_sort(scope.operators, function.sort, self.values[-1])
            return self.values[-1]
        if not self.scanner.takes(CLOSE):
            return None
        function.require_fitting(scope.operators, self.values)
        if scope.is_trial:
            return some_value_of(function.sort)
        self._key = (function, *[_key_of(value) for value in self.values])
        if self._key in scope.calls:
            return scope.calls[self._key]
        self._callers_bindings, scope.bound = scope.bound, {}
        self._callers_frame, scope.frame = scope.frame, Frame(function, self.values.copy())
        scope.bind(function.parameter_names, self.values)
        scope.open_calls += 1
        self.scanner = scanner_of(function.body)
        return None


def _key_of(value: Value) -> object:
    """Values of one sort with equal keys are equal."""
    if isinstance(value, int):
        return value
    return value.code if isinstance(value, Element) else spelling(value)


@final
class Let(Shape):
    """(let ((name term) ...) body). All the terms are read before any name is bound."""

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None) -> None:
        super().__init__(scanner, start, outer)
        if not scanner.takes(OPEN):
            raise malformed("let") if scanner.peek() == CLOSE else InvalidError("expected a list")
        self._names: list[str] = []
        self._hidden: list[Value | None] | None = None  # while the body is being read

    def resumed(self, scope: Scope) -> Value | None:
        scanner = self.scanner
        if self._hidden is not None:
            if not scanner.takes(CLOSE):
                raise malformed("let")
            scope.unbind(self._names, self._hidden)
            return self.values[-1]
        if self._names and not scanner.takes(CLOSE):  # that of the binding just read
            raise InvalidError(NOT_A_BINDING)
        if scanner.takes(CLOSE):  # that of the list of bindings
            if scanner.peek() == CLOSE:
                raise malformed("let")
            self._hidden = scope.bind(self._names, self.values)
            return None
        if not scanner.takes(OPEN) or scanner.peek() == CLOSE:
            raise InvalidError(NOT_A_BINDING)
        name = scanner.item()
        if scanner.peek() == CLOSE:
            raise InvalidError(NOT_A_BINDING)
        self._names.append(symbol_of(name))
        return None


@final
class Annotated(Shape):
    """(! term attribute ...) is the term. `:named` declares a name for it.

    The name of a formula with a quantifier is opaque. The witnesses in the formula may cease to be,
    on account of where it stands, and the name may stand anywhere.
    """

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None, scope: Scope) -> None:
        super().__init__(scanner, start, outer)
        self._witnesses_before = scope.frame.witnesses

    def resumed(self, scope: Scope) -> Value | None:
        if not self.values and self.scanner.peek() != CLOSE:
            return None
        attributes: list[Item] = []
        while not self.scanner.takes(CLOSE):
            attributes.append(self.scanner.item())
        if not attributes or attributes[-1] == ":named":
            raise malformed("!")
        for label in [attributes[i + 1] for i, word in enumerate(attributes) if word == ":named"]:
            name, value = symbol_of(label), self.values[0]
            if scope.open_quantifiers > 0:
                raise InvalidError("a term cannot be named inside a quantifier")
            if isinstance(value, int) and scope.frame.witnesses > self._witnesses_before:
                value = opaque_formula(scope.operators, f"|{name}|")
            scope.declare(name, value)
        return self.values[0]


@final
class Qualified(Shape):
    """What (as name sort) adds to a constant or an application, whose value it is handed."""

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None, sort: Sort) -> None:
        super().__init__(scanner, start, outer)
        self.sort = sort

    def resumed(self, scope: Scope) -> Value | None:
        return of_sort(scope.operators, self.sort, self.values[0])


@final
class Constant(Shape):
    """A group that has been read whole, such as (_ bv5 8)."""

    def __init__(self, scanner: Scanner, start: int, outer: Shape | None, value: Value) -> None:
        super().__init__(scanner, start, outer)
        self._value = value

    def resumed(self, scope: Scope) -> Value | None:
        return self._value

"""SMT-LIB expressions to terms. A token is looked up, and a group is read by its shape."""

from certlra_check.files import WORK_BETWEEN_SIGNALS, let_signals_in
from certlra_check.kernel.linear import LinearForm
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.foreign import Match, OpaqueCall, Quantified, opaque_value
from certlra_check.readers.functions import (
    DeclaredFunction,
    DefinedFunction,
    Function,
    of_sort,
    some_value_of,
)
from certlra_check.readers.limits import MOST_EXPANDED_TERMS, require_at_most
from certlra_check.readers.numerals import numeral
from certlra_check.readers.operators import OPERATORS, Value
from certlra_check.readers.scope import TRUTH_VALUES, Frame, Scope
from certlra_check.readers.sexpressions import (
    CLOSE,
    OPEN,
    Group,
    Item,
    Scanner,
    is_foreign_literal,
    scanner_of,
    starts_with_digit,
    symbol_of,
    without_bars,
)
from certlra_check.readers.shapes import (
    INDEXED,
    Annotated,
    Constant,
    DeclaredCall,
    DefinedCall,
    IndexedOperation,
    Let,
    Operation,
    Qualified,
    Shape,
    malformed,
)
from certlra_check.readers.sorts import Sort

MOST_NUMERALS_KEPT: Final = 4096
KEYWORDS: Final = frozenset(["as", "_", "forall", "exists", "match"])  # unless they are declared


@final
class ExpressionReader:
    """Reads expressions, whose text a Scanner has already found to be balanced."""

    def __init__(self, scope: Scope) -> None:
        self.place = 0  # the start of the group being read, for messages
        self._scope = scope
        self._numerals: dict[str, LinearForm] = {}  # for speed alone
        self._groups_read = 0

    def read(self, expression: Item) -> Value:
        """The value of an expression."""
        if isinstance(expression, str):
            return self._token(expression, None)
        place_of_command, groups_in_calls = self.place, 0
        shape = self._opened(scanner_of(expression), None)
        while True:
            self.place = shape.start
            value = shape.resumed(self._scope)
            if value is None and shape.scanner.peek() != OPEN:
                shape.values.append(self._token(shape.scanner.token(), None))
            elif value is None:
                if self._scope.open_calls > 0:
                    groups_in_calls += 1
                    what = "terms from expanding definitions"
                    require_at_most(groups_in_calls, MOST_EXPANDED_TERMS, what)
                shape = self._opened(shape.scanner, shape)
            elif shape.outer is not None:
                shape = shape.outer
                shape.values.append(value)
            else:
                self.place = place_of_command
                return value

    def try_body(self, function: DefinedFunction) -> None:
        """Read a function's body for its sorts alone."""
        scope, names = self._scope, function.parameter_names
        samples = [some_value_of(sort) for sort in function.parameter_sorts]
        hidden, frame = scope.bind(names, samples), scope.frame
        scope.frame = Frame(function, samples)
        scope.is_trial = scope.sorts.is_trial = True
        of_sort(scope.operators, function.sort, self.read(function.body))
        scope.is_trial = scope.sorts.is_trial = False
        scope.frame = frame
        scope.unbind(names, hidden)

    def _token(self, token: str, wanted: Sort | None) -> Value:
        """A constant's name, or a number. `-3` is a name only if the script has made it one."""
        if is_foreign_literal(token):
            return opaque_value(self._scope, token, [], wanted)
        if not starts_with_digit(token):
            name = without_bars(token)
            meaning = self._scope.meaning(name)
            if meaning is not None and not isinstance(meaning, Function):
                return meaning
            if name in TRUTH_VALUES:
                return TRUTH_VALUES[name]
            if meaning is not None or not token.startswith("-"):
                return opaque_value(self._scope, token, [], wanted)
            self._scope.note_built_in(token)
        number = self._numerals.get(token)
        if number is None:
            if len(self._numerals) == MOST_NUMERALS_KEPT:
                self._numerals.clear()
            number = self._numerals[token] = numeral(token)
            if "." in token or "/" in token:
                self._scope.sorts.has_reals = True
        return number

    def _opened(self, scanner: Scanner, outer: Shape | None) -> Shape:
        """Take the opening parenthesis and the head of a group, which tells its shape."""
        self._groups_read += 1
        if self._groups_read % WORK_BETWEEN_SIGNALS == 0:
            let_signals_in()
        scanner.takes(OPEN)
        start = self.place = scanner.position - 1
        if scanner.peek() == CLOSE:
            raise malformed("()")
        head = scanner.item()
        if not isinstance(head, str):
            operator = head.items()
            if len(operator) == 3 and operator[0] == "as":
                qualified = self._qualified(scanner, start, outer, operator)
                return self._application(
                    scanner, start, qualified, str(operator[1]), qualified.sort
                )
            if len(operator) >= 3 and operator[0] == "_" and operator[1] in INDEXED:
                return IndexedOperation(scanner, start, outer, operator)
            return OpaqueCall(scanner, start, outer, head, None)
        if head == "let":
            return Let(scanner, start, outer)
        if head == "!":
            return Annotated(scanner, start, outer, self._scope)
        return self._application(scanner, start, outer, head, None)

    def _qualified(
        self, scanner: Scanner, start: int, outer: Shape | None, identifier: list[Item]
    ) -> Qualified:
        """The shape for the three items of (as name sort)."""
        sort = self._scope.sort_of(identifier[2])
        symbol_of(identifier[1])  # it must be one
        self._scope.note_built_in("as")
        return Qualified(scanner, start, outer, sort)

    def _application(
        self, scanner: Scanner, start: int, outer: Shape | None, head: str, wanted: Sort | None
    ) -> Shape:
        """The shape of (head argument ...). `wanted` is the sort that `as` gives it, if any."""
        name = without_bars(head)
        meaning = self._scope.meaning(name)
        operator = OPERATORS.get(name)
        if meaning is None and operator is not None:
            return Operation(scanner, start, outer, name, operator)
        if isinstance(meaning, DefinedFunction):
            return DefinedCall(scanner, start, outer, meaning)
        if isinstance(meaning, DeclaredFunction):
            return DeclaredCall(scanner, start, outer, meaning)
        if meaning is None and wanted is None and head in KEYWORDS:
            return self._special_form(scanner, start, outer, head)
        return OpaqueCall(scanner, start, outer, head, wanted)

    def _special_form(self, scanner: Scanner, start: int, outer: Shape | None, head: str) -> Shape:
        """The shape of a group that starts with one of KEYWORDS."""
        scope = self._scope
        scope.note_built_in(head)
        if head == "forall" or head == "exists":
            return Quantified(scanner, start, outer, scope)
        if head == "match":
            return Match(scanner, start, outer)
        identifier: list[Item] = [head]
        while not scanner.takes(CLOSE):
            identifier.append(scanner.item())
        if head == "_":
            name = Group(scanner.text, start, identifier)
            return Constant(scanner, start, outer, opaque_value(scope, name, [], None))
        if len(identifier) != 3:
            raise malformed(head)
        qualified = self._qualified(scanner, start, outer, identifier)
        qualified.values.append(self._token(str(identifier[1]), qualified.sort))
        return qualified

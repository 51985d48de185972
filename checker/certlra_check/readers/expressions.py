"""SMT-LIB expressions to terms. A token is looked up, and a group is read by its shape."""

from certlra_check.files import WORK_BETWEEN_SIGNALS, let_signals_in
from certlra_check.kernel.linear import LinearForm
from certlra_check.kernel.notation import Final, final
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
from certlra_check.readers.scope import TRUTH_VALUES, Scope
from certlra_check.readers.sexpressions import (
    CLOSE,
    OPEN,
    Item,
    Scanner,
    scanner_of,
    starts_with_digit,
    symbol_of,
    without_bars,
)
from certlra_check.readers.shapes import (
    Annotated,
    DeclaredCall,
    DefinedCall,
    IndexedOperation,
    Let,
    Operation,
    Qualified,
    Shape,
    malformed,
)
from certlra_check.readers.sorts import Sorts

MOST_NUMERALS_KEPT: Final = 4096


@final
class ExpressionReader:
    """Reads expressions, whose text a Scanner has already found to be balanced."""

    def __init__(self, scope: Scope, sorts: Sorts) -> None:
        self.place = 0  # the start of the group being read, for messages
        self._scope = scope
        self._sorts = sorts
        self._numerals: dict[str, LinearForm] = {}  # for speed alone
        self._groups_read = 0

    def read(self, expression: Item) -> Value:
        """The value of an expression."""
        if isinstance(expression, str):
            return self._token(expression)
        place_of_command, groups_in_calls = self.place, 0
        shape = self._opened(scanner_of(expression), None)
        while True:
            self.place = shape.start
            value = shape.resumed(self._scope)
            if value is None and shape.scanner.peek() != OPEN:
                shape.values.append(self._token(shape.scanner.token()))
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
        hidden = scope.bind(names, [some_value_of(sort) for sort in function.parameter_sorts])
        scope.is_trial = True
        of_sort(scope.operators, function.sort, self.read(function.body))
        scope.is_trial = False
        scope.unbind(names, hidden)

    def _token(self, token: str) -> Value:
        """A constant's name, or a number. `-3` is a name only if the script has made it one."""
        if not starts_with_digit(token):
            name = without_bars(token)
            meaning = self._scope.meaning(name)
            if meaning is not None and not isinstance(meaning, Function):
                return meaning
            if name in TRUTH_VALUES:
                return TRUTH_VALUES[name]
            self._scope.note_built_in(token)
        number = self._numerals.get(token)
        if number is None:
            if len(self._numerals) == MOST_NUMERALS_KEPT:
                self._numerals.clear()
            number = self._numerals[token] = numeral(token)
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
            if len(operator) != 3 or operator[0] != "as":
                return IndexedOperation(scanner, start, outer, operator)
            qualified = self._qualified(scanner, start, outer, operator)
            return self._application(scanner, start, qualified, str(operator[1]))
        if head == "let":
            return Let(scanner, start, outer)
        if head == "!":
            return Annotated(scanner, start, outer)
        if head == "as" and self._scope.meaning(head) is None:
            identifier: list[Item] = [head]
            while not scanner.takes(CLOSE):
                identifier.append(scanner.item())
            if len(identifier) != 3:
                raise malformed(head)
            qualified = self._qualified(scanner, start, outer, identifier)
            qualified.values.append(self._token(str(identifier[1])))
            return qualified
        return self._application(scanner, start, outer, head)

    def _qualified(
        self, scanner: Scanner, start: int, outer: Shape | None, identifier: list[Item]
    ) -> Shape:
        """The shape for the three items of (as name sort)."""
        sort = self._sorts.sort_of(identifier[2])
        symbol_of(identifier[1])  # it must be one
        self._scope.note_built_in("as")
        return Qualified(scanner, start, outer, sort)

    def _application(self, scanner: Scanner, start: int, outer: Shape | None, head: str) -> Shape:
        """The shape of (head argument ...), where the head is a function or an operator."""
        name = without_bars(head)
        meaning = self._scope.meaning(name)
        operator = OPERATORS.get(name)
        if meaning is None and operator is not None:
            return Operation(scanner, start, outer, name, operator)
        if isinstance(meaning, DefinedFunction):
            return DefinedCall(scanner, start, outer, meaning)
        if isinstance(meaning, DeclaredFunction):
            return DeclaredCall(scanner, start, outer, meaning)
        raise malformed(head)

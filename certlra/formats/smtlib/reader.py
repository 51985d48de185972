"""Reads SMT-LIB terms, for any builder. A stack of frames takes the place of recursion."""

from typing import Any, Final, Generic, final

from mypy_extensions import i64, mypyc_attr

from certlra.formats.smtlib.builder import (
    NOT_ADMITTED,
    OPERATORS,
    SOMETIMES_LINEAR,
    THE_FUNCTION,
    Built,
    OperandError,
    Operator,
)
from certlra.formats.smtlib.indexed import INDEXED, apply_indexed
from certlra.formats.smtlib.lexer import Command, counted, is_digit, is_foreign_literal, unquoted
from certlra.formats.smtlib.quantifiers import SUBJECT, Witnesses
from certlra.formats.smtlib.symbols import LABEL, NO_BODY, Function, Symbols
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from certlra.support.limits import MOST_EXPANDED_TERMS, past_limit

# What a frame is waiting for.
OPERANDS: Final = 0
ARGUMENTS: Final = 1
MACRO_BODY: Final = 2
BINDINGS: Final = 3
LET_BODY: Final = 4
ANNOTATED: Final = 5
INDEXED_OPERANDS: Final = 6
QUALIFIED: Final = 7  # the term that `as` gives a sort
FOREIGN_OPERANDS: Final = 8
QUANTIFIED: Final = 9  # the body
MATCHED: Final = 10  # the subject, or the body of a case

KEYWORDS: Final = ("forall", "exists", "match", "_")  # unless the script declares them
NO_NAMES: Final[dict[str, Any]] = {}
NO_OPERATOR: Final = Operator("", 0, 0, 0)


@final
@mypyc_attr(acyclic=True, free_list_len=1)
class OpenGroup:
    """A group being read. The items from `cursor` up to `end` have no value yet.

    It is not generic in what is built, since mypyc would make each instance larger.
    """

    def __init__(self, state: i64, command: Command, start: i64, cursor: i64, end: i64) -> None:
        self.state = state
        self.command = command
        self.start = start
        self.cursor = cursor
        self.end = end
        self.values: list[Any] = []
        self.operator = NO_OPERATOR
        self.binding: i64 = 0  # the position of the binding, the case or the identifier at hand
        self.outer_names = NO_NAMES
        self.macro: Function | None = None
        self.call_key: object = None

    def continue_with(self, state: i64, command: Command, body: i64) -> None:
        self.state, self.command = state, command
        self.cursor, self.end = body, command.after(body)


@final
class TermReader(Generic[Built]):
    def __init__(self, symbols: Symbols[Built], budget: Budget) -> None:
        self.builder = symbols.builder
        self.symbols = symbols
        self.budget = budget
        self.local_names: dict[str, Built | None] = {}
        self.checking_macro = False
        self.built_in: set[str] = set()  # what the macro that is being checked uses
        self.may_label = True
        self.groups_read: i64 = 0
        self.open_calls: i64 = 0
        self.open_quantifiers: i64 = 0
        self.witnesses = Witnesses(None, [], [])
        self._callers: list[Witnesses] = []
        self.sort_parameters: dict[str, str] = {}  # those of the command's `par`

    def read(self, command: Command, position: int, sort: str = "") -> Built:
        """The term at a position, which must have the sort if one is given."""
        names, witnesses = self.local_names, self.witnesses
        if len(witnesses.candidates) > 0:
            witnesses.candidates = {}
        if len(names) == 0:  # so that the names of lets are forgotten with the term
            self.local_names = {}
        try:
            value = self._walk(command, position)
            self.local_names = names
        except BaseException:
            self.local_names, self.may_label = {}, True  # as between terms, for a session to go on
            self.witnesses, self._callers = witnesses, []
            self.open_calls = self.open_quantifiers = 0
            raise
        if not sort:
            return self.builder.finished(value)
        if cause := self.builder.misfit(value, sort):
            raise command.error(position, cause)
        return self.builder.coerced(self.builder.finished(value), sort)

    def define(self, command: Command, position: int, value: Built, role: int) -> None:
        """Give a value the name at a position."""
        name = self.symbols.unused_name(command, position)
        self.symbols.add(name, self.builder.finished(value), role)
        self.builder.note_name(value, name)

    def sort(self, command: Command, position: int) -> str:
        """The body of a macro does not see its caller's `par`."""
        local: dict[str, str] = NO_NAMES if self.open_calls > 0 else self.sort_parameters
        return self.symbols.sorts.read(command, position, local)

    def sorted_variables(self, command: Command, group: int) -> dict[str, str]:
        sorts: dict[str, str] = {}
        for item in command.items(group):
            name, sort = command.pair(item, "a parameter: (name sort)")
            if command.symbol(name) in sorts:
                raise command.error(name, f"there are two parameters named {command.shown(name)}")
            sorts[command.symbol(name)] = self.sort(command, sort)
        return sorts

    def check_macro(self, name: str, macro: Function) -> set[str]:
        """Find undeclared names and sort errors in a body, whether or not it is ever used.

        Return the names that it uses in their built-in sense.
        """
        builder, self.built_in = self.builder, set()
        self.symbols.sorts.built_in.clear()
        if builder.begin_macro():
            sorts, witnesses = macro.sorts, self.witnesses
            samples = [builder.sample(sort) for sort in sorts]
            self.local_names = dict(zip(macro.parameters, samples, strict=True))
            self.checking_macro, self.witnesses = True, Witnesses(name, sorts, samples)
            try:
                self.read(macro.command, macro.body, macro.sort)
            finally:
                self.local_names, self.checking_macro, self.witnesses = {}, False, witnesses
                builder.end_macro()
        return self.built_in

    def _walk(self, command: Command, position: i64) -> Built:
        frame = OpenGroup(OPERANDS, command, position, position, command.after(position))
        outer: list[OpenGroup] = []
        whole, start, self.open_calls = command, position, 0
        expanded: i64 = 0
        while True:
            command, position = frame.command, frame.cursor
            if position >= frame.end:
                if len(outer) == 0:
                    term: Built = frame.values[0]
                    return term
                value = self._apply(frame) if frame.state == OPERANDS else self._close(frame)
                if value is not None:
                    frame = outer.pop()
                    self._receive(frame, value)
                continue
            frame.cursor = command.after(position)
            if frame.state == BINDINGS:
                frame.binding = position
                position = _bound_term(command, position)
            if not command.is_group(position):
                self._receive(frame, self._leaf(command, position))
                continue
            outer.append(frame)
            if frame.state == QUALIFIED:
                frame = self._open_application(command, position)
            else:
                frame = self._open(command, position)
            expanded += 1 if self.open_calls > 0 else 0
            if expanded > MOST_EXPANDED_TERMS:
                cause = past_limit(MOST_EXPANDED_TERMS, "terms from expanding definitions")
                raise whole.error(start, cause)

    def _receive(self, frame: OpenGroup, value: Built) -> None:
        frame.values.append(value)
        if frame.state == BINDINGS:
            self.builder.note_name(value, unquoted(frame.command.tokens[frame.binding + 1]))

    def _leaf(self, command: Command, position: i64) -> Built:
        token = command.tokens[position]
        value: Built | None = None
        if not (is_digit(ord(token[0])) or is_foreign_literal(token)):
            name = unquoted(token)
            value = self.local_names.get(name)
            if value is None:
                value = self.symbols.value(name)
            if value is None and self.checking_macro and name not in self.symbols.opaque:
                self.built_in.add(name)
        if value is None:
            value = self.builder.literal(token)
        if value is not None:
            return value
        if not self._is_foreign(command, position):
            raise self._unknown(command, position, False)
        return self._apply_foreign(_foreign(command, position, position, position))

    def _open(self, command: Command, start: i64) -> OpenGroup:
        self.groups_read += 1
        if self.groups_read & 4095 == 0:
            self.budget.poll()
        head, end = command.tokens[start + 1], command.after(start) - 1
        operator = OPERATORS.get(head)
        if operator is not None and operator.is_reserved and head not in self.local_names:
            return _operation(operator, command, start)
        if head == "let":
            bindings = start + 2
            body = command.after(bindings) if bindings < end else end
            if body == end or command.after(body) != end or not command.is_group(bindings):
                raise command.error(start, "expected (let ((name term) ...) term)")
            return OpenGroup(BINDINGS, command, start, bindings + 1, body - 1)
        if head == "!":
            if len(command.items(start)) < 3:
                raise command.error(start, "expected (! term :attribute ...)")
            frame = OpenGroup(ANNOTATED, command, start, start + 2, command.after(start + 2))
            frame.binding = self.witnesses.count
            return frame
        if head == "(":
            if command.tokens[start + 2] == "_" and command.tokens[start + 3] in INDEXED:
                return OpenGroup(INDEXED_OPERANDS, command, start, command.after(start + 1), end)
            if command.tokens[start + 2] == "_" and self._is_foreign(command, start + 1):
                return _foreign(command, start, start + 1, end)
            if not self._is_qualified(command, start + 1):
                raise self._unknown(command, start + 1, True)
            return OpenGroup(QUALIFIED, command, start, start, end + 1)  # to be opened again
        if head == "as" and self._is_qualified(command, start):
            name = unquoted(command.tokens[start + 2])
            if self.local_names.get(name) is None and self._is_foreign(command, start):
                return _foreign(command, start, start, start)
            return OpenGroup(QUALIFIED, command, start, start + 2, start + 3)
        return self._open_application(command, start)

    def _open_application(self, command: Command, start: i64) -> OpenGroup:
        position = _function_position(command, start)
        name = unquoted(command.tokens[position])
        if self.local_names.get(name) is None:
            if name in self.symbols.functions:
                first, end = command.after(start + 1), command.after(start) - 1
                return OpenGroup(ARGUMENTS, command, start, first, end)
            is_free = name not in self.symbols.constants and name not in self.symbols.opaque
            if name in OPERATORS and is_free:
                return _operation(OPERATORS[name], command, start)
            if is_free and command.tokens[start + 1] in KEYWORDS:
                return self._open_keyword(command, start)
            if self._is_foreign(command, start + 1):
                return _foreign(command, start, start + 1, command.after(start) - 1)
        raise self._unknown(command, position, True)

    def _open_keyword(self, command: Command, start: i64) -> OpenGroup:
        head, items = command.tokens[start + 1], command.items(start)
        if self.checking_macro:
            self.built_in.add(head)
        if head == "_":
            if not self._is_foreign(command, start):
                raise self._unknown(command, start, True)
            return _foreign(command, start, start, start)
        if self.builder.admits_quantifiers and head != "match":
            if self.checking_macro:
                cause = "a quantifier in a function with parameters cannot be eliminated"
                raise command.error(start + 1, cause)
        elif not self.builder.admits_functions:
            raise command.error(
                start + 1, f"{'a match' if head == 'match' else SUBJECT} {NOT_ADMITTED}"
            )
        if head == "match":
            if len(items) != 3 or not command.items(items[2]):
                raise command.error(start, "expected (match term ((pattern term) ...))")
            return OpenGroup(MATCHED, command, start, start + 2, items[2])
        if len(items) != 3 or not command.items(items[1]):
            raise command.error(start, f"expected ({head} ((name sort) ...) term)")
        frame = OpenGroup(QUANTIFIED, command, start, items[2], command.after(items[2]))
        if not self.may_label and self.open_calls == 0:  # the checker would not count its witnesses
            raise command.error(start + 1, "a formula with a quantifier has no value in a model")
        variables = self.sorted_variables(command, items[1])
        try:
            self._bind_names(frame, self.witnesses.add(self.builder, start, variables))
        except OperandError as error:
            raise command.error(items[1], f"the sort of a variable here {error.args[1]}") from None
        self.open_quantifiers += 1
        return frame

    def _bind_names(self, frame: OpenGroup, values: dict[str, Built]) -> None:
        frame.outer_names = {name: self.local_names.get(name) for name in values}
        self.local_names.update(values)

    def _is_foreign(self, command: Command, identifier: i64) -> bool:
        from certlra.formats.smtlib.foreign import is_foreign

        return is_foreign(self.symbols, command, identifier)

    def _apply_foreign(self, frame: OpenGroup) -> Built:
        from certlra.formats.smtlib.foreign import apply_foreign

        command, identifier = frame.command, frame.binding
        is_group = command.is_group(identifier)
        is_qualified = is_group and command.tokens[identifier + 1] == "as"
        wanted = self.sort(command, identifier + 3) if is_qualified else ""
        name = unquoted(command.tokens[identifier + 2 if is_qualified else identifier])
        if self.checking_macro and name not in self.symbols.opaque:
            self.built_in.add(name)
        if identifier != frame.start and not frame.values:
            raise command.error(frame.start, f"{command.shown(frame.start)} has no arguments")
        try:
            value = apply_foreign(self.symbols, command, identifier, frame.values, wanted)
        except OperandError as error:
            if error.args[0] == THE_FUNCTION:
                raise command.error(identifier, error.args[1]) from None
            raise _placed(error, frame) from None
        return self._qualified(command, frame.start, value) if is_qualified else value

    def _next_case(self, frame: OpenGroup) -> Built | None:
        """The values of a match are its subject, and then a test and a body for each case."""
        from certlra.formats.smtlib.matching import check_cases, nest_of_cases, open_case

        command, values = frame.command, frame.values
        cases = command.after(frame.start + 2)
        if len(values) == 1:
            check_cases(self.symbols, command, frame.start, values[0])
        self.local_names.update(frame.outer_names)
        frame.binding = cases + 1 if len(values) == 1 else command.after(frame.binding)
        if frame.binding == command.after(cases) - 1:
            return nest_of_cases(self.builder, command, cases, values)
        pattern = frame.binding + 1
        test, bound = open_case(self.symbols, command, pattern, values[0])
        name = unquoted(command.tokens[pattern + 1 if command.is_group(pattern) else pattern])
        if test is not None and self.local_names.get(name) is not None:
            raise command.error(pattern, f"the constructor {name!r} is hidden here")
        values.append(self.builder.literal("true") if test is None else test)
        self._bind_names(frame, bound)
        frame.continue_with(MATCHED, command, command.after(pattern))
        return None

    def _is_qualified(self, command: Command, start: i64) -> bool:
        """Whether a group is `(as name sort)`. The script may have its own meaning for `as`."""
        if command.tokens[start + 1] != "as" or self.local_names.get("as") is not None:
            return False
        symbols = self.symbols
        if "as" in symbols.functions or "as" in symbols.constants or "as" in symbols.opaque:
            return False
        if len(command.items(start)) != 3:
            raise command.error(start, "expected (as name sort)")
        command.symbol(start + 2)
        if self.checking_macro:
            self.built_in.add("as")
        return True

    def _close(self, frame: OpenGroup) -> Built | None:
        """The value of a frame, or None if it has moved on to a body."""
        if frame.state == ARGUMENTS:
            return self._call(frame)
        if frame.state == BINDINGS:
            self._bind(frame)
            return None
        if frame.state == INDEXED_OPERANDS:
            return apply_indexed(self.builder, frame.command, frame.start, frame.values)
        if frame.state == FOREIGN_OPERANDS:
            return self._apply_foreign(frame)
        if frame.state == MATCHED:
            return self._next_case(frame)
        value: Built = frame.values[-1]
        if frame.state == QUALIFIED:
            return self._qualified(frame.command, frame.start, value)
        macro = frame.macro
        if macro is not None:
            value = self.builder.coerced(value, macro.sort)
            self.local_names, self.witnesses = frame.outer_names, self._callers.pop()
            self.open_calls -= 1
            macro.expansions[frame.call_key] = value
        elif frame.state == LET_BODY:
            self.local_names.update(frame.outer_names)
        elif frame.state == QUANTIFIED:
            self.local_names.update(frame.outer_names)
            self.open_quantifiers -= 1
            if cause := self.builder.misfit(value, "Bool"):
                raise frame.command.error(frame.command.after(frame.start + 2), cause)
        else:
            self._label(frame.command, frame.start, value, self.witnesses.count > frame.binding)
        return value

    def _apply(self, frame: OpenGroup) -> Built:
        operator, values = frame.operator, frame.values
        if not operator.fewest <= len(values) <= operator.most:
            needed = "" if operator.fewest == operator.most else "at least "
            needed += counted(operator.fewest, "argument")
            cause = f"{operator.spelling} takes {needed}, not {len(values)}"
            raise frame.command.error(frame.start, cause)
        try:
            if self.checking_macro:
                self.built_in.add(operator.spelling)
                if operator.name in SOMETIMES_LINEAR:  # each call will show
                    total = self.builder.apply("+", values)
                    return self.builder.coerced(total, "Real") if operator.name == "/" else total
            is_iff = not operator.is_reserved and operator.spelling == "iff"
            if is_iff and (cause := self.builder.misfit(values[0], "Bool")):
                raise OperandError(0, cause)
            return self.builder.operate(operator, values)
        except OperandError as error:
            raise _placed(error, frame) from None

    def _qualified(self, command: Command, start: i64, value: Built) -> Built:
        identifier = start + 1 if command.is_group(start + 1) else start
        sort = self.sort(command, identifier + 3)
        if cause := self.builder.misfit(value, sort):
            raise command.error(identifier + 2, cause)
        return self.builder.coerced(value, sort)

    def _call(self, frame: OpenGroup) -> Built | None:
        command, values = frame.command, frame.values
        name = unquoted(command.tokens[_function_position(command, frame.start)])
        function = self.symbols.functions[name]
        if len(values) != len(function.parameters):
            needed = counted(len(function.parameters), "argument")
            raise command.error(frame.start, f"{name!r} takes {needed}, not {len(values)}")
        arguments: dict[str, Built | None] = {}
        for parameter, sort in function.parameters.items():
            index = len(arguments)
            if cause := self.builder.misfit(values[index], sort):
                raise command.error(command.items(frame.start)[index + 1], cause)
            arguments[parameter] = self.builder.coerced(values[index], sort)
        if self.checking_macro:
            return self.builder.sample(function.sort)
        if function.body != NO_BODY:
            return self._expand(frame, name, function, arguments)
        values = [value for value in arguments.values() if value is not None]
        try:
            return self.builder.application(self.symbols.variable_name(name), function.sort, values)
        except OperandError as error:
            raise _placed(error, frame) from None

    def _expand(
        self, frame: OpenGroup, name: str, macro: Function, arguments: dict[str, Built | None]
    ) -> Built | None:
        frame.call_key = self.builder.call_key(frame.values)
        known: Built | None = macro.expansions.get(frame.call_key)
        if known is None:
            frame.macro, frame.outer_names = macro, self.local_names
            self.local_names = arguments
            self._callers.append(self.witnesses)
            self.witnesses = Witnesses(name, macro.sorts, list(arguments.values()))
            self.open_calls += 1
            frame.continue_with(MACRO_BODY, macro.command, macro.body)
        return known

    def _bind(self, frame: OpenGroup) -> None:
        command, binding = frame.command, frame.start + 3
        frame.outer_names = {}
        for value in frame.values:
            name = command.symbol(binding + 1)
            if name in frame.outer_names:
                raise command.error(binding + 1, f"this let binds {name!r} twice")
            frame.outer_names[name] = self.local_names.get(name)
            self.local_names[name] = value
            binding = command.after(binding)
        frame.continue_with(LET_BODY, command, binding + 1)

    def _label(self, command: Command, start: i64, value: Built, has_quantifier: bool) -> None:
        """The name of a quantified formula is opaque, since its witnesses may cease to be."""
        follows_keyword = False
        for position in command.items(start)[2:]:
            is_keyword = command.tokens[position].startswith(":")
            if not (is_keyword or follows_keyword):  # or a stray formula would be lost in silence
                cause = f"expected an attribute, found {command.shown(position)}"
                raise command.error(position, cause)
            follows_keyword = is_keyword
            if command.tokens[position] == ":named":
                if self.checking_macro or not self.may_label or self.open_quantifiers > 0:
                    raise command.error(position, "a term cannot be named here")
                if has_quantifier and self.builder.sort_of(value) == "Bool":
                    self.symbols.add_opaque(command, position + 1, [], "Bool", SUBJECT)
                else:
                    self.define(command, position + 1, value, LABEL)

    def _unknown(self, command: Command, position: i64, is_applied: bool) -> InputError:
        from certlra.formats.smtlib.mistakes import unknown_constant, unknown_function

        if not is_applied:
            return unknown_constant(self.symbols, command, position)
        is_bound = self.local_names.get(unquoted(command.tokens[position])) is not None
        return unknown_function(self.symbols, command, position, is_bound)


def _operation(operator: Operator, command: Command, start: i64) -> OpenGroup:
    frame = OpenGroup(OPERANDS, command, start, command.after(start + 1), command.after(start) - 1)
    frame.operator = operator
    return frame


def _foreign(command: Command, start: i64, identifier: i64, end: i64) -> OpenGroup:
    """For an opaque function, whose operands are those after its identifier and before `end`."""
    frame = OpenGroup(FOREIGN_OPERANDS, command, start, command.after(identifier), end)
    frame.binding = identifier
    return frame


def _placed(error: OperandError, frame: OpenGroup) -> InputError:
    index, cause = error.args
    return frame.command.error(frame.command.items(frame.start)[index + 1], cause)


def _function_position(command: Command, start: i64) -> i64:
    """Of the name in `(name ...)` or `((as name sort) ...)`."""
    return start + 1 if command.after(start + 1) == start + 2 else start + 3


def _bound_term(command: Command, binding: i64) -> i64:
    end = command.after(binding) - 1
    if end < binding + 3 or command.after(binding + 2) != end:
        raise command.error(binding, "expected a binding: (name term)")
    return binding + 2

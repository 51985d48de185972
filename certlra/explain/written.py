"""Takes assertions apart into the conjuncts that were written, each with its own line."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from certlra.formats.smtlib.commands import assumptions
from certlra.formats.smtlib.lexer import Command, unquoted
from certlra.formats.smtlib.operators import Value
from certlra.formats.smtlib.symbols import DEFINED
from certlra.formats.sources import Source
from certlra.session.context import Context
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.terms.assertions import Assertion


@dataclass(frozen=True)
class WrittenFormula:
    command: Command
    position: int
    is_negated: bool = False
    label: str = ""  # the nearest on it or around it


class WrittenScript:
    """Follows a problem, and remembers where each assertion and definition stands."""

    def __init__(self, source: Source, budget: Budget) -> None:
        self.source = source
        self.session = Session(budget, budget, takes_notes=True)
        self.session.admit_functions()
        self.assertions: dict[Assertion, WrittenFormula] = {}
        self.definitions: dict[str, WrittenFormula] = {}  # the latest of each name

    def queries(self) -> Iterator[Context]:
        if self.source.program is not None or self.source.original_lines is not None:
            yield from self.session.queries(self.source)  # there, a formula is one line
            return
        for turn in self.session.run(self.source.lexer()):
            context, command, items = self.session.context, turn.command, turn.items
            if turn.name == "assert" and command.tokens[items[0] + 1] != "par":
                self.assertions[context.stack.assertions[-1]] = WrittenFormula(command, items[0])
            elif turn.name in ("define-fun", "define-const"):
                self.definitions[command.symbol(items[0])] = WrittenFormula(command, items[-1])
            elif turn.is_query:
                positions = assumptions(command, turn.name, items)
                for assumption, position in zip(context.assumed, positions, strict=True):
                    self.assertions[assumption] = WrittenFormula(command, position)
                yield context

    def conjuncts(self, assertions: list[Assertion]) -> list[Assertion]:
        """Of some that are in force. One has no text if that would hold a name from a `let`."""
        context = self.session.context
        defined = set(context.symbols.names_with_role(DEFINED))
        definitions = {name: self.definitions[name] for name in defined}
        splitter, notes = _Splitter(context, definitions), len(context.operators.notes)
        witnesses = context.reader.witnesses.count  # later ones must be numbered as the checker's
        for assertion in assertions:
            if assertion in self.assertions:
                splitter.split(self.assertions[assertion])
        del context.operators.notes[notes:]
        context.reader.witnesses.count = witnesses
        return splitter.found


@dataclass
class _Binding:
    value: Value
    formula: WrittenFormula
    uses: dict[bool, str] = field(default_factory=dict)  # as a conjunct: its label, by negation


@dataclass
class _EndOfLet:
    shadowed: dict[str, _Binding | None]


class _Splitter:
    """Goes down through `and`, a negated `or` or `=>`, `not`, `!`, `let` and defined names.

    What is left is read again, to learn its literal. A bound formula is split when its `let` ends,
    since the names in scope are then those that it was written under.
    """

    def __init__(self, context: Context, definitions: dict[str, WrittenFormula]) -> None:
        self.context = context
        self.definitions = definitions
        self.found: list[Assertion] = []
        self.scope: dict[str, _Binding] = {}
        self.values: dict[str, Value | None] = {}  # of the same names, for the reader
        self.waiting: list[WrittenFormula | _EndOfLet] = []
        self.outermost: list[WrittenFormula] = []  # which are under no `let`
        self.seen: set[tuple[str, bool]] = set()  # the definitions, with their negations
        self.unlabelled: dict[Command, Command] = {}

    def split(self, whole: WrittenFormula) -> None:
        self.outermost.append(whole)
        while self.waiting or self.outermost:
            item = (self.waiting or self.outermost).pop()
            if isinstance(item, _EndOfLet):
                self._end_let(item)
            elif item.command.is_group(item.position):
                self._split_group(item)
            else:
                self._split_name(item)

    def _split_group(self, formula: WrittenFormula) -> None:
        command = formula.command
        first, *items = command.items(formula.position)
        name, is_negated = command.tokens[first], formula.is_negated
        parts = [replace(formula, position=item) for item in items]
        if name in self.context.symbols.functions:
            self._keep(formula)
        elif name == "let":
            self._begin_let(formula, items[0])
            self.waiting.append(parts[1])
        elif name == "!":
            labels = [command.symbol(i + 1) for i in items if command.tokens[i] == ":named"]
            self.waiting.append(replace(parts[0], label=labels[0] if labels else formula.label))
        elif name == "not":
            self.waiting.append(replace(parts[0], is_negated=not is_negated))
        elif name == ("or" if is_negated else "and"):
            self.waiting += reversed(parts)
        elif name in ("=>", "implies") and is_negated:
            premises = [replace(part, is_negated=False) for part in parts[:-1]]
            self.waiting += reversed([*premises, parts[-1]])
        else:
            self._keep(formula)

    def _split_name(self, formula: WrittenFormula) -> None:
        name, is_negated = unquoted(formula.command.tokens[formula.position]), formula.is_negated
        if name in self.scope:
            self.scope[name].uses.setdefault(is_negated, formula.label)
        elif name not in self.definitions:
            self._keep(formula)
        elif (name, is_negated) not in self.seen:
            self.seen.add((name, is_negated))
            self.outermost.append(
                replace(self.definitions[name], is_negated=is_negated, label=name)
            )

    def _begin_let(self, formula: WrittenFormula, group: int) -> None:
        command, bindings = formula.command, dict[str, _Binding]()
        for pair in command.items(group):
            name, term = command.items(pair)
            bound = WrittenFormula(command, term)
            bindings[command.symbol(name)] = _Binding(self._read(bound), bound)
        self.waiting.append(_EndOfLet({name: self.scope.get(name) for name in bindings}))
        self.scope.update(bindings)
        self.values.update({name: binding.value for name, binding in bindings.items()})

    def _end_let(self, end: _EndOfLet) -> None:
        for name, outer in end.shadowed.items():
            binding = self.scope.pop(name)
            self.values[name] = None if outer is None else outer.value
            if outer is not None:
                self.scope[name] = outer
            for is_negated, label in binding.uses.items():
                self.waiting.append(replace(binding.formula, is_negated=is_negated, label=label))

    def _keep(self, formula: WrittenFormula) -> None:
        command, position, literal = formula.command, formula.position, self._read(formula)
        assert isinstance(literal, int)
        conjunct = Assertion(literal ^ formula.is_negated, command.line(position))
        conjunct.names = [formula.label] if formula.label else []
        tokens = command.tokens[position : command.after(position)]
        if not any(unquoted(token) in self.scope for token in tokens):
            text = command.text(position)
            conjunct.text = f"(not {text})" if formula.is_negated else text
        self.found.append(conjunct)

    def _read(self, formula: WrittenFormula) -> Value:
        command, reader = formula.command, self.context.reader
        if command not in self.unlabelled:  # a label may be given only once
            tokens = [":label" if token == ":named" else token for token in command.tokens]
            self.unlabelled[command] = command.with_tokens(tokens)
        outer, reader.local_names = reader.local_names, self.values
        try:
            return reader.read(self.unlabelled[command], formula.position)
        finally:
            reader.local_names = outer

"""A problem in any format as it is at one query: a script, and the name of each formula."""

from dataclasses import dataclass, field

from certlra.formats.programs.problem import StatedProgram
from certlra.formats.smtlib.commands import OBJECTIVES, QUERIES, assumptions, commands
from certlra.formats.sources import Source
from certlra.formats.text import tidied
from certlra.session.context import Context
from certlra.session.driver import Session, Turn, is_request
from certlra.support.budget import Budget
from certlra.terms.assertions import Assertion

ROW, BOUND, STRUCTURE, ASSERTION = "row", "bound", "structure", "assertion"
IDLE_COMMANDS = ("echo", "exit", "set-info")


@dataclass(frozen=True)
class Place:
    """Where a formula comes from. The name is a row's, a column's or a label, or is empty."""

    kind: str
    name: str
    line: int
    text: str

    def label(self) -> str:
        if self.kind in (BOUND, STRUCTURE):
            return self.text
        return self.name or f"line {self.line}"


@dataclass
class _Command:
    text: str
    idle_text: str  # gives the same names their meanings, and neither asserts nor aims
    formula: str = ""  # that it asserts


@dataclass
class Snapshot:
    """The query's assumptions are assertions like the others. `places` has one for each."""

    context: Context
    places: list[Place] = field(default_factory=list)
    file_names: dict[str, str] = field(default_factory=dict)  # where SMT-LIB needs another
    _unused_prefix: str = "labels!"
    _commands: list[_Command] = field(default_factory=list)
    _asserting: dict[Assertion, _Command] = field(default_factory=dict)

    def script(self) -> str:
        """It leads to the same state, and has no query."""
        return "".join(command.text for command in self._commands)

    def defining(self, names: dict[int, str]) -> str:
        """A script that asserts nothing, and gives names to the formulas with some indexes."""
        assertions = self.context.stack.assertions
        named = {id(self._asserting[assertions[index]]): name for index, name in names.items()}
        return "".join(
            f"(define-const {named[id(command)]} Bool {command.formula})\n"
            if id(command) in named
            else command.idle_text
            for command in self._commands
        )

    def _follow(self, turn: Turn, is_last: bool) -> None:
        context, command = self.context, turn.command
        if turn.is_query:
            positions = assumptions(command, turn.name, turn.items)
            for assumption, position in zip(context.assumed, positions, strict=True):
                self._note_assertion(assumption, command.text(position), is_last)
        elif turn.name == "assert":
            self._note_assertion(context.stack.assertions[-1], command.text(turn.items[0]), True)
        elif turn.name in OBJECTIVES:
            term = command.text(turn.items[0])
            formula = term if turn.name == "assert-soft" else f"(<= {term} 0)"
            self._commands.append(_Command(command.text(0) + "\n", self._idle(formula)))
        elif turn.name not in IDLE_COMMANDS and not is_request(turn.name):
            text = "" if turn.response == "unsupported" else command.text(0) + "\n"
            self._commands.append(_Command(text, text))

    def _note_assertion(self, assertion: Assertion, formula: str, binds: bool) -> None:
        idle_text = self._idle(formula)
        text = f"(assert {formula})\n" if binds else idle_text
        self._asserting[assertion] = _Command(text, idle_text, formula)
        self._commands.append(self._asserting[assertion])

    def _idle(self, formula: str) -> str:
        """A command that only declares the labels in a formula, if it has any."""
        name = f"{self._unused_prefix}{len(self._commands)}"
        return f"(define-const {name} Bool {formula})\n" if ":named" in formula else ""


def snapshot_of(source: Source, query: int, budget: Budget, takes_notes: bool = False) -> Snapshot:
    """At the end of the script, if it has fewer queries. The budget is for later searches."""
    session = Session(Budget(), budget, takes_notes)
    session.admit_functions()
    snapshot = Snapshot(session.context)
    while snapshot._unused_prefix in source.text:
        snapshot._unused_prefix += "!"
    for turn in session.run(source.lexer()):
        snapshot.context = session.context
        is_last = turn.is_query and session.query == query
        snapshot._follow(turn, is_last)
        if is_last:
            for assumption in session.context.assumed:
                session.context.add(assumption)
            break
    context = snapshot.context
    context.assumed = []
    if source.program is not None:
        snapshot.places = _places_in(source.program)
        names = zip(context.declared(), source.program.file_names(), strict=True)
        snapshot.file_names = {ours: theirs for ours, theirs in names if ours != theirs}
        return snapshot
    for assertion in context.stack.assertions:
        text = tidied(snapshot._asserting[assertion].formula)
        if source.original_lines is not None:
            text = source.original_lines[assertion.line - 1].strip()
        name = next(iter(assertion.names), "")
        snapshot.places.append(Place(ASSERTION, name, assertion.line, text))
    return snapshot


def count_queries(source: Source) -> int:
    return sum(command.tokens[1] in QUERIES for command in commands(source.lexer()))


def _places_in(program: StatedProgram) -> list[Place]:
    """In the order in which a translation asserts them."""
    named = [(ROW, row.name, row) for row in program.rows]
    named += [(BOUND, *each) for each in zip(program.file_names(), program.columns, strict=True)]
    places = [
        Place(kind, name, constraint.line, f"{name or 'the row'} {relation} {limit}")
        for kind, name, constraint in named
        for relation, limit in constraint.comparisons()
    ]
    return places + [Place(STRUCTURE, "", each.line, each.text) for each in program.structures]

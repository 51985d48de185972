"""Carries out the commands of an SMT-LIB script."""

from time import perf_counter
from typing import Final, final

from certlra.budget import Budget
from certlra.certificate.writer import model_section, refutation_section
from certlra.cli.certifier import Certifier
from certlra.cli.console import Console
from certlra.cli.context import Context
from certlra.cli.requests import UnavailableError, respond
from certlra.errors import OutOfTimeError
from certlra.formats.smtlib.declarations import DECLARATIONS, declare
from certlra.formats.smtlib.lexer import Command, Lexer
from certlra.terms.model import Model

# For each command: the fewest and the most arguments, and how they are written.
SHAPES: Final = {
    "assert": (1, 1, " term"),
    "check-sat": (0, 0, ""),
    "check-sat-assuming": (1, 1, " (term ...)"),
    "declare-const": (2, 2, " name sort"),
    "declare-fun": (3, 3, " name () sort"),
    "define-const": (3, 3, " name sort term"),
    "define-fun": (4, 4, " name ((name sort) ...) sort term"),
    "define-sort": (3, 3, " name (name ...) sort"),
    "echo": (1, 1, ' "text"'),
    "exit": (0, 0, ""),
    "get-assertions": (0, 0, ""),
    "get-assignment": (0, 0, ""),
    "get-info": (1, 1, " :keyword"),
    "get-model": (0, 0, ""),
    "get-option": (1, 1, " :keyword"),
    "get-proof": (0, 0, ""),
    "get-unsat-assumptions": (0, 0, ""),
    "get-unsat-core": (0, 0, ""),
    "get-value": (1, 1, " (term ...)"),
    "pop": (0, 1, " numeral"),
    "push": (0, 1, " numeral"),
    "reset": (0, 0, ""),
    "reset-assertions": (0, 0, ""),
    "set-info": (1, 2, " :keyword value"),
    "set-logic": (1, 1, " name"),
    "set-option": (1, 2, " :keyword value"),
}


@final
class Interpreter:
    """`solving` limits the queries. `reading` limits all else, and its end is the run's."""

    def __init__(
        self, console: Console, certifier: Certifier, solving: Budget, reading: Budget
    ) -> None:
        self.console = console
        self.certifier = certifier
        self.solving = solving
        self.reading = reading
        self.context = Context(reading, solving)
        self.seconds_per_query: float | None = None
        self.queries = 0
        self.unanswered = 0
        self.seconds_solving = 0.0
        self.seconds_certifying = 0.0
        self.phase = "reading"

    def run(self, lexer: Lexer) -> None:
        commands = 0
        while (command := lexer.next_command()) is not None:
            commands += 1
            if self.seconds_per_query is not None:
                self.reading.renew(self.seconds_per_query)
            if commands & 255 == 0:
                self.reading.poll()
            name, items = _parse(command)
            if name.startswith("check-sat") and lexer.keep_text:
                self.certifier.hand_on(lexer.take_text())
            confirms = self.context.options[":print-success"] == "true"
            response = self._execute(command, name, items)
            if name == "set-option":
                confirms = self.context.options[":print-success"] == "true"
            if response or (response is None and confirms):
                self.console.respond(name, response or "success")
            if name == "exit":
                return

    def _execute(self, command: Command, name: str, items: list[int]) -> str | None:
        """The response: None for plain success, and nothing if it has been printed."""
        context = self.context
        if name == "assert":
            context.add_assertion(command, items[0])
        elif name in DECLARATIONS:
            declare(context.reader, command, name, items)
        elif name.startswith("check-sat"):
            self._query(command, command.items(items[0]) if items else [])
            return ""
        elif name.startswith("get-"):
            try:
                return respond(context, self.queries, command, name, items)
            except UnavailableError as error:
                self.console.error(str(command.error(0, str(error))))
                return ""
        elif name == "push" or name == "pop":
            self._move(command, name, items)
        elif name == "set-option":
            return self._set_option(command, items)
        elif name == "set-logic":
            command.symbol(items[0])  # the formulas show whether they are in our fragment
        elif name == "echo":
            return command.tokens[items[0]]
        elif name == "reset":
            self.context = Context(self.reading, self.solving)
        elif name == "reset-assertions":
            context.reset_assertions()
        return None

    def _query(self, command: Command, assumed: list[int]) -> None:
        context = self.context
        context.forget_result()
        context.assumptions = [context.reader.formula(command, position) for position in assumed]
        context.assumption_texts = [command.text(position) for position in assumed]
        self.queries += 1
        if self.seconds_per_query is not None:
            self.solving.renew(self.seconds_per_query)
        try:
            answer = self._certified_answer()
        except OutOfTimeError:
            answer, context.reason_unknown = "unknown", "timeout"
            self.unanswered += 1
            self.certifier.give_up(self.queries)
        self.phase = "reading"
        checked = self.certifier.checks and answer != "unknown"
        self.console.answer(self.queries, answer, checked, context.reason_unknown)

    def _certified_answer(self) -> str:
        context, start = self.context, perf_counter()
        self.phase = "solving"
        try:
            result = context.solver.check(context.assumptions)
        finally:
            self.seconds_solving += perf_counter() - start
        self.phase, start = "certifying", perf_counter()
        if isinstance(result, Model):
            answer, section = "sat", model_section(self.queries, result, context.in_force())
        else:
            answer, section = "unsat", refutation_section(self.queries, context.terms, result)
        self.certifier.certify(self.queries, answer, section)
        self.seconds_certifying += perf_counter() - start
        context.result = result
        return answer

    def _move(self, command: Command, direction: str, items: list[int]) -> None:
        token, depth = command.tokens[items[0]] if items else "1", self.context.solver.level
        if not (token.isascii() and token.isdigit()):
            raise command.error(items[0], f"expected a numeral, found {command.shown(items[0])}")
        if direction == "push":
            self.context.push(int(token))
        elif int(token) <= depth:
            self.context.pop(int(token))
        else:
            raise command.error(0, f"cannot pop {token} levels: the stack has {depth}")

    def _set_option(self, command: Command, items: list[int]) -> str | None:
        context, keyword = self.context, command.tokens[items[0]]
        value = command.text(items[1]) if len(items) > 1 else ""
        if keyword not in context.options or (
            keyword == ":regular-output-channel" and value != '"stdout"'
        ):
            return "unsupported"
        if context.options[keyword] in ("true", "false") and value not in ("true", "false"):
            raise command.error(items[-1], f"{keyword} must be true or false")
        if keyword == ":global-declarations":
            if context.symbols.entries:
                raise command.error(items[0], f"{keyword} must be set before any declaration")
            context.symbols.are_global = value == "true"
        if keyword == ":produce-assertions" and context.assertions:
            raise command.error(items[0], f"{keyword} must be set before any assertion")
        context.options[keyword] = value
        return None


def _parse(command: Command) -> tuple[str, list[int]]:
    """The name of a command and the positions of its arguments, which have the right shape."""
    name, items = command.tokens[1], command.items(0)[1:]
    if name not in SHAPES:
        shown = command.shown(0 if name == ")" else 1)
        raise command.error(1, f"{shown} is not a command that certlra supports")
    fewest, most, shape = SHAPES[name]
    marked = shape.startswith((" :", ' "'))
    if not fewest <= len(items) <= most or (marked and command.tokens[2][0] != shape[1]):
        raise command.error(0, f"expected ({name}{shape})")
    return name, items

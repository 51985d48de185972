"""Carries out the commands of an SMT-LIB script."""

from time import perf_counter
from typing import final

from certlra.budget import Budget
from certlra.cli.certifier import Certifier
from certlra.cli.console import Console
from certlra.cli.requests import UnavailableError, respond
from certlra.errors import GaveUpError, NotConjunctionError, OutOfTimeError
from certlra.formats.smtlib.commands import parse
from certlra.formats.smtlib.lexer import Command, Lexer
from certlra.script.context import Context
from certlra.terms.model import Model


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
        self.method = "simplex"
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
            name, items = parse(command)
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
        if name.startswith("get-"):
            try:
                return respond(self.context, self.queries, command, name, items)
            except UnavailableError as error:
                self.console.error(str(command.error(0, str(error))))
                return ""
        if name == "echo":
            return command.tokens[items[0]]
        if name == "reset":
            self.context = Context(self.reading, self.solving)
        if not self.context.execute(command, name, items):
            return "unsupported"
        if name.startswith("check-sat"):
            self._query(command)
            return ""
        return None

    def _query(self, command: Command) -> None:
        context = self.context
        context.solver.method = self.method
        self.queries += 1
        if self.seconds_per_query is not None:
            self.solving.renew(self.seconds_per_query)
        answer = "unknown"
        try:
            answer = self._certified_answer()
        except OutOfTimeError:
            context.reason_unknown = "timeout"
        except GaveUpError as error:
            context.reason_unknown = "incomplete"
            self.console.remark(f"query {self.queries}: {error}")
        except NotConjunctionError as error:
            raise context.refusal(command.file, error, "--engine fm takes only") from None
        if answer == "unknown":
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
        answer = "sat" if isinstance(result, Model) else "unsat"
        self.certifier.certify(self.queries, answer, context.section(self.queries, result))
        self.seconds_certifying += perf_counter() - start
        context.result = result
        return answer

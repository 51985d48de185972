"""The loop over a script's commands."""

from collections.abc import Callable, Iterator
from typing import Final, final

from certlra.formats.smtlib.commands import QUERIES, commands, parse
from certlra.formats.smtlib.lexer import NOTHING, PERHAPS_A_QUERY, Command, Lexer
from certlra.formats.sources import Source
from certlra.session.answers import Answer, Evidence
from certlra.session.certifier import Certifier
from certlra.session.context import Context, Notation
from certlra.support.budget import GRACE_SECONDS, Budget
from certlra.support.errors import GaveUpError, InputError, NotConjunctionError
from certlra.terms.rational import ZERO

Decide = Callable[[Context], Evidence]
COMMANDS_PER_POLL: Final = 256


def is_request(name: str) -> bool:
    """Whether a command asks for something, and changes nothing."""
    return name.startswith("get-") or name == "eval"


@final
class Turn:
    """A command that has been carried out, and now is the caller's to respond to.

    `response` is the one that SMT-LIB prescribes. It is empty for a query and a request,
    which the caller answers, and for a success that is not to be printed.
    """

    def __init__(self, command: Command, name: str, items: list[int], response: str) -> None:
        self.command = command
        self.name = name
        self.items = items
        self.response = response
        self.is_query = name in QUERIES


@final
class Session:
    """Follows one problem. `solving` limits the queries, and `reading` limits all else."""

    def __init__(
        self,
        reading: Budget,
        solving: Budget,
        takes_notes: bool = False,
        notation: Notation | None = None,
    ) -> None:
        self.reading = reading
        self.solving = solving
        self.takes_notes = takes_notes
        self.notation = notation
        self.context = Context(reading, solving, takes_notes, notation)
        self.method = "simplex"
        self.gap = ZERO  # relative, at which the search for an optimum may stop
        self.seconds_per_command: float | None = None  # renews both budgets, if it is set
        self.is_at_terminal = False  # where a person sees an error, and can try again
        self.query = 0  # the number of the latest
        self.keeps_terms = True  # for the caller, even if the script has no more use for them
        self._sequel = PERHAPS_A_QUERY  # of the latest query
        self._at_work_on: Command | None = None

    def admit_functions(self) -> None:
        """Uninterpreted ones. Few of those who use an answer know what to do with them."""
        self.context.operators.admits_functions = True

    def run(
        self, lexer: Lexer, only_spoken: bool = False, passes_over: tuple[str, ...] = ()
    ) -> Iterator[Turn]:
        """Carry out each command, other than those passed over, and then yield it.

        With `only_spoken`, one that needs no response is not yielded.
        """
        for count, command in enumerate(commands(lexer), 1):
            if self.seconds_per_command is not None:
                self.reading.renew(self.seconds_per_command)
            if count % COMMANDS_PER_POLL == 0:
                self.reading.poll()
            self._at_work_on = command
            name, items = parse(command)
            response = "" if name in passes_over else self._execute(command, name, items)
            self._at_work_on = None
            if name in QUERIES:
                self._sequel = lexer.sequel()
            if response is not None or not only_spoken:
                yield Turn(command, name, items, response or "")

    def run_past_errors(
        self, lexer: Lexer, certifier: Certifier, forgive: Callable[[str, InputError], None]
    ) -> Iterator[Turn]:
        """As `run`, and hand the checker the text of each command that is not refused.

        `forgive` is given each error, with the name of its command, which is empty if the text
        makes no command. It reports the error, or raises it to end the run.
        """
        while True:
            self._at_work_on = None
            try:
                for turn in self.run(lexer):
                    if lexer.keep_text:
                        certifier.hand_on(lexer.take_text())
                    yield turn
                return
            except InputError as error:
                forgive(self._give_up_command(lexer), error)
            if lexer.keep_text:  # only the line ends, so that the checker names the right lines
                certifier.hand_on("\n" * lexer.take_text().count("\n"))

    def error_behavior(self) -> str:
        """In the standard's words. It has none for a run that only some errors end."""
        chosen = self.context.options.values[":error-behavior"]
        return chosen or ("continued-execution" if self.is_at_terminal else "")

    def queries(self, source: Source) -> Iterator[Context]:
        """The state at each query, for a caller that responds to no other command."""
        if source.program is not None:
            from certlra.session.programs import state_program

            state_program(self.context, source.program)
            self.query, self._sequel = self.query + 1, NOTHING
            yield self.context
            return
        for turn in self.run(source.lexer(), True):
            if turn.is_query:
                yield self.context

    def answer(self, certifier: Certifier, decide: Decide | None = None) -> Answer:
        """Certify the latest query. The context keeps the answer, for the requests that follow."""
        context = self.context
        context.solver.method, context.solver.gap = self.method, self.gap
        if self.seconds_per_command is not None or self.is_at_terminal:
            self.solving.renew(self.seconds_per_command)
        deadline = self.solving.deadline
        seconds = context.options.seconds_per_query(bool(context.stack.aims))
        if seconds is not None:
            self.solving.renew(seconds)
            self.solving.deadline = min(self.solving.deadline, deadline)
        try:
            answer = certifier.certify_best(
                self.query, lambda: self._decided(certifier.name, decide), context
            )
        finally:
            self.solving.deadline = deadline
        if context.stack.aims and (answer.evidence is not None or answer.bound is not None):
            self.grant_grace()
        context.answer = answer
        return answer

    def grant_grace(self) -> None:
        """After work that may have gone past the deadline, and is not to be lost for that."""
        if self.reading is not self.solving:
            self.reading.deadline = max(self.reading.deadline, Budget(GRACE_SECONDS).deadline)

    def _give_up_command(self, lexer: Lexer) -> str:
        """After an error. Return the command's name, if the text had made one."""
        command = self._at_work_on
        if command is None:
            lexer.abandon()
        return "" if command is None else command.tokens[1]

    def _decided(self, file: str, decide: Decide | None) -> Evidence:
        context = self.context
        try:
            evidence = context.decide() if decide is None else decide(context)
        except NotConjunctionError as error:
            refusal = context.refusal(file, error, "--engine fm takes only")
            if self.error_behavior() == "continued-execution":  # the query is counted already
                raise GaveUpError(str(refusal)) from None
            raise refusal from None
        if self._sequel != PERHAPS_A_QUERY:  # a wrong guess costs only time
            context.solver.free_large_engine()
            evidence.is_last_use = self._sequel == NOTHING and not self.keeps_terms
        return evidence

    def _execute(self, command: Command, name: str, items: list[int]) -> str | None:
        """The response. It is None if there is to be none, and empty if it is the caller's."""
        confirms = self.context.options.is_on(":print-success")
        if name == "reset":
            admits_functions = self.context.operators.admits_functions
            self.context = Context(self.reading, self.solving, self.takes_notes, self.notation)
            self.context.operators.admits_functions = admits_functions
        elif not self.context.execute(command, name, items):
            return "unsupported"
        if name in QUERIES:
            self.query += 1
            return ""
        if is_request(name):
            return ""
        if name == "echo":
            return command.tokens[items[0]]
        if name == "set-option":
            confirms = self.context.options.is_on(":print-success")
        return "success" if confirms else None

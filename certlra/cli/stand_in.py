"""A run in Z3's place: its parameters, its way with errors, and its exit statuses."""

import os
import sys
from time import perf_counter

from certlra.cli.solve import BAD_INPUT, REJECTED, UNKNOWN, Solve
from certlra.cli.z3_arguments import USAGE, Invocation, UsageError, is_parameter, read_invocation
from certlra.cli.z3_layout import Z3Console, Z3Responder
from certlra.formats.smtlib.lexer import Lexer, is_simple_symbol
from certlra.formats.smtlib.printing import string_text
from certlra.formats.text import open_input
from certlra.session.driver import Turn, is_request
from certlra.session.options import folded
from certlra.support.errors import InputError
from certlra.terms.model import Valuation

# Z3's exit statuses.
SCRIPT_ERROR, MEMOUT, CANNOT_OPEN, BAD_FLAG, FATAL = 1, 101, 108, 109, 110
# The parameters that only this mode honours, with their defaults.
PARAMETERS = {
    "dump_models": "false",
    "memory_max_size": "0",
    "pp.decimal": "false",
    "pp.decimal_precision": "10",
    "smtlib2_compliant": "false",
    "stats": "false",
    "verbose": "0",
    "warning": "true",
}
# These ask for what is done anyway, or allow it to be left out.
ALWAYS_MET = frozenset(
    """model model.completion model.inline_def model_evaluator.completion model_validate
    pp.max_depth pp.min_alias_size proof type_check unsat_core well_sorted_check""".split()  # noqa: SIM905
)
# Besides requests, these commands of Z3's change nothing, so the script can do without them.
INERT_COMMANDS = ("apply", "display", "echo", "help", "help-tactic", "labels", "simplify")
MOST_DECIMALS = 100_000
LONGEST_RUN = 4_000_000  # seconds, which every system's timer can count


class StandIn(Solve):
    """The checker is always handed its text, which has the options from the command line too."""

    console: Z3Console

    def __init__(self, invocation: Invocation) -> None:
        super().__init__(invocation.path, None, True, False)
        self.invocation = invocation
        self.console = Z3Console(self.session, self.name)
        self.parameters = PARAMETERS.copy()
        self.options = self.session.context.options  # which outlive `reset`, as in Z3
        self.was_stopped = False
        if not sys.stdout.isatty():  # a tool has only passed on its own terminal
            self.session.solving.report = None

    def perform(self) -> int:
        """The whole run. Returns the exit status."""
        if self.invocation.seconds:
            _end_after(min(self.invocation.seconds, LONGEST_RUN))
        try:
            # Whether to warn has to be known first.
            for name, value in sorted(self.invocation.parameters, key=lambda p: p[0] != "warning"):
                self._set_from_command_line(name, value)
        except UsageError as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            return FATAL
        status = self.run(None)
        if self.invocation.prints_last_model and status not in (BAD_INPUT, REJECTED):
            self._print_model()
        if self.parameters["stats"] == "true":
            self.console.statistics(self.statistics())
        if status == REJECTED:
            return FATAL
        if self.was_stopped or self.certifier.was_interrupted:
            return UNKNOWN
        return SCRIPT_ERROR if self.console.errors else 0

    def stop(self, reason: str) -> None:
        self.was_stopped = True
        super().stop(reason)

    def _converse(self, lexer: Lexer) -> None:
        lexer.keep_text = True
        self.certifier.hand_on(self.options.commands())
        for turn in self.session.run_past_errors(lexer, self.certifier, self._forgive):
            if turn.name == "reset":
                commands, self.options = self.options.commands(), self.session.context.options
                self._carry_out(commands)
                self.certifier.hand_on(commands)
            elif turn.name == "set-option" and turn.response == "unsupported":
                turn.response = self._set_from_script(turn)
            elif turn.name == "echo" and self.parameters["smtlib2_compliant"] == "false":
                self.console.respond(turn.name, turn.response[1:-1].replace('""', '"'))
                continue
            self._take(turn)
            if self._is_called_off():
                return

    def _answer(self) -> None:
        start = perf_counter()
        super()._answer()
        if int(self.parameters["verbose"]) > 0:
            self.console.remark(f"query {self.session.query}: {perf_counter() - start:.3f} s")
        if self.parameters["dump_models"] == "true":
            self._print_model()

    def _response(self, request: Turn) -> str:
        name = folded(request.command.tokens[2][1:]) if request.name == "get-option" else ""
        return self.parameters.get(name) or self._responder().respond(request)

    def _forgive(self, command: str, error: InputError) -> None:
        is_inert = is_request(command) or command in INERT_COMMANDS
        if is_inert and self.session.error_behavior() != "immediate-exit":
            self.console.error(str(error))
        else:
            super()._forgive(command, error)

    def _responder(self) -> Z3Responder:
        decimals = min(int(self.parameters["pp.decimal_precision"]), MOST_DECIMALS)
        is_decimal = self.parameters["pp.decimal"] == "true"
        return Z3Responder(self.session, decimals if is_decimal else None)

    def _print_model(self) -> None:
        answer = self.session.context.answer
        evidence = None if answer is None or answer.reason else answer.evidence
        if evidence is not None and isinstance(evidence.result, Valuation):
            self.console.respond("get-model", self._responder().model_text(evidence.result))

    def _carry_out(self, commands: str) -> bool:
        """Set options, with no response. False if any is unsupported."""
        turns = self.session.run(Lexer("", iter([commands])))
        return "unsupported" not in [turn.response for turn in turns]

    def _set_from_command_line(self, name: str, value: str) -> None:
        if not is_parameter(name):
            raise UsageError(f"{name} is not a parameter")
        written = value if value.isdigit() or is_simple_symbol(value) else string_text(value)
        try:
            if not self._carry_out(f"(set-option :{name} {written})"):
                self._set_parameter(name, value)
        except InputError as error:
            raise UsageError(str(error).partition(" ")[2].removeprefix(":")) from None

    def _set_from_script(self, turn: Turn) -> str:
        """The response to an option that only Z3 may know."""
        command, items = turn.command, turn.items
        name = folded(command.tokens[items[0]][1:])
        name = "warning" if name == "print_warning" else name
        if not is_parameter(name):
            return turn.response
        try:
            self._set_parameter(name, command.text(items[1]) if len(items) > 1 else "")
        except UsageError as error:
            self._forgive(turn.name, command.error(items[-1], str(error)))
            return ""
        return "success" if self.options.is_on(":print-success") else ""

    def _set_parameter(self, name: str, value: str) -> None:
        if name not in PARAMETERS:
            if name not in ALWAYS_MET:
                self._warn(f"{name}={value} has no effect in certlra")
            return
        if PARAMETERS[name].isdigit() and not (value.isascii() and value.isdigit()):
            raise UsageError(f"{name} must be a whole number")
        if not PARAMETERS[name].isdigit() and value not in ("true", "false"):
            raise UsageError(f"{name} must be true or false")
        self.parameters[name] = value
        if name == "smtlib2_compliant" and value == "true":
            self._carry_out("(set-option :print-success true)")
        elif name == "memory_max_size" and int(value) > 0:
            from certlra.batch.confinement import limit_memory

            if not limit_memory(min(int(value), 2**32)):
                self._warn("this system cannot limit memory")

    def _warn(self, message: str) -> None:
        if self.parameters["warning"] == "true":
            self.console.remark(f"warning: {message}")


def stand_in_for(arguments: list[str]) -> StandIn | int:
    """A run that is ready, or the exit status if there is nothing to run."""
    try:
        invocation = read_invocation(arguments)
    except UsageError as error:
        print(
            f"error: {error}\n`certlra -?` lists the flags of Z3's that it takes", file=sys.stderr
        )
        return BAD_FLAG
    if invocation.shows:
        from certlra.cli.arguments import version_text

        print(USAGE if invocation.shows == "help" else version_text(), flush=True)
        return 0
    path = invocation.path
    try:
        if not os.path.exists(path) or os.path.isdir(path) or not os.access(path, os.R_OK):
            open_input(path).close()  # for the cause. A named pipe must be opened only once
    except InputError as error:
        print(f"(error {string_text(str(error))})", file=sys.stderr)
        return CANNOT_OPEN
    return StandIn(invocation)


def _end_after(seconds: int) -> None:
    """A thread, since the run may be waiting for input, and not every system has an alarm."""
    from threading import Timer

    def end() -> None:
        try:
            sys.stdout.write("timeout\n")
            sys.stdout.flush()
        finally:
            os._exit(0)

    timer = Timer(seconds, end)
    timer.daemon = True
    timer.start()

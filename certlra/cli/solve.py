"""The solve command."""

import os
import stat
import sys
from time import perf_counter

from certlra.cli.console import Console
from certlra.formats.smtlib.lexer import Lexer
from certlra.formats.sources import MPS, SMTLIB, Source, display_name, format_of, source_of
from certlra.formats.text import bounded_chunks, exact_chunks, open_input
from certlra.session.answers import Answer
from certlra.session.certifier import INPUT_ERRORS, READING, Certifier
from certlra.session.driver import Session, Turn, is_request
from certlra.support.budget import GRACE_SECONDS, Budget
from certlra.support.errors import InputError, OutOfTimeError, SelfCheckError
from certlra.support.notation import TYPE_CHECKING
from certlra.terms.model import Valuation

if TYPE_CHECKING:
    from certlra.cli.reports import Reports

ANSWERED, REJECTED, BAD_INPUT, UNKNOWN = 0, 1, 2, 3


class Solve:
    """One run. The session is kept, so that the process can end without freeing it."""

    def __init__(self, path: str, timeout: float | None, checks: bool, as_json: bool) -> None:
        self.path = path
        self.name = display_name(path)
        self.timeout = timeout
        self.start = perf_counter()
        solving, reading = Budget(), Budget()
        self.session = Session(reading, solving)
        self.session.admit_functions()
        self.console = Console(self.session, as_json)
        self.certifier = Certifier(self.name, None, solving, checks)
        self.certifier.outlives_interrupt = True
        self.prints_claims = False  # such as `optimal 3`, where SMT-LIB would have `sat`
        self.prints_models = False
        self.reports: Reports | None = None
        self.unanswered = 0
        self.is_piped = False
        if sys.stderr.isatty():
            solving.report = self._show_progress

    def run(self, proof: str | None, method: str = "simplex") -> int:
        session = self.session
        session.method = method
        try:
            self._interpret(proof)
        except INPUT_ERRORS as error:
            self.console.error(str(error))
            return BAD_INPUT
        except SelfCheckError as error:
            self.console.remark(
                f"error: the certificate for query {session.query} did not verify, so there "
                f"is no answer. This is a bug in certlra. The checker says: {error}"
            )
            return REJECTED
        except (OutOfTimeError, KeyboardInterrupt) as error:
            self.stop("timeout" if isinstance(error, OutOfTimeError) else "interrupted")
            return UNKNOWN
        finally:
            if self.certifier.file is not None:
                self.certifier.file.close()
            if self.reports is not None:
                self.reports.close_files()
        if session.query == 0 and self.path != "-":
            self.console.remark(f"{self.name}: there is no (check-sat), so there is no answer")
        is_incomplete = self._is_called_off() or (self.reports and self.reports.is_incomplete)
        return UNKNOWN if self.unanswered or is_incomplete else ANSWERED

    def stop(self, reason: str) -> None:
        """Answer the query at hand with `unknown`."""
        query = self.session.query + (self.certifier.phase == READING)
        self.console.answer(query, Answer(None, reason), False)

    def statistics(self) -> dict[str, int | float]:
        return {
            **self.session.context.solver.statistics(),
            "seconds-solving": round(self.certifier.seconds_solving, 4),
            "seconds-certifying": round(self.certifier.seconds_certifying, 4),
            "seconds": round(perf_counter() - self.start, 4),
        }

    def _interpret(self, proof: str | None) -> None:
        session, certifier, reports = self.session, self.certifier, self.reports
        with open_input(self.path) as file:
            status = os.fstat(file.fileno())
            if proof is not None:
                from certlra.formats.output_file import OutputFile

                if os.path.exists(proof) and os.path.samestat(status, os.stat(proof)):
                    raise InputError(f"{proof}: the certificate would overwrite the problem")
                certifier.save_to(OutputFile(proof))
            if reports is not None:
                reports.open_files(self.path, proof)
            if self.path == "-":
                session.seconds_per_command = self.timeout
                session.is_at_terminal = file.isatty()
                if session.is_at_terminal and not file.peek(1):  # its end can be seen only once
                    return
            elif self.timeout is not None:
                session.solving.renew(self.timeout)
                session.reading.renew(self.timeout + GRACE_SECONDS)
            piped = self.is_piped = self.path == "-" or not stat.S_ISREG(status.st_mode)
            # A session on standard input may go on for ever. A file is measured before any answer.
            chunks = (exact_chunks if self.path == "-" else bounded_chunks)(self.name, file)
            if format_of(self.path) == SMTLIB and not (reports and reports.needs_source()):
                lexer = Lexer(self.name, chunks, piped and certifier.checks)
                self._converse(lexer if piped else lexer.read_ahead())
            else:
                self._solve_whole(source_of(self.path, "".join(chunks), session.reading), piped)
        if certifier.file is not None and session.query > 0:
            certifier.file.commit()
        if reports is not None:
            reports.commit_files()

    def _solve_whole(self, source: Source, piped: bool) -> None:
        self.prints_claims = format_of(self.path) != SMTLIB
        if self.reports is not None:
            self.reports.source = source
        if source.program is None:
            self._converse(source.lexer(self.certifier.checks).read_ahead())
            return
        if piped or format_of(self.path) != MPS:
            self.certifier.hand_on(source.text)
        for _ in self.session.queries(source):
            self._answer()

    def _converse(self, lexer: Lexer) -> None:
        self.session.keeps_terms = self.prints_models or self.reports is not None
        if self.session.is_at_terminal:
            for turn in self.session.run_past_errors(lexer, self.certifier, self._forgive):
                self._take(turn)
                if self._is_called_off():
                    return
            return
        for turn in self.session.run(lexer, only_spoken=True):
            if turn.is_query and lexer.keep_text:
                self.certifier.hand_on(lexer.take_text())
            self._take(turn)
            if self._is_called_off():
                return

    def _is_called_off(self) -> bool:
        """Ctrl-C ends a stream. The rest of a file is read, as it is when time runs out."""
        return self.certifier.was_interrupted and self.is_piped

    def _take(self, turn: Turn) -> None:
        if turn.is_query:
            self._answer()
        elif turn.response:
            self.console.respond(turn.name, turn.response)
        elif is_request(turn.name) and not (turn.name == "get-objectives" and self.prints_claims):
            self._respond(turn)

    def _respond(self, request: Turn) -> None:
        from certlra.cli.requests import UnavailableError

        try:
            self.console.respond(request.name, self._response(request))
        except UnavailableError as cause:
            error = request.command.error(0, str(cause))
            if self.session.error_behavior() == "immediate-exit":
                raise error from None
            self.console.error(str(error))
        except InputError as error:
            self._forgive(request.name, error)

    def _response(self, request: Turn) -> str:
        from certlra.cli.requests import Responder

        return Responder(self.session).respond(request)

    def _forgive(self, command: str, error: InputError) -> None:
        """A program that drives us might not notice the error, and would trust the next answer."""
        if self.session.error_behavior() != "continued-execution":
            raise error
        self.console.error(str(error))

    def _answer(self) -> None:
        session = self.session
        answer = session.answer(self.certifier)
        evidence = answer.evidence
        if answer.cause:
            self.console.remark(f"query {session.query}: {answer.cause}")
        if answer.status == "unknown":
            self.unanswered += 1
        self.console.answer(session.query, answer, self.prints_claims)
        if self.prints_models and evidence is not None and isinstance(evidence.result, Valuation):
            self.console.model(session.context.declared_values(evidence.result))
        if self.reports is not None:
            self.reports.follow(evidence)

    def _show_progress(self) -> None:
        from certlra.cli.progress import query_progress

        self.console.progress(
            query_progress(self.session, self.certifier, perf_counter() - self.start)
        )

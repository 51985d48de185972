"""Solves a query, writes its section of the certificate, and has the checker verify that."""

from itertools import chain
from time import perf_counter

import certlra_check
from certlra.certificate.writer import HEADER, unknown_section
from certlra.session.answers import INCOMPLETE, TIMEOUT, Answer, Evidence
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError, SelfCheckError
from certlra.support.notation import TYPE_CHECKING, Callable, Iterator

if TYPE_CHECKING:
    from certlra.formats.output_file import OutputFile

INPUT_ERRORS = (InputError, certlra_check.InputError)  # either reader may refuse a problem
READING, SOLVING, CERTIFYING = "reading", "solving", "certifying"


class _CheckersReading:
    """The problem as the checker reads it: from the file of that name, unless it is given text."""

    def __init__(self, name: str, text: str | None) -> None:
        self.script = certlra_check.Script(name)
        self.queries: Iterator[certlra_check.Query] = self.script.queries(text)
        self.unread: list[str] = []
        self.count = 0
        self.latest: certlra_check.Query | None = None

    def query(self, number: int) -> certlra_check.Query:
        """The latest one, or a later one. Any between are passed over."""
        if self.unread:
            self.queries = iter(list(self.script.queries("".join(self.unread))))
            self.unread = []
        while self.count < number:
            self.latest, self.count = next(self.queries, None), self.count + 1
        if self.latest is None or self.count != number:
            raise SelfCheckError("the checker does not find this query in the problem")
        return self.latest


class Certifier:
    """Certifies the queries of one problem, in order, within a budget.

    Given the problem's text, it keeps each section with its answer. Otherwise a section is never
    whole in memory: it streams to the checker, and to the file if there is one.
    """

    def __init__(self, name: str, text: str | None, budget: Budget, checks: bool = True) -> None:
        self.name = name
        self.budget = budget
        self.checks = checks
        self.file: OutputFile | None = None
        self.phase = READING
        self.seconds_solving = 0.0
        self.seconds_certifying = 0.0
        self._keeps_sections = text is not None
        self._problem = _CheckersReading(name, text)

    def save_to(self, file: "OutputFile") -> None:
        self.file = file
        file.write(HEADER)
        file.keep()

    def hand_on(self, text: str) -> None:
        """More of a problem that the checker cannot read for itself: a pipe, or a translation."""
        self._problem.unread.append(text)

    def certify(self, query: int, decide: Callable[[], Evidence]) -> Answer:
        """Solve, write and check. Raises SelfCheckError if the checker does not agree."""
        try:
            answer = self._checked(query, self._solved(decide))
        except OutOfTimeError:
            answer = self._unanswered(query, TIMEOUT)
        except GaveUpError as error:
            answer = self._unanswered(query, INCOMPLETE, str(error))
        if self.file is not None:
            self.file.keep()
        self.phase = READING
        return answer

    def confirm(self, query: int, evidence: Evidence) -> Answer:
        """Certify what has been found already."""
        return self.certify(query, lambda: evidence)

    def finish(self) -> None:
        """Have the checker read the rest of a problem's text, in which no query may be left."""
        if next(self._problem.queries, None) is not None:
            raise SelfCheckError("the checker finds a further query in the problem")

    def _solved(self, decide: Callable[[], Evidence]) -> Evidence:
        self.phase, start = SOLVING, perf_counter()
        try:
            return decide()
        finally:
            self.seconds_solving += perf_counter() - start

    def _checked(self, query: int, evidence: Evidence) -> Answer:
        self.phase, start = CERTIFYING, perf_counter()
        answer, deadline = Answer(evidence, evidence.reason), self.budget.deadline
        if evidence.reason:  # the best model is worth checking, though the time is up
            self.budget.renew(None)
        kept: list[str] = []
        pieces = self._written(evidence.section(query), kept)
        if self.checks and evidence.is_last_use and evidence.is_large_model():
            pieces = iter(list(pieces))
            evidence.terms.discard()  # the checker's own will need as much memory
        if self.checks:
            self._verify(query, evidence, pieces)
            of_model = evidence.of_model_alone()  # which a request may print
            if of_model is not None:
                self._verify(query, of_model, of_model.section(query))
            answer.is_checked = True
        elif self.file is not None or self._keeps_sections:
            for _ in pieces:
                pass
        answer.section = "".join(kept)
        self.budget.deadline = deadline
        self.seconds_certifying += perf_counter() - start
        return answer

    def _written(self, section: Iterator[str], kept: list[str]) -> Iterator[str]:
        for piece in section:
            self.budget.poll()
            if self.file is not None:
                self.file.write(piece)
            if self._keeps_sections:
                kept.append(piece)
            yield piece

    def _verify(self, query: int, evidence: Evidence, pieces: Iterator[str]) -> None:
        lines = chain.from_iterable(piece[:-1].split("\n") for piece in pieces)
        verdict = certlra_check.verify_section(self._problem.query(query), lines)
        outcome = "verified" if evidence.settles_query() else "unknown"
        if verdict[0] != outcome or list(verdict.claims) != evidence.claims():
            raise SelfCheckError(": ".join(verdict))
        if next(lines, None) is not None:
            raise SelfCheckError("the section goes on past what the checker verified")

    def _unanswered(self, query: int, reason: str, cause: str = "") -> Answer:
        if self.file is not None:
            self.file.discard_unkept()
            self.file.write(unknown_section(query))
        return Answer(None, reason, cause)

"""Solves a query, writes its section of the certificate, and has the checker verify that."""

from itertools import chain
from time import perf_counter

import certlra_check
from certlra.certificate.writer import HEADER, unknown_section
from certlra.session.answers import INCOMPLETE, INTERRUPTED, TIMEOUT, UNKNOWN, Answer, Evidence
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError, SelfCheckError
from certlra.support.notation import TYPE_CHECKING, Callable, Iterator

if TYPE_CHECKING:
    from certlra.formats.output_file import OutputFile
    from certlra.session.context import Context
    from certlra.terms.table import Terms

INPUT_ERRORS = (InputError, certlra_check.InputError)  # either reader may refuse a problem
READING, SOLVING, CERTIFYING = "reading", "solving", "certifying"
Watch = Callable[[str], None]  # is shown each piece of a certificate, before the checker is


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
        self.keeps_best = True  # off for a caller that has no use for an unknown answer
        self.outlives_interrupt = False  # on for one that looks at `was_interrupted`
        self.was_interrupted = False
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
        deadline = self.budget.deadline
        try:
            with HeldInterrupt():
                evidence = self.solved(decide)
                if evidence.reason:  # the best model is worth checking, though the time is up
                    self.budget.renew(None)
                return self.checked(query, Answer(evidence, evidence.reason), evidence.terms)
        except OutOfTimeError:
            return self.unanswered(query, TIMEOUT)
        except GaveUpError as error:
            return self.unanswered(query, INCOMPLETE, str(error))
        except KeyboardInterrupt:
            self.phase = CERTIFYING  # the query has no answer, though its check may have ended
            raise
        finally:
            self.budget.deadline = deadline

    def certify_best(
        self, query: int, decide: Callable[[], Evidence], context: "Context"
    ) -> Answer:
        """As `certify`, but a search for optima that stops short gives all that it has got."""
        if self.was_interrupted:
            return self.unanswered(query, INTERRUPTED)
        if not (context.stack.aims and self.keeps_best):
            return self.certify(query, decide)
        from certlra.session.stopping import StoppableQuery

        return StoppableQuery(self, query, context).answer(decide)

    def confirm(self, query: int, evidence: Evidence) -> Answer:
        """Certify what has been found already."""
        return self.certify(query, lambda: evidence)

    def finish(self) -> None:
        """Have the checker read the rest of a problem's text, in which no query may be left."""
        if next(self._problem.queries, None) is not None:
            raise SelfCheckError("the checker finds a further query in the problem")

    def solved(self, decide: Callable[[], Evidence]) -> Evidence:
        self.phase, start = SOLVING, perf_counter()
        try:
            evidence = decide()
        finally:
            self.seconds_solving += perf_counter() - start
        if evidence.reason == INTERRUPTED:  # the search has kept its best model in the context
            raise KeyboardInterrupt
        return evidence

    def checked(
        self, query: int, answer: Answer, terms: "Terms", watch: Watch | None = None
    ) -> Answer:
        """Write and check an answer. It takes the place of any that was cut short."""
        self.phase, start = CERTIFYING, perf_counter()
        if self.file is not None:
            self.file.discard_unkept()
        kept: list[str] = []
        pieces = self._written(answer.pieces(query, terms), kept, watch)
        try:
            if self.checks:
                self._verify_answer(query, answer, pieces)
            elif self.file is not None or self._keeps_sections:
                for _ in pieces:
                    pass
        finally:
            self.seconds_certifying += perf_counter() - start
        answer.is_checked, answer.section = self.checks, "".join(kept)
        return self._concluded(answer)

    def unanswered(self, query: int, reason: str, cause: str = "") -> Answer:
        if self.file is not None:
            self.file.discard_unkept()
            self.file.write(unknown_section(query))
        return self._concluded(Answer(None, reason, cause))

    def _concluded(self, answer: Answer) -> Answer:
        if self.file is not None:
            self.file.keep()
        self.phase = READING
        return answer

    def _written(
        self, section: Iterator[str], kept: list[str], watch: Watch | None
    ) -> Iterator[str]:
        for piece in section:
            if watch is not None:
                watch(piece)
            self.budget.poll()
            if self.file is not None:
                self.file.write(piece)
            if self._keeps_sections:
                kept.append(piece)
            yield piece

    def _verify_answer(self, query: int, answer: Answer, pieces: Iterator[str]) -> None:
        evidence = answer.evidence
        if evidence is not None and evidence.is_last_use and evidence.is_large_model():
            pieces = iter(list(pieces))
            evidence.terms.discard()  # the checker's own will need as much memory
        self._verify(query, answer, pieces)
        of_model = None if evidence is None else evidence.of_model_alone()  # which may be printed
        if of_model is not None:
            self._verify(query, Answer(of_model, ""), of_model.section(query))

    def _verify(self, query: int, answer: Answer, pieces: Iterator[str]) -> None:
        lines = chain.from_iterable(piece[:-1].split("\n") for piece in pieces)
        verdict = certlra_check.verify_section(self._problem.query(query), lines)
        outcome = "unknown" if answer.status == UNKNOWN else "verified"
        if verdict[0] != outcome or list(verdict.claims) != answer.claims():
            raise SelfCheckError(": ".join(verdict))
        if next(lines, None) is not None:
            raise SelfCheckError("the section goes on past what the checker verified")

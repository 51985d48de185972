"""A verified certificate for a whole problem, from a file or by solving, and its sections."""

from collections.abc import Callable, Iterator
from itertools import groupby

from certlra.certificate.reading import Section, split_sections
from certlra.certificate.writer import HEADER, unknown_section
from certlra.formats.sources import Source
from certlra.formats.text import read_text
from certlra.session.answers import INCOMPLETE, TIMEOUT
from certlra.session.certified import solved
from certlra.session.certifier import Certifier
from certlra.session.context import Context
from certlra.session.driver import Decide, Session
from certlra.session.replay import queries
from certlra.session.stored import verdicts
from certlra.support.budget import GRACE_SECONDS, Budget
from certlra.support.errors import InputError, SelfCheckError

Watch = Callable[[Session, Certifier], None]  # is shown the two before they start work
REASONS = {TIMEOUT: "out of time", INCOMPLETE: "the search gave up"}
LINES_PER_POLL = 1024


def certificate_for(
    source: Source, path: str | None, budget: Budget, decide: Decide | None = None
) -> str:
    """The one in a file, some of whose sections may claim nothing, or else a new one."""
    if not path:
        return solved(source, budget, decide)[0]
    text = read_text(path)
    for outcome, detail in verdicts(source.name, source.text, _polling(text.split("\n"), budget)):
        if outcome == "rejected":
            raise SelfCheckError(f"{outcome}: {detail}")
    return text


def _polling(lines: list[str], budget: Budget) -> Iterator[str]:
    for start in range(0, len(lines), LINES_PER_POLL):
        budget.poll()
        yield from lines[start : start + LINES_PER_POLL]


def attempted(
    source: Source, budget: Budget, decide: Decide, watch: Watch | None
) -> tuple[str, dict[int, str]]:
    """A new certificate, and the reason for each query that it leaves unsettled."""
    reading = Budget()
    reading.deadline, reading.report = budget.deadline + GRACE_SECONDS, budget.report
    session, certifier = Session(reading, budget), Certifier(source.name, source.text, budget)
    session.admit_functions()
    certifier.outlives_interrupt = True
    if watch is not None:
        watch(session, certifier)
    sections, reasons = [HEADER], {}
    for _ in session.queries(source):
        answer = session.answer(certifier, decide)
        sections.append(answer.section or unknown_section(session.query))
        if answer.reason:
            reasons[session.query] = answer.cause or REASONS.get(answer.reason, answer.reason)
    if session.query == 0:
        raise InputError(f"{source.name}: there is no (check-sat), so there is no answer")
    if session.query not in reasons:  # or else the checker may not have read that far
        certifier.finish()
    return "".join(sections), reasons


def sections_by_query(
    source: Source, text: str, budget: Budget
) -> Iterator[tuple[Context, list[Section]]]:
    """The state at each query, with notes, and its sections over the same terms."""
    for context, group in zip(queries(source, budget, True), grouped_sections(text), strict=True):
        yield context, read_sections(context, group)


def grouped_sections(text: str) -> list[list[list[str]]]:
    """For each query, the lines of each of its sections."""
    groups = groupby(split_sections(text), key=lambda lines: lines[0].split()[1])
    return [list(group) for _, group in groups]


def read_sections(context: Context, group: list[list[str]]) -> list[Section]:
    declared = context.declared()
    admits_functions = context.operators.admits_functions
    return [Section(context.terms, declared, lines, admits_functions) for lines in group]

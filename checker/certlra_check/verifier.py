"""Matches the sections of a certificate with the queries of a problem, and gives the verdicts."""

from certlra_check.files import InputError, read_lines
from certlra_check.kernel.claims import Bound, Feasible, Optimal, Unsat
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Iterable, Iterator
from certlra_check.readers.lines import Lines
from certlra_check.readers.sections import (
    read_claim,
    require_no_evidence,
    skip_section,
    verify_evidence,
)
from certlra_check.script import Query, Script
from certlra_check.verdicts import Verdict


def verify_files(problem: str, certificate: str, text: str | None = None) -> Iterator[Verdict]:
    """Verify a certificate file against a problem's file, or against its text if that is given."""
    return verify_lines(Script(problem).queries(text), read_lines(certificate))


def verify_lines(queries: Iterable[Query], lines: Iterable[str]) -> Iterator[Verdict]:
    """A verdict for each query, and one more if the certificate as a whole is at fault."""
    certificate = Lines(lines)
    has_queries = False
    try:
        certificate.advance()
        if certificate.words() != ["certlra", "1"]:
            raise InvalidError("expected 'certlra 1': this is no certificate of that version")
        for query in queries:
            has_queries = True
            yield _verdict_on(query, certificate)
        if certificate.advance():
            raise InvalidError("the problem has no further query")
    except InvalidError as error:
        yield _rejection(certificate, str(error))
        return
    if not has_queries:
        raise InputError("there is no check-sat in the problem, and so nothing to verify")


def verify_section(query: Query, lines: Iterable[str]) -> Verdict:
    """Verify one query, given its lines from `query` to the last `end`."""
    return _verdict_on(query, Lines(lines))


def _verdict_on(query: Query, lines: Lines) -> Verdict:
    """Read a query's sections. A fault in one is a verdict too."""
    try:
        return _verify_sections(query, lines)
    except InvalidError as error:
        note = " (under :opt.priority box, each objective stands alone)"
        rejection = _rejection(lines, str(error) + (note if len(query.problems) > 1 else ""))
        skip_section(lines)
        return rejection


def _verify_sections(query: Query, lines: Lines) -> Verdict:
    """A query has a section for each problem that it leads to, as long as each is settled.

    The problem that is left open may have a section with a bound before its own.
    """
    waiting = query.problems[::-1]
    shown: list[str] = []
    follows_bound = False
    while waiting:
        problem = waiting.pop()
        claim = read_claim(lines, query.number, problem, follows_bound)
        if claim is None:
            require_no_evidence(lines)
            reason = "the certificate makes no claim"
            if follows_bound:
                reason = ", ".join(shown) + ", which is not proved to be reached"
            return Verdict(("unknown", reason), tuple(shown))
        as_written = " ".join(lines.words()[2:])
        verify_evidence(lines, claim)
        shown.append(as_written)
        if isinstance(claim, Bound):
            follows_bound = True
            waiting.append(problem)
        if isinstance(claim, Feasible):
            reason = ", ".join(shown) + ", which is not proved optimal"
            return Verdict(("unknown", reason), tuple(shown))
        if isinstance(claim, Unsat):
            break  # the other problems have the same formulas
        if isinstance(claim, Optimal) and len(problem.objectives) > 1:
            waiting.append(claim.remaining_problem())
    return Verdict(("verified", ", ".join(shown)), tuple(shown))


def _rejection(lines: Lines, reason: str) -> Verdict:
    """The verdict for a fault on the current line."""
    return Verdict(("rejected", lines.place() + reason))

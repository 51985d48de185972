"""Matches the sections of a certificate with the queries of a problem."""

from collections.abc import Iterable, Iterator

from certlra_check.files import InputError, InvalidError, read_lines
from certlra_check.model import Model
from certlra_check.refutation import Refutation
from certlra_check.script import Query, Script

Verdict = tuple[str, str]  # verified and the answer, or else rejected or unknown and the reason


class Certificate:
    def __init__(self, lines: Iterable[str]) -> None:
        self.lines, self.number, self.line = iter(lines), 0, ""
        self.words: list[str] = []

    def advance(self) -> bool:
        """Move to the next line that is neither blank nor a comment, if there is one."""
        for line in self.lines:
            self.number, self.line, self.words = self.number + 1, line, line.split()
            if self.words and not self.words[0].startswith("#"):
                return True
        self.words = []
        return False

    def rejection(self, reason: object) -> Verdict:
        rule = ascii(self.words[0][:20])[1:-1] + ": " if self.words else ""
        return "rejected", f"line {max(self.number, 1)}: {rule}{reason}"

    def verify(self, query: Query) -> Verdict:
        number, terms, formulas = query
        try:
            claim = " ".join(self.words[2:]) if self.advance() else ""
            if self.words[:2] != ["query", str(number)] or claim not in ("sat", "unsat", "unknown"):
                raise InvalidError(f"expected 'query {number}' and sat, unsat or unknown")
            proof = Model(terms, formulas) if claim == "sat" else Refutation(terms, formulas)
            while self.advance() and self.words != ["end"]:
                if claim == "unknown":
                    raise InvalidError("a section that claims unknown must be empty")
                proof.read(self.words, self.line)
            if not self.words:
                raise InvalidError("the certificate is cut short")
            if claim == "unknown":
                return "unknown", "the certificate makes no claim"
            proof.finish()
        except InvalidError as error:
            rejection = self.rejection(error)
            while self.words != ["end"] and self.advance():
                pass
            return rejection
        return "verified", claim


def verify_section(query: Query, lines: Iterable[str]) -> Verdict:
    """Verify one query, given the lines of its section from `query` to `end`."""
    return Certificate(lines).verify(query)


def verify_files(problem: str, certificate: str, text: str | None = None) -> Iterator[Verdict]:
    """Verify a certificate file against a problem's file, or against its text if that is given."""
    return verify_lines(Script(problem).queries(text), read_lines(certificate))


def verify_lines(queries: Iterable[Query], lines: Iterable[str]) -> Iterator[Verdict]:
    """A verdict for each query, and one more if the certificate as a whole is at fault."""
    sections, number = Certificate(lines), 0
    try:
        if not sections.advance() or sections.words != ["certlra", "1"]:
            raise InvalidError("expected 'certlra 1': this is no certificate of that version")
        for query in queries:
            number += 1
            yield sections.verify(query)
        if sections.advance():
            raise InvalidError("the problem has no further query")
        if number == 0:
            raise InputError("there is no check-sat in the problem, and so nothing to verify")
    except InvalidError as error:
        yield sections.rejection(error)

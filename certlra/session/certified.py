"""Certificates held in memory, each with its problem."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass

from certlra.certificate.writer import HEADER
from certlra.formats.output_file import OutputFile
from certlra.formats.sources import Source
from certlra.session.answers import UNSAT, Answer, Evidence
from certlra.session.certifier import Certifier
from certlra.session.context import Context
from certlra.session.driver import Decide, Session
from certlra.session.stored import verdicts
from certlra.support.budget import Budget
from certlra.support.digits import long_numbers
from certlra.support.errors import InputError, SelfCheckError

NO_FILE = "<problem>"


@dataclass(frozen=True, repr=False)
class Certificate:
    """An SMT-LIB problem, and the text of a certificate for its queries."""

    problem: str
    text: str

    def verify(self) -> bool:
        """Whether the checker verifies an answer to every query."""
        with long_numbers():
            found = list(verdicts(NO_FILE, self.problem, self.text.split("\n")))
        return all(outcome == "verified" for outcome, _ in found)

    def save(
        self, problem_path: str | os.PathLike[str], certificate_path: str | os.PathLike[str]
    ) -> None:
        """Write the two files that `certlra-check` takes. Each appears whole or not at all."""
        paths = os.fspath(problem_path), os.fspath(certificate_path)
        if os.path.realpath(paths[0]) == os.path.realpath(paths[1]):
            raise ValueError("the problem and the certificate need two different files")
        with closing(OutputFile(paths[0])) as problem, closing(OutputFile(paths[1])) as text:
            problem.write(self.problem)
            text.write(self.text)
            problem.commit()
            text.commit()


def certify_alone(
    problem: str, decide: Callable[[], Evidence], context: Context
) -> tuple[Answer, Certificate | None, bool]:
    """For a problem with one query. An answer that shows nothing has no certificate.

    The last result says whether Ctrl-C was pressed, which the caller is to pass on.
    """
    certifier = Certifier(NO_FILE, problem, context.solver.budget)
    certifier.outlives_interrupt = True
    answer, certificate = certifier.certify_best(1, decide, context), None
    if answer.section:
        certifier.finish()
        certificate = Certificate(problem, HEADER + answer.section)
    return answer, certificate, certifier.was_interrupted


def checked(problem: str, found: list[Evidence], budget: Budget) -> Certificate:
    """The certificate for evidence that is at hand, and settles each query in turn."""
    certifier = Certifier(NO_FILE, problem, budget)
    answers = (certifier.confirm(query, evidence) for query, evidence in enumerate(found, 1))
    return Certificate(problem, _gathered(certifier, answers)[0])


def solved(source: Source, budget: Budget, decide: Decide | None = None) -> tuple[str, list[str]]:
    """The text of a certificate that settles every query, and what it claims about each."""
    session, certifier = Session(budget, budget), Certifier(source.name, source.text, budget)
    session.admit_functions()
    certifier.keeps_best = False
    answers = (session.answer(certifier, decide) for _ in session.queries(source))
    return _gathered(certifier, answers)


def refute_all(problem: str, budget: Budget) -> Certificate:
    """Solve a problem of ours whose every query must be unsat."""
    text, claims = solved(Source(NO_FILE, problem), budget)
    for claim in claims:
        if claim != UNSAT:
            raise SelfCheckError(f"verified: {claim}")
    return Certificate(problem, text)


def _gathered(certifier: Certifier, answers: Iterator[Answer]) -> tuple[str, list[str]]:
    sections, claims = [HEADER], []
    for answer in answers:
        claims.append(answer.settled().claim())
        sections.append(answer.section)
    if not claims:
        raise InputError(f"{certifier.name}: there is no (check-sat), so there is no answer")
    certifier.finish()
    return "".join(sections), claims

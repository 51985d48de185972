"""Takes a growing script to a session. The solver and the checker each read a command once."""

from fractions import Fraction
from typing import TYPE_CHECKING

from certlra.certificate.writer import HEADER
from certlra.formats.sources import Source
from certlra.session.answers import SAT, UNSAT, Answer
from certlra.session.certifier import INPUT_ERRORS, Certifier
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.support.digits import long_numbers
from certlra.terms.rational import Rational
from certlra.z3.expressions import ExprRef
from certlra.z3.models import ModelRef, model_in
from certlra.z3.problems import ProblemWriter
from certlra.z3.z3types import Z3Exception

if TYPE_CHECKING:
    from certlra.session.certified import Certificate

NAME = "<z3py>"


class Reply:
    """What is verified about one query."""

    def __init__(self, status: str, reason: str = "") -> None:
        self.status = status
        self.reason = reason
        self.model: ModelRef | None = None
        self.core: list[ExprRef] = []
        self.optima: list[tuple[str, Fraction]] = []  # each outcome, with its value
        self.bound: Fraction | None = None  # for an objective whose search was stopped
        self.commands: list[str] = []
        self.section = ""

    def certificate(self) -> "Certificate":
        """For this query alone."""
        from certlra.session.certified import Certificate

        if not self.section:
            raise Z3Exception("the latest check has no certificate")
        heading = "\n" + " ".join(self.section.split(" ", 2)[:2]) + " "
        text = (HEADER + self.section).replace(heading, "\nquery 1 ")
        return Certificate("".join(self.commands), text)


class CheckedScript(ProblemWriter):
    """The commands are the record. The session follows them, and is made anew if it breaks off."""

    def __init__(self) -> None:
        super().__init__()
        self.budget = Budget()
        self._pair: tuple[Session, Certifier] | None = None
        self._sent = 0  # of the commands
        self._unsent_pops = 0

    def pop(self) -> None:
        super().pop()
        if len(self.commands) < self._sent:
            self._sent = len(self.commands)
            self._unsent_pops += 1

    def ask(self, assumptions: list[ExprRef]) -> Reply:
        with long_numbers():
            query = f"(check-sat-assuming ({' '.join(map(self.term, assumptions))}))\n"
            try:
                answer, formulas = self._answer(query)
            except BaseException as error:
                self._pair, self._sent, self._unsent_pops = None, 0, 0
                if isinstance(error, INPUT_ERRORS):
                    raise Z3Exception(str(error).split(": ", 1)[-1]) from None
                raise
            reply, evidence = Reply(answer.status, answer.cause or answer.reason), answer.evidence
            reply.commands, reply.section = [*self.commands, query], answer.section
            reply.bound = None if answer.bound is None else _fraction(answer.bound.value)
            if evidence is not None and answer.status == UNSAT:
                used = [assumptions[i - formulas] for i in evidence.core() if i >= formulas]
                reply.core = list(dict.fromkeys(used))
            elif evidence is not None:
                alone = evidence.of_model_alone() if answer.status == SAT else None
                section = answer.section if alone is None else "".join(alone.section(1))
                reply.optima = [(each.outcome, _fraction(each.value)) for each in evidence.optima]
                last = section[section.rfind("\nquery ") + 1 :]
                reply.model = model_in(last, self.meanings, self.elements)
        return reply

    def counts(self) -> dict[str, int]:
        return {} if self._pair is None else self._pair[0].context.solver.statistics()

    def _answer(self, query: str) -> tuple[Answer, int]:
        """With it, the number of assertions in force."""
        if self._pair is None:
            self._pair = Session(Budget(), self.budget), Certifier(NAME, "", self.budget)
            self._pair[0].admit_functions()
        session, certifier = self._pair
        pops = f"(pop {self._unsent_pops})\n" if self._unsent_pops else ""
        text = pops + "".join(self.commands[self._sent :]) + query
        self._sent, self._unsent_pops = len(self.commands), 0
        certifier.hand_on(text)
        for _ in session.run(Source(NAME, text).lexer(), only_spoken=True):
            pass
        return session.answer(certifier), len(session.context.stack.assertions)


def _fraction(value: Rational) -> Fraction:
    return Fraction(value.numerator, value.denominator)

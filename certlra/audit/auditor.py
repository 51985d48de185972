"""An audit of one problem, from a saved answer or by running the solver."""

from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, suppress
from dataclasses import dataclass
from fractions import Fraction
from io import StringIO

from certlra.audit.asking import ask
from certlra.audit.claimed import Allowance
from certlra.audit.evidence import tree_of
from certlra.audit.findings import REFUTED, UNDECIDED, Finding
from certlra.audit.programs import judge_program
from certlra.audit.responses import read_claims
from certlra.audit.running import SolverCommand
from certlra.audit.scripts import judge_script
from certlra.audit.shrinking import shrink_lines, shrink_script
from certlra.audit.solutions.reading import joined, read_solution
from certlra.audit.solutions.reported import ReportedSolution
from certlra.formats.sources import SMTLIB, Source, format_of, source_of
from certlra.formats.text import read_text
from certlra.formats.trees import Tree
from certlra.session.certifier import INPUT_ERRORS
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.support.errors import InputError


@dataclass
class Auditor:
    """`seconds` limits the solver, and then certlra. `report` shows certlra's progress."""

    seconds: float
    tolerance: Fraction
    gap: Fraction | None = None
    report: Callable[[], None] | None = None

    def saved(self, source: Source, *paths: str) -> Iterator[Finding]:
        """For a program, several files may tell of one run."""
        if source.program is not None:
            solution, *rest = [read_solution(p, read_text(p), source.program) for p in paths]
            for path, other in zip(paths[1:], rest, strict=True):
                both = joined(solution, other)
                if both is None:
                    raise InputError(f"{path}: it disagrees with {paths[0]}, so audit each alone")
                solution = both
            return self._program(source, solution)
        if len(paths) > 1:
            raise InputError("--answer: only an LP or MPS file takes more than one")
        text = read_text(paths[0], exact=True)
        claims = read_claims(text, _commands(source))
        if not any(claim.answer or claim.error for claim in claims) and "(error" not in text:
            raise InputError(f"{paths[0]}: there is no sat, unsat or unknown in it")
        return judge_script(source, claims, "", self._budget())

    def running(self, source: Source, command: SolverCommand) -> Iterator[Finding]:
        if source.program is None:
            claims, complaint = ask(command, _commands(source))
            return judge_script(source, claims, complaint, self._budget())
        run = command.run(source.file_text, format_of(source.name))
        try:
            solution = read_solution("its output", run.output or run.log, source.program)
        except InputError as error:
            return iter([Finding(UNDECIDED, "no answer", run.complaint or str(error))])
        with suppress(InputError):  # a log only adds to a solution file
            solution = joined(solution, read_solution("", run.log, source.program)) or solution
        return self._program(source, solution)

    def shrunk(self, source: Source, command: SolverCommand) -> str:
        """A smaller problem in the same format, on which the solver is still refuted."""

        def is_refuted(text: str) -> bool:
            try:
                with redirect_stderr(StringIO()):  # the file's warnings were given once
                    smaller = source_of(source.name, text, Budget())
                findings = self.running(smaller, command)
                return any(f.verdict == REFUTED and not f.follows_error for f in findings)
            except INPUT_ERRORS:
                return False

        if format_of(source.name) == SMTLIB:
            return shrink_script(_commands(source), is_refuted)
        return shrink_lines(source.file_text, is_refuted)

    def _program(self, source: Source, solution: ReportedSolution) -> Iterator[Finding]:
        allowance = Allowance(self.tolerance, self.gap)
        yield judge_program(source, solution, allowance, self._budget(), self.seconds)

    def _budget(self) -> Budget:
        budget = Budget(self.seconds)
        budget.report = self.report
        return budget


def _commands(source: Source) -> list[Tree]:
    """Up to `exit`, of a script that is well formed and has a query."""
    session = Session(Budget(), Budget())
    session.admit_functions()
    script: list[Tree] = [
        tree_of(turn) for turn in session.run(source.lexer()) if turn.name != "exit"
    ]
    if session.query == 0:
        raise InputError(f"{source.name}: there is no (check-sat), so there is nothing to audit")
    return script

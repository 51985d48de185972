"""What a solver did with a file, and the figures drawn from many such results."""

import json
import re
from dataclasses import dataclass, field
from fractions import Fraction
from math import isclose
from statistics import geometric_mean

from benchmarks.process import Measurement

ANSWER = re.compile(r"sat|unsat|unknown|infeasible|unbounded|optimal \S+")
TOLERANCE = 1e-6
QSOPT_ANSWER = re.compile(r"\tValue = (\S+)|status = (INFEASIBLE|UNBOUNDED)")


@dataclass(frozen=True)
class Attempt:
    solver: str
    file: str
    answer: str  # the answers to its queries, or else timeout, unknown or failed
    seconds: float
    megabytes: float
    statistics: dict[str, float] = field(default_factory=dict)

    @property
    def solved(self) -> bool:
        return self.answer not in ("timeout", "unknown", "failed")

    @property
    def family(self) -> str:
        return self.file.split("/")[0] if "/" in self.file else "."


def interpret(solver: str, file: str, run: Measurement) -> Attempt:
    answers = []
    statistics: dict[str, float] = {}
    for line in run.output.splitlines():
        if solver.startswith("certlra") and line.endswith("}"):
            record = json.loads(line)
            statistics = record.get("statistics", statistics)
            line = record.get("answer", "")
        if solver == "qsopt-ex" and (found := QSOPT_ANSWER.fullmatch(line)):
            line = f"optimal {found[1]}" if found[1] else found[2].lower()
        if ANSWER.fullmatch(line):
            answers.append(line)
    if run.status is None:
        answer = "timeout"
    elif "unknown" in answers:
        answer = "unknown"
    else:
        answer = " ".join(answers) if answers and run.status == 0 else "failed"
    return Attempt(solver, file, answer, run.seconds, run.megabytes, statistics)


def score(results: list[Attempt], limit: float) -> float:
    """The geometric mean of time plus 0.1 s, with twice the limit for a file not solved."""
    return geometric_mean([(r.seconds if r.solved else 2 * limit) + 0.1 for r in results])


def faults(results: list[Attempt], expected: dict[str, str]) -> list[str]:
    """Failed runs, and answers that differ from the expected one or from each other."""
    found = [f"{r.solver} failed on {r.file}" for r in results if r.answer == "failed"]
    reference = {file: ("the table", answer) for file, answer in expected.items()}
    for result in results:
        if result.solved:
            source, answer = reference.setdefault(result.file, (result.solver, result.answer))
            if not _agree(answer, result.answer):
                found.append(
                    f"{result.file}: {result.solver} says {result.answer}, {source} {answer}"
                )
    return found


def _agree(first: str, second: str) -> bool:
    """An optimum that is marked with `~` is a float, and need only be near."""
    if "~" in first + second and first.startswith("optimal") and second.startswith("optimal"):
        one, other = (Fraction(answer.split()[1].lstrip("~")) for answer in (first, second))
        return isclose(one, other, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return first == second


def checking_share(results: list[Attempt]) -> float | None:
    """Time to write and check over time to solve, on unsat files that take over a second."""
    slow = [r.statistics for r in results if r.statistics and r.answer == "unsat" and r.seconds > 1]
    if not slow:
        return None
    certifying = sum(figures["seconds-certifying"] for figures in slow)
    return certifying / sum(figures["seconds-solving"] for figures in slow)

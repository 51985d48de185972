"""The line on a terminal that says what a slow command is doing."""

import sys
from collections.abc import Callable
from math import isfinite
from time import perf_counter

from certlra.certificate.standing import Standing, relative_gap
from certlra.formats.decimals import decimal_text, percentage
from certlra.session.certifier import READING, Certifier
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.terms.rational import Rational

PROGRESS_DIGITS = 8


def query_progress(session: Session, certifier: Certifier, seconds: float) -> str:
    counts = session.context.solver.statistics()
    work = [f"{counts.get(name, 0):,} {name}" for name in ("conflicts", "pivots")]
    standing = session.context.solver.standing
    figures = [] if standing is None else _figures(standing)
    start = [f"query {session.query}: {certifier.phase}", f"{seconds:.0f} s"]
    return ", ".join(start + (figures or work))  # both would not fit on a line


def _figures(standing: Standing) -> list[str]:
    """None of them is checked yet."""
    best = None if standing.best is None else standing.best.number(standing.objective.term)
    bound = None if standing.bound is None else standing.bound.value
    estimate = None if standing.prover is None else standing.prover.estimate()
    if estimate is not None and isfinite(estimate):
        bound = Rational(*estimate.as_integer_ratio())
    gap = None if best is None or bound is None else relative_gap(best, bound)
    figures = [
        f"{name} {decimal_text(value, PROGRESS_DIGITS)}"
        for name, value in (("best", best), ("bound", bound))
        if value is not None
    ]
    return figures if gap is None else [*figures, f"gap {percentage(gap)}"]


class Progress:
    """As a context manager, it leaves the line empty for whatever is printed next."""

    def __init__(self) -> None:
        self.doing = READING
        self.describe: Callable[[], str] | None = None  # in place of that, if it changes
        self.followed: tuple[Session, Certifier] | None = None
        self.start = perf_counter()
        self.is_shown = False

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def reporter(self) -> Callable[[], None] | None:
        """For a budget."""
        return self._show if sys.stderr.isatty() else None

    def budget(self, seconds: float | None) -> Budget:
        budget = Budget(seconds)
        budget.report = self.reporter()
        return budget

    def follow(self, session: Session, certifier: Certifier) -> None:
        self.followed = session, certifier

    def clear(self) -> None:
        if self.is_shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self.is_shown = False

    def _show(self) -> None:
        seconds = perf_counter() - self.start
        if self.followed is not None and self.followed[1].phase != READING:
            line = query_progress(*self.followed, seconds)
        else:
            line = f"{self.describe() if self.describe else self.doing}, {seconds:.0f} s"
        self.is_shown = True  # first, since Ctrl-C may come as soon as the line is seen
        print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)

"""Deadlines and progress.

This module stays interpreted. Python runs signal handlers only in interpreted code, so the call
to `poll` in every long compiled loop is also what lets Ctrl-C through.
"""

from time import monotonic

from certlra.support.errors import OutOfTimeError
from certlra.support.notation import Callable

SECONDS_BETWEEN_REPORTS = 1.0
# After the deadline the rest of a file is still read, briefly, so that each query gets its answer.
GRACE_SECONDS = 0.5


class Budget:
    def __init__(self, seconds: float | None = None) -> None:
        self.report: Callable[[], None] | None = None
        self.renew(seconds)

    def renew(self, seconds: float | None) -> None:
        now = monotonic()
        self.deadline = float("inf") if seconds is None else now + seconds
        self.next_report = now + SECONDS_BETWEEN_REPORTS

    def poll(self) -> None:
        now = monotonic()
        if now >= self.deadline:
            raise OutOfTimeError
        if self.report is not None and now >= self.next_report:
            self.next_report = now + SECONDS_BETWEEN_REPORTS
            self.report()

"""Deadlines and progress.

This module stays interpreted. Python runs signal handlers only in interpreted code, so the call
to `poll` in every long compiled loop is also what lets Ctrl-C through.
"""

import _signal  # type: ignore[import-not-found]  # `signal` would import `enum`
from _thread import get_ident
from time import monotonic

from certlra.support.errors import OutOfTimeError
from certlra.support.notation import Callable

SECONDS_BETWEEN_REPORTS = 1.0
# After the deadline the rest of a file is still read, briefly, so that each query gets its answer.
GRACE_SECONDS = 0.5

_interrupted: set[int] = set()  # the main thread, while a Ctrl-C is held for it


class HeldInterrupt:
    """Within this, Ctrl-C is raised only by a poll, or at the end.

    Python also runs handlers in the middle of a long product or quotient, and mypyc takes an
    exception there for a lack of memory. Nor could a checker go on that it had broken into.
    """

    def __enter__(self) -> None:
        self.held: list[int] = []
        for number in (_signal.SIGINT, _signal.SIGTERM):
            if _signal.getsignal(number) is _signal.default_int_handler:
                try:
                    _signal.signal(number, _hold)
                except ValueError:  # this is not the main thread, which alone is interrupted
                    return
                self.held.append(number)

    def __exit__(self, *_: object) -> None:
        for number in self.held:
            _signal.signal(number, _signal.default_int_handler)
        if self.held and take_interrupt():
            raise KeyboardInterrupt


def _hold(*_: object) -> None:
    _interrupted.add(get_ident())


def take_interrupt() -> bool:
    """Whether a Ctrl-C was being held. It is then the caller's to act on."""
    was_held = get_ident() in _interrupted
    _interrupted.discard(get_ident())
    return was_held


class Budget:
    def __init__(
        self, seconds: float | None = None, between_reports: float = SECONDS_BETWEEN_REPORTS
    ) -> None:
        self.between_reports = between_reports
        self.report: Callable[[], None] | None = None
        self.renew(seconds)

    def renew(self, seconds: float | None) -> None:
        now = monotonic()
        self.deadline = float("inf") if seconds is None else now + seconds
        self.next_report = now + self.between_reports

    def poll(self) -> None:
        if _interrupted and take_interrupt():
            raise KeyboardInterrupt
        now = monotonic()
        if now >= self.deadline:
            raise OutOfTimeError
        if self.report is not None and now >= self.next_report:
            self.next_report = now + self.between_reports
            self.report()

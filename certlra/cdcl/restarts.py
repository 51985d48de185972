"""Restart when recent learned clauses span more levels than usual."""

from typing import Final, final

from mypy_extensions import i64

FEWEST_CONFLICTS: Final = 10
MARGIN: Final = 1.15
RECENT_WINDOW: Final = 32
USUAL_WINDOW: Final = 8192


@final
class Restarts:
    def __init__(self) -> None:
        self.count: i64 = 0
        self.conflicts: i64 = 0
        self.last: i64 = 0  # the number of conflicts at the last restart
        self.recent_glue = 0.0
        self.usual_glue = 0.0

    def note_conflict(self, glue: i64) -> None:
        self.conflicts += 1
        recent, usual = min(self.conflicts, RECENT_WINDOW), min(self.conflicts, USUAL_WINDOW)
        self.recent_glue += (float(glue) - self.recent_glue) / float(recent)
        self.usual_glue += (float(glue) - self.usual_glue) / float(usual)

    def is_due(self) -> bool:
        ripe = self.conflicts - self.last >= FEWEST_CONFLICTS
        return ripe and self.recent_glue > MARGIN * self.usual_glue

    def note_restart(self) -> None:
        self.count += 1
        self.last = self.conflicts

"""Runs one command under a time limit, and measures it."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

KEPT_OUTPUT_BYTES = 1 << 20


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    status: int | None  # None if it ran out of time
    output: str


def measure(command: list[str], limit: float) -> Measurement:
    """Wall time and peak resident memory of the whole process."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        timer = threading.Timer(limit, _kill_group, [process.pid])
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            _kill_group(process.pid)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Measurement(
            seconds,
            usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10),
            process.returncode if seconds < limit else None,
            output.read(KEPT_OUTPUT_BYTES).decode(errors="replace"),
        )


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)

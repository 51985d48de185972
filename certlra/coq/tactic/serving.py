"""Answers one request after another, until the input ends.

A request is the line `request VERSION SERIAL` and a goal. Its reply starts with `:SERIAL` and a
space. Any input that comes in the meantime, such as the line `cancel`, ends the work on it.
"""

import select
from collections.abc import Iterator
from typing import BinaryIO

from certlra.coq.steps import ForeignTermError
from certlra.coq.tactic.proving import respond
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError, SelfCheckError

VERSION = "2"
SECONDS_BETWEEN_LOOKS = 0.02
OTHER_RELEASE = "the tactic is of another release than the solver. Run: certlra install-coq"


class _CancelledError(Exception):
    pass


def serve(requests: BinaryIO, replies: BinaryIO, seconds: float | None) -> None:
    """`requests` has no buffer, so that what is waiting in it can be seen."""
    pending: list[str] = []  # whole lines that are read, last first
    lines = _lines(requests, pending)
    for line in lines:
        if line == "cancel":
            continue
        start, version, serial = [*line.split(), "", "", ""][:3]
        if start != "request":
            raise InputError("standard input is not a request as the Coq tactic writes one")
        goal = _until_goal(lines)
        if pending or not goal:
            continue
        try:
            is_ours = version == VERSION
            fields = (
                _reply(goal, _budget(requests, seconds)) if is_ours else ["error", OTHER_RELEASE]
            )
        except _CancelledError:
            continue
        replies.write(f":{serial} {chr(9).join(fields)}\n".encode())
        replies.flush()


def _lines(requests: BinaryIO, pending: list[str]) -> Iterator[str]:
    rest = ""
    while chunk := requests.read(1 << 20):
        *whole, rest = (rest + chunk.decode("latin-1")).split("\n")
        pending += reversed(whole)
        while pending:
            yield pending.pop()


def _until_goal(lines: Iterator[str]) -> list[str]:
    """Nothing if the input ends first."""
    found = []
    for line in lines:
        found.append(line)
        if line.startswith("goal "):
            return found
    return []


def _budget(requests: BinaryIO, seconds: float | None) -> Budget:
    def look() -> None:
        if select.select([requests], [], [], 0)[0]:
            raise _CancelledError

    budget = Budget(seconds, SECONDS_BETWEEN_LOOKS)
    budget.report = look
    return budget


def _reply(goal: list[str], budget: Budget) -> list[str]:
    try:
        return respond(goal, budget)
    except OutOfTimeError:
        return ["error", "the solver ran out of time"]
    except (GaveUpError, SelfCheckError) as error:
        return ["error", " ".join(str(error).split())]
    except ForeignTermError:
        return ["error", "the solver's proof has a term that the goal does not, which is a bug"]
    except (ValueError, IndexError, TypeError):
        return ["error", "the request is not a goal as the Coq tactic writes one"]

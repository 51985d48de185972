"""The command that the Coq tactic runs."""

import argparse
import gc
import signal
import sys

from certlra.support.budget import Budget
from certlra.support.errors import InputError


def tactic(options: argparse.Namespace) -> int:
    return _serve(options.timeout) if options.serve else _answer_once(options.timeout)


def _serve(seconds: float | None) -> int:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for Coq, which cancels the request
    from certlra.coq.tactic.serving import serve

    gc.freeze()
    gc.enable()
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as requests:
        serve(requests, sys.stdout.buffer, seconds)
    return 0


def _answer_once(seconds: float | None) -> int:
    from certlra.coq.tactic.one_shot import respond

    try:
        print(respond(sys.stdin.read(), Budget(seconds)), end="")
    except (ValueError, IndexError):
        raise InputError("standard input is not a goal as the Coq tactic writes one") from None
    return 0

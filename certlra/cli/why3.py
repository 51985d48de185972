"""The why3 command: the configuration that makes this installation a Why3 prover."""

import argparse
import sys
from pathlib import Path

from certlra import __version__

DRIVER = Path(__file__).with_name("certlra.drv")


def why3(_: argparse.Namespace) -> int:
    """Why3 itself ends a run that is out of time or memory."""
    python = sys.executable.replace("%", "%%")
    settings = {
        "name": "certlra",
        "version": __version__,
        "command": f"{_quoted(python)} -P -m certlra solve %f",
        "driver": str(DRIVER.resolve()),
    }
    print("[prover]")
    for key, value in settings.items():
        print(f"{key} = {_quoted(value)}")
    return 0


def _quoted(text: str) -> str:
    """As Why3 reads a string, both in its configuration and in a command."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'

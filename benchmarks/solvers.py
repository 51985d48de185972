"""The solvers that can be measured, and how each is called."""

import importlib.util
import os
import shutil
import sys
from pathlib import Path

SMTLIB, MPS = ".smt2", ".mps"
READ_MPS = ("qsopt-ex", "highs")


def can_read(solver: str, kinds: set[str]) -> bool:
    return solver.startswith("certlra") or kinds == {MPS if solver in READ_MPS else SMTLIB}


def find_program(name: str) -> str | None:
    """Prefer the program that is installed beside this Python."""
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return shutil.which(name, path=search_path)


def installed_solvers() -> dict[str, list[str]]:
    """For each, the command to which the name of a file is appended."""
    solvers = {}
    if certlra := find_program("certlra"):
        solvers["certlra"] = [certlra, "solve", "--json", "--stats"]
        solvers["certlra-no-check"] = [certlra, "solve", "--json", "--no-check"]
    for name, program in (("z3", "z3"), ("yices", "yices-smt2"), ("opensmt", "opensmt")):
        if path := find_program(program):
            solvers[name] = [path]
    if path := find_program("esolver"):
        solvers["qsopt-ex"] = [path, "-O", "/dev/stdout"]
    if importlib.util.find_spec("cvc5"):
        solvers["cvc5-proof"] = [sys.executable, str(Path(__file__).with_name("cvc5_proof.py"))]
    if importlib.util.find_spec("highspy"):
        solvers["highs"] = [sys.executable, str(Path(__file__).with_name("highs_optimum.py"))]
    return solvers

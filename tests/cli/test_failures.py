"""A run that fails says why, and never has the status that means rejected."""

import json
import signal
import subprocess
import sys

import pytest

from support.builds import compiled_build, interpreted_build

# The second query does something else in place of its search. The scratch file has a name.
SABOTAGED = """
import os, resource
from certlra.cli.main import run
from certlra.session.certifier import Certifier

def hoard(size):
    while True:
        kept[:] = [(kept[0], bytes(size))]

def exhaust():
    for size in (1 << 20, 1 << 12, 400, 200, 100, 40, 2):
        try:
            hoard(size)
        except MemoryError:
            pass

def certify(self, query, decide):
    return honest(self, query, decide if query == 1 else lambda: {failure})

{setup}
del os.O_TMPFILE
kept, honest, Certifier.certify = [None], Certifier.certify, certify
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
run()
"""
MEMOUT = {"query": 2, "answer": "unknown", "checked": False, "reason": "memout"}


def sabotaged(build, folder, failure, setup=""):
    (folder / "p.smt2").write_text("(check-sat)(check-sat)")
    program = SABOTAGED.format(failure=failure, setup=setup)
    command = [sys.executable, "-P", "-c", program, "solve", "p.smt2", "--json", "--proof", "out"]
    return subprocess.run(
        command, cwd=folder, env=build.environment, capture_output=True, text=True
    )


def assert_memout(result, folder):
    assert [json.loads(line) for line in result.stdout.splitlines()][1:] == [MEMOUT]
    assert (result.stderr.splitlines()[-1], result.returncode) == ("out of memory", 3)
    assert [path.name for path in folder.iterdir()] == ["p.smt2"]


@pytest.mark.parametrize("failure", ["hoard(100)", "(exhaust(), __import__('flint'))"])
def test_no_memory_is_left_to_report_with(tmp_path, failure):
    assert_memout(sabotaged(interpreted_build(), tmp_path, failure), tmp_path)


@pytest.mark.parametrize(
    ("setup", "failure", "complaint"),
    [
        ("from certlra.terms.rational import Rational; r = Rational(1 << 8 * 10**8)", "-r", "fatal: out of memory"),
        ("from flint import fmpz", "fmpz(2) ** (16 * 10**8)", "GNU MP"),
        ("from flint import fmpz_mat", "fmpz_mat(10**4, 10**4)", "FLINT"),
    ],
)  # fmt: skip
@pytest.mark.compiles
def test_c_code_aborts_for_lack_of_memory(tmp_path, setup, failure, complaint):
    result = sabotaged(compiled_build(), tmp_path, failure, setup)
    assert complaint in result.stderr
    assert_memout(result, tmp_path)


@pytest.mark.compiles
def test_another_abort_is_not_blamed_on_memory(tmp_path):
    assert sabotaged(compiled_build(), tmp_path, "os.abort()").returncode == -signal.SIGABRT


def test_a_bug_is_one_line_and_no_verdict(tmp_path):
    result = sabotaged(interpreted_build(), tmp_path, "1 // 0")
    assert (len(result.stdout.splitlines()), result.returncode) == (1, 3)
    assert result.stderr.startswith("error: certlra failed, from a bug or a broken install: Zero")
    assert result.stderr.count("\n") == 1


def broken(package, folder):
    (folder / "shadow" / package).mkdir(parents=True)
    (folder / "shadow" / package / "__init__.py").write_text("raise ImportError('it is broken')")
    build = interpreted_build()
    build.environment["PYTHONPATH"] = f"{folder / 'shadow'}:{build.environment['PYTHONPATH']}"
    build.environment["XDG_CACHE_HOME"] = str(folder / "cache")
    return build


def test_a_broken_install_is_no_verdict(write, tmp_path):
    build, files = broken("lark", tmp_path), [write("x > 0", "p.lra"), write("", "p.cert")]
    for command in ("check", "batch"):
        result = build.run(command, *files)
        assert (result.returncode, "it is broken" in result.stdout + result.stderr) == (3, True)


@pytest.mark.slow
def test_a_highs_that_does_not_load_gets_one_warning(write, tmp_path):
    rows = [f"x{i} + 2 x{(i + 1) % 1200} <= 3" for i in range(1200)]
    problem = write("\n".join([*rows, "x0 >= 0", "x1 >= 0", "maximize x0 + x1"]), "p.lra")
    honest, build = interpreted_build().run("solve", problem), broken("highspy", tmp_path)
    solved, refreshed = build.run("solve", problem), build.run("batch", problem, "--refresh")
    assert (solved.stdout, honest.stderr) == (honest.stdout, "")
    for result in (solved, refreshed):
        assert result.stderr.startswith("warning: cannot use HiGHS: highspy is not installed. ")
        assert (result.stderr.count("\n"), result.returncode) == (1, 0)


CHECKER_OUT_OF_MEMORY = """
import resource, sys
from certlra_check import __main__ as command
from certlra_check.kernel.linear import Ratio
large = Ratio(1 << 8 * 10**8, 1)
command.verify_files = lambda *_: large.negated()
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))
sys.exit(command.main(["problem", "certificate"]))
"""


def test_the_checker_alone_is_unknown_when_memory_runs_out(build):
    command = [sys.executable, "-P", "-c", CHECKER_OUT_OF_MEMORY]
    result = subprocess.run(command, env=build.environment, capture_output=True, text=True)
    assert (result.stdout, result.returncode) == ("unknown: interrupted or out of memory\n", 3)

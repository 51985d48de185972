"""certlra-check on whole files."""

import ast
import gc
import gzip
import io
import subprocess
import sys
from unittest.mock import Mock

import pytest

from certlra_check import __main__ as command
from certlra_check import verify_files
from support.builds import ROOT

PROBLEM = "(declare-const p Bool)(assert p)(check-sat)(assert (not p))(check-sat)"
FIRST = "query 1 sat\nvalue true |p|\nend\n"
SECOND = "query 2 unsat\nbool p |p|\nassume 1 p\nassume 2 -p\nresolve 3 : 1 2\nend\n"
GOOD = "certlra 1\n" + FIRST + SECOND
SAT, UNSAT = "verified: sat", "verified: unsat"
SOURCES = sorted((ROOT / "checker" / "certlra_check").rglob("*.py"))


@pytest.mark.parametrize(
    ("certificate", "status", "lines"),
    [
        (GOOD, 0, [SAT, UNSAT]),
        (gzip.compress(GOOD.encode()), 0, [SAT, UNSAT]),
        (GOOD.replace("\n", "\r\n").encode("utf-16"), 0, [SAT, UNSAT]),
        ("\ufeff# remark\n\n" + GOOD.replace(" ", "\t").rstrip(), 0, [SAT, UNSAT]),
        (GOOD.replace(FIRST, "query 1 unknown\nend\n"), 3, ["unknown: the certificate", UNSAT]),
        (GOOD.replace("1 sat", "1 unknown"), 1, ["rejected: line 3: value: a section that", UNSAT]),
        (GOOD.replace("true", "false"), 1, ["rejected: line 4: end: assertion 1", UNSAT]),
        (GOOD.replace("true", "maybe"), 1, ["rejected: line 3: value: 'maybe'", UNSAT]),
        (GOOD[:-4], 1, [SAT, "rejected: line 9: the certificate is cut short"]),
        ("certlra 1\n" + FIRST, 1, [SAT, "rejected: line 4: expected 'query 2'"]),
        (
            "certlra 1\n" + SECOND + FIRST,
            1,
            ["rejected: line 2: query:", "rejected: line 8: query:"],
        ),
        (GOOD + SECOND, 1, [SAT, UNSAT, "rejected: line 11: query: the problem has no further"]),
        (GOOD.replace("certlra 1", "certlra 2"), 1, ["rejected: line 1: certlra: expected"]),
        ("", 1, ["rejected: line 1: expected 'certlra 1'"]),
        (PROBLEM, 1, ["rejected: line 1: (declare-const: expected 'certlra 1'"]),
        (bytes(range(256)), 1, ["rejected: line 1: \\x00"]),
        (gzip.compress(GOOD.encode())[:15], 1, ["rejected: line 1: damaged file"]),
    ],
    ids=range(17),
)
def test_certificate_files(checker, write, certificate, status, lines):
    result = checker(write(PROBLEM), write(certificate, "certificate"))
    printed = result.stdout.splitlines()
    assert [line[: len(start)] for line, start in zip(printed, lines, strict=True)] == lines
    assert (result.returncode, result.stderr) == (status, "")


def test_no_prefix_of_a_certificate_verifies(write):
    for length in range(len(GOOD) - 1):
        verdicts = verify_files(str(write(PROBLEM)), str(write(GOOD[:length], "certificate")))
        assert "rejected" in [outcome for outcome, _ in verdicts]


def test_bad_usage_and_unreadable_files(checker, write, tmp_path):
    problem, certificate = write(PROBLEM), write(GOOD, "certificate")
    for arguments, message in [
        ([problem], "usage: certlra-check FILE CERT"),
        ([tmp_path / "absent", certificate], "absent: No such file"),
        ([problem, tmp_path / "absent"], "absent: No such file"),
        ([tmp_path, certificate], "Is a directory"),
        ([write("", "empty.smt2"), write("certlra 1", "bare")], "there is no check-sat"),
    ]:
        result = checker(*arguments)
        assert (result.returncode, result.stdout) == (2, "")
        assert message in result.stderr


def test_certlra_check_is_the_same_checker(build, write):
    result = build.run("check", write(PROBLEM), write(GOOD[:-4], "certificate"))
    assert (result.returncode, result.stdout.splitlines()[0]) == (1, SAT)


def test_the_checker_imports_only_itself_and_the_standard_library():
    imported = set()
    for node in [node for file in SOURCES for node in ast.walk(ast.parse(file.read_text()))]:
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"certlra_check"}


def test_a_check_loads_nothing_that_is_slow_to_import(write):
    program = (
        "import os, sys; before = set(sys.modules); from certlra_check.__main__ import main;"
        "main(); print(*sorted(set(sys.modules) - before))"
    )
    words = [sys.executable, "-S", "-c", program, write(PROBLEM), write(GOOD, "proof")]
    run = subprocess.run(words, cwd=ROOT / "checker", capture_output=True, text=True, check=True)
    *verdicts, loaded = run.stdout.splitlines()
    assert verdicts == [SAT, UNSAT]
    assert {name.split(".")[0] for name in loaded.split()} <= {"certlra_check", "gc", "math"}


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help(checker, flag):
    result = checker(flag)
    assert (result.stdout.startswith("usage: "), result.returncode) == (True, 0)


def test_the_arguments_are_those_of_the_process(write, monkeypatch, capsys):
    number = "1" * 5000
    files = (
        write(f"(assert (< 0 {number}))(check-sat)"),
        write("certlra 1\nquery 1 sat\nend", "proof"),
    )
    monkeypatch.setattr(sys, "argv", ["certlra-check", *map(str, files)])
    sys.set_int_max_str_digits(4300)
    assert (command.main(), capsys.readouterr().out) == (0, "verified: sat\n")
    gc.enable()


@pytest.mark.parametrize("stop", [KeyboardInterrupt, MemoryError])
def test_a_run_that_is_stopped_is_not_a_success(write, monkeypatch, capsys, stop):
    monkeypatch.setattr(io, "TextIOWrapper", Mock(side_effect=stop))
    assert command.main([str(write(PROBLEM)), str(write(GOOD, "proof"))]) == 3
    assert capsys.readouterr().out.startswith("unknown: ")
    gc.enable()


def test_compiled_code_is_given_a_last_word(write, monkeypatch, capsys):
    compiled, end = Mock(), Mock()
    monkeypatch.setitem(sys.modules, "certlra_check._native__mypyc", compiled)
    monkeypatch.setattr(command.os, "_exit", end)
    assert command.main([str(write(PROBLEM)), str(write(GOOD, "proof"))]) == 0
    gc.enable()
    (reserve,), last_word = compiled.on_memory_abort.call_args.args
    last_word()
    assert len(reserve) > 1_000_000
    assert capsys.readouterr().out.endswith("unknown: interrupted or out of memory\n")
    end.assert_called_once_with(3)


def test_a_bug_is_not_a_rejection(monkeypatch, capsys):
    monkeypatch.setattr(command, "verify_files", Mock(side_effect=KeyError(7)))
    assert command.main(["problem", "proof"]) == 3
    assert capsys.readouterr().out == "unknown: the checker failed: KeyError(7)\n"
    gc.enable()


def test_a_damaged_certificate_is_rejected_and_a_damaged_problem_is_an_error(checker, write):
    damaged = write(b"\x1f\x8b" + bytes(20), "damaged")
    assert checker(write(PROBLEM), damaged).returncode == 1
    assert checker(damaged, write(GOOD, "proof")).stderr.startswith(
        f"error: {damaged}:1:1: damaged"
    )


def test_a_verdict_lists_the_claims_that_were_shown(write):
    problem = write("(maximize 1)(maximize 2)(check-sat)(check-sat)(check-sat)")
    first = "optimal 1\nassume 1 false\nend\n"
    seconds = ["optimal 2\nassume 1 false\nend\n", "feasible 2\nend\n", "unknown\nend\n"]
    text = "".join(f"query {n} {first}query {n} {second}" for n, second in enumerate(seconds, 1))
    verdicts = verify_files(str(problem), str(write("certlra 1\n" + text, "proof")))
    assert [(verdict[0], verdict.claims) for verdict in verdicts] == [
        ("verified", ("optimal 1", "optimal 2")),
        ("unknown", ("optimal 1", "feasible 2")),
        ("unknown", ("optimal 1",)),
    ]

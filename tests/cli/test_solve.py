"""The solve command as a process: flags, files, signals and exit statuses."""

import gzip
import json
import os
import pty
import resource
import signal
import subprocess

import pytest

from certlra.cli.solve import Solve
from certlra.session import answers
from support.builds import ROOT
from support.problems import crowded_jobs, pigeons

EASY = crowded_jobs(4) + "(check-sat)"
ENDLESS = "(check-sat)(push 1)" + pigeons(14) + '(echo "ready")(check-sat)'


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("flags", [[], ["--no-check"]])
@pytest.mark.parametrize("name", ["out.cert", "out.cert.gz"])
def test_a_saved_certificate_verifies(build, write, tmp_path, name, flags):
    problem = write("(check-sat)" + EASY)
    assert build.run("solve", problem, "--proof", tmp_path / name, *flags).stdout == "sat\nunsat\n"
    assert build.check(problem, tmp_path / name).stdout == "verified: sat\nverified: unsat\n"
    assert files_in(tmp_path) == [name, "problem.smt2"]
    data = (tmp_path / name).read_bytes()
    assert (gzip.decompress(data) if name.endswith("gz") else data).startswith(b"certlra 1\n")


def test_a_certificate_outlives_reformatting_but_not_a_change_of_meaning(build, write, tmp_path):
    declared, certificate = "(declare-const a Real)(declare-const b Real)", tmp_path / "certificate"
    original = (
        declared + "(assert (or (< a b) (> a (+ b 1))))(assert (= (* 2 a) (+ b b 1)))(check-sat)"
    )
    build.run("solve", write(original), "--proof", certificate)
    rewritten = "(declare-fun b () Real)(declare-fun |a| () Real)\n(assert (= (+ b 0.5) a))"
    rewritten += "(assert (let ((gap (- a b))) (=> (<= gap 1) (> 0 gap))))(check-sat)"
    assert build.check(write(rewritten), certificate).stdout == "verified: unsat\n"
    assert build.check(write(rewritten.replace("0.5", "1.5")), certificate).returncode == 1


def test_json_and_statistics(build, write):
    problem = write(EASY + '(echo "x")(assert')
    lines = build.run("solve", problem, "--json", "--stats").stdout.splitlines()
    answer, echo, error, statistics = map(json.loads, lines)
    assert answer == {"query": 1, "answer": "unsat", "checked": True}
    assert echo == {"command": "echo", "response": '"x"'}
    assert error["error"].endswith("this parenthesis is never closed")
    assert statistics["statistics"]["pivots"] > 0
    assert '"checked": false' in build.run("solve", problem, "--json", "--no-check").stdout
    plain = build.run("solve", write(EASY), "--stats")
    assert plain.stdout == "unsat\n"
    assert "conflicts: " in plain.stderr


def test_the_status_line_is_not_read(build, write):
    assert build.run("solve", write("(set-info :status sat)" + EASY)).stdout == "unsat\n"


def test_timeout(build, write, tmp_path):
    problem = write(ENDLESS + "(get-info :reason-unknown)(pop 1)(check-sat)")
    result = build.run("solve", problem, "--timeout", 1, "--proof", tmp_path / "certificate")
    assert result.stdout == 'sat\n"ready"\nunknown\n(:reason-unknown timeout)\nunknown\n'
    assert (result.returncode, result.stderr) == (3, "")
    checked = build.check(problem, tmp_path / "certificate")
    assert [line.split(":")[0] for line in checked.stdout.splitlines()] == [
        "verified",
        "unknown",
        "unknown",
    ]
    assert checked.returncode == 3


@pytest.mark.slow
def test_on_a_pipe_the_timeout_is_for_each_query(build):
    result = build.run("solve", "-", "--timeout", 1, input=ENDLESS + "(pop 1)(check-sat)")
    assert (result.stdout, result.returncode) == ('sat\n"ready"\nunknown\nsat\n', 3)


@pytest.mark.parametrize("piped", [False, True])
def test_timeout_while_reading(build, write, piped):
    text = f"(assert (distinct {' '.join(map(str, range(1000)))}))" * 1000 + "(check-sat)"
    result = build.run("solve", "-" if piped else write(text), "--timeout", 0.01, input=text)
    assert (result.stdout, result.returncode) == ("unknown\n", 3)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_an_earlier_certificate_as_it_was(build, write, tmp_path, number):
    certificate = write("earlier", "certificate")
    with build.start("solve", write(ENDLESS), "--proof", certificate) as process:
        assert [process.stdout.readline() for _ in range(2)] == ["sat\n", '"ready"\n']
        process.send_signal(number)
        assert process.communicate(timeout=60) == ("unknown\n", "")
    assert process.returncode == 3
    assert (certificate.read_text(), files_in(tmp_path)) == (
        "earlier",
        ["certificate", "problem.smt2"],
    )


@pytest.mark.slow
def test_progress_shows_on_a_terminal(build, write):
    ours, theirs = pty.openpty()
    with build.start("solve", write(ENDLESS), stderr=theirs) as process:
        shown = os.read(ours, 200)
        process.kill()
    os.close(ours)
    os.close(theirs)
    assert b"query 2: solving" in shown
    assert b" conflicts" in shown


def test_a_full_disk_leaves_no_certificate(build, write, tmp_path):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    result = build.run("solve", write(EASY), "--proof", tmp_path / "out", preexec_fn=limit_files)
    assert (result.returncode, files_in(tmp_path)) == (2, ["problem.smt2"])
    assert "out: cannot write: File too large" in result.stderr


def test_a_closed_pipe_ends_the_run_quietly(build):
    with build.start("solve", "-") as process:
        process.stdout.close()
        process.stdin.write("(check-sat)\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == ("", 2)


def test_a_problem_may_come_through_a_named_pipe(build):
    assert build.run("solve", "/dev/stdin", input=EASY).stdout == "unsat\n"


def test_bad_usage(build, write, tmp_path):
    problem = write(EASY)
    for arguments, message in [
        ([], "required: COMMAND"),
        (["solve", tmp_path / "absent"], "absent: No such file or directory"),
        (["solve", tmp_path], "Is a directory"),
        (["solve", problem, "--timeout", "soon"], "expected a positive number of seconds"),
        (["solve", problem, "--proof", problem], "would overwrite the problem"),
        (["solve", problem, "--proof", tmp_path], "not a regular file"),
        (["solve", problem, "--proof", tmp_path / "a" / "b"], "cannot write: No such file"),
    ]:
        result = build.run(*arguments)
        assert result.returncode == 2
        assert message in result.stderr
    assert problem.read_text() == EASY


def test_a_failed_self_check_prints_no_answer(write, tmp_path, monkeypatch, capsys):
    def false_proof(*_):
        yield "query 1 unsat\nresolve 1 :\nend\n"

    monkeypatch.setattr(answers, "refutation_section", false_proof)
    status = Solve(str(write(EASY)), None, True, False).run(str(tmp_path / "certificate"))
    printed = capsys.readouterr()
    assert (status, printed.out, files_in(tmp_path)) == (1, "", ["problem.smt2"])
    assert "line 2: resolve: the hints reach no conflict" in printed.err


@pytest.mark.parametrize("name", ["comb-tree.smt2", "schedule.smt2", "blend.mps"])
def test_a_plain_solve_imports_nothing_heavy(build, name):
    command = build.command("solve", ROOT / "proofs" / "v1" / name)
    result = subprocess.run(
        [command[0], "-X", "importtime", *command[1:]],
        env=build.environment,
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "certlra.cli.solve" in imported
    assert not imported & {"lark", "fractions", "dataclasses", "argparse", "json"}
    if build.is_compiled:
        assert not imported & {"typing", "re", "enum", "heapq"}


@pytest.mark.parametrize(
    ("rest", "prints_models", "is_freed"),
    [
        ("\n", False, True),
        (" (exit)", False, True),
        ("", True, False),
        ("(get-value (x))", False, False),
        ("( check-sat )", False, True),
        ("( check-sat )(get-model)", False, False),
        (" " * 200_000 + "(get-model)", False, False),
    ],
    ids=range(7),
)
def test_terms_are_freed_for_the_checker_only_if_nothing_needs_them(
    write, monkeypatch, capsys, rest, prints_models, is_freed
):
    monkeypatch.setattr(answers, "MANY_TERMS", 0)
    path = write("(declare-const x Real)(assert (> x 1))(check-sat)" + rest)
    solve = Solve(str(path), None, True, False)
    solve.prints_models = prints_models
    assert solve.run(None) == 0
    assert capsys.readouterr().out.startswith("sat\n")
    assert (solve.session.context.terms.items == []) == is_freed

"""The one process that serves a run of Coq, and the cache that can take its place."""

import os
import signal
import time
from itertools import combinations
from pathlib import Path

import pytest

from support.builds import interpreted_build

START = (
    "From Coq Require Import ZArith.\nFrom Certlra Require Import Tactic.\nOpen Scope Z_scope.\n"
)
GOALS = "Goal forall x, x < x + 1. certlra. Qed.\nGoal forall x, x mod 3 < 3. certlra. Qed.\n"
JOBS = [f"x{i}" for i in range(14)]
APART = [f"{a} < {b} \\/ {b} < {a}" for a, b in combinations(JOBS, 2)]
PIGEONS = " -> ".join([f"0 <= {job} < 13" for job in JOBS] + APART)
HARD = f"Goal forall {' '.join(JOBS)} : Z, {PIGEONS} -> False. intros.\n"


def wait_until(test):
    deadline = time.monotonic() + 60
    while not test():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def state(pid):
    """R if it is running, S if it is waiting, and nothing once it has ended."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0].strip("Z")
    except OSError:
        return ""


def run(process, commands):
    """Return what they print."""
    process.stdin.write(f"{commands}\nLocate finished_mark.\n")
    process.stdin.flush()
    printed = ""
    while "finished_mark" not in printed:
        printed += (line := process.stdout.readline())
        assert line
    return printed


def start_on_hard_goal(coq, process):
    assert run(process, f"{START}Goal 0 < 1. certlra. Qed.\n{HARD}").count("Error") == 0
    (solver,) = coq.solvers()
    process.stdin.write("certlra.\n")
    process.stdin.flush()
    wait_until(lambda: state(solver) == "R" and state(process.pid) == "S")
    return solver


def test_one_process_starts_on_first_use_survives_a_timeout_and_ends_with_coq(coq):
    coq.accepts(START)
    assert coq.solvers() == []
    late = (
        "Goal 0 < 1. certlra. Qed.\n"
        + HARD
        + "Fail timeout 1 certlra. Fail Timeout 1 certlra. Abort.\n"
    )
    coq.accepts(START + late + GOALS)
    (solver,) = coq.solvers()
    wait_until(lambda: not state(solver))


def test_it_survives_ctrl_c_and_restarts_if_it_dies(coq):
    with coq.top_level() as process:
        solver = start_on_hard_goal(coq, process)
        os.killpg(process.pid, signal.SIGINT)
        wait_until(lambda: state(solver) == "S")
        assert "User interrupt" in run(process, "Abort.")
        assert "Error" not in run(process, "Goal 1 < 2. certlra. Qed.")
        assert coq.solvers() == [solver]
        os.kill(solver, signal.SIGKILL)
        assert "Error" not in run(process, GOALS)
        assert len(coq.solvers()) == 2


def test_it_stops_work_when_coq_is_killed(coq):
    with coq.top_level() as process:
        solver = start_on_hard_goal(coq, process)
        process.kill()
        wait_until(lambda: not state(solver))


def test_a_finished_file_needs_no_solver(coq):
    coq.accepts(START + GOALS)
    cache = coq.folder / ".certlra.cache"
    stored = cache.read_text()
    coq.environment["CERTLRA"] = "no-such-program"
    coq.accepts(START + GOALS.replace("x", "renamed") + "Goal 1 < 2. try certlra. easy. Qed.")
    assert cache.read_text() == stored
    failure = coq.compile(f"{START}Unset Certlra Cache.\n{GOALS}").stderr
    assert "cannot run no-such-program" in " ".join(failure.split())


def test_a_damaged_cache_is_mended(coq):
    goals = "".join(f"Goal forall x, x < {k} -> 2 * x < {2 * k}. certlra. Qed.\n" for k in range(5))
    coq.accepts(START + goals)
    cache = coq.folder / ".certlra.cache"
    lines = cache.read_text().split("\n")[1:]
    lines[0] = lines[0][:200]
    lines[1] = lines[1].replace("Less", "Leq")
    lines[2] = lines[2].replace("$", "$9")
    lines[3] = lines[3][:33] + lines[4][33:]
    lines[4] = lines[4][:33] + "open\t{\t}"
    cache.write_text("\n".join(lines))
    coq.accepts(START + goals)
    coq.environment["CERTLRA"] = "no-such-program"
    coq.accepts(START + goals)


def test_a_solver_that_gives_no_answer_is_named(coq):
    coq.environment["CERTLRA"] = "true"
    assert "true ended with no answer" in " ".join(coq.compile(START + GOALS).stderr.split())


@pytest.mark.parametrize(
    ("request_text", "reply", "status"),
    [
        ("request 1 7\ngoal 0\n", ":7 error\tthe tactic is of another release", 0),
        ("cancel\nrequest 2 7\nProp apply 5\ngoal 0\n", ":7 error\tthe request is not a goal", 0),
        ("request 2 7\nProp other\n", "", 0),
        ("(check-sat)\n", "error: standard input is not a request", 2),
    ],
)
def test_bad_requests(request_text, reply, status):
    result = interpreted_build().run("tactic", "--serve", input=request_text)
    printed = result.stdout + result.stderr
    assert (printed[: len(reply) or None], result.returncode) == (reply, status)

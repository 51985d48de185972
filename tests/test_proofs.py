"""The frozen certificates verify in every release. Never regenerate them to make this pass."""

import re

import pytest

from support.builds import ROOT

ANSWER = re.compile(r"(?:[a-z]+(?: -?[0-9/]+)?(?:, )?)+")


@pytest.mark.parametrize(
    "problem",
    sorted(p for p in ROOT.glob("proofs/v*/*") if p.suffix != ".cert"),
    ids=lambda path: path.stem,
)
def test_frozen_certificates_verify(build, problem):
    answers = ANSWER.findall(problem.read_text().split("\n")[0].partition("expect:")[2])
    result = build.run("check", problem, problem.with_suffix(".cert"))
    assert (result.stdout, result.returncode) == ("".join(f"verified: {a}\n" for a in answers), 0)
    solved = build.run("solve", problem).stdout.splitlines()
    if problem.suffix == ".smt2":  # where an objective changes no response to check-sat
        answers = ["unsat" if answer in ("unsat", "infeasible") else "sat" for answer in answers]
    assert [line for line in solved if ANSWER.fullmatch(line)] == answers


def test_the_frozen_certificate_of_a_stopped_run_shows_its_bound_and_its_point(build):
    problem = ROOT / "proofs" / "stopped" / "bound.smt2"
    result = build.check(problem, problem.with_suffix(".cert"))
    shown = "unknown: bound 12, feasible 10, which is not proved optimal\n"
    assert (result.stdout, result.returncode) == (shown, 3)

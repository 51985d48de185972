"""The frozen certificates verify in every release. Never regenerate them to make this pass."""

import pytest

from support.builds import ROOT


@pytest.mark.parametrize(
    "problem",
    sorted(p for p in ROOT.glob("proofs/v*/*") if p.suffix != ".cert"),
    ids=lambda path: path.stem,
)
def test_frozen_certificates_verify(build, problem):
    answers = problem.read_text().split("\n")[0].split()[2:]
    result = build.run("check", problem, problem.with_suffix(".cert"))
    assert (result.stdout, result.returncode) == ("".join(f"verified: {a}\n" for a in answers), 0)
    solved = build.run("solve", problem).stdout.splitlines()
    assert [line for line in solved if line in ("sat", "unsat")] == answers

"""`why3 prove -P certlra`, end to end. Why3 is optional, except in CI."""

import os
import re
import shutil
import subprocess

import pytest

from support.builds import ROOT, interpreted_build

pytestmark = pytest.mark.slow
SEARCH = (ROOT / "proofs" / "why3" / "search.mlw").read_text()
GOALS = """
module Goals
  use int.Int use int.Abs use int.MinMax use real.RealInfix use real.Truncate use real.FromInt
  use int.ComputerDivision as C use int.EuclideanDivision as E
  goal divisions: C.div (-7) 2 = -3 /\\ C.mod (-7) 2 = -1 /\\ C.div (-7) (-2) = 3
    /\\ C.mod 7 (-2) = 1 /\\ E.div (-7) 2 = -4 /\\ E.mod (-7) (-2) = 1
  goal definitions: forall x y. min x y <= max x y /\\ abs x >= x
  goal rounding: forall r. from_int (floor r) <=. r /\\ ceil 0.5 = 1 /\\ truncate (-. 1.5) = -1
  goal by_zero: C.div 1 0 = E.div 1 0
  goal product: forall x. x * x >= 0
end
"""


@pytest.fixture
def prove(write):
    if shutil.which("why3") is None and "CI" not in os.environ:
        pytest.skip("Why3 is not installed")
    build = interpreted_build()
    configuration = write(build.run("why3").stdout, "certlra.conf")

    def results(text):
        command = ["why3", "-C", configuration, "prove", "-P", "certlra", "-t", "60"]
        run = subprocess.run(
            [*command, write(text, "goals.mlw")],
            env=build.environment,
            capture_output=True,
            text=True,
            timeout=300,
        )
        return re.findall(r"Prover result is: (\w+)", run.stdout) or run.stderr

    return results


def test_a_program_is_proved_and_a_faulty_one_is_not(prove):
    assert prove(SEARCH) == ["Valid"]
    assert prove(SEARCH.replace("high = length a - 1", "high = length a")) == ["Unknown"]


def test_the_driver_spells_the_standard_library(prove):
    assert prove(GOALS) == ["Valid"] * 3 + ["Unknown"] * 2

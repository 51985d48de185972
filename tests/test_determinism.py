"""The same input gives the same certificate, byte for byte."""

from random import Random

import pytest

from support.builds import ROOT, Build, interpreted_build
from support.mixed_programs import knapsacks, lots, mixed_program
from support.problems import crowded_jobs


def dense_program():
    """Large enough for a floating-point guide, and with many optimal bases."""
    random = Random(1)
    rows = [" + ".join(f"{random.randint(1, 3)} x{i}" for i in range(25)) for _ in range(20)]
    return f"Max\n {rows[0]}\nSt\n" + "".join(f" {row} <= 50\n" for row in rows) + "End\n"


PROBLEMS = {
    "jobs.smt2": crowded_jobs(5) + "(check-sat)",
    "dense.lp": dense_program(),
    "lots.lp": mixed_program(lots, 1),
    "knapsacks.lp": mixed_program(knapsacks, 1),
} | {
    name: (ROOT / "proofs" / "v1" / name).read_text()
    for name in ["whole-points.smt2", "objectives.smt2", "workshop.lra", "blend.mps"]
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_whatever_the_build_and_the_hash_seed(build, write, tmp_path, name):
    certificates = set()
    for seed, each in enumerate([build, build, interpreted_build()]):
        seeded, proof = Build(), tmp_path / f"{seed}.cert.gz"
        seeded.environment = each.environment | {"PYTHONHASHSEED": str(seed)}
        assert seeded.run("solve", write(PROBLEMS[name], name), "--proof", proof).returncode == 0
        certificates.add(proof.read_bytes())
    assert len(certificates) == 1

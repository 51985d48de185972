import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support.builds import ROOT, interpreted_build
from support.problems import pigeons

ODD_NAME = "a \"b\" <c> & 'd' $(e)"
SAT = "(declare-const x Real)(assert (> x 0))(check-sat)"
PROOF = "certlra 1\nquery 1 sat\nvalue 1 |x|\nend\n"


@pytest.fixture
def build(tmp_path):
    found = interpreted_build()
    found.environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    return found


@pytest.fixture
def suite(tmp_path):
    """The frozen certificates, and one file for each kind of fault."""
    folder = shutil.copytree(ROOT / "proofs" / "v1", tmp_path / "suite")
    for name, problem, proof in [
        (ODD_NAME, SAT, PROOF.replace("value 1", "value 0")),
        ("lonely", SAT, None),
        ("status", "(set-info :status unsat)" + SAT, PROOF),
        ("broken", "(assert", PROOF),
        ("silent", SAT, "certlra 1\nquery 1 unknown\nend\n"),
    ]:
        (folder / f"{name}.smt2").write_text(problem)
        if proof is not None:
            (folder / f"{name}.cert").write_text(proof)
    return folder


def outcomes(result):
    return {
        Path(entry["file"]).stem: entry["outcome"] for entry in json.loads(result.stdout)["files"]
    }


def faults(result):
    return {name: kind for name, kind in outcomes(result).items() if kind != "verified"}


def children(process):
    return [
        int(pid)
        for path in Path(f"/proc/{process.pid}/task").glob("*/children")
        for pid in path.read_text().split()
    ]


def wait_for(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def test_the_frozen_certificates_pass(build):
    result = build.run("batch", ROOT / "proofs" / "v1")
    count = len(list(ROOT.glob("proofs/v1/*.cert")))
    assert (result.stdout, result.returncode) == (f"{count} files: {count} verified\n", 0)


def test_each_fault_is_reported(build, suite, tmp_path):
    result = build.run("batch", suite, "--json", "--junit", tmp_path / "report.xml")
    expected = {
        ODD_NAME: "rejected",
        "lonely": "missing",
        "status": "mismatch",
        "broken": "error",
        "silent": "unknown",
    }
    assert (faults(result), result.returncode) == (expected, 1)
    report = ElementTree.parse(tmp_path / "report.xml").find("testsuite")
    assert (report.get("failures"), report.get("errors")) == ("3", "2")
    case = next(c for c in report if c.get("name") == str(suite / f"{ODD_NAME}.smt2"))
    assert "assertion 1 of those in force is false" in case.find("failure").get("message")
    assert not (suite / "lonely.cert").exists()


def test_refresh_solves_only_what_is_missing_or_stale(build, suite):
    kept = (suite / "cases.cert").read_text()
    refreshed = {ODD_NAME: "refreshed", "lonely": "refreshed", "silent": "refreshed"}
    rest = {"status": "mismatch", "broken": "error"}
    assert faults(build.run("batch", suite, "--json", "--refresh")) == refreshed | rest
    assert faults(build.run("batch", suite, "--json")) == rest
    assert (suite / "cases.cert").read_text() == kept


@pytest.mark.slow
def test_problems_that_share_a_stem_get_a_certificate_each(build, write, tmp_path):
    write("x > 0", "p.lra"), write(SAT.replace("> x", "< x"), "p.smt2")
    assert build.run("batch", tmp_path, "--refresh").returncode == 0
    assert build.run("batch", tmp_path / "p.lra.cert").stdout == "1 file: 1 verified\n"
    assert build.run("batch", tmp_path).stdout == "2 files: 2 verified\n"


def test_finding_nothing_is_an_error(build, tmp_path, write):
    for path in (
        tmp_path,
        tmp_path / "absent",
        write("", "notes.txt"),
        write(PROOF, "orphan.cert"),
    ):
        result = build.run("batch", path)
        assert (result.stderr.startswith("error: "), result.returncode) == (True, 2)


@pytest.mark.slow
def test_limits_cost_one_file_each(build, write, tmp_path):
    write(pigeons(14) + "(check-sat)", "hard.smt2"), write(SAT, "small.smt2")
    result = build.run("batch", tmp_path, "--refresh", "--json", "--jobs", "1", "--timeout", "2")
    assert (outcomes(result), result.returncode) == ({"hard": "timeout", "small": "refreshed"}, 3)
    # One such letter makes Python spend four bytes on each of the others.
    write("(set-info :notes |\U0001d465" + " ab" * 20_000_000 + "|)(check-sat)", "hard.smt2")
    write(PROOF, "hard.cert")
    result = build.run("batch", tmp_path, "--json", "--jobs", "1", "--memory", "200")
    assert outcomes(result) == {"hard": "memout", "small": "verified"}


def test_a_crash_costs_one_file_and_an_interrupted_run_resumes(build, write, tmp_path):
    write(SAT, "a.smt2"), write(pigeons(14) + "(check-sat)", "b.smt2"), write(SAT, "c.smt2")
    arguments = ["batch", tmp_path, "--refresh", "--json", "--jobs", "1"]
    with build.start(*arguments) as process:
        wait_for(lambda: any(path.stat().st_size for path in (tmp_path / "cache").glob("*/*")))
        (worker,) = children(process)
        process.send_signal(signal.SIGINT)
        assert ("run it again to resume" in process.stderr.read(), process.wait()) == (True, 3)
    assert not os.path.exists(f"/proc/{worker}")
    with build.start(*arguments) as process:
        os.kill(wait_for(lambda: children(process))[0], signal.SIGKILL)
        output, messages = process.communicate()
    assert "resuming: 1 of 3" in messages
    assert [entry["outcome"] for entry in json.loads(output)["files"]] == [
        "refreshed",
        "crashed",
        "refreshed",
    ]
    assert list((tmp_path / "cache").glob("*/*")) == []


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_report(build, suite, tmp_path):
    from distributed import Client, LocalCluster

    for index in range(150):
        (
            (suite / f"many{index}.smt2").write_text(SAT),
            (suite / f"many{index}.cert").write_text(PROOF),
        )
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(**options, local_directory=tmp_path, silence_logs=50) as cluster,
        Client(cluster) as client,
    ):
        victim = min(client.run(os.getpid).values())
        # The paths are relative to a folder that the workers are not in.
        with build.start(
            "batch", "suite", "--json", "--scheduler", cluster.scheduler_address, cwd=tmp_path
        ) as process:
            wait_for(
                lambda: (
                    sum(p.read_text().count("\n") for p in (tmp_path / "cache").glob("*/*")) > 10
                )
            )
            os.kill(victim, signal.SIGKILL)
            assert process.poll() is None
            remote = json.loads(process.communicate()[0])
    local = json.loads(build.run("batch", "suite", "--json", cwd=tmp_path).stdout)
    for entry in remote["files"] + local["files"]:
        del entry["seconds"]
    assert (remote, process.returncode) == (local, 1)


@pytest.mark.slow
def test_a_cluster_with_no_workers_is_waited_for_aloud(build, write, tmp_path):
    from distributed import LocalCluster

    problem = write(SAT, "p.smt2")
    write(PROOF, "p.cert")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=0, local_directory=tmp_path, **options) as cluster:
        arguments = ["batch", problem, "--scheduler", cluster.scheduler_address]
        result = build.run(*arguments, "--timeout", "0.5")
        assert ("has had no workers for 0.5 s" in result.stderr, result.returncode) == (True, 3)
        with build.start(*arguments) as process:
            assert "has no workers: waiting up to 300 s" in process.stderr.readline()
            cluster.scale(1)
            assert (process.stdout.read(), process.wait()) == ("1 file: 1 verified\n", 0)


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_run(build, write):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=0, **options) as cluster:
        address = cluster.scheduler_address
        process = build.start("batch", write(SAT), "--scheduler", address)
        assert "has no workers" in process.stderr.readline()
    said = f"error: --scheduler: lost {address}. Run it again to resume\n"
    assert (process.communicate(), process.returncode) == (("", said), 3)


@pytest.mark.slow
def test_the_bundle_is_the_checker_on_bare_python(build, tmp_path, suite):
    bundle = tmp_path / "check.py"
    assert build.run("bundle", "-o", bundle).returncode == 0
    statuses = set()
    for problem in [*suite.glob("*.smt2"), *suite.glob("*.mps")]:
        files = [problem, problem.with_suffix(".cert")]
        alone = subprocess.run(
            [sys.executable, "-I", "-S", bundle, *files], capture_output=True, text=True
        )
        installed = build.check(*files)
        assert (alone.stdout, alone.stderr, alone.returncode) == (
            installed.stdout,
            installed.stderr,
            installed.returncode,
        )
        statuses.add(alone.returncode)
    assert statuses == {0, 1, 2, 3}


def test_no_two_modules_of_the_checker_define_one_name():
    import ast

    names = []
    for path in (ROOT / "checker" / "certlra_check").rglob("*.py"):
        for node in ast.parse(path.read_text()).body:
            targets = getattr(node, "targets", [getattr(node, "target", node)])
            names += [getattr(t, "id", getattr(t, "name", None)) for t in targets]
    assert sorted(name for name in set(names) if name and names.count(name) > 1) == []

"""What `solve` prints and saves on request."""

import json

import highspy
import pytest

from certlra.analysis import subsets
from certlra.cli.reports import Reports
from certlra.cli.solve import Solve
from certlra.formats.decimals import percentage, with_decimal
from certlra.support.errors import OutOfTimeError
from certlra.terms.rational import Rational
from support.builds import ROOT, interpreted_build
from support.stopped import stop_search

CASES = ROOT / "tests" / "cases"
FURNITURE, OVERBOOKED = CASES / "furniture.lp", CASES / "overbooked.lp"


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture
def in_process(capsys):
    def run(path, *flags):
        solve = Solve(str(path), None, True, True)
        solve.reports = Reports(solve.console, solve.certifier, set(flags))
        status, printed = solve.run(None), capsys.readouterr()
        return status, [*map(json.loads, printed.out.splitlines())], printed.err

    return run


def test_duals_and_decimals_in_json(build):
    answer, model, tables = records(
        build.run("solve", FURNITURE, "--json", "--duals", "--model", "--decimals")
    )
    assert (answer["answer"], answer["decimals"]) == (
        "optimal 2137/104",
        {"values": [20.5480769230769]},
    )
    assert (model["model"]["tables"], model["decimals"]["tables"]) == ("47/104", 0.451923076923077)
    assert tables["rows"]["mix"] == {"activity": "4", "dual": "-11/26"}
    assert tables["columns"]["stools"] == {"value": "0", "reduced-cost": "-41/52"}
    assert tables["decimals"]["rows"]["mix"] == {"activity": 4, "dual": -0.423076923076923}


def test_the_ray_stays_inside_and_improves(in_process):
    _, (_, found), _ = in_process(CASES / "no-ceiling.lp", "--ray")
    x, y = (int(found["ray"][name]["ray"]) for name in "xy")
    assert (x <= 2 * y, 0 < y <= x, found["objective"]) == (True, True, 1)


def test_the_evidence_for_a_subset_verifies_alone(build, tmp_path):
    paths = tmp_path / "subset.smt2", tmp_path / "subset.cert"
    _, subset = records(build.run("solve", OVERBOOKED, "--save-iis", *paths, "--json", "--model"))
    members = [(each["kind"], each["name"], each["line"]) for each in subset["iis"]]
    assert members == [("row", "demand", 5), ("row", "crew", 7), ("bound", "north", 9)]
    assert (subset["irreducible"], list(subset["iis"][0]["model"])) == (True, ["north", "south"])
    assert build.check(*paths).stdout == "verified: unsat\n" + "verified: sat\n" * 3


@pytest.mark.parametrize("stop", [OutOfTimeError, KeyboardInterrupt])
def test_a_subset_that_is_cut_short_is_not_called_irreducible(in_process, monkeypatch, stop):
    def run(_):
        raise stop

    monkeypatch.setattr(subsets._DeletionFilter, "run", run)
    status, (answer, subset), messages = in_process(OVERBOOKED, "--iis")
    assert (status, answer["answer"], subset["irreducible"]) == (3, "infeasible", False)
    assert [each["needed"] for each in subset["iis"]] == [False] * 3
    assert "3 of these are not shown to be needed" in messages


@pytest.mark.parametrize(
    ("how", "remark"),
    [(KeyboardInterrupt, "no duals: interrupted"), ("gap", "not optimal in the linear program")],
)
def test_a_point_that_is_not_optimal_has_activities_alone(in_process, monkeypatch, how, remark):
    stop_search(monkeypatch, how, 19, 30)
    _, (_, tables), messages = in_process(FURNITURE, "--duals")
    assert (tables["rows"]["scrap"], remark in messages) == ({"activity": "1/5"}, True)


def test_highs_and_the_audit_read_a_solution(tmp_path):
    run, saved, theirs = interpreted_build().run, tmp_path / "out.sol", highspy.Highs()
    assert run("solve", FURNITURE, "--solution", saved).returncode == 0
    theirs.silent()
    theirs.readModel(str(FURNITURE))
    assert theirs.readSolution(str(saved), 0) == highspy.HighsStatus.kOk
    assert theirs.getSolution().col_value == [201 / 52, 47 / 104, 0, 61 / 104]
    assert run("audit", FURNITURE, "--answer", saved).stdout.startswith(
        "confirmed: solution 20.548"
    )
    run("solve", OVERBOOKED, "--solution", saved)
    assert saved.read_text() == "=infeas=\n"
    assert run("audit", OVERBOOKED, "--answer", saved).stdout.startswith("confirmed: infeasible")
    assert run("audit", FURNITURE, "--answer", saved).stdout.startswith("refuted: infeasible")


def test_what_cannot_be_done_is_said(write, tmp_path):
    out, spaced = tmp_path / "out", write("(declare-const |a b| Real)(check-sat)")
    for arguments, message, status in [
        (["-", "--iis"], "need a file", 2),
        ([spaced, "--solution", spaced], "would overwrite", 2),
        ([FURNITURE, "--solution", out, "--proof", out], "would overwrite", 2),
        ([OVERBOOKED, "--save-iis", out, out], "would overwrite", 2),
        ([FURNITURE, "--solution", out / "below"], "cannot write", 2),
        ([spaced, "--solution", out], "no way to write the name 'a b'", 2),
        ([FURNITURE, "--save-iis", out, tmp_path / "other"], "nothing to write", 0),
        ([CASES / "no-ceiling.lp", "--duals"], "no duals, since the objective is unbounded", 0),
    ]:
        result = interpreted_build().run("solve", *arguments)
        assert (message in result.stderr, result.returncode, out.exists()) == (True, status, False)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ((1200,), "1200"),
        ((-7, 2), "-7/2 (-3.5)"),
        ((2, 3), "2/3 (0.666666666666667)"),
        ((1, 10**9), "1/1000000000 (1e-9)"),
        ((10**20 + 1,), "100000000000000000001 (1e+20)"),
    ],
)
def test_decimals(value, text):
    assert with_decimal(Rational(*value)) == text


def test_a_percentage_is_rounded_up():
    shares = [(1, 3), (0, 1), (1, 50), (25, 1), (1, 10**10)]
    assert [percentage(Rational(*each)) for each in shares] == [
        "33.4%",
        "0%",
        "2%",
        "2500%",
        "1e-8%",
    ]

import sys

import pytest

from benchmarks.compare import read_expected
from benchmarks.problems import downloads
from benchmarks.process import Measurement, measure
from benchmarks.report import families
from benchmarks.results import Attempt, checking_share, faults, interpret, score


def test_the_score_counts_an_unsolved_file_at_twice_the_limit():
    results = [Attempt("a", "one", "sat", 0.3, 1), Attempt("a", "two", "unknown", 0.2, 1)]
    assert score(results, 4.95) == pytest.approx(2.0)


@pytest.mark.parametrize(
    ("solver", "status", "output", "answer"),
    [
        ("z3", 0, "sat\nunsat\n(proof)\n", "sat unsat"),
        ("z3", None, "unsat\n", "timeout"),
        ("z3", -11, "sat\n", "failed"),
        ("z3", 0, "(error)\n", "failed"),
        ("qsopt-ex", 0, "status = OPTIMAL\n\tValue = -7/2\nVARS:\n", "optimal -7/2"),
        ("qsopt-ex", 0, "status = INFEASIBLE\n", "infeasible"),
        ("certlra", 0, '{"answer": "optimal 3"}\n', "optimal 3"),
        ("certlra", 3, '{"answer": "unknown"}\n', "unknown"),
        ("certlra", 0, '{"answer": "sat"}\n{"statistics": {}}\n', "sat"),
    ],
)
def test_reading_a_run(solver, status, output, answer):
    assert interpret(solver, "file", Measurement(1, 1, status, output)).answer == answer


def test_wrong_answers_and_failures_are_reported(write, tmp_path):
    table = write("file\tanswer\nset/a\tsat\nset/b\tunknown\nother/a\tunsat\n", "expected.tsv")
    results = [
        Attempt("one", "a", "unsat", 1, 1),
        Attempt("one", "b", "sat", 1, 1),
        Attempt("two", "b", "unsat", 1, 1),
        Attempt("two", "c", "failed", 1, 1),
    ]
    assert faults(results, read_expected(table, tmp_path.resolve() / "set")) == [
        "two failed on c",
        "a: one says unsat, the table sat",
        "b: two says unsat, one sat",
    ]


def test_families_and_checking_share():
    times = {"seconds-solving": 2.0, "seconds-certifying": 0.5}
    results = [Attempt("a", "f/x", "unsat", 2.9, 40, times), Attempt("a", "g/y", "timeout", 5, 7)]
    assert families(results, 5).splitlines() == [
        "| family | files | a solved | a score |",
        "|---|---|---|---|",
        "| f | 1 | 1 | 3.00 |",
        "| g | 1 | 0 | 10.10 |",
        "",
        "| family | a peak MB |",
        "|---|---|",
        "| f | 40 |",
        "| g | 7 |",
    ]
    assert checking_share(results) == 0.25


@pytest.mark.parametrize(
    ("name", "file_count", "family_count"),
    [
        ("rationals", 123, 19),
        ("integers", 78, 24),
        ("linear-programs", 61, 2),
        ("functions", 30, 2),
        ("mixed-integer", 30, 1),
        ("mixed-integer-rest", 35, 1),
        ("optimisation", 4, 1),
    ],
)
def test_the_listed_problems_are_as_many_as_were_measured(name, file_count, family_count):
    addresses, paths = zip(*downloads(name), strict=True)
    assert len(set(addresses)) == len(set(paths)) == len(paths) == file_count
    assert len({path.split("/")[1] for path in paths}) == family_count
    assert [path for path in paths if not path.endswith((".smt2", ".mps", ".mps.gz"))] == []


def test_a_process_is_stopped_at_the_limit():
    assert measure([sys.executable, "-c", "while True: pass"], 0.2).status is None
    finished = measure([sys.executable, "-c", "print('sat'); exit(3)"], 60)
    assert (finished.status, finished.output) == (3, "sat\n")


def test_a_floating_point_optimum_need_only_be_near():
    def found(answer):
        return faults([Attempt("highs", "a.mps", answer, 1.0, 1.0)], {"a.mps": "optimal 1/3"})

    assert found("optimal ~0.33333334") == []
    assert found("optimal ~0.334") == ["a.mps: highs says optimal ~0.334, the table optimal 1/3"]
    assert found("infeasible") == ["a.mps: highs says infeasible, the table optimal 1/3"]

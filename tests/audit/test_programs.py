"""Audits of floating-point answers: each format, and each leniency with the wrong answer beside it."""

import json
from fractions import Fraction
from unittest.mock import Mock

import pytest

from certlra.audit import points, requirements
from certlra.audit.auditor import Auditor
from certlra.audit.evidence import AuditedQuery
from certlra.audit.variants import Variants
from certlra.certificate.writer import HEADER
from certlra.formats.sources import load
from certlra.session.answers import TIMEOUT, Answer
from certlra.session.stored import verdicts
from certlra.support.budget import Budget
from certlra.support.errors import InputError, OutOfTimeError, SelfCheckError
from support.builds import ROOT, interpreted_build
from support.stopped import stop_search

RUNS = ROOT / "tests" / "audit" / "runs"
CASES = ROOT / "tests" / "cases"


def audit(problem, *answers, gap=None, tolerance="1e-6"):
    auditor = Auditor(60, Fraction(tolerance), gap and Fraction(gap))
    (finding,) = auditor.saved(load(str(problem), Budget()), *map(str, answers))
    return finding


def problem_of(output):
    stem = output.split(".")[0]
    return next(
        p for p in (RUNS / f"{stem}.lp", RUNS / f"{stem}.mps", CASES / f"{stem}.lp") if p.exists()
    )


def said(finding):
    return "\n".join([f"{finding.verdict}: {finding.claim}: {finding.reason}", *finding.details])


def edited(write, output, *changes):
    text = (RUNS / output).read_text()
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return write(text, "answer")


@pytest.fixture
def no_optimum(monkeypatch):
    """As if the search for the optimum had run out of time."""
    monkeypatch.setattr(AuditedQuery, "attempt", lambda *_: Answer(None, TIMEOUT))


@pytest.fixture
def no_bound_query(monkeypatch, no_optimum):
    def late(*_):
        raise OutOfTimeError

    monkeypatch.setattr(Variants, "better_than", late)


EXPECTED = {
    "confirmed: optimal 35: exactly": "mip-max.gurobi-json mip-max.gurobi-log mip-max.scip "
    "mip-max.scip-display mip-max.cbc mip-max.cbc-all mip-max.cbc-log mip-max.glpk-log",
    "confirmed: solution 35: exactly": "mip-max.gurobi mip-max.pyscipopt",
    "confirmed: optimal 35.3": "lp-max.glpk-log lp-max.glpk-log-interior lp-max.glpk-log-exact "
    "lp-max.cbc-log lp-max.gurobi-log",
    "confirmed: optimal 0: exactly": "lp-zero.scip",
    "confirmed: solution 0: exactly": "lp-zero.pyscipopt",
    "confirmed: optimal 111111.1122": "lp-large.cbc",
    "confirmed: optimal 22.35": "lp-min-constant.scip",
    "confirmed: optimal 15: exactly": "brackets.cbc",
    "confirmed: optimal 10: exactly": "semi.highs",
    "confirmed: optimal 23: exactly": "indicator.scip",
    "confirmed: solution 24: exactly": "sos.gurobi",
    "refuted: optimal 9.85": "lp-min-constant.cbc",
    "confirmed: solution 47.5": "mip-max-constant-mps.gurobi",
    "confirmed: optimal 47.5": "mip-max-constant-mps.cbc",
    "confirmed: infeasible: it is infeasible": "mip-parity.cbc mip-parity.cbc-log mip-parity.scip "
    "mip-parity.gurobi-json mip-parity.glpk-log glpk-infeasible.glpk-log",
    "confirmed: unbounded: it is": "lp-unbounded.cbc lp-unbounded.scip lp-unbounded.glpk-log",
    "confirmed: infeasible or unbounded": "lp-unbounded.gurobi-log mip-empty-open.scip "
    "mip-empty-open.glpk-log",
    "refuted: unbounded: it is infeasible": "mip-empty-open.cbc",
    "undecided: solution 300000: its point is feasible and is not optimal": "lp-unbounded.pyscipopt",
    "undecided: unknown: the file has no status. glpsol gives it in its log": "glpk-infeasible.glpk",
    "undecided: unknown": "time-none.cbc time-none.scip time-none.highs time-none.glpk-log",
    "confirmed: optimal 4.33333333: it is approximate": "other-solvers.cbc",
    "confirmed: solution 4.333333": "other-solvers.gurobi other-solvers.scip",
    "confirmed: optimal 400215: it is not optimal, but within the solver's own": "default-mip-gap.highs",
    "confirmed: optimal 823: it is not optimal, but within the solver's own MIP gap 0.0": ""
    "gap-max.gurobi-log gap-max.gurobi-json",
    "confirmed: optimal 816: it is not optimal, but": "gap-max.highs-sparse gap-max.highs-log",
    "confirmed: nearly optimal 816": "gap-max.scip gap-max.scip-log",
    "confirmed: nearly optimal 838": "gap-max.cbc gap-max.cbc-log gap-max.glpk-log",
    "confirmed: feasible 838: its point is feasible": "gap-max.glpk",
    "undecided: solution 823: its point is feasible and is not optimal": "gap-max.gurobi",
}


@pytest.mark.parametrize(
    ("output", "start"),
    [
        pytest.param(output, start, marks=[pytest.mark.slow] * output.startswith("gap"), id=output)
        for start, outputs in EXPECTED.items()
        for output in outputs.split()
    ],
)
def test_what_real_solvers_write(output, start):
    assert said(audit(problem_of(output), RUNS / output)).startswith(start)


@pytest.mark.parametrize(
    "output", [name for name in sorted(p.name for p in RUNS.glob("mip-max.*")) if name[-2:] != "lp"]
)
def test_blanks_and_colours_change_nothing_and_a_better_value_is_refuted(write, output):
    problem, text = problem_of(output), (RUNS / output).read_text()
    padded = write("\x1b[1m" + text.replace("\n", " \r\n").replace(" ", "\u00a0"), "padded")
    assert said(audit(problem, padded)) == said(audit(problem, RUNS / output))
    better = text.replace("35", "36").replace("3.500", "3.600")
    assert audit(problem, write(better, "better")).verdict == "refuted"


@pytest.mark.parametrize(
    ("output", "changes", "phrase"),
    [
        (
            "other-solvers.gurobi",
            ["sand 1", "sand 0.9"],
            "its point is infeasible|the objective",
        ),
        ("other-solvers.cbc", ["0.33333333 ", "0.43333333 "], "the gap is above the tolerance"),
        ("other-solvers.scip", ["4.33333333337214", "5"], "not the objective at its point"),
        ("lp-large.cbc", ["33333334", "33343334"], "the gap is above"),
        ("lp-min-constant.cbc", [], "leaves out the constant 25/2"),
        # A point that is worse than the gap allows, and a bound that is no bound.
        ("default-mip-gap.highs", ["400215", "400164", "j2 1", "j2 0"], "above the solver's own"),
        ("default-mip-gap.highs", ["400237", "400216"], "a solution beats its bound 400216"),
        ("default-mip-gap.highs", ["5.49704534e-05", "0"], "the gap is above the tolerance"),
        ("default-mip-gap.highs", ["j0 0", "j0 0.04"], "its point is infeasible|the objective"),
        ("default-mip-gap.highs", ["400215", "400219"], "the gap is above the tolerance"),
        ("rounded-thirds.highs", ["533.3333333334999", "533.4"], "Apart from that, the gap is"),
        ("rounded-thirds.highs", ["north 33.3", "north 34.3", "west 33.3", "west 32.3"], "refuted"),
    ],
)
def test_a_wrong_answer_is_refuted(write, output, changes, phrase):
    finding = audit(problem_of(output), edited(write, output, *changes))
    assert finding.verdict == "refuted"
    assert any(part in said(finding) for part in phrase.split("|"))


@pytest.mark.parametrize(
    ("problem", "value", "point", "place"),
    [
        ("semi", 10, "x 2.5\ny 1", "is 5/2, of line"),
        ("indicator", 23, "x 6.5\ny 3.5\nb 0", "is 1, of line 5"),
        ("sos", 24, "x 4\nz 3", "is 3, of line"),
    ],
)
def test_a_point_must_keep_to_the_boolean_structure(write, problem, value, point, place):
    finding = audit(
        RUNS / f"{problem}.lp", write(f"# Objective value = {value}\n{point}", "answer")
    )
    assert said(finding).startswith(f"refuted: solution {value}: its point is infeasible")
    assert f"its largest violation {place}" in said(finding)


def test_a_point_near_a_boolean_structure_is_repaired(no_optimum, write):
    answer = write("# Objective value = 24\nx 1e-9\ny 4\nz 4", "answer")
    finding = audit(RUNS / "sos.lp", answer)
    assert (finding.verdict, finding.figures["best"]) == ("confirmed", "24")


def test_gurobis_column_for_a_constant_need_not_be_listed(write):
    text = "Maximize\n x + 12.5 Constant\nSubject To\n x <= 1\nBounds\n Constant = 1\nEnd\n"
    answer = write("# Objective value = 13.5\nx 1\n", "answer")
    assert audit(write(text, "p.lp"), answer).verdict == "confirmed"


def test_the_true_gap_is_given_and_the_user_can_set_the_limit():
    problem, answer = CASES / "default-mip-gap.lp", RUNS / "default-mip-gap.highs"
    figures = audit(problem, answer).figures
    assert (figures["gap"], figures["relative-gap"]) == ("2", "2/400215")
    assert audit(problem, answer, gap="0").verdict == "refuted"
    assert audit(problem, answer, gap="5e-6").verdict == "confirmed"


@pytest.mark.parametrize(
    ("header", "section", "verdict"),
    [
        ("Model status\nOptimal\nObjective 99995\n", "General x", "confirmed"),
        ("Model status\nOptimal\nObjective 99985\n", "General x", "refuted"),
        ("Model status\nOptimal\nObjective 99995\n", "", "refuted"),
        ("Optimal - objective value 99995\n0 x 99995 0\n", "General x", "refuted"),
        (
            "solution status: optimal solution found\nobjective value: 99995\nx 99995",
            "General x",
            "refuted",
        ),
        ("# Objective value = 99995\nx 99995\n", "General x", "confirmed"),
        ("# Objective value = 99985\nx 99985\n", "General x", "undecided"),
    ],
)
def test_a_default_gap_is_each_solvers_own_and_only_for_integers(write, header, section, verdict):
    problem = write(f"Maximize\n x\nSubject To\n x <= 100000\n{section}\nEnd\n", "p.lp")
    assert audit(problem, write(header, "answer")).verdict == verdict


def test_a_log_gives_a_solution_file_its_status(write):
    glpk = [RUNS / "glpk-infeasible.glpk", RUNS / "glpk-infeasible.glpk-log"]
    assert audit(CASES / "glpk-infeasible.lp", *glpk).verdict == "confirmed"
    problem, log = RUNS / "mip-max.lp", RUNS / "mip-max.gurobi-log"
    both = audit(problem, log, RUNS / "mip-max.gurobi")
    assert (both.claim, both.figures["violation"]) == ("optimal 35", "0")
    with pytest.raises(InputError, match="disagrees with"):
        audit(problem, log, edited(write, "mip-max.gurobi", "= 35", "= 31"))


def test_rounded_data_are_named_with_the_size_of_the_miss():
    problem, answer = CASES / "rounded-thirds.lp", RUNS / "rounded-thirds.highs"
    finding = audit(problem, answer)
    assert (finding.verdict, finding.figures["miss"]) == ("confirmed", "1/10000000000")
    assert "infeasible, but only by rounded data, which miss by 1e-10" in finding.reason
    assert finding.section.startswith("query 1 infeasible")
    assert audit(problem, answer, tolerance="1e-14").verdict == "refuted"


@pytest.mark.parametrize(
    ("rows", "objective", "verdict", "miss"),
    [
        ("0.333333333 x >= 1\n x <= 3", "3", "confirmed", "1/1000000000"),
        (
            "-0.333333333 y >= 1\n y >= -3\n x = 3\nBounds\n -inf <= y <= 0",
            "3",
            "confirmed",
            "1/1000000000",
        ),
        ("x >= 0.30000000000000004\n x <= 0.3", "0.3", "confirmed", "1/25000000000000000"),
        ("3 x >= 200\n x <= 66.6666666666", "66.66666667", "confirmed", "1/15000000000"),
        # No change within the last digit helps, or the digit is not one of a long decimal.
        ("3 x >= 200\n x <= 66.6666666661", "66.66666667", "refuted", "17/30000000000"),
        ("3 x >= 1\n x <= 0.33", "0.33", "refuted", "1/300"),
        # It is rounding, but too coarse for the tolerance.
        ("3 x >= 400\n x <= 133.333", "133.333", "refuted", "1/3000"),
    ],
)
def test_only_rounding_excuses_a_miss(write, rows, objective, verdict, miss):
    problem = write(f"Minimize\n x\nSubject To\n {rows}\nEnd\n", "p.lp")
    finding = audit(problem, write(f"Model status\nOptimal\nObjective {objective}\n", "answer"))
    assert (finding.verdict, finding.figures["miss"]) == (verdict, miss)


def test_a_solver_that_sees_the_miss_is_told_of_the_rounding_too(write):
    finding = audit(CASES / "rounded-thirds.lp", write("Model status\nInfeasible\n", "answer"))
    assert finding.verdict == "confirmed"
    assert "infeasible only by rounded data" in said(finding)


def test_with_no_optimum_in_time_there_is_a_point_and_a_bound(no_bound_query):
    finding = audit(RUNS / "gap-max.lp", RUNS / "gap-max.gurobi", gap="0.001")
    assert said(finding).startswith("undecided: solution 823: its point is feasible, but for the")
    assert finding.figures["best"] == "823"
    assert 856 < Fraction(finding.figures["bound"]) < 857
    assert finding.section.startswith("query 1 feasible 823")
    assert audit(RUNS / "gap-max.lp", RUNS / "gap-max.gurobi", gap="0.05").verdict == "confirmed"


@pytest.mark.parametrize(("gap", "verdict"), [("0.001", "undecided"), ("0.05", "confirmed")])
def test_the_bound_of_a_stopped_search_is_reported_and_saved(monkeypatch, gap, verdict):
    stop_search(monkeypatch, OutOfTimeError, bound=860)
    monkeypatch.setattr(Variants, "better_than", Mock(side_effect=OutOfTimeError))
    finding = audit(RUNS / "gap-max.lp", RUNS / "gap-max.gurobi", gap=gap)
    assert (finding.verdict, finding.figures["bound"]) == (verdict, "860")
    source = load(str(RUNS / "gap-max.lp"), Budget())
    (shown,) = verdicts(source.name, source.text, (HEADER + finding.section).split("\n"))
    assert shown.claims == ("bound 860", "feasible 823")


@pytest.mark.parametrize("tool", ["scip", "highs-sparse", "cbc"])
def test_a_run_that_was_stopped_claims_only_its_point_and_bound(no_optimum, tool):
    finding = audit(RUNS / "time-min.lp", RUNS / f"time-min.{tool}")
    assert (finding.verdict, finding.claim.split()[0]) == ("confirmed", "feasible")
    assert finding.figures["bound"] == "0"


def test_an_inexact_point_is_repaired_and_its_claim_is_tried_as_a_bound(no_optimum, write):
    problem = CASES / "other-solvers.lp"
    finding = audit(problem, RUNS / "other-solvers.cbc")
    assert (finding.verdict, finding.figures["best"]) == ("confirmed", "13/3")
    worse = write("Optimal - objective value 7.33333333\n0 peat 0.33333333 0\n1 sand 2 0", "worse")
    assert said(audit(problem, worse)).startswith("refuted: optimal 7.33333333: the gap is above")


@pytest.mark.parametrize(
    ("answer", "start"),
    [
        ("Optimal - objective value 3\n1 sand 1 0", "refuted: optimal 3"),
        ("Stopped on time - objective value 7\n0 peat 1.75 0", "refuted: feasible 7: its point is"),
        ("Unbounded - objective value 0", "refuted: unbounded: it has a bound"),
        ("Infeasible - objective value 0", "undecided: infeasible: certlra found no certificate"),
    ],
)
def test_a_wrong_part_is_refuted_with_no_optimum(no_bound_query, write, answer, start):
    assert said(audit(CASES / "other-solvers.lp", write(answer, "answer"))).startswith(start)


@pytest.mark.parametrize("error", [Fraction(1, 2), 2])
def test_a_wrong_figure_does_not_get_past_the_checker(monkeypatch, error):
    miss = requirements.Demand.miss
    monkeypatch.setattr(points.Demand, "miss", lambda self, point: error * miss(self, point))
    with pytest.raises(SelfCheckError):
        audit(CASES / "other-solvers.lp", RUNS / "other-solvers.cbc")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("# Objective value = 1\npeat\n", "line 2: expected a name and a value"),
        ("# Objective value = 1\npeat 0,5\n", "write a point, not a comma"),
        ("# Objective value = 1\nclay 1\n", "no column 'clay'"),
        ('{"SolutionInfo": {"Status": 2', "not a whole JSON solution"),
        ('{"SolutionInfo": 2}', "not a whole JSON solution"),
        ("Optimal - objective value 1\n0 peat\n", "expected a number, a name and two values"),
        ("objective value: 1\npeat\n", "expected a name and a value"),
        ("", "neither a solution file nor a log"),
    ],
)
def test_a_damaged_file_is_refused(write, answer, cause):
    with pytest.raises(InputError, match=cause):
        audit(CASES / "other-solvers.lp", write(answer, "answer"))


@pytest.mark.starts_processes
def test_the_command_takes_two_answers_and_saves_what_it_proved(tmp_path):
    build, problem, proof = interpreted_build(), RUNS / "mip-max.lp", tmp_path / "proof"
    answers = ["--answer", RUNS / "mip-max.gurobi", "--answer", RUNS / "mip-max.gurobi-log"]
    result = build.run("audit", problem, *answers, "--gap", "0", "--json", "--proof", proof)
    assert (json.loads(result.stdout)["claim"], result.returncode) == ("optimal 35", 0)
    assert build.run("check", problem, proof).stdout == "verified: optimal 35\n"

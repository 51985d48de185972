"""What is left of a search for optima that is stopped, for the commands and the API."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import certlra_check
from certlra import Interrupted, Ints, Solver
from certlra.audit.auditor import Auditor
from certlra.certificate.standing import Standing
from certlra.cli import progress
from certlra.cli.arguments import parse
from certlra.cli.solve import Solve
from certlra.formats.sources import Source
from certlra.session import stopping
from certlra.session.context import Context
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.rational import Rational
from support.builds import ROOT, interpreted_build
from support.stopped import press_ctrl_c, stop_search

RANGES = "(declare-const m Int)(declare-const n Int)(assert (<= 0 m 10))(assert (<= 0 n 10))"
ROOM = RANGES + "(assert (<= (+ (* 2 m) (* 3 n)) 31))"
ONE, TWO = ROOM + "(maximize m)", ROOM + "(maximize m)(maximize n)"
BOX = "(set-option :opt.priority box)" + TWO
FROZEN = ROOT / "proofs" / "stopped" / "bound.smt2", ROOT / "proofs" / "stopped" / "bound.cert"


@pytest.fixture
def solve(write, tmp_path, capsys):
    """The status, the lines or the records that are printed, and the verdicts on what is saved."""

    def run(script, gap=(0, 1), as_json=True, name="problem.smt2"):
        problem, proof = str(write(script, name)), tmp_path / "proof"
        command = Solve(problem, None, True, as_json)
        command.session.gap = Rational(*gap)
        status, printed = command.run(str(proof)), capsys.readouterr()
        verdicts = certlra_check.verify_files(problem, str(proof)) if proof.exists() else []
        lines = printed.out.splitlines()
        said = [*map(json.loads, lines)] if as_json else lines + printed.err.splitlines()
        return status, said, [(verdict[0], *verdict.claims) for verdict in verdicts]

    return run


@pytest.mark.parametrize(
    ("how", "reason"),
    [(OutOfTimeError, "timeout"), (KeyboardInterrupt, "interrupted"), (GaveUpError, "incomplete")],
)
@pytest.mark.parametrize(
    ("best", "bound", "figures", "claims", "interval"),
    [
        (8, 12, {"best": "feasible 8", "bound": "12", "gap": "1/2"}, ["bound 12", "feasible 8"], "8 12"),
        (0, 12, {"best": "feasible 0", "bound": "12"}, ["bound 12", "feasible 0"], "0 12"),
        (8, None, {"best": "feasible 8"}, ["feasible 8"], "8 oo"),
        (None, 12, {"bound": "12"}, ["bound 12"], "(* (- 1) oo) 12"),
    ],
)  # fmt: skip
def test_the_point_and_the_bound_are_printed_and_saved(
    solve, monkeypatch, how, reason, best, bound, figures, claims, interval
):
    stop_search(monkeypatch, how, best, bound)
    status, (answer, objectives), verdicts = solve(ONE + "(check-sat)(get-objectives)")
    assert answer == {"query": 1, "answer": "unknown", "checked": True, "reason": reason} | figures
    assert objectives["response"] == f"(objectives\n (m (interval {interval}))\n)"
    assert (status, verdicts) == (3, [("unknown", *claims)])


def test_in_words(solve, monkeypatch):
    stop_search(monkeypatch, OutOfTimeError, 9, 12)
    assert solve(ONE + "(check-sat)", as_json=False)[1] == [
        "unknown",
        "query 1: the best model found gives feasible 9, which is not proved optimal",
        "query 1: no model is better than 12, so the gap is at most 33.4%",
    ]


def test_after_ctrl_c_the_later_queries_of_a_file_keep_their_places(solve, monkeypatch):
    stop_search(monkeypatch, KeyboardInterrupt, 8, 12)
    status, said, verdicts = solve(f"(check-sat)(push){ONE}(check-sat)(pop)(check-sat)")
    assert [each.get("reason") for each in said] == [None, "interrupted", "interrupted"]
    assert verdicts == [("verified", "sat"), ("unknown", "bound 12", "feasible 8"), ("unknown",)]
    assert status == 3


def test_ctrl_c_with_nothing_to_show_saves_nothing(solve, monkeypatch):
    stop_search(monkeypatch, KeyboardInterrupt)
    status, (answer,), verdicts = solve(ONE + "(check-sat)(check-sat)")
    assert (status, answer["reason"], verdicts) == (3, "interrupted", [])


@pytest.mark.parametrize("how", [OutOfTimeError, KeyboardInterrupt])
def test_ctrl_c_abandons_the_bound_and_keeps_the_point(solve, monkeypatch, how):
    stop_search(monkeypatch, how, 8, 12, prover_error=KeyboardInterrupt)
    _, (answer,), verdicts = solve(ONE + "(check-sat)")
    assert (answer["reason"], verdicts) == ("interrupted", [("unknown", "feasible 8")])


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [
        (None, ("unknown", "feasible 10")),
        (12, ("unknown", "bound 12", "feasible 10")),
        (10, ("verified", "optimal 10")),
    ],
)
def test_a_timeout_in_the_check_keeps_the_optimal_point(solve, monkeypatch, bound, verdict):
    stop_search(monkeypatch, "late", 3, bound)
    status, _, verdicts = solve(ONE + "(check-sat)")
    assert (verdicts, status) == ([verdict], 0 if bound == 10 else 3)


@pytest.mark.parametrize(
    ("script", "position", "best", "claims", "m"),
    [
        (TWO, 0, 8, ["bound 11", "feasible 8"], 8),
        (TWO, 1, 2, ["optimal 10", "bound 11", "feasible"], 10),
        (TWO, 1, None, ["optimal 10", "bound 11", "feasible"], 10),
        (BOX, 1, 9, ["optimal 10", "bound 11", "feasible 9"], 10),
    ],
)
def test_several_objectives(solve, monkeypatch, script, position, best, claims, m):
    stop_search(monkeypatch, KeyboardInterrupt, best, 11, position)
    _, (_, values), ((_, *shown),) = solve(script + "(check-sat)(get-value (m))")
    assert [said[: len(claim)] for said, claim in zip(shown, claims, strict=True)] == claims
    assert values["response"] == f"((m {m}))"


@pytest.mark.parametrize(
    ("script", "section", "claims"),
    [
        (TWO, "optimal 10", ["feasible 10"]),
        (TWO, "optimal 3", ["optimal 10", "feasible 3"]),
        (BOX + "(minimize n)", "optimal 0", ["optimal 10", "optimal 10", "feasible 0"]),
    ],
)
def test_ctrl_c_in_the_check_keeps_what_was_checked(solve, monkeypatch, script, section, claims):
    watch, waiting = stopping.StoppableQuery._watch, [f"query 1 {section}\n"]

    def watch_and_press(self, piece):
        if piece in waiting:
            waiting.clear()
            press_ctrl_c()
        watch(self, piece)

    monkeypatch.setattr(stopping.StoppableQuery, "_watch", watch_and_press)
    status, (answer,), ((outcome, *shown),) = solve(script + "(check-sat)")
    # A search may have left a bound behind.
    assert [claim.replace("optimal", "feasible") for claim in shown[-1:]] == claims[-1:]
    assert [claim for claim in shown[:-1] if "bound" not in claim] == claims[:-1]
    assert (status, answer.get("reason")) == (
        (3, "interrupted") if outcome == "unknown" else (0, None)
    )
    assert waiting == []
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_does_not_break_into_the_checkers_reading(solve, monkeypatch):
    queries = certlra_check.Script.queries

    def interrupted_queries(self, text):
        monkeypatch.setattr(certlra_check.Script, "queries", queries)
        press_ctrl_c()
        yield from queries(self, text)

    monkeypatch.setattr(certlra_check.Script, "queries", interrupted_queries)
    assert solve(ONE + "(check-sat)")[2][0][-1] in ("feasible 10", "optimal 10")


@pytest.mark.parametrize(("gap", "status", "said"), [((1, 2), 0, "sat"), ((49, 100), 3, "unknown")])
def test_a_gap_is_an_answer_only_if_the_verified_figures_meet_it(
    solve, monkeypatch, gap, status, said
):
    stop_search(monkeypatch, "gap", 8, 12)
    ended, (answer,), verdicts = solve(ONE + "(check-sat)", gap)
    assert (ended, answer["answer"], answer["reason"], answer["gap"]) == (
        status,
        said,
        "gap",
        "1/2",
    )
    assert verdicts == [("unknown", "bound 12", "feasible 8")]


@pytest.mark.parametrize("text", ["0.015", "1.5%", "3/200", "15e-3", "3/2%"])
def test_a_gap_is_read_exactly(text):
    assert str(parse(["solve", "file", "--gap", text]).gap) == "3/200"


@pytest.mark.parametrize("text", ["-1", "1/0", "", "%", "nan", "0,1", "1/2/3"])
def test_a_bad_gap_is_refused(text, capsys):
    with pytest.raises(SystemExit):
        parse(["solve", "file", f"--gap={text}"])
    assert "expected a gap such as" in capsys.readouterr().err


def test_progress_shows_the_best_value_the_bound_and_the_gap(write, monkeypatch):
    stop_search(monkeypatch, OutOfTimeError, 9, 12)
    command = Solve(str(write(ONE + "(check-sat)")), None, True, False)
    command.run(None)
    line = progress.query_progress(command.session, command.certifier, 2)
    assert line.endswith(", 2 s, best 9, bound 12, gap 33.4%")


def capped():
    solver, (m,) = Solver(), Ints("m")
    solver.add(m >= 0, m <= 10)
    solver.maximize(m)
    return solver


def test_the_api(monkeypatch):
    solver = capped()
    assert (solver.check().bound, solver.check().gap) == (10, 0)
    stop_search(monkeypatch, "gap", 8, 12)
    solver.gap = Fraction(1, 2)
    result = solver.check()
    assert (result, result.reason, result.bound, result.gap) == ("sat", "gap", 12, Fraction(1, 2))
    assert (result.optima[0].status, result.model["m"]) == ("feasible", 8)
    with pytest.raises(ValueError, match="not negative"):
        solver.gap = -1
    with pytest.raises(TypeError, match="not exact"):
        solver.gap = 0.1


def test_ctrl_c_in_the_api_carries_the_result(monkeypatch):
    stop_search(monkeypatch, KeyboardInterrupt, None, 12)
    with pytest.raises(Interrupted) as stop:
        capped().check()
    result = stop.value.result
    assert (result, result.reason, result.bound, result.gap) == ("unknown", "interrupted", 12, None)
    assert "query 1 bound 12" in result.certificate.text
    assert not result.certificate.verify()


def test_every_command_takes_a_certificate_with_a_bound(tmp_path):
    run = interpreted_build().run
    explained = run("explain", *FROZEN)
    assert "maximize 3m + 2n: bound 12 (verified)\n\nStep 1: false" in explained.stdout
    assert "maximize 3m + 2n: feasible 10 (not proved optimal)" in explained.stdout
    assert ("a better point" in explained.stdout, explained.returncode) == (True, 3)
    batch = run("batch", FROZEN[0])
    assert "bound 12, feasible 10" in batch.stdout
    exported = run("export", *FROZEN, "--to", "coq", "-o", tmp_path / "out")
    assert ("<= 12" in (tmp_path / "out").read_text(), exported.returncode) == (True, 0)


@pytest.mark.parametrize(
    ("said", "verdict"), [(12, "undecided"), (13, "refuted"), ("oo", "refuted")]
)
def test_an_audit_holds_a_claimed_optimum_to_the_bound(monkeypatch, write, said, verdict):
    stop_search(monkeypatch, OutOfTimeError, None, 12)
    source, answer = Source("problem", ONE + "(check-sat)"), write(f"sat\n(objectives (m {said}))")
    (finding,) = Auditor(60, Fraction(0)).saved(source, str(answer))
    assert finding.verdict == verdict
    assert "no model is better than 12" in finding.reason + "".join(finding.details)


def test_ctrl_c_in_the_search_itself(solve, monkeypatch):
    """It comes at the first poll after there is a model."""
    standings, start, poll = [], Standing.__init__, Budget.poll

    def noted(self, *arguments):
        start(self, *arguments)
        standings.append(self)

    def poll_and_press(self):
        if standings and standings[0].best is not None:
            standings.clear()
            raise KeyboardInterrupt
        poll(self)

    monkeypatch.setattr(Standing, "__init__", noted)
    monkeypatch.setattr(Budget, "poll", poll_and_press)
    status, said, _ = solve(ROOM + "(assert (distinct m 9))(maximize m)(check-sat)(check-sat)")
    assert said[0]["checked"]
    assert (status, said[1]["reason"]) == (3, "interrupted")


@pytest.mark.parametrize("script", [ROOM, ONE])
def test_ctrl_c_waits_for_a_poll(solve, monkeypatch, script):
    """Compiled code would abort, if it came in the middle of a long product."""
    decide, reached = Context.decide, []

    def press_and_decide(self):
        press_ctrl_c()
        reached.append(10**5000 * 10**5000)
        return decide(self)

    monkeypatch.setattr(Context, "decide", press_and_decide)
    status, (answer,), _ = solve(script + "(check-sat)")
    assert (status, answer["reason"], len(reached)) == (3, "interrupted", 1)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_another_thread_holds_and_takes_no_interrupt():
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt), HeldInterrupt():
        press_ctrl_c()
        results = [pool.submit(lambda: capped().check()).result()]
    assert results == ["sat"]

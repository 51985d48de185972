"""Conflicts narrowed to conjuncts, what is cut short, and answers that are not found."""

import os
import pty
import re
import signal

import pytest
from hypothesis import given

from certlra.explain.explanation import explanations
from certlra.explain.extent import CUT_TEXT, EVERYTHING
from certlra.explain.page import page
from certlra.explain.terminal import explanation_text
from certlra.formats.sources import Source, load
from certlra.support.budget import Budget
from support.builds import ROOT, interpreted_build
from support.problems import DECLARATIONS, crowded_jobs, generators, pigeons, z3_answer
from support.reaching import must_reach, reached

build = interpreted_build()
ENDLESS = pigeons(14) + "(check-sat)"


def explain(text):
    return explanations(Source("problem", text), None, "simplex", Budget())


def chain(count):
    """One assertion, with a conjunct on each line, all of which are needed."""
    names = "".join(f"(declare-const t{i} Real)" for i in range(count))
    links = "".join(f"(< t{i} t{(i + 1) % count})\n" for i in range(count))
    return f"{names}(assert (and\n{links}))(check-sat)"


def test_three_conjuncts_of_forty_are_named(write):
    problem = ROOT / "tests" / "cases" / "core-inside-one-assert.smt2"
    lines = ["line 47: (<= t5 (+ t6 8))", "line 51: (>= t5 10)", "line 62: (<= t6 1)"]
    proof = write("", "proof")
    build.run("solve", problem, "--proof", proof)
    for certificate in (None, str(proof)):
        (found,) = explanations(load(str(problem), Budget()), certificate, "simplex", Budget())
        assert found.core == lines
        assert sorted(set(re.findall("line .*", explanation_text(found, False)))) == lines


@pytest.mark.parametrize(
    ("script", "core"),
    [
        (
            "(assert (not (=> (and (> x 1)\n(> y 0))\n(or p\n(> x 0)))))",
            ["line 1: (> x 1)", "line 4: (not (> x 0))"],
        ),
        (
            "(assert (! (and p\n(! (> x 1) :named big)\n(< x (! 0 :named zero))) :named all))",
            ["line 2 (big): (> x 1)", "line 3 (all): (< x (! 0 :named zero))"],
        ),
        (
            "(define-fun spec () Bool (and p\n(> x 1)))\n(assert (and q spec\n(< x 0)))",
            ["line 2 (spec): (> x 1)", "line 4: (< x 0)"],
        ),
        (
            "(assert (let ((a (and p\n(> x 1))))\n(let ((x y)) (and a\n(> x 1)\n(< x 0)))))",
            ["line 4: y > 1", "line 5: y < 0"],
        ),
        (
            "(assert (let ((a (and p\n(> x 1))))\n(let ((x y)) (and a (> x 1)))))\n(assert (< x 0))",
            ["line 2: (> x 1)", "line 4: (< x 0)"],
        ),
        ("(assert (and p\n(< 1 0)\nq))", ["line 2: (< 1 0)"]),
        ("(assert (and (< 0 1)\np))\n(assert (not p))", ["line 2: p", "line 3: (not p)"]),
        # The conjunction is needed as a whole.
        (
            "(assert (and p\nq))\n(assert (not (and p q)))",
            ["line 1: p", "line 2: q", "line 3: (not (and p q))"],
        ),
        (
            "(assert (> x 1))(check-sat-assuming ((and p\n(< x 0))))",
            ["line 1: (> x 1)", "line 2: (< x 0)"],
        ),
    ],
)
def test_each_way_of_writing_a_conjunction(script, core):
    assert explain(DECLARATIONS + script + "(check-sat)")[0].core == core


@pytest.mark.slow
@must_reach("a narrowed conflict")
@given(generators)
def test_the_conjuncts_that_are_named_conflict(generator):
    random = generator.random
    leaves = [generator.formula(1) if random.random() < 0.6 else generator.row() for _ in range(12)]
    cut = random.randint(1, 8)
    groups = ["\n".join(group) for group in (leaves[:cut], leaves[cut:10], leaves[10:])]
    text = "(assert (and (and {})\n(and {})))\n(assert (and {}))".format(*groups)
    (found,) = explain(DECLARATIONS + text + "(check-sat)")
    if found.answer == "unsat":
        named = {int(re.match(r"line (\d+)", origin)[1]) for origin in found.core}
        assert z3_answer([leaves[line - 1] for line in named]) == "unsat"
        shown = {line.origin for block in found.blocks for line in block.lines}
        assert "an assertion" not in shown
        if len(named) < 6:
            reached("a narrowed conflict")


def test_a_conflict_of_some_dozens_of_rows_is_shown_whole():
    problem = ROOT / "tests" / "cases" / "conflict-longer-than-forty-rows.lp"
    (found,) = explanations(load(str(problem), Budget()), None, "simplex", Budget())
    assert explanation_text(found, False).count("   line ") == len(found.core) == 47


@pytest.mark.slow
def test_a_longer_one_is_cut_only_with_a_way_to_see_it_all(write, tmp_path):
    problem, html = write(chain(210)), tmp_path / "page.html"
    cut = build.run("explain", problem, "--html", html).stdout
    assert (cut.count("line "), "and 10 more, which --all shows" in cut) == (200, True)
    assert len(set(re.findall(r"line \d+", html.read_text()))) == 210
    whole = build.run("explain", problem, "--all").stdout
    assert (whole.count("line "), "more" in whole) == (210, False)


def test_a_long_proof_and_a_long_text_can_be_seen_whole():
    padding = " ".join(["0"] * 60)
    text = crowded_jobs(5).replace("(< 0 s0 4)", f"(< 0 s0 (+ 4 {padding}))") + "(check-sat)"
    (cut,) = explain(text)
    assert "--all shows them" in explanation_text(cut, False)
    assert CUT_TEXT in explanation_text(cut, False)
    assert CUT_TEXT in page("problem", [cut])
    (found,) = explanations(Source("problem", text), None, "simplex", Budget(), EVERYTHING)
    for whole in (explanation_text(found, False, EVERYTHING), page("problem", [found], EVERYTHING)):
        assert ("--all" in whole, "Step 31: " in whole, padding in whole) == (False, True, True)


@pytest.mark.parametrize(("priority", "optimum"), [("lex", "optimal 3"), ("box", "optimal 9")])
def test_only_ordered_objectives_lean_on_an_earlier_optimum(priority, optimum):
    script = f"(set-option :opt.priority {priority}){DECLARATIONS}(assert (<= 3 x 9))"
    _, second = explain(script + "(assert (<= y x))(minimize x)(maximize y)(check-sat)")
    assert (second.answer, "an earlier optimum" in second.core) == (optimum, priority == "lex")


def test_a_query_that_runs_out_of_time_leaves_the_others_explained():
    easy = "(declare-const x Real)(assert (> x 0))(check-sat)"
    found = explain(f"{easy}(set-option :timeout 20){ENDLESS}")
    assert explanation_text(found[0], True).startswith("query 1: sat (verified)")
    assert explanation_text(found[1], True) == "query 2: unknown (out of time)"
    assert "unknown (out of time)" in page("problem", found)


@pytest.mark.parametrize("command", [["explain"], ["export", "--to", "coq", "-o", "out.v"]])
def test_unknown_comes_with_its_reason(write, tmp_path, command):
    result = build.run(*command, write(ENDLESS), "--timeout", "0.2", cwd=tmp_path)
    assert (result.stdout, result.stderr, result.returncode) == ("unknown\n", "out of time\n", 3)


@pytest.mark.slow
def test_a_terminal_sees_progress_and_why_it_stopped(write):
    ours, theirs = pty.openpty()
    with build.start("explain", write(ENDLESS), stderr=theirs) as process:
        shown = b""
        while b" conflicts" not in shown:
            shown += os.read(ours, 200)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(ours, 200)
        assert (process.stdout.read(), process.wait()) == ("unknown\n", 3)
    os.close(ours)
    os.close(theirs)
    assert b"query 1: solving" in shown
    assert b"\r\x1b[Kinterrupted" in shown

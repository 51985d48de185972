"""Exports to VIPR. A second checker judges them, and so does viprchk if VIPRCHK names it."""

import os
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlra.analysis.answers import solved
from certlra.cli.export import vipr_export
from certlra.formats.sources import source_of
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from certlra.vipr.checking import check_vipr
from support.builds import ROOT
from support.mixed_programs import FAMILIES, mixed_program
from support.reaching import must_reach, reached
from support.vipr import vipr_verdict
from support.vipr_files import random_program


def assert_reference_accepts(folder, text):
    assert vipr_verdict(text) == check_vipr("export", text)[1]
    if "VIPRCHK" in os.environ:
        (folder / "export.vipr").write_text(text)
        printed = subprocess.run(
            [os.environ["VIPRCHK"], folder / "export.vipr"], capture_output=True, text=True
        )
        assert printed.returncode == 0, printed.stderr


@must_reach("optimal", "infeasible")
@given(st.randoms(use_true_random=True))
def test_random_programs_go_out_and_come_back(tmp_path_factory, random):
    problem, constant = random_program(random), random.randint(0, 1)
    _, (answer,) = solved(source_of("random.lra", problem, Budget()), Budget())
    text = vipr_export(source_of("random.lra", f"{problem} + {constant}", Budget()), None, Budget())
    assert text.startswith("% The objective has the constant 1,") == (constant == 1)
    assert check_vipr("export", text) == ("verified", answer)
    reached(answer.split()[0])
    assert_reference_accepts(tmp_path_factory.mktemp("vipr"), text)


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("factory.lra", "optimal 250"),
        ("infeasible-below-tolerance.lp", "infeasible"),
        ("big-m-integrality-leak.lp", "optimal 90"),
        ("ranges-all-row-kinds.mps", "optimal -19"),
        ("grey-shadow-needed.lra", "infeasible"),
        ("dark-shadow.lra", "optimal 0"),
    ],
)
def test_the_commands(build, tmp_path, name, verdict):
    problem, proof, output = (
        ROOT / "tests" / "cases" / name,
        tmp_path / "proof",
        tmp_path / "out.vipr",
    )
    build.run("solve", problem, "--proof", proof)
    for certificate in ([], [proof]):
        assert build.run("export", problem, *certificate, "--to", "vipr", "-o", output).stderr == ""
        assert build.run("check", output).stdout == f"verified: {verdict}\n"
        assert_reference_accepts(tmp_path, output.read_text())


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(3))
def test_the_proofs_of_branch_and_cut(tmp_path, family, seed):
    source = source_of("random.lp", mixed_program(family, seed), Budget())
    _, (answer,) = solved(source, Budget())
    text = vipr_export(source, None, Budget())
    assert check_vipr("export", text) == ("verified", answer)
    assert_reference_accepts(tmp_path, text)


def test_rows_that_contradict_each_other_once_rounded():
    text = vipr_export(source_of("problem.lra", "int a, b\n2a - 6b = 7", Budget()), None, Budget())
    assert check_vipr("export", text) == ("verified", "infeasible")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x < 1", "only conjunctions .* a strict inequality"),
        ("x <= 0 or x >= 1", "only conjunctions .* Boolean structure"),
        ("maximize x", "the answer unbounded"),
    ],
)
def test_what_vipr_cannot_say_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        vipr_export(source_of("problem.lra", text, Budget()), None, Budget())


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        ("(minimize x)(maximize x)(check-sat)", "several objectives"),
        ("(set-option :opt.priority box)(minimize x)(maximize x)(check-sat)", "several objectives"),
        ("(assert-soft (<= x 0))(check-sat)", "soft constraints"),
        ("(declare-const p Bool)(assert p)(check-sat)", "f.smt2:2:1: .* Boolean structure"),
        ("(assert (distinct x 1))(check-sat)", "Boolean structure"),
        ("(check-sat-assuming ((or (<= x 0) (>= x 1))))", "Boolean structure"),
        ("(minimize (ite (<= x 0) 1 2))(check-sat)", "no ite"),
        ("(check-sat)(check-sat)", "one query, and this has several"),
        ("", "one query, and this has none"),
    ],
)
def test_a_script_is_refused_before_it_is_solved(monkeypatch, commands, cause):
    monkeypatch.delattr("certlra.cli.export.certificate_for")
    script = f"(declare-const x Int)(assert (<= 0 x 1))\n{commands}"
    with pytest.raises(InputError, match=cause):
        vipr_export(source_of("f.smt2", script, Budget()), None, Budget())


def test_a_constant_in_the_objective_is_warned_of(capsys):
    text = vipr_export(source_of("f.lra", "maximize x - 5/2\nx <= 1", Budget()), None, Budget())
    assert check_vipr("export", text) == ("verified", "optimal 1")
    warning = capsys.readouterr().err
    assert warning.startswith("warning: f.lra: ") and "leaves out -5/2." in warning

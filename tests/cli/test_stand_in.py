"""certlra in Z3's place: the command line, the layout of responses, errors and exit statuses."""

import re
import shutil
import subprocess
import sys
import sysconfig

import pytest
from pysmt.environment import Environment
from pysmt.logics import QF_LIA
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import INT

from certlra.cli import main
from certlra.cli.arguments import parse
from certlra.cli.stand_in import stand_in_for
from certlra.session import answers
from support.problems import pigeons

Z3 = shutil.which("z3", path=sysconfig.get_path("scripts"))
X = "(declare-const x Int)"
R = "(declare-const r Real)"
RANGE = f"{X}(assert (<= 3 x 41))(minimize x)(maximize x)(check-sat)(get-objectives)"
CORES = "(set-option :produce-unsat-cores true)"
BOX = "(set-option :opt.priority box)"


@pytest.fixture
def run(write, capsys):
    """What is printed on each channel, and the exit status."""

    def run_script(script, *flags):
        stand_in = stand_in_for([*flags, str(write(script))])
        status = stand_in if isinstance(stand_in, int) else stand_in.perform()
        return *capsys.readouterr(), status

    return run_script


# Each leaves Z3 no choice of values, or of their order.
@pytest.mark.parametrize(
    ("script", "flags"),
    [
        (f"{X}(assert (= x -3))(check-sat)(get-model)(eval (+ x 1))(eval (< x 0))", ""),
        (f"{R}(assert (= (* 3 r) -1))(check-sat)(get-model)(get-value (r (< r 0) 1 1.5))", ""),
        ("(declare-const |a b| Bool)(assert |a b|)(check-sat)(get-model)", ""),
        ("(declare-const |exit| Int)(assert (= |exit| 1))(check-sat)(get-model)", ""),
        ("(set-logic QF_LRA)(check-sat)(get-model)(get-value (1))(get-objectives)", ""),
        ('(echo "a ""b"" c")(echo "")(check-sat)', "-smt2 -v:0 -T:0 -t:0 -memory:0 model=true"),
        ('(echo "a ""b""")(push)(check-sat)', "smtlib2_compliant=true"),
        ("(set-option :print-success true)(set-option :auto-config false)(reset)(exit)", ""),
        (f"{CORES}{X}(assert (! (< x x) :named |a b|))(check-sat)(get-unsat-core)", ""),
        (f"{CORES}(declare-const p Bool)(assert p)(check-sat (not p))(get-unsat-core)", ""),
        (f"{X}(assert (! (> x 0) :named n))(check-sat)(get-assignment)", ""),
        (
            f"(set-option :produce-assertions true){X}(assert (> x 0))(assert (> x 1))"
            "(get-assertions)",
            "",
        ),
        (RANGE, ""),
        (RANGE, "opt.priority=box"),
        (f"(reset){RANGE}", "OPT.priority=box"),
        (f"{BOX}(reset){RANGE}(reset)(set-option :opt.priority lex){RANGE}", ""),
        (
            f"{BOX}{R}(declare-const s Real)(declare-const u Real)(assert (< -2.5 r 3))"
            "(assert (<= -2 s 3.5))(minimize r)(maximize r)(minimize s)(maximize s)(minimize u)"
            "(maximize u)(check-sat)(get-objectives)",
            "",
        ),
        (f"{R}(assert (> r 0))(minimize r)(check-sat)(get-objectives)", ""),
        (f"{R}(assert (< r 0))(maximize r)(check-sat)(get-objectives)", ""),
        ("(assert-soft false :weight 2.5 :id g)(assert-soft false)(check-sat)(get-objectives)", ""),
        (f"{X}(assert (= x 1))(check-sat)(check-sat)(get-value (x))", "-model"),
        (f"{X}(assert (= x 1))(check-sat)(assert false)(check-sat)", "-model dump_models=true"),
        (
            f"(set-option :pp.decimal true){R}(assert (= (* 3 r) -1))(check-sat)"
            "(get-value (r 0.5 2.0 0.015 100.25))(set-option :pp.decimal_precision 2)"
            "(get-value (r 0.015 0.001 0.25))(get-option :pp.decimal)",
            "",
        ),
    ],
)
def test_the_output_is_z3s(run, write, script, flags):
    theirs = subprocess.run([Z3, *flags.split(), write(script)], capture_output=True, text=True)
    out, _, status = run(script, *flags.split())
    assert (out, status) == (theirs.stdout, 0)
    assert theirs.returncode == 0


def test_a_core_lists_names_and_assumptions(run):
    script = f"{X}(declare-const p Bool)(assert (! (=> p (< x x)) :named a))(check-sat p)"
    assert run(script + "(get-unsat-core)(get-unsat-assumptions)")[0] == "unsat\n(a p)\n(p)\n"


def test_an_objective_that_was_not_reached_is_an_interval(run):
    out, _, _ = run(f"{X}{R}(maximize r)(minimize x)(check-sat)(get-objectives)")
    assert out == "sat\n(objectives\n (r oo)\n (x (interval (* (- 1) oo) oo))\n)\n"


@pytest.mark.parametrize(
    "command",
    [
        "(assert (> y 0))",
        "(assert (> (sin x) 0))",
        "(asert false)",
        "(declare-fun f (Int) Text)",
        "(pop)",
        "(set-option :smt.arith.ignore_int true)",
        "(set-option :pp.decimal 3)",
        "assert",
    ],
)
def test_no_query_is_answered_after_a_command_is_lost(run, command):
    out, err, status = run(f"{X}(check-sat)\n{command}(check-sat)")
    assert re.fullmatch(r'sat\n\(error "line 2 column \d+: .*"\)\n', out)
    assert (err, status) == ("", 1)


@pytest.mark.parametrize(
    "command", ["(get-unsat-core)", "(get-value (y))", "(eval)", "(display x)", "(get-info)"]
)
def test_a_failed_request_only_shows_in_the_status(run, command):
    script = f"{X}(check-sat){command}(assert (! false :named a))(check-sat)"
    out, _, status = run(script)
    assert ([line[:6] for line in out.splitlines()], status) == (["sat", "(error", "unsat"], 1)
    assert "unsat\n" not in run("(set-option :error-behavior immediate-exit)" + script)[0]


def test_a_parameter_with_no_effect_is_a_warning(run):
    script = "(set-option :smt.mbqi false)(set-option :colour red)(check-sat)"
    out, err, status = run(script, "sat.restart=luby")
    assert (out, status) == ("unsupported\nsat\n", 0)
    assert re.findall("warning: (.*) has no effect", err) == ["sat.restart=luby", "smt.mbqi=false"]
    assert run(script, "sat.restart=luby", "-nw")[1] == ""


@pytest.mark.parametrize(
    ("flags", "message", "status"),
    [
        ("-dimacs", "the flag -dimacs is not supported", 109),
        ("--proof", "use `certlra solve`", 109),
        ("-st:1", "the flag -st:1 is not supported", 109),
        ("-T:soon", "expected a whole number", 109),
        ("-t", "expected a whole number", 109),
        ("-in", "expected one input, found -in and", 109),
        ("other.smt2", "expected one input", 109),
        ("colour=red", "colour is not a parameter", 110),
        ("stats=1", "stats must be true or false", 110),
        ("smt.arith.ignore_int=true", "smt.arith.ignore_int changes the question", 110),
    ],
)
def test_a_bad_command_line_answers_nothing(run, flags, message, status):
    out, err, found = run("(check-sat)", flags)
    assert (out, message in err, found) == ("", True, status)


def test_a_value_on_the_command_line_is_never_read_as_commands(run):
    out, _, status = run(RANGE, "opt.priority=box)(assert false")
    assert ("lex or box" in out, status) == (True, 1)


def test_how_a_file_may_be_named(write, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, arguments in [
        ("-a b", ["--", "-a", "b"]),
        ("-", ["--", "-"]),
        ("n=1.smt2", ["n=1.smt2"]),
        ("plain", ["-file:plain"]),
    ]:
        write("(check-sat)", name)
        assert (stand_in_for(arguments).perform(), capsys.readouterr().out) == (0, "sat\n")
    write("maximize x\nx <= 2\n", "small.lra")
    assert (stand_in_for(["small.lra"]).perform(), capsys.readouterr().out) == (0, "optimal 2\n")
    assert [stand_in_for(a) for a in (["-smt2", "small.lra"], [], ["a.smt2"], ["."])] == [
        109,
        109,
        108,
        108,
    ]


def test_statistics_and_verbosity(run):
    out, err, _ = run("(check-sat)", "-st", "-v:1")
    assert re.fullmatch(r"sat\n\((:[\w-]+ +[\d.]+\n )+:[\w-]+ +[\d.]+\)\n", out)
    assert re.fullmatch(r"query 1: [\d.]+ s\n", err)


def test_a_soft_timeout_ends_one_query(run):
    ask = "(check-sat)(get-info :reason-unknown)"
    script = f"(reset)(push){pigeons(14)}{ask}(pop)(set-option :timeout 0){ask}"
    expected = 'unknown\n(:reason-unknown "timeout")\nsat\n(:reason-unknown "")\n'
    assert run(script, "-t:50") == (expected, "", 0)


def test_an_answer_that_does_not_verify_is_not_printed(run, monkeypatch):
    monkeypatch.setattr(answers, "model_section", lambda *_: ["query 1 sat\nend\n"])
    out, err, status = run(f"{X}(assert (> x 0))(check-sat)", "-nw", "-model")
    assert (out, "did not verify" in err, status) == ("", True, 110)


@pytest.mark.slow
def test_a_hard_timeout_ends_a_run_that_waits_for_input(build):
    with build.start("-in", "-T:1") as process:
        assert (process.stdout.read(), process.wait()) == ("timeout\n", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not limit memory")
def test_a_memory_limit(build, write):
    result = build.run("-memory:1", write("(assert true)" * 500_000 + "(check-sat)"))
    assert (result.stdout, result.returncode) == ("unknown\n", 101)
    assert build.run("-memory:2000", write("(check-sat)")).stdout == "sat\n"


def test_a_command_keeps_its_meaning(build, write, tmp_path):
    for name in ("solve", "problem"):
        write("(check-sat)", name)
    assert build.run("problem", cwd=tmp_path).stdout == "sat\n"
    assert "required: FILE" in build.run("solve", cwd=tmp_path).stderr
    assert "invalid choice" in build.run("slove", "problem", cwd=tmp_path).stderr


def test_every_command_is_known_as_one(capsys):
    with pytest.raises(SystemExit):
        parse(["--help"])
    listed = re.findall(r"^    (\w[\w-]*)", capsys.readouterr().out, re.MULTILINE)
    assert set(listed) == main.COMMANDS


def test_under_the_name_z3(build, write):
    program = write("from certlra.cli.main import run\nrun()\n", "z3")

    def z3(*arguments):
        command = [sys.executable, program, *arguments]
        return subprocess.run(command, env=build.environment, capture_output=True, text=True)

    assert "-T:SECONDS" in z3("-h").stdout
    assert z3("--version").stdout.startswith("certlra ")
    assert (z3().returncode, z3("absent").returncode) == (109, 108)


def test_pysmt_reads_each_response_as_it_is_made(build, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", build.environment["PYTHONPATH"])
    with Environment() as environment:
        terms = environment.formula_manager
        n = terms.Symbol("n", INT)
        with SmtLibSolver(build.command("-smt2", "-in"), environment, QF_LIA) as solver:
            solver.add_assertion(terms.Equals(terms.Plus(n, n), terms.Int(-6)))
            assert not solver.is_sat(terms.GT(n, terms.Int(0)))
            assert solver.solve()
            assert solver.get_py_value(n) == -3

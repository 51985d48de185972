"""Past a limit the refusal is clear and needs little memory. Below it, things work."""

import gzip
import os
import resource
import signal

import pytest

from support.extremes import LONG, ONE_ENTRY, PAST_A_LIMIT, X, script

DEPTH = 100_000
HUGE = "7" * 20_000
REFUSED = PAST_A_LIMIT | {
    "nesting.lra": ("(" * 1_000_001 + "x" + ")" * 1_000_001 + " < 0", "levels of nesting"),
    "digits.lra": (f"x < {LONG}", "characters in a number"),
    "digits.lp": (f"Min\n {LONG} x\nEnd", "characters in a number"),
    "digits.vipr": (f"VER 1.0 VAR 1 x INT 0 OBJ min 1 0 {LONG}", "characters in a number"),
    "exponent.smt2": (script("(< x 1e999999999)"), "is not a number"),
    "exponent.lra": ("x < 1e999999999", "an exponent or a variable?"),
    "exponent.mps": (ONE_ENTRY.format("1e999999999"), "has over 4 digits"),
    "exponent.lp": ("Min\n 1e999999999 x\nEnd", "has over 4 digits"),
    "exponent.vipr": ("VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1e999999999", "expected a fraction"),
    "count.vipr": (f"VER 1.0 VAR {10**17} x", "cut short"),
}


def capped(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


def assert_refused(build, path, cause):
    command = "check" if path.suffix == ".vipr" else "solve"
    result = build.run(command, path, preexec_fn=capped(1000))
    assert (result.stderr.startswith(f"error: {path}:"), result.returncode) == (True, 2)
    assert cause in result.stderr


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.large
def test_past_a_limit(build, write, name):
    assert_refused(build, write(REFUSED[name][0], name), REFUSED[name][1])


@pytest.mark.parametrize("kind", ["smt2", "lra", "mps", "lp", "vipr"])
@pytest.mark.large
def test_the_size_after_decompression(build, write, kind):
    path = write(gzip.compress(b"\n" * 1_000_000) * 2000, f"bomb.{kind}")
    assert_refused(build, path, "past the limit of 250,000,000 characters")


@pytest.mark.parametrize(
    ("name", "text", "answer"),
    [
        ("not.smt2", script("(not " * DEPTH + "(< x x)" + ")" * DEPTH), "unsat"),
        ("sum.smt2", script("(< x " + "(+ 1 " * DEPTH + "x" + ")" * (DEPTH + 1)), "sat"),
        ("let.smt2", script("(let ((x (+ x 1))) " * DEPTH + "(= x 0)" + ")" * DEPTH), "sat"),
        (
            "sort.smt2",
            f"(define-sort S (T) T)(declare-const p {'(S ' * DEPTH}Bool{')' * DEPTH})(check-sat)",
            "sat",
        ),
        ("deep.lra", "-(" * DEPTH + "x" + ")" * DEPTH + " < x", "unsat"),
        ("long.smt2", script(f"(< {HUGE} (* {HUGE} x) 0.{HUGE})"), "unsat"),
        ("long.lra", f"maximize x\nx / {HUGE} <= 1", f"optimal {HUGE}"),
        ("long.lp", f"Max\n {HUGE} x\nBounds\n x <= 1\nEnd", f"optimal {HUGE}"),
        ("long.mps", ONE_ENTRY.format(f"-{HUGE}\nBOUNDS\n UP b x 1"), f"optimal -{HUGE}"),
        ("push.smt2", f"(push {HUGE}){X}(assert false)(pop {HUGE})(check-sat)", "sat"),
    ],
    ids=lambda value: value[:9],
)
@pytest.mark.large
def test_below_the_limits(build, write, name, text, answer):
    assert build.run("solve", write(text, name)).stdout == answer + "\n"


def test_running_out_of_memory_leaves_an_earlier_certificate_as_it_was(build, write):
    names = [f"x{i}" for i in range(1000)]
    declared = "".join(f"(declare-const {name} Real)" for name in names)
    problem = write(f"(check-sat){declared}(assert (distinct {' '.join(names)}))(check-sat)")
    proof = write("earlier", "proof")
    result = build.run("solve", problem, "--proof", proof, preexec_fn=capped(100))
    assert (result.stdout, result.returncode) == ("sat\nunknown\n", 3)
    assert result.stderr.endswith("out of memory\n")
    assert proof.read_text() == "earlier"


def test_a_kill_leaves_an_earlier_certificate_as_it_was(build, write):
    proof = write("earlier", "proof")
    with build.start("solve", "-", "--proof", proof) as process:
        process.stdin.write("(check-sat)\n")
        process.stdin.flush()
        assert process.stdout.readline() == "sat\n"
        process.send_signal(signal.SIGKILL)
    assert proof.read_text() == "earlier"
    assert list(proof.parent.iterdir()) == [proof] or not hasattr(os, "O_TMPFILE")


def test_a_sum_with_a_denominator_may_have_a_constant_beyond_a_word(build, write):
    problem = script(f"(and (= x 2) (= (+ (/ x 2) {2**70}) {2**70 + 1}))")
    assert build.run("solve", write(problem)).stdout == "sat\n"

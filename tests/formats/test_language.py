"""Scripts as people and tools write them. Each answer also shows that the checker reads alike."""

import bz2
import gzip
import lzma

import pytest

from certlra.formats.smtlib.lexer import Lexer
from support.builds import ROOT
from support.meanings import DECLARED, TRUE_FORMULAS

X = "(declare-const x Real)"
ASK = "(check-sat)"


@pytest.mark.parametrize("formula", TRUE_FORMULAS)
def test_each_operator_has_its_meaning(pipe, formula):
    facts = "(assert (and (= x 0.5) (= y -3) p (not q)))"
    script = f"{DECLARED}{facts}(push)(assert {formula}){ASK}(pop)(assert (not {formula})){ASK}"
    assert pipe.ask(script) == ["sat", "unsat"]


@pytest.mark.parametrize(
    "script",
    [
        f"(set-logic QF_RDL){X}(assert (= (- x x) 0))(assert (= x 5))",
        f"(set-logic ALL){X}(define-const five Real 5)(assert (= x five))",
        f"{X}(define-fun max ((a Real) (b Real)) Real (ite (< a b) b a))(assert (= x (max 5 (max 1 2))))",
        f"{X}(define-fun times ((a Real) (b Real)) Real (* a b))(assert (= (times x 2) (times 5 2)))",
        f"{X}(define-fun f ((a Real)) Real (+ a x))(assert (let ((x 1)) (= (f x) 6)))",
        f"{X}(define-fun f ((x Real)) Real (+ x 1))(assert (= (f (f x)) (+ (f 1) x) 7))",
        f"{X}(define-fun abs ((a Real)) Real (- a))(assert (= (abs x) -5))",
        "(define-sort N () Real)(define-sort Second (A B) B)(declare-fun x () (Second Bool N))(assert (= x 5))",
        f"{X}(assert (= (! (+ x 1) :named next) 6))(assert (> next x))",
        f"{X}(declare-const |let| Real)(declare-const |(| Real)(declare-const || Real)(assert (= |let| |(| || x 5))",
        f"{X}(declare-const |a ;b\nc| Real)(declare-const |5| Real)(assert (= |a ;b\nc| x 5 (+ |5| 1)))",
        f"{X}(declare-const |a\\nb| Real)(declare-const |a\nb| Real)(assert (= |a\\nb| x (+ |a\nb| 1) 5))",
        f"{X}(declare-const größe Real)(assert (= |größe| x 5))",
        f"{X}(assert (< -3 0))(declare-const -3 Real)(assert (= -3 x 5))",
        f"{X}(assert(=(+ x)(*(- 1)(- 005.00))));(assert false)",
        f"(set-option :global-declarations true)(push 1){X}(pop 1)(reset-assertions)(assert (= x 5))",
        f"(push 1)(declare-const x Bool)(assert x)(pop 1){X}(push 0)(pop 0)(assert (= x 5))",
        f"(push {10**30}){X}(assert (= x 5))(push 1)(assert false)(pop 1)",
    ],
)
def test_scripts_that_say_x_is_five(pipe, script):
    assert pipe.ask(f"{script}\n{ASK}(assert (distinct x 5)){ASK}") == ["sat", "unsat"]


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/cases/*.smt2")), ids=lambda p: p.stem)
def test_pitfalls(build, path):
    assert build.run("solve", path).stdout.split() == path.read_text().split("\n")[0].split()[2:]


CLEAN = "; café\n(declare-const |é\né| Real)\n(assert (< 1 |é\né| 2))\n(check-sat)\n"
SAVED_AS = {
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "big-endian UTF-16": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "Latin-1": CLEAN.encode("latin-1"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "tabs, no final newline": CLEAN.replace(" ", "\t").rstrip().encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_saved_another_way_has_the_same_certificate(build, write, tmp_path, form):
    certificate = tmp_path / "certificate"
    result = build.run("solve", write(SAVED_AS[form], "OTHER.SMT2"), "--proof", certificate)
    assert (result.stdout, result.returncode) == ("sat\n", 0)
    assert build.check(write(CLEAN), certificate).stdout == "verified: sat\n"


@pytest.mark.parametrize("form", ["gzip", "bzip2", "xz"])
def test_a_truncated_archive_is_refused(build, write, form):
    path = write(SAVED_AS[form][:-9])
    for result in build.run("solve", path), build.check(path, write("certlra 1", "certificate")):
        assert result.returncode == 2
        assert "damaged" in result.stderr


def test_tokens_do_not_depend_on_how_the_text_arrives():
    text = '(echo "a""b\n") ; (x\n(assert (|a b|\n1.50 sym))'

    def read(chunks):
        lexer = Lexer("problem", iter(chunks), keep_text=True)
        commands = [lexer.next_command(), lexer.next_command()]
        return [(command.tokens, list(command.places)) for command in commands], lexer.take_text()

    assert read([text])[0][0][0] == ["(", "echo", '"a""b\n"', ")"]
    assert read(text) == read([text]) == (read([text])[0], text)


DEPTH = 20_000
MANY = "".join(f"(declare-const x{i} Real)" for i in range(DEPTH))


@pytest.mark.parametrize(
    "formula",
    [
        "(not " * 2 * DEPTH + "(< x 0)" + "))" * DEPTH,
        "".join(f"(let ((x (+ x{i} (- x x{i})))) " for i in range(DEPTH)) + "(< x 0)" + ")" * DEPTH,
        "".join(f"(and (< x{i} 0) " for i in range(DEPTH)) + "(< x 0)" + ")" * DEPTH,
        "".join(f"(or (< 0 x {-i}) " for i in range(DEPTH // 4)) + "(< x 0)" + ")" * (DEPTH // 4),
        "(let ((s "
        + "".join(f"(+ x{i} " for i in range(DEPTH))
        + "0"
        + ")" * DEPTH
        + ")) (< (+ x (* 3 s)) (/ (+ s s s s s s) 2)))",
        f"(< (* {'7' * 5000} x) 0.{'0' * 5000})",
    ],
    ids=["not", "let", "and", "or", "sum", "digits"],
)
def test_deep_terms_and_long_numbers(pipe, formula):
    assert pipe.ask(f"{X}{MANY}(assert {formula}){ASK}(assert (> x 0)){ASK}") == ["sat", "unsat"]


def test_nested_definitions_are_not_expanded_exponentially(pipe):
    lines = ["(define-fun f0 ((a Real)) Real a)"]
    lines += [f"(define-fun f{i + 1} ((a Real)) Real (+ (f{i} a) (f{i} a)))" for i in range(80)]
    script = X + "".join(lines) + f"(assert (= (f80 x) {2**81})){ASK}(get-value (x))"
    assert pipe.ask(script) == ["sat", "((x 2.0))"]

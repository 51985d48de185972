"""Scripts as people and tools write them. Each answer also shows that the checker reads alike."""

import pytest

from certlra.formats.smtlib.lexer import Lexer
from support.builds import ROOT
from support.meanings import DECLARED, SAY_X_IS_FIVE, TRUE_FORMULAS, X

ASK = "(check-sat)"


@pytest.mark.parametrize("formula", TRUE_FORMULAS)
def test_each_operator_has_its_meaning(pipe, formula):
    facts = "(assert (and (= x 0.5) (= y -3) p (not q)))"
    script = f"{DECLARED}{facts}(push)(assert {formula}){ASK}(pop)(assert (not {formula})){ASK}"
    assert pipe.ask(script) == ["sat", "unsat"]


@pytest.mark.parametrize("script", SAY_X_IS_FIVE)
def test_scripts_that_say_x_is_five(pipe, script):
    assert pipe.ask(f"{script}\n{ASK}(assert (distinct x 5)){ASK}") == ["sat", "unsat"]


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/cases/*.smt2")), ids=lambda p: p.stem)
def test_pitfalls(build, path):
    assert build.run("solve", path).stdout.split() == path.read_text().split("\n")[0].split()[2:]


def test_words_are_shared_only_if_they_are_the_same():
    for words in (["é", "è", "?", "é"], [f"w{i % 300}" for i in range(900)]):
        lexer = Lexer("problem", iter([f"({' '.join(words)})"]))
        assert lexer.next_command().tokens[1:-1] == words


def test_tokens_do_not_depend_on_how_the_text_arrives():
    text = '(echo "a""b\n") ; (x\n(assert (|a b|\n1.50 sym))'

    def read(chunks):
        lexer = Lexer("problem", iter(chunks), keep_text=True)
        commands = [lexer.next_command(), lexer.next_command()]
        places = [[str(each.error(i, "")) for i in range(len(each.tokens))] for each in commands]
        assert [place.split(":", 1)[1] for place in places[1][3:6]] == ["3:10: ", "4:1: ", "4:6: "]
        return [(command.tokens, places) for command in commands], lexer.take_text()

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
@pytest.mark.large
def test_deep_terms_and_long_numbers(pipe, formula):
    assert pipe.ask(f"{X}{MANY}(assert {formula}){ASK}(assert (> x 0)){ASK}") == ["sat", "unsat"]


def test_nested_definitions_are_not_expanded_exponentially(pipe):
    lines = ["(define-fun f0 ((a Real)) Real a)"]
    lines += [f"(define-fun f{i + 1} ((a Real)) Real (+ (f{i} a) (f{i} a)))" for i in range(80)]
    script = X + "".join(lines) + f"(assert (= (f80 x) {2**81})){ASK}(get-value (x))"
    assert pipe.ask(script) == ["sat", "((x 2.0))"]

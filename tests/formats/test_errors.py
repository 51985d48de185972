"""Bad input is refused with its place and cause, by the solver and by the checker alike."""

import pytest

from certlra_check import InputError, Script

PRELUDE = "(declare-const x Real)(declare-const y Real)(declare-const p Bool)\n"

# The text, with ^ before the place to blame, and the cause.
CASES = [
    ("^(assert (< x 1)", "this parenthesis is never closed"),
    ("(assert p)^)", "expected '(', found ')'"),
    ("^assert p", "expected '(', found 'assert'"),
    ("(assert ^|p)", "this quoted symbol is never closed"),
    ('(echo ^"text)', "this string is never closed"),
    ("(declare-const ^|a\\| Real)", "a backslash before '|' is ambiguous"),
    ("(define-fun f ((a Real)) Real (abs a))(define-fun ^abs ((a Real)) Real (f a))", "built in"),
    ("(define-fun f ((a Real)) Real -3)(declare-const ^-3 Real)", "'-3' is built in"),
    ("(^)", "'()' is not a command"),
    ("(^asert p)", "'asert' is not a command"),
    ("(^block-model :literals)", "is not a command"),
    ("(maximize ^p)", "expected sort Real or Int, found Bool"),
    ("^(assert p p)", "expected (assert term)"),
    ("^(assert)", "expected (assert term)"),
    ("(check-sat-assuming ^p)", "expected a list in parentheses"),
    ("(check-sat-assuming (^x))", "expected sort Bool, found Real"),
    ("(assert ^x)", "expected sort Bool, found Real"),
    ("(assert ^())", "expected a term"),
    ("(assert (< x ^z))", "'z' is not declared"),
    ("(assert (< x ^|1|))", "'|1|' is not declared"),
    ("(assert (< x ^p))", "expected sort Real, found Bool"),
    ("(assert (and p ^x))", "expected sort Bool, found Real"),
    ("(assert (= p ^x))", "expected sort Bool, found Real"),
    ("(assert (distinct x y ^p))", "expected sort Real, found Bool"),
    ("(assert (ite p p ^x))", "expected sort Bool, found Real"),
    ("(assert (< 0 (ite ^x x y)))", "expected sort Bool, found Real"),
    ("(assert ^(not p p))", "not takes 1 argument, not 2"),
    ("(assert ^(< x))", "< takes at least 2 arguments, not 1"),
    ("(assert (< x ^1e5))", "'1e5' is not a number"),
    ("(assert (< x ^1,5))", "'1,5' is not a number"),
    ("(assert (< x ^.5))", "'.5' is not a number"),
    ("(assert (< x ^1/))", "'1/' is not a number"),
    ("(assert (< x ^1/0))", "'1/0' is not a number"),
    ("(assert (< x ^1_000))", "'1_000' is not a number"),
    ("(assert (< x ^\u0663))", "is not a number"),
    ("(assert (< x ^#xff))", "expected sort Real, found (_ BitVec 8)"),
    ("(assert (< 0 (^sin x)))", "'sin' is neither declared nor an operator"),
    ("(assert (^(_ extract 2 1) x))", "does not suit the sorts of its arguments"),
    ("(declare-const n Int)(assert ((_ divisible ^0) n))", "division by zero"),
    ("(declare-const n Int)(assert ^((_ divisible n) n))", "expected ((_ divisible numeral) term)"),
    ("(assert (< 0 (div ^x 2)))", "expected sort Int, found Real"),
    ("(assert (^p p))", "'p' is a constant and takes no arguments"),
    ("(assert (let ((and p)) (^and p p)))", "is a constant and takes no arguments"),
    ("(assert ^not)", "the function 'not' needs arguments"),
    ("(assert ^(let ((a p))))", "expected (let"),
    ("(assert (let (^(a)) p))", "expected a binding"),
    ("(assert (let (^(a p p)) p))", "expected a binding"),
    ("(assert (let (^a p) p))", "expected a binding"),
    ("(assert (let ((^1 p)) p))", "expected a symbol"),
    ("(assert (let ((a p) (^a p)) a))", "this let binds 'a' twice"),
    ("(assert (let ((a p) (b ^a)) b))", "'a' is not declared"),
    ("(assert (and (let ((a p)) a) ^a))", "'a' is not declared"),
    ("(assert (! p :named ^x))", "'x' is already declared"),
    ("(assert (! p :named^))", "expected a symbol"),
    ("(declare-const ^|x| Bool)", "'|x|' is already declared"),
    ("(declare-const ^true Bool)", "already declared"),
    ("(declare-const ^or Bool)", "'or' is built in"),
    ("(declare-const ^7up Real)", "expected a symbol"),
    ("(declare-const n ^Text)", "the sort 'Text' is not declared"),
    ("(declare-fun f (^Text) Real)", "the sort 'Text' is not declared"),
    ("(define-fun f () Bool ^x)", "expected sort Bool, found Real"),
    ("(define-fun f ((a Real)) Bool ^a)", "expected sort Bool, found Real"),
    ("(define-fun f ((a Real)) Real (^f a))", "'f' is neither declared"),
    ("(define-fun f ((a Real)) Real ^later)(declare-const later Real)", "'later' is not declared"),
    ("(define-fun f ((a Real) (^a Real)) Real a)", "two parameters named 'a'"),
    ("(define-fun f ((a Bool)) Bool (! a ^:named n))", "a term cannot be named here"),
    ("(define-fun f ((a Bool)) Bool a)(assert ^(f p p))", "'f' takes 1 argument, not 2"),
    ("(define-fun f ((a Bool)) Bool a)(assert (f ^x))", "expected sort Bool, found Real"),
    ("(define-sort ^Real () Bool)", "already declared"),
    ("(define-sort S (T) T)(declare-const s ^S)", "the sort 'S' takes 1 parameter"),
    ("(push 1)(declare-const z Real)(pop 1)(assert (< ^z 0))", "'z' is not declared"),
    ("(push 2)(define-sort S () Real)(pop 1)(declare-const s ^S)", "the sort 'S' is not"),
    ("(reset-assertions)(assert ^p)", "'p' is not declared"),
    ("(push 1)^(pop 2)", "cannot pop 2 levels: the stack has 1"),
    ("(push ^-1)", "expected a numeral"),
    ("(set-option ^:global-declarations true)", "must be set before any declaration"),
]


@pytest.mark.parametrize(("marked", "cause"), CASES)
def test_solver(build, write, marked, cause):
    path = write(PRELUDE + marked.replace("^", "") + "\n(check-sat)")
    result = build.run("solve", path)
    assert result.stderr.startswith(f"error: {path}:2:{marked.index('^') + 1}: ")
    assert cause in result.stderr
    assert result.stdout.startswith('(error "')
    assert (result.stdout.count("\n"), result.returncode) == (1, 2)


@pytest.mark.parametrize("marked", [marked for marked, _ in CASES])
def test_checker(marked):
    with pytest.raises(InputError, match=r"^problem:2:\d+: "):
        list(Script("problem").queries(PRELUDE + marked.replace("^", "") + "\n(check-sat)"))


def test_lines_are_counted_through_quotations_and_comments(build, write):
    path = write('(set-info :source |a\nb|) ; (\r\n(echo "\n")  (assert nothing)')
    assert f"{path}:4:13: 'nothing' is not declared" in build.run("solve", path).stderr


def test_nothing_is_answered_after_an_error(build, write):
    result = build.run("solve", write(PRELUDE + "(check-sat)(assert (< (sin x) 0))(check-sat)"))
    assert [line[:6] for line in result.stdout.splitlines()] == ["sat", "(error"]

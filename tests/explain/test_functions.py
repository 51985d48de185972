"""Explanations of scripts with functions, sorts and quantifiers."""

import pytest

from certlra.explain.explanation import explanations
from certlra.explain.extent import EVERYTHING
from certlra.explain.page import page
from certlra.explain.terminal import explanation_text
from certlra.formats.sources import Source
from certlra.support.budget import Budget
from support.foreign import ALL, DECLARED, SAT, SOME, UNSAT


def explained(commands):
    source = Source("problem.smt2", f"{DECLARED}{commands}(check-sat)")
    return explanations(source, None, "simplex", Budget(), EVERYTHING)


def text_of(commands):
    return explanation_text(explained(commands)[-1], False, EVERYTHING)


@pytest.mark.parametrize("commands", UNSAT + SAT)
def test_every_answer_is_explained(commands):
    (explanation,) = found = explained(commands)
    assert explanation.is_proved()
    assert explanation.values if commands in SAT else explanation.core
    assert explanation.answer in page("problem", found, EVERYTHING)


@pytest.mark.parametrize(
    ("commands", "parts"),
    [
        ("(assert (= u v))(assert (< (size u) (size v)))", ["size(u)", "equal arguments give"]),
        ("(assert (xor (holds m) (holds n)))(assert (= m n))", ["not holds(n)", "is positive"]),
        ("(assert (< 0 (* m (+ n 1)) (div m 0) (select a 1) 1))", ["(m) * (n + 1)", "div(m, 0)"]),
        ("(assert (= c red))(assert (is-red c))(assert (not (is-red red)))", ["is-red(red)"]),
        ("(assert (> m 0))(assert (exists ((m2 Int)) (< m m2 1)))", ["m2'"]),
        ("(assert (= (size u) 7))", ["u = @U_0", "size(@U_0) = 7", "7 = 7"]),
        ("(assert (exists ((r Real)) (= r 0.5)))", ["1/2 = 1/2"]),
    ],
)
def test_wording(commands, parts):
    text = text_of(commands)
    assert [part for part in parts if part not in text] == [], text


def test_reading_conjuncts_again_renames_no_later_witness():
    first = f"(push)(assert (and {SOME} (< m 0) (> m 0)))(check-sat)(pop)"
    assert "line 10: (exists" in text_of(first + "(assert (exists ((i Int)) (< m i (+ m 1))))")


def test_an_unknown_answer_says_what_was_set_aside():
    assert "set aside: a quantifier (line 10)" in explained(f"(assert {ALL})")[0].reason

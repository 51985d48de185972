"""Each result is verified by the checker, or `run` would raise. Z3 is a second opinion."""

from random import Random

import pytest
import z3
from hypothesis import settings

from certlra import And, parse, prove
from certlra.elimination import virtual_substitution
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.textbook.printing import lines_of
from certlra.quantifiers import covering, steering
from support.quantified import SORTS, RandomFormula, decided, eliminating, in_z3, z3_opinion

COUNT = {"long": 334, "quick": 2}.get(settings.get_current_profile_name(), 12)


def problems(domain, first):
    return [RandomFormula(Random(first + seed), domain) for seed in range(COUNT)]


@pytest.mark.parametrize("domain", SORTS)
def test_z3_finds_no_point_on_which_a_result_differs(domain, monkeypatch):
    if COUNT < 100:  # a second of compiled work is half a minute here
        monkeypatch.setattr(covering, "WORK_OF_SHORTENING", 5000)
    results = []
    for problem in problems(domain, 1000 * list(SORTS).index(domain)):
        result = eliminating(problem.script(), problem.kept).run().whole().result
        results.append(sorted_text(result))
        assert z3_opinion(problem, results[-1]) != "differs", problem.script()
        if "p" not in problem.kept and "(ite" not in results[-1]:  # textbook notation has neither
            integers = [f"int {name}" for name in problem.having("Int")]
            assert prove(And(parse("\n".join(integers + lines_of(result)))) == result)
    assert set(results) - {"true", "false"}


@pytest.mark.parametrize("domain", SORTS)
def test_test_points_alone_with_no_shortening(domain, monkeypatch):
    monkeypatch.setattr(virtual_substitution, "MOST_PAIRS", 0)
    monkeypatch.setattr(covering, "WORK_OF_SHORTENING", 0)
    for problem in problems(domain, 4000)[::2]:
        result = eliminating(problem.script(), problem.kept).run().whole().result
        assert z3_opinion(problem, sorted_text(result)) != "differs", problem.script()


def test_the_omega_test_may_come_at_once(monkeypatch):
    monkeypatch.setattr(steering, "FIRST_ROUND", 1)
    monkeypatch.setattr(covering, "WORK_OF_SHORTENING", 0)
    for problem in problems("both", 5000)[::3]:
        result = eliminating(problem.script(), problem.kept).run().whole().result
        assert z3_opinion(problem, sorted_text(result)) != "differs", problem.script()


def test_alternations():
    for problem in problems("rationals", 6000)[::2]:
        text = problem.text
        for turn, (name, sort) in enumerate(problem.bound.items()):
            text = f"({['forall', 'exists'][turn % 2]} (({name} {sort})) {text})"
        script = f"{problem.declarations(problem.kept)}(assert {text})"
        result = sorted_text(eliminating(script, problem.kept).run().whole().result)
        assert decided(in_z3(problem.kept, f"(xor {text} {result})")[0])[0] != z3.sat, script


def test_z3_would_notice_a_difference():
    problem = RandomFormula(Random(0), "integers")
    problem.sorts, problem.kept, problem.bound = (
        {"x": "Int", "y": "Int"},
        {"y": "Int"},
        {"x": "Int"},
    )
    problem.text = "(= y (* 2 x))"
    claims = ["(= (mod y 2) 0)", "(= (mod y 4) 0)", "(distinct (mod y 4) 1)"]
    assert [z3_opinion(problem, claim) == "differs" for claim in claims] == [False, True, True]

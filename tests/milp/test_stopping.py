"""A branch and cut that stops short leaves a verified point and a verified bound."""

from fractions import Fraction
from math import inf

import pytest

from certlra.milp import solving
from certlra.support.budget import Budget
from certlra.support.errors import OutOfTimeError
from support.mixed_programs import knapsacks, lots, mixed_program
from support.solving import answered, exact


class Countdown(Budget):
    """Its deadline comes after a number of polls."""

    def __init__(self, polls):
        super().__init__(1000)
        self.polls = polls

    def poll(self):
        self.polls -= 1
        if self.polls < 0 and self.deadline != inf:
            raise OutOfTimeError


def costs(family, answer):
    """Of the bound and of the best point, with infinities for what is missing."""
    sign, evidence = -1 if family is knapsacks else 1, answer.evidence
    best = inf if evidence is None else sign * exact(evidence.optima[-1].value)
    if answer.bound is None:
        return (best if answer.status == "sat" else -inf), best
    return sign * exact(answer.bound.value), best


@pytest.mark.parametrize("rounds", [0, 2])
@pytest.mark.parametrize("family", [knapsacks, lots])
def test_wherever_it_is_stopped(monkeypatch, family, rounds):
    monkeypatch.setattr(solving, "MOST_CUT_ROUNDS", rounds)
    text, counter = mixed_program(family, 2), Countdown(10**6)
    optimum = costs(family, answered(text, budget=counter)[0])[1]
    polls = 10**6 - counter.polls
    stops = [*range(1, polls, polls // 10 + 1), polls - 1]
    found = [costs(family, answered(text, budget=Countdown(stop))[0]) for stop in stops]
    assert all(bound <= optimum <= best for bound, best in found)
    assert any(-inf < bound < best < inf for bound, best in found)
    assert found[-1][0] > -inf and found[-1][1] == optimum


@pytest.mark.parametrize("family", [knapsacks, lots])
def test_a_gap(monkeypatch, family):
    monkeypatch.setattr(solving, "MOST_CUT_ROUNDS", 0)
    gaps = []
    for seed in range(3):
        text = mixed_program(family, seed)
        optimum = costs(family, answered(text)[0])[1]
        for gap in (Fraction(1, 100), Fraction(1, 5), 3):
            answer, _ = answered(text, gap=gap)
            bound, best = costs(family, answer)
            assert answer.status == "sat"
            assert best - gap * abs(best) <= bound <= optimum <= best
            gaps.append(best - bound)
    assert max(gaps) > 0


def test_a_neighbourhood_is_searched_to_its_end_whatever_the_gap(monkeypatch):
    """Its own bound is soon within the gap, but says nothing of the whole."""
    enough, run = [], solving.BranchAndCut.run

    def running(self):
        try:
            return run(self)
        finally:
            enough.append((self.is_main, self.course.enough()))

    monkeypatch.setattr(solving, "MOST_CUT_ROUNDS", 0)
    monkeypatch.setattr(solving.BranchAndCut, "run", running)
    answered(mixed_program(lots, 1), gap=Fraction(1, 1000))
    assert {(is_main, bound == inf) for is_main, bound in enough} == {(True, False), (False, True)}

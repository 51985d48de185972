"""Difference logic, with the graph made at once and not after many pivots."""

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.smt import differences
from certlra.smt.arithmetic import ArithmeticTheory
from certlra.support.budget import Budget
from support.problems import crowded_jobs
from support.reaching import must_reach, reached


def decided(script):
    evidence, had_graph = [], False
    for context in queries(Source("problem", script), Budget()):
        evidence.append(context.decide())
        had_graph |= context.solver.engine.theory.graph is not None
    assert checked(script, evidence, Budget()).verify()
    return [each.claim() for each in evidence], had_graph


def link_and_make_graph(theory, search, link=ArithmeticTheory.link):
    link(theory, search)
    if search.trail.level == 0 and theory.graph is None:
        theory.graph_due = 0
        theory.restart()


@must_reach("sat", "unsat", "graph", "no graph")
@given(st.randoms(use_true_random=True), st.sampled_from(["Int", "Real"]))
def test_random_differences_over_several_queries(random, sort):
    names = [f"x{i}" for i in range(random.randint(3, 7))]

    def atom():
        x, y = random.sample(names, 2)
        term = random.choice(
            [x] + [f"(- {x} {y})"] * 5 + [f"(+ {x} {y})"] * (random.random() < 0.02)
        )
        limit = str(random.randint(0, 3))
        if sort == "Real":
            limit = f"(/ {limit} {random.choice([1, 1, 2, 3])})"
        return f"({random.choice(['<', '<=', '>', '>=', '>', '='])} {term} {limit})"

    def clauses(count):
        return "".join(f"(assert (or {atom()} {atom()}))" for _ in range(count))

    base = "".join(f"(declare-const {x} {sort})" for x in names) + clauses(2 * len(names))
    script, expected = base, []
    for _ in range(3):
        more, oracle = clauses(3 * len(names)), z3.SimpleSolver()
        oracle.from_string(base + more)
        expected.append(str(oracle.check()))
        script += f"(push 1){more}(check-sat)(pop 1)"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ArithmeticTheory, "link", link_and_make_graph)
        patch.setattr(differences, "WORK_FOR_EACH_EDGE", random.choice([1, 500, 500]))
        claims, had_graph = decided(script)
    assert claims == expected
    for case in [*claims, "graph" if had_graph else "no graph"]:
        reached(case)


@pytest.mark.slow
def test_a_hard_schedule_gets_a_graph_by_itself():
    assert decided(crowded_jobs(7) + "(check-sat)") == (["unsat"], True)

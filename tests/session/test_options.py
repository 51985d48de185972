"""Options that bear on an answer: the priority of objectives, the time limit, and those refused."""

from itertools import count
from random import Random

import pytest

from certlra.cli.export import vipr_export
from certlra.cli.requests import Responder
from certlra.explain.explanation import explanations
from certlra.formats.sources import Source
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.smt.optimise import linear_programs
from certlra.support import budget
from certlra.support.budget import Budget
from certlra.support.errors import InputError, OutOfTimeError

XY = "(declare-const x Real)(declare-const y Int)"
BOX = "(set-option :opt.priority box)"
RANGE = "(assert (<= 3 y 41))(minimize y)(maximize y)"


def responses(text, solving=None):
    """The verified claims of each query, and the response to each request."""
    solving = solving or Budget()
    session, certifier = Session(Budget(), solving), Certifier("problem", XY + text, solving)
    said = []
    for turn in session.run(Source("problem", XY + text).lexer(), only_spoken=True):
        if turn.is_query:
            answer = session.answer(certifier)
            said.append(answer.evidence.claim() if answer.is_checked else answer.reason)
        else:
            said.append(turn.response or Responder(session).respond(turn))
    return said


@pytest.mark.parametrize(
    ("text", "claims"),
    [
        (RANGE, "optimal 3, optimal 3"),
        (BOX + RANGE, "optimal 3, optimal 41"),
        (RANGE + BOX, "optimal 3, optimal 41"),
        ('(set-option :OPT.Priority "box")' + RANGE, "optimal 3, optimal 41"),
        ("(set-option :opt.priority |box|)" + RANGE, "optimal 3, optimal 41"),
        (BOX + "(set-option :opt.priority lex)" + RANGE, "optimal 3, optimal 3"),
        (BOX + "(reset)" + XY + RANGE, "optimal 3, optimal 3"),
        (f"(push){BOX}(pop)" + RANGE, "optimal 3, optimal 41"),
        (
            BOX + "(assert (< x 2))(minimize x)(maximize x)" + RANGE,
            "unbounded, approached 2, optimal 3, optimal 41",
        ),
        (BOX + "(assert (<= 1 x 2))(maximize x)(minimize x)", "optimal 2, optimal 1"),
        (BOX + RANGE + "(assert (< y 0))", "infeasible"),
        ("(set-option :opt.priority pareto)(assert (<= y 4))(maximize y)", "optimal 4"),
    ],
)
def test_priority(text, claims):
    assert responses(text + "(check-sat)") == [claims]


def test_the_model_of_a_box_is_best_for_the_first_objective():
    said = responses(BOX + RANGE + "(check-sat)(get-objectives)(get-value (y))")
    assert said[1:] == ["(objectives\n (y 3)\n (y 41)\n)", "((y 3))"]


def test_a_box_that_runs_out_of_time_keeps_what_it_has_proved(monkeypatch):
    solve = linear_programs.solve_as_program

    def until_a_maximum(terms, formulas, objective, limit):
        if objective.maximises:
            raise OutOfTimeError
        return solve(terms, formulas, objective, limit)

    monkeypatch.setattr(linear_programs, "solve_as_program", until_a_maximum)
    assert responses(BOX + RANGE + "(minimize x)(check-sat)(get-objectives)") == [
        "optimal 3, feasible 3",
        "(objectives\n (y 3)\n (y (interval 3 oo))\n (x (interval (* (- 1) oo) oo))\n)",
    ]


@pytest.mark.parametrize("priority", ["pareto", "Box", "", "(box)"])
def test_any_other_priority_is_refused_at_a_query_with_several_objectives(priority):
    with pytest.raises(InputError, match="lex or box"):
        responses(f"(set-option :opt.priority {priority}){RANGE}(check-sat)")


@pytest.mark.parametrize(
    "option",
    [
        ":smt.arith.ignore_int true",
        ":SMT.arith.ignore-int true",
        ":solve-real-as-int true",
        ":solve-int-as-bv 8",
        ":global-negate",
        ":solver.slice true",
        ':config "opt.verbose=true opt.priority=box"',
        ":config opt.priority=box",
    ],
)
def test_an_option_that_changes_the_question_is_refused(option):
    text = f"(set-option {option}){RANGE}(check-sat)"
    with pytest.raises(InputError, match=r"changes the question|priority"):
        list(Session(Budget(), Budget()).queries(Source("problem", XY + text)))


@pytest.mark.parametrize(
    "option",
    [
        ":global-negate false",
        ":solve-int-as-bv 0",
        ":config opt.priority=lex",
        ":timeout 20.0",
        ":timeout",
        ":reproducible-resource-limit 5",
        ":error-behavior continued-execution",
        ':regular-output-channel "answers.txt"',
        ':diagnostic-output-channel "log.txt"',
    ],
)
def test_what_is_not_done_is_unsupported_and_changes_nothing(option):
    question = f"(get-option {option.split()[0]})"
    before, *said = responses(f"{question}(set-option {option}){question}(check-sat)")
    assert said == ["unsupported", before, "sat"]


def test_other_spellings():
    text = "(reset)(set-option :global-decls true)(set-option :interactive-mode true)"
    text += "(push)(declare-const p Bool)(pop)(assert p)(check-sat)(get-assertions)"
    assert responses(text + "(get-option :global-declarations)") == ["sat", "(p)", "true"]


@pytest.fixture
def clock(monkeypatch):
    """Each look at it takes a second."""
    ticks = count()
    monkeypatch.setattr(budget, "monotonic", lambda: next(ticks))


@pytest.mark.parametrize(
    ("option", "said"),
    [
        (":timeout 500", ["timeout", "timeout"]),
        (":tlimit-per 500", ["timeout", "timeout"]),
        (":solver.timeout 500", ["timeout", "optimal 3"]),
        (":opt.timeout 500", ["sat", "timeout"]),
        (":timeout 0", ["sat", "optimal 3"]),
        (":timeout 4294967295", ["sat", "optimal 3"]),
        (":timeout " + "9" * 400, ["sat", "optimal 3"]),
    ],
)
def test_a_timeout_is_for_its_kind_of_query(clock, option, said):
    queries = "(check-sat)(assert (<= 3 y))(minimize y)(check-sat)"
    assert responses(f"(set-option {option}){queries}") == said


def test_a_timeout_ends_one_query_and_not_the_run(clock):
    text = "(set-option :timeout 500)(check-sat)(set-option :timeout 0)(check-sat)"
    assert responses(text, Budget(10_000)) == ["timeout", "sat"]


def test_a_timeout_does_not_extend_the_limit_on_the_run(clock):
    text = "(set-option :timeout 10000000)(check-sat)"
    assert (responses(text), responses(text, Budget(0.5))) == (["sat"], ["timeout"])


@pytest.mark.parametrize("seed", range(30))
def test_a_box_has_the_optimum_of_each_objective_alone(seed):
    random = Random(seed)

    def term():
        return f"(+ (* {random.randint(-3, 3)} x) (* {random.randint(-3, 3)} y))"

    def atom():
        return f"({random.choice(['<', '<=', '>='])} {term()} {random.randint(-4, 9)})"

    text = "".join(f"(assert (or {atom()} (and {atom()} {atom()})))" for _ in range(4))
    text += "(assert (<= -5 y 5))(assert (< x 7))"
    aims = [f"({random.choice(['minimize', 'maximize'])} {term()})" for _ in range(4)]
    alone = [responses(f"{text}{aim}(check-sat)")[0] for aim in aims]
    expected = "infeasible" if "infeasible" in alone else ", ".join(alone)
    assert responses(f"{BOX}{text}{''.join(aims)}(check-sat)") == [expected]


def test_explain_and_the_exports_keep_the_objectives_of_a_box_apart():
    source = Source("problem", f"{XY}{BOX}{RANGE}(check-sat)")
    found = explanations(source, None, "simplex", Budget())
    assert [each.answer for each in found] == ["optimal 3", "optimal 41"]
    assert not any("earlier" in origin for each in found for origin in each.core)
    with pytest.raises(InputError, match="several objectives"):
        vipr_export(source, None, Budget())

"""The command loop, the assertion stack and the certifier, apart from any command."""

from contextlib import closing

import pytest

from certlra.audit.evidence import queries_of
from certlra.formats.output_file import OutputFile
from certlra.formats.smtlib.builder import TermBuilder
from certlra.formats.sources import Source
from certlra.session import answers
from certlra.session.certified import checked, refute_all
from certlra.session.certifier import Certifier
from certlra.session.driver import Session
from certlra.session.replay import queries
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, OutOfTimeError, SelfCheckError
from certlra.terms.model import Valuation
from certlra.terms.objectives import FEASIBLE

X = "(declare-const x Real)"


def source(text):
    return Source("problem", X + text)


def first_query(text):
    """The state at it, and a certifier for the problem."""
    return next(queries(source(text), Budget())), Certifier("problem", X + text, Budget())


def test_each_query_gets_a_typed_answer():
    problem = source(
        "(assert (< x 2))(check-sat)(check-sat-assuming ((> x 3)))"
        "(push)(maximize x)(check-sat)(pop)(check-sat)(reset)(check-sat)(exit)(check-sat)"
    )
    session, certifier = Session(Budget(), Budget()), Certifier("problem", problem.text, Budget())
    found = [session.answer(certifier) for _ in session.queries(problem)]
    assert [(answer.status, answer.evidence.claim()) for answer in found] == [
        ("sat", "sat"),
        ("unsat", "unsat"),
        ("sat", "approached 2"),
        ("sat", "sat"),
        ("sat", "sat"),
    ]
    assert all(answer.is_checked for answer in found)
    assert found[4].section == "query 5 sat\nend\n"


def test_the_loop_yields_only_what_needs_a_response_if_asked():
    text = '(echo "a")(set-option :colour red)(get-model)(set-option :print-success true)(exit)'
    turns = Session(Budget(), Budget()).run(source(text).lexer(), only_spoken=True)
    assert [turn.response for turn in turns] == ['"a"', "unsupported", "", "success", "success"]


def test_a_pop_takes_assertions_objectives_and_names_together():
    context, _ = first_query(
        "(assert (> x 0))(push 2)(declare-const y Real)(minimize y)(assert (> y x))(check-sat)"
    )
    assert (len(context.pop(1)), context.stack.level) == (1, 1)
    assert (len(context.literals()), context.stack.aims, list(context.declared())) == (1, [], ["x"])


@pytest.mark.parametrize(
    ("error", "reason", "cause"),
    [(OutOfTimeError(), "timeout", ""), (GaveUpError("too hard"), "incomplete", "too hard")],
)
def test_a_section_that_is_cut_short_is_taken_back(tmp_path, monkeypatch, error, reason, cause):
    def cut_short(*_):
        yield "query 1 sat\n"
        raise error

    context, certifier = first_query("(check-sat)(check-sat)")
    with closing(OutputFile(str(tmp_path / "certificate"))) as file:
        certifier.save_to(file)
        with monkeypatch.context() as patch:
            patch.setattr(answers, "model_section", cut_short)
            answer = certifier.certify(1, context.decide)
        assert certifier.certify(2, context.decide).status == "sat"
        file.commit()
    assert (answer.status, answer.reason, answer.cause) == ("unknown", reason, cause)
    assert not answer.is_checked
    with pytest.raises(type(error)):
        answer.settled()
    text = (tmp_path / "certificate").read_text()
    assert text == "certlra 1\nquery 1 unknown\nend\nquery 2 sat\nend\n"


def test_the_best_model_is_checked_after_the_deadline_and_stays_unknown():
    context, certifier = first_query("(assert (<= x 2))(maximize x)(check-sat)")
    evidence = context.decide()
    evidence.reason, evidence.optima[0].outcome, evidence.optima[0].proof = (
        "timeout",
        FEASIBLE,
        None,
    )
    certifier.budget.deadline = 0
    answer = certifier.confirm(1, evidence)
    assert (answer.status, answer.reason, answer.is_checked) == ("unknown", "timeout", True)
    assert certifier.budget.deadline == 0


@pytest.mark.parametrize(
    ("section", "complaint"),
    [
        ("query 1 unknown\nend\n", "unknown: "),
        ("query 1 sat\nvalue 1 |x|\nend\nquery 2 sat\nend\n", "goes on past"),
    ],
)
def test_a_section_must_show_its_claim_and_no_more(monkeypatch, section, complaint):
    monkeypatch.setattr(answers, "model_section", lambda *_: [section])
    context, certifier = first_query("(assert (> x 0))(check-sat)")
    with pytest.raises(SelfCheckError, match=complaint):
        certifier.certify(1, context.decide)


def test_a_true_claim_does_not_pass_for_another(monkeypatch):
    context, certifier = first_query("(assert (<= x 2))(maximize x)(check-sat)")
    evidence = context.decide()
    monkeypatch.setattr(answers.Evidence, "claims", lambda _: ["optimal 3"])
    with pytest.raises(SelfCheckError, match="verified: optimal 2"):
        certifier.confirm(1, evidence)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_the_model_that_goes_with_a_ray_is_checked_too(sense):
    context, certifier = first_query(f"(assert (> x 2))({sense} x)(check-sat)")
    evidence = context.decide()
    assert certifier.confirm(1, evidence).is_checked
    evidence.result = evidence.optima[0].model = Valuation(context.terms)
    with pytest.raises(SelfCheckError, match="is false"):
        certifier.confirm(1, evidence)


def test_a_certificate_covers_every_query_and_no_other():
    evidence = first_query("(check-sat)")[0].decide()
    with pytest.raises(SelfCheckError, match="further query"):
        checked("(check-sat)(check-sat)", [evidence], Budget())
    with pytest.raises(SelfCheckError, match="does not find"):
        checked("(check-sat)", [evidence, evidence], Budget())
    with pytest.raises(SelfCheckError, match="verified: sat"):
        refute_all("(check-sat)", Budget())


def test_a_model_of_a_core_must_satisfy_all_of_the_core():
    problem = source(
        "(assert (! (> x 1) :named high))(minimize (! x :named cost))(assert (<= cost 0))"
        "(check-sat-assuming (high (not high)))"
    )
    query = next(queries_of(problem, Budget()))
    zero = Valuation(query.context.terms)
    query.require_model_of(zero, [1, 3])
    for core in ([0, 1], [1, 2]):
        with pytest.raises(SelfCheckError, match="rejected"):
            query.require_model_of(zero, core)


class Infix(TermBuilder):
    def __init__(self, operators):
        super().__init__()

    def variable(self, name, sort):
        return name

    def literal(self, token):
        return token

    def apply(self, name, values):
        return "(" + f" {name} ".join(values) + ")"

    def call_key(self, values):
        return tuple(values)


def test_a_notation_gets_terms_with_scopes_and_macros_resolved():
    problem = source(
        "(define-fun twice ((x Real)) Real (+ x x))(push)(define-const c Real 1)(assert (< x c))"
        "(pop)(define-const c Real 2)(assert (let ((x c) (c x)) (< (twice x) c)))(maximize c)"
        "(check-sat-assuming (true))"
    )
    (context,) = Session(Budget(), Budget(), notation=Infix).queries(problem)
    assert [formula.written for formula in context.in_force()] == ["((2 + 2) < x)", "true"]
    assert [aim.written for aim in context.stack.aims] == ["2"]

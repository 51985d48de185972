"""A command that is refused leaves no trace, so that a session can go on."""

import pytest

from certlra.coq.building import CoqBuilder
from certlra.formats.smtlib.commands import parse
from certlra.formats.smtlib.lexer import Lexer
from certlra.session.context import Context
from certlra.support.budget import Budget
from certlra.support.errors import InputError


def carry_out(context, text):
    lexer = Lexer("typed", iter([text]))
    while command := lexer.next_command():
        context.execute(command, *parse(command))


def state(context):
    readers = [context.reader, context.second_reader]
    return (
        [(r.local_names, r.checking_macro, r.may_label) == ({}, False, True) for r in readers],
        [[*r.symbols.constants, *r.symbols.functions, *r.symbols.sorts.names] for r in readers],
        [{*r.symbols.used_by_macros, *r.symbols.variable_names} for r in readers],
        (context.literals(), len(context.operators.notes), context.terms.has_integers),
        [objective.term.key() for objective in context.stack.objectives()],
        context.answer,
    )


@pytest.mark.parametrize(
    "mistake",
    [
        "(assert (let ((x true)) (and x oops)))",
        "(assert (let ((a 1) (a 2)) true))",
        "(assert (and (! (< x 1) :named a) oops))",
        "(assert (! x :named a))",
        "(assert (! true :named a :named a))",
        "(assert (< (square x) 1))",
        "(define-fun f ((a Real)) Real (+ (abs a) oops))",
        "(define-fun square ((a Real)) Real (abs a))",
        "(define-const x Bool (! true :named a))",
        "(declare-const x Int)",
        "(declare-const \udce9 Oops)",
        "(define-sort S () Oops)",
        "(check-sat (! (< x 1) :named a) oops)",
        "(assert-soft (! (< x 1) :named a) :weight x)",
        "(minimize (! true :named a))",
        "(pop 1)",
    ],
)
def test_a_mistake_changes_nothing(mistake):
    context = Context(Budget(), Budget(), True, CoqBuilder)
    carry_out(context, "(declare-const x Real)(define-fun square ((a Real)) Real (* a a))")
    carry_out(context, "(assert-soft (> x 0))(check-sat (> x 2))")
    context.answer = "the latest"
    before = state(context)
    with pytest.raises(InputError):
        carry_out(context, mistake)
    assert state(context) == before


@pytest.mark.parametrize("mistake", [")", "oops (pop)", r"(assert (and |a\| b))"])
def test_the_lexer_goes_on_at_the_next_line(mistake):
    lexer = Lexer("typed", iter([f"{mistake}\n", "(push)\n"]))
    with pytest.raises(InputError):
        lexer.next_command()
    lexer.abandon()
    command = lexer.next_command()
    assert (command.tokens, command.line(0)) == (["(", "push", ")"], 2)

"""Follows a script for the sake of its assertions, and answers nothing."""

from collections.abc import Iterator

from certlra.formats.smtlib.commands import OBJECTIVES, QUERIES
from certlra.formats.sources import Source
from certlra.session.context import Context
from certlra.session.driver import Session
from certlra.support.budget import Budget


def queries(source: Source, budget: Budget, takes_notes: bool = False) -> Iterator[Context]:
    """The state at each query."""
    return Session(budget, budget, takes_notes).queries(source)


def before_first_query(
    source: Source, budget: Budget, admits_quantifiers: bool = False
) -> tuple[Context, str]:
    """The state, with notes and with no objective, and the text that leads to it."""
    lexer, session, pieces = source.lexer(keep_text=True), Session(budget, budget, True), []
    session.context.operators.admits_quantifiers = admits_quantifiers
    for turn in session.run(lexer, passes_over=OBJECTIVES + QUERIES):
        session.context.operators.admits_quantifiers = admits_quantifiers  # after a reset too
        if turn.is_query or turn.name == "exit":
            break
        text = lexer.take_text()
        if turn.name not in OBJECTIVES:
            pieces.append(text)
    return session.context, "".join(pieces) + "\n"

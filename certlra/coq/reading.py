"""The queries of a well-formed problem, with their formulas as they were written."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from certlra.coq.building import CoqBuilder
from certlra.coq.syntax import CoqTerm
from certlra.formats.smtlib.commands import OBJECTIVES, commands
from certlra.formats.smtlib.operators import sort_of
from certlra.formats.smtlib.reader import TermReader
from certlra.formats.sources import Source
from certlra.session.context import Context
from certlra.session.driver import Session
from certlra.support.budget import Budget
from certlra.terms.assertions import Aim


@dataclass
class Written:
    """One query. `definitions` may hold some for variables that the formulas do not use."""

    context: Context
    formulas: list[CoqTerm]
    objectives: list[CoqTerm]
    definitions: dict[CoqTerm, list[CoqTerm]]


def written_queries(source: Source, budget: Budget) -> Iterator[Written]:
    session = Session(budget, budget, notation=CoqBuilder)
    session.admit_functions()
    for context in session.queries(source):
        reader = cast("TermReader[CoqTerm]", context.second_reader)
        if source.program is not None:
            _write_program(source, context, reader)
        pairs = [(each.literal, cast(CoqTerm, each.written)) for each in context.in_force()]
        yield Written(
            context,
            [node for literal, node in pairs if node.literal == literal],  # which no axiom's is
            [_objective(reader, aim) for aim in context.stack.aims],
            cast(CoqBuilder, reader.builder).definitions,
        )


def _objective(reader: TermReader[CoqTerm], aim: Aim) -> CoqTerm:
    penalties = [cast(CoqTerm, penalty.written) for penalty in aim.penalties]
    return reader.builder.apply("+", penalties) if penalties else cast(CoqTerm, aim.written)


def _write_program(source: Source, context: Context, reader: TermReader[CoqTerm]) -> None:
    """A program is stated with no text, so its written form is taken from its translation.

    That has the columns and the rows in the same order, but may have other names for the columns.
    """
    columns, rows = iter(context.declared().items()), iter(context.stack.assertions)
    for command in commands(source.lexer()):
        if command.tokens[1] == "declare-const":
            name, variable = next(columns)
            reader.symbols.constants[command.symbol(2)] = reader.builder.variable(
                name, sort_of(variable)
            )
        elif command.tokens[1] == "assert":
            next(rows).written = reader.read(command, 2)
        elif command.tokens[1] in OBJECTIVES:
            context.stack.aims[0].written = reader.read(command, 2)

"""A problem's file, as the queries that it asks."""

from certlra_check.files import InputError, PlacedError, read_whole, tidied
from certlra_check.kernel.claims import Problem
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, Iterator, final
from certlra_check.readers.commands import ScriptState
from certlra_check.readers.sexpressions import Item, Scanner, items_of, line_and_column

MPS_ENDINGS: Final = (".mps", ".mps.gz", ".mps.bz2", ".mps.xz")


@final
class Query:
    """One question of a script, numbered from 1. Outside this package it is opaque.

    Several problems have the same formulas, and each has one of the independent objectives.
    """

    def __init__(self, number: int, problems: list[Problem]) -> None:
        self.number = number
        self.problems = problems


class Script:
    """A problem. `name` is the path of its file, or stands for its text in messages."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._state = ScriptState()
        self._queries_read = 0
        self._lines_read = 0

    def queries(self, text: str | None = None) -> Iterator[Query]:
        """The queries of the file, or of some whole commands that continue the script."""
        try:
            text = read_whole(self._name) if text is None else text
            if self._name.lower().endswith(MPS_ENDINGS):
                from certlra_check.readers.mps import read_mps  # most runs never need it

                yield Query(1, [read_mps(self._name, tidied(text))])
            else:
                yield from self._smtlib_queries(text)
        except InvalidError as error:
            place = error.position if isinstance(error, PlacedError) else self._state.reader.place
            lines_before, column = line_and_column(text or "", place)
            line = self._lines_read + lines_before + 1
            raise InputError(f"{self._name}:{line}:{column}: {error}") from None

    def _smtlib_queries(self, text: str) -> Iterator[Query]:
        """Carry out each command up to `exit`, and stop at each query."""
        scanner = Scanner(text, 0)
        while (command := scanner.command()) is not None:
            items = command.items()
            head = items[0] if items else ""
            name, arguments = head if isinstance(head, str) else "", items[1:]
            self._state.reader.place = command.start
            if name == "exit":
                return
            if name == "reset":
                self._state = ScriptState()
            elif name == "check-sat":
                yield self._query(arguments)
            elif name == "check-sat-using" and len(arguments) >= 1:  # a tactic changes no answer
                yield self._query([])
            elif name == "check-sat-assuming" and len(arguments) == 1:
                yield self._query(items_of(arguments[0]))
            else:
                self._state.execute(name, arguments)
        self._lines_read += text.count("\n") + text.count("\r") - text.count("\r\n")

    def _query(self, assumptions: list[Item]) -> Query:
        """The next query, with these assumptions."""
        problems = self._state.problems(assumptions)
        self._queries_read += 1
        return Query(self._queries_read, problems)

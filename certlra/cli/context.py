"""All that an SMT-LIB script builds up, and that `reset` throws away."""

from typing import Final, final

from certlra.budget import Budget
from certlra.certificate.trimming import TrimmedProof
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.reader import TermReader
from certlra.formats.smtlib.symbols import Symbols
from certlra.smt.solver import Solver
from certlra.terms.model import Model
from certlra.terms.table import Terms

# Models, cores and proofs are there whatever the options say, since every answer needs them.
DEFAULT_OPTIONS: Final = {
    ":print-success": "false",
    ":global-declarations": "false",
    ":produce-assertions": "false",
    ":produce-assignments": "true",
    ":produce-models": "true",
    ":produce-proofs": "true",
    ":produce-unsat-assumptions": "true",
    ":produce-unsat-cores": "true",
    ":diagnostic-output-channel": '"stderr"',
    ":regular-output-channel": '"stdout"',
    ":random-seed": "0",
    ":verbosity": "0",
}


@final
class Assertion:
    """`names` are the labels on the whole formula. `text` is kept only on request."""

    def __init__(self, names: list[str], text: str) -> None:
        self.names = names
        self.text = text


UNNAMED: Final = Assertion([], "")


@final
class Context:
    def __init__(self, reading: Budget, solving: Budget) -> None:
        self.options = DEFAULT_OPTIONS.copy()
        self.terms = Terms()
        self.symbols = Symbols()
        self.reader = TermReader(self.terms, self.symbols, reading)
        self.solver = Solver(self.terms, solving)
        self.assertions: list[Assertion] = []  # in step with those of the solver
        # About the last query, until the assertions change.
        self.result: Model | TrimmedProof | None = None
        self.assumptions: list[int] = []
        self.assumption_texts: list[str] = []
        self.reason_unknown = ""

    def add_assertion(self, command: Command, position: int) -> None:
        self.solver.add(self.reader.formula(command, position))
        self.forget_result()
        text = command.text(position) if self.options[":produce-assertions"] == "true" else ""
        names: list[str] = []
        while command.is_group(position) and command.tokens[position + 1] == "!":
            items = command.items(position)
            names += [
                command.symbol(item + 1) for item in items if command.tokens[item] == ":named"
            ]
            position = items[1]
        self.assertions.append(Assertion(names, text) if names or text else UNNAMED)

    def push(self, count: int) -> None:
        self.solver.push(count)
        self.symbols.level = self.solver.level
        self.forget_result()

    def pop(self, count: int) -> None:
        self.solver.pop(count)
        self.symbols.forget_above(self.solver.level)
        del self.assertions[len(self.solver.assertions) :]
        self.forget_result()

    def reset_assertions(self) -> None:
        self.solver.clear()
        self.symbols.forget_above(-1)
        self.assertions = []
        self.forget_result()

    def forget_result(self) -> None:
        self.result, self.reason_unknown = None, ""

    def in_force(self) -> list[int]:
        return self.solver.assertions + self.assumptions

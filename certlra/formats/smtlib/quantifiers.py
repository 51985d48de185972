"""Quantifiers. Each is read as its body at *witnesses*, which are opaque constants.

They stand for a counterexample to a forall, or an example for an exists, so the reading has the
truth of the formula (Hilbert's epsilon). Only Skolem's constants among them may be given any value.
"""

from typing import Any, Final, final

from certlra.formats.smtlib.builder import Built, TermBuilder
from certlra.formats.smtlib.lexer import Command

SUBJECT: Final = "a quantifier"


@final
class Witnesses:
    """Those of one call of a macro, which depend on its arguments, or those outside all calls."""

    def __init__(self, macro: str | None, sorts: list[str], arguments: list[Any]) -> None:
        self.macro = macro
        self.sorts = sorts
        self.arguments = arguments
        self.count = 0
        # By the position of their quantifier in the latest term. None is of a foreign sort.
        self.candidates: dict[int, list[list[str]]] = {}

    def add(
        self, builder: TermBuilder[Built], start: int, variables: dict[str, str]
    ) -> dict[str, Built]:
        """New ones, for the variables of the quantifier at `start`, given their sorts."""
        owner = "" if self.macro is None else f" |{self.macro}|"
        values: dict[str, Built] = {}
        self.candidates[start] = []
        for name, sort in variables.items():
            self.count += 1
            words = [f"(bound |{name}| {self.count}{owner})", *self.sorts, sort]
            values[name] = builder.opaque(words, SUBJECT, self.arguments)
            if not builder.sorts.is_foreign(sort):
                self.candidates[start].append(words)
        return values

    def skolem_constants(self, command: Command, formula: int) -> list[list[str]]:
        """Of the latest term, if it is in force: those of each exists that is not negated, and of
        each forall that is, with only connectives and such quantifiers above.
        """
        found: list[list[str]] = []
        waiting = [(formula, True)]
        while waiting:
            position, is_positive = waiting.pop()
            head = command.tokens[position + 1] if command.is_group(position) else ""
            parts = command.items(position)[1:] if head else []
            if position in self.candidates and (head == "exists") == is_positive:
                found += self.candidates[position]
                waiting.append((parts[1], is_positive))
            elif head == "let" or head == "!":
                waiting.append((parts[1 if head == "let" else 0], is_positive))
            elif head in ("and", "or", "not", "=>"):
                negated = len(parts) - 1 if head == "=>" else 1 if head == "not" else 0
                waiting += [(part, is_positive != (i < negated)) for i, part in enumerate(parts)]
        return found

    def is_axiom(self, command: Command, formula: int) -> bool:
        """Whether the latest term is a forall, of whose instances its reading is a useless one."""
        while command.is_group(formula) and command.tokens[formula + 1] == "!":
            formula += 2
        return formula in self.candidates and command.tokens[formula + 1] == "forall"

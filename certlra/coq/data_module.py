"""The definitions that a theorem's proof needs."""

from collections.abc import Iterator
from contextlib import contextmanager

from certlra.coq.library import with_needs
from certlra.coq.statements import Names, Statement
from certlra.coq.syntax import REAL


class DataModule:
    """They go in a module of their own, so that none of their names can meet the user's."""

    def __init__(self, name: str, statement: Statement) -> None:
        self.name = name
        self.statement = statement
        self.names: Names = {item: f"x{i}" for i, item in enumerate(statement.bound)}
        self.binders = statement.binders(self.names)
        self.arguments = " ".join(self.names.values())
        self.needs = {"RealNumbers"} if statement.sort == REAL else set()  # of the library
        self.field = "real_field" if statement.sort == REAL else "rational_field"
        self._attribute = ""
        self._lines: list[str] = []

    def define(self, stem: str, body: str, signature: str = "") -> str:
        """The signature is its binders and its type, if either is given. Return its name."""
        name = f"{stem}{len(self._lines)}"
        start = f"{self._attribute}Definition {name} {signature}".strip()
        self._lines.append(f"{start} := {body}.")
        return name

    @contextmanager
    def section(self) -> Iterator[None]:
        """What is defined in it takes all of the theorem's variables, but only from outside.

        So its terms stay small while Coq checks them.
        """
        name, self._attribute = f"Section{len(self._lines)}", '#[using="All"] '
        self._lines.append(f"Section {name}. Variables {self.binders}.")
        yield
        self._attribute = ""
        self._lines.append(f"End {name}.")

    def lemma(self, stem: str, signature: str, tactics: list[str]) -> str:
        name = f"{stem}{len(self._lines)}"
        self._lines.append("\n  ".join([f"Lemma {name} {signature}.\nProof.", *tactics]) + "\nQed.")
        return name

    def computed(self, test: str, result: str = "true") -> str:
        """A proof by the virtual machine."""
        claim = f"{test} = {result}"
        return self.define("checked", f"(@eq_refl _ {result} <: {claim})", f": {claim}")

    def text(self) -> str:
        start = [
            f"Module {self.name}.",
            f"Import {' '.join(with_needs(self.needs))} ListNotations.",
            "Local Open Scope positive_scope.",
            f"#[local] Existing Instance {self.field} | 0.",
        ]
        return "\n".join([*start, *self._lines, f"End {self.name}.\n"])

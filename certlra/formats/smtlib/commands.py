"""The commands of a script, and their shapes."""

from collections.abc import Iterator
from typing import Final

from certlra.formats.smtlib.builder import ANY_NUMBER
from certlra.formats.smtlib.lexer import Command, Lexer

# For each command: the fewest and the most arguments, and how they are written.
SHAPES: Final = {
    "assert": (1, 1, " term"),
    "assert-soft": (1, ANY_NUMBER, " term :attribute ..."),
    "check-sat": (0, ANY_NUMBER, " term ..."),
    "check-sat-assuming": (1, 1, " (term ...)"),
    "check-sat-using": (1, ANY_NUMBER, " tactic"),
    "declare-const": (2, 2, " name sort"),
    "declare-datatype": (2, 2, " name (constructor ...)"),
    "declare-datatypes": (2, 2, " ((name arity) ...) ((constructor ...) ...)"),
    "declare-fun": (3, 3, " name (sort ...) sort"),
    "declare-sort": (1, 2, " name arity"),
    "define-const": (3, 3, " name sort term"),
    "define-fun": (4, 4, " name ((name sort) ...) sort term"),
    "define-fun-rec": (4, 4, " name ((name sort) ...) sort term"),
    "define-funs-rec": (2, 2, " ((name ((name sort) ...) sort) ...) (term ...)"),
    "define-sort": (3, 3, " name (name ...) sort"),
    "echo": (1, 1, ' "text"'),
    "eval": (1, ANY_NUMBER, " term"),
    "exit": (0, 0, ""),
    "get-assertions": (0, 0, ""),
    "get-assignment": (0, 0, ""),
    "get-info": (1, 1, " :keyword"),
    "get-model": (0, 0, ""),
    "get-objectives": (0, 0, ""),
    "get-option": (1, 1, " :keyword"),
    "get-proof": (0, 0, ""),
    "get-unsat-assumptions": (0, 0, ""),
    "get-unsat-core": (0, 0, ""),
    "get-value": (1, 1, " (term ...)"),
    "maximize": (1, ANY_NUMBER, " term"),
    "minimize": (1, ANY_NUMBER, " term"),
    "pop": (0, 1, " numeral"),
    "push": (0, 1, " numeral"),
    "reset": (0, 0, ""),
    "reset-assertions": (0, 0, ""),
    "set-info": (1, 2, " :keyword value"),
    "set-logic": (1, 1, " name"),
    "set-option": (1, 2, " :keyword value"),
}
MAY_HAVE_PAR: Final = ("declare-fun", "define-fun", "define-fun-rec")  # around all but the name
QUERIES: Final = ("check-sat", "check-sat-assuming", "check-sat-using")
# Other solvers' requests. Since they change nothing, a script can go on without their answers.
UNSUPPORTED: Final = (
    "apply",
    "get-difficulty",
    "get-interpolant",
    "get-interpolants",
    "get-learned-literals",
    "get-unsat-core-lemmas",
    "simplify",
)
OBJECTIVES: Final = ("minimize", "maximize", "assert-soft")


def commands(lexer: Lexer) -> Iterator[Command]:
    """Those of a script, which ends with its text or with `exit`. Their shapes are not checked."""
    while (command := lexer.next_command()) is not None:
        yield command
        if command.tokens[1] == "exit":
            return


def parse(command: Command) -> tuple[str, list[int]]:
    """The name of a command and the positions of its arguments, which have the right shape."""
    name, items = command.tokens[1], command.items_from(command.after(1), 0)
    found = SHAPES.get(name)
    if found is None:
        if name in UNSUPPORTED:
            return name, items
        shown = command.shown(0 if name == ")" else 1)
        raise command.error(1, f"{shown} is not a command that certlra supports")
    fewest, most, shape = found
    marked = shape.startswith(" :") or name == "echo"
    if not fewest <= len(items) <= most or (marked and command.tokens[2][0] != shape[1]):
        if name in MAY_HAVE_PAR and len(items) == 2 and command.tokens[items[1] + 1] == "par":
            return name, items
        raise command.error(0, f"expected ({name}{shape})")
    return name, items


def assumptions(command: Command, name: str, items: list[int]) -> list[int]:
    """The positions of the formulas that one of QUERIES assumes."""
    if name == "check-sat-assuming":
        return command.items(items[0])
    return items if name == "check-sat" else []

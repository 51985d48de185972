"""Copies a script with a name in place of each assertion, and of each quantified formula.

A *stage* is one quantifier. The last stage is the script itself, whose variables are those that are
not kept. The text of a term is copied token by token, and what it means is left to the checker.
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Generator
from dataclasses import dataclass, field

from certlra.formats.smtlib.commands import QUERIES, commands, parse
from certlra.formats.smtlib.lexer import Command, Lexer
from certlra.formats.smtlib.printing import application_text, symbol_text
from certlra.support.traversal import evaluate

QUANTIFIERS = ("exists", "forall")
OF_SORTS = ("define-sort", "declare-sort", "declare-datatype", "declare-datatypes")
OF_TERMS = ("declare-const", "declare-fun", "define-const", "define-fun")
GLOBAL = (":global-declarations", ":global-decls")
MEANINGFUL = re.compile(r"Int|-[0-9].*")  # even before a script declares it


@dataclass(eq=False)
class QuantifierStage:
    """The names that it gives to its formula, and to what is claimed to be equivalent."""

    formula: str
    result: str
    is_universal: bool
    line: int
    sorts: dict[str, str] = field(default_factory=dict)  # of its variables


@dataclass
class Opening:
    """The place for a stage's result: before any of its variables is declared."""

    stage: QuantifierStage


@dataclass
class Closing:
    """The place for a stage's queries."""

    stage: QuantifierStage


def in_force(lexer: Lexer) -> list[Command]:
    """The declarations, definitions and assertions that hold at the first query."""
    found: list[tuple[int, Command]] = []
    level, are_global = 0, False
    for command in commands(lexer):
        name, items = parse(command)
        if name in QUERIES:
            break
        if name in (*OF_SORTS, *OF_TERMS, "assert"):
            found.append((-1 if are_global and name != "assert" else level, command))
        elif name in ("push", "pop"):
            count = int(command.tokens[items[0]]) if items else 1
            level += count if name == "push" else -count
            found = [each for each in found if each[0] <= level]
        elif name == "reset-assertions":
            found, level = [each for each in found if each[0] < 0], 0
        elif name == "reset":
            found, level, are_global = [], 0, False
        elif name == "set-option" and command.tokens[2] in GLOBAL:
            are_global = command.tokens[3] == "true"
    return [command for _, command in found]


class Staging:
    """`pieces` are the commands in force, with the sorts and the kept variables moved to the top.

    Every new name holds the mark, which no token of the script does.
    """

    def __init__(self, lexer: Lexer, keep: Collection[str], is_universal: bool) -> None:
        script = in_force(lexer)
        runs = re.findall("!+", " ".join(token for each in script for token in each.tokens))
        self.mark = max(runs, default="") + "!"
        self.whole = QuantifierStage(f"problem{self.mark}", f"result{self.mark}", is_universal, 0)
        self.pieces: list[str | Opening | Closing] = [Opening(self.whole)]
        self._count = 0
        self._lets: list[str] = []  # that are open around the term at hand
        top: list[str] = []
        assertions: list[str] = []
        for command in script:
            name, items = parse(command)
            is_constant = name.endswith("-const") or command.tokens[3:5] == ["(", ")"]
            is_variable = name in ("declare-const", "declare-fun") and is_constant
            if name in OF_SORTS or (is_variable and command.symbol(items[0]) in keep):
                if MEANINGFUL.fullmatch(command.tokens[2].strip("|")):
                    raise command.error(2, "this name has another meaning until it is declared")
                top.append(command.text(0))
            elif name == "assert":
                assertions.append(f"assertion{self.mark}{len(assertions) + 1}{self.mark}")
                self._define(assertions[-1], self._term(command, items[0]))
            elif name.startswith("define") and is_constant:
                body = self._term(command, items[-1])
                self.pieces.append(f"({name} {' '.join(map(command.text, items[:-1]))} {body})")
            else:
                self.pieces.append(command.text(0))
                if is_variable:
                    self.whole.sorts[command.symbol(items[0])] = command.text(items[-1])
        self._define(self.whole.formula, application_text("and", assertions, "true"))
        self.pieces = [*top, *self.pieces, Closing(self.whole)]

    def _define(self, name: str, formula: str) -> None:
        self.pieces.append(f"(define-const {name} Bool {formula})")

    def _term(self, command: Command, start: int) -> str:
        """Its text, with the name of a result in place of each quantified formula."""
        heads = [place for place, token in enumerate(command.tokens) if token in QUANTIFIERS]

        def copy(position: int) -> Generator[int, str, str]:
            if bisect_left(heads, position + 1) == bisect_left(heads, command.after(position)):
                return command.text(position)
            head, items = command.tokens[position + 1], command.items(position)
            if head in QUANTIFIERS:
                return (yield from self._quantifier(command, position))
            if head == "let":
                return (yield from self._let(command, items[1], items[2]))
            if head == "match":
                raise command.error(position, "a quantifier under a match cannot be eliminated")
            parts = []
            for item in items:
                parts.append((yield item))
            return f"({' '.join(parts)})"

        return evaluate(start, copy)

    def _let(self, command: Command, bindings: int, body: int) -> Generator[int, str, str]:
        pairs = []
        for binding in command.items(bindings):
            name, term = command.items(binding)
            pairs.append(f"({command.text(name)} {(yield term)})")
        self._lets.append(f"(let ({' '.join(pairs)}) ")
        text = yield body
        return f"{self._lets.pop()}{text})"

    def _quantifier(self, command: Command, position: int) -> Generator[int, str, str]:
        """Its variables become new constants. Like quantifiers just within it join the stage."""
        head, outer = command.tokens[position + 1], len(self._lets)
        self._count += 1
        names = [f"{role}{self.mark}{self._count}{self.mark}" for role in ("body", "result")]
        stage = QuantifierStage(names[0], names[1], head == "forall", command.line(position))
        self.pieces.append(Opening(stage))
        while command.is_group(position) and command.tokens[position + 1] == head:
            _, variables, position = command.items(position)
            for variable in command.items(variables):
                name, sort = command.pair(variable, "a variable: (name sort)")
                self._count += 1
                constant = f"{command.symbol(name)}{self.mark}{self._count}"
                stage.sorts[constant] = command.text(sort)
                self.pieces.append(f"(declare-const {symbol_text(constant)} {command.text(sort)})")
                self._lets.append(f"(let (({command.text(name)} {symbol_text(constant)})) ")
        body = yield position
        self._define(stage.formula, "".join(self._lets) + body + ")" * len(self._lets))
        self.pieces.append(Closing(stage))
        del self._lets[outer:]
        return stage.result

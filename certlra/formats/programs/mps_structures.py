"""Reads the sections of MPS that state Boolean structure: SOS and GENCONS."""

from certlra.formats.programs.problem import FormatError, StatedProgram, exact_decimal
from certlra.formats.programs.stating import FUNCTIONS, Member, add_function, add_ordered_set
from certlra.support.notation import final
from certlra.terms.rational import Rational


@final
class _Block:
    """A line that starts a set or a general constraint, and what the lines under it gave."""

    def __init__(self, kind: str, name: str, line: int) -> None:
        self.kind = kind
        self.name = name
        self.line = line
        self.members: list[Member] = []
        self.operands: list[int | Rational] = []  # the result comes first


@final
class StructureSections:
    def __init__(self, problem: StatedProgram) -> None:
        self.problem = problem
        self.blocks: list[_Block] = []
        self.current: _Block | None = None

    def set_line(self, words: list[str], indent: int, line: int) -> None:
        if self._starts_set(words, indent):
            names = words[2:] if len(words) > 2 and words[1] == "SOS" else words[1:]
            self._start(words[0].upper(), "".join(names[:1]), line)
        elif self.current is None:
            raise FormatError("expected S1 or S2, to start a set")
        elif len(words) > 3 or (len(words) == 3 and words[0] != self.current.name):
            raise FormatError("expected a column and its weight")
        else:
            name, *weight = words[-2:]
            value = exact_decimal(weight[0]) if weight else None
            self.current.members.append((self.problem.index_of(name), value))

    def _starts_set(self, words: list[str], indent: int) -> bool:
        """A column or a set may itself be called S1. A set starts in the file's second column."""
        if words[0].upper() not in ("S1", "S2"):
            return False
        is_column = words[0] in self.problem.indexes
        if self.current is None or not (is_column or words[0] == self.current.name):
            return True
        if indent > 1:
            return False
        if len(words) != 2 or words[1][0] in "+-.0123456789":
            cause = f"{words[0]!r} may start a set, or name a column or a set"
            raise FormatError(f"{cause}: give that column or set another name")
        return True

    def general_line(self, words: list[str], line: int) -> None:
        if len(words) == 2 and words[0].upper() in FUNCTIONS:
            self._start(words[0].upper(), words[1], line)
        elif len(words) != 1 or self.current is None:
            raise FormatError(
                f"general constraints of the kind {words[0][:40]!r} are not supported: "
                "expected MAX, MIN, ABS, AND or OR, and a name"
            )
        elif words[0] in self.problem.indexes or words[0][0] not in "+-.0123456789":
            self.current.operands.append(self.problem.index_of(words[0]))
        else:
            self.current.operands.append(exact_decimal(words[0]))

    def _start(self, kind: str, name: str, line: int) -> None:
        self.current = _Block(kind, name, line)
        self.blocks.append(self.current)

    def state(self, block: _Block) -> None:
        if block.kind in FUNCTIONS:
            add_function(self.problem, block.name, block.line, block.kind, block.operands)
        else:
            add_ordered_set(self.problem, block.name, block.line, int(block.kind[1]), block.members)

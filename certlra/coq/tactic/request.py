"""A goal as the plugin describes it.

Each distinct subterm has a line, after those of its parts: its type, its kind, and the line numbers
of the parts, counted from 0. A name from Coq's library is its last two parts, and any other is `?`.

| kind | it is | what follows |
|---|---|---|
| `global` | a constant or a constructor | its name |
| `numeral` | one of `positive` or of `nat` | its value |
| `variable` | one of the user's | |
| `fresh` | a variable that `zify` made and defined | |
| `let` | a variable with a body | the body |
| `apply` | an application | the head and the arguments |
| `implies` | an implication | its two sides |
| `if` | a match on a `bool` or a `sumbool` | the test, the branches, and the test's type |
| `other` | any other term | |
| `proof`, `datum` | a hypothesis; a variable that is none | its type |

The last line is `goal`, the conclusion, and each `proof` and `datum`.
"""

from certlra.coq.syntax import BOOLEAN, INTEGER, PROP, RATIONAL, REAL

SORTS = {"Prop": PROP, "Datatypes.bool": BOOLEAN, "BinNums.Z": INTEGER}
SORTS |= {"QArith_base.Q": RATIONAL, "RbaseSymbolsImpl.R": REAL}


class Subterm:
    """`name` is that of a global, or of the one at the head of an application."""

    __slots__ = ("_inverse", "head", "kind", "name", "parts", "sort", "text", "value")

    def __init__(self, line: str, earlier: list["Subterm"]) -> None:
        sort, self.kind, *words = line.split()
        self.text = f"${len(earlier)}"  # as a reply refers to it
        self._inverse: Subterm | None = None
        self.sort = SORTS.get(sort, sort)
        self.name, self.value = "", 0
        self.head: Subterm | None = None
        self.parts: list[Subterm] = []
        if self.kind == "global":
            self.name = words[0]
        elif self.kind == "numeral":
            self.value = int(words[0], 0)
        elif self.kind == "apply":
            self.head, *self.parts = [earlier[int(word)] for word in words]
            self.name = self.head.name
        elif words:
            self.parts = [earlier[int(word)] for word in words]

    def __str__(self) -> str:
        return self.text

    def inverse(self) -> "Subterm":
        """The second factor of a quotient by this term, for which the request may have no line."""
        if self._inverse is None:
            term = self._inverse = Subterm(f"{self.sort} apply 0 1", [INVERSES[self.sort], self])
            term.text = f"({term.name} {self})"
        return self._inverse


def _constant(name: str) -> Subterm:
    term = Subterm(f"? global {name}", [])
    term.text = name
    return term


INVERSES = {RATIONAL: _constant("QArith_base.Qinv"), REAL: _constant("RinvImpl.Rinv")}


class Request:
    def __init__(self, lines: list[str]) -> None:
        self.subterms: list[Subterm] = []
        for line in lines[:-1]:
            self.subterms.append(Subterm(line, self.subterms))
        self.conclusion, *context = [self.subterms[int(word)] for word in lines[-1].split()[1:]]
        self.hypotheses = [entry for entry in context if entry.kind == "proof"]
        self.data = [entry for entry in context if entry.kind == "datum"]

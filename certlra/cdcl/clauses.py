"""The clause database: one flat arena, and the watch lists into it.

`Var`, `Lit` and `ClauseRef` are MiniSat's `Var`, `Lit` and `CRef`. A `Lit` is not a `TermLit`:
`Derivations.label` leads from the one to the other, and `Encoder.literal` leads back.
"""

from typing import Final, TypeAlias, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.certificate.log import StepId
from certlra.support.arrays import Lists, Stack, lengthened

Var: TypeAlias = i64  # a Boolean variable of the search, counted from 0
Lit: TypeAlias = i64  # twice a Var, plus one if it is negated: `lit >> 1` and `lit ^ 1` undo that
ClauseRef: TypeAlias = i64  # a clause's position in the arena, until garbage is next collected

NO_CLAUSE: Final = -1

# The words of a clause.
SIZE: Final = 0
STEP: Final = 1  # the step of the proof that gives it
LBD: Final = 2  # for a learned clause, the number of decision levels in it: its glue
LAST_USE: Final = 3  # the number of the last conflict that it took part in
LITERALS: Final = 4  # the first two are watched

# Values of LBD for other clauses.
ORIGINAL: Final = 0
GARBAGE: Final = -1

# A watch holds a clause in its upper half, complemented if the clause is binary. Its lower half
# is the blocker, another literal of the clause: while that is true, the clause is not looked at.
HALF: Final = 32
LOWER_HALF: Final = (1 << 32) - 1


@final
class Clauses:
    """The clauses lie end to end in `arena[:size]`.

    One that is not garbage has two literals or more, and is in the watch lists of its first two.
    """

    def __init__(self) -> None:
        self.arena = vec[i64]()
        self.size: i64 = 0
        self.watches = Lists()  # by literal: visited when it becomes false

    def store(self, literals: Stack, step: StepId, lbd: i64) -> ClauseRef:
        """Add a clause. Unless it is garbage, the caller has put the literals to watch first."""
        clause = self.size
        self.size += LITERALS + literals.size
        while self.size > len(self.arena):
            self.arena = lengthened(self.arena)
        arena = self.arena
        arena[clause + SIZE] = literals.size
        arena[clause + STEP] = step
        arena[clause + LBD] = lbd
        arena[clause + LAST_USE] = 0
        for index in range(literals.size):
            arena[clause + LITERALS + index] = literals.at(index)
        if lbd != GARBAGE:
            self.watch(clause)
        return clause

    def watch(self, clause: ClauseRef) -> None:
        first, second = self.arena[clause + LITERALS], self.arena[clause + LITERALS + 1]
        upper = (~clause if self.arena[clause + SIZE] == 2 else clause) << HALF
        self.watches.push(first, upper | second)
        self.watches.push(second, upper | first)

    def end(self, clause: ClauseRef) -> ClauseRef:
        """The position after its last literal, which is that of the next clause."""
        return clause + LITERALS + self.arena[clause + SIZE]

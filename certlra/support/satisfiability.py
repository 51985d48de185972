"""What the search, a theory and the simplex each answer when asked about their constraints."""

from typing import Final, TypeAlias

from mypy_extensions import i64

Satisfiability: TypeAlias = i64  # not an Enum, which is slow to import and to compare

SATISFIABLE: Final = 0
UNSATISFIABLE: Final = 1
UNDECIDED: Final = 2  # the work allowed was done first

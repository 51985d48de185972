"""The sections SOS and GENCONS of MPS. In each, one line opens a group, and others fill it."""

from math import lcm

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm, Ratio, number_form
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import Terms
from certlra_check.readers.mps_logic import result_of_function, special_ordered_set
from certlra_check.readers.mps_numbers import decimal, is_infinite
from certlra_check.readers.mps_rows import MpsColumn

KINDS_OF_SET: Final = {"S1": 1, "S2": 2}
MPS_FUNCTIONS: Final = frozenset(["MAX", "MIN", "ABS", "AND", "OR"])
STARTS_OF_NUMBERS: Final = frozenset("-+.0123456789")


@final
class MpsSet:
    """A special ordered set."""

    def __init__(self, line_number: int, kind: int, name: str) -> None:
        self.line_number = line_number
        self.kind = kind
        self.name = name
        self.members: list[str] = []  # the names of columns
        self.weights: dict[str, Ratio] = {}  # of the members that have one

    def formula(self, terms: Terms, variables: dict[str, LinearForm]) -> Formula:
        """The members stand in the order of their weights or, with none, in that of the file."""
        members, weights = self.members, _over_one_denominator(self.weights)
        if len(set(members)) != len(members):
            raise InvalidError("a column is in this set twice")
        if len(weights) not in (0, len(members)):
            raise InvalidError("every member of a set must have a weight, or none")
        if self.kind == 2 and len(set(weights.values())) != len(weights):
            raise InvalidError("the weights of a set of kind 2 must all differ")
        if weights:
            members = sorted(members, key=lambda name: weights[name])
        return special_ordered_set(terms, [variables[name] for name in members], self.kind)


def _over_one_denominator(weights: dict[str, Ratio]) -> dict[str, int]:
    """Each weight times one positive number, which makes all whole and keeps their order."""
    common = lcm(*[weight.denominator for weight in weights.values()])
    return {name: w.numerator * (common // w.denominator) for name, w in weights.items()}


@final
class MpsFunction:
    """A general constraint: its first column is a function of its other columns and numbers."""

    def __init__(self, line_number: int, function: str) -> None:
        self.line_number = line_number
        self.function = function
        self.columns: list[str] = []
        self.numbers: list[Ratio] = []
        self.starts_with_number = False

    def formula(self, terms: Terms, variables: dict[str, LinearForm]) -> Formula:
        """Only MAX and MIN take numbers, and ABS takes just one operand."""
        if self.starts_with_number or (self.numbers and self.function not in ("MAX", "MIN")):
            raise InvalidError("there is a number where a column must be")
        if any(is_infinite(number) for number in self.numbers):
            raise InvalidError("an operand is infinite")
        forms = [variables[name] for name in self.columns]
        forms += [number_form(number) for number in self.numbers]
        if len(forms) < 2 or (self.function == "ABS" and len(forms) != 2):
            raise InvalidError("this function has the wrong number of operands")
        return result_of_function(terms, self.function, forms[0], forms[1:])


@final
class MpsGroups:
    """The sets and the general constraints of a file, as far as it has been read."""

    def __init__(self, columns: dict[str, MpsColumn]) -> None:
        self.all: list[MpsSet | MpsFunction] = []
        self._columns = columns
        self._set: MpsSet | None = None  # the one that is being filled
        self._function: MpsFunction | None = None  # likewise

    def close(self) -> None:
        """A group does not go on past the end of its section."""
        self._set = None
        self._function = None

    def read_set_line(self, line_number: int, fields: list[str], is_deep: bool) -> None:
        """A line of SOS. It is deep if it starts with more than one blank.

        `S1 name priority` or `S1 SOS name priority` opens a set, and only S1 or S2 is needed.
        A member is `column`, `column weight` or `name column weight`.
        """
        if fields and fields[0].upper() in KINDS_OF_SET and not self._is_member(fields, is_deep):
            rest = fields[2:] if len(fields) > 2 and fields[1] == "SOS" else fields[1:]
            kind = KINDS_OF_SET[fields[0].upper()]
            self._set = MpsSet(line_number, kind, rest[0] if rest else "")
            self.all.append(self._set)
            return
        if self._set is None:
            raise InvalidError("expected S1 or S2")
        if len(fields) == 3 and fields[0] == self._set.name:
            fields = fields[1:]
        if len(fields) not in (1, 2) or fields[0] not in self._columns:
            raise InvalidError("expected a column, and perhaps its weight")
        self._set.members.append(fields[0])
        if len(fields) == 2:
            self._set.weights[fields[0]] = decimal(fields[1])

    def _is_member(self, fields: list[str], is_deep: bool) -> bool:
        """Whether a line that starts with S1 or S2 is a member all the same.

        It can be only if that word names a column or the open set. Then a deep line is a member.
        Any other must be unlike a member: two words, of which the second is no weight.
        """
        if self._set is None or (fields[0] not in self._columns and fields[0] != self._set.name):
            return False
        if not is_deep and (len(fields) != 2 or fields[1][0] in STARTS_OF_NUMBERS):
            raise InvalidError("this line may open a set, or may be a member of one")
        return is_deep

    def read_function_line(self, line_number: int, fields: list[str]) -> None:
        """A line of GENCONS: a function and a name, or else one column or number."""
        if len(fields) == 2 and fields[0].upper() in MPS_FUNCTIONS:
            self._function = MpsFunction(line_number, fields[0].upper())
            self.all.append(self._function)
        elif self._function is None or len(fields) != 1:
            raise InvalidError("expected MAX, MIN, ABS, AND or OR, and a name")
        elif fields[0] in self._columns:
            self._function.columns.append(fields[0])
        else:
            self._function.numbers.append(decimal(fields[0]))
            if not self._function.columns:
                self._function.starts_with_number = True

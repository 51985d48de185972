"""An MPS file to its formulas and its objective. docs/lp-files.md gives the dialect."""

from certlra_check.files import WORK_BETWEEN_SIGNALS, InputError, let_signals_in
from certlra_check.kernel.claims import Objective, Problem
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import PLUS_ONE, ZERO_FORM, Ratio, number_form, weighted_sum
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import Terms
from certlra_check.readers.mps_groups import MpsGroups
from certlra_check.readers.mps_logic import indicated_limits, zero_or_within
from certlra_check.readers.mps_numbers import (
    INFINITY,
    NOUGHT,
    are_equal_ratios,
    decimal,
    decimal_or_infinity,
)
from certlra_check.readers.mps_rows import MpsColumn, MpsRow, within_limits

MPS_SECTIONS: Final = frozenset(
    ["NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"]
) | frozenset(["LAZYCONS", "USERCUTS", "INDICATORS", "SOS", "GENCONS"])
UNREAD_MPS_SECTIONS: Final = frozenset(
    ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "PWLOBJ", "SETS", "SCENARIOS"]
)
# ASCII's control characters other than blanks, and characters with no width.
INVISIBLE_IN_MPS: Final = frozenset(
    [chr(code) for code in [*range(0x09), *range(0x0E, 0x20), 0x7F]]
) | frozenset("\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff")
KINDS_OF_ROW: Final = {  # by section. Lazy constraints and user cuts are rows like any other
    "ROWS": ["N", "L", "G", "E"],
    "LAZYCONS": ["L", "G", "E"],
    "USERCUTS": ["L", "G", "E"],
}
LAZY_LEVELS: Final = [["1"], ["2"], ["3"]]  # one may follow LAZYCONS, as a hint to a solver
# The columns of fixed MPS. Each run of x is a field.
FIXED_LINE: Final = " xx xxxxxxxx  xxxxxxxx  xxxxxxxxxxxx   xxxxxxxx  xxxxxxxxxxxx"
MPS_SENSES: Final = frozenset(["MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE"])
BOUNDS_WITH_VALUE: Final = frozenset(["LO", "UP", "FX", "LI", "UI", "SC", "SI"])
BOUNDS_WITHOUT_VALUE: Final = frozenset(["MI", "PL", "FR", "BV"])
MALFORMED_LINE: Final = "this line is malformed, or of a kind that is not supported"

# Layouts, which are the ways to tell the fields of a line apart.
BY_BLANKS: Final = "by white space of any kind"
BY_COLUMNS: Final = "by where they stand"
BY_SPACES: Final = "by spaces and tabs alone, so that a name may hold a no-break space"


def read_mps(name: str, text: str) -> Problem:
    """The file is read in the first layout that works for all of it.

    If none does, the fault that is reported is the latest in the file.
    """
    lines = text.rstrip().split("\n")
    fault_line, fault = 0, ""
    for layout in (BY_BLANKS, BY_COLUMNS, BY_SPACES):
        reader = MpsReader(layout)
        try:
            return reader.read(lines)
        except InvalidError as error:
            if reader.line_number > fault_line:
                fault_line, fault = reader.line_number, str(error)
    raise InputError(f"{name}:{fault_line}: {fault}")


@final
class MpsReader:
    """One attempt to read a file."""

    def __init__(self, layout: str) -> None:
        self.line_number = 0
        self._layout = layout
        self._section = ""
        self._maximises = False
        self._objective = ""  # the name of its row
        self._is_between_markers = False
        self._rows: dict[str, MpsRow] = {}
        self._columns: dict[str, MpsColumn] = {}
        self._first_sets: dict[str, str] = {}  # by section
        self._numbers: dict[str, Ratio] = {}  # for speed alone: `decimal` of each word so far
        self._groups = MpsGroups(self._columns)

    def read(self, lines: list[str]) -> Problem:
        """The problem that the lines of a whole file state."""
        for line in lines:
            self.line_number += 1
            if self.line_number % WORK_BETWEEN_SIGNALS == 0:
                let_signals_in()
            content = line.replace("\t", " ").partition(" $ ")[0].rstrip()
            if not content or content.startswith("*"):
                continue
            if self._section == "ENDATA":
                _require_mere_note(content)
            else:
                self._line(content)
        return self._problem()

    def _line(self, line: str) -> None:
        """A line that starts with a blank is data. So is a bare MIN or MAX under OBJSENSE."""
        if not line.isprintable() and not INVISIBLE_IN_MPS.isdisjoint(line):
            raise InvalidError("this line holds an invisible character")
        if not line[0].isspace() and not (self._section == "OBJSENSE" and line[0] in "Mm"):
            self._header(line)
        elif self._section == "SOS":
            self._groups.read_set_line(
                self.line_number, self._fields(line), is_deep=line[1].isspace()
            )
        elif self._section == "GENCONS":
            self._groups.read_function_line(self.line_number, self._fields(line))
        else:
            self._data(self._fields(line))

    def _header(self, line: str) -> None:
        """The name of a section, perhaps with the first line of its data."""
        header, *fields = line.split()
        if header.upper() not in MPS_SECTIONS and header.upper() != "ENDATA":
            raise InvalidError(f"the section {header!r} is not supported here")
        self._section = header.upper()
        self._groups.close()
        is_hint = self._section == "LAZYCONS" and fields in LAZY_LEVELS
        if fields and self._section != "NAME" and not is_hint:
            self._data(fields)

    def _fields(self, line: str) -> list[str]:
        """Those that are not blank. There are none if the line does not fit the fixed columns."""
        if self._layout == BY_BLANKS:
            return line.split()
        if self._layout == BY_SPACES:
            return [field for field in line.split(" ") if field]
        is_free_line = self._section == "OBJSENSE" or "'MARKER'" in line.upper()
        return line.split() if is_free_line else _fields_by_columns(line)

    def _data(self, fields: list[str]) -> None:
        """A line of the current section."""
        if self._section == "COLUMNS":
            self._column_line(fields)
        else:
            self._other_line(fields)

    def _other_line(self, fields: list[str]) -> None:
        """A line of any section but COLUMNS."""
        section, count = self._section, len(fields)
        keyword = fields[0].upper() if fields else ""
        is_bound = keyword in BOUNDS_WITH_VALUE or keyword in BOUNDS_WITHOUT_VALUE
        if count == 2 and keyword in KINDS_OF_ROW.get(section, []):
            self._new_row(keyword, fields[1])
        elif section == "INDICATORS" and count == 4 and keyword == "IF":
            self._indicator(self._row(fields[1]), fields[2], decimal(fields[3]))
        elif section in ("RHS", "RANGES") and count in (2, 4):
            self._sides("", fields)
        elif section in ("RHS", "RANGES") and count in (3, 5):
            self._sides(fields[0], fields[1:])
        elif section == "BOUNDS" and count in (2, 3, 4) and is_bound:
            self._bound(keyword, fields[1:])
        elif section == "OBJSENSE" and count == 1 and keyword in MPS_SENSES:
            self._maximises = keyword.startswith("MAX")
        elif section == "OBJNAME" and count == 1:
            self._objective = fields[0]
        else:
            raise InvalidError(MALFORMED_LINE)

    def _column_line(self, fields: list[str]) -> None:
        """A line of COLUMNS."""
        if len(fields) == 3 and fields[1].upper() == "'MARKER'":
            self._marker(fields[2].upper())
        elif len(fields) in (3, 5):
            self._entries(fields[0], fields[1:])
        else:
            raise InvalidError(MALFORMED_LINE)

    def _new_row(self, kind: str, name: str) -> None:
        """The first row of kind N is the objective, unless OBJNAME names one."""
        if name in self._rows:
            raise InvalidError(f"there are two rows named {name!r}")
        self._rows[name] = MpsRow(kind)
        if kind == "N" and not self._objective:
            self._objective = name

    def _marker(self, kind: str) -> None:
        """Columns between INTORG and INTEND are integers."""
        if kind != ("'INTEND'" if self._is_between_markers else "'INTORG'"):
            raise InvalidError("expected 'INTORG' and 'INTEND' in turn")
        self._is_between_markers = not self._is_between_markers

    def _entries(self, name: str, pairs: list[str]) -> None:
        """A column's coefficients: each is a row and a number."""
        if name not in self._columns:
            self._columns[name] = MpsColumn(self._is_between_markers)
        if self._columns[name].is_integer != self._is_between_markers:
            raise InvalidError("this column is both inside and outside integer markers")
        for i in range(0, len(pairs), 2):
            self._row(pairs[i]).entries.append((self._number(pairs[i + 1]), name))

    def _sides(self, set_name: str, pairs: list[str]) -> None:
        """Right sides or ranges: each is a row and a number."""
        if not self._is_first_set(set_name):
            return
        for i in range(0, len(pairs), 2):
            row, value = self._row(pairs[i]), self._number(pairs[i + 1])
            if self._section == "RHS":
                row.right_side = _agreed(row.right_side, value, pairs[i], "RHS")
            else:
                row.range = _agreed(row.range, value, pairs[i], "RANGES")

    def _bound(self, kind: str, fields: list[str]) -> None:
        """The fields are a set's name if there is one, a column, and perhaps a value."""
        value = fields.pop() if kind in BOUNDS_WITH_VALUE or len(fields) == 3 else ""
        if not fields:
            raise InvalidError("expected a column, and a number if the bound takes one")
        name = fields.pop()
        set_name = fields[0] if fields else ""
        if name not in self._columns:
            self._column_without_entries(name, set_name)
        if not self._is_first_set(set_name):
            return
        column = self._columns[name]
        if kind in ("BV", "LI", "UI", "SI"):
            column.is_integer = True
        if kind in ("SC", "SI"):
            column.may_be_zero = True
        lower, upper = _bounds_of_kind(kind, value)
        if lower is not None:
            column.lower = _agreed(column.lower, lower, name, "LO")
        if upper is not None:
            column.upper = _agreed(column.upper, upper, name, "UP")

    def _column_without_entries(self, name: str, set_name: str) -> None:
        """A bound may bring in a column, unless its line looks as if it lacks a field.

        That is so of `UP set 5` after other bounds of that set, and of `MI column 0`.
        """
        if not self._is_first_set(set_name) or set_name in self._columns:
            raise InvalidError(f"there is no column {name!r}")
        self._columns[name] = MpsColumn(is_integer=False)

    def _indicator(self, row: MpsRow, name: str, value: Ratio) -> None:
        """The row's limits are to hold only when the column of this name has this value."""
        if row.kind == "N" or row.indicator is not None:
            raise InvalidError("this row has no limits, or has an indicator already")
        if name not in self._columns:
            raise InvalidError(f"there is no column {name!r}")
        if not are_equal_ratios(value, NOUGHT) and not are_equal_ratios(value, PLUS_ONE):
            raise InvalidError("the value of an indicator must be 0 or 1")
        row.indicator = (name, value)

    def _row(self, name: str) -> MpsRow:
        """A row that must have been declared."""
        if name not in self._rows:
            raise InvalidError(f"there is no row {name!r}")
        return self._rows[name]

    def _number(self, word: str) -> Ratio:
        """The number that a word spells. Most files repeat a few words many times."""
        if word not in self._numbers:
            self._numbers[word] = decimal(word)
        return self._numbers[word]

    def _is_first_set(self, name: str) -> bool:
        """Only the first set of right sides counts, and likewise of ranges and of bounds."""
        return self._first_sets.setdefault(self._section, name) == name

    def _problem(self) -> Problem:
        """The limits of the rows in order, then those of the columns, and then the groups."""
        objective_row = self._rows.get(self._objective)
        is_free_row = objective_row is not None and objective_row.kind == "N"
        if self._section != "ENDATA" or (self._objective and not is_free_row):
            raise InvalidError("expected ENDATA, and a row of kind N for OBJNAME")
        terms = Terms()
        variables = {
            name: terms.numeric_variable(name, column.is_integer)
            for name, column in self._columns.items()
        }
        formulas: list[Formula] = []
        objective = ZERO_FORM
        for row in self._rows.values():
            let_signals_in()
            form = weighted_sum([(value, variables[name]) for value, name in row.entries])
            if row is objective_row:
                objective = form.minus(number_form(row.right_side or NOUGHT))
            if row.kind == "N":
                continue
            limits = within_limits(terms, form, *row.limits())
            if row.indicator is not None:
                name, value = row.indicator
                limits = [indicated_limits(terms, variables[name], value, limits)]
            formulas += limits
        for name, column in self._columns.items():
            limits = within_limits(terms, variables[name], *column.limits())
            if column.may_be_zero:
                limits = [zero_or_within(terms, variables[name], limits)]
            formulas += limits
        for group in self._groups.all:
            self.line_number = group.line_number
            formulas.append(group.formula(terms, variables))
        return Problem(terms, formulas, [Objective(objective, self._maximises)], set())


def _fields_by_columns(line: str) -> list[str]:
    """The fields that are not blank, or none if something other than spaces is outside them."""
    if len(line) > len(FIXED_LINE):
        return []
    fields = [""]
    for character, place in zip(line, FIXED_LINE, strict=False):
        if place == "x":
            fields[-1] += character
        elif character == " ":
            fields.append("")
        else:
            return []
    return [field.strip() for field in fields if field.strip()]


def _require_mere_note(line: str) -> None:
    """Text after ENDATA means nothing. A section there is refused, as some readers take it."""
    first, *others = line.upper().split()
    is_section = first in MPS_SECTIONS or first in UNREAD_MPS_SECTIONS
    if is_section and not line[0].isspace() and len(others) <= 1:
        raise InvalidError("there is a section after ENDATA")


def _bounds_of_kind(kind: str, value: str) -> tuple[Ratio | None, Ratio | None]:
    """The lower and the upper bound that a line of BOUNDS sets."""
    if kind == "MI":
        return INFINITY.negated(), None
    if kind == "PL":
        return None, INFINITY
    if kind == "FR":
        return INFINITY.negated(), INFINITY
    if kind == "BV":
        return NOUGHT, PLUS_ONE
    number = decimal_or_infinity(value)
    if kind in ("SC", "SI") and number.numerator == 0:
        raise InvalidError(
            "a semi-continuous bound of 0 is a limit to some solvers, and not to others"
        )
    if kind == "FX":
        return number, number
    return (number, None) if kind in ("LO", "LI") else (None, number)


def _agreed(earlier: Ratio | None, value: Ratio, name: str, what: str) -> Ratio:
    """A value, which may be given again but not changed."""
    if earlier is not None and not are_equal_ratios(earlier, value):
        raise InvalidError(f"{name!r} is given two different values for {what}")
    return value

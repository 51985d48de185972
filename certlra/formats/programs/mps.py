"""Reads MPS, in the dialect of docs/lp-files.md."""

from typing import Final, final

from certlra.formats.programs.mps_structures import StructureSections
from certlra.formats.programs.problem import (
    INFINITY,
    Constraint,
    FormatError,
    StatedProgram,
    exact_decimal,
    first_unseen,
    is_finite,
    limit_of,
    require_distinct_looks,
    unseen_complaint,
)
from certlra.formats.programs.remarks import comment_warnings
from certlra.formats.programs.stating import add_indicator, make_semi_continuous, require_switch
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from certlra.terms.linear import constant
from certlra.terms.rational import ONE, ZERO, Rational

ROW_SECTIONS: Final = ("ROWS", "LAZYCONS", "USERCUTS")
SECTIONS: Final = (
    *("NAME", "OBJSENSE", "OBJNAME", *ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS"),
    *("SOS", "INDICATORS", "GENCONS"),
)
REFUSED: Final = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    "SETS": "ordered sets outside a section named SOS",
    "CSECTION": "cones",
    "PWLOBJ": "piecewise-linear terms",
    "SCENARIOS": "several scenarios",
}
SENSES: Final = ("MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE")
BOUNDS_WITH_VALUE: Final = ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
BOUNDS_WITHOUT: Final = ("FR", "MI", "PL", "BV")
ON_BLANKS: Final = ". If a name holds a blank, rename it"
# In the last layout, a blank such as the no-break space is part of a name.
FREE: Final = "free"
FIXED: Final = "fixed"
FREE_BY_ASCII: Final = "free, with only spaces and tabs between fields"
FIELDS: Final = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]


def read_mps(name: str, text: str, budget: Budget) -> StatedProgram:
    """As free MPS, or failing that as fixed. The error is that of the reading that gets further."""
    lines, line, cause = text.rstrip().split("\n"), 0, ""
    for layout in (FREE, FIXED) if text.isascii() else (FREE, FIXED, FREE_BY_ASCII):
        reader = _MpsReader(layout)
        try:
            problem = reader.read(lines, budget)
        except FormatError as error:
            if reader.line > line:
                line, cause = reader.line, str(error)
        else:
            require_distinct_looks(name, problem)
            problem.warnings = comment_warnings(name, text, True, problem.maximises)
            problem.warnings += [f"{name}:{warning}" for warning in reader.warnings.values()]
            return problem
    raise InputError(f"{name}:{line}: {cause}")


def _fixed_fields(line: str) -> list[str]:
    starts, ends = [start for start, _ in FIELDS], [0] + [end for _, end in FIELDS]
    gaps = "".join([line[ends[i] : start] for i, start in enumerate(starts)]) + line[ends[-1] :]
    if gaps.strip(" "):
        raise FormatError("this line does not keep to the columns of fixed MPS" + ON_BLANKS)
    return [line[start:end].strip() for start, end in FIELDS if line[start:end].strip()]


@final
class _MpsReader:
    def __init__(self, layout: str) -> None:
        self.in_columns = layout == FIXED
        self.by_ascii = layout == FREE_BY_ASCII
        self.problem = StatedProgram()
        self.line = 0
        self.section = ""
        self.objective_name = ""
        self.within_markers = False
        self.rows: dict[str, Constraint] = {}
        self.kinds: dict[str, str] = {}
        self.numbers: dict[str, Rational] = {}
        self.sets: dict[str, str] = {}  # by section: the first, which is the one in use
        self.sides: dict[str, Rational] = {}
        self.ranges: dict[str, Rational] = {}
        self.lowers: dict[str, Rational] = {}
        self.uppers: dict[str, Rational] = {}
        self.semi_continuous: set[str] = set()
        self.indicators: dict[str, tuple[int, Rational]] = {}  # by row: a column, and its value
        self.structures = StructureSections(self.problem)
        self.warnings: dict[str, str] = {}  # by kind: the first

    def read(self, lines: list[str], budget: Budget) -> StatedProgram:
        for line in lines:
            self.line += 1
            if self.line % 8192 == 0:
                budget.poll()
            if "$" in line:
                line = line.replace("\t", " ").partition(" $ ")[0]
            words = line.split()
            if not words or line.startswith("*"):
                continue
            if self.section == "ENDATA":
                self._after_end(line, words)
                continue
            if not line.isprintable() and (unseen := first_unseen(line)):
                raise FormatError(unseen_complaint(unseen))
            is_sense = self.section == "OBJSENSE" and line.startswith(("M", "m"))
            if not line[0].isspace() and not is_sense:
                self._start_section(words)
            elif self.in_columns and self.section != "OBJSENSE" and "'MARKER'" not in line.upper():
                self._data(_fixed_fields(line.rstrip()), line)
            elif self.by_ascii:
                self._data([w for w in line.rstrip().replace("\t", " ").split(" ") if w], line)
            else:
                self._data(words, line)
        if self.section != "ENDATA":
            raise FormatError("the file ends without ENDATA")
        self._finish_rows()
        self._finish_columns()
        for block in self.structures.blocks:
            self.line = block.line
            self.structures.state(block)
        return self.problem

    def _after_end(self, line: str, words: list[str]) -> None:
        """Notes may follow ENDATA, but not more of a model, which some readers would take."""
        section = words[0].upper()
        if not line[0].isspace() and len(words) <= 2:
            _require_linear(section)
            if section in SECTIONS:
                raise FormatError("there is more after ENDATA: move this section, or remove it")

    def _warn(self, kind: str, line: int, message: str) -> None:
        self.warnings.setdefault(kind, f"{line}: {message}")

    def _start_section(self, words: list[str]) -> None:
        section = words[0].upper()
        _require_linear(section)
        if section not in SECTIONS and section != "ENDATA":
            cause = "is no section that certlra reads. A line of data must start with a blank"
            raise FormatError(f"{words[0][:40]!r} {cause}")
        self.section, self.structures.current = section, None
        has_level = section == "LAZYCONS" and words[1:] in (["1"], ["2"], ["3"])  # Gurobi's
        if len(words) > 1 and section in ("SOS", "GENCONS"):
            raise FormatError(f"expected nothing more on the line of {section}")
        if len(words) > 1 and section != "NAME" and not has_level:
            self._data(words[1:], "")

    def _data(self, words: list[str], line: str) -> None:
        section = self.section
        if section == "COLUMNS":
            self._entries(words)
        elif section in ROW_SECTIONS:
            self._declare_row(words)
        elif section == "RHS" or section == "RANGES":
            self._row_values(words, self.sides if section == "RHS" else self.ranges)
        elif section == "BOUNDS":
            self._bound(words)
        elif section == "SOS":
            self.structures.set_line(words, len(line) - len(line.lstrip()), self.line)
        elif section == "GENCONS":
            self.structures.general_line(words, self.line)
        elif section == "INDICATORS":
            self._indicator(words)
        elif section == "OBJSENSE":
            if len(words) != 1 or words[0].upper() not in SENSES:
                raise FormatError("expected MIN or MAX")
            self.problem.maximises = words[0].upper().startswith("MAX")
        elif section == "OBJNAME" and len(words) == 1:
            self.objective_name = words[0]
        else:
            raise FormatError("expected the name of a section, at the start of the line")

    def _declare_row(self, words: list[str]) -> None:
        if len(words) == 6 and words[0].upper() == "N":
            raise FormatError("several objectives, with priorities and weights, are not supported")
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise FormatError(f"expected N, L, G or E, and the name of a row{ON_BLANKS}")
        kind, name = words[0].upper(), words[1]
        if kind == "N" and self.section != "ROWS":
            raise FormatError(f"a row of {self.section} is of kind L, G or E")
        if name in self.rows:
            raise FormatError(f"there is already a row {name!r}, on line {self.rows[name].line}")
        self.rows[name], self.kinds[name] = Constraint(name, self.line), kind
        if kind == "N" and not self.objective_name:
            self.objective_name = name

    def _entries(self, words: list[str]) -> None:
        if len(words) != 3 and len(words) != 5:
            cause = "expected a column, then one or two rows that each have a number"
            raise FormatError(cause + ON_BLANKS)
        if len(words) == 3 and len(words[1]) == 8 and words[1].upper() == "'MARKER'":
            expected = "'INTEND'" if self.within_markers else "'INTORG'"
            if words[2].upper() != expected:
                raise FormatError(f"expected the marker {expected}, found {words[2]}")
            self.within_markers = not self.within_markers
            return
        index = self.problem.column(words[0], self.line)
        column = self.problem.columns[index]
        if column.line == self.line:
            column.is_integer = self.within_markers
        elif column.is_integer != self.within_markers:
            raise FormatError(f"{words[0]!r} is both inside and outside the integer markers")
        for position in range(1, len(words), 2):
            value = self.numbers.get(words[position + 1])
            if value is None:
                value = self.numbers[words[position + 1]] = exact_decimal(words[position + 1])
            self._row(words[position]).sum.add_variable(index, value)

    def _row(self, name: str) -> Constraint:
        row = self.rows.get(name)
        if row is None:
            raise FormatError(f"there is no row {name!r}")
        return row

    def _row_values(self, words: list[str], values: dict[str, Rational]) -> None:
        if not 2 <= len(words) <= 5:
            raise FormatError("expected a set, then one or two rows that each have a number")
        first = len(words) % 2
        if self._is_in_use(words[:first]):
            for position in range(first, len(words), 2):
                _record(values, self._row(words[position]).name, exact_decimal(words[position + 1]))

    def _is_in_use(self, name: list[str]) -> bool:
        """The name of a set may be left out."""
        given = "".join(name)
        first = self.sets.setdefault(self.section, given)
        if given != first:
            cause = f"only the first set of {self.section} counts, which is {first!r}"
            self._warn(self.section, self.line, f"{cause}, so the set {given!r} is passed over")
        return given == first

    def _indicator(self, words: list[str]) -> None:
        if len(words) != 4 or words[0].upper() != "IF":
            raise FormatError("expected IF, a row, a column, and 0 or 1")
        name, value = self._row(words[1]).name, exact_decimal(words[3])
        if self.kinds[name] == "N" or name in self.indicators:
            raise FormatError(f"{name!r} is of kind N, or already has an indicator")
        self.indicators[name] = self.problem.index_of(words[2]), require_switch(value)

    def _bound(self, words: list[str]) -> None:
        kind = words[0].upper()
        if kind not in BOUNDS_WITH_VALUE and kind not in BOUNDS_WITHOUT:
            raise FormatError(f"{words[0]!r} is no kind of bound")
        names = words[1:-1] if kind in BOUNDS_WITH_VALUE or len(words) == 4 else words[1:]
        if not 1 <= len(names) <= 2 or len(words) > 4:
            raise FormatError("expected a kind of bound, a set, a column, and for most a number")
        name = names[-1]
        is_in_use = self._is_in_use(names[:-1])
        # With a column in the set's place, as in `MI x 0`, the fields are not what they seem.
        may_be_new = is_in_use and (len(names) == 1 or names[0] not in self.problem.indexes)
        if may_be_new and name not in self.problem.indexes:
            self.problem.column(name, self.line)
            cause = f"{name!r} is not in COLUMNS, so it is taken for a column with no entries"
            self._warn("new column", self.line, cause)
        column = self.problem.columns[self.problem.index_of(name)]
        if not is_in_use:
            return
        column.line = self.line
        column.is_integer = column.is_integer or kind in ("BV", "LI", "UI", "SI")
        value = limit_of(words[-1]) if kind in BOUNDS_WITH_VALUE else INFINITY
        if kind == "SC" or kind == "SI":
            if value.numerator == 0:
                raise FormatError(
                    f"solvers differ on whether {kind} 0 is a limit: for none, write 1e30"
                )
            self.semi_continuous.add(name)
        if kind in ("LO", "LI", "FX"):
            column.set_lower(_record(self.lowers, name, value))
        elif kind in ("FR", "MI", "BV"):
            column.set_lower(_record(self.lowers, name, ZERO if kind == "BV" else -INFINITY))
        if kind not in ("LO", "LI", "MI"):
            column.set_upper(_record(self.uppers, name, ONE if kind == "BV" else value))

    def _finish_rows(self) -> None:
        if self.objective_name:
            if self.kinds.get(self.objective_name) != "N":
                raise FormatError(
                    f"OBJNAME gives {self.objective_name!r}, which is no row of kind N"
                )
            side = self.sides.get(self.objective_name, ZERO)
            self.problem.objective = self.rows[self.objective_name]
            self.problem.objective.sum.add(constant(-side))
        for name, row in self.rows.items():
            if self.kinds[name] != "N":
                _set_limits(
                    row, self.kinds[name], self.sides.get(name, ZERO), self.ranges.get(name)
                )
                if name in self.indicators:
                    index, value = self.indicators[name]
                    add_indicator(self.problem, row, index, value)
                else:
                    self.problem.rows.append(row)

    def _finish_columns(self) -> None:
        for column in self.problem.columns:
            upper = self.uppers.get(column.name)
            if column.name not in self.lowers:
                if upper is None and column.is_integer:
                    column.upper = ONE
                if upper is None or upper.numerator >= 0:
                    column.lower = ZERO
            if column.name in self.semi_continuous:
                make_semi_continuous(self.problem, self.problem.indexes[column.name])


def _require_linear(section: str) -> None:
    if section in REFUSED:
        raise FormatError(f"{REFUSED[section]} are not supported, found the section {section}")


def _record(values: dict[str, Rational], name: str, value: Rational) -> Rational:
    if values.setdefault(name, value).compare(value) != 0:
        raise FormatError(
            f"{name!r} already has another value here, and solvers differ on which counts"
        )
    return value


def _set_limits(row: Constraint, kind: str, side: Rational, span: Rational | None) -> None:
    if span is None:
        span = ZERO if kind == "E" else INFINITY
    width = -span if span.numerator < 0 else span
    if kind == "L" or (kind == "E" and span.numerator < 0):
        row.set_upper(side)
        row.set_lower(side - width if is_finite(width) else -INFINITY)
    else:
        row.set_lower(side)
        row.set_upper(side + width if is_finite(width) else INFINITY)

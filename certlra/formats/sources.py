"""A problem in any format, and the text that the checker is given for it."""

from certlra.formats.smtlib.lexer import Lexer
from certlra.formats.text import read_text, tidied
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from certlra.support.notation import TYPE_CHECKING

if TYPE_CHECKING:
    from certlra.formats.programs.problem import StatedProgram

SMTLIB, TEXTBOOK, MPS, LP, VIPR = ".smt2", ".lra", ".mps", ".lp", ".vipr"
TRANSLATED = (TEXTBOOK, LP)  # the checker is given SMT-LIB in their place
COMPRESSED = ("", ".gz", ".bz2", ".xz")


class Source:
    """The text is SMT-LIB, except that of an MPS file, which the checker reads as it is."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self.file_text = text  # before any translation
        self.program: StatedProgram | None = None  # of an MPS or LP file
        # Of a translation: the lines that the user wrote, and the number of its own first line,
        # counted so that each command has the number of the line that it comes from.
        self.original_lines: list[str] | None = None
        self.first_line = 1

    def lexer(self, keep_text: bool = False) -> Lexer:
        lexer = Lexer(self.name, iter([self.smtlib()]), keep_text)
        lexer.line = self.first_line
        return lexer

    def smtlib(self) -> str:
        if self.program is None or format_of(self.name) != MPS:
            return self.text
        from certlra.formats.programs.translation import translate, writable_names

        return translate(self.program, writable_names(self.program))


def display_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def format_of(path: str) -> str:
    for suffix in (TEXTBOOK, MPS, LP, VIPR):
        if path.lower().endswith(tuple(suffix + ending for ending in COMPRESSED)):
            return suffix
    return SMTLIB


def load(path: str, budget: Budget, to_solve: bool = True) -> Source:
    return source_of(path, read_text(path, exact=True), budget, to_solve)


def source_of(path: str, text: str, budget: Budget, to_solve: bool = True) -> Source:
    name = display_name(path)
    source = Source(name, text if format_of(path) == SMTLIB else tidied(text))
    if format_of(path) == VIPR:
        raise InputError(f"{name}: a VIPR file is a certificate, for `certlra check` or `batch`")
    if format_of(path) == MPS:
        from certlra.formats.programs.mps import read_mps

        source.program = read_mps(name, source.text, budget)
    elif format_of(path) == LP:
        _translate_lp(source)
    elif format_of(path) == TEXTBOOK:
        _translate_textbook(source, to_solve)
    if source.program is not None:
        from certlra.formats.programs.remarks import warn

        warn(source.program.warnings)
    return source


def _translate_lp(source: Source) -> None:
    from certlra.formats.programs.lp import read_lp
    from certlra.formats.programs.translation import translate, writable_names

    program = source.program = read_lp(source.name, source.text)
    names = writable_names(program)
    source.text = translate(program, names)
    for column, name in zip(program.columns, names, strict=True):
        column.name = name


def _translate_textbook(source: Source, to_solve: bool) -> None:
    from certlra.formats.textbook.reader import read_textbook
    from certlra.formats.textbook.translation import translate

    problem = read_textbook(source.name, source.text)
    if to_solve and not problem.formulas and not problem.objectives:
        raise InputError(f"{source.name}: the file holds no formula")
    source.original_lines = source.text.removesuffix("\n").split("\n")
    header, body = translate(problem, source.original_lines)
    for first, others in problem.alternatives.items():
        parts = [source.original_lines[line - 1].partition("#")[0] for line in [first, *others]]
        source.original_lines[first - 1] = " ".join(map(str.strip, parts))
    source.text, source.first_line = header + body, 1 - header.count("\n")

"""A problem in any format, as SMT-LIB text."""

from certlra.errors import InputError
from certlra.formats.smtlib.lexer import Lexer
from certlra.formats.text import open_input, text_chunks


class Source:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        # Of a translation: the lines that the user wrote, and the number of its own first line,
        # counted so that each command has the number of the line that it comes from.
        self.original_lines: list[str] | None = None
        self.first_line = 1

    def lexer(self, keep_text: bool = False) -> Lexer:
        lexer = Lexer(self.name, iter([self.text]), keep_text)
        lexer.line = self.first_line
        return lexer


def display_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def is_textbook(path: str) -> bool:
    return path.lower().endswith((".lra", ".lra.gz", ".lra.bz2", ".lra.xz"))


def load(path: str, to_solve: bool = True) -> Source:
    name = display_name(path)
    with open_input(path) as file:
        text = "".join(text_chunks(name, file))
    if not is_textbook(path):
        return Source(name, text)
    from certlra.formats.textbook.reader import read_textbook
    from certlra.formats.textbook.translation import require_solvable, translate

    problem, lines = read_textbook(name, text), text.removesuffix("\n").split("\n")
    if to_solve:
        require_solvable(name, problem)
        if not problem.formulas:
            raise InputError(f"{name}: the file holds no formula")
    header, body = translate(problem, lines)
    source = Source(name, header + body)
    source.original_lines, source.first_line = lines, 1 - header.count("\n")
    return source

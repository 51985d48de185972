"""Files to text, and the faults that text can have. This module is never compiled."""

import io

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Iterator

DECOMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}  # by the first bytes
ENCODINGS = {b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", b"\xef\xbb": "utf-8-sig"}  # likewise
LATIN_1 = {0xDC00 + byte: byte for byte in range(128, 256)}  # for bytes that are not UTF-8
MOST_CHARACTERS = 250_000_000  # in a problem, or in one line of a certificate
CHARACTERS_AT_A_TIME = 1_000_000
WORK_BETWEEN_SIGNALS = 1024


class InputError(Exception):
    """A file cannot be opened, or the problem is not well formed. The message names the place."""


class PlacedError(InvalidError):
    """A fault at one place in a script. `position` counts the characters before it."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.position = position


def let_signals_in() -> None:
    """Python notices Ctrl-C only in interpreted code, such as this. Long loops call it."""


def tidied(text: str) -> str:
    """With LF for every line end, and with stray bytes as Latin-1. Two texts may become one."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else text.translate(LATIN_1)


def read_whole(path: str) -> str:
    """The text of a file, untidied, so that names which differ in any byte stay different."""
    pieces, length = [], 0
    for piece in _pieces(path, by_line=False):
        length += len(piece)
        if length > MOST_CHARACTERS:
            raise _too_long(path)
        pieces.append(piece)
    return "".join(pieces)


def read_lines(path: str) -> Iterator[str]:
    """The tidied lines of a file, one at a time, so that there may be any number of them."""
    return _pieces(path, by_line=True)


def _too_long(path: str) -> InputError:
    """A small compressed file can hold more text than the memory can."""
    return InputError(f"{path}: past the limit of {MOST_CHARACTERS:,} characters")


def _pieces(path: str, by_line: bool) -> Iterator[str]:
    """The text of a file in pieces, each of a bounded length."""
    try:
        file = open(path, "rb")  # noqa: SIM115 - it is closed below
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    try:
        with file, _decoded(file, by_line) as text:
            read = text.readline if by_line else text.read
            while piece := read(MOST_CHARACTERS + 1 if by_line else CHARACTERS_AT_A_TIME):
                if len(piece) > MOST_CHARACTERS:
                    raise _too_long(path)
                yield tidied(piece) if by_line and not piece.isascii() else piece
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has exception types of its own
        raise InvalidError(f"damaged file: {error}") from None


def _decoded(file: io.BufferedReader, by_line: bool) -> io.TextIOWrapper:
    """The first bytes tell the compression, and then the encoding. By line, each ends in LF."""
    stream = file
    for first_bytes, module in DECOMPRESSORS.items():
        if file.peek().startswith(first_bytes):
            stream = __import__(module).open(file)
    encoding = ENCODINGS.get(stream.peek(2)[:2], "utf-8")
    return io.TextIOWrapper(stream, encoding, "surrogateescape", newline=None if by_line else "")

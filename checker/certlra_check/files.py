"""Files to text, and errors. This module is never compiled."""

import io
from collections.abc import Iterator
from importlib import import_module

COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
LATIN_1 = {0xDC00 + byte: byte for byte in range(128, 256)}  # for bytes that are not UTF-8


class InputError(Exception):
    """A file cannot be opened, or the problem is not well formed. The message names the place."""


class InvalidError(Exception):
    """Something is wrong at the place being read. Whoever knows that place reports it."""


def let_signals_in() -> None:
    """Python notices Ctrl-C only in interpreted code, such as this."""


def read_lines(path: str) -> Iterator[str]:
    opened = False
    try:
        with open(path, "rb") as file:
            opened, stream = True, file
            for magic, module in COMPRESSORS.items():
                if file.peek(8).startswith(magic):
                    stream = import_module(module).open(file)
            encoding = "utf-16" if stream.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            with io.TextIOWrapper(stream, encoding, "surrogateescape") as text:
                for line in text:
                    yield line if line.isascii() else line.translate(LATIN_1)
    except MemoryError:
        raise
    except Exception as error:  # each decompressor has exception types of its own
        if isinstance(error, OSError) and not opened:
            raise InputError(f"{path}: {error.strerror}") from None
        raise InvalidError(f"damaged file: {error}") from None

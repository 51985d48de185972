"""Bytes to text, for every input format: compression, byte-order marks and line ends.

SMT-LIB tells symbols apart by their bytes, so its text is *exact*: line ends stay as they are, and
a byte that is not UTF-8 becomes a lone surrogate (PEP 383). All other text is tidied.
"""

import codecs
import io

from certlra.support.errors import InputError
from certlra.support.limits import MOST_CHARACTERS, past_limit
from certlra.support.notation import Iterator

CHUNK_BYTES = 1 << 20
DECOMPRESSORS = ((b"\x1f\x8b", "gzip"), (b"BZh", "bz2"), (b"\xfd7zXZ", "lzma"))
STRAY_BYTES = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def tidied(text: str) -> str:
    """Exact text with every line ending in a line feed, and stray bytes read as Latin-1."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else text.translate(STRAY_BYTES)


def open_input(path: str) -> io.BufferedReader:
    """Open a file, or standard input for `-`."""
    try:
        return open(0 if path == "-" else path, "rb", closefd=path != "-")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read_text(path: str, exact: bool = False) -> str:
    with open_input(path) as file:
        text = "".join(bounded_chunks(path, file))
    return text if exact else tidied(text)


def text_chunks(name: str, file: io.BufferedReader) -> Iterator[str]:
    """Yield tidied text as soon as it arrives."""
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    for chunk in exact_chunks(name, file):
        yield tidied(line_ends.decode(chunk))
    yield line_ends.decode("", final=True)


def bounded_chunks(name: str, file: io.BufferedReader) -> Iterator[str]:
    """Yield exact text, up to the limit on a file."""
    size = 0
    for chunk in exact_chunks(name, file):
        size += len(chunk)
        if size > MOST_CHARACTERS:
            raise InputError(f"{name}: {past_limit(MOST_CHARACTERS, 'characters')}")
        yield chunk


def exact_chunks(name: str, file: io.BufferedReader) -> Iterator[str]:
    """Yield exact text as soon as it arrives."""
    try:
        stream = file
        for signature, module in DECOMPRESSORS:
            if file.peek(1).startswith(signature):
                stream = __import__(module).open(file)
        encoding, errors = "utf-8", "surrogateescape"
        if stream.peek(1).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding, errors = "utf-16", "strict"
        elif stream.peek(4)[:4].count(0) == 2 and b"\0\0" not in stream.peek(4)[:4]:
            raise ValueError("it looks like UTF-16 with no byte-order mark. Save it as UTF-8")
        elif stream.peek(1).startswith(codecs.BOM_UTF8[:1]):  # the usual case needs no import
            encoding = "utf-8-sig"
        decoder = codecs.getincrementaldecoder(encoding)(errors)
        while data := stream.read1(CHUNK_BYTES):
            yield decoder.decode(data)
        yield decoder.decode(b"", final=True)
    except MemoryError:
        raise
    except Exception as error:  # the decompressors share no exception type
        raise InputError(f"{name}: the file is damaged: {error}") from None

"""Python's limit on the digits of an integer that is converted to or from text."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def long_numbers() -> Iterator[None]:
    """Lift it for a while."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        if limit != 0:  # zero may be another thread's doing, and is then for it to undo
            sys.set_int_max_str_digits(limit)

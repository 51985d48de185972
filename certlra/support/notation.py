"""Python's notation for types, without `typing`, whose import takes longer than a small problem.

The notation means nothing at run time, so placeholders will do. The interpreted modules that small
runs load import it from here. `native/amendments.py` sends the compiled ones here too, when they
import from `typing`, `mypy_extensions` or `collections.abc`.
"""

import sys

# This is `collections.abc` under the name by which Python has loaded it already.
from _collections_abc import Callable as Callable
from _collections_abc import Generator as Generator
from _collections_abc import Iterable as Iterable
from _collections_abc import Iterator as Iterator
from _collections_abc import Sequence as Sequence

TYPE_CHECKING = False
WORD_TYPES = ("i64", "i32", "i16", "i8", "u64", "u32", "u16", "u8")


class _Placeholder:
    """Stands in any annotation, and is a base class that adds nothing."""

    __slots__ = ()

    def __class_getitem__(cls, _: object) -> type:
        return cls


def _unchanged(decorated: object) -> object:
    return decorated


if TYPE_CHECKING:
    from typing import Any as Any
    from typing import Final as Final
    from typing import TypeAlias as TypeAlias
    from typing import final as final
else:
    Any = Final = Generic = TypeAlias = _Placeholder
    final = _unchanged

globals().update(  # what only compiled modules take from here
    TypeVar=lambda *_, **__: _Placeholder,
    mypyc_attr=lambda **_: _unchanged,
    **{name: type(name, (int,), {}) for name in WORD_TYPES},
)


def load_vecs_lightly() -> None:
    """librt's `vecs` imports `mypy_extensions`, and so `typing`, to learn the word types.

    Afterwards only compiled code can make a `vec`, so this is for a command, not for a library.
    """
    if "mypy_extensions" not in sys.modules:
        sys.modules["mypy_extensions"] = sys.modules[__name__]
        try:
            __import__("librt.vecs")
        finally:
            del sys.modules["mypy_extensions"]

"""Loads the solver without `typing`, whose import takes longer than a small problem does.

The modules that `solve` needs use `typing`, `mypy_extensions` and `collections.abc` only in
annotations, which mean nothing at run time. While they load, those names lead to placeholders.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

WORD_TYPES = ("i64", "i32", "i16", "i8", "u64", "u32", "u16", "u8")


class _Placeholder:
    """Stands in any annotation, and is a base class that adds nothing."""

    __slots__ = ()

    def __class_getitem__(cls, _: object) -> type:
        return cls


def _unchanged(decorated: object) -> object:
    return decorated


def _module(name: str, names: dict[str, object]) -> "ModuleType":
    module = type(sys)(name)
    vars(module).update(names)
    return module


def _placeholders() -> "dict[str, ModuleType]":
    typing: dict[str, object] = {"TYPE_CHECKING": False, "final": _unchanged}
    typing |= dict.fromkeys(("Any", "Final", "Generic", "TextIO", "TypeAlias"), _Placeholder)
    typing["TypeVar"] = lambda *_, **__: _Placeholder
    extensions: dict[str, object] = {name: type(name, (int,), {}) for name in WORD_TYPES}
    extensions["mypyc_attr"] = lambda **_: _unchanged
    return {
        "typing": _module("typing", typing),
        "mypy_extensions": _module("mypy_extensions", extensions),
        "collections.abc": sys.modules["_collections_abc"],  # the same classes, which `os` loads
    }


class LightAnnotations:
    """A context for imports. Whatever is imported after it gets the real modules.

    It does nothing if `typing` is loaded already, or in the interpreted build, which needs the
    real word types to make its arrays.
    """

    def __enter__(self) -> None:
        pays = "certlra._native__mypyc" in sys.modules and "typing" not in sys.modules
        modules = _placeholders() if pays else {}
        self.lent = [name for name in modules if name not in sys.modules]
        sys.modules.update({name: modules[name] for name in self.lent})

    def __exit__(self, *_: object) -> None:
        for name in self.lent:
            del sys.modules[name]

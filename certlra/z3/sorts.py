"""Sorts and declarations. Two that are equal are one object."""

from __future__ import annotations

from _thread import allocate_lock
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar
from weakref import WeakValueDictionary
from zlib import crc32

from certlra.z3 import operators as op
from certlra.z3 import z3consts
from certlra.z3.z3types import Z3Exception

if TYPE_CHECKING:
    from certlra.z3.expressions import BoolRef, ExprRef

IDS = count(1)  # so a part has a lower id than the whole
INTERNING = allocate_lock()  # or two threads could each make the same thing
Item = TypeVar("Item")


def item_at(items: Sequence[Item], index: int) -> Item:
    if not 0 <= index < len(items):
        raise Z3Exception(f"the index {index} is out of range: there are {len(items)}")
    return items[index]


class Context:
    """There is nothing to keep apart, so an expression may be used under any context."""

    def __init__(self, *_: object, **__: object) -> None:
        pass

    def ref(self) -> Self:
        return self


MAIN_CONTEXT = Context()


class AstRef:
    """Never changes once it is made."""

    ctx = MAIN_CONTEXT
    _id: int
    _hash: int  # of its structure, and the same in every run

    def __hash__(self) -> int:
        return self._hash

    def hash(self) -> int:
        return self._hash & 0xFFFFFFFF

    def get_id(self) -> int:
        return self._id

    def eq(self, other: AstRef) -> bool:
        if not isinstance(other, AstRef):
            raise Z3Exception(f"expected an expression, a sort or a declaration, found {other!r}")
        return self is other

    def as_ast(self) -> Self:
        return self

    def ctx_ref(self) -> Context:
        return self.ctx

    def translate(self, target: Context) -> Self:
        return self

    def __reduce__(self) -> NoReturn:
        """An id means nothing in another process."""
        raise TypeError(f"{self} cannot be pickled: pass on its sexpr()")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object = None) -> Self:
        return self


class SortRef(AstRef):
    def __init__(self, name: str, kind: int) -> None:
        self._id, self._hash = next(IDS), crc32(ascii(name).encode())
        self._name = name
        self._kind = kind

    def name(self) -> str:
        return self._name

    def kind(self) -> int:
        return self._kind

    def is_int(self) -> bool:
        return self is INT

    def is_real(self) -> bool:
        return self is REAL

    def is_bool(self) -> bool:
        return self is BOOL

    def cast(self, value: object) -> Any:
        from certlra.z3.expressions import cast

        return cast(value, self)

    def sexpr(self) -> str:
        from certlra.z3.smtlib import quoted

        return quoted(self._name)

    def __repr__(self) -> str:
        return self._name


class BoolSortRef(SortRef):
    pass


class ArithSortRef(SortRef):
    pass


class DatatypeSortRef(SortRef):
    """An enumeration."""

    def __init__(self, name: str, members: Iterable[str]) -> None:
        super().__init__(name, z3consts.Z3_DATATYPE_SORT)
        self._members = [
            FuncDeclRef(member, (), self, op.CONSTRUCTOR, index)
            for index, member in enumerate(members)
        ]

    def num_constructors(self) -> int:
        return len(self._members)

    def constructor(self, idx: int) -> FuncDeclRef:
        return item_at(self._members, idx)

    def recognizer(self, idx: int) -> Callable[[ExprRef], BoolRef]:
        member = self.constructor(idx)()
        return lambda expression: expression == member


BOOL = BoolSortRef("Bool", z3consts.Z3_BOOL_SORT)
INT = ArithSortRef("Int", z3consts.Z3_INT_SORT)
REAL = ArithSortRef("Real", z3consts.Z3_REAL_SORT)


class FuncDeclRef(AstRef):
    """An `index` marks a value of a declared sort or an enumeration. No two of those are equal."""

    def __init__(
        self,
        name: str,
        domain: tuple[SortRef, ...],
        sort: SortRef,
        kind: int,
        index: int | None = None,
        payload: Any = 0,
    ) -> None:
        self._id, self._hash = next(IDS), crc32(ascii(name).encode())
        self._name = name
        self._domain = domain
        self._sort = sort
        self._kind = kind
        self._index = index
        self._payload = payload  # that of a built-in operator's expressions

    def name(self) -> str:
        return self._name

    def arity(self) -> int:
        return len(self._domain)

    def domain(self, i: int) -> SortRef:
        return item_at(self._domain, i)

    def range(self) -> SortRef:
        return self._sort

    def kind(self) -> int:
        return self._kind

    def params(self) -> list[int]:
        return list(self._payload) if self._kind in op.PSEUDO_BOOLEAN else []

    def __call__(self, *args: Any) -> Any:
        from certlra.z3.expressions import applied

        return applied(self, args)

    def sexpr(self) -> str:
        from certlra.z3.smtlib import declaration_text

        return declaration_text(self)

    def __repr__(self) -> str:
        return op.SPELLINGS[self._kind][1] if self._kind in op.SPELLINGS else self._name


_sorts: WeakValueDictionary[str, SortRef] = WeakValueDictionary()
_declarations: WeakValueDictionary[object, FuncDeclRef] = WeakValueDictionary()


def declared_sort(name: str) -> SortRef:
    with INTERNING:
        return _sorts.setdefault(name, SortRef(name, z3consts.Z3_UNINTERPRETED_SORT))


def declaration(
    name: str,
    domain: tuple[SortRef, ...],
    sort: SortRef,
    kind: int = op.UNINTERPRETED,
    index: int | None = None,
    payload: Any = 0,
) -> FuncDeclRef:
    key = (name, domain, sort, kind, index, payload)
    with INTERNING:
        found = _declarations.get(key)
        if found is None:
            found = _declarations[key] = FuncDeclRef(*key)
    return found


def element(sort: SortRef, index: int) -> FuncDeclRef:
    """A value of an enumeration, or of a declared sort."""
    if isinstance(sort, DatatypeSortRef):
        return sort._members[index]
    return declaration(f"{sort}!val!{index}", (), sort, index=index)

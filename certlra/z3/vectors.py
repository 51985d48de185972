"""The list that z3py returns for assertions, cores and the like."""

from collections.abc import Iterable
from typing import Any

from certlra.z3.printing import ShownAsList


class AstVector(ShownAsList, list[Any]):
    def _shown_items(self) -> Iterable[object]:
        return self

    def __contains__(self, item: object) -> bool:
        return any(each is item for each in self)

    def push(self, v: object) -> None:
        self.append(v)

    def sexpr(self) -> str:
        return "(ast-vector" + "".join(f"\n  {each.sexpr()}" for each in self) + ")"

"""Bool, Int and Real, and the aliases that define-sort gives them."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.sexpressions import Group, Item, symbol_of


@final
class Sort:
    """What a term ranges over. There are just these three."""


BOOL: Final = Sort()
INT: Final = Sort()
REAL: Final = Sort()


@final
class SortAlias:
    """A name for a sort. An integer `meaning` says that it is the argument in that position."""

    def __init__(self, parameter_count: int, meaning: Sort | int) -> None:
        self.parameter_count = parameter_count
        self.meaning = meaning


RESERVED_SORTS: Final = {"Bool": SortAlias(0, BOOL), "Real": SortAlias(0, REAL)}
OTHER_SORTS: Final = {"Int": SortAlias(0, INT)}  # a script may give it a meaning of its own


@final
class Sorts:
    """The sorts that a script has defined, in order."""

    def __init__(self) -> None:
        self.defined: dict[str, SortAlias] = {}

    def is_taken(self, name: str) -> bool:
        """Whether the name cannot be defined."""
        return name in self.defined or name in RESERVED_SORTS

    def define(self, name: str, parameters: list[str], body: Item) -> None:
        """(define-sort name (parameters) body)"""
        self.defined[name] = SortAlias(len(parameters), self._resolved(body, parameters))

    def sort_of(self, item: Item) -> Sort:
        """The sort that an item names."""
        sort = self._resolved(item, [])
        assert isinstance(sort, Sort)  # there is no parameter for it to be
        return sort

    def _resolved(self, item: Item, parameters: list[str]) -> Sort | int:
        """Follow aliases to a sort, or to the position of one of the parameters."""
        while isinstance(item, Group) or symbol_of(item) not in parameters:
            head, *arguments = item.items() if isinstance(item, Group) and item.items() else [item]
            name = symbol_of(head)
            alias = self.defined.get(name) or RESERVED_SORTS.get(name) or OTHER_SORTS.get(name)
            if alias is None or alias.parameter_count != len(arguments):
                raise InvalidError(f"the sort {head!r} is not Bool, Int or Real")
            if isinstance(alias.meaning, Sort):
                return alias.meaning
            item = arguments[alias.meaning]
        return parameters.index(symbol_of(item))

"""Sorts, and the names that a script gives them.

The kernel has only truth values and numbers, so the values of any other sort are coded as integers.
Once quantifiers are gone, a query has finitely many terms. Number their values in a model, and the
integers give a model too. Conversely, a declared sort may be any set, and so may be the integers.
That is not so for a *foreign* sort, whose values a theory fixes: there may be too few of them.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.limits import MOST_NAMES_IN_A_SORT, require_at_most
from certlra_check.readers.numerals import integer_index
from certlra_check.readers.sexpressions import Group, Item, symbol_of


@final
class Sort:
    """Two sorts are the same if their texts are.

    A head that the script declared is between bars, and that of a parameter starts with `'`.
    """

    def __init__(self, head: str, arguments: "list[Sort]", is_foreign: bool) -> None:
        self.head = head
        self.arguments = arguments
        self.is_foreign = is_foreign
        self.size: int = 1 + sum(argument.size for argument in arguments)
        require_at_most(self.size, MOST_NAMES_IN_A_SORT, "names in a sort")
        texts = [argument.text for argument in arguments]
        self.text: str = f"({head} {' '.join(texts)})" if arguments else head

    def substituted(self, bindings: "dict[str, Sort]") -> "Sort":
        """This sort with each parameter replaced, by its head."""
        if self.head.startswith("'"):
            if self.head not in bindings:
                raise InvalidError("the sort of this term is ambiguous: write (as name sort)")
            return bindings[self.head]
        arguments = [argument.substituted(bindings) for argument in self.arguments]
        return Sort(self.head, arguments, self.is_foreign) if arguments else self

    def bind(self, instance: "Sort", bindings: "dict[str, Sort]") -> None:
        """Bind each unbound parameter to what stands in its place in the instance, if anything."""
        if self.head.startswith("'"):
            bindings.setdefault(self.head, instance)
        elif self.head == instance.head:
            for position, argument in enumerate(self.arguments):
                argument.bind(instance.arguments[position], bindings)


def parameter(name: str) -> Sort:
    """Where nothing replaces it, it is one foreign sort of which nothing is known."""
    return Sort("'" + name, [], is_foreign=True)


def parameters_named(symbols: list[Item]) -> dict[str, Sort]:
    """Those that `par` or a definition lists."""
    parameters = {symbol_of(item): parameter(f"|{symbol_of(item)}|") for item in symbols}
    if len(parameters) != len(symbols):
        raise InvalidError("two parameters have the same name")
    return parameters


def indexed_sort(name: str, indexes: list[int]) -> Sort:
    """(_ name index ...)"""
    if len(indexes) != INDEXES_OF_SORTS.get(name) or min(indexes) < 1:
        raise InvalidError(f"the sort {name!r} is unknown, or cannot take these indexes")
    return Sort("_ " + name, [Sort(str(index), [], True) for index in indexes], True)


@final
class SortName:
    """What a name stands for, once its parameters are replaced by the sorts that follow it."""

    def __init__(self, parameters: list[Sort], meaning: Sort) -> None:
        self.parameters = parameters
        self.meaning = meaning


BOOL: Final = Sort("Bool", [], is_foreign=False)
INT: Final = Sort("Int", [], is_foreign=False)
REAL: Final = Sort("Real", [], is_foreign=False)
INDEX: Final = parameter("index")
ITEM: Final = parameter("item")
ARRAY: Final = Sort("Array", [INDEX, ITEM], is_foreign=True)
STRING: Final = Sort("String", [], is_foreign=True)
LANGUAGE: Final = Sort("RegLan", [], is_foreign=True)
ROUNDING: Final = Sort("RoundingMode", [], is_foreign=True)
INDEXES_OF_SORTS: Final = {"BitVec": 1, "FloatingPoint": 2}

RESERVED_SORTS: Final = {"Bool": SortName([], BOOL), "Real": SortName([], REAL)}
# A script may give these names a meaning of its own.
OTHER_SORTS: Final = {
    "Int": SortName([], INT),
    "Array": SortName([INDEX, ITEM], ARRAY),
    "String": SortName([], STRING),
    "RegLan": SortName([], LANGUAGE),
    "RegEx": SortName([ITEM], LANGUAGE),  # Z3 writes (RegEx String)
    "RoundingMode": SortName([], ROUNDING),
    "Float16": SortName([], indexed_sort("FloatingPoint", [5, 11])),
    "Float32": SortName([], indexed_sort("FloatingPoint", [8, 24])),
    "Float64": SortName([], indexed_sort("FloatingPoint", [11, 53])),
    "Float128": SortName([], indexed_sort("FloatingPoint", [15, 113])),
}


@final
class Sorts:
    """The sorts that a script has declared or defined, in order."""

    def __init__(self) -> None:
        self.defined: dict[str, SortName] = {}
        # Whether the script may have a term of sort Real. Until then, a whole one is of sort Int.
        self.has_reals = False
        self.is_trial = False  # a function's body is being read, and will be read again
        self._pinned: set[str] = set()  # the built-in names in such bodies

    def define(self, name: str, parameters: list[Sort], meaning: Sort) -> None:
        """Give a meaning to a name that has none."""
        if name in self.defined or name in RESERVED_SORTS or name in self._pinned:
            raise InvalidError(f"the sort {name!r} is already declared")
        self.defined[name] = SortName(parameters, meaning)

    def declare(self, name: str, arity: int, is_foreign: bool) -> None:
        """Make a name stand for a new sort, or for one for each list of so many arguments."""
        require_at_most(arity, MOST_NAMES_IN_A_SORT, "names in a sort")
        parameters = [parameter(str(position)) for position in range(arity)]
        self.define(name, parameters, Sort(f"|{name}|", parameters, is_foreign))

    def sort_of(self, item: Item, local: dict[str, Sort]) -> Sort:
        """The sort that an item names. The local names hide any others."""
        if isinstance(item, str):
            return self._applied(item, [], local)
        parts: list[Item] = []
        waiting: list[Item] = [item]
        while waiting:
            parts.append(waiting.pop())
            waiting += _arguments_of(parts[-1])
        sorts: list[Sort] = []
        for part in reversed(parts):  # each comes after its arguments, which are in order
            first = len(sorts) - len(_arguments_of(part))
            sorts[first:] = [self._applied(part, sorts[first:], local)]
        return sorts[0]

    def _applied(self, item: Item, arguments: list[Sort], local: dict[str, Sort]) -> Sort:
        """The sort of an item, given those of its arguments."""
        words = item.items() if isinstance(item, Group) and item.items() else [item]
        if len(words) > 2 and words[0] == "_":
            return indexed_sort(symbol_of(words[1]), [integer_index(word) for word in words[2:]])
        name = symbol_of(words[0])
        if name in local and not arguments:
            return local[name]
        found = self.defined.get(name) or RESERVED_SORTS.get(name) or OTHER_SORTS.get(name)
        if found is None or len(found.parameters) != len(arguments):
            raise InvalidError(f"the sort {name!r} is undeclared, or cannot take these arguments")
        if self.is_trial and name not in self.defined:
            self._pinned.add(name)
        if found.meaning is REAL:
            self.has_reals = True
        if not arguments:
            return found.meaning
        heads = [each.head for each in found.parameters]
        return found.meaning.substituted(dict(zip(heads, arguments, strict=True)))


def _arguments_of(item: Item) -> list[Item]:
    """The sorts that are directly inside a sort."""
    return [] if isinstance(item, str) or item.items()[:1] == ["_"] else item.items()[1:]

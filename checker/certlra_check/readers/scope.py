"""What each name of a script means."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.nodes import FALSE, TRUE
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import Terms
from certlra_check.readers.functions import DefinedFunction, Function
from certlra_check.readers.operators import RESERVED_OPERATORS, Operators, Value
from certlra_check.readers.sexpressions import Item, exactly, items_of, symbol_of
from certlra_check.readers.sorts import Sort

# z3py prints a conjunction or a disjunction of nothing as the bare operator.
TRUTH_VALUES: Final = {"true": TRUE, "false": FALSE, "and": TRUE, "or": FALSE}
GARBAGE_TO_IGNORE: Final = 200  # nodes, long sums and calls


@final
class Extent:
    """How many nodes, long sums and calls there were at some moment.

    Nothing that had been made by then refers to any that came later.
    """

    def __init__(self, nodes: int, sums: int, calls: int) -> None:
        self.nodes = nodes
        self.sums = sums
        self.calls = calls

    def total(self) -> int:
        """A rough measure of their memory."""
        return self.nodes + self.sums + self.calls


@final
class Frame:
    """Where quantifiers are met: in one call of a defined function, or outside all of them."""

    def __init__(self, function: DefinedFunction | None, arguments: list[Value]) -> None:
        self.function = function
        self.arguments = arguments
        self.witnesses = 0  # how many variables they have bound so far
        self.quantifiers: dict[int, list[str]] = {}  # the names of those, by where each starts


@final
class Scope:
    """A name that is bound, as by let or by a call, hides one that is declared."""

    def __init__(self) -> None:
        self.operators = Operators(Terms())
        self.declared: dict[str, Value | Function] = {}  # in order
        self.bound: dict[str, Value] = {}
        self.calls: dict[object, Value] = {}  # in order, by defined function and arguments
        self.open_calls = 0
        self.frame = Frame(None, [])
        self.open_quantifiers = 0
        self.sorts = self.operators.sorts
        self.sort_parameters: dict[str, Sort] = {}  # those of the command's `par`
        self.is_trial = False  # a function's body is being read for its sorts alone
        self._pinned: set[str] = set()

    def meaning(self, name: str) -> Value | Function | None:
        """What the script has made a name mean here, if anything."""
        bound = self.bound.get(name) if self.bound else None
        return self.declared.get(name) if bound is None else bound

    def sort_of(self, item: Item) -> Sort:
        """The sort that an item names here. The body of a call does not see the caller's `par`."""
        return self.sorts.sort_of(item, {} if self.open_calls > 0 else self.sort_parameters)

    def sorted_variables(self, item: Item) -> dict[str, Sort]:
        """((name sort) ...)"""
        pairs = [exactly(2, each) for each in items_of(item)]
        variables = {symbol_of(pair[0]): self.sort_of(pair[1]) for pair in pairs}
        if len(variables) != len(pairs):
            raise InvalidError("two parameters have the same name")
        return variables

    def declare(self, name: str, meaning: Value | Function) -> None:
        """Give a meaning to a name that has none."""
        is_built_in = name in TRUTH_VALUES or name in RESERVED_OPERATORS or name in self._pinned
        if name in self.declared or is_built_in or self.is_trial:
            raise InvalidError(f"{name!r} is already declared, or is named inside a function")
        self.declared[name] = meaning

    def note_built_in(self, name: str) -> None:
        """A body is read anew at each call. Built-in names in it must keep their meaning."""
        if self.is_trial:
            self._pinned.add(name)

    def bind(self, names: list[str], values: list[Value]) -> list[Value | None]:
        """Bind each name to its value, and return what each was bound to before."""
        if len(names) > 1 and len(set(names)) != len(names):
            raise InvalidError("let binds a name twice")
        hidden = [self.bound.get(name) for name in names]
        for name, value in zip(names, values):  # noqa: B905 - they are equally many
            self.bound[name] = value
        return hidden

    def unbind(self, names: list[str], hidden: list[Value | None]) -> None:
        """Undo the `bind` that returned this."""
        for name, value in zip(names, hidden):  # noqa: B905 - they are equally many
            if value is None:
                del self.bound[name]
            else:
                self.bound[name] = value

    def extent(self) -> Extent:
        """That of this moment."""
        return Extent(self.operators.terms.size(), len(self.operators.sums.sums), len(self.calls))

    def collect_garbage(self, in_use: Extent) -> None:
        """Forget all that was made after some moment, if there is enough to pay for a copy.

        The table of terms is copied and not cut, since earlier queries may still be using it.
        """
        if self.extent().total() > in_use.total() * 3 // 2 + GARBAGE_TO_IGNORE:
            self.operators.terms = Terms(self.operators.terms, in_use.nodes)
            del self.operators.sums.sums[in_use.sums :]
            while len(self.calls) > in_use.calls:
                self.calls.popitem()  # the newest

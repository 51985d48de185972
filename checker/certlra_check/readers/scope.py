"""What each name of a script means."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.nodes import FALSE, TRUE
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.terms import Terms
from certlra_check.readers.functions import Function
from certlra_check.readers.operators import RESERVED_OPERATORS, Operators, Value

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
class Scope:
    """A name that is bound by let or by a call hides one that is declared."""

    def __init__(self) -> None:
        self.operators = Operators(Terms())
        self.declared: dict[str, Value | Function] = {}  # in order
        self.bound: dict[str, Value] = {}
        self.calls: dict[object, Value] = {}  # in order, by defined function and arguments
        self.open_calls = 0
        self.is_trial = False  # a function's body is being read for its sorts alone
        self._pinned: set[str] = set()

    def meaning(self, name: str) -> Value | Function | None:
        """What the script has made a name mean here, if anything."""
        bound = self.bound.get(name) if self.bound else None
        return self.declared.get(name) if bound is None else bound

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

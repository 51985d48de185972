"""Python's notation for types. It decides nothing, and this module is never compiled.

Importing `typing` takes longer than checking a small problem does. So the type checker and the
compiler are given the real things, and a run is given what little it needs of them.
"""

# This is `collections.abc` under the name by which Python has loaded it already.
from _collections_abc import Callable as Callable
from _collections_abc import Iterable as Iterable
from _collections_abc import Iterator as Iterator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final as Final
    from typing import final as final
else:
    Final = object

    def final(marked):
        """A class so marked has no subclasses."""
        return marked

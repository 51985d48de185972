"""How the checker's data is written down. An application is spelled alike everywhere."""

from collections.abc import Sequence


class Spelling:
    """In Coq's own notation, with the scope of positive numbers open. Coq infers the types."""

    def positive(self, number: int) -> str:
        return str(number)

    def whole(self, number: int) -> str:
        return f"{self.whole_argument(number)}%Z"

    def whole_argument(self, number: int) -> str:
        """Where a constructor expects one."""
        return f"({number})" if number < 0 else str(number)

    def listed(self, kind: str, items: Sequence[str]) -> str:
        return "[" + "; ".join(items) + "]"

    def in_pieces(self, kind: str, items: Sequence[str], size: int) -> list[str]:
        """A long list as several, which Coq reads faster."""
        starts = range(0, len(items), size)
        return [self.listed(kind, items[start : start + size]) for start in starts]

    def pair(self, kinds: str, first: str, second: str) -> str:
        return f"({first}, {second})"

    def leaf(self, kind: str) -> str:
        return "Leaf"

    def tree(self, kind: str, items: dict[int, str], default: str) -> str:
        """The `tree` that has each item at its position."""
        if not items:
            return self.leaf(kind)
        below: list[dict[int, str]] = [{}, {}]
        for key, item in items.items():
            if key > 1:
                below[key & 1][key >> 1] = item
        left, right = (self.tree(kind, side, default) for side in below)
        return self.node(kind, left, items.get(1, default), right)

    def node(self, kind: str, left: str, item: str, right: str) -> str:
        return f"(Node {left} {item} {right})"


NOTATION = Spelling()
# The types that a spelling may need.
POSITIVE, WHOLE = "BinNums.positive", "BinNums.Z"

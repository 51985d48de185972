"""Expressions as z3py shows them: in Python's notation, wrapped, and cut short if they are large.

A group goes on one line if it fits, and otherwise each of its own breaks starts a line (Oppen
1980). The limit on depth also bounds the recursion here.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from certlra.z3 import operators as op
from certlra.z3.expressions import ExprRef, RatNumRef
from certlra.z3.parameters import layout

CUT = "..."
# A lower number binds more tightly.
BINDING = {
    op.POWER: 0,
    op.MINUS: 1,
    **dict.fromkeys((op.MUL, *op.QUOTIENTS), 2),
    **dict.fromkeys((op.ADD, op.SUB), 3),
    **dict.fromkeys((op.EQ, op.LE, op.LT, op.GE, op.GT), 4),
}


class Group:
    """An opening, items with a separator between them, and a closing."""

    def __init__(self, opening: str, items: list["Piece"], separator: str, closing: str) -> None:
        self.opening = opening
        self.items = items
        self.separator = separator
        self.closing = closing
        widths = [len(item) if isinstance(item, str) else item.width for item in items]
        self.width: int = len(opening + closing) + sum(widths) + len(separator) * len(items[1:])


Piece = str | Group


class Joined:
    """Values to show with something between them, such as a name and its value."""

    def __init__(self, separator: str, *values: object) -> None:
        self.separator = separator
        self.values = values


class ShownAsList:
    def _shown_items(self) -> Iterable[object]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return shown(self)


def shown(value: object) -> str:
    page = _Page()
    page.write(_Arranger().piece(value, 0), 0)
    lines, most = page.lines, layout["max_lines"]
    return "\n".join(lines if len(lines) <= most else [*lines[:most], CUT])


def pp(a: object) -> None:
    print(shown(a) if isinstance(a, ShownAsList | ExprRef) else a)


def print_matrix(m: object) -> None:
    print(shown(m))


class _Page:
    def __init__(self) -> None:
        self.lines = [""]

    def write(self, piece: Piece, indent: int) -> None:
        if isinstance(piece, str):
            self.lines[-1] += piece
            return
        fits = len(self.lines[-1]) + piece.width <= layout["max_width"]
        indent = min(indent + len(piece.opening), layout["max_indent"])
        self.lines[-1] += piece.opening
        for index, item in enumerate(piece.items):
            if index > 0 and fits:
                self.lines[-1] += piece.separator
            elif index > 0:
                self.lines[-1] += piece.separator.rstrip()
                self.lines.append(" " * indent)
            self.write(item, indent)
        self.lines[-1] += piece.closing


class _Arranger:
    def __init__(self) -> None:
        self.visited = 0

    def piece(self, value: object, depth: int) -> Piece:
        if isinstance(value, ExprRef):
            self.visited += 1
            is_cut = depth > layout["max_depth"] or self.visited > layout["max_visited"]
            return CUT if is_cut else self._expression(value, depth + 1)
        if isinstance(value, ShownAsList):
            return self._listed("[", value._shown_items(), "]", depth)
        if isinstance(value, list):
            return self._listed("[", value, "]", depth)
        if isinstance(value, tuple):
            return self._listed("(", value, ")", depth)
        if isinstance(value, Joined):
            return Group("", [self.piece(v, depth) for v in value.values], value.separator, "")
        return str(value)

    def _listed(self, opening: str, values: Iterable[object], closing: str, depth: int) -> Group:
        items = [self.piece(value, depth) for value in islice(values, layout["max_args"] + 1)]
        return Group(opening, _marked_if_cut(items), ", ", closing)

    def _expression(self, expression: ExprRef, depth: int) -> Piece:
        kind, args, payload = expression._kind, expression._args, expression._payload
        if isinstance(expression, RatNumRef) and layout["rational_to_decimal"]:
            return expression.as_decimal(layout["precision"])
        name = op.SPELLINGS[kind][1] if kind in op.SPELLINGS else str(payload)
        if not args:
            return name
        if kind == op.MINUS:
            return Group("-", [self._operand(expression, 0, depth)], "", "")
        if kind in BINDING:
            items = self._chain(expression, depth)
            return Group("", _marked_if_cut(items), f" {name} " if BINDING[kind] > 2 else name, "")
        if kind == op.DISTINCT and len(args) == 2:
            return self.piece(Joined(" != ", *args), depth)
        values: Sequence[object] = args
        if kind in op.PSEUDO_BOOLEAN:
            values = (tuple(zip(args, payload[1:], strict=False)) or args, payload[0])
        return self._listed(name + "(", values, ")", depth)

    def _chain(self, expression: ExprRef, depth: int) -> list[Piece]:
        """The operands. Those of a sum within a sum, or a product within a product, join them."""
        kind, items = expression._kind, list[Piece]()
        waiting = [(expression, index) for index in reversed(range(len(expression._args)))]
        while waiting and len(items) <= layout["max_args"]:
            parent, index = waiting.pop()
            part = parent._args[index]
            if part._kind == kind and (kind in (op.ADD, op.MUL) or (kind, index) == (op.SUB, 0)):
                waiting += [(part, inner) for inner in reversed(range(len(part._args)))]
            else:
                items.append(self._operand(parent, index, depth))
        return items

    def _operand(self, parent: ExprRef, index: int, depth: int) -> Piece:
        outer, inner = parent._kind, parent._args[index]._kind
        piece = self.piece(parent._args[index], depth)
        if inner in (op.ADD, op.SUB) and (outer == op.ADD or (outer, index) == (op.SUB, 0)):
            return piece
        is_loose = BINDING.get(inner, -1) >= BINDING[outer] and (outer, inner) != (op.MINUS,) * 2
        is_fraction = inner == op.NUMERAL and parent._args[index]._payload.denominator != 1
        return (
            Group("(", [piece], "", ")")
            if is_loose or (is_fraction and outer == op.POWER)
            else piece
        )


def _marked_if_cut(items: list[Piece]) -> list[Piece]:
    return [*items, CUT] if len(items) > layout["max_args"] else items

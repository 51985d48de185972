"""Formulas and terms as a Coq user would write them."""

from certlra.coq.statements import Names, Statement
from certlra.coq.syntax import PROP, RELATIONS, CoqTerm
from certlra.support.traversal import render, separated

# Each operator's sign and level, and the highest levels that its first and other parts may have.
INFIX = {"Add": (" + ", 50, 50, 49), "Sub": (" - ", 50, 50, 49), "Mul": (" * ", 40, 40, 39)}
INFIX |= {"And": (" /\\ ", 80, 79, 79), "Or": (" \\/ ", 85, 79, 79)}
INFIX |= {"Implies": (" -> ", 99, 94, 94), "Iff": (" <-> ", 95, 94, 94)}
INFIX |= {relation: (f" {relation} ", 70, 69, 69) for relation in RELATIONS}
Place = tuple[CoqTerm, int, str]  # a term, the highest level that it may have, and its sort


class Printer:
    """The scope of the sort that it is given is taken to be open."""

    def __init__(self, statement: Statement, names: Names) -> None:
        self.statement = statement
        self.names = names

    def text(self, root: CoqTerm, level: int = 94, sort: str = "") -> str:
        return render((root, level, sort or self.statement.sort), self._layout)

    def scoped(self, root: CoqTerm, sort: str) -> str:
        """As an argument, whatever scope is open."""
        text = self.text(root, 200, sort)
        return text if text.isidentifier() else f"({text})%{sort}"

    def _layout(self, place: Place) -> list[str | Place]:
        node, highest, sort = place
        pieces, level = self._pieces(node, sort)
        return ["(", *pieces, ")"] if level > highest else pieces

    def _pieces(self, node: CoqTerm, sort: str) -> tuple[list[str | Place], int]:
        kind, parts = node.kind, node.parts
        if kind in ("Variable", "Apply"):
            if node.sort not in (PROP, sort) and not node.domain:
                pieces = self._unknown(node, sort)
                return ["IZR (", *pieces, ")"] if parts else ["IZR ", *pieces], 10
            return self._unknown(node, sort), 10 * bool(parts)
        if kind == "Number":
            return [str(node.term.constant)], 35 * (node.term.constant < 0)
        if not parts:
            return [kind], 0
        if kind == "Not" and parts[0].kind == "=":
            return separated(" <> ", [(side, 69, sort) for side in parts[0].parts]), 70
        if kind == "Not":
            return ["~ ", (parts[0], 10, sort)], 75
        if kind == "Opp" and parts[0].kind == "Number" and parts[0].term.constant == 0:
            return ["- (0)"], 35  # without the parentheses, Coq would read one numeral
        if kind in ("Opp", "Inv"):
            return ["- " if kind == "Opp" else "/ ", (parts[0], 10, sort)], 35
        sign, level, first, other = INFIX[kind]
        if kind == "Mul" and parts[1].kind == "Inv":
            sign, parts = " / ", [parts[0], parts[1].parts[0]]
        places = [(part, other if i else first, sort) for i, part in enumerate(parts)]
        return separated(sign, places), level

    def _unknown(self, node: CoqTerm, scope: str) -> list[str | Place]:
        if node.function is None:
            return [self.names[node]]
        pieces: list[str | Place] = [self.names[node.function]]
        for part, sort in zip(node.parts, self.statement.functions[node.function], strict=True):
            if sort == scope or part.domain or (part.kind == "Variable" and part.sort == sort):
                pieces += [" ", (part, 9, scope if part.domain else sort)]
            else:
                pieces += [" (", (part, 200, sort), f")%{sort}"]
        return pieces

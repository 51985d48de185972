"""The formulas of a theorem, with the sorts, the functions and the variables that it binds."""

from collections import Counter
from dataclasses import replace

from certlra.coq.names import remark, safe_names
from certlra.coq.syntax import (
    INTEGER,
    NO_LITERAL,
    PROP,
    REAL,
    RELATIONS,
    SORTS,
    CoqFunction,
    CoqTerm,
)
from certlra.support.errors import GaveUpError
from certlra.support.traversal import parts_first
from certlra.terms.linear import Linear

LARGEST_REPEATED = 12  # comparisons and connectives, in a shared formula that gets no name
MOST_SYMBOLS = 5_000_000
Bound = str | CoqFunction | CoqTerm  # a declared sort, a function or a variable
Names = dict[Bound, str]


class Statement:
    """Some formulas, with the definitions of the variables and shared parts that they use."""

    def __init__(
        self,
        formulas: list[CoqTerm],
        extra: list[CoqTerm],
        definitions: dict[CoqTerm, list[CoqTerm]],
    ) -> None:
        """`extra` holds other formulas and terms that theorems about these will mention."""
        self.definitions: list[CoqTerm] = []
        self.variables: list[CoqTerm] = []
        self.functions: dict[CoqFunction, list[str]] = {}  # with the sort of each parameter
        order = _in_order([*formulas, *extra], definitions)
        uses = Counter(part for node in order for part in node.parts) + Counter([*formulas, *extra])
        self.fractional: set[CoqTerm] = set()  # the terms that cannot be written in Z
        for node in order:
            self._note_sorts(node)
        has_reals = self.fractional or any(REAL in sorts for sorts in self.functions.values())
        self.sort = REAL if has_reals else INTEGER
        self.copies: dict[CoqTerm, CoqTerm] = {}
        self.sizes: dict[CoqTerm, int] = {}
        self.symbols: dict[CoqTerm, int] = {}
        defining = {formula for node in order for formula in definitions.get(node, [])}
        for node in order:
            self._copy(node, uses[node] > 1)
            if node in defining:
                self.definitions.append(self.copies[node])
        self.formulas = [self.copies[formula] for formula in formulas]
        if sum(self.symbols[node] for node in self.definitions + self.formulas) > MOST_SYMBOLS:
            raise GaveUpError("with its shared sums written out, the statement would be too long")
        self.variables.sort(key=lambda v: (not v.domain, (INTEGER, REAL, PROP).index(v.sort)))
        self.domains = list(dict.fromkeys(node.domain for node in order if node.domain))
        self.bound: list[Bound] = [*self.domains, *self.functions, *self.variables]
        self.made_up: set[Bound] = {node for node in self.variables if node.value == NO_LITERAL}
        self.names = safe_names({item: _name_of(item) for item in self.bound}, self.made_up)

    def type_of(self, item: Bound, names: Names) -> str:
        if isinstance(item, str):
            return "Type"
        if isinstance(item, CoqTerm):
            return names[item.domain] if item.domain else item.sort
        pairs = zip(item.parameters, self.functions[item], strict=True)
        parameters = [names.get(declared, sort) for declared, sort in pairs]
        return " -> ".join([*parameters, SORTS.get(item.result) or names[item.result]])

    def binders(self, names: Names) -> str:
        groups: list[tuple[list[str], str]] = []
        for item in self.bound:
            kind = self.type_of(item, names)
            if not groups or groups[-1][1] != kind:
                groups.append(([], kind))
            groups[-1][0].append(names[item])
        return " ".join(f"({' '.join(members)} : {kind})" for members, kind in groups)

    def renamed(self) -> list[str]:
        return [
            remark(name, _name_of(item))
            for item, name in self.names.items()
            if name != _name_of(item) and item not in self.made_up
        ]

    def _note_sorts(self, node: CoqTerm) -> None:
        if (function := node.function) is not None:
            declared = [SORTS.get(sort, INTEGER) for sort in function.parameters]
            sorts = self.functions.setdefault(function, declared)
            for position, part in enumerate(node.parts):
                sorts[position] = REAL if part in self.fractional else sorts[position]
        parts = node.parts if function is None else []
        if node.kind == "Inv" or node.sort == REAL or not self.fractional.isdisjoint(parts):
            self.fractional.add(node)

    def _copy(self, node: CoqTerm, is_shared: bool) -> None:
        parts = [self.copies[part] for part in node.parts]
        if node.kind == "Same":
            self.copies[node] = parts[0]
            return
        sort = node.sort
        if node.kind in RELATIONS:
            sort = INTEGER if parts[0].domain else self.sort
        copy = self.copies[node] = replace(node, parts=parts, sort=sort)
        is_connective = not isinstance(node.value, Linear) and node.kind not in (
            *RELATIONS,
            "Apply",
        )
        self.sizes[copy] = 1 + sum(self.sizes[part] for part in parts if is_connective)
        self.symbols[copy] = 1 + sum(self.symbols[part] for part in parts)
        if node.kind == "Variable":
            self.variables.append(copy)
        elif is_shared and self.sizes[copy] > LARGEST_REPEATED:
            name = self.copies[node] = CoqTerm(
                "Variable", NO_LITERAL, name=node.name or "part", sort=PROP
            )
            name.stands_for = node.literal
            self.variables.append(name)
            self.definitions.append(CoqTerm("Iff", NO_LITERAL, [name, copy]))
            self.sizes[name] = self.symbols[name] = 1
            self.symbols[self.definitions[-1]] = self.symbols[copy]


def _name_of(item: Bound) -> str:
    return item.replace("|", "") if isinstance(item, str) else item.name


def _in_order(roots: list[CoqTerm], definitions: dict[CoqTerm, list[CoqTerm]]) -> list[CoqTerm]:
    """Parts first, with the definitions of each variable that is met."""
    found: dict[CoqTerm, None] = {}
    while roots:
        met = parts_first(roots, lambda node: [] if node in found else node.parts)
        new = [node for node in met if node not in found]
        found.update(dict.fromkeys(new))
        roots = [formula for node in new for formula in definitions.get(node, [])]
    return list(found)

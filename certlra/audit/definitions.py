"""The values of the constants and functions that a solver's model defines."""

from fractions import Fraction
from itertools import pairwise

from certlra.audit.responses import DEEPEST_VALUE, Definition, plain_number
from certlra.formats.trees import Tree, head

Result = Fraction | bool
MOST_STEPS = 1_000_000  # for one value, since definitions may call each other


class UnreadableError(Exception):
    """The model does not say, or says so in a form that is not known here."""


class PrintedModel:
    """Each abstract value, of whatever sort, is given an integer of its own."""

    def __init__(self, definitions: dict[str, Definition]) -> None:
        self.definitions = definitions
        self._codes: dict[str, Fraction] = {}
        self._steps = 0

    def value(self, name: str, arguments: list[Result]) -> Result | None:
        self._steps = 0
        try:
            return self._call(name, arguments, 0)
        except UnreadableError:
            return None

    def _call(self, name: str, arguments: list[Result], depth: int) -> Result:
        definition = self.definitions.get(name)
        if definition is None or len(definition.parameters) != len(arguments):
            raise UnreadableError
        bound = dict(zip(definition.parameters, arguments, strict=True))
        return self._evaluate(definition.body, bound, depth + 1)

    def _evaluate(self, tree: Tree, bound: dict[str, Result], depth: int) -> Result:
        """A table is a long nest of ites and lets, which costs no depth."""
        self._steps += 1
        if depth > DEEPEST_VALUE or self._steps > MOST_STEPS:
            raise UnreadableError
        while (head(tree), len(tree)) in (("ite", 4), ("let", 3)):
            if head(tree) == "ite":
                tree = tree[2 if self._evaluate(tree[1], bound, depth + 1) is True else 3]
                continue
            pairs = [pair for pair in tree[1] if head(pair) and len(pair) == 2]
            values = {head(p).strip("|"): self._evaluate(p[1], bound, depth + 1) for p in pairs}
            tree, bound = tree[2], bound | values
        if (number := plain_number(tree)) is not None:
            return number
        if head(tree) == "as" and len(tree) == 3:
            tree = tree[1]
        if isinstance(tree, str):
            return self._constant(tree.strip("|"), bound, depth)
        return self._applied(
            head(tree), [self._evaluate(t, bound, depth + 1) for t in tree[1:]], depth
        )

    def _constant(self, name: str, bound: dict[str, Result], depth: int) -> Result:
        if name in bound:
            return bound[name]
        if name in ("true", "false"):
            return name == "true"
        if name.startswith("@") or "!val!" in name:  # as the standard has them, or Z3
            return self._codes.setdefault(name, Fraction(len(self._codes)))
        return self._call(name, [], depth)

    def _applied(self, name: str, operands: list[Result], depth: int) -> Result:
        if name == "=":
            return all(left == right for left, right in pairwise(operands))
        if name in ("and", "or"):
            return all(operands) if name == "and" else any(operands)
        if name == "not" and len(operands) == 1:
            return not operands[0]
        return self._call(name.strip("|"), operands, depth)

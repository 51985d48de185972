"""The terms that a section of a certificate declares, with their rows and defining clauses."""

import re
from functools import lru_cache
from typing import Final

from certlra_check.files import InvalidError
from certlra_check.linear import ONE, ZERO, Linear, combine, number
from certlra_check.operators import RELATIONS
from certlra_check.terms import FALSE, TRUE, Terms

RATIONAL: Final = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
VARIABLE: Final = re.compile(r"\s*\S+\s+\S+\s+\|(.*)\|\s*")


@lru_cache(maxsize=4096)
def rational(token: str) -> Linear:
    match = RATIONAL.fullmatch(token)
    if match is None:
        raise InvalidError(f"{token!r} is not an integer or a fraction")
    return number(int(match[1]), int(match[2] or "1"))


def variable_name(line: str) -> str:
    match = VARIABLE.fullmatch(line)
    if match is None:
        raise InvalidError("expected the name of a variable between bars")
    return "\\".join([part.replace("\\n", "\n") for part in match[1].split("\\\\")])


def clause_key(clause: list[int]) -> object:
    return tuple(sorted({literal for literal in clause if literal != FALSE}))


class Vocabulary:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.literals = {"true": TRUE, "false": FALSE}
        self.sums: dict[str, Linear] = {}
        # What a literal says at the scale it was written in: `term <= 0`, `term < 0` or `term = 0`.
        self.rows: dict[str, tuple[Linear, str]] = {}
        self.defining_clauses: set[object] = set()

    def literal(self, token: str) -> int:
        literal = self.literals.get(token)
        if literal is None:
            raise InvalidError(f"{token!r} is not a declared formula")
        return literal

    def sum(self, words: list[str]) -> Linear:
        """Pairs of a coefficient and a numeric term, then a constant if there is one."""
        parts = [(rational(words[-1]), ONE)] if len(words) % 2 else []
        for i in range(1, len(words), 2):
            if words[i] not in self.sums:
                raise InvalidError(f"{words[i]!r} is not a declared numeric term")
            parts.append((rational(words[i - 1]), self.sums[words[i]]))
        return combine(parts)

    def declare(self, kind: str, name: str, words: list[str], line: str) -> None:
        if not name.isidentifier() or name in self.literals or name in self.sums:
            raise InvalidError(f"{name!r} is not a new name")
        if kind in ("bool", "real"):
            value = self.terms.variable(kind.title(), variable_name(line))
        elif kind == "sum":
            value = self.sum(words)
        elif kind == "atom" and len(words) >= 2 and words[-2] in RELATIONS:
            value = self.atom(name, words[-2], self.sum(words[:-2]).minus(rational(words[-1])))
        elif kind == "ite" and len(words) == 3 and words[1] in self.sums and words[2] in self.sums:
            value = self.choice(self.literal(words[0]), self.sums[words[1]], self.sums[words[2]])
        elif kind == "and" or (kind, len(words)) in (("xor", 2), ("ite", 3)):
            value = self.gate(kind, [self.literal(word) for word in words])
        else:
            raise InvalidError("this line is malformed or names no rule")
        if isinstance(value, Linear):
            self.sums[name] = value
        else:
            self.literals[name], self.literals["-" + name] = value, value ^ 1

    def atom(self, name: str, relation: str, term: Linear) -> int:
        if relation == "=":
            self.rows[name] = (term, "=")
            return self.gate("and", [self.terms.compare(side, term) for side in ("<=", ">=")])
        below, above = (term, ZERO.minus(term)) if "<" in relation else (ZERO.minus(term), term)
        self.rows[name] = (below, "<=" if "=" in relation else "<")
        self.rows["-" + name] = (above, "<" if "=" in relation else "<=")
        return self.terms.compare(relation, term)

    def gate(self, kind: str, parts: list[int]) -> int:
        if kind == "and":
            whole = self.terms.conjunction(parts)
            clauses = [[whole ^ 1, part] for part in parts] + [[whole] + [p ^ 1 for p in parts]]
        else:
            test, then, other = (parts[0], parts[1] ^ 1, parts[1]) if kind == "xor" else parts
            whole = self.terms.xor(test, other) if kind == "xor" else self.terms.ite(*parts)
            clauses = [[whole ^ 1, test ^ 1, then], [whole, test ^ 1, then ^ 1]]
            clauses += [[whole ^ 1, test, other], [whole, test, other ^ 1]]
        self.defining_clauses.update([clause_key(clause) for clause in clauses])
        return whole

    def choice(self, test: int, then: Linear, otherwise: Linear) -> Linear:
        whole = self.terms.choice(test, then, otherwise)
        for escape, branch in ((test ^ 1, then), (test, otherwise)):
            equality = self.terms.compare("=", whole.minus(branch))
            self.defining_clauses.add(clause_key([escape, equality]))
        return whole

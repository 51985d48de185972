"""Reads a verified certificate into the solver's own terms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd

from certlra.support.errors import InputError
from certlra.terms.linear import Linear, Sum, constant, difference, scaled
from certlra.terms.model import Call, Valuation
from certlra.terms.rational import MINUS_ONE, Rational
from certlra.terms.table import AT_LEAST, AT_MOST, EQUAL, FALSE, TRUE, Terms

# For each relation: the kind of its atom, and whether it is that atom's negation.
ATOMS = {
    "<=": (AT_MOST, 0),
    ">": (AT_MOST, 1),
    ">=": (AT_LEAST, 0),
    "<": (AT_LEAST, 1),
    "=": (EQUAL, 0),
}
NO_FUNCTIONS = "the certificate has uninterpreted functions, which this command does not take"


@dataclass
class Step:
    """`literals` is the clause as written, or the conclusion of a COMB step."""

    rule: str
    literals: list[str]
    hints: list["Step"] = field(default_factory=list, repr=False)
    premises: list[tuple[Fraction, "Step | str"]] = field(default_factory=list, repr=False)
    slack: Fraction = Fraction(0)
    defined: str = ""  # the name whose defining clause it is


def split_sections(text: str) -> Iterator[list[str]]:
    """The lines of each section, from `query` on and without `end`."""
    lines: list[str] = []
    for line in [line for line in text.split("\n") if line.strip()[:1] not in ("", "#")][1:]:
        if line.split() == ["end"]:
            yield lines
            lines = []
        else:
            lines.append(line)


def _rational(word: str) -> Rational:
    return Rational(*map(int, word.split("/")))


def _variable_name(line: str) -> str:
    escaped = line.split(maxsplit=2)[2].strip()[1:-1]
    return re.sub(r"\\([n\\])", lambda match: "\n" if match[1] == "n" else "\\", escaped)


class Section:
    def __init__(
        self,
        terms: Terms,
        declared: dict[str, int | Linear],
        lines: list[str],
        admits_functions: bool = False,
    ) -> None:
        self.terms = terms
        self.declared = declared
        _, query, self.answer, *value = lines[0].split()
        self.query, self.value = int(query), _rational(value[0]) if value else None
        self.model = Valuation(terms)
        self.model.entries = self._entries = dict[Call, Rational]()
        self.functions: dict[str, tuple[str, bool]] = {}  # its name, and whether it is whole
        self.congruences: dict[str, tuple[int, ...]] = {}  # the indexes of the two applications
        self.ray: dict[str, Rational] = {}
        self.literals = {"true": TRUE, "false": FALSE}
        self.sums: dict[str, Linear] = {}
        self.rows: dict[str, tuple[Linear, str]] = {}  # `term relation 0`, with <=, < or =
        self.steps: list[Step] = []
        self.numbered: dict[str, Step] = {}
        for line in lines[1:]:
            kind, *words = line.split()
            name = words.pop(0) if words else ""
            if kind in ("assume", "define", "comb", "resolve"):
                self.steps.append(self._step(kind, words))
                self.numbered[name] = self.steps[-1]
            elif kind == "value":
                self._value(name, _variable_name(line))
            elif kind == "ray":
                self.ray[_variable_name(line)] = _rational(name)
            elif kind in ("intfun", "realfun"):
                if not admits_functions:
                    raise InputError(NO_FUNCTIONS)
                self.functions[name] = _variable_name(line), kind == "intfun"
            elif kind == "congruence":
                self.congruences[name] = tuple(self.sums[word].lone_variable() for word in words)
            elif kind == "entry":
                self._entry(line)
            elif kind != "drop":
                self._declare(kind, name, words, line)

    def is_rounded(self, literal: str) -> bool:
        """Whether the literal says more about integers than its row does."""
        term, relation = self.rows.get(literal, (constant(MINUS_ONE), "="))
        if not self.terms.of(self.literals[literal]).is_integer:
            return False
        return relation == "<" or term.constant % gcd(*term.coefficients.values()) != 0

    def _step(self, rule: str, words: list[str]) -> Step:
        if rule == "comb":
            arrow = words.index("=>")
            pairs = zip(words[:arrow:2], words[1:arrow:2], strict=True)
            premises = [(Fraction(weight), self.numbered.get(name, name)) for weight, name in pairs]
            slack = Fraction(words[-1] if len(words) > arrow + 2 else 0)
            return Step(rule, [words[arrow + 1]], [], premises, slack)
        colon = words.index(":") if ":" in words else len(words)
        if rule == "define":
            return Step(rule, words[colon + 1 :], defined=words[0])
        return Step(rule, words[:colon], [self.numbered[hint] for hint in words[colon + 1 :]])

    def _value(self, word: str, name: str) -> None:
        if word in ("true", "false"):
            self.model.truths[self.terms.boolean(name) >> 1] = word == "true"
        elif isinstance(variable := self.declared.get(name), Linear):
            self.model.numbers[min(variable.coefficients)] = _rational(word)
        elif name.startswith("|(bound "):  # a Skolem constant, whose name ends with its sort
            constant_of = self.terms.real if name.endswith(") Real") else self.terms.integer
            self.model.numbers[constant_of(name).lone_variable()] = _rational(word)

    def _entry(self, line: str) -> None:
        numbers, _, symbol = line.partition("|")
        value, *arguments = map(_rational, numbers.split()[1:])
        name = _variable_name(f"entry 0 |{symbol}")
        self._entries[name, " ".join(map(str, arguments))] = value

    def _application(self, function: str, arguments: list[str]) -> Linear:
        (name, is_integer), terms = self.functions[function], self.terms
        is_predicate = name in terms.predicates
        term = terms.application(name, is_integer, [self.sums[word] for word in arguments])
        if is_predicate:
            terms.predicates.add(name)
        return term

    def _declare(self, kind: str, name: str, words: list[str], line: str) -> None:
        terms, parts = self.terms, [self.literals.get(word, TRUE) for word in words]
        if kind == "real":
            self.sums[name] = terms.real(_variable_name(line))
        elif kind == "int":
            self.sums[name] = terms.integer(_variable_name(line))
        elif kind == "floor":
            self.sums[name] = terms.floor(self.sums[words[0]])
        elif kind == "apply":
            self.sums[name] = self._application(words[0], words[1:])
        elif kind == "sum":
            self.sums[name] = self._sum(words)
        elif kind == "ite" and words[1] in self.sums:
            self.sums[name] = terms.choice(parts[0], self.sums[words[1]], self.sums[words[2]])
        else:
            if kind == "atom":
                literal = self._atom(name, words)
            elif kind == "bool":
                literal = terms.boolean(_variable_name(line))
            elif kind == "and":
                literal = terms.conjunction(parts)
            else:
                literal = terms.xor(*parts) if kind == "xor" else terms.ite(*parts)
            self.literals[name], self.literals["-" + name] = literal, literal ^ 1

    def _atom(self, name: str, words: list[str]) -> int:
        term, relation = (
            difference(self._sum(words[:-2]), constant(_rational(words[-1]))),
            words[-2],
        )
        low = scaled(term, MINUS_ONE) if ">" in relation else term
        self.rows[name] = (low, relation.replace(">", "<"))
        if relation != "=":
            self.rows["-" + name] = (scaled(low, MINUS_ONE), "<" if "=" in relation else "<=")
        kind, negated = ATOMS[relation]
        return self.terms.compare(kind, term) ^ negated

    def _sum(self, words: list[str]) -> Linear:
        total = Sum()
        for coefficient, name in zip(words[::2], words[1::2], strict=False):
            total.add_multiple(self.sums[name], _rational(coefficient))
        if len(words) % 2:
            total.add(constant(_rational(words[-1])))
        return total.result()

"""Proves sat by evaluating every assertion under the certificate's values."""

from certlra_check.files import InvalidError
from certlra_check.linear import ONE, Linear, combine, number
from certlra_check.operators import formula, numeric
from certlra_check.terms import FALSE, TRUE, Terms, Value
from certlra_check.vocabulary import rational, variable_name


class Model:
    def __init__(self, terms: Terms, assertions: list[int]) -> None:
        self.terms, self.assertions = terms, assertions
        self.given: dict[str, Value] = {}
        self.values: dict[int, Value] = {}

    def read(self, words: list[str], line: str) -> None:
        if words[0] != "value" or variable_name(line) in self.given:
            raise InvalidError("a model holds value lines only, and one for each variable")
        value = TRUE if words[1] == "true" else FALSE if words[1] == "false" else rational(words[1])
        self.given[variable_name(line)] = value

    def finish(self) -> None:
        found: set[int] = set()
        waiting = [assertion // 2 for assertion in self.assertions]
        while waiting:
            index = waiting.pop()
            if index not in found:
                found.add(index)
                _, _, literals, sums = self.terms.nodes[index]
                waiting += [literal // 2 for literal in literals]
                waiting += [variable for term in sums for variable in term.coefficients]
        for index in sorted(found):
            self.values[index] = self.evaluate(index)
        for position, assertion in enumerate(self.assertions):
            if self.truth(assertion) != TRUE:
                raise InvalidError(f"assertion {position + 1} of those in force is false")

    def evaluate(self, index: int) -> Value:
        kind, name, literals, sums = self.terms.nodes[index]
        parts = [self.truth(literal) for literal in literals]
        if kind == "and":
            return FALSE if FALSE in parts else TRUE
        if kind == "ite":
            return parts[1] if parts[0] == TRUE else parts[2]
        if kind == "choice":
            return self.number(sums[0] if parts[0] == TRUE else sums[1])
        if kind == "<=":
            return TRUE if self.number(sums[0]).constant <= 0 else FALSE
        if name not in self.given or isinstance(self.given[name], Linear) != (kind == "Real"):
            raise InvalidError(f"{name!r} has no value of sort {kind}")
        return self.given[name]

    def truth(self, literal: int) -> int:
        return formula(self.values[literal // 2]) ^ (literal % 2)

    def number(self, term: Linear) -> Linear:
        parts = [(number(term.constant, term.denominator), ONE)]
        for variable, coefficient in term.coefficients.items():
            parts.append((number(coefficient, term.denominator), numeric(self.values[variable])))
        return combine(parts)

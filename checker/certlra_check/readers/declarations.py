"""The terms that a section of a certificate names. A declaration asserts nothing."""

from typing import Final, final

from certlra_check.kernel.definitions import (
    AndDefinition,
    BoolIteDefinition,
    CongruenceDefinition,
    Definition,
    FloorDefinition,
    NumericIteDefinition,
    XorDefinition,
)
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, LinearForm, Ratio, weighted_sum
from certlra_check.kernel.nodes import FALSE, TRUE, Application, Formula, FunctionSymbol
from certlra_check.kernel.rows import Comparison, Row
from certlra_check.kernel.terms import Relation, Terms
from certlra_check.readers.lines import fraction, variable_name
from certlra_check.readers.operators import as_formula

RELATIONS: Final = {
    "<": Relation.LESS,
    "<=": Relation.AT_MOST,
    "=": Relation.EQUAL,
    ">=": Relation.AT_LEAST,
    ">": Relation.GREATER,
}


@final
class Declarations:
    """What each NAME and each LITERAL of one section stands for."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._literals: dict[str, Formula] = {"true": TRUE, "false": FALSE}
        self._forms: dict[str, LinearForm] = {}
        self._comparisons: dict[str, Comparison] = {}
        self._rows: dict[str, Row] = {}  # by literal, from their first use
        self._definitions: dict[str, Definition] = {}
        self._functions: dict[str, FunctionSymbol] = {}
        self._applications: dict[str, Application] = {}

    def literal(self, word: str) -> Formula:
        """The formula that a LITERAL stands for."""
        formula = self._literals.get(word)
        if formula is None:
            raise InvalidError(f"{word!r} is not a declared formula")
        return formula

    def row(self, word: str) -> Row:
        """The row of a LITERAL, which must be an atom or a negated inequality."""
        row = self._rows.get(word)
        if row is None:
            self.literal(word)  # an undeclared word has a message of its own
            is_negated = word.startswith("-")
            comparison = self._comparisons.get(word.removeprefix("-"))
            if comparison is None or (is_negated and comparison.relation is Relation.EQUAL):
                raise InvalidError(f"{word} is not an inequality or an equality")
            row = self._rows[word] = Row(comparison, is_negated)
        return row

    def definition(self, name: str) -> Definition | None:
        """That of a compound term. An equality is the conjunction of its two inequalities."""
        comparison = self._comparisons.get(name)
        if comparison is not None and comparison.relation is Relation.EQUAL:
            at_most = self._terms.compare(comparison.form, Relation.AT_MOST)
            at_least = self._terms.compare(comparison.form, Relation.AT_LEAST)
            return AndDefinition(self._terms, [at_most, at_least])
        return self._definitions.get(name)

    def declare(self, kind: str, name: str, words: list[str], line: str) -> None:
        """Read the line `kind name words`."""
        if not name.isidentifier() or self._is_declared(name):
            raise InvalidError(f"{name!r} is not a new name")
        if kind == "atom" and len(words) >= 2 and words[-2] in RELATIONS:
            self._atom(name, words[:-2], RELATIONS[words[-2]], words[-1])
        elif kind == "and":
            conjunction = AndDefinition(self._terms, [self.literal(word) for word in words])
            self._definitions[name] = conjunction
            self._name_formula(name, conjunction.term)
        elif kind == "bool":
            self._name_formula(name, self._terms.bool_variable(variable_name(line, 2)))
        elif kind == "real" or kind == "int":
            self._forms[name] = self._terms.numeric_variable(variable_name(line, 2), kind == "int")
        elif kind == "sum":
            self._forms[name] = weighted_sum(self._summands(words))
        elif kind == "floor" and len(words) == 1:
            floor = FloorDefinition(self._terms, self._form(words[0]))
            self._definitions[name] = floor
            self._forms[name] = floor.term
        elif kind == "xor" and len(words) == 2:
            self._xor(name, [self._either_sort(word) for word in words])
        elif kind == "ite" and len(words) == 3:
            self._ite(name, [self._either_sort(word) for word in words])
        elif kind == "realfun" or kind == "intfun":
            self._functions[name] = FunctionSymbol(variable_name(line, 2), kind == "intfun")
        elif kind == "apply" and len(words) >= 2:
            self._apply(name, words[0], [self._form(word) for word in words[1:]])
        elif kind == "congruence" and len(words) == 2:
            self._congruence(name, self._application(words[0]), self._application(words[1]))
        else:
            raise InvalidError("this line is malformed or names no rule")

    def _is_declared(self, name: str) -> bool:
        """Whether a NAME is that of a formula, a numeric term, a function or a congruence."""
        is_term = name in self._literals or name in self._forms
        return is_term or name in self._functions or name in self._definitions

    def _atom(self, name: str, left: list[str], relation: Relation, right: str) -> None:
        """atom NAME SUM RELATION NUMBER"""
        summands = self._summands(left)
        summands.append((fraction(right).negated(), ONE_FORM))
        comparison = Comparison(self._terms, weighted_sum(summands), relation)
        self._comparisons[name] = comparison
        self._name_formula(name, comparison.formula)

    def _xor(self, name: str, parts: list[Formula | LinearForm]) -> None:
        """xor NAME LITERAL LITERAL"""
        xor = XorDefinition(self._terms, as_formula(parts[0]), as_formula(parts[1]))
        self._definitions[name] = xor
        self._name_formula(name, xor.term)

    def _ite(self, name: str, parts: list[Formula | LinearForm]) -> None:
        """ite NAME LITERAL, and then two formulas or two numeric terms."""
        condition, then, otherwise = as_formula(parts[0]), parts[1], parts[2]
        if isinstance(then, int):
            bool_ite = BoolIteDefinition(self._terms, condition, then, as_formula(otherwise))
            self._definitions[name] = bool_ite
            self._name_formula(name, bool_ite.term)
        elif isinstance(otherwise, int):
            raise InvalidError("expected Real, found Bool")
        else:
            numeric_ite = NumericIteDefinition(self._terms, condition, then, otherwise)
            self._definitions[name] = numeric_ite
            self._forms[name] = numeric_ite.term

    def _apply(self, name: str, function_name: str, arguments: list[LinearForm]) -> None:
        """apply NAME FUNCTION NAME ..."""
        function = self._functions.get(function_name)
        if function is None:
            raise InvalidError(f"{function_name!r} is not a declared function")
        self._applications[name] = Application(function, arguments)
        self._forms[name] = self._terms.application(function, arguments)

    def _congruence(self, name: str, left: Application, right: Application) -> None:
        """congruence NAME NAME NAME"""
        function = left.function
        if right.function.name != function.name or right.function.is_integer != function.is_integer:
            raise InvalidError("these are applications of different functions")
        self._definitions[name] = CongruenceDefinition(
            self._terms, function, left.arguments, right.arguments
        )

    def _application(self, word: str) -> Application:
        """The function and the arguments of a NAME that `apply` declared."""
        application = self._applications.get(word)
        if application is None:
            raise InvalidError(f"{word!r} is not a declared application")
        return application

    def _name_formula(self, name: str, formula: Formula) -> None:
        """A formula's name gives two literals."""
        self._literals[name] = formula
        self._literals["-" + name] = -formula

    def _form(self, word: str) -> LinearForm:
        """The numeric term that a NAME stands for."""
        form = self._forms.get(word)
        if form is None:
            raise InvalidError(f"{word!r} is not a declared numeric term")
        return form

    def _either_sort(self, word: str) -> Formula | LinearForm:
        """The numeric term or the formula that a word stands for."""
        return self._forms[word] if word in self._forms else self.literal(word)

    def _summands(self, words: list[str]) -> list[tuple[Ratio, LinearForm]]:
        """A SUM: pairs of a coefficient and a numeric term, then a constant if there is one."""
        summands = [(fraction(words[-1]), ONE_FORM)] if len(words) % 2 == 1 else []
        for i in range(1, len(words), 2):
            form = self._form(words[i])
            summands.append((fraction(words[i - 1]), form))
        return summands

"""The terms that a section of a certificate names. A declaration asserts nothing."""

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
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.rows import Comparison, Row
from certlra_check.kernel.terms import AT_LEAST, AT_MOST, EQUAL, GREATER, LESS, Relation, Terms
from certlra_check.readers.lines import variable_name
from certlra_check.readers.operators import as_formula
from certlra_check.readers.words import Vocabulary, Word

RELATIONS: Final = {
    "<": LESS,
    "<=": AT_MOST,
    "=": EQUAL,
    ">=": AT_LEAST,
    ">": GREATER,
}


@final
class Declarations:
    """Gives each NAME and each LITERAL of one section its meaning, which is kept in its Word."""

    def __init__(self, terms: Terms, vocabulary: Vocabulary) -> None:
        self._terms = terms
        self._vocabulary = vocabulary
        self._functions: dict[str, FunctionSymbol] = {}
        self._applications: dict[str, Application] = {}
        for text, formula in [("true", TRUE), ("false", FALSE)]:
            word = vocabulary.word(text)
            word.is_declared, word.formula = True, formula

    def literal(self, word: Word) -> Formula:
        """The formula that a LITERAL stands for. A negation is looked up at its first use."""
        if word.formula is None:
            name = self._name_in(word)
            if not name.is_declared or name.formula is None or name.text in ("true", "false"):
                raise InvalidError(f"{word.text!r} is not a declared formula")
            word.formula = -name.formula
        return word.formula

    def literals(self, words: list[Word]) -> list[Formula]:
        """The formulas that some LITERALs stand for."""
        for word in words:
            self.literal(word)
        # None is None now. Copied as they are, compiled code makes no new object for each.
        formulas: object = [word.formula for word in words]
        assert isinstance(formulas, list)
        return formulas

    def row(self, word: Word) -> Row:
        """The row of a LITERAL, which must be an atom or a negated inequality."""
        if word.row is None:
            self.literal(word)  # an undeclared word has a message of its own
            is_negated = word.text.startswith("-")
            comparison = self._name_in(word).comparison
            if comparison is None or (is_negated and comparison.relation is EQUAL):
                raise InvalidError(f"{word.text} is not an inequality or an equality")
            word.row = Row(comparison, is_negated)
        return word.row

    def definition(self, name: Word) -> Definition | None:
        """That of a compound term. An equality is the conjunction of its two inequalities."""
        comparison = name.comparison
        is_wanted = name.definition is None
        if is_wanted and comparison is not None and comparison.relation is EQUAL:
            at_most = self._terms.compare(comparison.form, AT_MOST)
            at_least = self._terms.compare(comparison.form, AT_LEAST)
            name.definition = AndDefinition(self._terms, [at_most, at_least])
        return name.definition

    def declare(self, kind: str, name: Word, words: list[Word], rest: str) -> None:
        """Read the line `kind name words`, in which `rest` is the text after the kind."""
        if not name.text.isidentifier() or name.is_declared:
            raise InvalidError(f"{name.text!r} is not a new name")
        if kind == "atom" and len(words) >= 2 and words[-2].text in RELATIONS:
            self._atom(name, words[:-2], RELATIONS[words[-2].text], words[-1])
        elif kind == "and":
            conjunction = AndDefinition(self._terms, self.literals(words))
            name.definition, name.formula = conjunction, conjunction.term
        elif kind == "bool":
            name.formula = self._terms.bool_variable(variable_name(rest, 1))
        elif kind == "real" or kind == "int":
            name.form = self._terms.numeric_variable(variable_name(rest, 1), kind == "int")
        elif kind == "sum":
            name.form = weighted_sum(_summands(words))
        elif kind == "floor" and len(words) == 1:
            floor = FloorDefinition(self._terms, _form(words[0]))
            name.definition, name.form = floor, floor.term
        elif kind == "xor" and len(words) == 2:
            left, right = self._either_sort(words[0]), self._either_sort(words[1])
            xor = XorDefinition(self._terms, as_formula(left), as_formula(right))
            name.definition, name.formula = xor, xor.term
        elif kind == "ite" and len(words) == 3:
            self._ite(name, [self._either_sort(word) for word in words])
        elif kind == "realfun" or kind == "intfun":
            self._functions[name.text] = FunctionSymbol(variable_name(rest, 1), kind == "intfun")
        elif kind == "apply" and len(words) >= 2:
            self._apply(name, words[0], [_form(word) for word in words[1:]])
        elif kind == "congruence" and len(words) == 2:
            self._congruence(name, self._application(words[0]), self._application(words[1]))
        else:
            raise InvalidError("this line is malformed or names no rule")
        name.is_declared = True

    def _atom(self, name: Word, left: list[Word], relation: Relation, right: Word) -> None:
        """atom NAME SUM RELATION NUMBER"""
        summands = _summands(left)
        summands.append((right.number().negated(), ONE_FORM))
        comparison = Comparison(self._terms, weighted_sum(summands), relation)
        name.comparison, name.formula = comparison, comparison.formula

    def _ite(self, name: Word, parts: list[Formula | LinearForm]) -> None:
        """ite NAME LITERAL, and then two formulas or two numeric terms."""
        condition, then, otherwise = as_formula(parts[0]), parts[1], parts[2]
        if isinstance(then, int):
            bool_ite = BoolIteDefinition(self._terms, condition, then, as_formula(otherwise))
            name.definition, name.formula = bool_ite, bool_ite.term
        elif isinstance(otherwise, int):
            raise InvalidError("expected Real, found Bool")
        else:
            numeric_ite = NumericIteDefinition(self._terms, condition, then, otherwise)
            name.definition, name.form = numeric_ite, numeric_ite.term

    def _apply(self, name: Word, function_name: Word, arguments: list[LinearForm]) -> None:
        """apply NAME FUNCTION NAME ..."""
        function = self._functions.get(function_name.text)
        if function is None:
            raise InvalidError(f"{function_name.text!r} is not a declared function")
        self._applications[name.text] = Application(function, arguments)
        name.form = self._terms.application(function, arguments)

    def _congruence(self, name: Word, left: Application, right: Application) -> None:
        """congruence NAME NAME NAME"""
        if not left.function.is_same(right.function):
            raise InvalidError("these are applications of different functions")
        name.definition = CongruenceDefinition(
            self._terms, left.function, left.arguments, right.arguments
        )

    def _application(self, word: Word) -> Application:
        """The function and the arguments of a NAME that `apply` declared."""
        application = self._applications.get(word.text)
        if application is None:
            raise InvalidError(f"{word.text!r} is not a declared application")
        return application

    def _name_in(self, literal: Word) -> Word:
        """A LITERAL without its minus sign, if it has one."""
        return self._vocabulary.word(literal.text.removeprefix("-"))

    def _either_sort(self, word: Word) -> Formula | LinearForm:
        """The numeric term or the formula that a word stands for."""
        return self.literal(word) if word.form is None else word.form


def _form(word: Word) -> LinearForm:
    """The numeric term that a NAME stands for."""
    if word.form is None:
        raise InvalidError(f"{word.text!r} is not a declared numeric term")
    return word.form


def _summands(words: list[Word]) -> list[tuple[Ratio, LinearForm]]:
    """A SUM: pairs of a coefficient and a numeric term, then a constant if there is one."""
    summands = [(words[-1].number(), ONE_FORM)] if len(words) % 2 == 1 else []
    for i in range(1, len(words), 2):
        form = _form(words[i])
        summands.append((words[i - 1].number(), form))
    return summands

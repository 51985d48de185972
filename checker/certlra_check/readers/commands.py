"""SMT-LIB commands: declarations, assertions and their stack."""

from certlra_check.files import tidied
from certlra_check.kernel.claims import Objective, Problem
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.expressions import ExpressionReader
from certlra_check.readers.functions import DeclaredFunction, DefinedFunction, of_sort
from certlra_check.readers.numerals import is_digits, numeral
from certlra_check.readers.objectives import SoftConstraint, attributes_of, objectives_of
from certlra_check.readers.operators import OPERATORS, as_formula
from certlra_check.readers.options import Options, names_of_logic
from certlra_check.readers.scope import Extent, Scope
from certlra_check.readers.sexpressions import Item, exactly, items_of, symbol_of
from certlra_check.readers.sorts import BOOL, INT, Sort, Sorts

# These change no query, and so are not looked into.
WITHOUT_EFFECT: Final = frozenset(
    [
        "apply",
        "echo",
        "eval",
        "get-assertions",
        "get-assignment",
        "get-difficulty",
        "get-info",
        "get-interpolant",
        "get-interpolants",
        "get-learned-literals",
        "get-model",
        "get-objectives",
        "get-option",
        "get-proof",
        "get-unsat-assumptions",
        "get-unsat-core",
        "get-unsat-core-lemmas",
        "get-value",
        "set-info",
        "simplify",
    ]
)


@final
class Snapshot:
    """The depth of the stack just before a push, and how many there were then of each thing."""

    def __init__(
        self, depth: int, formulas: int, aims: int, names: int, sorts: int, in_use: Extent
    ) -> None:
        self.depth = depth
        self.formulas = formulas
        self.aims = aims
        self.names = names
        self.sorts = sorts
        self.in_use = in_use


@final
class ScriptState:
    """All that a script has built up since its start, or since its last `reset`.

    Invariant: between commands, all that is declared or in force was made within `_in_use`. So
    what a popped level, an assumption or a certificate has added to the table can be forgotten.
    """

    def __init__(self) -> None:
        self._scope = Scope()
        self._sorts = Sorts()
        self.reader = ExpressionReader(self._scope, self._sorts)
        self._names_of_logic: frozenset[str] = frozenset()
        self._options = Options()
        self._formulas: list[Formula] = []
        self._aims: list[Objective | SoftConstraint] = []
        self._depth = 0
        self._snapshots: list[Snapshot] = []  # one for each push, however many levels it adds
        self._spellings: dict[str, dict[str, int]] = {}  # those of each tidied name, numbered
        self._in_use = self._scope.extent()
        self._start = Snapshot(0, 0, 0, 0, 0, self._in_use)

    def problems(self, assumptions: list[Item]) -> list[Problem]:
        """What a query asks: one problem, or one for each objective if they are independent."""
        self._scope.collect_garbage(self._in_use)
        names = len(self._scope.declared)
        formulas = self._formulas + [as_formula(self.reader.read(item)) for item in assumptions]
        if len(self._scope.declared) > names:  # by :named
            self._in_use = self._scope.extent()
        terms, objectives = self._scope.operators.terms, objectives_of(self._aims)
        if len(objectives) > 1 and self._options.are_objectives_independent():
            return [Problem(terms, formulas, [objective]) for objective in objectives]
        return [Problem(terms, formulas, objectives)]

    def execute(self, name: str, arguments: list[Item]) -> None:
        """Carry out a command that is not a query, `reset` or `exit`."""
        count = len(arguments)
        if name == "push" and count <= 1:
            self._push(_levels(arguments))
        elif name == "pop" and count <= 1:
            self._pop(_levels(arguments))
        elif name == "reset-assertions" and count == 0:
            self._pop(self._depth)
            self._restore(self._start)
        elif name == "set-option":
            self._options.set(arguments, bool(self._scope.declared or self._sorts.defined))
        elif name == "set-logic" and count == 1:
            self._names_of_logic = names_of_logic(symbol_of(arguments[0]))
        elif name not in WITHOUT_EFFECT:
            self._scope.collect_garbage(self._in_use)
            self._add(name, arguments)
            self._in_use = self._scope.extent()

    def _add(self, name: str, arguments: list[Item]) -> None:
        """Carry out a command that asserts, declares or defines something, or sets an aim."""
        count = len(arguments)
        if name == "assert" and count == 1:
            self._formulas.append(as_formula(self.reader.read(arguments[0])))
        elif name in ("declare-fun", "define-fun") and count > 2 and not items_of(arguments[1]):
            # With no parameters, it is a constant.
            self._add(name.replace("fun", "const"), [arguments[0], *arguments[2:]])
        elif name == "declare-fun" and count == 3:
            self._declare_function(arguments[0], arguments[1], arguments[2])
        elif name in ("minimize", "maximize") and count >= 1:
            attributes_of(arguments[1:], [":id"])  # which changes no answer
            form = self._scope.operators.form(self.reader.read(arguments[0]))
            self._aims.append(Objective(form, maximises=name == "maximize"))
        elif name == "assert-soft" and count >= 1:
            self._assert_soft(arguments[0], attributes_of(arguments[1:], [":weight", ":id"]))
        elif name == "declare-const" and count == 2:
            self._declare_constant(arguments[0], arguments[1])
        elif name == "define-const" and count == 3:
            self._define_constant(arguments[0], arguments[1], arguments[2])
        elif name == "define-fun" and count == 4:
            self._define_function(arguments[0], arguments[1], arguments[2], arguments[3])
        elif name == "define-sort" and count == 3 and not self._is_sort(arguments[0]):
            parameters = [symbol_of(item) for item in items_of(arguments[1])]
            self._sorts.define(symbol_of(arguments[0]), parameters, arguments[2])
        else:
            raise InvalidError(f"the command {name!r} is malformed or not supported in this form")

    def _assert_soft(self, formula: Item, attributes: dict[str, Item]) -> None:
        """(assert-soft formula :weight number :id group). Without them, the weight is 1."""
        reader, group = self.reader, attributes.get(":id", "||")
        if attributes.get(":id") == "||":  # that stands for having no id
            raise InvalidError("the id of a group may not be empty")
        wish = as_formula(reader.read(formula))
        weight = self._scope.operators.number(reader.read(attributes.get(":weight", "1")))
        name = group if isinstance(group, str) and group.isdigit() else symbol_of(group)
        self._aims.append(SoftConstraint(self._scope.operators.terms, wish, weight, name))

    def _declare_constant(self, symbol: Item, sort_name: Item) -> None:
        """(declare-const symbol sort)"""
        sort, name = self._sorts.sort_of(sort_name), symbol_of(symbol)
        terms, variable = self._scope.operators.terms, self._name_in_certificates(name)
        if sort is BOOL:
            self._scope.declare(name, terms.bool_variable(variable))
        else:
            self._scope.declare(name, terms.numeric_variable(variable, sort is INT))

    def _declare_function(self, symbol: Item, parameters: Item, sort_name: Item) -> None:
        """(declare-fun symbol (sort ...) sort)"""
        sorts = [self._sorts.sort_of(item) for item in items_of(parameters)]
        sort, name = self._sorts.sort_of(sort_name), symbol_of(symbol)
        self._require_no_operator_of_logic(name)
        self._scope.declare(name, DeclaredFunction(self._name_in_certificates(name), sorts, sort))

    def _require_no_operator_of_logic(self, name: str) -> None:
        """A function may not take such a name. A constant may, since it could not be misread."""
        if name in self._names_of_logic and name in OPERATORS:
            raise InvalidError(f"{name!r} already has a meaning in this logic")

    def _name_in_certificates(self, spelling: str) -> str:
        """The tidied name. If that is another spelling's, `|2` is added, or `|3`, and so on.

        No symbol holds a bar, so different spellings always get different names.
        """
        if spelling.isascii() and spelling.isprintable():  # nothing else is tidied to this
            return spelling
        name = tidied(spelling)
        spellings = self._spellings.setdefault(name, {})
        number = spellings.setdefault(spelling, len(spellings) + 1)
        return name if number == 1 else f"{name}|{number}"

    def _define_constant(self, symbol: Item, sort_name: Item, body: Item) -> None:
        """(define-const symbol sort body)"""
        sort = self._sorts.sort_of(sort_name)
        value = of_sort(self._scope.operators, sort, self.reader.read(body))
        self._scope.declare(symbol_of(symbol), value)

    def _define_function(self, symbol: Item, parameters: Item, sort_name: Item, body: Item) -> None:
        """(define-fun symbol ((parameter sort) ...) sort body)"""
        sorts: dict[str, Sort] = {}
        for item in items_of(parameters):
            parameter, its_sort = exactly(2, item)
            parameter_name = symbol_of(parameter)
            sorts[parameter_name] = self._sorts.sort_of(its_sort)
        if len(sorts) != len(items_of(parameters)):
            raise InvalidError("two parameters have the same name")
        name = symbol_of(symbol)
        function = DefinedFunction(sorts, self._sorts.sort_of(sort_name), body)
        self._require_no_operator_of_logic(name)
        self.reader.try_body(function)  # before its name exists, which rules out recursion
        self._scope.declare(name, function)

    def _is_sort(self, symbol: Item) -> bool:
        """Whether a symbol already names a sort that cannot be defined again."""
        name = symbol_of(symbol)
        if name == "Int" and name in self._names_of_logic:
            raise InvalidError("'Int' already has a meaning in this logic")
        return self._sorts.is_taken(name)

    def _push(self, levels: int) -> None:
        """Add levels to the stack. All but the top one stay empty, so one snapshot serves."""
        if levels > 0:
            formulas, aims = len(self._formulas), len(self._aims)
            names, sorts = len(self._scope.declared), len(self._sorts.defined)
            self._snapshots.append(
                Snapshot(self._depth, formulas, aims, names, sorts, self._in_use)
            )
            self._depth += levels

    def _pop(self, levels: int) -> None:
        """Take levels off the stack. A push that loses only some of its own keeps its snapshot."""
        if levels > self._depth:
            raise InvalidError(BAD_LEVELS)
        target = self._depth - levels
        while self._depth > target:
            snapshot = self._snapshots[-1]
            self._restore(snapshot)
            self._depth = max(target, snapshot.depth)
            if self._depth == snapshot.depth:
                self._snapshots.pop()

    def _restore(self, snapshot: Snapshot) -> None:
        """Forget what has been asserted and declared since a snapshot."""
        del self._formulas[snapshot.formulas :]
        del self._aims[snapshot.aims :]
        if not self._options.declarations_are_global:
            self._in_use = snapshot.in_use
            while len(self._scope.declared) > snapshot.names:
                self._scope.declared.popitem()  # the newest
            while len(self._sorts.defined) > snapshot.sorts:
                self._sorts.defined.popitem()


BAD_LEVELS: Final = "expected a number of levels, and no more popped than pushed"


def _levels(arguments: list[Item]) -> int:
    """The argument of push or pop, which is 1 if it is left out."""
    count = arguments[0] if arguments else "1"
    if not (isinstance(count, str) and is_digits(count)):
        raise InvalidError(BAD_LEVELS)
    return numeral(count).constant

"""Models. One has only the constants and functions that its query depends on."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, Self

from certlra.z3 import operators as op
from certlra.z3.building import And, Const, If
from certlra.z3.expressions import ExprRef, cast, expression_of, node, numeral, truth
from certlra.z3.printing import Joined, ShownAsList
from certlra.z3.rewriting import Operands, is_value, rewritten, simplified, simplify
from certlra.z3.smtlib import quoted
from certlra.z3.sorts import (
    BOOL,
    INT,
    MAIN_CONTEXT,
    REAL,
    Context,
    DatatypeSortRef,
    FuncDeclRef,
    SortRef,
    element,
    item_at,
)
from certlra.z3.vectors import AstVector
from certlra.z3.z3consts import Z3_UNINTERPRETED_SORT
from certlra.z3.z3types import Z3Exception

Point = tuple[ExprRef, ...]


class FuncEntry:
    def __init__(self, point: Point, value: ExprRef) -> None:
        self._point = point
        self._value = value

    def num_args(self) -> int:
        return len(self._point)

    def arg_value(self, idx: int) -> Any:
        return self._point[idx]

    def value(self) -> Any:
        return self._value

    def as_list(self) -> list[Any]:
        return [*self._point, self._value]

    def __repr__(self) -> str:
        return repr(self.as_list())


class FuncInterp(ShownAsList):
    """The commonest value of a table is the one for all other points."""

    def __init__(self, function: FuncDeclRef, table: dict[Point, ExprRef]) -> None:
        self._function = function
        commonest = Counter(table.values()).most_common(1)
        self._otherwise: ExprRef = commonest[0][0] if table else some_value(function._sort)
        self._table = {at: value for at, value in table.items() if value is not self._otherwise}

    def arity(self) -> int:
        return self._function.arity()

    def else_value(self) -> Any:
        return self._otherwise

    def num_entries(self) -> int:
        return len(self._table)

    def entry(self, idx: int) -> FuncEntry:
        return FuncEntry(*list(self._table.items())[idx])

    def as_list(self) -> list[Any]:
        return [*([*point, value] for point, value in self._table.items()), self._otherwise]

    def _at(self, arguments: Operands) -> Any:
        if all(map(is_value, arguments)):
            return self._table.get(tuple(arguments), self._otherwise)
        result = self._otherwise
        for point, value in reversed(self._table.items()):
            equations = [node(op.EQ, BOOL, sides) for sides in zip(arguments, point, strict=True)]
            result = If(And(equations), value, result)
        return simplify(result)

    def _shown_items(self) -> Iterable[object]:
        for point, value in self._table.items():
            yield Joined(" -> ", point if len(point) > 1 else point[0], value)
        yield Joined(" -> ", "else", self._otherwise)


class ModelRef(ShownAsList):
    def __init__(self, meanings: dict[FuncDeclRef, Any]) -> None:
        self._meanings = meanings  # a value for a constant, and a FuncInterp for a function

    def __len__(self) -> int:
        return len(self._meanings)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __contains__(self, item: object) -> bool:
        return isinstance(item, FuncDeclRef) and item in self._meanings

    def __getitem__(self, idx: object) -> Any:
        if isinstance(idx, int):
            return self.decls()[idx]
        return self.get_universe(idx) if isinstance(idx, SortRef) else self.get_interp(idx)

    def decls(self) -> list[FuncDeclRef]:
        return sorted(self._meanings, key=lambda function: bool(function._domain))

    def get_interp(self, decl: object) -> Any:
        if isinstance(decl, ExprRef) and not decl._args:
            return self._meanings.get(decl._payload)
        if not isinstance(decl, FuncDeclRef):
            raise Z3Exception(f"{decl!r} is no constant or function. Write model.eval for a term")
        return self._meanings.get(decl)

    def eval(self, t: ExprRef, model_completion: bool = False) -> Any:
        """With completion, whatever has no value gets one, which the model keeps."""
        if not expression_of(t)._args and t._payload in self._meanings:
            return self._meanings[t._payload]
        return rewritten(t, lambda old, operands: self._value(old, operands, model_completion))

    evaluate = eval

    def update_value(self, x: ExprRef | FuncDeclRef, value: object) -> None:
        constant = x if isinstance(x, FuncDeclRef) else x.decl()
        if constant._domain or constant._kind != op.UNINTERPRETED:
            raise Z3Exception(f"only a constant can be given a value, and {x} is none")
        self._meanings[constant] = cast(value, constant._sort)

    def sorts(self) -> list[SortRef]:
        return list(self._universes())

    def num_sorts(self) -> int:
        return len(self.sorts())

    def get_sort(self, idx: int) -> SortRef:
        return item_at(self.sorts(), idx)

    def get_universe(self, s: SortRef) -> AstVector | None:
        return self._universes().get(s)

    def translate(self, target: Context) -> Self:
        return type(self)(self._meanings.copy())

    def __copy__(self) -> Self:
        return self.translate(MAIN_CONTEXT)

    def sexpr(self) -> str:
        lines = [value.decl().sexpr() for each in self._universes().values() for value in each]
        for function in self.decls():
            names = [Const(f"x!{index}", sort) for index, sort in enumerate(function._domain)]
            body = self._meanings[function]._at(names) if names else self._meanings[function]
            parameters = " ".join(f"({name} {name.sort().sexpr()})" for name in names)
            heading = f"{quoted(function._name)} ({parameters}) {function._sort.sexpr()}"
            lines.append(f"(define-fun {heading}\n  {body.sexpr()})")
        return "\n".join(lines)

    def _shown_items(self) -> Iterable[object]:
        return (Joined(" = ", function, self._meanings[function]) for function in self.decls())

    def _value(self, old: ExprRef, operands: Operands, completes: bool) -> Any:
        function = old._payload
        if old._kind in op.QUOTIENTS and operands[1] is numeral(0, old._sort):
            return operands[1]  # no constraint divides by zero, so any function will do
        if old._kind != op.UNINTERPRETED or is_value(old):
            return simplified(old, operands)
        if function not in self._meanings:
            if not completes:
                return simplified(old, operands)
            self._meanings[function] = (
                FuncInterp(function, {}) if operands else some_value(old._sort)
            )
        return self._meanings[function]._at(operands) if operands else self._meanings[function]

    def _universes(self) -> dict[SortRef, AstVector]:
        values: list[ExprRef] = []
        for function, meaning in self._meanings.items():
            if function._domain:
                values += [each for at, value in meaning._table.items() for each in (*at, value)]
            values.append(meaning._otherwise if function._domain else meaning)
        universes: dict[SortRef, AstVector] = {}
        elements = {value for value in values if value._sort._kind == Z3_UNINTERPRETED_SORT}
        for value in sorted(elements, key=lambda each: (each._sort._id, each._payload._index)):
            universes.setdefault(value._sort, AstVector()).append(value)
        return universes


def some_value(sort: SortRef) -> Any:
    if sort is BOOL:
        return truth(False)
    return numeral(0, sort) if sort is INT or sort is REAL else element(sort, 0)()


def model_in(section: str, meanings: dict[str, Any], named_elements: set[FuncDeclRef]) -> ModelRef:
    """The one that a section of a certificate starts with. `meanings` are by name."""
    values = _Values(named_elements)
    found: dict[FuncDeclRef, Any] = {}
    tables: dict[FuncDeclRef, dict[Point, ExprRef]] = {}
    for line in section.split("\n")[1:]:
        if not line.startswith(("value ", "entry ")):
            break
        words, _, name = line[:-1].partition(" |")
        function, (_, value, *arguments) = meanings[name], words.split()
        if arguments:
            point = tuple(map(values.read, arguments, function._domain))
            tables.setdefault(function, {})[point] = values.read(value, function._sort)
        else:
            found[function] = values.read(value, function._sort)
    found.update({function: FuncInterp(function, table) for function, table in tables.items()})
    return ModelRef(dict(sorted(found.items(), key=lambda item: item[0]._id)))


class _Values:
    """Elements of a declared sort are numbered from 0, around any that the constraints name."""

    def __init__(self, named: set[FuncDeclRef]) -> None:
        self.elements = {(each._sort, each._index): each for each in named}
        self.taken = set(named)
        self.next_indexes: dict[SortRef, int] = {}

    def read(self, word: str, sort: SortRef) -> Any:
        if sort is INT:
            return numeral(int(word), INT)
        if sort is REAL:
            return numeral(Fraction(word), REAL)
        if sort is BOOL:
            return truth(word == "true" or (word != "false" and Fraction(word) > 0))
        number = int(word)
        if isinstance(sort, DatatypeSortRef):
            return element(sort, number if 0 <= number < sort.num_constructors() else 0)()
        if (sort, number) not in self.elements:
            index = self.next_indexes.get(sort, 0)
            while element(sort, index) in self.taken:
                index += 1
            self.elements[sort, number], self.next_indexes[sort] = element(sort, index), index + 1
        return self.elements[sort, number]()

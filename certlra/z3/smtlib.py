"""Expressions as SMT-LIB text. A large part that is shared is written once, and given a name."""

from collections.abc import Sequence

from certlra.formats.smtlib.printing import number_text, symbol_text
from certlra.support.traversal import parts_first, render
from certlra.terms.rational import Rational
from certlra.z3 import operators as op
from certlra.z3.expressions import ExprRef, Number
from certlra.z3.sorts import INT, ArithSortRef, BoolSortRef, DatatypeSortRef, FuncDeclRef

SMALL = 12  # the size of a part that is written out wherever it stands
ASSOCIATIVE = (op.ADD, op.MUL, op.AND, op.OR)


class Writer:
    """Writes names and operators as the program has them, for `sexpr`."""

    def __init__(self) -> None:
        self.names: dict[int, str] = {}  # of parts, by id
        self._met: set[int] = set()  # the large parts of earlier expressions

    def with_lets(self, root: ExprRef) -> str:
        shared, bindings = self.shared_parts(root), []
        taken = {function._name for function in declarations_in([root])} if shared else set()
        for number, part in enumerate(shared, 1):
            name = f"a!{number}"
            while name in taken:
                name += "!"
            bindings.append(f"(let (({name} {self.text(part)})) ")
            self.names[part._id] = name
        return "".join(bindings) + self.text(root) + ")" * len(shared)

    def shared_parts(self, root: ExprRef) -> list[ExprRef]:
        """Those with no name that come twice, here or with an earlier root. Inner ones first."""
        if root._size <= SMALL:
            return []
        shared, visited, waiting = {}, {root._id}, [root]
        while waiting:
            whole = waiting.pop()
            for part in whole._args:
                key = part._id
                if part._size <= SMALL or key in self.names:
                    continue
                if key in visited or (key in self._met and whole._id not in self._met):
                    shared[key] = part
                if key not in visited:
                    visited.add(key)
                    waiting.append(part)
        self._met |= visited
        return [shared[key] for key in sorted(shared)]

    def text(self, root: ExprRef) -> str:
        return render(root, self.layout)

    def symbol(self, function: FuncDeclRef) -> str:
        return quoted(function._name)

    def layout(self, part: ExprRef) -> Sequence[str | ExprRef]:
        kind, payload = part._kind, part._payload
        if kind == op.NUMERAL:
            return (numeral_text(payload, part._sort is INT),)
        if part._id in self.names:
            return (self.names[part._id],)
        head = op.SPELLINGS[kind][0] if kind in op.SPELLINGS else self.symbol(payload)
        if kind in op.PSEUDO_BOOLEAN:
            head = f"(_ {head} {' '.join(map(str, payload))})"
        if not part._args:
            return (head,)
        pieces: list[str | ExprRef] = ["(" + head]
        waiting = list(reversed(part._args))
        while waiting:
            operand = waiting.pop()
            if kind in ASSOCIATIVE and operand._kind == kind and operand._id not in self.names:
                waiting += reversed(operand._args)
            else:
                pieces += (" ", operand)
        return [*pieces, ")"] if len(pieces) > 1 else (head,)


def numeral_text(value: Number, is_integer: bool) -> str:
    if is_integer and value >= 0:
        return str(value)
    return number_text(Rational(value.numerator, value.denominator), is_integer)


def quoted(name: str) -> str:
    return symbol_text(name.replace("\\", "\\\\").replace("|", "\\|"))


def declaration_text(function: FuncDeclRef) -> str:
    domain = " ".join(sort.sexpr() for sort in function._domain)
    return f"(declare-fun {quoted(function._name)} ({domain}) {function._sort.sexpr()})"


def declarations_in(roots: Sequence[ExprRef]) -> list[FuncDeclRef]:
    """Of constants, functions and values, in order of appearance."""
    payloads = [part._payload for part in parts_first(roots, lambda whole: whole._args)]
    return list(dict.fromkeys(each for each in payloads if isinstance(each, FuncDeclRef)))


def preamble(roots: Sequence[ExprRef]) -> str:
    """The commands that declare what some expressions use."""
    functions, lines = declarations_in(roots), []
    for sort in dict.fromkeys(s for each in functions for s in (*each._domain, each._sort)):
        if isinstance(sort, DatatypeSortRef):
            members = " ".join(f"({quoted(member._name)})" for member in sort._members)
            lines.append(f"(declare-datatypes (({sort.sexpr()} 0)) (({members})))")
        elif not isinstance(sort, ArithSortRef | BoolSortRef):
            lines.append(f"(declare-sort {sort.sexpr()} 0)")
    lines += [declaration_text(each) for each in functions if each._kind == op.UNINTERPRETED]
    return "".join(line + "\n" for line in lines)

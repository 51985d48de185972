"""Small changes to the checker's source, and a way to put one into the running process.

mutmut leaves out tables, patterns and decorated functions, which do much of the checker's work.
"""

import ast
import builtins
import copy
import inspect
import re
import sys
from dataclasses import dataclass

OTHER_OPERATORS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.FloorDiv],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.BitXor: [ast.BitOr],
    ast.BitAnd: [ast.BitOr],
}
OTHER_NAMES = {"TRUE": "FALSE", "FALSE": "TRUE", "ONE_FORM": "ONE_FORM.negated()"}
OTHER_NAMES |= {"PLUS_ONE": "PLUS_ONE.negated()", "MINUS_ONE": "MINUS_ONE.negated()"}
OTHER_NAMES |= {"ZERO_FORM": "LinearForm((), 1, 1)", "NOUGHT": "PLUS_ONE", "INFINITY": "PLUS_ONE"}
OTHER_NAMES |= {"LESS": "AT_MOST", "AT_MOST": "LESS", "GREATER": "AT_LEAST", "AT_LEAST": "GREATER"}
OTHER_NAMES |= {"EQUAL": "AT_MOST", "NEAR": "FAR", "FAR": "NEAR", "INT": "REAL", "REAL": "INT"}
OTHER_NAMES |= {
    "min": "max",
    "max": "min",
    "all": "any",
    "any": "all",
    "lcm": "gcd",
    "fullmatch": "match",
}
OTHER_NAMES |= {"then": "otherwise", "otherwise": "then", "start": "slope", "slope": "start"}
# Without one of these calls, the value still has the right type.
FILTERS = {
    "as_formula",
    "as_numeric",
    "abs",
    "expanded",
    "form",
    "symbol_of",
    "floor",
    "of_sort",
    "sorted",
    "opposite",
    "without_bars",
    "as_clause",
}
METHODS = {
    "negated",
    "minus",
    "upper",
    "copy",
    "strip",
    "rstrip",
    "replace",
    "translate",
    "lower",
    "over",
    "in_lowest_terms",
}
LOOSER_PATTERNS = [(r"\[[^]]+\]|\\d", "."), (r"(?<![+*[-])\+", "*"), (r"\(\?<?[!=][^)]*\)|\\Z", "")]


@dataclass
class Mutant:
    module: object
    name: str  # it has no line number, so that it outlasts edits elsewhere
    lines: range
    source: str

    def install(self):
        """Tests have already imported the functions, so their code is changed in place."""
        family = [m for name, m in sys.modules.items() if name.startswith("certlra_check")]
        for module in family:  # a mutant may use a constant that its own module does not import
            vars(builtins).update({k: v for k, v in vars(module).items() if k in OTHER_NAMES})
        changed = dict(vars(self.module))
        for statement in ast.parse(self.source).body:
            exec(compile(ast.Module([statement], []), self.module.__file__, "exec"), changed)
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                old = getattr(self.module, statement.name)
                _transplant(old, changed[statement.name])
                changed[statement.name] = old  # so that later tables hold the classes in use
            elif isinstance(statement, ast.AnnAssign) and _is_known_by_identity(statement):
                name = statement.target.id
                vars(getattr(self.module, name)).update(vars(changed[name]))
                changed[name] = getattr(self.module, name)
        for name, old in list(vars(self.module).items()):
            is_derived = isinstance(old, frozenset | dict) and changed[name] != old
            if name.isupper() and (is_derived or self.name.split(":")[0].endswith(f".{name}")):
                for module in [m for m in family if vars(m).get(name) is old]:
                    setattr(module, name, changed[name])


def _is_known_by_identity(constant):
    """Such as LESS, or the sort BOOL."""
    return ast.unparse(constant).endswith("()") or constant.target.id in ("BOOL", "INT", "REAL")


def _transplant(old, new):
    if inspect.isclass(old):
        for name, member in vars(old).items():
            other = vars(new).get(name)
            if inspect.isfunction(member) and member.__closure__ and not other.__closure__:
                setattr(old, name, other)  # it has lost its call of super()
            elif inspect.isfunction(member) or isinstance(member, staticmethod):
                _transplant(member, other)
    else:
        old, new = inspect.unwrap(old), inspect.unwrap(new)
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__


def unchanged(module):
    """A control, which must survive, or the way in which mutants are installed is killing them."""
    text = inspect.getsource(module)
    return Mutant(
        module, f"{module.__name__.split('.')[-1]}.control: none", range(text.count("\n")), text
    )


def mutants_of(module):
    text = inspect.getsource(module)
    lines, seen = text.encode().splitlines(keepends=True), {}
    for owner, statement, node in _places(ast.parse(text), "", None):
        start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
        end = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
        for new in _replacements(node, statement):
            written = new if isinstance(node, ast.stmt) else f"({new})"
            source = (text.encode()[:start] + written.encode() + text.encode()[end:]).decode()
            name = f"{module.__name__.split('.')[-1]}.{owner}: {_summary(statement, node, new)}"
            seen[name] = seen.get(name, 0) + 1
            name += f" #{seen[name]}" * (seen[name] > 1)
            yield Mutant(module, name, range(statement.lineno, node.end_lineno + 1), source)


def _summary(statement, node, new):
    """The change, after a little of what precedes it if it is short."""
    old = ast.unparse(node)
    if isinstance(node, ast.stmt) or len(old) > 24:
        return f"[{old[:70]} -> {new[:70]}]"
    original = dict(vars(node)), node.__class__
    node.__class__, node.id = ast.Name, "\0"
    before = ast.unparse(statement).split("\0")[0]
    node.__dict__, node.__class__ = original
    return f"{' '.join(before.split())[-28:].lstrip()}[{old} -> {new}]"


def _places(node, owner, statement):
    """Each node that does something, which messages, types and docstrings do not."""
    if isinstance(node, ast.FunctionDef):
        owner = node.name
    elif isinstance(node, ast.stmt):
        statement = node
        owner = owner or "".join(re.findall(r"^[A-Z_0-9]+\b(?![a-z])", ast.unparse(node)))
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.JoinedStr | ast.arg):
        return
    if owner and statement and hasattr(node, "lineno"):
        yield owner, statement, node
    for field, value in [] if isinstance(node, ast.Raise) else ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            is_code = field not in ("annotation", "returns", "decorator_list", "args")
            if isinstance(child, ast.AST) and (is_code or isinstance(node, ast.Call)):
                yield from _places(child, owner, statement)


def _replacements(node, statement):
    found = [ast.unparse(new) if isinstance(new, ast.AST) else new for new in _variations(node)]
    if node is getattr(statement, "test", None):
        found += ["False"]
    return [new for new in dict.fromkeys(found) if new != ast.unparse(node)]


def _variations(node):
    def edited(**fields):
        new = copy.copy(node)
        vars(new).update(fields)
        return new

    def without_each(items):
        return [items[:i] + items[i + 1 :] for i in range(len(items))]

    match node:
        case (
            ast.Raise()
            | ast.Expr()
            | ast.AugAssign()
            | ast.Delete()
            | ast.Break()
            | ast.Continue()
            | ast.Assert()
        ):
            return ["pass"]
        case ast.Assign(targets=[ast.Attribute() | ast.Subscript()]) | ast.Return(value=None):
            return ["pass"]
        case ast.Compare(ops=ops):
            return [
                edited(ops=[*ops[:i], other(), *ops[i + 1 :]])
                for i, op in enumerate(ops)
                for other in OTHER_OPERATORS[type(op)]
            ]
        case ast.BoolOp(values=values):
            return [edited(values=rest) for rest in without_each(values)]
        case ast.BinOp(op=op, left=left):
            return [left, *[edited(op=other()) for other in OTHER_OPERATORS.get(type(op), [])]]
        case ast.UnaryOp(operand=operand):
            return [operand]
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.List(elts=items, ctx=ast.Load()) | ast.Set(elts=items) if len(items) > 1:
            return [edited(elts=rest) for rest in without_each(items)]
        case ast.ListComp(generators=[loop]) | ast.SetComp(generators=[loop]) if loop.ifs:
            return [edited(generators=[ast.comprehension(loop.target, loop.iter, [], 0)])]
        case ast.Constant(value=bool(value)):
            return [repr(not value)]
        case ast.Constant(value=int(value)):
            return [repr(value + 1), repr(value - 1)] if value < 1000 else [repr(2 * value)]
        case ast.Constant(value=str(value)) if len(value.split()) < 3 or "[" in value:
            looser = [
                value[: match.start()] + new + value[match.end() :]
                for pattern, new in LOOSER_PATTERNS
                for match in re.finditer(pattern, value)
            ]
            turned = {"<": ["<="], "<=": ["<"], ">": [">="], ">=": [">"], "=": ["<="]}
            return map(repr, ["X" + value, *turned.get(value, []), *looser * (len(value) > 12)])
        case ast.Name(id=name, ctx=ast.Load()) if name in OTHER_NAMES:
            return [OTHER_NAMES[name]]
        case ast.Attribute(attr=name) if name in OTHER_NAMES:
            return [edited(attr=OTHER_NAMES[name])]
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in FILTERS:
            return node.args[-1:]
        case ast.Call(func=ast.Attribute(attr=name, value=value)) if name in METHODS:
            return [value]
    return []

"""Names that are safe to write in Coq."""

import re
from collections import Counter
from typing import TypeVar

Named = TypeVar("Named")

RESERVED = frozenset(
    """_ Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type
    Variable IF as at by cofix discriminated else end exists exists2 fix for forall fun if in
    lazymatch let match mod multimatch return then using where with R Z IZR True False
    """.split()  # noqa: SIM905
)
UNSAFE = re.compile(r'[^ -~]|["()*]')  # in a comment
OPERATORS = {"*": "mul", "/": "divide", "^": "power", "mod": "modulo"}


def safe_names(wanted: dict[Named, str], last: set[Named]) -> dict[Named, str]:
    """Identifiers have the first claim on themselves, and those in `last` the least."""
    names: dict[Named, str] = {}
    taken = set(RESERVED)
    counts: Counter[str] = Counter()
    plain = {key: _identifier(name) for key, name in wanted.items()}
    for key in sorted(plain, key=lambda key: (plain[key] != wanted[key], key in last)):
        stem = name = plain[key] if plain[key][:1].isalpha() else "v" + plain[key]
        while name in taken:
            counts[stem] += 1
            name = f"{stem}_{counts[stem]}"
        taken.add(name)
        names[key] = name
    return names


def remark(name: str, original: str) -> str:
    """A comment. What is not plainly harmless in a name is written as its code."""
    return f"(* {name} is {UNSAFE.sub(lambda c: f'<{ord(c[0]):x}>', original)} *)"


def _identifier(name: str) -> str:
    if opaque := re.match(r"\|(?:\(bound )?\|?([^ |]*)", name):  # its first word is the telling one
        name = OPERATORS.get(opaque[1], opaque[1])
    elif name.endswith("|0"):
        name = OPERATORS.get(name[:-2], name[:-2]) + "_by_zero"
    return re.sub(r"[^A-Za-z0-9_']", "_", name).lstrip("_")

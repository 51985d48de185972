"""Copies of SMT-LIB problems that say the same in another order, to tell luck from a gain."""

import re
from itertools import groupby
from random import Random
from typing import TypeAlias

Expression: TypeAlias = "str | list[Expression]"

TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s()|";]+')
COMMUTATIVE = ("and", "or", "+")
UNORDERED_COMMANDS = ("assert", "declare-fun", "declare-const")


def shuffled(script: str, random: Random) -> str:
    """Each run of declarations or of assertions is permuted, and so are sums and connectives."""
    commands: list[Expression] = []
    for name, group in groupby(_parsed(script, random), lambda command: command[0]):
        run = list(group)
        if name in UNORDERED_COMMANDS:
            random.shuffle(run)
        commands += run
    return "".join(_text(command) + "\n" for command in commands)


def _parsed(script: str, random: Random) -> list[Expression]:
    groups: list[list[Expression]] = [[]]
    for token in TOKEN.findall(script):
        if token == "(":
            groups.append([])
        elif token == ")":
            group = groups.pop()
            if group and group[0] in COMMUTATIVE:
                group[1:] = random.sample(group[1:], len(group) - 1)
            groups[-1].append(group)
        elif not token.startswith(";"):
            groups[-1].append(token)
    return groups[0]


def _text(expression: Expression) -> str:
    words: list[str] = []
    waiting = [expression]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            words.append(item)
        else:
            waiting += [")", *reversed(item), "("]
    return " ".join(words)

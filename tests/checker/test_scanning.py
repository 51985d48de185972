"""The hand-written scanners, beside patterns and plain Python that say what they should do."""

import re
from itertools import product
from random import Random

import pytest

from certlra_check.files import PlacedError
from certlra_check.kernel.errors import InvalidError
from certlra_check.readers import steps
from certlra_check.readers.lines import fraction
from certlra_check.readers.numerals import numeral
from certlra_check.readers.sexpressions import Scanner, symbol_of
from certlra_check.readers.words import Vocabulary
from support.checking import verdict

TOKEN = re.compile(r'[()]|[^ \t\r\n();|"]+|;[^\r\n]*|\|[^|]*(?<!\\)\||(?:"[^"]*")++(?!")|[|"]')


def commands_by_pattern(text):
    """Each command as nested lists, and then the position of the first fault if there is one."""
    unclosed, starts = [[]], []
    for match in TOKEN.finditer(text):
        token = match[0]
        if token == "(":
            unclosed.append([])
            starts.append(match.start())
        elif token == ")" and starts:
            starts.pop()
            unclosed[-2].append(unclosed.pop())
        elif token[0] != ";":
            if not starts or token in ("|", '"'):
                return [*unclosed[0], match.start()]
            unclosed[-1].append(token)
    return unclosed[0] + starts[:1]


def commands_by_scanner(text):
    def as_lists(item):
        return item if isinstance(item, str) else [as_lists(part) for part in item.items()]

    scanner, commands = Scanner(text, 0), []
    try:
        while (command := scanner.command()) is not None:
            commands.append(as_lists(command))
    except PlacedError as error:
        commands.append(error.position)
    return commands


def test_commands():
    random, whole = Random(0), 0
    pieces = [*"()() \t\r\n;|\\\"a1é\x0b\x00'*:<{}!#", "||", '""', "|(;|", '")|"', ";)\n", ";(\r"]
    for _ in range(1500):
        depth = random.randrange(4)
        text = "(" * depth + "".join(random.choices(pieces, k=random.randrange(6))) + ")" * depth
        expected = commands_by_pattern(text)
        assert commands_by_scanner(text) == expected, text
        whole += depth > 1 and isinstance(expected[-1], list)
    assert whole > 100


def test_no_character_is_taken_for_the_end():
    for text in [f"{chr(code)}(a)" for code in range(128)]:
        assert commands_by_scanner(text) == commands_by_pattern(text)


def accepts(read, word):
    try:
        read(word)
    except InvalidError:
        return False
    return True


@pytest.mark.parametrize(
    ("read", "pattern"),
    [
        (numeral, r"-?[0-9]+(\.[0-9]*|/0*[1-9][0-9]*)?"),
        (fraction, r"-?[0-9]+(/[1-9][0-9]*)?"),
    ],
)
def test_numbers(read, pattern):
    for word in ["".join(w) for n in range(1, 5) for w in product("-./01_\u0663", repeat=n)]:
        assert accepts(read, word) == bool(re.fullmatch(pattern, word)), word


def test_symbols():
    characters = [chr(code) for code in range(256) if chr(code) != "|"]
    for word in [*characters, *[f"a{character}" for character in characters]]:
        is_symbol = re.fullmatch(r"(?![0-9])[\w~!@$%^&*+=<>.?/-]+", word)
        assert accepts(symbol_of, word) == bool(is_symbol), word


@pytest.fixture(params=[False, True], ids=["by text", "by code"])
def vocabulary(request):
    return Vocabulary(uses_codes=request.param)


def test_a_vocabulary_gives_one_word_for_a_spelling_in_use(vocabulary):
    random, in_use = Random(0), {}
    pieces = [*"  ab!~09-", "1234", "1234567", "\n"]
    for turn in range(1500):
        rare = [*"\t\x00\x1f\x7f\xa0\xe1"] if turn % 5 == 0 else []
        line = "".join(random.choices(pieces + rare, k=random.randrange(12)))
        words = vocabulary.words(line)
        assert [word.text for word in words] == line.split()
        assert all(word is in_use.get(word.text, word) for word in words)
        assert all(word is vocabulary.word(word.text) for word in words)
        if words and turn % 10 == 0:
            words[0].is_declared = True
            in_use[words[0].text] = words[0]


def test_words_that_differ_in_one_character_are_told_apart(vocabulary):
    spellings = [f"{a}{'1' * n}{b}" for n in range(10) for a in " !1qa~" for b in "!1qa~"]
    for spelling in spellings * 2:
        assert [word.text for word in vocabulary.words(spelling)] == spelling.split()


def test_only_white_space_parts_words(vocabulary):
    for line in [f"a{chr(code)}b" for code in range(256)]:
        assert [word.text for word in vocabulary.words(line)] == line.split()


def test_a_vocabulary_forgets_what_is_not_in_use(vocabulary):
    (first,) = vocabulary.words("7")
    assert vocabulary.words("7") == [first]
    for number in range(1000, 2000):
        vocabulary.words(str(number))
    assert vocabulary.words("7") != [first]


def test_a_word_that_is_forgotten_takes_no_other_with_it(vocabulary):
    words = vocabulary.words(" ".join(str(number**3) for number in range(800)))
    Random(0).shuffle(words)
    for word in words[:400]:
        vocabulary.forget(word)
    assert [vocabulary.word(word.text) is word for word in words] == [False] * 400 + [True] * 400


@pytest.mark.parametrize("uses_codes", [False, True])
def test_names_and_steps_outlast_many_that_are_dropped(monkeypatch, uses_codes):
    monkeypatch.setattr(steps, "is_compiled", lambda: uses_codes)
    problem = "(declare-const x Real)(assert (< x 0))(assert (> x 1))(check-sat)"
    start = "real x |x|; atom a 1 x >= 0; atom b 1 x > 1; assume 1 -a; assume 2 b"
    passing = ";".join(f"comb {n} {n}/7 1 {n}/7 2 => false; drop {n}" for n in range(3, 500))
    section = f"query 1 unsat; {start}; {passing}; comb 3 1 1 1 2 1 3 => false; end"
    assert verdict(problem, section).endswith("comb: '3' is not a declared formula")
    assert verdict(problem, section.replace("1 3 => false; end", "1 -a 1 b => false; end")) == (
        "verified: unsat"
    )

"""Files are read in pieces and verified in stages."""

import bz2
import gzip
import lzma
import os
import re
import threading
import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certlra.cli.export import vipr_export
from certlra.formats.sources import source_of
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from certlra.vipr import translation
from certlra.vipr.checking import check_vipr, check_vipr_file
from support.reaching import must_reach, reached
from support.vipr import vipr_verdict
from support.vipr_files import EVERY_RULE, random_program


def chain(length):
    """Each step cites the one before, and weakens it."""
    head = f"VER 1.0 VAR 1 x INT 0 OBJ min 1 0 1 CON 1 0 c G 0 OBJ RTP range -{length} inf SOL 0"
    steps = [f"d G -{i + 1} OBJ {{ lin 1 {i} 1 }} -1" for i in range(length)]
    return "\n".join([head, f"DER {length}", *steps])


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr("certlra.formats.text.CHUNK_BYTES", 7)


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_pieces_may_end_anywhere(write, compress):
    def verdict(text):
        return check_vipr_file(str(write(compress(text.replace("\n", "\r\n").encode()), "f.vipr")))

    assert verdict(EVERY_RULE) == ("verified", "optimal 2")
    assert verdict("\n" * 20 + EVERY_RULE.replace("cut L 2", "cut L 1"))[1].startswith("line 35:")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_a_pipe_is_read_once(tmp_path):
    os.mkfifo(path := tmp_path / "f.vipr")
    threading.Thread(target=path.write_text, args=[EVERY_RULE], daemon=True).start()
    assert check_vipr_file(str(path)) == ("verified", "optimal 2")


@pytest.mark.usefixtures("small_pieces")
def test_the_limit_on_size_spares_derivations_but_not_their_lines(monkeypatch, write):
    monkeypatch.setattr("certlra.vipr.words.MOST_CHARACTERS", 200)
    assert check_vipr_file(str(write(chain(50), "f.vipr")))[0] == "verified"
    for text in ("\n" * 200 + chain(1), chain(50).replace("-1\n", "-1 ")):
        with pytest.raises(InputError, match="past the limit of 200 characters"):
            check_vipr_file(str(write(text, "f.vipr")))


def test_memory_follows_the_live_constraints(monkeypatch, write):
    monkeypatch.setattr("certlra.formats.text.CHUNK_BYTES", 1000)
    monkeypatch.setattr(translation, "stage_characters", lambda statement: 2000)

    def peak(length):
        path = str(write(chain(length), "f.vipr"))
        check_vipr_file(path)  # fills the caches of numbers
        tracemalloc.start()
        try:
            assert check_vipr_file(path) == ("verified", f"-{length} <= optimum <= inf")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    long = min(peak(1200), peak(1200))  # in one, the interpreter may enlarge a table of its own
    assert long - peak(200) < 1000 * 40  # a constraint that is kept takes over 500 bytes


def unfinished(text, random):
    """Some sums lose their multipliers, and some have them rounded."""

    def reason(match):
        words, kind = match[1].split(), random.choice(["lin", "weak", "incomplete"])
        if kind == "incomplete":
            return f"{{ lin incomplete {' '.join(words[1::2])} }}"
        if kind == "weak":
            words[2::2] = [str(round(Fraction(word), 3)) for word in words[2::2]]
            words[2::2] = [word if word != "0" else "1/1000" for word in words[2::2]]
            return f"{{ lin weak {{ 0 }} {' '.join(words)} }}"
        return match[0]

    return re.sub(r"{ lin (.*) }", reason, text)


@must_reach("verified", "rejected")
@given(st.randoms(use_true_random=True))
def test_random_proofs_in_any_stages_and_unfinished(random):
    text = vipr_export(source_of("random.lra", random_program(random), Budget()), None, Budget())
    answer, size = vipr_verdict(text), random.choice([0, 300, 10**6])
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(translation, "stage_characters", lambda statement: size)
        text = unfinished(text, random)
        assert check_vipr("f", text) == ("verified", answer)
        head, tail = text.split("\nDER ")
        place = random.choice(list(re.finditer(r"(?<= )[GLE] \S+", tail)))
        other = f"{random.choice('GLE')} {Fraction(place[0][2:]) + random.randint(-1, 1)}"
        damaged = tail[: place.start()] + other + tail[place.end() :]
        outcome, detail = check_vipr("f", f"{head}\nDER {damaged}")
    reached(outcome)
    assert "the checker says" not in detail  # the translation and the checker agree on each step

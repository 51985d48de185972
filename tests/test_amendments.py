"""The amendments must match the C that this version of mypyc writes."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

amended = runpy.run_path(str(Path(__file__).parents[1] / "native" / "amendments.py"))["amended"]

SAMPLE = """
from typing import final
from librt.vecs import vec
from mypy_extensions import i64, mypyc_attr

@final
@mypyc_attr(acyclic=True)
class Plain:
    def __init__(self) -> None:
        self.items = vec[i64]([0])

    def put(self, index: i64, item: i64) -> None:
        self.items[index] = item

    def size(self) -> float:
        return float(self.items[0])

@final
class Linked:
    def __init__(self, other: "Linked | None") -> None:
        self.other = other
"""


def function(source, name):
    start = source.index(name, source.index("#include"))
    while source[source.index(")", start) + 1] == ";":  # a prototype
        start = source.index(name, start + 1)
    return source[start : source.index("\n}\n", start)]


@pytest.mark.slow
def test_each_amendment_finds_its_place(tmp_path):
    (tmp_path / "sample.py").write_text(SAMPLE)
    program = "from mypyc.build import mypycify; mypycify(['sample.py'])"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment, check=True)
    before = (tmp_path / "build" / "__native.c").read_text()
    after = amended(before)
    for name, text, is_before, is_after in [
        ("CPyDef_Plain___put(", "PyExc_IndexError", True, False),
        ("CPyDef_Plain___put(", "CHECKED(", False, True),
        ("CPyDef_Plain___put(", "_INCREF", True, False),
        ("CPyDef_Plain___size(", "FLOAT_FROM_TAGGED(", False, True),
        ("Plain_dealloc(", "TRASHCAN", True, False),
        ("Linked_dealloc(", "TRASHCAN", True, True),
        ("CPyDef___top_level__(", "NOTATION; /* 'typing'", False, True),
        ("CPyDef___top_level__(", "NOTATION; /* 'librt.vecs'", False, False),
    ]:
        found = (text in function(before, name), text in function(after, name))
        assert found == (is_before, is_after), (name, text)
    for start in [
        "PyObject *CPyPy_Plain___put(",
        "char CPyDef___top_level__(",
        "static int\nPlain_set_",
    ]:
        assert "\nCOLD " + start in after
    assert "COLD char CPyDef_Plain___put(" not in after

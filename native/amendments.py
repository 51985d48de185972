"""Amends the C that mypyc writes for the solver. The checker is compiled from mypyc's own output.

mypyc gives each access to a `vec` a path for a negative index and a path that raises IndexError,
and holds a reference around each write. The solver needs none of the three, and they keep the C
compiler from inlining and from holding values in registers. The bounds check itself stays: an index
that is out of range, which is a bug, ends the process. Code that does not match is left as it is.
A small integer also becomes a float with no call.

mypyc 2.5 also frees an `acyclic` object through CPython's trashcan, which writes to the collector's
header. Such an object has none, so freeing one deep within others would corrupt memory.

The C compiler inlines only until the file has grown by some share. To leave that share to the
loops, the code that runs once, or only when called from interpreted code, is marked as cold.

Lastly, the imports that only annotations need are sent to `certlra.support.notation`.
"""

import re

PREAMBLE = """\
#define INDEX_FAULT Py_FatalError("an index is out of range, which is a bug in certlra")
#define CHECKED(index, length) \\
    (unlikely((uint64_t)(index) >= (uint64_t)(length)) ? (INDEX_FAULT, 0) : (index))
#define FLOAT_FROM_TAGGED(n) \\
    (CPyTagged_CheckShort(n) ? (double)((Py_ssize_t)(n) >> 1) : CPyFloat_FromTagged(n))
#ifdef __GNUC__
#define COLD __attribute__((cold))
#else
#define COLD
#endif
#define NOTATION PyUnicode_InternFromString("certlra.support.notation")
"""
INDEX_CHECK = re.compile(
    r"    (?P<fits>\w+) = (?:\(uint64_t\))?(?P<index>\w+) < \(uint64_t\)(?P<length>\w+);\n"
    r"    if \((?P=fits)\) goto (?P<direct>CPyL\d+);\n"
    r"    (?P<wrapped>\w+) = \(int64_t\)\(\(uint64_t\)(?P=index) \+ \(uint64_t\)(?P=length)\);\n"
    r"    \w+ = \(uint64_t\)(?P=wrapped) < \(uint64_t\)(?P=length);\n"
    r"(?:    .*\n)+"
    r"(?:(?P<fault>CPyL\d+): ;\n)?"
    r"    PyErr_SetNone\(PyExc_IndexError\);\n"
    r"(?:    .*\n)+"
    r"CPyL\d+: ;\n"
    r"    (?P<result>\w+) = (?P=wrapped);\n"
    r"    goto CPyL\d+;\n"
    r"(?P=direct): ;\n"
    r"    (?P=result) = (?P=index);\n"
    r"CPyL\d+: ;\n"
)
# Between these two there is no call and no jump, so nothing can free the array.
HELD_FOR_NOTHING = re.compile(
    r"(?<=;\n)(?P<load>    (?P<array>cpy_r_r\d+) = \(\(\w+ \*\)\w+\)->\w+;\n)"
    r"    VEC_(?P<kind>[A-Z0-9]+)_INCREF\((?P=array)\);\n"
    r"(?P<body>(?:    (?:cpy_r_\w+|\*\((?:u?int\d+_t|double|char) \*\)\w+) = "
    r"(?:(?!(?!CHECKED)\b\w+\().)*\n)+)"
    r"    VEC_(?P=kind)_DECREF\((?P=array)\);\n"
)
NOTATION_MODULE = re.compile(
    r"CPyStatics\[\d+\](?=; /\* '(?:typing|mypy_extensions|collections\.abc)' \*/\n"
    r"    \w+ = \w+_globals;\n    \w+ = CPyImport_ImportFromMany\()"
)
COLD_FUNCTION = re.compile(
    r"^(?=PyObject \*CPyPy_.*\{$|char CPyDef_\w*__top_level__\(void\) \{$"
    r"|static (?:PyObject \*|int)\n\w+_[gs]et_\w+\(.*void \*closure\)\n\{$)",
    re.MULTILINE,
)
DEALLOCATOR = re.compile(r"^\w+_dealloc\(.*\)\n\{\n(?:.*\n)*?\}\n", re.MULTILINE)
TRASHCAN = re.compile(r"    CPy_TRASHCAN_(?:BEGIN|END)\(.*\n")


def amended(source: str) -> str:
    """The same C, for code that never gives a `vec` a negative index."""
    source = DEALLOCATOR.sub(_trashcan_only_if_collected, source)
    source = COLD_FUNCTION.sub("COLD ", source)
    source = source.replace(" = CPyFloat_FromTagged(cpy_r_", " = FLOAT_FROM_TAGGED(cpy_r_")
    source = NOTATION_MODULE.sub("NOTATION", source)
    source = INDEX_CHECK.sub(_one_check, source)
    return PREAMBLE + HELD_FOR_NOTHING.sub(r"\g<load>\g<body>", source)


def _trashcan_only_if_collected(match: re.Match[str]) -> str:
    return match[0] if "PyObject_GC_UnTrack" in match[0] else TRASHCAN.sub("", match[0])


def _one_check(match: re.Match[str]) -> str:
    # Blocks that can no longer be reached still jump to the label of the fault.
    label = f" if (0) {{ {match['fault']}: INDEX_FAULT; }}" if match["fault"] else ""
    return f"    {match['result']} = CHECKED({match['index']}, {match['length']});{label}\n"

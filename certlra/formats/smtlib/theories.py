"""The sorts of the operators on arrays, bit-vectors, floating-point numbers and strings."""

from typing import Final

from certlra.formats.smtlib.sorts import ARRAY, BIT_VECTOR, FLOATING_POINT, Sorts
from certlra.formats.smtlib.symbols import Signature

# Under what they are about: the names, and the sorts of their parameters and then of their value.
# A sort in small letters is one of PATTERNS. `...` repeats the parameter before it.
OPERATORS: Final = {
    "an array": {
        "select": "array 'index 'item",
        "store": "array 'index 'item array",
        "const": "'item array",
    },
    "a bit-vector": {
        "bvneg bvnot": "bits bits",
        "bvadd bvand bvmul bvor bvxor": "bits bits ... bits",
        "bvashr bvlshr bvnand bvnor bvsdiv bvshl bvsmod bvsrem bvsub": "bits bits bits",
        "bvudiv bvurem bvxnor": "bits bits bits",
        "bvsge bvsgt bvsle bvslt bvuge bvugt bvule bvult": "bits bits Bool",
        "bvsaddo bvsdivo bvsmulo bvssubo bvuaddo bvumulo bvusubo": "bits bits Bool",
        "bvnego": "bits Bool",
        "bvcomp": "bits bits bit",
        "bv2int bv2nat sbv_to_int ubv_to_int": "bits Int",
        "concat": "bits bits ... new",
        "_bv": "new",
        "_int2bv _int_to_bv _nat2bv": "Int new",
        "_extract _repeat _sign_extend _zero_extend": "bits new",
        "_rotate_left _rotate_right": "bits bits",
    },
    "floating point": {
        "RNA RNE RTN RTP RTZ roundNearestTiesToAway roundNearestTiesToEven": "RoundingMode",
        "roundTowardNegative roundTowardPositive roundTowardZero": "RoundingMode",
        "fp": "bit bits bits new",
        "fp.abs fp.neg": "float float",
        "fp.max fp.min fp.rem": "float float float",
        "fp.roundToIntegral fp.sqrt": "RoundingMode float float",
        "fp.add fp.div fp.mul fp.sub": "RoundingMode float float float",
        "fp.fma": "RoundingMode float float float float",
        "fp.eq fp.geq fp.gt fp.leq fp.lt": "float float ... Bool",
        "fp.isInfinite fp.isNaN fp.isNegative fp.isNormal fp.isPositive": "float Bool",
        "fp.isSubnormal fp.isZero": "float Bool",
        "fp.to_real": "float Real",
        "_fp.to_sbv _fp.to_ubv": "RoundingMode float new",
        "_+oo _+zero _-oo _-zero _NaN": "new",
        "_to_fp": "RoundingMode Real new",
        "_to_fp_unsigned": "RoundingMode bits new",
    },
    "a string": {
        "str.++": "String String ... String",
        "str.< str.<=": "String String ... Bool",
        "str.contains str.prefixof str.suffixof": "String String Bool",
        "str.len str.to.int str.to_code str.to_int": "String Int",
        "int.to.str str.from_code str.from_int": "Int String",
        "str.is_digit": "String Bool",
        "str.at": "String Int String",
        "str.substr": "String Int Int String",
        "str.indexof": "String String Int Int",
        "str.replace str.replace_all": "String String String String",
        "str.replace_re str.replace_re_all": "String RegLan String String",
        "str.to.re str.to_re": "String RegLan",
        "str.in.re str.in_re": "String RegLan Bool",
        "re.all re.allchar re.none re.nostr": "RegLan",
        "re.* re.+ re.comp re.opt _re.^ _re.loop": "RegLan RegLan",
        "re.++ re.diff re.inter re.union": "RegLan RegLan ... RegLan",
        "re.range": "String String RegLan",
        "re.loop": "RegLan Int Int RegLan",
    },
}
# `new` is not among them, since it is computed. A name that takes indexes starts with `_`.
PATTERNS: Final = {
    "array": [ARRAY, "'index", "'item"],
    "bit": [BIT_VECTOR, "1"],
    "bits": [BIT_VECTOR, "'width"],
    "float": [FLOATING_POINT, "'exponent", "'significand"],
}
MAKE_FLOATS: Final = ("+oo", "+zero", "-oo", "-zero", "NaN", "to_fp", "to_fp_unsigned")
BY_NAME: Final = {
    name: (subject, sorts)
    for subject, table in OPERATORS.items()
    for names, sorts in table.items()
    for name in names.split()
}


def is_operator(name: str, index_count: int) -> bool:
    if index_count == 0:
        return name in BY_NAME and not name.startswith("_")
    takes_two = name in MAKE_FLOATS or name == "extract" or name == "re.loop"
    return _key(name) in BY_NAME and name != "bv" and index_count == (2 if takes_two else 1)


def literal(sorts: Sorts, token: str) -> Signature | None:
    if token.startswith('"'):
        return Signature(token, [], "String", "a string")
    digits = token[2:]
    if token.startswith("#b") and digits and not digits.strip("01"):
        return Signature(token, [], _bits(sorts, len(digits)), "a bit-vector")
    if token.startswith("#x") and digits and not digits.strip("0123456789ABCDEFabcdef"):
        return Signature(token, [], _bits(sorts, 4 * len(digits)), "a bit-vector")
    return None


def signature(sorts: Sorts, name: str, indexes: list[int], given: list[str]) -> Signature | None:
    """Of an operator, for arguments of the given sorts. None if its indexes do not suit them."""
    subject, text = BY_NAME[_key(name) if indexes else name]
    *words, last = text.split()
    if "..." in words:
        words = words[:1] * max(2, len(given))
    parameters = [_pattern(sorts, word) for word in words]
    heads = [sorts.parts(sort)[0] for sort in given]
    if name == "concat" or name == "fp":  # each argument has a width of its own
        for index in range(1 if name == "fp" else 0, min(len(given), len(parameters))):
            parameters[index] = given[index] if heads[index] == BIT_VECTOR else parameters[index]
    elif name == "to_fp" and len(given) == 1:
        parameters = [_bits(sorts, sum(indexes))]
    elif name == "to_fp" and len(given) == 2 and heads[1] in (BIT_VECTOR, FLOATING_POINT):
        parameters[1] = given[1]
    widths = [int(sorts.parts(given[i])[1]) for i in range(len(given)) if heads[i] == BIT_VECTOR]
    sort = _new_sort(sorts, name, indexes, widths) if last == "new" else _pattern(sorts, last)
    head = f"(_ {name} {' '.join([str(index) for index in indexes])})" if indexes else name
    return Signature(head, parameters, sort, subject) if sort else None


def _key(indexed: str) -> str:
    is_number = indexed.startswith("bv") and indexed[2:].isdigit() and indexed.isascii()
    return "_bv" if is_number else "_" + indexed


def _pattern(sorts: Sorts, word: str) -> str:
    parts = PATTERNS.get(word, [word])
    return sorts.applied(parts[0], parts[1:])


def _bits(sorts: Sorts, width: int) -> str:
    return sorts.applied(BIT_VECTOR, [str(width)]) if width > 0 else ""


def _new_sort(sorts: Sorts, name: str, indexes: list[int], widths: list[int]) -> str:
    """Empty if there is none."""
    if name == "fp":
        indexes = [widths[1], widths[2] + 1] if len(widths) == 3 else [0]
    if name == "fp" or name in MAKE_FLOATS:
        is_sort = min(indexes) > 0
        return sorts.applied(FLOATING_POINT, [str(index) for index in indexes]) if is_sort else ""
    width = sum(widths)
    if name == "extract":
        return _bits(sorts, indexes[0] - indexes[1] + 1) if indexes[0] < width else ""
    if name == "concat" or name.endswith("_extend"):
        return _bits(sorts, width + sum(indexes))
    return _bits(sorts, width * indexes[0] if name == "repeat" else indexes[0])

"""The sorts of the operators on arrays, bit-vectors, floating-point numbers and strings.

All are opaque, so what matters to soundness is only that a result said to be an Int is one.
"""

from certlra_check.kernel.notation import Final
from certlra_check.readers.functions import OpaqueFunction
from certlra_check.readers.numerals import is_digits
from certlra_check.readers.operators import Element, Value
from certlra_check.readers.sorts import (
    ARRAY,
    BOOL,
    INDEX,
    INT,
    ITEM,
    LANGUAGE,
    REAL,
    ROUNDING,
    STRING,
    Sort,
    indexed_sort,
    parameter,
)

Signature = tuple[list[Sort], Sort]

BITS: Final = Sort("_ BitVec", [parameter("width")], is_foreign=True)
FLOAT: Final = Sort("_ FloatingPoint", [parameter("exponent"), parameter("digits")], True)
SIGNATURES: list[tuple[str, list[Sort], Sort]] = [
    ("select", [ARRAY, INDEX], ITEM),
    ("store", [ARRAY, INDEX, ITEM], ARRAY),
    ("const", [ITEM], ARRAY),
    ("bvnot bvneg", [BITS], BITS),
    ("bvand bvor bvxor bvadd bvmul bvsub bvnand bvnor bvxnor bvshl bvlshr", [BITS, BITS], BITS),
    ("bvashr bvudiv bvurem bvsdiv bvsrem bvsmod", [BITS, BITS], BITS),
    ("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", [BITS, BITS], BOOL),
    ("bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo", [BITS, BITS], BOOL),
    ("bvnego", [BITS], BOOL),
    ("bvcomp", [BITS, BITS], indexed_sort("BitVec", [1])),
    ("bv2nat bv2int ubv_to_int sbv_to_int", [BITS], INT),
    ("RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway", [], ROUNDING),
    ("roundTowardPositive roundTowardNegative roundTowardZero", [], ROUNDING),
    ("fp.abs fp.neg", [FLOAT], FLOAT),
    ("fp.rem fp.min fp.max", [FLOAT, FLOAT], FLOAT),
    ("fp.sqrt fp.roundToIntegral", [ROUNDING, FLOAT], FLOAT),
    ("fp.add fp.sub fp.mul fp.div", [ROUNDING, FLOAT, FLOAT], FLOAT),
    ("fp.fma", [ROUNDING, FLOAT, FLOAT, FLOAT], FLOAT),
    ("fp.leq fp.lt fp.geq fp.gt fp.eq", [FLOAT, FLOAT], BOOL),
    ("fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN", [FLOAT], BOOL),
    ("fp.isNegative fp.isPositive", [FLOAT], BOOL),
    ("fp.to_real", [FLOAT], REAL),
    ("str.++", [STRING, STRING], STRING),
    ("str.len str.to_code str.to_int str.to.int", [STRING], INT),
    ("str.from_code str.from_int int.to.str", [INT], STRING),
    ("str.< str.<= str.prefixof str.suffixof str.contains", [STRING, STRING], BOOL),
    ("str.is_digit", [STRING], BOOL),
    ("str.at", [STRING, INT], STRING),
    ("str.substr", [STRING, INT, INT], STRING),
    ("str.indexof", [STRING, STRING, INT], INT),
    ("str.replace str.replace_all", [STRING, STRING, STRING], STRING),
    ("str.replace_re str.replace_re_all", [STRING, LANGUAGE, STRING], STRING),
    ("str.to_re str.to.re", [STRING], LANGUAGE),
    ("str.in_re str.in.re", [STRING, LANGUAGE], BOOL),
    ("re.none re.nostr re.all re.allchar", [], LANGUAGE),
    ("re.* re.+ re.opt re.comp", [LANGUAGE], LANGUAGE),
    ("re.++ re.union re.inter re.diff", [LANGUAGE, LANGUAGE], LANGUAGE),
    ("re.range", [STRING, STRING], LANGUAGE),
    ("re.loop", [LANGUAGE, INT, INT], LANGUAGE),
]
BY_NAME: Final = {name: (row[1], row[2]) for row in SIGNATURES for name in row[0].split()}
# These take two or more arguments of one sort.
CHAINED: Final = frozenset(
    """bvand bvor bvxor bvadd bvmul fp.leq fp.lt fp.geq fp.gt fp.eq str.++ str.< str.<= re.++
    re.union re.inter re.diff""".split()  # noqa: SIM905
)
DIGITS: Final = {"#b": ("01", 1), "#x": ("0123456789abcdefABCDEF", 4)}  # and the bits in each


def literal(token: str) -> OpaqueFunction | None:
    """The string or the bit-vector that a token spells, if any."""
    if token.startswith('"'):
        return OpaqueFunction(token, [], STRING)
    digits, bits = DIGITS.get(token[:2], ("", 0))
    if len(token) > 2 and all(digit in digits for digit in token[2:]):
        return OpaqueFunction(token, [], _bits(bits * len(token[2:])))
    return None


def operator(name: str, indexes: list[int], values: list[Value]) -> OpaqueFunction | None:
    """The function that `name` or `(_ name index ...)` is for these arguments, if any."""
    sorts = [value.sort if isinstance(value, Element) else REAL for value in values]
    signature = _indexed(name, indexes, sorts) if indexes else _plain(name, sorts)
    if signature is None or min(indexes, default=0) < 0:
        return None
    head = f"(_ {name} {' '.join([str(index) for index in indexes])})" if indexes else name
    return OpaqueFunction(head, signature[0], signature[1])


def _plain(name: str, sorts: list[Sort]) -> Signature | None:
    """That of an operator with no index."""
    widths = _widths(sorts)
    if name == "concat" and len(widths) == len(sorts) >= 2:
        return sorts, _bits(sum(widths))
    if name == "fp" and len(widths) == len(sorts) == 3 and widths[0] == 1:
        return sorts, indexed_sort("FloatingPoint", [widths[1], widths[2] + 1])
    if name in CHAINED and len(sorts) > 2:
        return BY_NAME[name][0][:1] * len(sorts), BY_NAME[name][1]
    return BY_NAME.get(name)


def _indexed(name: str, indexes: list[int], sorts: list[Sort]) -> Signature | None:
    """That of an operator with one index or more."""
    first, last, width = indexes[0], indexes[-1], sum(_widths(sorts))
    if len(indexes) == 1:
        if name.startswith("bv") and is_digits(name[2:]):
            return [], _bits(first)
        if name in ("int2bv", "nat2bv", "int_to_bv"):
            return [INT], _bits(first)
        if name in ("zero_extend", "sign_extend"):
            return [BITS], _bits(width + first)
        if name == "repeat":
            return [BITS], _bits(width * first)
        if name in ("rotate_left", "rotate_right"):
            return [BITS], BITS
        if name in ("fp.to_ubv", "fp.to_sbv"):
            return [ROUNDING, FLOAT], _bits(first)
        if name == "re.^":
            return [LANGUAGE], LANGUAGE
    if len(indexes) == 2:
        if name == "extract" and width > first:
            return [BITS], _bits(first - last + 1)
        if name in ("+zero", "-zero", "+oo", "-oo", "NaN"):
            return [], indexed_sort("FloatingPoint", indexes)
        if name == "to_fp" and len(sorts) == 1:
            return [_bits(first + last)], indexed_sort("FloatingPoint", indexes)
        if name == "to_fp" and len(sorts) == 2:
            source = {BITS.head: BITS, FLOAT.head: FLOAT}.get(sorts[1].head, REAL)
            return [ROUNDING, source], indexed_sort("FloatingPoint", indexes)
        if name == "to_fp_unsigned":
            return [ROUNDING, BITS], indexed_sort("FloatingPoint", indexes)
        if name == "re.loop":
            return [LANGUAGE], LANGUAGE
    return None


def _bits(width: int) -> Sort:
    """(_ BitVec width)"""
    return indexed_sort("BitVec", [width])


def _widths(sorts: list[Sort]) -> list[int]:
    """Those of the sorts that are of bit-vectors."""
    return [int(sort.arguments[0].head) for sort in sorts if sort.head == BITS.head]

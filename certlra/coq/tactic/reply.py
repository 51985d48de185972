"""What the plugin is told. A reply is one line, whose fields are parted by tabs.

| first field | the others |
|---|---|
| `proof` | a term that proves the goal |
| `split` | none. The goal is a conjunction, to be taken one side at a time |
| `open` | why it is open if all facts are in context; why if some are not; proofs of the facts |
| `error` | the cause |

A term is an S-expression with every argument written. A name with a dot is the end of one in Coq's
library, and any other is from `theories`. `$3` is a subterm of the request. `#101`
is a `positive` in binary, and `+101` and `-101` are in `Z`. `(list TYPE ITEM ...)` is a list, and
`(type TERM)` a term's type. `(let TYPE VALUE BODY)` binds `^1`, with `^2` for the let around it.
`(vm TEST)` proves by the virtual machine that a Boolean is true. A message has terms in braces.
"""

from collections.abc import Sequence

from certlra.coq.reification import Reification
from certlra.coq.spelling import WHOLE, Spelling
from certlra.coq.syntax import BOOLEAN, INTEGER, PROP, RATIONAL, REAL, CoqTerm

REAL_TYPE = "RbaseSymbolsImpl.R"
# It is put together where it is used, so that no file of ours has to load the real numbers.
REAL_FIELD = (
    f"(leibniz_field {REAL_TYPE} RbaseSymbolsImpl.Rlt Rdefinitions.IZR RbaseSymbolsImpl.Rplus"
    " RbaseSymbolsImpl.Rmult Rdefinitions.Rminus RbaseSymbolsImpl.Ropp RinvImpl.Rinv"
    " RealField.RTheory Raxioms.Rinv_l Rdefinitions.total_order_T RIneq.Rlt_irrefl"
    " Raxioms.Rlt_trans Raxioms.Rplus_lt_compat_l RIneq.Rmult_lt_0_compat RIneq.plus_IZR"
    " RIneq.mult_IZR RIneq.IZR_lt)"
)
TYPES = {
    REAL: REAL_TYPE,
    RATIONAL: "QArith_base.Q",
    INTEGER: WHOLE,
    PROP: "(type Logic.True)",
    BOOLEAN: "Datatypes.bool",
}


class _Explicit(Spelling):
    def positive(self, number: int) -> str:
        return f"#{number:b}"

    def whole(self, number: int) -> str:
        return f"{number:+b}" if number else "BinNums.Z0"

    def whole_argument(self, number: int) -> str:
        return self.whole(number)

    def listed(self, kind: str, items: Sequence[str]) -> str:
        terms = [f"({item})" if " " in item and item[0] != "(" else item for item in items]
        return f"(list {' '.join([kind, *terms])})"

    def pair(self, kinds: str, first: str, second: str) -> str:
        return f"(Datatypes.pair {kinds} {first} {second})"

    def leaf(self, kind: str) -> str:
        return f"(Leaf {kind})"

    def node(self, kind: str, left: str, item: str, right: str) -> str:
        return f"(Node {kind} {left} {item} {right})"


EXPLICIT = _Explicit()


def environment(data: Reification, field: str, names: dict[CoqTerm, str]) -> str:
    trees = []
    for sort, kind in TYPES.items():
        items = data.placed(sort, names)
        if sort == REAL and not items:
            trees.append(f"(Leaf (number {field}))")
        else:
            trees.append(EXPLICIT.tree(kind, items, next(iter(items.values()), "")))
    return f"(environment_with {field} {' '.join(trees)})"

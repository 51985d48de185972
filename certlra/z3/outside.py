"""z3py's names for what is outside the logic. To call one is an error that says so."""

from collections.abc import Callable
from typing import NoReturn

from certlra.z3.z3types import Z3Exception, outside_the_logic

THEORIES = {
    "quantifiers": "ForAll Exists Lambda Var RealVar MultiPattern substitute_vars",
    "bit-vectors": """BitVec BitVecs BitVecVal BitVecSort BV2Int Int2BV Concat Extract ULT ULE UGT
        UGE UDiv URem SRem LShR RotateLeft RotateRight SignExt ZeroExt RepeatBitVec BVRedAnd
        BVRedOr""",
    "arrays": "Array ArraySort Select Store Update K Map Default AsArray",
    "sets": """SetSort EmptySet FullSet SetAdd SetDel SetUnion SetIntersect SetDifference
        SetComplement IsMember IsSubset""",
    "datatypes": "Datatype CreateDatatypes TupleSort DisjointSum FiniteDomainSort FiniteDomainVal",
    "strings": """String Strings StringVal StringSort SeqSort CharSort CharVal Length Contains
        PrefixOf SuffixOf SubString SubSeq IndexOf Replace StrToInt IntToStr Empty Full Unit Re
        ReSort InRe Union Intersect Star Plus Option Range Loop Complement""",
    "floating point": "FP FPs FPVal FPSort Float16 Float32 Float64 Float128 RNE RNA RTZ RTP RTN",
    "irrational numbers": "Sqrt Cbrt",
    "recursion": "RecFunction RecAddDefinition Fixedpoint TransitiveClosure",
    "special relations": "PartialOrder LinearOrder TreeOrder PiecewiseLinearOrder",
}
MACHINERY = "Goal Probe Cond When FailIf Simplifier OnClause UserPropagateBase describe_tactics"
# No value here is of these kinds, but a program may ask.
TESTS = """is_algebraic_value is_array is_array_sort is_as_array is_bv is_bv_sort is_bv_value
    is_const_array is_finite_domain is_fp is_fp_value is_pattern is_probe is_quantifier is_re
    is_select is_seq is_store is_string is_string_value is_var"""
CLASSES = "AlgebraicNumRef ArrayRef BitVecNumRef BitVecRef FPNumRef FPRef QuantifierRef SeqRef"


def not_offered(name: str) -> Z3Exception:
    return Z3Exception(f"{name} belongs to Z3's own machinery, which certlra does not have")


def _refusing(name: str, theory: str = "") -> type:
    """A class, so that a program can also derive from it, or test for it."""

    def refuse(*_: object, **__: object) -> NoReturn:
        raise outside_the_logic(f"{name}, which is for {theory},") if theory else not_offered(name)

    return type(name, (), {"__init__": refuse})


def stand_ins() -> dict[str, Callable[..., object]]:
    return {
        **{name: _refusing(name, of) for of, names in THEORIES.items() for name in names.split()},
        **{name: _refusing(name) for name in MACHINERY.split()},
        **{name: _refusing(name, "another theory") for name in CLASSES.split()},
        **{name: lambda value: False for name in TESTS.split()},
    }

"""The built-in operators, and how each is spelled."""

from certlra.z3 import z3consts

TRUE, FALSE, NUMERAL = z3consts.Z3_OP_TRUE, z3consts.Z3_OP_FALSE, z3consts.Z3_OP_ANUM
EQ, DISTINCT, ITE = z3consts.Z3_OP_EQ, z3consts.Z3_OP_DISTINCT, z3consts.Z3_OP_ITE
AND, OR, NOT = z3consts.Z3_OP_AND, z3consts.Z3_OP_OR, z3consts.Z3_OP_NOT
XOR, IMPLIES = z3consts.Z3_OP_XOR, z3consts.Z3_OP_IMPLIES
LE, GE, LT, GT = z3consts.Z3_OP_LE, z3consts.Z3_OP_GE, z3consts.Z3_OP_LT, z3consts.Z3_OP_GT
ADD, SUB, MINUS = z3consts.Z3_OP_ADD, z3consts.Z3_OP_SUB, z3consts.Z3_OP_UMINUS
MUL, POWER = z3consts.Z3_OP_MUL, z3consts.Z3_OP_POWER
DIV, IDIV, MOD = z3consts.Z3_OP_DIV, z3consts.Z3_OP_IDIV, z3consts.Z3_OP_MOD
TO_REAL, TO_INT, IS_INT = z3consts.Z3_OP_TO_REAL, z3consts.Z3_OP_TO_INT, z3consts.Z3_OP_IS_INT
AT_MOST, AT_LEAST = z3consts.Z3_OP_PB_AT_MOST, z3consts.Z3_OP_PB_AT_LEAST
PB_LE, PB_GE, PB_EQ = z3consts.Z3_OP_PB_LE, z3consts.Z3_OP_PB_GE, z3consts.Z3_OP_PB_EQ
CONSTRUCTOR, UNINTERPRETED = z3consts.Z3_OP_DT_CONSTRUCTOR, z3consts.Z3_OP_UNINTERPRETED

PSEUDO_BOOLEAN = (AT_MOST, AT_LEAST, PB_LE, PB_GE, PB_EQ)
QUOTIENTS = (DIV, IDIV, MOD)
# In SMT-LIB, and in Python.
SPELLINGS = {
    TRUE: ("true", "True"),
    FALSE: ("false", "False"),
    EQ: ("=", "=="),
    DISTINCT: ("distinct", "Distinct"),
    ITE: ("ite", "If"),
    AND: ("and", "And"),
    OR: ("or", "Or"),
    XOR: ("xor", "Xor"),
    NOT: ("not", "Not"),
    IMPLIES: ("=>", "Implies"),
    LE: ("<=", "<="),
    GE: (">=", ">="),
    LT: ("<", "<"),
    GT: (">", ">"),
    ADD: ("+", "+"),
    SUB: ("-", "-"),
    MINUS: ("-", "-"),
    MUL: ("*", "*"),
    DIV: ("/", "/"),
    IDIV: ("div", "/"),
    MOD: ("mod", "%"),
    POWER: ("**", "**"),
    TO_REAL: ("to_real", "ToReal"),
    TO_INT: ("to_int", "ToInt"),
    IS_INT: ("is_int", "IsInt"),
    AT_MOST: ("at-most", "AtMost"),
    AT_LEAST: ("at-least", "AtLeast"),
    PB_LE: ("pble", "PbLe"),
    PB_GE: ("pbge", "PbGe"),
    PB_EQ: ("pbeq", "PbEq"),
}

"""z3py's interface, for linear arithmetic, Booleans and functions. Every answer is checked.

As in z3py, `from certlra.z3 import *` also brings a few standard modules, which programs rely on.
"""

import copy
import io
import math
import os
import sys
from fractions import Fraction

from certlra.z3 import outside, z3consts, z3types, z3util
from certlra.z3.building import (
    Abs,
    And,
    AtLeast,
    AtMost,
    Bool,
    Bools,
    BoolSort,
    BoolVal,
    BoolVector,
    Const,
    Consts,
    DeclareSort,
    Distinct,
    EnumSort,
    FreshBool,
    FreshConst,
    FreshFunction,
    FreshInt,
    FreshReal,
    Function,
    If,
    Implies,
    Int,
    Ints,
    IntSort,
    IntVal,
    IntVector,
    IsInt,
    Not,
    Or,
    PbEq,
    PbGe,
    PbLe,
    Product,
    Q,
    RatVal,
    Real,
    Reals,
    RealSort,
    RealVal,
    RealVector,
    Sum,
    ToInt,
    ToReal,
    Xor,
    main_ctx,
    mk_not,
)
from certlra.z3.expressions import ArithRef, BoolRef, DatatypeRef, ExprRef, IntNumRef, RatNumRef
from certlra.z3.inspecting import (
    Z3_get_ast_id,
    eq,
    get_full_version,
    get_version,
    get_version_string,
    is_add,
    is_and,
    is_app,
    is_app_of,
    is_arith,
    is_arith_sort,
    is_ast,
    is_bool,
    is_const,
    is_distinct,
    is_div,
    is_eq,
    is_expr,
    is_false,
    is_func_decl,
    is_ge,
    is_gt,
    is_idiv,
    is_implies,
    is_int,
    is_int_value,
    is_is_int,
    is_le,
    is_lt,
    is_mod,
    is_mul,
    is_not,
    is_or,
    is_rational_value,
    is_real,
    is_sort,
    is_sub,
    is_to_int,
    is_to_real,
    is_true,
)
from certlra.z3.models import FuncEntry, FuncInterp, ModelRef
from certlra.z3.optimize import Optimize, OptimizeObjective
from certlra.z3.parameters import get_param, reset_params, set_option, set_param, set_pp_option
from certlra.z3.parsing import parse_smt2_file, parse_smt2_string
from certlra.z3.printing import pp, print_matrix
from certlra.z3.results import CheckSatResult, Statistics, sat, unknown, unsat
from certlra.z3.rewriting import simplify, substitute
from certlra.z3.solvers import SimpleSolver, Solver, SolverFor, prove, solve, solve_using
from certlra.z3.sorts import (
    ArithSortRef,
    AstRef,
    BoolSortRef,
    Context,
    DatatypeSortRef,
    FuncDeclRef,
    SortRef,
)
from certlra.z3.tactics import AndThen, OrElse, ParOr, ParThen, Repeat, Tactic, Then, TryFor, With
from certlra.z3.vectors import AstVector
from certlra.z3.z3consts import (
    Z3_ARRAY_SORT,
    Z3_BOOL_SORT,
    Z3_BV_SORT,
    Z3_DATATYPE_SORT,
    Z3_INT_SORT,
    Z3_L_FALSE,
    Z3_L_TRUE,
    Z3_L_UNDEF,
    Z3_OP_ADD,
    Z3_OP_AND,
    Z3_OP_ANUM,
    Z3_OP_DISTINCT,
    Z3_OP_DIV,
    Z3_OP_DT_CONSTRUCTOR,
    Z3_OP_EQ,
    Z3_OP_FALSE,
    Z3_OP_GE,
    Z3_OP_GT,
    Z3_OP_IDIV,
    Z3_OP_IFF,
    Z3_OP_IMPLIES,
    Z3_OP_IS_INT,
    Z3_OP_ITE,
    Z3_OP_LE,
    Z3_OP_LT,
    Z3_OP_MOD,
    Z3_OP_MUL,
    Z3_OP_NOT,
    Z3_OP_OR,
    Z3_OP_PB_AT_LEAST,
    Z3_OP_PB_AT_MOST,
    Z3_OP_PB_EQ,
    Z3_OP_PB_GE,
    Z3_OP_PB_LE,
    Z3_OP_POWER,
    Z3_OP_REM,
    Z3_OP_SUB,
    Z3_OP_TO_INT,
    Z3_OP_TO_REAL,
    Z3_OP_TRUE,
    Z3_OP_UMINUS,
    Z3_OP_UNINTERPRETED,
    Z3_OP_XOR,
    Z3_REAL_SORT,
    Z3_UNINTERPRETED_SORT,
)
from certlra.z3.z3types import Z3Exception

globals().update(outside.stand_ins())
z3 = sys.modules[f"{__name__}.z3"] = sys.modules[__name__]  # z3py keeps most of itself in `z3.z3`
# Every name here, but for the modules of this package that z3py does not have.
__all__ = [
    name
    for name in dir()
    if name.startswith("z3") or not (name.startswith("_") or f"{__name__}.{name}" in sys.modules)
]

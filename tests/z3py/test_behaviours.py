"""A table of small programs, which must do under certlra.z3 what they do under z3py."""

import contextlib
import io

import pytest
import z3

import certlra.z3

PRELUDE = """
x, y, z = Ints("x y z"); a, b = Reals("a b"); p, q, r = Bools("p q r")
f = Function("f", IntSort(), IntSort()); g = Function("g", IntSort(), RealSort(), BoolSort())
S = DeclareSort("S"); u, v = Consts("u v", S); h = Function("h", S, S)
Colour, (red, green, blue) = EnumSort("Colour", ["red", "green", "blue"]); k = Const("k", Colour)
paint = Function("paint", IntSort(), Colour)
s = Solver(); o = Optimize()
def model(*formulas):
    solver = Solver(); solver.add(*formulas); assert solver.check() == sat
    return solver.model()
def result(*formulas):
    solver = Solver(); solver.add(*formulas)
    return solver.check()
def names(items):
    return sorted(map(str, items))
"""

# Each line is some programs, with `  |  ` between them. The last statement of each gives its value.
TABLE = """
x + (y + z)  |  x - y - z  |  x - (y + z)  |  x + (y - z)  |  2*x*3  |  (x/2)*3  |  x/2/3  |  (x + 1) % 2
-(x + y)  |  --x  |  x*-2  |  +x  |  (-x)**2  |  x**y**z  |  abs(x)  |  Abs(-3)  |  x // 2  |  a % 2
x + a  |  x + 1.5  |  x == 2.0  |  a + 0.1  |  a + 1e-7  |  a*Fraction(1, 3)  |  x*Fraction(1, 3)  |  a + "1/3"
x/2.0  |  1/a  |  1 < x  |  x == IntVal(1)  |  a < IntVal(1)  |  x + True  |  x == None  |  x == [1]
p + 1  |  p + q  |  2*p  |  p*q  |  x*p  |  p*0  |  p*2.5  |  x - p  |  p - 1  |  p < 1  |  p == 1  |  p == a
p == True  |  p != q  |  p & q  |  p ^ q  |  ~p  |  (x < y) == p  |  (x == y) != p  |  sum([p, q])
And()  |  Or([])  |  And(p)  |  And(each for each in [p, q])  |  And({p})  |  Or([p], q)  |  And(1, p)  |  Not(x)
Implies(True, p)  |  If(p, 1, 2.5)  |  If(p, 1.5, x)  |  If(True, 1, 2)  |  If(p, True, 0)  |  If(p, u, x)
Sum()  |  Sum(1, 2.5)  |  Sum(x)  |  Sum([x, a, 1])  |  Sum([1.5, x])  |  Sum([p, q])  |  Product([2, 3])  |  Product(x, 2)
Distinct(x)  |  Distinct(x, a)  |  Distinct([x, y, 1])  |  Distinct(1, 2)  |  mk_not(Not(p))
AtMost(p, q, 1)  |  AtLeast([p, q, 1])  |  PbEq([(p, 1), (q, 2)], 2)  |  PbLe([(p, 1), (q, 1)], 1)  |  PbGe([(p, 3), (q, -2)], 1)
ToReal(x)  |  ToReal(p)  |  ToReal(a)  |  ToInt(a)  |  ToInt(x)  |  IsInt(a)  |  RealSort().cast(x)  |  BoolSort().cast(x)
IntVal("12")  |  IntVal(2.7)  |  IntVal("1/2")  |  RealVal(-1.5)  |  RealVal("1e3")  |  RealVal("x")  |  Q(2, 4)  |  BoolVal("")
Int(3)  |  Int("a b")  |  Ints("a, b")  |  Ints(["a", "b"])  |  IntVector("v", 2)  |  FreshInt().eq(FreshInt())
f  |  f(1)  |  f(a)  |  f(p)  |  f(x, y)  |  f([x])  |  g(x, y)  |  (f.arity(), f.domain(0), f.range(), f.name(), f.kind())
u == v  |  u == 1  |  u < v  |  k == red  |  (S.kind(), Colour.kind(), Colour.num_constructors(), x.sort() == IntSort())
(x + y).decl()(x, z)  |  (x + 1).children()  |  [e.decl().name() for e in (x, x != y, If(p, x, y), x/y, -x, IntVal(1))]
[e.decl().kind() for e in (x, red, p ^ q, x % 2, a/2, AtMost(p, 1), x >= 1)]  |  AtMost(p, q, 1).params()  |  x.arg(0)
bool(x == x)  |  bool(x == y)  |  bool(x != y)  |  bool(p)  |  bool(IntVal(1) == 1)  |  bool(IntVal(1) < 2)  |  bool(BoolVal(False))
{x + 1: 5}[Int("x") + 1]  |  len({x, Int("x"), Real("x"), Const("x", S), y})  |  [y, x].index(x)  |  (e := x + 1).get_id() == (x + 1).get_id()
[t(e) for t in (is_int, is_real, is_const, is_int_value, is_rational_value, is_add, is_true, is_bv) for e in (x, Q(2, 1), IntVal(1), x + 1, True, BoolVal(True))]
[Q(n, d).as_decimal(k) for n, d, k in [(1, 3, 3), (-1, 8, 5), (-1, 8, 2), (1, 3, 0), (4, 2, 3), (1, 200, 1), (21, 2, 0)]]
Q(1, 3).as_long()  |  (Q(4, 2).as_long(), Q(1, 3).as_fraction(), Q(1, 3).numerator(), Q(1, 2).py_value())  |  [1, 2][IntVal(1)]
substitute(x + y, (x, IntVal(1)))  |  substitute(x + y, [(x, y), (y, x)])  |  substitute(f(x + 1) > x, (x + 1, y))  |  substitute(x, (x, a))
[simplify(e) for e in (x + y + 2*x + 3, y - x, x - x, 2*(x + 1), a/2, x/1, x % 1, x*y*2, f(1 + x + 1), ToReal(x + 1))]
[simplify(e) for e in (x < y + x + 2, x + 1 >= 3, x > 1, x < 1, 2*x <= 5, 2*x >= 5, 2*x == 5, x + 1 == y + 1, x != y, x + y >= 2*y)]
[simplify(e) for e in (Not(Not(p)), And(p, And(q, True)), Or(p, Not(p)), p == False, If(p, q, False), Distinct(x, x, z), red == blue)]
[simplify(e) for e in (IntVal(-7)/2, IntVal(7)/-2, IntVal(-7) % -2, IntVal(2)**3, RealVal(2)**-1, ToInt(Q(-1, 2)))]
And([Int(f"x_{i}") > i for i in range(12)]).__repr__()  |  str(Sum([i*Int(f"x_{i}") for i in range(140)]))  |  print_matrix([[x]*12]*3)
s.model()  |  s.pop()  |  s.add(x)  |  s.add([p], [q])  |  (s.check(), s.model(), bool(s), s.unsat_core())  |  (sat == "sat", sat != unsat, sat.r)
s.add(x > 1, f(x) == 2); s.push(); s += p; (s, s.num_scopes(), s.assertions()[1:], s.sexpr().count("declare-fun"))
s.add(x > 1); s.check(); s.add(x > 5); s.model()  |  s.add(x == 1); s.push(); s.check(); s.pop(); s.model()
s.add(x > 1); s.push(); s.add(x < 1); first = s.check(); s.pop(); (first, s.check())  |  s.add(False); s.reset(); s.check()
s.add(x > 0, x < 3); (names(s.solutions(x)), names(s.solutions([x, x + 1])), s)  |  (x + 1).update(y, z)
s.add(p); exec("with s as inner: first = inner.add(Not(p)) or inner.check()"); (first, s.check(), s)
i = o.add_soft(BoolVal(False), 0.12345678); (o.check(), i.value())  |  m = model(p); copy.copy(m).eval(x, True); m
s.add(x > 1); twin = copy.copy(s); twin.add(x < 1); (s.check(), twin.check())  |  s.set(timeout=10_000); s.check()
s.assert_and_track(x > 1, "t"); s.assert_and_track(y > 1, q); (s, s.check(x < 0), names(s.unsat_core()))
s.assert_and_track(x > 1, p); s.assert_and_track(x > 2, p)  |  s.assert_and_track(x > 1, Not(p))
s.push(); s.assert_and_track(x != x, p); s.pop(); s.check()  |  (s.check(False), s.unsat_core())
s.set("core.minimize", True); s.add(Implies(p, x > 0), Implies(q, y > x), Implies(r, y < 0), y > 5); s.check(p, q, r); s.unsat_core()
s.add(Implies(p, q)); s.consequences([p], [q, r])  |  Then("simplify", "smt").solver().check(x > 1)  |  SolverFor("QF_LIA").check(False)
m = model(x == 2, y == y, 0*z == 0); (m, len(m), m[y], m[0], m[x.decl()], x in m, [(d.name(), d(), m[d]) for d in m])
m = model(x == 2); [m.eval(e) for e in (z, z + x, x*y, x + z + 1 > y, f(x), x/0, And(x > 1, p), x**x)]  |  model(x == 2)[x + 1]
m = model(x == 2); (m.eval(z + x, True), m.evaluate(f(x), model_completion=True), m.eval(p, True), m)
m = model(f(1) == 2, f(2) == 3, f(3) == 2); ([m.eval(f(i)) for i in (1, 2, 3)], m[f].arity(), m[f].num_entries() + 1 == len(m[f].as_list()))
m = model(g(1, 0.5), Not(g(2, 1))); (m.eval(g(1, 0.5)), m.eval(g(2, 1)))  |  model(3*a == 1).sexpr()  |  model(f(0) == 1)
m = model(u != v, h(u) == v, h(v) == u); (m[S], m.sorts(), m.eval(h(h(u)) == u))  |  model(k != red, k != green)
result(Distinct(*map(paint, range(4))))  |  model(paint(0) != red, paint(0) != blue).eval(paint(0))  |  result(Distinct(k, red, green, blue))
[result(x == n, x/d == i, x % d == j) for n, d, i, j in [(-7, 2, -4, 1), (7, -2, -3, 1), (-7, -2, 4, 1), (7, -2, -4, -1)]]
result(Int("n") > 0, Bool("n"), Real("n") < 0)  |  result(*[Int(n) == i for i, n in enumerate(["a|b", "a_b", "é", "and", "0", "-1", "let", "v"])])
model(If(p, 2, 3)*x == 9, x**1 > 0, x*(IntVal(2)**2) > 0, x/(IntVal(1) + 1) > 0)[x]  |  result(PbGe([], 1))  |  result(Or())
solve(x > 1, x < 3)  |  solve(x > 1, x < 2)  |  solve([x == 1], show=True)  |  prove(x != 1)  |  prove(x >= x, show=True)
set_option(rational_to_decimal=True, precision=3); solve(3*a == 1); set_option(rational_to_decimal=False, precision=10)
o.add(x < 10, y <= x); i, j = o.maximize(x), o.minimize(y); (o, o.objectives(), o.check(), i.value(), o.lower(i), j.value(), j.lower_values(), str(j))
o.maximize(x).value()  |  o.maximize(p)  |  o.model()  |  o.add(False); o.minimize(x); o.check()
o.add(a < 3, b > 0, x <= 2); o.set(priority="box"); hs = [o.maximize(a), o.minimize(b), o.maximize(x), o.maximize(b)]; ([o.check() for _ in range(5)][::4], o.check(), [e.value() for e in hs])
o.add(y <= 3); i, j = o.maximize(x), o.maximize(y); (o.check(), i.value(), j.value())  |  o.add(2*a <= 1); i = o.maximize(a); (o.check(), i.value().as_fraction())
o.add(x >= 0, y >= 0, x + y <= 2); o.set(priority="pareto"); o.maximize(x); o.maximize(y); names(o.model()[x] for _ in iter(o.check, unsat))
i = o.add_soft(p, 2); o.add_soft(Not(p), "3"); j = o.add_soft(q, 1.5, "g"); o.add_soft([Not(q), r], id="g"); (o.objectives(), o.check(), i.value(), j.value(), o.model()[q])
o.add(x >= 0, x <= 5); o.push(); o.maximize(x); o.add_soft(p); o.check(); o.pop(); i = o.minimize(x); (o.check(x > 1), i.value(), o.objectives())
o.add(0 <= x, x <= 2, f(0) == 5, f(1) == 9, f(2) == f(0) + 1); i = o.maximize(f(x)); (o.check(), i.value(), o.model()[x], o.model().eval(f(2)))
o.add(f(x) > 0); o.assert_and_track(f(y) < 0, p); o.minimize(x); (o.check(x == y), names(o.unsat_core()))
parse_smt2_string("(declare-const w Int)(define-fun d ((n Int)) Int (* 2 n))(assert (< 0 (d w) (- 3) (f x)))(assert (=> true false true))", decls={"x": x, "f": f})
s.from_string("(declare-fun e (Real) Real)(assert (= (e 0.5) 2.0))(check-sat)"); s.from_string("(assert (< (e 0.5) 2.0))"); (s, s.check())
o.from_string("(declare-const x Int)(assert (< x 4))(assert-soft (< x 2) :weight 3 :id g)(maximize x)"); (o.check(), o.model()[x], o.objectives())
s.from_string("(declare-sort S 0)(declare-const u S)(declare-fun h (S) S)(assert (distinct u (h u)))"); (s, s.check(h(u) == u))
parse_smt2_string("(declare-const w T)(assert (= (h w) u))(assert (= k red))", sorts={"T": S}, decls={"h": h, "u": u, "k": k, "red": red})
s.from_string("(assert (> w 0))")  |  s.from_file("no such file.smt2")
"""
PROGRAMS = [program for line in TABLE.strip().split("\n") for program in line.split("  |  ")]


def run(module, program):
    names = {}
    exec(f"from {module.__name__} import *\n{PRELUDE}", names)
    *statements, last = program.split("; ")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec("\n".join(statements), names)
        value = eval(last, names)
    form = value.sexpr() if module.is_ast(value) else None
    return str(value), type(value).__name__, form, printed.getvalue()


def outcome(module, program):
    try:
        return run(module, program)
    except (module.Z3Exception, TypeError) as error:
        return type(error).__name__


@pytest.mark.parametrize("program", PROGRAMS)
def test_as_in_z3py(monkeypatch, program):
    monkeypatch.setattr(
        z3.z3, "_main_ctx", None
    )  # or a function that any test defined is in each model
    assert outcome(certlra.z3, program) == outcome(z3, program)


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("s.add(x * y == 6)", r"the product x\*y is not linear, so it is outside certlra's logic"),
        ("s.add(2 * (3 * (x * y)) == 6)", "is not linear"),
        ("s.add(Product(x, 2, If(p, y, 1)) == 6)", "is not linear"),
        ("s.add(If(p, 4, 6) / 2 * x == 6)", "is not linear"),
        ("s.check(x**2 == 4)", r"the power x\*\*2 is not linear"),
        ("o.minimize(2**x)", "the power"),
        ("o.add_soft(x % y == 0)", "x%y divides by an unknown"),
        ("s.add(a / 0 == 1)", "or by zero"),
        ("BitVec('w', 8)", "BitVec, which is for bit-vectors, is outside certlra's logic"),
        ("ForAll([x], x > 0)", "quantifiers"),
        ("Array('w', IntSort(), IntSort())", "arrays"),
        ("If(p, 'yes', 'no')", "the string 'yes' is outside"),
        ("Tactic('simplify')(x > 0)", "Z3's own machinery"),
        ("s.cube()", "Z3's own machinery"),
        ("s.proof()", r"certificate\(\)"),
        ("s.set('smt.arith.ignore_int', True)", "changes the question"),
        ("o.set(priority='best')", "lex, box or pareto"),
        ("s.set(timeout=-1)", "timeout cannot be -1"),
        ("s.check(Distinct(IntVector('w', 1001)))", "past the limit of 1,000"),
        ("s.from_string('(declare-const w Int)\\n(assert (> w q))')", "<string>:2:14: 'q' is not"),
        ("s.from_string('(declare-const w Int)(assert (> (* w w) 0))')", "not linear"),
        ("s.from_string('(assert (exists ((w Int)) (> w 0)))')", "quantifier"),
        ("s.from_string('(declare-fun w (Int) String)(assert (= (w 0) (w 1)))')", "String"),
        ("s.from_string('(assert (forall ((w Int)) (> w 0)))')", "quantifier"),
        ("s.from_string('(declare-const w (_ BitVec 8))(assert (= w w))')", "BitVec"),
    ],
)
def test_what_is_refused_says_why(program, message):
    with pytest.raises(certlra.z3.Z3Exception, match=message):
        run(certlra.z3, program)


@pytest.mark.parametrize(
    "program",
    ["s.set(rlimit=5)", "s.set(precision=3)", "set_param('sat.gc', 1)", "simplify(x, som=True)"],
)
def test_what_has_no_effect_warns(program):
    with pytest.warns(UserWarning, match="no effect in certlra"):
        run(certlra.z3, program)

"""Formulas that are true under one set of values."""

DECLARED = (
    "(declare-const x Real)(declare-const y Real)(declare-const p Bool)(declare-const q Bool)"
)
VALUES = "value 1/2 |x|; value -3 |y|; value true |p|; value false |q|"

TRUE_FORMULAS = [
    "p",
    "(not q)",
    "(and)",
    "(not (or))",
    "(or q p)",
    "(=> q p q)",
    "(=> q q q)",
    "(xor p q)",
    "(xor p p p)",
    "(= p p (not q))",
    "(distinct p q)",
    "(ite q false p)",
    "(ite (not q) p false)",
    "(<= y x x 0.5)",
    "(< y 0 x 1)",
    "(>= x 0.50 y -3)",
    "(> 1 x (- 3.1))",
    "(not (< x x))",
    "(not (distinct x y 0.5))",
    "(= (- 10 x y) 12.5)",
    "(= (- y) 3 (abs y) (abs 3))",
    "(= (/ y 2 -3) x)",
    "(= (* 2 y (/ 1 3)) -2)",
    "(= (* (- x x) y) 0)",
    "(= (ite p x y) (ite q y (to_real x)))",
    "(let ((x y) (y x)) (< x y))",
    "(and (let ((x 7)) (= x 7)) (= x 0.5))",
    "(= |x| x)",
    "(! p :weight 3 :named label)",
    f"(< 0.4{'9' * 40} x 0.5{'0' * 40}1)",
]

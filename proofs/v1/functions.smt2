; expect: sat unsat
(declare-fun f (Real) Int)
(declare-const x Real)
(declare-const y Real)
(assert (distinct (f x) (f y)))
(check-sat)
(assert (= x y))
(check-sat)

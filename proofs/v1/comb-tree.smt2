; expect: unsat
(declare-const x Real)
(declare-const y Real)
(assert (<= (- (* 2 x) y) 1))
(assert (<= (- (* 4 y) (* 2 x)) 6))
(assert (not (<= (+ x y) 5)))
(check-sat)

; expect: sat unsat
(declare-const x Real)
(assert (or (< x 0) (> x 2)))
(check-sat)
(assert (= x 1))
(check-sat)

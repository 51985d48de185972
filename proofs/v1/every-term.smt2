; expect: sat unsat unsat
; Its certificate declares every kind of term, and has a name that needs escaping.
(declare-const |in
flow| Real)
(declare-const level Real)
(declare-const open Bool)
(declare-const alarm Bool)
(assert (= level (+ (ite open (* 2 |in
flow|) 0) (ite alarm (/ 1 3) 1))))
(assert (xor open alarm))
(assert (ite open (> |in
flow| 0) (> level (- 1))))
(check-sat)
(check-sat-assuming ((<= level 0)))
(assert (and (distinct level (/ 1 3)) (< level 1)))
(check-sat)

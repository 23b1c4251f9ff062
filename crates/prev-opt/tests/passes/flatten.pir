;; fires: three iterations are three copies
; lacks: loop
; count 4: print_int
; remark: all 3 iterations of the loop$
(Print (DoWhile (Int 0) (Do (Print Arg) (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 3)) next))))

;; spares: only wrapping round ends it, so it has no trip count
; has: loop
; unless: (GreaterThan next (Int 0)) => (LessThan next (Int 9223372036854775807))
(Print (DoWhile (Int 9223372036854775806) (Do (Bind next (Add Arg (Int 1))) (Tuple (GreaterThan next (Int 0)) next))))

;; spares: the bound is not known
; has: loop
; unless: next a => next (Int 3)
(Print (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 1))) (Tuple (LessThan next a) next))))

;; spares: the induction variable steps over its bound
; has: loop
; unless: (Int 5) => (Int 6)
(Print (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 2))) (Tuple (NotEqual next (Int 5)) next))))

;; spares: the iterations are too many
; has: loop
; unless: 500 => 2
(Print (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 500)) next))))

;; fires: a loop that starts below its bound ends on it
; passes: count simplify dce
; has: print_int\(v0\)
(If (LessThan b a) (Print (DoWhile b (Do (Bind next (Add Arg (Int 1))) (Tuple (LessThan next a) next)))) Empty)

;; fires: a loop down to and including its bound ends one below
; has: ne v\d+, v\d+\n *repeat
(If (GreaterEqual a (Int 0))
  (Print (DoWhile a (Do (Bind next (Add Arg (Int -1))) (Tuple (GreaterEqual next (Int 0)) next)))) Empty)

;; spares: the loop may start at its bound, and then passes it
; lacks: = ne
; unless: LessEqual => LessThan
(If (LessEqual b a) (Print (DoWhile b (Do (Bind next (Add Arg (Int 1))) (Tuple (LessThan next a) next)))) Empty)

;; spares: up to and including the greatest word is for ever
; lacks: = ne
; input: 9223372036854775807 9223372036854775805 0
; input: 5 3 0
; unless: (Int -1) => (Int 255)
(Bind n (And a (Int -1)))
(If (LessEqual b n) (Print (DoWhile b (Do (Bind next (Add Arg (Int 1))) (Tuple (LessEqual next n) next)))) Empty)

;; spares: a step of two may pass the bound
; lacks: = ne
; unless: (Int 2) => (Int 1)
(If (LessThan b a) (Print (DoWhile b (Do (Bind next (Add Arg (Int 2))) (Tuple (LessThan next a) next)))) Empty)

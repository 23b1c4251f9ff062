;; fires: a loop that starts below its bound ends on it
; passes: alias count simplify dce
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

;; spares: a pointer that has walked to another object's address is no pointer into that object
; passes: alias count simplify dce
; lacks: add (@h|v0), -8
; unless: (Cast h IntT) => a
; input: 0 0 0
(Bind end (Cast h IntT))
(If (Equal b (Int 0))
  (Print (Equal c (Add (DoWhile (Sub end (Int 512)) (Do (Bind next (Add Arg (Int 8))) (Tuple (NotEqual next end) next)))
    (Int -8))))
  Empty)

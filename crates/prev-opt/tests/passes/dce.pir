;; fires: an unused product goes
; lacks: mul
(Bind x (Mul a b))

;; fires: a parameter that feeds only itself goes
; lacks: mul
(Print (Get (DoWhile (Tuple (Int 0) a) (Do (Bind (i x) Arg) (Tuple (LessThan i b) (Add i (Int 1)) (Mul x c)))) 0))

;; fires: an idle loop that ends goes
; lacks: loop
(Bind n (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 1))) (Tuple (LessThan next a) next))))

;; fires: an unused call without effects goes
; passes: alias dce
; lacks: call
(Function f IntT IntT (Mul Arg Arg))
(Bind x (Call f a))

;; spares: an induction variable that steps by two may miss its bound for ever
; has: loop
; unless: (Int 2) => (Int 1)
(Bind n (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 2))) (Tuple (NotEqual next (Int 7)) next))))

;; spares: every word is at most the greatest
; has: loop
; input: 9223372036854775807 0 0
; unless: (Int 9223372036854775807) => (Int 5)
(Bind n (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 1))) (Tuple (LessEqual next (Int 9223372036854775807)) next))))

;; spares: an unused division still fails on zero
; has: guard
; unless: a b => a (Int 3)
(Bind x (Div a b))

;; spares: a call that may never return stays
; passes: alias dce
; has: call
; unless: (Int 2) => (Int 1)
(Function f IntT IntT (DoWhile Arg (Do (Bind next (Add Arg (Int 2))) (Tuple (NotEqual next (Int 9)) next))))
(Bind x (Call f a))

;; spares: reading input is an effect
; count 4: get_int
; unless: (Runtime get_int Empty) => a
(Bind x (Runtime get_int Empty))

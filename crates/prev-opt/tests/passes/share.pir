;; fires: two levels of the recursion have equal calls
; passes: alias share
; remark: shared this call
(Function f IntT IntT (If (LessThan Arg (Int 2)) Arg (Add (Call f (Sub Arg (Int 1))) (Call f (Sub Arg (Int 2))))))
(Print (Call f a))

;; fires: reading memory that nothing writes meanwhile is harmless
; passes: alias share
; remark: shared this call
(Function f IntT IntT (If (LessThan Arg (Int 2)) (Read (Global g))
  (Add (Call f (Sub Arg (Int 1))) (Call f (Sub Arg (Int 2))))))
(Write g b)
(Print (Call f a))

;; spares: each call prints
; passes: alias share
; count 3: call f
; unless: (Print Arg) =>
(Function f IntT IntT (If (LessThan Arg (Int 2)) (Do (Print Arg) Arg)
  (Add (Call f (Sub Arg (Int 1))) (Call f (Sub Arg (Int 2))))))
(Print (Call f a))

;; spares: each call counts itself in memory
; passes: alias share
; count 3: call f
; unless: (Write (Global g) n) =>
(Function f IntT IntT (If (LessThan Arg (Int 2)) (Do (Bind n (Add (Read (Global g)) (Int 1))) (Write (Global g) n) n)
  (Add (Call f (Sub Arg (Int 1))) (Call f (Sub Arg (Int 2))))))
(Print (Call f a))

;; spares: it would add a branch to constant-time code
; passes: alias share
; count 3: call f
; unless: (ConstantTime) =>
(ConstantTime)
(Function f IntT IntT (If (LessThan Arg (Int 2)) Arg (Add (Call f (Sub Arg (Int 1))) (Call f (Sub Arg (Int 2))))))
(Print (Call f a))

;; spares: calls in a loop that look alike have other arguments in each iteration
; passes: alias share
; count 1: = lt v\d+, 3
; input: 3 0 0
; unless: DoWhile => Let
(Function f IntT IntT (If (LessThan Arg (Int 3)) Arg
  (Cast (Get (DoWhile (Tuple (Sub Arg (Int 3))) (Do (Bind i Arg)
    (Tuple (LessThan i (Int 2)) (Add (Call f i) (Add (Call f i) (Int 1)))))) 0) IntT)))
(Print (Call f a))

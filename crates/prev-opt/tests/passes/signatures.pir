;; fires: a parameter that is always the same constant goes
; has: fn f\(v0\):.*mul v0, 5
; remark: same constant \[InFunc\]
(Function f (TupleT IntT IntT) IntT (Mul (Get Arg 0) (Get Arg 1)))
(Print (Call f (Tuple a (Int 5))))
(Print (Call f (Tuple b (Int 5))))

;; fires: a parameter that is only handed on to itself goes
; has: fn f\(v0\)
(Function f (TupleT IntT IntT) IntT (Do (Bind (n x) Arg)
  (If (LessThan n (Int 1)) n (Call f (Tuple (Sub n (Int 1)) x)))))
(Print (Call f (Tuple a b)))

;; fires: a result that nobody uses goes
; lacks: = call
(Function f IntT IntT (Do (Print Arg) Arg))
(Bind x (Call f a))

;; spares: the calls pass different constants
; has: fn f\(v0\)
; unless: (Int 6) => (Int 5)
(Function f IntT IntT Arg)
(Print (Add (Call f (Int 5)) (Call f (Int 6))))

;; spares: C may pass anything
; has: fn f\(v0\)
; unless: (Export f) =>
(Function f IntT IntT Arg)
(Export f)
(Print (Call f (Int 5)))

;; spares: the recursion exchanges its parameters
; has: fn f\(v0, v1, v2\)
; unless: y x => x y
(Function f (TupleT IntT IntT IntT) IntT (Do (Bind (n x y) Arg)
  (If (LessThan n (Int 1)) x (Call f (Tuple (Sub n (Int 1)) y x)))))
(Print (Call f (Tuple a (Int 1) (Int 2))))

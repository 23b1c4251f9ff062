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

;; fires: a slot that every call passes becomes a global, also through a second function
; has: fn f\(v0\).*fn k\(v0\)
(Slot s 1)
(Function f (TupleT (PointerT IntT) IntT) (TupleT) (Do (Bind (p n) Arg) (Call k (Tuple p n))))
(Function k (TupleT (PointerT IntT) IntT) (TupleT) (Do (Bind (p n) Arg) (Write p (Add (Read p) n))))
(Write (Slot s) a)
(Call f (Tuple (Slot s) b))
(Print (Read (Slot s)))

;; spares: each call of a recursive function has a slot of its own
; has: fn bump\(v0\)
; unless: (Call down (Sub => (Call same (Sub
(Function same IntT IntT Arg)
(Function bump (PointerT IntT) (TupleT) (Write Arg (Add (Read Arg) (Int 1))))
(Function down IntT IntT (Slot s 1) (Do (Bind n Arg) (Write (Slot s) n)
  (If (LessThan (Int 0) n) (Print (Call down (Sub n (Int 1)))) Empty)
  (Call bump (Slot s)) (Read (Slot s))))
(Print (Call down (And a (Int 3))))

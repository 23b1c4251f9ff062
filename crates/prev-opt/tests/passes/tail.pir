;; fires: a tail call is a loop, and its arguments change at once
; count 1: call f
; remark: into a loop
(Function f (TupleT IntT IntT) IntT (Do (Bind (x y) Arg) (If (Equal y (Int 0)) x (Call f (Tuple y (Rem x y))))))
(Print (Call f (Tuple a b)))

;; fires: a product gathers in an accumulator
; count 1: call f
(Function f IntT IntT (If (LessThan Arg (Int 1)) (Int 3) (Mul Arg (Call f (Sub Arg (Int 1))))))
(Print (Call f a))

;; fires: of calls under different operators, one kind goes
; count 2: call f
(Function f IntT IntT (If (LessThan Arg (Int 1)) (Int 3)
  (If (Equal (And Arg (Int 1)) (Int 0)) (Mul Arg (Call f (Sub Arg (Int 1)))) (Add Arg (Call f (Sub Arg (Int 1)))))))
(Print (Call f a))

;; spares: subtraction is not associative
; count 2: call f
; unless: (Sub Arg (Call => (Add Arg (Call
(Function f IntT IntT (If (LessThan Arg (Int 1)) (Int 3) (Sub Arg (Call f (Sub Arg (Int 1))))))
(Print (Call f a))

;; spares: the result is used twice
; count 2: call f
; unless: r r => r Arg
(Function f IntT IntT (If (LessThan Arg (Int 1)) (Int 3) (Do (Bind r (Call f (Sub Arg (Int 1)))) (Add r r))))
(Print (Call f a))

;; spares: the load after the call sees what the call wrote
; count 2: call f
; unless: (Read (Global g)) => Arg
(Function f IntT IntT (If (LessThan Arg (Int 1)) (Do (Write (Global g) (Int 5)) Arg)
  (Add (Call f (Sub Arg (Int 1))) (Read (Global g)))))
(Print (Call f a))

;; spares: the next call reads this call's slot
; passes: promote tail
; count 2: call f
; unless: (Int 1)) (Slot s) => (Int 1)) p
(Function f (TupleT IntT (PointerT IntT)) IntT (Slot s 1) (Do (Bind (n p) Arg)
  (Write (Slot s) n)
  (If (LessThan n (Int 1)) (Read p) (Call f (Tuple (Sub n (Int 1)) (Slot s))))))
(Print (Call f (Tuple a g)))

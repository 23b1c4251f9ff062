;; fires: a tiny callee goes in, at any depth
; lacks: call
; remark: inlined `square`
(Function square IntT IntT (Mul Arg Arg))
(Function fourth IntT IntT (Call square (Call square Arg)))
(Print (Call fourth a))

;; fires: a slot whose address went to the callee becomes a value
; lacks: call|slot
(Function bump (PointerT IntT) (TupleT) (Write Arg (Add (Read Arg) (Int 1))))
(Slot s 1)
(Write (Slot s) a)
(Call bump (Slot s))
(Print (Read (Slot s)))

;; fires: the callee's slot stays apart from the caller's
; lacks: call
(Function f IntT IntT (Slot t 2) (Do (Bind p (Offset (Slot t) (And Arg (Int 8)))) (Write p Arg) (Read p)))
(Slot s 2)
(Bind p (Offset (Slot s) (And a (Int 8))))
(Write p b)
(Print (Add (Call f a) (Read p)))

;; spares: a function that calls itself has no end of copies
; has: fn main.*call f
; unless: (Call f (Sub Arg (Int 1))) => Arg
(Function f IntT IntT (If (LessThan Arg (Int 1)) Arg (Call f (Sub Arg (Int 1)))))
(Print (Call f a))

;; spares: a huge frame would stay on the stack for all of the caller's life
; has: call f
; unless: 100000 => 2
(Function f IntT IntT (Slot t 100000) (Do (Write (Slot t) Arg) (Read (Slot t))))
(Print (Call f a))

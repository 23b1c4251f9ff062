;; fires: a product moves into the branch that uses it
; has: InIf true.*mul
(Bind x (Mul a b))
(If (LessThan a b) (Print x) Empty)

;; fires: an increment moves below the last use of the old value
; has: print_int.*add
(Print (DoWhile (Int 0) (Do (Bind next (Add Arg (Int 1))) (Print Arg) (Tuple (LessThan next a) next))))

;; spares: a load stays above a write to its cell
; has: load.*store
; unless: (Write g => (Write h
(Bind x (Read g))
(Write g a)
(If (LessThan b a) (Print x) Empty)

;; spares: a load stays above a write to one of its bytes
; has: load.*store
; unless: (Int 7) => (Int 8)
(Bind x (Read g))
(WriteByte (Offset g (Int 7)) a)
(If (LessThan b a) (Print x) Empty)

;; spares: a value that is also used afterwards stays
; has: mul.*InIf true
; unless: (Sub x c) => c
(Bind x (Mul a b))
(If (LessThan a b) (Print x) Empty)
(Print (Sub x c))

;; fires: a call without effects moves to the branch that needs it
; passes: alias sink
; has: InIf true.*call f
(Function f IntT IntT (Mul Arg (Read (Global g))))
(Bind x (Call f a))
(If (LessThan a b) (Print x) Empty)

;; spares: the call may divide by zero, whichever branch follows
; passes: alias sink
; lacks: InIf true.*call f
; input: 0 0 0
; unless: Div => Mul
(Function f IntT IntT (Div (Int 7) Arg))
(Bind x (Call f a))
(If (LessThan a b) (Print x) Empty)

;; spares: what the call reads is written before the branch
; passes: alias sink
; lacks: InIf true.*call f
; unless: (Write g => (Write h
(Function f IntT IntT (Mul Arg (Read (Global g))))
(Bind x (Call f a))
(Write g c)
(If (LessThan a b) (Print x) Empty)

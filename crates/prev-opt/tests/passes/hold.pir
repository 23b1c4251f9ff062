;; fires: a global induction variable stays in a register
; passes: alias hold
; lacks: InLoop.*(load|store).*repeat
; remark: in a register
(Print (DoWhile (Int 0) (Do (Write g (Add (Read g) Arg)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read g))

;; fires: a rare call gets the cell written back and read again
; passes: alias hold
; has: store @?\w+, v\d+\n *call f\(\)\n
; remark: in a register
(Function f (TupleT) (TupleT) (Write (Global g) (Mul (Read (Global g)) (Int 10))))
(Print (DoWhile (Int 0) (Do (Write g (Add (Read g) Arg))
  (If (LessThan Arg b) (If (Equal Arg c) (Call f Empty) Empty) Empty)
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read g))

;; spares: an indexed access may meet the cell
; passes: alias hold
; has: InLoop.*store.*repeat
; unless: (Offset g => (Offset h
(Print (DoWhile (Int 0) (Do (Write g (Add (Read g) (Int 1)))
  (Print (Read (Offset g (Mul Arg (Int 8)))))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the pointer may be nil, and only a branch uses it
; passes: alias hold
; has: InLoop.*store.*repeat
; unless: (Write p => (Write g
(Bind p (Select (Equal b (Int 0)) (Cast (Int 0) (PointerT IntT)) g))
(Print (DoWhile (Int 0) (Do (If (Equal b (Int 0)) Empty (Write p Arg)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read g))

;; spares: a callee frees the block, so nothing may be written back to it
; passes: alias hold
; lacks: repeat.*store
; unless: (Runtime del Arg) => (Write Arg (Int 1))
(Function drop (PointerT IntT) (TupleT) (Runtime del Arg))
(Bind p (Alloc (Int 1) IntT))
(Print (DoWhile (Int 0) (Do (Write p (Add (Read p) Arg))
  (If (LessThan Arg a) Empty (If (LessThan b (Int 0)) Empty (Call drop p)))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the program ends before it would use a nil pointer
; passes: alias hold
; has: InLoop.*store.*repeat
; input: 3 1 0
; unless: (If (Equal b (Int 0)) (Runtime exit c) Empty) =>
(Bind p (Select (Equal b (Int 0)) (Cast (Int 0) (PointerT IntT)) g))
(Print (DoWhile (Int 0) (Do (If (Equal b (Int 0)) (Runtime exit c) Empty)
  (Write p Arg) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: each iteration writes another cell
; passes: alias hold
; has: InLoop.*store.*repeat
; unless: (Mul Arg (Int 8)) => (Int 8)
(Print (DoWhile (Int 0) (Do (Write (Offset g (Mul Arg (Int 8))) b) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: both branches overwrite the cell
; count 2: store
; remark: nothing reads
(Write g c)
(If (LessThan a b) (Write g a) (Write g b))
(Print (Read g))

;; fires: stores replace every start value
; lacks: fill
(Runtime fill (Tuple g (Int 2) (Int 0)))
(Write g a)
(Write (Offset g (Int 8)) b)
(Print (Read g))

;; fires: a slot is written just before it is gone
; lacks: store
(Slot s 1)
(Write (Slot s) a)

;; fires: the program never reads the global
; passes: alias dead-stores
; lacks: store
(Write (Offset g (Mul a (Int 8))) b)

;; spares: one branch leaves the cell alone
; has: store @g, v2
; unless: Empty => (Write g b)
(Write g c)
(If (LessThan a b) Empty (Write g a))
(Print (Read g))

;; spares: a byte does not cover a cell
; count 2: store
; unless: WriteByte => Write
(Write g (Int -1))
(WriteByte g a)
(Print (Read g))

;; spares: the next iteration reads it
; count 2: store
; unless: (Print (Read g)) =>
(Print (DoWhile (Int 0) (Do (Print (Read g)) (Write g Arg) (Tuple (LessThan Arg b) (Add Arg (Int 1))))))
(Write g a)

;; spares: a load of the second filled cell comes between
; has: store
; unless: (Print (Read p)) =>
(Bind p (Offset g (Int 8)))
(Write p a)
(Print (Read p))
(Runtime fill (Tuple g (Int 2) b))

;; spares: printing a string reads it
; passes: alias dead-stores
; has: store
; unless: put_string g => put_string h
(Write g (Int 65))
(Runtime put_string g)

;; spares: C can read what it was given
; passes: alias dead-stores
; has: store
; unless: look g => look h
(External look (PointerT IntT) (TupleT))
(Write g a)
(Call look g)

;; fires: a loop overwrites every cell that was filled
; passes: alias dead-stores
; lacks: fill
(Runtime fill (Tuple g (Int 40) b))
(Print (DoWhile (Int 0) (Do (Write (Offset g (Mul Arg (Int 8))) (Mul Arg a))
  (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 40)) next))))
(Print (Read (Offset g (Int 312))))

;; spares: the loop stops one cell short
; passes: alias dead-stores
; has: fill
; unless: (Int 39) => (Int 40)
(Runtime fill (Tuple g (Int 40) b))
(Print (DoWhile (Int 0) (Do (Write (Offset g (Mul Arg (Int 8))) (Mul Arg a))
  (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 39)) next))))
(Print (Read (Offset g (Int 312))))

;; spares: the loop reads the cells before it overwrites them
; passes: alias dead-stores
; has: fill
; unless: (Read (Offset g (Int 8))) => a
(Runtime fill (Tuple g (Int 40) b))
(Print (DoWhile (Int 0) (Do (Write (Offset g (Mul Arg (Int 8))) (Add Arg (Read (Offset g (Int 8)))))
  (Bind next (Add Arg (Int 1))) (Tuple (LessThan next (Int 40)) next))))
(Print (Read (Offset g (Int 312))))

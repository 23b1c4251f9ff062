;; fires: a variable that a branch and a loop write becomes values
; lacks: slot|load|store
(Slot s 1)
(Write (Slot s) a)
(If (LessThan a b) (Write (Slot s) b) Empty)
(Print (DoWhile (Int 0) (Do (Write (Slot s) (Add (Read (Slot s)) Arg)) (Tuple (LessThan Arg c) (Add Arg (Int 1))))))
(Print (Read (Slot s)))

;; fires: a fill reaches just its cells of a record
; lacks: slot|load|fill
(Slot s 3)
(Runtime fill (Tuple (Slot s) (Int 3) a))
(Runtime fill (Tuple (Offset (Slot s) (Int 8)) (Int 1) b))
(Print (Read (Slot s)))
(Print (Read (Offset (Slot s) (Int 8))))
(Print (Read (Offset (Slot s) (Int 16))))

;; spares: the index is not constant
; has: slot
; unless: (And a (Int 8)) => (Int 8)
(Slot s 2)
(Runtime fill (Tuple (Slot s) (Int 2) b))
(Print (Read (Offset (Slot s) (And a (Int 8)))))

;; spares: its address is stored
; has: slot
; unless: (Cast (Slot s) IntT) => (Cast h IntT)
(Slot s 1)
(Write g (Cast (Slot s) IntT))
(Write (Slot s) a)
(Write (Cast (Read g) (PointerT IntT)) b)
(Print (Read (Slot s)))

;; spares: one byte of it is written
; has: slot
; unless: WriteByte => Write
(Slot s 1)
(Write (Slot s) (Int -1))
(WriteByte (Slot s) a)
(Print (Read (Slot s)))

;; spares: a load straddles two cells
; has: slot
; unless: (Int 4) => (Int 8)
(Slot s 2)
(Runtime fill (Tuple (Slot s) (Int 2) a))
(Print (Read (Offset (Slot s) (Int 4))))

;; fires: a loop that stores one value is a fill
; has: fill
; lacks: loop
; remark: by a fill
(Bind n (Add a (Int 1)))
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Write (Offset g at) b)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 32))))

;; fires: an overlapping copy still goes upwards
; has: copy
; lacks: loop
(Bind n (Add a (Int 1)))
(Write g b)
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Write (Offset g (Add at (Int 8))) (Read (Offset g at)))
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 32))))

;; spares: the value varies
; has: loop
; unless: at) Arg => at) b
(Bind n (Add a (Int 1)))
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Write (Offset g at) Arg)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))

;; spares: only every second cell is written
; has: loop
; unless: (Int 16) => (Int 8)
(Bind n (Add a (Int 1)))
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 16)))
  (Write (Offset g at) b)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 8))))

;; spares: the source goes down
; has: loop
; unless: Sub => Add
(Bind n (Add a (Int 1)))
(Write h b)
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Write (Offset g at) (Read (Offset h (Sub (Int 56) at))))
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 56))))

;; spares: constant-time code calls no runtime
; has: loop
; unless: (ConstantTime) =>
(ConstantTime)
(Bind n (Add a (Int 1)))
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Write (Offset g at) b)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))

;; spares: what is stored is not what was loaded
; has: loop
; unless: g at) y => g at) x
(Bind n (Add a (Int 1)))
(Print (DoWhile (Int 0) (Do (Bind at (Mul Arg (Int 8)))
  (Bind (x y) (Tuple (Read (Offset h at)) (Mul at at))) (Write (Offset g at) y)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 8))))

;; fires: a loop that moves cells up from the top is a copy downwards
; has: copy_down
(Runtime fill (Tuple (Offset g (Int 8)) (Int 2) b))
(Print (DoWhile (Add (And a (Int 7)) (Int 1)) (Do (Bind p (Offset g (Mul Arg (Int 8))))
  (Write p (Read (Offset p (Int -8))))
  (Bind next (Add Arg (Int -1))) (Tuple (NotEqual next (Int 0)) next))))
(Print (Add (Read (Offset g (Int 8))) (Mul (Int 3) (Read (Offset g (Int 24))))))

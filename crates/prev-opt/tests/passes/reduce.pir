;; fires: a product of the induction variable is a sum
; passes: reduce dce
; lacks: InLoop.*mul
; remark: by additions$
(Print (DoWhile c (Do (Print (Mul Arg b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: a pointer takes the induction variable's place
; passes: reduce simplify dce
; machine: riscv64
; has: InLoop\(v\d+\)
; lacks: InLoop.*shl
(Bind n (Add a (Int 1)))
(Bind last (DoWhile (Int 0) (Do (Write (Offset g (Mul Arg (Int 8))) b)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 32))))

;; spares: a square does not grow by the same amount
; passes: reduce dce
; has: InLoop.*mul
; unless: Arg Arg => Arg b
(Print (DoWhile c (Do (Print (Mul Arg Arg)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the step itself varies
; passes: reduce dce
; has: InLoop.*mul
; unless: (Add x i) => (Add x c)
(Print (Get (DoWhile (Tuple (Int 0) c) (Do (Bind (i x) Arg)
  (Print (Mul x b)) (Tuple (LessThan i a) (Add i (Int 1)) (Add x i)))) 0))

;; spares: a product that wraps round to its last value early cannot end the loop
; passes: reduce simplify dce
; has: InLoop\(v\d+,
; unless: (Write h (Xor (Read h) (Mul (Add Arg b) (Int 4611686018427387904)))) => (Write (Offset g (Mul Arg (Int 16))) b)
(Bind n (Add a (Int 1)))
(Bind last (DoWhile (Int 0) (Do (Write h (Xor (Read h) (Mul (Add Arg b) (Int 4611686018427387904))))
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read h))

;; spares: without a walk through memory the rounds may be so many that the product wraps
; passes: reduce simplify dce
; has: InLoop\(v\d+,
; input: 9 1 0
; unless: (Write h at) => (Write (Offset g at) b)
(Bind last (DoWhile (Int 0) (Do (Bind at (Add (Mul Arg (Int 16)) (Int 8))) (Write h at)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next a) next))))

;; spares: the program may end in the loop, so its bound may be far beyond the array
; passes: reduce simplify dce
; has: InLoop\(v\d+,
; input: 9 1 0
; unless: (Runtime exit b) => (Write h b)
(Write (Offset g (Int 64)) b)
(Bind last (DoWhile (Int 0) (Do (Bind at (Offset g (Mul Arg (Int 16))))
  (If (Equal (Read at) b) (Runtime exit b) Empty)
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next a) next))))

;; spares: beside a walk through memory, a product that wraps still cannot end the loop
; passes: reduce simplify dce
; has: InLoop\(v\d+, v\d+,
; input: 9 1 0
; unless: 4611686018427387904 => 1024
(Bind (last end) (DoWhile (Tuple (Int 0) g) (Do (Bind (i p) Arg) (Write p (Mul (Add i b) (Int 4611686018427387904)))
  (Bind next (Add i (Int 1))) (Tuple (NotEqual next a) next (Offset p (Int 8))))))
(Print (Read (Offset g (Int 48))))

;; fires: two branches that compute one address share its pointer
; passes: reduce simplify dce
; machine: riscv64
; has: InLoop\(v\d+, v\d+\)
; lacks: InLoop.*shl
(Bind n (Add a (Int 1)))
(Bind last (DoWhile (Int 0) (Do
  (If (LessThan (Read h) b) (Write (Offset g (Mul Arg (Int 8))) b) (Write (Offset g (Mul Arg (Int 8))) c))
  (Bind next (Add Arg (Int 1))) (Tuple (NotEqual next n) next))))
(Print (Read (Offset g (Int 32))))

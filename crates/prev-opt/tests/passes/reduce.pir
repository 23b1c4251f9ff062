;; fires: a product of the counter is a sum
; passes: reduce dce
; lacks: InLoop.*mul
; remark: by additions \[InLoop\]
(Print (DoWhile c (Do (Print (Mul Arg b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: a pointer takes the counter's place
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

;; fires: a counted loop runs several iterations between tests, whatever their number
; count 2: InLoop
; remark: unrolled
; input: 1 0 1
; input: 4 0 1
; input: 5 0 1
; input: 8 0 1
; input: 19 0 1
; input: -9223372036854775803 9223372036854775800 1
(Print (Get (DoWhile (Tuple b c) (Do (Bind (i x) Arg) (Bind next (Add i (Int 1)))
  (Tuple (NotEqual next a) next (Xor (Add x x) i)))) 1))

;; fires: counting down by two, it stays endless where it misses its bound
; count 2: InLoop
; input: 18 0 1
; input: 16 0 1
; input: 17 0 1
(Print (Get (DoWhile (Tuple a c) (Do (Bind (i x) Arg) (Bind next (Add i (Int -2)))
  (Tuple (NotEqual next b) next (Xor (Add x x) i)))) 1))

;; spares: the distance does not tell the iterations of a step of three
; count 1: InLoop
; input: 27 0 1
; unless: (Int 3) => (Int 1)
(Print (Get (DoWhile (Tuple b c) (Do (Bind (i x) Arg) (Bind next (Add i (Int 3)))
  (Tuple (NotEqual next a) next (Xor (Add x x) i)))) 1))

;; spares: a loop that ends on an order may start beyond its bound
; count 1: InLoop
; unless: LessThan => NotEqual
(Print (Get (DoWhile (Tuple b c) (Do (Bind (i x) Arg) (Bind next (Add i (Int 1)))
  (Tuple (LessThan next a) next (Xor (Add x x) i)))) 1))

;; fires: the next iteration would load what this one wrote
; lacks: InLoop.*load.*repeat
; remark: iteration before in place of a load \[InLoop\]
(Write g b)
(Print (DoWhile (Int 0) (Do (Bind p (Offset g (Mul Arg (Int 8))))
  (Write (Offset p (Int 8)) (Add (Read p) Arg))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read (Offset g (Mul a (Int 8)))))

;; fires: the next iteration would load what this one read
; lacks: InLoop.*load.*load.*repeat
(Runtime fill (Tuple g (Int 3) b))
(Print (Get (DoWhile (Tuple (Int 0) c) (Do (Bind (i sum) Arg) (Bind p (Offset g (Mul i (Int 8))))
  (Tuple (LessThan i a) (Add i (Int 1)) (Add sum (Mul (Read p) (Read (Offset p (Int 8)))))))) 1))

;; spares: a later store may replace the value
; passes: alias carry
; has: InLoop.*load.*repeat
; unless: (Write (Offset g (Int 16)) => (Write (Offset h (Int 16))
(Print (DoWhile (Int 0) (Do (Bind p (Offset g (Mul Arg (Int 8))))
  (Write (Offset p (Int 8)) (Add (Read p) Arg))
  (Write (Offset g (Int 16)) b)
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read (Offset g (Int 32))))

;; spares: a store ahead of the load may replace the value
; passes: alias carry
; has: InLoop.*load.*repeat
; unless: (Write (Offset g (Int 16)) => (Write (Offset h (Int 16))
(Print (DoWhile (Int 0) (Do (Bind p (Offset g (Mul Arg (Int 8))))
  (Write (Offset g (Int 16)) b)
  (Write (Offset p (Int 8)) (Add (Read p) Arg))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read (Offset g (Int 32))))

;; spares: the value is from two iterations before
; has: InLoop.*load.*repeat
; unless: (Int 16) => (Int 8)
(Print (DoWhile (Int 0) (Do (Bind p (Offset g (Mul Arg (Int 8))))
  (Write (Offset p (Int 16)) (Add (Read p) Arg))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read (Offset g (Int 32))))

;; spares: the program may end before the first iteration loads
; has: InLoop.*load.*repeat
; input: 3 1 0
; unless: Div => Add
(Bind p (Select (Equal b (Int 0)) (Cast (Int 0) (PointerT IntT)) g))
(Print (DoWhile (Int 0) (Do (Bind x (Div c b))
  (Bind q (Offset p (Mul Arg (Int 8)))) (Write (Offset q (Int 8)) (Add (Read q) Arg))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: part of the address changes in a way that cannot be followed
; has: InLoop.*load.*repeat
; unless: (And Arg (Int 2)) => (Int 2)
(Print (DoWhile (Int 0) (Do (Bind p (Offset g (Mul (Add Arg (And Arg (Int 2))) (Int 8))))
  (Write (Offset p (Int 8)) (Add (Read p) Arg))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: the next iteration would compute what the condition did
; lacks: InLoop.*mul.*mul.*repeat
; remark: in place of computing it again
(Print (Get (DoWhile (Tuple (And a (Int 7)) b) (Do (Bind (i sum) Arg) (Bind next (Add i (Int 1)))
  (Tuple (LessThan (Mul next next) (Int 90)) next (Add sum (Mul i i))))) 1))

;; fires: an induction variable that starts at zero is never negative
; lacks: InIf
(Print (DoWhile (Int 0) (Do
  (If (LessThan Arg (Int 0)) (Print a) Empty)
  (Bind next (Add Arg (Int 1)))
  (Tuple (LessThan next a) next))))

;; fires: a remainder fed back stays natural
; has: urem
(Print (Get (DoWhile (Tuple (Int 0) (Int 1)) (Do (Bind (i x) Arg)
  (Tuple (LessThan i a) (Add i (Int 1)) (Rem (Mul x (Int 31)) (Int 1009))))) 1))

;; spares: an induction variable that goes up to and including its bound may wrap
; has: InIf
; unless: LessEqual => LessThan
(Print (DoWhile (Int 1) (Do
  (If (LessThan Arg (Int 0)) (Print a) Empty)
  (Bind next (Add Arg (Int 1)))
  (Tuple (LessEqual next a) next))))

;; spares: a doubled value wraps after many rounds
; has: InIf
; unless: (Mul x (Int 2)) => (And (Mul x (Int 2)) (Int 255))
(Print (Get (DoWhile (Tuple (Int 0) (Int 1)) (Do (Bind (i x) Arg)
  (If (LessThan x (Int 0)) (Print i) Empty)
  (Tuple (LessThan i (Int 70)) (Add i (Int 1)) (Mul x (Int 2))))) 1))

;; spares: a negative value arrives through a chain longer than the analysis follows
; has: InIf
; unless: (Int -1) => (Int 0)
(Bind z (Int 0))
(Print (Get (DoWhile (Tuple z z z z z z z z z z z z z z z z z) (Do (Bind (i j k l m n o p q r s t u v w x y) Arg)
  (If (LessThan y z) (Print i) Empty)
  (Tuple (LessThan i (Int 20)) (Add i (Int 1)) (Int -1) j k l m n o p q r s t u v w x))) 1))

;; fires: the constant of an index moves outermost
; passes: reassociate simplify dce
; has: add v\d+, 24\n *v\d+ = load
(Print (Read (Offset g (Mul (Add a (Int 3)) (Int 8)))))

;; fires: neighbouring cells come to share their base
; passes: reassociate simplify dce
; count 1: shl
(Print (Add (Read (Offset g (Mul (Add a (Int 2)) (Int 8)))) (Read (Offset g (Mul (Add a (Int 1)) (Int 8))))))

;; fires: two invariant terms meet, with their signs
; has: sub v1, v0
(Print (DoWhile (Int 0) (Do (Print (Add (Sub Arg a) b)) (Tuple (LessThan Arg c) (Add Arg (Int 1))))))

;; spares: a partial sum that is needed anyway is not computed twice
; lacks: add v1, v0
; unless: (Print x) => (Print a)
(Print (DoWhile (Int 0) (Do (Bind x (Add Arg a))
  (Print x) (Print (Add x b)) (Tuple (LessThan Arg c) (Add Arg (Int 1))))))

;; spares: a constant does not pass through a mask
; passes: reassociate simplify dce
; has: add v0, 3
; unless: And => Add
(Print (Read (Offset g (Mul (And (Add a (Int 3)) (Int 7)) (Int 8)))))

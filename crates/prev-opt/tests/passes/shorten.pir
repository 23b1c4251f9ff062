;; spares: the inner sum is needed as it is
; passes: shorten dce
; lacks: add v0, v2
; unless: (Print inner) =>
(Bind (last total) (DoWhile (Tuple (Int 0) b) (Do (Bind (i x) Arg) (Bind inner (Add (Mul x x) a)) (Print inner)
  (Bind next (Add i (Int 1))) (Tuple (LessThan next (Int 3)) next (Add inner c)))))
(Print total)

;; fires: a conjunction is two branches
; lacks: = and
(If (And (LessThan b a) (LessThan c b)) (Print a) Empty)

;; fires: the right side's effect happens even when the left side decides
; passes: split sink
; lacks: = or
(If (Or (LessThan b a) (Do (Print c) (LessThan c b))) (Print a) Empty)

;; spares: a mask of integers is no conjunction
; passes: simplify split
; has: = and
; unless: (And a b) => (And (Cast (LessThan b a) IntT) (Cast (LessThan c b) IntT))
; input: 2 1 0
(If (NotEqual (And a b) (Int 0)) (Print a) Empty)

;; spares: constant-time code gets no new branch
; has: = and
; unless: (ConstantTime) =>
(ConstantTime)
(If (And (LessThan b a) (LessThan c b)) (Print a) Empty)

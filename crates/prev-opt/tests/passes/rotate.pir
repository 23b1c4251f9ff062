;; fires: the test moves to the end, and the last step runs once
; lacks: InLoop.*InIf.*repeat
; remark: test to its end
(Print (DoWhile (Int 0) (If (LessThan Arg a)
  (Do (Print Arg) (Tuple (Bool true) (Add Arg (Int 1))))
  (Do (Print b) (Tuple (Bool false) (Mul Arg c))))))

;; fires: the test's load sees the store of the iteration before
; lacks: InLoop.*InIf.*repeat
(Print (DoWhile (Int 0) (Do (Bind x (Read g))
  (If (GreaterEqual x a) (Tuple (Bool false) x) (Do (Write g (Add x (Int 2))) (Tuple (Bool true) x))))))

;; spares: the head has an effect, which a copy would repeat
; has: InLoop.*InIf.*repeat
; unless: (Print Arg) =>
(Print (DoWhile (Int 0) (Do (Print Arg)
  (If (LessThan Arg a) (Tuple (Bool true) (Add Arg (Int 1))) (Tuple (Bool false) Arg)))))

;; spares: the working branch may stop too
; has: InLoop.*InIf.*repeat
; unless: (LessThan Arg b) => (Bool true)
(Print (DoWhile (Int 0) (If (LessThan Arg a) (Tuple (LessThan Arg b) (Add Arg (Int 1))) (Tuple (Bool false) Arg))))

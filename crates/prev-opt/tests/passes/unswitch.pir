;; fires: each outcome of an invariant test gets a loop
; passes: unswitch simplify
; count 2: InLoop
; count 1: InIf true
; remark: each outcome.*\[InIf\]
(Print (DoWhile (Int 0) (Do (If (LessThan b c) (Write g Arg) (Write h Arg)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read g))

;; fires: the condition was computed ahead of the loop
; count 2: InLoop
(Bind flag (LessThan c b))
(Print (DoWhile (Int 0) (Do (If flag (Write g Arg) Empty) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))
(Print (Read g))

;; spares: the test is of the counter
; count 1: InLoop
; unless: Arg c => b c
(Print (DoWhile (Int 0) (Do (If (LessThan Arg c) (Write g Arg) Empty) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the test is of a cell that the loop writes
; passes: hoist unswitch
; count 1: InLoop
; unless: (Read g) => (Read h)
(Print (DoWhile (Int 0) (Do (If (LessThan (Read g) c) (Write g Arg) Empty) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

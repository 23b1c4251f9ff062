;; fires: an invariant product leaves the loop
; has: mul.*loop
; remark: out of the loop
(Print (DoWhile (Int 0) (Do (Print (Mul b c)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: a division leaves with its guard
; has: guard.*= div.*loop
(Print (DoWhile (Int 0) (Do (Print (Div c b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; fires: a call that only reads leaves
; passes: alias hoist
; has: call f.*loop
(Function f IntT IntT (Add Arg (Read (Global g))))
(Print (DoWhile (Int 0) (Do (Print (Call f b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: output comes before the division fails
; has: loop.*guard.*= div
; unless: (Print Arg) =>
(Print (DoWhile (Int 0) (Do (Print Arg) (Print (Div c b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: a branch keeps the divisor from zero
; passes: simplify hoist
; has: loop.*= div
; unless: Div c b => Div c (Int 3)
(Print (DoWhile (Int 0) (Do (If (Equal b (Int 0)) Empty (Print (Div c b))) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the loop writes the cell
; has: loop.*load
; unless: (Write g => (Write h
(Print (DoWhile (Int 0) (Do (Print (Read g)) (Write g Arg) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: a branch keeps the pointer from nil
; has: loop.*load
; unless: (Read p) => (Read g)
(Bind p (Select (Equal b (Int 0)) (Cast (Int 0) (PointerT IntT)) g))
(Print (DoWhile (Int 0) (Do (If (Equal b (Int 0)) Empty (Print (Mul c (Read p)))) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: a loop that may never end comes before the division
; has: loop.*loop.*guard
; unless: (DoWhile Arg (Tuple (Equal Arg b) Arg)) => Arg
(Print (DoWhile (Int 0) (Do (Bind x (DoWhile Arg (Tuple (Equal Arg b) Arg))) (Print (Div c b))
  (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the loop writes what the call reads
; passes: alias hoist
; has: loop.*call f
; unless: (Write g => (Write h
(Function f IntT IntT (Add Arg (Read (Global g))))
(Print (DoWhile (Int 0) (Do (Print (Call f b)) (Write g Arg) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

;; spares: the call prints in every iteration
; passes: alias hoist
; has: loop.*call f
; unless: (Print b) =>
(Function f IntT IntT (Do (Bind b Arg) (Print b) b))
(Print (DoWhile (Int 0) (Do (Print (Call f b)) (Tuple (LessThan Arg a) (Add Arg (Int 1))))))

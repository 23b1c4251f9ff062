; Not a pass: skipping it keeps every pass from drawing on an assumption.

;; fires: InIf settles a test
; passes: simplify
; count 1: InIf true
(If (LessThan a b) (If (LessThan a b) (Print a) (Print b)) Empty)

;; fires: InSwitch tells the index
; passes: simplify
; has: print_int\(49\)
(Match a (7 (Print (Mul a a))) (Print b))

;; fires: InLoop bounds an induction variable
; passes: ranges
; has: print_bool\(1\)
(Print (DoWhile (Int 0) (Do (Print (GreaterEqual Arg (Int 0))) (Bind next (Add Arg (Int 1))) (Tuple (LessThan next a) next))))

;; fires: InFunc tells an argument
; passes: signatures
; has: fn f\(\)
(Function f IntT IntT Arg)
(Print (Call f (Int 5)))

;; fires: AfterWrite tells a cell
; passes: forward
; lacks: load
(Write g a)
(Print (Read g))

;; spares: what a branch knows ends with it
; passes: simplify
; count 2: InIf true
; unless: (Print a) Empty => (Print a) (Runtime exit c)
(If (LessThan a b) (Print a) Empty)
(If (LessThan a b) (Print b) (Print c))

;; spares: an assumption that is merely written is not believed
; passes: simplify
; has: print_int\(v
; unless: (Assume (InSwitch 7 a) (Print (Mul a a))) => (Match a (7 (Print (Mul a a))) Empty)
(Assume (InSwitch 7 a) (Print (Mul a a)))

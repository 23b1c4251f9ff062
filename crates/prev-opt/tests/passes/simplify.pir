;; fires: constants fold, and wrap
; has: print_int\(-9223372036854775808\)
(Print (Add (Int 9223372036854775807) (Int 1)))

;; fires: equal sums are one value, in either order
; count 1: = add
(Print (Add a b))
(Print (Add b a))

;; fires: a product by a power of two is a shift
; has: shl v0, 3
; lacks: mul
(Print (Mul (Int 8) a))

;; fires: an outer test decides an inner one
; count 1: InIf true
; remark: always true here \[InIf\]
(If (LessThan a b) (If (LessEqual a b) (Print a) (Print b)) Empty)

;; fires: a constant condition needs no assumption
; remark: always true here$
(If (LessThan a b) (If (LessThan (Int 1) (Int 2)) (Print a) (Print b)) Empty)

;; fires: a divisor that was tested needs no guard
; lacks: guard
(If (GreaterThan b (Int 0)) (Print (Div a b)) Empty)

;; fires: two bounds become one unsigned test
; has: ult
; input: -1 0 0
; input: 2 0 0
; input: 9 0 0
; input: 10 0 0
(Print (And (GreaterEqual a (Int 2)) (LessThan a (Int 10))))

;; spares: one more than the greatest word is negative
; has: print_bool\(v
; input: 9223372036854775807 0 0
; unless: (GreaterEqual a (Int 0)) => (ULessThan a (Int 9223372036854775807))
(If (GreaterEqual a (Int 0)) (Print (GreaterThan (Add a (Int 1)) (Int 0))) Empty)

;; spares: doubling a positive number can make it negative
; has: print_bool\(v
; input: 4611686018427387904 0 0
; unless: (Int 4611686018427387904) => (Int 4611686018427387903)
(If (And (GreaterThan a (Int 0)) (LessEqual a (Int 4611686018427387904)))
  (Print (GreaterThan (Mul a (Int 2)) (Int 0))) Empty)

;; spares: a shift would iteration a negative dividend down
; has: = div
; input: -1 0 0
; unless: (Int -1) => (Int 0)
(If (GreaterEqual a (Int -1)) (Print (Div a (Int 4))) Empty)

;; spares: zero divided by zero is still an error
; has: guard
; unless: (Int 0) b => (Int 0) (Int 2)
(Print (Div (Int 0) b))

;; spares: a value from one branch is not there after it
; count 2: = mul
; unless: (LessThan a b) => (LessThan (Mul a b) b)
(If (LessThan a b) (Print (Mul a b)) Empty)
(Print (Mul a b))

;; spares: an upper bound that may lie below the lower one makes no unsigned test
; lacks: ult
; input: 5 -1 0
; unless: a b)) => a (And b (Int 7))))
(Print (And (GreaterEqual a (Int 0)) (LessThan a b)))

;; spares: a remainder of one needs a dividend that is not negative
; lacks: and v0, 1\n
; input: -3 0 0
; input: 3 0 0
; unless: (Int 1) => (Int 0)
(Print (Equal (Rem a (Int 2)) (Int 1)))

;; spares: two shifts that add up to a whole word are not one shift
; passes: simplify dce
; count 2: sar
; input: -5000000000000 0 0
; unless: (Int 24) => (Int 23)
(Print (Sar (Sar a (Int 40)) (Int 24)))

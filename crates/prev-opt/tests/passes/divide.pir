;; fires: a quotient by a constant is a product
; lacks: = div
; has: mulhigh
; remark: divided by 7 without a division
(Print (Div a (Int 7)))

;; fires: a small dividend needs no high product
; lacks: div|mulhigh
(Print (Div (And a (Int 65535)) (Int 10)))

;; fires: a dividend below twice the divisor takes one subtraction
; has: select
; lacks: rem|mul
(Print (Rem (And a (Int 15)) (Int 9)))

;; fires: one division gives quotient and remainder
; count 1: = (div|rem)
(Print (Rem a b))
(Print (Div a b))

;; spares: a dividend of twice the divisor would take two subtractions
; lacks: select
; input: 18 0 0
; unless: (Int 18) => (Int 17)
(If (ULessEqual a (Int 18)) (Print (Rem a (Int 9))) Empty)

;; spares: an unsigned dividend may have its top bit set
; has: udiv
; input: -1 0 0
; unless: (Int 0) => (Int 1)
(Print (UDiv (Shr a (Int 0)) (Int 7)))

;; spares: a remainder of other operands shares nothing
; count 2: = (div|rem)
; unless: Rem c => Rem a
(Print (Div a b))
(Print (Rem c b))

;; fires: a square is negative only when it wraps, so that case is a branch
; has: InIf true.*InIf false
; input: 3037000500 0 0
; input: -9 0 0
(Print (Div (Mul a a) (Int 16)))

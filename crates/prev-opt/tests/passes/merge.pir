;; fires: a product of both branches moves above them
; count 1: mul
(If (LessThan a b) (Print (Mul a b)) (Print (Sub c (Mul a b))))

;; fires: stores to one address move below the branches
; count 1: store
(If (LessThan a b) (Write g a) (Write g b))
(Print (Read g))

;; spares: one branch writes the cell before its load
; count 2: load
; unless: (Write g c) =>
(Print (If (LessThan a b) (Read g) (Do (Write g c) (Read g))))

;; spares: a division stays behind its guard
; count 2: = div
; unless: a c => a (Int 3)
(Print (If (LessThan a b) (Div a c) (Sub b (Div a c))))

;; spares: one branch reads the cell after its store
; count 2: store
; unless: (Read g) => c
(Print (If (LessThan a b) (Do (Write g a) (Read g)) (Do (Write g b) b)))

;; spares: the stores differ in width
; count 2: store
; unless: WriteByte => Write
(If (LessThan a b) (WriteByte g (Int -1)) (Write g (Int -2)))
(Print (Read g))

;; spares: the first branch writes the cell before its load
; count 2: load
; unless: (Write g c) =>
(Print (If (LessThan a b) (Do (Write g c) (Read g)) (Read g)))

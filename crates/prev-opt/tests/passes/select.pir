;; fires: a maximum needs no branch
; has: select
; lacks: InIf
; remark: by a select
(Print (If (LessThan a b) b a))

;; fires: a conditional increment adds the condition
; lacks: InIf|select
(Print (If (LessThan a b) c (Add c (Int 1))))

;; fires: a store to a cell that was just loaded can write back the old value
; passes: alias select
; lacks: InIf
(Write g b)
(If (LessThan (Read g) a) (Write g a) Empty)
(Print (Read g))

;; spares: the pointer may be nil
; passes: alias select
; has: InIf
; unless: (Read p) => (Read g)
(Bind p (Select (LessThan a b) g (Cast (Int 0) (PointerT IntT))))
(Print (If (LessThan a b) (Read p) c))

;; spares: the load is too far from the one that surely happens
; passes: alias select
; has: InIf
; unless: (Int 24) => (Int 8)
(Bind p (Alloc (Int 4) IntT))
(Print (If (LessThan (Read p) a) (Read (Offset p (Int 24))) c))

;; spares: the loaded value is no longer what the cell holds
; passes: alias select
; has: InIf
; unless: (Offset g => (Offset h
(Bind old (Read g))
(Write (Offset g (And a (Int 8))) c)
(If (LessThan a b) (Write g old) Empty)
(Print (Read g))

;; spares: the divisor may be zero in the other case
; passes: simplify select
; has: InIf
; unless: (Div a b) => (Sub a b)
(Print (If (GreaterThan b (Int 0)) (Div a b) c))

;; spares: RV64GC has no instruction for it
; machine: riscv64
; has: InIf
; unless: riscv64 => x86_64
(Print (If (LessThan a b) b a))

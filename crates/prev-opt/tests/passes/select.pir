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

;; spares: the access that follows is not reached if the pointer is nil
; passes: simplify alias select
; has: InIf
; input: 3 1 0
; unless: (If (Equal b (Int 0)) (Runtime exit c) Empty) =>
(Bind p (Select (Equal b (Int 0)) (Cast (Int 0) (PointerT IntT)) g))
(Bind x (If (LessThan (Int 0) b) (Read p) c))
(If (Equal b (Int 0)) (Runtime exit c) Empty)
(Print (Add x (Read p)))

;; spares: a load that was itself a guess vouches for no other
; passes: alias select
; count 1: InIf true
; unless: (Int 16) => (Int -8)
(Bind p (Alloc (Int 4) IntT))
(Bind x (If (LessThan (Read p) a) (Read (Offset p (Int 8))) c))
(Print (If (LessThan x b) (Read (Offset p (Int 16))) c))

;; spares: memory from C may end at the edge of a page
; passes: alias select
; has: InIf
; unless: (Call buffer Empty) => (Alloc (Int 4) IntT)
(External buffer (TupleT) (PointerT IntT))
(Bind p (Call buffer Empty))
(Print (If (LessThan (Read p) a) (Read (Offset p (Int 8))) c))

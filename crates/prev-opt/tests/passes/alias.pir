; What this pass finds shows in the loads that `forward` can remove.

;; fires: blocks from different places are apart
; passes: alias forward
; lacks: load
(Bind (p q) (Tuple (Alloc (Add a (Int 1)) IntT) (Alloc (Add a (Int 1)) IntT)))
(Write p a)
(Write q b)
(Print (Read p))

;; fires: a call writes only what its function writes
; passes: alias forward
; lacks: load
(Function f IntT (TupleT) (Write (Global h) Arg))
(Write g a)
(Call f b)
(Print (Read g))

;; spares: a pointer comes back from integer arithmetic
; passes: alias forward
; has: load
; unless: (Cast g IntT) => (Cast h IntT)
(Write g a)
(Write (Cast (Xor c (Xor (Cast g IntT) c)) (PointerT IntT)) b)
(Print (Read g))

;; spares: a pointer comes back from memory that was copied
; passes: alias forward
; has: load @g
; unless: (Cast g IntT) => (Cast h IntT)
(Bind (p q) (Tuple (Alloc (Int 1) IntT) (Alloc (Int 1) IntT)))
(Write p (Cast g IntT))
(Runtime copy (Tuple q p (Int 1)))
(Write g a)
(Write (Cast (Read q) (PointerT IntT)) b)
(Print (Read g))

;; spares: a callee's callee writes through its parameter
; passes: alias forward
; has: load
; unless: (Call f g) => (Call f h)
(Function e (PointerT IntT) (TupleT) (Write Arg (Int 99)))
(Function f (PointerT IntT) (TupleT) (Call e Arg))
(Write g a)
(Call f g)
(Print (Read g))

;; spares: a recursive call writes the slot of an outer one
; passes: alias forward
; has: load \$s
; unless: (Int 1)) (Slot s) => (Int 1)) p
(Function f (TupleT IntT (PointerT IntT)) (TupleT) (Slot s 1) (Do (Bind (n p) Arg)
  (Write p n)
  (Write (Slot s) n)
  (If (LessThan n (Int 1)) Empty (Call f (Tuple (Sub n (Int 1)) (Slot s))))
  (Print (Read (Slot s)))))
(Call f (Tuple a g))

;; spares: C has seen the address
; passes: alias forward
; has: load
; unless: keep g => keep h
(External keep (PointerT IntT) (TupleT))
(External poke (TupleT) (TupleT))
(Call keep g)
(Write g a)
(Call poke Empty)
(Print (Read g))

;; spares: C may call back
; passes: alias forward
; has: load
; unless: (Export f) =>
(External poke (TupleT) (TupleT))
(Function f IntT (TupleT) (Write (Global g) Arg))
(Export f)
(Write g a)
(Call poke Empty)
(Print (Read g))

;; spares: C hands back an address that it was given
; passes: alias dead-stores
; has: store
; unless: same g => same h
(External same (PointerT IntT) (PointerT IntT))
(Write g a)
(Print (Read (Call same g)))

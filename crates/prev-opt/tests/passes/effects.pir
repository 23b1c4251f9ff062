;; fires: a call that only reads can go
; passes: effects dce
; lacks: call
(Function f IntT IntT (Add Arg (Read (Global g))))
(Bind x (Call f a))

;; spares: its callee writes
; passes: effects dce
; has: call f
; unless: (Write (Global g) Arg) => Empty
(Function e IntT (TupleT) (Write (Global g) Arg))
(Function f IntT IntT (Do (Call e Arg) Arg))
(Bind x (Call f a))
(Print (Read g))

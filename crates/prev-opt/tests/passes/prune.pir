;; fires: functions that only call each other go
; lacks: fn (odd|even)
(Function odd IntT IntT (Call even Arg))
(Function even IntT IntT (Call odd Arg))

;; fires: what is known of a function follows it to its new number
; passes: alias prune dce
; lacks: fn idle
; has: call show
(Function idle IntT IntT Arg)
(Function show IntT (TupleT) (Print Arg))
(Call show a)

;; spares: C may call an exported function, and through it others
; has: fn inner
; unless: (Export outer) =>
(Function inner IntT IntT Arg)
(Function outer IntT IntT (Call inner Arg))
(Export outer)

;; spares: a call in a branch counts
; has: fn f
; unless: (Call f a) => a
(Function f IntT IntT Arg)
(If (LessThan a b) (Print (Call f a)) Empty)

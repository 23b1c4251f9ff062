; with: callback_through_others.c
; only: native
; An export that prints only through another function still keeps its place, also when C's `exit` calls it.
(Function count IntT IntT
  (If (LessThan (Int 0) (Arg)) (Do (Bind (n) (Call count (Sub (Arg) (Int 1)))) (Print n) (Arg)) (Int 0)))
(Function show IntT IntT (Call count (Arg)))
(Export show)
(External begin (TupleT) (TupleT))
(Call begin (Empty))

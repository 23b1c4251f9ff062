;; fires: a small function goes into itself, with its output in order
; remark: inlined `f` into itself
; has: fn f.*print_int.*print_int.*fn main
(Function f IntT (TupleT) (If (LessThan Arg (Int 1)) Empty
  (Do (Call f (Sub Arg (Int 1))) (Print Arg) (Call f (Sub Arg (Int 2))))))
(Call f a)

;; fires: what follows the test is done once for the base case too
; has: fn f.*xor.*xor.*fn main
(Function f IntT IntT (Xor Arg (If (LessThan Arg (Int 1)) (Int 9) (Mul (Int 3) (Call f (Sub Arg (Int 1)))))))
(Print (Call f a))

;; spares: copies of a slot would multiply the frame
; passes: promote recurse
; count 1: = lt
; unless: (And Arg (Int 8)) => (Int 8)
(Function f IntT IntT (Slot s 2) (Do (Bind p (Offset (Slot s) (And Arg (Int 8)))) (Write p Arg)
  (If (LessThan Arg (Int 1)) Arg (Sub (Call f (Sub Arg (Int 1))) (Read p)))))
(Print (Call f a))

;; spares: it calls another function, not itself
; count 1: = lt
; unless: (Call e => (Call f
(Function e IntT IntT Arg)
(Function f IntT IntT (If (LessThan Arg (Int 1)) Arg (Call e (Sub Arg (Int 1)))))
(Print (Call f a))

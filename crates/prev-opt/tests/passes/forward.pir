;; fires: a load takes the written value
; lacks: load
; remark: written value in place of a load \[AfterWrite\]
(Write g a)
(Write (Offset g (Int 8)) b)
(Print (Read g))

;; fires: each branch yields what it wrote
; lacks: load
(If (LessThan a b) (Write g a) (Write g b))
(Print (Read g))

;; fires: a new block holds zeros
; has: print_int\(0\)
(Bind p (Cast (Runtime new (Int 16)) (PointerT IntT)))
(Write p a)
(Print (Read (Offset p (Int 8))))

;; fires: a store of what was just loaded goes
; lacks: store
(Write g (Read g))

;; fires: equal calls that only read are one
; passes: alias forward
; count 1: call f
(Function f IntT IntT (Add Arg (Read (Global g))))
(Print (Call f a))
(Print (Call f a))

;; spares: a byte of the cell was written since
; has: load
; unless: (Int 7) => (Int 8)
(Write g a)
(WriteByte (Offset g (Int 7)) b)
(Print (Read g))

;; spares: a byte keeps only the low bits of what was written
; has: load
; unless: Byte =>
(WriteByte g (Add a (Int 256)))
(Print (ReadByte g))

;; spares: the iteration before has written the cell
; has: load
; unless: (Write g Arg) => (Write h Arg)
(Write g a)
(Print (DoWhile (Int 0) (Do (Print (Read g)) (Write g Arg) (Tuple (LessThan Arg b) (Add Arg (Int 1))))))

;; spares: one branch wrote into the filled cells
; has: load
; unless: (Write g b) => (Write h b)
(Runtime fill (Tuple g (Int 4) a))
(If (LessThan a b) Empty (Write g b))
(Print (Read g))

;; spares: the load straddles two filled cells
; has: load
; unless: (Int 4) => (Int 8)
(Runtime fill (Tuple g (Int 2) a))
(Print (Read (Offset g (Int 4))))

;; spares: what the function reads changes between the calls
; passes: alias forward
; count 2: call f
; unless: (Write g => (Write h
(Function f IntT IntT (Add Arg (Read (Global g))))
(Print (Call f a))
(Write g b)
(Print (Call f a))

;; spares: an indexed store may have hit the filled cell
; passes: alias forward
; has: load
; unless: (Offset g => (Offset h
(Runtime fill (Tuple g (Int 2) a))
(Write (Offset g (And a (Int 8))) b)
(Print (Read g))

;; spares: a call has written into the filled cells
; passes: alias forward
; has: load
; unless: (Global g) => (Global h)
(Function f IntT (TupleT) (Write (Global g) Arg))
(Runtime fill (Tuple g (Int 2) a))
(Call f b)
(Print (Read g))

;; spares: in one branch, a fill changes what the function reads
; passes: alias forward
; count 2: call f
; unless: (Tuple g => (Tuple h
(Function f IntT IntT (Add Arg (Read (Global g))))
(Print (Call f a))
(If (LessThan a b) Empty (Runtime fill (Tuple g c b)))
(Print (Call f a))

;; fires: different cells from the starts of objects never meet
; passes: alias forward
; lacks: load
(Bind (p q) (Tuple (Select (LessThan a b) g h) (Select (LessThan b c) g h)))
(Write p a)
(Write (Offset q (Int 8)) b)
(Print (Read p))

;; spares: a pointer into the middle of an object may reach any of its cells
; passes: alias forward
; has: load
; unless: (Offset g (Int 8)) h => g h
(Bind (p q) (Tuple (Select (LessThan a b) (Offset g (Int 8)) h) (Select (LessThan b c) g h)))
(Write p a)
(Write (Offset q (Int 8)) b)
(Print (Read p))

; One base goes down as a strided byte load and as a stream of cells, while another goes up.
(PlainAddresses)

(Function main (TupleT) IntT
  (Slot n 1)
  (Slot i 1)
  (Slot p 1)
  (Slot s 1)
  (Slot b 1)
  (Get
    (Concat Sequential (Concat Sequential (Write (Slot n) (Int 0)) (Concat Sequential (Write (Slot i) (Int 0)) (Write (Slot p) (Int 0))))
      (Concat Sequential (Write (Slot s) (Int 0))
        (Concat Sequential (Write (Slot b) (Int 0))
          (Single
            (Get
              (Concat Sequential
                (Concat Sequential
                  (Concat Sequential (Write (Slot n) (Runtime get_int (Empty)))
                    (Write (Slot p) (Cast (Cast (Runtime new (Single (Mul (Int 8) (Read (Slot n))))) (PointerT IntT)) IntT)))
                  (Concat Sequential (Write (Slot s) (Cast (Cast (Read (Slot p)) (PointerT IntT)) IntT))
                    (Concat Sequential (Write (Slot b) (Cast (Cast (Runtime new (Single (Mul (Int 8) (Read (Slot n))))) (PointerT IntT)) IntT)) (Write (Slot i) (Int 0)))))
                (Concat Sequential
                  (Concat Sequential
                    (If #1=(LessThan (Read (Slot i)) (Read (Slot n)))
                      (DoWhile (Empty)
                        (Concat Sequential
                          (Concat Sequential (Write (Offset (Cast (Read (Slot p)) (PointerT IntT)) (Mul (Read (Slot i)) (Int 8))) (Runtime get_int (Empty)))
                            (Concat Sequential (Write (Offset (Cast (Read (Slot b)) (PointerT IntT)) (Mul (Read (Slot i)) (Int 8))) (Read (Slot i)))
                              (Write (Slot i) (Add (Read (Slot i)) (Int 1)))))
                          (Single #1)))
                      (Empty))
                    (Concat Sequential (Write (Slot i) (Int 0))
                      (If #2=(LessThan (Read (Slot i)) (Read (Slot n)))
                        (DoWhile (Empty)
                          (Concat Sequential
                            (Concat Sequential
                              (Write
                                (Offset (Cast (Read (Slot p)) (PointerT IntT))
                                  (Mul (Sub (Sub (Read (Slot n)) (Int 1)) (Read (Slot i))) (Int 8)))
                                (Add
                                  (Mul
                                    (And
                                      (ReadByte
                                        (Offset (Cast (Read (Slot s)) (PointerT IntT))
                                          (Mul (Sub (Sub (Read (Slot n)) (Int 1)) (Read (Slot i))) (Int 8))))
                                      (Int 255))
                                    (Int 1000))
                                  (Read (Offset (Cast (Read (Slot b)) (PointerT IntT)) (Mul (Read (Slot i)) (Int 8))))))
                              (Write (Slot i) (Add (Read (Slot i)) (Int 1))))
                            (Single #2)))
                        (Empty))))
                  (Concat Sequential (Write (Slot i) (Int 0))
                    (Concat Sequential
                      (If #3=(LessThan (Read (Slot i)) (Read (Slot n)))
                        (DoWhile (Empty)
                          (Concat Sequential
                            (Concat Sequential (Runtime put_int (Single (Read (Offset (Cast (Read (Slot p)) (PointerT IntT)) (Mul (Read (Slot i)) (Int 8))))))
                              (Concat Sequential (Runtime put_char (Single (Int 32))) (Write (Slot i) (Add (Read (Slot i)) (Int 1)))))
                            (Single #3)))
                        (Empty))
                      (Single (Int 0)))))) 0))))) 0))


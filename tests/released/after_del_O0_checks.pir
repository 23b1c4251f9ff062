; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global checks_sites 18 0 0 0 0 1 4294967296 6 12884901890 4294967306 8 12884901890 4294967321 6 12884901890 4294967333 2 17179869186 68719476741)
(Global checks_functions 4 4294967315 0 4294967297 0)
(Global checks_text 3 6877671131556413440 14129206232114532 31078114599657072)

(Function main.2 (TupleT IntT IntT) IntT
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot p 1)
  (Slot q 1)
  (Get
    (Concat Sequential (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 0) IntT)) (Write (Slot checks_chain.2) (Cast (Get (Arg) 1) IntT)))
      (Concat Sequential (Write (Slot p) (Int 0))
        (Concat Sequential (Write (Slot q) (Int 0))
          (Single
            (Get
              (Concat Sequential
                (Concat Sequential (Write (Slot p) (Cast (Cast (Runtime check_new (Tuple (Global checks_bounds) (Int 2) (Int 8) (Read (Slot checks_chain)) (Read (Slot checks_chain.2)))) (PointerT IntT)) IntT))
                  (Runtime check_del (Tuple (Global checks_bounds) (Cast (Read (Slot p)) (PointerT IntT)) (Int 3) (Read (Slot checks_chain)) (Read (Slot checks_chain.2)))))
                (Concat Sequential (Write (Slot q) (Cast (Cast (Runtime check_new (Tuple (Global checks_bounds) (Int 4) (Int 8) (Read (Slot checks_chain)) (Read (Slot checks_chain.2)))) (PointerT IntT)) IntT))
                  (Single
                    (Let (Tuple (Cast (Read (Slot p)) (PointerT IntT)) (Int 0))
                      (Get
                        (Concat Sequential
                          (Let
                            (Concat Sequential (Arg)
                              (Single
                                (Offset (Global checks_bounds)
                                  (And #1=(Sub #2=(Cast (Get (Arg) 0) IntT) (Cast (Global checks_bounds) IntT))
                                    (Read
                                      (Offset
                                        (Offset (Global checks_bounds)
                                          (Mul (Shr (Shl #1 (Int 16)) (Int 42)) (Int 8)))
                                        (Int 32)))))))
                            (Let (Concat Sequential (Arg) (Single (Add (Sub #2 (Read (Get (Arg) 2))) (Get (Arg) 1))))
                              (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                                (If (ULessThan (Get (Arg) 3) (Read (Offset (Get (Arg) 2) (Int 8))))
                                  (Empty)
                                  (Runtime fail_access (Tuple (Int 5) #2 (Get (Arg) 3) (Get (Arg) 4) (Get (Arg) 5)))))))
                          (Single (Read (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))))) 0))))) 0))))) 0))

(Function main (TupleT IntT IntT) IntT
  (Get (Concat Sequential (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0))) (Single (Call main.2 (Arg)))) 0))

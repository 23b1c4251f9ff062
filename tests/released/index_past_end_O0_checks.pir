; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global a 10)
(Global checks_sites 9 0 0 0 0 1 4294967296 4 21474836482 90194313225)
(Global checks_functions 4 4294967319 0 4294967297 0)
(Global checks_text 4 6879359912831942656 7236833111880982896 7854384403604205614 7235937)

(Function main.2 (TupleT IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot i 1)
  (Concat Sequential (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 0) IntT)) (Write (Slot checks_chain.2) (Cast (Get (Arg) 1) IntT)))
    (Concat Sequential (Write (Slot i) (Int 0))
      (If #1=(LessThan (Read (Slot i)) (Int 10))
        (DoWhile (Empty)
          (Concat Sequential
            (Concat Sequential (Write (Slot i) (Add (Read (Slot i)) (Int 1)))
              (Write
                (Offset (Global a)
                  (Mul
                    (Get
                      (Let (Single (Read (Slot i)))
                        (Concat Sequential
                          (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                            (If (ULessThan (Get (Arg) 0) (Int 10))
                              (Empty)
                              (Runtime fail_index (Tuple (Int 2) (Get (Arg) 0) (Int 10) (Get (Arg) 1) (Get (Arg) 2)))))
                          (Arg))) 0)
                    (Int 8)))
                (Read (Slot i))))
            (Single #1)))
        (Empty)))))

(Function main (TupleT IntT IntT) IntT
  (Get (Concat Sequential (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0))) (Concat Sequential (Let (Call main.2 (Arg)) (Empty)) (Single (Int 0)))) 0))

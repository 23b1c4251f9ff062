; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global checks_sites 24 0 0 0 12884901889 21474836481 68719476797 1 17179869185 68719476809 12884901889 21474836481 68719476817 4294967297 25769803777 68719476758 8589934593 30064771073 68719476757 0 16 68719476736 3 17179869185 73014444088)
(Global checks_functions 16 4294967321 4294967297 4294967300 0 21474836510 0 4294967301 0 25769803812 0 4294967302 0 8589934633 8589934594 4294967300 0)
(Global checks_text 6 7232620925465158400 14129206232376677 8392569429503667200 8391051004870026496 7955997337513652833 1684303616)

(Function even (TupleT IntT (PointerT IntT) IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot n 1)
  (Slot l 1)
  (Concat Sequential (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 2) IntT)) (Write (Slot checks_chain.2) (Cast (Get (Arg) 3) IntT)))
    (Concat Sequential (Write (Slot n) (Get (Arg) 0))
      (Concat Sequential (Write (Slot l) (Cast (Get (Arg) 1) IntT))
        (If (Equal (Read (Slot n)) (Int 0))
          (Let (Tuple (Cast (Read (Slot l)) (PointerT IntT)) (Int 0) (Cast (Read (Slot l)) (PointerT IntT)))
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
                (Let (Concat Sequential (Arg) (Single (Add (Sub #2 (Read (Get (Arg) 3))) (Get (Arg) 1))))
                  (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                    (If (ULessThan (Get (Arg) 4) (Read (Offset (Get (Arg) 3) (Int 8))))
                      (Empty)
                      (Runtime fail_access (Tuple (Int 7) #2 (Get (Arg) 4) (Get (Arg) 5) (Get (Arg) 6)))))))
              (Write (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))
                (Cast (Get (Arg) 2) IntT))))
          (Call odd
            (Tuple (Sub (Read (Slot n)) (Int 1))
              (Cast (Read (Slot l)) (PointerT IntT))
              (Read (Slot checks_chain))
              (Add (Shl (Read (Slot checks_chain.2)) (Int 2)) (Int 1)))))))))

(Function odd (TupleT IntT (PointerT IntT) IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot n 1)
  (Slot l 1)
  (Concat Sequential (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 2) IntT)) (Write (Slot checks_chain.2) (Cast (Get (Arg) 3) IntT)))
    (Concat Sequential (Write (Slot n) (Get (Arg) 0))
      (Concat Sequential (Write (Slot l) (Cast (Get (Arg) 1) IntT))
        (If (Equal (Rem (Read (Slot n)) (Int 100)) (Int 1))
          (Call even
            (Tuple (Sub (Read (Slot n)) (Int 1))
              (Cast (Read (Slot l)) (PointerT IntT))
              (Read (Slot checks_chain))
              (Add (Shl (Read (Slot checks_chain.2)) (Int 1)) (Int 1))))
          (Call odd
            (Tuple (Sub (Read (Slot n)) (Int 1))
              (Cast (Read (Slot l)) (PointerT IntT))
              (Read (Slot checks_chain))
              (Add (Shl (Read (Slot checks_chain.2)) (Int 2)) (Int 2)))))))))

(Function start (TupleT IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 0) IntT))
    (Concat Sequential (Write (Slot checks_chain.2) (Cast (Get (Arg) 1) IntT))
      (Call even (Tuple (Int 1000) (Cast (Int 0) (PointerT IntT)) (Read (Slot checks_chain)) (Add (Shl (Read (Slot checks_chain.2)) (Int 1)) (Int 0)))))))

(Function main.2 (TupleT IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 0) IntT))
    (Concat Sequential (Write (Slot checks_chain.2) (Cast (Get (Arg) 1) IntT)) (Call start (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2)))))))

(Function main (TupleT IntT IntT) IntT
  (Get (Concat Sequential (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0))) (Concat Sequential (Let (Call main.2 (Arg)) (Empty)) (Single (Int 0)))) 0))

; stdin: 12 x
; exit: 7
; only: native
(Global checks_bounds 4194308)
(Global squares 20)
(Global string 6 122 101 114 111 32)
(Global string.2 5 111 110 101 32)
(Global checks_sites 42 0 0 0 1 68719476737 42949673024 1 68719476737 42949673002 0 10 42949672960 8589934597 51539607553 42949672994 4 68719476737 47244640278 4 68719476737 47244640303 2 73014444033 81604378690 2 73014444033 133143986263 8 73014444033 42949673059 5 77309411329 42949672977 4294967303 90194313217 42949673018 4294967299 90194313217 81604378699 4294967299 90194313217 133143986272)
(Global checks_functions 12 12884901930 0 4294967299 0 8589934639 0 4294967298 0 4294967348 0 4294967297 0)
(Global checks_text 8 3634455968419378176 8241997923185852466 6801668425400742757 7494101334948410926 8675461402630316389 8070571931133083764 7308604895373325173 0)

(Function show (TupleT IntT) (TupleT)
  (Slot n 1)
  (Concat Sequential (Write (Slot n) (Get (Arg) 0)) (Concat Sequential (Runtime put_int (Single (Read (Slot n)))) (Runtime put_char (Single (Int 32))))))

(Function fib (TupleT IntT) IntT
  (Slot n 1)
  (Get
    (Concat Sequential (Write (Slot n) (Get (Arg) 0))
      (Single
        (Get
          (Concat Sequential
            (If (GreaterThan (Read (Slot n)) (Int 1))
              (Write (Slot n)
                (Add (Call fib (Single (Sub (Read (Slot n)) (Int 1)))) (Call fib (Single (Sub (Read (Slot n)) (Int 2))))))
              (Empty))
            (Single (Read (Slot n)))) 0))) 0))

(Function name (TupleT IntT IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot n 1)
  (Concat Sequential (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 1) IntT)) (Write (Slot checks_chain.2) (Cast (Get (Arg) 2) IntT)))
    (Concat Sequential (Write (Slot n) (Get (Arg) 0))
      (If (Equal (Read (Slot n)) (Int 0))
        (Runtime put_string (Single (Global string)))
        (If (Equal (Read (Slot n)) (Int 1))
          (Runtime put_string (Single (Global string.2)))
          (If (Equal (Read (Slot n)) (Int 2))
            (Call show (Single (Div (Read (Slot n)) (Int 7))))
            (If (Equal (Read (Slot n)) (Int 3))
              (Call show
                (Single
                  (Rem (Int 100)
                    (Get
                      (Let (Single (Read (Slot n)))
                        (Concat Sequential
                          (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                            (If (NotEqual (Get (Arg) 0) (Int 0)) (Empty) (Runtime fail_division (Tuple (Int 4) (Get (Arg) 1) (Get (Arg) 2)))))
                          (Arg))) 0))))
              (If (Equal (Read (Slot n)) (Int 4)) (Runtime put_char (Single (Int 52))) (Empty)))))))))

(Function main.2 (TupleT IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot n 1)
  (Slot i 1)
  (Slot head 1)
  (Slot old 1)
  (Concat Sequential
    (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 0) IntT))
      (Concat Sequential (Write (Slot checks_chain.2) (Cast (Get (Arg) 1) IntT)) (Write (Slot n) (Int 0))))
    (Concat Sequential (Concat Sequential (Write (Slot i) (Int 0)) (Write (Slot head) (Int 0)))
      (Concat Sequential (Write (Slot old) (Int 0))
        (Concat Sequential
          (Concat Sequential (Concat Sequential (Write (Slot n) (Runtime get_int (Empty))) (Let (And (Runtime get_char (Empty)) (Int 255)) (Empty)))
            (Concat Sequential (Runtime put_char (Single (And (Runtime get_char (Empty)) (Int 255))))
              (If #1=(LessThan (Read (Slot i)) (Read (Slot n)))
                (DoWhile (Empty)
                  (Concat Sequential
                    (Concat Sequential
                      (Concat Sequential
                        (Write
                          (Offset (Global squares)
                            (Mul
                              (Get
                                (Let (Single (Read (Slot i)))
                                  (Concat Sequential
                                    (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                                      (If (ULessThan (Get (Arg) 0) (Int 20))
                                        (Empty)
                                        (Runtime fail_index (Tuple (Int 5) (Get (Arg) 0) (Int 20) (Get (Arg) 1) (Get (Arg) 2)))))
                                    (Arg))) 0)
                              (Int 8)))
                          (Mul (Read (Slot i)) (Read (Slot i))))
                        (Call main_push
                          (Tuple
                            (Div
                              (Read
                                (Offset (Global squares)
                                  (Mul
                                    (Get
                                      (Let (Single (Read (Slot i)))
                                        (Concat Sequential
                                          (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                                            (If (ULessThan (Get (Arg) 0) (Int 20))
                                              (Empty)
                                              (Runtime fail_index (Tuple (Int 6) (Get (Arg) 0) (Int 20) (Get (Arg) 1) (Get (Arg) 2)))))
                                          (Arg))) 0)
                                    (Int 8))))
                              (Int 3))
                            (Slot head)
                            (Slot old)
                            (Read (Slot checks_chain))
                            (Read (Slot checks_chain.2)))))
                      (Concat Sequential (Call name (Tuple (Read (Slot i)) (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                        (Write (Slot i) (Add (Read (Slot i)) (Int 1)))))
                    (Single #1)))
                (Empty))))
          (Concat Sequential
            (Concat Sequential
              (If #2=(And (NotEqual (Cast (Read (Slot head)) (PointerT IntT)) (Cast (Int 0) (PointerT IntT))) (Not (LessThan (Read (Slot n)) (Int 0))))
                (DoWhile (Empty)
                  (Concat Sequential
                    (Concat Sequential
                      (Concat Sequential (Write (Slot old) (Cast (Cast (Read (Slot head)) (PointerT IntT)) IntT))
                        (Call show
                          (Single
                            (Let (Tuple (Cast (Read (Slot head)) (PointerT IntT)) (Int 0))
                              (Get
                                (Concat Sequential
                                  (Let
                                    (Concat Sequential (Arg)
                                      (Single
                                        (Offset (Global checks_bounds)
                                          (And #3=(Sub #4=(Cast (Get (Arg) 0) IntT) (Cast (Global checks_bounds) IntT))
                                            (Read
                                              (Offset
                                                (Offset (Global checks_bounds)
                                                  (Mul (Shr (Shl #3 (Int 16)) (Int 42)) (Int 8)))
                                                (Int 32)))))))
                                    (Let (Concat Sequential (Arg) (Single (Add (Sub #4 (Read (Get (Arg) 2))) (Get (Arg) 1))))
                                      (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                                        (If (ULessThan (Get (Arg) 3) (Read (Offset (Get (Arg) 2) (Int 8))))
                                          (Empty)
                                          (Runtime fail_access (Tuple (Int 7) #4 (Get (Arg) 3) (Get (Arg) 4) (Get (Arg) 5)))))))
                                  (Single (Read (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))))) 0)))))
                      (Concat Sequential
                        (Write (Slot head)
                          (Cast
                            (Let (Tuple (Cast (Read (Slot head)) (PointerT IntT)) (Int 8))
                              (Get
                                (Concat Sequential
                                  (Let
                                    (Concat Sequential (Arg)
                                      (Single
                                        (Offset (Global checks_bounds)
                                          (And #5=(Sub #6=(Cast (Get (Arg) 0) IntT) (Cast (Global checks_bounds) IntT))
                                            (Read
                                              (Offset
                                                (Offset (Global checks_bounds)
                                                  (Mul (Shr (Shl #5 (Int 16)) (Int 42)) (Int 8)))
                                                (Int 32)))))))
                                    (Let (Concat Sequential (Arg) (Single (Add (Sub #6 (Read (Get (Arg) 2))) (Get (Arg) 1))))
                                      (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                                        (If (ULessThan (Get (Arg) 3) (Read (Offset (Get (Arg) 2) (Int 8))))
                                          (Empty)
                                          (Runtime fail_access (Tuple (Int 8) #6 (Get (Arg) 3) (Get (Arg) 4) (Get (Arg) 5)))))))
                                  (Single
                                    (Cast (Read (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))) (PointerT IntT)))) 0)) IntT))
                        (Runtime check_del (Tuple (Global checks_bounds) (Cast (Read (Slot old)) (PointerT IntT)) (Int 9) (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))))
                    (Single #2)))
                (Empty))
              (Call show
                (Single
                  (Div (Call fib (Single (Read (Slot n))))
                    (Get
                      (Let (Single (Read (Slot n)))
                        (Concat Sequential
                          (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                            (If (NotEqual (Get (Arg) 0) (Int 0)) (Empty) (Runtime fail_division (Tuple (Int 10) (Get (Arg) 1) (Get (Arg) 2)))))
                          (Arg))) 0)))))
            (Concat Sequential (Runtime put_char (Single (And (Int 10) (Int 255)))) (Runtime exit (Single (Int 7))))))))))

(Function main_push (TupleT IntT (PointerT IntT) (PointerT IntT) IntT IntT) (TupleT)
  (Slot checks_chain 1)
  (Slot checks_chain.2 1)
  (Slot value 1)
  (Slot head_address 1)
  (Slot old_address 1)
  (Concat Sequential
    (Concat Sequential (Write (Slot checks_chain) (Cast (Get (Arg) 3) IntT))
      (Concat Sequential (Write (Slot checks_chain.2) (Cast (Get (Arg) 4) IntT)) (Write (Slot value) (Get (Arg) 0))))
    (Concat Sequential (Write (Slot head_address) (Cast (Get (Arg) 1) IntT))
      (Concat Sequential (Write (Slot old_address) (Cast (Get (Arg) 2) IntT))
        (Concat Sequential
          (Concat Sequential (Write (Cast (Read (Slot old_address)) (PointerT IntT)) (Cast (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) IntT))
            (Write (Cast (Read (Slot head_address)) (PointerT IntT))
              (Cast (Cast (Runtime check_new (Tuple (Global checks_bounds) (Int 11) (Int 16) (Read (Slot checks_chain)) (Read (Slot checks_chain.2)))) (PointerT IntT)) IntT)))
          (Concat Sequential
            (Let (Tuple (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) (Int 0) (Read (Slot value)))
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
                        (Runtime fail_access (Tuple (Int 12) #2 (Get (Arg) 4) (Get (Arg) 5) (Get (Arg) 6)))))))
                (Write (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))
                  (Get (Arg) 2))))
            (Let (Tuple (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) (Int 8) (Cast (Read (Cast (Read (Slot old_address)) (PointerT IntT))) (PointerT IntT)))
              (Concat Sequential
                (Let
                  (Concat Sequential (Arg)
                    (Single
                      (Offset (Global checks_bounds)
                        (And #3=(Sub #4=(Cast (Get (Arg) 0) IntT) (Cast (Global checks_bounds) IntT))
                          (Read
                            (Offset
                              (Offset (Global checks_bounds)
                                (Mul (Shr (Shl #3 (Int 16)) (Int 42)) (Int 8)))
                              (Int 32)))))))
                  (Let (Concat Sequential (Arg) (Single (Add (Sub #4 (Read (Get (Arg) 3))) (Get (Arg) 1))))
                    (Let (Concat Sequential (Arg) (Tuple (Read (Slot checks_chain)) (Read (Slot checks_chain.2))))
                      (If (ULessThan (Get (Arg) 4) (Read (Offset (Get (Arg) 3) (Int 8))))
                        (Empty)
                        (Runtime fail_access (Tuple (Int 13) #4 (Get (Arg) 4) (Get (Arg) 5) (Get (Arg) 6)))))))
                (Write (Offset (Cast (Shr (Shl (Cast (Get (Arg) 0) IntT) (Int 16)) (Int 16)) (PointerT IntT)) (Get (Arg) 1))
                  (Cast (Get (Arg) 2) IntT))))))))))

(Function main (TupleT IntT IntT) IntT
  (Get (Concat Sequential (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0))) (Concat Sequential (Let (Call main.2 (Arg)) (Empty)) (Single (Int 0)))) 0))

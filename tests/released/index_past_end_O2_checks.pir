; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global a 10)
(Global checks_sites 9 0 0 0 0 1 4294967296 4 21474836482 90194313225)
(Global checks_functions 4 4294967319 0 4294967297 0)
(Global checks_text 4 6879359912831942656 7236833111880982896 7854384403604205614 7235937)

(Function main.2 (TupleT) (TupleT)
  (Assume (InFunc main.2) (Do
    (Bind v0 (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1) #1=(Do
        (Bind v1 (Arg))
        (Bind v2 (Add v1 (Int 1)))
        (Bind v3 (ULessThan v2 (Int 10)))
        (If v3 (Empty) (Runtime fail_index (Tuple (Int 2) v2 (Int 10) (Int 0) (Int 0))))
        (Tuple (Bool true) v2)))))
    (Empty))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0)))
    (Call main.2 (Empty))
    (Int 0))))

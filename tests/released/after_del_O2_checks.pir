; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global checks_sites 18 0 0 0 0 1 4294967296 6 12884901890 4294967306 8 12884901890 4294967321 6 12884901890 4294967333 2 17179869186 68719476741)
(Global checks_functions 4 4294967315 0 4294967297 0)
(Global checks_text 3 6877671131556413440 14129206232114532 31078114599657072)

(Function main.2 (TupleT) IntT
  (Assume (InFunc main.2) (Do
    (Bind v0 (Runtime check_new (Tuple (Global checks_bounds) (Int 2) (Int 8) (Int 0) (Int 0))))
    (Runtime check_del (Tuple (Global checks_bounds) v0 (Int 3) (Int 0) (Int 0)))
    (Bind v1 (Runtime check_new (Tuple (Global checks_bounds) (Int 4) (Int 8) (Int 0) (Int 0))))
    (Bind v2 (Sub v0 (Cast (Global checks_bounds) IntT)))
    (Bind v3 (Offset (Global checks_bounds) (Shl (Shr (Shl v2 (Int 16)) (Int 42)) (Int 3))))
    (Bind v4 (Offset (Global checks_bounds) (And v2 (Read (Offset v3 (Int 32))))))
    (Bind v5 (Sub v0 (Read v4)))
    (Bind v6 (ULessThan v5 (Read (Offset v4 (Int 8)))))
    (If v6 (Empty) (Runtime fail_access (Tuple (Int 5) v0 v5 (Int 0) (Int 0))))
    (Read (Cast (Shr (Shl v0 (Int 16)) (Int 16)) (PointerT IntT))))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0)))
    (Call main.2 (Empty)))))

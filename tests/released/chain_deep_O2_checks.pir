; exit: 70
; only: native
(Global checks_bounds 4194308)
(Global checks_sites 24 0 0 0 12884901889 21474836481 68719476797 1 17179869185 68719476809 12884901889 21474836481 68719476817 4294967297 25769803777 68719476758 8589934593 30064771073 68719476757 0 16 68719476736 3 17179869185 73014444088)
(Global checks_functions 16 4294967321 4294967297 4294967300 0 21474836510 0 4294967301 0 25769803812 0 4294967302 0 8589934633 8589934594 4294967300 0)
(Global checks_text 6 7232620925465158400 14129206232376677 8392569429503667200 8391051004870026496 7955997337513652833 1684303616)

(Function odd (TupleT) (TupleT)
  (Assume (InFunc odd) (Do
    (Bind v0 (Sub (Int 0) (Cast (Global checks_bounds) IntT)))
    (Bind v1 (Offset (Global checks_bounds) (Shl (Shr (Shl v0 (Int 16)) (Int 42)) (Int 3))))
    (Bind (v2 v3) (DoWhile #1=(Tuple (Int 999) (Int 1))
      (Assume (InLoop #1 #2) #2=(Do
        (Bind (v4 v5) (Arg))
        (Bind v6 (Sub (Sar (Add (MulHigh v4 (Int -6640827866535438581)) v4) (Int 6)) (Sar v4 (Int 63))))
        (Bind v7 (Equal (Sub v4 (Mul v6 (Int 100))) (Int 1)))
        (Bind v8 (Add v4 (Int -1)))
        (Bind (v9 v10 v11) (If v7
          (Assume (InIf true v7) (Do
            (Bind v12 (Add (Shl v5 (Int 1)) (Int 1)))
            (If (Cast v8 BoolT)
              (Assume (InIf true (Cast v8 BoolT)) (Tuple (Int 1) (Add v4 (Int -2)) (Add (Shl v12 (Int 2)) (Int 1))))
              (Assume (InIf false (Cast v8 BoolT)) (Do
                (Bind v13 (Offset (Global checks_bounds) (And v0 (Read (Offset v1 (Int 32))))))
                (Bind v14 (Sub (Int 0) (Read v13)))
                (Bind v15 (ULessThan v14 (Read (Offset v13 (Int 8)))))
                (If v15 (Empty) (Runtime fail_access (Tuple (Int 7) (Int 0) v14 (Int 0) v12)))
                (Write (Cast (Int 0) (PointerT IntT)) (Int 0))
                (Assume (AfterWrite (Cast (Int 0) (PointerT IntT)) (Int 0)))
                (Tuple (Int 0) v4 v5))))))
          (Assume (InIf false v7) (Tuple (Int 1) v8 (Add (Shl v5 (Int 2)) (Int 2))))))
        (Tuple (Cast v9 BoolT) v10 v11)))))
    (Empty))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0)))
    (Call odd (Empty))
    (Int 0))))

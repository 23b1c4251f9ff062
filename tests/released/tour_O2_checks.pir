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

(Function fib IntT IntT
  (Assume (InFunc fib) (Do
    (Bind v0 (Arg))
    (Bind v1 (GreaterThan v0 (Int 1)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v2 (Add v0 (Int -1)))
        (Bind v3 (GreaterThan v2 (Int 1)))
        (Bind (v4 v5 v6) (If v3
          (Assume (InIf true v3) (Do
            (Bind v7 (Add v0 (Int -2)))
            (Bind v8 (GreaterThan v7 (Int 1)))
            (Bind v9 (If v8
              (Assume (InIf true v8) (Call fib v7))
              (Assume (InIf false v8) (Int 1))))
            (Bind v10 (Add v0 (Int -3)))
            (Bind v11 (GreaterThan v10 (Int 1)))
            (Bind v12 (If v11
              (Assume (InIf true v11) (Call fib v10))
              (Assume (InIf false v11) v10)))
            (Tuple (Add v9 v12) (Int 1) v12)))
          (Assume (InIf false v3) (Tuple v2 (Int 0) (Int 0)))))
        (Bind v13 (Add v0 (Int -2)))
        (Bind v14 (GreaterThan v13 (Int 1)))
        (Bind v15 (If v14
          (Assume (InIf true v14) (Do
            (Bind v16 (If (Cast v5 BoolT)
              (Assume (InIf true (Cast v5 BoolT)) v6)
              (Assume (InIf false (Cast v5 BoolT)) (Do
                (Bind v17 (Add v0 (Int -3)))
                (Bind v18 (GreaterThan v17 (Int 1)))
                (If v18
                  (Assume (InIf true v18) (Call fib v17))
                  (Assume (InIf false v18) (Int 1)))))))
            (Bind v19 (Add v0 (Int -4)))
            (Bind v20 (GreaterThan v19 (Int 1)))
            (Bind v21 (If v20
              (Assume (InIf true v20) (Call fib v19))
              (Assume (InIf false v20) v19)))
            (Add v16 v21)))
          (Assume (InIf false v14) v13)))
        (Add v4 v15)))
      (Assume (InIf false v1) v0)))))

(Function main.2 (TupleT) (TupleT)
  (Assume (InFunc main.2) (Do
    (Bind v0 (Runtime get_int (Empty)))
    (Bind v1 (Runtime get_char (Empty)))
    (Runtime put_char (And (Runtime get_char (Empty)) (Int 255)))
    (Bind v2 (GreaterThan v0 (Int 0)))
    (Bind v3 (If v2
      (Assume (InIf true v2) (Do
        (Bind (v4 v5) (DoWhile #1=(Tuple (Int 0) (Int 0))
          (Assume (InLoop #1 #2) #2=(Do
            (Bind (v6 v7) (Arg))
            (Bind v8 (ULessThan v6 (Int 20)))
            (If v8 (Empty) (Runtime fail_index (Tuple (Int 5) v6 (Int 20) (Int 0) (Int 0))))
            (Bind v9 (Offset (Global squares) (Shl v6 (Int 3))))
            (Bind v10 (Mul v6 v6))
            (Write v9 v10)
            (Assume (AfterWrite v9 v10))
            (Bind v11 (Sar (Mul v10 (Int 171)) (Int 9)))
            (Bind v12 (Runtime check_new (Tuple (Global checks_bounds) (Int 11) (Int 16) (Int 0) (Int 0))))
            (Bind v13 (Sub v12 (Cast (Global checks_bounds) IntT)))
            (Bind v14 (Offset (Global checks_bounds) (Shl (Shr (Shl v13 (Int 16)) (Int 42)) (Int 3))))
            (Bind v15 (Offset (Global checks_bounds) (And v13 (Read (Offset v14 (Int 32))))))
            (Bind v16 (Sub v12 (Read v15)))
            (Bind v17 (Read (Offset v15 (Int 8))))
            (Bind v18 (ULessThan v16 v17))
            (If v18 (Empty) (Runtime fail_access (Tuple (Int 12) v12 v16 (Int 0) (Int 0))))
            (Bind v19 (Cast (Shr (Shl v12 (Int 16)) (Int 16)) (PointerT IntT)))
            (Write v19 v11)
            (Assume (AfterWrite v19 v11))
            (Bind v20 (Add v16 (Int 8)))
            (Bind v21 (ULessThan v20 v17))
            (If v21 (Empty) (Runtime fail_access (Tuple (Int 13) v12 v20 (Int 0) (Int 0))))
            (Bind v22 (Offset v19 (Int 8)))
            (Write v22 v7)
            (Assume (AfterWrite v22 v7))
            (Match v6
              (0 (Assume (InSwitch 0 v6) (Runtime put_string (Global string))))
              (1 (Assume (InSwitch 1 v6) (Runtime put_string (Global string.2))))
              (2 (Assume (InSwitch 2 v6) (Do
                (Runtime put_int (Int 0))
                (Runtime put_char (Int 32)))))
              (3 (Assume (InSwitch 3 v6) (Do
                (Runtime put_int (Int 1))
                (Runtime put_char (Int 32)))))
              (4 (Assume (InSwitch 4 v6) (Runtime put_char (Int 52))))
              (Assume (InDefault v6) (Empty)))
            (Bind v23 (Add v6 (Int 1)))
            (Tuple (NotEqual v23 v0) v23 v12)))))
        v5))
      (Assume (InIf false v2) (Int 0))))
    (Bind v24 (NotEqual v3 (Int 0)))
    (Bind v25 (If v24
      (Assume (InIf true v24) (GreaterEqual v0 (Int 0)))
      (Assume (InIf false v24) (Bool false))))
    (If v25
      (Assume (InIf true v25) (Do
        (Bind v26 (DoWhile v3
          (Assume (InLoop v3 #3) #3=(Do
            (Bind v27 (Arg))
            (Bind v28 (Sub v27 (Cast (Global checks_bounds) IntT)))
            (Bind v29 (Offset (Global checks_bounds) (Shl (Shr (Shl v28 (Int 16)) (Int 42)) (Int 3))))
            (Bind v30 (Offset (Global checks_bounds) (And v28 (Read (Offset v29 (Int 32))))))
            (Bind v31 (Sub v27 (Read v30)))
            (Bind v32 (Read (Offset v30 (Int 8))))
            (Bind v33 (ULessThan v31 v32))
            (If v33 (Empty) (Runtime fail_access (Tuple (Int 7) v27 v31 (Int 0) (Int 0))))
            (Bind v34 (Cast (Shr (Shl v27 (Int 16)) (Int 16)) (PointerT IntT)))
            (Runtime put_int (Read v34))
            (Runtime put_char (Int 32))
            (Bind v35 (Add v31 (Int 8)))
            (Bind v36 (ULessThan v35 v32))
            (If v36 (Empty) (Runtime fail_access (Tuple (Int 8) v27 v35 (Int 0) (Int 0))))
            (Bind v37 (Read (Offset v34 (Int 8))))
            (Runtime check_del (Tuple (Global checks_bounds) v27 (Int 9) (Int 0) (Int 0)))
            (Tuple (Cast v37 BoolT) v37)))))
        (Empty)))
      (Assume (InIf false v25) (Empty)))
    (Bind v38 (GreaterThan v0 (Int 1)))
    (Bind v39 (If v38
      (Assume (InIf true v38) (Call fib v0))
      (Assume (InIf false v38) v0)))
    (If (Cast v0 BoolT) (Empty) (Runtime fail_division (Tuple (Int 10) (Int 0) (Int 0))))
    (Runtime put_int (Div v39 v0))
    (Runtime put_char (Int 32))
    (Runtime put_char (Int 10))
    (Runtime exit (Int 7)))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Runtime check_start (Tuple (Global checks_bounds) (Global checks_sites) (Global checks_functions) (Global checks_text) (Int 0)))
    (Call main.2 (Empty))
    (Int 0))))

; stdin: 12 x
; exit: 7
(Global squares 20)
(Global string 6 122 101 114 111 32)
(Global string.2 5 111 110 101 32)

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
            (Bind v8 (Offset (Global squares) (Shl v6 (Int 3))))
            (Bind v9 (Mul v6 v6))
            (Write v8 v9)
            (Assume (AfterWrite v8 v9))
            (Bind v10 (LessThan v9 (Int 0)))
            (Bind v11 (If v10
              (Assume (InIf true v10) (Add (Sar (Add (MulHigh v9 (Int -6148914691236517205)) v9) (Int 1)) (Int 1)))
              (Assume (InIf false v10) (UMulHigh v9 (Int 6148914691236517206)))))
            (Bind v12 (Cast (Runtime new (Int 16)) (PointerT IntT)))
            (Write v12 v11)
            (Assume (AfterWrite v12 v11))
            (Bind v13 (Offset v12 (Int 8)))
            (Write v13 v7)
            (Assume (AfterWrite v13 v7))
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
            (Bind v14 (Add v6 (Int 1)))
            (Tuple (NotEqual v14 v0) v14 (Cast v12 IntT))))))
        v5))
      (Assume (InIf false v2) (Int 0))))
    (Bind v15 (NotEqual v3 (Int 0)))
    (Bind v16 (If v15
      (Assume (InIf true v15) (GreaterEqual v0 (Int 0)))
      (Assume (InIf false v15) (Bool false))))
    (If v16
      (Assume (InIf true v16) (Do
        (Bind v17 (DoWhile (Cast v3 (PointerT IntT))
          (Assume (InLoop (Cast v3 (PointerT IntT)) #3) #3=(Do
            (Bind v18 (Arg))
            (Runtime put_int (Read v18))
            (Runtime put_char (Int 32))
            (Bind v19 (Read (Offset v18 (Int 8))))
            (Runtime del v18)
            (Tuple (Cast v19 BoolT) (Cast v19 (PointerT IntT)))))))
        (Empty)))
      (Assume (InIf false v16) (Empty)))
    (Bind v20 (GreaterThan v0 (Int 1)))
    (Bind v21 (If v20
      (Assume (InIf true v20) (Call fib v0))
      (Assume (InIf false v20) v0)))
    (Runtime put_int (Div v21 v0))
    (Runtime put_char (Int 32))
    (Runtime put_char (Int 10))
    (Runtime exit (Int 7)))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Call main.2 (Empty))
    (Int 0))))

; stdin: 12 x
; exit: 7
(Global squares 20)
(Global string 6 122 101 114 111 32)
(Global string.2 5 111 110 101 32)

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

(Function name (TupleT IntT) (TupleT)
  (Slot n 1)
  (Concat Sequential (Write (Slot n) (Get (Arg) 0))
    (If (Equal (Read (Slot n)) (Int 0))
      (Runtime put_string (Single (Global string)))
      (If (Equal (Read (Slot n)) (Int 1))
        (Runtime put_string (Single (Global string.2)))
        (If (Equal (Read (Slot n)) (Int 2))
          (Call show (Single (Div (Read (Slot n)) (Int 7))))
          (If (Equal (Read (Slot n)) (Int 3))
            (Call show (Single (Rem (Int 100) (Read (Slot n)))))
            (If (Equal (Read (Slot n)) (Int 4)) (Runtime put_char (Single (Int 52))) (Empty))))))))

(Function main (TupleT) (TupleT)
  (Slot n 1)
  (Slot i 1)
  (Slot head 1)
  (Slot old 1)
  (Concat Sequential (Concat Sequential (Write (Slot n) (Int 0)) (Write (Slot i) (Int 0)))
    (Concat Sequential (Write (Slot head) (Int 0))
      (Concat Sequential (Write (Slot old) (Int 0))
        (Concat Sequential
          (Concat Sequential (Concat Sequential (Write (Slot n) (Runtime get_int (Empty))) (Let (And (Runtime get_char (Empty)) (Int 255)) (Empty)))
            (Concat Sequential (Runtime put_char (Single (And (Runtime get_char (Empty)) (Int 255))))
              (If #1=(LessThan (Read (Slot i)) (Read (Slot n)))
                (DoWhile (Empty)
                  (Concat Sequential
                    (Concat Sequential
                      (Concat Sequential (Write (Offset (Global squares) (Mul (Read (Slot i)) (Int 8))) (Mul (Read (Slot i)) (Read (Slot i))))
                        (Call main_push (Tuple (Div (Read (Offset (Global squares) (Mul (Read (Slot i)) (Int 8)))) (Int 3)) (Slot head) (Slot old))))
                      (Concat Sequential (Call name (Single (Read (Slot i)))) (Write (Slot i) (Add (Read (Slot i)) (Int 1)))))
                    (Single #1)))
                (Empty))))
          (Concat Sequential
            (Concat Sequential
              (If #2=(And (NotEqual (Cast (Read (Slot head)) (PointerT IntT)) (Cast (Int 0) (PointerT IntT))) (Not (LessThan (Read (Slot n)) (Int 0))))
                (DoWhile (Empty)
                  (Concat Sequential
                    (Concat Sequential (Concat Sequential (Write (Slot old) (Cast (Cast (Read (Slot head)) (PointerT IntT)) IntT)) (Call show (Single (Read (Cast (Read (Slot head)) (PointerT IntT))))))
                      (Concat Sequential (Write (Slot head) (Cast (Cast (Read (Offset (Cast (Read (Slot head)) (PointerT IntT)) (Int 8))) (PointerT IntT)) IntT))
                        (Runtime del (Single (Cast (Read (Slot old)) (PointerT IntT))))))
                    (Single #2)))
                (Empty))
              (Call show (Single (Div (Call fib (Single (Read (Slot n)))) (Read (Slot n))))))
            (Concat Sequential (Runtime put_char (Single (And (Int 10) (Int 255)))) (Runtime exit (Single (Int 7))))))))))

(Function main_push (TupleT IntT (PointerT IntT) (PointerT IntT)) (TupleT)
  (Slot value 1)
  (Slot head_address 1)
  (Slot old_address 1)
  (Concat Sequential (Concat Sequential (Write (Slot value) (Get (Arg) 0)) (Write (Slot head_address) (Cast (Get (Arg) 1) IntT)))
    (Concat Sequential (Write (Slot old_address) (Cast (Get (Arg) 2) IntT))
      (Concat Sequential
        (Concat Sequential (Write (Cast (Read (Slot old_address)) (PointerT IntT)) (Cast (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) IntT))
          (Write (Cast (Read (Slot head_address)) (PointerT IntT)) (Cast (Cast (Runtime new (Single (Int 16))) (PointerT IntT)) IntT)))
        (Concat Sequential (Write (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) (Read (Slot value)))
          (Write (Offset (Cast (Read (Cast (Read (Slot head_address)) (PointerT IntT))) (PointerT IntT)) (Int 8))
            (Cast (Cast (Read (Cast (Read (Slot old_address)) (PointerT IntT))) (PointerT IntT)) IntT)))))))

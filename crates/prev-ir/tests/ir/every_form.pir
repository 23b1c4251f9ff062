; Uses every form of the text once or more.
(Global table 3 10 -20)
(External absolute IntT IntT labs)

(Function swap (TupleT IntT BoolT) (TupleT BoolT IntT)
  (Assume (InFunc swap) (Concat Parallel (Single (Get (Arg) 1)) (Single (Get (Arg (TupleT IntT BoolT)) 0)))))

(Function sum.up (PointerT IntT) IntT
  (Slot total 1)
  (Do
    (Bind cells (Arg))
    (Store (Slot total) (Num 0))
    (Bind i (DoWhile #start=(Int 0)
      (Assume (InLoop #start #round) #round=(Do
        (Write (Slot total) #sum=(Add (Load (Slot total)) (Read (Offset cells (Shl (Arg) (Int 3))))))
        (Assume (AfterWrite (Slot total) #sum))
        (Tuple (LessThan (Arg) (Int 2)) (Add (Arg) (Int 1)))))))
    (Div (Read (Slot total)) i)))
(Export sum.up sum)

(Function main (TupleT) IntT
  (Do
    (Print (Call sum.up (Global table)))
    (Bind (flag n) (Call swap (Tuple (Int 7) (Bool True))))
    (If (And flag (Not (Cast (Int 0) BoolT)))
      (Context (InIf ⊤ (And flag (Not (Cast (Int 0) BoolT)))) (Print flag))
      Empty)
    (Print (Match n (-1 (Int 0)) (7 (Assume (InSwitch 7 n) (Int 70))) (Assume (InDefault n) (Int 1))))
    (Let (Alloc (Int 2) (TupleT IntT BoolT))
      (Assume (InLet (Alloc (Int 2) (TupleT IntT BoolT))) (Do
        (Write (Arg) (Tuple (Int 256) (Bool true)))
        (WriteByte (Arg) (Int 321))
        (Print (Select (Get (Read (Arg)) 1) (ReadByte (Arg)) (Int 0)))
        (Runtime del (Arg)))))
    (Switch (Sub n (Int 6)) (Print (Call absolute n)) (Runtime put_int (Single n)))
    (Int 3)))

;; fires: a chain of tests of one value is a switch
; count 5: InSwitch
; lacks: InIf
; remark: 5 tests into a switch
(Print (If (Equal a (Int 1)) b (If (Equal a (Int 7)) c (If (Equal a (Int 0)) (Int 30)
  (If (Equal a (Int 4)) (Int 40) (If (Equal a (Int 5)) (Int 50) (Int 60)))))))

;; fires: the tests are for inequality, and the results change places
; count 5: InSwitch
(Bind (x y) (If (NotEqual a (Int 1))
  (Do (Bind (p q) (If (NotEqual a (Int 7)) (If (NotEqual a (Int 0)) (If (NotEqual a (Int 3)) (If (NotEqual a (Int 5))
    (Tuple a b) (Tuple c b)) (Tuple b b)) (Tuple c (Int 8))) (Tuple b c))) (Tuple q p))
  (Tuple c a)))
(Print x)
(Print y)

;; spares: a constant comes twice, and the first must win
; has: InIf
; unless: (Int 1)) (Int 30) => (Int 2)) (Int 30)
(Print (If (Equal a (Int 1)) b (If (Equal a (Int 7)) c (If (Equal a (Int 1)) (Int 30)
  (If (Equal a (Int 4)) (Int 40) (If (Equal a (Int 5)) (Int 50) (Int 60)))))))

;; spares: one test is of another value
; lacks: InSwitch
; unless: Equal b => Equal a
(Print (If (Equal a (Int 1)) b (If (Equal a (Int 7)) c (If (Equal b (Int 0)) (Int 30)
  (If (Equal a (Int 4)) (Int 40) (If (Equal a (Int 5)) (Int 50) (Int 60)))))))

;; spares: there is output between two tests
; lacks: InSwitch
; unless: (Print c) =>
(Print (If (Equal a (Int 1)) b (If (Equal a (Int 7)) c (If (Do (Print c) (Equal a (Int 0))) (Int 30)
  (If (Equal a (Int 4)) (Int 40) (If (Equal a (Int 5)) (Int 50) (Int 60)))))))

;; spares: a jump through a table is an address that depends on data
; lacks: InSwitch
; unless: (ConstantTime) =>
(ConstantTime)
(Print (If (Equal a (Int 1)) b (If (Equal a (Int 7)) c (If (Equal a (Int 0)) (Int 30)
  (If (Equal a (Int 4)) (Int 40) (If (Equal a (Int 5)) (Int 50) (Int 60)))))))

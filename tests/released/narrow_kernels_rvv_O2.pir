; stdin: 277
(PlainAddresses)
(Global flags 300)
(Global marks 300)
(Global small 300)
(Global medium 300)
(Global wide 300)
(Global text 64)

(Function main.2 (TupleT) (TupleT)
  (Assume (InFunc main.2) (Do
    (Bind v0 (Runtime get_int (Empty)))
    (Bind v1 (GreaterThan v0 (Int 0)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v2 (ULessEqual (Add v0 (Int -8)) (Int 536870904)))
        (Bind v3 (If v2
          (Assume (InIf true v2) (Do
            (Bind v4 (GreaterEqual (Runtime has_vectors (Empty)) (Int 2)))
            (If v4
              (Assume (InIf true v4) (Equal (And (Cast (Global wide) IntT) (Int 7)) (Int 0)))
              (Assume (InIf false v4) (Bool false)))))
          (Assume (InIf false v2) (Bool false))))
        (If v3
          (Assume (InIf true v3) (Call main_vectors (Tuple v0 (Global wide) (Int 0))))
          (Assume (InIf false v3) (Do
            (Bind v5 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v6 v7) (If (Cast v5 BoolT)
              (Assume (InIf true (Cast v5 BoolT)) (Do
                (Bind (v8 v9) (DoWhile #1=(Tuple (Int 0) (Global wide))
                  (Assume (InLoop #1 #2) #2=(Do
                    (Bind (v10 v11) (Arg))
                    (Bind v12 (Add (Mul (Mul v10 v10) (Int 7919)) (Int -100000)))
                    (Write v11 v12)
                    (Assume (AfterWrite v11 v12))
                    (Bind v13 (Add v10 (Int 1)))
                    (Bind v14 (Offset v11 (Int 8)))
                    (Bind v15 (Add (Mul (Mul v13 v13) (Int 7919)) (Int -100000)))
                    (Write v14 v15)
                    (Assume (AfterWrite v14 v15))
                    (Bind v16 (Add v10 (Int 2)))
                    (Bind v17 (Offset v11 (Int 16)))
                    (Bind v18 (Add (Mul (Mul v16 v16) (Int 7919)) (Int -100000)))
                    (Write v17 v18)
                    (Assume (AfterWrite v17 v18))
                    (Bind v19 (Add v10 (Int 3)))
                    (Bind v20 (Offset v11 (Int 24)))
                    (Bind v21 (Add (Mul (Mul v19 v19) (Int 7919)) (Int -100000)))
                    (Write v20 v21)
                    (Assume (AfterWrite v20 v21))
                    (Bind v22 (Add v10 (Int 4)))
                    (Tuple (NotEqual v22 v5) v22 (Offset v11 (Int 32)))))))
                (Tuple v8 (Cast v9 IntT))))
              (Assume (InIf false (Cast v5 BoolT)) (Tuple (Int 0) (Cast (Global wide) IntT)))))
            (Bind (v23 v24) (DoWhile #3=(Tuple v6 (Cast v7 (PointerT IntT)))
              (Assume (InLoop #3 #4) #4=(Do
                (Bind (v25 v26) (Arg))
                (Assume (InRange 0 9223372036854775806 v25))
                (Bind v27 (Add (Mul (Mul v25 v25) (Int 7919)) (Int -100000)))
                (Write v26 v27)
                (Assume (AfterWrite v26 v27))
                (Bind v28 (Add v25 (Int 1)))
                (Tuple (NotEqual v28 v0) v28 (Offset v26 (Int 8)))))))
            (Empty))))))
      (Assume (InIf false v1) (Empty)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v29 (ULessEqual (Add v0 (Int -8)) (Int 536870904)))
        (Bind v30 (If v29
          (Assume (InIf true v29) (Do
            (Bind v31 (GreaterEqual (Runtime has_vectors (Empty)) (Int 2)))
            (If v31
              (Assume (InIf true v31) (Do
                (Bind v32 (Equal (And (Cast (Global wide) IntT) (Int 7)) (Int 0)))
                (If v32
                  (Assume (InIf true v32) (Equal (And (Cast (Global medium) IntT) (Int 1)) (Int 0)))
                  (Assume (InIf false v32) (Bool false)))))
              (Assume (InIf false v31) (Bool false)))))
          (Assume (InIf false v29) (Bool false))))
        (If v30
          (Assume (InIf true v30) (Call main_vectors.2 (Tuple v0 (Global wide) (Global small) (Global medium))))
          (Assume (InIf false v30) (Do
            (Bind v33 (Offset (Global wide) (Shl v0 (Int 3))))
            (Bind (v34 v35 v36) (DoWhile #5=(Tuple (Global wide) (Global small) (Global medium))
              (Assume (InLoop #5 #6) #6=(Do
                (Bind (v37 v38 v39) (Arg))
                (Bind v40 (Read v37))
                (Bind v41 (Sar (Add (MulHigh v40 (Int -6640827866535438581)) v40) (Int 6)))
                (Bind v42 (Sar v40 (Int 63)))
                (WriteI8 v38 (Sub v40 (Mul (Sub v41 v42) (Int 100))))
                (Bind v43 (Mul (Sub (Sar (MulHigh v40 (Int 5037190915060954895)) (Int 13)) v42) (Int 30000)))
                (WriteI16 v39 (Sub v40 v43))
                (Bind v44 (Offset v37 (Int 8)))
                (Tuple (NotEqual v44 v33) v44 (Offset v38 (Int 1)) (Offset v39 (Int 2)))))))
            (Empty))))))
      (Assume (InIf false v1) (Empty)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v45 (ULessEqual (Add v0 (Int -8)) (Int 536870904)))
        (Bind v46 (If v45
          (Assume (InIf true v45) (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
          (Assume (InIf false v45) (Bool false))))
        (If v46
          (Assume (InIf true v46) (Call main_vectors.3 (Tuple v0 (Global small) (Global flags))))
          (Assume (InIf false v46) (Do
            (Bind v47 (Offset (Global small) v0))
            (Bind v48 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v49 v50) (If (Cast v48 BoolT)
              (Assume (InIf true (Cast v48 BoolT)) (Do
                (Bind v51 (Offset (Global small) v48))
                (Bind (v52 v53) (DoWhile #7=(Tuple (Global small) (Global flags))
                  (Assume (InLoop #7 #8) #8=(Do
                    (Bind (v54 v55) (Arg))
                    (Bind v56 (ReadI8 v54))
                    (Assume (InRange -99 99 v56))
                    (WriteByte v55 (Cast (GreaterThan v56 (Int 20)) IntT))
                    (Bind v57 (Offset v54 (Int 1)))
                    (Bind v58 (Offset v55 (Int 1)))
                    (Bind v59 (ReadI8 v57))
                    (Assume (InRange -99 99 v59))
                    (WriteByte v58 (Cast (GreaterThan v59 (Int 20)) IntT))
                    (Bind v60 (Offset v54 (Int 2)))
                    (Bind v61 (Offset v55 (Int 2)))
                    (Bind v62 (ReadI8 v60))
                    (Assume (InRange -99 99 v62))
                    (WriteByte v61 (Cast (GreaterThan v62 (Int 20)) IntT))
                    (Bind v63 (Offset v54 (Int 3)))
                    (Bind v64 (Offset v55 (Int 3)))
                    (Bind v65 (ReadI8 v63))
                    (Assume (InRange -99 99 v65))
                    (WriteByte v64 (Cast (GreaterThan v65 (Int 20)) IntT))
                    (Bind v66 (Offset v54 (Int 4)))
                    (Tuple (NotEqual v66 v51) v66 (Offset v55 (Int 4)))))))
                (Tuple (Cast v52 IntT) (Cast v53 IntT))))
              (Assume (InIf false (Cast v48 BoolT)) (Tuple (Cast (Global small) IntT) (Cast (Global flags) IntT)))))
            (Bind (v67 v68) (DoWhile #9=(Tuple (Cast v49 (PointerT IntT)) (Cast v50 (PointerT IntT)))
              (Assume (InLoop #9 #10) #10=(Do
                (Bind (v69 v70) (Arg))
                (Bind v71 (ReadI8 v69))
                (Assume (InRange -99 99 v71))
                (WriteByte v70 (Cast (GreaterThan v71 (Int 20)) IntT))
                (Bind v72 (Offset v69 (Int 1)))
                (Tuple (NotEqual v72 v47) v72 (Offset v70 (Int 1)))))))
            (Empty))))))
      (Assume (InIf false v1) (Empty)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v73 (ULessEqual (Add v0 (Int -8)) (Int 536870904)))
        (Bind v74 (If v73
          (Assume (InIf true v73) (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
          (Assume (InIf false v73) (Bool false))))
        (If v74
          (Assume (InIf true v74) (Call main_vectors.4 (Tuple v0 (Global flags) (Global marks))))
          (Assume (InIf false v74) (Do
            (Bind v75 (Offset (Global flags) v0))
            (Bind v76 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v77 v78) (If (Cast v76 BoolT)
              (Assume (InIf true (Cast v76 BoolT)) (Do
                (Bind v79 (Offset (Global flags) v76))
                (Bind (v80 v81) (DoWhile #11=(Tuple (Global flags) (Global marks))
                  (Assume (InLoop #11 #12) #12=(Do
                    (Bind (v82 v83) (Arg))
                    (Bind v84 (ReadByte v82))
                    (Assume (InRange 0 1 v84))
                    (WriteByte v83 v84)
                    (Bind v85 (Offset v82 (Int 1)))
                    (Bind v86 (Offset v83 (Int 1)))
                    (Bind v87 (ReadByte v85))
                    (Assume (InRange 0 1 v87))
                    (WriteByte v86 v87)
                    (Bind v88 (Offset v82 (Int 2)))
                    (Bind v89 (Offset v83 (Int 2)))
                    (Bind v90 (ReadByte v88))
                    (Assume (InRange 0 1 v90))
                    (WriteByte v89 v90)
                    (Bind v91 (Offset v82 (Int 3)))
                    (Bind v92 (Offset v83 (Int 3)))
                    (Bind v93 (ReadByte v91))
                    (Assume (InRange 0 1 v93))
                    (WriteByte v92 v93)
                    (Bind v94 (Offset v82 (Int 4)))
                    (Tuple (NotEqual v94 v79) v94 (Offset v83 (Int 4)))))))
                (Tuple (Cast v80 IntT) (Cast v81 IntT))))
              (Assume (InIf false (Cast v76 BoolT)) (Tuple (Cast (Global flags) IntT) (Cast (Global marks) IntT)))))
            (Bind (v95 v96) (DoWhile #13=(Tuple (Cast v77 (PointerT IntT)) (Cast v78 (PointerT IntT)))
              (Assume (InLoop #13 #14) #14=(Do
                (Bind (v97 v98) (Arg))
                (Bind v99 (ReadByte v97))
                (Assume (InRange 0 1 v99))
                (WriteByte v98 v99)
                (Bind v100 (Offset v97 (Int 1)))
                (Tuple (NotEqual v100 v75) v100 (Offset v98 (Int 1)))))))
            (Empty))))))
      (Assume (InIf false v1) (Empty)))
    (If v1
      (Assume (InIf true v1) (Do
        (Bind v101 (ULessEqual (Add v0 (Int -8)) (Int 536870904)))
        (Bind v102 (If v101
          (Assume (InIf true v101) (Do
            (Bind v103 (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
            (If v103
              (Assume (InIf true v103) (Do
                (Bind v104 (Equal (And (Cast (Global medium) IntT) (Int 1)) (Int 0)))
                (If v104
                  (Assume (InIf true v104) (Equal (And (Cast (Global wide) IntT) (Int 7)) (Int 0)))
                  (Assume (InIf false v104) (Bool false)))))
              (Assume (InIf false v103) (Bool false)))))
          (Assume (InIf false v101) (Bool false))))
        (If v102
          (Assume (InIf true v102) (Call main_vectors.5 (Tuple v0 (Global marks) (Global medium) (Global small) (Global wide))))
          (Assume (InIf false v102) (Do
            (Bind v105 (Offset (Global marks) v0))
            (Bind v106 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v107 v108 v109 v110) (If (Cast v106 BoolT)
              (Assume (InIf true (Cast v106 BoolT)) (Do
                (Bind v111 (Offset (Global marks) v106))
                (Bind (v112 v113 v114 v115) (DoWhile #15=(Tuple (Global marks) (Global medium) (Global small) (Global wide))
                  (Assume (InLoop #15 #16) #16=(Do
                    (Bind (v116 v117 v118 v119) (Arg))
                    (Bind v120 (ReadByte v116))
                    (Assume (InRange 0 1 v120))
                    (If (Cast v120 BoolT)
                      (Assume (InIf true (Cast v120 BoolT)) (Do
                        (Bind v121 (ReadI16 v117))
                        (Assume (InRange -29999 29999 v121))
                        (Bind v122 (ReadI8 v118))
                        (Assume (InRange -99 99 v122))
                        (Bind v123 (Add v121 v122))
                        (Write v119 v123)
                        (Assume (AfterWrite v119 v123))
                        (Empty)))
                      (Assume (InIf false (Cast v120 BoolT)) (Empty)))
                    (Bind v124 (ReadByte (Offset v116 (Int 1))))
                    (Assume (InRange 0 1 v124))
                    (If (Cast v124 BoolT)
                      (Assume (InIf true (Cast v124 BoolT)) (Do
                        (Bind v125 (Offset v117 (Int 2)))
                        (Bind v126 (Offset v118 (Int 1)))
                        (Bind v127 (Offset v119 (Int 8)))
                        (Bind v128 (ReadI16 v125))
                        (Assume (InRange -29999 29999 v128))
                        (Bind v129 (ReadI8 v126))
                        (Assume (InRange -99 99 v129))
                        (Bind v130 (Add v128 v129))
                        (Write v127 v130)
                        (Assume (AfterWrite v127 v130))
                        (Empty)))
                      (Assume (InIf false (Cast v124 BoolT)) (Empty)))
                    (Bind v131 (ReadByte (Offset v116 (Int 2))))
                    (Assume (InRange 0 1 v131))
                    (If (Cast v131 BoolT)
                      (Assume (InIf true (Cast v131 BoolT)) (Do
                        (Bind v132 (Offset v117 (Int 4)))
                        (Bind v133 (Offset v118 (Int 2)))
                        (Bind v134 (Offset v119 (Int 16)))
                        (Bind v135 (ReadI16 v132))
                        (Assume (InRange -29999 29999 v135))
                        (Bind v136 (ReadI8 v133))
                        (Assume (InRange -99 99 v136))
                        (Bind v137 (Add v135 v136))
                        (Write v134 v137)
                        (Assume (AfterWrite v134 v137))
                        (Empty)))
                      (Assume (InIf false (Cast v131 BoolT)) (Empty)))
                    (Bind v138 (ReadByte (Offset v116 (Int 3))))
                    (Assume (InRange 0 1 v138))
                    (If (Cast v138 BoolT)
                      (Assume (InIf true (Cast v138 BoolT)) (Do
                        (Bind v139 (Offset v117 (Int 6)))
                        (Bind v140 (Offset v118 (Int 3)))
                        (Bind v141 (Offset v119 (Int 24)))
                        (Bind v142 (ReadI16 v139))
                        (Assume (InRange -29999 29999 v142))
                        (Bind v143 (ReadI8 v140))
                        (Assume (InRange -99 99 v143))
                        (Bind v144 (Add v142 v143))
                        (Write v141 v144)
                        (Assume (AfterWrite v141 v144))
                        (Empty)))
                      (Assume (InIf false (Cast v138 BoolT)) (Empty)))
                    (Bind v145 (Offset v116 (Int 4)))
                    (Tuple (NotEqual v145 v111)
                      v145
                      (Offset v117 (Int 8))
                      (Offset v118 (Int 4))
                      (Offset v119 (Int 32)))))))
                (Tuple (Cast v112 IntT) (Cast v113 IntT) (Cast v114 IntT) (Cast v115 IntT))))
              (Assume (InIf false (Cast v106 BoolT)) (Tuple (Cast (Global marks) IntT) (Cast (Global medium) IntT) (Cast (Global small) IntT) (Cast (Global wide) IntT)))))
            (Bind (v146 v147 v148 v149) (DoWhile #17=(Tuple (Cast v107 (PointerT IntT)) (Cast v108 (PointerT IntT)) (Cast v109 (PointerT IntT)) (Cast v110 (PointerT IntT)))
              (Assume (InLoop #17 #18) #18=(Do
                (Bind (v150 v151 v152 v153) (Arg))
                (Bind v154 (ReadByte v150))
                (Assume (InRange 0 1 v154))
                (If (Cast v154 BoolT)
                  (Assume (InIf true (Cast v154 BoolT)) (Do
                    (Bind v155 (ReadI16 v151))
                    (Assume (InRange -29999 29999 v155))
                    (Bind v156 (ReadI8 v152))
                    (Assume (InRange -99 99 v156))
                    (Bind v157 (Add v155 v156))
                    (Write v153 v157)
                    (Assume (AfterWrite v153 v157))
                    (Empty)))
                  (Assume (InIf false (Cast v154 BoolT)) (Empty)))
                (Bind v158 (Offset v150 (Int 1)))
                (Tuple (NotEqual v158 v105)
                  v158
                  (Offset v151 (Int 2))
                  (Offset v152 (Int 1))
                  (Offset v153 (Int 8)))))))
            (Empty))))))
      (Assume (InIf false v1) (Empty)))
    (Bind v159 (If v1
      (Assume (InIf true v1) (Do
        (Bind v160 (ULessEqual (Add v0 (Int -15)) (Int 536870897)))
        (Bind v161 (If v160
          (Assume (InIf true v160) (Do
            (Bind v162 (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
            (If v162
              (Assume (InIf true v162) (Equal (And (Cast (Global wide) IntT) (Int 7)) (Int 0)))
              (Assume (InIf false v162) (Bool false)))))
          (Assume (InIf false v160) (Bool false))))
        (If v161
          (Assume (InIf true v161) (Call main_vectors.6 (Tuple v0 (Global wide))))
          (Assume (InIf false v161) (Do
            (Bind v163 (Shl v0 (Int 3)))
            (Bind v164 (Offset (Global wide) v163))
            (Bind v165 (And (Add v163 (Int -1)) (Int -32)))
            (Bind (v166 v167) (If (Cast v165 BoolT)
              (Assume (InIf true (Cast v165 BoolT)) (Do
                (Bind v168 (Offset (Global wide) v165))
                (Bind (v169 v170) (DoWhile #19=(Tuple (Int 0) (Global wide))
                  (Assume (InLoop #19 #20) #20=(Do
                    (Bind (v171 v172) (Arg))
                    (Bind v173 (Add (Add v171 (Read v172)) (Read (Offset v172 (Int 8)))))
                    (Bind v174 (Add (Add v173 (Read (Offset v172 (Int 16)))) (Read (Offset v172 (Int 24)))))
                    (Bind v175 (Offset v172 (Int 32)))
                    (Tuple (NotEqual v175 v168) v174 v175)))))
                (Tuple v169 (Cast v170 IntT))))
              (Assume (InIf false (Cast v165 BoolT)) (Tuple (Int 0) (Cast (Global wide) IntT)))))
            (Bind (v176 v177) (DoWhile #21=(Tuple v166 (Cast v167 (PointerT IntT)))
              (Assume (InLoop #21 #22) #22=(Do
                (Bind (v178 v179) (Arg))
                (Bind v180 (Add v178 (Read v179)))
                (Bind v181 (Offset v179 (Int 8)))
                (Tuple (NotEqual v181 v164) v180 v181)))))
            v176)))))
      (Assume (InIf false v1) (Int 0))))
    (Runtime put_int v159)
    (Runtime put_char (Int 10))
    (Bind v182 (If v1
      (Assume (InIf true v1) (Do
        (Bind v183 (ULessEqual (Add v0 (Int -11)) (Int 536870901)))
        (Bind v184 (If v183
          (Assume (InIf true v183) (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
          (Assume (InIf false v183) (Bool false))))
        (If v184
          (Assume (InIf true v184) (Call main_vectors.7 (Tuple v0 (Global flags))))
          (Assume (InIf false v184) (Do
            (Bind v185 (Offset (Global flags) v0))
            (Bind v186 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v187 v188) (If (Cast v186 BoolT)
              (Assume (InIf true (Cast v186 BoolT)) (Do
                (Bind v189 (Offset (Global flags) v186))
                (Bind (v190 v191) (DoWhile #23=(Tuple (Int 0) (Global flags))
                  (Assume (InLoop #23 #24) #24=(Do
                    (Bind (v192 v193) (Arg))
                    (Bind v194 (ReadByte v193))
                    (Assume (InRange 0 1 v194))
                    (Bind v195 (Add v192 v194))
                    (Bind v196 (ReadByte (Offset v193 (Int 1))))
                    (Assume (InRange 0 1 v196))
                    (Bind v197 (Add v195 v196))
                    (Bind v198 (ReadByte (Offset v193 (Int 2))))
                    (Assume (InRange 0 1 v198))
                    (Bind v199 (Add v197 v198))
                    (Bind v200 (ReadByte (Offset v193 (Int 3))))
                    (Assume (InRange 0 1 v200))
                    (Bind v201 (Add v199 v200))
                    (Bind v202 (Offset v193 (Int 4)))
                    (Tuple (NotEqual v202 v189) v201 v202)))))
                (Tuple v190 (Cast v191 IntT))))
              (Assume (InIf false (Cast v186 BoolT)) (Tuple (Int 0) (Cast (Global flags) IntT)))))
            (Bind (v203 v204) (DoWhile #25=(Tuple v187 (Cast v188 (PointerT IntT)))
              (Assume (InLoop #25 #26) #26=(Do
                (Bind (v205 v206) (Arg))
                (Bind v207 (ReadByte v206))
                (Assume (InRange 0 1 v207))
                (Bind v208 (Add v205 v207))
                (Bind v209 (Offset v206 (Int 1)))
                (Tuple (NotEqual v209 v185) v208 v209)))))
            v203)))))
      (Assume (InIf false v1) (Int 0))))
    (Runtime put_int v182)
    (Runtime put_char (Int 10))
    (Bind v210 (If v1
      (Assume (InIf true v1) (Do
        (Bind v211 (ULessEqual (Add v0 (Int -15)) (Int 536870897)))
        (Bind v212 (If v211
          (Assume (InIf true v211) (Do
            (Bind v213 (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
            (If v213
              (Assume (InIf true v213) (Equal (And (Cast (Global medium) IntT) (Int 1)) (Int 0)))
              (Assume (InIf false v213) (Bool false)))))
          (Assume (InIf false v211) (Bool false))))
        (If v212
          (Assume (InIf true v212) (Do
            (Bind (v214 v215) (Call main_vectors.8 (Tuple v0 (Global medium) (ReadI16 (Global medium)) (Int 0) (Int 0))))
            v215))
          (Assume (InIf false v212) (Do
            (Bind v216 (And (Add v0 (Int -1)) (Int -4)))
            (Bind (v217 v218 v219) (If (Cast v216 BoolT)
              (Assume (InIf true (Cast v216 BoolT)) (Do
                (Bind (v220 v221 v222) (DoWhile #27=(Tuple (Int 0) (Int 0) (Global medium))
                  (Assume (InLoop #27 #28) #28=(Do
                    (Bind (v223 v224 v225) (Arg))
                    (Bind v226 (ReadI16 v225))
                    (Assume (InRange -29999 29999 v226))
                    (Bind v227 (ReadI16 (Offset (Global medium) (Shl v224 (Int 1)))))
                    (Assume (InRange -29999 29999 v227))
                    (Bind v228 (LessThan v226 v227))
                    (Bind v229 (If v228
                      (Assume (InIf true v228) v223)
                      (Assume (InIf false v228) v224)))
                    (Bind v230 (ReadI16 (Offset v225 (Int 2))))
                    (Assume (InRange -29999 29999 v230))
                    (Bind v231 (ReadI16 (Offset (Global medium) (Shl v229 (Int 1)))))
                    (Assume (InRange -29999 29999 v231))
                    (Bind v232 (LessThan v230 v231))
                    (Bind v233 (If v232
                      (Assume (InIf true v232) (Add v223 (Int 1)))
                      (Assume (InIf false v232) v229)))
                    (Bind v234 (ReadI16 (Offset v225 (Int 4))))
                    (Assume (InRange -29999 29999 v234))
                    (Bind v235 (ReadI16 (Offset (Global medium) (Shl v233 (Int 1)))))
                    (Assume (InRange -29999 29999 v235))
                    (Bind v236 (LessThan v234 v235))
                    (Bind v237 (If v236
                      (Assume (InIf true v236) (Add v223 (Int 2)))
                      (Assume (InIf false v236) v233)))
                    (Bind v238 (ReadI16 (Offset v225 (Int 6))))
                    (Assume (InRange -29999 29999 v238))
                    (Bind v239 (ReadI16 (Offset (Global medium) (Shl v237 (Int 1)))))
                    (Assume (InRange -29999 29999 v239))
                    (Bind v240 (LessThan v238 v239))
                    (Bind v241 (If v240
                      (Assume (InIf true v240) (Add v223 (Int 3)))
                      (Assume (InIf false v240) v237)))
                    (Bind v242 (Add v223 (Int 4)))
                    (Tuple (NotEqual v242 v216) v242 v241 (Offset v225 (Int 8)))))))
                (Tuple v220 v221 (Cast v222 IntT))))
              (Assume (InIf false (Cast v216 BoolT)) (Tuple (Int 0) (Int 0) (Cast (Global medium) IntT)))))
            (Bind (v243 v244 v245) (DoWhile #29=(Tuple v217 v218 (Cast v219 (PointerT IntT)))
              (Assume (InLoop #29 #30) #30=(Do
                (Bind (v246 v247 v248) (Arg))
                (Assume (InRange 0 9223372036854775806 v246))
                (Assume (InRange 0 9223372036854775806 v247))
                (Bind v249 (ReadI16 v248))
                (Assume (InRange -29999 29999 v249))
                (Bind v250 (ReadI16 (Offset (Global medium) (Shl v247 (Int 1)))))
                (Assume (InRange -29999 29999 v250))
                (Bind v251 (LessThan v249 v250))
                (Bind v252 (If v251
                  (Assume (InIf true v251) v246)
                  (Assume (InIf false v251) v247)))
                (Bind v253 (Add v246 (Int 1)))
                (Tuple (NotEqual v253 v0) v253 v252 (Offset v248 (Int 2)))))))
            v244)))))
      (Assume (InIf false v1) (Int 0))))
    (Runtime put_int v210)
    (Runtime put_char (Int 10))
    (Bind v254 (If v1
      (Assume (InIf true v1) (Do
        (Bind v255 (ReadI8 (Global small)))
        (Assume (InRange -99 99 v255))
        (NotEqual v255 (Int 99))))
      (Assume (InIf false v1) (Bool false))))
    (Bind v256 (If v254
      (Assume (InIf true v254) (Do
        (Bind v257 (GreaterThan v0 (Int 1)))
        (Bind v258 (If v257
          (Assume (InIf true v257) (Do
            (Bind v259 (ReadI8 (Offset (Global small) (Int 1))))
            (Assume (InRange -99 99 v259))
            (NotEqual v259 (Int 99))))
          (Assume (InIf false v257) (Bool false))))
        (If v258
          (Assume (InIf true v258) (Do
            (Bind v260 (GreaterThan v0 (Int 2)))
            (Bind v261 (If v260
              (Assume (InIf true v260) (Do
                (Bind v262 (ReadI8 (Offset (Global small) (Int 2))))
                (Assume (InRange -99 99 v262))
                (NotEqual v262 (Int 99))))
              (Assume (InIf false v260) (Bool false))))
            (If v261
              (Assume (InIf true v261) (Do
                (Bind v263 (Add v0 (Int -3)))
                (Bind v264 (Select (ULessThan v263 (Int 536870912)) v263 (Int 536870912)))
                (Bind v265 (GreaterEqual v264 (Int 4)))
                (Bind v266 (If v265
                  (Assume (InIf true v265) (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
                  (Assume (InIf false v265) (Bool false))))
                (Bind v267 (If v266
                  (Assume (InIf true v266) (Call main_vectors.9 (Tuple v264 (Offset (Global small) (Int 3)))))
                  (Assume (InIf false v266) (Int 0))))
                (Bind v268 (Add v267 (Int 2)))
                (Bind (v269 v270) (DoWhile #31=(Tuple v268 (Offset (Global small) v268))
                  (Assume (InLoop #31 #32) #32=(Do
                    (Bind (v271 v272) (Arg))
                    (Assume (InRange 0 9223372036854775806 v271))
                    (Bind v273 (Add v271 (Int 1)))
                    (Bind v274 (LessThan v273 v0))
                    (Bind v275 (Offset v272 (Int 1)))
                    (Bind v276 (If v274
                      (Assume (InIf true v274) (Do
                        (Bind v277 (ReadI8 v275))
                        (Assume (InRange -99 99 v277))
                        (NotEqual v277 (Int 99))))
                      (Assume (InIf false v274) (Bool false))))
                    (Tuple v276 v273 v275)))))
                v269))
              (Assume (InIf false v261) (Int 2)))))
          (Assume (InIf false v258) (Int 1)))))
      (Assume (InIf false v254) (Int 0))))
    (Runtime put_int v256)
    (Runtime put_char (Int 10))
    (Bind v278 (Sub (Sar (Add (MulHigh v0 (Int -8608480567731124087)) v0) (Int 5)) (Sar v0 (Int 63))))
    (Bind v279 (Sub v0 (Mul v278 (Int 60))))
    (Bind v280 (GreaterThan v279 (Int 0)))
    (If v280
      (Assume (InIf true v280) (Do
        (Bind v281 (ULessEqual (Add v279 (Int -8)) (Int 536870904)))
        (Bind v282 (If v281
          (Assume (InIf true v281) (GreaterEqual (Runtime has_vectors (Empty)) (Int 1)))
          (Assume (InIf false v281) (Bool false))))
        (If v282
          (Assume (InIf true v282) (Call main_vectors.10 (Tuple v279 (Global text) (Int 0))))
          (Assume (InIf false v282) (Do
            (Bind v283 (And (Add v279 (Int -1)) (Int -4)))
            (Bind (v284 v285) (If (Cast v283 BoolT)
              (Assume (InIf true (Cast v283 BoolT)) (Do
                (Bind (v286 v287) (DoWhile #33=(Tuple (Int 0) (Global text))
                  (Assume (InLoop #33 #34) #34=(Do
                    (Bind (v288 v289) (Arg))
                    (Bind v290 (Sub v288 (Mul (Sar (Mul v288 (Int 5)) (Int 7)) (Int 26))))
                    (WriteByte v289 (Add v290 (Int 97)))
                    (Bind v291 (Add v288 (Int 1)))
                    (Bind v292 (Offset v289 (Int 1)))
                    (Bind v293 (Sub v291 (Mul (Sar (Mul v291 (Int 5)) (Int 7)) (Int 26))))
                    (WriteByte v292 (Add v293 (Int 97)))
                    (Bind v294 (Add v288 (Int 2)))
                    (Bind v295 (Offset v289 (Int 2)))
                    (Bind v296 (Sub v294 (Mul (Sar (Mul v294 (Int 5)) (Int 7)) (Int 26))))
                    (WriteByte v295 (Add v296 (Int 97)))
                    (Bind v297 (Add v288 (Int 3)))
                    (Bind v298 (Offset v289 (Int 3)))
                    (Bind v299 (Sub v297 (Mul (Sar (Mul v297 (Int 5)) (Int 7)) (Int 26))))
                    (WriteByte v298 (Add v299 (Int 97)))
                    (Bind v300 (Add v288 (Int 4)))
                    (Tuple (NotEqual v300 v283) v300 (Offset v289 (Int 4)))))))
                (Tuple v286 (Cast v287 IntT))))
              (Assume (InIf false (Cast v283 BoolT)) (Tuple (Int 0) (Cast (Global text) IntT)))))
            (Bind (v301 v302) (DoWhile #35=(Tuple v284 (Cast v285 (PointerT IntT)))
              (Assume (InLoop #35 #36) #36=(Do
                (Bind (v303 v304) (Arg))
                (Assume (InRange 0 58 v303))
                (Bind v305 (Sub v303 (Mul (Sar (Mul v303 (Int 5)) (Int 7)) (Int 26))))
                (WriteByte v304 (Add v305 (Int 97)))
                (Bind v306 (Add v303 (Int 1)))
                (Tuple (NotEqual v306 v279) v306 (Offset v304 (Int 1)))))))
            (Empty))))))
      (Assume (InIf false v280) (Empty)))
    (Runtime put_bytes (Global text))
    (Runtime put_char (Int 10)))))

(Function main (TupleT) IntT
  (Assume (InFunc main) (Do
    (Call main.2 (Empty))
    (Int 0))))

(Function main_vectors (TupleT IntT (PointerT IntT) IntT) (TupleT)
  (Assume (InFunc main_vectors) (Do
    (Bind (v0 v1 v2) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Assume (InRange 0 1073741824 v2))
    (Bind (v3 v4) (DoWhile #1=(Tuple (Int 0) v2)
      (Assume (InLoop #1 #2)
        #2=(Assume (Independent 64) (Do
          (Bind (v5 v6) (Arg))
          (Assume (InRange 0 1073741824 v6))
          (Bind v7 (Offset (Offset v1 (Mul v5 (Int 8))) (Int 0)))
          (Bind v8 (Add v6 (Int 1)))
          (Bind v9 (Mul v6 v6))
          (Assume (InRange 0 1152921504606846976 v9))
          (Bind v10 (Add (Mul v9 (Int 7919)) (Int -100000)))
          (Write v7 v10)
          (Assume (AfterWrite v7 v10))
          (Bind v11 (Add v5 (Int 1)))
          (Tuple (NotEqual v11 v0) v11 v8))))))
    (Empty))))

(Function main_vectors.2 (TupleT IntT (PointerT IntT) (PointerT IntT) (PointerT IntT)) (TupleT)
  (Assume (InFunc main_vectors.2) (Do
    (Bind (v0 v1 v2 v3) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind v4 (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1)
        #1=(Assume (Independent 64) (Do
          (Bind v5 (Arg))
          (Bind v6 (Read (Offset (Offset v1 (Mul v5 (Int 8))) (Int 0))))
          (Bind v7 (Offset (Offset v2 (Mul v5 (Int 1))) (Int 0)))
          (Bind v8 (Rem v6 (Int 100)))
          (Assume (InRange -99 99 v8))
          (WriteI8 v7 v8)
          (Bind v9 (Offset (Offset v3 (Mul v5 (Int 2))) (Int 0)))
          (Bind v10 (Rem v6 (Int 30000)))
          (Assume (InRange -29999 29999 v10))
          (WriteI16 v9 v10)
          (Bind v11 (Add v5 (Int 1)))
          (Tuple (NotEqual v11 v0) v11))))))
    (Empty))))

(Function main_vectors.3 (TupleT IntT (PointerT IntT) (PointerT IntT)) (TupleT)
  (Assume (InFunc main_vectors.3) (Do
    (Bind (v0 v1 v2) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind v3 (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1)
        #1=(Assume (Independent 512) (Do
          (Bind v4 (Arg))
          (Bind v5 (ReadI8 (Offset (Offset v1 (Mul v4 (Int 1))) (Int 0))))
          (Assume (InRange -99 99 v5))
          (Bind v6 (Offset (Offset v2 (Mul v4 (Int 1))) (Int 0)))
          (Bind v7 (GreaterThan v5 (Int 20)))
          (Assume (InRange 0 1 v7))
          (WriteByte v6 (Cast v7 IntT))
          (Bind v8 (Add v4 (Int 1)))
          (Tuple (NotEqual v8 v0) v8))))))
    (Empty))))

(Function main_vectors.4 (TupleT IntT (PointerT IntT) (PointerT IntT)) (TupleT)
  (Assume (InFunc main_vectors.4) (Do
    (Bind (v0 v1 v2) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind v3 (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1)
        #1=(Assume (Independent 512) (Do
          (Bind v4 (Arg))
          (Bind v5 (ReadByte (Offset (Offset v1 (Mul v4 (Int 1))) (Int 0))))
          (Assume (InRange 0 1 v5))
          (WriteByte (Offset (Offset v2 (Mul v4 (Int 1))) (Int 0)) v5)
          (Bind v6 (Add v4 (Int 1)))
          (Tuple (NotEqual v6 v0) v6))))))
    (Empty))))

(Function main_vectors.5 (TupleT IntT (PointerT IntT) (PointerT IntT) (PointerT IntT) (PointerT IntT)) (TupleT)
  (Assume (InFunc main_vectors.5) (Do
    (Bind (v0 v1 v2 v3 v4) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind v5 (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1)
        #1=(Assume (Independent 64) (Do
          (Bind v6 (Arg))
          (Bind v7 (ReadByte (Offset (Offset v1 (Mul v6 (Int 1))) (Int 0))))
          (Assume (InRange 0 1 v7))
          (Bind v8 (Offset (Offset v2 (Mul v6 (Int 2))) (Int 0)))
          (Bind v9 (If (Cast v7 BoolT)
            (Assume (InIf true (Cast v7 BoolT)) (Do
              (Bind v10 (ReadI16 v8))
              (Assume (InRange -29999 29999 v10))
              v10))
            (Assume (InIf false (Cast v7 BoolT)) (Int -29999))))
          (Assume (InRange -29999 29999 v9))
          (Bind v11 (Offset (Offset v3 (Mul v6 (Int 1))) (Int 0)))
          (Bind v12 (If (Cast v7 BoolT)
            (Assume (InIf true (Cast v7 BoolT)) (Do
              (Bind v13 (ReadI8 v11))
              (Assume (InRange -99 99 v13))
              v13))
            (Assume (InIf false (Cast v7 BoolT)) (Int -99))))
          (Assume (InRange -99 99 v12))
          (Bind v14 (Offset (Offset v4 (Mul v6 (Int 8))) (Int 0)))
          (Bind v15 (Add v9 v12))
          (Assume (InRange -30098 30098 v15))
          (If (Cast v7 BoolT)
            (Assume (InIf true (Cast v7 BoolT)) (Do
              (Write v14 v15)
              (Assume (AfterWrite v14 v15))
              (Empty)))
            (Assume (InIf false (Cast v7 BoolT)) (Empty)))
          (Bind v16 (Add v6 (Int 1)))
          (Tuple (NotEqual v16 v0) v16))))))
    (Empty))))

(Function main_vectors.6 (TupleT IntT (PointerT IntT)) IntT
  (Assume (InFunc main_vectors.6) (Do
    (Bind (v0 v1) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind (v2 v3) (DoWhile #1=(Tuple (Int 0) (Int 0))
      (Assume (InLoop #1 #2)
        #2=(Assume (Independent 64) (Do
          (Bind (v4 v5) (Arg))
          (Bind v6 (Read (Offset (Offset v1 (Mul v4 (Int 8))) (Int 0))))
          (Bind v7 (Add v5 v6))
          (Bind v8 (Add v4 (Int 1)))
          (Tuple (NotEqual v8 v0) v8 v7))))))
    v3)))

(Function main_vectors.7 (TupleT IntT (PointerT IntT)) IntT
  (Assume (InFunc main_vectors.7) (Do
    (Bind (v0 v1) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Bind (v2 v3) (DoWhile #1=(Tuple (Int 0) (Int 0))
      (Assume (InLoop #1 #2)
        #2=(Assume (Independent 512) (Do
          (Bind (v4 v5) (Arg))
          (Bind v6 (ReadByte (Offset (Offset v1 (Mul v4 (Int 1))) (Int 0))))
          (Assume (InRange 0 1 v6))
          (Bind v7 (Select (Cast v6 BoolT) (Int 1) (Int 0)))
          (Assume (InRange 0 1 v7))
          (Bind v8 (Add v5 v7))
          (Bind v9 (Add v4 (Int 1)))
          (Tuple (NotEqual v9 v0) v9 v8))))))
    v3)))

(Function main_vectors.8 (TupleT IntT (PointerT IntT) IntT IntT IntT) (TupleT IntT IntT)
  (Assume (InFunc main_vectors.8) (Do
    (Bind (v0 v1 v2 v3 v4) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Assume (InRange -29999 29999 v2))
    (Assume (InRange 0 9223372036854775806 v3))
    (Assume (InRange 0 1073741824 v4))
    (Bind (v5 v6 v7 v8) (DoWhile #1=(Tuple (Int 0) v4 v2 v3)
      (Assume (InLoop #1 #2)
        #2=(Assume (Independent 64) (Do
          (Bind (v9 v10 v11 v12) (Arg))
          (Assume (InRange 0 1073741824 v10))
          (Bind v13 (ReadI16 (Offset (Offset v1 (Mul v9 (Int 2))) (Int 0))))
          (Assume (InRange -29999 29999 v13))
          (Bind v14 (LessThan v13 v11))
          (Bind v15 (Select v14 v13 v11))
          (Bind v16 (Add v10 (Int 1)))
          (Bind v17 (Select v14 v10 v12))
          (Bind v18 (Add v9 (Int 1)))
          (Tuple (NotEqual v18 v0) v18 v16 v15 v17))))))
    (Tuple v7 v8))))

(Function main_vectors.9 (TupleT IntT (PointerT IntT)) IntT
  (Assume (InFunc main_vectors.9) (Do
    (Bind (v0 v1) (Arg))
    (Assume (InRange 1 536870912 v0))
    (DoWhile (Int 0)
      (Assume (InLoop (Int 0) #1)
        #1=(Assume (Independent 64) (Do
          (Bind v2 (Arg))
          (Bind v3 (ReadI8 (Offset (Offset v1 (Mul v2 (Int 1))) (Int 0))))
          (Assume (InRange -99 99 v3))
          (Bind v4 (NotEqual v3 (Int 99)))
          (Assume (InRange 0 1 v4))
          (Bind v5 (Add v2 (Int 1)))
          (Tuple (And v4 (NotEqual v5 v0)) (Select v4 v5 v2)))))))))

(Function main_vectors.10 (TupleT IntT (PointerT IntT) IntT) (TupleT)
  (Assume (InFunc main_vectors.10) (Do
    (Bind (v0 v1 v2) (Arg))
    (Assume (InRange 1 536870912 v0))
    (Assume (InRange 0 58 v2))
    (Bind (v3 v4) (DoWhile #1=(Tuple (Int 0) v2)
      (Assume (InLoop #1 #2)
        #2=(Assume (Independent 256) (Do
          (Bind (v5 v6) (Arg))
          (Assume (InRange 0 58 v6))
          (Bind v7 (Offset (Offset v1 (Mul v5 (Int 1))) (Int 0)))
          (Bind v8 (Add v6 (Int 1)))
          (Bind v9 (URem v6 (Int 26)))
          (Assume (InRange 0 25 v9))
          (Bind v10 (Add v9 (Int 97)))
          (Assume (InRange 97 122 v10))
          (WriteByte v7 v10)
          (Bind v11 (Add v5 (Int 1)))
          (Tuple (NotEqual v11 v0) v11 v8))))))
    (Empty))))

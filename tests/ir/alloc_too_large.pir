; A count whose size in bytes would wrap to 0 is more than any memory.
; stdin: 2305843009213693952
; exit: 70
; stderr: out of memory
(Print (Read (Alloc (Runtime get_int (Empty)) IntT)))

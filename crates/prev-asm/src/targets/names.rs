//! What a listing calls the registers.

use super::Target;

impl Target {
    /// In the order of their numbers.
    pub(crate) fn register_names(self) -> Vec<&'static str> {
        let names = match self {
            Target::X86_64 => "rax rcx rdx rbx rsp rbp rsi rdi r8 r9 r10 r11 r12 r13 r14 r15",
            Target::Riscv64 => {
                "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6"
            }
        };
        names.split(' ').collect()
    }
}

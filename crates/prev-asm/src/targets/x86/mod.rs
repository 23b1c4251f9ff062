//! x86-64 under the System V convention: its registers, and the operands that its instructions take.

mod start_up;
mod text;
mod vector;

use prev_ir::BinOp;

pub(super) use start_up::write_start_up;
pub(super) use text::NAMES;
pub(super) use vector::write_kernel;

use crate::shared::machine::{BranchProtection, Constraints, Convention, Machine, Spec, StandIns};
use crate::shared::mir::{Inst, Op, Operand, Reg, RegSet};
use crate::stages::print::Emitter;

const RAX: Reg = Reg::new(0);
const RCX: Reg = Reg::new(1);
const RDX: Reg = Reg::new(2);
const RBX: Reg = Reg::new(3);
const RSP: Reg = Reg::new(4);
const RBP: Reg = Reg::new(5);
const RSI: Reg = Reg::new(6);
const RDI: Reg = Reg::new(7);
const R8: Reg = Reg::new(8);
const R9: Reg = Reg::new(9);
const R10: Reg = Reg::new(10);
const R11: Reg = Reg::new(11);
const R12: Reg = Reg::new(12);
const R13: Reg = Reg::new(13);
const R14: Reg = Reg::new(14);
const R15: Reg = Reg::new(15);

const CALLER_SAVED: &[Reg] = &[RAX, RCX, RDX, RSI, RDI, R8, R9, R10, R11];
const CALLEE_SAVED: &[Reg] = &[RBX, RBP, R14, R15, R12, R13];

static SPEC: Spec = Spec {
    caller_saved: CALLER_SAVED,
    callee_saved: CALLEE_SAVED,
    allocatable: RegSet::of(CALLER_SAVED).union(RegSet::of(CALLEE_SAVED)),
    stack_pointer: RSP,
    globals_pointer: None,
    link: None,
    prologue_mark: Some(RBP),
    dwarf_numbers: &[0, 2, 1, 3, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15],
    c_convention: Convention { args: &[RDI, RSI, RDX, RCX, R8, R9], results: &[RAX, RDX] },
    own_convention: Convention {
        args: &[RDI, RSI, RDX, RCX, R8, R9, R10, R11],
        results: &[RAX, RDX, RCX, RSI, RDI, R8],
    },
    offsets: i32::MIN..=i32::MAX,
    rich_addresses: true,
    tests_bits: true,
    division_overflow_traps: true,
    vector_units: &[&prev_target::AVX2, &prev_target::AVX512],
    function_alignment: ".p2align 4",
    loop_alignment: Some(loop_alignment),
    near_text: usize::MAX,
    large_program_directive: None,
    // GNU_PROPERTY_X86_FEATURE_1_AND, with IBT and SHSTK.
    branch_protection: Some(BranchProtection {
        landing: "endbr64",
        note: ".section\t.note.gnu.property,\"a\",@note\n\t.balign\t8\n\t.long\t4, 16, 5\n\t.string\t\"GNU\"\n\
               \t.long\t0xc0000002, 4, 3, 0",
    }),
    stand_ins: StandIns {
        fill: "jmp\t2f\n1:\tmovq\t%rdx, -8(%rdi,%rsi,8)\n\tdecq\t%rsi\n2:\ttestq\t%rsi, %rsi\n\tjg\t1b\n\tret",
        copy: "xorl\t%ecx, %ecx\n\tjmp\t2f\n1:\tmovq\t(%rsi,%rcx,8), %rax\n\tmovq\t%rax, (%rdi,%rcx,8)\n\
               \tincq\t%rcx\n2:\tcmpq\t%rdx, %rcx\n\tjl\t1b\n\tret",
        copy_down: "jmp\t2f\n1:\tdecq\t%rdx\n\tmovq\t(%rsi,%rdx,8), %rax\n\tmovq\t%rax, (%rdi,%rdx,8)\n\
                    2:\ttestq\t%rdx, %rdx\n\tjg\t1b\n\tret",
        fail: "andq\t$-16, %rsp\n\tmovq\t%rdi, %rbx\n\txorl\t%edi, %edi\n\tcall\tfflush@PLT\n\
               \tmovl\t$2, %edi\n\tleaq\t1f(%rip), %rsi\n\tmovq\t%rbx, %rdx\n\txorl\t%eax, %eax\n\
               \tcall\tdprintf@PLT\n\tmovl\t$70, %edi\n\tcall\t_exit@PLT",
    },
};

/// A small loop is kept within one line of the cache, since the decoded instructions come a line at a time. Otherwise
/// the padding is no more than one `nop`.
fn loop_alignment(insts: usize) -> String {
    // An instruction seldom takes more than five bytes on average.
    match 5 * insts {
        bytes @ ..64 => format!(".p2align 4,,10\n\t.p2align 6,,{bytes}"),
        _ => ".p2align 4,,10".into(),
    }
}

pub(crate) struct X86;

impl Machine for X86 {
    fn spec(&self) -> &'static Spec {
        &SPEC
    }

    fn has_shifted_add(&self) -> bool {
        false
    }

    fn directives(&self) -> String {
        String::new()
    }

    fn accepts(&self, inst: &Inst, position: usize, operand: &Operand) -> bool {
        match *operand {
            Operand::Imm(constant) => accepts_constant(inst, position, constant),
            Operand::Mem(_) => accepts_memory(inst, position),
            Operand::Reg(_) => true,
            Operand::Addr(_) => false,
        }
    }

    fn constraints(&self, inst: &Inst) -> Constraints {
        let free = Constraints::default();
        let in_rax = |results, other: Reg| Constraints { args: &[RAX], results, clobbers: RegSet::from(other), ..free };
        match inst.op {
            Op::Binary(BinOp::Div | BinOp::UDiv) => Constraints { clobbers_early: true, ..in_rax(&[RAX], RDX) },
            Op::Binary(BinOp::Rem | BinOp::URem) => Constraints { clobbers_early: true, ..in_rax(&[RDX], RAX) },
            // The constant goes to `rax`, where it is lost, since it is the easier to make again.
            Op::Binary(BinOp::MulHigh | BinOp::UMulHigh) => Constraints { first_fixed: 1, ..in_rax(&[RDX], RAX) },
            Op::Binary(BinOp::Shl | BinOp::Shr | BinOp::Sar) => match inst.args[1] {
                Operand::Imm(_) => Constraints { tied: &[0], ..free },
                _ => Constraints { args: &[RCX], first_fixed: 1, tied: &[0], ..free },
            },
            Op::Binary(BinOp::Mul) if matches!(inst.args[1], Operand::Imm(_)) => free,
            Op::Binary(BinOp::Sub) => {
                Constraints { tied: if inst.args[0].is_constant() { &[1] } else { &[0] }, ..free }
            }
            // Two registers, or one and a constant, are added into any register by `lea`.
            Op::Binary(BinOp::Add) if !inst.args.iter().any(|arg| matches!(arg, Operand::Mem(_))) => free,
            Op::Binary(BinOp::Add | BinOp::Mul | BinOp::And | BinOp::Or | BinOp::Xor) => {
                Constraints { tied: &[0, 1], ..free }
            }
            Op::Select(_) => Constraints { tied: &[3, 2], ..free },
            _ => free,
        }
    }
}

pub(super) fn emitter() -> Box<dyn Emitter> {
    Box::<text::Text>::default()
}

fn accepts_constant(inst: &Inst, position: usize, constant: i64) -> bool {
    let is_short = i32::try_from(constant).is_ok();
    match (inst.op, position) {
        // The allocator makes a constant right in the register that it must be in.
        (Op::Binary(op), _) if op.is_division() => position == 0,
        (Op::Binary(BinOp::MulHigh | BinOp::UMulHigh), _) => position == 1,
        (Op::Binary(BinOp::Shl | BinOp::Shr | BinOp::Sar), 1) => true,
        (Op::Binary(BinOp::And), 1) => is_short || u32::try_from(constant).is_ok(),
        (Op::Binary(BinOp::Sub), 0) => is_short && inst.args[1].as_reg().is_some(),
        (Op::Binary(_) | Op::Branch(_) | Op::Select(_) | Op::Store(_) | Op::Update(_), 1) => is_short,
        _ => false,
    }
}

fn accepts_memory(inst: &Inst, position: usize) -> bool {
    let other = inst.args.get(position ^ 1);
    if matches!(other, Some(Operand::Mem(_))) {
        return false;
    }
    let with_register = other.is_some_and(|other| other.as_reg().is_some());
    match inst.op {
        Op::Dispatch(_) => true,
        Op::Update(op) => position == 0 && matches!(op, BinOp::Add | BinOp::Sub | BinOp::And | BinOp::Or | BinOp::Xor),
        Op::Branch(_) | Op::Select(_) => position < 2,
        Op::Binary(op) if op.is_comparison() => true,
        Op::Binary(op) if op.is_division() => position == 1,
        Op::Binary(BinOp::MulHigh | BinOp::UMulHigh) => position == 0,
        Op::Binary(BinOp::Sub) => position == 1 && with_register,
        Op::Binary(BinOp::Add | BinOp::Mul | BinOp::And | BinOp::Or | BinOp::Xor) => with_register,
        _ => false,
    }
}

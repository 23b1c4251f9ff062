//! RISC-V instructions in the syntax of the GNU assembler.

use prev_ir::flow::Width;
use prev_ir::{BinOp, CELL};

use super::{IMMEDIATES, SCRATCH, SP, ZERO, basic_comparison};
use crate::shared::mir::{Address, Anchor, Cond, Inst, Op, Operand, Reg};
use crate::stages::frame::{Frame, PAGE};
use crate::stages::print::{Emitter, Label, Printer, put};

pub(in crate::targets) const NAMES: [&str; 32] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7", "s2",
    "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
];

/// The name of a register, or of the constant zero.
pub(super) fn name(operand: impl Into<Operand>) -> &'static str {
    match operand.into() {
        Operand::ZERO => NAMES[ZERO.index()],
        operand => NAMES[operand.reg().index()],
    }
}

/// The letter with which an instruction names a width.
fn letter(width: Width) -> char {
    ['b', 'h', 'w', 'd'][width.bytes().ilog2() as usize]
}

pub(super) struct Text;

impl Emitter for Text {
    fn inst(&mut self, out: &mut Printer, inst: &Inst) {
        let args = &inst.args[..];
        match inst.op {
            Op::Move => mov(out, inst.results[0], args[0]),
            Op::Binary(op) => binary(out, op, inst.results[0], args[0], args[1]),
            Op::Select(cond) => select(out, cond, inst.results[0], args),
            Op::Load(width) => {
                let mnemonic = format!("l{}{}", letter(width), if width.is_signed() { "" } else { "u" });
                access(out, &mnemonic, inst.results[0].into(), args[0]);
            }
            Op::Store(width) => access(out, &format!("s{}", letter(width)), args[1], args[0]),
            Op::Call(callee) | Op::Trap(callee) => put!(out, "call\t{}", out.callee(callee)),
            Op::TailCall(callee) => put!(out, "tail\t{}", out.callee(callee)),
            Op::Dispatch(_) => put!(out, "jr\t{}", name(args[0])),
            Op::Return => put!(out, "ret"),
            op => unreachable!("{op:?} is the printer's, or not for this target"),
        }
    }

    fn jump(&mut self, out: &mut Printer, target: Label) {
        if out.far { put!(out, "jump\t{target}, {}", name(SCRATCH)) } else { put!(out, "j\t{target}") }
    }

    fn branch(&mut self, out: &mut Printer, cond: Cond, left: Operand, right: Operand, target: Label) {
        // The assembler lengthens a branch as far as a plain jump reaches.
        if out.far {
            branch(out, cond.negated(), left, right, "1f");
            self.jump(out, target);
            out.unindented(format_args!("1:"));
        } else {
            branch(out, cond, left, right, target);
        }
    }

    fn prologue(&mut self, out: &mut Printer) {
        let frame = out.frame;
        let first = first_step(frame);
        if first > 0 {
            add_constant(out, SP, SP, -first);
            out.note_depth(first);
        }
        move_saved_registers(out, "sd");
        out.note_saved(true);
        let rest = frame.size - first;
        if frame.probed && rest >= PAGE {
            // The loop needs a second register, and any may be live, so one waits in the cell kept for it.
            put!(out, "sd\tt0, 0(sp)\n\tli\tt1, {}\n\tsub\tt1, sp, t1\n\tmv\tt0, sp", rest / PAGE * PAGE);
            out.unindented(format_args!("1:\taddi\tt0, t0, -{0}\n\taddi\tt0, t0, -{0}", PAGE / 2));
            put!(out, "lb\tzero, 0(t0)\n\tbne\tt0, t1, 1b\n\tld\tt0, 0(sp)");
        }
        if rest > 0 {
            add_constant(out, SP, SP, -rest);
            out.note_depth(frame.size);
        }
    }

    fn epilogue(&mut self, out: &mut Printer) {
        let (size, first) = (out.frame.size, first_step(out.frame));
        if size > first {
            add_constant(out, SP, SP, size - first);
            out.note_depth(first);
        }
        move_saved_registers(out, "ld");
        out.note_saved(false);
        if first > 0 {
            add_constant(out, SP, SP, first);
            out.note_depth(0);
        }
    }
}

/// How far the stack pointer moves before the registers are saved, which must be within an immediate of it.
fn first_step(frame: &Frame) -> i64 {
    if IMMEDIATES.contains(&frame.size) { frame.size } else { (frame.saved.len() as i64 / 2 + 1) * 2 * CELL }
}

fn move_saved_registers(out: &mut Printer, mnemonic: &str) {
    let frame = out.frame;
    for (&reg, cells) in frame.saved.iter().zip(1..) {
        put!(out, "{mnemonic}\t{}, {}(sp)", name(reg), first_step(frame) - cells * CELL);
    }
}

fn add_constant(out: &mut Printer, to: Reg, from: Reg, constant: i64) {
    if IMMEDIATES.contains(&constant) {
        put!(out, "addi\t{}, {}, {constant}", name(to), name(from));
    } else {
        put!(out, "li\t{0}, {constant}\n\tadd\t{1}, {2}, {0}", name(SCRATCH), name(to), name(from));
    }
}

/// A constant that takes more than three instructions to make is loaded instead.
pub(super) fn load_constant(to: &str, constant: i64) -> String {
    fn length(constant: i64) -> u32 {
        let low = (constant << 52) >> 52;
        let high = constant.wrapping_sub(low);
        match i32::try_from(constant) {
            Ok(_) => u32::from(high != 0) + u32::from(low != 0),
            Err(_) => length(high >> high.trailing_zeros()) + 1 + u32::from(low != 0),
        }
    }
    if length(constant) <= 3 {
        return format!("\tli\t{to}, {constant}");
    }
    format!(
        "\t.pushsection\t.rodata.cst8,\"aM\",@progbits,8\n\t.balign\t8\n9:\t.quad\t{constant}\n\t.popsection\n\tld\t{to}, 9b"
    )
}

fn mov(out: &mut Printer, to: Reg, from: Operand) {
    match from {
        Operand::Reg(from) if from == to => {}
        Operand::Reg(from) => put!(out, "mv\t{}, {}", name(to), name(from)),
        Operand::Imm(constant) => out.unindented(format_args!("{}", load_constant(name(to), constant))),
        Operand::Addr(Address { base, index: Some(index), shift, .. }) => match base {
            Some(base) => put!(out, "sh{shift}add\t{}, {}, {}", name(to), name(index), name(base)),
            None => put!(out, "slli\t{}, {}, {shift}", name(to), name(index)),
        },
        Operand::Addr(Address { anchor: Anchor::Symbol(symbol), offset, .. }) => {
            put!(out, "lla\t{}, {}", name(to), out.symbol(symbol, offset.into()));
        }
        Operand::Addr(address) => add_constant(out, to, address.base.unwrap_or(ZERO), out.offset(&address)),
        Operand::Mem(_) => access(out, "ld", to.into(), from),
    }
}

/// A load or a store. Its offset may be too long, since a frame is laid out only after selection.
fn access(out: &mut Printer, mnemonic: &str, value: Operand, place: Operand) {
    let Operand::Mem(address) = place else { unreachable!("selection gives every access an address") };
    let (mut base, mut offset) = (address.base.unwrap_or(ZERO), out.offset(&address));
    if !IMMEDIATES.contains(&offset) {
        // The access sign-extends its 12 bits, so the upper part is what remains after the signed lower one.
        let low = (offset << 52) >> 52;
        add_constant(out, SCRATCH, base, offset - low);
        (base, offset) = (SCRATCH, low);
    }
    put!(out, "{mnemonic}\t{}, {offset}({})", name(value), name(base));
}

fn branch(out: &mut Printer, cond: Cond, left: Operand, right: Operand, target: impl std::fmt::Display) {
    let Cond::Is(op) = cond else { unreachable!("this target tests no bits") };
    let (op, swap) = basic_comparison(op);
    let (left, right) = if swap { (right, left) } else { (left, right) };
    let mnemonic = match op {
        BinOp::Eq => "beq",
        BinOp::Ne => "bne",
        BinOp::Lt => "blt",
        BinOp::Ge => "bge",
        BinOp::ULt => "bltu",
        _ => "bgeu",
    };
    put!(out, "{mnemonic}\t{}, {}, {target}", name(left), name(right));
}

/// There is no conditional move, and a branch over one instruction is shorter than a mask.
fn select(out: &mut Printer, cond: Cond, to: Reg, args: &[Operand]) {
    let (left, right, yes, no) = (args[0], args[1], args[2], args[3]);
    if let Some(mnemonic) = extremum(cond, args).filter(|_| super::extensions(out.unit.options.cpu).zbb) {
        return put!(out, "{mnemonic}\t{}, {}, {}", name(to), name(left), name(right));
    }
    let (cond, yes, no) = if yes == to.into() { (cond.negated(), no, yes) } else { (cond, yes, no) };
    if no != to.into() && [left, right].contains(&to.into()) {
        branch(out, cond, left, right, "2f");
        mov(out, to, no);
        out.unindented(format_args!("\tj\t1f\n2:"));
    } else {
        mov(out, to, no);
        branch(out, cond.negated(), left, right, "1f");
    }
    mov(out, to, yes);
    out.unindented(format_args!("1:"));
}

fn extremum(cond: Cond, args: &[Operand]) -> Option<&'static str> {
    let Cond::Is(op) = cond else { return None };
    let takes_left = args[2..] == args[..2];
    let is_least = matches!(op, BinOp::Lt | BinOp::Le | BinOp::ULt | BinOp::ULe) == takes_left;
    let names = match op {
        BinOp::Eq | BinOp::Ne => return None,
        BinOp::Lt | BinOp::Le | BinOp::Gt | BinOp::Ge => ["max", "min"],
        _ => ["maxu", "minu"],
    };
    (takes_left || args[2..] == [args[1], args[0]]).then_some(names[usize::from(is_least)])
}

/// The instruction and immediate that begin `op` with this constant on the right, if there are any.
pub(super) fn with_immediate(op: BinOp, constant: i64) -> Option<(&'static str, i64)> {
    let (mnemonic, immediate) = match op {
        BinOp::Add => ("addi", constant),
        BinOp::Sub => ("addi", constant.checked_neg()?),
        BinOp::And => ("andi", constant),
        BinOp::Or => ("ori", constant),
        BinOp::Xor | BinOp::Eq | BinOp::Ne => ("xori", constant),
        BinOp::Shl => ("slli", constant & 63),
        BinOp::Shr => ("srli", constant & 63),
        BinOp::Sar => ("srai", constant & 63),
        BinOp::Lt | BinOp::Ge => ("slti", constant),
        BinOp::ULt | BinOp::UGe => ("sltiu", constant),
        BinOp::Le | BinOp::Gt => ("slti", constant.checked_add(1)?),
        BinOp::ULe | BinOp::UGt if constant != -1 => ("sltiu", constant.checked_add(1)?),
        _ => return None,
    };
    IMMEDIATES.contains(&immediate).then_some((mnemonic, immediate))
}

fn binary(out: &mut Printer, op: BinOp, to: Reg, left: Operand, right: Operand) {
    let to = name(to);
    let test = match op {
        BinOp::Eq => Some("seqz"),
        BinOp::Ne => Some("snez"),
        _ => None,
    };
    let immediate = match (test, right) {
        (Some(test), Operand::ZERO) => return put!(out, "{test}\t{to}, {}", name(left)),
        (_, Operand::Imm(0xffff)) if op == BinOp::And => return put!(out, "zext.h\t{to}, {}", name(left)),
        (_, Operand::ZERO) if matches!(op, BinOp::Gt | BinOp::UGt) => None,
        (_, Operand::Imm(constant)) => with_immediate(op, constant),
        _ => None,
    };
    let inverted = if let Some((mnemonic, immediate)) = immediate {
        put!(out, "{mnemonic}\t{to}, {}, {immediate}", name(left));
        matches!(op, BinOp::Ge | BinOp::UGe | BinOp::Gt | BinOp::UGt)
    } else {
        let (op, swap) = basic_comparison(op);
        let (left, right) = if swap { (right, left) } else { (left, right) };
        put!(out, "{}\t{to}, {}, {}", mnemonic(op), name(left), name(right));
        matches!(op, BinOp::Ge | BinOp::UGe)
    };
    if let Some(test) = test {
        put!(out, "{test}\t{to}, {to}");
    } else if inverted {
        put!(out, "xori\t{to}, {to}, 1");
    }
}

fn mnemonic(op: BinOp) -> &'static str {
    match op {
        BinOp::Add => "add",
        BinOp::Sub => "sub",
        BinOp::Mul => "mul",
        BinOp::MulHigh => "mulh",
        BinOp::UMulHigh => "mulhu",
        BinOp::Div => "div",
        BinOp::Rem => "rem",
        BinOp::UDiv => "divu",
        BinOp::URem => "remu",
        BinOp::And => "and",
        BinOp::Or => "or",
        BinOp::Xor | BinOp::Eq | BinOp::Ne => "xor",
        BinOp::Shl => "sll",
        BinOp::Shr => "srl",
        BinOp::Sar => "sra",
        BinOp::Lt | BinOp::Ge => "slt",
        BinOp::ULt | BinOp::UGe => "sltu",
        _ => unreachable!("{op:?} has no instruction of its own"),
    }
}

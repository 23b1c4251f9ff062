//! x86-64 instructions in AT&T syntax.
//!
//! Most of them overwrite an operand, whereas the machine form names its result apart. Any choice of registers is
//! handled here, at the cost of a move when the result shares none with an operand.

use std::fmt::{self, Display};

use prev_ir::flow::Width;
use prev_ir::{BinOp, CELL};

use crate::shared::mir::{Address, Anchor, Cond, Inst, Op, Operand, Reg};
use crate::stages::frame::PAGE;
use crate::stages::print::{Emitter, Label, Printer, put};

#[rustfmt::skip]
pub(in crate::targets) const NAMES: [[&str; 4]; 16] = [
    ["%rax", "%eax", "%ax", "%al"], ["%rcx", "%ecx", "%cx", "%cl"],
    ["%rdx", "%edx", "%dx", "%dl"], ["%rbx", "%ebx", "%bx", "%bl"],
    ["%rsp", "%esp", "%sp", "%spl"], ["%rbp", "%ebp", "%bp", "%bpl"],
    ["%rsi", "%esi", "%si", "%sil"], ["%rdi", "%edi", "%di", "%dil"],
    ["%r8", "%r8d", "%r8w", "%r8b"], ["%r9", "%r9d", "%r9w", "%r9b"],
    ["%r10", "%r10d", "%r10w", "%r10b"], ["%r11", "%r11d", "%r11w", "%r11b"],
    ["%r12", "%r12d", "%r12w", "%r12b"], ["%r13", "%r13d", "%r13w", "%r13b"],
    ["%r14", "%r14d", "%r14w", "%r14b"], ["%r15", "%r15d", "%r15w", "%r15b"],
];

/// The part of a register that has this width.
pub(super) fn part(reg: Reg, width: Width) -> &'static str {
    NAMES[reg.index()][3 - width.bytes().ilog2() as usize]
}

/// The letter with which an instruction names a width.
pub(super) fn letter(width: Width) -> char {
    ['b', 'w', 'l', 'q'][width.bytes().ilog2() as usize]
}

pub(super) fn quad(reg: Reg) -> &'static str {
    NAMES[reg.index()][0]
}

pub(super) fn long(reg: Reg) -> &'static str {
    NAMES[reg.index()][1]
}

fn byte(reg: Reg) -> &'static str {
    NAMES[reg.index()][3]
}

/// An operand as a 64-bit instruction names it.
fn show<'a>(out: &Printer<'a>, operand: Operand) -> impl Display + use<'a> {
    let (offset, symbol) = match operand {
        Operand::Addr(address) | Operand::Mem(address) => match (address.anchor, out.offset(&address)) {
            (Anchor::Symbol(symbol), offset) => (offset, Some(out.symbol(symbol, offset))),
            (_, offset) => (offset, None),
        },
        _ => (0, None),
    };
    fmt::from_fn(move |formatter| {
        let address = match operand {
            Operand::Reg(reg) => return formatter.write_str(quad(reg)),
            Operand::Imm(constant) => return write!(formatter, "${constant}"),
            Operand::Addr(address) | Operand::Mem(address) => address,
        };
        match &symbol {
            Some(symbol) => symbol.fmt(formatter)?,
            None if offset != 0 || address.base.is_none() => offset.fmt(formatter)?,
            None => {}
        }
        match (address.base, address.index) {
            (None, None) => formatter.write_str(if symbol.is_some() { "(%rip)" } else { "" }),
            (Some(base), None) => write!(formatter, "({})", quad(base)),
            (base, Some(index)) => {
                write!(formatter, "({},{},{})", base.map_or("", quad), quad(index), 1 << address.shift)
            }
        }
    })
}

/// Writes a 64-bit instruction with a source and a destination.
fn two(out: &mut Printer, name: &str, from: impl Into<Operand>, to: impl Into<Operand>) {
    put!(out, "{name}\t{}, {}", show(out, from.into()), show(out, to.into()));
}

fn suffix(cond: Cond) -> &'static str {
    match cond {
        Cond::Is(BinOp::Eq) | Cond::NoBits => "e",
        Cond::Is(BinOp::Ne) | Cond::AnyBits => "ne",
        Cond::Is(BinOp::Lt) => "l",
        Cond::Is(BinOp::Le) => "le",
        Cond::Is(BinOp::Gt) => "g",
        Cond::Is(BinOp::Ge) => "ge",
        Cond::Is(BinOp::ULt) => "b",
        Cond::Is(BinOp::ULe) => "be",
        Cond::Is(BinOp::UGt) => "a",
        Cond::Is(BinOp::UGe) => "ae",
        Cond::Is(op) => unreachable!("{op:?} is no comparison"),
    }
}

fn mnemonic(op: BinOp) -> &'static str {
    match op {
        BinOp::Add => "addq",
        BinOp::Sub => "subq",
        BinOp::Mul | BinOp::MulHigh => "imulq",
        BinOp::UMulHigh => "mulq",
        BinOp::Div | BinOp::Rem => "idivq",
        BinOp::UDiv | BinOp::URem => "divq",
        BinOp::And => "andq",
        BinOp::Or => "orq",
        BinOp::Xor => "xorq",
        BinOp::Shl => "shlq",
        BinOp::Shr => "shrq",
        BinOp::Sar => "sarq",
        _ => unreachable!("{op:?} is a comparison"),
    }
}

/// What the flags are known to hold.
#[derive(Clone, Copy, Default, PartialEq)]
enum Flags {
    #[default]
    Unknown,
    Compared(Operand, Operand),
    Tested(Operand, Operand),
    /// The zero flag tells whether this register is zero.
    Result(Reg),
}

#[derive(Default)]
pub(super) struct Text {
    flags: Flags,
}

impl Emitter for Text {
    fn inst(&mut self, out: &mut Printer, inst: &Inst) {
        let args = &inst.args[..];
        match inst.op {
            Op::Move => self.mov(out, inst.results[0], args[0]),
            Op::Binary(op) => self.binary(out, op, inst.results[0], args[0], args[1]),
            Op::Select(cond) => self.select(out, cond, inst.results[0], args),
            Op::Load(Width::Cell) => self.mov(out, inst.results[0], args[0]),
            Op::Load(width) => {
                let (place, to) = (show(out, args[0]), inst.results[0]);
                match width {
                    Width::U32 => put!(out, "movl\t{place}, {}", long(to)),
                    _ if width.is_signed() => put!(out, "movs{}q\t{place}, {}", letter(width), quad(to)),
                    _ => put!(out, "movz{}l\t{place}, {}", letter(width), long(to)),
                }
                self.changed(to);
            }
            Op::Store(width) => {
                match args[1] {
                    Operand::Reg(value) => {
                        put!(out, "mov{}\t{}, {}", letter(width), part(value, width), show(out, args[0]))
                    }
                    value => put!(out, "mov{}\t{}, {}", letter(width), show(out, value), show(out, args[0])),
                }
                self.forget_if(|operand| matches!(operand, Operand::Mem(_)));
            }
            Op::Update(op) => {
                two(out, mnemonic(op), args[1], args[0]);
                self.flags = Flags::Unknown;
            }
            Op::Call(callee) | Op::Trap(callee) | Op::TailCall(callee) => {
                let is_external = out.is_external(callee);
                if is_external {
                    // A variadic function is told in `al` how many vector registers hold arguments.
                    put!(out, "xorl\t%eax, %eax");
                }
                let name = if matches!(inst.op, Op::TailCall(_)) { "jmp" } else { "call" };
                put!(out, "{name}\t{}{}", out.callee(callee), if is_external { "@PLT" } else { "" });
                self.flags = Flags::Unknown;
            }
            // The table is read-only and its index has been checked, so its targets need no landing.
            Op::Dispatch(_) if out.unit.branch_protection().is_some() => {
                put!(out, "notrack jmp\t*{}", show(out, args[0]));
            }
            Op::Dispatch(_) => put!(out, "jmp\t*{}", show(out, args[0])),
            Op::Return => put!(out, "ret"),
            Op::Entry | Op::Prologue | Op::Jump | Op::Branch(_) => unreachable!("the printer handles {:?}", inst.op),
        }
    }

    fn jump(&mut self, out: &mut Printer, target: Label) {
        put!(out, "jmp\t{target}");
    }

    fn branch(&mut self, out: &mut Printer, cond: Cond, left: Operand, right: Operand, target: Label) {
        let cond = self.compare(out, cond, left, right);
        put!(out, "j{}\t{target}", suffix(cond));
    }

    fn prologue(&mut self, out: &mut Printer) {
        let frame = out.frame;
        let mut depth = 0;
        for &reg in &frame.saved {
            put!(out, "pushq\t{}", quad(reg));
            depth += CELL;
            out.note_depth(depth);
            if frame.mark == Some(reg) {
                put!(out, "movq\t%rsp, {}", quad(reg));
            }
        }
        out.note_saved(true);
        let rest = frame.size - depth;
        if frame.probed && rest >= PAGE {
            // Any register may be live, so the one that counts waits in the red zone.
            put!(out, "movq\t%r11, -8(%rsp)\n\tmovq\t$-{PAGE}, %r11");
            out.unindented(format_args!("1:\ttestb\t%al, (%rsp,%r11)\n\tsubq\t${PAGE}, %r11"));
            put!(out, "cmpq\t$-{rest}, %r11\n\tjge\t1b\n\tmovq\t-8(%rsp), %r11");
        }
        if rest > 0 {
            put!(out, "subq\t${rest}, %rsp");
            out.note_depth(frame.size);
        }
        self.flags = Flags::Unknown;
    }

    fn epilogue(&mut self, out: &mut Printer) {
        let frame = out.frame;
        let mut depth = frame.saved.len() as i64 * CELL;
        if frame.size > depth {
            put!(out, "addq\t${}, %rsp", frame.size - depth);
            out.note_depth(depth);
        }
        for &reg in frame.saved.iter().rev() {
            put!(out, "popq\t{}", quad(reg));
            depth -= CELL;
            out.note_depth(depth);
        }
        out.note_saved(false);
    }

    fn join(&mut self) {
        self.flags = Flags::Unknown;
    }
}

impl Text {
    fn forget_if(&mut self, is_stale: impl Fn(Operand) -> bool) {
        let stale = match self.flags {
            Flags::Compared(left, right) | Flags::Tested(left, right) => is_stale(left) || is_stale(right),
            Flags::Result(reg) => is_stale(reg.into()),
            Flags::Unknown => false,
        };
        if stale {
            self.flags = Flags::Unknown;
        }
    }

    /// Notes that a register was written by an instruction that leaves the flags alone.
    fn changed(&mut self, reg: Reg) {
        self.forget_if(|operand| operand.reads(reg));
    }

    fn mov(&mut self, out: &mut Printer, to: Reg, from: Operand) {
        if from == Operand::ZERO {
            put!(out, "xorl\t{0}, {0}", long(to));
            self.flags = Flags::Unknown;
        } else {
            self.mov_keeping_flags(out, to, from);
        }
    }

    fn mov_keeping_flags(&mut self, out: &mut Printer, to: Reg, from: Operand) {
        match from {
            Operand::Reg(from) if from == to => return,
            Operand::Imm(constant) if u32::try_from(constant).is_ok() => put!(out, "movl\t${constant}, {}", long(to)),
            Operand::Imm(constant) if i32::try_from(constant).is_err() => two(out, "movabsq", from, to),
            Operand::Addr(_) => two(out, "leaq", from, to),
            _ => two(out, "movq", from, to),
        }
        self.changed(to);
    }

    /// Sets the flags, unless they are set already, and gives the condition to test them for.
    fn compare(&mut self, out: &mut Printer, cond: Cond, left: Operand, right: Operand) -> Cond {
        let wanted =
            if matches!(cond, Cond::Is(_)) { Flags::Compared(left, right) } else { Flags::Tested(left, right) };
        match (self.flags, cond, left, right) {
            _ if self.flags == wanted => return cond,
            (Flags::Compared(a, b), Cond::Is(_), ..) if (b, a) == (left, right) => return cond.swapped(),
            (Flags::Result(known), Cond::Is(BinOp::Eq | BinOp::Ne), Operand::Reg(reg), Operand::ZERO)
                if known == reg =>
            {
                return cond;
            }
            (_, Cond::Is(_), Operand::Reg(_), Operand::ZERO) => two(out, "testq", left, left),
            (_, Cond::Is(_), ..) => two(out, "cmpq", right, left),
            (_, _, Operand::Reg(reg), Operand::Imm(mask @ 0..=0xff)) => put!(out, "testb\t${mask}, {}", byte(reg)),
            _ => two(out, "testq", right, left),
        }
        self.flags = wanted;
        cond
    }

    fn select(&mut self, out: &mut Printer, cond: Cond, to: Reg, args: &[Operand]) {
        let cond = self.compare(out, cond, args[0], args[1]);
        let (yes, no) = (args[2], args[3]);
        let (cond, first, second) = if yes == to.into() { (cond.negated(), yes, no) } else { (cond, no, yes) };
        self.mov_keeping_flags(out, to, first);
        put!(out, "cmov{}\t{}, {}", suffix(cond), show(out, second), quad(to));
        self.changed(to);
    }

    fn binary(&mut self, out: &mut Printer, op: BinOp, to: Reg, left: Operand, right: Operand) {
        let scaled =
            |base, index, shift| Operand::Addr(Address { base, index: Some(index), shift, ..Address::default() });
        match (op, left, right) {
            // Setting a byte waits for the register's old value, unless the register was just zeroed.
            _ if op.is_comparison() && !left.reads(to) && !right.reads(to) => {
                self.mov(out, to, Operand::ZERO);
                let cond = self.compare(out, Cond::Is(op), left, right);
                return put!(out, "set{}\t{}", suffix(cond), byte(to));
            }
            _ if op.is_comparison() => {
                let cond = self.compare(out, Cond::Is(op), left, right);
                put!(out, "set{}\t{1}\n\tmovzbl\t{1}, {2}", suffix(cond), byte(to), long(to));
                return self.changed(to);
            }
            (BinOp::Add, Operand::Reg(base), Operand::Imm(offset)) if base != to => {
                return self.mov(out, to, Operand::Addr(Address::at(base, offset as i32)));
            }
            (BinOp::Add, Operand::Reg(base), Operand::Reg(index)) if base != to && index != to => {
                return self.mov(out, to, scaled(Some(base), index, 0));
            }
            (BinOp::Shl, Operand::Reg(index), Operand::Imm(shift @ 1..=3)) if index != to => {
                let sum = if shift == 1 { scaled(Some(index), index, 0) } else { scaled(None, index, shift as u8) };
                return self.mov(out, to, sum);
            }
            (BinOp::Mul, Operand::Reg(reg), Operand::Imm(factor @ (3 | 5 | 9))) => {
                return self.mov(out, to, scaled(Some(reg), reg, (factor - 1).ilog2() as u8));
            }
            (BinOp::And, Operand::Reg(from), Operand::Imm(0xff)) => {
                put!(out, "movzbl\t{}, {}", byte(from), long(to));
                return self.changed(to);
            }
            (BinOp::And, Operand::Reg(from), Operand::Imm(0xffff_ffff)) => {
                put!(out, "movl\t{}, {}", long(from), long(to));
                return self.changed(to);
            }
            _ => self.arithmetic(out, op, to, left, right),
        }
        let sets_zero_flag = matches!(op, BinOp::Add | BinOp::Sub | BinOp::And | BinOp::Or | BinOp::Xor);
        self.flags = if sets_zero_flag { Flags::Result(to) } else { Flags::Unknown };
    }

    /// The operations that change the flags.
    fn arithmetic(&mut self, out: &mut Printer, op: BinOp, to: Reg, left: Operand, right: Operand) {
        let name = mnemonic(op);
        match (op, right) {
            (BinOp::Div | BinOp::Rem, _) => put!(out, "cqto\n\t{name}\t{}", show(out, right)),
            (BinOp::UDiv | BinOp::URem, _) => put!(out, "xorl\t%edx, %edx\n\t{name}\t{}", show(out, right)),
            (BinOp::MulHigh | BinOp::UMulHigh, _) => put!(out, "{name}\t{}", show(out, left)),
            (BinOp::Shl | BinOp::Shr | BinOp::Sar, _) => {
                self.mov(out, to, left);
                match right {
                    Operand::Imm(count) => two(out, name, Operand::Imm(count & 63), to),
                    _ => put!(out, "{name}\t%cl, {}", quad(to)),
                }
            }
            (BinOp::Mul, Operand::Imm(factor)) => put!(out, "{name}\t${factor}, {}, {}", show(out, left), quad(to)),
            (BinOp::And, Operand::Imm(mask)) if mask >= 0 => {
                self.mov(out, to, left);
                put!(out, "andl\t${mask}, {}", long(to));
            }
            (BinOp::Sub, _) if left == Operand::ZERO || (left != to.into() && right.reads(to)) => {
                self.mov(out, to, right);
                put!(out, "negq\t{}", quad(to));
                if left != Operand::ZERO {
                    two(out, "addq", left, to);
                }
            }
            _ => {
                let commute = right == to.into() || (left != to.into() && right.reads(to));
                let (first, second) = if commute { (right, left) } else { (left, right) };
                self.mov(out, to, first);
                two(out, name, second, to);
            }
        }
    }
}

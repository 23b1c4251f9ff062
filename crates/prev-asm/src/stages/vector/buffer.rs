//! The instructions of a kernel: assembler text in which vector registers are still virtual, and scalar instructions in
//! the machine form.

use std::fmt::{self, Display};

use prev_ir::FuncId;
use prev_source::Span;
use rustc_hash::FxHashMap;

use super::registers::Class;
use crate::shared::mir::{Inst, Op, Operand, Reg, RegSet};
use crate::shared::unit::Unit;
use crate::stages::frame::Frame;
use crate::stages::print::{self, Writer};

/// Appends formatted text to a [`Buffer`]. With `to =>` in front, it is an instruction that [defines](Buffer::defines) `to`.
macro_rules! emit {
    ($buffer:expr, $to:expr => $($format:tt)*) => {{
        let text = format!($($format)*);
        $buffer.defines($to, text)
    }};
    ($buffer:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $buffer.reads(text)
    }};
}
pub(crate) use emit;

/// A virtual register. It displays as a placeholder, `<7>`; with `{:#}` as `<#7>`, which stands for its low 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Temp(pub(super) usize);

impl Display for Temp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "<{}{}>", if out.alternate() { "#" } else { "" }, self.0)
    }
}

pub(super) enum Line {
    Text { text: String, result: Option<Temp>, reads_first: bool, span: Span },
    Scalar(Inst),
    LoopStart,
    LoopEnd,
}

pub(crate) struct Buffer {
    /// The place in the source that the next lines come from.
    pub(crate) span: Span,
    /// The registers that each temp may get.
    pub(super) classes: Vec<Class>,
    pub(super) lines: Vec<Line>,
    /// Where lines go that run once, ahead of all loops.
    start: usize,
    constants: FxHashMap<String, Temp>,
}

impl Buffer {
    pub(super) fn new(span: Span) -> Buffer {
        Buffer { span, classes: Vec::new(), lines: Vec::new(), start: 0, constants: FxHashMap::default() }
    }

    pub(crate) fn temp(&mut self, class: Class) -> Temp {
        self.classes.push(class);
        Temp(self.classes.len() - 1)
    }

    /// Keeps a temp out of a register.
    pub(crate) fn forbid(&mut self, temp: Temp, register: u32) {
        self.classes[temp.0].registers &= !(1 << register);
    }

    /// Text that changes no vector register.
    pub(crate) fn reads(&mut self, text: String) {
        self.lines.push(Line::Text { text, result: None, reads_first: false, span: self.span });
    }

    /// An instruction that reads its operands before it writes `to`, so that `to` may get the register of one.
    pub(crate) fn defines(&mut self, to: Temp, text: String) {
        self.lines.push(Line::Text { text, result: Some(to), reads_first: true, span: self.span });
    }

    /// An instruction that may read `to` as well as write it, and whose other operands need other registers.
    pub(crate) fn changes(&mut self, to: Temp, text: String) {
        self.lines.push(Line::Text { text, result: Some(to), reads_first: false, span: self.span });
    }

    pub(crate) fn scalar(&mut self, op: Op, results: &[Reg], args: &[Operand]) {
        self.lines.push(Line::Scalar(Inst::new(op, results, args, self.span)));
    }

    pub(crate) fn open_loop(&mut self, label: &str) {
        self.lines.push(Line::LoopStart);
        self.reads(format!("{label}:"));
    }

    pub(crate) fn close_loop(&mut self) {
        self.lines.push(Line::LoopEnd);
    }

    /// From here on, [`at_start`](Self::at_start) puts its text in this place.
    pub(crate) fn mark_start(&mut self) {
        self.start = self.lines.len();
    }

    pub(crate) fn at_start(&mut self, write: impl FnOnce(&mut Buffer)) {
        let before = self.lines.len();
        write(self);
        let added = self.lines.len() - before;
        self.lines[self.start..].rotate_right(added);
        self.start += added;
    }

    /// A temp that `load` sets at the start. Constants with the same key share one.
    pub(crate) fn constant(&mut self, key: &str, class: Class, load: impl FnOnce(Temp) -> String) -> Temp {
        if let Some(&temp) = self.constants.get(key) {
            return temp;
        }
        let temp = self.temp(class);
        self.constants.insert(key.to_owned(), temp);
        self.at_start(|buffer| buffer.defines(temp, load(temp)));
        temp
    }
}

/// The code for one plan, with real registers.
pub(crate) struct Version {
    /// Text that goes ahead of its prologue.
    pub(crate) head: String,
    pub(super) frame: Frame,
    pub(super) lines: Vec<Line>,
    pub(crate) clobbers: RegSet,
}

/// The text of a kernel.
pub(crate) fn print(unit: &Unit, writer: Writer, id: FuncId, versions: &[Version]) -> String {
    print::kernel(unit, writer, id, &versions[0].frame, |out| {
        let mut emitter = (writer.emitter)();
        for version in versions {
            out.frame = &version.frame;
            out.lines_of(&version.head);
            emitter.prologue(out);
            for line in &version.lines {
                match line {
                    Line::Text { text, span, .. } => {
                        out.mark(*span);
                        out.lines_of(text);
                        emitter.join();
                    }
                    Line::Scalar(inst) => emitter.inst(out, inst),
                    Line::LoopStart | Line::LoopEnd => {}
                }
            }
            emitter.epilogue(out);
            emitter.inst(out, &Inst::new(Op::Return, &[], &[], Span::NONE));
        }
    })
}

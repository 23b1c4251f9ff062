//! The text of a function: its labels, jumps, unwind table and jump tables. The target writes the instructions.

use std::fmt::{self, Display, Write};

use cranelift_entity::EntityRef;
use prev_ir::flow::Linkage;
use prev_ir::{CELL, FuncId};
use prev_source::Span;

use crate::shared::data::NEAR_GLOBALS;
use crate::shared::mir::{Address, Anchor, Block, BlockId, Callee, Cond, Function, Inst, Op, Operand, Symbol};
use crate::shared::symbols::{ENTRY, VECTORS, sanitised};
use crate::shared::unit::Unit;
use crate::stages::debug::{DebugWriter, Lines};
use crate::stages::frame::Frame;
use crate::stages::layout::Layout;

/// In watched text, begins a line with the offset in the source from which the next lines come.
pub(crate) const PLACE: &str = "#@";

/// About how many bytes a line takes.
const LINE: usize = 24;

/// Writes one indented line.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {
        $out.line(format_args!($($format)*))
    };
}
pub(crate) use put;

/// What ends the comment above a function, and no other line.
pub(crate) const HEADING_END: &str = "-byte frame\n";

/// What turns the functions of one program into text.
#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    /// Makes the target's writer for the instructions of one function.
    pub(crate) emitter: fn() -> Box<dyn Emitter>,
    pub(crate) debug: Option<&'a DebugWriter<'a>>,
}

/// Writes instructions whose registers are all physical.
pub(crate) trait Emitter {
    /// Any instruction but an [`Op::Prologue`], a jump or a branch. The frame is gone before a return or tail call.
    fn inst(&mut self, out: &mut Printer, inst: &Inst);

    fn jump(&mut self, out: &mut Printer, target: Label);

    fn branch(&mut self, out: &mut Printer, cond: Cond, left: Operand, right: Operand, target: Label);

    /// Sets up the frame, and says so in the unwind table.
    fn prologue(&mut self, out: &mut Printer);

    /// Takes the frame down, and says so in the unwind table.
    fn epilogue(&mut self, out: &mut Printer);

    /// Tells that what follows is also reached by a jump.
    fn join(&mut self) {}
}

pub(crate) fn function(
    unit: &Unit,
    writer: Writer,
    id: FuncId,
    func: &Function,
    frame: &Frame,
    layout: &Layout,
) -> String {
    let room = LINE * func.blocks.iter().map(|block| 1 + block.insts.len()).sum::<usize>();
    let text = |far| {
        let mut out = Printer { text: String::with_capacity(room), unit, writer, id, frame, far, lines: None };
        out.function(|out| out.blocks(func, layout));
        out.tables(func, layout);
        out.text
    };
    Some(text(false)).filter(|near| near.len() <= unit.spec.near_text).unwrap_or_else(|| text(true))
}

/// The text of a function whose instructions `body` writes.
pub(crate) fn kernel<'a>(
    unit: &'a Unit,
    writer: Writer<'a>,
    id: FuncId,
    frame: &'a Frame,
    body: impl FnOnce(&mut Printer<'a>),
) -> String {
    let mut out = Printer { text: String::new(), unit, writer, id, frame, far: false, lines: None };
    out.function(body);
    out.text
}

/// The name of a block.
#[derive(Clone, Copy)]
pub(crate) struct Label(FuncId, BlockId);

impl Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, ".L{}_{}", self.0.index(), self.1)
    }
}

pub(crate) struct Printer<'a> {
    text: String,
    id: FuncId,
    writer: Writer<'a>,
    lines: Option<Lines<'a>>,
    pub(crate) unit: &'a Unit<'a>,
    pub(crate) frame: &'a Frame,
    /// Whether the function is too long for plain jumps.
    pub(crate) far: bool,
}

impl<'a> Printer<'a> {
    pub(crate) fn line(&mut self, line: fmt::Arguments) {
        self.text.push('\t');
        self.unindented(line);
    }

    pub(crate) fn unindented(&mut self, line: fmt::Arguments) {
        self.text.write_fmt(line).expect("writing to a string cannot fail");
        self.text.push('\n');
    }

    pub(crate) fn callee(&self, callee: Callee) -> impl Display + use<'a> {
        let symbols = &self.unit.symbols;
        fmt::from_fn(move |formatter| match callee {
            Callee::Function(id) => formatter.write_str(symbols.function(id)),
            Callee::Runtime(function) => write!(formatter, "prev_{}", function.name()),
            Callee::Flush => formatter.write_str("prev_flush"),
        })
    }

    /// Whether the callee is C code that may be variadic, and may lie in a shared library.
    pub(crate) fn is_external(&self, callee: Callee) -> bool {
        matches!(callee, Callee::Function(id) if self.unit.program.functions[id].linkage == Linkage::External)
    }

    /// The part of an address that is a number.
    pub(crate) fn offset(&self, address: &Address) -> i64 {
        let start = if let Anchor::Frame(part) = address.anchor { self.frame.offset(part) } else { 0 };
        start + i64::from(address.offset)
    }

    /// A symbol plus an offset.
    pub(crate) fn symbol(&self, symbol: Symbol, offset: i64) -> impl Display + use<'a> {
        let (symbols, id) = (&self.unit.symbols, self.id);
        fmt::from_fn(move |formatter| {
            match symbol {
                Symbol::Global(global) => formatter.write_str(symbols.global(global))?,
                Symbol::NearGlobals => formatter.write_str(NEAR_GLOBALS)?,
                Symbol::Vectors => formatter.write_str(VECTORS)?,
                Symbol::RuntimeState => formatter.write_str("prev_state")?,
                Symbol::Table(table) => write!(formatter, ".L{}_table{table}", id.index())?,
            }
            if offset == 0 { Ok(()) } else { write!(formatter, "{offset:+}") }
        })
    }

    /// Notes in the unwind table that the stack pointer is this far below its value at the function's entry.
    pub(crate) fn note_depth(&mut self, depth: i64) {
        let distance = depth + self.frame.pushed_by_call;
        put!(self, ".cfi_def_cfa_offset {distance}");
    }

    /// Notes in the unwind table that the frame's registers are saved, or that they hold their own values again.
    pub(crate) fn note_saved(&mut self, saved: bool) {
        let (frame, numbers) = (self.frame, self.unit.spec.dwarf_numbers);
        for (reg, cells) in frame.saved.iter().zip(1..) {
            let number = numbers[reg.index()];
            if saved {
                put!(self, ".cfi_offset {number}, -{}", frame.pushed_by_call + cells * CELL);
            } else {
                put!(self, ".cfi_restore {number}");
            }
        }
    }

    fn function(&mut self, body: impl FnOnce(&mut Self)) {
        let unit = self.unit;
        let (source, name) = (&unit.program.functions[self.id], unit.symbols.function(self.id));
        let (params, size) = (source.body.params.len(), self.frame.size);
        let plural = if params == 1 { "" } else { "s" };
        self.text += &format!("\n# {}: {params} parameter{plural}, {size}{HEADING_END}", sanitised(&source.name));
        put!(self, "{}", unit.spec.function_alignment);
        if unit.program.entry == Some(self.id) {
            self.unindented(format_args!("\t.globl\t{ENTRY}\n{ENTRY}:"));
        }
        if source.linkage == Linkage::Exported {
            put!(self, ".globl\t{name}");
        }
        self.unindented(format_args!("\t.type\t{name}, @function\n{name}:\n\t.cfi_startproc"));
        self.lines = self.writer.debug.map(|debug| Lines::begin(unit, debug, self.id, &mut self.text));
        if let Some(protection) = unit.branch_protection().filter(|_| source.linkage == Linkage::Exported) {
            put!(self, "{}", protection.landing);
        }
        body(self);
        put!(self, ".cfi_endproc\n\t.size\t{name}, .-{name}");
        if let (Some(debug), Some(lines)) = (self.writer.debug, self.lines.take()) {
            debug.function(unit, self.id, self.frame, lines, &mut self.text);
        }
    }

    /// Notes that what follows comes from this place in the source.
    pub(crate) fn mark(&mut self, span: Span) {
        self.note_place(span);
        self.lines.iter_mut().for_each(|lines| lines.mark(span, &mut self.text));
    }

    fn note_place(&mut self, span: Span) {
        if self.unit.options.is_watched {
            self.unindented(format_args!("{PLACE}{}", span.start()));
        }
    }

    /// Writes any number of lines, and indents those that are no labels.
    pub(crate) fn lines_of(&mut self, text: &str) {
        for line in text.lines().map(str::trim_start).filter(|line| !line.is_empty()) {
            self.text.extend([if line.ends_with(':') { "" } else { "\t" }, line, "\n"]);
        }
    }

    fn blocks(&mut self, func: &Function, layout: &Layout) {
        let following = |position: usize| layout.order.get(position + 1).copied();
        let mut labelled = vec![false; func.blocks.len()];
        for (position, &id) in layout.order.iter().enumerate() {
            let block = &func.blocks[id];
            let falls = |succ| Some(succ) == following(position) && !matches!(block.exit().op, Op::Dispatch(_));
            block.succs.iter().for_each(|&succ| labelled[succ] |= !falls(succ));
        }
        let mut emitter = (self.writer.emitter)();
        let mut framed = false;
        for (position, &id) in layout.order.iter().enumerate() {
            let block = &func.blocks[id];
            if let Some((align, insts)) = self.unit.spec.loop_alignment.zip(layout.loop_tops[id]) {
                put!(self, "{}", align(insts));
            }
            if labelled[id] {
                self.unindented(format_args!("{}:", Label(self.id, id)));
                emitter.join();
                self.lines.iter_mut().for_each(Lines::join);
            }
            if block.framed != framed && self.frame.size > 0 {
                self.note_depth(if block.framed { self.frame.size } else { 0 });
                self.note_saved(block.framed);
            }
            framed = self.block(&mut *emitter, block, following(position));
        }
    }

    /// Writes a block that `next` follows, and tells whether the frame is set up at its end.
    fn block(&mut self, emitter: &mut dyn Emitter, block: &Block, next: Option<BlockId>) -> bool {
        let (id, mut framed) = (self.id, block.framed);
        for inst in &block.insts {
            self.note_place(inst.span);
            self.lines.iter_mut().for_each(|lines| lines.before(inst, &mut self.text));
            match (inst.op, &block.succs[..]) {
                (Op::Entry, _) => {}
                (Op::Prologue, _) => {
                    emitter.prologue(self);
                    framed = true;
                }
                (Op::Branch(cond), &[yes, no]) if yes != no => {
                    // When neither side follows, the branch takes the one that goes back, which runs more often.
                    let swap = Some(yes) == next || (Some(no) != next && no < yes);
                    let (cond, taken, other) = if swap { (cond.negated(), no, yes) } else { (cond, yes, no) };
                    emitter.branch(self, cond, inst.args[0], inst.args[1], Label(id, taken));
                    if Some(other) != next {
                        emitter.jump(self, Label(id, other));
                    }
                }
                (Op::Jump | Op::Branch(_), succs) if Some(succs[0]) == next => {}
                (Op::Jump | Op::Branch(_), succs) => emitter.jump(self, Label(id, succs[0])),
                (Op::Return | Op::TailCall(_), _) => {
                    if std::mem::take(&mut framed) {
                        emitter.epilogue(self);
                    }
                    emitter.inst(self, inst);
                }
                _ => emitter.inst(self, inst),
            }
        }
        framed
    }

    fn tables(&mut self, func: &Function, layout: &Layout) {
        let (id, mut written) = (self.id, vec![false; func.tables.len()]);
        for block in layout.order.iter().map(|&id| &func.blocks[id]) {
            let Op::Dispatch(table) = block.exit().op else { continue };
            if !std::mem::replace(&mut written[table as usize], true) {
                put!(self, ".section\t.data.rel.ro,\"aw\"\n\t.balign\t{CELL}");
                self.unindented(format_args!("{}:", self.symbol(Symbol::Table(table), 0)));
                for &entry in &func.tables[table as usize] {
                    put!(self, ".quad\t{}", Label(id, block.succs[entry]));
                }
                put!(self, ".text");
            }
        }
    }
}

//! Notes down what each stage makes of a function, for people to read.

use std::ops::RangeInclusive;

use prev_ir::{CELL, FuncId};
use prev_source::Span;

use crate::shared::mir::{Address, Anchor, Block, Callee, Cond, FramePart, Function, Inst, Op, Operand, Reg, Symbol};
use crate::shared::unit::Unit;
use crate::stages::alloc::{Liveness, Placements};
use crate::stages::frame::Frame;
use crate::stages::graph::Graph;
use crate::stages::print::PLACE;

/// The stages that leave a listing, in order.
pub const STAGES: [&str; 5] = ["lower", "clean", "instructions", "allocate", "frame"];

/// Lines of text, each with the place in the source that it comes from.
type Rows = Vec<(Span, String)>;

/// The way of one function through the back end. A vector kernel has only its assembly.
#[derive(Default)]
pub struct Trace {
    /// As in the dataflow form.
    pub name: String,
    /// The place of that name.
    pub span: Span,
    /// The listing after each of the [`STAGES`] that ran.
    pub stages: Vec<(&'static str, Rows)>,
    /// One for each virtual register.
    pub live_ranges: Vec<LiveRange>,
    /// From the lowest address up.
    pub frame: Vec<FrameArea>,
    /// Its final text.
    pub assembly: Rows,
}

/// Where a value is live, and where it is kept meanwhile.
pub struct LiveRange {
    /// Its name in the listings.
    pub value: String,
    /// Rows of the listing after `instructions`, each with a register's name, `memory` or `constant`.
    pub pieces: Vec<(RangeInclusive<usize>, &'static str)>,
}

/// Some bytes of a frame.
pub struct FrameArea {
    /// That of a slot, or what the bytes are for.
    pub name: String,
    /// The declaration, if it is a slot.
    pub span: Option<Span>,
    /// From the stack pointer.
    pub offset: i64,
    /// Its size.
    pub bytes: i64,
}

/// Does nothing unless the unit is watched.
pub(crate) struct Watch<'a> {
    unit: &'a Unit<'a>,
    id: FuncId,
    names: Vec<&'static str>,
    trace: Option<Trace>,
    /// Each value of the latest listing, whether it is a constant, and the rows in which it is live.
    live: Vec<(Reg, bool, Vec<RangeInclusive<usize>>)>,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(unit: &'a Unit<'a>, id: FuncId, register_names: impl FnOnce() -> Vec<&'static str>) -> Watch<'a> {
        let (source, is_watched) = (&unit.program.functions[id], unit.options.is_watched);
        let trace = is_watched.then(|| Trace { name: source.name.clone(), span: source.span, ..Trace::default() });
        Watch { unit, id, names: if is_watched { register_names() } else { Vec::new() }, trace, live: Vec::new() }
    }

    /// After a stage that leaves the SSA form.
    pub(crate) fn after(&mut self, stage: &'static str, func: &Function, graph: &Graph) {
        if self.trace.is_none() {
            return;
        }
        let liveness = Liveness::new(func, graph);
        let rows = self.rows(func, |block| format!("   ; live in: {}", self.list(&liveness.live_in[block])));
        self.trace.iter_mut().for_each(|trace| trace.stages.push((stage, rows.clone())));

        // A label has one position and an instruction two, and each has one row.
        let row = |position: usize| (position + liveness.starts.partition_point(|&start| start <= position)) / 2;
        let mut is_constant = vec![false; func.reg_count];
        for inst in func.insts().filter(|inst| inst.op == Op::Move && inst.args[0].is_constant()) {
            is_constant[inst.results[0].index()] = true;
        }
        let ranges = liveness.ranges(func).into_iter().enumerate().filter(|(_, ranges)| !ranges.is_empty());
        self.live = ranges
            .map(|(index, ranges)| {
                (Reg::new(index), is_constant[index], ranges.iter().map(|it| row(it.start)..=row(it.end - 1)).collect())
            })
            .collect();
    }

    pub(crate) fn after_allocation(&mut self, func: &Function, placements: &Placements) {
        let Some(mut trace) = self.trace.take() else { return };
        for (value, is_constant, ranges) in &self.live {
            let register = |row: usize| {
                placements[row].iter().find(|(_, held)| held == value).map(|&(reg, _)| self.names[reg.index()])
            };
            let mut pieces: Vec<(RangeInclusive<usize>, &str)> = Vec::new();
            for (row, range) in ranges.iter().flat_map(|range| range.clone().map(move |row| (row, range))) {
                // After its last use a value is nowhere, so it is shown where it was before.
                let before = || (row == *range.end() && row > *range.start()).then(|| register(row - 1)).flatten();
                let place = register(row).or_else(before).unwrap_or(if *is_constant { "constant" } else { "memory" });
                match pieces.last_mut() {
                    Some((rows, last)) if *last == place && rows.end() + 1 == row => *rows = *rows.start()..=row,
                    _ => pieces.push((row..=row, place)),
                }
            }
            trace.live_ranges.push(LiveRange { value: self.reg(*value), pieces });
        }
        let choice = |range: &LiveRange| {
            let mut places: Vec<&str> = range.pieces.iter().map(|&(_, place)| place).collect();
            places.dedup();
            (Span::NONE, format!("  ; {}: {}", range.value, places.join(", then ")))
        };
        let rows = trace.live_ranges.iter().map(choice).chain(self.rows(func, |_| String::new())).collect();
        trace.stages.push(("allocate", rows));
        self.trace = Some(trace);
    }

    pub(crate) fn after_frame(&mut self, func: &Function, frame: &Frame) {
        let Some(mut trace) = self.trace.take() else { return };
        let area = |name: &str, offset, cells: usize| FrameArea {
            name: name.into(),
            span: None,
            offset,
            bytes: cells as i64 * CELL,
        };
        let slots = frame.slots().map(|(slot, offset)| {
            let slot = &self.unit.program.functions[self.id].slots[slot];
            FrameArea { span: Some(slot.span), ..area(&slot.name, offset, slot.cells as usize) }
        });
        let saved = frame.saved.iter().zip(1..);
        let saved = saved.map(|(&reg, cells)| area(&format!("saved {}", self.reg(reg)), frame.size - cells * CELL, 1));
        let others = [
            area("outgoing arguments", 0, func.outgoing_cells),
            area("spills", frame.offset(FramePart::Spills), func.spill_cells),
            area("return address", frame.size, (frame.pushed_by_call / CELL) as usize),
        ];
        trace.frame = slots.chain(saved).chain(others).filter(|area| area.bytes > 0).collect();
        trace.frame.sort_by_key(|area| area.offset);
        let areas =
            trace.frame.iter().map(|it| (Span::NONE, format!("  ; sp+{}: {}, {} bytes", it.offset, it.name, it.bytes)));
        trace.stages.push(("frame", areas.chain(self.rows(func, |_| String::new())).collect()));
        self.trace = Some(trace);
    }

    pub(crate) fn finish(self, text: &str) -> Option<Trace> {
        let mut trace = self.trace?;
        let mut span = trace.span;
        for line in text.lines().filter(|line| !line.is_empty()) {
            match line.strip_prefix(PLACE).and_then(|offset| offset.parse().ok()) {
                Some(offset) => span = Span::new(offset, offset),
                None => trace.assembly.push((if line.starts_with(".L") { Span::NONE } else { span }, line.to_owned())),
            }
        }
        Some(trace)
    }

    fn rows(&self, func: &Function, remark: impl Fn(usize) -> String) -> Rows {
        let mut rows = Vec::new();
        for (id, block) in func.blocks.iter().enumerate() {
            let params =
                if block.params.is_empty() { String::new() } else { format!("({})", self.list(&block.params)) };
            rows.push((Span::NONE, format!("  b{id}{params}:{}", remark(id))));
            rows.extend(block.insts.iter().map(|inst| (inst.span, format!("    {}", self.inst(inst, block)))));
        }
        rows
    }

    fn inst(&self, inst: &Inst, block: &Block) -> String {
        let word = |debug: &dyn std::fmt::Debug| format!("{debug:?}").to_lowercase();
        let test = |cond| if let Cond::Is(op) = cond { word(&op) } else { word(&cond) };
        let name = match inst.op {
            Op::Binary(op) => word(&op),
            Op::Select(cond) => format!("select.{}", test(cond)),
            Op::Branch(cond) => format!("branch.{}", test(cond)),
            Op::Load(width) => format!("load.{}", word(&width)),
            Op::Store(width) => format!("store.{}", word(&width)),
            Op::Update(op) => format!("update.{}", word(&op)),
            Op::Call(callee) => format!("call {}", self.callee(callee)),
            Op::TailCall(callee) => format!("tail call {}", self.callee(callee)),
            Op::Trap(callee) => format!("trap {}", self.callee(callee)),
            other => word(&other),
        };
        let results = if inst.results.is_empty() { String::new() } else { self.list(&inst.results) + " = " };
        let args: Vec<String> = inst.args.iter().map(|arg| self.operand(arg)).collect();
        let succs = block.succs.iter().filter(|_| std::ptr::eq(inst, block.exit())).map(|succ| format!(" -> b{succ}"));
        format!("{results}{name} {}", args.join(", ")).trim_end().to_owned() + &succs.collect::<String>()
    }

    fn callee(&self, callee: Callee) -> &str {
        match callee {
            Callee::Function(id) => &self.unit.program.functions[id].name,
            Callee::Runtime(function) => function.name(),
            Callee::Flush => "flush",
        }
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Reg(reg) => self.reg(*reg),
            Operand::Imm(constant) => constant.to_string(),
            Operand::Addr(address) => self.address(address),
            Operand::Mem(address) => format!("[{}]", self.address(address)),
        }
    }

    fn address(&self, address: &Address) -> String {
        let program = self.unit.program;
        let anchor = match address.anchor {
            Anchor::None => None,
            Anchor::Symbol(Symbol::Global(global)) => Some(format!("@{}", program.globals[global].name)),
            Anchor::Symbol(symbol) => Some(format!("@{symbol:?}")),
            Anchor::Frame(FramePart::Slot(slot)) => Some(format!("${}", program.functions[self.id].slots[slot].name)),
            Anchor::Frame(part) => Some(format!("${part:?}")),
        };
        // A part of the frame says it all, without the stack pointer.
        let base = address.base.filter(|&base| base != self.unit.spec.stack_pointer).map(|base| self.reg(base));
        let index = address.index.map(|index| format!("{}*{}", self.reg(index), 1 << address.shift));
        let offset = (address.offset != 0).then(|| address.offset.to_string());
        [anchor, base, index, offset].into_iter().flatten().collect::<Vec<_>>().join(" + ")
    }

    fn list(&self, regs: &[Reg]) -> String {
        if regs.is_empty() {
            "nothing".into()
        } else {
            regs.iter().map(|&reg| self.reg(reg)).collect::<Vec<_>>().join(", ")
        }
    }

    fn reg(&self, reg: Reg) -> String {
        if reg.is_virtual() { format!("v{}", reg.index() - Reg::PHYSICAL) } else { self.names[reg.index()].to_owned() }
    }
}

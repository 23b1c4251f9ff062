//! Vector instructions on virtual registers, and their text once those have places.

use std::fmt::Write;

use cranelift_entity::SecondaryMap;
use prev_ir::CELL;
use prev_ir::flow::Function;
use prev_ir::flow::lanes::{Plan, Vector};
use prev_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::super::text::quad;
use super::super::{RAX, RSP, SPEC};
use super::registers::{self, Places};
use crate::shared::mir::{Reg, RegSet};
use crate::stages::frame::PAGE;
use crate::stages::print::{Printer, put};

/// A virtual register.
pub(super) type Temp = usize;

/// The bytes of the frame through which lanes go one by one: two vectors.
pub(super) const BOUNCE: i64 = 128;

#[derive(Clone)]
pub(super) enum Arg {
    /// So many bytes of a vector register, or with none a mask register.
    Reg(Temp, i64),
    Text(String),
    /// The mask of the operand before it, and whether the other lanes become zero.
    Under(Temp, bool),
    /// An address with a vector for its index, between these texts.
    Indexed(String, Temp, String),
}

impl Arg {
    pub(super) fn text(text: impl Into<String>) -> Arg {
        Arg::Text(text.into())
    }

    pub(super) fn number(number: i64) -> Arg {
        Arg::Text(format!("${number}"))
    }

    pub(super) fn sized(self, bytes: i64) -> Arg {
        self.temp().map_or(self, |temp| Arg::Reg(temp, bytes))
    }

    pub(super) fn xmm(self) -> Arg {
        self.sized(16)
    }

    pub(super) fn temp(&self) -> Option<Temp> {
        match *self {
            Arg::Reg(temp, _) | Arg::Under(temp, _) | Arg::Indexed(_, temp, _) => Some(temp),
            Arg::Text(_) => None,
        }
    }
}

/// An instruction in AT&T order, or any text.
pub(super) struct Line {
    pub(super) mnemonic: String,
    pub(super) args: SmallVec<[Arg; 4]>,
    /// The operand that it writes without reading it.
    pub(super) result: Option<usize>,
    /// It both reads and writes the last of its registers.
    pub(super) changes_last: bool,
    pub(super) span: Span,
}

#[derive(Clone, Default)]
pub(super) struct Info {
    pub(super) is_mask: bool,
    /// It lasts through all rounds.
    pub(super) lasts: bool,
    /// For a constant, the instruction and the operand that load it.
    pub(super) source: Option<(&'static str, String)>,
}

pub(super) struct Code<'a> {
    pub(super) plan: &'a Plan,
    pub(super) function: &'a Function,
    /// Of a vector.
    pub(super) bytes: i64,
    pub(super) span: Span,
    /// How many rounds past the counter the rounds at hand begin.
    pub(super) ahead: i64,
    /// The register that holds the counter negated.
    pub(super) back: Option<Reg>,
    pub(super) changed: RegSet,
    pub(super) bounce: Option<[Reg; 3]>,
    lines: Vec<Line>,
    /// How many lines the setup takes, and where the loop ends that does most of the work.
    hot: std::ops::Range<usize>,
    temps: Vec<Info>,
    temp_of: SecondaryMap<Vector, Option<Temp>>,
    constants: FxHashMap<Vec<u8>, Temp>,
    pool: String,
    prefix: String,
    labels: usize,
    /// The registers that parameters from the stack are loaded into.
    loaded: Vec<(usize, Reg)>,
    spare: Vec<Reg>,
    is_short_of_registers: bool,
}

impl<'a> Code<'a> {
    pub(super) fn new(plan: &'a Plan, function: &'a Function, bytes: i64, prefix: String) -> Code<'a> {
        let unused = SPEC.own_convention.args.iter().skip(function.body.params.len());
        let spare = unused.chain(SPEC.callee_saved).rev().copied().collect();
        let (lines, hot, temps, temp_of, constants, pool, loaded) = Default::default();
        Code {
            plan,
            function,
            bytes,
            span: function.span,
            ahead: 0,
            back: None,
            changed: RAX.into(),
            bounce: None,
            lines,
            hot,
            temps,
            temp_of,
            constants,
            pool,
            prefix,
            labels: 0,
            loaded,
            spare,
            is_short_of_registers: false,
        }
    }

    pub(super) fn is_wide(&self) -> bool {
        self.bytes == 64
    }

    pub(super) fn lanes(&self) -> i64 {
        self.bytes / self.plan.lane
    }

    pub(super) fn label(&mut self, name: &str) -> String {
        self.labels += 1;
        format!("{}_{name}{}", self.prefix, self.labels)
    }

    pub(super) fn end_setup(&mut self) {
        self.hot = self.lines.len()..usize::MAX;
        self.temp_of.values().flatten().for_each(|&temp| self.temps[temp].lasts = true);
    }

    pub(super) fn end_hot_part(&mut self) {
        self.hot.end = self.lines.len();
    }

    pub(super) fn spare_register(&mut self) -> Reg {
        self.is_short_of_registers |= self.spare.is_empty();
        let reg = self.spare.pop().unwrap_or(RAX);
        self.changed |= reg;
        reg
    }

    pub(super) fn rounds_register(&mut self) -> Reg {
        self.changed |= SPEC.own_convention.args[0];
        SPEC.own_convention.args[0]
    }

    /// A register that holds a parameter throughout.
    pub(super) fn parameter(&mut self, index: usize) -> Reg {
        let loaded = self.loaded.iter().find(|loaded| loaded.0 == index).map(|loaded| loaded.1);
        SPEC.own_convention.args.get(index).copied().or(loaded).unwrap_or_else(|| {
            let reg = self.spare_register();
            self.loaded.push((index, reg));
            reg
        })
    }

    /// Where a parameter is until the rounds begin. The assembler learns the size of the frame from a symbol.
    pub(super) fn home_of_parameter(&self, index: usize) -> String {
        let in_regs = SPEC.own_convention.args;
        let on_stack = || format!("{}_frame+{}({})", self.prefix, (1 + index - in_regs.len()) as i64 * CELL, quad(RSP));
        in_regs.get(index).map_or_else(on_stack, |&reg| quad(reg).into())
    }

    fn temp(&mut self, info: Info) -> Arg {
        self.temps.push(info);
        self.arg(self.temps.len() - 1)
    }

    fn arg(&self, temp: Temp) -> Arg {
        Arg::Reg(temp, if self.temps[temp].is_mask { 0 } else { self.bytes })
    }

    pub(super) fn fresh(&mut self) -> Arg {
        self.temp(Info::default())
    }

    /// AVX2 keeps a mask in a vector, as lanes of all ones.
    pub(super) fn fresh_mask(&mut self) -> Arg {
        self.temp(Info { is_mask: self.is_wide(), ..Info::default() })
    }

    pub(super) fn vector(&self, vector: Vector) -> Arg {
        self.arg(self.temp_of[vector].expect("a step comes after those of its operands"))
    }

    /// The register for a step's result: the same each time for a vector that lasts, and else a new one.
    pub(super) fn result(&mut self, vector: Vector) -> Arg {
        if self.temp_of[vector].is_some_and(|temp| self.temps[temp].lasts) {
            return self.vector(vector);
        }
        let result = if self.plan.is_mask[vector] { self.fresh_mask() } else { self.fresh() };
        self.alias(vector, &result);
        result
    }

    pub(super) fn alias(&mut self, vector: Vector, register: &Arg) {
        self.temp_of[vector] = register.temp();
    }

    /// A constant whose lanes have this many bytes.
    pub(super) fn constant(&mut self, lane: i64, value_of: impl Fn(i64) -> i64) -> Arg {
        let lanes =
            (0..self.bytes / lane).flat_map(|index| value_of(index).to_le_bytes().into_iter().take(lane as usize));
        let bytes: Vec<u8> = lanes.collect();
        if let Some(&temp) = self.constants.get(&bytes) {
            return self.arg(temp);
        }
        let (cells, label) = (bytes.as_chunks().0, self.label("c"));
        let is_uniform = cells.iter().all(|cell| cell == &cells[0]);
        let cells =
            cells[..if is_uniform { 1 } else { cells.len() }].iter().map(|&it| i64::from_le_bytes(it).to_string());
        _ = writeln!(self.pool, "{label}:\n\t.quad\t{}", cells.collect::<Vec<_>>().join(", "));
        let source = Some((if is_uniform { "vpbroadcastq" } else { "vmovups" }, format!("{label}(%rip)")));
        self.constants.insert(bytes, self.temps.len());
        self.temp(Info { is_mask: false, lasts: true, source })
    }

    fn line(&mut self, mnemonic: impl Into<String>, args: SmallVec<[Arg; 4]>, result: Option<usize>) {
        self.lines.push(Line { mnemonic: mnemonic.into(), args, result, changes_last: false, span: self.span });
    }

    pub(super) fn text(&mut self, text: impl Into<String>) {
        self.line(text, SmallVec::new(), None);
    }

    /// An instruction that only reads its registers.
    pub(super) fn uses(&mut self, mnemonic: impl Into<String>, args: impl IntoIterator<Item = Arg>) {
        self.line(mnemonic, args.into_iter().collect(), None);
    }

    pub(super) fn changes(&mut self, mnemonic: impl Into<String>, args: impl IntoIterator<Item = Arg>) {
        self.uses(mnemonic, args);
        self.lines.last_mut().into_iter().for_each(|line| line.changes_last = true);
    }

    /// An instruction that writes `to`, under a mask if one is given.
    pub(super) fn define_under(&mut self, mnemonic: impl Into<String>, from: &[&Arg], to: &Arg, mask: Option<Arg>) {
        let args = from.iter().copied().chain([to]).cloned().chain(mask).collect();
        self.line(mnemonic, args, Some(from.len()));
    }

    pub(super) fn define(&mut self, mnemonic: impl Into<String>, from: &[&Arg], to: &Arg) {
        self.define_under(mnemonic, from, to, None);
    }

    pub(super) fn compute(&mut self, mnemonic: impl Into<String>, from: &[&Arg]) -> Arg {
        let result = self.fresh();
        self.define(mnemonic, from, &result);
        result
    }

    /// Writes it all, between a prologue and an epilogue. Gives the registers that a caller loses.
    pub(super) fn write(self, out: &mut Printer) -> Option<RegSet> {
        let start = if self.bounce.is_some() { BOUNCE } else { 0 };
        let places = registers::allocate(&self.lines, &self.temps, self.hot.clone(), self.bytes, start);
        let has_room = !self.is_short_of_registers && self.plan.outputs.len() <= SPEC.own_convention.results.len();
        let saved: Vec<Reg> = (self.changed & RegSet::of(SPEC.callee_saved)).iter().collect();
        let frame = Some(places.frame + saved.len() as i64 * CELL).filter(|&frame| has_room && frame < PAGE)?;
        let cells = saved.iter().zip((places.frame..).step_by(CELL as usize));
        if frame > 0 {
            put!(out, "subq\t${frame}, %rsp\n\t.cfi_adjust_cfa_offset {frame}");
        }
        if self.function.body.params.len() > SPEC.own_convention.args.len() {
            put!(out, ".set\t{}_frame, {frame}", self.prefix);
        }
        for (&reg, at) in cells.clone() {
            put!(out, "movq\t{}, {at}(%rsp)\n\t.cfi_rel_offset {}, {at}", quad(reg), SPEC.dwarf_numbers[reg.index()]);
        }
        self.loaded
            .iter()
            .for_each(|&(index, reg)| put!(out, "movq\t{}, {}", self.home_of_parameter(index), quad(reg)));
        self.write_lines(out, &places);
        put!(out, "vzeroupper");
        cells.for_each(|(&reg, at)| {
            put!(out, "movq\t{at}(%rsp), {}\n\t.cfi_restore {}", quad(reg), SPEC.dwarf_numbers[reg.index()])
        });
        if frame > 0 {
            put!(out, "addq\t${frame}, %rsp\n\t.cfi_adjust_cfa_offset -{frame}");
        }
        put!(out, "ret");
        if !self.pool.is_empty() {
            out.unindented(format_args!("\t.pushsection\t.rodata\n\t.balign\t8\n{}\t.popsection", self.pool));
        }
        Some(self.changed - RegSet::of(SPEC.callee_saved))
    }

    fn write_lines(&self, out: &mut Printer, places: &Places) {
        places.load_constants(out, &self.temps);
        for line in &self.lines {
            out.mark(line.span);
            places.write(out, line, &self.temps);
        }
    }
}

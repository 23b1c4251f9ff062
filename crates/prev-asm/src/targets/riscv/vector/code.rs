//! Vector instructions on virtual registers, and their text once each has a group of real ones. Nothing is spilt: a
//! kernel that runs short tries smaller groups.

use std::ops::Range;

use prev_ir::flow::Function;
use prev_ir::flow::lanes::{Plan, Vector};
use prev_source::Span;
use rustc_hash::FxHashMap;

use super::super::SPEC;
use super::super::text::{load_constant, name};
use super::memory::Walk;
use crate::shared::mir::{Reg, RegSet};

/// The first parameter and the first result.
pub(super) const ROUNDS: &str = "a0";
pub(super) const SCRATCH: &str = "t1";

type Temp = usize;

#[derive(Clone, PartialEq)]
pub(super) enum Arg {
    Temp(Temp),
    /// A mask that has to be in `v0`, and how the instruction names that.
    Under(Temp, &'static str),
    Text(String),
}

impl<T: Into<String>> From<T> for Arg {
    fn from(text: T) -> Arg {
        Arg::Text(text.into())
    }
}

/// Where a vector of the plan is. Many instructions take a scalar for one that is the same in each lane.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Home {
    Temp(Temp),
    Constant(i64),
    Scalar(&'static str),
}

struct Line {
    mnemonic: String,
    args: Vec<Arg>,
    /// Its first operand is a result that may share registers with those that it reads.
    may_overwrite: bool,
    span: Span,
}

pub(super) struct Code<'a> {
    pub(super) plan: &'a Plan,
    pub(super) span: Span,
    /// The register that holds the vector length.
    pub(super) lanes: &'static str,
    pub(super) changed: RegSet,
    pub(super) walks: Vec<Walk>,
    pub(super) homes: FxHashMap<Vector, Home>,
    /// The register of each sum that is wider than the lanes.
    pub(super) sums: FxHashMap<Vector, &'static str>,
    /// How many registers a vector takes.
    group: i64,
    lines: Vec<Line>,
    /// The lines that come first, and to which more may be added at any time.
    preamble: Vec<Line>,
    repeated: Range<usize>,
    is_mask: Vec<bool>,
    /// The temps below this one were made ahead of the loop.
    lasting: Temp,
    splats: FxHashMap<Home, Temp>,
    constants: FxHashMap<i64, &'static str>,
    spare: Vec<Reg>,
    prefix: String,
}

impl<'a> Code<'a> {
    pub(super) fn new(plan: &'a Plan, function: &Function, group: i64, prefix: String) -> Option<Code<'a>> {
        let params = SPEC.own_convention.args.get(..function.body.params.len())?;
        let mut spare: Vec<Reg> = SPEC.caller_saved.iter().rev().copied().filter(|reg| !params.contains(reg)).collect();
        let lanes = spare.pop()?;
        let (walks, homes, sums, lines, preamble, repeated, is_mask, splats, constants) = Default::default();
        let (span, changed, lanes, lasting) = (function.span, RegSet::of(&[lanes, params[0]]), name(lanes), 0);
        Some(Code {
            plan,
            span,
            lanes,
            changed,
            walks,
            homes,
            sums,
            group,
            lines,
            preamble,
            repeated,
            is_mask,
            lasting,
            splats,
            constants,
            spare,
            prefix,
        })
    }

    /// The type of vectors that have as many elements as the lanes, but of this size. Lanes past the length stay as they are.
    pub(super) fn kind(&self, bytes: i64) -> String {
        let eighths = 8 * self.group * bytes / self.plan.lane;
        let group = if eighths < 8 { format!("mf{}", 8 / eighths) } else { format!("m{}", eighths / 8) };
        format!("e{}, {group}, {}, ma", 8 * bytes, if self.plan.outputs.is_empty() { "ta" } else { "tu" })
    }

    pub(super) fn label(&self, name: &str) -> String {
        format!("{}_{name}", self.prefix)
    }

    pub(super) fn place_label(&mut self, label: &str) {
        self.text(format!("{label}:"));
    }

    pub(super) fn end_preamble(&mut self) {
        self.preamble = std::mem::take(&mut self.lines);
    }

    pub(super) fn begin_loop(&mut self, top: &str) {
        (self.repeated.start, self.lasting) = (self.lines.len(), self.is_mask.len());
        self.place_label(top);
    }

    pub(super) fn end_loop(&mut self) {
        self.repeated.end = self.lines.len();
    }

    /// Adds code to what runs once, first of all.
    pub(super) fn at_start(&mut self, write: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.lines, &mut self.preamble);
        write(self);
        std::mem::swap(&mut self.lines, &mut self.preamble);
    }

    pub(super) fn spare(&mut self) -> Option<Reg> {
        self.spare.pop().inspect(|&reg| self.changed |= reg)
    }

    pub(super) fn constant(&mut self, constant: i64) -> Option<&'static str> {
        if !self.constants.contains_key(&constant) {
            let reg = name(self.spare()?);
            self.at_start(|this| this.text(load_constant(reg, constant).trim_start()));
            self.constants.insert(constant, reg);
        }
        Some(self.constants[&constant])
    }

    /// A scalar for an operand, unless registers are so short that a vector is better.
    pub(super) fn scalar(&mut self, home: Home) -> Option<&'static str> {
        match home {
            Home::Constant(0) => Some("zero"),
            Home::Constant(constant) if self.spare.len() > 2 || self.constants.contains_key(&constant) => {
                self.constant(constant)
            }
            Home::Scalar(reg) => Some(reg),
            _ => None,
        }
    }

    pub(super) fn fresh(&mut self, is_mask: bool) -> Arg {
        self.is_mask.push(is_mask);
        Arg::Temp(self.is_mask.len() - 1)
    }

    /// The register for a step's result: the same each time for a vector that lasts, and else a new one.
    pub(super) fn result(&mut self, vector: Vector) -> Arg {
        match self.homes.get(&vector) {
            Some(&Home::Temp(temp)) if temp < self.lasting => Arg::Temp(temp),
            _ => {
                self.homes.insert(vector, Home::Temp(self.is_mask.len()));
                self.fresh(self.plan.is_mask[vector])
            }
        }
    }

    pub(super) fn vector(&mut self, vector: Vector) -> Arg {
        self.in_lanes(self.homes[&vector])
    }

    pub(super) fn in_lanes(&mut self, home: Home) -> Arg {
        let (source, setting) = match home {
            Home::Temp(temp) => return Arg::Temp(temp),
            _ if let Some(&temp) = self.splats.get(&home) => return Arg::Temp(temp),
            Home::Constant(constant) => (SCRATCH, Some(load_constant(SCRATCH, constant))),
            Home::Scalar(reg) => (reg, None),
        };
        let splat = self.fresh(false);
        if source == ROUNDS {
            self.define("vmv.v.x", &splat, [source.into()]);
            return splat;
        }
        self.splats.insert(home, self.is_mask.len() - 1);
        self.at_start(|this| {
            setting.iter().for_each(|setting| this.text(setting.trim_start()));
            this.define("vmv.v.x", &splat, [source.into()]);
        });
        splat
    }

    pub(super) fn under(&self, mask: Option<Vector>, name: &'static str) -> Option<Arg> {
        if let Home::Temp(temp) = self.homes[&mask?] { Some(Arg::Under(temp, name)) } else { None }
    }

    pub(super) fn text(&mut self, text: impl Into<String>) {
        self.reads(text, []);
    }

    /// An instruction none of whose vectors may share a register with another.
    pub(super) fn reads(&mut self, mnemonic: impl Into<String>, args: impl IntoIterator<Item = Arg>) {
        self.lines.push(Line {
            mnemonic: mnemonic.into(),
            args: args.into_iter().collect(),
            may_overwrite: false,
            span: self.span,
        });
    }

    pub(super) fn define(&mut self, mnemonic: impl Into<String>, to: &Arg, from: impl IntoIterator<Item = Arg>) {
        self.reads(mnemonic, [to.clone()].into_iter().chain(from));
        let may_overwrite = matches!(*to, Arg::Temp(temp) if !self.is_mask[temp]);
        self.lines.last_mut().into_iter().for_each(|line| line.may_overwrite = may_overwrite);
    }

    /// The lines of the kernel, and the registers that a caller loses.
    pub(super) fn finish(mut self) -> Option<(Vec<(Span, String)>, RegSet)> {
        self.text("ret");
        // The plan numbers the lanes for its last rounds, which most kernels here do without.
        let is_read = |arg: &Arg| self.lines.iter().filter(|line| line.args.contains(arg)).count() > 1;
        if let Some(unused) = self.lines.iter().position(|line| line.mnemonic == "vid.v" && !is_read(&line.args[0])) {
            self.lines.remove(unused);
            self.repeated = self.repeated.start - 1..self.repeated.end - 1;
        }
        let repeated = self.repeated.start + self.preamble.len()..self.repeated.end + self.preamble.len();
        let lines: Vec<Line> = self.preamble.into_iter().chain(self.lines).collect();
        let numbers = allocate(&lines, &self.is_mask, repeated, self.group as usize)?;
        let (mut text, mut in_v0) = (Vec::new(), None);
        for line in &lines {
            let is_label = line.mnemonic.starts_with(".L");
            let mut words = format!("{}{}", if is_label { "" } else { "\t" }, line.mnemonic);
            for (arg, separator) in line.args.iter().zip(["\t"].into_iter().chain(std::iter::repeat(", "))) {
                words += separator;
                match *arg {
                    Arg::Text(ref text) => words += text,
                    Arg::Temp(temp) => words += &format!("v{}", numbers[temp]),
                    Arg::Under(temp, name) => {
                        if in_v0.replace(temp) != Some(temp) && numbers[temp] != 0 {
                            text.push((line.span, format!("\tvmv1r.v\tv0, v{}", numbers[temp])));
                        }
                        words += name;
                    }
                }
            }
            if is_label || matches!(line.args.first(), Some(&Arg::Temp(temp)) if numbers[temp] == 0) {
                in_v0 = None;
            }
            text.push((line.span, words));
        }
        Some((text, self.changed))
    }
}

/// The first register of each temp. A mask lives in `v0` if no other is needed there meanwhile.
fn allocate(lines: &[Line], is_mask: &[bool], repeated: Range<usize>, group: usize) -> Option<Vec<usize>> {
    let (mut lives, mut demands) = (vec![None::<Range<usize>>; is_mask.len()], Vec::new());
    for (at, line) in lines.iter().enumerate() {
        for (index, arg) in line.args.iter().enumerate() {
            let (Arg::Temp(temp) | Arg::Under(temp, _)) = *arg else { continue };
            let moment = 2 * at + usize::from(index == 0 && line.may_overwrite);
            let life = lives[temp].get_or_insert(moment..moment);
            let enters_loop = life.start < 2 * repeated.start && at >= repeated.start;
            life.end = life.end.max(moment + 1).max(if enters_loop { 2 * repeated.end } else { 0 });
            demands.extend(matches!(arg, Arg::Under(..)).then_some((moment, temp)));
        }
    }
    let mut order: Vec<(Temp, Range<usize>)> =
        lives.into_iter().enumerate().filter_map(|(temp, life)| Some((temp, life?))).collect();
    order.sort_by_key(|(_, life)| life.start);
    let (mut numbers, mut free_from) = (vec![0; is_mask.len()], [0; 32]);
    for (temp, life) in order {
        let is_alone = is_mask[temp] && demands.iter().all(|&(moment, other)| other == temp || !life.contains(&moment));
        let is_demanded = demands.iter().any(|demand| demand.1 == temp);
        let size = if is_mask[temp] { 1 } else { group };
        let first = if is_alone && is_demanded { 0 } else { size };
        let mut free =
            (first..32).step_by(size).filter(|&at| free_from[at..at + size].iter().all(|&from| from <= life.start));
        numbers[temp] = if is_mask[temp] { free.next() } else { free.next_back() }?;
        free_from[numbers[temp]..][..size].fill(life.end);
    }
    Some(numbers)
}

//! Kernels in RVV 1.0, for vectors of any length.
//!
//! A kernel asks once for as many lanes as may run side by side, and moves each pointer on by that many elements. Nothing
//! is spilled: it tries smaller groups of registers, and the plan has seen to it that single ones are enough.

mod memory;
mod operations;

use prev_ir::FuncId;
use prev_vector::plan::{Operation, Plan, Remainder, Vector};
use rustc_hash::FxHashMap;

use super::SPEC;
use super::text::name;
use crate::shared::mir::{Op, Reg};
use crate::shared::unit::Unit;
use crate::stages::vector::{Code, Temp, Version, emit};
use operations::Uniform;

/// `t0`. Unlike `t1`, which the scalar instructions use, it can hold a value while an address is computed.
const SCRATCH: Reg = Reg::new(5);

pub(in crate::targets) fn write_kernel(unit: &Unit, id: FuncId, plans: &[&Plan]) -> Vec<Version> {
    let write = |plan: &&Plan| {
        let bytes = i64::from(plan.side_by_side) * plan.lane;
        let mut groups = [4, 2, 1].into_iter().filter(|group| group * plan.unit.bytes <= bytes);
        let version = groups.find_map(|group| Rvv::new(Code::new(unit, id, plan, SCRATCH), group).write());
        version.expect("the plan keeps to the unit's vector registers")
    };
    plans.iter().map(write).collect()
}

struct Rvv<'a> {
    code: Code<'a>,
    /// How many registers a vector takes.
    group: i64,
    /// The register that holds the vector length.
    lanes: &'static str,
    /// The register with the bytes of a vector of iterations, for each stride.
    steps: FxHashMap<i64, &'static str>,
    /// The register of each sum that is wider than the lanes.
    sums: FxHashMap<Vector, &'static str>,
    constants: FxHashMap<i64, &'static str>,
    uniform: FxHashMap<Vector, Uniform>,
    /// The mask that is in `v0`, and the temp that stands for that.
    in_v0: Option<(Vector, Temp)>,
}

impl<'a> Rvv<'a> {
    fn new(mut code: Code<'a>, group: i64) -> Rvv<'a> {
        let lanes = name(code.register());
        let sums = code.plan.body.iter().filter(|step| matches!(step.operation, Operation::AddWide(_)));
        let sums = sums.map(|step| (step.result, name(code.register()))).collect();
        Rvv {
            code,
            group,
            lanes,
            steps: FxHashMap::default(),
            sums,
            constants: FxHashMap::default(),
            uniform: FxHashMap::default(),
            in_v0: None,
        }
    }

    fn write(mut self) -> Option<Version> {
        let (plan, lanes) = (self.code.plan, self.lanes);
        let kind = self.kind(plan.lane);
        emit!(self.code.buffer, "li\t{lanes}, {}\nvsetvli\t{lanes}, {lanes}, {kind}", plan.side_by_side);
        // The whole length is needed again for the next run, and where the lanes are put together.
        let is_last = plan.finish.is_empty() && plan.outer_loops.is_empty();
        let whole = (matches!(plan.remainder, Remainder::Shortened) && !is_last).then(|| name(self.code.register()));
        if let Some(whole) = whole {
            emit!(self.code.buffer, "mv\t{whole}, {lanes}");
        }
        let passed = matches!(plan.remainder, Remainder::Search(_)).then(|| name(self.code.register()));
        self.compute_steps();
        self.code.buffer.mark_start();
        self.section(&plan.setup, false);
        let loops = self.code.open_outer_loops();
        self.section(&plan.entry, false);
        self.code.start_run();
        self.aim_pointers();
        match (&plan.remainder, passed) {
            (&Remainder::Search(stops), Some(passed)) => self.search(stops, passed),
            _ => self.counted(),
        }
        if let Some(whole) = whole {
            emit!(self.code.buffer, "vsetvli\t{lanes}, {whole}, {kind}");
        }
        self.code.close_outer_loops(loops, |left, top| format!("bnez\t{}, {top}", name(left)));
        self.section(&plan.finish, true);
        // Sums that are in registers go by way of vectors too, since the results' registers may be theirs.
        for (&(vector, width), &reg) in plan.results.iter().zip(SPEC.own_convention.results) {
            let bits = 8 * width.bytes();
            self.code.changed |= reg;
            emit!(self.code.buffer, "vsetivli\tzero, 1, e{bits}, m1, ta, ma");
            emit!(self.code.buffer, "vmv.x.s\t{}, {}", name(reg), self.vector(vector));
            if !width.is_signed() {
                emit!(self.code.buffer, "slli\t{0}, {0}, {1}\nsrli\t{0}, {0}, {1}", name(reg), 64 - bits);
            }
        }
        self.code.finish(|number, _| format!("v{number}"), None)
    }

    /// The type of vectors that have as many elements as the lanes, but of this size. If there are results, lanes past
    /// the length stay as they are.
    fn kind(&self, bytes: i64) -> String {
        let eighths = 8 * self.group * bytes / self.code.plan.lane;
        let group = if eighths < 8 { format!("mf{}", 8 / eighths) } else { format!("m{}", eighths / 8) };
        format!("e{}, {group}, {}, ma", 8 * bytes, if self.code.plan.results.is_empty() { "ta" } else { "tu" })
    }

    fn counted(&mut self) {
        let (plan, lanes) = (self.code.plan, self.lanes);
        let count = name(self.code.count);
        let [top, rest, done] = ["top", "rest", "done"].map(|name| self.code.label(name));
        emit!(self.code.buffer, "bltu\t{count}, {lanes}, {rest}");
        self.code.buffer.open_loop(&top);
        self.section(&plan.body, true);
        self.move_pointers();
        emit!(self.code.buffer, "sub\t{count}, {count}, {lanes}\nbgeu\t{count}, {lanes}, {top}");
        emit!(self.code.buffer, "beqz\t{count}, {done}\n{rest}:");
        if matches!(plan.remainder, Remainder::Shortened) {
            emit!(self.code.buffer, "vsetvli\t{lanes}, {count}, {}\nj\t{top}", self.kind(plan.lane));
        }
        self.code.buffer.close_loop();
        self.section(plan.masked_steps(), true);
        emit!(self.code.buffer, "{done}:");
    }

    fn search(&mut self, stops: Vector, passed: &str) {
        let lanes = self.lanes;
        let count = name(self.code.count);
        let [top, found, done] = ["top", "found", "done"].map(|name| self.code.label(name));
        emit!(self.code.buffer, "li\t{passed}, 0");
        self.code.buffer.open_loop(&top);
        self.section(&self.code.plan.body, false);
        emit!(self.code.buffer, "vfirst.m\tt0, {}\nbgez\tt0, {found}", self.vector(stops));
        self.move_pointers();
        emit!(self.code.buffer, "add\t{passed}, {passed}, {lanes}\nbltu\t{passed}, {count}, {top}\nj\t{done}");
        self.code.buffer.close_loop();
        emit!(self.code.buffer, "{found}:\nadd\t{passed}, {passed}, t0\nbgeu\t{passed}, {count}, {done}");
        emit!(self.code.buffer, "mv\t{count}, {passed}\n{done}:");
        self.code.buffer.scalar(Op::Move, &SPEC.own_convention.results[..1], &[self.code.count.into()]);
    }
}

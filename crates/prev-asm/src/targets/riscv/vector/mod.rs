//! Kernels in RVV 1.0, for vectors of any length.
//!
//! A kernel is a leaf function that needs no frame. It asks once for as many lanes as may run in step, and moves each
//! base on by that many elements. The last rounds take the same code with a shorter length, or a mask if lanes are turned.

mod code;
mod memory;
mod operations;

use prev_ir::flow::Function;
use prev_ir::flow::lanes::{Plan, Step, WIDEST_VECTOR};

use super::SPEC;
use super::text::name;
use crate::shared::mir::RegSet;
use crate::stages::print::Printer;
use code::{Code, ROUNDS, SCRATCH};

/// The sum of so many bytes fits two, and a lane of one byte can number them.
const MOST_LANES: i64 = 128;
/// The bytes of a register on the cores that groups are chosen for.
const USUAL_REGISTER: i64 = 32;

pub(in crate::targets) fn write_kernel(out: &mut Printer, function: &Function, plan: &Plan) -> Option<RegSet> {
    let turns = plan.is_reversed || plan.rounds.iter().any(memory::descends);
    // A search reads on into the slack. A lane of one byte has to hold the rounds that are left.
    let most = if plan.stops.is_some() || turns && plan.lane == 1 { WIDEST_VECTOR / plan.lane } else { MOST_LANES };
    let lanes = 1 << most.min(function.kernel?.independent_rounds.into()).ilog2();
    let mut groups = [4, 2, 1].into_iter().filter(|group| group * USUAL_REGISTER <= lanes * plan.lane);
    let (text, changed) = groups.find_map(|group| {
        let mut code = Code::new(plan, function, group, out.label("v"))?;
        code.start(lanes)?;
        if plan.stops.is_some() { code.search() } else { code.counted(turns) }?;
        code.finish()
    })?;
    text.iter().for_each(|(span, line)| {
        out.mark(*span);
        out.unindented(format_args!("{line}"));
    });
    Some(changed)
}

impl Code<'_> {
    fn steps(&mut self, steps: &[Step]) -> Option<()> {
        steps.iter().try_for_each(|step| {
            self.span = step.span;
            self.step(step)
        })
    }

    fn start(&mut self, lanes: i64) -> Option<()> {
        self.text(format!(
            "li\t{SCRATCH}, {lanes}\n\tvsetvli\t{}, {SCRATCH}, {}",
            self.lanes,
            self.kind(self.plan.lane)
        ));
        self.end_preamble();
        self.steps(&self.plan.setup)?;
        self.aim_bases()
    }

    fn counted(&mut self, turns: bool) -> Option<()> {
        let ([top, rest, done], lanes) = (["top", "rest", "done"].map(|name| self.label(name)), self.lanes);
        // The length is needed again where the lanes are put together.
        let whole = if turns || self.plan.finish.is_empty() { lanes } else { name(self.spare()?) };
        if whole != lanes {
            self.text(format!("mv\t{whole}, {lanes}"));
        }
        self.text(format!("bltu\t{ROUNDS}, {lanes}, {rest}"));
        self.repeated(&top, |this| this.steps(&this.plan.rounds))?;
        self.text(format!(
            "sub\t{ROUNDS}, {ROUNDS}, {lanes}\n\tbgeu\t{ROUNDS}, {lanes}, {top}\n\tbeqz\t{ROUNDS}, {done}\n{rest}:"
        ));
        if turns {
            self.steps(&self.plan.last_rounds)?;
        } else {
            self.text(format!("vsetvli\t{lanes}, {ROUNDS}, {}\n\tj\t{top}", self.kind(self.plan.lane)));
        }
        self.place_label(&done);
        if whole != lanes {
            self.text(format!("vsetvli\t{lanes}, {whole}, {}", self.kind(self.plan.lane)));
        }
        self.steps(&self.plan.finish)?;
        self.outputs()
    }

    /// The top of the loop, one vector of rounds, and the steps of the bases.
    fn repeated(&mut self, top: &str, rounds: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.begin_loop(top);
        rounds(self)?;
        self.move_bases();
        self.end_loop();
        Some(())
    }

    fn search(&mut self) -> Option<()> {
        let ([top, found, done], lanes, passed) =
            (["top", "found", "done"].map(|name| self.label(name)), self.lanes, name(self.spare()?));
        self.text(format!("li\t{passed}, 0"));
        self.repeated(&top, |this| {
            this.steps(&this.plan.rounds)?;
            let stops = this.vector(this.plan.stops?);
            this.reads("vfirst.m", [SCRATCH.into(), stops]);
            this.text(format!("bgez\t{SCRATCH}, {found}"));
            Some(())
        })?;
        self.text(format!("add\t{passed}, {passed}, {lanes}\n\tbltu\t{passed}, {ROUNDS}, {top}\n\tj\t{done}"));
        self.text(format!("{found}:\tadd\t{passed}, {passed}, {SCRATCH}\n\tbgeu\t{passed}, {ROUNDS}, {done}\n\tmv\t{ROUNDS}, {passed}\n{done}:"));
        Some(())
    }

    /// Sums that are in registers go by way of vectors too, since the results' registers may be theirs.
    fn outputs(&mut self) -> Option<()> {
        let registers = SPEC.own_convention.results.get(..self.plan.outputs.len())?;
        for (output, &reg) in self.plan.outputs.iter().zip(registers) {
            let (bits, vector) = (8 * output.width.bytes(), self.vector(output.vector));
            self.changed |= reg;
            self.text(format!("vsetivli\tzero, 1, e{bits}, m1, ta, ma"));
            self.reads("vmv.x.s", [name(reg).into(), vector]);
            if !output.width.is_signed() {
                self.text(format!("slli\t{0}, {0}, {1}\n\tsrli\t{0}, {0}, {1}", name(reg), 64 - bits));
            }
        }
        Some(())
    }
}

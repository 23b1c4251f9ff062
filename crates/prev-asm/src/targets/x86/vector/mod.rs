//! Kernels in AVX2 and AVX-512.
//!
//! A kernel is a leaf function with the program's own convention. `rax` counts its rounds, and each stream is its
//! parameter plus a multiple of that.

mod arithmetic;
mod code;
mod elements;
mod memory;
mod records;
mod registers;

use prev_ir::flow::lanes::{Operation, Plan, Step};
use prev_ir::flow::{Function, Width};

use super::start_up::WIDE;
use super::text::{letter, long, part, quad};
use super::{RAX, SPEC};
use crate::shared::cpu::{Cpu, Kind};
use crate::shared::mir::RegSet;
use crate::shared::symbols::VECTORS;
use crate::stages::print::{Printer, put};
use code::{Arg, Code};
use records::Group;

/// So few steps are worth writing twice between two tests.
const SHORT: usize = 10;

pub(in crate::targets) fn write_kernel(out: &mut Printer, function: &Function, plan: &Plan) -> Option<RegSet> {
    match out.unit.options.cpu {
        Some(Cpu(Kind::X86_64(level))) => write_version(out, function, plan, if level >= 4 { 64 } else { 32 }),
        _ => {
            let wide = out.label("wide");
            put!(out, "cmpb\t${WIDE}, {VECTORS}(%rip)\n\tje\t{wide}");
            let changed = write_version(out, function, plan, 32)?;
            out.unindented(format_args!("\t.p2align 4\n{wide}:"));
            Some(changed | write_version(out, function, plan, 64)?)
        }
    }
}

fn write_version(out: &mut Printer, function: &Function, plan: &Plan, bytes: i64) -> Option<RegSet> {
    let mut code = Code::new(plan, function, bytes, out.label(&format!("v{bytes}")));
    code.steps(&plan.setup);
    code.start_rounds();
    match plan.stops {
        Some(_) => code.search(),
        None => code.counted(),
    }
    code.write(out)
}

impl Code<'_> {
    fn steps(&mut self, steps: &[Step]) {
        let mut groups: Vec<Group> = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            self.span = step.span;
            let is_in = |group: &Group| group.members.iter().any(|member| member.0 == at);
            if !groups.iter().any(is_in) {
                groups.extend(self.group(steps, at));
            }
            match (groups.iter().find(|group| is_in(group)), step.operation) {
                (None, _) => self.step(step),
                (Some(group), Operation::LoadApart(_)) if group.members[0].0 == at => self.load_records(steps, group),
                (Some(group), Operation::StoreApart(..)) if group.members.iter().all(|it| it.0 <= at) => {
                    self.store_records(steps, group)
                }
                _ => {}
            }
        }
    }

    fn start_rounds(&mut self) {
        self.end_setup();
        self.text("xorl\t%eax, %eax");
        let descends =
            |step: &Step| matches!(step.operation, Operation::Load(it) | Operation::Store(it, _) if it.descends);
        if self.plan.rounds.iter().any(descends) {
            let back = self.spare_register();
            self.text(format!("xorl\t{0}, {0}", long(back)));
            self.back = Some(back);
        }
    }

    /// One vector of rounds, so many vectors past the counter.
    fn rounds(&mut self, ahead: i64) {
        self.ahead = ahead * self.lanes();
        self.steps(&self.plan.rounds);
        self.ahead = 0;
    }

    fn advance(&mut self, vectors: i64) {
        if let Some(back) = self.back {
            self.text(format!("subq\t${}, {}", vectors * self.lanes(), quad(back)));
        }
        self.text(format!("addq\t${}, %rax", vectors * self.lanes()));
    }

    /// The register of the rounds holds the last counter from which the vectors at hand fit, and at the end what is left.
    fn counted(&mut self) {
        let (rounds, lanes) = (quad(self.rounds_register()), self.lanes());
        let copies = if self.plan.rounds.len() <= SHORT { 2 } else { 1 };
        let [top, rest, last, done] = ["top", "rest", "last", "done"].map(|name| self.label(name));
        self.text(format!("subq\t${}, {rounds}\n\tjl\t{rest}\n\t.p2align 4\n{top}:", copies * lanes));
        (0..copies).for_each(|ahead| self.rounds(ahead));
        self.advance(copies);
        self.text(format!("cmpq\t{rounds}, %rax\n\tjle\t{top}\n{rest}:"));
        self.end_hot_part();
        self.text(format!("subq\t%rax, {rounds}\n\taddq\t${}, {rounds}\n\tje\t{done}", copies * lanes));
        if copies == 2 {
            self.text(format!("cmpq\t${lanes}, {rounds}\n\tjle\t{last}"));
            self.rounds(0);
            self.advance(1);
            self.text(format!("subq\t${lanes}, {rounds}\n{last}:"));
        }
        self.steps(&self.plan.last_rounds);
        self.text(format!("{done}:"));
        self.steps(&self.plan.finish);
        for (output, &reg) in self.plan.outputs.iter().zip(SPEC.own_convention.results) {
            self.changed |= reg;
            self.uses("vmovq", [self.vector(output.vector).xmm(), Arg::text(quad(reg))]);
            match output.width {
                Width::Cell => {}
                Width::U32 => self.text(format!("movl\t{0}, {0}", long(reg))),
                width => {
                    let extension = if width.is_signed() { 's' } else { 'z' };
                    self.text(format!("mov{extension}{}q\t{}, {}", letter(width), part(reg, width), quad(reg)));
                }
            }
        }
    }

    fn search(&mut self) {
        let (rounds, bits) = (quad(self.rounds_register()), self.spare_register());
        let [top, found, done] = ["top", "found", "done"].map(|name| self.label(name));
        self.text(format!(".p2align 4\n{top}:"));
        self.rounds(0);
        self.plan.stops.into_iter().for_each(|stops| self.bits_of(stops, bits));
        self.text(format!("testq\t{0}, {0}\n\tjne\t{found}", quad(bits)));
        self.advance(1);
        self.text(format!(
            "cmpq\t{rounds}, %rax\n\tjb\t{top}\n\tjmp\t{done}\n{found}:\n\ttzcntq\t{0}, {0}",
            quad(bits)
        ));
        self.end_hot_part();
        if self.bits_for_lane() > 1 {
            self.text(format!("shrl\t${}, {}", self.bits_for_lane().ilog2(), long(bits)));
        }
        self.text(format!(
            "addq\t{}, {1}\n{done}:\n\tcmpq\t{rounds}, {1}\n\tcmova\t{rounds}, {1}",
            quad(bits),
            quad(RAX)
        ));
    }
}

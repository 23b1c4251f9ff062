//! Kernels in AVX2 and AVX-512.
//!
//! `rax` counts the iterations. It is the index of the accesses that walk up through consecutive elements; any other
//! pointer moves by itself.

mod memory;
mod operations;

use cranelift_entity::EntityRef;
use prev_ir::FuncId;
use prev_ir::flow::Width;
use prev_vector::plan::{Plan, Remainder, Step, Vector};

use super::text::{letter, long, part, quad};
use super::{RAX, SPEC};
use crate::shared::symbols::VECTORS;
use crate::shared::unit::Unit;
use crate::stages::vector::{Class, Code, Version, emit};

/// So few steps are worth writing twice between two tests.
const SHORT: usize = 12;
/// The allocator's number for `%k0`, which means no mask. The numbers below are those of `%zmm` and `%ymm`.
const K0: u32 = 32;

/// With two plans, for AVX2 and AVX-512, the kernel starts by choosing one.
pub(in crate::targets) fn write_kernel(unit: &Unit, id: FuncId, plans: &[&Plan]) -> Vec<Version> {
    let write =
        |plan: &Plan| Avx { code: Code::new(unit, id, plan, RAX), is_wide: plan.unit.bytes == 64, ahead: 0 }.write();
    let mut versions: Vec<Version> = plans.iter().copied().map(write).collect();
    if let [narrow, wide] = &mut versions[..] {
        let label = format!(".L{}_wide", id.index());
        narrow.head = format!("cmpb\t${}, {VECTORS}(%rip)\njae\t{label}", plans[1].unit.grade);
        wide.head = format!(".p2align 4\n{label}:");
    }
    versions
}

struct Avx<'a> {
    code: Code<'a>,
    /// It is AVX-512.
    is_wide: bool,
    /// How many iterations past `rax` the iterations at hand begin.
    ahead: i64,
}

impl Avx<'_> {
    fn write(mut self) -> Version {
        let plan = self.code.plan;
        self.code.buffer.mark_start();
        self.steps(&plan.setup);
        let loops = self.code.open_outer_loops();
        self.steps(&plan.entry);
        self.code.start_run();
        emit!(self.code.buffer, "xorl\t%eax, %eax");
        match plan.remainder {
            Remainder::Search(stops) => self.search(stops),
            _ => self.counted(),
        }
        self.code.close_outer_loops(loops, |left, top| format!("testq\t{0}, {0}\njne\t{top}", quad(left)));
        self.steps(&plan.finish);
        for (&(vector, width), &reg) in plan.results.iter().zip(SPEC.own_convention.results) {
            self.code.changed |= reg;
            emit!(self.code.buffer, "vmovq\t{:#}, {}", self.vector(vector), quad(reg));
            match width {
                Width::Cell => {}
                Width::U32 => emit!(self.code.buffer, "movl\t{0}, {0}", long(reg)),
                _ => emit!(
                    self.code.buffer,
                    "mov{}{}q\t{}, {}",
                    extension(width),
                    letter(width),
                    part(reg, width),
                    quad(reg)
                ),
            }
        }
        emit!(self.code.buffer, "vzeroupper");
        let version = match self.is_wide {
            true => self.code.finish(name::<'z'>, Some(spill::<'z'>)),
            false => self.code.finish(name::<'y'>, Some(spill::<'y'>)),
        };
        version.expect("what has no register is spilled")
    }

    fn steps(&mut self, steps: &[Step]) {
        let mut skip = String::new();
        for step in steps {
            self.code.buffer.span = step.span;
            self.step(step, &mut skip);
        }
    }

    fn lanes(&self) -> i64 {
        self.code.plan.side_by_side.into()
    }

    fn vectors(&self) -> Class {
        Class { registers: if self.is_wide { 0xffff_ffff } else { 0xffff }, group: 1 }
    }

    /// AVX2 keeps a mask in a vector, as lanes of all ones.
    fn masks(&self) -> Class {
        if self.is_wide { Class { registers: 0xfe << K0, group: 1 } } else { self.vectors() }
    }

    /// So many vectors of iterations.
    fn bodies(&mut self, count: i64) {
        for number in 0..count {
            self.ahead = number * self.lanes();
            self.steps(&self.code.plan.body);
        }
        self.ahead = 0;
    }

    /// The register of the trip count holds the last `rax` from which the vectors at hand fit, and then what is left.
    fn counted(&mut self) {
        let plan = self.code.plan;
        let count = quad(self.code.count);
        let lanes = self.lanes();
        let copies = if plan.body.len() <= SHORT { 2 } else { 1 };
        let [top, rest, last, done] = ["top", "rest", "last", "done"].map(|name| self.code.label(name));
        emit!(self.code.buffer, "subq\t${}, {count}\njl\t{rest}\n.p2align 4", copies * lanes);
        self.code.buffer.open_loop(&top);
        self.bodies(copies);
        self.advance(copies * lanes);
        emit!(self.code.buffer, "cmpq\t{count}, %rax\njle\t{top}\n{rest}:");
        self.code.buffer.close_loop();
        emit!(self.code.buffer, "subq\t%rax, {count}\naddq\t${}, {count}\nje\t{done}", copies * lanes);
        if copies == 2 && plan.needs_whole_vectors() {
            self.bodies(1);
        } else if copies == 2 {
            emit!(self.code.buffer, "cmpq\t${lanes}, {count}\njle\t{last}");
            self.bodies(1);
            self.advance(lanes);
            emit!(self.code.buffer, "subq\t${lanes}, {count}\n{last}:");
        }
        self.steps(plan.masked_steps());
        emit!(self.code.buffer, "{done}:");
    }

    fn search(&mut self, stops: Vector) {
        let count = quad(self.code.count);
        let bits = self.code.register();
        let [top, found, done] = ["top", "found", "done"].map(|name| self.code.label(name));
        emit!(self.code.buffer, ".p2align 4");
        self.code.buffer.open_loop(&top);
        self.bodies(1);
        let (mnemonic, part) = if self.is_wide { ("kmovq", quad(bits)) } else { ("vpmovmskb", long(bits)) };
        let bits = quad(bits);
        emit!(self.code.buffer, "{mnemonic}\t{}, {part}\ntestq\t{bits}, {bits}\njne\t{found}", self.vector(stops));
        self.advance(self.lanes());
        emit!(self.code.buffer, "cmpq\t{count}, %rax\njb\t{top}\njmp\t{done}\n{found}:\ntzcntq\t{bits}, {bits}");
        self.code.buffer.close_loop();
        // AVX2 gives a bit for each byte.
        if !self.is_wide && self.code.plan.lane > 1 {
            emit!(self.code.buffer, "shrq\t${}, {bits}", self.code.plan.lane.ilog2());
        }
        emit!(self.code.buffer, "addq\t{bits}, %rax\n{done}:\ncmpq\t{count}, %rax\ncmova\t{count}, %rax");
    }
}

/// The letter with which an instruction says how it extends.
fn extension(width: Width) -> char {
    if width.is_signed() { 's' } else { 'z' }
}

fn name<const SIZE: char>(number: u32, is_low: bool) -> String {
    match number.checked_sub(K0) {
        Some(mask) => format!("%k{mask}"),
        None => format!("%{}mm{number}", if is_low { 'x' } else { SIZE }),
    }
}

fn spill<const SIZE: char>(number: u32, offset: i64) -> [String; 2] {
    let mnemonic = if number >= K0 { "kmovq" } else { "vmovups" };
    let register = name::<SIZE>(number, false);
    [format!("{mnemonic}\t{offset}(%rsp), {register}"), format!("{mnemonic}\t{register}, {offset}(%rsp)")]
}

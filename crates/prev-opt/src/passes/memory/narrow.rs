//! Data width reduction: stores an array in 1, 2 or 4 bytes for each cell, if all that it ever holds fits.
//!
//! ```text
//! store a + i * 8, x < y   =>   store.byte a + i, x < y
//! ```
//!
//! Objects that one pointer may lead to form a class, and are narrowed together. Every access to a class must be a
//! whole cell, every step of a pointer a multiple of a cell, and no address may be observed or reach C. Then no defined
//! program can tell that the steps are scaled down. Objects keep their size, so a program that asks `new` for too little
//! is no worse off.

use std::fmt;

use petgraph::unionfind::UnionFind;
use prev_ir::flow::{Function, Global, Inst, Object, Op, Value, Values, WILD, Width};
use prev_ir::{BinOp, CELL, Dataflow, FuncId, Runtime};
use prev_source::Span;

use crate::analysis::defs::Defs;
use crate::analysis::facts::Facts;
use crate::analysis::known::Known;
use crate::analysis::measure::contains;
use crate::analysis::points_to::PointsTo;
use crate::analysis::ranges;
use crate::cache::{Cache, Changed, Changes};
use crate::context::Context;
use crate::edit::{for_each_function, replace_each};
use crate::report::Remarks;

/// A smaller array stays in the cache as it is.
const FEWEST_CELLS: u64 = 48;
/// How many operators deep a step may be.
const DEEPEST: u32 = 8;
/// The factors of a step are below this, so the step is far from wrapping round.
const LARGEST_FACTOR: u64 = 1 << 30;

pub(crate) fn run(program: &mut Dataflow, cache: &mut Cache) -> Changes {
    let Some(contents) = cache.contents(program) else { return Changes::new() };
    let points_to = cache.points_to(program);
    if points_to.bounds().is_some() {
        return Changes::new();
    }
    let plain_addresses = program.plain_addresses;
    let mut classes = Classes::new(&points_to);
    let globals = program.globals.iter().map(|(id, it)| Array::of(points_to.global(id), it.cells, &it.name, it.span));
    classes.arrays.extend(globals.flatten());
    let surveys = for_each_function(program, |id, function| {
        let mut survey = Survey { points_to: &points_to, id, plain_addresses, uses: Vec::new(), arrays: Vec::new() };
        survey.function(function, &cache.context(id));
        survey
    });
    surveys.into_iter().for_each(|survey| classes.add(survey));
    let widths = classes.choose(&contents, &cache.remarks);
    if widths.iter().all(|&width| width == Width::Cell) {
        return Changes::new();
    }
    program.globals.iter_mut().for_each(|(id, global)| pack(global, widths[points_to.global(id) as usize]));
    cache.memory.beliefs.forget_cells(|object| widths.get(object as usize).is_some_and(|&it| it != Width::Cell));
    cache.change_each(program, |function, context| {
        let pointee = |value| points_to.pointees(context.id, value).next();
        rewrite(function, |value| pointee(value).map_or(Width::Cell, |object| widths[object as usize]))
    })
}

/// Why a class keeps its cells.
#[derive(Clone, Copy, PartialEq)]
enum Obstacle {
    Wild,
    Observed,
    Step,
    Wraps,
    Pieces,
    Copied,
    Printed,
    Values,
    Vectorised,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Obstacle::Wild => "C code or a rebuilt address can reach it",
            Obstacle::Observed => "its address is used as a number",
            Obstacle::Step => "a pointer into it moves by what may not be whole cells",
            Obstacle::Wraps => "the program casts numbers to addresses, and a step into it may wrap round",
            Obstacle::Pieces => "it is accessed by the byte",
            Obstacle::Copied => "it is filled or copied as cells",
            Obstacle::Printed => "it is printed as a string, and may hold more than bytes",
            Obstacle::Values => "what is written to it may not fit 32 bits",
            Obstacle::Vectorised => "vector code for it has been made already",
        })
    }
}

/// What has been seen of one object, or of its class.
#[derive(Clone, Copy, Default)]
struct Seen {
    obstacle: Option<Obstacle>,
    is_large: bool,
    is_indexed: bool,
    is_printed: bool,
}

impl Seen {
    fn add(&mut self, other: Seen) {
        self.obstacle = self.obstacle.or(other.obstacle);
        self.is_large |= other.is_large;
        self.is_indexed |= other.is_indexed;
        self.is_printed |= other.is_printed;
    }
}

/// An object that is large enough, with what a remark says of it.
struct Array {
    object: Object,
    name: String,
    span: Span,
}

impl Array {
    fn of(object: Object, cells: u64, name: &str, span: Span) -> Option<Array> {
        let name = || if name.is_empty() { "the block".into() } else { format!("`{name}`") };
        (cells >= FEWEST_CELLS).then(|| Array { object, name: name(), span })
    }
}

/// What one function does with its pointers.
struct Survey<'a> {
    points_to: &'a PointsTo,
    id: FuncId,
    plain_addresses: bool,
    uses: Vec<(Value, Seen)>,
    arrays: Vec<Array>,
}

impl Survey<'_> {
    fn hinder(&mut self, pointer: Value, obstacle: Option<Obstacle>) {
        self.uses.push((pointer, Seen { obstacle, ..Seen::default() }));
    }

    fn function(&mut self, function: &mut Function, context: &Context) {
        for (object, slot) in self.points_to.slots(self.id, function).zip(function.slots.values()) {
            self.arrays.extend(Array::of(object, slot.cells, &slot.name, slot.span));
        }
        if function.kernel.is_some() {
            return function.body.for_each_use(&mut |value| self.hinder(value, Some(Obstacle::Vectorised)));
        }
        let Function { values, slots, body, .. } = function;
        let mut facts = context.facts(values, body);
        let plain_addresses = self.plain_addresses;
        let mut visit = |facts: &Facts, inst: &Inst| match inst.op {
            Op::Runtime(Runtime::Fill) => {
                let bytes = facts.values.as_constant(inst.args[1]).and_then(|cells| cells.checked_mul(CELL));
                let is_whole = bytes.is_some() && bytes == context.bytes_at(inst.args[0], facts.values, slots);
                let clears = is_whole && inst.args[2] == Values::ZERO;
                self.hinder(inst.args[0], (!clears).then_some(Obstacle::Copied));
            }
            _ => self.inst(facts, inst),
        };
        // Only a step that may wrap calls for ranges.
        if plain_addresses {
            body.walk(&mut |inst| {
                facts.defs.record(inst);
                visit(&facts, inst);
            });
        } else {
            ranges::solve(&mut facts, body, &mut visit);
        }
    }

    fn inst(&mut self, facts: &Facts, inst: &Inst) {
        match (inst.op, &inst.args[..]) {
            (Op::Binary(op @ (BinOp::Add | BinOp::Sub)), &[a, b]) => {
                for (pointer, step) in [(a, b), (b, a)].into_iter().take(if op == BinOp::Add { 2 } else { 1 }) {
                    if self.points_to.pointees(self.id, pointer).next().is_none() {
                        continue;
                    }
                    let is_modest = |value| self.plain_addresses || facts.of(value).magnitude() < LARGEST_FACTOR;
                    let obstacle = obstacle_in_step(step, DEEPEST, facts, &is_modest);
                    let is_indexed = facts.values.is_computed(step) || facts.values.is_computed(pointer);
                    self.uses.push((pointer, Seen { obstacle, is_indexed, ..Seen::default() }));
                }
            }
            (Op::Load(width) | Op::Store(width), _) => {
                self.hinder(inst.args[0], (width != Width::Cell).then_some(Obstacle::Pieces));
            }
            (Op::Runtime(Runtime::PutString), _) => {
                self.uses.push((inst.args[0], Seen { is_printed: true, ..Seen::default() }));
            }
            (Op::Runtime(Runtime::PutBytes), _) => self.hinder(inst.args[0], Some(Obstacle::Pieces)),
            (Op::Runtime(Runtime::Copy | Runtime::CopyDown), &[to, from, _]) => {
                self.hinder(to, Some(Obstacle::Copied));
                self.hinder(from, Some(Obstacle::Copied));
            }
            (Op::Runtime(Runtime::New), &[bytes]) => {
                let cells = facts.values.as_constant(bytes).map_or(u64::MAX, |bytes| (bytes / CELL) as u64);
                let block = self.points_to.pointees(self.id, inst.results[0]).next();
                self.arrays.extend(block.and_then(|block| Array::of(block, cells, "", inst.span)));
            }
            _ => {}
        }
    }
}

struct Classes<'a> {
    points_to: &'a PointsTo,
    classes: UnionFind<Object>,
    seen: Vec<Seen>,
    arrays: Vec<Array>,
}

impl<'a> Classes<'a> {
    fn new(points_to: &'a PointsTo) -> Classes<'a> {
        let count = points_to.object_count();
        Classes { points_to, classes: UnionFind::new(count), seen: vec![Seen::default(); count], arrays: Vec::new() }
    }

    /// Joins the objects of each pointer.
    fn add(&mut self, survey: Survey) {
        for (pointer, seen) in survey.uses {
            let mut objects = self.points_to.pointees(survey.id, pointer);
            let Some(first) = objects.next() else { continue };
            for other in objects {
                self.classes.union(first, other);
            }
            self.seen[first as usize].add(seen);
        }
        self.arrays.extend(survey.arrays);
    }

    /// The width of each object.
    fn choose(mut self, contents: &[Known], remarks: &Remarks) -> Vec<Width> {
        let mut ranges = contents.to_vec();
        self.arrays.iter().for_each(|array| self.seen[array.object as usize].is_large = true);
        for (object, own) in self.seen.clone().into_iter().enumerate() {
            let class = self.classes.find_mut(object as Object) as usize;
            let hidden = match object as Object {
                WILD => Some(Obstacle::Wild),
                object => self.points_to.is_observed(object).then_some(Obstacle::Observed),
            };
            let all = &mut self.seen[class];
            all.obstacle = hidden.or(all.obstacle);
            all.add(own);
            ranges[class] = ranges[class].join(contents[object]);
        }
        let verdict = |object: Object| {
            let class = self.classes.find(object) as usize;
            let Seen { obstacle, is_large, is_indexed, is_printed } = self.seen[class];
            let choices = &Width::ALL[..if is_printed { 1 } else { Width::ALL.len() - 1 }];
            let width = choices.iter().copied().find(|&width| ranges[class].fits(width));
            let width = width.ok_or(if is_printed { Obstacle::Printed } else { Obstacle::Values });
            (is_large && is_indexed).then(|| obstacle.map_or(width, Err))
        };
        for Array { object, name, span } in &self.arrays {
            match verdict(*object) {
                Some(Ok(width)) => {
                    let (bytes, (low, high)) = (width.bytes(), ranges[self.classes.find(*object) as usize].range());
                    let plural = if bytes == 1 { "" } else { "s" };
                    let message =
                        format_args!("narrowed {name} to {bytes} byte{plural} a cell: it holds only {low} to {high}");
                    remarks.add(Some("AfterWrite"), *span, message);
                }
                Some(Err(obstacle)) => remarks.add(None, *span, format_args!("did not narrow {name}: {obstacle}")),
                None => {}
            }
        }
        (0..self.seen.len() as Object)
            .map(|object| verdict(object).and_then(Result::ok).unwrap_or(Width::Cell))
            .collect()
    }
}

/// What keeps a step from being written as a number of cells, which [`scaled`] relies on.
fn obstacle_in_step(step: Value, depth: u32, facts: &Facts, is_modest: &impl Fn(Value) -> bool) -> Option<Obstacle> {
    let inner =
        |value| depth.checked_sub(1).map_or(Some(Obstacle::Step), |it| obstacle_in_step(value, it, facts, is_modest));
    let factor = |value| (!is_modest(value)).then_some(Obstacle::Wraps);
    match (facts.values.as_constant(step), facts.defs.get(step), facts.defs.scaled(step, facts.values)) {
        (Some(bytes), ..) => (bytes % CELL != 0 || bytes.unsigned_abs() >= LARGEST_FACTOR).then_some(Obstacle::Step),
        (_, Some((BinOp::Add | BinOp::Sub, a, b)), _) => inner(a).or_else(|| inner(b)),
        (.., (base, bytes)) if base != step && bytes % CELL == 0 && bytes.unsigned_abs() < LARGEST_FACTOR => {
            factor(base)
        }
        _ => Some(Obstacle::Step),
    }
}

/// Appends the step that goes as many cells when they have this width.
fn scaled(step: Value, width: Width, defs: &Defs, values: &mut Values, out: &mut Vec<Inst>, span: Span) -> Value {
    match (values.as_constant(step), defs.get(step)) {
        (Some(bytes), _) => values.constant(bytes / CELL * width.bytes()),
        (_, Some((op @ (BinOp::Add | BinOp::Sub), a, b))) => {
            let [a, b] = [a, b].map(|term| scaled(term, width, defs, values, out, span));
            values.binary(out, op, a, b, span)
        }
        _ => {
            let (base, bytes) = defs.scaled(step, values);
            values.with_constant(out, BinOp::Mul, base, bytes / CELL * width.bytes(), span)
        }
    }
}

fn rewrite(function: &mut Function, width_behind: impl Fn(Value) -> Width) -> Changed {
    let pointer_in = |inst: &Inst| {
        let candidates = match inst.op {
            Op::Binary(BinOp::Add) => 2,
            Op::Binary(BinOp::Sub) | Op::Load(_) | Op::Store(_) | Op::Runtime(Runtime::Fill | Runtime::PutString) => 1,
            _ => 0,
        };
        inst.args[..candidates].iter().map(|&arg| width_behind(arg)).enumerate().find(|it| it.1 != Width::Cell)
    };
    if !contains(&function.body, &|inst| pointer_in(inst).is_some()) {
        return Changed::No;
    }
    let defs = Defs::of(function);
    let values = &mut function.values;
    replace_each(
        &mut function.body,
        |inst| pointer_in(inst).is_some(),
        |mut inst, out| {
            let Some((at, width)) = pointer_in(&inst) else { return out.push(inst) };
            match inst.op {
                Op::Binary(_) => inst.args[1 - at] = scaled(inst.args[1 - at], width, &defs, values, out, inst.span),
                Op::Load(_) => inst.op = Op::Load(width),
                Op::Store(_) => inst.op = Op::Store(width),
                Op::Runtime(Runtime::Fill) => {
                    let cells = values.as_constant(inst.args[1]).unwrap_or(0);
                    inst.args[1] = values.constant((cells * width.bytes() + CELL - 1) / CELL);
                }
                _ => inst.op = Op::Runtime(Runtime::PutBytes),
            }
            out.push(inst);
        },
    );
    Changed::Yes
}

fn pack(global: &mut Global, width: Width) {
    let bytes = width.bytes() as usize;
    let cell = |words: &[i64]| {
        let mut cell = [0; CELL as usize];
        cell.chunks_mut(bytes).zip(words).for_each(|(part, word)| part.copy_from_slice(&word.to_le_bytes()[..bytes]));
        i64::from_le_bytes(cell)
    };
    global.start = global.start.chunks(CELL as usize / bytes).map(cell).collect();
}

//! Describes an iteration, and the loops around it, as a [`Kernel`].

use cranelift_entity::PrimaryMap;
use prev_ir::BinOp::*;
use prev_ir::flow::{Inst, Op, Value, Values};
use prev_source::internal::deep;
use prev_vector::{Access, Carried, Definition, Kernel, Member, Node, OuterLoop, Position, Range, Scalar};
use rustc_hash::FxHashMap;

use crate::analysis::facts::Facts;
use crate::analysis::linear::Linear;
use crate::analysis::nest::{CHAINED, Choice, Iteration, MOST_ITERATIONS, Masked, Nest, Obstacle, Recurrence, Sum};

const IRREGULAR: Obstacle = "its inner loop does not start a fixed step further each time";
const ANY: Range = (i64::MIN, i64::MAX);
/// In bytes: what fits an instruction, with room for the rest of a vector.
const LONGEST_OFFSET: u64 = 1 << 29;

/// A kernel, and how to call it.
pub(super) struct Call {
    pub(super) kernel: Kernel,
    pub(super) arguments: Vec<Argument>,
    /// The variable of the iteration that each result is for.
    pub(super) results: Vec<usize>,
    /// The induction variables that go into lanes.
    pub(super) inductions: Vec<usize>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Argument {
    /// Of the level at this depth.
    TripCount(usize),
    /// What this is in the first iteration of all levels.
    First(Sum),
}

pub(super) struct Translator<'a, 'f> {
    nest: &'a Nest<'a>,
    iteration: &'a mut Iteration,
    recurrences: &'a [Recurrence],
    facts: &'a mut Facts<'f>,
    call: Call,
    nodes: FxHashMap<Value, Node>,
    /// The parameters that follow a value through the outer loops.
    followed: Vec<(Sum, usize)>,
}

impl<'a, 'f> Translator<'a, 'f> {
    pub(super) fn new(
        nest: &'a Nest<'a>,
        iteration: &'a mut Iteration,
        recurrences: &'a [Recurrence],
        facts: &'a mut Facts<'f>,
    ) -> Translator<'a, 'f> {
        let kernel = Kernel {
            span: nest.innermost().inst.span,
            parameters: Vec::new(),
            outer_loops: Vec::new(),
            nodes: PrimaryMap::new(),
            carried: Vec::new(),
            goes_on: None,
            independent_iterations: 1,
            may_read_slack: false,
            may_write_back: false,
        };
        let call = Call { kernel, arguments: Vec::new(), results: Vec::new(), inductions: Vec::new() };
        let nodes = FxHashMap::default();
        let mut translator = Translator { nest, iteration, recurrences, facts, call, nodes, followed: Vec::new() };
        let innermost = nest.levels.len() - 1;
        // A kernel for one loop may get fewer iterations than that makes.
        let constant = nest.constant_trip_count(translator.facts.values).filter(|_| innermost > 0);
        translator.argument(Argument::TripCount(innermost), constant.map_or((1, MOST_ITERATIONS), |it| (it, it)));
        for depth in 0..innermost {
            let trip_count = translator.argument(Argument::TripCount(depth), (1, MOST_ITERATIONS));
            translator.call.kernel.outer_loops.push(OuterLoop { trip_count, steps: Vec::new() });
        }
        translator
    }

    /// The kernel that tells how many iterations pass all these tests. `loads` are all that they are computed from.
    pub(super) fn search(mut self, tests: &[Value], loads: &[Masked]) -> Result<Call, Obstacle> {
        let truths: Vec<Value> = tests.iter().map(|&test| self.iteration.truth(test, true, self.facts)).collect();
        let goes_on = truths.into_iter().reduce(|a, b| self.iteration.binary(And, a, b, self.facts));
        self.accesses(loads)?;
        self.call.kernel.goes_on = Some(self.node(goes_on.expect("a search has a test"))?);
        Ok(self.call)
    }

    /// The kernel that does the work of the iterations.
    pub(super) fn work(mut self) -> Result<Call, Obstacle> {
        self.loads_ahead()?;
        self.accesses(&self.iteration.accesses.clone())?;
        for (index, recurrence) in self.recurrences.iter().enumerate() {
            let (op, term) = match *recurrence {
                Recurrence::Reduction { op, term, .. } => (op, term),
                Recurrence::Flag { when, .. } => (Or, when),
                Recurrence::Selection { choice, .. } if !self.call.results.contains(&index) => {
                    self.selection(choice)?;
                    continue;
                }
                Recurrence::Selection { .. } | Recurrence::Induction(_) | Recurrence::LastValue => continue,
            };
            let term = self.node(term)?;
            self.call.kernel.carried.push(Carried::Reduction { op, term });
            self.call.results.push(index);
        }
        Ok(self.call)
    }

    /// Adds all variables that go by this choice, the key first.
    fn selection(&mut self, choice: Choice) -> Result<(), Obstacle> {
        let offer_to = |(index, recurrence): (usize, &Recurrence)| match *recurrence {
            Recurrence::Selection { choice: own, offer } if own == choice => Some((index, offer)),
            _ => None,
        };
        let mut offers: Vec<(usize, Value)> = self.recurrences.iter().enumerate().filter_map(offer_to).collect();
        offers.sort_by_key(|&(index, _)| choice.key.is_none_or(|(key, _)| key != index));
        if self.nest.levels.len() > 1 && (offers.len() > 1 || choice.key.is_none()) {
            return Err("which iteration it chooses depends on their order across its loops");
        }
        let mut members = Vec::new();
        for (index, offer) in offers {
            let variable = self.iteration.variables[index];
            let range = self.facts.of(variable.param).range();
            let parameter = self.argument(Argument::First(Sum::of_value(variable.original)), range);
            members.push(Member { start: self.add(Scalar::Parameter(parameter), range), offer: self.node(offer)? });
            self.call.results.push(index);
        }
        let when = choice.when.map(|when| self.node(when)).transpose()?;
        self.call.kernel.carried.push(Carried::Selection { when, key: choice.key.map(|(_, op)| op), members });
        Ok(())
    }

    /// Adds the loads that are invariant in the innermost loop, but not in the whole nest.
    fn loads_ahead(&mut self) -> Result<(), Obstacle> {
        let nest = self.nest;
        for load in nest.accesses.iter().filter(|access| !access.writes()) {
            let original = load.inst.results[0];
            if nest.innermost().is_invariant(original) && !nest.levels[0].is_invariant(original) {
                let base = self.followed(Sum::of_value(load.pointer()), ANY).ok_or(IRREGULAR)?;
                let source = Inst { is_peek: load.inst.is_peek || load.is_conditional, ..load.inst.clone() };
                let access =
                    Access { base, offset: 0, position: Position::Ahead, width: load.width, mask: None, source };
                let value = self.iteration.name(original);
                let node = self.add(Scalar::Load(access), self.facts.of(value).range());
                self.nodes.insert(value, node);
            }
        }
        Ok(())
    }

    fn accesses(&mut self, accesses: &[Masked]) -> Result<(), Obstacle> {
        // The bases go first, since the first parameters come in registers.
        let addresses: Vec<Address> = accesses.iter().map(|masked| self.address(masked)).collect::<Result<_, _>>()?;
        for (masked, Address { base, offset, scale, index }) in accesses.iter().zip(addresses) {
            let original = &self.nest.accesses[masked.access];
            let position = match index {
                Some(index) => Position::Indexed { index: self.node(index)?, scale: scale as u8 },
                None => Position::Stride(scale),
            };
            let mask = masked.mask.map(|mask| self.node(mask)).transpose()?;
            let source = original.inst.clone();
            let access = Access { base, offset: offset as i32, position, width: original.width, mask, source };
            if original.writes() {
                let stored = self.node(masked.value)?;
                self.add(Scalar::Store(access, stored), ANY);
            } else {
                let loaded = self.add(Scalar::Load(access), self.facts.of(masked.value).range());
                self.nodes.insert(masked.value, loaded);
            }
        }
        Ok(())
    }

    fn address(&mut self, masked: &Masked) -> Result<Address, Obstacle> {
        let access = &self.nest.accesses[masked.access];
        if let Some(stride) = self.nest.stride(access).filter(|stride| stride.abs() >= access.width.bytes()) {
            let base = self.followed(Sum::of_value(self.nest.base(access)), ANY).ok_or(IRREGULAR)?;
            return Ok(Address { base, offset: access.offset, scale: stride, index: None });
        }
        let sum = Linear::of(self.iteration.name(access.pointer()), &self.facts.defs, self.facts.values);
        let offset = if sum.constant.unsigned_abs() < LONGEST_OFFSET { sum.constant } else { 0 };
        let mut base = Sum::of_constant(sum.constant - offset);
        let mut varying = Vec::new();
        for (term, factor) in sum.terms {
            match self.iteration.as_invariant(term) {
                Some(invariant) => base = base.plus(Sum::of_value(invariant).scaled(factor)),
                None => varying.push((term, factor)),
            }
        }
        let scale = 1 << varying.iter().map(|(_, factor)| factor.trailing_zeros()).fold(3, u32::min);
        let mut index = Values::ZERO;
        for (term, factor) in varying {
            let factor = self.facts.values.constant(factor / scale);
            let product = self.iteration.binary(Mul, term, factor, self.facts);
            index = self.iteration.binary(Add, index, product, self.facts);
        }
        Ok(Address { base: self.followed(base, ANY).ok_or(IRREGULAR)?, offset, scale, index: Some(index) })
    }

    /// The node for a value of the iteration, or from outside it.
    fn node(&mut self, value: Value) -> Result<Node, Obstacle> {
        if let Some(&node) = self.nodes.get(&value) {
            return Ok(node);
        }
        let range = self.facts.of(value).range();
        let invariant = self.iteration.as_invariant(value);
        let node = if let Some(node) = invariant.and_then(|invariant| self.invariant(Sum::of_value(invariant), range)) {
            node
        } else if let Some(index) = self.iteration.variable_of(value) {
            self.induction(index, range)?
        } else {
            // An outer loop may compute it from what it loads.
            let outside = self.nest.levels[0].definition(value).map(|definition| definition.inst);
            let inst = self.iteration.definition(value).or(outside).ok_or(IRREGULAR)?.clone();
            let operation = deep(|| self.arithmetic(&inst))?;
            self.call.kernel.nodes.push(Definition { operation, range, span: inst.span })
        };
        self.nodes.insert(value, node);
        Ok(node)
    }

    fn arithmetic(&mut self, inst: &Inst) -> Result<Scalar, Obstacle> {
        let may_fail = |divisor: Value| self.facts.values.as_constant(divisor).is_none_or(|divisor| divisor == 0);
        match (inst.op, &inst.args[..]) {
            (Op::Binary(op), &[_, divisor]) if op.is_division() && may_fail(divisor) => Err(IRREGULAR),
            (Op::Binary(op), &[a, b]) => Ok(Scalar::Binary(op, self.node(a)?, self.node(b)?)),
            (Op::Select, &[condition, yes, no]) => {
                Ok(Scalar::Select(self.node(condition)?, self.node(yes)?, self.node(no)?))
            }
            _ => Err(IRREGULAR),
        }
    }

    /// Only an induction variable has its true value in each lane.
    fn induction(&mut self, index: usize, range: Range) -> Result<Node, Obstacle> {
        let Recurrence::Induction(step) = &self.recurrences[index] else { return Err(CHAINED) };
        let variable = self.iteration.variables[index];
        // The presumption is tested only for the first run of the loop.
        if variable.is_presumed_small && !self.nest.starts_alike(variable.original) {
            return Err(IRREGULAR);
        }
        let start = self.invariant(Sum::of_value(variable.original), range).ok_or(IRREGULAR)?;
        let step_range = step.as_value().map_or(ANY, |step| self.facts.of(self.iteration.name(step)).range());
        let step = self.invariant(step.clone(), step_range).ok_or(IRREGULAR)?;
        self.call.inductions.push(index);
        Ok(self.add(Scalar::Induction { start, step }, range))
    }

    /// The node for what a sum is when the innermost loop starts.
    fn invariant(&mut self, sum: Sum, range: Range) -> Option<Node> {
        let constant = sum.as_constant().or_else(|| self.facts.values.as_constant(sum.as_value()?));
        if let Some(constant) = constant {
            return Some(self.add(Scalar::Constant(constant), (constant, constant)));
        }
        let parameter = self.followed(sum, range)?;
        Some(self.add(Scalar::Parameter(parameter), range))
    }

    /// The parameter for the same. Each outer loop must add a fixed step to it.
    fn followed(&mut self, sum: Sum, range: Range) -> Option<usize> {
        if let Some(&(_, parameter)) = self.followed.iter().find(|known| known.0 == sum) {
            let known = &mut self.call.kernel.parameters[parameter];
            *known = (known.0.max(range.0), known.1.min(range.1));
            return Some(parameter);
        }
        let steps = self.nest.outer_steps(&sum)?;
        let parameter = self.argument(Argument::First(sum.clone()), range);
        for (depth, step) in steps.into_iter().enumerate().filter(|(_, step)| !step.is_zero()) {
            let range = step.as_constant().map_or(ANY, |step| (step, step));
            let step = self.argument(Argument::First(step), range);
            self.call.kernel.outer_loops[depth].steps.push((parameter, step));
        }
        self.followed.push((sum, parameter));
        Some(parameter)
    }

    fn argument(&mut self, argument: Argument, range: Range) -> usize {
        self.call.arguments.push(argument);
        self.call.kernel.parameters.push(range);
        self.call.arguments.len() - 1
    }

    fn add(&mut self, operation: Scalar, range: Range) -> Node {
        self.call.kernel.nodes.push(Definition { operation, range, span: self.call.kernel.span })
    }
}

/// A parameter, plus an offset, plus the scale times an index or else times the number of the iteration.
struct Address {
    base: usize,
    offset: i64,
    scale: i64,
    index: Option<Value>,
}

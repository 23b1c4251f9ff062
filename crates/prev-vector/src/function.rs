//! A kernel as a scalar function: what it means, what the interpreter checks, and what runs where no plan applies.

use std::sync::Arc;

use cranelift_entity::EntityRef;
use prev_ir::BinOp::{self, Add, Mul, Ne, Shr};
use prev_ir::flow::{self, Assumption, Function, Inst, Op, Region, Value, Values};

use crate::kernel::{Access, Carried, Kernel, Node, Position, Scalar, identity};
use crate::plan::{Plan, Plans};

impl Kernel {
    /// The scalar function, without plans.
    pub fn to_function(&self) -> Function {
        self.with_plans(Vec::new())
    }

    /// The scalar function, which carries these plans to the back end. It assumes only as many iterations to be
    /// independent as they run side by side.
    pub fn with_plans(&self, plans: Vec<Plan>) -> Function {
        let side_by_side = plans.iter().map(|plan| plan.side_by_side).max();
        let independent_iterations = side_by_side.unwrap_or(self.independent_iterations);
        let kernel = flow::Kernel { independent_iterations, plans: Arc::new(Plans(plans)) };
        Function { kernel: Some(kernel), ..write(self, 0) }
    }
}

/// A plain function, whose innermost loop shifts its trip count right by `trip_shift`.
pub(crate) fn write(kernel: &Kernel, trip_shift: u32) -> Function {
    let mut writer = Writer { kernel, trip_shift, values: Values::default(), insts: Vec::new(), nodes: Vec::new() };
    let parameters = writer.fresh(kernel.parameters.len());
    for (&parameter, &range) in parameters.iter().zip(&kernel.parameters) {
        writer.values.set_claim(parameter, Some(range));
    }
    let mut carried = Vec::new();
    for variable in &kernel.carried {
        match variable {
            Carried::Reduction { op, .. } => carried.push(writer.values.constant(identity(*op))),
            Carried::Selection { members, .. } => {
                carried.extend(members.iter().map(|member| writer.invariant(member.start, &parameters)));
            }
        }
    }
    let results = writer.nest(0, &parameters, &carried);
    let body = Region::new(Assumption::InFunc, writer.insts, results).with_params(parameters);
    Function::new(String::new(), kernel.span, writer.values, body)
}

struct Writer<'a> {
    kernel: &'a Kernel,
    trip_shift: u32,
    values: Values,
    /// The instructions of the region that is being written.
    insts: Vec<Inst>,
    /// The value of each node so far.
    nodes: Vec<Value>,
}

impl Writer<'_> {
    /// Writes the loop at this depth, and gives the carried values after it.
    fn nest(&mut self, depth: usize, parameters: &[Value], start: &[Value]) -> Vec<Value> {
        let kernel = self.kernel;
        let outer = kernel.outer_loops.get(depth);
        let mut trip_count = parameters[outer.map_or(0, |outer| outer.trip_count)];
        if outer.is_none() && self.trip_shift > 0 {
            trip_count = self.with(Shr, trip_count, self.trip_shift.into());
        }
        let mut before = std::mem::take(&mut self.insts);
        let params = self.fresh(1 + start.len());
        let (iteration, carried) = (params[0], &params[1..]);
        let carried = if let Some(outer) = outer {
            let mut stepped = parameters.to_vec();
            for &(parameter, step) in &outer.steps {
                stepped[parameter] = self.advanced(stepped[parameter], iteration, parameters[step]);
            }
            self.nest(depth + 1, &stepped, carried)
        } else {
            self.iteration(iteration, parameters, &mut before);
            self.carry(carried)
        };

        let mut next = self.with(Add, iteration, 1);
        let mut goes_on = self.binary(Ne, next, trip_count);
        if let Some(test) = kernel.goes_on {
            goes_on = self.select(self.node(test), goes_on, Values::ZERO);
            next = self.select(self.node(test), next, iteration);
        }
        let insts = std::mem::replace(&mut self.insts, before);
        let body = Region::new(Assumption::InLoop, insts, [&[goes_on, next], &carried[..]].concat());
        let last = self.fresh(params.len());
        let the_loop = Inst::new(Op::Loop, &[&[Values::ZERO], start].concat(), &last, kernel.span);
        self.insts.push(the_loop.with_regions([body.with_params(params)]));
        if kernel.goes_on.is_some() { vec![last[0]] } else { last[1..].to_vec() }
    }

    /// Writes the nodes. Loads that go ahead of the loop are added to `before`.
    fn iteration(&mut self, iteration: Value, parameters: &[Value], before: &mut Vec<Inst>) {
        for (node, definition) in &self.kernel.nodes {
            let first = self.insts.len();
            let value = match definition.operation {
                Scalar::Constant(_) | Scalar::Parameter(_) => self.invariant(node, parameters),
                Scalar::Induction { start, step } => self.advanced(self.node(start), iteration, self.node(step)),
                Scalar::Binary(op, a, b) => self.binary(op, self.node(a), self.node(b)),
                Scalar::Select(condition, yes, no) => self.select(self.node(condition), self.node(yes), self.node(no)),
                Scalar::Load(ref access) | Scalar::Store(ref access, _) => {
                    self.access(node, access, parameters[access.base], iteration)
                }
            };
            if self.insts.len() > first && self.values.is_computed(value) {
                self.values.set_claim(value, Some(definition.range));
            }
            for inst in &mut self.insts[first..] {
                inst.span = definition.span;
            }
            if matches!(definition.operation, Scalar::Load(Access { position: Position::Ahead, .. })) {
                before.extend(self.insts.drain(first..));
            }
            self.nodes.push(value);
        }
    }

    /// Gives what a load finds, or zero for a store.
    fn access(&mut self, node: Node, access: &Access, base: Value, iteration: Value) -> Value {
        let definition = &self.kernel.nodes[node];
        let (index, scale) = match access.position {
            Position::Stride(stride) => (iteration, stride),
            Position::Indexed { index, scale } => (self.node(index), scale.into()),
            Position::Ahead => (Values::ZERO, 0),
        };
        let scale = self.values.constant(scale);
        let sum = self.advanced(base, index, scale);
        let address = self.with(Add, sum, access.offset.into());
        let (op, args, mut results) = match definition.operation {
            Scalar::Store(_, value) => (Op::Store(access.width), vec![address, self.node(value)], Vec::new()),
            _ => (Op::Load(access.width), vec![address], self.fresh(1)),
        };
        let mut inst = Inst { op, args: args.into(), results: results[..].into(), ..access.source.clone() };
        if let Some(mask) = access.mask {
            let anything = vec![self.values.constant(definition.range.0); results.len()];
            let yes = Region::new(Assumption::InIf(true), vec![inst], results.clone());
            let no = Region::new(Assumption::InIf(false), Vec::new(), anything);
            results = self.fresh(results.len());
            inst = Inst::new(Op::If, &[self.node(mask)], &results, definition.span).with_regions([yes, no]);
        }
        self.insts.push(inst);
        results.pop().unwrap_or(Values::ZERO)
    }

    /// The carried values after an iteration that starts with these.
    fn carry(&mut self, old: &[Value]) -> Vec<Value> {
        let mut new = Vec::new();
        for variable in &self.kernel.carried {
            let old = &old[new.len()..];
            match variable {
                Carried::Reduction { op, term } => new.push(self.binary(*op, old[0], self.node(*term))),
                Carried::Selection { when, key, members } => {
                    let mut takes = match key {
                        Some(op) => self.binary(*op, self.node(members[0].offer), old[0]),
                        None => self.values.constant(1),
                    };
                    if let Some(when) = when {
                        takes = self.select(self.node(*when), takes, Values::ZERO);
                    }
                    for (member, &old) in members.iter().zip(old) {
                        new.push(self.select(takes, self.node(member.offer), old));
                    }
                }
            }
        }
        new
    }

    fn invariant(&mut self, node: Node, parameters: &[Value]) -> Value {
        match self.kernel.nodes[node].operation {
            Scalar::Constant(constant) => self.values.constant(constant),
            Scalar::Parameter(index) => parameters[index],
            _ => unreachable!("{node:?} should be a constant or a parameter"),
        }
    }

    fn node(&self, node: Node) -> Value {
        self.nodes[node.index()]
    }

    fn fresh(&mut self, count: usize) -> Vec<Value> {
        (0..count).map(|_| self.values.fresh()).collect()
    }

    /// `start + count * step`.
    fn advanced(&mut self, start: Value, count: Value, step: Value) -> Value {
        let distance = self.binary(Mul, count, step);
        self.binary(Add, start, distance)
    }

    fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.values.binary(&mut self.insts, op, a, b, self.kernel.span)
    }

    fn with(&mut self, op: BinOp, a: Value, constant: i64) -> Value {
        self.values.with_constant(&mut self.insts, op, a, constant, self.kernel.span)
    }

    fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.values.emit(&mut self.insts, Op::Select, &[condition, yes, no], self.kernel.span)
    }
}

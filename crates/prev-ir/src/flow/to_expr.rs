//! From the dataflow form back to expressions, with each region's assumption in place.
//!
//! A region becomes a `Do` with a step for each instruction. A value whose only use comes right after it stands in
//! that use instead, which keeps the order of the instructions. Words have no types, so each value gets the one
//! that needs the fewest casts: a comparison is a boolean, and what serves as an address is a pointer.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use prev_source::internal::deep;

use super::{Dataflow, Function, Inst, Linkage, Op, Region, Value, ValueKind, Width};
use crate::expr::{Node, Step};
use crate::{Assumption, BinOp, Expr, FuncId, Program, Runtime, Type};

/// How many instructions an operand may hold before it gets a name, so that a step fits on a line.
const LARGEST_OPERAND: u32 = 3;

impl Dataflow {
    /// The same program in expression form, of linear size.
    pub fn to_program(&self) -> Program {
        let mut program = Program::new();
        (program.globals, program.entry) = (self.globals.clone(), self.entry);
        (program.constant_time, program.plain_addresses) = (self.constant_time, self.plain_addresses);
        program.beliefs = self.beliefs.clone().filter(|_| self.audits_beliefs);
        let pointers: PrimaryMap<FuncId, EntitySet<Value>> = self.functions.values().map(pointers).collect();
        for (id, function) in &self.functions {
            let params: Vec<Type> = function.body.params.iter().map(|&param| type_of(param, &pointers[id])).collect();
            let argument = pack_type(&mut program, &params);
            let result = pack_type(&mut program, &vec![Type::INT; function.body.yields.len()]);
            program.at(function.span).declare(&function.name, argument, result);
            program.functions[id].linkage = function.linkage;
            program.functions[id].slots = function.slots.clone();
            program.functions[id].plain_frame = function.plain_frame;
        }
        for (id, function) in self.functions.iter().filter(|(_, function)| function.linkage != Linkage::External) {
            let uses = count_uses(function);
            let names = SecondaryMap::with_default((0, Type::INT));
            Converter { program: &mut program, id, function, pointers: &pointers[id], uses, names }.function();
        }
        program
    }
}

/// The values that serve as addresses, directly or with something added.
fn pointers(function: &Function) -> EntitySet<Value> {
    let mut pointers = EntitySet::new();
    let mut sums = Vec::new();
    function.body.walk(&mut |inst| match inst.op {
        Op::Load(_) | Op::Store(_) => pointers.extend([inst.args[0]]),
        Op::Binary(BinOp::Add) => sums.push(inst),
        _ => {}
    });
    for sum in sums.iter().rev() {
        let is_address = |value| matches!(function.values.kind(value), ValueKind::Global(_) | ValueKind::Slot(_));
        if pointers.contains(sum.results[0]) && !is_address(sum.args[1]) {
            pointers.insert(sum.args[0]);
        }
    }
    pointers
}

fn type_of(value: Value, pointers: &EntitySet<Value>) -> Type {
    if pointers.contains(value) { Type::ADDRESS } else { Type::INT }
}

/// One cell stands alone; any other number of them make a tuple.
fn pack_type(program: &mut Program, cells: &[Type]) -> Type {
    if let [only] = cells { *only } else { program.tuple_type(cells) }
}

/// The instructions that need an expression: a division implies the guard just before it.
fn written(region: &Region) -> impl Iterator<Item = &Inst> {
    let is_implied = |guard: &Inst, next: &Inst| {
        guard.op == Op::Guard(Runtime::DivideByZero)
            && matches!(next.op, Op::Binary(op) if op.is_division() && next.args[1] == guard.args[0])
    };
    let followers = region.insts.iter().skip(1).map(Some).chain([None]);
    let pairs = region.insts.iter().zip(followers);
    pairs.filter(move |(inst, next)| !next.is_some_and(|next| is_implied(inst, next))).map(|(inst, _)| inst)
}

fn count_uses(function: &Function) -> SecondaryMap<Value, u32> {
    let mut uses = SecondaryMap::new();
    let mut regions = vec![&function.body];
    while let Some(region) = regions.pop() {
        written(region).flat_map(|inst| &inst.args).chain(&region.yields).for_each(|&value| uses[value] += 1);
        regions.extend(region.insts.iter().flat_map(|inst| &inst.regions));
    }
    uses
}

/// An expression of one cell.
#[derive(Clone, Copy)]
struct Operand {
    expr: Expr,
    ty: Type,
    /// How many instructions it holds.
    size: u32,
}

/// The steps of a region so far.
#[derive(Default)]
struct Block {
    steps: Vec<Step>,
    /// The values of the last steps, as long as each is one operand that its user may take in.
    loose: Vec<(Value, Operand)>,
}

struct Converter<'a> {
    program: &'a mut Program,
    id: FuncId,
    function: &'a Function,
    pointers: &'a EntitySet<Value>,
    uses: SecondaryMap<Value, u32>,
    names: SecondaryMap<Value, (u32, Type)>,
}

impl Converter<'_> {
    fn function(&mut self) {
        let (block, yields) = self.region(&self.function.body);
        let body = self.finish(block, &yields, &vec![Type::INT; yields.len()]);
        let body = self.program.at(self.function.span).assume(Assumption::InFunc(self.id), body);
        self.program.define(self.id, body);
    }

    /// The steps of a region and what it yields, whose types its owner has yet to choose.
    fn region(&mut self, region: &Region) -> (Block, Vec<Operand>) {
        let mut block = Block::default();
        let argument = self.program.arg();
        if !region.params.is_empty() {
            self.bind(&mut block, &region.params, &self.usual_types(&region.params), argument);
        }
        written(region).for_each(|inst| deep(|| self.inst(&mut block, inst)));
        let yields = self.operands(&mut block, &region.yields);
        (block, yields)
    }

    fn finish(&mut self, mut block: Block, yields: &[Operand], types: &[Type]) -> Expr {
        let is_named = |(operand, &ty): (&Operand, &Type), name| {
            operand.ty == ty && *self.program.node(operand.expr) == Node::Name(name)
        };
        // A last step that gives just what is yielded is the result, which saves an else-if chain a level an arm.
        let last = block.steps.pop_if(|step| {
            step.names.len() == yields.len()
                && !matches!(self.program.node(step.value), Node::Assume(..))
                && yields.iter().zip(types).zip(step.names.clone()).all(|(cell, name)| is_named(cell, name))
        });
        let result = last.map_or_else(|| self.pack(yields, types), |step| step.value);
        self.with_steps(block, result)
    }

    fn with_steps(&mut self, block: Block, result: Expr) -> Expr {
        if block.steps.is_empty() { result } else { self.program.add(Node::Do(block.steps.into(), result)) }
    }

    fn inst(&mut self, block: &mut Block, inst: &Inst) {
        self.program.at(inst.span);
        // What an assumption speaks of keeps its name, so that it needs no label.
        let args = match inst.op {
            _ if inst.is_lossless
                || inst.op == Op::Store(Width::Cell)
                || matches!(inst.op, Op::Guard(_) | Op::If | Op::Switch) =>
            {
                inst.args.iter().map(|&arg| self.leaf(arg)).collect()
            }
            _ => self.operands(block, &inst.args),
        };
        let (expr, ty) = match inst.op {
            Op::Binary(op) => self.binary(op, args[0], args[1]),
            Op::Select => {
                let ty = self.common_type(inst.results[0], args[1..].iter().copied());
                let [condition, yes, no] = [(0, Type::BOOL), (1, ty), (2, ty)].map(|(at, ty)| self.cast(args[at], ty));
                (self.program.select(condition, yes, no), ty)
            }
            Op::Load(width) => {
                let pointer = self.cast(args[0], Type::ADDRESS);
                let load = if inst.is_peek { Node::Peek(width, pointer) } else { Node::Read(width, pointer) };
                (self.program.add(load), Type::INT)
            }
            Op::Call(callee) => {
                let types = self.program.types.cells(&self.program.functions[callee].argument).to_vec();
                let argument = self.pack(&args, &types);
                (self.program.call(callee, argument), Type::INT)
            }
            Op::Runtime(callee) => (self.runtime(callee, &args), Type::INT),
            Op::Guard(callee) => {
                let condition = self.cast(args[0], Type::BOOL);
                let nothing = self.program.empty();
                let stop = self.runtime(callee, &args[1..]);
                (self.program.if_else(condition, nothing, stop), Type::EMPTY)
            }
            Op::Store(width) => return self.store(block, inst, width, args[0], args[1]),
            Op::If | Op::Switch => return self.choice(block, inst, args[0]),
            Op::Loop => return self.do_while(block, inst, &args),
        };
        self.note_area(inst, expr);
        let &[result] = inst.results.as_slice() else {
            return self.bind(block, &inst.results, &vec![Type::INT; inst.results.len()], expr);
        };
        let mut operand = Operand { expr, ty, size: 1 + args.iter().map(|arg| arg.size).sum::<u32>() };
        if ty == Type::INT && self.pointers.contains(result) {
            operand = Operand { expr: self.cast(operand, Type::ADDRESS), ty: Type::ADDRESS, ..operand };
        }
        let mut loose = std::mem::take(&mut block.loose);
        self.bind(block, &[result], &[operand.ty], operand.expr);
        if self.uses[result] == 1 && self.function.values.claim(result).is_none() && operand.size <= LARGEST_OPERAND {
            loose.push((result, operand));
            block.loose = loose;
        }
    }

    fn note_area(&mut self, inst: &Inst, expr: Expr) {
        if self.program.beliefs.is_some() {
            self.program.areas[expr] = Some(inst.area);
        }
    }

    fn binary(&mut self, op: BinOp, left: Operand, right: Operand) -> (Expr, Type) {
        let is_logic = matches!(op, BinOp::And | BinOp::Or | BinOp::Xor);
        let ty = match (op, left.ty, right.ty) {
            (BinOp::Add, Type::ADDRESS, _) => {
                let bytes = self.cast(right, Type::INT);
                return (self.program.offset(left.expr, bytes), Type::ADDRESS);
            }
            // The order is free as long as only one side computes anything.
            (BinOp::Add, _, Type::ADDRESS) if left.size == 0 || right.size == 0 => return self.binary(op, right, left),
            (BinOp::Eq, Type::BOOL, _) if self.truth(right) == Some(false) => {
                return (self.program.not(left.expr), Type::BOOL);
            }
            (_, Type::BOOL, Type::BOOL) if is_logic => Type::BOOL,
            _ if op.is_comparison() && left.ty == right.ty => left.ty,
            _ => Type::INT,
        };
        let (left, right) = (self.cast(left, ty), self.cast(right, ty));
        (self.program.binary(op, left, right), if op.is_comparison() { Type::BOOL } else { ty })
    }

    fn runtime(&mut self, callee: Runtime, args: &[Operand]) -> Expr {
        let printed = match callee {
            Runtime::PrintInt => Some(Type::INT),
            Runtime::PrintBool if args[0].ty == Type::BOOL || self.truth(args[0]).is_some() => Some(Type::BOOL),
            _ => None,
        };
        if let Some(ty) = printed {
            let value = self.cast(args[0], ty);
            return self.program.print(value);
        }
        let arguments = self.pack(args, &args.iter().map(|arg| arg.ty).collect::<Vec<_>>());
        self.program.runtime(callee, arguments)
    }

    fn store(&mut self, block: &mut Block, inst: &Inst, width: Width, pointer: Operand, value: Operand) {
        let (pointer, value) = (self.cast(pointer, Type::ADDRESS), self.cast(value, Type::INT));
        let write = self.program.add(Node::Write(width, pointer, value));
        self.note_area(inst, write);
        self.bind(block, &[], &[], write);
        if width == Width::Cell {
            self.state(block, Assumption::AfterWrite(pointer, value));
        } else if inst.is_lossless {
            let (low, high) = width.range();
            self.state(block, Assumption::InRange(value, low, high));
        }
    }

    /// Appends a step that is only an assumption.
    fn state(&mut self, block: &mut Block, assumption: Assumption) {
        let nothing = self.program.empty();
        block.steps.push(Step { names: 0..0, value: self.program.assume(assumption, nothing) });
    }

    fn choice(&mut self, block: &mut Block, inst: &Inst, chooser: Operand) {
        let chooser = self.cast(chooser, if inst.op == Op::If { Type::BOOL } else { Type::INT });
        let arms: Vec<(Block, Vec<Operand>)> = inst.regions.iter().map(|region| self.region(region)).collect();
        let column = |index: usize| arms.iter().map(move |(_, yields)| yields[index]);
        let types: Vec<Type> =
            inst.results.iter().enumerate().map(|(index, &result)| self.common_type(result, column(index))).collect();
        self.program.at(inst.span);
        let mut branches = Vec::new();
        for (region, (steps, yields)) in inst.regions.iter().zip(arms) {
            let (case, assumption) = match region.assumption {
                super::Assumption::InIf(holds) => (0, Assumption::InIf(holds, chooser)),
                super::Assumption::InSwitch(case) => (case, Assumption::InSwitch(case, chooser)),
                _ => (0, Assumption::InDefault(chooser)),
            };
            let body = self.finish(steps, &yields, &types);
            let body = if region.rare { self.program.assume(Assumption::Rare, body) } else { body };
            branches.push((case, self.program.assume(assumption, body)));
        }
        let (_, last) = branches.pop().expect("a choice has a region");
        let node = if inst.op == Op::If {
            Node::If(chooser, branches[0].1, last)
        } else {
            Node::Match(chooser, branches.into(), last)
        };
        let expr = self.program.add(node);
        self.bind(block, &inst.results, &types, expr);
    }

    fn do_while(&mut self, block: &mut Block, inst: &Inst, start: &[Operand]) {
        let types = self.usual_types(&inst.regions[0].params);
        let input = self.pack(start, &types);
        let (steps, yields) = self.region(&inst.regions[0]);
        self.program.at(inst.span);
        let cells = self.cast_all(&yields, &[&[Type::BOOL], &types[..]].concat());
        let next = self.program.tuple(&cells);
        let body = self.with_steps(steps, next);
        let kernel = self.function.kernel.as_ref().filter(|_| inst.inner().all(|inner| inner.op != Op::Loop));
        let independent = kernel.map(|kernel| Assumption::Independent(kernel.independent_iterations));
        let body = independent.map_or(body, |independent| self.program.assume(independent, body));
        let body = self.program.assume(Assumption::InLoop(input, body), body);
        let expr = self.program.do_while(input, body);
        self.bind(block, &inst.results, &types, expr);
    }

    /// Appends a step that names the cells of `expr`.
    fn bind(&mut self, block: &mut Block, values: &[Value], types: &[Type], expr: Expr) {
        let next = &mut self.program.functions[self.id].names;
        let names = *next..*next + values.len() as u32;
        *next = names.end;
        values.iter().zip(types).zip(names.clone()).for_each(|((&value, &ty), name)| self.names[value] = (name, ty));
        block.steps.push(Step { names, value: expr });
        block.loose.clear();
        for &value in values {
            if let (Some((low, high)), 1..) = (self.function.values.claim(value), self.uses[value]) {
                let name = self.leaf(value).expr;
                self.state(block, Assumption::InRange(name, low, high));
            }
        }
    }

    /// The operands for these values, which take in the last steps where those come in the same order.
    fn operands(&mut self, block: &mut Block, values: &[Value]) -> Vec<Operand> {
        let operand = |&value: &Value| match block.loose.pop_if(|(loose, _)| *loose == value) {
            Some((_, operand)) => {
                block.steps.pop();
                self.program.functions[self.id].names -= 1;
                operand
            }
            None => self.leaf(value),
        };
        let mut operands: Vec<Operand> = values.iter().rev().map(operand).collect();
        operands.reverse();
        operands
    }

    fn leaf(&mut self, value: Value) -> Operand {
        let (node, ty) = match self.function.values.kind(value) {
            ValueKind::Computed => (Node::Name(self.names[value].0), self.names[value].1),
            ValueKind::Constant(constant) => (Node::Int(constant), Type::INT),
            ValueKind::Global(global) => (Node::Global(global), Type::ADDRESS),
            ValueKind::Slot(slot) => (Node::Slot(slot), Type::ADDRESS),
        };
        Operand { expr: self.program.add(node), ty, size: 0 }
    }

    fn usual_types(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| type_of(value, self.pointers)).collect()
    }

    /// The type for a result that is one of `operands`.
    fn common_type(&self, result: Value, mut operands: impl Iterator<Item = Operand> + Clone) -> Type {
        let has_boolean = operands.clone().any(|operand| operand.ty == Type::BOOL);
        if has_boolean && operands.all(|operand| operand.ty == Type::BOOL || self.truth(operand).is_some()) {
            return Type::BOOL;
        }
        type_of(result, self.pointers)
    }

    fn truth(&self, operand: Operand) -> Option<bool> {
        match *self.program.node(operand.expr) {
            Node::Int(constant @ (0 | 1)) => Some(constant == 1),
            _ => None,
        }
    }

    fn pack(&mut self, operands: &[Operand], types: &[Type]) -> Expr {
        match self.cast_all(operands, types)[..] {
            [only] => only,
            ref cells => self.program.tuple(cells),
        }
    }

    fn cast_all(&mut self, operands: &[Operand], types: &[Type]) -> Vec<Expr> {
        operands.iter().zip(types).map(|(&operand, &ty)| self.cast(operand, ty)).collect()
    }

    fn cast(&mut self, operand: Operand, ty: Type) -> Expr {
        match self.truth(operand) {
            _ if operand.ty == ty => operand.expr,
            Some(truth) if ty == Type::BOOL => self.program.bool(truth),
            _ => self.program.cast(operand.expr, ty),
        }
    }
}

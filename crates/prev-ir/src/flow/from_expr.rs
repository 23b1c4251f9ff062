//! From expressions to the dataflow form, by evaluating `Arg`, `Let`, `Get`, `Single` and `Concat` away.
//!
//! Each expression pushes the cells of its value on a stack. Written assumptions are dropped, since every region
//! gets the one that its place implies. Run-time errors that an expression implies become guards.

use cranelift_entity::PrimaryMap;
use prev_source::Span;
use prev_source::internal::deep;
use rayon::prelude::*;

use super::{Assumption, Dataflow, Function, Inst, Linkage, Op, Region, Value, ValueKind, Values, Width};
use crate::expr::{self, Node, TypeData};
use crate::{BinOp, CELL, Expr, FuncId, Program, Runtime, Type};

/// Converts a program that the type checker has accepted.
pub(super) fn convert(program: &Program) -> Dataflow {
    let sources = program.functions.values();
    let convert = |function| convert_function(program, function);
    let mut functions: PrimaryMap<FuncId, Function> = match program.is_worth_threads() {
        true => sources.as_slice().par_iter().map(convert).collect::<Vec<_>>().into(),
        false => sources.map(convert).collect(),
    };
    let entry = program.entry.map(|main| {
        let gives_status = program.functions[main].result == Type::INT;
        if gives_status && functions[main].body.params.is_empty() {
            return main;
        }
        let start = start_function(main, &functions[main], gives_status);
        functions.push(start)
    });
    let globals = program.globals.clone();
    let debug = program.debug.clone();
    let constant_time = program.constant_time;
    let plain_addresses = program.plain_addresses;
    Dataflow { functions, globals, entry, constant_time, plain_addresses, beliefs: None, audits_beliefs: false, debug }
}

/// An entry for a `main` that takes arguments or gives no status.
fn start_function(id: FuncId, main: &Function, gives_status: bool) -> Function {
    let mut values = Values::default();
    let zero = values.constant(0);
    let results: Vec<Value> = main.body.yields.iter().map(|_| values.fresh()).collect();
    let call = Inst::new(Op::Call(id), &vec![zero; main.body.params.len()], &results, Span::NONE);
    let body = Region::new(Assumption::InFunc, vec![call], vec![if gives_status { results[0] } else { zero }]);
    Function::new("start".into(), main.span, values, body)
}

fn convert_function(program: &Program, function: &expr::Function) -> Function {
    let mut converter = Converter {
        program,
        values: Values::default(),
        insts: Vec::new(),
        stack: Vec::new(),
        arguments: Vec::new(),
        argument_start: 0,
        names: vec![None; function.names as usize],
    };
    converter.arguments = converter.fresh_cells(program.types.cells(&function.argument));
    let params = words(&converter.arguments);
    if function.linkage == Linkage::Exported {
        for cell in std::mem::take(&mut converter.arguments) {
            let value =
                if cell.kind == Kind::Bool { converter.boolean_from_c(cell.value, function.span) } else { cell.value };
            converter.arguments.push(Cell { value, ..cell });
        }
    }
    let body = match function.body {
        Some(body) => {
            let yields = words(&converter.cells(body));
            Region::new(Assumption::InFunc, converter.insts, yields)
        }
        None => {
            let zeros = vec![converter.values.constant(0); program.types.cells(&function.result).len()];
            Region::new(Assumption::InFunc, Vec::new(), zeros)
        }
    };
    let local = Function::new(function.name.clone(), function.span, converter.values, body.with_params(params));
    Function { linkage: function.linkage, slots: function.slots.clone(), plain_frame: function.plain_frame, ..local }
}

/// One cell of an expression's value. The type tells how to print it and what can be read through it.
#[derive(Clone, Copy)]
struct Cell {
    value: Value,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Bool,
    PointerTo(Type),
}

fn words(cells: &[Cell]) -> Vec<Value> {
    cells.iter().map(|cell| cell.value).collect()
}

struct Converter<'a> {
    program: &'a Program,
    values: Values,
    /// The instructions of the region being built.
    insts: Vec<Inst>,
    stack: Vec<Cell>,
    /// The arguments of the enclosing bindings. The innermost runs from `argument_start` to the end.
    arguments: Vec<Cell>,
    argument_start: usize,
    names: Vec<Option<Cell>>,
}

impl Converter<'_> {
    /// Pushes the cells of the expression's value.
    fn eval(&mut self, expr: Expr) {
        deep(|| self.eval_node(expr));
    }

    fn eval_node(&mut self, expr: Expr) {
        let program = self.program;
        let span = program.span_of(expr);
        match *program.node(expr) {
            Node::Arg(_) => self.stack.extend_from_slice(&self.arguments[self.argument_start..]),
            Node::Int(value) => self.push_floating(ValueKind::Constant(value), Kind::Int),
            Node::Bool(value) => self.push_floating(ValueKind::Constant(value.into()), Kind::Bool),
            Node::Slot(slot) => self.push_floating(ValueKind::Slot(slot), Kind::PointerTo(Type::INT)),
            Node::Global(global) => self.push_floating(ValueKind::Global(global), Kind::PointerTo(Type::INT)),
            Node::Empty => {}
            Node::Single(inner) | Node::Assume(_, inner) => self.eval(inner),
            Node::Concat(_, left, right) => {
                self.eval(left);
                self.eval(right);
            }
            Node::Get(tuple, index) => {
                let cell = match program.node(tuple) {
                    Node::Arg(_) => self.arguments[self.argument_start + index as usize],
                    _ => self.cells(tuple)[index as usize],
                };
                self.stack.push(cell);
            }
            Node::Binary(op, left, right) => self.binary(op, left, right, span),
            Node::Offset(pointer, bytes) => self.binary(BinOp::Add, pointer, bytes, span),
            Node::Not(operand) => {
                let operand = self.cell(operand).value;
                let value = self.with_constant(BinOp::Eq, operand, 0, span);
                self.stack.push(Cell { value, kind: Kind::Bool });
            }
            Node::Select(condition, yes, no) => {
                let (condition, yes, no) = (self.condition(condition), self.cell(yes), self.cell(no));
                let value = self.values.emit(&mut self.insts, Op::Select, &[condition, yes.value, no.value], span);
                self.stack.push(Cell { value, kind: yes.kind });
            }
            Node::Cast(operand, ty) => match self.cell(operand) {
                cell if cell.kind == self.kind_of(ty) => self.stack.push(cell),
                cell => self.push_as(cell.value, ty, span),
            },
            Node::Read(width, pointer) => self.read(width, pointer, false, span),
            Node::Peek(width, pointer) => self.read(width, pointer, true, span),
            Node::Write(width, pointer, value) => {
                let pointer = self.cell(pointer).value;
                for (index, cell) in self.cells(value).into_iter().enumerate() {
                    let address = self.cell_address(pointer, index, span);
                    self.insts.push(Inst::new(Op::Store(width), &[address, cell.value], &[], span));
                }
            }
            Node::Alloc(count, element) => self.alloc(count, element, span),
            Node::Print(operand) => {
                let cell = self.cell(operand);
                let function = if cell.kind == Kind::Bool { Runtime::PrintBool } else { Runtime::PrintInt };
                self.call(Op::Runtime(function), &[cell.value], Type::EMPTY, span);
            }
            Node::Call(function, argument) => {
                let arguments = words(&self.cells(argument));
                self.call(Op::Call(function), &arguments, program.functions[function].result, span);
            }
            Node::Runtime(function, argument) => {
                let arguments = words(&self.cells(argument));
                let result = if function.has_result() { Type::INT } else { Type::EMPTY };
                self.call(Op::Runtime(function), &arguments, result, span);
            }
            Node::If(condition, yes, no) => self.if_else(condition, yes, no, span),
            Node::Switch(index, ref branches) => {
                let index = self.cell(index).value;
                let in_range = self.with_constant(BinOp::ULt, index, branches.len() as i64, span);
                self.insts.push(Inst::new(Op::Guard(Runtime::BadSwitch), &[in_range, index], &[], span));
                let (&last, others) = branches.split_last().expect("the type checker found a branch");
                self.switch(index, (0..).zip(others.iter().copied()), last, span);
            }
            Node::Match(index, ref cases, default) => {
                let index = self.cell(index).value;
                self.switch(index, cases.iter().copied(), default, span);
            }
            Node::Do(ref steps, result) => {
                for step in steps {
                    self.eval(step.value);
                    step.names.clone().rev().for_each(|name| self.names[name as usize] = self.stack.pop());
                }
                self.eval(result);
            }
            Node::Name(name) => self.stack.extend(self.names[name as usize]),
            Node::Let(input, body) => self.let_in(input, body),
            Node::DoWhile(input, body) => {
                let start = self.cells(input);
                let params: Vec<Cell> = start.iter().map(|&cell| Cell { value: self.values.fresh(), ..cell }).collect();
                let (body, _) = self.with_argument(&params, |this| this.region(Assumption::InLoop, body));
                self.push_owner(Op::Loop, &words(&start), vec![body.with_params(words(&params))], &start, span);
            }
        }
    }

    fn cell(&mut self, expr: Expr) -> Cell {
        self.eval(expr);
        self.stack.pop().expect("the type checker found one cell here")
    }

    fn cells(&mut self, expr: Expr) -> Vec<Cell> {
        let start = self.stack.len();
        self.eval(expr);
        self.stack.split_off(start)
    }

    /// The region that computes `body`, and the cells that it yields.
    fn region(&mut self, assumption: Assumption, body: Expr) -> (Region, Vec<Cell>) {
        let outer = std::mem::take(&mut self.insts);
        let yields = self.cells(body);
        let insts = std::mem::replace(&mut self.insts, outer);
        let mut region = Region::new(assumption, insts, words(&yields));
        region.rare = assumption != Assumption::InLoop && self.is_rare(body);
        (region, yields)
    }

    /// Whether `Rare` is among the assumptions that a branch starts with.
    fn is_rare(&self, branch: Expr) -> bool {
        match *self.program.node(branch) {
            Node::Assume(assumption, body) => assumption == expr::Assumption::Rare || deep(|| self.is_rare(body)),
            _ => false,
        }
    }

    fn binary(&mut self, op: BinOp, left: Expr, right: Expr, span: Span) {
        let (left, right) = (self.cell(left), self.cell(right));
        if op.is_division() && self.values.as_constant(right.value).is_none_or(|divisor| divisor == 0) {
            self.insts.push(Inst::new(Op::Guard(Runtime::DivideByZero), &[right.value], &[], span));
        }
        let value = self.values.binary(&mut self.insts, op, left.value, right.value, span);
        self.stack.push(Cell { value, kind: if op.is_comparison() { Kind::Bool } else { left.kind } });
    }

    fn read(&mut self, width: Width, pointer: Expr, is_peek: bool, span: Span) {
        let pointer = self.cell(pointer);
        let target = match (width, pointer.kind) {
            (Width::Cell, Kind::PointerTo(target)) => target,
            _ => Type::INT,
        };
        for (index, &ty) in self.program.types.cells(&target).iter().enumerate() {
            let address = self.cell_address(pointer.value, index, span);
            let value = self.values.fresh();
            self.insts.push(Inst { is_peek, ..Inst::new(Op::Load(width), &[address], &[value], span) });
            self.push_as(value, ty, span);
        }
    }

    fn alloc(&mut self, count: Expr, element: Type, span: Span) {
        let count = self.cell(count).value;
        let size = self.program.types.cells(&element).len() as i64 * CELL;
        // A count that is negative, or whose size would wrap, becomes a size that the runtime refuses: -1 or the most.
        let fits = self.with_constant(BinOp::ULe, count, i64::MAX / size.max(1), span);
        let product = self.with_constant(BinOp::Mul, count, size, span);
        let sign = self.with_constant(BinOp::Sar, count, 63, span);
        let refused = self.with_constant(BinOp::Or, sign, i64::MAX, span);
        let bytes = self.values.emit(&mut self.insts, Op::Select, &[fits, product, refused], span);
        let value = self.values.emit(&mut self.insts, Op::Runtime(Runtime::New), &[bytes], span);
        self.stack.push(Cell { value, kind: Kind::PointerTo(element) });
    }

    fn call(&mut self, op: Op, arguments: &[Value], result: Type, span: Span) {
        let results = self.fresh_cells(self.program.types.cells(&result));
        self.insts.push(Inst::new(op, arguments, &words(&results), span));
        match op {
            Op::Call(callee) if result == Type::BOOL && self.program.functions[callee].linkage == Linkage::External => {
                let value = self.boolean_from_c(results[0].value, span);
                self.stack.push(Cell { value, kind: Kind::Bool });
            }
            _ => self.stack.extend(results),
        }
    }

    /// C defines only the low byte of a boolean.
    fn boolean_from_c(&mut self, word: Value, span: Span) -> Value {
        let byte = self.with_constant(BinOp::And, word, 0xff, span);
        self.with_constant(BinOp::Ne, byte, 0, span)
    }

    /// The word that decides a choice. Any word can be a condition, so a cast to a boolean needs no instruction.
    fn condition(&mut self, condition: Expr) -> Value {
        match *self.program.node(condition) {
            Node::Cast(word, _) => self.cell(word).value,
            _ => self.cell(condition).value,
        }
    }

    fn if_else(&mut self, condition: Expr, yes: Expr, no: Expr, span: Span) {
        let condition = self.condition(condition);
        let (yes, shape) = self.region(Assumption::InIf(true), yes);
        let (no, _) = self.region(Assumption::InIf(false), no);
        match no.insts.as_slice() {
            [Inst { op: Op::Runtime(stop), args, .. }]
                if stop.never_returns() && yes.insts.is_empty() && shape.is_empty() =>
            {
                self.insts.push(Inst::new(Op::Guard(*stop), &[&[condition], &args[..]].concat(), &[], span));
            }
            _ => self.push_owner(Op::If, &[condition], vec![yes, no], &shape, span),
        }
    }

    fn switch(&mut self, index: Value, cases: impl Iterator<Item = (i64, Expr)>, default: Expr, span: Span) {
        let mut regions: Vec<Region> =
            cases.map(|(case, branch)| self.region(Assumption::InSwitch(case), branch).0).collect();
        if regions.is_empty() {
            return self.eval(default);
        }
        let (default, shape) = self.region(Assumption::InDefault, default);
        regions.push(default);
        self.push_owner(Op::Switch, &[index], regions, &shape, span);
    }

    fn let_in(&mut self, input: Expr, body: Expr) {
        if let Some(added) = self.program.extension(input) {
            let added = self.cells(added);
            let length = self.arguments.len();
            self.arguments.extend(added);
            self.eval(body);
            self.arguments.truncate(length);
        } else {
            let argument = self.cells(input);
            self.with_argument(&argument, |this| this.eval(body));
        }
    }

    fn with_argument<R>(&mut self, argument: &[Cell], inside: impl FnOnce(&mut Self) -> R) -> R {
        let outer_start = std::mem::replace(&mut self.argument_start, self.arguments.len());
        self.arguments.extend_from_slice(argument);
        let result = inside(self);
        self.arguments.truncate(self.argument_start);
        self.argument_start = outer_start;
        result
    }

    /// Appends an instruction with regions, and pushes its results, which have the kinds of `shape`.
    fn push_owner(&mut self, op: Op, args: &[Value], regions: Vec<Region>, shape: &[Cell], span: Span) {
        let results: Vec<Cell> = shape.iter().map(|&cell| Cell { value: self.values.fresh(), ..cell }).collect();
        self.insts.push(Inst::new(op, args, &words(&results), span).with_regions(regions));
        self.stack.extend(results);
    }

    fn push_floating(&mut self, value: ValueKind, kind: Kind) {
        self.stack.push(Cell { value: self.values.of_kind(value), kind });
    }

    /// Pushes any word as a cell of type `ty`.
    fn push_as(&mut self, word: Value, ty: Type, span: Span) {
        let value = if ty == Type::BOOL { self.with_constant(BinOp::Ne, word, 0, span) } else { word };
        self.stack.push(Cell { value, kind: self.kind_of(ty) });
    }

    fn fresh_cells(&mut self, types: &[Type]) -> Vec<Cell> {
        types.iter().map(|&ty| Cell { value: self.values.fresh(), kind: self.kind_of(ty) }).collect()
    }

    fn kind_of(&self, ty: Type) -> Kind {
        match *self.program.types.get(ty) {
            TypeData::Bool => Kind::Bool,
            TypeData::Pointer(target) => Kind::PointerTo(target),
            _ => Kind::Int,
        }
    }

    fn cell_address(&mut self, base: Value, index: usize, span: Span) -> Value {
        if index == 0 { base } else { self.with_constant(BinOp::Add, base, index as i64 * CELL, span) }
    }

    fn with_constant(&mut self, op: BinOp, left: Value, constant: i64, span: Span) -> Value {
        self.values.with_constant(&mut self.insts, op, left, constant, span)
    }
}

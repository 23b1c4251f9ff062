//! Prints a checked program.
//!
//! An expression that stands in several places of a function is printed once, with a label. A short expression
//! takes one line; in a longer one, each branch, step or operand starts a line.

use std::fmt::{Display, Write};

use cranelift_entity::{PrimaryMap, SecondaryMap};
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use super::{MAIN, OPERATORS};
use crate::expr::{Function, Node, Step};
use crate::naming::distinct;
use crate::shared::Linkage;
use crate::{Assumption, Expr, FuncId, GlobalId, Order, Program, SlotId, Type};

/// Expressions nest as deep as an else-if chain is long, so indenting them all would take quadratic space.
const DEEPEST_INDENT: usize = 40;

/// How many constructors fit on a line.
const LINE_SIZE: u8 = 12;

pub(super) fn print(program: &Program) -> String {
    let mut functions: PrimaryMap<FuncId, String> = distinct(
        program.functions.iter().map(|(id, function)| if program.entry == Some(id) { "" } else { &*function.name }),
        &[MAIN],
    );
    if let Some(entry) = program.entry {
        functions[entry] = MAIN.to_owned();
    }
    let mut printer = Printer {
        program,
        functions,
        globals: distinct(program.globals.values().map(|global| &*global.name), &[]),
        sizes: sizes(program),
        locals: Locals::default(),
        out: String::new(),
    };
    if program.constant_time {
        printer.out.push_str("(ConstantTime)\n");
    }
    if program.plain_addresses {
        printer.out.push_str("(PlainAddresses)\n");
    }
    program.globals.keys().for_each(|global| printer.global(global));
    program.functions.keys().for_each(|function| printer.function(function));
    printer.out
}

/// How much of a line each expression would take.
fn sizes(program: &Program) -> SecondaryMap<Expr, u8> {
    let mut sizes = SecondaryMap::<Expr, u8>::with_capacity(program.nodes.len());
    for (expr, (node, _)) in &program.nodes {
        let mut size = match node {
            Node::Do(..) | Node::DoWhile(..) | Node::Switch(..) | Node::Match(..) => u8::MAX,
            Node::Single(_) | Node::Concat(..) => 0,
            Node::Assume(..) => LINE_SIZE / 2,
            _ => 1,
        };
        node.for_each_operand(|operand| size = size.saturating_add(sizes[operand]));
        sizes[expr] = size;
    }
    sizes
}

struct Printer<'a> {
    program: &'a Program,
    functions: PrimaryMap<FuncId, String>,
    globals: PrimaryMap<GlobalId, String>,
    sizes: SecondaryMap<Expr, u8>,
    locals: Locals,
    out: String,
}

/// What belongs to the function being printed.
#[derive(Default)]
struct Locals {
    slots: PrimaryMap<SlotId, String>,
    /// In how many places each expression stands.
    places: FxHashMap<Expr, u32>,
    labels: FxHashMap<Expr, usize>,
    /// The names, numbered in the order in which they appear.
    names: FxHashMap<u32, usize>,
}

impl Printer<'_> {
    fn global(&mut self, id: GlobalId) {
        let global = &self.program.globals[id];
        let name = self.globals[id].clone();
        self.put(format_args!("(Global {name} {}", global.cells));
        global.start.iter().for_each(|value| self.put(format_args!(" {value}")));
        self.put(")\n");
    }

    fn function(&mut self, id: FuncId) {
        let function = &self.program.functions[id];
        let name = self.functions[id].clone();
        let heading = format!("{name} {} {}", self.ty(function.argument), self.ty(function.result));
        let symbol = if name == function.name { String::new() } else { format!(" {}", function.name) };
        if !self.out.is_empty() {
            self.put('\n');
        }
        let Some(body) = function.body else { return self.put(format_args!("(External {heading}{symbol})\n")) };
        self.put(format_args!("(Function {heading}"));
        self.enter(function, body);
        if let Some(cells) = function.plain_frame {
            self.put(format_args!("\n  (PlainFrame {cells})"));
        }
        for (slot, data) in &function.slots {
            let name = self.locals.slots[slot].clone();
            let promise = if data.is_set_first { " SetFirst" } else { "" };
            self.put(format_args!("\n  (Slot {name} {}{promise})", data.cells));
        }
        self.line(1);
        self.expr(body, 1);
        self.put(")\n");
        if function.linkage == Linkage::Exported {
            self.put(format_args!("(Export {name}{symbol})\n"));
        }
    }

    fn enter(&mut self, function: &Function, body: Expr) {
        let slots = distinct(function.slots.values().map(|slot| &*slot.name), &[]);
        self.locals = Locals { slots, ..Locals::default() };
        let mut unvisited = vec![body];
        while let Some(expr) = unvisited.pop() {
            if self.is_tiny(expr) {
                continue;
            }
            let places = self.locals.places.entry(expr).or_default();
            *places += 1;
            if *places == 1 {
                let node = self.program.node(expr);
                node.for_each_operand(|operand| unvisited.push(operand));
                if let Node::Assume(assumption, _) = node {
                    unvisited.extend(assumption.operands());
                }
            }
        }
    }

    /// Whether a copy of the expression is about as short as a label.
    fn is_tiny(&self, expr: Expr) -> bool {
        use Node::*;
        let is_leaf =
            |node: &Node| matches!(node, Arg(None) | Int(_) | Bool(_) | Empty | Slot(_) | Global(_) | Name(_));
        match *self.program.node(expr) {
            Cast(operand, Type::INT | Type::BOOL | Type::ADDRESS) | Get(operand, _) => {
                is_leaf(self.program.node(operand))
            }
            ref node => is_leaf(node),
        }
    }

    fn is_shared(&self, expr: Expr) -> bool {
        self.locals.places.get(&expr).is_some_and(|&places| places > 1)
    }

    /// Prints an expression, or its label, on a line that is indented by `depth`.
    fn expr(&mut self, expr: Expr, depth: usize) {
        if let Some(&label) = self.locals.labels.get(&expr) {
            return self.put(format_args!("#{label}"));
        }
        let label = self.new_label(expr);
        self.define(label, expr, depth);
    }

    fn new_label(&mut self, expr: Expr) -> Option<usize> {
        let label = self.is_shared(expr).then_some(self.locals.labels.len() + 1)?;
        self.locals.labels.insert(expr, label);
        Some(label)
    }

    fn define(&mut self, label: Option<usize>, expr: Expr, depth: usize) {
        if let Some(label) = label {
            self.put(format_args!("#{label}="));
        }
        deep(|| self.node(expr, depth));
    }

    fn node(&mut self, expr: Expr, depth: usize) {
        let node = self.program.node(expr);
        let mut operands = smallvec::SmallVec::<[Expr; 4]>::new();
        let mut tail = String::new();
        let head = match *node {
            Node::Name(name) => return self.name(name),
            Node::Assume(assumption, body) => return self.assume(assumption, Some(body), depth),
            Node::Do(ref steps, result) => return self.steps(steps, result, depth),
            Node::Match(index, ref cases, default) => return self.cases(index, cases, default, depth),
            Node::Concat(Order::Sequential, ..) if self.elements(expr, &mut operands) => "Tuple".to_owned(),
            _ => {
                operands.clear();
                node.for_each_operand(|operand| operands.push(operand));
                self.head(node, &mut tail)
            }
        };
        self.put('(');
        self.put(head);
        let is_short = self.sizes[expr] <= LINE_SIZE;
        for (index, &operand) in operands.iter().enumerate() {
            if is_short || index == 0 && self.sizes[operand] <= LINE_SIZE {
                self.put(' ');
            } else {
                self.line(depth + 1);
            }
            self.expr(operand, depth + 1);
        }
        self.put(tail);
        self.put(')');
    }

    /// What stands before the operands of a node. What stands after them goes to `tail`.
    fn head(&self, node: &Node, tail: &mut String) -> String {
        match *node {
            Node::Cast(_, ty) | Node::Alloc(_, ty) | Node::Arg(Some(ty)) => *tail = format!(" {}", self.ty(ty)),
            Node::Get(_, index) => *tail = format!(" {index}"),
            _ => {}
        }
        let name = match *node {
            Node::Int(value) => return format!("Int {value}"),
            Node::Bool(value) => return format!("Bool {value}"),
            // An assumption may speak of another function's slot, and is then false.
            Node::Slot(slot) => {
                return self.locals.slots.get(slot).map_or("Empty".into(), |name| format!("Slot {name}"));
            }
            Node::Global(global) => return format!("Global {}", self.globals[global]),
            Node::Concat(order, ..) => return format!("Concat {order:?}"),
            Node::Call(function, _) => return format!("Call {}", self.functions[function]),
            Node::Runtime(function, _) => return format!("Runtime {}", function.name()),
            Node::Binary(op, ..) => OPERATORS.iter().find(|entry| entry.1 == op).expect("every operator has a name").0,
            Node::Arg(_) => "Arg",
            Node::Empty => "Empty",
            Node::Not(_) => "Not",
            Node::Select(..) => "Select",
            Node::Cast(..) => "Cast",
            Node::Offset(..) => "Offset",
            Node::Peek(width, _) => return format!("Peek{}", width.name()),
            Node::Read(width, _) => return format!("Read{}", width.name()),
            Node::Write(width, ..) => return format!("Write{}", width.name()),
            Node::Alloc(..) => "Alloc",
            Node::Print(_) => "Print",
            Node::Get(..) => "Get",
            Node::Single(_) => "Single",
            Node::If(..) => "If",
            Node::Switch(..) => "Switch",
            Node::Let(..) => "Let",
            Node::DoWhile(..) => "DoWhile",
            Node::Name(_) | Node::Assume(..) | Node::Do(..) | Node::Match(..) => unreachable!("has its own layout"),
        };
        name.to_owned()
    }

    /// Collects the elements of a sequence of `Single`s, if that is what `tuple` is.
    fn elements(&self, tuple: Expr, elements: &mut impl Extend<Expr>) -> bool {
        // The builder's tuples are balanced. Looking no deeper keeps a long chain of `Concat`s from being searched
        // again at each of its links.
        const DEEPEST: usize = 32;
        let mut parts = vec![(tuple, 0)];
        while let Some((part, depth)) = parts.pop() {
            match *self.program.node(part) {
                _ if depth > DEEPEST || part != tuple && self.is_shared(part) => return false,
                Node::Single(element) => elements.extend([element]),
                Node::Concat(Order::Sequential, left, right) => parts.extend([(right, depth + 1), (left, depth + 1)]),
                _ => return false,
            }
        }
        true
    }

    /// Prints an `Assume`, which as a step has no body.
    fn assume(&mut self, assumption: Assumption, body: Option<Expr>, depth: usize) {
        // An assumption that speaks of its own body uses the label ahead of its definition.
        let is_spoken_of = |body| assumption.operands().any(|operand| operand == body);
        let ahead = body.filter(|&body| is_spoken_of(body) && !self.locals.labels.contains_key(&body));
        let head = match assumption {
            Assumption::InLet(_) => "InLet".to_owned(),
            Assumption::InLoop(..) => "InLoop".to_owned(),
            Assumption::InFunc(function) => format!("InFunc {}", self.functions[function]),
            Assumption::InSwitch(case, _) => format!("InSwitch {case}"),
            Assumption::InDefault(_) => "InDefault".to_owned(),
            Assumption::InIf(branch, _) => format!("InIf {branch}"),
            Assumption::AfterWrite(..) => "AfterWrite".to_owned(),
            Assumption::Independent(iterations) => format!("Independent {iterations}"),
            Assumption::Rare => "Rare".to_owned(),
            Assumption::InRange(_, low, high) => format!("InRange {low} {high}"),
        };
        self.put(format_args!("(Assume ({head}"));
        // That is safe only once no other operand is left that may hold the body too.
        let last = assumption.operands().count().saturating_sub(1);
        let mut label = None;
        for (index, operand) in assumption.operands().enumerate() {
            if index == last && ahead == Some(operand) && !self.locals.labels.contains_key(&operand) {
                label = self.new_label(operand);
            }
            self.put(' ');
            self.expr(operand, depth + 1);
        }
        self.put(')');
        if let Some(body) = body {
            let hugs = matches!(self.program.node(body), Node::Do(..)) || self.sizes[body] <= LINE_SIZE;
            let depth = if hugs { depth } else { depth + 1 };
            if hugs {
                self.put(' ')
            } else {
                self.line(depth)
            }
            if label.is_some() { self.define(label, body, depth) } else { self.expr(body, depth) }
        }
        self.put(')');
    }

    fn steps(&mut self, steps: &[Step], result: Expr, depth: usize) {
        self.put("(Do");
        for Step { names, value } in steps {
            self.line(depth + 1);
            match *self.program.node(*value) {
                _ if !names.is_empty() => {
                    self.put(if names.len() == 1 { "(Bind " } else { "(Bind (" });
                    for name in names.clone() {
                        self.put(if name == names.start { "" } else { " " });
                        self.name(name);
                    }
                    self.put(if names.len() == 1 { " " } else { ") " });
                    self.expr(*value, depth + 1);
                    self.put(')');
                }
                Node::Assume(assumption, body)
                    if *self.program.node(body) == Node::Empty && !self.is_shared(*value) =>
                {
                    self.assume(assumption, None, depth + 1);
                }
                _ => self.expr(*value, depth + 1),
            }
        }
        self.line(depth + 1);
        self.expr(result, depth + 1);
        self.put(')');
    }

    fn cases(&mut self, index: Expr, cases: &[(i64, Expr)], default: Expr, depth: usize) {
        self.put("(Match ");
        self.expr(index, depth + 1);
        for &(case, branch) in cases {
            self.line(depth + 1);
            self.put(format_args!("({case} "));
            self.expr(branch, depth + 1);
            self.put(')');
        }
        self.line(depth + 1);
        self.expr(default, depth + 1);
        self.put(')');
    }

    fn name(&mut self, name: u32) {
        let next = self.locals.names.len();
        let number = *self.locals.names.entry(name).or_insert(next);
        self.put(format_args!("v{number}"));
    }

    fn ty(&self, ty: Type) -> String {
        self.program.types.spell(ty, usize::MAX)
    }

    fn line(&mut self, depth: usize) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", depth.min(DEEPEST_INDENT)));
    }

    fn put(&mut self, text: impl Display) {
        write!(self.out, "{text}").expect("writing to a string cannot fail");
    }
}

//! Passes of one's own. They see the program through a [`Cursor`], so that its representation can still change.

use std::fmt;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use prev_ir::BinOp;
use prev_ir::flow::{self, Function, Inst, Op, Width};
use prev_source::Span;

use crate::analysis::facts::Facts;
use crate::cache::Changed;
use crate::context::Context;
use crate::edit::define_as;

#[derive(Clone)]
pub(crate) struct OwnPass {
    pub(crate) name: &'static str,
    pub(crate) visit: Arc<dyn Fn(&mut Cursor<'_>) + Send + Sync>,
}

impl fmt::Debug for OwnPass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(out)
    }
}

/// A 64-bit word that is at hand where a [`Cursor`] stands. It cannot be kept for another place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value<'at>(flow::Value, PhantomData<fn(&'at ()) -> &'at ()>);

impl Value<'_> {
    fn of(value: flow::Value) -> Self {
        Value(value, PhantomData)
    }
}

/// What an instruction does. A condition holds if it is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction<'at> {
    /// An operator with its left and right operand. A comparison gives 0 or 1, and a divisor is never zero.
    Binary(BinOp, Value<'at>, Value<'at>),
    /// A condition, the result if it holds, and the result if it does not.
    Select(Value<'at>, Value<'at>, Value<'at>),
    /// Reads the cell at an address.
    Load(Value<'at>),
    /// An address, and what is written to its cell.
    Store(Value<'at>, Value<'at>),
    /// Calls a function of the program or of C with these arguments.
    Call(Vec<Value<'at>>),
    /// A branch on a condition. The cursor has been through both its sides.
    If(Value<'at>),
    /// A loop whose variables start as these. The cursor has been through its body.
    Loop(Vec<Value<'at>>),
    /// Anything else, such as output or an access to less than a cell.
    Other,
}

/// Stands at one instruction, knows what holds just before it, and can put others ahead of it or in its place.
///
/// See [`Options::own_pass`](crate::Options::own_pass).
pub struct Cursor<'at> {
    inst: &'at Inst,
    editor: &'at mut dyn Editor,
    function: &'at str,
    replacement: Option<Vec<flow::Value>>,
    brand: PhantomData<Value<'at>>,
}

/// Hides the lifetimes of the optimiser's own state.
trait Editor {
    fn facts(&self) -> &Facts<'_>;
    fn constant(&mut self, constant: i64) -> flow::Value;
    fn add(&mut self, op: Op, args: &[flow::Value], span: Span) -> flow::Value;
    fn remark(&self, span: Span, message: &dyn fmt::Display);
}

impl<'at> Cursor<'at> {
    /// The instruction here.
    pub fn instruction(&self) -> Instruction<'at> {
        let args: Vec<Value<'at>> = self.inst.args.iter().copied().map(Value::of).collect();
        match (self.inst.op, &args[..]) {
            (Op::Binary(op), &[left, right]) => Instruction::Binary(op, left, right),
            (Op::Select, &[condition, yes, no]) => Instruction::Select(condition, yes, no),
            (Op::Load(Width::Cell), &[address]) => Instruction::Load(address),
            (Op::Store(Width::Cell), &[address, value]) => Instruction::Store(address, value),
            (Op::If, &[condition]) => Instruction::If(condition),
            (Op::Call(_), _) => Instruction::Call(args),
            (Op::Loop, _) => Instruction::Loop(args),
            _ => Instruction::Other,
        }
    }

    /// The name of the function that it is in.
    pub fn function(&self) -> &str {
        self.function
    }

    /// Where the instruction comes from, or [`Span::NONE`].
    pub fn span(&self) -> Span {
        self.inst.span
    }

    /// The operator and the operands that give a value, if an operator does.
    pub fn definition(&self, value: Value<'at>) -> Option<(BinOp, Value<'at>, Value<'at>)> {
        self.editor.facts().defs.get(value.0).map(|(op, left, right)| (op, Value::of(left), Value::of(right)))
    }

    /// What a value can be here, given the tests, loops and calls that lead to this place.
    pub fn range(&self, value: Value<'at>) -> RangeInclusive<i64> {
        let known = self.editor.facts().of(value.0);
        known.low..=known.high
    }

    /// The one number that a value can be here.
    pub fn constant(&self, value: Value<'at>) -> Option<i64> {
        self.editor.facts().of(value.0).constant()
    }

    /// Whether a comparison holds here, if that is certain.
    pub fn decide(&self, op: BinOp, left: Value<'at>, right: Value<'at>) -> Option<bool> {
        op.is_comparison().then(|| self.editor.facts().decide(op, left.0, right.0))?
    }

    /// A number as a value.
    pub fn int(&mut self, number: i64) -> Value<'at> {
        Value::of(self.editor.constant(number))
    }

    /// Adds an operator ahead of the instruction. A divisor must not be zero there.
    pub fn binary(&mut self, op: BinOp, left: Value<'at>, right: Value<'at>) -> Value<'at> {
        Value::of(self.editor.add(Op::Binary(op), &[left.0, right.0], self.inst.span))
    }

    /// Adds a choice between two values ahead of the instruction.
    pub fn select(&mut self, condition: Value<'at>, yes: Value<'at>, no: Value<'at>) -> Value<'at> {
        Value::of(self.editor.add(Op::Select, &[condition.0, yes.0, no.0], self.inst.span))
    }

    /// Takes the instruction out, and lets these values stand for its results. A store has none.
    ///
    /// # Errors
    /// Gives the number of its results if that is another, and leaves it in.
    pub fn replace(&mut self, results: &[Value<'at>]) -> Result<(), usize> {
        if results.len() != self.inst.results.len() {
            return Err(self.inst.results.len());
        }
        self.replacement = Some(results.iter().map(|result| result.0).collect());
        Ok(())
    }

    /// Adds to [`Report::remarks`](crate::Report::remarks), if those are collected.
    pub fn remark(&self, message: impl fmt::Display) {
        self.editor.remark(self.inst.span, &message);
    }
}

struct Here<'a, 'f> {
    facts: &'a mut Facts<'f>,
    out: &'a mut Vec<Inst>,
    context: &'a Context<'a>,
}

impl Editor for Here<'_, '_> {
    fn facts(&self) -> &Facts<'_> {
        self.facts
    }

    fn constant(&mut self, constant: i64) -> flow::Value {
        self.facts.values.constant(constant)
    }

    fn add(&mut self, op: Op, args: &[flow::Value], span: Span) -> flow::Value {
        let result = self.facts.values.emit(self.out, op, args, span);
        self.facts.observe(&self.out[self.out.len() - 1]);
        result
    }

    fn remark(&self, span: Span, message: &dyn fmt::Display) {
        self.context.remark(span, message);
    }
}

pub(crate) fn run(pass: &OwnPass, function: &mut Function, context: &Context) -> Changed {
    let mut facts = context.facts_with_ranges(&mut function.values, &function.body);
    facts.rewrite(&mut function.body, &mut |facts, inst, out| {
        let editor = &mut Here { facts, out, context };
        let mut cursor =
            Cursor { inst: &inst, editor, function: &function.name, replacement: None, brand: PhantomData };
        (pass.visit)(&mut cursor);
        match cursor.replacement {
            Some(results) => define_as(out, &inst.results, &results, inst.span),
            None => out.push(inst),
        }
    });
    Changed::Yes
}

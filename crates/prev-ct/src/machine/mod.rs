//! The small-step machine over Λ, Γ, μ and κ.
//!
//! Rewriting the whole term would make each step cost its size. So the term is kept as a *focus* and the *context*
//! around it: each [`Frame`] of the context is one use of a congruence rule, and the rule that does the work applies
//! at the focus. Moving the focus changes nothing in the term, and is no step. Substitution is a table, whose names
//! are values wherever they stand. `term` puts the term together again for people to read.

mod rule;
mod term;

use std::fmt;

use cranelift_entity::SecondaryMap;
use prev_source::Diagnostic;

pub use rule::Rule;

use crate::tree::{Binary, Element, ExprId, ExprKind, Function, Loop, Role, StmtId, StmtKind, Unary, VarId};
use crate::{Argument, ArgumentError, Checked, Outcome, faults};

/// Runs a program one step at a time. It needs no proof, so bounds and indices may depend on the arguments.
#[derive(Clone, Debug)]
pub struct Machine<'a> {
    /// Λ: the functions.
    program: &'a Checked,
    /// Γ: the arrays, with those of the exposed function's parameters first.
    arrays: Vec<Vec<u8>>,
    /// μ: the defined variables. No function is active twice, so one table holds all frames.
    locals: SecondaryMap<VarId, Option<Value>>,
    /// κ.
    steps: u64,
    /// What stands for each parameter and counter.
    substituted: SecondaryMap<VarId, Option<Value>>,
    focus: Focus<'a>,
    context: Vec<Frame<'a>>,
    /// The finished arguments of all calls in the context.
    arguments: Vec<Value>,
    /// The rule of the last step, and how much of the context it was applied under.
    last: Option<(Rule, usize)>,
}

/// A number, or the place of an array in Γ. The checker has made sure that each is used as what it is.
#[derive(Clone, Copy, Debug)]
enum Value {
    Number(u64),
    Array(usize),
}

impl Value {
    fn number(self) -> u64 {
        let Value::Number(number) = self else { unreachable!("the checker lets no array stand for a number") };
        number
    }

    fn array(self) -> usize {
        let Value::Array(array) = self else { unreachable!("the checker lets no number stand for an array") };
        array
    }
}

#[derive(Clone, Copy, Debug)]
enum Focus<'a> {
    Expr(ExprId),
    Value(Value),
    Call(Call<'a>),
    Stmt(StmtId),
    /// At least one statement.
    Sequence(&'a [StmtId]),
    Rounds(Rounds<'a>),
    Skip,
}

/// A call, some of whose arguments are values.
#[derive(Clone, Copy, Debug)]
struct Call<'a> {
    callee: Callee<'a>,
    /// Where those start in [`Machine::arguments`].
    first: usize,
    pending: &'a [ExprId],
}

#[derive(Clone, Copy, Debug)]
struct Callee<'a> {
    function: &'a Function,
    /// How many arrays there were before the call. Nothing can name the later ones once it returns.
    arrays: usize,
}

/// What is left of a loop.
#[derive(Clone, Copy, Debug)]
struct Rounds<'a> {
    of: &'a Loop,
    from: u64,
    to: u64,
}

/// A term with a hole, which is written □ here.
#[derive(Clone, Copy, Debug)]
enum Frame<'a> {
    /// `□[e]`, or `□[e] := e`.
    Array(Element, Option<ExprId>),
    /// `a[□]`, or `a[□] := e`.
    Index(Element, usize, Option<ExprId>),
    /// `a[v] := □`.
    Store(Element, usize, u64),
    /// `~□`.
    Unary(Unary),
    /// `□ ⊕ e`.
    Left(Binary, ExprId),
    /// `v ⊕ □`.
    Right(Binary, u64),
    /// `f(v, …, □, e, …)`.
    Argument(Call<'a>),
    /// `□ @ e`.
    Body(Callee<'a>),
    /// `skip @ □`.
    Result(Callee<'a>),
    /// `□; s`.
    Then(&'a [StmtId]),
    /// `□; for x from v to v: s`.
    Again(Rounds<'a>),
    /// `def x := □`.
    Def(VarId),
    /// `x := □`.
    Assign(VarId),
}

impl Frame<'_> {
    /// The congruence rule that carries a step in the hole to the whole.
    fn rule(&self) -> Option<Rule> {
        Some(match self {
            Frame::Array(_, None) | Frame::Index(_, _, None) => Rule::ArrGetExpr,
            Frame::Array(_, Some(_)) | Frame::Index(_, _, Some(_)) => Rule::ArrAssignExprL,
            Frame::Store(..) => Rule::ArrAssignExprR,
            Frame::Unary(_) => Rule::UnopExpr,
            Frame::Left(..) => Rule::BinopL,
            Frame::Right(..) => Rule::BinopR,
            Frame::Argument(_) => Rule::FnExpr,
            // The rules for statements are themselves about `s @ e`.
            Frame::Body(_) => return None,
            Frame::Result(_) => Rule::SkipExpr,
            Frame::Then(_) | Frame::Again(_) => Rule::Seq,
            Frame::Def(_) => Rule::DefExpr,
            Frame::Assign(_) => Rule::AssignExpr,
        })
    }
}

/// Whether a move of the machine applied a rule, or only shifted the focus.
type Move = Result<bool, Diagnostic>;

impl<'a> Machine<'a> {
    /// A machine whose term is the call of the exposed function, with κ at 0.
    pub fn new(program: &'a Checked, arguments: Vec<Argument>) -> Result<Machine<'a>, ArgumentError> {
        program.check_arguments(&arguments)?;
        let mut arrays = Vec::new();
        let value = |argument| match argument {
            Argument::Number(number) => Value::Number(number),
            Argument::Bytes(bytes) => {
                arrays.push(bytes);
                Value::Array(arrays.len() - 1)
            }
        };
        let arguments = arguments.into_iter().map(value).collect();
        let callee = Callee { function: program.exposed(), arrays: arrays.len() };
        let focus = Focus::Call(Call { callee, first: 0, pending: &[] });
        let (locals, substituted) = (SecondaryMap::new(), SecondaryMap::new());
        Ok(Machine { program, arrays, locals, steps: 0, substituted, focus, context: vec![], arguments, last: None })
    }

    /// Takes all the steps that are left.
    ///
    /// # Errors
    /// As for [`step`](Self::step).
    pub fn run(&mut self) -> Result<Outcome, Diagnostic> {
        loop {
            if let (Focus::Value(result), []) = (self.focus, &self.context[..]) {
                return Ok(Outcome { result: result.number(), arrays: self.arrays.clone() });
            }
            self.step()?;
        }
    }

    /// Takes one step, and gives false if the term is already a value.
    ///
    /// # Errors
    /// If no rule applies: an index is out of range, a loop starts above its end, or a variable has no value. The
    /// machine stays where it is stuck.
    pub fn step(&mut self) -> Result<bool, Diagnostic> {
        self.last = None;
        loop {
            let has_stepped = match self.focus {
                Focus::Expr(expr) => self.enter_expr(expr)?,
                Focus::Call(call) => self.call(call),
                Focus::Stmt(stmt) => self.enter_stmt(stmt)?,
                Focus::Sequence([only]) => self.shift(Focus::Stmt(*only)),
                Focus::Sequence(stmts) => self.descend(Frame::Then(&stmts[1..]), Focus::Stmt(stmts[0])),
                Focus::Rounds(rounds) => self.round(rounds),
                Focus::Skip => self.leave_skip(),
                Focus::Value(value) => {
                    let Some(frame) = self.context.pop() else { return Ok(false) };
                    self.fill(frame, value).inspect_err(|_| self.context.push(frame))?
                }
            };
            if has_stepped {
                return Ok(true);
            }
        }
    }

    /// κ: how many of the steps so far have counted.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The derivation of the last step: the congruence rules from the outside in, then the rule that did the work.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        let around = &self.context[..self.last.map_or(0, |(_, depth)| depth)];
        around.iter().filter_map(Frame::rule).chain(self.last.map(|(rule, _)| rule))
    }

    /// The term on one line. The arrays of Γ are written `$0`, `$1` and so on.
    pub fn term(&self) -> impl fmt::Display {
        fmt::from_fn(|out| term::write(self, out))
    }

    fn enter_expr(&mut self, id: ExprId) -> Move {
        let expr = &self.program.exprs[id];
        Ok(match expr.kind {
            ExprKind::Name(var) if self.program.vars[var].role == Role::Defined => {
                let value = self.locals[var].ok_or_else(|| faults::undefined(&self.program.vars[var], expr.span))?;
                self.count(Rule::Var, Focus::Value(value))
            }
            ExprKind::Name(_) | ExprKind::Number(_) => self.shift(Focus::Value(self.value(id))),
            ExprKind::Array(ref literal) => {
                self.arrays.push(literal.cells(|byte| byte));
                self.shift(Focus::Value(Value::Array(self.arrays.len() - 1)))
            }
            ExprKind::Get(element) => self.descend(Frame::Array(element, None), Focus::Expr(element.array)),
            ExprKind::Unary(op, operand) => self.descend(Frame::Unary(op), Focus::Expr(operand)),
            ExprKind::Binary(op, left, right) => self.descend(Frame::Left(op, right), Focus::Expr(left)),
            ExprKind::Call(function, ref pending) => {
                let callee = Callee { function: &self.program.functions[function], arrays: self.arrays.len() };
                self.shift(Focus::Call(Call { callee, first: self.arguments.len(), pending }))
            }
        })
    }

    /// Of a number or a substituted name.
    fn value(&self, id: ExprId) -> Value {
        match self.program.exprs[id].kind {
            ExprKind::Number(number) => Value::Number(number),
            ExprKind::Name(var) => self.substituted[var].expect("its function or loop has been entered"),
            _ => unreachable!("the checker lets nothing else be a bound"),
        }
    }

    fn call(&mut self, call: Call<'a>) -> bool {
        if let [next, pending @ ..] = call.pending {
            return self.descend(Frame::Argument(Call { pending, ..call }), Focus::Expr(*next));
        }
        let function = call.callee.function;
        for (&param, value) in function.params.iter().zip(self.arguments.drain(call.first..)) {
            self.substituted[param] = Some(value);
        }
        self.count(Rule::FnCall, Focus::Stmt(function.body));
        self.context.push(Frame::Body(call.callee));
        true
    }

    fn enter_stmt(&mut self, id: StmtId) -> Move {
        let stmt = &self.program.stmts[id];
        Ok(match stmt.kind {
            StmtKind::Skip => self.shift(Focus::Skip),
            StmtKind::Sequence(ref stmts) => self.shift(Focus::Sequence(stmts)),
            StmtKind::Def(var, value) => self.descend(Frame::Def(var), Focus::Expr(value)),
            StmtKind::Assign(var, value) => self.descend(Frame::Assign(var), Focus::Expr(value)),
            StmtKind::Store(to, value) => self.descend(Frame::Array(to, Some(value)), Focus::Expr(to.array)),
            StmtKind::For(ref of) => {
                let (from, to) = (self.value(of.from).number(), self.value(of.to).number());
                if from > to {
                    return Err(faults::backward_loop(stmt.span, from, to));
                }
                self.shift(Focus::Rounds(Rounds { of, from, to }))
            }
        })
    }

    fn round(&mut self, rounds: Rounds<'a>) -> bool {
        if rounds.from == rounds.to {
            return self.apply(Rule::ForBase, Focus::Skip);
        }
        self.substituted[rounds.of.counter] = Some(Value::Number(rounds.from));
        self.count(Rule::For, Focus::Stmt(rounds.of.body));
        self.context.push(Frame::Again(Rounds { from: rounds.from + 1, ..rounds }));
        true
    }

    fn leave_skip(&mut self) -> bool {
        match self.context.pop() {
            Some(Frame::Then(rest)) => self.apply(Rule::SeqSkip, Focus::Sequence(rest)),
            Some(Frame::Again(rounds)) => self.apply(Rule::SeqSkip, Focus::Rounds(rounds)),
            Some(Frame::Body(callee)) => self.descend(Frame::Result(callee), Focus::Expr(callee.function.result)),
            _ => unreachable!("a statement stands in a sequence or before `@`"),
        }
    }

    /// Goes on with a frame whose hole has become a value.
    fn fill(&mut self, frame: Frame<'a>, value: Value) -> Move {
        let number = |number| Focus::Value(Value::Number(number));
        Ok(match frame {
            Frame::Array(at, stored) => self.descend(Frame::Index(at, value.array(), stored), Focus::Expr(at.index)),
            Frame::Index(at, array, None) => {
                let byte = *self.byte(at, array, value.number())?;
                self.count(Rule::ArrGetVal, number(byte.into()))
            }
            Frame::Index(at, array, Some(stored)) => {
                self.descend(Frame::Store(at, array, value.number()), Focus::Expr(stored))
            }
            Frame::Store(at, array, index) => {
                *self.byte(at, array, index)? = value.number() as u8;
                self.count(Rule::ArrAssignVal, Focus::Skip)
            }
            Frame::Unary(op) => self.count(Rule::UnopVal, number(op.apply(value.number()))),
            Frame::Left(op, right) => self.descend(Frame::Right(op, value.number()), Focus::Expr(right)),
            Frame::Right(op, left) => self.count(Rule::BinopVal, number(op.apply(left, value.number()))),
            Frame::Argument(call) => {
                self.arguments.push(value);
                self.shift(Focus::Call(call))
            }
            Frame::Result(callee) => {
                callee.function.defined.iter().for_each(|&var| self.locals[var] = None);
                self.arrays.truncate(callee.arrays);
                self.apply(Rule::SkipVal, Focus::Value(value))
            }
            Frame::Def(var) if matches!(value, Value::Array(_)) => {
                match self.locals[var] {
                    // Nothing can name the array of an earlier round any more, so the new one takes its place.
                    Some(old) => drop(self.arrays.swap_remove(old.array())),
                    None => self.locals[var] = Some(value),
                }
                self.count(Rule::DefArr, Focus::Skip)
            }
            Frame::Def(var) => self.set(Rule::DefVal, var, value),
            Frame::Assign(var) => self.set(Rule::AssignVal, var, value),
            Frame::Body(_) | Frame::Then(_) | Frame::Again(_) => unreachable!("these hold statements"),
        })
    }

    fn byte(&mut self, at: Element, array: usize, index: u64) -> Result<&mut u8, Diagnostic> {
        let byte = usize::try_from(index).ok().and_then(|index| self.arrays[array].get_mut(index));
        byte.ok_or_else(|| self.program.out_of_range(at, index))
    }

    fn set(&mut self, rule: Rule, var: VarId, value: Value) -> bool {
        self.locals[var] = Some(value);
        self.count(rule, Focus::Skip)
    }

    /// Ends a step by a rule that adds 1 to κ.
    fn count(&mut self, rule: Rule, result: Focus<'a>) -> bool {
        self.steps += 1;
        self.apply(rule, result)
    }

    /// Ends a step.
    fn apply(&mut self, rule: Rule, result: Focus<'a>) -> bool {
        (self.last, self.focus) = (Some((rule, self.context.len())), result);
        true
    }

    fn descend(&mut self, frame: Frame<'a>, hole: Focus<'a>) -> bool {
        self.context.push(frame);
        self.shift(hole)
    }

    fn shift(&mut self, focus: Focus<'a>) -> bool {
        self.focus = focus;
        false
    }
}

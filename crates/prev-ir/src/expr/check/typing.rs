//! The typing rules.
//!
//! An expression pushes the types of its cells on a stack, so no tuple type is ever built. A shared expression is
//! checked anew at each place, since its argument may differ; a budget keeps that from taking exponential time,
//! here and in everything that walks the program afterwards.

use std::sync::atomic::{AtomicUsize, Ordering};

use prev_source::internal::deep;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::error::{Mistake, Problem};
use crate::expr::{Function, Node, Step, TypeData};
use crate::naming::first_repeat;
use crate::shared::Width;
use crate::{BinOp, Expr, Program, Type};

/// How many expressions may be visited, and cells pushed, in the whole program.
pub(super) fn budget(program: &Program) -> usize {
    (4 << 20) + 32 * program.nodes.len()
}

/// Checks the bodies of a large program in parallel. If this does not say that all is well, they are to be checked in
/// order, so that the budget always runs out in the same function.
pub(super) fn all_pass(program: &Program) -> bool {
    let left = AtomicUsize::new(budget(program));
    let passes = |function: &Function| {
        let before = left.load(Ordering::Relaxed);
        let mut after = before;
        let spend = |spent| left.try_update(Ordering::Relaxed, Ordering::Relaxed, |it| rest(it, spent)).is_ok();
        function
            .body
            .is_none_or(|body| check_body(program, function, body, &mut after).is_ok() && spend(before - after))
    };
    program.is_worth_threads() && program.functions.values().as_slice().par_iter().all(passes)
}

fn rest(budget: usize, spent: usize) -> Option<usize> {
    budget.checked_sub(spent).filter(|&rest| rest > 0)
}

pub(super) fn check_body(
    program: &Program,
    function: &Function,
    body: Expr,
    budget: &mut usize,
) -> Result<(), Problem> {
    let mut typer = Typer::new(program, function, *budget);
    typer.arguments.extend_from_slice(program.types.cells(&function.argument));
    typer.argument = Some(Value { start: 0, is_tuple: program.types.is_tuple(function.argument) });
    let outcome = typer.expect(body, function.result).and_then(|()| typer.check_claims());
    *budget = typer.budget;
    match outcome {
        Err(Stop::Wrong(problem)) => Err(*problem),
        _ => Ok(()),
    }
}

/// Whether `expr` is well typed where the argument and the names have these cells.
pub(crate) fn fits(program: &Program, function: &Function, expr: Expr, argument: &[Type], names: &[Type]) -> bool {
    let fits_as = |is_tuple| {
        let mut typer = Typer::new(program, function, budget(program));
        typer.arguments.extend_from_slice(argument);
        typer.argument = Some(Value { start: 0, is_tuple });
        typer.names = names.iter().copied().map(Some).collect();
        typer.infer(expr).is_ok()
    };
    fits_as(true) || argument.len() == 1 && fits_as(false)
}

/// A value whose cells run from `start` to the end of their stack.
#[derive(Clone, Copy)]
struct Value {
    start: usize,
    is_tuple: bool,
}

enum Stop {
    Wrong(Box<Problem>),
    /// An assumption's expression uses an argument or a name whose type only a run can tell.
    Unknown,
}

type Checked<T> = Result<T, Stop>;

struct Typer<'a> {
    program: &'a Program,
    function: &'a Function,
    budget: usize,
    stack: Vec<Type>,
    /// The arguments of the enclosing bindings.
    arguments: Vec<Type>,
    /// The innermost of them, unless it is unknown.
    argument: Option<Value>,
    /// The type of each name that is in scope.
    names: Vec<Option<Type>>,
    /// The expressions that assumptions speak of, still to be checked.
    claims: Vec<Expr>,
    in_claim: bool,
}

impl<'a> Typer<'a> {
    fn new(program: &'a Program, function: &'a Function, budget: usize) -> Self {
        let (stack, arguments, claims) = (Vec::new(), Vec::new(), Vec::new());
        let names = vec![None; function.names as usize];
        Typer { program, function, budget, stack, arguments, argument: None, names, claims, in_claim: false }
    }

    /// Checks the expressions of assumptions as far as that can be done without knowing where they ran.
    fn check_claims(&mut self) -> Checked<()> {
        if self.claims.is_empty() {
            return Ok(());
        }
        // Most are parts of the body, and have been checked there.
        let mut seen = FxHashSet::default();
        let mut parts = Vec::from_iter(self.function.body);
        while let Some(part) = parts.pop() {
            if seen.insert(part) {
                self.program.node(part).for_each_operand(|operand| parts.push(operand));
            }
        }
        self.in_claim = true;
        while let Some(claim) = self.claims.pop() {
            self.argument = None;
            if seen.insert(claim)
                && let Err(wrong @ Stop::Wrong(_)) = self.infer(claim)
            {
                return Err(wrong);
            }
        }
        Ok(())
    }

    /// Pushes the cells of the expression's type.
    fn infer(&mut self, expr: Expr) -> Checked<Value> {
        self.spend(1, expr)?;
        let start = self.stack.len();
        let is_tuple = deep(|| self.apply_rule(expr))?;
        Ok(Value { start, is_tuple })
    }

    /// Pushes the cells of the expression's type, and tells whether it is a tuple.
    fn apply_rule(&mut self, expr: Expr) -> Checked<bool> {
        let program = self.program;
        let ty = match *program.node(expr) {
            Node::Int(_) => Type::INT,
            Node::Bool(_) => Type::BOOL,
            Node::Empty => Type::EMPTY,
            Node::Global(_) => Type::ADDRESS,
            Node::Slot(slot) if self.function.slots.is_valid(slot) => Type::ADDRESS,
            Node::Slot(_) => return self.wrong(expr, Mistake::Declaration("this slot belongs to another function")),
            Node::Name(name) => match self.names.get(name as usize) {
                Some(&Some(ty)) => ty,
                _ if self.in_claim => return Err(Stop::Unknown),
                _ => return self.wrong(expr, Mistake::Declaration("this name is used outside the `Do` that binds it")),
            },
            Node::Binary(op, left, right) => self.binary(op, left, right)?,
            Node::Not(operand) => self.expect(operand, Type::BOOL).map(|()| Type::BOOL)?,
            Node::Select(condition, yes, no) => {
                self.expect(condition, Type::BOOL)?;
                let ty = self.cell(yes)?;
                self.expect(no, ty).map(|()| ty)?
            }
            Node::Cast(_, ty) if program.types.is_tuple(ty) => {
                return self.mismatch(expr, "a cast to a type of one cell", self.spell(ty));
            }
            Node::Cast(operand, ty) => self.cell(operand).map(|_| ty)?,
            Node::Offset(pointer, bytes) => {
                let (ty, _) = self.pointer(pointer)?;
                self.expect(bytes, Type::INT).map(|()| ty)?
            }
            Node::Read(width, pointer) | Node::Peek(width, pointer) => self.target(width, pointer)?,
            Node::Write(width, pointer, value) => {
                let target = self.target(width, pointer)?;
                self.expect(value, target).map(|()| Type::EMPTY)?
            }
            Node::Print(operand) => {
                self.cell_that(operand, "`IntT` or `BoolT`", |ty| ty == Type::INT || ty == Type::BOOL)?;
                Type::EMPTY
            }
            Node::Alloc(count, element) => {
                self.expect(count, Type::INT)?;
                program.types.pointer_to(element).expect("building an `Alloc` interns its type")
            }
            Node::Get(tuple, index) => self.get(expr, tuple, index as usize)?,
            Node::Call(callee, argument) => {
                self.expect(argument, program.functions[callee].argument)?;
                program.functions[callee].result
            }
            Node::Runtime(callee, arguments) => {
                let value = self.infer(arguments)?;
                self.count(arguments, value, callee.arity())?;
                self.stack.truncate(value.start);
                if callee.has_result() { Type::INT } else { Type::EMPTY }
            }
            Node::Arg(claimed) => return self.arg(expr, claimed),
            Node::Single(element) => return self.cell(element).map(|ty| self.stack.push(ty)).map(|()| true),
            Node::Concat(_, left, right) => return self.tuple(left).and_then(|_| self.tuple(right)).map(|_| true),
            Node::If(condition, yes, no) => {
                self.expect(condition, Type::BOOL)?;
                return self.branches(expr, [yes, no].into_iter());
            }
            Node::Switch(index, ref branches) => {
                self.expect(index, Type::INT)?;
                return self.branches(expr, branches.iter().copied());
            }
            Node::Match(index, ref cases, default) => {
                self.expect(index, Type::INT)?;
                if let Some(case) = first_repeat(cases.iter().map(|case| case.0)) {
                    return self.wrong(expr, Mistake::RepeatedCase(case));
                }
                return self.branches(expr, cases.iter().map(|case| case.1).chain([default]));
            }
            Node::Let(input, body) => return self.let_in(input, body),
            Node::DoWhile(input, body) => return self.do_while(input, body),
            Node::Do(ref steps, result) => return self.steps(steps, result),
            Node::Assume(assumption, body) => {
                self.claims.extend(assumption.operands());
                return Ok(self.infer(body)?.is_tuple);
            }
        };
        let cells = program.types.cells(&ty);
        self.spend(cells.len().saturating_sub(1), expr)?;
        self.stack.extend_from_slice(cells);
        Ok(program.types.is_tuple(ty))
    }

    fn arg(&mut self, expr: Expr, claimed: Option<Type>) -> Checked<bool> {
        let argument = self.claimed_argument(expr, claimed)?;
        self.spend(self.arguments.len() - argument.start, expr)?;
        self.stack.extend_from_slice(&self.arguments[argument.start..]);
        Ok(argument.is_tuple)
    }

    fn claimed_argument(&self, expr: Expr, claimed: Option<Type>) -> Checked<Value> {
        let argument = self.argument.ok_or(Stop::Unknown)?;
        match claimed {
            Some(ty) => self.same(expr, &self.arguments[argument.start..], argument.is_tuple, ty).map(|()| argument),
            None => Ok(argument),
        }
    }

    fn binary(&mut self, op: BinOp, left: Expr, right: Expr) -> Checked<Type> {
        let ty = match op {
            _ if op.is_comparison() => self.cell(left)?,
            BinOp::And | BinOp::Or | BinOp::Xor => {
                self.cell_that(left, "`IntT` or `BoolT`", |ty| ty == Type::INT || ty == Type::BOOL)?
            }
            _ => self.expect(left, Type::INT).map(|()| Type::INT)?,
        };
        self.expect(right, ty)?;
        Ok(if op.is_comparison() { Type::BOOL } else { ty })
    }

    fn get(&mut self, expr: Expr, tuple: Expr, index: usize) -> Checked<Type> {
        let start = self.stack.len();
        let cells = match (self.program.node(tuple), self.argument) {
            // Reading one cell of a wide argument must not copy the others.
            (&Node::Arg(claimed), Some(Value { is_tuple: true, .. })) => {
                &self.arguments[self.claimed_argument(tuple, claimed)?.start..]
            }
            _ => self.tuple(tuple).map(|_| &self.stack[start..])?,
        };
        let (element, length) = (cells.get(index).copied(), cells.len());
        self.stack.truncate(start);
        element.map_or_else(|| self.wrong(expr, Mistake::NoElement { index, length }), Ok)
    }

    fn branches(&mut self, expr: Expr, mut branches: impl Iterator<Item = Expr>) -> Checked<bool> {
        let Some(first) = branches.next() else { return self.wrong(expr, Mistake::NoBranch) };
        let first = self.infer(first)?;
        for branch in branches {
            let other = self.infer(branch)?;
            let (wanted, found) = self.stack[first.start..].split_at(other.start - first.start);
            if wanted != found || first.is_tuple != other.is_tuple {
                let wanted = format!("{}, as in the first branch", self.spell_cells(wanted, first.is_tuple));
                return self.mismatch(branch, &wanted, self.spell_cells(found, other.is_tuple));
            }
            self.stack.truncate(other.start);
        }
        Ok(first.is_tuple)
    }

    fn let_in(&mut self, input: Expr, body: Expr) -> Checked<bool> {
        let length = self.arguments.len();
        let (added, argument) = match (self.program.extension(input), self.argument) {
            (Some(added), Some(argument @ Value { is_tuple: true, .. })) => (self.tuple(added)?, argument),
            _ => self.infer(input).map(|input| (input, Value { start: length, ..input }))?,
        };
        self.arguments.extend(self.stack.drain(added.start..));
        let result = self.with_argument(argument, body)?;
        self.arguments.truncate(length);
        Ok(result.is_tuple)
    }

    fn do_while(&mut self, input: Expr, body: Expr) -> Checked<bool> {
        let input = self.infer(input)?;
        let argument = Value { start: self.arguments.len(), ..input };
        self.arguments.extend_from_slice(&self.stack[input.start..]);
        let iteration = self.with_argument(argument, body)?;
        self.arguments.truncate(argument.start);
        let (cells, found) = self.stack[input.start..].split_at(iteration.start - input.start);
        if !iteration.is_tuple || found.split_first() != Some((&Type::BOOL, cells)) {
            let wanted = self.spell_cells(&[&[Type::BOOL], cells].concat(), true);
            let wanted = format!("{wanted}, a condition and the next argument");
            return self.mismatch(body, &wanted, self.spell_cells(found, iteration.is_tuple));
        }
        self.stack.truncate(iteration.start);
        Ok(input.is_tuple)
    }

    fn steps(&mut self, steps: &[Step], result: Expr) -> Checked<bool> {
        for step in steps {
            let value = self.infer(step.value)?;
            self.count(step.value, value, step.names.len())?;
            if step.names.end as usize > self.names.len() {
                return self.wrong(step.value, Mistake::Declaration("this step belongs to another function"));
            }
            step.names.clone().rev().for_each(|name| self.names[name as usize] = self.stack.pop());
        }
        let result = self.infer(result)?;
        steps.iter().flat_map(|step| step.names.clone()).for_each(|name| self.names[name as usize] = None);
        Ok(result.is_tuple)
    }

    fn with_argument(&mut self, argument: Value, body: Expr) -> Checked<Value> {
        let outer = self.argument.replace(argument);
        let result = self.infer(body);
        self.argument = outer;
        result
    }
}

/// Demands on an operand. Only `tuple` and `count` leave its cells on the stack.
impl Typer<'_> {
    fn expect(&mut self, expr: Expr, wanted: Type) -> Checked<()> {
        let value = self.infer(expr)?;
        self.same(expr, &self.stack[value.start..], value.is_tuple, wanted)?;
        self.stack.truncate(value.start);
        Ok(())
    }

    fn same(&self, expr: Expr, cells: &[Type], is_tuple: bool, wanted: Type) -> Checked<()> {
        let types = &self.program.types;
        if types.is_tuple(wanted) == is_tuple && types.cells(&wanted) == cells {
            return Ok(());
        }
        self.mismatch(expr, &self.spell(wanted), self.spell_cells(cells, is_tuple))
    }

    fn cell(&mut self, expr: Expr) -> Checked<Type> {
        self.cell_that(expr, "an integer, a boolean or a pointer", |_| true)
    }

    fn cell_that(&mut self, expr: Expr, wanted: &str, suits: impl Fn(Type) -> bool) -> Checked<Type> {
        let value = self.infer(expr)?;
        match self.stack[value.start..] {
            [ty] if !value.is_tuple && suits(ty) => {
                self.stack.pop();
                Ok(ty)
            }
            ref cells => self.mismatch(expr, wanted, self.spell_cells(cells, value.is_tuple)),
        }
    }

    /// The type of a pointer, and of what it points to.
    fn pointer(&mut self, expr: Expr) -> Checked<(Type, Type)> {
        let ty = self.cell_that(expr, "a pointer", |_| true)?;
        match *self.program.types.get(ty) {
            TypeData::Pointer(target) => Ok((ty, target)),
            _ => self.mismatch(expr, "a pointer", self.spell(ty)),
        }
    }

    /// The type of what an access through `pointer` reads or writes.
    fn target(&mut self, width: Width, pointer: Expr) -> Checked<Type> {
        let (_, target) = self.pointer(pointer)?;
        Ok(if width == Width::Cell { target } else { Type::INT })
    }

    fn tuple(&mut self, expr: Expr) -> Checked<Value> {
        let value = self.infer(expr)?;
        if value.is_tuple { Ok(value) } else { self.mismatch(expr, "a tuple", self.spell(self.stack[value.start])) }
    }

    fn count(&self, expr: Expr, value: Value, wanted: usize) -> Checked<()> {
        let found = || self.spell_cells(&self.stack[value.start..], value.is_tuple);
        match wanted {
            _ if self.stack.len() - value.start == wanted => Ok(()),
            0 => self.mismatch(expr, "`(TupleT)`", found()),
            1 => self.mismatch(expr, "one cell", found()),
            _ => self.mismatch(expr, &format!("a tuple of {wanted} cells"), found()),
        }
    }
}

/// Failing.
impl Typer<'_> {
    fn spend(&mut self, work: usize, expr: Expr) -> Checked<()> {
        self.budget = self.budget.saturating_sub(work);
        if self.budget > 0 {
            return Ok(());
        }
        self.wrong(expr, Mistake::Limit("the program is too large once its shared expressions and tuples are unfolded"))
    }

    #[cold]
    fn wrong<T>(&self, expr: Expr, mistake: Mistake) -> Checked<T> {
        Err(Stop::Wrong(Box::new(mistake.at(self.program.span_of(expr)))))
    }

    #[cold]
    fn mismatch<T>(&self, expr: Expr, wanted: &str, found: String) -> Checked<T> {
        self.wrong(expr, Mistake::Type { wanted: wanted.to_owned(), found })
    }

    fn spell(&self, ty: Type) -> String {
        format!("`{}`", self.program.types.spell(ty, 60))
    }

    fn spell_cells(&self, cells: &[Type], is_tuple: bool) -> String {
        const SHOWN: usize = 8;
        if !is_tuple {
            return self.spell(cells[0]);
        }
        let shown: String =
            cells.iter().take(SHOWN).map(|&ty| format!(" {}", self.program.types.spell(ty, 30))).collect();
        format!("`(TupleT{shown}{})`", if cells.len() > SHOWN { " ..." } else { "" })
    }
}

//! The meaning of each expression and statement.

use std::collections::BTreeSet;

use prev_sema::{Analysis, Builtin, TypeKind};
use prev_source::Span;
use prev_source::internal::deep;
use prev_syntax::{Ast, DeclId, DeclKind, ExprId, ExprKind, InfixOp, PrefixOp, StmtId, StmtKind};
use rustc_hash::FxHashMap;

use super::memory::{CELL, Cell, Memory, Origin, Placement};
use super::{End, Liberty, Run};

const DEEPEST_CALL: usize = 5000;

pub(super) fn run(ast: &Ast, analysis: &Analysis, input: &[u8], fuel: u64, placement: Placement) -> Run {
    let mut variables: FxHashMap<Option<DeclId>, Vec<DeclId>> = FxHashMap::default();
    for decl in ast.all_declarations() {
        if matches!(ast[decl].kind, DeclKind::Variable(_) | DeclKind::Parameter(_)) {
            variables.entry(analysis.owner(decl)).or_default().push(decl);
        }
    }
    let (output, liberties, first_values) = (Vec::new(), BTreeSet::new(), FxHashMap::default());
    let run = Run { output, end: End::Unknown, liberties, steps: 0, first_values };
    let (memory, (addresses, strings)) = (Memory::new(placement), Default::default());
    let mut walk =
        Walk { ast, analysis, variables: &variables, input, fuel, memory, addresses, strings, depth: 0, run };
    let end = walk.main().map_or_else(|end| end, End::Exit);
    Run { end, ..walk.run }
}

/// What is wanted of a place. The end of an array has an address, but no cell.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Address,
    Cell,
}

struct Walk<'a> {
    ast: &'a Ast,
    analysis: &'a Analysis,
    /// The variables and parameters of each function, and of the outermost scope.
    variables: &'a FxHashMap<Option<DeclId>, Vec<DeclId>>,
    input: &'a [u8],
    fuel: u64,
    memory: Memory,
    /// Functions are not values, so a name always means its variable in the latest call that has not returned.
    addresses: FxHashMap<DeclId, i64>,
    strings: FxHashMap<ExprId, i64>,
    depth: usize,
    run: Run,
}

impl<'a> Walk<'a> {
    fn main(&mut self) -> Result<u8, End> {
        let ast = self.ast;
        let is_main = |&decl: &DeclId| {
            &ast[ast[decl].name.name] == "main" && matches!(ast[decl].kind, DeclKind::Function { body: Some(_), .. })
        };
        let main = ast.declarations().iter().copied().find(is_main).ok_or(End::NoMain)?;
        self.enter(None)?;
        let result = self.call(main, &[], Span::NONE)?;
        Ok(if matches!(self.analysis.kind(self.analysis.declared_type(main)), TypeKind::Int) {
            result as u8
        } else {
            0
        })
    }

    fn kind(&self, expr: ExprId) -> &'a TypeKind {
        self.analysis.kind(self.analysis.type_of(expr))
    }

    fn note(&mut self, is_taken: bool, liberty: Liberty) {
        self.run.liberties.extend(is_taken.then_some(liberty));
    }

    /// Makes the variables of a function, and gives each with the address that it had before.
    fn enter(&mut self, function: Option<DeclId>) -> Result<Vec<(DeclId, i64)>, End> {
        let variables = self.variables.get(&function).into_iter().flatten();
        let make = |&variable: &DeclId| {
            let cells = self.analysis.cells(self.analysis.declared_type(variable));
            self.run.steps = self.run.steps.saturating_add(cells / 16);
            let address = self.memory.allocate(Origin::Variable, cells)?;
            Ok((variable, self.addresses.insert(variable, address).unwrap_or(0)))
        };
        variables.map(make).collect()
    }

    fn call(&mut self, function: DeclId, arguments: &[i64], at: Span) -> Result<i64, End> {
        let DeclKind::Function { parameters, body: Some(body), .. } = &self.ast[function].kind else {
            return self.builtin(function, arguments.first().copied().unwrap_or(0), at);
        };
        if self.depth == DEEPEST_CALL {
            return Err(End::Unknown);
        }
        let hidden = self.enter(Some(function))?;
        for (parameter, &value) in parameters.iter().zip(arguments) {
            *self.memory.cell(self.addresses[parameter], at)? = Cell { value, is_set: true };
        }
        self.depth += 1;
        let result = self.value(*body)?;
        self.depth -= 1;
        for (variable, earlier) in hidden {
            let own = self.addresses.insert(variable, earlier).unwrap_or(0);
            self.memory.release(own, Origin::Variable);
        }
        Ok(result)
    }

    fn builtin(&mut self, function: DeclId, argument: i64, at: Span) -> Result<i64, End> {
        let builtin = self.analysis.builtin(function).ok_or(End::Unknown)?;
        self.note(builtin != Builtin::PutChar, Liberty::Runtime);
        match builtin {
            Builtin::PutChar => {
                self.note(!matches!(argument, 10 | 32..=126), Liberty::OddChar);
                self.run.output.push(argument as u8);
            }
            Builtin::PutInt => self.run.output.extend(argument.to_string().bytes()),
            Builtin::PutString => {
                let mut address = argument;
                while let byte @ 1.. = self.memory.cell(address, at)?.value as u8 {
                    self.run.output.push(byte);
                    (address, self.run.steps) = (address + CELL, self.run.steps + 1);
                }
            }
            Builtin::GetChar => {
                let byte = self.input.split_off_first().map_or(-1, |&byte| i64::from(byte));
                let is_char = matches!(self.analysis.kind(self.analysis.declared_type(function)), TypeKind::Char);
                return Ok(if is_char { byte & 255 } else { byte });
            }
            Builtin::GetInt => return self.read_integer(),
            Builtin::Exit => return Err(End::Exit(argument as u8)),
        }
        Ok(0)
    }

    /// What comes of anything but a plain number is left to the runtime.
    fn read_integer(&mut self) -> Result<i64, End> {
        let rest = self.input.trim_ascii_start();
        let is_part = |&(index, byte): &(usize, &u8)| byte.is_ascii_digit() || (index, *byte) == (0, b'-');
        let (number, after) = rest.split_at(rest.iter().enumerate().take_while(is_part).count());
        self.input = after;
        if rest.is_empty() { Ok(0) } else { String::from_utf8_lossy(number).parse().map_err(|_| End::Unknown) }
    }

    fn statement(&mut self, statement: StmtId) -> Result<i64, End> {
        match &self.ast[statement].kind {
            StmtKind::Expr(expr) => return self.value(*expr),
            StmtKind::Assign(target, value) => {
                let (address, value) = (self.address(*target, Reach::Cell)?, self.value(*value)?);
                *self.memory.cell(address, self.ast[*target].span)? = Cell { value, is_set: true };
            }
            StmtKind::If(arms, otherwise) => {
                for arm in arms {
                    if self.value(arm.condition)? != 0 {
                        return deep(|| self.statement(arm.body));
                    }
                }
                deep(|| self.statement(*otherwise))?;
            }
            StmtKind::While(condition, body) => {
                while self.value(*condition)? != 0 {
                    deep(|| self.statement(*body))?;
                }
            }
        }
        Ok(0)
    }

    fn value(&mut self, expr: ExprId) -> Result<i64, End> {
        self.run.steps += 1;
        if self.run.steps > self.fuel {
            return Err(End::Unknown);
        }
        let value = deep(|| self.evaluate(expr))?;
        self.run.first_values.entry(expr).or_insert(value);
        Ok(value)
    }

    fn evaluate(&mut self, expr: ExprId) -> Result<i64, End> {
        let (ast, at) = (self.ast, self.ast[expr].span);
        Ok(match &ast[expr].kind {
            ExprKind::None | ExprKind::Nil | ExprKind::Error => 0,
            ExprKind::Bool(value) => i64::from(*value),
            ExprKind::Int(value) => *value,
            ExprKind::Char(value) => i64::from(*value),
            ExprKind::String(text) => self.string(expr, text)?,
            ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Deref(_) | ExprKind::Component(..) => {
                self.load(expr)?
            }
            ExprKind::Call(_, arguments) => {
                let arguments: Vec<i64> = arguments.iter().map(|&it| self.value(it)).collect::<Result<_, _>>()?;
                self.call(self.analysis.binding(expr).ok_or(End::Unknown)?, &arguments, at)?
            }
            ExprKind::Prefix(op, operand) => self.prefix(*op, *operand, at)?,
            ExprKind::Infix(first, chain) => {
                let is_order = !matches!(chain[0].op, InfixOp::Eq | InfixOp::Ne);
                self.note(is_order && matches!(self.kind(*first), TypeKind::Pointer(_)), Liberty::Addresses);
                let mut left = self.value(*first)?;
                for operation in chain {
                    let right = self.value(operation.operand)?;
                    left = self.infix(operation.op, left, right, operation.span)?;
                }
                left
            }
            ExprKind::Cast(operand, _) => self.cast(*operand, self.kind(expr))?,
            ExprKind::Enclosed(inner) => self.value(*inner)?,
            ExprKind::Block(statements) => statements.iter().try_fold(0, |_, &statement| self.statement(statement))?,
            ExprKind::Where(body, declarations) => {
                let value = self.value(*body)?;
                let addresses = declarations.iter().filter_map(|decl| self.addresses.get(decl));
                addresses.for_each(|&address| self.memory.unset(address));
                value
            }
        })
    }

    /// Only the first char is sure to be where prevc has it, so the others count as not set.
    fn string(&mut self, expr: ExprId, text: &str) -> Result<i64, End> {
        if !self.strings.contains_key(&expr) {
            let start = self.memory.allocate(Origin::String, text.len() as u64 + 1)?;
            for (byte, index) in text.bytes().zip(0..) {
                *self.memory.cell(start + index * CELL, Span::NONE)? = Cell { value: byte.into(), is_set: index == 0 };
            }
            self.strings.insert(expr, start);
        }
        Ok(self.strings[&expr])
    }

    fn load(&mut self, place: ExprId) -> Result<i64, End> {
        let (address, kind) = (self.address(place, Reach::Cell)?, self.kind(place));
        if kind.is_aggregate() || matches!(kind, TypeKind::Void) {
            return Ok(0);
        }
        let Cell { value, is_set } = *self.memory.cell(address, self.ast[place].span)?;
        self.note(!is_set, Liberty::UnsetValue);
        Ok(match kind {
            TypeKind::Char => value & 255,
            TypeKind::Bool => i64::from(value != 0),
            _ => value,
        })
    }

    fn address(&mut self, place: ExprId, reach: Reach) -> Result<i64, End> {
        let (ast, analysis) = (self.ast, self.analysis);
        let cells_after = |start: i64, cells: i64| {
            cells.checked_mul(CELL).and_then(|bytes| start.checked_add(bytes)).ok_or(End::Unknown)
        };
        deep(|| match ast[place].kind {
            ExprKind::Name(_) => analysis.binding(place).map(|decl| self.addresses[&decl]).ok_or(End::Unknown),
            ExprKind::Enclosed(inner) => self.address(inner, reach),
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Component(record, name) => {
                let field = analysis.field(analysis.type_of(record), name.name).ok_or(End::Unknown)?;
                cells_after(self.address(record, reach)?, field.offset() as i64)
            }
            ExprKind::Index(array, index) => {
                let &TypeKind::Array(length, element) = self.kind(array) else { return Err(End::Unknown) };
                let (start, index) = (self.address(array, reach)?, self.value(index)?);
                let is_outside = index as u64 >= length;
                let is_end = reach == Reach::Address && index as u64 == length;
                if is_outside && !is_end && !self.is_behind_pointer(array) {
                    return Err(End::Undefined(ast[place].span, "indexes outside an array"));
                }
                self.note(is_outside, Liberty::Layout);
                cells_after(start, index.saturating_mul(analysis.cells(element) as i64))
            }
            _ => Err(End::Unknown),
        })
    }

    fn is_behind_pointer(&self, mut place: ExprId) -> bool {
        while let ExprKind::Enclosed(inner) | ExprKind::Index(inner, _) | ExprKind::Component(inner, _) =
            self.ast[place].kind
        {
            place = inner;
        }
        matches!(self.ast[place].kind, ExprKind::Deref(_))
    }

    fn cast(&mut self, operand: ExprId, to: &TypeKind) -> Result<i64, End> {
        let value = self.value(operand)?;
        match (self.kind(operand), to) {
            (&TypeKind::Pointer(from), &TypeKind::Pointer(to)) => {
                let is_untyped = matches!(self.analysis.kind(from), TypeKind::Void);
                self.note(!is_untyped && !self.analysis.equal(from, to), Liberty::Layout);
            }
            (TypeKind::Pointer(_), _) | (_, TypeKind::Pointer(_)) => self.note(true, Liberty::Addresses),
            _ => {}
        }
        let is_char = matches!(to, TypeKind::Char);
        self.note(is_char && (value < 0 || value & 255 > 127), Liberty::OddChar);
        Ok(if is_char { value & 255 } else { value })
    }

    fn prefix(&mut self, op: PrefixOp, operand: ExprId, at: Span) -> Result<i64, End> {
        let value = if op == PrefixOp::Address { self.address(operand, Reach::Address)? } else { self.value(operand)? };
        self.note(matches!(op, PrefixOp::New | PrefixOp::Del) && value == 0, Liberty::EmptyBlock);
        match op {
            PrefixOp::Address | PrefixOp::Plus => Ok(value),
            PrefixOp::Not => Ok(i64::from(value == 0)),
            PrefixOp::Minus => self.infix(InfixOp::Sub, 0, value, at),
            PrefixOp::New if value < 0 => Err(End::Undefined(at, "asks `new` for a negative size")),
            PrefixOp::New => {
                self.note(value % CELL != 0, Liberty::Layout);
                self.run.steps += (value / CELL / 16) as u64;
                self.memory.allocate(Origin::New, (value as u64).div_ceil(CELL as u64))
            }
            PrefixOp::Del if value == 0 || self.memory.release(value, Origin::New) => Ok(0),
            PrefixOp::Del => Err(End::Undefined(at, "frees what is no live block")),
        }
    }

    fn infix(&mut self, op: InfixOp, left: i64, right: i64, at: Span) -> Result<i64, End> {
        let is_division = matches!(op, InfixOp::Div | InfixOp::Rem);
        if is_division && right == 0 {
            return Err(End::Undefined(at, "divides by zero"));
        }
        self.note(is_division && (left < 0 || right < 0), Liberty::NegativeDivision);
        let (left, right) = (i128::from(left), i128::from(right));
        let exact = match op {
            InfixOp::Or => left | right,
            InfixOp::And => left & right,
            InfixOp::Eq => (left == right).into(),
            InfixOp::Ne => (left != right).into(),
            InfixOp::Lt => (left < right).into(),
            InfixOp::Gt => (left > right).into(),
            InfixOp::Le => (left <= right).into(),
            InfixOp::Ge => (left >= right).into(),
            InfixOp::Add => left + right,
            InfixOp::Sub => left - right,
            InfixOp::Mul => left * right,
            InfixOp::Div => left / right,
            InfixOp::Rem => left % right,
        };
        self.note(i64::try_from(exact).is_err(), Liberty::Overflow);
        Ok(exact as i64)
    }
}

//! Everything that touches memory: addresses, loads and stores, strings, `new` and `del`.

use prev_ir::{BinOp, CELL, Expr, Program, Runtime, Type};
use prev_sema::TypeKind;
use prev_source::internal::deep;
use prev_syntax::{DeclId, ExprId, ExprKind, InfixOp};

use crate::{Lowering, ir_type};

/// Where an lvalue lies: some steps, in bytes, from a base. They are evaluated in that order.
pub(crate) struct Location {
    pub(crate) base: Expr,
    pub(crate) steps: Vec<Expr>,
    /// The variable of which it is a part, unless it lies behind a pointer.
    variable: Option<DeclId>,
}

impl Lowering<'_> {
    /// The value of `^place`.
    pub(crate) fn address(&mut self, place: ExprId) -> Expr {
        let location = self.locate(place, true);
        self.ir.at(self.ast[place].span);
        location.steps.into_iter().fold(location.base, |address, step| self.ir.offset(address, step))
    }

    /// With `may_end`, the place may lie just past its array, as a pointer that is not used may.
    fn locate(&mut self, expr: ExprId, may_end: bool) -> Location {
        let node = &self.ast[expr];
        self.frame.weight += 1;
        deep(|| match node.kind {
            ExprKind::Name(_) => {
                let variable = self.binding(expr);
                self.ir.at(node.span);
                Location { base: self.variable_address(variable), steps: Vec::new(), variable: Some(variable) }
            }
            ExprKind::Enclosed(inner) => self.locate(inner, may_end),
            ExprKind::Deref(pointer) => {
                let stepped = self.checks.as_ref().and_then(|_| self.stepped_pointer(pointer));
                let (base, terms) = stepped.unwrap_or((pointer, &[]));
                let base = self.value(base);
                let steps = terms.iter().map(|term| {
                    let step = self.value(term.operand);
                    if term.op == InfixOp::Sub { self.negated(step) } else { step }
                });
                Location { base, steps: steps.collect(), variable: None }
            }
            ExprKind::Index(array, index) => {
                let mut location = self.locate(array, false);
                let stride = bytes(self.analysis.cells(self.analysis.type_of(expr)));
                let index = match *self.kind_of(array) {
                    TypeKind::Array(length, _) if self.checks.is_some() && location.variable.is_some() => {
                        self.checked_index(index, array, length, length + u64::from(may_end))
                    }
                    _ if self.checks.is_some() => self.near_index(index, array, stride),
                    _ => self.value(index),
                };
                self.ir.at(node.span);
                location.steps.push(self.with_constant(BinOp::Mul, index, stride));
                location
            }
            ExprKind::Component(record, component) => {
                let mut location = self.locate(record, false);
                let field = self.analysis.field(self.analysis.type_of(record), component.name);
                let cells = field.expect("a checked record has its components").offset();
                location.steps.extend((cells > 0).then(|| self.ir.at(node.span).int(bytes(cells))));
                location
            }
            _ => unreachable!("only an lvalue is asked for its address"),
        })
    }

    pub(crate) fn cells_after(&mut self, base: Expr, cells: u64) -> Expr {
        if cells == 0 {
            return base;
        }
        let distance = self.ir.int(bytes(cells));
        self.ir.offset(base, distance)
    }

    /// The value of an lvalue.
    pub(crate) fn read(&mut self, place: ExprId) -> Expr {
        let location = self.locate(place, false);
        self.access(place, location, None)
    }

    pub(crate) fn assign(&mut self, place: ExprId, value: ExprId) -> Expr {
        let (location, value) = (self.locate(place, false), self.value(value));
        self.access(place, location, Some(value))
    }

    /// Reads the place, or writes `value` to it.
    fn access(&mut self, place: ExprId, location: Location, value: Option<Expr>) -> Expr {
        let kind = self.kind_of(place);
        self.ir.at(self.ast[place].span);
        let base = match location.variable {
            Some(variable) if self.is_boxed(variable) => self.without_tag(location.base),
            None if self.checks.is_some() && ir_type(kind) != Type::EMPTY => {
                return self.checked_access(place, location, value);
            }
            _ => location.base,
        };
        let is_whole_variable = location.variable.is_some() && location.steps.is_empty();
        let may_stray = !is_whole_variable && self.guarded.contains(self.frame.declaration, self.ast[place].span);
        let address = location.steps.into_iter().fold(base, |address, step| self.ir.offset(address, step));
        match value {
            Some(value) => self.store(address, value, kind),
            // With checks, a read that strays is reported.
            None if may_stray && self.checks.is_none() => self.load_with(Program::peek, address, kind),
            None => self.load(address, kind),
        }
    }

    pub(crate) fn load(&mut self, address: Expr, kind: &TypeKind) -> Expr {
        self.load_with(Program::read, address, kind)
    }

    /// Any pointer may have written the cell, so a `char` or a `bool` is narrowed here.
    fn load_with(&mut self, read: fn(&mut Program, Expr) -> Expr, address: Expr, kind: &TypeKind) -> Expr {
        if matches!(kind, TypeKind::Void) || kind.is_aggregate() {
            return self.ir.discard(address);
        }
        let cell = read(&mut self.ir, address);
        match kind {
            TypeKind::Char => self.low_byte(cell),
            TypeKind::Bool => self.is_not_zero(cell),
            TypeKind::Pointer(_) => self.ir.cast(cell, Type::ADDRESS),
            _ => cell,
        }
    }

    pub(crate) fn store(&mut self, address: Expr, value: Expr, kind: &TypeKind) -> Expr {
        let is_integer = matches!(kind, TypeKind::Int | TypeKind::Char);
        let cell = if is_integer { value } else { self.ir.cast(value, Type::INT) };
        self.ir.write(address, cell)
    }

    /// The address of a string constant, which has storage of its own.
    pub(crate) fn string(&mut self, text: &str) -> Expr {
        let cells: Vec<i64> = text.bytes().map(i64::from).collect();
        let global = self.ir.declare_global("string", cells.len() as u64 + 1, &cells);
        self.ir.global(global)
    }

    pub(crate) fn new_block(&mut self, size: Expr) -> Expr {
        let address = self.runtime(Runtime::New, &[size]);
        self.ir.cast(address, Type::ADDRESS)
    }
}

/// Wraps like all address arithmetic: behind a pointer, a type may be larger than any memory.
fn bytes(cells: u64) -> i64 {
    (cells as i64).wrapping_mul(CELL)
}

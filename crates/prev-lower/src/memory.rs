//! Everything that touches memory: addresses, loads and stores, strings, `new` and `del`.

use prev_ir::{BinOp, CELL, Expr, Runtime, Type};
use prev_sema::TypeKind;
use prev_syntax::{ExprId, ExprKind, deep};

use crate::Lowering;

impl Lowering<'_> {
    /// The address of an lvalue.
    pub(crate) fn address(&mut self, expr: ExprId) -> Expr {
        let node = &self.ast[expr];
        self.frame.weight += 1;
        deep(|| match node.kind {
            ExprKind::Name(_) => {
                self.ir.at(node.span);
                self.variable_address(self.binding(expr))
            }
            ExprKind::Enclosed(inner) => self.address(inner),
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Index(array, index) => {
                let (base, index) = (self.address(array), self.value(index));
                let ir = self.ir.at(node.span);
                let stride = ir.int(bytes(self.analysis.cells(self.analysis.type_of(expr))));
                let distance = ir.binary(BinOp::Mul, index, stride);
                ir.offset(base, distance)
            }
            ExprKind::Component(record, component) => {
                let base = self.address(record);
                let field = self.analysis.field(self.analysis.type_of(record), component.name);
                self.ir.at(node.span);
                self.cells_after(base, field.expect("a checked record has its components").offset)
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
        let address = self.address(place);
        self.ir.at(self.ast[place].span);
        self.load(address, self.kind_of(place))
    }

    pub(crate) fn assign(&mut self, place: ExprId, value: ExprId) -> Expr {
        let (address, value) = (self.address(place), self.value(value));
        self.ir.at(self.ast[place].span);
        self.store(address, value, self.kind_of(place))
    }

    /// Any pointer may have written the cell, so a `char` or a `bool` is narrowed here.
    pub(crate) fn load(&mut self, address: Expr, kind: &TypeKind) -> Expr {
        if matches!(kind, TypeKind::Void) || kind.is_aggregate() {
            return self.discard(address);
        }
        let cell = self.ir.read(address);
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

    pub(crate) fn delete_block(&mut self, pointer: Expr) -> Expr {
        self.runtime(Runtime::Del, &[pointer])
    }
}

/// Wraps like all address arithmetic: behind a pointer, a type may be larger than any memory.
fn bytes(cells: u64) -> i64 {
    (cells as i64).wrapping_mul(CELL)
}

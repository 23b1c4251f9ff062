//! Lowers expressions to their values.

use prev_ir::{BinOp, Expr, Runtime, Type};
use prev_sema::TypeKind;
use prev_source::Span;
use prev_source::internal::deep;
use prev_syntax::{DeclKind, ExprId, ExprKind, InfixOp, PrefixOp};

use crate::checks::SiteKind;
use crate::{Lowering, ir_type};

impl Lowering<'_> {
    /// The value of an expression: the empty tuple if its type has none.
    pub(crate) fn value(&mut self, expr: ExprId) -> Expr {
        let node = &self.ast[expr];
        self.frame.weight += 1;
        self.ir.at(node.span);
        deep(|| match &node.kind {
            ExprKind::None => self.ir.empty(),
            ExprKind::Nil => {
                let zero = self.ir.int(0);
                self.ir.cast(zero, Type::ADDRESS)
            }
            ExprKind::Bool(value) => self.ir.bool(*value),
            ExprKind::Int(value) => self.ir.int(*value),
            ExprKind::Char(code) => self.ir.int(i64::from(*code)),
            ExprKind::String(text) => {
                let string = self.string(text);
                if self.checks.is_some() { self.box_string(node.span, string, text.len() as u64 + 1) } else { string }
            }
            ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Deref(_) | ExprKind::Component(..) => self.read(expr),
            ExprKind::Call(_, arguments) => self.call(expr, arguments),
            ExprKind::Prefix(op, operand) => self.prefix(expr, *op, *operand),
            ExprKind::Infix(first, chain) => chain.iter().fold(self.value(*first), |left, operation| {
                let right = match operation.op {
                    InfixOp::Div | InfixOp::Rem if self.checks.is_some() => {
                        self.checked_divisor(operation.operand, operation.span)
                    }
                    _ => self.value(operation.operand),
                };
                self.ir.at(operation.span).binary(binary_operator(operation.op), left, right)
            }),
            ExprKind::Cast(operand, _) => self.cast(expr, *operand),
            ExprKind::Enclosed(inner) => self.value(*inner),
            ExprKind::Block(statements) => self.block(expr, statements),
            ExprKind::Where(body, decls) => {
                self.frame.scopes.push(expr);
                for &decl in decls.iter().filter(|&&decl| matches!(self.ast[decl].kind, DeclKind::Variable(_))) {
                    self.local(decl);
                }
                self.value(*body)
            }
            ExprKind::Error => unreachable!("a checked program has no syntax errors"),
        })
    }

    fn prefix(&mut self, expr: ExprId, op: PrefixOp, operand: ExprId) -> Expr {
        let operand = if op == PrefixOp::Address { self.address(operand) } else { self.value(operand) };
        self.ir.at(self.ast[expr].span);
        match op {
            PrefixOp::Plus | PrefixOp::Address => operand,
            PrefixOp::Not => self.ir.not(operand),
            PrefixOp::Minus => self.negated(operand),
            PrefixOp::New if self.checks.is_some() => self.checked_new(expr, operand),
            PrefixOp::Del if self.checks.is_some() => {
                self.checked_del(SiteKind::Del, self.ast[expr].span, Span::NONE, operand)
            }
            PrefixOp::New => self.new_block(operand),
            PrefixOp::Del => self.runtime(Runtime::Del, &[operand]),
        }
    }

    fn cast(&mut self, expr: ExprId, operand: ExprId) -> Expr {
        let (from, to) = (self.kind_of(operand), self.kind_of(expr));
        let value = self.value(operand);
        self.ir.at(self.ast[expr].span);
        let value = if ir_type(from) == ir_type(to) { value } else { self.ir.cast(value, ir_type(to)) };
        if matches!(to, TypeKind::Char) { self.low_byte(value) } else { value }
    }

    pub(crate) fn with_constant(&mut self, op: BinOp, left: Expr, constant: i64) -> Expr {
        let right = self.ir.int(constant);
        self.ir.binary(op, left, right)
    }

    pub(crate) fn negated(&mut self, value: Expr) -> Expr {
        let zero = self.ir.int(0);
        self.ir.binary(BinOp::Sub, zero, value)
    }

    pub(crate) fn low_byte(&mut self, value: Expr) -> Expr {
        self.with_constant(BinOp::And, value, 0xFF)
    }

    pub(crate) fn is_not_zero(&mut self, value: Expr) -> Expr {
        self.with_constant(BinOp::Ne, value, 0)
    }

    /// An element of `Arg`.
    pub(crate) fn argument(&mut self, index: u32) -> Expr {
        let argument = self.ir.arg();
        self.ir.get(argument, index)
    }
}

fn binary_operator(op: InfixOp) -> BinOp {
    match op {
        InfixOp::Or => BinOp::Or,
        InfixOp::And => BinOp::And,
        InfixOp::Eq => BinOp::Eq,
        InfixOp::Ne => BinOp::Ne,
        InfixOp::Lt => BinOp::Lt,
        InfixOp::Gt => BinOp::Gt,
        InfixOp::Le => BinOp::Le,
        InfixOp::Ge => BinOp::Ge,
        InfixOp::Add => BinOp::Add,
        InfixOp::Sub => BinOp::Sub,
        InfixOp::Mul => BinOp::Mul,
        InfixOp::Div => BinOp::Div,
        InfixOp::Rem => BinOp::Rem,
    }
}

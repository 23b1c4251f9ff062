//! Gives expressions their types: the rules V1 to V15, and those for lvalues.

use prev_source::internal::deep;
use prev_source::{Diagnostic, Span};
use prev_syntax::{DeclKind, ExprId, ExprKind, Ident, InfixOp, Operation, PrefixOp, TypeExprId};

use super::{Checker, Demand};
use crate::mistakes::{Operand, Wording, is_null};
use crate::{Access, ComponentReference, Type, TypeKind};

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: ExprId) -> Type {
        let node = &self.ast[expr];
        let ty = deep(|| match &node.kind {
            ExprKind::None => Type::VOID,
            ExprKind::Nil => Type::VOID_POINTER,
            ExprKind::Bool(_) => Type::BOOL,
            ExprKind::Int(_) => Type::INT,
            ExprKind::Char(_) => Type::CHAR,
            ExprKind::String(_) => Type::STRING,
            &ExprKind::Name(name) => {
                let decl = self.bind(Ident { name, span: node.span }, Access::Use);
                self.analysis.bindings[expr] = decl.into();
                decl.map_or(Type::ERROR, |decl| self.analysis.declared_type(decl))
            }
            ExprKind::Call(function, arguments) => self.call(expr, *function, arguments),
            ExprKind::Prefix(op, operand) => self.prefix(expr, *op, *operand),
            ExprKind::Infix(first, chain) => self.infix(*first, chain),
            ExprKind::Index(array, index) => self.index(*array, *index),
            ExprKind::Deref(pointer) => self.target_of(*pointer, |wording| wording.bad_dereference(*pointer)),
            ExprKind::Component(record, name) => self.component(*record, *name),
            ExprKind::Cast(operand, target) => self.cast(*operand, *target),
            ExprKind::Enclosed(inner) => self.expr(*inner),
            ExprKind::Block(statements) => statements.iter().fold(Type::VOID, |_, &statement| self.stmt(statement)),
            ExprKind::Where(body, decls) => self.scope(decls, |checker| checker.expr(*body)),
            ExprKind::Error => self.remains(expr),
        });
        self.analysis.expr_types[expr] = ty;
        ty
    }

    fn remains(&mut self, error: ExprId) -> Type {
        if let Some(remains) = self.ast.remains(error) {
            let outer = (std::mem::replace(&mut self.is_quiet, true), self.variable_cells);
            self.stmt(remains);
            (self.is_quiet, self.variable_cells) = outer;
        }
        Type::ERROR
    }

    /// Checks an expression that must have the type `expected`.
    pub(super) fn expect(&mut self, expr: ExprId, expected: Type, demand: Demand) {
        let earlier = self.diagnostics.len();
        let found = self.expr_like(expr, expected);
        if let (Type::ERROR, TypeKind::Char, [.., last]) = (found, self.kind(expected), &self.diagnostics[earlier..])
            && last.code() == "E0303"
            && let Some(extended) = Wording::new(self.ast, &self.analysis).cast_back(last, expr)
        {
            self.diagnostics.pop();
            self.diagnostics.push(extended);
        }
        if !self.equal(expected, found) {
            self.report(|wording| wording.mismatch(expr, expected, demand));
        }
    }

    /// Checks an expression. The type that it should have tells what another language's `null` stands for.
    fn expr_like(&mut self, expr: ExprId, expected: Type) -> Type {
        match (&self.ast[expr].kind, self.kind(expected)) {
            (&ExprKind::Name(name), TypeKind::Pointer(_)) if self.is_unknown(name) && is_null(&self.ast[name]) => {
                self.report(|wording| wording.null(expr, name, expected))
            }
            _ => self.expr(expr),
        }
    }

    /// Checks an expression that is assigned to, or whose address is taken.
    pub(super) fn place(&mut self, expr: ExprId, access: Access) -> Type {
        let ty = self.expr(expr);
        let bare = self.ast.without_parentheses(expr);
        if matches!(self.ast[bare].kind, ExprKind::Name(_))
            && self.analysis.binding(bare).is_some()
            && let Some(reference) = self.analysis.references.last_mut()
        {
            reference.access = access;
        }
        if self.has_address(expr) { ty } else { self.report(|wording| wording.no_address(expr, access)) }
    }

    /// Whether a checked expression is an lvalue. An element or a component was asked already, and is one if it is right.
    fn has_address(&self, expr: ExprId) -> bool {
        let kind = &self.ast[self.ast.without_parentheses(expr)].kind;
        matches!(kind, ExprKind::Name(_) | ExprKind::Deref(_) | ExprKind::Index(..) | ExprKind::Component(..))
            || self.is_error(self.analysis.type_of(expr))
    }

    fn call(&mut self, call: ExprId, name: Ident, arguments: &[ExprId]) -> Type {
        if let [operand] = *arguments
            && self.ast[name.name].eq_ignore_ascii_case("sizeof")
            && self.is_unknown(name.name)
        {
            let ty = match self.named_by(operand) {
                Some((decl, DeclKind::Type(_))) => self.analysis.declared_type(decl),
                _ => self.expr(operand),
            };
            return self.report(|wording| wording.size_of(call, name, ty));
        }
        let function = self.bind(name, Access::Call);
        self.analysis.bindings[call] = function.into();
        let Some((function, DeclKind::Function { parameters, .. })) = function.map(|f| (f, &self.ast[f].kind)) else {
            arguments.iter().for_each(|&argument| _ = self.expr(argument));
            return Type::ERROR;
        };
        if !self.is_quiet
            && let Some(builtin) = self.misdeclared_builtins.remove(&function)
        {
            self.report(|wording| wording.misdeclared_builtin(function, builtin, name));
        }
        if parameters.len() == arguments.len() {
            for (&argument, &parameter) in arguments.iter().zip(parameters) {
                self.expect(argument, self.analysis.declared_type(parameter), Demand::Argument(parameter));
            }
        } else {
            arguments.iter().for_each(|&argument| _ = self.expr(argument));
            self.report(|wording| wording.argument_count(call, function, parameters, arguments));
        }
        self.analysis.declared_type(function)
    }

    fn prefix(&mut self, expr: ExprId, op: PrefixOp, operand: ExprId) -> Type {
        match op {
            PrefixOp::Not | PrefixOp::Plus | PrefixOp::Minus => {
                let needed = if op == PrefixOp::Not { Type::BOOL } else { Type::INT };
                let found = self.expr(operand);
                if self.equal(needed, found) {
                    needed
                } else {
                    self.report(|wording| wording.bad_prefix_operand(op, operand, needed))
                }
            }
            PrefixOp::Address => match self.place(operand, Access::Address) {
                Type::ERROR => Type::ERROR,
                target => self.analysis.types.add(TypeKind::Pointer(target)),
            },
            PrefixOp::New if let Some((decl, DeclKind::Type(_))) = self.named_by(operand) => {
                self.report(|wording| wording.new_of_type(expr, operand, decl))
            }
            PrefixOp::New => {
                self.expect(operand, Type::INT, Demand::Size);
                Type::VOID_POINTER
            }
            PrefixOp::Del => {
                self.target_of(operand, |wording| wording.bad_deletion(operand));
                Type::VOID
            }
        }
    }

    fn infix(&mut self, first: ExprId, chain: &[Operation]) -> Type {
        let mut left = Operand { expr: Some(first), span: self.ast[first].span, ty: self.expr(first) };
        let mut has_mistake = false;
        for &Operation { op, span, operand, .. } in chain {
            let right =
                Operand { expr: Some(operand), span: self.ast[operand].span, ty: self.expr_like(operand, left.ty) };
            let needed = if matches!(op, InfixOp::And | InfixOp::Or) { Type::BOOL } else { Type::INT };
            let ty = if op.is_comparison() {
                self.comparison(op, span, (first, operand));
                Type::BOOL
            } else if has_mistake || self.equal(needed, left.ty) && self.equal(needed, right.ty) {
                needed
            } else {
                // What such a chain was meant to give is anyone's guess.
                has_mistake = true;
                self.report(|wording| wording.bad_operands(op, span, [left, right], needed))
            };
            left = Operand { expr: None, span: left.span.to(right.span), ty };
        }
        if has_mistake { Type::ERROR } else { left.ty }
    }

    fn comparison(&mut self, op: InfixOp, at: Span, (left, right): (ExprId, ExprId)) {
        let (left_type, right_type) = (self.analysis.type_of(left), self.analysis.type_of(right));
        let is_comparable = |kind: &TypeKind| match kind {
            TypeKind::Bool => matches!(op, InfixOp::Eq | InfixOp::Ne),
            _ => is_word(kind),
        };
        if let Some(&culprit) =
            [left, right].iter().find(|&&side| !is_comparable(self.kind(self.analysis.type_of(side))))
        {
            self.report(|wording| wording.not_comparable(op, at, culprit));
        } else if !self.equal(left_type, right_type) {
            // In `nil == p` it is the `nil` that needs the cast.
            let (wrong, other) = if left_type == Type::VOID_POINTER { (left, right) } else { (right, left) };
            let (expected, demand) = (self.analysis.type_of(other), Demand::Comparison(self.ast[other].span));
            self.report(|wording| wording.mismatch(wrong, expected, demand));
        }
    }

    fn index(&mut self, array: ExprId, index: ExprId) -> Type {
        let ty = self.expr(array);
        self.expect(index, Type::INT, Demand::Index);
        match *self.kind(ty) {
            TypeKind::Error => Type::ERROR,
            TypeKind::Array(_, element) => self.part_of(array, element),
            _ => self.report(|wording| wording.not_an_array(array)),
        }
    }

    fn component(&mut self, record: ExprId, name: Ident) -> Type {
        let ty = self.expr(record);
        match (self.kind(ty), self.analysis.field(ty, name.name)) {
            (TypeKind::Error, _) => Type::ERROR,
            (_, Some(&field)) => {
                let reference = ComponentReference { name, record: self.analysis.types.resolved(ty) };
                self.analysis.component_references.push(reference);
                self.part_of(record, field.ty)
            }
            (TypeKind::Record(_), None) => self.report(|wording| wording.no_component(ty, name)),
            _ => self.report(|wording| wording.not_a_record(record, name)),
        }
    }

    /// The type of an element or a component, which exists only in a `whole` that has an address.
    fn part_of(&mut self, whole: ExprId, part: Type) -> Type {
        if !self.has_address(whole) {
            return self.report(|wording| wording.no_address(whole, Access::Use));
        }
        // A `void` part was reported where it is declared.
        if matches!(self.kind(part), TypeKind::Void) { Type::ERROR } else { part }
    }

    fn target_of(&mut self, pointer: ExprId, otherwise: impl FnOnce(&Wording) -> Diagnostic) -> Type {
        let ty = self.expr(pointer);
        match *self.kind(ty) {
            TypeKind::Error => Type::ERROR,
            TypeKind::Pointer(target) => target,
            _ => self.report(otherwise),
        }
    }

    fn cast(&mut self, operand: ExprId, written: TypeExprId) -> Type {
        let (from, to) = (self.expr(operand), self.type_expr(written));
        if !is_word(self.kind(to)) {
            return self.report(|wording| wording.bad_cast_target(written, to));
        }
        if !is_word(self.kind(from)) {
            self.report(|wording| wording.bad_cast_operand(operand));
        }
        to
    }
}

/// Whether values of this type can be ordered and cast.
fn is_word(kind: &TypeKind) -> bool {
    matches!(kind, TypeKind::Char | TypeKind::Int | TypeKind::Pointer(_) | TypeKind::Error)
}

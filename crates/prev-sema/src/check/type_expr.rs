//! Turns written types into types: the rules T1 to T5.

use prev_source::internal::deep;
use prev_syntax::{Component, DeclId, DeclKind, ExprId, ExprKind, Ident, PrefixOp, TypeExprId, TypeExprKind};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::{Access, ComponentReference, Field, Type, TypeKind};

/// What must wait until every name of a scope is defined.
#[derive(Default)]
pub(super) struct Unfinished {
    /// Types to lay out. Each is a name, a pointer's target or a whole written type, so none lies inside another.
    roots: Vec<Type>,
    /// Elements and components, which must not turn out to be `void`.
    parts: Vec<(&'static str, TypeExprId, Type)>,
}

impl Checker<'_> {
    /// Defines the `typ` declarations of one scope, which may name each other in any order.
    pub(super) fn type_declarations(&mut self, decls: &[DeclId]) {
        let ast = self.ast;
        let definitions = decls.iter().filter_map(|&decl| match ast[decl].kind {
            DeclKind::Type(definition) => Some((decl, definition)),
            _ => None,
        });
        for (decl, _) in definitions.clone() {
            let name = self.analysis.types.add_name(decl);
            self.analysis.decl_types[decl] = name;
            self.unfinished.roots.push(name);
        }
        for (decl, written) in definitions {
            let definition = self.unfinished_type(written);
            self.analysis.types.define(self.analysis.decl_types[decl], definition);
        }
        self.finish_types();
    }

    pub(super) fn type_expr(&mut self, written: TypeExprId) -> Type {
        let ty = self.unfinished_type(written);
        self.unfinished.roots.push(ty);
        self.finish_types();
        ty
    }

    fn finish_types(&mut self) {
        let mut cycles = Vec::new();
        for root in self.unfinished.roots.drain(..) {
            self.analysis.types.lay_out(root, &mut cycles);
        }
        for decl in cycles {
            self.report(|wording| wording.infinite_type(decl));
        }
        for (role, written, ty) in std::mem::take(&mut self.unfinished.parts) {
            if matches!(self.kind(ty), TypeKind::Void) {
                self.report(|wording| wording.void_data(role, written, ty));
            }
        }
    }

    fn unfinished_type(&mut self, written: TypeExprId) -> Type {
        let ty = self.new_type(written);
        self.analysis.written_types[written] = ty;
        if let TypeExprKind::Record(components) = &self.ast[written].kind
            && !self.is_error(ty)
        {
            let declared = components.iter().map(|component| ComponentReference { name: component.name, record: ty });
            self.analysis.component_references.extend(declared);
        }
        ty
    }

    fn new_type(&mut self, written: TypeExprId) -> Type {
        let node = &self.ast[written];
        let kind = match &node.kind {
            TypeExprKind::Void => return Type::VOID,
            TypeExprKind::Char => return Type::CHAR,
            TypeExprKind::Int => return Type::INT,
            TypeExprKind::Bool => return Type::BOOL,
            TypeExprKind::Error => return Type::ERROR,
            &TypeExprKind::Named(name) => {
                let decl = self.bind(Ident { name, span: node.span }, Access::Type);
                return decl.map_or(Type::ERROR, |decl| self.analysis.declared_type(decl));
            }
            TypeExprKind::Pointer(target) => {
                let target = deep(|| self.unfinished_type(*target));
                self.unfinished.roots.push(target);
                TypeKind::Pointer(target)
            }
            TypeExprKind::Array(length, element) => match (self.length(*length), self.part("an element", *element)) {
                (Some(length), element) => TypeKind::Array(length, element),
                (None, _) => return Type::ERROR,
            },
            TypeExprKind::Record(components) => self.record(components),
        };
        self.analysis.types.add(kind)
    }

    fn part(&mut self, role: &'static str, written: TypeExprId) -> Type {
        let ty = deep(|| self.unfinished_type(written));
        self.unfinished.parts.push((role, written, ty));
        ty
    }

    fn length(&mut self, written: ExprId) -> Option<u64> {
        let mut expr = written;
        loop {
            self.analysis.expr_types[expr] = Type::INT;
            match self.ast[expr].kind {
                ExprKind::Enclosed(inner) | ExprKind::Prefix(PrefixOp::Plus, inner) => expr = inner,
                ExprKind::Int(length @ 1..) => return Some(length as u64),
                ExprKind::Error => return None,
                // It may be a constant of another language, which has been explained.
                ExprKind::Name(name) if self.ast.was_skipped(name) => return None,
                _ => {
                    self.report(|wording| wording.bad_length(written));
                    return None;
                }
            }
        }
    }

    fn record(&mut self, components: &[Component]) -> TypeKind {
        let mut seen = FxHashMap::default();
        let mut fields = Vec::new();
        for &Component { name, ty, .. } in components {
            if let Some(first) = seen.insert(name.name, name.span) {
                self.report(|wording| wording.component_twice(name, first));
            }
            fields.push(Field { name, ty: self.part("a component", ty), offset: 0 });
        }
        if seen.len() == fields.len() { TypeKind::Record(fields.into()) } else { TypeKind::Error }
    }
}

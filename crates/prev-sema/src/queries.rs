//! The questions that an editor asks of an [`Analysis`]. All are answered for half-typed code too.

use prev_source::Span;
use prev_syntax::{Ast, DeclId, DeclKind, ExprKind, Ident, TypeExprId};
use rustc_hash::FxHashSet;

use crate::{Analysis, Type};

/// One place where a record's component is declared or used.
#[derive(Clone, Copy, Debug)]
pub struct ComponentReference {
    pub(crate) name: Ident,
    pub(crate) record: Type,
}

impl ComponentReference {
    /// The name at that place.
    pub fn name(&self) -> Ident {
        self.name
    }

    /// The record type, without its names. [`Analysis::field`] gives the component and its declaration.
    pub fn record(&self) -> Type {
        self.record
    }
}

impl Analysis {
    /// The type that a type expression stands for.
    pub fn written_type(&self, written: TypeExprId) -> Type {
        self.written_types[written]
    }

    /// As [`display`](Self::display), but a type that is a name is shown as its `typ` defines it, and at more length.
    pub fn display_definition(&self, ast: &Ast, ty: Type) -> String {
        self.types.display_definition(ast, ty)
    }

    /// Every declaration and every use of a component.
    pub fn component_references(&self) -> &[ComponentReference] {
        &self.component_references
    }

    /// The component that is declared or used at an offset of the source.
    pub fn component_at(&self, offset: u32) -> Option<ComponentReference> {
        let covers = |span: Span| (span.start()..span.end()).contains(&offset);
        self.component_references.iter().copied().find(|reference| covers(reference.name.span))
    }

    /// The declarations that a name written at an offset could mean, those of the innermost scope first.
    pub fn names_in_scope(&self, ast: &Ast, offset: u32) -> Vec<DeclId> {
        let wheres = ast.expressions().filter_map(|expr| match &ast[expr].kind {
            ExprKind::Where(_, decls) if offset < ast[expr].span.end() => Some((ast[expr].span, &**decls)),
            _ => None,
        });
        let bodies = ast.all_declarations().filter_map(|decl| match &ast[decl].kind {
            DeclKind::Function { parameters, result, body: Some(_) } => {
                Some((Span::new(ast[*result].span.end() + 1, ast[decl].span.end()), &**parameters))
            }
            _ => None,
        });
        let mut scopes: Vec<(Span, &[DeclId])> =
            wheres.chain(bodies).filter(|(span, _)| (span.start()..=span.end()).contains(&offset)).collect();
        scopes.sort_by_key(|(span, _)| span.end() - span.start());
        let mut seen = FxHashSet::default();
        let all = scopes.into_iter().flat_map(|(_, decls)| decls).chain(ast.declarations());
        all.copied().filter(|&decl| seen.insert(ast[decl].name.name)).collect()
    }
}

//! The released items of `prev-sema`.

use std::fmt::Debug;
use std::hash::Hash;

use prev_sema::{Access, Analysis, Checked, EXPLANATIONS, Field, Reference, Type, TypeKind, analyse, check};
use prev_source::{Diagnostic, Explanation, Sources, Span};
use prev_syntax::{Ast, DeclId, ExprId, Ident, Name};

const _: &[Explanation] = EXPLANATIONS;
const _: fn(&Sources) -> Result<Checked, Vec<Diagnostic>> = analyse;
const _: fn(&Ast) -> (Analysis, Vec<Diagnostic>) = check;

const _: fn(prev_sema::prev_source::Span) -> prev_source::Span = |same| same;
const _: fn(prev_sema::prev_syntax::Ast) -> prev_syntax::Ast = |same| same;

implements!(Access: Copy + Debug + Eq + Send + Sync);
const _: &[Access] = &[Access::Use, Access::Assign, Access::Address, Access::Call, Access::Type];

implements!(Analysis: Clone + Debug + Send + Sync);
const _: fn(&Analysis, ExprId) -> Type = Analysis::type_of;
const _: fn(&Analysis, DeclId) -> Type = Analysis::declared_type;
const _: fn(&Analysis, ExprId) -> Option<DeclId> = Analysis::binding;
const _: fn(&Analysis, DeclId) -> Option<DeclId> = Analysis::owner;
const _: fn(&Analysis) -> &[Reference] = Analysis::references;
const _: fn(&Analysis, &Ast, u32) -> Option<ExprId> = Analysis::expression_at;
const _: fn(&Analysis, &Ast, u32) -> Option<DeclId> = Analysis::declaration_at;
const _: fn(&Analysis, &Ast, ExprId) -> bool = Analysis::is_lvalue;
const _: fn(&Analysis, Type) -> &TypeKind = Analysis::kind;
const _: fn(&Analysis, Type, Type) -> bool = Analysis::equal;
const _: fn(&Analysis, Type) -> Option<DeclId> = Analysis::type_name;
const _: fn(&Analysis, Type) -> u64 = Analysis::cells;
const _: fn(&Analysis, Type, Name) -> Option<&Field> = Analysis::field;
const _: fn(&Analysis, &Ast, Type) -> String = Analysis::display;

implements!(Checked: Clone + Debug + Send + Sync);
const _: fn(&Checked) -> &Ast = Checked::ast;
const _: fn(&Checked) -> &Analysis = Checked::analysis;
const _: fn(&Checked) -> &[Diagnostic] = Checked::warnings;
const _: fn(&Checked) -> Result<DeclId, Diagnostic> = Checked::main;
const _: fn(&Checked) -> String = Checked::dump_typed;

implements!(Field: Copy + Debug + Send + Sync);
const _: fn(&Field) -> Ident = Field::name;
const _: fn(&Field) -> Type = Field::ty;
const _: fn(&Field) -> u64 = Field::offset;

implements!(Reference: Copy + Debug + Send + Sync);
const _: fn(&Reference) -> Span = Reference::span;
const _: fn(&Reference) -> DeclId = Reference::declaration;
const _: fn(&Reference) -> Option<DeclId> = Reference::function;
const _: fn(&Reference) -> Access = Reference::access;

implements!(Type: Copy + Debug + Hash + Ord + Send + Sync);

implements!(TypeKind: Clone + Debug + Send + Sync);
const _: fn(Type) -> TypeKind = TypeKind::Pointer;
const _: fn(u64, Type) -> TypeKind = TypeKind::Array;
const _: fn(Box<[Field]>) -> TypeKind = TypeKind::Record;
const _: fn(TypeKind) = |it| match it {
    TypeKind::Error
    | TypeKind::Void
    | TypeKind::Bool
    | TypeKind::Char
    | TypeKind::Int
    | TypeKind::Pointer(..)
    | TypeKind::Array(..)
    | TypeKind::Record(..) => {}
};
const _: fn(&TypeKind) -> bool = TypeKind::is_aggregate;

// From the second release.
fn _runtime_functions() -> impl Iterator<Item = (&'static str, String)> {
    prev_sema::runtime_functions()
}
const _: fn(&prev_source::Sources, &[prev_source::Diagnostic], &prev_source::Diagnostic) -> bool =
    prev_sema::is_sound_fix;
implements!(prev_sema::ComponentReference: Copy + Debug + Send + Sync);
const _: fn(&prev_sema::ComponentReference) -> prev_syntax::Ident = prev_sema::ComponentReference::name;
const _: fn(&prev_sema::ComponentReference) -> Type = prev_sema::ComponentReference::record;
const _: fn(&Analysis, prev_syntax::TypeExprId) -> Type = Analysis::written_type;
const _: fn(&Analysis, &prev_syntax::Ast, Type) -> String = Analysis::display_definition;
const _: fn(&Analysis) -> &[prev_sema::ComponentReference] = Analysis::component_references;
const _: fn(&Analysis, u32) -> Option<prev_sema::ComponentReference> = Analysis::component_at;
const _: fn(&Analysis, &prev_syntax::Ast, u32) -> Vec<prev_syntax::DeclId> = Analysis::names_in_scope;

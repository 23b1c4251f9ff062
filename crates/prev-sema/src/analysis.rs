//! The side tables that checking fills, and the questions that they answer.

use cranelift_entity::{SecondaryMap, packed_option::PackedOption};
use prev_source::Span;
use prev_syntax::{Ast, DeclId, ExprId, ExprKind, Name, TypeExprId};
use rustc_hash::FxHashMap;

use crate::types::{Equalities, Types};
use crate::{Builtin, ComponentReference, Field, Type, TypeKind};

/// What the names and expressions of one [`Ast`] mean.
///
/// # Panics
/// A method may panic, as indexing does, if it is given another tree, or an id or a type of another program.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) types: Types,
    pub(crate) expr_types: SecondaryMap<ExprId, Type>,
    pub(crate) decl_types: SecondaryMap<DeclId, Type>,
    pub(crate) written_types: SecondaryMap<TypeExprId, Type>,
    pub(crate) bindings: SecondaryMap<ExprId, PackedOption<DeclId>>,
    pub(crate) owners: SecondaryMap<DeclId, PackedOption<DeclId>>,
    pub(crate) references: Vec<Reference>,
    pub(crate) component_references: Vec<ComponentReference>,
    pub(crate) builtins: FxHashMap<DeclId, Builtin>,
}

/// One use of a declared name.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub(crate) span: Span,
    pub(crate) declaration: DeclId,
    pub(crate) function: Option<DeclId>,
    pub(crate) access: Access,
}

impl Reference {
    /// The place of the name.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What it is bound to.
    pub fn declaration(&self) -> DeclId {
        self.declaration
    }

    /// The innermost function whose body holds the use.
    pub fn function(&self) -> Option<DeclId> {
        self.function
    }

    /// What is done with it.
    pub fn access(&self) -> Access {
        self.access
    }
}

/// What a [`Reference`] does with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Reads a variable, or reaches one of its elements or components.
    Use,
    /// Assigns to the variable itself.
    Assign,
    /// Takes the address of the variable itself.
    Address,
    /// Calls a function.
    Call,
    /// Names a type.
    Type,
}

impl Analysis {
    /// Tables that give the error type for whatever was never checked.
    pub(crate) fn new() -> Analysis {
        Analysis {
            types: Types::default(),
            expr_types: SecondaryMap::with_default(Type::ERROR),
            decl_types: SecondaryMap::with_default(Type::ERROR),
            written_types: SecondaryMap::with_default(Type::ERROR),
            bindings: SecondaryMap::new(),
            owners: SecondaryMap::new(),
            references: Vec::new(),
            component_references: Vec::new(),
            builtins: FxHashMap::default(),
        }
    }

    /// The type of an expression.
    pub fn type_of(&self, expr: ExprId) -> Type {
        self.expr_types[expr]
    }

    /// The type of a variable or a parameter, the type that a `typ` names, or the result type of a function.
    pub fn declared_type(&self, decl: DeclId) -> Type {
        self.decl_types[decl]
    }

    /// The declaration to which a name or a call is bound.
    pub fn binding(&self, expr: ExprId) -> Option<DeclId> {
        self.bindings[expr].expand()
    }

    /// The innermost function around a declaration. There is none for the outermost scope.
    pub fn owner(&self, decl: DeclId) -> Option<DeclId> {
        self.owners[decl].expand()
    }

    /// Every use of a declared name, unless its scope declares it twice. Components are no declarations.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The runtime's function that a declaration without a body stands for. Any other is a C function.
    #[doc(hidden)]
    pub fn builtin(&self, decl: DeclId) -> Option<Builtin> {
        self.builtins.get(&decl).copied()
    }

    /// The innermost expression that covers an offset of the source.
    pub fn expression_at(&self, ast: &Ast, offset: u32) -> Option<ExprId> {
        let covering = ast.expressions().filter(|&expr| covers(ast[expr].span, offset));
        covering.min_by_key(|&expr| ast[expr].span.end() - ast[expr].span.start())
    }

    /// The declaration of the name that is used or declared at an offset of the source. For a component, ask
    /// [`component_at`](Self::component_at).
    pub fn declaration_at(&self, ast: &Ast, offset: u32) -> Option<DeclId> {
        let used = self.references.iter().find(|reference| covers(reference.span, offset));
        let declared = || ast.all_declarations().find(|&decl| covers(ast[decl].name.span, offset));
        used.map(|reference| reference.declaration).or_else(declared)
    }

    /// Whether an expression has an address.
    pub fn is_lvalue(&self, ast: &Ast, mut expr: ExprId) -> bool {
        loop {
            match ast[expr].kind {
                ExprKind::Enclosed(inner) | ExprKind::Index(inner, _) | ExprKind::Component(inner, _) => expr = inner,
                ExprKind::Name(_) | ExprKind::Deref(_) => return true,
                _ => return false,
            }
        }
    }

    /// What a type is, behind any names.
    pub fn kind(&self, ty: Type) -> &TypeKind {
        self.types.kind(ty)
    }

    /// Whether the language counts two types as equal. The error type is equal to all.
    pub fn equal(&self, a: Type, b: Type) -> bool {
        Equalities::default().equal(&self.types, a, b)
    }

    /// The `typ` declaration by whose name the type was written, if it was.
    pub fn type_name(&self, ty: Type) -> Option<DeclId> {
        self.types.name(ty)
    }

    /// The size of a type in cells of 8 bytes, or `u64::MAX` if it is greater than that.
    pub fn cells(&self, ty: Type) -> u64 {
        self.types.cells(ty)
    }

    /// The component of a record type that has this name.
    pub fn field(&self, record: Type, name: Name) -> Option<&Field> {
        self.types.field(record, name)
    }

    /// A type as the program wrote it. A very long one is cut short with `…`.
    pub fn display(&self, ast: &Ast, ty: Type) -> String {
        self.types.display(ast, ty)
    }
}

fn covers(span: Span, offset: u32) -> bool {
    (span.start()..span.end()).contains(&offset)
}

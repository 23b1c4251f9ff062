//! The graph of types. A type keeps the name that it was written with, so that messages can use it.

mod equality;
mod layout;

use cranelift_entity::PrimaryMap;
use prev_source::typed_id;
use prev_syntax::{Ast, DeclId, Ident, Name};
use rustc_hash::FxHashMap;

pub(crate) use equality::Equalities;

typed_id! {
    /// A type of an [`Analysis`](crate::Analysis). Types that the language counts as equal may have different ids;
    /// ask [`Analysis::equal`](crate::Analysis::equal).
    pub struct Type = "t"
}

impl Type {
    pub(crate) const ERROR: Type = Type(0);
    pub(crate) const VOID: Type = Type(1);
    pub(crate) const BOOL: Type = Type(2);
    pub(crate) const CHAR: Type = Type(3);
    pub(crate) const INT: Type = Type(4);
    pub(crate) const VOID_POINTER: Type = Type(5);
    pub(crate) const STRING: Type = Type(6);
}

/// What a type is.
#[derive(Clone, Debug)]
pub enum TypeKind {
    /// The type of something that has a mistake in it.
    Error,
    /// `void`.
    Void,
    /// `bool`.
    Bool,
    /// `char`.
    Char,
    /// `int`.
    Int,
    /// A pointer to this type.
    Pointer(Type),
    /// An array with this length and this type of element.
    Array(u64, Type),
    /// A record with these components.
    Record(Box<[Field]>),
}

impl TypeKind {
    /// Whether it is an array or a record, which are never assigned, passed or returned whole.
    pub fn is_aggregate(&self) -> bool {
        matches!(self, TypeKind::Array(..) | TypeKind::Record(_))
    }
}

/// A component of a record type.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
    pub(crate) offset: u64,
}

impl Field {
    /// Its name, where it is declared.
    pub fn name(&self) -> Ident {
        self.name
    }

    /// Its type.
    pub fn ty(&self) -> Type {
        self.ty
    }

    /// The number of cells before it.
    pub fn offset(&self) -> u64 {
        self.offset
    }
}

/// The most characters of a displayed type, give or take its last name.
const DISPLAY_WIDTH: usize = 100;
const DEFINITION_WIDTH: usize = 600;

#[derive(Clone, Debug)]
pub(crate) struct Types {
    nodes: PrimaryMap<Type, Node>,
    /// The position of each component in its record.
    positions: FxHashMap<(Type, Name), usize>,
}

#[derive(Clone, Debug)]
struct Node {
    form: Form,
    /// The node of the form [`Form::Plain`] that this one stands for.
    resolved: Type,
    cells: u64,
    progress: layout::Progress,
}

#[derive(Clone, Debug)]
enum Form {
    Plain(TypeKind),
    Named(DeclId, Type),
}

impl Default for Types {
    fn default() -> Types {
        use TypeKind::*;
        let mut types = Types { nodes: PrimaryMap::new(), positions: FxHashMap::default() };
        // In the order of the constants of `Type`.
        for kind in [Error, Void, Bool, Char, Int, Pointer(Type::VOID), Pointer(Type::CHAR)] {
            types.add(kind);
        }
        types
    }
}

impl Types {
    pub(crate) fn add(&mut self, kind: TypeKind) -> Type {
        if let TypeKind::Record(fields) = &kind {
            let record = self.nodes.next_key();
            self.positions.extend(fields.iter().enumerate().map(|(index, field)| ((record, field.name.name), index)));
        }
        self.push(Form::Plain(kind))
    }

    /// Adds the name of a `typ` declaration, to be given its meaning by [`define`](Self::define).
    pub(crate) fn add_name(&mut self, decl: DeclId) -> Type {
        self.push(Form::Named(decl, Type::ERROR))
    }

    pub(crate) fn define(&mut self, name: Type, definition: Type) {
        if let Form::Named(_, target) = &mut self.nodes[name].form {
            *target = definition;
        }
    }

    fn push(&mut self, form: Form) -> Type {
        let cells = u64::from(!matches!(form, Form::Plain(TypeKind::Void)));
        self.nodes.push(Node { form, resolved: self.nodes.next_key(), cells, progress: layout::Progress::New })
    }

    pub(crate) fn kind(&self, ty: Type) -> &TypeKind {
        match &self.nodes[self.resolved(ty)].form {
            Form::Plain(kind) => kind,
            Form::Named(..) => &TypeKind::Error,
        }
    }

    /// The type without its names.
    pub(crate) fn resolved(&self, ty: Type) -> Type {
        self.nodes[ty].resolved
    }

    pub(crate) fn name(&self, ty: Type) -> Option<DeclId> {
        match self.nodes[ty].form {
            Form::Named(decl, _) => Some(decl),
            Form::Plain(_) => None,
        }
    }

    pub(crate) fn cells(&self, ty: Type) -> u64 {
        self.nodes[ty].cells
    }

    pub(crate) fn field(&self, record: Type, name: Name) -> Option<&Field> {
        let TypeKind::Record(fields) = self.kind(record) else { return None };
        self.positions.get(&(self.resolved(record), name)).map(|&index| &fields[index])
    }

    pub(crate) fn display(&self, ast: &Ast, ty: Type) -> String {
        let mut out = String::new();
        self.write(ast, ty, DISPLAY_WIDTH, &mut out);
        out
    }

    pub(crate) fn display_definition(&self, ast: &Ast, ty: Type) -> String {
        let definition = if let Form::Named(_, target) = self.nodes[ty].form { target } else { ty };
        let mut out = String::new();
        self.write(ast, definition, DEFINITION_WIDTH, &mut out);
        out
    }

    fn write(&self, ast: &Ast, ty: Type, width: usize, out: &mut String) {
        if out.len() > width {
            return out.push('…');
        }
        match &self.nodes[ty].form {
            Form::Named(decl, _) => out.push_str(&ast[ast[*decl].name.name]),
            Form::Plain(TypeKind::Error) => out.push('…'),
            Form::Plain(TypeKind::Void) => out.push_str("void"),
            Form::Plain(TypeKind::Bool) => out.push_str("bool"),
            Form::Plain(TypeKind::Char) => out.push_str("char"),
            Form::Plain(TypeKind::Int) => out.push_str("int"),
            Form::Plain(TypeKind::Pointer(target)) => {
                out.push('^');
                self.write(ast, *target, width, out);
            }
            Form::Plain(TypeKind::Array(length, element)) => {
                out.push_str(&format!("[{length}]"));
                self.write(ast, *element, width, out);
            }
            Form::Plain(TypeKind::Record(fields)) => {
                for (index, field) in fields.iter().enumerate() {
                    out.push_str(if index == 0 { "{ " } else { ", " });
                    if out.len() > width {
                        out.push('…');
                        break;
                    }
                    out.push_str(&format!("{} : ", &ast[field.name.name]));
                    self.write(ast, field.ty, width, out);
                }
                out.push_str(" }");
            }
        }
    }
}

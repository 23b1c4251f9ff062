//! What a debugger needs to know of a program's source. For prevc's own crates; no part of the public promise.
//!
//! Passes leave it alone. A function is found by its span, which they keep; the variables hold only while no
//! pass has run.

use prev_source::{Sources, Span};
use rustc_hash::FxHashMap;

use crate::{GlobalId, SlotId};

#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    pub sources: Sources,
    /// The folder from which the names of the sources count; empty if it is not known.
    pub folder: String,
    /// Whether pointers carry the tags of checks above their low 48 bits.
    pub has_tags: bool,
    pub types: Vec<SourceType>,
    pub globals: Vec<Variable>,
    /// By the span of the IR's function.
    pub functions: FxHashMap<Span, Function>,
}

/// An index into [`DebugInfo::types`], or `None` for no value.
pub type TypeRef = Option<usize>;

/// A type. Every scalar takes a cell, and a type refers to itself only through a record.
#[derive(Clone, Debug)]
pub enum SourceType {
    Int,
    Char,
    Bool,
    Pointer(TypeRef),
    Array { length: u64, element: TypeRef, element_cells: u64 },
    Record { name: Option<String>, cells: u64, components: Vec<Component> },
    Named(String, TypeRef),
}

#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub ty: TypeRef,
    /// The number of cells before it.
    pub offset: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    pub result: TypeRef,
    /// Where it is said to return.
    pub end: Span,
    pub parameters: Vec<Variable>,
    /// The variables that all of its body sees.
    pub variables: Vec<Variable>,
    /// In the order of their starts, an outer one first.
    pub scopes: Vec<Scope>,
}

/// A part of a function with variables of its own.
#[derive(Clone, Debug)]
pub struct Scope {
    pub span: Span,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The place of its declaration, which is also the span of its storage.
    pub span: Span,
    pub ty: TypeRef,
    pub storage: Storage,
    /// Whether the storage holds not the variable but its address, in its low 48 bits.
    pub is_indirect: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Storage {
    Slot(SlotId),
    Global(GlobalId),
}

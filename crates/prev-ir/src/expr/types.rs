//! The types of expressions, interned so that equal types have equal ids.

use cranelift_entity::PrimaryMap;
use prev_source::internal::deep;
use prev_source::typed_id;
use rustc_hash::FxHashMap;

typed_id! {
    /// A type of a [`Program`](crate::Program).
    pub struct Type = "t"
}

impl Type {
    /// `IntT`: 64-bit integers.
    pub const INT: Type = Type(0);
    /// `BoolT`.
    pub const BOOL: Type = Type(1);
    /// `(TupleT)`: the empty tuple.
    pub const EMPTY: Type = Type(2);
    /// `(PointerT IntT)`: the type of a slot's or a global's address.
    pub const ADDRESS: Type = Type(3);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeData {
    Int,
    Bool,
    Pointer(Type),
    /// Flat: no element is a tuple.
    Tuple(Box<[Type]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Types {
    data: PrimaryMap<Type, TypeData>,
    ids: FxHashMap<TypeData, Type>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Types { data: PrimaryMap::new(), ids: FxHashMap::default() };
        // In the order of the constants of `Type`.
        for data in [TypeData::Int, TypeData::Bool, TypeData::Tuple(Box::new([])), TypeData::Pointer(Type::INT)] {
            types.intern(data);
        }
        types
    }
}

impl Types {
    pub(crate) fn intern(&mut self, data: TypeData) -> Type {
        *self.ids.entry(data).or_insert_with_key(|data| self.data.push(data.clone()))
    }

    pub(crate) fn get(&self, ty: Type) -> &TypeData {
        &self.data[ty]
    }

    /// `(PointerT target)`, if it has been interned.
    pub(crate) fn pointer_to(&self, target: Type) -> Option<Type> {
        self.ids.get(&TypeData::Pointer(target)).copied()
    }

    pub(crate) fn contains(&self, ty: Type) -> bool {
        self.data.is_valid(ty)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Type, &TypeData)> {
        self.data.iter()
    }

    pub(crate) fn is_tuple(&self, ty: Type) -> bool {
        matches!(self.get(ty), TypeData::Tuple(_))
    }

    /// The type as text, cut short after about `limit` bytes.
    pub(crate) fn spell(&self, ty: Type, limit: usize) -> String {
        let mut text = String::new();
        self.spell_into(ty, limit, &mut text);
        text
    }

    fn spell_into(&self, ty: Type, limit: usize, text: &mut String) {
        let (head, parts) = match self.get(ty) {
            TypeData::Int => return text.push_str("IntT"),
            TypeData::Bool => return text.push_str("BoolT"),
            TypeData::Pointer(target) => ("(PointerT", std::slice::from_ref(target)),
            TypeData::Tuple(elements) => ("(TupleT", &**elements),
        };
        text.push_str(head);
        for &part in parts {
            if text.len() > limit {
                text.push_str(" ...");
                break;
            }
            text.push(' ');
            deep(|| self.spell_into(part, limit, text));
        }
        text.push(')');
    }

    /// The type of each cell that a value of `ty` takes.
    pub(crate) fn cells<'a>(&'a self, ty: &'a Type) -> &'a [Type] {
        match self.get(*ty) {
            TypeData::Tuple(elements) => elements,
            _ => std::slice::from_ref(ty),
        }
    }
}

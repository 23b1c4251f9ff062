//! Structural equality of types that may be recursive, by Hopcroft and Karp's algorithm.
//!
//! Two types are assumed equal, and their classes merged, before their parts are compared. No two classes are merged
//! twice, so all successful comparisons of a program together take near-linear time.

use rustc_hash::FxHashMap;

use super::{Type, TypeKind, Types};

/// The classes of types that are known to be equal, as a union-find forest.
#[derive(Default)]
pub(crate) struct Equalities {
    parents: FxHashMap<Type, Type>,
}

impl Equalities {
    /// The error type is equal to every type.
    pub(crate) fn equal(&mut self, types: &Types, a: Type, b: Type) -> bool {
        if types.resolved(a) == types.resolved(b) {
            return true;
        }
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (types.resolved(a), types.resolved(b));
            let (class_a, class_b) = (self.class(a), self.class(b));
            if class_a == class_b {
                continue;
            }
            match (types.kind(a), types.kind(b)) {
                (TypeKind::Error, _) | (_, TypeKind::Error) => continue,
                (TypeKind::Pointer(a), TypeKind::Pointer(b)) => pending.push((*a, *b)),
                (TypeKind::Array(n, a), TypeKind::Array(m, b)) if n == m => pending.push((*a, *b)),
                (TypeKind::Record(a), TypeKind::Record(b))
                    if a.iter().map(|field| field.name.name).eq(b.iter().map(|field| field.name.name)) =>
                {
                    pending.extend(a.iter().zip(b).map(|(a, b)| (a.ty, b.ty)));
                }
                _ => {
                    // The assumptions were wrong. A mismatch is an error, and errors are few, so start afresh.
                    self.parents.clear();
                    return false;
                }
            }
            self.parents.insert(class_a, class_b);
        }
        true
    }

    fn class(&mut self, mut ty: Type) -> Type {
        while let Some(&parent) = self.parents.get(&ty) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(ty, grandparent);
            ty = grandparent;
        }
        ty
    }
}

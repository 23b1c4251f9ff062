//! The functions that the runtime provides for declarations without a body.

use crate::TypeKind;

/// The name of each function of the runtime, with the declaration that a program needs to call it.
pub fn runtime_functions() -> impl Iterator<Item = (&'static str, String)> {
    Builtin::NAMES.into_iter().map(|(name, builtin)| (name, format!("fun {name}{}", builtin.signature())))
}

/// A function of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Builtin {
    /// `putChar`, also named `putc`.
    PutChar,
    /// `getChar`, also named `getc`.
    GetChar,
    /// `putInt`.
    PutInt,
    /// `getInt`.
    GetInt,
    /// `putString`.
    PutString,
    /// `exit`, with or without a status.
    Exit,
}

impl Builtin {
    pub(crate) const NAMES: [(&str, Builtin); 8] = [
        ("putChar", Builtin::PutChar),
        ("getChar", Builtin::GetChar),
        ("putInt", Builtin::PutInt),
        ("getInt", Builtin::GetInt),
        ("putString", Builtin::PutString),
        ("exit", Builtin::Exit),
        ("putc", Builtin::PutChar),
        ("getc", Builtin::GetChar),
    ];

    pub(crate) fn named(name: &str) -> Option<Builtin> {
        Builtin::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, builtin)| builtin)
    }

    /// The usual declaration, from the `(` on.
    pub(crate) fn signature(self) -> &'static str {
        match self {
            Builtin::PutChar => "(c : char) : void",
            Builtin::GetChar => "() : char",
            Builtin::PutInt => "(n : int) : void",
            Builtin::GetInt => "() : int",
            Builtin::PutString => "(s : ^char) : void",
            Builtin::Exit => "(status : int) : void",
        }
    }

    pub(crate) fn fits(self, parameters: &[&TypeKind], result: &TypeKind) -> bool {
        use TypeKind::{Char, Error, Int, Pointer, Void};
        let has_mistake = parameters.iter().chain([&result]).any(|kind| matches!(kind, Error));
        has_mistake
            || matches!(
                (self, parameters, result),
                (Builtin::PutChar, [Char | Int], Void)
                    | (Builtin::GetChar, [], Char | Int)
                    | (Builtin::PutInt, [Int], Void)
                    | (Builtin::GetInt, [], Int)
                    | (Builtin::PutString, [Pointer(_)], Void)
                    | (Builtin::Exit, [] | [Int], Void)
            )
    }
}

//! The entries of the source's types.

use prev_ir::CELL;
use prev_ir::debug::{DebugInfo, SourceType, TypeRef};

use super::dwarf::Field::{Number, Text, Type};
use super::dwarf::{BOOLEAN, Entries, Entry, SIGNED, UNTAGGED_BYTES};

const BYTES: u64 = CELL as u64;

pub(super) fn describe(entries: &mut Entries, info: &DebugInfo) {
    // With a shorter pointer, gdb does not take the tag for a part of the address.
    let (types, pointer_bytes) = (&info.types, if info.has_tags { UNTAGGED_BYTES.into() } else { BYTES });
    entries.define(None);
    entries.add(Entry::Void, &[Text("void")]);
    // The codes of characters get the number after the last type.
    let (codes, mut has_chars) = (Some(types.len()), false);
    for (index, ty) in types.iter().enumerate() {
        entries.define(Some(index));
        match ty {
            SourceType::Int => entries.add(Entry::Base, &[Text("int"), Number(BYTES), Number(SIGNED)]),
            SourceType::Bool => entries.add(Entry::Base, &[Text("bool"), Number(BYTES), Number(BOOLEAN)]),
            SourceType::Char => {
                entries.add(Entry::Named, &[Text("char"), Type(codes)]);
                has_chars = true;
            }
            SourceType::Pointer(target) => entries.add(Entry::Pointer, &[Number(pointer_bytes), Type(*target)]),
            SourceType::Named(name, ty) => entries.add(Entry::Named, &[Text(name), Type(*ty)]),
            SourceType::Array { length, element, element_cells } => {
                entries.add(Entry::Array, &[Type(*element), Number(element_cells.saturating_mul(BYTES))]);
                entries.add(Entry::Length, &[Number(*length)]);
                entries.close();
            }
            SourceType::Record { name, cells, components } => {
                let name = name.as_deref().unwrap_or_default();
                entries.add(Entry::Record, &[Text(name), Number(cells.saturating_mul(BYTES))]);
                for component in components {
                    let offset = Number(component.offset.saturating_mul(BYTES));
                    entries.add(Entry::Component, &[Text(&component.name), Type(component.ty), offset]);
                }
                entries.close();
            }
        }
    }
    if has_chars {
        entries.define(codes);
        describe_codes(entries);
    }
}

/// Whether the type is `void`, under any name.
pub(super) fn is_void(info: &DebugInfo, mut ty: TypeRef) -> bool {
    while let Some(&SourceType::Named(_, meant)) = ty.map(|index| &info.types[index]) {
        ty = meant;
    }
    ty.is_none()
}

/// gdb garbles a character type of 8 bytes, so a `char` is an enumeration whose names are what it prints for C's.
fn describe_codes(entries: &mut Entries) {
    entries.add(Entry::Enumeration, &[Number(BYTES)]);
    for code in b' '..=b'~' {
        entries.add(Entry::Enumerator, &[Text(&format!("{code} '{}'", char::from(code))), Number(code.into())]);
    }
    entries.close();
}

//! Distinct, printable names for things whose own names may repeat or hold any character.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether C would take `name` as an identifier.
pub(crate) fn is_identifier(name: &str) -> bool {
    !name.is_empty() && identifier(name) == name
}

/// The identifier nearest to `name`.
pub fn identifier(name: &str) -> String {
    let starts_well = name.starts_with(|first: char| !first.is_ascii_digit());
    let letters = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    (!starts_well).then_some('_').into_iter().chain(letters).collect()
}

/// An identifier for each name. The second `x` is `x.2`, and so is the first if `x` is `reserved`.
pub(crate) fn distinct<'a, Id: EntityRef>(
    names: impl Iterator<Item = &'a str>,
    reserved: &[&str],
) -> PrimaryMap<Id, String> {
    let mut counts: FxHashMap<String, u32> = reserved.iter().map(|&name| (name.to_owned(), 1)).collect();
    let numbered = |name| {
        let name = identifier(name);
        let count = counts.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name}.{count}") }
    };
    names.map(numbered).collect()
}

/// The first item that equals an earlier one.
pub(crate) fn first_repeat<T: Copy + Eq + std::hash::Hash>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let mut seen = FxHashSet::default();
    items.find(|&item| !seen.insert(item))
}

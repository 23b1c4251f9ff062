//! What prevc's own crates share. No part of the public promise.

pub use crate::decode::{describe_char, looks_binary};
pub use crate::patient::Patient;

/// Runs one level of a recursion, on a new piece of stack if the present one is nearly used up.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}

/// Runs a program on a stack whose addresses are taken at once. The main thread's own stack grows on demand, and that
/// is a segmentation fault once the heap has used up what `ulimit -v` allows.
pub fn on_reserved_stack<R>(program: impl FnOnce() -> R) -> R {
    stacker::grow(8 << 20, program)
}

/// Runs a parser that fails only for lack of stack: on the present stack, and if need be on ever larger ones, up to
/// `most` bytes. So a limit on memory meets only a text that is deeply nested.
pub fn with_enough_stack<T, E>(most: usize, parse: impl Fn() -> Result<T, E>) -> Result<T, E> {
    // Under `ulimit -s unlimited`, the present stack would let the parser take all memory.
    if stacker::remaining_stack().is_some_and(|remaining| remaining <= most)
        && let Ok(parsed) = deep(&parse)
    {
        return Ok(parsed);
    }
    stacker::grow(most / 4, &parse).or_else(|_| stacker::grow(most, &parse))
}

/// The candidate whose name `word` is most likely a misspelling of, if any is close enough. Of equals, the first.
pub fn most_similar<'n, T>(word: &str, candidates: impl IntoIterator<Item = T>, name: fn(&T) -> &'n str) -> Option<T> {
    // The distance takes quadratic time, and nobody types a longer name.
    const LONGEST: usize = 64;
    let (lower, allowed) = (word.to_lowercase(), word.len() / 3);
    (candidates.into_iter())
        .filter(|candidate| word.len() <= LONGEST && name(candidate).len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &name(&candidate).to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Declares the id of an entry in one of `cranelift_entity`'s tables, which debugs as `prefix` and its number.
///
/// That crate's own macro would make its traits, and ways to forge an id, part of our public items.
#[doc(hidden)]
#[macro_export]
macro_rules! typed_id {
    ($(#[$attribute:meta])* $visibility:vis struct $id:ident = $prefix:literal) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $id(u32);

        #[doc(hidden)]
        impl cranelift_entity::EntityRef for $id {
            #[inline]
            fn new(index: usize) -> $id {
                debug_assert!(index < u32::MAX as usize);
                $id(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        #[doc(hidden)]
        impl cranelift_entity::packed_option::ReservedValue for $id {
            #[inline]
            fn reserved_value() -> $id {
                $id(u32::MAX)
            }

            #[inline]
            fn is_reserved_value(&self) -> bool {
                self.0 == u32::MAX
            }
        }

        impl std::fmt::Debug for $id {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(out, concat!($prefix, "{}"), self.0)
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slip_in_three_letters_is_similar() {
        let similar = |word| most_similar(word, ["count", "mount", "n"], |name| name);
        assert_eq!(["cuont", "Mount", "fount"].map(similar), [Some("count"), Some("mount"), Some("count")]);
        assert_eq!(["m", "total"].map(similar), [None, None]);
    }
}

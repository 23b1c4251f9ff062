//! The shrinker: one search, over the smaller versions that a program offers of itself.

mod edits;
mod tree;

pub use tree::Draft;

/// A program that has smaller versions.
pub trait Shrinkable: Sized {
    /// How many kinds of change there are. The bolder ones come first.
    const ROUNDS: usize;

    /// What each change of one kind gives, after the first `tried`: a smaller program, or none.
    fn versions(&self, round: usize, tried: usize) -> impl Iterator<Item = Option<Self>>;
}

/// Tries each change in turn, `width` at a time, and keeps those that still fail, until none does or it may not go on.
pub fn shrink<T: Shrinkable, E>(
    mut best: T,
    width: usize,
    may_go_on: impl Fn() -> bool,
    mut first_failing: impl FnMut(&[T]) -> Result<Option<usize>, E>,
) -> Result<T, E> {
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        for round in 0..T::ROUNDS {
            let mut tried = 0;
            loop {
                let versions = best.versions(round, tried).take_while(|_| may_go_on()).zip(tried..);
                let (mut candidates, indices): (Vec<T>, Vec<usize>) =
                    versions.filter_map(|(version, index)| Some((version?, index))).take(width).unzip();
                let Some(&last) = indices.last() else { break };
                tried = last + 1;
                if let Some(found) = first_failing(&candidates)? {
                    (best, tried, has_shrunk) = (candidates.swap_remove(found), indices[found], true);
                }
            }
        }
    }
    Ok(best)
}

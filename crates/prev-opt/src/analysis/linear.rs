//! Values seen as sums, through the operators that define them.

use prev_ir::BinOp;
use prev_ir::flow::{Value, Values};
use smallvec::SmallVec;

use super::defs::Defs;

/// A constant plus multiples of values. It is exact, since sums and products wrap alike in any order. Its own numbers
/// never wrap, for `narrow` could not scale such a one down again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// Sorted by value, and no factor is zero.
    pub(crate) terms: SmallVec<[(Value, i64); 4]>,
    pub(crate) constant: i64,
}

impl Linear {
    /// How many operators are looked through, so that a long sum costs no more than a short one.
    const OPERATORS: u32 = 12;

    pub(crate) fn of(value: Value, defs: &Defs, values: &Values) -> Linear {
        let mut sum = Linear::default();
        sum.add(value, 1, defs, values);
        sum
    }

    /// Adds `factor` times `value`.
    pub(crate) fn add(&mut self, value: Value, factor: i64, defs: &Defs, values: &Values) {
        let before = self.clone();
        if self.expand(value, factor, defs, values).is_none() {
            *self = before;
            self.add_term(value, factor);
        }
    }

    fn expand(&mut self, value: Value, factor: i64, defs: &Defs, values: &Values) -> Option<()> {
        let mut budget = Linear::OPERATORS;
        let mut pending: SmallVec<[(Value, i64); 8]> = smallvec::smallvec![(value, factor)];
        while let Some((value, factor)) = pending.pop() {
            if let Some(constant) = values.as_constant(value) {
                self.constant = self.constant.checked_add(constant.checked_mul(factor)?)?;
                continue;
            }
            match (defs.get(value).filter(|_| budget > 0), defs.scaled(value, values)) {
                (Some((BinOp::Add, left, right)), _) => pending.extend([(left, factor), (right, factor)]),
                (Some((BinOp::Sub, left, right)), _) => {
                    pending.extend([(left, factor), (right, factor.checked_neg()?)])
                }
                (Some(_), (base, scale)) if base != value => pending.push((base, factor.checked_mul(scale)?)),
                _ => {
                    self.terms
                        .iter()
                        .find(|term| term.0 == value)
                        .map_or(Some(0), |term| term.1.checked_add(factor))?;
                    self.add_term(value, factor);
                    continue;
                }
            }
            budget -= 1;
        }
        Some(())
    }

    /// Whether some value counts both up and down in the sum that defines `value`, so that its form has lost it.
    pub(crate) fn cancels(value: Value, defs: &Defs, values: &Values) -> bool {
        let mut pending = vec![value];
        let mut seen = Vec::new();
        let sum = Linear::of(value, defs, values);
        while let Some(value) = pending.pop().filter(|_| seen.len() <= 4 * Linear::OPERATORS as usize) {
            seen.push(value);
            match (defs.get(value), defs.scaled(value, values).0) {
                _ if values.as_constant(value).is_some() || sum.terms.iter().any(|term| term.0 == value) => {}
                (Some((BinOp::Add | BinOp::Sub, left, right)), _) => pending.extend([left, right]),
                (_, base) if base != value => pending.push(base),
                _ => return true,
            }
        }
        !pending.is_empty()
    }

    fn add_term(&mut self, value: Value, factor: i64) {
        match self.terms.binary_search_by_key(&value, |term| term.0) {
            Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(factor),
            Err(at) => self.terms.insert(at, (value, factor)),
        }
        self.terms.retain(|term| term.1 != 0);
    }
}

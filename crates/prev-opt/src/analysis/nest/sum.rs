//! Sums of products of values: what a step is, when it is not known until the program runs.

use prev_ir::flow::Value;
use smallvec::{SmallVec, smallvec};

/// A constant plus terms, all under wrapping.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sum {
    pub(crate) constant: i64,
    pub(crate) terms: Vec<Term>,
}

/// A constant times the product of some values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Term {
    pub(crate) factor: i64,
    pub(crate) values: SmallVec<[Value; 2]>,
}

impl Sum {
    pub(crate) fn of_constant(constant: i64) -> Sum {
        Sum { constant, terms: Vec::new() }
    }

    pub(crate) fn of_value(value: Value) -> Sum {
        Sum { constant: 0, terms: vec![Term { factor: 1, values: smallvec![value] }] }
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn as_value(&self) -> Option<Value> {
        match &self.terms[..] {
            [Term { factor: 1, values }] if self.constant == 0 && values.len() == 1 => Some(values[0]),
            _ => None,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant() == Some(0)
    }

    pub(crate) fn plus(mut self, other: Sum) -> Sum {
        self.constant = self.constant.wrapping_add(other.constant);
        self.terms.extend(other.terms);
        self
    }

    pub(crate) fn scaled(mut self, factor: i64) -> Sum {
        self.constant = self.constant.wrapping_mul(factor);
        for term in &mut self.terms {
            term.factor = term.factor.wrapping_mul(factor);
        }
        self
    }

    pub(crate) fn times(mut self, value: Value) -> Sum {
        for term in &mut self.terms {
            term.values.push(value);
        }
        Sum { constant: 0, terms: self.terms }.plus(match self.constant {
            0 => Sum::default(),
            constant => Sum::of_value(value).scaled(constant),
        })
    }
}

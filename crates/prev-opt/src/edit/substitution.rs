//! Replacing the uses of values.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;
use prev_ir::flow::{Value, Values};

use crate::analysis::measure::table_for;

/// Values that stand for others from now on.
#[derive(Default)]
pub(crate) struct Substitution(SecondaryMap<Value, PackedOption<Value>>);

impl Substitution {
    pub(crate) fn for_values(values: &Values) -> Substitution {
        Substitution(table_for(values))
    }

    pub(crate) fn replace(&mut self, old: Value, new: Value) {
        if old != new {
            self.0[old] = new.into();
        }
    }

    pub(crate) fn resolve(&self, mut value: Value) -> Value {
        while let Some(new) = self.0[value].expand() {
            value = new;
        }
        value
    }

    pub(crate) fn apply(&self, values: &mut [Value]) {
        values.iter_mut().for_each(|value| *value = self.resolve(*value));
    }
}

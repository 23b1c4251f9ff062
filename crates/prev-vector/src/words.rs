//! For a processor without vectors: a kernel that only moves narrow elements, or combines them bit by bit, takes a whole
//! word of them at a time.

use cranelift_entity::{EntityRef, PrimaryMap};
use prev_ir::BinOp::{Add, And, Mul, Ne, Or, Shr, Xor};
use prev_ir::CELL;
use prev_ir::flow::{Function, Width};

use crate::function;
use crate::kernel::{Access, Definition, Kernel, Node, Position, Scalar};

impl Kernel {
    /// A plain function that does the same, if all accesses walk up through elements of one size. Each base has to be a
    /// multiple of a word, and the trip count a multiple of the elements in one.
    pub fn in_words(&self) -> Option<Function> {
        let bytes = self.accesses().next()?.width.bytes();
        let per_word = CELL / bytes;
        let walks_up = |access: &Access| {
            let is_consecutive = access.width.bytes() == bytes && access.position == Position::Stride(bytes);
            is_consecutive && access.mask.is_none() && i64::from(access.offset) % CELL == 0
        };
        let is_map = self.carried.is_empty() && self.goes_on.is_none() && self.accesses().all(walks_up);
        if !is_map || !(2..=self.independent_iterations.into()).contains(&per_word) {
            return None;
        }

        let widened = |access: &Access| {
            let mut whole = Access { width: Width::Cell, position: Position::Stride(CELL), ..access.clone() };
            whole.source.is_lossless = true;
            whole
        };
        let mut nodes = PrimaryMap::new();
        let mut words: Vec<Node> = Vec::new();
        for Definition { operation, span, .. } in self.nodes.values() {
            let mut add = |operation| nodes.push(Definition { operation, range: (i64::MIN, i64::MAX), span: *span });
            let word = match *operation {
                Scalar::Load(ref access) => Scalar::Load(widened(access)),
                Scalar::Store(ref access, value) => Scalar::Store(widened(access), words[value.index()]),
                Scalar::Binary(op @ (And | Or | Xor), a, b) => Scalar::Binary(op, words[a.index()], words[b.index()]),
                // The sum carries into an element's top bit if any of its others is set, and never further.
                Scalar::Binary(Ne, load, zero) if self.is_test_of_load(load, zero) => {
                    let ones = u64::MAX / (u64::MAX >> (64 - 8 * bytes));
                    let top = 8 * bytes - 1;
                    let word = words[load.index()];
                    let low_bits = add(Scalar::Constant(!(ones << top) as i64));
                    let low = add(Scalar::Binary(And, word, low_bits));
                    let carried = add(Scalar::Binary(Add, low, low_bits));
                    let any = add(Scalar::Binary(Or, carried, word));
                    let shifted = Scalar::Binary(Shr, any, add(Scalar::Constant(top)));
                    Scalar::Binary(And, add(shifted), add(Scalar::Constant(ones as i64)))
                }
                // The product repeats the value's low bytes in each element.
                Scalar::Constant(_) | Scalar::Parameter(_) => {
                    let all_ones = u64::MAX >> (64 - 8 * bytes);
                    let low = Scalar::Binary(And, add(operation.clone()), add(Scalar::Constant(all_ones as i64)));
                    Scalar::Binary(Mul, add(low), add(Scalar::Constant((u64::MAX / all_ones) as i64)))
                }
                _ => return None,
            };
            words.push(add(word));
        }
        Some(function::write(&Kernel { nodes, ..self.clone() }, per_word.ilog2()))
    }

    fn is_test_of_load(&self, left: Node, right: Node) -> bool {
        matches!((&self.nodes[left].operation, &self.nodes[right].operation), (Scalar::Load(_), Scalar::Constant(0)))
    }
}

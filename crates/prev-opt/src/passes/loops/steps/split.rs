//! Index-set splitting: a loop runs in pieces, so that the iteration in which a store reaches a fixed cell is on its own.
//!
//! ```text
//! for j in 0..n { a[j] = min(a[j], a[k] + b[j]) }      =>      the same for 0..k, for k, and for k + 1..n
//! ```
//!
//! The test for overlap then holds in the long pieces. The iterations keep their order, so it is right for any pieces.

use prev_ir::BinOp::*;
use prev_ir::flow::{Inst, Value, Values};

use super::specialise;
use crate::analysis::nest::{Ahead, Level, TripCount};
use crate::edit::{Branch, Builder, Copier, add_loop_param, define_as, do_while, fresh_values, if_else};

/// Two addresses of the loop.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) cell: Value,
    pub(crate) store: Value,
    pub(crate) stride: i64,
}

/// A copy of a loop that makes any positive number of its iterations, from any state that it passes through.
pub(crate) struct Piece {
    pub(crate) the_loop: Inst,
    /// These are left for [`Piece::repeated`] to define.
    state: Vec<Value>,
    iterations: Value,
}

impl Piece {
    pub(crate) fn of(original: &Inst, values: &mut Values) -> Piece {
        let state = fresh_values(values, original.args.len());
        let iterations = values.fresh();
        let mut the_loop = Copier::default().inst(original, values);
        the_loop.args = state[..].into();
        let left = values.fresh();
        let body = &mut the_loop.regions[0];
        let mut code = Builder { values, out: &mut body.insts, span: original.span };
        let rest = code.with(Add, left, -1);
        body.yields[0] = code.with(Ne, rest, 0);
        add_loop_param(values, &mut the_loop, left, iterations, rest);
        Piece { the_loop, state, iterations }
    }

    /// The code for the whole loop, given that for a piece. With fewer than `least` iterations the loop runs as it is.
    pub(crate) fn repeated(
        self,
        piece: Branch,
        level: &Level,
        trip_count: &TripCount,
        Crossing { cell, store, stride }: Crossing,
        least: i64,
        values: &mut Values,
    ) -> Branch {
        let original = level.inst;
        let left = values.fresh();
        let mut insts = Vec::new();
        let mut ahead = Ahead::new(level, values, &mut insts).starting(&level.body.params, &self.state);
        let [cell, store] = [cell, store].map(|address| ahead.first(address));
        // Once the store is past the cell, this is nearly 2⁶⁴.
        let distance = if stride > 0 { ahead.binary(Sub, cell, store) } else { ahead.binary(Sub, store, cell) };
        let before = ahead.with(UDiv, distance, stride.abs());
        let one = ahead.values.constant(1);
        let wanted = ahead.extremum(UGe, before, one);
        let iterations = ahead.extremum(ULt, wanted, left);
        let rest = ahead.binary(Sub, left, iterations);
        let goes_on = ahead.with(Ne, rest, 0);
        define_as(&mut insts, &[self.iterations], &[iterations], original.span);
        let (code, next) = piece;
        insts.extend(code);
        let yields = [&[goes_on], &next[..self.state.len()], &[rest]].concat();

        let mut out = Vec::new();
        let mut ahead = Ahead::new(level, values, &mut out);
        let passes = trip_count.passes(&mut ahead);
        let total = ahead.with(Add, passes, 1);
        let tests = [trip_count.provisos(&mut ahead), ahead.with(Ge, total, least)];
        let applies = ahead.all(&tests);
        let start = [&original.args[..], &[total]].concat();
        let mut last = fresh_values(values, start.len());
        let pieces = do_while(&start, [&self.state[..], &[left]].concat(), (insts, yields), &last, original.span);
        last.pop();
        let whole = specialise::unchanged(original, values);
        let results = fresh_values(values, last.len());
        out.push(if_else(applies, (vec![pieces], last), whole, &results, original.span));
        (out, results)
    }
}

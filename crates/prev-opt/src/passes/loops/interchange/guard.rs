//! The test that the accesses of a nest stay apart. It walks down the first column, which costs one of the many.

use prev_ir::BinOp::{self, *};
use prev_ir::flow::{Inst, Op, Value, Values};

use super::strips::Writer;
use crate::analysis::nest::{Level, Motion, Site};
use crate::edit::{Branch, Copier};

/// The bytes that a site touches in the whole nest, from `low` to just below `high`.
#[derive(Clone, Copy)]
struct Reach {
    low: Value,
    high: Value,
    /// Whether it never comes back to a place in another column.
    is_distinct: Value,
}

impl Writer<'_> {
    /// Gives whether all doubts are settled, for a nest of at least two columns.
    pub(super) fn stay_apart(&mut self, start: &[Value], later_columns: Value) -> Branch {
        let (mut out, mut all) = (Vec::new(), self.values.constant(1));
        let mut reaches: Vec<Option<Reach>> = vec![None; self.nest.sites.len()];
        for &(first, second) in &self.nest.doubts {
            let [a, b] = [first, second].map(|at| {
                *reaches[at].get_or_insert_with(|| self.reach(&self.nest.sites[at], start, later_columns, &mut out))
            });
            let holds = if first == second {
                a.is_distinct
            } else {
                self.are_apart((a.low, a.high), (b.low, b.high), &mut out)
            };
            all = self.binary(And, all, holds, &mut out);
        }
        (out, vec![all])
    }

    fn reach(&mut self, site: &Site, start: &[Value], later_columns: Value, out: &mut Vec<Inst>) -> Reach {
        let (address, span) = (site.inst.args[0], self.span);
        let starts: Vec<Value> = self.places(true).into_iter().map(|at| self.nest.inner.args[at]).collect();
        let (shared, second) = (self.compute(start, &[], &starts, out), self.advanced(start, out));
        let [first, next] = [start, &second].map(|state| self.address(site, state, &shared, out));
        let stride = self.binary(Sub, next, first, out);
        let way = self.binary(Mul, stride, later_columns, out);
        let [below, above] = [Lt, Gt].map(|op| self.extremum(op, way, Values::ZERO, out));
        let above = self.values.with_constant(out, Add, above, site.width.bytes(), span);
        let (mut low, mut high, mut rows_are_apart) = (first, first, Values::ZERO);
        if site.level == Level::Inner && self.nest.along(address) != Motion::Still {
            let (length, start_of_walk) =
                (self.binary(Sub, above, below, out), [i64::MAX / 2, 0, 1].map(|it| self.values.constant(it)));
            let last = self.rounds_carrying(start, &start_of_walk, out, |this, shared, seen, out| {
                let here = this.address(site, start, shared, out);
                let [end, seen_end] = [here, seen[1]].map(|address| this.binary(Add, address, length, out));
                let is_new = this.are_apart((here, end), (seen[0], seen_end), out);
                vec![
                    this.extremum(Lt, seen[0], here, out),
                    this.extremum(Gt, seen[1], here, out),
                    this.binary(And, seen[2], is_new, out),
                ]
            });
            (low, high, rows_are_apart) = (last[shared.len()], last[shared.len() + 1], last[shared.len() + 2]);
        }
        let (depth, back) = (self.binary(Sub, high, low, out), self.binary(Sub, first, next, out));
        let (depth, pitch) = (
            self.values.with_constant(out, Add, depth, site.width.bytes(), span),
            self.extremum(Gt, stride, back, out),
        );
        let columns_are_apart = self.binary(Le, depth, pitch, out);
        let moves = self.values.with_constant(out, Ge, pitch, site.width.bytes(), span);
        let rows_are_apart = self.binary(And, rows_are_apart, moves, out);
        let is_distinct = self.binary(Or, columns_are_apart, rows_are_apart, out);
        Reach { low: self.binary(Add, low, below, out), high: self.binary(Add, high, above, out), is_distinct }
    }

    /// For a site after the inner loop, this takes running that loop for what its columns share.
    fn address(&mut self, site: &Site, state: &[Value], shared: &[Value], out: &mut Vec<Inst>) -> Value {
        let (nest, wanted) = (self.nest, [site.inst.args[0]]);
        if site.level != Level::After {
            return self.compute(state, shared, &wanted, out)[0];
        }
        let mut copier = Copier::binding(&nest.outer.params, state);
        let results: Vec<Value> = self.places(true).into_iter().map(|at| nest.inner.results[at]).collect();
        copier.bind(&results, &self.rounds_carrying(state, &[], out, |_, _, _, _| Vec::new()));
        copier.append_needed(nest.before.iter().chain(nest.after), &wanted, self.values, out);
        copier.value(wanted[0])
    }

    fn are_apart(&mut self, a: (Value, Value), b: (Value, Value), out: &mut Vec<Inst>) -> Value {
        let (is_below, is_above) = (self.binary(Le, a.1, b.0, out), self.binary(Le, b.1, a.0, out));
        self.binary(Or, is_below, is_above, out)
    }

    fn extremum(&mut self, op: BinOp, a: Value, b: Value, out: &mut Vec<Inst>) -> Value {
        let is_first = self.binary(op, a, b, out);
        self.values.emit(out, Op::Select, &[is_first, a, b], self.span)
    }

    fn binary(&mut self, op: BinOp, a: Value, b: Value, out: &mut Vec<Inst>) -> Value {
        self.values.binary(out, op, a, b, self.span)
    }
}

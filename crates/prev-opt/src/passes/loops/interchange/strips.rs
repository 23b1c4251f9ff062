//! The nest with its levels exchanged, strip by strip.

use prev_ir::BinOp::*;
use prev_ir::CELL;
use prev_ir::flow::{Area, Inst, Op, Value, Values, Width};
use prev_source::Span;

use crate::analysis::nest::{Motion, Nest};
use crate::edit::{Branch, Copier, do_while, fresh_values, store};

/// Of the cache, in bytes.
pub(super) const LINE: i64 = 64;

/// Rows that are whole pages apart would look alike to the processor's queue of stores.
pub(super) fn row_bytes(strip: i64) -> i64 {
    strip * CELL + 13 * LINE
}

pub(super) struct Writer<'a> {
    pub(super) nest: &'a Nest<'a>,
    pub(super) values: &'a mut Values,
    pub(super) span: Span,
    /// The most columns in a strip.
    pub(super) strip: i64,
    /// A row of cells for each value that the inner loop carries.
    pub(super) scratch: Option<Value>,
    pub(super) area: Area,
}

/// One round of a loop over the columns of a strip.
struct Column<'a> {
    copier: Copier<'a>,
    number: Value,
    out: Vec<Inst>,
}

impl Writer<'_> {
    /// Runs so many rounds of the outer loop from `start`, and gives its results.
    pub(super) fn strips(&mut self, start: &[Value], columns: Value) -> Branch {
        let (span, mut out) = (self.span, Vec::new());
        let (state, left, strip) =
            (fresh_values(self.values, start.len()), self.values.fresh(), self.values.constant(self.strip));
        let is_last = self.values.binary(&mut out, Lt, left, strip, span);
        let count = self.values.emit(&mut out, Op::Select, &[is_last, left, strip], span);
        self.open_columns(&state, count, &mut out);
        let shared = self.rounds(&state, &mut out, |this, params, out| this.inner_round(&state, params, count, out));
        let next = self.close_columns(&state, &shared, count, &mut out);
        let rest = self.values.binary(&mut out, Sub, left, count, span);
        let goes_on = self.values.with_constant(&mut out, Gt, rest, 0, span);
        let (results, yields) = (fresh_values(self.values, start.len() + 1), [&[goes_on], &next[..], &[rest]].concat());
        let strips =
            do_while(&[start, &[columns]].concat(), [&state[..], &[left]].concat(), (out, yields), &results, span);
        (vec![strips], results[..start.len()].to_vec())
    }

    /// The places of the inner loop's parameters that are the same for all columns, or of those that are not.
    pub(super) fn places(&self, are_shared: bool) -> Vec<usize> {
        let params = &self.nest.inner.regions[0].params;
        (0..params.len()).filter(|&at| (self.nest.across(params[at]) == Motion::Still) == are_shared).collect()
    }

    /// Appends the inner loop with only its shared parameters, and gives their last values.
    fn rounds(
        &mut self,
        state: &[Value],
        out: &mut Vec<Inst>,
        work: impl FnOnce(&mut Self, &[Value], &mut Vec<Inst>),
    ) -> Vec<Value> {
        self.rounds_carrying(state, &[], out, |this, shared, _, out| {
            work(this, shared, out);
            Vec::new()
        })
    }

    /// The same with further parameters, whose next values `work` gives, and whose last ones come last.
    pub(super) fn rounds_carrying(
        &mut self,
        state: &[Value],
        own_start: &[Value],
        out: &mut Vec<Inst>,
        work: impl FnOnce(&mut Self, &[Value], &[Value], &mut Vec<Inst>) -> Vec<Value>,
    ) -> Vec<Value> {
        let (inner, places, mut insts) = (self.nest.inner, self.places(true), Vec::new());
        let start = self.compute(state, &[], &pick(&inner.args, &places), out);
        let (shared, own) = (fresh_values(self.values, places.len()), fresh_values(self.values, own_start.len()));
        let yields = &inner.regions[0].yields;
        let own_next = work(self, &shared, &own, &mut insts);
        let next = self.compute(state, &shared, &[&yields[..1], &pick(&yields[1..], &places)].concat(), &mut insts);
        let results = fresh_values(self.values, shared.len() + own.len());
        out.push(do_while(
            &[&start, own_start].concat(),
            [shared, own].concat(),
            (insts, [next, own_next].concat()),
            &results,
            self.span,
        ));
        results
    }

    /// Appends what it takes to compute `wanted`, for the column `state` and the inner round `shared`.
    pub(super) fn compute(
        &mut self,
        state: &[Value],
        shared: &[Value],
        wanted: &[Value],
        out: &mut Vec<Inst>,
    ) -> Vec<Value> {
        let (nest, places) = (self.nest, self.places(true));
        let mut copier = Copier::binding(&nest.outer.params, state);
        copier.bind(&pick(&nest.inner.regions[0].params, &places), shared);
        copier.append_needed(nest.before.iter().chain(&nest.inner.regions[0].insts), wanted, self.values, out);
        copier.values(wanted)
    }

    /// Appends a loop over the columns. `work` gives the outer loop's next parameters, if more than its counters matter.
    fn columns(
        &mut self,
        state: &[Value],
        count: Value,
        out: &mut Vec<Inst>,
        work: impl FnOnce(&mut Self, &mut Column) -> Option<Vec<Value>>,
    ) -> Vec<Value> {
        let (params, number) = (fresh_values(self.values, state.len()), self.values.fresh());
        let mut column = Column { copier: Copier::binding(&self.nest.outer.params, &params), number, out: Vec::new() };
        self.values.set_claim(number, Some((0, self.strip - 1)));
        // Each is a parameter that the outer loop would have had.
        params
            .iter()
            .zip(&self.nest.outer.params)
            .for_each(|(&new, &old)| self.values.set_claim(new, self.values.claim(old)));
        let next = work(self, &mut column).unwrap_or_else(|| self.advanced(&params, &mut column.out));
        let counted = self.values.with_constant(&mut column.out, Add, number, 1, self.span);
        let goes_on = self.values.binary(&mut column.out, Ne, counted, count, self.span);
        let (results, yields) =
            (fresh_values(self.values, state.len() + 1), [&[goes_on], &next[..], &[counted]].concat());
        out.push(do_while(
            &[state, &[Values::ZERO]].concat(),
            [&params[..], &[number]].concat(),
            (column.out, yields),
            &results,
            self.span,
        ));
        results[..state.len()].to_vec()
    }

    /// The outer loop's parameters with its counters one round further.
    pub(super) fn advanced(&mut self, state: &[Value], out: &mut Vec<Inst>) -> Vec<Value> {
        let step = |(&value, &param)| match self.nest.across(param) {
            Motion::Gains(Some(step)) => self.values.with_constant(out, Add, value, step, self.span),
            _ => value,
        };
        state.iter().zip(&self.nest.outer.params).map(step).collect()
    }

    fn open_columns(&mut self, state: &[Value], count: Value, out: &mut Vec<Inst>) {
        self.columns(state, count, out, |this, column| {
            column.copier.append(this.nest.before, this.values, &mut column.out);
            this.put_aside(&this.nest.inner.args, column);
            None
        });
    }

    fn inner_round(&mut self, state: &[Value], shared: &[Value], count: Value, out: &mut Vec<Inst>) {
        self.columns(state, count, out, |this, column| {
            let body = &this.nest.inner.regions[0];
            this.resume(&body.params, shared, column);
            column.copier.append(&body.insts, this.values, &mut column.out);
            this.put_aside(&body.yields[1..], column);
            None
        });
    }

    fn close_columns(&mut self, state: &[Value], shared: &[Value], count: Value, out: &mut Vec<Inst>) -> Vec<Value> {
        self.columns(state, count, out, |this, column| {
            this.resume(&this.nest.inner.results, shared, column);
            column.copier.append(this.nest.after, this.values, &mut column.out);
            Some(column.copier.values(&this.nest.outer.yields[1..]))
        })
    }

    /// Computes again what comes before the inner loop, and gives `names` the values that it has reached.
    fn resume(&mut self, names: &[Value], shared: &[Value], column: &mut Column) {
        let pure: Vec<Inst> = self.nest.before.iter().filter(|inst| inst.op.is_pure()).cloned().collect();
        column.copier.append(&pure, self.values, &mut column.out);
        column.copier.bind(&pick(names, &self.places(true)), shared);
        for (row, name) in pick(names, &self.places(false)).into_iter().enumerate() {
            let (address, value) = (self.cell(row, column), self.values.fresh());
            self.values.set_claim(value, self.values.claim(name));
            column
                .out
                .push(Inst { area: self.area, ..Inst::new(Op::Load(Width::Cell), &[address], &[value], self.span) });
            column.copier.bind(&[name], &[value]);
        }
    }

    fn put_aside(&mut self, all: &[Value], column: &mut Column) {
        for (row, value) in column.copier.values(&pick(all, &self.places(false))).into_iter().enumerate() {
            let address = self.cell(row, column);
            column.out.push(Inst { area: self.area, ..store(address, value, self.span) });
        }
    }

    fn cell(&mut self, row: usize, column: &mut Column) -> Value {
        let scratch = self.scratch.expect("a nest that carries values has a slot");
        let way = self.values.with_constant(&mut column.out, Mul, column.number, CELL, self.span);
        let first = self.values.binary(&mut column.out, Add, scratch, way, self.span);
        self.values.with_constant(&mut column.out, Add, first, row as i64 * row_bytes(self.strip), self.span)
    }
}

fn pick(values: &[Value], places: &[usize]) -> Vec<Value> {
    places.iter().map(|&at| values[at]).collect()
}

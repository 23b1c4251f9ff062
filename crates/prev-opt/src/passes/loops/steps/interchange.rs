//! Loop interchange, strip by strip. Call an iteration of the outer loop a *column*.
//!
//! ```text
//! for j { s = 0; for k { s += a[k][j] }; c[j] = s }
//!
//! for each strip of columns {
//!     for j in the strip { t[j] = 0 }
//!     for k { for j in the strip { t[j] += a[k][j] } }
//!     for j in the strip { c[j] = t[j] }
//! }
//! ```
//!
//! The inner loop's parameters are *shared* if they are the same for all columns, as `k` is. The others lie in a slot, a
//! cell for each column. Narrow strips are tiles.

use prev_ir::BinOp::*;
use prev_ir::CELL;
use prev_ir::flow::{Area, Inst, Op, Value, Values, Width};
use prev_source::Span;

use crate::analysis::nest::{Ahead, Nest};
use crate::edit::{Branch, Builder, Copier, do_while, fresh_like, fresh_values, store};

/// Of the cache, in bytes.
const LINE: i64 = 64;

/// The places of the inner loop's parameters that are shared, or of those that are not.
pub(crate) fn places(nest: &Nest, are_shared: bool) -> Vec<usize> {
    let params = &nest.levels[1].body.params;
    (0..params.len()).filter(|&at| nest.levels[0].varies(params[at]) != are_shared).collect()
}

/// Whether all columns make the same inner iterations, and none needs what an earlier column computes until its inner
/// loop is over. What comes after that still runs column by column, so it may keep a sum or print.
pub(crate) fn has_shape(nest: &Nest) -> bool {
    let [outer, inner] = &nest.levels[..] else { return false };
    let is_chained = |value: Value| outer.body.params.contains(&value) && outer.step(value).is_none();
    let before = parts(nest).0;
    let mut needs_chained = before.iter().chain([inner.inst]).flat_map(|inst| &inst.args).any(|&arg| is_chained(arg));
    inner.body.for_each_use(&mut |value| needs_chained |= is_chained(value));
    !needs_chained && !outer.varies(inner.body.yields[0]) && before.iter().all(|inst| inst.regions.is_empty())
}

/// What comes before and after the inner loop.
pub(super) fn parts<'a>(nest: &Nest<'a>) -> (&'a [Inst], &'a [Inst]) {
    let insts = &nest.levels[0].body.insts;
    let inner = insts.iter().position(|inst| inst.op == Op::Loop).expect("a nest of two levels has an inner loop");
    (&insts[..inner], &insts[inner + 1..])
}

/// Appends the first column's inner loop with only the parameters at these places, which must need no others. It gets
/// further ones that start as `start` and whose next values `work` gives. Gives the last values of both.
pub(super) fn reduced_loop(
    nest: &Nest,
    places: &[usize],
    start: &[Value],
    ahead: &mut Ahead,
    work: impl FnOnce(&mut Ahead, &[Value]) -> Vec<Value>,
) -> (Vec<Value>, Vec<Value>) {
    let [outer, inner] = [nest.levels[0].body, nest.levels[1].body];
    let shared = pick(&inner.params, places);
    let column: Vec<Value> = outer.params.iter().map(|&param| ahead.first(param)).collect();
    let mut starts: Vec<Value> = shared.iter().map(|&param| ahead.first(param)).collect();
    starts.extend(start);

    let params = fresh_values(ahead.values, starts.len());
    let mut insts = Vec::new();
    let inside = Ahead::new(ahead.level, ahead.values, &mut insts);
    let mut inside = inside.starting(&outer.params, &column).starting(&shared, &params);
    let own_next = work(&mut inside, &params[shared.len()..]);
    let wanted = [&inner.yields[..1], &pick(&inner.yields[1..], places)].concat();
    let mut yields: Vec<Value> = wanted.into_iter().map(|value| inside.first(value)).collect();
    yields.extend(own_next);

    let mut results = fresh_values(ahead.values, starts.len());
    let the_loop = do_while(&starts, params, (insts, yields), &results, ahead.span);
    ahead.out.push(the_loop);
    let own_last = results.split_off(shared.len());
    (results, own_last)
}

pub(crate) struct Strips<'a> {
    pub(crate) nest: &'a Nest<'a>,
    /// The most columns in a strip.
    pub(crate) width: i64,
    /// The address of a slot of [`cells`](Self::cells), if any parameter is not shared.
    pub(crate) slot: Option<Value>,
    pub(crate) area: Area,
}

/// The body of a loop over the columns of a strip.
struct Column<'a> {
    code: Builder<'a>,
    copier: Copier<'a>,
    /// Its cell in the first row of the slot.
    cell: Option<Value>,
}

impl Strips<'_> {
    /// Rows that are whole pages apart would look alike to the processor's queue of stores.
    fn row_bytes(&self) -> i64 {
        self.width * CELL + 13 * LINE
    }

    /// The size of the slot: a row for each parameter that is not shared, and room to align them.
    pub(crate) fn cells(&self) -> u64 {
        ((places(self.nest, false).len() as i64 * self.row_bytes() + LINE) / CELL) as u64
    }

    /// The code for so many columns, and the outer loop's results.
    pub(crate) fn write(mut self, columns: Value, values: &mut Values) -> Branch {
        let [outer, inner] = &self.nest.levels[..] else { unreachable!("the nest has the shape") };
        let (before, after) = parts(self.nest);
        let span = outer.inst.span;
        let mut out = Vec::new();
        // A vector that is stored across two lines of the cache cannot be handed straight to the next load.
        self.slot = self.slot.map(|slot| {
            let past = values.with_constant(&mut out, Add, slot, LINE - 1, span);
            values.with_constant(&mut out, And, past, -LINE, span)
        });

        let state = fresh_values(values, outer.body.params.len());
        let left = values.fresh();
        let mut insts = Vec::new();
        let mut strip = Ahead::new(outer, values, &mut insts).starting(&outer.body.params, &state);
        let width = strip.values.constant(self.width);
        let count = strip.extremum(Lt, left, width);
        self.columns(&state, count, &mut strip, |column| {
            column.append(before);
            self.put_aside(&inner.inst.args, column);
        });
        let (shared_last, _) = reduced_loop(self.nest, &places(self.nest, true), &[], &mut strip, |inside, _| {
            let shared: Vec<Value> = self.shared(&inner.body.params).into_iter().map(|it| inside.first(it)).collect();
            self.columns(&state, count, inside, |column| {
                self.resume(&inner.body.params, &shared, column);
                column.append(&inner.body.insts);
                self.put_aside(&inner.body.yields[1..], column);
            });
            Vec::new()
        });
        let next = self.columns(&state, count, &mut strip, |column| {
            self.resume(&inner.inst.results, &shared_last, column);
            column.append(after);
        });
        let rest = strip.binary(Sub, left, count);
        let goes_on = strip.with(Gt, rest, 0);

        let start = [&outer.inst.args[..], &[columns]].concat();
        let yields = [&[goes_on], &next[..], &[rest]].concat();
        let mut results = fresh_values(values, start.len());
        out.push(do_while(&start, [&state[..], &[left]].concat(), (insts, yields), &results, span));
        results.pop();
        (out, results)
    }

    fn shared(&self, all: &[Value]) -> Vec<Value> {
        pick(all, &places(self.nest, true))
    }

    /// Appends a loop over `count` columns from `state`, and gives the outer loop's parameters after them.
    ///
    /// Its induction variables take their steps. Any other parameter takes its next value if `work` has computed that.
    fn columns(&self, state: &[Value], count: Value, ahead: &mut Ahead, work: impl FnOnce(&mut Column)) -> Vec<Value> {
        let outer = &self.nest.levels[0];
        let steps: Vec<Option<Value>> =
            outer.body.params.iter().map(|&param| outer.step(param).map(|step| ahead.sum(&step))).collect();
        let span = ahead.span;
        let values = &mut *ahead.values;
        let params = fresh_like(&outer.body.params, values);
        let number = values.fresh();
        values.set_claim(number, Some((0, self.width - 1)));

        let mut insts = Vec::new();
        let mut code = Builder { values, out: &mut insts, span };
        let cell = self.slot.map(|slot| {
            let way = code.with(Mul, number, CELL);
            code.binary(Add, slot, way)
        });
        let mut column = Column { code, copier: Copier::binding(&outer.body.params, &params), cell };
        work(&mut column);
        let Column { mut code, copier, .. } = column;
        let counted = code.with(Add, number, 1);
        let mut yields = vec![code.binary(Ne, counted, count)];
        for ((&param, &next), step) in params.iter().zip(&outer.body.yields[1..]).zip(steps) {
            let is_at_hand = outer.definition(next).is_none() || copier.value(next) != next;
            yields.push(match step {
                Some(step) => code.binary(Add, param, step),
                None if is_at_hand => copier.value(next),
                None => param,
            });
        }
        yields.push(counted);

        let mut results = fresh_values(ahead.values, state.len() + 1);
        let start = [state, &[Values::ZERO]].concat();
        ahead.out.push(do_while(&start, [&params[..], &[number]].concat(), (insts, yields), &results, span));
        results.pop();
        results
    }

    /// Computes again what comes before the inner loop, and gives `names` the values that this has reached.
    fn resume(&self, names: &[Value], shared: &[Value], column: &mut Column) {
        let pure: Vec<Inst> = parts(self.nest).0.iter().filter(|inst| inst.op.is_pure()).cloned().collect();
        column.append(&pure);
        column.copier.bind(&self.shared(names), shared);
        for (row, name) in pick(names, &places(self.nest, false)).into_iter().enumerate() {
            let address = self.cell(row, column);
            let values = &mut *column.code.values;
            let value = values.fresh();
            values.set_claim(value, values.claim(name));
            let load = Inst::new(Op::Load(Width::Cell), &[address], &[value], column.span());
            column.code.out.push(Inst { area: self.area, ..load });
            column.copier.bind(&[name], &[value]);
        }
    }

    fn put_aside(&self, all: &[Value], column: &mut Column) {
        for (row, value) in column.copier.values(&pick(all, &places(self.nest, false))).into_iter().enumerate() {
            let address = self.cell(row, column);
            column.code.out.push(Inst { area: self.area, ..store(address, value, column.span()) });
        }
    }

    fn cell(&self, row: usize, column: &mut Column) -> Value {
        let first = column.cell.expect("a nest with a parameter that is not shared has a slot");
        column.code.with(Add, first, row as i64 * self.row_bytes())
    }
}

impl Column<'_> {
    fn append(&mut self, insts: &[Inst]) {
        self.copier.append(insts, self.code.values, self.code.out);
    }

    fn span(&self) -> Span {
        self.code.span
    }
}

pub(super) fn pick(values: &[Value], places: &[usize]) -> Vec<Value> {
    places.iter().map(|&at| values[at]).collect()
}

//! Scalar promotion: a cell at a fixed address becomes a parameter of the loop.
//!
//! ```text
//! do { *p = *p + a[i] }      =>      x = *p;  do { x = x + a[i] };  *p = x
//! ```
//!
//! That is right if the load and the store cannot fail or be noticed, and if nothing else in the loop touches the cell.
//! A call that does gets it written back and read again.

use prev_ir::flow::{Area, Inst, Op, Region, Value, Values, Width};
use prev_source::Span;
use prev_source::internal::deep;
use rustc_hash::FxHashMap;

use crate::edit::{add_loop_param, define_as};

/// The cell.
#[derive(Clone, Copy)]
pub(crate) struct Promoted {
    pub(crate) address: Value,
    pub(crate) width: Width,
    pub(crate) area: Area,
    /// What is claimed of its contents.
    pub(crate) claim: Option<(i64, i64)>,
}

impl Promoted {
    /// The load that defines `value`. Without a claim it is a peek, since the program itself may never read the cell.
    pub(crate) fn load(&self, value: Value, values: &mut Values, span: Span) -> Inst {
        values.set_claim(value, self.claim);
        let load = Inst::new(Op::Load(self.width), &[self.address], &[value], span);
        Inst { area: self.area, is_peek: self.claim.is_none(), ..load }
    }

    pub(crate) fn store(&self, value: Value, span: Span) -> Inst {
        Inst {
            area: self.area,
            is_lossless: true,
            ..Inst::new(Op::Store(self.width), &[self.address, value], &[], span)
        }
    }
}

pub(crate) struct Promotion<'a> {
    pub(crate) cell: Promoted,
    /// The addresses by which the loop loads and stores the cell. The stores lose no bits.
    pub(crate) addresses: &'a [Value],
    /// Tells of an instruction that has to find the cell in memory.
    pub(crate) needs_memory: &'a dyn Fn(&Inst) -> bool,
}

impl Promotion<'_> {
    /// Makes the cell the loop's last parameter, which starts as `start`. The caller loads and stores it.
    pub(crate) fn apply(&self, the_loop: &mut Inst, start: Value, values: &mut Values) {
        self.thread_loop(the_loop, start, &mut FxHashMap::default(), values);
    }

    fn thread_loop(
        &self,
        the_loop: &mut Inst,
        start: Value,
        loaded: &mut FxHashMap<Value, Value>,
        values: &mut Values,
    ) {
        let param = values.fresh();
        let next = self.thread(&mut the_loop.regions[0], param, loaded, values);
        add_loop_param(values, the_loop, param, start, next);
    }

    /// Gives what the cell holds at the end of a region that finds `content` in it.
    fn thread(
        &self,
        region: &mut Region,
        mut content: Value,
        loaded: &mut FxHashMap<Value, Value>,
        values: &mut Values,
    ) -> Value {
        for mut inst in region.take_insts() {
            let is_own = inst.op.is_access() && self.addresses.contains(&inst.args[0]);
            rename(&mut inst.args, loaded);
            match inst.op {
                Op::Load(_) if is_own => {
                    // The old name stays defined, for tables that still have it.
                    loaded.insert(inst.results[0], content);
                    define_as(&mut region.insts, &inst.results, &[content], inst.span);
                }
                Op::Store(_) if is_own => content = inst.args[1],
                _ if inst.regions.is_empty() && (self.needs_memory)(&inst) => {
                    let span = inst.span;
                    region.insts.extend([self.cell.store(content, span), inst]);
                    content = values.fresh();
                    region.insts.push(self.cell.load(content, values, span));
                }
                Op::Loop => {
                    deep(|| self.thread_loop(&mut inst, content, loaded, values));
                    content = inst.results[inst.results.len() - 1];
                    region.insts.push(inst);
                }
                _ => {
                    let thread = |inner| deep(|| self.thread(inner, content, loaded, values));
                    let ends: Vec<Value> = inst.regions.iter_mut().map(thread).collect();
                    if ends.iter().any(|&end| end != content) {
                        inst.regions.iter_mut().zip(ends).for_each(|(inner, end)| inner.yields.push(end));
                        content = values.fresh();
                        inst.results.push(content);
                    }
                    region.insts.push(inst);
                }
            }
        }
        rename(&mut region.yields, loaded);
        content
    }
}

fn rename(values: &mut [Value], names: &FxHashMap<Value, Value>) {
    for value in values {
        *value = names.get(value).copied().unwrap_or(*value);
    }
}
